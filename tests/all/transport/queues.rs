//! Gates and desks that serve one person at a time.

use throng::{Level, Models};

use super::figure;
use crate::common::{assert_near, assert_says, hall, level, mean, run, watch};

fn gate_line(more: &str) -> Level {
    hall(&format!(
        "[[crowd]]\nid = 'c'\nshape = {{ rect = [1, 1, 8, 9] }}\ncount = 100\nexit = 'east'
         [[gate]]\nid = 'g'\nedge = [[10, 3], [10, 7]]\nlanes = 4\n{more}"
    ))
    .with("floor.ground.walls", "[{ points = [[10, 0], [10, 3]] }, { points = [[10, 7], [10, 10]] }]")
    .with("simulation.time_limit", 600)
}

#[test]
fn each_lane_passes_what_its_service_time_says_and_all_are_used() {
    for (keys, seconds) in
        [("", [2.4; 4]), ("kind = 'turnstile'", [5.45; 4]), ("service_times = [2, 2, 4, 8]", [2.0, 2.0, 4.0, 8.0])]
    {
        for seed in 1..=4 {
            let (summary, _) = watch(&gate_line(keys).with("simulation.seed", seed));
            let lanes = [1, 2, 3, 4].map(|lane| summary.doors[&format!("g-lane-{lane}")]);
            for (lane, seconds) in lanes.iter().zip(seconds) {
                // Its flow counts the lulls too, while the queue forms and as it runs out.
                assert!((0.75..1.02).contains(&(lane.flow.unwrap() * seconds)), "{keys}, seed {seed}: {lane:?}");
            }
            let by_hand = 100.0 / seconds.iter().map(|seconds| 1.0 / seconds).sum::<f64>();
            let time = lanes.iter().filter_map(|lane| lane.last).fold(0.0, f64::max);
            assert!(
                (by_hand..1.15 * by_hand + 15.0).contains(&time),
                "{keys}, seed {seed}: {time} s against {by_hand} s"
            );
        }
    }
}

#[test]
fn no_model_is_quicker_than_the_lanes_or_stuck_at_them() {
    for model in Models::default().names() {
        let summary = run(&gate_line("").with("simulation.model", model).with("crowd.c.count", 40));
        assert!(summary.evacuation_time.is_some_and(|time| time > 24.0), "{model}: {:?}", summary.left_inside);
    }
}

#[test]
fn lanes_keep_their_direction_and_wheelchairs_to_the_wide_one() {
    let both_ways = gate_line(
        "one_way = [12, 5]\nreversed_lanes = [4]\nwide_lanes = [1]
         [[crowd]]\nshape = { rect = [12, 1, 18, 9] }\ncount = 15\nexit = 'west'",
    );
    let lanes = |level: &Level| {
        let (summary, _) = watch(level);
        assert!(summary.evacuation_time.is_some(), "{:?}", summary.left_inside);
        [1, 2, 3, 4].map(|lane| summary.doors[&format!("g-lane-{lane}")].count)
    };
    assert_eq!(lanes(&both_ways)[3], 15);
    let on_wheels = both_ways.with("crowd.c.count", 5).with("crowd.c.profile", "wheelchair");
    for seed in 1..=10 {
        assert_eq!(lanes(&on_wheels.clone().with("simulation.seed", seed)), [5, 0, 0, 15], "seed {seed}");
    }
}

#[test]
fn slips_in_a_gate_line_are_named() {
    assert_says(&gate_line("").with("gate.g.lanes", 9), &["9 lanes and their cabinets need 6.90 m"]);
    assert_says(&gate_line("wide_lanes = [5]"), &["there is no lane 5"]);
    assert_says(
        &gate_line("").with("gate.g.edge", "[[10, 3], [10, 6.2]]"),
        &["warning", "walk round the end of gate line `g`"],
    );
}

