//! Keeps a damaged model from crashing or hanging the program.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;

use throng_engine::level::ProblemKind;

use crate::import::Refusal;
use crate::import::limits::{LONGEST_STEP, TRIM};

const THREAD: &str = "throng-ifc";
const REMEDY: &str = "check the model in an IFC viewer, and export it again";

enum News<T> {
    Begun(String),
    Done(Result<T, Refusal>),
}

/// Says what the work turns to next: "wall #12".
pub(super) type Progress<'a> = &'a dyn Fn(String) -> Result<(), Refusal>;

/// Does `work` on a thread of its own, and gives it up if one step of it takes too long.
pub(super) fn watched<T: Send + 'static>(
    work: impl FnOnce(Progress) -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    /// Solids that are cut from solids nest deep.
    const STACK_BYTES: usize = 256 << 20;
    silence_its_panics();
    let (sender, news) = mpsc::channel();
    let run = move |sender: Sender<News<T>>| {
        // Work that has been given up ends at its next step.
        let outcome = work(&|step| sender.send(News::Begun(step)).map_err(|_| Refusal::new("", "")));
        _ = sender.send(News::Done(outcome));
    };
    let started = thread::Builder::new().name(THREAD.to_owned()).stack_size(STACK_BYTES).spawn(move || run(sender));
    started.map_err(|error| Refusal::new(format!("it cannot be read: {error}"), "free some memory"))?;
    let mut step = "its list of entities".to_owned();
    loop {
        match news.recv_timeout(LONGEST_STEP) {
            Ok(News::Begun(next)) => step = next,
            Ok(News::Done(outcome)) => return outcome,
            Err(RecvTimeoutError::Timeout) => {
                let cause = format!("{step} takes more than the limit of {} s to work out", LONGEST_STEP.as_secs());
                return Err(Refusal::new(cause, format!("simplify that, or {TRIM}")).of_kind(ProblemKind::TooLarge));
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Refusal::new(format!("{step} cannot be worked out"), REMEDY).of_kind(ProblemKind::Geometry));
            }
        }
    }
}

/// `None` if it panics.
pub(super) fn attempt<T>(work: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}

/// They are reported as faults of the model.
fn silence_its_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if thread::current().name() != Some(THREAD) {
                usual(panic);
            }
        }));
        ifc_lite_core::set_report_sink(|_| {});
    });
}
