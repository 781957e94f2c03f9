//! Ctrl-C, SIGTERM and SIGHUP ask the work to stop and keep what it has. A Ctrl-C after one ends the program at once.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static IS_ASKED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let is_asked = Arc::new(AtomicBool::new(false));
    // Handlers run in the order in which they are registered, so this one sees only an earlier signal.
    // A second SIGTERM is not impatience: `timeout` sends one to the program and one to its group.
    flag::register_conditional_shutdown(SIGINT, super::INTERRUPTED.into(), Arc::clone(&is_asked)).ok();
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up()) {
        // Without a handler the signal still ends the program, and files are still whole or absent.
        flag::register(signal, Arc::clone(&is_asked)).ok();
    }
    is_asked
});

/// SIGHUP, unless `nohup` has it ignored. A child inherits that, and safe Rust has no other way to ask.
#[cfg(unix)]
fn hang_up() -> Option<i32> {
    let child = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).status();
    (!child.is_ok_and(|status| status.success())).then_some(signal_hook::consts::SIGHUP)
}

#[cfg(not(unix))]
fn hang_up() -> Option<i32> {
    None
}

/// Gives the flag that those signals set from now on.
pub(super) fn catch() -> &'static AtomicBool {
    &IS_ASKED
}
