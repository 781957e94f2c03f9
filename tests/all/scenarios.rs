//! Scenarios, losses, sensitivity and comparisons, and what a report says of them.

use serde_json::Value;
use tempfile::TempDir;

use crate::outputs::{call, folder_with, succeed};

const HALL: &str = include_str!("../scenarios-format-1.toml");

fn json(folder: &TempDir, line: &str) -> Value {
    serde_json::from_str(&succeed(folder, &format!("{line} --json"))).unwrap()
}

fn column(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|row| row.pointer(pointer).unwrap().clone()).collect()
}

fn report(folder: &TempDir, out: &str) -> String {
    std::fs::read_to_string(folder.path().join(out).join("report.html")).unwrap()
}

#[test]
fn a_run_is_of_one_scenario_and_a_study_of_each_with_a_verdict_on_its_first_page() {
    let folder = folder_with(HALL);
    let people = |flags: &str| json(&folder, &format!("run level.toml{flags}"))["people"].clone();
    assert_eq!(["", " --scenario night", " --scenario night --set crowd.all.count=5"].map(people), [24, 3, 5]);
    let works = json(&folder, "run level.toml --scenario works");
    assert!(works["exits"]["near"].is_null() && works["fire"].is_object());

    let variants = &json(&folder, "study level.toml --runs 3 --out s")["variants"];
    assert_eq!(column(variants, "/values/scenario"), ["as-drawn", "night", "works"]);
    assert_eq!(column(variants, "/meets_criteria"), [true, true, false]);
    let page = report(&folder, "s");
    let first = &page[page.find("<body>").unwrap()..page.find("<section").unwrap()];
    for words in
        ["Means of escape", "&lt;Hall&gt;", "A. N. Engineer", "1 May 2027", "Not met in 1 of 3", "at most 27 s"]
    {
        assert!(first.contains(words), "{words}");
    }
    assert!(
        !page[..page.find("Method and limits</h2>").unwrap()].replace("bound the 95% time", "").contains("95% time")
    );

    let hash = |page: &str| page.split_once("Hash of the inputs</small>").unwrap().1[..16].to_owned();
    let (_, _, said) =
        call(&folder, "study level.toml --runs 3 --out s --set criteria.time=99 --set report.author=Other");
    let restamped = report(&folder, "s");
    assert!(
        said.contains("done already: 9")
            && restamped.contains("Met in the 9 runs made")
            && hash(&restamped) != hash(&page)
    );
}

#[test]
fn a_slip_in_a_scenario_is_found_by_check_with_its_line() {
    let folder = folder_with(&HALL.replace("crowd.all.count=3", "crowd.al.count=3"));
    let (status, _, said) = call(&folder, "check level.toml");
    assert!(status == 2 && said.contains("level.toml:24") && said.contains("did you mean `all`"), "{said}");
    let (status, _, said) = call(&folder, "run level.toml --scenario nigt");
    assert!(status == 2 && said.contains("did you mean `night`"), "{said}");
}

#[test]
fn losses_and_inputs_are_ranked() {
    let folder = folder_with(HALL);
    let losses = &json(&folder, "study level.toml --scenario as-drawn --lose-each --runs 3 --out l")["losses"];
    assert_eq!(column(losses, "/lost"), ["exit near", "exit far"]);
    assert!(losses[0]["longer_by"].as_f64().unwrap() > 5.0);
    // The exit that opens late must not open all the same.
    let lost: Value = serde_json::from_slice(&std::fs::read(folder.path().join("l/runs/v3-s1.json")).unwrap()).unwrap();
    assert_eq!(lost["exits"]["far"]["count"], 0);

    let line = "study level.toml --scenario night --set crowd.all.premovement=100 --sensitivity --runs 2 --out s";
    let inputs = &json(&folder, line)["sensitivity"];
    let mut most = column(inputs, "/longer_by")[..2].iter().map(|it| it.as_f64().unwrap().round()).collect::<Vec<_>>();
    most.sort_by(f64::total_cmp);
    assert!(most == [-20.0, 20.0] && inputs[0]["changed"].as_str().unwrap().starts_with("pre-movement"), "{inputs}");
}

#[test]
fn drawings_are_compared_on_the_same_seeds_and_the_folder_needs_them_no_more() {
    let folder = folder_with(HALL);
    std::fs::write(folder.path().join("wide.toml"), HALL.replace("[0, 3]]", "[0, 4.5]]")).unwrap();
    let compared = json(&folder, "compare level.toml wide.toml --scenario as-drawn --runs 2 --out c");
    let alone = json(&folder, "study wide.toml --scenario as-drawn --runs 2 --out w");
    assert_eq!(column(&compared["variants"], "/values/level"), ["level.toml", "wide.toml"]);
    assert!(
        compared["variants"][1]["mean"] == alone["variants"][0]["mean"]
            && compared["variants"][0]["mean"] != alone["variants"][0]["mean"]
    );
    std::fs::remove_file(folder.path().join("wide.toml")).unwrap();
    assert_eq!(json(&folder, "study c --runs 3")["variants"][1]["runs"], 3);
    assert!(
        report(&folder, "c").contains("[0, 4.5]]")
            && report(&folder, "c").contains("throng compare level.toml wide.toml")
    );
}

