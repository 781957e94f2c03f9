//! Floors, stairs and ramps.

use throng::Level;

use crate::common::{Track, assert_near, evacuation_time, level, mean, run, watch};

/// RiMEA's tests 2 and 3: a flight 2 m wide that rises 6 m in 8, so is 10 m along the slope.
fn flight(crowds: &str) -> Level {
    level(&format!(
        r#"
        floor = [
            {{ id = "low", walkable = {{ rect = [-10, -4, 0, 6] }} }},
            {{ id = "high", elevation = 6, walkable = {{ rect = [8, -4, 18, 6] }} }},
        ]
        exit = [
            {{ id = "bottom", floor = "low", shape = {{ rect = [-10, -4, -9.5, 6] }} }},
            {{ id = "top", floor = "high", shape = {{ rect = [17.5, -4, 18, 6] }} }},
        ]
        [[stair]]
        id = "flight"
        lower = {{ floor = "low", edge = [[0, 0], [0, 2]] }}
        upper = {{ floor = "high", edge = [[8, 2], [8, 0]] }}
        {crowds}"#
    ))
}

const CLIMBER: &str = "[[crowd]]\nfloor = \"low\"\nexit = \"top\"\n";
const DESCENDER: &str = "[[crowd]]\nfloor = \"high\"\nexit = \"bottom\"\n";
const LOW_ROOM: &str = "shape = { rect = [-9, -4, -1, 6] }\n";
const HIGH_ROOM: &str = "shape = { rect = [9, -4, 17, 6] }\n";

fn seconds_on_flight(track: &Track) -> f64 {
    track.places.iter().filter(|place| (0.0..8.0).contains(&place.x)).count() as f64 * crate::common::STEP
}

fn up_and_down(more: &str, change: impl Fn(Level) -> Level) -> [f64; 2] {
    [(CLIMBER, -1), (DESCENDER, 9)].map(|(who, x)| {
        seconds_on_flight(&watch(&change(flight(&format!("{who}positions = [[{x}, 1]]\n{more}")))).1[&1])
    })
}

#[test]
fn a_given_stair_speed_holds_along_the_slope() {
    let [up, down] = up_and_down("stair_speed = { up = 0.5, down = 0.65 }", |level| level);
    assert_near(up, 10.0 / 0.5, 0.5);
    assert_near(down, 10.0 / 0.65, 0.5);
}

#[test]
fn stairs_slow_people_up_more_than_down_and_a_gentle_ramp_less() {
    let [up, down] = up_and_down("speed = 1.34", |level| level);
    assert!(up > 1.15 * down && down > 1.4 * 10.0 / 1.34, "{up} {down}");
    let [up, down] =
        up_and_down("speed = 1.34", |level| level.with("stair.flight.kind", "ramp").with("floor.high.elevation", 0.7));
    assert!(8.0 / 1.34 < down && down < up && up < 7.0, "{up} {down}");
}

#[test]
fn height_changes_smoothly_along_a_stair() {
    for place in &watch(&flight(&format!("{CLIMBER}positions = [[-3, 4]]"))).1[&1].places {
        assert_near(place.z, (place.x * 0.75).clamp(0.0, 6.0), 1e-4);
    }
}

/// RiMEA's test 13.
#[test]
fn a_crowd_is_faster_down_than_up() {
    for profile in ["rimea", "imo"] {
        let [up, down] = [(CLIMBER, LOW_ROOM), (DESCENDER, HIGH_ROOM)].map(|(who, room)| {
            let (summary, tracks) = watch(&flight(&format!("{who}{room}count = 100\nprofile = \"{profile}\"")));
            assert_eq!(summary.evacuated, 100);
            8.0 / mean(tracks.values().map(seconds_on_flight))
        });
        assert!(down > 1.1 * up && up > 0.2, "{profile}: {up} up, {down} down");
    }
}

#[test]
fn a_stair_is_used_both_ways_at_once() {
    let (summary, _) = watch(&flight(&format!("{CLIMBER}{LOW_ROOM}count = 60\n{DESCENDER}{HIGH_ROOM}count = 60")));
    assert!(summary.evacuation_time.unwrap() < 220.0);
    assert!(
        summary.exits["top"].first < summary.exits["bottom"].last
            && summary.exits["bottom"].first < summary.exits["top"].last
    );
}

