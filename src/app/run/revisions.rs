//! Which text of its level a run follows, as the editor changes that.

use throng_engine::level::{Level, Problems};

#[derive(Clone)]
pub(in crate::app) struct Revisions {
    /// The one that this branch started with, and then each edit's. Some may be still to come.
    steps: Vec<Revision>,
    /// The one that a restart would run.
    pub next_start: u64,
    /// The last that was sent, if it could not be made.
    pub refused: Option<(u64, Problems)>,
}

#[derive(Clone)]
pub(in crate::app) struct Revision {
    /// From when it holds.
    pub tick: u64,
    pub level: Level,
    /// Of its text, which is slow to work out.
    pub number: u64,
}

impl Revision {
    pub fn new(tick: u64, level: Level) -> Self {
        Self { tick, number: level.revision(), level }
    }
}

impl Revisions {
    pub(super) fn starting_with(level: &Level) -> Self {
        let first = Revision::new(0, level.clone());
        Self { next_start: first.number, steps: vec![first], refused: None }
    }

    /// The one that holds at `tick`, and all that come after it. Never empty.
    pub fn from(&self, tick: u64) -> &[Revision] {
        &self.steps[self.steps.partition_point(|step| step.tick <= tick) - 1..]
    }

    pub fn at(&self, tick: u64) -> u64 {
        self.from(tick)[0].number
    }

    /// The one that this branch ends with.
    pub fn last(&self) -> u64 {
        self.at(u64::MAX)
    }

    /// Puts `steps` in the place of all after `tick`.
    pub(super) fn replace_after(&mut self, tick: u64, steps: impl Iterator<Item = Revision>) {
        self.steps.retain(|step| step.tick <= tick);
        self.steps.extend(steps);
        self.refused = None;
    }

    /// An edit that was waiting for `tick` could not be made then, and those after it build on it.
    pub(super) fn refuse_from(&mut self, tick: u64, why: Problems) {
        self.refused = Some((self.last(), why));
        self.steps.truncate(self.steps.partition_point(|step| step.tick < tick).max(1));
    }

    /// The last has another text, which runs the same.
    pub(super) fn relabel(&mut self, level: Level) {
        self.steps.last_mut().into_iter().for_each(|last| *last = Revision::new(last.tick, level.clone()));
    }
}
