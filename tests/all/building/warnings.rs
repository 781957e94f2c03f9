//! What is said of a doubtful level or result, and where.

use throng::Level;

use super::{BARE, WITH_YARD, assert_says, assert_sound, room};
use crate::common::{level, run, throng};

const OUT: &str = "[[exit]]\nid = 'x'\nedge = [[10, 4], [10, 6]]";

#[test]
fn no_built_in_level_has_a_warning() {
    for built_in in throng_engine::level::BuiltIn::all() {
        assert_sound(&Level::load(built_in.name).unwrap());
    }
    for name in ["school", "two-crowds", "groups"] {
        assert_eq!(run(&Level::load(name).unwrap()).warnings, Vec::<String>::new(), "{name}");
    }
}

#[test]
fn an_exit_in_the_wrong_place_is_named() {
    let with = |floor, exit: &str| room(floor, &format!("{OUT}\n[[exit]]\nid = 'y'\n{exit}"));
    assert_says(&with(BARE, "shape = { rect = [8.3, 1, 9.3, 2] }"), &["warning", "exit `y` lies inside a room"]);
    assert_sound(&with(BARE, "shape = { rect = [8.3, 1, 9.3, 2] }\nassembly_point = true"));
    assert_says(&with(BARE, "shape = { rect = [0, 0, 4, 10] }"), &["warning", "exit `y` lies under a crowd"]);
    assert_says(&with(BARE, "edge = [[9, 1], [9, 2]]"), &["exit `y`", "no outer wall"]);
    assert_says(&with(BARE, "edge = [[12, 1], [12, 2]]"), &["error", "exit `y`"]);
    let beyond_a_wall =
        room(WITH_YARD, "exit = [{ edge = [[0, 4], [0, 6]] }, { id = 'y', edge = [[16, 4], [16, 6]] }]");
    assert_says(&beyond_a_wall, &["warning", "nobody can get to exit `y`"]);
}

#[test]
fn a_door_in_the_wrong_place_is_named() {
    let with = |door: &str| room(BARE, &format!("{OUT}\n[[door]]\nid = 'd'\n{door}"));
    assert_says(&with("edge = [[0, 4], [0, 5]]"), &["warning", "door `d` leads nowhere", "door = \"d\""]);
    assert_says(&with("edge = [[5, 4], [5, 5]]"), &["warning", "door `d` is on no wall"]);
    assert_says(&room(BARE, OUT).with("exit.x.width", 120), &["exit `x`", "wider than its wall"]);
    let beside = "exit = [{ edge = [[16, 4], [16, 6]] }]\ndoor = [{ id = 'd', edge = [[10, 1], [10, 2]] }]";
    let cracked = room(WITH_YARD, beside).with("floor.f.walls", "[{ points = [[10, 0], [10, 9.55]] }]");
    assert_says(&cracked, &["warning", "gap of 0.45 m"]);
}

#[test]
fn results_that_say_little_are_doubted() {
    let doubts = |level: Level| run(&level).warnings;
    let far = doubts(room(
        "walkable = { rect = [0, 0, 90, 10] }",
        "exit = [{ edge = [[0, 3], [0, 7]] }, { id = 'far', edge = [[90, 4], [90, 6]] }]",
    ));
    assert!(far.len() == 1 && far[0].contains("exit `far` was open, but nobody used it"), "{far:?}");
    let late =
        doubts(room(BARE, &format!("{OUT}\n[[crowd]]\nid = 'sleeper'\npositions = [[9, 1]]\npremovement = 200")));
    assert!(late.len() == 1 && late[0].contains("one late starter sets the time: person 1 of `sleeper`"), "{late:?}");
}

#[test]
fn a_warning_reaches_stderr_the_json_the_report_and_a_study() {
    let folder = tempfile::tempdir().unwrap();
    let file = format!("{}/tests/faults/exit-on-wall.toml", env!("CARGO_MANIFEST_DIR"));
    let study = ["study", &file, "--json", "--runs", "2", "--out", "s", "--report", "r.html"];
    for arguments in [&["run", &file, "--json", "--report", "r.html"][..], &study] {
        let output = throng(folder.path(), arguments);
        let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let report = std::fs::read_to_string(folder.path().join("r.html")).unwrap();
        for told in [String::from_utf8(output.stderr).unwrap(), json["warnings"].to_string(), report] {
            assert!(told.contains("from three sides") && told.contains("which no opening"), "{arguments:?}: {told}");
        }
    }
    let checked = String::from_utf8(throng(folder.path(), &["check", &file]).stdout).unwrap();
    assert!(checked.contains("1 warning") && !checked.contains("ready"), "{checked}");
}

#[test]
fn one_mistake_on_a_repeated_floor_is_one_message_and_one_copy_can_be_set() {
    let tower = Level::load("office-tower").unwrap();
    assert_says(
        &tower.clone().with("door.washroom.edge", "[[34, 21], [35, 21]]").with("crowd.staff.count", 1),
        &["is on no wall"],
    );
    let people = |level: Level| crate::common::start(&level).head_count();
    assert_eq!(people(tower.clone().with("crowd.staff-3.count", 5)), people(tower) - 159);
}

#[test]
fn a_level_with_no_walls_and_an_exit_across_its_end_is_sound() {
    assert_sound(&level(&format!(
        "{}\n[[crowd]]\nshape = {{ rect = [1, 0, 19, 10] }}\ncount = 600",
        crate::common::HALL
    )));
}

#[test]
fn a_crack_is_a_warning_under_design_flows_too() {
    let walls = "[{ points = [[10, 0], [10, 4]] }, { points = [[10, 4.45], [10, 10]] }]";
    let cracked = crate::common::hall("[[crowd]]\npositions = [[2, 2]]").with("floor.ground.walls", walls);
    for level in [cracked.clone(), cracked.with("simulation.flows", "sfpe")] {
        let said = crate::common::problems(&level);
        assert!(said.iter().any(|warning| warning.contains("can squeeze through a gap")), "{said:?}");
    }
}

#[test]
fn a_late_starter_sets_off_after_the_alarm_and_their_own_delay() {
    let more = "[[crowd]]\nid = 'sleeper'\npositions = [[9, 1]]\npremovement = 100\n[[alarm]]\nat = 150";
    let doubts = run(&room(BARE, &format!("{OUT}\n{more}"))).warnings;
    assert!(doubts.iter().any(|doubt| doubt.contains("`sleeper` set off at 250 s")), "{doubts:?}");
}
