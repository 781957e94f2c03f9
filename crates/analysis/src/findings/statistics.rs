//! The statistics of evacuation times. A run that left people inside has no time, and is never averaged away.

use serde::Serialize;

use super::RunRecord;

/// RiMEA and DIN 18009-2 ask for at least this many runs.
pub(crate) const FEWEST_RUNS: usize = 10;
/// There are runs enough when the confidence interval reaches no further than this share of the mean.
pub(crate) const WANTED_PRECISION: f64 = 0.02;

/// In seconds. A figure is `None` where an unfinished run would decide it, or there are too few runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Statistics {
    pub runs: usize,
    /// The runs that ended with somebody still trying to leave.
    pub unfinished: usize,
    pub least: Option<f64>,
    pub mean: Option<f64>,
    pub standard_deviation: Option<f64>,
    pub greatest: Option<f64>,
    /// The time that at least 95% of the runs do not exceed.
    pub time_95: Option<f64>,
    /// With 95% confidence, the 95% time of endless runs is no more than this.
    pub time_95_at_most: Option<f64>,
    /// The 95% confidence interval of the mean.
    pub mean_low: Option<f64>,
    pub mean_high: Option<f64>,
    /// How many runs in all would be enough.
    pub runs_needed: Option<usize>,
    pub needs_more_runs: Option<bool>,
}

/// A mean, and how far its 95% confidence interval reaches to each side.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub mean: f64,
    pub margin: f64,
    deviation: f64,
}

/// How many runs of so many are worse than the one at the 95th percentile.
pub(crate) fn beyond_95(runs: usize) -> usize {
    runs - (95 * runs).div_ceil(100)
}

impl Statistics {
    pub fn of(runs: &[RunRecord]) -> Self {
        let unfinished = runs.iter().filter(|run| run.stranded > 0).count();
        Self::of_times(runs.iter().filter_map(RunRecord::time).collect(), unfinished, runs.len())
    }

    fn of_times(mut times: Vec<f64>, unfinished: usize, runs: usize) -> Self {
        times.sort_by(f64::total_cmp);
        // Unfinished runs rank after all the others.
        let ranked = |rank: usize| times.get(rank.checked_sub(1)?).copied();
        let whole = if times.len() == runs { &times[..] } else { &[] };
        let estimate = Estimate::of(whole);
        let runs_needed = (!whole.is_empty()).then(|| estimate.map_or(FEWEST_RUNS, Estimate::runs_needed));
        Self {
            runs,
            unfinished,
            least: ranked(1),
            mean: mean(whole.iter().copied()),
            standard_deviation: estimate.map(|estimate| estimate.deviation),
            greatest: ranked(runs),
            time_95: ranked(runs - beyond_95(runs)),
            time_95_at_most: rank_above_95th_centile(runs).and_then(ranked),
            mean_low: estimate.map(|estimate| estimate.mean - estimate.margin),
            mean_high: estimate.map(|estimate| estimate.mean + estimate.margin),
            runs_needed,
            needs_more_runs: runs_needed.map(|needed| needed > runs),
        }
    }

    pub fn margin(&self) -> Option<f64> {
        Some(self.mean_high? - self.mean?)
    }
}

impl Estimate {
    /// `None` with fewer than two values.
    pub fn of(values: &[f64]) -> Option<Self> {
        let mean = mean(values.iter().copied()).filter(|_| values.len() > 1)?;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let deviation = (squares / (values.len() - 1) as f64).sqrt();
        Some(Self { mean, margin: margin(deviation, values.len()), deviation })
    }

    fn runs_needed(self) -> usize {
        let wanted = WANTED_PRECISION * self.mean;
        let at_least = ((NORMAL_975 * self.deviation / wanted).powi(2) as usize).max(FEWEST_RUNS);
        (at_least..at_least + 10).find(|runs| margin(self.deviation, *runs) <= wanted).unwrap_or(at_least)
    }
}

/// The point below which 97.5% of a standard normal distribution lies.
const NORMAL_975: f64 = 1.959_964;

