//! The levels that can be picked, and loading one while the window goes on.

use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use bevy::prelude::{ResMut, Resource};

use super::frame::Frame;
use super::plan::Plan;
use super::playback::Playback;
use super::stepper::first_frame;
use super::view::View;
use crate::level::{BUILT_IN, BuiltIn, Level, Problems, printable};
use crate::simulation::Simulation;

/// Where a level comes from. Each load reads it afresh.
#[derive(Clone)]
pub(crate) struct Source {
    pub(super) name: String,
    built_in: Option<&'static BuiltIn>,
    read: Arc<dyn Fn() -> Result<Level, Problems> + Send + Sync>,
}

/// A level at time 0, ready to be shown.
pub(crate) struct Loaded {
    pub(super) simulation: Simulation,
    pub(super) plan: Plan,
    pub(super) first_frame: Frame,
}

impl Source {
    pub fn new(path: &Path, read: impl Fn() -> Result<Level, Problems> + Send + Sync + 'static) -> Self {
        let built_in = BuiltIn::find(&path.to_string_lossy()).filter(|_| !path.is_file());
        let file_name = || printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy());
        Self { name: built_in.map_or_else(file_name, |level| level.name.to_owned()), built_in, read: Arc::new(read) }
    }

    fn built_in(level: &'static BuiltIn) -> Self {
        let read = Arc::new(|| Ok(Level::from_text(level.name, level.text)));
        Self { name: level.name.to_owned(), built_in: Some(level), read }
    }

    pub(super) fn description(&self) -> &'static str {
        self.built_in.map_or("Reads the file again.", BuiltIn::description)
    }

    pub fn load(&self) -> Result<Loaded, Problems> {
        let level = (self.read)()?;
        let simulation = Simulation::new(&level)?;
        Ok(Loaded { plan: Plan::new(&level, &simulation), first_frame: first_frame(&simulation), simulation })
    }
}

impl Loaded {
    pub fn warnings(&self) -> &Problems {
        self.simulation.warnings()
    }
}

#[derive(Resource)]
pub(super) struct Levels {
    pub sources: Vec<Source>,
    pub shown: usize,
    /// Why the last level picked is not the one shown.
    pub failure: Option<String>,
    loading: Option<(usize, JoinHandle<Result<Loaded, Problems>>)>,
}

impl Levels {
    /// The level from the command line, with its flags, takes the place of its namesake or else comes first.
    pub fn new(opened: Source) -> Self {
        let mut sources: Vec<Source> = BUILT_IN.iter().map(Source::built_in).collect();
        let namesake = opened.built_in.and_then(|level| BUILT_IN.iter().position(|other| other.name == level.name));
        match namesake {
            Some(index) => sources[index] = opened,
            None => sources.insert(0, opened),
        }
        Self { sources, shown: namesake.unwrap_or(0), failure: None, loading: None }
    }

    /// Abandons any level that is still loading.
    pub fn pick(&mut self, index: usize) {
        let source = self.sources[index].clone();
        let thread = thread::Builder::new().name("loader".to_owned()).spawn(move || source.load());
        self.failure = thread.as_ref().err().map(ToString::to_string);
        self.loading = thread.ok().map(|thread| (index, thread));
    }

    pub fn loading(&self) -> Option<&Source> {
        self.loading.as_ref().map(|(index, _)| &self.sources[*index])
    }
}

pub(super) fn take_up_loaded(mut levels: ResMut<Levels>, mut playback: ResMut<Playback>, mut view: ResMut<View>) {
    let Some((index, thread)) = levels.loading.take_if(|(_, thread)| thread.is_finished()) else { return };
    let started = match thread.join() {
        Ok(Ok(loaded)) => Playback::start(loaded).map_err(|error| error.to_string()),
        Ok(Err(problems)) => Err(problems.to_string()),
        Err(_) => Err("Loading stopped on a fault in throng. The terminal has the details.".to_owned()),
    };
    match started {
        Ok(mut next) => {
            next.set_speed(playback.speed());
            *view = View::new(&next.plan);
            *playback = next;
            levels.shown = index;
        }
        Err(failure) => levels.failure = Some(failure),
    }
}
