//! Which way people go.

use bevy::math::DVec2;
use throng::Simulation;

use crate::common::{assert_near, brisk, evacuation_time, hall, level, mean_time, parted_hall, run, watch};

/// A room of 10 m with a gap in its east wall, turned by `degrees` and moved by `shift`.
fn room_with_gap(width: f64, degrees: f64, shift: DVec2, count: u32) -> throng::Level {
    let place = |(x, y): (f64, f64)| {
        format!("{:?}", (DVec2::from_angle(degrees.to_radians()).rotate(DVec2::new(x, y)) + shift).to_array())
    };
    let rect = |x0, y0, x1, y1| format!("[{}]", [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(place).join(", "));
    level(&format!(
        "floor = [{{ walkable = {}, obstacles = [{}, {}] }}]\nexit = [{{ shape = {} }}]\ncrowd = [{{ shape = {}, count = {count} }}]",
        rect(0.0, 0.0, 14.0, 10.0),
        rect(10.0, -1.0, 10.2, 5.0 - width / 2.0),
        rect(10.0, 5.0 + width / 2.0, 10.2, 11.0),
        rect(13.0, 0.0, 14.0, 10.0),
        rect(0.0, 0.0, 9.0, 10.0),
    ))
}

#[test]
fn a_lone_walker_takes_the_straight_line_at_any_angle() {
    for degrees in (0..90).step_by(11) {
        let goal = DVec2::from_angle(f64::from(degrees).to_radians()) * 60.0;
        let open = level(&format!(
            "floor = [{{ walkable = {{ rect = [-5, -5, 70, 70] }} }}]\nexit = [{{ shape = {{ circle = [{}, {}, 1] }} }}]\ncrowd = [{{ positions = [[0, 0]], speed = 1 }}]",
            goal.x, goal.y
        ));
        assert_near(evacuation_time(&open), 59.0 + 0.3, 0.5);
    }
}

#[test]
fn a_gap_as_wide_as_a_body_is_a_route_at_any_angle_and_a_narrower_one_is_not() {
    for degrees in (0..90).step_by(7).map(f64::from) {
        assert_eq!(
            watch(&room_with_gap(0.4, degrees, DVec2::ZERO, 10).with("simulation.time_limit", 60)).0.evacuated,
            10,
            "{degrees}°"
        );
        for width in [0.15, 0.38] {
            let problems =
                Simulation::new(&room_with_gap(width, degrees, DVec2::ZERO, 10)).err().expect("a slit was a route");
            assert!(problems.to_string().contains("walled in"));
        }
    }
}

#[test]
fn a_jam_does_not_leak_through_a_slit_beside_the_door() {
    let slit = "[[door]]\nid = \"slit\"\nedge = [[10, 6], [10, 6.35]]\n[[crowd]]\nshape = { rect = [2, 0, 9, 10] }\ncount = 200\nexit = \"east\"";
    for seed in 1..=3 {
        let summary = run(&parted_hall(0.8, slit).with("simulation.seed", seed));
        assert_eq!((summary.doors["door"].count, summary.doors["slit"].count), (200, 0));
    }
}

#[test]
fn a_wide_body_goes_round_by_the_wide_door() {
    let more = "[[door]]\nid = \"wide\"\nedge = [[10, 8], [10, 9]]\n\
        [[crowd]]\npositions = [[5, 5]]\nexit = \"east\"\nradius = 0.4\n[[crowd]]\npositions = [[8, 5]]\nexit = \"east\"";
    let summary = run(&parted_hall(0.6, more));
    assert_eq!((summary.doors["door"].count, summary.doors["wide"].count), (1, 1));
}

#[test]
fn turning_a_level_or_putting_it_on_a_map_leaves_its_time_alone() {
    let plain = mean_time(&brisk(room_with_gap(1.0, 0.0, DVec2::ZERO, 150)), 6);
    for (degrees, shift) in [(17.0, DVec2::ZERO), (45.0, DVec2::ZERO), (0.0, DVec2::new(395_000.0, 5_268_000.0))] {
        assert_near(mean_time(&brisk(room_with_gap(1.0, degrees, shift, 150)), 6), plain, 0.04 * plain);
    }
}

#[test]
fn a_crowd_spreads_over_a_row_of_gates() {
    let gates: String = (1..=4)
        .map(|gate| {
            format!("[[door]]\nedge = [[10, {}], [10, {}]]\n", 0.3 + 0.9 * f64::from(gate), 0.9 + 0.9 * f64::from(gate))
        })
        .collect();
    let crowd = "[[crowd]]\nshape = { rect = [1, 5, 6, 10] }\ncount = 120\nexit = \"east\"";
    let row = hall(&(gates + crowd)).with("floor.ground.walls", "[{ points = [[10, 0], [10, 10]], thickness = 1 }]");
    for (id, gate) in run(&row).doors {
        assert!(gate.count >= 12, "only {} of 120 took {id}", gate.count);
    }
}

const TWO_EXITS: &str = r#"
    [[floor]]
    walkable = "MULTIPOLYGON (((0 0, 30 0, 30 20, 0 20, 0 0)), ((21 20, 22 20, 22 23, 21 23, 21 20)), ((27 20, 28 20, 28 23, 27 23, 27 20)))"
    [[exit]]
    id = "near"
    shape = { rect = [21, 22, 22, 23] }
    [[exit]]
    id = "far"
    shape = { rect = [27, 22, 28, 23] }
    [[crowd]]
    shape = { rect = [2, 2, 18, 18] }
    count = 800
"#;

#[test]
fn most_take_the_near_exit_and_some_the_far_one() {
    let exits = run(&level(TWO_EXITS)).exits;
    assert!(exits["near"].count > 400 && exits["far"].count >= 40, "{exits:?}");
}

#[test]
fn without_a_queue_everybody_takes_the_near_exit_and_an_assigned_one_is_kept() {
    assert_eq!(run(&brisk(level(TWO_EXITS)).with("crowd.0.count", 15)).exits["near"].count, 15);
    assert_eq!(run(&level(TWO_EXITS).with("crowd.0.count", 200).with("crowd.0.exit", "far")).exits["far"].count, 200);
}

#[test]
fn a_long_queue_sends_people_to_a_distant_exit_and_they_do_not_dither() {
    let long = level(
        r#"
        simulation = { urgency = "brisk" }
        floor = [{ walkable = [[-2, 4.6], [0, 4.6], [0, 0], [40, 0], [40, 4.6], [42, 4.6], [42, 5.4], [40, 5.4], [40, 10], [0, 10], [0, 5.4], [-2, 5.4]] }]
        exit = [{ id = "west", shape = { rect = [-2, 0, -1, 10] } }, { id = "east", shape = { rect = [41, 0, 42, 10] } }]
        crowd = [{ shape = { rect = [0, 0, 15, 10] }, count = 300 }]"#,
    );
    let (summary, tracks) = watch(&long);
    assert!((60..150).contains(&summary.exits["east"].count), "{:?}", summary.exits);
    assert!(summary.evacuation_time.unwrap() < 0.8 * evacuation_time(&long.with("crowd.0.exit", "west")));
    for (id, track) in tracks {
        // A change of mind is 4 m walked back the other way.
        let (mut furthest, mut way, mut changes) = (track.places[0].x, -1.0, 0);
        for place in &track.places {
            if (place.x - furthest) * way > 0.0 {
                furthest = place.x;
            } else if (place.x - furthest).abs() > 4.0 {
                (furthest, way, changes) = (place.x, -way, changes + 1);
            }
        }
        assert!(changes <= 2, "person {id} turned back {changes} times");
    }
}

#[test]
fn walkers_round_a_corner_without_scraping_it() {
    let corner = level(
        r#"
        floor = [{ walkable = [[0, 0], [12, 0], [12, 12], [10, 12], [10, 2], [0, 2]] }]
        exit = [{ shape = { rect = [10, 11.5, 12, 12] } }]
        crowd = [{ positions = [[1, 1.7], [4, 0.3]] }]"#,
    );
    for place in watch(&corner).1.values().flat_map(|track| &track.places).map(|place| place.truncate()) {
        assert!(place.clamp(DVec2::new(0.0, 2.0), DVec2::new(10.0, 12.0)).distance(place) > 0.2, "{place}");
    }
}

#[test]
fn a_stream_in_a_long_wide_way_keeps_straight_on() {
    // Brisk, since the speed is held to Weidmann's 0.81 m/s at this density.
    let mut simulation = crate::common::start(&level(
        "simulation = { urgency = 'brisk' }
         floor = [{ walkable = { rect = [0, 0, 200, 10] } }]
         exit = [{ shape = { rect = [199, 0, 200, 10] } }]
         crowd = [{ shape = { rect = [0, 0, 100, 10] }, count = 1500, speed = { uniform = [1.2, 1.4] } }]",
    ));
    (0..400).for_each(|_| simulation.step());
    let people = simulation.people();
    let middle = || people.iter().filter(|person| (60.0..100.0).contains(&person.position.x));
    let [along, across] = [0, 1].map(|axis| crate::common::mean(middle().map(|person| person.velocity[axis].abs())));
    assert!(along > 0.8 && across < 0.15 * along, "{along} m/s along, and {across} across");
}

#[test]
fn an_empty_room_with_two_doors_onto_one_hall_serves_as_a_short_cut() {
    let walls = "[[8, 0], [8, 55], [12, 55], [12, 0]], thickness = 0.2 }, { points = [[8, 8], [12, 8]]";
    let horseshoe = level(&format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 20, 60] }}, walls = [{{ points = {walls}, thickness = 0.2 }}] }}]
