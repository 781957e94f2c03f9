//! The `fuzzy-ant` model: that the automaton works in any building, and what it reproduces of its paper.

mod paper;

use std::collections::BTreeSet;

use bevy::math::DVec2;
use throng::{Command, Level, Simulation};

use crate::common::{assert_near, hall, level, parted_hall, run, start, watch};

fn ants(level: Level) -> Level {
    level.with("simulation.model", "fuzzy-ant")
}

fn advance(simulation: &mut Simulation, ticks: u32) {
    (0..ticks).for_each(|_| simulation.step());
}

/// How many people stand still in a cell with another who does. The hall's middle is a corner of four cells.
fn sharing_a_cell(simulation: &Simulation) -> usize {
    let people = simulation.people();
    let standing: Vec<_> = people.iter().filter(|person| person.velocity == DVec2::ZERO).collect();
    let cells = standing.iter().map(|person| ((person.position.truncate() - DVec2::new(10.0, 5.0)) / 0.4).floor());
    standing.len() - cells.map(|cell| cell.as_ivec2().to_array()).collect::<BTreeSet<_>>().len()
}

const CROWD: &str = "[[crowd]]\nshape = { rect = [4, 1, 9.5, 9] }\ncount = 80\nexit = \"east\"\n";

#[test]
fn the_school_empties_with_no_jump_or_overlap() {
    let (summary, _) = watch(&ants(Level::load("school").unwrap()));
    assert_eq!(summary.evacuated, summary.people);
}

#[test]
fn every_speed_holds_in_every_direction_at_any_step() {
    for (speed, step) in [(0.3, 0.05), (1.0, 0.01), (1.34, 0.05), (2.2, 0.1), (3.5, 0.05)] {
        for (x, y) in [(20.0, 0.0), (-14.0, 14.0), (8.0, -18.0)] {
            let text = format!(
                "[[floor]]\nwalkable = {{ rect = [-24, -24, 24, 24] }}\n[[exit]]\nshape = {{ circle = [{x}, {y}, 0.2] }}\n\
                [[crowd]]\npositions = [[0.1, 0.1]]\nspeed = {speed}"
            );
            let (summary, tracks) = watch(&ants(level(&text)).with("simulation.time_step", step));
            let (places, time) = (&tracks[&1].places, summary.evacuation_time.unwrap());
            let walked: f64 = places.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
            assert_near(walked / (time - step), speed, 0.03 * speed);
            // Eight directions make a way up to 8% longer than the straight line.
            assert_near(speed * time / f64::hypot(x, y), 1.04, 0.08);
        }
    }
}

#[test]
fn stair_speeds_hold_along_the_slope() {
    for (floor, exit, x, speed) in [("low", "top", -2, 0.5), ("high", "bottom", 10, 0.65)] {
        let (_, tracks) = watch(&ants(level(&format!(
            r#"
            floor = [
                {{ id = "low", walkable = {{ rect = [-10, -4, 0, 6] }} }},
                {{ id = "high", elevation = 6, walkable = {{ rect = [8, -4, 18.3, 6] }} }},
            ]
            exit = [
                {{ id = "bottom", floor = "low", shape = {{ rect = [-10, -4, -9.5, 6] }} }},
                {{ id = "top", floor = "high", shape = {{ rect = [17.5, -4, 18, 6] }} }},
            ]
            [[stair]]
            lower = {{ floor = "low", edge = [[0, 0], [0, 2]] }}
            upper = {{ floor = "high", edge = [[8, 2], [8, 0]] }}
            [[crowd]]
            floor = "{floor}"
            exit = "{exit}"
            positions = [[{x}, 1]]
            stair_speed = {{ up = 0.5, down = 0.65 }}"#
        ))));
        let ticks = tracks[&1].places.iter().filter(|place| (0.0..8.0).contains(&place.x)).count();
        assert_near(ticks as f64 * 0.05, 10.0 / speed, 0.6);
    }
}

