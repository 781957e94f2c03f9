//! The files of one run.

use std::path::{Path, PathBuf};

use throng_analysis::report::RunReport;
use throng_engine::{Level, ProblemKind, Problems, Simulation, Summary};
use throng_formats::export::{Claims, Recorder, Requests};

use super::{bad_name, unwritten};

/// The files that are wanted of a run, as the flags of `throng run` ask for them. Each is written whole or not at all.
///
/// ```no_run
/// use throng::{Export, Level};
///
/// let summary = Export::new().trajectories("out.txt").report("report.html").run(&Level::load("school")?)?;
/// # Ok::<(), throng::Problems>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Export {
    requests: Requests,
    report: Option<PathBuf>,
}

/// The open files of a run that its owner steps. Dropped before [`Self::finish`], it leaves nothing behind.
pub struct Recording {
    recorder: Recorder,
    report: Option<RunReport>,
    level: Level,
}

impl Default for Export {
    fn default() -> Self {
        Self::new()
    }
}

impl Export {
    /// No file yet, and ten frames a second.
    pub fn new() -> Self {
        Self { requests: Requests { frames_per_second: 10.0, ..Requests::default() }, report: None }
    }

    /// As `.txt`, `.csv` or `.sqlite`, by the extension.
    pub fn trajectories(mut self, path: impl Into<PathBuf>) -> Self {
        self.requests.trajectories = Some(path.into());
        self
    }

    /// A `.csv` with a row for each crossing of an exit, a door or a line.
    pub fn counts(mut self, path: impl Into<PathBuf>) -> Self {
        self.requests.counts = Some(path.into());
        self
    }

    /// A `.csv` with the density and the speed in each area, frame by frame.
    pub fn areas(mut self, path: impl Into<PathBuf>) -> Self {
        self.requests.areas = Some(path.into());
        self
    }

    /// A `.csv` with a row for each person.
    pub fn people(mut self, path: impl Into<PathBuf>) -> Self {
        self.requests.people = Some(path.into());
        self
    }

    /// A `.csv` with a row for each square of floor, and its margin of safety in a fire.
    pub fn margins(mut self, path: impl Into<PathBuf>) -> Self {
        self.requests.margins = Some(path.into());
        self
    }

    /// One `.html` page.
    pub fn report(self, path: impl Into<PathBuf>) -> Self {
        Self { report: Some(path.into()), ..self }
    }

    /// Of the trajectories and the areas: from 0.001 to 1000.
    pub fn frames_per_second(mut self, rate: f64) -> Self {
        self.requests.frames_per_second = rate;
        self
    }

    /// Runs a level to its end, and writes the files.
    ///
    /// # Errors
    /// If the level is at fault, or a file cannot be written.
    pub fn run(&self, level: &Level) -> Result<Summary, Problems> {
        let mut simulation = Simulation::new(level)?;
        let mut recording = self.start(level, &mut simulation)?;
        while !simulation.is_over() {
            simulation.advance();
            recording.catch_up(&mut simulation)?;
        }
        recording.finish(&mut simulation)?;
        Ok(simulation.summary())
    }

    /// Opens the files for a `simulation` of `level` that has yet to make its first step.
    ///
    /// # Errors
    /// If it has made one, or a file has the wrong extension, has another's name or cannot be written.
    pub fn start(&self, level: &Level, simulation: &mut Simulation) -> Result<Recording, Problems> {
        let refused = |cause, remedy| Err(Problems::of_file(ProblemKind::BadValue, level.file(), cause, remedy));
        if simulation.tick() > 0 {
            return refused("the run has begun, and its files begin at time 0", "start them before the first step");
        }
        if !(0.001..=1000.0).contains(&self.requests.frames_per_second) {
            return refused("the frames a second are out of range", "use a value from 0.001 to 1000");
        }
        self.claim(level, simulation).map_err(|name| bad_name(level.file(), name))?;
        let report = self.report.as_ref().map(|path| RunReport::start(path, simulation));
        let report = report.transpose().map_err(|why| unwritten(&why))?;
        let recorder = Recorder::start(&self.requests, simulation).map_err(|why| unwritten(&why))?;
        Ok(Recording { recorder, report, level: level.clone() })
    }

    fn claim(&self, level: &Level, simulation: &Simulation) -> Result<(), throng_formats::export::BadName> {
        let mut claims = Claims::default();
        claims.input(Path::new(level.file()), "the level");
        self.requests.claim_for(simulation, self.report.as_deref(), &mut claims)
    }
}

impl Recording {
    /// Writes the frames that have come due. Call it after every step.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn catch_up(&mut self, simulation: &mut Simulation) -> Result<(), Problems> {
        self.report.iter_mut().for_each(|report| report.catch_up(simulation));
        self.recorder.catch_up(simulation).map_err(|why| unwritten(&why))
    }

    /// Gives each file its name. One that fails does not cost the others.
    ///
    /// # Errors
    /// If a file cannot be written, or the GPU failed.
    pub fn finish(self, simulation: &mut Simulation) -> Result<(), Problems> {
        simulation.refresh();
        if let Some(failure) = simulation.failure() {
            return Err(failure.clone());
        }
        let written = self.recorder.finish(simulation);
        let reported = self.report.map_or(Ok(()), |report| report.finish(&self.level, simulation));
        written.and(reported).map_err(|why| unwritten(&why))
    }
}
