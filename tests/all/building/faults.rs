//! The slips in `tests/faults`, each of which once gave a wrong time or no word.

use throng::Level;

use super::{BARE, assert_says, assert_sound, problems, room};
use crate::common::{assert_near, brisk, level, mean_time, run, throng};
use crate::import::import_bytes;

fn path(name: &str) -> String {
    format!("{}/tests/faults/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The right times are those of a door that passes 2 people a second for each metre, as in the experiments.
fn fault(name: &str) -> Level {
    brisk(crate::common::fault(name))
}

/// 150 people by a door of 1 m, with their exit 2 m beyond it.
fn time_with_open_ground() -> f64 {
    let time = mean_time(&fault("exit-on-door").with("exit.x.shape", "{ rect = [12, 0, 14, 10] }"), 6);
    assert_near(time, 78.0, 6.0);
    time
}

#[test]
fn an_exit_drawn_on_a_door_takes_as_long_as_one_beyond_it_and_the_door_counts_everybody() {
    let level = fault("exit-on-door");
    assert_near(mean_time(&level, 6), time_with_open_ground(), 4.0);
    let summary = run(&level);
    assert_eq!((summary.doors["d"].count, summary.exits["x"].count, summary.warnings.len()), (150, 150, 0));
}

#[test]
fn an_exit_drawn_against_a_wall_is_named_and_told_to_use_an_edge() {
    let level = fault("exit-on-wall");
    assert_says(&level, &["warning", "exit `x`", "`edge`", "too short"]);
    assert!(run(&level).warnings.iter().any(|warning| warning.contains("which no opening of 1.00 m could")));
}

#[test]
fn an_exit_imported_in_a_doorway_takes_as_long_as_one_beyond_it() {
    let plan = std::fs::read(path("exit-in-doorway.dxf")).unwrap();
    let imported = |layer| import_bytes(&plan, &["--walls", "WALL", "--exits", layer, "--crowds", "CROWD"]).printed;
    let beyond = mean_time(&brisk(level(&imported("EXIT-BEYOND"))), 3);
    assert_near(beyond, 78.0, 6.0);
    for text in ["EXIT-LINE", "EXIT-SWING"].map(imported) {
        assert!(text.contains("\nedge = "), "{text}");
        assert_sound(&level(&text));
        assert_near(mean_time(&brisk(level(&text)), 3), beyond, 4.0);
    }
}

#[test]
fn a_door_narrower_than_its_gap_is_as_narrow_as_it_says() {
    let narrowed = fault("door-narrower-than-gap").with("door.d.width", 0.8);
    let in_whole_wall = narrowed.clone().with("floor.0.walls", "[{ points = [[12, 0], [12, 12]] }]");
    let time = mean_time(&in_whole_wall, 3);
    assert_near(mean_time(&narrowed, 3), time, 0.04 * time);
    assert_eq!(run(&narrowed).doors["d"].count, 200);
    let capped = run(&narrowed.with("door.d.max_flow", 0.5));
    assert!(capped.doors["d"].count == 200 && capped.evacuation_time.unwrap() > 199.0 / 0.5);
}

#[test]
fn a_door_on_no_wall_is_a_warning() {
    assert_sound(&fault("door-off-wall"));
    assert_says(
        &fault("door-off-wall").with("door.extra.edge", "[[19,7],[19,8]]"),
        &["warning", "door `extra` is on no wall"],
    );
}

#[test]
fn those_who_go_there_and_back_are_counted_each_way() {
    let summary = run(&fault("there-and-back"));
    for count in [summary.doors["d"], summary.lines["l"]] {
        assert_eq!((count.count, count.forward, count.backward, count.forward_is), (20, 20, 20, "east"));
    }
    let folder = tempfile::tempdir().unwrap();
    assert!(throng(folder.path(), &["run", &path("there-and-back.toml"), "--counts", "c.csv"]).status.success());
    let table = std::fs::read_to_string(folder.path().join("c.csv")).unwrap();
    let rows = |way| table.lines().filter(|row| row.starts_with("door,d,") && row.ends_with(way)).count();
    assert_eq!([",east", ",west"].map(rows), [20, 20]);
}

#[test]
fn a_slot_that_people_would_squeeze_through_is_a_warning() {
    assert_says(&fault("slot-route"), &["warning", "slot 0.40 m wide"]);
}

#[test]
fn a_door_s_width_in_centimetres_is_a_warning() {
    assert_says(&fault("door-width-in-cm"), &["door `hall` is 90.00 m wide", "wider than its wall"]);
}

#[test]
fn a_head_count_with_a_thousands_mark_is_an_error() {
    assert_says(&fault("count-thousands"), &["error", "mean 2 or 2000?"]);
    assert_says(&fault("two-rooms").with("crowd.pupils.count", "1.000"), &["error", "mean 1 or 1000?"]);
    assert_says(&fault("two-rooms").with("crowd.pupils.count", "1,000"), &["error", "no mark between the thousands"]);
}

#[test]
fn a_unit_in_a_value_is_told_to_go() {
    assert_says(&fault("unit-in-value"), &["error", "leave the unit out"]);
    assert_says(&fault("two-rooms").with("crowd.pupils.speed", "'1.25 m/s'"), &["error", "leave the unit out"]);
}

#[test]
fn a_log_normal_speed_given_by_its_mean_is_a_warning() {
    assert_sound(&fault("two-rooms"));
    assert_says(
        &fault("two-rooms").with("crowd.pupils.speed", "{lognormal=[1.2,0.2]}"),
        &["warning", "median is 3.3 m/s"],
    );
}

#[test]
fn an_absurd_slope_and_a_tiny_exit_are_a_warning_each() {
    let tower = "[[floor]]\nid = 'top'\nelevation = 35\nwalkable = { rect = [0, 0, 3, 10] }\n[[stair]]\nid = 's'
        lower = { floor = 'f', edge = [[9, 0], [9, 1]] }\nupper = { floor = 'top', edge = [[3, 0], [3, 1]] }
        [[exit]]\nfloor = 'f'\nedge = [[10, 4], [10, 6]]";
    assert_says(&room(BARE, tower).with("crowd.c.floor", "f"), &["warning", "stair `s` rises 35.0 m over 6.0 m"]);
    let tiny = problems(&fault("two-rooms").with("exit.main.shape", "{ rect = [11.5, 3, 11.51, 3.01] }"));
    assert!(tiny.iter().any(|warning| warning.contains("exit `main` is only 0.01 m across")), "{tiny:?}");
}
