//! Wheelchairs, and the refuges that they wait in.

use throng::Models;

use super::{LIFT, STAIR, crowd, figure, two_floors};
use crate::common::{assert_says, at, hall, problems, run, throng, watch};

const REFUGE: &str = "[[refuge]]\nid = 'lobby'\nfloor = 'top'\nshape = { rect = [0, 0, 3, 2.8] }\n";

fn chairs(count: u32) -> String {
    crowd("chairs", count, "profile = 'wheelchair'").replace("[1, 0.5, 9, 6]", "[4, 0.5, 9, 6]")
}

#[test]
fn with_only_a_stair_they_are_reported_by_name_and_place_before_the_run() {
    assert_says(
        &two_floors(&format!("{STAIR}{}", chairs(2))),
        &["error", "crowd `chairs`", "no step-free way out", "on `top`"],
    );
    let some = crowd("mixed", 50, "mix = { adult = 0.9, wheelchair = 0.1 }");
    assert_says(&two_floors(&format!("{STAIR}{some}")), &["error", "crowd `mixed`", "no step-free way out"]);
    assert_says(&two_floors(&format!("{STAIR}{LIFT}mode = 'recall'\n{}", chairs(2))), &["no step-free way out"]);
    assert_says(&two_floors(&format!("{STAIR}{LIFT}capacity = 3\n{}", chairs(2))), &["no step-free way out"]);
}

#[test]
fn they_take_a_ramp() {
    let ramp = two_floors(&format!("{STAIR}kind = 'ramp'\n{}", chairs(3))).with("floor.top.elevation", 0.4);
    assert_eq!(watch(&ramp).0.stairs["stair"].count, 3);
}

#[test]
fn they_go_round_a_gap_that_is_too_narrow_for_them() {
    let used = |profile: &str| {
        let parted = hall(&format!(
            "[[door]]\nid = 'narrow'\nedge = [[10, 1], [10, 1.65]]\n[[door]]\nid = 'wide'\nedge = [[10, 8], [10, 9]]
             [[crowd]]\npositions = [[8, 1.3]]\nexit = 'east'\nprofile = '{profile}'"
        ));
        let summary = run(&parted.with("floor.ground.walls", "[{ points = [[10, 0], [10, 10]] }]"));
        ["narrow", "wide"].map(|door| summary.doors[door].count)
    };
    assert_eq!(["adult", "wheelchair"].map(used), [[1, 0], [0, 1]]);
}

#[test]
fn only_those_who_need_a_refuge_stop_there_and_they_are_safe_but_not_out() {
    let building = two_floors(&format!("{STAIR}{REFUGE}{}{}", chairs(4), crowd("walkers", 30, "")));
    for model in Models::default().names() {
        let summary = run(&building.clone().with("simulation.model", model));
        assert_eq!((summary.evacuated, summary.in_refuge, summary.evacuation_time), (30, 4, None), "{model}");
        assert!(summary.safe_time.unwrap() >= figure(&summary, "refuges", "lobby", "last"), "{model}");
        assert!(summary.left_inside.iter().all(|person| person.crowd == "chairs" && !person.wants_to_leave));
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("level.toml"), building.text()).unwrap();
    let output = throng(folder.path(), &["run", "level.toml", "--report", "report.html"]);
    assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains("30 out, and 4 in a refuge"));
    let report = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert!(report.contains("4 people stayed in a refuge") && report.contains("out or in a refuge"));
}

#[test]
fn a_lift_comes_before_a_refuge_until_it_fails() {
    let building = two_floors(&format!("{STAIR}{REFUGE}{LIFT}{}", chairs(4)));
    assert_eq!(run(&building).evacuated, 4);
    assert_eq!(watch(&building.with("lift.bank.fails_at", 4)).0.in_refuge, 4);
}

#[test]
fn a_full_refuge_takes_nobody_more() {
    let small = format!("{STAIR}{REFUGE}capacity = 2\n{}", chairs(5));
    assert_says(&two_floors(&small), &["warning", "5 people need a refuge on `top`", "room for 2"]);
    let summary = run(&two_floors(&small).with("simulation.time_limit", 90));
    assert_eq!((summary.in_refuge, summary.safe_time), (2, None));
    assert_eq!(summary.left_inside.iter().filter(|person| person.wants_to_leave).count(), 3);

    let with_another =
        two_floors(&format!("{small}[[refuge]]\nid = 'far'\nfloor = 'top'\nshape = {{ rect = [0, 3.5, 2, 6.4] }}"));
    assert_eq!(problems(&with_another), Vec::<String>::new());
    let mut simulation = at(90.0, &two_floors(&small));
    simulation.edit(&with_another).unwrap();
    let summary = simulation.run();
    assert_eq!(["lobby", "far"].map(|id| figure(&summary, "refuges", id, "count")), [2.0, 3.0]);
}

#[test]
fn nobody_counts_as_safe_twice_or_once_they_are_removed() {
    let twice = format!("{REFUGE}capacity = 1\n{}", REFUGE.replace("lobby", "again"));
    let late = crowd("late", 1, "premovement = 200");
    let mut simulation = at(100.0, &two_floors(&format!("{STAIR}{twice}{}{late}", chairs(2))));
    assert_eq!((simulation.in_refuge(), simulation.is_over()), (2, false));
    simulation.try_send(throng::Command::RemovePerson(1)).unwrap();
    assert_eq!((simulation.in_refuge(), simulation.is_over()), (1, false));
}
