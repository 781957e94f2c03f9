//! `throng study`: its tables, and that they are the same however the runs came about.

use serde_json::Value;
use tempfile::TempDir;

use crate::common::{assert_near, mean};
use crate::outputs::{call, folder_with, names_in, number, program, succeed, table, wait_until};

pub const ROOM: &str = r#"
[simulation]
time_limit = 100
[[floor]]
walkable = { rect = [0, 0, 10, 6] }
walls = [{ points = [[7, 0], [7, 6]] }]
[[door]]
id = "door"
edge = [[7, 2.5], [7, 3.5]]
[[exit]]
shape = { rect = [9.5, 0, 10, 6] }
[[crowd]]
id = "all"
shape = { rect = [0, 0, 6.5, 6] }
count = 60
"#;

/// It needs `--out`.
pub const STUDY: &str = "study level.toml --runs 4 --vary door.door.width=0.8,1.2,2";

/// The bytes of a study's tables and report.
pub fn results(folder: &TempDir, study: &str) -> [String; 3] {
    let read = |name| std::fs::read_to_string(folder.path().join(study).join(name)).unwrap();
    ["runs.csv", "variants.csv", "report.html"].map(read)
}

fn records(folder: &TempDir, study: &str) -> usize {
    names_in(&folder.path().join(study).join("runs")).iter().filter(|name| name.ends_with(".json")).count()
}

#[test]
fn each_row_is_the_run_that_its_seed_and_values_give_and_the_statistics_are_theirs() {
    let folder = folder_with(ROOM);
    let line = "study level.toml --out s --json --runs 3 --seed 7 --set crowd.all.count=30 \
        --vary door.door.width=0.8,2 --vary crowd.all.speed={uniform=[0.6,0.9]},unchanged";
    let json: Value = serde_json::from_str(&succeed(&folder, line)).unwrap();
    let rows = table(&folder, "s/runs.csv");
    let order = rows.iter().map(|row| ["door.door.width", "crowd.all.speed", "seed"].map(|column| &*row[column]));
    let speeds =
        |width| ["{uniform=[0.6,0.9]}", "unchanged"].map(|speed| ["7", "8", "9"].map(|seed| [width, speed, seed]));
    assert_eq!(order.collect::<Vec<_>>(), ["0.8", "2"].map(speeds).concat().concat());

    let alone = "run level.toml --json --seed 8 --set crowd.all.count=30 --set door.door.width=2";
    let alone: Value = serde_json::from_str(&succeed(&folder, alone)).unwrap();
    for column in ["people", "evacuated", "evacuation_time", "person_seconds", "collisions"] {
        assert_eq!(number(&rows[10], column), alone[column].as_f64().unwrap(), "{column}");
    }
    for (index, (runs, variant)) in rows.chunks(3).zip(table(&folder, "s/variants.csv")).enumerate() {
        let times = || runs.iter().map(|run| number(run, "evacuation_time"));
        assert_near(number(&variant, "mean"), mean(times()), 1e-4);
        assert_eq!(number(&variant, "time_95"), times().fold(0.0, f64::max));
        assert_eq!(json["variants"][index]["least"], times().fold(f64::MAX, f64::min));
        assert_eq!(variant["needs_more_runs"], "true");
    }
}

#[test]
fn whole_in_shards_and_extended_give_the_same_bytes() {
    let folder = folder_with(ROOM);
    succeed(&folder, &format!("{STUDY} --out whole --threads 1"));

    let shard = |index| program(&folder, &format!("{STUDY} --out shards --shard {index}/5")).spawn().unwrap();
    for child in [3, 0, 4, 1].map(shard) {
        assert!(child.wait_with_output().unwrap().status.success());
    }
    assert_eq!((records(&folder, "shards"), folder.path().join("shards/runs.csv").exists()), (10, false));
    let (status, _, err) = call(&folder, "study shards --gather");
    assert!(status == 1 && err.contains("lacks 2 runs") && results(&folder, "shards")[2].contains("not complete"));
    succeed(&folder, "study shards --shard 2/5");
    assert!(results(&folder, "shards") == results(&folder, "whole"));

    succeed(&folder, &format!("{} --out grown", STUDY.replace("--runs 4", "--runs 2")));
    std::fs::write(folder.path().join("grown/runs/v2-s1.json"), "{\"seed\": 1, \"peo").unwrap();
    assert!(call(&folder, &format!("{STUDY} --out grown --threads 3")).2.contains("done already: 5."));
    assert!(results(&folder, "grown") == results(&folder, "whole"));
}

