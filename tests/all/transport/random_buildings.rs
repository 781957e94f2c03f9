//! Stations under towers, each with all the means of getting out, and with random sizes, times and crowds.

use throng::{Level, Models};
use throng_engine::random::{Purpose, Random};

use crate::common::{at, level, run, seeds_of_buildings, start, watch};

/// A platform under the ground floor, with an escalator and a lift up to it. Gates part that floor from the street,
/// and one to three floors over it have a stairwell, a lift and a refuge each.
fn building(seed: u64) -> Level {
    let mut random = Random::new(seed, Purpose::Placement, 0, 0);
    let mut any = |low: f64, high: f64| (100.0 * random.between(low, high)).round() / 100.0;
    let [floors, cars, capacity, lanes, staff, chairs, helpers, riders] =
        [(1, 4), (1, 4), (5, 17), (3, 7), (10, 45), (1, 4), (1, 4), (10, 50)]
            .map(|(low, high)| any(low.into(), f64::from(high) - 0.01) as u32);
    let [east, north, lift, door, speed, belt, walking, share, patience, phases, service, failure, stop] = [
        (26.0, 34.0),
        (14.0, 18.0),
        (1.5, 4.0),
        (1.0, 5.5),
        (0.6, 3.0),
        (0.4, 0.75),
        (0.0, 1.0),
        (0.0, 1.0),
        (5.0, 90.0),
        (5.0, 40.0),
        (1.0, 3.0),
        (10.0, 300.0),
        (10.0, 200.0),
    ]
    .map(|(low, high)| any(low, high));
    let mode = ["evacuation", "everyday"][seed as usize % 2];
    let ground = format!("walkable = {{ rect = [0, 0, {east}, {north}] }}");
    level(&format!(
        "simulation = {{ seed = {seed}, time_limit = 2400 }}
        floor = [
            {{ id = 'platform', elevation = -4, walkable = {{ rect = [{east}, -20, 60, 0] }} }},
            {{ id = 'ground', walkable = [[0, 0], [{east}, 0], [{east}, 7], [50, 7], [50, 0], [54, 0], [54, 11], [{east}, 11], [{east}, {north}], [0, {north}]],
               walls = [{{ points = [[5, 6], [5, {north}]] }}] }},
            {{ id = 'up', elevation = 3.4, repeat = {{ count = {floors}, rise = 3.4 }}, {ground} }},
        ]
        exit = [{{ id = 'street', floor = 'ground', edge = [[0, 2], [0, 4]] }}]
        gate = [{{ floor = 'ground', edge = [[5, 0], [5, 6]], lanes = {lanes}, wide_lanes = [2], service_time = {service} }}]
        stairwell = [{{ axis = [[12, 7], [12, 10]], floors = ['ground', 'up'], width = 1.3, door_width = 1.1 }}]
        stair = [
            {{ kind = 'escalator', one_way = 'up', belt_speed = {belt}, walking = {walking}, stops_at = {stop}, lower = {{ floor = 'platform', edge = [[40, 0], [41, 0]] }}, upper = {{ floor = 'ground', edge = [[40, 7], [41, 7]] }} }},
            {{ kind = 'walkway', one_way = 'up', lower = {{ floor = 'platform', edge = [[56, -16], [57.2, -16]] }}, upper = {{ floor = 'platform', edge = [[56, -5], [57.2, -5]] }} }},
        ]
        lift = [
            {{ id = 'tower', edge = [[{}, 0], [{}, 0]], floors = ['ground', 'up'], mode = '{mode}', cars = {cars}, capacity = {capacity}, speed = {speed}, fails_at = {failure} }},
            {{ id = 'deep', stops = [{{ floor = 'platform', edge = [[51.4, 0], [52.6, 0]] }}, {{ floor = 'ground', edge = [[51.4, 0], [52.6, 0]] }}] }},
        ]
        refuge = [{{ floor = 'up', shape = {{ rect = [0, {}, 5, {north}] }} }}]
        train = [{{ id = 'train', floor = 'platform', edge = [[35, -20], [60, -20]], every = 70, times = 3, dwell = 25, capacity = 20 }}]
        alarm = [{{ floors = 'up', every = {phases} }}, {{ floors = ['ground', 'platform'] }}]
        crowd = [
            {{ id = 'staff', floor = 'up', shape = {{ rect = [6, 1, 25, 13] }}, count = {staff}, lifts = {share}, lift_patience = {patience}, premovement = {{ uniform = [0, 30] }} }},
            {{ id = 'pairs', floor = 'up', shape = {{ rect = [1, 1, 9, 8] }}, count = 6, groups = {{ size = 2 }}, lifts = {share} }},
            {{ id = 'chairs', floor = 'up', shape = {{ rect = [15, 2, 25, 13] }}, count = {chairs}, profile = 'wheelchair' }},
            {{ id = 'frail', floor = 'up', shape = {{ rect = [15, 2, 25, 13] }}, count = 1, needs_help = {{ device = 'evacuation-chair', preparation = 10 }} }},
            {{ id = 'wardens', floor = 'ground', shape = {{ rect = [15, 2, 25, 13] }}, count = {helpers}, assists = 'frail' }},
            {{ id = 'arriving', alights_from = 'train', count = {riders}, mix = {{ adult = 0.95, wheelchair = 0.05 }} }},
            {{ id = 'leaving', floor = 'platform', shape = {{ rect = [36, -15, 50, -3] }}, count = 30, boards = 'train' }},
        ]",
        14.0 + lift,
        14.0 + lift + door,
        north - 4.0,
    ))
}

