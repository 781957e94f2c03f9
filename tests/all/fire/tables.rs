//! Tables by room.

use tempfile::{TempDir, tempdir};
use throng::Level;
use throng_engine::fire::Hazard;

use super::{aset_at, exposure, three_rooms};
use crate::common::{assert_near, at, problems, start};

/// With somebody who stays in room `a`.
fn with(table: &str) -> (TempDir, Level) {
    let folder = tempdir().unwrap();
    std::fs::write(folder.path().join("rooms.csv"), table).unwrap();
    let more = "[[fire]]\ntable = 'rooms.csv'\noutside = 'clear'\n[[crowd]]\npositions = [[9.7, 1]]\npremovement = 900";
    let level = three_rooms(more).in_folder(folder.path());
    (folder, level)
}

#[test]
fn a_plain_table_gives_each_room_its_own_air_however_a_spreadsheet_saves_it() {
    let table = "time,room,extinction,co\n0,a,0,0\n0,B,0,0\n100,a,1.5,400\n100,B,0.5,0\n";
    let european = format!("\u{feff}{}", table.replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    for table in [table, &european, &table.replace(',', "\t")] {
        let (_folder, level) = with(table);
        let simulation = at(10.05, &level);
        assert_eq!([Hazard::Smoke, Hazard::Co].map(|it| exposure(&simulation, 1).air[it]), [0.15, 40.0]);
        let times = [9.8, 10.2, 25.0].map(|x| (100.0 * aset_at(&simulation, [x, 1.0])).round() / 100.0);
        assert_eq!(times, [20.0, 60.0, f64::INFINITY]);
    }
}

#[test]
fn in_cfasts_table_the_air_is_that_of_the_layer_that_reaches_the_height() {
    let table = |unit: &str, density: f64| {
        let row = |time, interface| format!("{time},80,25,{interface},0.18,0.2,0.002,0,{density},0\n");
        format!(
            "Time,ULT_1,LLT_1,HGT_1,ULO2_1,LLO2_1,ULCO_1,LLCO_1,ULOD_1,LLOD_1\nSimulation Time{}\nTime{}\n\
             s,C,C,m,mol_frac,mol_frac,mol_frac,mol_frac,{unit},{unit}\n{}",
            ",words".repeat(9),
            ",a".repeat(9),
            [row(0, 3.0), row(10, 2.5), row(20, 1.8), row(30, 1.0), row(40, 1.0)].concat()
        )
    };
    for (unit, density, extinction) in [("mg/m^3", 100.0, 0.87), ("1/m", 0.5, 1.151)] {
        let (_folder, level) = with(&table(unit, density));
        let [low, high] = [20.05, 35.05].map(|time| exposure(&at(time, &level), 1).air.0);
        let wanted = [[0.0, 25.0, 0.0, 0.0, 20.0, 0.0], [extinction, 80.0, 2000.0, 0.0, 18.0, 0.0]].concat();
        [low, high]
            .concat()
            .into_iter()
            .zip(wanted)
            .for_each(|(value, wanted)| assert_near(value.into(), wanted, 1e-3));
        assert_near(aset_at(&start(&level), [5.0, 3.0]), 10.0 + 10.0 * 0.3 / extinction, 0.01);
    }
    let (_folder, level) = with(&table("ft", 1.0));
    assert!(problems(&level)[0].contains("line 4: `ULOD_1` is in `ft`"));
}

#[test]
fn a_slip_in_a_table_is_named_by_its_line() {
    for (table, words) in [
        ("", "rooms.csv is empty"),
        ("time,room,extintion\n0,a,1", "did you mean `extinction`?"),
        ("time,extinction\n0,1", "it lacks `time` or `room`"),
        ("time,room,co\n", "no rows of values"),
        ("time,room,co\n0,a,1\n5,a", "line 3: it has 2 values for 3 columns"),
        ("time,room,co\n0,a,1,5", "line 2: it has 4 values for 3 columns"),
        ("time,room,co\n0,a,lots", "line 2: `co` is `lots`"),
        ("time,room,co\n0,a,nan", "line 2: `co` is `nan`"),
        ("time,room,co\n0,a,-4", "line 2: `co` is below 0"),
        ("time,room,co\n9,a,1\n3,a,1", "line 3: 3 s comes after 9 s"),
        ("time,room,co\n0,attic,1", "has a room `attic`"),
    ] {
        let (_folder, level) = with(table);
        let all = problems(&level);
        assert!(all.len() == 1 && all[0].contains(words) && !all[0].contains("warning"), "{words} in {all:?}");
    }
}