#[test]
fn killed_again_and_again_it_resumes_and_ends_with_the_same_bytes() {
    let folder = folder_with(ROOM);
    succeed(&folder, &format!("{STUDY} --out whole"));
    let line = format!("{STUDY} --out killed --threads 1");
    for done in [0, 1, 4, 12] {
        let mut child = program(&folder, &line).spawn().unwrap();
        wait_until(|| folder.path().join("killed").exists() && records(&folder, "killed") >= done);
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert!(call(&folder, &line).2.contains("done already: 12."));
    assert!(results(&folder, "killed") == results(&folder, "whole"));
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_the_table_of_the_runs_that_are_done() {
    let folder = folder_with(ROOM);
    let child = program(&folder, "study level.toml --out s --runs 100000 --threads 1").spawn().unwrap();
    wait_until(|| records(&folder, "s") >= 2);
    crate::outputs::send_signal(&child, "INT");
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
    assert_eq!(table(&folder, "s/runs.csv").len(), names_in(&folder.path().join("s/runs")).len());
}

#[test]
fn a_run_that_leaves_people_inside_is_shown_and_not_averaged() {
    let folder = folder_with(ROOM);
    let (status, out, _) = call(&folder, "study level.toml --out s --runs 2 --vary door.door.closes_at=unchanged,5");
    assert!(status == 3 && out.contains("2 runs left people inside"), "{out}");
    let (run, variants) = (&table(&folder, "s/runs.csv")[2], table(&folder, "s/variants.csv"));
    assert_eq!((&*run["evacuation_time"], number(run, "evacuated") + number(run, "stranded")), ("", 60.0));
    assert_eq!(["unfinished", "mean", "time_95"].map(|column| &variants[1][column]), ["2", "", ""]);
    assert!(number(&variants[0], "mean") > 5.0);
    let report = &results(&folder, "s")[2];
    assert!(report.contains("People were left inside in 2 of 4 runs") && report.contains("door `door` is shut"));
}

#[test]
fn another_study_or_a_bad_variant_is_refused_and_nothing_changes() {
    let folder = folder_with(ROOM);
    std::fs::write(folder.path().join("other.toml"), ROOM.replace("count = 60", "count = 61")).unwrap();
    std::fs::write(folder.path().join("report.html"), "mine").unwrap();
    succeed(&folder, "study level.toml --out s --runs 1 --people people.csv");
    assert_eq!(table(&folder, "people-v1-s1.csv").len(), 60);
    let before = (names_in(folder.path()), results(&folder, "s"));
    let cases = [
        ("study other.toml --out s", "holds a study of another level"),
        ("study level.toml --out s --model morse", "with other settings"),
        ("study level.toml --out s --vary crowd.all.count=1,2", "with other variants"),
        ("study s --set crowd.all.count=2", "keeps its own"),
        ("study level.toml --out .", "holds `report.html`, but no study"),
        ("study level.toml --out level.toml", "is a file"),
        ("study level.toml", "--out"),
        ("study level.toml --out t --vary door.dor.width=1,2", "did you mean `door`?"),
        ("study level.toml --out t --vary crowd.all.count=5,5000", "in the run with crowd.all.count=5000"),
        ("study level.toml --out t --vary a=1 --vary a=2", "varied twice"),
        ("study level.toml --out t --shard 2/2", "from 0"),
        ("study level.toml --out t --runs 4000000000", "ask for 1 to"),
        ("study level.toml --out t --seed 18446744073709551615", "too large"),
        ("study level.toml --out t --slurm -- --array=1", "--shards"),
    ];
    for (line, message) in cases {
        let (status, out, err) = call(&folder, line);
        assert!(status == 2 && out.is_empty() && err.contains(message), "{line}: {status} {err}");
    }
    assert!((names_in(folder.path()), results(&folder, "s")) == before);
}

#[test]
fn a_run_of_another_study_is_neither_gathered_nor_overwritten() {
    let folder = folder_with(ROOM);
    let file = |study: &str, name: &str| folder.path().join(study).join(name);
    std::fs::write(folder.path().join("other.toml"), ROOM.replace("0, 6.5, 6", "0, 5, 6")).unwrap();
    let begin = |line: &str| succeed(&folder, &format!("study {line} --runs 2 --vary door.door.width=1,2"));
    begin("level.toml --out s");
    begin("other.toml --out level");
    begin("level.toml --out settings --set crowd.all.speed=1");
    begin("level.toml --out twin --set criteria.time=500");
    let before = results(&folder, "s");
    for (study, name) in [("level", "v1-s2"), ("settings", "v1-s2"), ("twin", "v2-s2"), ("twin", "v1-s1")] {
        let foreign = file(study, &format!("runs/{name}.json"));
        std::fs::copy(&foreign, file("s", "runs/v1-s2.json")).unwrap();
        for line in ["study s --gather", "study s"] {
            let (status, out, err) = call(&folder, line);
            assert!(status == 2 && out.is_empty() && err.contains("v1-s2.json is a run of another"), "{study}: {err}");
        }
        assert_eq!(std::fs::read(foreign).unwrap(), std::fs::read(file("s", "runs/v1-s2.json")).unwrap());
    }
    // As from another machine that was given the same study.
    std::fs::copy(file("twin", "runs/v1-s2.json"), file("s", "runs/v1-s2.json")).unwrap();
    succeed(&folder, "study s --gather");
    assert!(results(&folder, "s") == before);

    let mut manifest: Value = serde_json::from_slice(&std::fs::read(file("s", "study.json")).unwrap()).unwrap();
    manifest["engine"] = "0123".into();
    std::fs::write(file("s", "study.json"), manifest.to_string()).unwrap();
    assert!(call(&folder, "study s --gather").2.contains("is a run of another"));
    std::fs::remove_dir_all(file("s", "runs")).unwrap();
    assert!(call(&folder, "study s").2.contains("with engine 0123, and this is"));
}

/// The fixture is never made again: it stands for the folders that users have kept.
#[test]
fn a_folder_of_format_1_opens_but_takes_no_runs_of_another_version() {
    let (folder, kept) = (tempfile::tempdir().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/study-format-1"));
    let read = |name: &str| std::fs::read_to_string(format!("{kept}/{name}")).unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join("s").join(name), text).unwrap();
    std::fs::create_dir_all(folder.path().join("s/runs")).unwrap();
    for name in names_in(format!("{kept}/runs").as_ref()) {
        write(&format!("runs/{name}"), &read(&format!("runs/{name}")));
    }
    let manifest = read("study.json");
    write("study.json", &manifest);

    assert!(call(&folder, "study s").2.contains("done already: 4."));
    write("kept.csv", &read("runs.csv"));
    let (rows, kept_rows) = (table(&folder, "s/runs.csv"), table(&folder, "s/kept.csv"));
    assert_eq!((rows.len(), kept_rows.len()), (4, 4));
    for (row, kept) in rows.iter().zip(kept_rows) {
        kept.iter().for_each(|(column, value)| assert_eq!(&row[column], value));
    }
    let report = &results(&folder, "s")[2];
    assert!(report.contains("data:image/png") && report.contains(">brisk<") && !report.contains(">calm<"));

    assert!(call(&folder, "study s --runs 3").2.contains("was begun by throng 0.1.0"));
    write("study.json", &manifest.replace("\"format\": 1", "\"format\": 999"));
    assert!(call(&folder, "study s").2.contains("newer than this program"));
}

#[test]
fn one_key_under_two_names_and_a_folder_with_another_level_in_it_are_refused() {
    let folder = folder_with(ROOM);
    let (status, _, said) = call(&folder, "study level.toml --out s --vary door.door.width=1,2 --vary door.0.width=3");
    assert!(status == 2 && said.contains("`door.door.width` is varied twice"), "{said}");
    let (status, _, said) = call(&folder, "study two-crowds --out .");
    assert!(status == 2 && said.contains("holds `level.toml`, but no study"), "{said}");
}
