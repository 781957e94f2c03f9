//! Keeps the steps in time with the clock on the wall, and measures the speed that they really reach.

use std::time::{Duration, Instant};

/// Simulated seconds to a real one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Speed {
    Times(f64),
    Unlimited,
}

/// Lateness up to this is made up. More is forgiven, so that a stall is not followed by a sprint.
const LONGEST_DEBT: Duration = Duration::from_millis(100);
const SPEED_SAMPLE: Duration = Duration::from_secs(1);

pub(super) struct Pace {
    /// `None` while paused.
    pub speed: Option<Speed>,
    pub next_step: Instant,
    /// Simulated seconds to a real one, once that has been measured.
    pub reached: Option<f64>,
    sample_began: Instant,
    seconds_in_sample: f64,
}

impl Pace {
    pub fn new(speed: Option<Speed>) -> Self {
        let now = Instant::now();
        Self { speed, next_step: now, reached: None, sample_began: now, seconds_in_sample: 0.0 }
    }

    /// Notes that a step of `seconds` begins, and gives the real time that it is allowed.
    pub fn begin_step(&mut self, seconds: f64) -> Duration {
        let (now, elapsed) = (Instant::now(), self.sample_began.elapsed());
        if elapsed >= SPEED_SAMPLE {
            self.reached = Some(self.seconds_in_sample / elapsed.as_secs_f64());
            (self.sample_began, self.seconds_in_sample) = (now, 0.0);
        }
        self.seconds_in_sample += seconds;
        let interval = match self.speed {
            Some(Speed::Times(times)) => Duration::from_secs_f64(seconds / times),
            _ => Duration::ZERO,
        };
        self.next_step = self.next_step.max(now.checked_sub(LONGEST_DEBT).unwrap_or(now)) + interval;
        interval
    }
}
