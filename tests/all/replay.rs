//! A report's replay, in a real browser.

use std::process::Command;

use serde_json::{Value, json};

use crate::outputs::{folder_with, succeed};

const HOUSE: &str = r#"
floor = [
    { id = "down", walkable = { rect = [0, 0, 30, 12] } },
    { id = "</select><script>alert(1)</script>", elevation = 3, walkable = { rect = [0, 0, 10, 12] } },
]
exit = [{ floor = "down", shape = { rect = [29, 4, 30, 8] } }]
crowd = [
    { floor = "down", shape = { rect = [7, 5, 13, 11] }, count = 40 },
    { floor = "</select><script>alert(1)</script>", shape = { rect = [1, 1, 9, 9] }, count = 7 },
]
[[stair]]
lower = { floor = "down", edge = [[16, 0], [16, 2]] }
upper = { floor = "</select><script>alert(1)</script>", edge = [[10, 0], [10, 2]] }
"#;

#[test]
#[ignore = "needs chromium, and python3 with Playwright"]
fn a_browser_with_no_network_plays_each_floor_to_the_end() {
    let folder = folder_with(HOUSE);
    let results: Value = serde_json::from_str(&succeed(&folder, "run level.toml --json --report r.html")).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser_plays.py");
    let output = Command::new("python3").args([script, "r.html"]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let seen: Value = serde_json::from_slice(&output.stdout).unwrap();
    let figure = |state: &str, key: &str| seen[state][key].as_f64().unwrap();

    assert_eq!(seen["faults"], json!([]));
    assert_eq!(seen["start"]["clock"], "0.0 s · 47 inside");
    assert_eq!(["start", "upstairs"].map(|state| figure(state, "people")), [40.0, 7.0]);
    assert!(figure("zoomed", "pixels") > 1.5 * figure("start", "pixels"), "{seen}");
    assert!(figure("start", "middle") < 0.4 && figure("later", "middle") > 0.45, "{seen}");
    assert!((figure("by_density", "red") - figure("later", "red")).abs() > 50.0, "{seen}");
    assert!((figure("end", "time") - results["evacuation_time"].as_f64().unwrap()).abs() < 1.0, "{seen}");
}
