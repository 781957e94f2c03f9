//! `throng verify`, on its quick cases. CI runs them all.

use serde_json::Value;

use crate::common::throng;

/// The exit status, stdout and stderr.
fn verify(folder: &std::path::Path, line: &str) -> (i32, String, String) {
    let output = throng(folder, &["verify"].into_iter().chain(line.split(' ')).collect::<Vec<_>>());
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

fn judged(line: &str) -> (i32, Value) {
    let (status, out, err) = verify(tempfile::tempdir().unwrap().path(), &format!("{line} --json"));
    (status, serde_json::from_str(&out).unwrap_or_else(|_| panic!("{line}: {err}")))
}

#[test]
fn quick_cases_pass_alike_on_any_number_of_threads() {
    let cases = "rimea-1 rimea-2 rimea-3 RiMEA-6 imo-1 imo-2 imo-3 imo-5 imo-7 imo-10 iso-9 iso-14 iso-19 imo-1";
    let (status, results) = judged(&format!("{cases} --threads 1"));
    assert_eq!((status, &results["passed"], &results["not_modelled"]), (0, &13.into(), &0.into()), "{results}");
    assert_eq!((&results["cases"][3]["runs"], &results["cases"][12]["verdict"]), (&10.into(), &"pass".into()));
    assert_eq!(judged(&format!("{cases} --threads 3")).1, results);
}

#[test]
fn a_broken_model_gives_status_4() {
    for line in ["imo-8 --no-avoidance", "rimea-1 --set models.fuzzy.relaxation_time=5"] {
        let (status, out, _) = verify(tempfile::tempdir().unwrap().path(), line);
        assert!(status == 4 && out.contains("FAIL") && out.contains("Cases: 1 failed"), "{out}");
    }
}

#[test]
fn each_judge_fails_a_level_that_does_not_do_as_it_should() {
    let sabotage = [
        ("imo-1 --set crowd.person.speed=1.02", "40 s"),
        ("rimea-2 --set crowd.person.stair_speed.up=0.625", "20.0 s"),
        ("imo-3 --set crowd.person.stair_speed.down=0.8", "10 s"),
        ("imo-4 --set simulation.urgency=brisk --set door.door.max_flow=1.36", "at most 1.33"),
        ("rimea-5 --set models.fuzzy.relaxation_time=3", "own delay"),
        ("imo-5 --set crowd.people.premovement={uniform=[10,70]}", "uniform"),
        ("imo-6 --set crowd.people.count=19", "All 20"),
        ("rimea-7 --set crowd.aged-20.age=70", "age curve"),
        ("imo-7 --set crowd.people.speed={normal=[1.295,0.1]}", "uniform"),
        ("imo-10 --set crowd.room-4.exit=secondary", "own exit"),
        ("rimea-9 --no-avoidance --set crowd.people.count=30 --set door.door-1.closes_at=900", "twice"),
        ("rimea-11 --set routing.congestion=0 --set crowd.people.count=30", "nearer door"),
        ("rimea-13 --set crowd.people.stair_speed={up=0.7,down=0.6} --set crowd.people.count=20", "Down is faster"),
        ("iso-7 --set crowd.slow.speed=1.25 --set crowd.slow.radius=0.2 --set crowd.slow.ramp_speed=1.25", "later"),
        ("iso-9 --set door.door-1.closes_at=60", "not used"),
        ("iso-14 --set crowd.group.groups.intra=0", "within 10 s"),
        ("iso-16 --set crowd.person.familiarity=0", "more often"),
        ("iso-18 --set hazards.speed_law=fridolf", "as by hand"),
        ("iso-19 --set hazards.toxic_law=iso-13571", "ppm of CO"),
        ("imo-6 --time-limit 15", "left inside"),
    ];
    for (line, criterion) in sabotage {
        let (status, results) = judged(line);
        let mut failed = results["cases"][0]["checks"].as_array().unwrap().iter().filter(|it| it["verdict"] == "fail");
        assert!(
            status == 4 && failed.any(|it| it["criterion"].as_str().unwrap().contains(criterion)),
            "{line}: {results}"
        );
    }
}

#[test]
fn bad_input_names_its_remedy_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (line, remedy) in [
        ("rimae-9", "did you mean `rimea-9`?"),
        ("iso-6", "a variant of `imo-8`"),
        ("imo-1 --model fuzy --report a.html", "did you mean `fuzzy`?"),
        ("imo-1 --set crowd.persn.speed=1", "did you mean `person`?"),
        ("imo-1 --report a.pdf", ".html"),
    ] {
        let (status, out, err) = verify(folder.path(), line);
        assert!(status == 2 && out.is_empty() && err.contains(remedy), "{line}: {err}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn the_report_has_the_plots_and_keeps_a_setting_as_text() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(verify(folder.path(), "imo-7 iso-9 iso-18 --set name=<b>x --report all.html").0, 0);
    let page = std::fs::read_to_string(folder.path().join("all.html")).unwrap();
    assert!(
        ["class=\"plot\"", "class=\"paths\"", "Speed in smoke", "name=&lt;b&gt;x"]
            .iter()
            .all(|part| page.contains(part))
    );
    assert!(!page.contains("<b>") && !page.contains("://"));
}

#[test]
fn every_case_opens_as_a_level_by_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let (_, results) = judged("--time-limit 0 rimea-12 iso");
    let cases = results["cases"].as_array().unwrap().iter();
    let names: Vec<&str> =
        cases.inspect(|case| assert_eq!(case["verdict"], "fail")).flat_map(|it| it["case"].as_str()).collect();
    assert_eq!((&names[..4], names.len()), (&["rimea-12a", "rimea-12b", "rimea-12c", "rimea-12d"][..], 15));
    for (command, name) in names.into_iter().chain(["imo-12"]).flat_map(|name| [("check", name), ("levels", name)]) {
        let output = throng(folder.path(), &[command, name]);
        assert!(output.status.success() && output.stderr.is_empty() && !output.stdout.is_empty(), "{command} {name}");
    }
}
