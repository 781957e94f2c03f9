//! The curves and the words that are made from a run's record.

use std::sync::Arc;

use crate::app::run::{DENSITY_BIN, Record, Sample};

pub(super) type Curve = Vec<[f64; 2]>;

pub(super) fn over_time(samples: &[Arc<Sample>], value: fn(&Sample) -> f64) -> Curve {
    samples.iter().map(|sample| [sample.time, value(sample)]).collect()
}

/// People a second through an exit, over the `window` of seconds before each point.
pub(super) fn flow(samples: &[Arc<Sample>], exit: &str, window: f64) -> Curve {
    /// A plot is about this many points wide, and a venue may have dozens of exits.
    const MOST_POINTS: usize = 200;
    let point = |sample: &Arc<Sample>| {
        let before = &samples[samples.partition_point(|earlier| earlier.time < sample.time - window)];
        let people = sample.out_by(exit).unwrap_or(0).saturating_sub(before.out_by(exit).unwrap_or(0));
        [sample.time, if people == 0 { 0.0 } else { f64::from(people) / (sample.time - before.time) }]
    };
    samples.iter().step_by(samples.len().div_ceil(MOST_POINTS).max(1)).map(point).collect()
}

/// The mean speed at each density, up to this sample.
pub(super) fn speed_by_density(sample: &Sample) -> Curve {
    /// The mean of fewer is mostly chance.
    const FEWEST: u64 = 20;
    let bins = (0u8..).zip(sample.speeds).filter(|(_, (count, _))| *count >= FEWEST);
    bins.map(|(bin, (count, sum))| [f64::from((f32::from(bin) + 0.5) * DENSITY_BIN), sum / count as f64]).collect()
}

/// `None` until the run is over.
pub(super) fn outcome(record: &Record) -> Option<String> {
    let summary = record.summary.as_ref()?;
    let stayed = || format!("{} not out", super::widgets::count(summary.people - summary.evacuated));
    let sheltered = if summary.in_refuge > 0 { format!(", {} in a refuge", summary.in_refuge) } else { String::new() };
    Some(summary.safe_time.map_or_else(stayed, |time| format!("{time:.1} s{sheltered}")))
}

/// The seed, the model, and the latest of what was changed.
pub(super) fn conditions(record: &Record) -> String {
    const LISTED: usize = 3;
    let (older, latest) = record.changes.split_at(record.changes.len().saturating_sub(LISTED));
    let change = |(tick, what): &(u64, String)| match tick {
        0 => format!("; {what}"),
        _ => format!("; {what} at {:.1} s", record.time_of(*tick)),
    };
    let more = if older.is_empty() { String::new() } else { format!("; and {} before", older.len()) };
    format!("Seed {}, {}{}{more}", record.seed, record.model, latest.iter().map(change).collect::<String>())
}
