//! The report of a single run, which is gathered as that goes.

use std::path::{Path, PathBuf};

use throng_engine::level::Level;
use throng_engine::simulation::Simulation;
use throng_formats::export::{Unwritten, WholeFile};

use crate::findings::{Findings, Replay};

/// Dropped before [`Self::finish`], it leaves nothing behind.
pub struct RunReport {
    path: PathBuf,
    file: WholeFile,
    replay: Replay,
}

impl RunReport {
    /// Before the first step.
    pub fn start(path: &Path, simulation: &mut Simulation) -> Result<Self, Unwritten> {
        let file = WholeFile::create(path).map_err(Unwritten::at(path))?;
        simulation.map_density();
        simulation.keep_journeys();
        Ok(Self { path: path.to_owned(), file, replay: Replay::start(simulation) })
    }

    /// After each step.
    pub fn catch_up(&mut self, simulation: &mut Simulation) {
        self.replay.catch_up(simulation);
    }

    pub fn finish(self, level: &Level, simulation: &mut Simulation) -> Result<(), Unwritten> {
        let replay = self.replay.finish(simulation);
        let page = super::evacuation(&Findings::of_run(level, simulation, replay));
        self.file.finish_with(page.as_bytes()).map_err(Unwritten::at(&self.path))
    }
}
