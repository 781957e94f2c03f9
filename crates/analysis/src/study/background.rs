//! A study at work on threads of its own, to be watched and cancelled from a window or a terminal.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::work::{PARTS, Shared, Work, do_missing_runs};
use super::{Course, Study, StudyError, search};
use crate::findings::Findings;

/// Dropping it cancels the study. The runs that are done stay in its folder either way.
pub struct BackgroundStudy {
    shared: Arc<Shared>,
    ending: Mutex<Receiver<Result<Outcome, StudyError>>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// Runs, with those that were found done. Both are zero while the level is being checked.
    pub done: usize,
    pub total: usize,
    /// From 0 to 1, with the runs under way.
    pub share: f64,
    /// `None` until there is something to judge by.
    pub remaining: Option<Duration>,
}

pub struct Outcome {
    /// The findings and their report. `None` if no run is done, or after a shard while others are missing.
    pub gathered: Option<(Findings, PathBuf)>,
    /// The runs of the whole study that are still to do.
    pub missing: usize,
    /// The runs that were found done, and not done again.
    pub found_done: usize,
}

impl BackgroundStudy {
    /// Carries a search through, or does a plain study's runs.
    ///
    /// Calls `open` in the background too, since checking a large level takes seconds. Such as:
    /// `BackgroundStudy::start(move || Study::open(&folder, &plan), Work::default())`.
    pub fn start(open: impl FnOnce() -> Result<Study, StudyError> + Send + 'static, work: Work) -> Self {
        Self::with(open, work, |study, work, shared| match study.is_search() {
            true => search::carry_out(study, Some((work, shared))),
            false => carry_out(study, work, shared),
        })
    }

    /// Does a shard of the round of a search that was last sent to a cluster, and no more.
    pub fn start_round(study: Study, work: Work) -> Self {
        Self::with(
            || Ok(study),
            work,
            |study, work, shared| {
                do_missing_runs(study, work, shared).map(|()| Outcome {
                    gathered: None,
                    missing: study.absent(),
                    found_done: 0,
                })
            },
        )
    }

    fn with(
        open: impl FnOnce() -> Result<Study, StudyError> + Send + 'static,
        work: Work,
        carry_out: fn(&Study, &Work, &Shared) -> Result<Outcome, StudyError>,
    ) -> Self {
        let (shared, (sender, receiver)) = (Arc::new(Shared::default()), mpsc::channel());
        let own = Arc::clone(&shared);
        std::thread::spawn(move || sender.send(open().and_then(|study| carry_out(&study, &work, &own))).ok());
        Self { shared, ending: Mutex::new(receiver) }
    }

    pub fn progress(&self) -> Progress {
        let Some(&(began, to_do, found_done)) = self.shared.began.get() else { return Progress::default() };
        let (worked, total) = (self.shared.parts_done.load(Relaxed) as f64 / PARTS as f64, to_do + found_done);
        let is_telling = worked >= 0.2;
        Progress {
            done: found_done + self.shared.done.load(Relaxed),
            total,
            share: ((found_done as f64 + worked) / total.max(1) as f64).min(1.0),
            remaining: is_telling.then(|| began.elapsed().mul_f64((to_do as f64 / worked - 1.0).max(0.0))),
        }
    }

    /// How far a search has got. A plain study has no course.
    pub fn course(&self) -> Course {
        self.shared.course.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Stops the runs within a step. The study then ends with tables and a report of those that are done.
    pub fn cancel(&self) {
        self.shared.is_cancelled.store(true, Relaxed);
    }

    /// Waits at most `patience`, which may be zero, for the study to end. It gives the outcome once.
    pub fn outcome(&self, patience: Duration) -> Option<Result<Outcome, StudyError>> {
        match self.ending.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(patience) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(StudyError::Machine(
                "the study stopped unexpectedly".to_owned(),
                "start it again, which keeps the runs that are done",
            ))),
        }
    }
}

impl Drop for BackgroundStudy {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn carry_out(study: &Study, work: &Work, shared: &Shared) -> Result<Outcome, StudyError> {
    do_missing_runs(study, work, shared)?;
    // Only the last shard gathers, or a slow one could put its part of the table over the whole.
    let outcome = match study.absent() {
        missing @ 1.. if work.shard.is_some() => Outcome { gathered: None, missing, found_done: 0 },
        _ => Outcome::gather(study)?,
    };
    Ok(Outcome { found_done: shared.began.get().map_or(0, |(.., found_done)| *found_done), ..outcome })
}

impl Outcome {
    /// Writes the tables and the report of the runs that are done, and does no other.
    /// Of a search that is not over, it notes the runs that come next as its round.
    pub fn gather(study: &Study) -> Result<Self, StudyError> {
        if study.is_search() {
            return search::carry_out(study, None);
        }
        let findings = study.gather()?;
        let missing = findings.as_ref().map_or_else(|| study.jobs().count(), |findings| findings.missing_runs);
        Ok(Self { gathered: findings.map(|findings| (findings, study.report())), missing, found_done: 0 })
    }
}
