//! IFC models.

use std::io::Write;

use super::model::{Model, Prism, block};
use super::{Outcome, import_bytes};
use crate::common::assert_near;

fn import(model: &Model) -> Outcome {
    import_bytes(model.text().as_bytes(), &["--occupancy", "0.1"])
}

fn width(opening: &toml::Value) -> f64 {
    let [[x0, y0], [x1, y1]]: [[f64; 2]; 2] = opening["edge"].clone().try_into().unwrap();
    (x1 - x0).hypot(y1 - y0)
}

fn area(plan: &Outcome, room: &str) -> f64 {
    plan.survey()["rooms"][room]["area"].as_f64().unwrap_or_else(|| panic!("no room {room}: {}", plan.printed))
}

#[test]
fn a_model_with_no_spaces_runs_in_any_schema_unit_and_place() {
    let forms = [
        ("IFC4", 1.0, [0.0; 2], [1.0, 0.0]),
        ("IFC2X3", 1000.0, [5.0, 5.0], [0.0, -1.0]),
        ("IFC4X3_ADD2", 1.0, [2_600_000.0, 5_200_000.0], [0.8, 0.6]),
    ];
    for (schema, units, at, along) in forms {
        let plan = import(&Model::placed(schema, units, at, along).with_dog_leg());
        let plan =
            plan.says(0, &["2 floors, 2 flights", "1 door, 1 exit", "roofs, at 6.00 m", "left shut outer doors"]);
        assert_eq!(plan.ids("floor"), ["ground-floor", "landing-1", "büros"]);
        let floors = &plan.survey()["floors"];
        assert_eq!(["landing-1", "büros"].map(|id| floors[id]["elevation"].as_f64()), [Some(1.5), Some(3.0)]);
        assert_near(floors["büros"]["area"].as_f64().unwrap(), 96.0 - 3.5 * 2.6 - 0.25, 0.1);
        assert_near(width(&plan.all("door")[0]), 0.9, 0.005);
        assert_near(width(&plan.all("exit")[0]), 1.2, 0.005);
        let summary = plan.empties();
        assert_eq!((summary.doors["door-1"].count, summary.people), (4, 4 + 6 + 9), "{schema}");
    }
}

#[test]
fn spaces_name_rooms_whether_or_not_a_wall_parts_them() {
    let mut model = Model::new().with_dog_leg();
    model.space("Office 1", [0.0, 0.0, 4.0, 8.0], 0.0);
    model.space("Desks", [0.0, 0.0, 6.0, 8.0], 3.0);
    model.space("Lounge", [6.0, 0.0, 12.0, 5.0], 3.0);
    model.space("Void", [7.0, 5.4, 10.5, 8.0], 3.0);
    let plan = import(&model).says(0, &["no floor beneath them: space", "`Void`"]);
    for (room, expected) in [("office-1", 32.0), ("desks", 47.75), ("lounge", 30.0)] {
        // A room has half the thickness of its wall at each door.
        assert_near(area(&plan, room), expected, 0.1);
    }
    assert!(plan.printed.contains("id = \"office-1\"\nfloor = \"ground-floor\"\npoint = "), "{}", plan.printed);
    plan.empties();
}

#[test]
fn a_model_with_no_slabs_has_its_spaces_for_floors() {
    let mut model = Model::new();
    let [south, ..] = model.walls_round([0.0, 0.0, 10.0, 5.0], 0.0);
    model.door(south, [1.0, -0.2, 2.0, 0.0], 0.0);
    let partition = model.wall([5.0, 0.0, 5.2, 5.0], 0.0);
    model.opening(partition, block([4.9, 2.0, 5.3, 3.0], [0.0, 2.1]));
    model.space("West", [0.0, 0.0, 5.0, 5.0], 0.0);
    model.space("East", [5.2, 0.0, 10.0, 5.0], 0.0);
    assert_eq!(import(&model).empties().people, 3 + 3);
}

#[test]
fn rooms_with_no_way_out_are_named_and_left_empty() {
    let mut model = Model::new().two_storeys([7.0, 5.4, 10.5, 8.0]);
    model.space("Attic", [0.0, 0.0, 12.0, 8.0], 3.0);
    let plan = import(&model).says(0, &["no door or stair leads out", "`attic` (87 m²)", "on `büros`"]);
    assert_eq!(plan.empties().people, 4 + 7);
}

