//! When the people of a crowd come in.

use std::sync::Arc;

/// People a second who enter where a level gives no rate: as many as there is room for.
pub(crate) const AT_ONCE: f64 = 100_000.0;

/// What a crowd that enters has besides its rate. Times are in seconds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timetable {
    pub start: f64,
    pub repeats: Option<Repeats>,
    /// In place of the rate: from each time after the start, so many a second. The times rise.
    pub rates: Arc<[[f64; 2]]>,
    /// They come as a Poisson process, and not evenly.
    pub is_random: bool,
    /// The index of the train that brings them.
    pub train: Option<usize>,
    /// How many of the crowd are in earlier cohorts, after an edit.
    pub skipped: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repeats {
    pub every: f64,
    pub times: u32,
    /// How many come each time. It is known once the crowd's head count is.
    pub batch: u32,
}

impl super::content::Crowd {
    /// Whether they come in as fast as there is room, and at no rate of their own.
    pub fn enters_at_once(&self) -> bool {
        self.rate == Some(AT_ONCE) && self.timetable.rates.is_empty()
    }
}

impl Timetable {
    /// Whether it names times, which count from the start of the run whenever the crowd was added.
    pub fn has_times(&self) -> bool {
        self.start > 0.0 || self.repeats.is_some() || !self.rates.is_empty()
    }

    /// When the batch of a cohort's person of this number begins, and how many of it come before them.
    pub(crate) fn batch_of(&self, number: u32) -> (f64, u32) {
        let number = if self.has_times() { number + self.skipped } else { number };
        match self.repeats.filter(|repeats| repeats.batch > 0) {
            Some(Repeats { every, batch, .. }) => (self.start + every * f64::from(number / batch), number % batch),
            None => (self.start, number),
        }
    }

    /// How long it takes for so many to come. Any more than a table of rates brings come as it ends.
    pub(crate) fn seconds_for(&self, mut people: f64, rate: f64) -> f64 {
        let Some(&[last, last_rate]) = self.rates.last() else { return people / rate };
        for pair in self.rates.windows(2) {
            let ([from, rate], [until, _]) = (pair[0], pair[1]);
            if people < rate * (until - from) {
                return from + people / rate;
            }
            people -= rate * (until - from);
        }
        if last_rate > 0.0 { last + people / last_rate } else { last }
    }
}