#[test]
fn a_narrow_door_in_a_thin_wall_is_the_only_way_through_however_the_cells_fall() {
    for case in 0..36 {
        let turn = DVec2::from_angle((f64::from(case) * 12.5).to_radians());
        let (middle, half_wall) = (2.0 + 0.037 * f64::from(case), [0.01, 0.1, 0.6][case as usize % 3]);
        let points = |points: &[(f64, f64)]| {
            format!("{:?}", points.iter().map(|point| turn.rotate((*point).into()).to_array()).collect::<Vec<_>>())
        };
        let rect = |x0, y0, x1, y1| points(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)]);
        let (west, east) = (5.0 - half_wall, 5.0 + half_wall);
        let text = format!(
            "[[floor]]\nwalkable = {}\nobstacles = [{}, {}]\n[[exit]]\nshape = {}\n[[crowd]]\nshape = {}\ncount = 12\n\
            [[line]]\nid = \"gap\"\nedge = {}",
            rect(0.0, 0.0, 8.0, 6.0),
            rect(west, -1.0, east, middle - 0.21),
            rect(west, middle + 0.21, east, 7.0),
            rect(7.7, 0.0, 8.0, 6.0),
            rect(1.0, 0.0, 4.0, 6.0),
            points(&[(5.0, middle - 0.21), (5.0, middle + 0.21)]),
        );
        let level = ants(level(&text)).with("simulation.time_limit", 45).with("simulation.seed", case);
        let level = level.with("models.fuzzy-ant.cell_size", [0.4, 0.4, 0.3, 0.6][case as usize % 4]);
        let summary = start(&level.with("simulation.time_step", if case % 5 == 0 { 0.1 } else { 0.05 })).run();
        assert_eq!((summary.evacuated, summary.lines["gap"].count), (12, 12), "case {case}: {:?}", summary.left_inside);
    }
}

#[test]
fn a_capped_door_runs_at_its_cap_and_its_queue_stands_one_to_a_cell() {
    let level = ants(parted_hall(1.6, &format!("max_flow = 1\n{CROWD}")));
    assert_near(watch(&level).0.doors["door"].flow.unwrap(), 1.0, 0.04);
    let mut simulation = start(&level);
    advance(&mut simulation, 200);
    for _ in 0..20 {
        advance(&mut simulation, 20);
        assert_eq!(sharing_a_cell(&simulation), 0, "at {} s", simulation.time());
    }
}

#[test]
fn opposed_streams_get_through_a_door_for_one() {
    let crowds = "[[crowd]]\nshape = { rect = [5, 2, 9, 8] }\ncount = 15\nexit = \"east\"\n\
        [[crowd]]\nshape = { rect = [11, 2, 15, 8] }\ncount = 15\nexit = \"west\"";
    for seed in 1..=3 {
        let level = ants(parted_hall(0.5, crowds)).with("simulation.seed", seed).with("simulation.time_limit", 150);
        assert_eq!(watch(&level).0.evacuated, 30);
    }
}

#[test]
fn two_who_meet_in_a_passage_for_one_get_through_however_the_cells_fall() {
    for (x, y) in (0..16).map(|index| (4.8 + 0.1 * f64::from(index % 4), 3.0 + 0.1 * f64::from(index / 4))) {
        let summary = run(&ants(level(&format!(
            "simulation = {{ time_limit = 60 }}
            floor = [{{ walkable = {{ rect = [0, 0, 12, 6] }}, obstacles = [{{ rect = [3, 0, 7, {}] }}, {{ rect = [3, {}, 7, 6] }}] }}]
            exit = [{{ id = 'west', edge = [[0, 2], [0, 4]] }}, {{ id = 'east', edge = [[12, 2], [12, 4]] }}]
            crowd = [{{ positions = [[{x}, {y}]], exit = 'east' }}, {{ positions = [[{}, {}]], exit = 'west' }}]",
            y - 0.3,
            y + 0.3,
            x + 0.3,
            y + 0.05,
        ))));
        assert!(summary.evacuation_time.is_some(), "at {x}, {y}");
    }
}

