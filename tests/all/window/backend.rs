//! The window with the GPU back end.

use super::{Running, STROLLER, pixels_of, throng, tool, window_titled};

/// In pixels from the window's top left corner.
const MODEL_TAB: [&str; 2] = ["112", "68"];
const CPU: [&str; 2] = ["198", "157"];
const GPU: [&str; 2] = ["250", "157"];

#[test]
#[ignore = "needs a display and a Vulkan driver"]
fn a_crowd_is_drawn_and_moves_on_either_back_end() {
    let mut app = Running::start(&mut throng(&["wander", "--time-limit=3600", "--backend=gpu"]));
    let window = app.wait_for("a window on the GPU", || window_titled("Wander .avoidance on, on the GPU"));
    tool("xdotool", &["windowfocus", "--sync", &window, "key", "p"]).unwrap();
    let click = |[x, y]: [&str; 2]| tool("xdotool", &["mousemove", "--window", &window, x, y, "click", "1"]).unwrap();
    click(MODEL_TAB);
    for (button, title) in [(GPU, "on the GPU"), (CPU, "avoidance on. - throng"), (GPU, "on the GPU")] {
        app.wait_for(title, || Some(click(button)).and_then(|_| window_titled(title)));
        app.wait_for_people_to_move(&window);
    }
    assert!(pixels_of(STROLLER, &window).len() > 2000);
}
