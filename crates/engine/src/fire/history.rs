//! The air of one place over time, from values at set times.

use super::air::Air;
use super::tenability::{Limits, Vigil};
use crate::level::LONGEST_TIME;
use crate::level::fire::Series;

/// By [`Hazard`](super::Hazard).
#[derive(Clone, Debug)]
pub(super) struct History(pub [Series; 6]);

impl History {
    pub fn at(&self, time: f64) -> Air {
        Air(self.0.each_ref().map(|series| series.at(time) as f32))
    }

    /// When a limit is first met from time 0 on, or else infinity.
    pub fn fails_at(&self, limits: Limits) -> f64 {
        /// A dose does not rise evenly, so it is summed over so many parts of a long stretch.
        const MOST_PARTS: f64 = 64.0;
        /// A value may leap at a time, so each stretch ends this many seconds before the next.
        const JUST_BEFORE: f64 = 1e-7;
        let given = self.0.iter().flat_map(|series| series.0.iter().map(|[time, _]| time.max(0.0)));
        let mut times: Vec<f64> = given.chain([0.0, 2.0 * LONGEST_TIME]).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let mut looks = times.windows(2).flat_map(|stretch| {
            let (from, length) = (stretch[0], (stretch[1] - stretch[0] - JUST_BEFORE).max(0.0));
            let parts = length.ceil().clamp(1.0, MOST_PARTS);
            (0..=parts as u32).map(move |part| from + length * f64::from(part) / parts)
        });
        let mut vigil = Vigil::default();
        looks.find_map(|time| vigil.look(time, self.at(time), limits)).unwrap_or(f64::INFINITY)
    }
}
