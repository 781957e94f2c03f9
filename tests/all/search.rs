//! `throng optimise`, on levels whose answers can be worked out by hand.

use serde_json::Value;
use tempfile::TempDir;

use crate::common::assert_near;
use crate::outputs::{call, folder_with, names_in, succeed};

/// Thirty people before a turnstile, which lets one through in each second. The first is there at once.
pub const TURNSTILE: &str = "
floor = [{ walkable = { rect = [0, 0, 8, 6] } }]
exit = [{ id = 'out', edge = [[8, 2], [8, 4]], max_flow = 1 }] # This stays.
crowd = [{ id = 'all', shape = { rect = [2, 0.5, 7.6, 5.5] }, count = 30 }]
";
pub const FIND_FLOW: &str = "optimise level.toml --find exit.out.max_flow=0.2..1.6:0.05 --target 40 --runs 5";

fn answer(folder: &TempDir, line: &str) -> Value {
    serde_json::from_str(&succeed(folder, &format!("{line} --json"))).unwrap()
}

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

pub fn files_of_search(folder: &TempDir, out: &str) -> [String; 4] {
    ["best.toml", "search.csv", "runs.csv", "report.html"].map(|name| read(folder, &format!("{out}/{name}")))
}

#[test]
fn the_least_value_is_the_one_worked_out_by_hand_and_holds_on_other_seeds() {
    let folder = folder_with(TURNSTILE);
    let found = answer(&folder, &format!("{FIND_FLOW} --out o"));
    // 29 gaps and a second's walk in 40 s need 0.744 people a second.
    let flow = found["values"]["exit.out.max_flow"].as_f64().unwrap();
    assert!([0.75, 0.8].contains(&flow) && found["meets_target"] == true, "{found}");
    assert!(found["seeds"][0].as_u64().unwrap() > 5 && 5 * found["runs"].as_u64().unwrap() <= 29 * 5, "{found}");
    assert_eq!(names_in(&folder.path().join("o/runs")).len() as u64, found["runs"]);
    assert!(read(&folder, "o/best.toml").contains(&format!("max_flow = {flow} }}] # This stays.")));
    assert!(read(&folder, "o/report.html").contains(&format!("exit.out.max_flow = {flow}")));
    let again = &answer(&folder, "study o/best.toml --out again --seed 1000 --runs 5")["variants"][0];
    assert!(again["meets_criteria"] == true && again["time_95"].as_f64().unwrap() > 36.0, "{again}");
}

#[test]
fn the_most_people_are_a_whole_number_and_hold_in_every_scenario() {
    let folder = folder_with(&format!("{TURNSTILE}scenario = [{{ id = 'slow', set = ['exit.out.max_flow=0.5'] }}]"));
    let most = |more: &str| {
        let line = format!("optimise level.toml --find crowd.all.count=5..45 --most --target 30.9 --runs 3 {more}");
        answer(&folder, &line)["values"]["crowd.all.count"].as_u64().unwrap()
    };
    assert!((29..=31).contains(&most("--scenario as-drawn --out a")));
    assert!((14..=16).contains(&most("--out b")));
}

#[test]
fn where_no_value_will_do_it_says_what_governs() {
    let folder = folder_with(&TURNSTILE.replace("count = 30", "count = 10, premovement = 60"));
    let line = "optimise level.toml --find exit.out.width=1..40:1 --target 30 --runs 2 --out o";
    let said = succeed(&folder, line);
    assert!(said.starts_with("No value in the range") && said.contains("the time before people set off"), "{said}");
    assert_eq!(answer(&folder, line)["meets_target"], false);
    assert!(read(&folder, "o/best.toml").starts_with("# This does NOT meet"));
}

#[test]
fn killed_sharded_or_on_one_thread_it_comes_to_the_same_bytes() {
    let folder = folder_with(TURNSTILE);
    succeed(&folder, &format!("{FIND_FLOW} --out whole"));
    let whole = files_of_search(&folder, "whole");
    let runs = folder.path().join("whole/runs");
    names_in(&runs).iter().step_by(3).for_each(|name| std::fs::remove_file(runs.join(name)).unwrap());
    let (status, _, said) = call(&folder, "optimise whole --gather");
    assert!(status == 1 && said.contains("still lacks"), "{said}");
    succeed(&folder, "optimise whole --threads 1");
    succeed(&folder, &format!("{FIND_FLOW} --out parts --shard 1/2"));
    assert!(files_of_search(&folder, "whole") == whole && files_of_search(&folder, "parts") == whole);

    let (_, _, said) = call(&folder, &format!("{FIND_FLOW} --out whole").replace("target 40", "target 41"));
    assert!(said.contains("done already"), "{said}");
}