/// The mean wait before service, and the share who wait, where people come at random and service takes 10 s on average.
fn desks(count: u32, rate: f64, service: &str, seeds: u64) -> [f64; 2] {
    let office = level(&format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 16, 8] }} }}]
         exit = [{{ shape = {{ rect = [15.5, 0, 16, 8] }} }}]
         waypoint = [{{ id = 'desk', shape = {{ rect = [12, 2.5, 13, 5.5] }}, capacity = {count}, wait = {service} }}]
         crowd = [{{ shape = {{ rect = [0, 3, 1, 5] }}, count = 3000, rate = {rate}, arrivals = 'random', via = ['desk'] }}]
         simulation = {{ time_limit = 60000 }}
         routing = {{ congestion = 0 }}"
    ));
    let runs: Vec<_> = (1..=seeds).map(|seed| run(&office.clone().with("simulation.seed", seed))).collect();
    let means =
        ["mean_wait", "share_queued"].map(|name| mean(runs.iter().map(|run| figure(run, "waypoints", "desk", name))));
    println!("{count} at {rate} a second, {service}: {means:.3?}");
    means
}

// The wanted values are those of queueing theory. Over 12,000 people, chance alone moves a mean wait by 7 to 10%.

#[test]
fn one_desk_with_random_service_keeps_people_40_s() {
    assert_near(desks(1, 0.08, "{ exponential = 10 }", 4)[0], 40.0, 8.0);
}

#[test]
fn one_desk_with_constant_service_keeps_people_20_s() {
    assert_near(desks(1, 0.08, "10", 4)[0], 20.0, 3.0);
}

#[test]
fn three_desks_with_one_line_keep_70_percent_of_people_and_14_s_on_average() {
    // The share of one run varies by 0.04.
    let [wait, share] = desks(3, 0.25, "{ exponential = 10 }", 10);
    assert_near(wait, 14.04, 2.8);
    assert_near(share, 0.702, 0.04);
}

#[test]
fn somebody_who_is_held_at_the_side_of_a_lane_goes_on_through_it() {
    for model in Models::default().names() {
        for aside in [0.0, 0.1, 0.2, 0.24] {
            let summary = run(&level(&format!(
                "simulation = {{ time_limit = 20, model = '{model}' }}
                floor = [{{ walkable = {{ rect = [0, 0, 12, 6] }} }}]
                exit = [{{ edge = [[0, 2], [0, 4]] }}]
                gate = [{{ edge = [[5, 0], [5, 6]], lanes = 1, wide_lanes = [1] }}]
                crowd = [{{ positions = [[5.02, {}]], speed = 0.6 }}]",
                3.0 + aside
            )));
            assert!(summary.evacuation_time.is_some(), "{model}, {aside} m from the middle");
        }
    }
}

#[test]
fn a_wheelchair_backs_out_of_a_lane_that_is_too_narrow_though_somebody_waits_behind() {
    let hall = level(
        "simulation = { time_limit = 60 }
        floor = [{ walkable = { rect = [0, 0, 12, 6] } }]
        exit = [{ edge = [[0, 2], [0, 4]] }]
        gate = [{ edge = [[5, 0], [5, 6]], lanes = 3, wide_lanes = [2] }]
        crowd = [{ positions = [[5.51, 4.72]], profile = 'wheelchair' }, { positions = [[6.2, 4.72]] }]",
    );
    for model in Models::default().names() {
        for seed in 1..=6 {
            let summary = run(&hall.clone().with("simulation.model", model).with("simulation.seed", seed));
            assert!(summary.evacuation_time.is_some(), "{model}, seed {seed}: {:?}", summary.left_inside);
        }
    }
}

#[test]
fn nobody_turns_back_in_a_lane_for_a_jam_beyond_it() {
    for model in Models::default().names() {
        let (_, tracks) = watch(&level(&format!(
            "simulation = {{ time_limit = 25, model = '{model}' }}
            floor = [{{ walkable = {{ rect = [0, 0, 12, 6] }} }}]
            exit = [{{ id = 'west', edge = [[0, 2], [0, 4]] }}, {{ id = 'east', edge = [[12, 2], [12, 4]] }}]
            gate = [{{ edge = [[5, 0], [5, 6]], lanes = 4, wide_lanes = [2] }}]
            crowd = [
                {{ positions = [[5.5, 3.7]], premovement = 12, exit = 'west' }},
                {{ positions = [[4.2, 4.3]], speed = 0.01, exit = 'east' }},
            ]"
        )));
        let mut past_the_door = tracks[&1].places.iter().skip_while(|place| place.x > 4.9);
        assert!(past_the_door.clone().all(|place| place.x < 5.0), "{model}");
        assert!(past_the_door.any(|place| place.x < 3.0), "{model}");
    }
}
