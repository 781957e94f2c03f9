//! Result files.

mod trajectories;
mod whole_file;

pub(crate) use trajectories::{TrajectoryFormat, TrajectoryWriter};
