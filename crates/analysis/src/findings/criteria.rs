//! Whether runs meet what the level asks of them.

use throng_engine::level::Criteria;

use super::{RunRecord, Variant, beyond_95};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Time,
    Margin,
    Density,
    Queueing,
}

#[derive(Clone, Copy, Debug)]
pub struct Criterion {
    pub measure: Measure,
    pub limit: f64,
}

/// How a variant stands to one criterion.
pub struct Verdict {
    pub criterion: Criterion,
    /// Of the run that decides it: the one at the 95th percentile. `None` if that run has no such figure.
    pub found: Option<f64>,
    pub runs_that_meet_it: usize,
    pub is_met: bool,
}

impl Criterion {
    pub fn all(criteria: &Criteria) -> Vec<Self> {
        let Criteria { time, margin, density, queueing } = *criteria;
        let all = [
            (Measure::Time, time),
            (Measure::Margin, margin),
            (Measure::Density, density),
            (Measure::Queueing, queueing),
        ];
        all.into_iter().filter_map(|(measure, limit)| Some(Self { measure, limit: limit? })).collect()
    }

    /// Its name, and its unit.
    pub fn words(self) -> [&'static str; 2] {
        match self.measure {
            Measure::Time => ["evacuation time", "s"],
            Measure::Margin => ["margin of safety", "s"],
            Measure::Density => ["peak density", "people/m²"],
            Measure::Queueing => ["longest time in queues", "s"],
        }
    }

    pub fn limit_in_words(self) -> String {
        format!(
            "at {} {} {}",
            if self.measure == Measure::Margin { "least" } else { "most" },
            self.limit,
            self.words()[1]
        )
    }

    fn figure(self, run: &RunRecord) -> Option<f64> {
        match self.measure {
            Measure::Time => run.time(),
            Measure::Margin => run.fire.as_ref()?.margin,
            Measure::Density => Some(run.peak_density),
            Measure::Queueing => run.delays.last().copied(),
        }
    }

    /// No run that leaves people inside meets any. One with no smoke meets any margin.
    pub fn is_met_by(self, run: &RunRecord) -> bool {
        let figure = self.figure(run);
        run.stranded == 0
            && !run.was_interrupted
            && match self.measure {
                Measure::Margin => {
                    run.fire.as_ref().is_none_or(|fire| fire.is_safe == Some(true))
                        && figure.is_none_or(|it| it >= self.limit)
                }
                _ => figure.is_some_and(|figure| figure <= self.limit),
            }
    }

    /// How far a run misses it, as a share of the limit. One that has no such figure misses it by far.
    pub(crate) fn shortfall(self, run: &RunRecord) -> f64 {
        const FAR: f64 = 1000.0;
        let figure = self.figure(run).filter(|_| run.stranded == 0);
        if self.is_met_by(run) { 0.0 } else { figure.map_or(FAR, |it| (it - self.limit).abs() / self.limit.max(1.0)) }
    }

    fn judge(self, runs: &[RunRecord]) -> Verdict {
        let badness = |run: &RunRecord| match self.measure {
            Measure::Margin => self.figure(run).map_or(f64::NEG_INFINITY, |margin| -margin),
            _ => self.figure(run).unwrap_or(f64::INFINITY),
        };
        let mut worst_first: Vec<&RunRecord> = runs.iter().collect();
        worst_first.sort_by(|a, b| self.is_met_by(a).cmp(&self.is_met_by(b)).then(badness(b).total_cmp(&badness(a))));
        let deciding = worst_first[beyond_95(runs.len())];
        let runs_that_meet_it = runs.iter().filter(|run| self.is_met_by(run)).count();
        Verdict { criterion: self, found: self.figure(deciding), runs_that_meet_it, is_met: self.is_met_by(deciding) }
    }
}

impl Verdict {
    pub fn in_words(&self) -> String {
        let [name, unit] = self.criterion.words();
        let found = self.found.map_or_else(|| "none".to_owned(), |found| format!("{found:.1} {unit}"));
        format!("{name} {}: {} ({found})", self.criterion.limit_in_words(), if self.is_met { "met" } else { "NOT met" })
    }
}

impl Variant {
    /// A margin is asked only of a variant that has smoke.
    pub fn verdicts(&self) -> Vec<Verdict> {
        let applies = |criterion: &Criterion| criterion.measure != Measure::Margin || self.setup.fire.is_some();
        Criterion::all(&self.setup.criteria)
            .into_iter()
            .filter(applies)
            .map(|criterion| criterion.judge(&self.runs))
            .collect()
    }
}
