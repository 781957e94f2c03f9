//! Each form of drawing gives the floor that was drawn. A curve's sides cut off up to 1.4 mm of it for each metre.

use std::f64::consts::PI;

use super::{Outcome, import};
use crate::common::run;

fn walls(name: &str) -> Outcome {
    import(name, &["--walls", "walls"])
}

/// The hall, less a partition of one line with a gap of 1 m.
const PARTED_HALL: f64 = 200.0 - 9.0 * 0.02;

#[test]
fn loose_lines_make_a_floor_and_the_rest_is_accounted_for() {
    let skipped = ["`Furniture` (1)", "1 × POINT, 1 × TEXT", "1 shape far from all the rest", "no exit and no crowd"];
    let hall = walls("lines").says(0, &skipped).has_area([10.0, 5.0], PARTED_HALL, 0.001).has_solid_at(&[[10.0, 4.4]]);
    assert!(hall.printed.contains("walkable = { rect = [0, 0, 20, 10] }"), "{}", hall.printed);
}

#[test]
fn corners_that_miss_by_a_centimetre_give_the_level_of_those_that_meet() {
    assert_eq!(walls("near-misses").printed, walls("lines").printed);
}

#[test]
fn duplicate_lines_count_once() {
    let hall = walls("duplicates").has_area([10.0, 5.0], PARTED_HALL, 0.01);
    assert_eq!(hall.table()["floor"][0]["walls"].as_array().unwrap().len(), 2);
}

#[test]
fn arcs_are_read_from_either_side_of_their_plane() {
    walls("arcs").has_area([19.5, 5.0], 100.0 + 25.0 * PI, 0.05);
}

#[test]
fn circles_are_a_hall_a_column_and_a_closed_space() {
    let hall = walls("circles").says(0, &["a closed space of 13 m² at (5.00, 9.00)"]);
    let hall =
        hall.has_area([5.0, 5.0], PI * (64.0 - 0.16 - 2.01 * 2.01), 0.07).has_solid_at(&[[9.0, 5.0], [5.0, 9.0]]);
    assert!(hall.printed.contains("{ circle = [9, 5, 0.4] }"), "{}", hall.printed);
}

#[test]
fn ellipses_are_read_whole_and_in_part() {
    walls("ellipses").has_area([11.5, 5.0], 50.0 * PI - PI, 0.06).has_solid_at(&[[12.8, 5.0]]);
}

#[test]
fn splines_are_read_by_weights_by_control_points_and_by_fit_points() {
    let under_the_parabola = 2.0 / 3.0 * 3.0 * 1.5;
    walls("splines")
        .has_area([5.0, 5.0], 64.0 * PI - PI - under_the_parabola, 0.1)
        .has_solid_at(&[[9.9, 5.2], [4.5, 8.4]]);
}

#[test]
fn polylines_may_be_open_bulged_wide_or_old() {
    walls("polylines").has_area([-0.5, 9.0], 200.0 + 12.5 * PI - 3.0 - 1.0, 0.04).has_solid_at(&[
        [0.5, 1.0],
        [10.2, 7.9],
        [14.5, 2.5],
    ]);
}

#[test]
fn multilines_solids_and_hatches_are_walls() {
    let inside = [[8.5, 2.1], [12.0, 2.9], [16.6, 5.6], [0.1, 5.0]];
    walls("fills").has_area([5.0, 5.0], 19.6 * 9.6 - 1.0 - PI / 2.0 - PI / 4.0, 0.02).has_solid_at(&inside);
}

#[test]
fn blocks_are_nested_scaled_turned_mirrored_and_repeated() {
    let inside = [[8.1, 3.7], [8.8, 2.1], [12.2, 2.1], [12.9, 2.8], [14.2, 5.2], [17.2, 7.2], [3.9, 8.0]];
    walls("blocks").has_area([2.2, 2.2], 200.0 - 1.0 - 5.0 * 0.5 - PI / 2.0, 0.01).has_solid_at(&inside);
}

#[test]
fn hidden_layers_count_only_when_named() {
    walls("hidden").says(0, &["`Old walls` (2, hidden)", "1 × invisible"]).has_area([5.0, 5.0], 200.0, 0.001);
    import("hidden", &["--walls", "Walls, old walls,STAGE WALLS"]).has_area([5.0, 5.0], 194.0, 0.001);
}

#[test]
fn swings_and_leaves_among_the_walls_become_open_doors() {
    let plan = import("doors-among-walls", &["--walls", "Walls", "--exits", "Exits"]).says(0, &["6 door swings"]);
    let doorways = [(4.1, 3.0), (7.9, 3.0), (12.1, 3.0), (16.0, 3.0), (20.1, 3.6), (24.2, 3.0)];
    for (x, y) in doorways {
        assert!(plan.printed.contains(&format!("edge = [[{x}, 2], [{x}, {y}]]")), "{x}: {}", plan.printed);
    }
    let solid = (24.4 * 5.4 - 24.0 * 5.0 - 0.2) + 0.2 * (4.0 * 4.0 + 3.4);
    let plan = plan.has_area([2.0, 2.0], 30.5 * 9.4 - solid, 0.001);
    let summary = run(&plan.with("[[crowd]]\nshape = { rect = [0, 0, 3, 5] }\ncount = 10"));
    assert_eq!(summary.doors.values().map(|door| door.count).collect::<Vec<_>>(), [10; 6]);
}

#[test]
fn doors_cut_walls_that_run_on_behind_them() {
    let plan = import("doors-over-walls", &["--walls", "Walls", "--doors", "Doors", "--exits", "Way out"]);
    let plan = plan.says(0, &["a closed space of 6 m²", "2 doors, 1 exit"]).has_solid_at(&[[6.15, 3.9], [1.0, 1.0]]);
    let summary = run(&plan.with("[[crowd]]\nshape = { rect = [0, 0, 6.3, 10] }\ncount = 10"));
    assert_eq!((summary.evacuated, summary.doors["door-1"].count, summary.doors["door-2"].count), (10, 10, 10));
}

#[test]
fn every_release_and_code_page_gives_the_same_level() {
    let names = [
        ("r12", "Wände"),
        ("r12-binary", "WÄNDE"),
        ("r2018-binary", "墙体"),
        ("cyrillic", "стены"),
        ("japanese", "壁表"),
        ("escaped", "Ściany"),
    ];
    let newest =
        import("r2018", &["--walls", "墙体"]).has_area([5.0, 5.0], 200.0 - PI / 4.0, 0.01).has_solid_at(&[[12.5, 5.4]]);
    for (name, layer) in names {
        assert_eq!(import(name, &["--walls", layer]).printed, newest.printed, "{name}");
    }
}

#[test]
fn a_unit_that_cannot_be_right_is_refused_with_the_one_that_can() {
    walls("metres-called-mm").says(2, &["2 cm across", "unit: --unit m (20 m)"]);
    walls("mm-called-metres").says(2, &["30 km across", "unit: --unit mm (30 m)"]);
    walls("no-unit").says(0, &["declares no unit. Read in mm", "--unit"]).has_area([5.0, 5.0], 200.0, 0.001);
    walls("inches").has_area([5.0, 5.0], 200.0, 0.001);
    import("mm-called-metres", &["--walls", "Walls", "--unit=MM"]).has_area([5.0, 5.0], 450.0, 0.001);
}
