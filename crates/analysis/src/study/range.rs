//! Numbers from one to another in even steps, as `--vary` and `--find` write them: `0.8..2.4`, or `0.8..2.4:0.1`.

use crate::report::plot::round_step;

const MOST_VALUES: f64 = 10_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    pub step: Option<f64>,
}

impl Range {
    /// `None` if it does not have a range's form.
    pub fn read(text: &str) -> Option<Self> {
        let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
        let (low, rest) = text.split_once("..")?;
        let (high, step) = rest.split_once(':').map_or((rest, None), |(high, step)| (high, Some(step)));
        Some(Self {
            low: number(low)?,
            high: number(high)?,
            step: step.map_or(Some(None), |step| number(step).map(Some))?,
        })
    }

    /// With both ends. With no step of its own, it takes a round one that makes at most `most_steps`.
    pub(super) fn values(self, most_steps: f64, is_whole: bool) -> Result<Vec<String>, String> {
        let Self { low, high, .. } = self;
        if low >= high {
            return Err(format!("{low}..{high} is empty: write the lower end first"));
        }
        let round = round_step((high - low) / most_steps);
        let step = self.step.unwrap_or(if is_whole { round.ceil() } else { round });
        let steps = ((high - low) / step - 1e-9).ceil();
        if !(1.0..=MOST_VALUES).contains(&steps) {
            return Err(format!("a step of {step} will not do: give one that makes 1 to {MOST_VALUES} steps"));
        }
        let value = |number: u32| (1e9 * (low + f64::from(number) * step).min(high)).round() / 1e9;
        Ok((0..=steps as u32).map(|number| value(number).to_string()).collect())
    }
}