#[test]
fn a_door_at_the_foot_of_a_stair_stops_those_who_come_down() {
    let door = "[[door]]\nfloor = \"low\"\nedge = [[0, 0], [0, 2]]\nopens_at = 40\n";
    let (summary, _) = watch(&flight(&format!("{door}{DESCENDER}{HIGH_ROOM}count = 30")));
    assert_eq!((summary.doors["door-1"].count, summary.evacuated), (30, 30));
    assert_near(summary.doors["door-1"].first.unwrap(), 40.5, 0.5);
}

#[test]
fn a_crowd_below_does_not_slow_somebody_above() {
    let above = r#"
        floor = [{ id = "low", walkable = { rect = [0, 0, 20, 6] } }, { id = "high", elevation = 3, walkable = { rect = [0, 0, 20, 6] } }]
        exit = [{ floor = "high", shape = { rect = [19, 0, 20, 6] } }, { floor = "low", shape = { rect = [0, 0, 1, 6] } }]
        [[crowd]]
        floor = "high"
        positions = [[1, 3]]
    "#;
    let below = "[[crowd]]\nfloor = \"low\"\nshape = { rect = [2, 0, 20, 6] }\ncount = 500";
    assert_eq!(run(&level(&format!("{above}{below}"))).exits["exit-1"].last, Some(evacuation_time(&level(above))));
}

#[test]
fn streams_merge_at_a_landing_and_neither_starves() {
    let tower = level(
        r#"
        floor = [
            { id = "0", walkable = { rect = [-4, 0, 0, 1.2] } },
            { id = "1", elevation = 3, walkable = "MULTIPOLYGON (((5 0, 7 0, 7 8, 5 8, 5 0)), ((2 3, 10 3, 10 10, 2 10, 2 3)))" },
            { id = "2", elevation = 6, walkable = { rect = [12, -3, 20, 4] } },
        ]
        stair = [
            { lower = { floor = "0", edge = [[0, 0], [0, 1.2]] }, upper = { floor = "1", edge = [[5, 0], [5, 1.2]] } },
            { lower = { floor = "1", edge = [[7, 0], [7, 1.2]] }, upper = { floor = "2", edge = [[12, 0], [12, 1.2]] } },
        ]
        exit = [{ floor = "0", shape = { rect = [-4, 0, -3, 2] } }]
        crowd = [{ floor = "1", shape = { rect = [2, 4, 10, 10] }, count = 80 }, { floor = "2", shape = { rect = [12, -3, 20, 4] }, count = 80 }]"#,
    );
    let (summary, tracks) = watch(&tower);
    assert_eq!(summary.evacuated, 160);
    let mut order: Vec<(usize, u32)> = tracks.iter().map(|(id, track)| (track.places.len(), *id)).collect();
    order.sort_unstable();
    let from_above = order[20..100].iter().filter(|(_, id)| *id > 80).count();
    assert!((20..=60).contains(&from_above), "{from_above} of 80 came from above");
}

#[test]
fn the_school_empties_with_no_physical_fault() {
    let (summary, _) = watch(&Level::load("school").unwrap());
    assert!(summary.people >= 500 && summary.evacuated == summary.people);
}

#[test]
fn nobody_of_a_profile_is_quicker_on_a_stair_than_the_speed_that_they_are_given() {
    for profile in ["rimea", "imo"] {
        let text = format!(
            "floor = [{{ id = 'low', walkable = {{ rect = [0, 0, 14, 4] }} }}, {{ id = 'top', elevation = 4, walkable = {{ rect = [0, 0, 14, 4] }} }}]
            stair = [{{ lower = {{ floor = 'low', edge = [[2, 1], [2, 3]] }}, upper = {{ floor = 'top', edge = [[10, 1], [10, 3]] }} }}]
            exit = [{{ floor = 'low', edge = [[0, 1], [0, 3]] }}]
            crowd = [{{ floor = 'top', positions = [[11, 2]], profile = '{profile}', speed = 0.2 }}]"
        );
        // Three metres on the level, and 8.9 along the slope.
        assert!(crate::common::evacuation_time(&crate::common::level(&text)) > 11.9 / 0.2 - 1.0, "{profile}");
    }
}