#[test]
fn a_flight_that_ends_in_mid_air_is_named() {
    let mut model = Model::new().two_storeys([7.0, 5.4, 10.5, 8.0]);
    let treads: Vec<Prism> = (1..9)
        .map(f64::from)
        .map(|step| block([6.7 + step * 0.3, 5.4, 7.0 + step * 0.3, 6.6], [0.0, step / 6.0]))
        .collect();
    model.element("IFCSTAIRFLIGHT", "Lower flight", &treads, "$,99,99,9.,9.,$");
    let plan = import(&model)
        .says(0, &["end where there is no floor", "`Lower flight` at (9.40, 6.00) at a height of 1.50 m"]);
    assert!(plan.all("stair").is_empty());
}

#[test]
fn a_spiral_stair_is_walked_round() {
    let mut model = Model::new().two_storeys([8.0, 2.5, 11.1, 5.6]);
    let corner = |step: f64, radius: f64| {
        let (sine, cosine) = (step * 22.5_f64.to_radians()).sin_cos();
        [9.5 + radius * cosine, 4.0 + radius * sine]
    };
    // It starts from the west, and comes round to end there again.
    let tread = |step: f64| {
        let outline =
            vec![corner(step + 7.0, 0.15), corner(step + 7.0, 1.5), corner(step + 8.0, 1.5), corner(step + 8.0, 0.15)];
        (outline, [step * 3.0 / 17.0 - 0.05, step * 3.0 / 17.0])
    };
    model.element("IFCSTAIR", "Spiral", &(1..=16).map(f64::from).map(tread).collect::<Vec<_>>(), "$,.SPIRAL_STAIR.");
    model.slab([8.0, 2.5, 9.4, 4.0], 3.0);
    let plan = import(&model).says(0, &["6 flights"]);
    let mut simulation = throng::Simulation::new(&plan.with("")).unwrap();
    assert_eq!(simulation.run().evacuated, 4 + 6 + 9, "{}", plan.printed);
}

#[test]
fn escalators_and_lifts_join_their_floors() {
    let mut model = Model::new().two_storeys([5.5, 6.4, 11.0, 7.9]);
    let side = [[5.0, -0.5], [6.0, -0.5], [11.0, 2.4], [11.0, 4.0], [10.2, 4.0], [5.0, 1.0]];
    model.sideways("IFCTRANSPORTELEMENT", &side, [6.4, 7.9], "$,.ESCALATOR.");
    model.element("IFCTRANSPORTELEMENT", "Car", &[block([10.3, 0.1, 11.9, 1.7], [0.0, 2.2])], "$,.ELEVATOR.");
    for floor in [0.0, 3.0] {
        model.wall([10.0, 0.0, 10.2, 2.0], floor);
        let front = model.wall([10.2, 1.8, 12.0, 2.0], floor);
        model.door(front, [10.6, 1.8, 11.6, 2.0], floor);
    }
    let plan = import(&model).says(0, &["1 lift", "1 door,"]);
    assert_eq!(plan.all("stair")[0]["kind"].as_str(), Some("escalator"));
    assert_eq!(plan.all("lift")[0]["stops"].as_array().map(Vec::len), Some(2));
    assert!(plan.empties().floors.contains_key("büros"));
}

#[test]
fn a_ramp_leads_down_from_a_raised_floor() {
    let mut model = Model::new();
    model.slab([-0.2, -0.2, 16.2, 5.2], 0.0);
    let [south, ..] = model.walls_round([0.0, 0.0, 16.0, 5.0], 0.0);
    model.door(south, [1.0, -0.2, 2.0, 0.0], 0.0);
    model.element("IFCSLAB", "Stage", &[block([11.0, 0.0, 16.0, 5.0], [0.0, 0.5])], "$,.FLOOR.");
    model.sideways("IFCRAMPFLIGHT", &[[5.0, 0.0], [11.0, 0.0], [11.0, 0.5]], [1.0, 2.5], "$,$");
    let plan = import(&model);
    assert!(
        plan.printed.contains("kind = \"ramp\"\nlower = { floor = \"floor-1\", edge = [[5, 1], [5, 2.5]] }"),
        "{}",
        plan.printed
    );
    assert_eq!(plan.empties().people, 5 + 3);
}

