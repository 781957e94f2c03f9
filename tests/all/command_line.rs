//! The program, its exit statuses and its files.

use serde_json::Value;
use tempfile::TempDir;

use crate::common::{HALL, assert_near, throng};

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let crowd = "[[crowd]]\nid = '=a,\"b\"'\npositions = [[5, 5], [15, 2]]\nspeed = 1\n";
    std::fs::write(folder.path().join("hall.toml"), format!("{HALL}{crowd}")).unwrap();
    folder
}

/// The exit status, stdout and stderr.
fn call(folder: &TempDir, line: &str) -> (i32, String, String) {
    let output = throng(folder.path(), &line.split(' ').collect::<Vec<_>>());
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn json_gives_the_results_and_status_3_says_that_people_are_left() {
    let folder = folder();
    let (status, out, err) = call(&folder, "run hall.toml --json --seed=9 --model=Fuzzy --backend=cpu");
    let json: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, err.as_str()), (0, ""));
    assert_eq!([&json["people"], &json["evacuated"], &json["seed"], &json["exits"]["west"]["count"]], [2, 2, 9, 1]);
    assert_near(json["evacuation_time"].as_f64().unwrap(), 4.8, 0.15);

    let (status, out, _) = call(&folder, "run hall.toml --json --time-limit 1");
    let json: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, &json["evacuation_time"], &json["person_seconds"]), (3, &Value::Null, &2.0.into()));
    assert_eq!(
        [&json["left_inside"][1]["floor"], &json["left_inside"][1]["reason"]],
        ["ground", "still on the way out"]
    );
    assert_eq!(call(&folder, "run wander --time-limit 1").0, 0);
}

#[test]
fn text_trajectories_start_at_frame_0_and_hold_any_frame_rate() {
    let folder = folder();
    for fps in [10.0, 7.0, 50.0] {
        assert_eq!(call(&folder, &format!("run hall.toml --trajectories out.txt --fps {fps}")).0, 0);
        let text = std::fs::read_to_string(folder.path().join("out.txt")).unwrap();
        assert!(
            text.starts_with(&format!(
                "# framerate: {fps} fps\n# id frame x/m y/m z/m\n1 0 5.0000 5.0000 0.0000\n2 0 "
            ))
        );
        let xs: Vec<f64> = text
            .lines()
            .filter(|row| row.starts_with("2 "))
            .map(|row| row.split(' ').nth(2).unwrap().parse().unwrap())
            .collect();
        assert_near(xs.len() as f64 / fps, 4.8, 0.25);
        xs.windows(2).skip(3 * fps as usize).for_each(|step| assert_near((step[1] - step[0]) * fps, 1.0, 0.02));
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn names_stay_text_in_csv() {
    let folder = folder();
    assert_eq!(call(&folder, "run hall.toml --trajectories out.CSV").0, 0);
    let mut file = csv::Reader::from_path(folder.path().join("out.CSV")).unwrap();
    assert_eq!(
        file.headers().unwrap().iter().collect::<Vec<_>>().join(","),
        "frame,time,id,x,y,z,floor,crowd,group,role,behaviour,speed"
    );
    let row = file.records().nth(1).unwrap().unwrap();
    let wanted = [
        "0",
        "0.0000",
        "2",
        "15.0000",
        "2.0000",
        "0.0000",
        "ground",
        "'=a,\"b\"",
        "2",
        "leader",
        "head-for-exit",
        "0.0000",
    ];
    assert_eq!(row.iter().collect::<Vec<_>>(), wanted);
}

#[test]
fn failures_have_their_status_and_a_message_and_write_nothing() {
    let folder = folder();
    let cases = [
        ("run missing.toml", 2, "missing.toml: there is no such file"),
        ("run schol", 2, "did you mean `school`?"),
        ("check .", 2, "cannot be read"),
        ("check hall.toml --set crowd.nobody.count=5", 2, "--set crowd.nobody.count=5"),
        ("run hall.toml --set floor.ground.elevation=high --trajectories out.txt", 2, "expected a number"),
        ("run hall.toml --time-limit -1", 2, "out of range"),
        ("run hall.toml --fps 0", 2, "from 0.001 to 1000"),
        ("run hall.toml --trajectories out.doc", 2, ".txt or .csv"),
        ("run hall.toml --trajectories hall.toml", 2, "overwrite the level"),
        ("run hall.toml --trajectories nowhere/out.txt", 1, "nowhere/out.txt cannot be written"),
        ("levels airport", 2, "school"),
    ];
    for (line, wanted, message) in cases {
        let (status, out, err) = call(&folder, line);
        assert!(status == wanted && out.is_empty() && err.contains(message), "{line}: {status} {err}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn every_built_in_level_prints_as_a_file_that_checks_clean() {
    let folder = folder();
    let list = call(&folder, "levels").1;
    let names: Vec<&str> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(["school", "wander", "two-crowds"].iter().all(|name| names.contains(name)));
    for name in names {
        std::fs::write(folder.path().join("copy.toml"), call(&folder, &format!("levels {name}")).1).unwrap();
        let (status, out, err) = call(&folder, "check copy.toml");
        assert!(status == 0 && out.contains("ready to run") && err.is_empty(), "{name}: {err}");
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let (status, script, _) = call(&folder(), &format!("completions {shell}"));
        assert!(status == 0 && script.contains("study") && script.contains("trajectories"), "{shell}");
    }
}
