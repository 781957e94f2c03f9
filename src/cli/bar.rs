//! A progress bar. It draws on stderr, and only if that is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const STEPS: u64 = 1000;

/// It is wiped when it is dropped.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:32} {msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear))
    }

    /// For work whose length is not known.
    pub fn tick(&self, message: impl FnOnce() -> String) {
        if !self.0.is_hidden() {
            self.0.set_style(ProgressStyle::default_spinner());
            self.0.set_message(message());
            self.0.tick();
        }
    }

    /// `share` is from 0 to 1.
    pub fn show(&self, share: f64, message: impl FnOnce() -> String) {
        if !self.0.is_hidden() {
            self.0.set_position((STEPS as f64 * share) as u64);
            self.0.set_message(message());
        }
    }
}