door = [{{ edge = [[8, 3], [8, 5]] }}, {{ edge = [[12, 3], [12, 5]] }}]
exit = [{{ edge = [[20, 3], [20, 4]] }}]
crowd = [{{ shape = {{ rect = [1, 10, 7, 20] }}, count = 30, speed = 1.3 }}]"
    ));
    // Round the far end is 90 m at the least.
    assert!(evacuation_time(&horseshoe) < 90.0 / 1.3);
}

#[test]
fn of_very_many_exits_the_nearest_open_one_is_weighed_however_far_off() {
    let exit = |number: u32| {
        let (x, hours) = (1 + 3 * number, if (1..40).contains(&number) { ", closes_at = 0" } else { "" });
        format!("{{ id = 'e{number}', shape = {{ rect = [{x}, 0, {}, 1] }}{hours} }}", x + 1)
    };
    let corridor = level(&format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 130, 4] }} }}]\nexit = [{}]
crowd = [{{ shape = {{ rect = [95, 2, 100, 3.8] }}, count = 6, speed = 1.3, familiar = 'e0', familiarity = 0.1 }}]",
        (0..42).map(exit).collect::<Vec<_>>().join(", ")
    ));
    // The open one is within 27 m, and the familiar one beyond 90.
    assert!(evacuation_time(&corridor) < 30.0);
}
