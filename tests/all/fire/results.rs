//! A fire in what the command line writes.

use std::path::Path;

use serde_json::Value;
use tempfile::tempdir;

use super::case::{Case, EXTINCTION, Slice};
use crate::common::{HALL, assert_near, throng};

fn call(folder: &Path, line: &str) -> (i32, String) {
    let output = throng(folder, &line.split(' ').collect::<Vec<_>>());
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn column(path: &Path, name: &str) -> Vec<String> {
    let mut table = csv::Reader::from_path(path).unwrap();
    let at = table.headers().unwrap().iter().position(|own| own == name).unwrap();
    table.records().map(|row| row.unwrap()[at].to_owned()).collect()
}

#[test]
fn a_run_gives_each_persons_dose_each_squares_margin_and_the_laws() {
    let (folder, crowd) = (tempdir().unwrap(), "[[crowd]]\npositions = [[3, 5], [15, 5]]\npremovement = 300");
    let smoke =
        "[[smoke]]\nid = '<i>'\nshape = { rect = [0, 0, 10, 10] }\nextinction = 0.5\nco = 5000\nco2 = 2\no2 = 18";
    std::fs::write(folder.path().join("a.toml"), format!("{HALL}{crowd}\n{smoke}")).unwrap();
    let (status, out) = call(folder.path(), "run a.toml --people p.csv --margins m.csv --report r.html");
    assert!(status == 3 && out.contains("Not safe: 1 person was incapacitated") && out.contains("Frantzich"), "{out}");
    // By hand they fall just after 208.7 s, which is in the step that ends at 208.8.
    let people = |name| column(&folder.path().join("p.csv"), name);
    assert_eq!([people("least_visibility"), people("incapacitated")], [["6", "30"], ["208.8", ""]]);
    assert_near(people("fed")[0].parse().unwrap(), 1.0, 0.001);
    // The hall is 20 by 10 m, and squares of 0.6 m cover all of it, to its last strip.
    let margins = column(&folder.path().join("m.csv"), "margin");
    assert_eq!((margins.len(), margins.iter().filter(|margin| !margin.is_empty()).count()), (34 * 17, 1));
    let page = std::fs::read_to_string(folder.path().join("r.html")).unwrap();
    let parts = ["How safe from smoke", "Margin of safety", "no prediction", "Purser", "down to 10.0 m", "&lt;i&gt;"];
    assert!(parts.iter().all(|part| page.contains(part)) && !page.contains("<i>"));
    assert!(call(folder.path(), "run a.toml --backend gpu").1.contains("the GPU back end has no smoke"));
}

#[test]
fn a_study_gives_the_margin_at_the_95th_percentile_and_finds_its_fire_from_anywhere() {
    let (folder, elsewhere) = (tempdir().unwrap(), tempdir().unwrap());
    let own = folder.path().join("design");
    std::fs::create_dir(&own).unwrap();
    Case::over_the_hall([Slice::of(EXTINCTION, |time, _| time / 100.0)]).write(&own);
    let crowd = "[[crowd]]\nshape = { rect = [5, 1, 15, 9] }\ncount = 3\npremovement = { uniform = [0, 15] }";
    std::fs::write(own.join("a.toml"), format!("{HALL}{crowd}\n[[fire]]\nfds = 'case.smv'")).unwrap();
    assert!(call(folder.path(), "check design/a.toml").1.contains("extinction at 2 m above `ground`"));
    // Ten runs have no 95th percentile but the worst.
    assert!(call(folder.path(), "study design/a.toml --runs 10 --out study").1.contains("the worst of 10 runs"));
    let study = folder.path().join("study");
    let output = throng(elsewhere.path(), &["study", study.to_str().unwrap(), "--runs", "20", "--json"]);
    let results: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut margins: Vec<f64> =
        column(&study.join("runs.csv"), "margin").iter().map(|it| it.parse().unwrap()).collect();
    margins.sort_by(f64::total_cmp);
    assert!(margins.len() == 20 && margins[0] < margins[1]);
    assert_eq!(results["variants"][0]["fire"]["margin_95"], margins[1]);
    assert_eq!(column(&study.join("variants.csv"), "margin_95"), [margins[1].to_string()]);
    assert!(std::fs::read_to_string(study.join("report.html")).unwrap().contains("FDS 6.10.1"));
}

#[test]
fn a_study_does_not_mix_the_runs_of_a_fire_whose_files_have_changed() {
    let write = |folder: &Path, extinction: f64| {
        // The index is the same each time, so only the slices tell the cases apart.
        let slice = match extinction > 0.0 {
            true => Slice::of(EXTINCTION, |time, _| time / 100.0),
            false => Slice::of(EXTINCTION, |_, _| 0.0),
        };
        Case::over_the_hall([slice]).write(folder);
        let table = format!("time,room,extinction\n0,ground-room-1,{extinction}\n");
        std::fs::write(folder.join("rooms.csv"), table).unwrap();
    };
    for fire in ["fds = 'case.smv'", "table = 'rooms.csv'"] {
        let folder = tempdir().unwrap();
        let level = format!("{HALL}[[crowd]]\npositions = [[3, 5]]\n[[fire]]\n{fire}");
        std::fs::write(folder.path().join("a.toml"), level).unwrap();
        for (runs, extinction, is_refused) in [(1, 0.0, false), (2, 0.1, true), (2, 0.0, false)] {
            write(folder.path(), extinction);
            let (_, out) = call(folder.path(), &format!("study a.toml --runs {runs} --out study"));
            assert_eq!(out.contains("other fire data"), is_refused, "{out}");
            assert_eq!(folder.path().join(format!("study/runs/v1-s{runs}.json")).exists(), !is_refused, "{out}");
        }
    }
}

#[test]
fn no_output_overwrites_a_fires_table() {
    let (folder, table) = (tempdir().unwrap(), "time,room,extinction\n0,ground-room-1,0\n");
    std::fs::write(folder.path().join("rooms.csv"), table).unwrap();
    let level = format!("{HALL}[[crowd]]\npositions = [[3, 5]]\n[[fire]]\ntable = 'rooms.csv'");
    std::fs::write(folder.path().join("a.toml"), level).unwrap();
    let (status, out) = call(folder.path(), "run a.toml --margins rooms.csv");
    assert!(status == 2 && out.contains("would overwrite a fire's data"), "{out}");
}

#[test]
fn in_the_nightclub_a_shut_door_is_the_difference_between_safe_and_not() {
    let level = throng::Level::load("nightclub").unwrap();
    let [open, shut] =
        [level.clone(), level.with("door.cloakroom.closes_at", 0)].map(|level| crate::common::run(&level));
    assert!(open.evacuation_time.is_some() && open.exits["entrance"].count < shut.exits["entrance"].count);
    assert_eq!([open, shut].map(|summary| summary.fire.unwrap().is_safe), [Some(false), Some(true)]);
}
