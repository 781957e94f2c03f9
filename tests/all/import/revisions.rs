//! Importing again, over a level that the user may have worked on.

use std::fs;

use super::Outcome;
use super::model::{Model, block};
use crate::common::{level, run, throng};

/// Two rooms. `door` is where that between them starts along its wall.
fn revision(door: f64, has_more: bool) -> String {
    let mut model = Model::new();
    let [_, east, ..] = model.hall();
    let partition = model.wall([4.0, 0.0, 4.2, 8.0], 0.0);
    if has_more {
        model.door(partition, [4.0, 6.0, 4.2, 7.0], 0.0);
        model.element("IFCCOLUMN", "", &[block([8.0, 4.0, 8.5, 4.5], [0.0, 2.8])], "$,$");
    } else {
        model.door(east, [12.0, 1.0, 12.2, 2.0], 0.0);
    }
    model.door(partition, [4.0, door, 4.2, door + 1.0], 0.0);
    model.text()
}

struct Desk(tempfile::TempDir);

impl Desk {
    fn import(&self, model: &str, flags: &[&str]) -> Outcome {
        fs::write(self.0.path().join("house.ifc"), model).unwrap();
        Outcome::of(throng(self.0.path(), &[&["import", "house.ifc", "-o", "house.toml"], flags].concat()))
    }

    fn level(&self) -> String {
        fs::read_to_string(self.0.path().join("house.toml")).unwrap()
    }

    fn write(&self, text: &str) {
        fs::write(self.0.path().join("house.toml"), text).unwrap();
    }
}

#[test]
fn only_a_level_that_nobody_has_changed_is_written_over() {
    let (desk, model) = (Desk(tempfile::tempdir().unwrap()), revision(1.0, false));
    desk.import(&revision(2.0, true), &[]).says(0, &[]);
    desk.import(&model, &[]).says(0, &["2 exits"]);
    let fresh = desk.level();
    for (text, why) in
        [(format!("{fresh}# mine\n"), "changed since it was imported"), ("# mine\n".to_owned(), "no import wrote it")]
    {
        desk.write(&text);
        desk.import(&model, &[]).says(2, &[why, "--force"]);
        assert_eq!(desk.level(), text);
    }
    desk.import(&model, &["--update"]).says(2, &["no record of an import"]);
    desk.import(&model, &["--force"]).says(0, &[]);
    assert_eq!(desk.level(), fresh);

    let of_the_first_release = "# Imported from house.dxf, read in m. All lengths here are in metres.\nversion = 1\n";
    desk.write(of_the_first_release);
    desk.import(&model, &[]).says(0, &["kept as house.old-1.toml"]);
    assert_eq!(fs::read_to_string(desk.0.path().join("house.old-1.toml")).unwrap(), of_the_first_release);
}

#[test]
fn a_new_revision_keeps_the_users_work_and_lists_what_changed() {
    let desk = Desk(tempfile::tempdir().unwrap());
    desk.import(&revision(1.0, false), &[]).says(0, &[]);
    let worked = (desk.level().replace("id = \"door-1\"", "id = \"office\" # slow\nmax_flow = 0.5"))
        .replace("use = \"office\"", "density = 0.2")
        .replace("walls = [", "walls = [\n  { points = [[9, 6], [11, 6]] },")
        + "[simulation]\nseed = 7\n[[crowd]]\nid = 'guests'\npositions = [[2, 2]]\n[[exit]]\nid = 'mine'\nedge = [[6, 8.1], [7, 8.1]]\n";
    desk.write(&worked);
    desk.import(&revision(1.0, false), &["--update"]).says(0, &["0 changes"]);
    let changes = [
        "Changed door `office`, now at (4.10, 2.00)",
        "Added door `door-1`",
        "Removed exit `exit-2`",
        "removed 0 obstacles and added 1",
        "4 changes",
    ];
    desk.import(&revision(1.5, true), &["--update"]).says(0, &changes);

    let text = desk.level();
    for kept in
        ["\"office\" # slow\nmax_flow = 0.5", "density = 0.2", "[[9, 6], [11, 6]]", "seed = 7", "'guests'", "'mine'"]
    {
        assert!(text.contains(kept), "{kept}: {text}");
    }
    let summary = run(&level(&text));
    assert_eq!(summary.exits.keys().collect::<Vec<_>>(), ["exit-1", "mine"]);
    assert!(summary.evacuation_time.is_some() && summary.doors.len() == 2);
    desk.import(&revision(1.5, true), &["--update"]).says(0, &["0 changes"]);
    desk.import(&revision(1.5, true), &[]).says(2, &["--update"]);
    assert_eq!(desk.level(), text);
}

#[test]
fn what_the_user_removed_stays_removed_and_what_they_name_stays() {
    let desk = Desk(tempfile::tempdir().unwrap());
    desk.import(&revision(1.0, false), &[]).says(0, &[]);
    let worked = desk
        .level()
        .replace("  { thickness = 0.2, points = [[-0.1, 0], [-0.1, 8]] },\n", "")
        .replace("  { thickness = 0.2, points = [[-0.1, 8], [-0.1, 0]] },\n", "");
    assert_ne!(worked, desk.level());
    desk.write(&worked.replace("every_room = true", "every_room = true\nexit = 'exit-2'"));
    desk.import(&revision(1.0, true), &["--update"])
        .says(0, &["warning: house.toml: Kept exit `exit-2` since the level names it"]);
    assert_eq!(desk.level().matches("thickness").count(), 4);
}

#[test]
fn an_exit_that_the_user_widened_and_the_architect_dropped_is_a_warning() {
    let desk = Desk(tempfile::tempdir().unwrap());
    desk.import(&revision(1.0, false), &[]).says(0, &[]);
    desk.write(&desk.level().replace("[12.1, 1.95]", "[12.1, 2.2]"));
    assert!(!desk.import(&revision(1.0, false), &["--update"]).said.contains("warning"));
    desk.import(&revision(1.0, true), &["--update"]).says(0, &["warning: ", "no opening at your exit `exit-2`"]);
}

#[test]
fn a_room_that_gets_its_door_is_filled_on_a_floor_that_is_renamed() {
    let plan = |storey: &str, has_door: bool| {
        let mut model = Model::new();
        model.storey(storey, 0.0);
        model.hall();
        let partition = model.wall([4.0, 0.0, 4.2, 8.0], 0.0);
        model.space("Store", [0.0, 0.0, 4.0, 8.0], 0.0);
        if has_door {
            model.door(partition, [4.0, 1.0, 4.2, 2.0], 0.0);
        }
        model.text()
    };
    let desk = Desk(tempfile::tempdir().unwrap());
    desk.import(&plan("Ground", false), &["--occupancy", "0.1"]).says(0, &["`store`"]);
    desk.write(&desk.level().replace("density = 0.1", "density = 0.2"));
    desk.import(&plan("Level 0", true), &["--update"]).says(0, &["Filled room `store`", "2 changes"]);
    assert_eq!(run(&level(&desk.level())).evacuated, 7 + 13);
}

#[test]
fn an_update_with_a_new_occupancy_refills_a_level_that_has_been_worked_on() {
    let (desk, model) = (Desk(tempfile::tempdir().unwrap()), revision(1.0, false));
    desk.import(&model, &["--occupancy", "0.1"]).says(0, &[]);
    desk.write(&format!("{}# mine\n", desk.level()));
    desk.import(&model, &["--update", "--occupancy", "0.5"]).says(0, &["the new occupancy"]);
    assert!(desk.level().contains("density = 0.5") && !desk.level().contains("density = 0.1"));
}