#[test]
fn of_two_ways_out_the_cheap_one_is_bought() {
    let two =
        TURNSTILE.replace("max_flow = 1 }", "max_flow = 1 }, { id = 'dear', edge = [[0, 2], [0, 4]], max_flow = 1 }");
    let finds = "--find exit.out.max_flow=0.2..1.4:0.2 --find exit.dear.max_flow=0.2..1.4:0.2";
    let line = format!("optimise level.toml {finds} --cost exit.dear.max_flow=10 --target 35 --runs 4 --out o");
    let found = answer(&folder_with(&two), &line);
    let [cheap, dear] = ["out", "dear"].map(|exit| found["values"][format!("exit.{exit}.max_flow")].as_f64().unwrap());
    assert!(cheap > 1.4 * dear && found["meets_target"] == true, "{found}");
    // 28 gaps in 35 s need 0.8 people a second, if both are busy to the end. People do not share themselves so well.
    assert_near(cheap + dear, 1.05, 0.25);
    let curve = found["cost_curve"].as_array().unwrap().iter();
    let curve: Vec<[f64; 2]> =
        curve.map(|point| ["cost", "mean_time"].map(|key| point[key].as_f64().unwrap())).collect();
    assert!(curve.len() > 3 && curve.is_sorted_by(|a, b| a[0] < b[0]) && curve[0][1] > 2.0 * curve[curve.len() - 1][1]);
}

#[test]
fn a_new_exit_goes_where_the_crowd_is_and_only_into_an_outer_wall() {
    let folder = folder_with(
        "exit = [{ edge = [[500000, 2], [500000, 3]] }]
        door = [{ edge = [[500020, 2], [500020, 3]] }]
        crowd = [{ shape = { rect = [500026, 1, 500029, 4] }, count = 8 }]
        [[floor]]
        walkable = { rect = [500000, 0, 500030, 5] }
        obstacles = [{ rect = [500008, 1.5, 500014, 3.5] }]
        walls = [{ points = [[500020, 0], [500020, 5]] }]",
    );
    let found = answer(&folder, "optimise level.toml --place-exit 1 --step 3 --runs 3 --out o");
    let x = |found: &Value, exit: &str| found["values"][exit]["edge"][0][0].as_f64().unwrap() - 500_000.0;
    assert!(x(&found, "exit.new-exit-1") > 24.0 && found["gain"]["mean"].as_f64().unwrap() > 15.0, "{found}");
    for place in read(&folder, "o/search.csv").lines().skip(1).filter(|line| !line.starts_with("none")) {
        assert!(["500000.0,", "500030.0,", ", 0.0 on", ", 5.0 on"].iter().any(|side| place.contains(side)), "{place}");
    }
    let run = answer(&folder, "run o/best.toml");
    assert_eq!((&run["exits"]["new-exit-1"]["count"], run["warnings"].as_array().unwrap().len()), (&8.into(), 0));
    assert!(read(&folder, "o/report.html").contains("What an exit would gain"));

    let found = answer(
        &folder,
        "optimise level.toml --place-exit 1 --exits 2 --along 500000,5,500019,5 --step 3 --runs 2 --out p",
    );
    let [one, other] = ["exit.new-exit-1", "exit.new-exit-2"].map(|exit| x(&found, exit));
    assert!((15.0..19.5).contains(&one) && other < 19.5 && (one - other).abs() > 1.0, "{found}");
}

#[test]
fn a_question_that_has_no_answer_is_refused_before_any_run() {
    let folder = folder_with(TURNSTILE);
    for (flags, words) in [
        ("--target 30", "nothing to search for"),
        ("--find exit.out.width=1..2", "nothing for the value to meet"),
        ("--find exit.out.width=2..1 --target 30", "lower end first"),
        ("--find exit.out.width=1,2 --target 30", "0.8..2.4"),
        ("--find exit.oot.width=1..2 --target 30", "did you mean `out`"),
        ("--find exit.out.widht=1..2 --target 30", "did you mean `width`"),
        ("--find exit.out.width=1..2 --target -3", "criteria"),
        ("--find exit.out.width=1..2 --margin 30", "has no smoke"),
        ("--find exit.out.width=1..2 --vary exit.0.width=1,2 --target 30", "varied twice"),
        ("--find exit.out.width=1..2 --cost exit.out.wide=2 --target 30", "not to be found"),
        ("--place-exit 50", "0 places"),
        ("--place-exit 1 --floor first", "no floor `first`"),
    ] {
        let (status, _, said) = call(&folder, &format!("optimise level.toml --out o {flags}"));
        assert!(status == 2 && said.contains(words), "{flags}: {said}");
    }
    assert_eq!(names_in(folder.path()), ["level.toml"]);
}

