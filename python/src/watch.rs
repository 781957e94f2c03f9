//! Long work that lets go of the interpreter, and comes back to it for Ctrl-C and to tell how far it is.

use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Between two returns to the interpreter.
pub const SPELL: Duration = Duration::from_millis(50);

/// Calls `work` until it gives no more news, which is a share from 0 to 1 and a time in seconds.
pub fn keep_at(
    py: Python,
    progress: Option<&Bound<PyAny>>,
    mut work: impl FnMut() -> PyResult<Option<(f64, f64)>> + Send,
) -> PyResult<()> {
    loop {
        let news = py.detach(|| {
            let began = Instant::now();
            loop {
                match work() {
                    Ok(Some(_)) if began.elapsed() < SPELL => {}
                    other => return other,
                }
            }
        })?;
        let Some(news) = news else { return Ok(()) };
        py.check_signals()?;
        progress.map(|progress| progress.call1(news)).transpose()?;
    }
}