#[test]
fn a_variant_is_labelled_with_the_level_s_own_value() {
    let folder = folder_with(HALL);
    let vary = "--vary exit.near.width+exit.far.closes_at=unchanged,2+30 --vary crowd.all.count=unchanged";
    let variants = &json(&folder, &format!("study level.toml --scenario night --runs 1 --out s {vary}"))["variants"];
    assert_eq!(
        (column(variants, "/labels/0"), &variants[0]["labels"][1]),
        (vec!["1+never".into(), "2+30".into()], &"3".into())
    );
    assert!(!report(&folder, "s").split("<pre class=\"command\"").next().unwrap().contains("unchanged"));
}

#[test]
fn what_governs_need_not_be_the_densest_jam_and_no_jam_is_put_at_an_unused_door() {
    // Many are soon out by a wide door, beside a cupboard's. A few in the other room wait long for a slow gate.
    let folder = folder_with(
        "door = [{ id = 'cupboard', edge = [[0.6, 2], [1.4, 2]] }]
        exit = [{ id = 'busy', edge = [[0, 2.6], [0, 3.8]] }, { id = 'slow', edge = [[20, 4], [20, 5]], max_flow = 0.1 }]
        room = [{ id = 'big', point = [5, 5] }]
        crowd = [{ shape = { rect = [1, 2.5, 9, 8] }, count = 70 }, { shape = { rect = [14, 1, 19, 7] }, count = 11 }]
        simulation.urgency = 'brisk'
        [[floor]]
        walkable = { rect = [0, 0, 20, 8] }
        walls = [{ points = [[10, 0], [10, 8]] }, { points = [[0, 2], [3, 2], [3, 0]] }]",
    );
    assert_eq!(
        json(&folder, "study level.toml --runs 2 --out s")["variants"][0]["governed_by"],
        "the queue for exit “slow”"
    );
    let page = report(&folder, "s");
    assert!(page.contains("In “big”</p><p> People there queue for exit “busy”") && !page.contains("door “cupboard”"));
}

#[test]
fn what_does_not_combine_is_kept_apart_or_refused() {
    let folder = folder_with(HALL);
    let losses = call(&folder, "study level.toml --lose-each --runs 1 --time-limit 40 --out l --json").1;
    let variants = &serde_json::from_str::<Value>(&losses).unwrap()["variants"];
    assert_eq!(column(variants, "/labels/1")[6..], ["nothing", "exit near", "exit far"]);
    assert!(variants[6]["mean"] == variants[7]["mean"] && variants[8]["unfinished"] == 1);
    let inputs = json(&folder, "study level.toml --sensitivity --runs 1 --out s");
    assert!(inputs["variants"][1]["values"]["scenario"].is_null());

    let plain = &HALL[..HALL.find("[criteria]").unwrap()];
    std::fs::write(folder.path().join("plain.toml"), plain.replace("far", "back")).unwrap();
    for (flags, words) in [("", "different scenarios"), (" --scenario as-drawn --lose-each", "different exits")] {
        let (status, _, said) = call(&folder, &format!("compare plain.toml level.toml --out c{flags}"));
        assert!(status == 2 && said.contains(words), "{said}");
    }
    succeed(&folder, "compare plain.toml level.toml --out c --scenario as-drawn --runs 1");
    assert!(report(&folder, "c").contains("Met, but 1 variant is not judged"));
}

#[test]
fn an_element_that_is_set_as_a_whole_keeps_its_id() {
    let level = crate::common::hall("[[crowd]]\npositions = [[2, 2]]").with("exit.west", "{ edge = [[0, 1], [0, 3]] }");
    assert_eq!(crate::common::run(&level).exits["west"].count, 1);
}

#[test]
fn sensitivity_reaches_crowds_that_fill_rooms_and_names_those_that_it_cannot_change() {
    let folder = folder_with(
        "floor = [{ walkable = { rect = [0, 0, 12, 6] }, walls = [{ points = [[6, 0], [6, 6]] }] }]
        door = [{ edge = [[6, 2], [6, 3]] }]
        exit = [{ edge = [[0, 2], [0, 3]] }]
        crowd = [{ every_room = true, use = 'classroom', premovement = 10 }, { id = 'porter', positions = [[1, 1]] }]",
    );
    let changed = column(&json(&folder, "study level.toml --sensitivity --runs 1 --out s")["sensitivity"], "/changed");
    for input in ["people (but for porter) +20%", "pre-movement +20%", "walking speed −20%"] {
        assert!(changed.contains(&input.into()), "{changed:?}");
    }
}

#[test]
fn the_warnings_of_a_scenario_are_told_by_check_and_by_a_study_that_is_taken_up_again() {
    let level = crate::search::TURNSTILE.to_owned()
        + "scenario = [{ id = 'hasty', set = ['simulation.model=morse', 'simulation.urgency=eager'] }]";
    let folder = folder_with(&level);
    assert_eq!(column(&json(&folder, "check level.toml")["warnings"], "").len(), 1);
    for line in ["study level.toml --runs 1 --time-limit 1 --out s", "study s"] {
        assert_eq!(call(&folder, line).2.matches("has no urgencies").count(), 1, "{line}");
    }
}
