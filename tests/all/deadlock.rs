//! Meetings at which simulated crowds are known to lock.

use throng::Level;

use crate::common::{brisk, evacuation_time, hall, level, mean, parted_hall, run, watch};

/// That of calm people at a door, as a share of that of brisk ones.
const CALM_FLOW: f64 = 0.6;

fn walker(x: f64, y: f64, exit: &str, speed: f64) -> String {
    format!("[[crowd]]\npositions = [[{x}, {y}]]\nexit = \"{exit}\"\nspeed = {speed}\n")
}

fn opposed(count: u32) -> String {
    let crowd = |id, x0, x1| {
        format!(
            "[[crowd]]\nid = \"to-{id}\"\nshape = {{ rect = [{x0}, 0, {x1}, 10] }}\ncount = {count}\nexit = \"{id}\"\n"
        )
    };
    crowd("east", 1, 6) + &crowd("west", 14, 19)
}

/// [`hall`], narrowed to `width` from x = 7 to 13.
fn corridor(width: f64, more: &str) -> Level {
    let (south, north) = (5.0 - width / 2.0, 5.0 + width / 2.0);
    hall(more).with(
        "floor.ground.obstacles",
        format!("[{{ rect = [7, 0, 13, {south}] }}, {{ rect = [7, {north}, 13, 10] }}]"),
    )
}

#[track_caller]
fn assert_empties_within(seconds: f64, level: &Level, seeds: u64) {
    for seed in 1..=seeds {
        let (summary, _) = watch(&level.clone().with("simulation.seed", seed).with("simulation.time_limit", seconds));
        assert!(summary.left_inside.is_empty(), "seed {seed}: {} left inside", summary.left_inside.len());
    }
}

#[test]
fn two_who_meet_head_on_pass_on_the_right_without_touching() {
    let (summary, tracks) = watch(&hall(&(walker(2.0, 5.0, "east", 1.3) + &walker(18.0, 5.0, "west", 1.3))));
    assert_eq!(summary.collisions, 0);
    assert!(summary.evacuation_time.unwrap() < 14.5);
    assert!(tracks[&1].places.last().unwrap().y < 4.9 && tracks[&2].places.last().unwrap().y > 5.1);
}

#[test]
fn mirror_images_at_a_door_go_one_after_the_other() {
    assert_empties_within(
        14.0,
        &parted_hall(0.45, &(walker(8.0, 4.0, "east", 1.3) + &walker(8.0, 6.0, "east", 1.3))),
        1,
    );
}

#[test]
fn those_who_wedge_abreast_in_a_gate_come_loose() {
    // Cores are 0.26 m across, so these stand touching each other and both posts.
    for (width, places) in [(0.5, "[[6.95, 4.87], [6.95, 5.13]]"), (0.76, "[[6.95, 4.74], [6.95, 5], [6.95, 5.26]]")] {
        assert_empties_within(
            30.0,
            &corridor(width, &format!("[[crowd]]\npositions = {places}\nspeed = 1.3\nexit = \"east\"")),
            1,
        );
    }
    for width in [0.48, 0.5, 0.51, 0.76] {
        let gate = parted_hall(width, "[[crowd]]\nshape = { rect = [6, 3, 9.5, 7] }\ncount = 40\nexit = \"east\"");
        assert_empties_within(80.0, &gate.with("floor.ground.walls.0.thickness", 0.6), 10);
    }
}

#[test]
fn one_backs_out_of_a_passage_too_narrow_for_two() {
    assert_empties_within(50.0, &corridor(0.45, &(walker(6.0, 5.0, "east", 1.3) + &walker(14.0, 5.0, "west", 1.3))), 1);
}

#[test]
fn two_streams_take_turns_at_one_narrow_door() {
    for width in [0.45, 0.6, 0.9] {
        let level = parted_hall(width, &opposed(40));
        assert_empties_within(110.0 / width, &brisk(level.clone()), 3);
        assert_empties_within(110.0 / width / CALM_FLOW, &level, 2);
        let exits = run(&level).exits;
        let [east, west] = ["east", "west"].map(|id| exits[id]);
        assert!(east.first < west.last && west.first < east.last, "one stream waited for all of the other");
    }
}

#[test]
fn those_turns_are_batches() {
    for level in [parted_hall(0.7, &opposed(60)), brisk(parted_hall(0.7, &opposed(60)))] {
        let (_, tracks) = watch(&level);
        let passing = |track: &crate::common::Track| {
            let goes_east = track.places[0].x < 10.0;
            (track.places.iter().rposition(|at| (at.x < 10.0) == goes_east), goes_east)
        };
        let mut order: Vec<_> = tracks.values().map(passing).collect();
        order.sort_unstable();
        // By chance alone a batch would be two people, and by strict turns one.
        let batches = order.chunk_by(|one, next| one.1 == next.1).count();
        assert!((3..=30).contains(&batches), "120 people pass in {batches} batches");
    }
}

#[test]
fn dense_counterflow_clears_a_two_metre_corridor() {
    assert_empties_within(200.0, &corridor(2.0, &opposed(100)), 3);
}

