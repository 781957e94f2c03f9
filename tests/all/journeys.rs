//! Waypoints, and the queues at them.

use bevy::math::DVec2;
use throng::{Level, Models, Simulation};

use crate::common::{Track, assert_near, evacuation_time, hall, parted_hall, run, start, watch};

const CORNERS: &str = r#"
[[waypoint]]
id = "north"
shape = { circle = [14, 8, 0.8] }
[[waypoint]]
id = "south"
shape = { circle = [6, 2, 0.8] }
"#;
const NORTH: DVec2 = DVec2::new(14.0, 8.0);
const SOUTH: DVec2 = DVec2::new(6.0, 2.0);

fn first_near(track: &Track, place: DVec2, metres: f64) -> Option<usize> {
    track.places.iter().position(|at| at.truncate().distance(place) < metres)
}

fn visitors(count: u32, more: &str) -> Level {
    hall(&format!("{CORNERS}[[crowd]]\nshape = {{ rect = [1, 5, 5, 9] }}\ncount = {count}\n{more}"))
}

#[test]
fn waypoints_are_visited_in_order_under_every_model_alone_and_in_groups() {
    for model in Models::default().names() {
        for (groups, near) in [("", 1.5), ("groups = { size = 3 }", 4.0)] {
            let level = visitors(9, &format!("via = ['north', 'south']\n{groups}")).with("simulation.model", model);
            let mut simulation = start(&level.with("simulation.time_limit", 200));
            let mut reached = [0; 10];
            while !simulation.is_over() {
                for person in simulation.people() {
                    let next = [NORTH, SOUTH].get(reached[person.id as usize]).copied();
                    let is_there = next.is_some_and(|next| next.distance(person.position.truncate()) < near);
                    reached[person.id as usize] += usize::from(is_there);
                }
                simulation.step();
            }
            assert_eq!((simulation.evacuated(), &reached[1..]), (9, &[2; 9][..]), "{model} {groups}");
        }
    }
}

#[test]
fn a_wait_adds_its_time_and_an_exit_on_the_way_is_not_taken() {
    let errand = hall(&format!("{CORNERS}[[crowd]]\npositions = [[0.3, 2]]\nspeed = 1\nvia = ['south']"));
    let plain = evacuation_time(&errand);
    assert_near(plain, 10.5, 1.5);
    assert_near(evacuation_time(&errand.with("waypoint.south.wait", 30)) - plain, 30.5, 1.5);
}

#[test]
fn a_list_means_the_quickest_and_random_means_any() {
    let goes_north = |via: &str| {
        let (_, tracks) = watch(&visitors(30, via));
        tracks.values().filter(|track| first_near(track, NORTH, 3.0).is_some()).count()
    };
    assert_eq!(goes_north("via = [['north', 'south']]"), 0);
    assert!((7..=23).contains(&goes_north("via = [{ random = ['north', 'south'] }]")));
    assert_eq!(goes_north("via = [{ random = ['north', 'south'], visits = 2 }]"), 30);
}

#[test]
fn a_desk_serves_one_at_a_time_and_a_second_desk_shares_the_queue() {
    let desks = |via: &str| {
        let serve = |level: Level, id| {
            level.with(&format!("waypoint.{id}.wait"), 20).with(&format!("waypoint.{id}.capacity"), 1)
        };
        watch(&["north", "south"].into_iter().fold(visitors(12, via), serve)).0.evacuation_time.unwrap()
    };
    // As in queueing theory, the next steps up while the last leaves. The rest is the walk there and out.
    assert_near(desks("via = ['south']"), 12.0 * 20.0 + 14.0, 4.0);
    assert_near(desks("via = [['north', 'south']]"), 6.0 * 20.0 + 20.0, 20.0);
}

#[test]
fn a_big_crowd_gets_past_a_tiny_waypoint() {
    for wait in [0.0, 0.2] {
        let level = visitors(250, "via = ['north']")
            .with("crowd.0.shape", "{ rect = [1, 0, 19, 10] }")
            .with("waypoint.north.shape", "{ circle = [14, 8, 0.1] }")
            .with("waypoint.north.wait", wait);
        let time = evacuation_time(&level);
        assert!(time < if wait == 0.0 { 120.0 } else { 900.0 }, "{time} s with a wait of {wait} s");
    }
}

#[test]
fn a_waypoint_behind_a_wall_is_bad_input_and_one_behind_a_shut_door_is_left_out() {
    let more = format!("{CORNERS}[[crowd]]\npositions = [[3, 5]]\nvia = ['north', 'south']");
    let problems = Simulation::new(&parted_hall(0.2, &more)).err().unwrap().to_string();
    assert!(problems.contains("cannot reach waypoint `north` from (3.00, 5.00)"), "{problems}");
    let (summary, tracks) = watch(&parted_hall(1.0, &more).with("door.door.closes_at", 1));
    assert!(summary.evacuation_time.is_some() && first_near(&tracks[&1], SOUTH, 0.9).is_some());
}

#[test]
fn mistakes_in_a_journey_are_named() {
    for (more, said) in [
        ("via = ['nort']", "there is no waypoint `nort`"),
        ("via = [[]]", "at least one waypoint"),
        ("via = [{ random = ['north'], visits = 3 }]", "out of range"),
        ("via = ['north']\ngoal = 'wander'", "a crowd that wanders"),
        ("via = ['far']\n[[waypoint]]\nid = 'far'\nshape = { circle = [50, 50, 1] }", "waypoint `far` does not lie"),
    ] {
        let problems = Simulation::new(&visitors(1, more)).err().unwrap().to_string();
        assert!(problems.contains(said), "{problems}");
    }
}

#[test]
fn the_supermarket_empties_and_a_copy_runs_on_alike() {
    let level = Level::load("supermarket").unwrap();
    let mut simulation = start(&level);
    (0..1500).for_each(|_| simulation.step());
    let summary = simulation.clone().run();
    assert!(summary.evacuation_time.is_some(), "{:?}", summary.left_inside);
    assert_eq!(summary, run(&level));
}
