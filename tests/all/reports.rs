//! Reports: their figures are the run's, they need nothing from outside, and users' text stays text in them.

use serde_json::Value;
use tempfile::TempDir;

use crate::common::{HALL, assert_near};
use crate::outputs::{STOREYS, call, folder_with, number, succeed, table};
use crate::studies::ROOM;

fn page(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

/// What comes before the first numbered section.
fn answer(page: &str) -> &str {
    &page[page.find("<body>").unwrap()..page.find("<section").unwrap()]
}

#[test]
fn the_answer_comes_first_and_reporting_does_not_change_the_run() {
    let folder = folder_with(ROOM);
    let line = "run level.toml --json --set crowd.all.count=120 --set door.door.width=0.8 --time-limit 300 --set simulation.urgency=brisk";
    let printed = succeed(&folder, &format!("{line} --report r.html"));
    assert_eq!(printed, succeed(&folder, line));
    let (page, json) = (page(&folder, "r.html"), serde_json::from_str::<Value>(&printed).unwrap());
    let time = format!("120 people, was out within {:.1}\u{a0}s", json["evacuation_time"].as_f64().unwrap());
    for words in [&time, "One run only", "People there queue for door “door”", "The queue for door “door”"] {
        assert!(answer(&page).contains(words), "{words} in {}", answer(&page));
    }
    assert!(page.contains(&format!("{:.2}</td>", json["doors"]["door"]["flow"].as_f64().unwrap())));
    assert!(page.contains("throng run level.toml --set crowd.all.count=120 --set door.door.width=0.8"));
}

#[test]
fn a_peak_that_no_real_crowd_was_seen_at_is_called_a_crush() {
    let folder = folder_with(ROOM);
    for (people, width, is_crush) in [(150, 0.8, true), (20, 2.0, false)] {
        let flags = format!(
            "--set crowd.all.count={people} --set door.door.width={width} --time-limit 300 --set simulation.urgency=brisk"
        );
        succeed(&folder, &format!("run level.toml {flags} --report r.html"));
        let page = page(&folder, "r.html");
        assert_eq!(answer(&page).contains("as a crush"), is_crush, "{}", answer(&page));
        assert_eq!(page.matches("as a crush").count(), 2 * usize::from(is_crush));
    }
}

#[test]
fn a_page_fetches_nothing_and_no_name_becomes_markup() {
    let level = STOREYS.replace("<b>", "</title></pre><script>alert(1)</script>").replace("@out", "<img src=x>");
    let folder = folder_with(&format!("name = '</title><script>'\n{level}"));
    succeed(&folder, "run level.toml --report r.html");
    succeed(&folder, "study level.toml --out s --runs 2 --vary name=<script>,=1+1 --report copy.html");
    assert_eq!(page(&folder, "copy.html"), page(&folder, "s/report.html"));
    assert!(page(&folder, "s/runs.csv").contains("\n2,'=1+1,1,"));
    for page in ["r.html", "copy.html"].map(|name| page(&folder, name)) {
        assert!(page.contains("&lt;script&gt;alert(1)") && page.contains("data:image/png"));
        // A run's page has the replay's script, which is the only one that its policy lets run.
        assert_eq!(page.matches("<script").count(), page.matches("script-src 'sha256-").count());
        assert!(["<img", "http:", "https:", "@import"].iter().all(|outside| !page.contains(outside)));
        assert!(page.split("href=\"").skip(1).all(|address| address.starts_with('#') || address.starts_with("data:")));
    }
}

#[test]
fn a_run_with_no_evacuation_time_says_why_and_has_no_broken_number() {
    let folder = folder_with(ROOM);
    let cases = [
        ("run level.toml --time-limit 0", 3, "The run ended with people still inside"),
        ("run level.toml --time-limit 8", 3, "over 8\u{a0}s"),
        ("run wander --time-limit 2", 0, "Nobody in this level heads for an exit"),
        ("study wander --time-limit 1 --runs 2 --out w", 0, "Nobody in this level heads for an exit"),
        ("study level.toml --runs 1 --out many --vary crowd.all.count=1,2,3,4,5,6,7", 0, "One run only"),
    ];
    for (line, status, words) in cases {
        let (found, _, err) = call(&folder, &format!("{line} --report r.html"));
        assert_eq!(found, status, "{line}: {err}");
        let page = page(&folder, "r.html");
        assert!(answer(&page).contains(words), "{line}: {}", answer(&page));
        // Base64 may spell anything.
        let mut parts = page.split('"').filter(|part| !part.starts_with("data:"));
        assert!(parts.all(|part| !part.contains("NaN") && !part.contains("inf ")), "{line}");
    }
}

#[test]
fn somebody_who_is_trapped_does_not_stretch_the_plots_to_the_time_limit() {
    let folder = folder_with(
        "simulation = { time_limit = 500 }
        floor = [{ walkable = { rect = [0, 0, 10, 4] }, walls = [{ points = [[3, 0], [3, 4]] }] }]
        door = [{ edge = [[3, 1], [3, 2]], closes_at = 1 }]
        exit = [{ edge = [[10, 1], [10, 3]] }]
        crowd = [{ positions = [[5, 2]] }, { positions = [[1, 2]], premovement = 3 }]",
    );
    assert_eq!(call(&folder, "run level.toml --report r.html").0, 3);
    let page = page(&folder, "r.html");
    let (before, _) = page.split_once("Evacuation curve.").unwrap();
    let plot = &before[before.rfind("<svg").unwrap()..];
    let ticks = plot.split("</text>").filter_map(|text| text.rsplit('>').next()?.parse::<f64>().ok());
    let last = ticks.fold(0.0, f64::max);
    assert!((3.0..20.0).contains(&last), "the axis ends at {last}");
}

#[test]
fn the_plan_shows_props_and_waypoints_where_the_level_has_them() {
    let shape = "shape = { rect = [12, 2, 14, 4] }";
    let folder = folder_with(&format!(
        "{HALL}[[prop]]\nid = 'table'\n{shape}\n[[waypoint]]\nid = 'desk'\nshape = {{ rect = [11, 1, 15, 5] }}\n\
        [[crowd]]\npositions = [[5, 8]]\nvia = ['desk']"
    ));
    assert_eq!(call(&folder, "run level.toml --time-limit 1 --report r.html").0, 3);
    let page = page(&folder, "r.html");
    // The middle of a rectangle, whose path is a corner and the steps from there.
    let middle = |class: &str| {
        let path = page.split(&format!("class=\"{class}\" d=\"M")).nth(1).unwrap().split('z').next().unwrap();
        let numbers: Vec<f64> = path.replace("l0 0", "").split(' ').map(|number| number.parse().unwrap()).collect();
        [0, 1].map(|axis| numbers[axis] + (numbers[2 + axis] + numbers[4 + axis]) / 2.0)
    };
    (0..2).for_each(|axis| assert_near(middle("prop")[axis], middle("waypoint")[axis], 2.0));
    assert!(["Prop table", "Waypoint desk", "desk, then any exit"].iter().all(|words| page.contains(words)));
}

#[test]
fn a_full_stand_is_not_congested_before_anybody_gets_up() {
    let folder = folder_with(
        "[[floor]]\nid = 'ground'\nwalkable = { rect = [-5, -25, 30, 8] }\n\
        [[exit]]\nshape = { rect = [-5, 7, 30, 8] }\n\
        [[stand]]\nid = 'south'\nfront = [[0, 0], [23.6, 0]]\nrows = 10\nseats = 20\nfront_floor = 'ground'\n\
        [[crowd]]\nstand = 'south'\npremovement = 100",
    );
    assert_eq!(call(&folder, "study level.toml --out s --runs 1 --time-limit 2").0, 3);
    let run = &table(&folder, "s/runs.csv")[0];
    // A seat is 0.5 m wide, and a row 0.8 m deep.
    assert_near(number(run, "peak_density"), 2.5, 0.7);
    assert_eq!(run["congested_time"], "0");
}
