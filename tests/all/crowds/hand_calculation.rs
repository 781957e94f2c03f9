//! SFPE's hydraulic model, against sums done by hand.

use throng::{HandCalculation, Level};

use crate::common::{assert_near, brisk, fault, hall, level, start, throng};

fn by_hand(level: &Level) -> HandCalculation {
    start(level).hand_calculation()
}

fn room(exits: &str, count: u32) -> Level {
    level(&format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 30, 30] }} }}]
        exit = [{exits}]
        crowd = [{{ id = 'c', shape = {{ rect = [0, 0, 30, 30] }}, count = {count} }}]"
    ))
}

const WEST: &str = "{ id = 'west', edge = [[0, 14], [0, 15]] }";
const EAST: &str = "{ id = 'east', edge = [[30, 14], [30, 16.4]] }";

#[test]
fn one_door_takes_its_headways_whatever_the_model_and_the_urgency() {
    let found = by_hand(&room(WEST, 500));
    // 499 / (1.316 × 0.7), and the first one's walk.
    assert_near(found.time.unwrap(), 541.8 + 1.0, 1.5);
    assert_eq!(found.governed_by.as_deref(), Some("exit `west`"));
    assert_eq!(by_hand(&brisk(room(WEST, 500)).with("simulation.model", "morse")), found);
    assert_near(
        by_hand(&room(WEST, 500).with("crowd.c.premovement", 60)).time.unwrap(),
        found.time.unwrap() + 60.0,
        0.11,
    );
}

#[test]
fn people_share_the_doors_that_they_may_take_by_capacity() {
    let both = room(&format!("{WEST}, {EAST}"), 1000);
    assert_near(by_hand(&both).time.unwrap(), 1000.0 / (1.316 * 2.8), 4.0);
    assert_near(by_hand(&both.clone().with("crowd.c.exit", "east")).time.unwrap(), 1000.0 / (1.316 * 2.1), 4.0);
    assert_near(by_hand(&both.clone().with("exit.west.closes_at", 0)).time.unwrap(), 1000.0 / (1.316 * 2.1), 4.0);
    assert_near(by_hand(&both.with("exit.east.max_flow", 1)).time.unwrap(), 1000.0 / 1.921, 4.0);
}

#[test]
fn a_crowd_too_large_to_follow_one_by_one_takes_as_long() {
    assert_near(by_hand(&room(EAST, 4001)).time.unwrap(), 4000.0 / (1.316 * 2.1), 5.0);
}

#[test]
fn with_no_queue_it_is_the_walk() {
    let found = by_hand(&hall("[[crowd]]\npositions = [[1.5, 5]]\nexit = 'east'"));
    assert_near(found.time.unwrap(), 18.0 / 1.19, 1.0);
    assert_eq!(found.governed_by, None);
}

#[test]
fn in_a_tower_the_stairs_govern() {
    // 450 people on each stair of 1.2 m at 1.01 a second for each effective metre, and about 45 s to start and to walk.
    let found = by_hand(&fault("leaves-protected-stair"));
    assert_near(found.time.unwrap(), 450.0 / (1.01 * 0.9) + 45.0, 20.0);
    assert!(found.governed_by.unwrap().starts_with("stair"));
}

#[test]
fn where_it_does_not_apply_it_says_why() {
    let cases = [
        (fault("waiting-at-shut-exit"), "exit `train` opens or shuts"),
        (Level::load("supermarket").unwrap(), "places to visit"),
        (Level::load("wander").unwrap(), "nobody heads for an exit"),
        (Level::load("barriers").unwrap(), "loose objects"),
    ];
    for (level, why) in cases {
        let found = by_hand(&level);
        assert!(found.time.is_none() && found.reason.as_ref().is_some_and(|reason| reason.contains(why)), "{found:?}");
    }
}

#[test]
fn it_stands_in_the_summary_the_json_and_the_report() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("room.toml"), room(WEST, 60).text()).unwrap();
    let time = by_hand(&room(WEST, 60)).time.unwrap();
    let words = format!("hand calculation: {time:.0} s, governed by exit `west`");
    let text = throng(folder.path(), &["run", "room.toml", "--report", "report.html"]).stdout;
    assert!(String::from_utf8(text).unwrap().contains(&words));
    let in_markup = words.replace("`west`", "<code>west</code>");
    assert!(std::fs::read_to_string(folder.path().join("report.html")).unwrap().contains(&in_markup));
    let json: serde_json::Value =
        serde_json::from_slice(&throng(folder.path(), &["run", "room.toml", "--json"]).stdout).unwrap();
    assert_eq!(json["hand_calculation"]["time"], time);
}

#[test]
fn five_runs_make_no_claim_about_95_per_cent_and_name_a_late_starter() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tail.toml"), fault("premovement-tail").text()).unwrap();
    assert!(throng(folder.path(), &["study", "tail.toml", "--runs", "5", "--out", "study"]).status.success());
    let report = std::fs::read_to_string(folder.path().join("study/report.html")).unwrap();
    assert!(report.contains("in each of the 5 runs") && !report.contains("95% of the runs"));
    assert!(report.contains("one late starter sets the time"));
}

#[test]
fn it_gives_no_time_for_one_cap_over_several_doors() {
    let doors = room("{ door = ['a', 'b'], max_flow = 0.5 }", 100)
        .with("door.a", "{ edge = [[0, 14], [0, 15]] }")
        .with("door.b", "{ edge = [[30, 14], [30, 15]] }");
    assert_eq!(by_hand(&doors).time, None);
}
