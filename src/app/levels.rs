//! The levels that can be picked, and loading one while the window goes on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Instant;

use throng_analysis::study::scenario_setting;
use throng_engine::level::{BUILT_IN, BuiltIn, Level, Problems, printable};
use throng_engine::progress::Progress;
use throng_engine::simulation::Simulation;

use super::playback::Playback;
use super::run::{Kept, Loaded, Stepper};
use super::terminal::tell_terminal;

/// Where a level comes from. Each load reads it afresh.
#[derive(Clone)]
pub(crate) struct Source {
    pub(super) name: String,
    built_in: Option<&'static BuiltIn>,
    /// `None` unless it is a file.
    pub(super) path: Option<PathBuf>,
    read: Arc<dyn Fn() -> Result<Level, Problems> + Send + Sync>,
}

impl Source {
    pub fn new(path: &Path, read: impl Fn() -> Result<Level, Problems> + Send + Sync + 'static) -> Self {
        let built_in = BuiltIn::find(&path.to_string_lossy()).filter(|_| !path.is_file());
        let file_name = || printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy());
        let name = built_in.map_or_else(file_name, |level| level.name.to_owned());
        Self { name, built_in, path: built_in.is_none().then(|| path.to_owned()), read: Arc::new(read) }
    }

    fn built_in(level: &'static BuiltIn) -> Self {
        let read =
            Arc::new(|| Ok(Level::from_text(level.name, level.text).with_elements(crate::known_elements::get())));
        Self { name: level.name.to_owned(), built_in: Some(level), path: None, read }
    }

    pub(super) fn is_built_in(&self) -> bool {
        self.built_in.is_some()
    }

    /// Whether it is a case of `verify`, which the lists fold away.
    pub(super) fn is_case(&self) -> bool {
        self.built_in.is_some_and(|level| BUILT_IN.iter().all(|example| example.name != level.name))
    }

    pub(super) fn description(&self) -> &'static str {
        self.built_in.map_or("Reads the file again.", BuiltIn::description)
    }
}

/// Why a level is not running.
pub(super) enum Failure {
    Level(Problems),
    Machine(String),
}

/// A level that has loaded, paused at time 0.
pub(super) struct Opened {
    pub stepper: Stepper,
    /// It is the level that was running, with another seed or model.
    pub is_rerun: bool,
    /// It is the editor's document.
    pub is_drawn: bool,
}

pub(super) struct Loading {
    pub source: usize,
    pub progress: Progress,
    pub began: Instant,
    is_rerun: bool,
    thread: JoinHandle<Result<(Stepper, Level, Problems), Failure>>,
}

pub(super) struct Levels {
    pub sources: Vec<Source>,
    /// Which source runs, and what was read from it. `None` until one has loaded.
    pub shown: Option<(usize, Level)>,
    /// Of the level that runs.
    pub warnings: Problems,
    pub loading: Option<Loading>,
    /// The source that was last picked, and why it is not the one shown.
    pub failure: Option<(usize, Failure)>,
    /// The source that is the editor's document, if one is. It comes last.
    pub drawn: Option<usize>,
}

impl Levels {
    /// Starts to load the level from the command line, which takes the place of its namesake or else comes first.
    pub fn opening(opened: Source) -> Self {
        let mut sources: Vec<Source> = BuiltIn::all().map(Source::built_in).collect();
        let namesake = opened.built_in.and_then(|level| BuiltIn::all().position(|other| other.name == level.name));
        match namesake {
            Some(index) => sources[index] = opened,
            None => sources.insert(0, opened),
        }
        let mut levels =
            Self { sources, shown: None, warnings: Problems::default(), loading: None, failure: None, drawn: None };
        levels.pick(namesake.unwrap_or(0));
        levels
    }

    /// Abandons any level that is still loading.
    pub fn pick(&mut self, source: usize) {
        let read = Arc::clone(&self.sources[source].read);
        self.load(source, None, None, move || read());
    }

    /// The editor has turned to another document, which has no run yet.
    pub fn put_away(&mut self) {
        (self.shown, self.loading, self.failure, self.warnings) = Default::default();
        self.forget_drawn();
    }

    fn forget_drawn(&mut self) {
        self.sources.truncate(self.drawn.take().unwrap_or(usize::MAX));
    }

