//! Result files.

mod areas;
mod cells;
mod database;
mod frames;
mod one_polygon;
mod paths;
mod recorder;
mod shell;
mod tables;
mod trajectories;
mod whole_file;

pub use cells::{csv_text, figure, guarded};
pub use database::walkable_wkt;
pub use frames::{Frame, Frames};
pub use paths::{BadName, Claims, with_suffix};
pub use recorder::{Recorder, Requests};
pub use shell::{posix_words, shell_words};
pub use whole_file::{Unwritten, WholeFile};
