//! Whole venues, watched against their own walls.

use std::collections::BTreeMap;

use bevy::math::Vec3;
use throng::{Level, Simulation};
use throng_engine::crowd::{Body, Group, Person, Position, Site};
use throng_engine::geometry::Segment;
use throng_engine::random::{Purpose, Random};
use throng_engine::venue::{EdgeKind, TreadKind, Venue};

/// What rounding may take off a core's clearance, in metres.
const SLACK: f32 = 0.006;

#[derive(Clone, Copy)]
struct Sighting {
    place: Vec3,
    group: u32,
    tick: u64,
}

/// Runs to the end, and fails if anybody is in or through a wall, jumps, overlaps another, or stays inside.
/// Returns the seconds that it took, and the share of groups whose members all ended within 10 m of each other.
fn watch(level: &Level, name: &str) -> (f64, f64) {
    /// Nobody is faster, even on a step, in m/s.
    const FASTEST: f32 = 4.5;
    /// Overlaps part slowly, so they are looked for only once in this many ticks.
    const TICKS_BETWEEN_LOOKS: u64 = 4;
    let mut simulation = Simulation::new(level).unwrap_or_else(|problems| panic!("{name}: {problems}"));
    // The tests run side by side, and threads that wait for a share of work would only take their time.
    simulation.set_parallel(false);
    let venue = simulation.world().resource::<Site>().0.clone();
    let mut people = simulation.world().try_query::<(&Person, &Position, &Body, &Group)>().unwrap();
    let mut last: Vec<Option<Sighting>> = vec![None; simulation.head_count() as usize + 1];
    while !simulation.is_over() {
        let (time, is_look_due) = (simulation.time(), simulation.tick().is_multiple_of(TICKS_BETWEEN_LOOKS));
        let mut cores = Vec::new();
        for (person, position, body, group) in people.iter(simulation.world()) {
            let (surface, point) = (venue.surface(position.surface), position.point);
            let place = point.extend(surface.height(point));
            let at =
                || format!("{name}: person {} at {time} s, {}", person.id, venue.describe(position.surface, point));
            let sighting = Sighting { place, group: group.id(), tick: simulation.tick() };
            // Those who ride in a lift are out of sight meanwhile, and step out on another floor.
            let before = last[person.id as usize].replace(sighting).filter(|last| last.tick + 1 == sighting.tick);
            let before = before.map(|last| last.place);
            let stride = before.map_or(0.0, |before| before.distance(place));
            assert!(stride < FASTEST * simulation.time_step() as f32, "{} jumped from {before:?}", at());
            // A step is shorter than a core is wide, so whoever keeps this clear has crossed nothing.
            let walls = surface.edges.along(Segment::new(point, point)).filter(|edge| edge.kind == EdgeKind::Wall);
            let is_clear = before == Some(place)
                || walls.into_iter().all(|wall| wall.segment.distance(point) > body.core() - SLACK);
            assert!(is_clear, "{} is in a wall", at());
            cores.extend(is_look_due.then_some((place, body.core())));
        }
        assert_eq!(overlap(cores), None, "{name}: cores overlap at {time} s");
        simulation.step();
    }
    let summary = simulation.summary();
    let time =
        summary.evacuation_time.unwrap_or_else(|| panic!("{name}: left inside: {:?}", summary.left_inside.first()));
    (time, share_together(last.into_iter().flatten()))
}

/// A place where two cores overlap, by a sweep along strips a metre wide.
fn overlap(mut cores: Vec<(Vec3, f32)>) -> Option<Vec3> {
    [0.0, 0.5].into_iter().find_map(|shift| {
        let key = |place: Vec3| ((place.y + shift).floor() as i32, (place.x * 1000.0) as i32);
        cores.sort_unstable_by_key(|(place, _)| key(*place));
        cores.iter().enumerate().find_map(|(index, (place, core))| {
            let is_near = |(other, _): &&(Vec3, f32)| key(*other).0 == key(*place).0 && other.x < place.x + 0.5;
            let mut near = cores[index + 1..].iter().take_while(is_near);
            near.any(|(other, its)| other.distance(*place) < core + its - SLACK).then_some(*place)
        })
    })
}

fn share_together(ends: impl Iterator<Item = Sighting>) -> f64 {
    let mut groups: BTreeMap<u32, Vec<Vec3>> = BTreeMap::new();
    ends.for_each(|end| groups.entry(end.group).or_default().push(end.place));
    groups.retain(|_, ends| ends.len() > 1);
    let together = groups.values().filter(|ends| ends.iter().all(|end| end.distance(ends[0]) < 10.0));
    together.count() as f64 / groups.len().max(1) as f64
}

