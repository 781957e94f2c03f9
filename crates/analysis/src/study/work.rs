//! Does a study's missing runs, one a core.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use throng_engine::measure::DensityMap;
use throng_engine::simulation::CrowdPlugin;
use throng_formats::export::{Recorder, Requests, with_suffix};

use super::plan::{Job, Shard};
use super::{Study, StudyError};
use crate::findings::RunRecord;

/// How a study is worked on. None of it changes a result.
#[derive(Clone, Debug, Default)]
pub struct Work {
    /// `None` is one a core.
    pub threads: Option<usize>,
    /// `None` is the whole study.
    pub shard: Option<Shard>,
    /// The files wanted of each run. Its variant and seed are added to their names.
    pub files: Requests,
}

impl Work {
    pub fn files_of(&self, job: Job) -> Requests {
        self.files.renamed(|path| with_suffix(path, &job.name()))
    }
}

/// What the workers share with whoever watches them.
#[derive(Default)]
pub(super) struct Shared {
    pub is_cancelled: AtomicBool,
    /// When the runs began, how many there are to do, and how many were found done.
    pub began: OnceLock<(Instant, usize, usize)>,
    pub done: AtomicUsize,
    /// In [`PARTS`] of a run, with those under way.
    pub parts_done: AtomicU64,
    /// Of a search.
    pub course: Mutex<super::Course>,
}

pub(super) const PARTS: u64 = 1000;

/// Ends when all are done, one has failed, or the work is cancelled. A run that is cut short leaves nothing.
pub(super) fn do_missing_runs(study: &Study, work: &Work, shared: &Shared) -> Result<(), StudyError> {
    let is_own = |job: &Job| work.shard.is_none_or(|shard| job.shard_among(shard.count) == shard.index);
    let jobs = study.missing(is_own)?;
    study.check_engine(&jobs)?;
    study.prepare()?;
    shared.began.get_or_init(|| (Instant::now(), jobs.len(), study.jobs().filter(is_own).count() - jobs.len()));
    do_runs(study, &jobs, work, shared)
}

pub(super) fn do_runs(study: &Study, jobs: &[Job], work: &Work, shared: &Shared) -> Result<(), StudyError> {
    let threads = work.threads.unwrap_or_else(bevy::tasks::available_parallelism);
    let (queue, failure) = (Mutex::new(jobs.iter()), OnceLock::new());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let is_stopped = || shared.is_cancelled.load(Relaxed) || failure.get().is_some();
    std::thread::scope(|scope| {
        for _ in 0..threads.min(jobs.len()) {
            scope.spawn(|| {
                // Whole runs side by side waste nothing on sharing a step, unless there are too few to go round.
                let mut worker =
                    Worker { study, work, shared, is_parallel: jobs.len() < threads, last_map: None, last_level: None };
                while let Some(job) = next().filter(|_| !is_stopped()) {
                    if let Err(error) = worker.run(*job, is_stopped) {
                        failure.get_or_init(|| error);
                    }
                }
            });
        }
    });
    failure.into_inner().map_or(Ok(()), Err)
}

struct Worker<'a> {
    study: &'a Study,
    work: &'a Work,
    shared: &'a Shared,
    is_parallel: bool,
    /// The variant and the density map of its last run.
    last_map: Option<(usize, DensityMap)>,
    last_level: Option<CrowdPlugin>,
}

impl Worker<'_> {
    fn run(&mut self, job: Job, is_stopped: impl Fn() -> bool) -> Result<(), StudyError> {
        // Beforehand, so that a file which changes during the run is not taken for the one that it read.
        let inputs = self.study.hash_of_inputs(job)?;
        let mut simulation = self.study.manifest.start_after(job.variant, job.seed, self.last_level.take().as_ref())?;
        let variant = || format!("variant {} and seed {}", job.variant + 1, job.seed);
        simulation.take_up_backend().map_err(|why| StudyError::Level(why, variant()))?;
        self.last_level = Some(simulation.unedited().clone());
        simulation.set_parallel(self.is_parallel);
        let earlier = self.last_map.take().filter(|(variant, _)| *variant == job.variant).map(|(_, map)| map);
        simulation.map_density_after(earlier.as_ref());
        simulation.keep_journeys();
        let mut recorder = Recorder::start(&self.work.files_of(job), &mut simulation)?;
        let mut parts = 0;
        while !simulation.is_over() {
            if is_stopped() {
                return Ok(());
            }
            simulation.advance();
            recorder.catch_up(&mut simulation)?;
            let now = ((PARTS as f64 * simulation.share_done()) as u64).clamp(parts, PARTS);
            self.shared.parts_done.fetch_add(now - std::mem::replace(&mut parts, now), Relaxed);
        }
        if let Some(failure) = simulation.failure() {
            return Err(StudyError::Level(failure.clone(), variant()));
        }
        recorder.finish(&simulation)?;
        self.study.save(job, inputs, &RunRecord::of(&simulation))?;
        self.shared.parts_done.fetch_add(PARTS - parts, Relaxed);
        self.shared.done.fetch_add(1, Relaxed);
        self.last_map = simulation.density().map(|map| (job.variant, map.clone()));
        Ok(())
    }
}
