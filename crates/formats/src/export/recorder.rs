//! Writes every file that was asked of a run, as the run goes.

use std::io;
use std::path::{Path, PathBuf};

use throng_engine::crowd::Site;
use throng_engine::simulation::Simulation;

use super::areas::Areas;
use super::database::{self, Database};
use super::frames::{Frame, Frames};
use super::paths::{BadName, Claims, has_extension};
use super::tables::{Counts, Margins, People};
use super::trajectories::Trajectories;
use super::whole_file::{Unwritten, WholeFile};

/// The files that are wanted of a run.
#[derive(Clone, Debug, Default)]
pub struct Requests {
    pub trajectories: Option<PathBuf>,
    pub counts: Option<PathBuf>,
    pub areas: Option<PathBuf>,
    pub people: Option<PathBuf>,
    pub margins: Option<PathBuf>,
    /// Of the trajectories and the areas.
    pub frames_per_second: f64,
}

impl Requests {
    /// Each path that is given, with the flag that gives it.
    pub fn paths(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let Self { trajectories, counts, areas, people, margins, .. } = self;
        let all = [
            ("--trajectories", trajectories),
            ("--counts", counts),
            ("--areas", areas),
            ("--people", people),
            ("--margins", margins),
        ];
        all.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?)))
    }

    pub fn renamed(&self, rename: impl Fn(&Path) -> PathBuf) -> Self {
        let [trajectories, counts, areas, people, margins] =
            [&self.trajectories, &self.counts, &self.areas, &self.people, &self.margins]
                .map(|path| path.as_deref().map(&rename));
        Self { trajectories, counts, areas, people, margins, ..*self }
    }

    /// Checks that each name is of a known format, and is not spoken for.
    pub fn claim(&self, claims: &mut Claims) -> Result<(), BadName> {
        let all = [
            (&self.trajectories, "the trajectories", &["sqlite", "txt", "csv"][..]),
            (&self.counts, "the counts", &["csv"]),
            (&self.areas, "the areas' figures", &["csv"]),
            (&self.people, "the table of people", &["csv"]),
            (&self.margins, "the table of margins", &["csv"]),
        ];
        all.into_iter()
            .try_for_each(|(path, what, formats)| path.iter().try_for_each(|p| claims.output(p, what, formats)))
    }

    /// As [`Self::claim`], with what only the run can tell: the files of its fires, and of its floors.
    pub fn claim_for(
        &self,
        simulation: &Simulation,
        report: Option<&Path>,
        claims: &mut Claims,
    ) -> Result<(), BadName> {
        let fires = simulation.fire().into_iter().flat_map(|fire| fire.files());
        fires.for_each(|file| claims.input(file, "a fire's data"));
        self.claim(claims)?;
        let by_floor = self.files_by_floor(simulation);
        by_floor.iter().try_for_each(|file| claims.output(file, "a floor's trajectories", &["sqlite"]))?;
        report.map_or(Ok(()), |path| claims.output(path, "the report", &["html", "htm"]))
    }

    /// The files that the trajectories are split into, if the floors need one each.
    pub fn files_by_floor(&self, simulation: &Simulation) -> Vec<PathBuf> {
        let Some(path) = self.database() else { return Vec::new() };
        let files = database::files(path, &simulation.world().resource::<Site>().0);
        files.into_iter().map(|(_, file)| file).filter(|file| file != path).collect()
    }

    fn database(&self) -> Option<&Path> {
        self.trajectories.as_deref().filter(|path| has_extension(path, "sqlite"))
    }
}

pub(super) trait Output: Send {
    fn add(&mut self, _: &Frame) -> io::Result<()> {
        Ok(())
    }

    fn finish(self: Box<Self>, simulation: &Simulation) -> io::Result<()>;
}

/// Dropped before [`Self::finish`], it leaves nothing behind.
pub struct Recorder {
    outputs: Vec<(PathBuf, Box<dyn Output>)>,
    /// `None` if no output has frames.
    frames: Option<Frames>,
}

impl Recorder {
    /// Opens every file, so that one that cannot be written is known before the run, and takes frame 0.
    pub fn start(requests: &Requests, simulation: &mut Simulation) -> Result<Self, Unwritten> {
        if requests.people.is_some() {
            simulation.keep_journeys();
        }
        let (venue, rate) = (&*simulation.world().resource::<Site>().0, requests.frames_per_second);
        let has_frames = requests.trajectories.is_some() || requests.areas.is_some();
        let frames = has_frames.then(|| Frames::new(rate, requests.database().map(|_| venue)));
        let mut recorder = Self { outputs: Vec::new(), frames };
        match (requests.database(), requests.trajectories.as_deref()) {
            (Some(path), _) => {
                for (floor, path) in database::files(path, venue) {
                    recorder.open(Some(&path), |file| Database::new(file, floor, rate))?;
                }
            }
            (_, Some(path)) if has_extension(path, "csv") => recorder.open(Some(path), Trajectories::csv)?,
            (_, path) => recorder.open(path, |file| Trajectories::text(file, rate))?,
        }
        recorder.open(requests.areas.as_deref(), Areas::new)?;
        recorder.open(requests.counts.as_deref(), |file| Ok(Counts(file)))?;
        recorder.open(requests.people.as_deref(), |file| Ok(People(file)))?;
        recorder.open(requests.margins.as_deref(), |file| Ok(Margins(file)))?;
        recorder.catch_up(simulation)?;
        Ok(recorder)
    }

    fn open<O: Output + 'static>(
        &mut self,
        path: Option<&Path>,
        begin: impl FnOnce(WholeFile) -> io::Result<O>,
    ) -> Result<(), Unwritten> {
        if let Some(path) = path {
            let output = WholeFile::create(path).and_then(begin).map_err(Unwritten::at(path))?;
            self.outputs.push((path.to_owned(), Box::new(output)));
        }
        Ok(())
    }

    /// Writes the frames that have come due.
    pub fn catch_up(&mut self, simulation: &mut Simulation) -> Result<(), Unwritten> {
        let Some(frames) = &mut self.frames else { return Ok(()) };
        while let Some(frame) = frames.next_due(simulation) {
            self.outputs.iter_mut().try_for_each(|(path, output)| output.add(&frame).map_err(Unwritten::at(path)))?;
        }
        Ok(())
    }

    /// Gives each file its name. One that fails does not cost the others.
    pub fn finish(self, simulation: &Simulation) -> Result<(), Unwritten> {
        let mut outcome = Ok(());
        for (path, output) in self.outputs {
            outcome = outcome.and(output.finish(simulation).map_err(Unwritten::at(&path)));
        }
        outcome
    }
}
