//! JuPedSim's layers and collections, and other WKT.

use super::{import, import_bytes};
use crate::common::run;

#[test]
fn layers_give_crowds_with_their_head_counts_and_journeys() {
    let plan = import("jupedsim", &[]).says(0, &["one person a square metre to 1 crowd"]);
    let crowds = &plan.table()["crowd"];
    assert_eq!((crowds[0]["count"].as_integer(), crowds[0]["radius"].as_float()), (Some(7), Some(0.18)));
    assert_eq!((crowds[0]["via"][0].as_str(), crowds[1].get("via")), (Some("waypoint-1"), None));
    let summary = run(&plan.with(""));
    assert_eq!((summary.exits["exit-1"].count, summary.exits["exit-2"].count), (7, 6));
}

#[test]
fn nested_collections_are_floor_exits_crowds_waypoints_and_journeys() {
    let parts = [
        "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))",
        "POLYGON ((19 0, 20 0, 20 2, 19 2, 19 0)), POLYGON ((19 8, 20 8, 20 10, 19 10, 19 8))",
        "POLYGON ((1 1, 4 1, 4 4, 1 4, 1 1))",
        "POLYGON ((9 8, 11 8, 11 10, 9 10, 9 8))",
        "LINESTRING (2 2, 19.5 1), LINESTRING (2 2, 10 9), LINESTRING (10 9, 19.5 9)",
    ];
    let collection = |inside: &str| format!("GEOMETRYCOLLECTION ({inside})");
    let plan = import_bytes(collection(&parts.map(collection).join(", ")).as_bytes(), &[]);
    let summary = run(&plan.says(0, &["1 waypoint, 2 crowds, 9 people"]).with(""));
    assert_eq!((summary.exits["exit-1"].count, summary.exits["exit-2"].count), (5, 4));

    let bare = format!("{}, GEOMETRYCOLLECTION EMPTY, GEOMETRYCOLLECTION EMPTY", collection(parts[0]));
    import_bytes(collection(&bare).as_bytes(), &[]).has_area([1.0, 1.0], 200.0, 0.001);
}

#[test]
fn wkt_means_the_same_however_it_was_written() {
    let clean = "POLYGON ((0 0, 20.5 0, 20.5 10, 0 10, 0 0), (4 4, 6 4, 6 6, 4 4))";
    let wanted = import_bytes(clean.as_bytes(), &[]).has_area([1.0, 1.0], 203.0, 0.001).printed;
    let forms = [
        format!("\u{feff}\r\n geometry collection({})\r\n", clean.to_lowercase()).into_bytes(),
        format!("SRID=25832;{}", clean.replace(' ', "\u{a0}")).into_bytes(),
        format!(
            "\"{}\"",
            clean
                .replace(',', " 3.5,")
                .replacen("0)", "0 3.5)", 1)
                .replace("4))", "4 3.5))")
                .replace(") 3.5", ")")
                .replace("N ", "N Z ")
        )
        .into_bytes(),
        clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for form in forms {
        assert_eq!(import_bytes(&form, &[]).says(0, &[]).printed, wanted);
    }
}

#[test]
fn a_mistake_in_wkt_is_named_with_its_line() {
    let cases = [
        ("POLYGON ((0 0,\n20,5 0, 20,5 10, 0 0))", ["plan:2", "decimal comma"]),
        ("\n\nPOLIGON ((0 0, 9 0, 9 9, 0 0))", ["plan:3", "did you mean `POLYGON`?"]),
        ("POLYGON ((0 0, 9 0 9 9, 0 0))", ["plan:1", "comma between corners"]),
        ("POLYGON ((0 0, 9 0,\n9 9", ["plan:2", "before its brackets are closed"]),
        ("POLYGON ((7.1 51.2, 7.1003 51.2, 7.1003 51.2002, 7.1 51.2))", ["too small", "longitudes"]),
    ];
    for (text, phrases) in cases {
        import_bytes(text.as_bytes(), &[]).says(2, &phrases);
    }
}

#[test]
fn an_outline_that_crosses_itself_is_untangled_with_a_warning() {
    import_bytes(b"POLYGON ((0 0, 10 10, 10 0, 0 10, 0 0))", &[])
        .says(0, &["crossed itself, at (5.00, 5.00)"])
        .has_area([1.0, 5.0], 50.0, 0.01);
}
