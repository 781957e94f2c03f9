//! The margin of safety, and the verdict.

use throng::Level;

use super::{ALL_OVER, safety, three_rooms};
use crate::common::{assert_near, hall, run};

/// Visibility is down to 10 m after 30 s, and somebody leaves after about 8.
fn thickening() -> Level {
    hall(&format!("[[crowd]]\npositions = [[10.4, 5]]\nspeed = 1.2\n{ALL_OVER}extinction = [[0, 0], [100, 1]]"))
}

#[test]
fn the_margin_is_the_time_to_the_first_limit_less_the_time_to_leave() {
    for (setting, available) in [
        ("hazards.visibility_limit=10", 30.0),
        ("hazards.visibility_limit=5", 60.0),
        ("hazards.extinction_limit=0.23", 23.0),
        ("smoke.0.starts_at=40", 70.0),
        ("smoke.0.temperature=[[0, 20], [50, 70]]", 25.0),
        ("smoke.0.extinction=[[12, 0], [12, 1]]", 12.0),
        // 0.3 / (2.764e-5 × 20,000^1.036) minutes.
        ("smoke.0.co=20000", 22.8),
    ] {
        let summary = run(&thickening().with_setting(setting.to_owned()));
        let fire = summary.fire.unwrap();
        assert_near(fire.margin.unwrap(), available - summary.evacuation_time.unwrap(), 0.02);
        assert!(fire.is_safe == Some(true) && fire.least_at.unwrap().position[0] > 18.5, "{setting}");
    }
}

#[test]
fn a_late_start_is_not_safe_and_the_verdict_says_where_and_when() {
    let summary = run(&thickening().with("crowd.0.premovement", 40));
    let (fire, end) = (summary.fire.unwrap(), summary.evacuation_time.unwrap());
    assert_near(fire.margin.unwrap(), 30.0 - end, 0.02);
    let words = ["Not safe", "on `ground`", &format!("in use until {end:.1} s"), "untenable from 30.0 s"];
    assert!(fire.is_safe == Some(false) && words.iter().all(|word| fire.verdict.contains(word)), "{}", fire.verdict);
    // A row of squares 9.5 m long, each left some 10 to 18 s too late.
    assert_near(fire.unsafe_area, 0.6 * 9.5, 0.5);
    assert_near(fire.consequence / fire.unsafe_area, -14.0, 1.0);
}

#[test]
fn each_room_has_its_own_times_and_smoke_behind_people_does_not_count_against_them() {
    let more = "[[crowd]]\npositions = [[5, 3]]\nspeed = 1\n[[smoke]]\nshape = { rect = [0, 0, 9.9, 6] }\nextinction = 1\nstarts_at = 12";
    let fire = safety(&three_rooms(more));
    let (a, c) = (fire.rooms["a"], fire.rooms["c"]);
    assert_eq!((a.aset, c.aset, c.margin, fire.margin), (Some(12.0), None, None, a.margin));
    assert_near(a.rset.unwrap(), 5.3, 0.5);
    assert_near(a.margin.unwrap(), 6.7, 0.5);
    assert_near(c.rset.unwrap(), 25.3, 0.5);
}

#[test]
fn a_run_that_is_cut_short_has_no_margin_and_a_dose_over_the_limit_is_not_safe() {
    let fire = safety(&thickening().with("simulation.time_limit", 3));
    assert_eq!((fire.margin, fire.is_safe), (None, None));
    // It keeps just ahead of them, so no square is stayed in for long.
    let zone = |x: u32| {
        format!(
            "{{ shape = {{ rect = [{x}, 0, {0}, 10] }}, co = [[{1}, 0], [{1}, 30000], [{2}, 30000], [{2}, 0]] }}",
            x + 2,
            2 * (x - 10),
            2 * (x - 10) + 5
        )
    };
    let zones = format!("[{}]", [10, 12, 14, 16, 18].map(zone).join(", "));
    let fire = safety(&thickening().with("crowd.0.speed", 0.5).with("smoke", zones));
    assert!(
        fire.is_safe == Some(false) && fire.unsafe_area == 0.0 && fire.verdict.contains("a dose of 0.3"),
        "{fire:?}"
    );
}

#[test]
fn a_refuge_that_the_smoke_gets_to_after_the_run_is_a_warning() {
    let level = crate::common::level(
        "floor = [{ id = 'ground', walkable = { rect = [0, 0, 9, 9] } }, { id = 'top', elevation = 3, walkable = { rect = [0, 0, 9, 9] } }]
         exit = [{ floor = 'ground', edge = [[0, 3], [0, 5]] }]
         refuge = [{ id = 'lobby', floor = 'top', shape = { rect = [6, 6, 9, 9] } }]
         crowd = [{ floor = 'top', positions = [[2, 2]], profile = 'wheelchair' }]
         smoke = [{ floor = 'top', shape = { rect = [0, 0, 9, 9] }, extinction = 1, starts_at = 300 }]",
    );
    assert!(run(&level).warnings.iter().any(|warning| warning.contains("refuge `lobby` is untenable from 300 s")));
}
