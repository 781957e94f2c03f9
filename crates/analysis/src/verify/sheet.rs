//! What a case finds: its criteria, the measured values, and the verdict.

use maud::Markup;

use super::cases::Case;
use crate::report::words::decimal;

/// What the mark on a criterion means.
pub const OWN_CRITERION: &str = "* The standard sets no such limit, so this one is throng’s own.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Pass,
    Fail,
    /// The standard asks only that the result be shown.
    Documented,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Documented => "documented",
        }
    }
}

pub struct Check {
    pub criterion: String,
    pub is_own: bool,
    pub measured: String,
    /// The numbers in `measured`, unrounded.
    pub values: Vec<f64>,
    pub verdict: Verdict,
}

impl Check {
    /// With the mark of [`OWN_CRITERION`].
    pub fn marked(&self) -> String {
        format!("{}{}", self.criterion, if self.is_own { "*" } else { "" })
    }
}

pub struct Outcome {
    pub case: &'static Case,
    pub verdict: Verdict,
    pub checks: Vec<Check>,
    pub runs: usize,
    pub(super) figures: Vec<Markup>,
}

impl Outcome {
    pub fn has_figures(&self) -> bool {
        !self.figures.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Sheet {
    checks: Vec<Check>,
    pub figures: Vec<Markup>,
}

/// Each takes a `pattern` for its `values`, as [`fill`] does.
impl Sheet {
    /// A criterion of the standard.
    pub fn require(&mut self, criterion: &str, holds: bool, pattern: &str, values: &[f64]) {
        self.add(criterion, false, if holds { Verdict::Pass } else { Verdict::Fail }, pattern, values);
    }

    /// A criterion of our own, where the standard is silent.
    pub fn expect(&mut self, criterion: &str, holds: bool, pattern: &str, values: &[f64]) {
        self.add(criterion, true, if holds { Verdict::Pass } else { Verdict::Fail }, pattern, values);
    }

    /// A result that need only be measured and shown.
    pub fn document(&mut self, what: &str, pattern: &str, values: &[f64]) {
        let is_measured = values.iter().all(|value| value.is_finite());
        self.add(what, false, if is_measured { Verdict::Documented } else { Verdict::Fail }, pattern, values);
    }

    fn add(&mut self, criterion: &str, is_own: bool, verdict: Verdict, pattern: &str, values: &[f64]) {
        let (criterion, measured) = (criterion.to_owned(), fill(pattern, values));
        self.checks.push(Check { criterion, is_own, measured, values: values.to_vec(), verdict });
    }

    /// `left_inside` has a number for each of the case's runs.
    pub fn conclude(mut self, case: &'static Case, left_inside: &[u32]) -> Outcome {
        let (runs, unfinished) = (left_inside.len(), left_inside.iter().filter(|people| **people > 0).count());
        if unfinished > 0 {
            let values = [f64::from(left_inside.iter().sum::<u32>()), unfinished as f64, runs as f64];
            self.expect("Nobody is left inside", false, "# left inside, in # of # runs", &values);
        }
        let has = |verdict: &Verdict| self.checks.iter().any(|check| check.verdict == *verdict);
        let verdict = [Verdict::Fail, Verdict::Pass, Verdict::Documented].into_iter().find(has);
        Outcome { case, verdict: verdict.unwrap_or(Verdict::Fail), checks: self.checks, runs, figures: self.figures }
    }
}

/// Puts a value in the place of each `#`, `#.#` or `#.##`, with so many decimals. The last takes all that are left.
fn fill(mut pattern: &str, mut values: &[f64]) -> String {
    let mut text = String::new();
    while let Some((before, after)) = pattern.split_once('#') {
        let decimals = after.strip_prefix('.').map_or(0, |rest| rest.len() - rest.trim_start_matches('#').len());
        pattern = &after[if decimals > 0 { decimals + 1 } else { 0 }..];
        let (own, rest) = values.split_at(if pattern.contains('#') { values.len().min(1) } else { values.len() });
        let shown = own.iter().map(|value| decimal(value.is_finite().then_some(*value), decimals));
        text += &format!("{before}{}", shown.collect::<Vec<_>>().join(", "));
        values = rest;
    }
    text + pattern
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_pattern_takes_its_values_in_order_and_the_last_place_takes_the_rest() {
        assert_eq!(super::fill("# of them at #.## m/s.", &[3.0, 1.234, f64::NAN]), "3 of them at 1.23, – m/s.");
    }
}
