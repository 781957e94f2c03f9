//! `throng [LEVEL]`, with and without a display.

#![cfg(target_os = "linux")]

mod backend;
mod editor;

use std::process::{Child, Command, Output};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

fn throng(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
    command.args(arguments).env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

fn without_display(arguments: &[&str]) -> Command {
    let mut command = throng(arguments);
    command.env_remove("DISPLAY");
    command
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Checks that `two-crowds` with seed 3 ran as `run` runs it, and gives what was said on stderr.
fn excuse_for_running_without_a_window(output: &Output) -> String {
    let run = without_display(&["run", "two-crowds", "--seed=3"]).output().unwrap();
    assert_eq!(output.status.code(), Some(0), "{}", text(&output.stderr));
    assert!(text(&output.stdout).contains("Everybody was out"));
    assert_eq!(text(&output.stdout), text(&run.stdout));
    text(&output.stderr)
}

#[test]
fn with_no_display_it_says_so_and_prints_the_summary() {
    let output = without_display(&["two-crowds", "--seed=3"]).output().unwrap();
    let said = excuse_for_running_without_a_window(&output);
    assert_eq!(said, "There is no display, so the level runs without a window.\n");
}

#[test]
fn a_display_that_is_gone_is_no_panic() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = without_display(&["two-crowds", "--seed=3"]);
    let output = command.env("WAYLAND_DISPLAY", folder.path().join("gone")).output().unwrap();
    let said = excuse_for_running_without_a_window(&output);
    // Which reason it gives depends on whether Wayland's library is installed.
    assert!(said.contains("so the level runs without") && !said.contains("panic"), "{said}");
}

#[test]
fn a_bad_level_is_bad_input() {
    let output = without_display(&["wander", "--set", "crowd.strollers.cuont=3"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(text(&output.stderr).contains("cuont"));
}

/// The middle of the avoidance switch, in pixels from the window's top left corner.
const SWITCH: [&str; 2] = ["345", "24"];
/// The view without the panels, once the plots are hidden.
const VIEW: &str = "976x616+300+52";
const STROLLER: [u8; 3] = [0x00, 0x72, 0xB2];
const CONTACT: [u8; 3] = [0xE0, 0x10, 0x2F];

#[test]
#[ignore = "needs a display and a Vulkan driver"]
fn a_click_on_the_switch_makes_a_moving_crowd_collide() {
    let mut command = throng(&["wander", "--time-limit=3600"]);
    let mut app = Running::start(&mut command);
    let window = app.wait_for("a window with avoidance on", || window_titled("Wander .avoidance on"));
    tool("xdotool", &["windowfocus", "--sync", &window, "key", "p"]).unwrap();

    app.wait_for_people_to_move(&window);
    // A ring is about 40 pixels. With avoidance a few people have one, and without it about seventy.
    let ring_pixels = || pixels_of(CONTACT, &window).len();
    app.wait_for("people to keep clear of each other", || (ring_pixels() < 400).then_some(()));

    tool("xdotool", &["mousemove", "--window", &window, SWITCH[0], SWITCH[1], "click", "1"]).unwrap();
    app.wait_for("the click to switch avoidance off", || window_titled("Wander .avoidance off"));
    app.wait_for("people to collide", || (ring_pixels() > 1200).then_some(()));

    tool("xdotool", &["windowfocus", "--sync", &window, "key", "v"]).unwrap();
    app.wait_for("the key to switch avoidance on", || window_titled("Wander .avoidance on"));
    app.wait_for("people to part again", || (ring_pixels() < 400).then_some(()));
}

/// Ends the program when the test ends, however it does.
struct Running {
    child: Child,
    /// Its current folder, which holds its settings too.
    folder: tempfile::TempDir,
    /// The display has one pointer and one keyboard.
    _turn: MutexGuard<'static, ()>,
}

impl Running {
    fn start(command: &mut Command) -> Self {
        static DISPLAY: Mutex<()> = Mutex::new(());
        let (turn, folder) = (DISPLAY.lock().unwrap_or_else(PoisonError::into_inner), tempfile::tempdir().unwrap());
        command.current_dir(folder.path()).env("XDG_STATE_HOME", folder.path()).env("WINIT_X11_SCALE_FACTOR", "1");
        Self { child: command.spawn().unwrap(), folder, _turn: turn }
    }

    fn wait_for_people_to_move(&mut self, window: &str) {
        let first = self.wait_for("people", || Some(pixels_of(STROLLER, window)).filter(|people| people.len() > 2000));
        self.wait_for("people to move", || {
            let now = pixels_of(STROLLER, window);
            let newly_covered = now.iter().filter(|pixel| first.binary_search(pixel).is_err()).count();
            (newly_covered > first.len() / 2).then_some(())
        });
    }

    fn wait_for<T>(&mut self, what: &str, mut look: impl FnMut() -> Option<T>) -> T {
        let deadline = Instant::now() + Duration::from_secs(180);
        loop {
            if let Some(found) = look() {
                return found;
            }
            assert_eq!(self.child.try_wait().unwrap(), None, "throng ended while the test waited for {what}");
            assert!(Instant::now() < deadline, "waited in vain for {what}");
            std::thread::sleep(Duration::from_millis(300));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// Its stdout, if it succeeds.
fn tool(name: &str, arguments: &[&str]) -> Option<Vec<u8>> {
    let output = Command::new(name).args(arguments).output().unwrap_or_else(|error| panic!("{name}: {error}"));
    output.status.success().then_some(output.stdout)
}

fn window_titled(pattern: &str) -> Option<String> {
    text(&tool("xdotool", &["search", "--onlyvisible", "--name", pattern])?).lines().next().map(str::to_owned)
}

/// The numbers of the view's pixels that have about this colour, in order.
fn pixels_of(colour: [u8; 3], window: &str) -> Vec<usize> {
    let picture = tool("import", &["-silent", "-window", window, "-crop", VIEW, "-depth", "8", "rgb:-"]);
    let picture = picture.expect("the window can be photographed");
    let is_alike = |pixel: &[u8]| pixel.iter().zip(colour).all(|(seen, wanted)| seen.abs_diff(wanted) < 24);
    picture.chunks_exact(3).enumerate().filter(|(_, pixel)| is_alike(pixel)).map(|(number, _)| number).collect()
}