#[test]
fn an_outer_stair_from_a_balcony_is_a_way_out() {
    let mut model = Model::new().two_storeys([7.0, 5.4, 10.5, 8.0]);
    model.slab([0.0, -1.6, 3.0, -0.2], 3.0);
    let treads: Vec<Prism> = (1..18)
        .map(f64::from)
        .map(|step| block([7.76 - step * 0.28, -1.6, 8.04 - step * 0.28, -0.5], [step / 6.0 - 0.05, step / 6.0]))
        .collect();
    model.element("IFCSTAIRFLIGHT", "Escape", &treads, "$,$,$,$,$,$");
    let plan = import(&model).says(0, &["were given an exit there", "2 exits"]);
    let summary = plan.empties();
    assert_eq!(
        (summary.exits["exit-1"].count + summary.exits["exit-2"].count, summary.doors["door-2"].count),
        (4 + 7 + 9, 9)
    );
}

#[test]
fn a_door_is_as_wide_as_its_leaf_and_lies_in_its_wall() {
    let mut model = Model::new();
    let [_, east, north, _] = model.hall();
    let glazed = model.opening(north, block([2.0, 7.9, 5.0, 8.3], [0.0, 2.1]));
    model.fill(glazed, "IFCDOOR", block([2.0, 8.05, 3.0, 8.1], [0.0, 2.1]));
    model.fill(glazed, "IFCWINDOW", block([3.0, 8.05, 5.0, 8.1], [0.0, 2.1]));
    let double = model.opening(east, block([11.9, 2.0, 12.3, 4.0], [0.0, 2.1]));
    [2.0, 3.0].into_iter().for_each(|y| model.fill(double, "IFCDOOR", block([12.05, y, 12.1, y + 1.0], [0.0, 2.1])));
    // It fills no opening, and its leaf stands open.
    let frame = [block([8.0, 8.0, 9.0, 8.2], [2.0, 2.1]), block([8.0, 7.0, 8.05, 8.0], [0.0, 2.0])];
    model.element("IFCDOOR", "Open", &frame, "$,2.1,1.");
    let plan = import(&model).says(0, &["4 exits"]);
    for edge in ["[[2.05, 8.1], [2.95, 8.1]]", "[[12.1, 2.05], [12.1, 3.95]]", "[[8.05, 8.1], [8.95, 8.1]]"] {
        assert!(plan.printed.contains(edge), "{edge}: {}", plan.printed);
    }
}

#[test]
fn a_railed_balcony_and_a_niche_are_no_ways_out_but_an_open_doorway_is() {
    let mut model = Model::new();
    let [_, east, north, west] = model.hall();
    model.door(north, [2.0, 8.0, 3.0, 8.2], 0.0);
    model.slab([1.0, 8.2, 4.0, 10.0], 0.0);
    let rails = [[1.0, 8.2, 1.05, 10.0], [1.0, 9.95, 4.0, 10.0], [3.95, 8.2, 4.0, 10.0]];
    model.element("IFCRAILING", "", &rails.map(|rail| block(rail, [0.95, 1.0])), "$,$");
    model.door(north, [8.0, 8.0, 9.0, 8.2], 0.0);
    model.element("IFCRAILING", "", &[block([7.9, 8.25, 9.1, 8.3], [0.95, 1.0])], "$,$");
    model.opening(east, block([11.9, 2.0, 12.1, 3.0], [0.0, 2.1]));
    model.opening(west, block([-0.3, 2.0, 0.1, 3.5], [0.0, 2.1]));
    let plan = import(&model).says(0, &["1 door, 2 exits", "that have no door: opening", "left shut doors"]);
    assert_near(width(&plan.all("exit")[1]), 1.5, 0.001);
    assert_eq!(plan.empties().people, 10);
}

#[test]
fn a_storey_that_no_stair_reaches_is_not_taken_for_a_roof() {
    import(&Model::new().two_storeys([7.0, 5.4, 10.5, 8.0])).says(0, &["2 floors", "a room of 87 m²"]);
}

