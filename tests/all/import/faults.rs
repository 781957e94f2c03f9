//! Drawings as they come, that once gave a wrong level.

use super::sketch::Sketch;
use super::{Outcome, import_bytes};
use crate::common::{assert_near, brisk, level, mean_time, run};

fn fault(name: &str, flags: &str) -> Outcome {
    let plan = std::fs::read(format!("{}/tests/faults/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    import_bytes(&plan, &flags.split_whitespace().collect::<Vec<_>>())
}

fn brisk_time(plan: &Outcome) -> f64 {
    run(&plan.with("").with("simulation.urgency", "brisk")).evacuation_time.unwrap()
}

const FILLED: &[&str] = &["--occupancy", "0.2"];

#[test]
fn an_open_leaf_cuts_no_door_through_the_wall_beside_it() {
    for layers in ["--walls WALL --doors DOOR", "--walls WALL,DOOR"] {
        let plan = fault("open-leaf.dxf", &format!("{layers} --exits EXIT --crowds CROWD")).says(0, &["1 door,"]);
        assert_near(brisk_time(&plan), 22.0, 2.0);
    }
}

#[test]
fn a_leaf_with_no_swing_closes_the_gap_at_its_hinge() {
    let mut sketch = Sketch::default();
    sketch.house().line("Walls", &[[4.9, 0.0], [4.9, 3.0]]).line("Doors", &[[5.0, 0.0], [5.0, 1.0]]);
    let plan = sketch.import(&[]).says(0, &["2 doors"]);
    assert!(plan.printed.contains("edge = [[5, 0], [6, 0]]"), "{}", plan.printed);
}

#[test]
fn two_leaves_are_one_door() {
    let mut sketch = Sketch::default();
    sketch.house().door("Doors", [5.0, 0.0], 0.5, [0.0, 90.0]).door("Doors", [6.0, 0.0], 0.5, [180.0, 90.0]);
    assert!(sketch.import(FILLED).says(0, &["1 door, 1 exit"]).printed.contains("edge = [[5, 0], [6, 0]]"));
}

#[test]
fn a_window_is_no_way_out_on_any_layer() {
    let plan = fault("doors-and-windows.dxf", "--walls A-WALL --doors doorswindows --exits EXIT --crowds CROWD");
    let imported = plan.says(0, &["taken for windows", "(4.00, -0.20)", "1 door,"]).with("");
    // One run varies by more than this, with where in the queue its slowest walker is.
    assert_near(mean_time(&brisk(imported), 6), 61.0, 4.0);
    assert!(fault("doors-and-windows.dxf", "--layers").printed.contains("--doors doorswindows"));

    // One line in an outer wall, and a casement that swings as a door does.
    let (mut line, mut casement) = (Sketch::default(), Sketch::default());
    line.house().line("Doors", &[[5.0, 0.0], [6.0, 0.0]]);
    casement.house().door("Glass", [5.0, 0.0], 1.0, [0.0, 90.0]);
    for plan in [line.import(FILLED), casement.import(&[FILLED, &["--windows", "Glass"]].concat())] {
        let plan = plan.says(0, &["1 door,", "has no exit"]);
        assert!(!plan.said.contains("outer wall is open"), "{}", plan.said);
    }
}

#[test]
fn an_open_facade_and_a_sealed_room_are_named() {
    let mut sketch = Sketch::default();
    sketch.house().line("Walls", &[[9.0, 8.0], [9.0, 5.0], [12.0, 5.0]]).text("Notes", [10.0, 6.0], "Store");
    let plan = sketch.import(FILLED).says(0, &["outer wall is open", "at (5.50, -0.", "`Store` of 9 m²"]);
    assert!(plan.all("exit").is_empty(), "an inner door is no outer door because the façade is open");
}

#[test]
fn a_room_with_a_gap_in_its_outer_wall_is_still_indoors() {
    let mut sketch = Sketch::default();
    sketch
        .line("Walls", &[[20.0, 4.0], [20.0, 0.0], [3.0, 0.0]])
        .line("Walls", &[[2.0, 0.0], [0.0, 0.0], [0.0, 10.0], [20.0, 10.0], [20.0, 5.5]]);
    sketch.line("Walls", &[[10.0, 0.0], [10.0, 10.0]]).door("Doors", [10.0, 4.0], 1.0, [90.0, 180.0]).door(
        "Doors",
        [2.0, 0.0],
        1.0,
        [0.0, 90.0],
    );
    assert_eq!(sketch.import(FILLED).says(0, &["outer wall is open", "1 door, 1 exit"]).empties().people, 40);
}

#[test]
fn the_panels_of_a_sliding_door_are_one_door() {
    let mut sketch = Sketch::default();
    sketch.house().front_door().line("Walls", &[[4.0, 4.0], [7.0, 4.0]]).line("Walls", &[[9.0, 4.0], [12.0, 4.0]]);
    sketch.line("Doors", &[[7.0, 3.98], [8.05, 3.98]]).line("Doors", &[[7.95, 4.02], [9.0, 4.02]]);
    assert!(sketch.import(FILLED).says(0, &["2 doors"]).printed.contains("edge = [[7, 4], [9, 4]]"));
}

#[test]
fn rooms_take_their_names_from_the_text_and_the_outer_door_is_offered() {
    let mut sketch = Sketch::default();
    sketch.house().front_door().text("Notes", [2.0, 5.0], "32.0 m²").text("Notes", [2.0, 6.0], "Office 1");
    sketch.text("Notes", [8.0, 4.0], "1.02").text("Notes", [8.0, 5.0], "Hall").text("Notes", [-1.0, 4.0], "Street");
    let bare = sketch.import(&[]).says(0, &["outer doors are \"door-2\""]);
    assert_eq!(bare.ids("room"), ["hall", "office-1"]);
    let summary = sketch.import(FILLED).empties();
    assert_eq!((summary.doors["door-1"].count, summary.people), (7, 7 + 13));
}

#[test]
fn the_doors_give_the_scale_that_the_drawing_does_not() {
    fault("odd-scale.dxf", "--walls WALL --doors DOOR").says(0, &["--scale 10, and is 34 m across", "1 door."]);
    fault("odd-scale.dxf", "--walls WALL --doors DOOR --scale 8").says(0, &["(read in m × 8)", "1 door."]);
    fault("odd-scale.dxf", "--walls WALL --doors DOOR --unit m").says(0, &["the doors' layers give no door"]);
    fault("odd-scale.dxf", "--walls WALL --scale 0").says(2, &["above 0"]);
    fault("survey-inch.dxf", "").says(0, &["18.3 m by 12.2 m"]);
}

#[test]
fn the_examples_of_what_is_missing_work_as_they_stand() {
    for plan in [
        fault("example-off-floor.wkt", ""),
        fault("nan-z.wkt", ""),
        fault("odd-scale.dxf", "--walls WALL --doors DOOR"),
    ] {
        let is_an_example = |line: &&str| line.contains(" = ") || line.starts_with("[[");
        let lines = plan.printed.lines().map(|line| line.strip_prefix("# ").filter(is_an_example).unwrap_or(line));
        assert!(run(&level(&lines.collect::<Vec<_>>().join("\n"))).evacuation_time.is_some(), "{}", plan.printed);
    }
}

#[test]
fn a_multiline_is_open_where_it_is_cut() {
    let [cut, pieces] = ["mline-cut.dxf", "mline-two-pieces.dxf"].map(|name| fault(name, "--walls walls").printed);
    assert_eq!(cut, pieces);
}

#[test]
fn a_hatch_has_its_edges_in_any_order_and_may_ignore_its_islands() {
    for (name, solid) in [("hatch-edge-order.dxf", 0.3 * (7.0 + 6.7)), ("hatch-ignore-islands.dxf", 36.0)] {
        assert_near(fault(name, "").survey()["floors"]["ground"]["area"].as_f64().unwrap(), 200.0 - solid, 0.01);
    }
}

#[test]
fn what_a_drawing_says_of_itself_is_heeded() {
    fault("attrib-layer0.dxf", "").says(0, &["120 people"]);
    fault("xref-partial.dxf", "").says(0, &["`arch.dxf`", "bind its external references"]);
    assert!(fault("gbk-wall.dxf", "--layers").printed.contains("--walls 墙"));
    import_bytes(b"AC1032\0\0\0", &[]).says(2, &["DWG", "Save As", "ODA File Converter"]);
}

#[test]
fn a_table_of_shapes_is_read() {
    let table = "id,name,WKT\n1,\"Hall (big), 2\",\"POLYGON ((0 0,10 0,10 8,0 8,0 0))\"\n2,Point of sale,\"POLYGON Z ((10 0 0,12 0 0,12 2 0,10 2 0,10 0 0))\"\n";
    import_bytes(table.as_bytes(), &[]).has_area([5.0, 5.0], 84.0, 0.001);
    import_bytes(table.replace("12 2 0", "12").as_bytes(), &[]).says(2, &["plan:3"]);
}
