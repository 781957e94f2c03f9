//! Random sequences of edits to a building of two floors. `THRONG_EDITS=1000` tries more than the usual few.

use std::collections::BTreeMap;

use bevy::math::{DVec2, DVec3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use throng::{Level, Simulation};

use crate::common::{level, start};

const CORE: f64 = 0.13;
const CROWDS: [&str; 5] = [
    "id = 'loose', floor = 'ground', shape = { rect = [1, 1, 9, 9] }, premovement = { uniform = [0, 20] }",
    "id = 'upstairs', floor = 'first', shape = { rect = [1, 1, 12, 9] }, groups = { size = 3 }, speed = 0.8",
    "id = 'late', floor = 'ground', shape = { rect = [1, 1, 9, 9] }, rate = 1, groups = { size = 2 }",
    "id = 'idle', floor = 'ground', shape = { rect = [11, 4, 19, 9] }, goal = 'wander'",
    "id = 'callers', floor = 'ground', shape = { rect = [1, 1, 9, 9] }, via = [['desk', 'kiosk'], 'desk']",
];

#[derive(Clone)]
struct Plan {
    model: &'static str,
    length: f64,
    door: (f64, bool),
    stair_at: Option<f64>,
    east_exit_at: Option<f64>,
    is_reversed: bool,
    /// Each one's floor, and its lowest and highest corner.
    obstacles: Vec<(&'static str, DVec2, DVec2)>,
    /// The lowest corner and the mass of a table.
    table: Option<(DVec2, f64)>,
    counts: [u32; CROWDS.len()],
}

impl Plan {
    fn change(&mut self, random: &mut Xoshiro256PlusPlus) {
        match random.random_range(0..12) {
            0 => self.length = random.random_range(19.5..30.0),
            1 => self.door = (random.random_range(0.2..3.0), random.random_bool(0.4)),
            2 => self.stair_at = random.random_bool(0.7).then(|| random.random_range(0.5..7.0)),
            3 => self.east_exit_at = random.random_bool(0.7).then(|| random.random_range(0.0..8.0)),
            4 => self.is_reversed ^= true,
            5 => drop(self.obstacles.pop()),
            6 | 7 => self.counts[random.random_range(0..CROWDS.len())] = random.random_range(0..4) * 8,
            8 => {
                let low = DVec2::new(random.random_range(1.0..16.0), random.random_range(0.0..8.0));
                self.table = Some((low, if random.random_bool(0.5) { 10.0 } else { 5000.0 }));
            }
            _ => {
                let low = DVec2::new(random.random_range(1.0..16.0), random.random_range(-1.0..9.0));
                let size = DVec2::new(random.random_range(0.05..4.0), random.random_range(0.05..5.0));
                self.obstacles.push((if random.random_bool(0.7) { "ground" } else { "first" }, low, low + size));
            }
        }
    }

    fn level(&self) -> Level {
        let Self { model, length, door: (width, is_shut), .. } = *self;
        let list = |mut items: Vec<String>| {
            if self.is_reversed {
                items.reverse();
            }
            items.iter().map(|item| format!("{{ {item} }},\n")).collect::<String>()
        };
        let floor = |id: &str, length: f64, more: &str| {
            let own = self.obstacles.iter().filter(|(floor, ..)| *floor == id);
            let obstacles = list(own.map(|(_, a, b)| format!("rect = [{}, {}, {}, {}]", a.x, a.y, b.x, b.y)).collect());
            format!("id = '{id}', walkable = {{ rect = [0, 0, {length}, 10] }}, obstacles = [{obstacles}], {more}")
        };
        let floors = vec![
            floor("ground", length, "walls = [{ points = [[10, 0], [10, 10]] }]"),
            floor("first", 13.0, "elevation = 3"),
        ];
        let end = |floor, x, y: f64| format!("{{ floor = '{floor}', edge = [[{x}, {y}], [{x}, {}]] }}", y + 1.5);
        let stair = self.stair_at.map(|y| format!("lower = {}, upper = {}", end("ground", 18, y), end("first", 13, y)));
        let place = |id, x: f64, y: f64| {
            format!("id = '{id}', floor = 'ground', shape = {{ rect = [{x}, {y}, {}, {}] }}", x + 0.5, y + 2.0)
        };
        let exits = [Some(place("west", 0.0, 4.0)), self.east_exit_at.map(|y| place("east", length - 0.5, y))];
        let waypoints = [place("desk", 4.0, 7.5), place("kiosk", 7.0, 0.5)].map(|place| place + ", wait = 2");
        let table = self.table.map(|(DVec2 { x, y }, mass)| format!("{}, mass = {mass}", place("table", x, y)));
        let crowds = CROWDS.iter().zip(self.counts).filter(|(_, count)| *count > 0);
        level(&format!(
            "simulation = {{ model = '{model}' }}
             floor = [{}]\nstair = [{}]\nexit = [{}]\nwaypoint = [{}]\nprop = [{}]\ncrowd = [{}]
             door = [{{ floor = 'ground', edge = [[10, 4], [10, 6]], width = {width}, closes_at = {} }}]",
            list(floors),
            list(stair.into_iter().collect()),
            list(exits.into_iter().flatten().collect()),
            list(waypoints.into()),
            list(table.into_iter().collect()),
            list(crowds.map(|(crowd, count)| format!("{crowd}, count = {count}")).collect()),
            if is_shut { 0 } else { 9999 },
        ))
    }

    /// Nobody is in an obstacle, off their floor or in somebody else.
    fn assert_sound(&self, simulation: &Simulation, seed: u64) {
        let people = simulation.people();
        for (index, person) in people.iter().enumerate() {
            let point = person.position.truncate();
            // A door cuts through whatever lies on it.
            let is_in_doorway = person.floor == "ground" && (point.x - 10.0).abs() < 1.7;
            let own = self.obstacles.iter().filter(|(floor, ..)| *floor == person.floor && !is_in_doorway);
            let clearance = own.map(|(_, low, high)| point.clamp(*low, *high).distance(point)).fold(1.0, f64::min);
            let inside = point.min(DVec2::new(self.length, 10.0) - point).min_element();
            assert!(clearance.min(inside) > CORE - 0.01, "seed {seed} at {} s: {person:?}", simulation.time());
            for other in people[..index].iter().filter(|_| self.model == "fuzzy") {
                assert!(
                    other.position.distance(person.position) > 2.0 * CORE - 0.01,
                    "seed {seed}: {person:?} {other:?}"
                );
            }
        }
    }
}

fn places(simulation: &Simulation) -> BTreeMap<u32, DVec3> {
    simulation.people().iter().map(|person| (person.id, person.position)).collect()
}

/// Returns how many of its edits were made.
fn try_sequence(seed: u64) -> usize {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut plan = Plan {
        model: ["fuzzy", "social-force", "fuzzy", "morse", "steering", "fuzzy-ant"][seed as usize % 6],
        length: 20.0,
        door: (1.2, false),
        stair_at: Some(1.0),
        east_exit_at: Some(6.0),
        is_reversed: false,
        obstacles: Vec::new(),
        table: None,
        counts: [16, 16, 16, 8, 8],
    };
    let (mut simulation, mut made) = (start(&plan.level()), 0);
    let mut replay = simulation.clone();
    for _ in 0..8 {
        let (mut changed, before, head_count) = (plan.clone(), places(&simulation), simulation.head_count());
        (0..random.random_range(1..4)).for_each(|_| changed.change(&mut random));
        if simulation.edit(&changed.level()).is_ok() {
            assert!(changed.counts != plan.counts || simulation.head_count() == head_count, "seed {seed}");
            (plan, made) = (changed, made + 1);
        }
        let mut last = places(&simulation);
        assert!(before.keys().all(|id| last.contains_key(id)), "seed {seed}: somebody vanished");
        for _ in 0..random.random_range(0..100) {
            plan.assert_sound(&simulation, seed);
            simulation.step();
            let now = places(&simulation);
            let has_jumped = |(id, place): (&u32, &DVec3)| {
                last.get(id).is_some_and(|last| last.distance(*place) > 4.5 * simulation.time_step())
            };
            assert!(!now.iter().any(has_jumped), "seed {seed}: a jump at {} s", simulation.time());
            last = now;
        }
        let summary = simulation.summary();
        assert_eq!(summary.evacuated as usize + summary.left_inside.len(), summary.people as usize, "seed {seed}");
        // Going on with a copy must change nothing.
        simulation = simulation.clone();
    }
    simulation.commands().iter().for_each(|(tick, command)| replay.send_at(*tick, command.clone()));
    (0..simulation.tick()).for_each(|_| replay.step());
    assert!(replay.people() == simulation.people() && replay.summary() == simulation.summary(), "seed {seed}");
    made
}

#[test]
fn any_sequence_keeps_the_head_count_with_no_physical_fault_and_replays_exactly() {
    let count = std::env::var("THRONG_EDITS").map_or(12, |count| count.parse().unwrap());
    let made: usize = (0..count).map(try_sequence).sum();
    assert!(made as u64 > 4 * count, "only {made} edits were made");
}