#[test]
fn a_stair_may_be_a_smooth_slope_and_walls_on_a_stair_count() {
    let mut smooth = Model::new().two_storeys([6.0, 6.8, 11.0, 8.0]);
    smooth.sideways("IFCSTAIRFLIGHT", &[[6.0, 0.0], [11.0, 0.0], [11.0, 3.0]], [6.8, 8.0], "$,$,$,$,$,$");
    assert_eq!(import(&smooth).empties().people, 4 + 6 + 9);

    let (mut narrowed, mut blocked) = (Model::new().with_dog_leg(), Model::new().with_dog_leg());
    narrowed.wall([7.0, 5.4, 9.24, 5.7], 0.0);
    assert_near(width(&import(&narrowed).all("stair")[0]["lower"]), 0.9, 0.001);
    blocked.wall([7.9, 5.4, 8.1, 6.6], 0.0);
    import(&blocked).says(0, &["end where there is no floor", "no door or stair leads out"]);
}

#[test]
fn winders_take_a_stair_round_a_corner() {
    let mut model = Model::new().two_storeys([8.5, 0.0, 12.0, 2.68]);
    let straight = (0..8).map(f64::from).map(|at| block([8.76 + at * 0.28, 0.0, 9.04 + at * 0.28, 1.0], [0.0; 2]).0);
    let winders = [
        &[[11.0, 0.0], [11.577, 0.0]][..],
        &[[11.577, 0.0], [12.0, 0.0], [12.0, 0.423]],
        &[[12.0, 0.423], [12.0, 1.0]],
    ];
    let onwards = (0..6).map(f64::from).map(|at| block([11.0, 1.0 + at * 0.28, 12.0, 1.28 + at * 0.28], [0.0; 2]).0);
    let outlines = straight.chain(winders.map(|outer| [&[[11.0, 1.0]], outer].concat())).chain(onwards);
    let treads: Vec<Prism> = outlines.zip(1..).map(|(outline, step)| (outline, [0.0, f64::from(step) / 6.0])).collect();
    model.element("IFCSTAIR", "Winder", &treads, "$,.QUARTER_WINDING_STAIR.");
    assert!(import(&model).says(0, &["2 flights"]).empties().people > 18);
}

#[test]
fn a_packed_model_is_the_same() {
    let (text, mut packed) = (Model::new().with_dog_leg().text(), Vec::new());
    let mut archive = rawzip::ZipArchiveWriter::new(&mut packed);
    let file = archive.new_file("house.IFC").compression_method(rawzip::CompressionMethod::DEFLATE);
    let (mut entry, config) = file.start().unwrap();
    let mut writer = config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::default()));
    writer.write_all(text.as_bytes()).unwrap();
    let (encoder, descriptor) = writer.finish().unwrap();
    encoder.finish().unwrap();
    entry.finish(descriptor).unwrap();
    archive.finish().unwrap();
    let plan = import_bytes(&packed, &[]).says(0, &["as an office"]);
    assert_eq!(plan.printed, import_bytes(text.as_bytes(), &[]).printed);
    import_bytes(&packed[..packed.len() / 2], &[]).says(2, &["ZIP archive cannot be read"]);
}

#[test]
fn a_damaged_model_is_refused_with_its_line_or_says_what_is_missing() {
    let text = Model::new().with_dog_leg().text();
    let changed = |from: &str, to: &str| import_bytes(text.replacen(from, to, 1).as_bytes(), &[]);
    import_bytes(&text.as_bytes()[..text.len() / 2], &[]).says(2, &["ends before", "export the model again"]);
    changed("#3=", "#99999=").says(2, &["plan:12", "#6 refers to #3, which is not in the file"]);
    changed("#4=", "#3=").says(2, &["two entities #3"]);
    changed("'IFC4'", "'AUTOMOTIVE_DESIGN'").says(2, &["`AUTOMOTIVE_DESIGN`, and not IFC"]);
    changed("$,.METRE.", ".MILLI.,.METRE.").says(2, &["1.2 cm across", "unit of length"]);
    changed(",2.800000)", ",'x')").says(0, &["1 element whose shape cannot be worked out", "wall #"]);
    import_bytes(Model::new().text().as_bytes(), &[]).says(2, &["no slab or space"]);
    import_bytes(text.as_bytes(), &["--walls", "A"]).says(2, &["it is an IFC model"]);
}