    /// The first run of the editor's document.
    pub fn run_drawn(&mut self, level: Level, start: Simulation) {
        self.forget_drawn();
        let (source, name, own) = (self.sources.len(), printable(level.file()), level.clone());
        self.sources.push(Source { name, built_in: None, path: None, read: Arc::new(move || Ok(own.clone())) });
        self.drawn = Some(source);
        self.load(source, None, Some(start), move || Ok(level));
    }

    /// The level that runs has been edited.
    pub fn revise(&mut self, level: Level, warnings: Problems) {
        (self.shown, self.warnings) = (self.shown.take().map(|(source, _)| (source, level)), warnings);
    }

    /// The level that runs, from time 0 with this seed and with the values that are set in `playback`.
    pub fn rerun(&mut self, seed: u64, playback: &Playback) {
        self.rerun_in(None, seed, playback);
    }

    /// Likewise, and in another scenario if one is named.
    pub fn rerun_in(&mut self, scenario: Option<&str>, seed: u64, playback: &Playback) {
        let (model, kept) = (playback.setup().tuning().name(), playback.kept());
        let backend = Some(playback.setup().backend).filter(|now| *now != playback.status.written_setup.backend);
        let model = Some(model).filter(|_| playback.setup().running != playback.status.written_setup.running);
        let settings = [
            ("seed", Some(seed.to_string())),
            ("model", model.map(str::to_owned)),
            ("backend", backend.map(|it| it.name().to_owned())),
        ];
        let settings = settings.into_iter().filter_map(|(key, value)| Some(format!("simulation.{key}={}", value?)));
        if let Some((source, mut level)) = self.shown.clone() {
            for setting in settings.chain(scenario.map(scenario_setting)) {
                level.drop_settings(setting.split_inclusive('=').next().unwrap_or(&setting));
                level = level.with_setting(setting);
            }
            self.load(source, Some(kept), None, move || Ok(level));
        }
    }

    fn load(
        &mut self,
        source: usize,
        kept: Option<Kept>,
        start: Option<Simulation>,
        read: impl FnOnce() -> Result<Level, Problems> + Send + 'static,
    ) {
        let (progress, is_rerun) = (Progress::default(), kept.is_some());
        let watched = progress.clone();
        let load = move || {
            watched.follow_this_thread();
            let level = read().map_err(Failure::Level)?;
            let loaded = match start {
                Some(start) => Loaded::starting(start, Kept::default()),
                None => Loaded::new(&level, kept.unwrap_or_default()).map_err(Failure::Level)?,
            };
            let warnings = loaded.simulation.warnings().clone();
            Ok((Stepper::spawn(loaded).map_err(no_thread)?, level, warnings))
        };
        (self.loading, self.failure) = match thread::Builder::new().name("loader".to_owned()).spawn(load) {
            Ok(thread) => (Some(Loading { source, progress, began: Instant::now(), is_rerun, thread }), None),
            Err(error) => (None, Some((source, no_thread(error)))),
        };
    }

    /// The source that is being loaded to take the place of the open level, if one is.
    pub fn successor(&self) -> Option<usize> {
        let other = self.loading.as_ref().filter(|loading| !loading.is_rerun && self.drawn != Some(loading.source));
        other.map(|loading| loading.source)
    }

    /// The level that has just finished loading, if one has.
    pub fn take_loaded(&mut self) -> Option<Opened> {
        let Loading { source, is_rerun, thread, .. } = self.loading.take_if(|load| load.thread.is_finished())?;
        let fault =
            |_| Err(Failure::Machine("Loading stopped on a fault in throng. The terminal has the details.".into()));
        match thread.join().unwrap_or_else(fault) {
            Ok((stepper, level, warnings)) => {
                if !is_rerun {
                    tell_terminal(&warnings);
                }
                (self.shown, self.warnings) = (Some((source, level)), warnings);
                let is_drawn = self.drawn == Some(source);
                if !is_drawn {
                    self.forget_drawn();
                }
                Some(Opened { stepper, is_rerun, is_drawn })
            }
            Err(failure) => {
                if let Failure::Level(problems) = &failure {
                    tell_terminal(problems);
                }
                self.failure = Some((source, failure));
                None
            }
        }
    }
}

fn no_thread(error: std::io::Error) -> Failure {
    Failure::Machine(format!("A thread cannot be started: {error}. Close other programs, and try again."))
}