fn margin(deviation: f64, count: usize) -> f64 {
    student_975(count - 1) * deviation / (count as f64).sqrt()
}

/// The same point of Student's t: from tables up to four degrees, and then Abramowitz and Stegun's 26.7.5.
fn student_975(degrees: usize) -> f64 {
    const FEW: [f64; 4] = [12.7062, 4.3027, 3.1824, 2.7764];
    let (x, n) = (NORMAL_975, degrees as f64);
    let odd = |factors: &[f64]| x * factors.iter().fold(0.0, |sum, factor| sum * x * x + factor);
    let terms = [
        odd(&[1.0, 1.0]) / 4.0,
        odd(&[5.0, 16.0, 3.0]) / 96.0,
        odd(&[3.0, 19.0, 17.0, -15.0]) / 384.0,
        odd(&[79.0, 776.0, 1482.0, -1920.0, -945.0]) / 92160.0,
    ];
    FEW.get(degrees - 1).copied().unwrap_or_else(|| x + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / n))
}

/// The lowest rank whose run exceeds the true 95th centile with 95% confidence, whatever the distribution
/// (Wilks 1941). There is none below 59 runs.
fn rank_above_95th_centile(runs: usize) -> Option<usize> {
    let log_factorial = |n: usize| libm::lgamma(n as f64 + 1.0);
    let chance_of = |above: usize| {
        let ways = log_factorial(runs) - log_factorial(above) - log_factorial(runs - above);
        libm::exp(ways + above as f64 * libm::log(0.05) + (runs - above) as f64 * libm::log(0.95))
    };
    let mut risk = 0.0;
    let safe = (0..runs).take_while(|above| {
        risk += chance_of(*above);
        risk <= 0.05
    });
    safe.last().map(|above| runs - above)
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.into_iter().fold((0_u32, 0.0), |(count, sum), value| (count + 1, sum + value));
    (count > 0).then(|| sum / f64::from(count))
}

/// The least of the `sorted` values that at least `percent` of them do not exceed.
pub(crate) fn quantile(sorted: &[f64], percent: usize) -> Option<f64> {
    sorted.get((percent * sorted.len()).div_ceil(100).max(1) - 1).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times(count: u32) -> Vec<f64> {
        (1..=count).rev().map(|step| 100.0 + f64::from(step)).collect()
    }

    #[test]
    fn students_t_is_as_the_tables_give_it() {
        for (degrees, wanted) in [(1, 12.706), (5, 2.571), (9, 2.262), (19, 2.093), (99, 1.984)] {
            assert!((student_975(degrees) - wanted).abs() < 0.001, "{degrees}: {}", student_975(degrees));
        }
    }

    #[test]
    fn wilks_ranks_begin_at_59_93_and_124_runs() {
        let ranks = [58, 59, 92, 93, 124].map(rank_above_95th_centile);
        assert_eq!(ranks, [None, Some(59), Some(92), Some(92), Some(122)]);
    }

    #[test]
    fn twenty_times_have_the_figures_of_a_textbook() {
        let found = Statistics::of_times(times(20), 0, 20);
        let exact = [found.least, found.mean, found.time_95, found.greatest];
        assert_eq!(exact, [101.0, 110.5, 119.0, 120.0].map(Some));
        assert!((found.standard_deviation.unwrap() - 35.0_f64.sqrt()).abs() < 1e-9);
        assert!((found.margin().unwrap() - 2.769).abs() < 0.001);
        // At 30 runs the margin is 2.2091 s, and 2% of the mean is 2.21 s.
        assert_eq!((found.runs_needed, found.needs_more_runs), (Some(30), Some(true)));
        assert_eq!(Statistics::of_times(vec![5.0; 10], 0, 10).needs_more_runs, Some(false));
    }

    #[test]
    fn an_unfinished_run_leaves_no_mean_and_counts_as_the_slowest() {
        let one = Statistics::of_times(times(19), 1, 20);
        assert_eq!([one.least, one.time_95, one.mean, one.greatest], [Some(101.0), Some(119.0), None, None]);
        assert_eq!(Statistics::of_times(times(18), 2, 20).time_95, None);
    }
}