#[test]
fn nobody_is_lost_doubled_or_stuck() {
    for seed in seeds_of_buildings(8) {
        println!("seed {seed}");
        let (summary, tracks) = watch(&building(seed));
        let stuck: Vec<_> = summary.left_inside.iter().filter(|person| person.wants_to_leave).collect();
        assert!(summary.safe_time.is_some() && tracks.len() as u32 == summary.people, "seed {seed}: {stuck:?}");
    }
}

#[test]
fn nor_under_the_other_models() {
    let models = Models::default();
    let others: Vec<&str> = models.names().filter(|model| *model != "fuzzy").collect();
    for seed in seeds_of_buildings(4) {
        let model = others[seed as usize % others.len()];
        let summary = run(&building(100 + seed).with("simulation.model", model));
        let stuck: Vec<_> = summary.left_inside.iter().filter(|person| person.wants_to_leave).collect();
        assert!(summary.safe_time.is_some(), "seed {}, {model}: {stuck:?}", 100 + seed);
    }
}

#[test]
fn nor_in_buildings_that_found_a_fault() {
    let faults = [
        (40, "a helper leaps round a cabinet"),
        (95, "a helper leaps on to a stair"),
        (141, "a helper who is pressed against the exit gives up"),
        (174, "somebody circles in a gate's lane"),
    ];
    for (seed, fault) in faults {
        println!("seed {seed}, which fails if {fault}");
        assert!(watch(&building(seed)).0.safe_time.is_some());
    }
}

#[test]
fn a_copy_that_is_taken_in_mid_run_ends_as_the_run_does() {
    for seed in 0..2 {
        let whole = run(&building(seed));
        for time in [25.0, 70.0] {
            assert_eq!(at(time, &building(seed)).clone().run(), whole, "seed {seed}, from {time} s");
        }
    }
}

#[test]
fn an_edit_at_any_time_strands_nobody() {
    for seed in seeds_of_buildings(2) {
        let mut simulation = start(&building(seed));
        for edit in 0..6 {
            crate::common::run_until(simulation.time() + 17.0, &mut simulation);
            let edited = building(seed).with("lift.tower.cars", 1 + edit % 3).with("lift.deep.speed", 1 + edit);
            simulation
                .edit(&edited.with("floor.up.obstacles", format!("[{{ circle = [{}, 4, 0.4] }}]", 7 + edit)))
                .unwrap();
        }
        let summary = simulation.run();
        let stuck: Vec<_> = summary.left_inside.iter().filter(|person| person.wants_to_leave).collect();
        assert!(
            summary.safe_time.is_some() && summary.people == start(&building(seed)).head_count(),
            "seed {seed}: {stuck:?}"
        );
    }
}
