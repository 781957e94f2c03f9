//! Ctrl-C: the first asks the work to stop and keep what it has, and the second ends the program at once.

use std::sync::atomic::{AtomicBool, Ordering};

static IS_ASKED: AtomicBool = AtomicBool::new(false);

/// Gives the flag that Ctrl-C sets from now on.
pub(super) fn catch() -> &'static AtomicBool {
    // Without a handler Ctrl-C still ends the program, and files are still whole or absent.
    ctrlc::set_handler(|| {
        if IS_ASKED.swap(true, Ordering::Relaxed) {
            std::process::exit(super::INTERRUPTED.into());
        }
    })
    .ok();
    &IS_ASKED
}
