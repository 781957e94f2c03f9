//! Doors and exits that open, close and cap their flow, and the counts taken at them.

use crate::common::{assert_near, hall, parted_hall, run, watch};

const CROWD: &str = "[[crowd]]\nshape = { rect = [2, 0, 9, 10] }\ncount = 60\nexit = \"east\"\n";

#[test]
fn a_capped_door_or_exit_passes_its_cap_and_no_more() {
    for cap in [0.3, 1.33] {
        let door = watch(&parted_hall(1.2, CROWD).with("door.door.max_flow", cap)).0.doors["door"];
        let exit = watch(&hall(CROWD).with("exit.east.max_flow", cap)).0.exits["east"];
        for gate in [door, exit] {
            assert_eq!(gate.count, 60);
            assert!((0.93 * cap..=cap + 1e-9).contains(&gate.flow.unwrap()), "{gate:?}");
        }
    }
}

#[test]
fn people_turn_to_another_door_when_theirs_shuts() {
    let level =
        parted_hall(1.0, &format!("closes_at = 8\n[[door]]\nid = \"side\"\nedge = [[10, 9], [10, 9.8]]\n{CROWD}"));
    let (summary, _) = watch(&level.with("routing.congestion", 0).with("crowd.0.shape.rect", "[2, 0, 9, 6]"));
    assert_eq!(summary.evacuated, 60);
    assert!(summary.doors["door"].last.unwrap() <= 8.0 && summary.doors["side"].first.unwrap() > 8.0);
}

#[test]
fn people_turn_to_another_exit_when_theirs_shuts() {
    let summary = run(&hall("[[crowd]]\npositions = [[6, 5]]\nspeed = 1").with("exit.west.closes_at", 1));
    assert_eq!((summary.exits["west"].count, summary.exits["east"].count), (0, 1));
}

#[test]
fn people_wait_at_a_door_that_will_open() {
    let level = parted_hall(1.0, CROWD).with("door.door.opens_at", 30);
    assert_near(watch(&level).0.doors["door"].first.unwrap(), 30.5, 0.5);
    let early = run(&level.with("simulation.time_limit", 20));
    assert!(
        early.left_inside.iter().all(|person| person.reason == "waiting: door `door` is shut"),
        "{:?}",
        early.left_inside
    );
}

#[test]
fn a_door_can_shut_for_a_while() {
    let (summary, tracks) =
        watch(&parted_hall(1.0, CROWD).with("door.door.closes_at", 10).with("door.door.opens_at", 25));
    let beyond =
        |tick: usize| tracks.values().filter(|track| track.places.get(tick).is_none_or(|place| place.x > 10.0)).count();
    assert!(beyond(100) > 5 && beyond(100) == beyond(250));
    assert_eq!(summary.evacuated, 60);
}

#[test]
fn those_shut_in_are_reported_with_the_reason() {
    for (key, reason) in [("door.door", "trapped: door `door` is shut"), ("exit.east", "trapped: exit `east` is shut")]
    {
        let summary =
            run(&parted_hall(1.0, CROWD).with(&format!("{key}.closes_at"), 15).with("simulation.time_limit", 60));
        assert_eq!(summary.evacuation_time, None);
        assert!(summary.evacuated > 0 && summary.evacuated as usize + summary.left_inside.len() == 60);
        assert!(summary.left_inside.iter().all(|person| person.reason == reason), "{:?}", summary.left_inside);
    }
}

#[test]
fn lines_count_each_person_once_and_areas_measure_density_and_speed() {
    let more = "[[line]]\nedge = [[10, 0], [10, 10]]\n[[area]]\nshape = { rect = [8, 4, 12, 16] }\n";
    let summary =
        run(&hall(&format!("{more}[[crowd]]\npositions = [[2, 5], [2, 8], [2, 1]]\nspeed = 1\nexit = \"east\"")));
    assert_eq!(summary.lines["line-1"].count, 3);
    assert_near(summary.lines["line-1"].first.unwrap(), 8.3, 0.2);
    assert_near(summary.areas["area-1"].peak_density, 2.0 / 24.0, 1e-6);
    assert_near(summary.areas["area-1"].mean_speed.unwrap(), 1.0, 0.01);
    assert_near(summary.person_seconds, 3.0 * summary.evacuation_time.unwrap(), 0.2);

    let strolling =
        hall(&format!("{more}[[crowd]]\npositions = [[2, 5]]\ngoal = \"wander\"")).with("simulation.time_limit", 300);
    assert_eq!(run(&strolling).lines["line-1"].count, 1);
}
