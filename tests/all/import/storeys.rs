//! Buildings from a drawing for each storey.

use super::Outcome;
use super::sketch::Sketch;
use crate::common::throng;

/// With two flights side by side, that meet on a landing against the east wall.
fn storey(sketch: &mut Sketch, is_ground: bool) {
    sketch.house();
    for x in (0..9).map(|step| 8.5 + f64::from(step) * 0.28) {
        sketch.line("Stairs", &[[x, 5.4], [x, 6.6]]).line("Stairs", &[[x, 6.8], [x, 8.0]]);
    }
    if is_ground {
        sketch.front_door().text("Stairs", [8.2, 6.0], "UP");
    } else {
        sketch.line("Walls", &[[5.0, 0.0], [6.0, 0.0]]);
    }
}

fn is_the_house(plan: &Outcome) {
    let floors = &plan.survey()["floors"];
    let heights = ["ground", "landing-1", "floor-1"].map(|id| floors[id]["elevation"].as_f64());
    assert_eq!(heights, [0.0, 1.6, 3.2].map(Some), "{}{}", plan.said, plan.printed);
    assert!(
        plan.printed.contains("lower = { floor = \"ground\", edge = [[8.5, 5.4], [8.5, 6.6]] }"),
        "{}",
        plan.printed
    );
    assert_eq!(plan.empties().exits["exit-1"].count, 2 * (4 + 6));
}

#[test]
fn plans_side_by_side_are_laid_over_each_other_and_joined_by_their_stairs() {
    let mut sketch = Sketch::default();
    storey(&mut sketch, true);
    sketch.shift = [-20.0, 1.0];
    storey(&mut sketch, false);
    let flags =
        ["--stairs=Stairs", "--occupancy=0.1", "--elevations=0,3.2", "--crop", "-1,-1,13,9", "--crop", "-21,0,-7,10"];
    is_the_house(&sketch.import(&flags).says(0, &["south-west corners"]));
    let plan = sketch.import(&[&flags[..], &["--common-point", "12,8", "--common-point", "-8,9"]].concat());
    assert!(!plan.said.contains("warning"), "{}", plan.said);
    is_the_house(&plan);
    sketch.import(&flags[1..]).says(0, &["no stair joins the storeys", "no door or stair leads out"]);
    sketch.import(&flags[..5]).says(2, &["1 storey, but --elevations is given for 2"]);
    sketch.import(&["--crop", "100,100,120,120"]).says(2, &["no line", "drawing's own unit"]);
}

#[test]
fn a_file_for_each_storey_makes_the_same_building() {
    let folder = tempfile::tempdir().unwrap();
    for (name, is_ground) in [("a.dxf", true), ("b.dxf", false)] {
        let mut sketch = Sketch::default();
        storey(&mut sketch, is_ground);
        std::fs::write(folder.path().join(name), sketch.dxf()).unwrap();
    }
    let import = |more: &str| {
        let flags = format!("import a.dxf b.dxf --walls Walls --doors Doors --stairs Stairs --occupancy 0.1 {more}");
        Outcome::of(throng(folder.path(), &flags.split_whitespace().collect::<Vec<_>>()))
    };
    is_the_house(&import("--elevations 0,3.2"));
    import("").says(0, &["taken to be 3 m apart"]);
    import("--elevations 3,0").says(2, &["from the lowest up"]);

    let plan = throng::Import::open(folder.path().join("a.dxf"))
        .unwrap()
        .with_storey(folder.path().join("b.dxf"), 3.2)
        .unwrap();
    let text = plan.with_likely_layers().with_occupancy(0.1).unwrap().make_level().unwrap().text;
    assert_eq!(text, import("--elevations 0,3.2").printed);
}
