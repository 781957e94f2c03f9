//! Slow work, kept off the window's thread.

use std::thread::{self, JoinHandle};

/// Dropped, it runs on to its end unheard.
pub struct Job<T>(std::io::Result<JoinHandle<T>>);

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self(thread::Builder::new().name("job".to_owned()).spawn(work))
    }

    /// Empties `slot` once its job has ended. The error is a sentence for the user.
    pub fn take(slot: &mut Option<Self>) -> Option<Result<T, String>> {
        slot.take_if(|job| job.0.as_ref().map_or(true, JoinHandle::is_finished)).map(Self::wait)
    }

    pub fn wait(self) -> Result<T, String> {
        let thread = self.0.map_err(|error| format!("A thread cannot be started: {error}. Close other programs."))?;
        thread.join().map_err(|_| "The work stopped on a fault in throng. The terminal has the details.".to_owned())
    }
}