#[test]
fn asked_the_wrong_way_round_it_does_not_say_that_nothing_will_do() {
    let line = "optimise level.toml --find crowd.all.count=5..45 --target 20 --runs 2 --out o";
    let said = succeed(&folder_with(TURNSTILE), line);
    assert!(said.starts_with("crowd.all.count = 5") && said.contains("--most finds the greatest"), "{said}");
}

#[test]
fn a_value_that_a_scenario_sets_is_not_overruled_unasked_and_the_file_runs_as_the_search_did() {
    let folder = folder_with(&format!("{TURNSTILE}scenario = [{{ id = 'slow', set = ['exit.0.max_flow=0.2'] }}]"));
    let (status, _, said) = call(&folder, &format!("{FIND_FLOW} --out o"));
    assert!(status == 2 && said.contains("scenario `slow` sets `exit.out.max_flow`"), "{said}");
    let found = answer(&folder, &format!("{FIND_FLOW} --out o --scenario slow"));
    let again = answer(&folder, &format!("study o/best.toml --out again --runs 5 --seed {}", found["seeds"][0]));
    assert_eq!(again["variants"][0]["time_95"], found["time_95"]);
}

#[test]
fn a_new_exit_that_meets_the_criteria_wins_over_a_quicker_one_that_does_not() {
    let folder = folder_with(
        "floor = [{ walkable = { rect = [0, 0, 40, 4] } }]
        exit = [{ edge = [[40, 1], [40, 2]] }]
        crowd = [{ shape = { rect = [6, 1, 8, 3] }, count = 6 }]
        smoke = [{ shape = { rect = [0, 0, 8.5, 0.6] }, temperature = [[0, 60]] }]",
    );
    let x = |flags: &str| {
        let found =
            answer(&folder, &format!("optimise level.toml --place-exit 1 --along 5,0,25,0 --step 4 --runs 2 {flags}"));
        (found["values"]["exit.new-exit-1"]["edge"][0][0].as_f64().unwrap() > 9.0, found["meets_target"].clone())
    };
    assert!(!x("--out quick").0);
    assert_eq!(x("--margin 0 --out safe"), (true, true.into()));
    assert!(
        succeed(&folder, "optimise level.toml --place-exit 1 --step 20 --runs 2 --target 1 --out no")
            .contains("NOT met")
    );
}

#[test]
fn a_building_in_a_yard_gets_a_door_from_which_people_still_walk_to_safe_ground() {
    let folder = folder_with(
        "door = [{ edge = [[0, 2], [0, 3]] }]
        exit = [{ id = 'green', shape = { rect = [15, -4, 18, 9] }, assembly_point = true }]
        crowd = [{ shape = { rect = [1, 1, 7, 4] }, count = 6 }]
        [[floor]]
        walkable = { rect = [-4, -4, 18, 9] }
        walls = [{ points = [[0, 0], [8, 0], [8, 5], [0, 5], [0, 0]], thickness = 0.4 }]",
    );
    succeed(&folder, "optimise level.toml --place-exit 1 --step 3 --runs 2 --out o");
    let run = answer(&folder, "run o/best.toml");
    assert!(run["doors"]["new-exit-1"]["count"].as_u64().unwrap() > 3 && run["exits"]["green"]["count"] == 6, "{run}");
}

#[test]
fn the_answer_finds_the_fire_of_each_scenario_from_its_own_folder() {
    let folder = folder_with(&format!(
        "{TURNSTILE}room = [{{ id = 'hall', point = [4, 3] }}]
        fire = [{{ id = 'f', table = 'mild.csv', outside = 'clear' }}]
        scenario = [{{ id = 'worse', set = ['fire.f.table=worse.csv'] }}]"
    ));
    for (name, smoke) in [("mild.csv", 0.1), ("worse.csv", 0.2)] {
        let table = format!("time,room,extinction\n0,hall,0\n600,hall,{smoke}\n");
        std::fs::write(folder.path().join(name), table).unwrap();
    }
    succeed(&folder, "optimise level.toml --find exit.out.max_flow=1..2:1 --target 60 --runs 1 --out o");
    assert!(succeed(&folder, "check o/best.toml").contains("mild.csv"));
    assert!(succeed(&folder, "check o/best.toml --scenario worse").contains("worse.csv"));
}

#[test]
fn a_scenario_with_criteria_of_its_own_is_not_passed_over() {
    let own = "criteria = { time = 60 }\nscenario = [{ id = 'strict', set = ['criteria.time=20'] }]";
    let (status, _, said) =
        call(&folder_with(&format!("{TURNSTILE}{own}")), "optimise level.toml --find exit.out.max_flow=1..2:1 --out o");
    assert!(status == 2 && said.contains("a scenario sets criteria of its own"), "{said}");
}
