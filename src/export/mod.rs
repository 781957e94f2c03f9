//! Result files.

mod areas;
mod cells;
mod database;
mod one_polygon;
mod paths;
mod recorder;
mod shell;
mod tables;
mod trajectories;
mod whole_file;

pub(crate) use cells::{csv_text, figure, guarded};
pub(crate) use paths::{BadName, Claims, with_suffix};
pub(crate) use recorder::{Recorder, Requests};
pub(crate) use shell::shell_words;
pub(crate) use whole_file::{Unwritten, WholeFile};
