//! The test cases that are built after RiMEA, IMO and ISO, judged from where people really were at each step.
//!
//! A case first orders its runs from a `Bench`, with what to measure in each. All runs are then done together,
//! each once, and last each case judges its measurements.

mod bench;
mod cases;
mod chart;
mod report;
mod sheet;
mod sketch;
mod statistics;
mod tracks;
mod work;

pub(crate) use self::cases::Case;
pub use self::cases::{Unknown, select};
pub use self::report::report;
pub use self::sheet::{Check, OWN_CRITERION, Outcome, Verdict};
pub use self::work::Watcher;
use throng_engine::level::Problems;

use self::bench::Bench;
use self::sheet::Sheet;

/// What became of the cases that were asked for.
pub struct Verification {
    /// Each `KEY=VALUE` that changed every level.
    pub settings: Vec<String>,
    pub outcomes: Vec<Outcome>,
    pub runs: usize,
}

impl Verification {
    /// `None` if the `watcher` stopped it.
    pub fn run(
        cases: &[&'static Case],
        settings: Vec<String>,
        threads: usize,
        watcher: &Watcher,
    ) -> Result<Option<Self>, Problems> {
        let mut bench = Bench::default();
        let plan = |case: &&'static Case| (*case, (case.plan)(&mut bench), bench.take_docket());
        let planned: Vec<_> = cases.iter().map(plan).collect();
        let Some(left_inside) = work::do_all(&bench.jobs, &settings, threads, watcher)? else { return Ok(None) };
        let outcomes = planned.into_iter().map(|(case, judge, docket)| {
            let mut sheet = Sheet::default();
            judge(&mut sheet);
            sheet.figures.extend(docket.sketches.iter().map(sketch::Ordered::figure));
            sheet.conclude(case, &docket.jobs.iter().map(|job| left_inside[*job]).collect::<Vec<_>>())
        });
        Ok(Some(Self { outcomes: outcomes.collect(), runs: bench.jobs.len(), settings }))
    }

    pub fn count(&self, verdict: Verdict) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.verdict == verdict).count()
    }

    /// Such as `30 passed, 0 failed, 4 documented`.
    pub fn tally(&self) -> String {
        let counts = [(Verdict::Pass, "passed"), (Verdict::Fail, "failed"), (Verdict::Documented, "documented")];
        let told = counts.into_iter().filter(|(verdict, _)| *verdict == Verdict::Fail || self.count(*verdict) > 0);
        told.map(|(verdict, word)| format!("{} {word}", self.count(verdict))).collect::<Vec<_>>().join(", ")
    }

    /// What was verified.
    pub fn subject(&self) -> String {
        match self.settings.is_empty() {
            true => "the default model and parameters".to_owned(),
            false => format!("the changes {}", self.settings.join(", ")),
        }
    }
}
