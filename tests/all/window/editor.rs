//! The editor in the real window, worked with the pointer and the keys.

use super::{Running, text, throng, tool, window_titled, without_display};

/// In pixels from the window's top left corner.
const COPY_FLOOR: [u32; 2] = [200, 412];
const HEAD_COUNT: [u32; 2] = [1170, 218];

struct Hand(String);

impl Hand {
    fn does(&self, arguments: &[&str]) {
        tool("xdotool", arguments).unwrap();
    }

    fn presses(&self, key: &str) {
        self.does(&["key", key]);
    }

    fn moves_to(&self, [x, y]: [u32; 2]) {
        self.does(&["mousemove", "--window", &self.0, &x.to_string(), &y.to_string(), "sleep", "0.3"]);
    }

    fn clicks(&self, place: [u32; 2]) {
        self.moves_to(place);
        self.does(&["click", "1", "sleep", "0.3"]);
    }

    fn drags(&self, from: [u32; 2], to: [u32; 2]) {
        self.moves_to(from);
        self.does(&["mousedown", "1"]);
        self.moves_to(to);
        self.does(&["mouseup", "1", "sleep", "0.3"]);
    }
}

#[test]
#[ignore = "needs a display and a Vulkan driver"]
fn two_floors_drawn_in_the_editor_are_saved_and_emptied_by_run() {
    let mut app = Running::start(&mut throng(&["two-crowds"]));
    let hand = Hand(app.wait_for("a window", || window_titled("avoidance on")));
    hand.does(&["windowfocus", "--sync", &hand.0, "key", "ctrl+n"]);
    app.wait_for("a new level", || window_titled("Editing Untitled"));

    // A new level starts with the room tool in hand.
    hand.drags([350, 500], [800, 220]);
    app.wait_for("a room", || window_titled("not saved"));
    for tool in ["d", "x"] {
        hand.presses(tool);
        hand.clicks([802, 360]);
    }
    hand.clicks(COPY_FLOOR);
    hand.presses("s");
    hand.drags([700, 450], [560, 450]);
    hand.presses("c");
    hand.drags([380, 380], [560, 260]);
    hand.clicks(HEAD_COUNT);
    hand.does(&["type", "37"]);
    hand.presses("Return");
    hand.does(&["sleep", "0.5", "key", "ctrl+s"]);
    // Enter takes the name that the dialog offers, once it is open.
    app.wait_for("the level to be saved", || {
        hand.presses("Return");
        window_titled("Editing Untitled.toml - ")
    });

    let file = app.folder.path().join("Untitled.toml");
    let level = std::fs::read_to_string(&file).unwrap();
    let counts = ["floor", "stair", "exit", "crowd"].map(|kind| level.matches(&format!("[[{kind}]]")).count());
    assert_eq!(counts, [2, 1, 1, 1], "{level}");
    assert!(
        level.contains("floor = \"ground\"\nedge = ") && level.contains("id = \"crowd-1\"\nfloor = \"first\""),
        "{level}"
    );
    let run = without_display(&["run", "--json"]).arg(&file).output().unwrap();
    assert_eq!(run.status.code(), Some(0), "{}\n{level}", text(&run.stderr));
    let summary: serde_json::Value = serde_json::from_slice(&run.stdout).unwrap();
    assert_eq!((summary["people"].as_u64(), summary["evacuated"].as_u64()), (Some(37), Some(37)));

    hand.presses("ctrl+q");
    let wait = |_| {
        std::thread::sleep(std::time::Duration::from_millis(300));
        app.child.try_wait().unwrap()
    };
    assert_eq!((0..200).find_map(wait).and_then(|status| status.code()), Some(0));
}