#[test]
fn counterflow_sorts_itself_into_lanes() {
    let (_, tracks) = watch(&brisk(corridor(4.0, &opposed(80))));
    let (mut alike, mut pairs) = (0, 0);
    for tick in (50..200).step_by(10) {
        let inside = |(id, track): (&u32, &crate::common::Track)| {
            Some((*id > 80, *track.places.get(tick).filter(|at| (7.0..13.0).contains(&at.x))?))
        };
        let people: Vec<_> = tracks.iter().filter_map(inside).collect();
        for (way, at) in &people {
            let in_line = people
                .iter()
                .filter(|(_, other)| other != at && (other.y - at.y).abs() < 0.2 && (other.x - at.x).abs() < 2.0);
            in_line.for_each(|(other_way, _)| (alike, pairs) = (alike + u32::from(way == other_way), pairs + 1));
        }
    }
    // Mixed at random, half would, give or take 0.04 among 160 people. This is five times as much above half.
    assert!(pairs > 200 && f64::from(alike) > 0.7 * f64::from(pairs), "{alike} of {pairs} in line go the same way");
}

#[test]
fn streams_cross_at_a_junction() {
    let crossing = level(
        r#"
        floor = [{ walkable = "MULTIPOLYGON (((-15 -1.5, 15 -1.5, 15 1.5, -15 1.5, -15 -1.5)), ((-1.5 -15, 1.5 -15, 1.5 15, -1.5 15, -1.5 -15)))" }]
        exit = [{ id = "east", shape = { rect = [14, -2, 15, 2] } }, { id = "north", shape = { rect = [-2, 14, 2, 15] } }]
        crowd = [
            { shape = { rect = [-15, -2, -3, 2] }, count = 90, exit = "east" },
            { shape = { rect = [-2, -15, 2, -3] }, count = 90, exit = "north" },
        ]"#,
    );
    assert_empties_within(90.0, &brisk(crossing.clone()), 3);
    assert_empties_within(90.0 / CALM_FLOW, &crossing, 3);
}

#[test]
fn a_slow_walker_is_overtaken() {
    let summary = run(&corridor(1.2, &(walker(7.5, 5.0, "east", 0.3) + &walker(5.0, 5.0, "east", 1.5))));
    assert!(summary.exits["east"].first.unwrap() < 12.5, "{:?}", summary.exits["east"]);
}

#[test]
fn people_put_on_one_spot_step_apart() {
    assert_empties_within(
        25.0,
        &hall(&format!("[[crowd]]\npositions = {:?}\nspeed = 1.3\nexit = \"east\"", [[5, 5]; 12])),
        5,
    );
}

#[test]
fn a_cup_of_people_who_wait_is_walked_round() {
    let cup: Vec<[f64; 2]> = (-4..=4)
        .map(|i| f64::from(i) * 0.38)
        .map(|angle| [10.0 + 1.1 * angle.cos(), 5.0 + 1.1 * angle.sin()])
        .collect();
    let waiting = format!("[[crowd]]\npositions = {cup:?}\npremovement = 100\n");
    let summary = run(&hall(&(walker(2.0, 5.0, "east", 1.3) + &waiting)));
    assert!(summary.exits["east"].first.unwrap() < 40.0, "{:?}", summary.exits["east"]);
}

#[test]
fn walkers_get_through_a_room_of_people_who_wait() {
    let waiting = "[[crowd]]\nshape = { rect = [7, 0, 13, 10] }\ncount = 100\npremovement = 1000\n";
    let walkers = "[[crowd]]\nshape = { rect = [1, 0, 4, 10] }\ncount = 20\nexit = \"east\"\n";
    for seed in 1..=5 {
        let level =
            hall(&format!("{waiting}{walkers}")).with("simulation.time_limit", 100).with("simulation.seed", seed);
        assert_eq!(watch(&level).0.evacuated, 20, "seed {seed}");
    }
}

#[test]
fn bodies_that_block_without_avoiding_still_get_out() {
    let blind = parted_hall(1.0, &opposed(20)).with("simulation.avoidance", false).with("simulation.contact", true);
    assert!(evacuation_time(&blind) > evacuation_time(&blind.clone().with("simulation.contact", false)));
}

#[test]
fn a_queue_neither_shakes_nor_spins() {
    let (_, tracks) =
        watch(&parted_hall(0.8, "[[crowd]]\nshape = { rect = [1, 0, 9, 10] }\ncount = 150\nexit = \"east\""));
    let reversals = mean(tracks.values().map(|track| {
        let is_reversal = |three: &&[bevy::math::DVec3]| {
            (three[1] - three[0]).dot(three[2] - three[1]) < -(0.1 * crate::common::STEP).powi(2)
        };
        track.places.windows(3).filter(is_reversal).count() as f64 / track.places.len() as f64
    }));
    assert!(reversals < 0.002, "{reversals} of all steps go back on the one before");
    for (id, track) in &tracks {
        let turned: f64 = track.headings.windows(2).map(|pair| pair[0].angle_to(pair[1])).sum();
        assert!(turned.abs() < std::f64::consts::TAU * 0.75, "person {id} turned {turned} radians");
    }
}