#[test]
fn opposed_crowds_that_fill_a_corridor_shove_their_way_through() {
    for (width, count) in [(0.5, 20), (1.0, 50)] {
        let crowds = format!(
            "[[crowd]]\nshape = {{ rect = [1, 0, 6, 10] }}\ncount = {count}\nexit = 'east'
            [[crowd]]\nshape = {{ rect = [14, 0, 19, 10] }}\ncount = {count}\nexit = 'west'"
        );
        let blocks = format!("[{{ rect = [7, 0, 13, 4.6] }}, {{ rect = [7, {}, 13, 10] }}]", 4.6 + width);
        let level = ants(hall(&crowds)).with("floor.ground.obstacles", blocks).with("simulation.time_limit", 200);
        for seed in 1..=3 {
            assert_eq!(
                watch(&level.clone().with("simulation.seed", seed)).0.evacuated,
                2 * count,
                "{width} m, seed {seed}"
            );
        }
    }
}

#[test]
fn people_walk_round_those_who_stand() {
    let standing: Vec<_> = (0..9).map(|place| [12.0, 3.0 + 0.5 * f64::from(place)]).collect();
    let level = ants(hall(&format!("{CROWD}[[crowd]]\npositions = {standing:?}\npremovement = 500")));
    assert_eq!(watch(&level.with("simulation.time_limit", 60)).0.evacuated, 80);
}

#[test]
fn without_avoidance_only_walls_and_contact_hold_people_up() {
    let level = ants(parted_hall(0.6, &format!("{CROWD}speed = 1.3")));
    let time = |level: Level| {
        let summary = run(&level);
        assert_eq!((summary.doors["door"].count, summary.evacuated), (80, 80));
        summary.simulated_time
    };
    let blind = level.clone().with("simulation.avoidance", false);
    assert!(time(blind.clone()) < 15.0 && time(blind.with("simulation.contact", true)) > 30.0 && time(level) > 30.0);
}

#[test]
fn it_takes_over_a_heap_in_mid_run() {
    let level = parted_hall(0.8, &format!("opens_at = 30\n{CROWD}")).with("simulation.avoidance", false);
    let mut simulation = start(&level.with("simulation.time_limit", 150));
    advance(&mut simulation, 200);
    simulation.send(Command::SetModel(simulation.model_named("fuzzy-ant").unwrap()));
    simulation.send(Command::SetAvoidance(true));
    advance(&mut simulation, 2);
    assert!(sharing_a_cell(&simulation) > 40);
    assert_eq!(simulation.run().evacuated, 80);
}

#[test]
fn a_copy_on_one_thread_runs_as_the_original_does_on_all() {
    let mut original = start(&ants(hall("[[crowd]]\nshape = { rect = [1, 0, 19, 10] }\ncount = 600")));
    advance(&mut original, 33);
    let mut copy = original.clone();
    copy.set_parallel(false);
    [&mut original, &mut copy].into_iter().for_each(|simulation| advance(simulation, 100));
    assert_eq!(original.people(), copy.people());
}

#[test]
fn a_door_in_the_far_corner_of_a_20_km_site_works() {
    let text = "[[floor]]\nwalkable = { rect = [0, 0, 20000, 20000] }\n\
        walls = [{ points = [[0, 8], [8, 8], [8, 0]] }]\n[[door]]\nedge = [[8, 3], [8, 3.6]]\n\
        [[exit]]\nshape = { rect = [12, 2, 13, 5] }\n[[crowd]]\nshape = { rect = [1, 1, 7, 7] }\ncount = 30";
    assert_eq!(watch(&ants(level(text)).with("simulation.time_limit", 60)).0.evacuated, 30);
}

#[test]
fn a_parameter_out_of_range_is_refused_with_its_range() {
    let problems = Simulation::new(&hall(CROWD).with("models.fuzzy-ant.persistence", 1)).err().unwrap();
    assert!(problems.to_string().contains("from 0 to 0.99"), "{problems}");
}