/// A stand of any plan and rake, which opens on one wide floor in any of the three ways.
fn random_stand(seed: u64) -> Level {
    let mut random = Random::new(seed, Purpose::Placement, 0, 0);
    let turn = random.direction();
    let (plan, radius) = [
        (&[[-9.0, 0.0], [9.0, 0.0]][..], ""),
        (&[[-11.0, 0.0], [11.0, 0.0]], "radius = 16"),
        (&[[-14.0, 0.0], [0.0, 0.0], [0.0, 14.0]], ""),
        (&[[-18.0, 0.0], [0.0, 0.0], [0.0, 18.0]], "radius = 12"),
        (&[[-16.0, 0.0], [0.0, 0.0], [14.0, -6.0]], "facing = [0, 0.1]"),
        (&[[-6.0, -6.0], [6.0, -6.0], [6.0, 6.0], [-6.0, 6.0], [-6.0, -6.0]], ""),
    ][seed as usize % 6];
    let front: Vec<[f32; 2]> = plan.iter().map(|point| turn.rotate((*point).into()).into()).collect();
    let radius = radius.replace("[0, 0.1]", &format!("{:?}", (turn.perp() * 5.0).to_array()));
    let (rows, rake) = (3 + random.index(8), random.between(0.0, 38.0));
    let tunnels = format!("tunnels = {{ floor = 'ground', after_row = {}, width = 1.5 }}", random.index(rows));
    let join = match random.index(3) {
        0 if seed % 6 != 5 => "front_floor = 'ground'",
        1 => "back_floor = 'ground'",
        _ => &tunnels,
    };
    let text = format!(
        "floor = [{{ id = 'ground', walkable = {{ circle = [0, 0, 45] }} }}]
        exit = [{{ shape = {{ circle = [42, 0, 2] }} }}]
        crowd = [{{ stand = 's', count = 40, groups = {{ size = 3 }} }}, {{ stand = 's', count = 20 }}]
        simulation = {{ time_limit = 400 }}
        [[stand]]
        id = 's'
        front = {front:?}
        rows = {rows}
        rake = {rake}
        elevation = {}
        row_depth = {}
        aisle_width = {}
        {radius}
        {join}",
        random.between(0.0, 1.5),
        random.between(0.7, 1.0),
        random.between(0.9, 1.4),
    );
    Level::from_text("random", &text)
}

fn venue_of(level: &Level) -> std::sync::Arc<Venue> {
    Simulation::new(level).unwrap_or_else(|problems| panic!("{problems}")).world().resource::<Site>().0.clone()
}

/// `THRONG_STANDS=200` tries more than the usual few.
#[test]
fn random_stands_empty_with_no_physical_fault() {
    for seed in 0..std::env::var("THRONG_STANDS").map_or(12, |count| count.parse().unwrap()) {
        watch(&random_stand(seed), &format!("stand {seed}"));
    }
}

#[test]
fn people_stand_on_the_treads_that_are_drawn() {
    for seed in 0..12 {
        let venue = venue_of(&random_stand(seed));
        let (stand, surface) = (&venue.stands[0], venue.surface(venue.stands[0].surface));
        for tread in stand.treads.iter().filter(|tread| tread.kind != TreadKind::Row) {
            let middle = tread.corners.iter().sum::<bevy::math::Vec2>() / 4.0;
            assert!((surface.height(middle) - tread.height).abs() < 0.005, "seed {seed}: {tread:?}");
            assert!(tread.kind == TreadKind::Gangway || tread.riser <= 0.19, "seed {seed}: {tread:?}");
        }
        for seat in &stand.seats {
            assert!((surface.height(seat.standing) - seat.height).abs() < 0.01, "seed {seed}: {seat:?}");
            assert!(surface.region.contains(seat.standing) && !surface.region.contains(seat.position), "{seat:?}");
        }
    }
}

fn empties_on_seeds(name: &str, seeds: u32) {
    let empties = |seed| {
        let level = Level::load(name).unwrap().with("simulation.seed", seed);
        let (time, together) = watch(&level, &format!("{name}, seed {seed}"));
        println!("{name}, seed {seed}: empty after {time} s; {:.0}% of groups by one exit", 100.0 * together);
    };
    std::thread::scope(|scope| (1..=seeds).for_each(|seed| drop(scope.spawn(move || empties(seed)))));
}

#[test]
#[ignore = "takes minutes"]
fn the_stadium_empties_with_no_physical_fault() {
    empties_on_seeds("stadium", 1);
}

#[test]
#[ignore = "takes minutes"]
fn the_office_tower_empties_with_no_physical_fault() {
    empties_on_seeds("office-tower", 3);
}
