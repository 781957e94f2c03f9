//! Every way to write a level means what it should.

use throng::Level;

use crate::common::{HALL, assert_near, evacuation_time, hall, level, parted_hall, run, start};

const WALKER: &str = "[[crowd]]\nid = \"a.b\"\npositions = [[5, 5]]\nspeed = 1\nexit = \"east\"\n";

#[test]
fn every_form_of_shape_gives_the_same_floor() {
    let forms = [
        "{ rect = [20, 10, 0.0, 0] }",
        "[[0, 0], [0, 10], [20, 10], [20, 0]]",
        "[[0, 0], [20, 0], [20, 0], [20, 10], [0, 10], [0, 0]]",
        "' polygon((0 0,20 0,20 10,0 10,0 0)) '",
        "'MULTIPOLYGON (((0 0, 9 0, 9 10, 0 10, 0 0)), ((9 0, 20 0, 20 10, 9 10, 9 0)))'",
        "'GEOMETRYCOLLECTION (POLYGON ((0 0, 12 0, 12 10, 0 10, 0 0)), MULTIPOLYGON (((9 0, 9 10, 20 10, 20 0, 9 0))))'",
    ];
    for form in forms {
        assert_near(evacuation_time(&hall(WALKER).with("floor.ground.walkable", form)), 14.8, 0.15);
    }
}

#[test]
fn a_hole_and_an_obstacle_are_both_walked_round() {
    let hole = "'POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0), (9 1, 11 1, 11 9, 9 9, 9 1))'";
    let time = evacuation_time(&hall(WALKER).with("floor.ground.walkable", hole));
    assert!(time > 16.3);
    assert_eq!(time, evacuation_time(&hall(WALKER).with("floor.ground.obstacles", "[{ rect = [9, 1, 11, 9] }]")));
}

#[test]
fn a_door_cuts_a_wall_an_obstacle_or_the_gap_between_two_rooms() {
    let rooms = "'MULTIPOLYGON (((0 0, 10 0, 10 10, 0 10, 0 0)), ((10.4 0, 20 0, 20 10, 10.4 10, 10.4 0)))'";
    let door = hall(&format!("[[door]]\nedge = [[10, 4.5], [10, 5.5]]\n{WALKER}"));
    for (key, wall) in [
        ("walls", "[{ points = [[10, 0], [10, 10]], thickness = 0 }]"),
        ("obstacles", "[{ rect = [9.5, 0, 10.5, 10] }]"),
        ("walkable", rooms),
    ] {
        assert_near(evacuation_time(&door.clone().with(&format!("floor.ground.{key}"), wall)), 14.8, 0.2);
    }
}

#[test]
fn a_wider_door_passes_more_people() {
    let crowd = "[[crowd]]\nshape = { rect = [2, 0, 9, 10] }\ncount = 120\nexit = \"east\"";
    let flows = [0.6, 0.8, 1.0, 1.2, 1.6, 2.4].map(|width| run(&parted_hall(width, crowd)).doors["door"].flow.unwrap());
    assert!(flows.is_sorted(), "{flows:?}");
}

#[test]
fn an_exit_need_not_be_convex_or_thick() {
    let hook = "[[10, 1], [14, 1], [14, 9], [10, 9], [10, 8.5], [13, 8.5], [13, 1.5], [10, 1.5]]";
    assert_near(evacuation_time(&hall(WALKER).with("exit.east.shape", hook)), 6.1 + 0.4, 0.3);
    assert_near(evacuation_time(&hall(WALKER).with("exit.east.shape", "{ rect = [12, 0, 12.01, 10] }")), 7.3, 0.15);
}

#[test]
fn a_setting_finds_an_element_by_id_or_by_position() {
    for key in ["crowd.a.b.speed", "crowd.0.speed"] {
        assert_eq!(start(&hall(WALKER).with(key, 2)).people()[0].free_speed, 2.0);
    }
}

#[test]
fn results_are_in_the_levels_own_coordinates() {
    let far = level(
        "floor = [{ elevation = 412.5, walkable = { circle = [395000, 5268000, 9] } }]\ncrowd = [{ positions = [[395001.234, 5268002.345]], goal = 'wander' }]",
    );
    let place = start(&far).people()[0].position;
    assert!(place.distance([395_001.234, 5_268_002.345, 412.5].into()) < 1e-5, "{place}");
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = format!("name = \"École\"\n{HALL}{WALKER}");
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let saved = [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        text.chars().map(|character| character as u8).collect(),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in saved {
        std::fs::write(&file, bytes).unwrap();
        let mut summary = run(&Level::load(&file).unwrap());
        summary.warnings.retain(|warning| !warning.contains("not UTF-8"));
        assert_eq!(summary, run(&level(&text)));
    }
}

#[test]
fn a_level_of_format_1_with_every_element_opens_whole() {
    let mut simulation = start(&level(include_str!("../every-element-format-1.toml")));
    assert_eq!((simulation.warnings().iter().len(), simulation.props().len()), (0, 1), "{}", simulation.warnings());
    let summary = simulation.run();
    let out = |exit: &str| summary.exits[exit].count;
    assert_eq!([out("main") + out("side"), out("lift-1"), out("lift-2"), out("gate")], [17, 3, 3, 12]);
    assert!(out("main") >= 9 && summary.doors["inner"].count >= 9 && summary.lines["corridor"].count >= 9);
    assert!(summary.areas["lobby"].peak_density > 0.0);
    assert_eq!((summary.seed, summary.simulated_time, summary.left_inside.len()), (3, 150.0, 1));
}

#[test]
fn so_does_one_with_every_means_of_transport() {
    let summary = start(&level(include_str!("../transport-format-1.toml"))).run();
    assert_eq!(summary.warnings, Vec::<String>::new());
    assert_eq!([summary.exits["street"].count, summary.exits["tram"].count, summary.in_refuge], [22, 10, 2]);
}

#[test]
fn and_one_with_smoke() {
    let summary = start(&level(include_str!("../fire-format-1.toml"))).run();
    assert_eq!(summary.warnings, Vec::<String>::new());
    // The alarm sounds at 3 + 2 + 1 s. Smoke of 0.6 /m is where they stood at 3 + 6 + 9 / 0.5 s.
    crate::common::assert_near(summary.evacuation_time.unwrap(), 16.3, 0.5);
    crate::common::assert_near(summary.fire.unwrap().margin.unwrap(), 3.0 + 6.0 + 18.0 - 6.5, 2.0);
}

#[test]
fn and_one_with_cameras() {
    let summary = start(&level(include_str!("../cameras-format-1.toml"))).run();
    assert_eq!((summary.warnings, summary.evacuated), (Vec::<String>::new(), 30));
}
