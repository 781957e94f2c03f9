//! Many seeds and variants of one level, kept in a folder so that the work can be shared out, stopped and resumed.

mod axes;
mod background;
mod folder;
mod labels;
mod manifest;
mod plan;
mod provenance;
mod range;
mod rewriting;
mod search;
mod sensitivity;
mod slurm;
mod tables;
mod vary;
mod work;

pub use axes::{Axis, NOTHING, scenario_setting};
pub use background::{BackgroundStudy, Outcome};
pub use folder::Study;
pub use plan::{Plan, Shard};
pub use range::Range;
pub use rewriting::with_settings;
pub use search::{Answer, Course, Find, Place, Search, Standing, Trial, Walls};
pub use slurm::{Submission, Submitted};
pub use vary::Vary;
pub use work::Work;

use throng_engine::level::Problems;
use throng_formats::export::Unwritten;

#[derive(Debug, thiserror::Error)]
pub enum StudyError {
    /// With the run that it came up in, in words.
    #[error("{0}\nThis came up in the run with {1}.")]
    Level(Problems, String),
    /// The user's to mend: a cause, and a remedy.
    #[error("error: {0}\n    help: {1}")]
    Refused(String, String),
    #[error("error: {0}\n    help: {1}")]
    Machine(String, &'static str),
}

impl From<Unwritten> for StudyError {
    fn from(failure: Unwritten) -> Self {
        Self::Machine(failure.to_string(), failure.remedy())
    }
}

fn refused<T>(cause: impl AsRef<str>, remedy: impl Into<String>) -> Result<T, StudyError> {
    Err(StudyError::Refused(throng_engine::level::printable(cause.as_ref()), remedy.into()))
}
