//! Which losses and which inputs move the time most.

use std::collections::BTreeMap;

use super::{Estimate, Findings, Variant, mean};

/// The keys whose first value changes nothing, and whose others each make one change.
pub const LOST: &str = "lost";
pub const CHANGED: &str = "changed";

/// What one change does, against the variant that is the same but for it.
pub struct Effect<'a> {
    pub variant: &'a Variant,
    pub change: &'a str,
    pub base: &'a Variant,
    /// `None` if either has no mean time, or there is one run.
    pub longer: Option<Estimate>,
}

impl Effect<'_> {
    /// In seconds. Infinite if the change leaves people inside.
    pub fn seconds(&self) -> Option<f64> {
        let stranding = (self.variant.statistics.unfinished > 0).then_some(f64::INFINITY);
        stranding.or(self.variant.statistics.mean.zip(self.base.statistics.mean).map(|(own, base)| own - base))
    }

    pub fn in_words(&self) -> String {
        match (self.seconds(), self.longer) {
            (Some(f64::INFINITY), _) => "people are left inside".to_owned(),
            (_, Some(it)) if it.mean.abs() <= it.margin => {
                format!("{:+.1} ± {:.1} s, within chance", it.mean, it.margin)
            }
            (_, Some(it)) => format!("{:+.1} ± {:.1} s", it.mean, it.margin),
            (Some(seconds), None) => format!("{seconds:+.1} s, in one run"),
            (None, None) => "not known".to_owned(),
        }
    }
}

impl Findings {
    /// Of [`LOST`], the worst first. Of [`CHANGED`], the greatest first, either way.
    pub fn effects(&self, key: &str) -> Vec<Effect<'_>> {
        let Some(column) = self.keys.iter().position(|own| own == key) else { return Vec::new() };
        let others = |variant: &Variant| [&variant.values[..column], &variant.values[column + 1..]].concat();
        let is_base = |variant: &&Variant| variant.values[column] == crate::study::NOTHING;
        let bases: BTreeMap<_, _> = self.variants.iter().filter(is_base).map(|base| (others(base), base)).collect();
        let effects = self.variants.iter().filter(|variant| !is_base(variant)).filter_map(|variant| {
            let base = *bases.get(&others(variant))?;
            Some(Effect { variant, change: &variant.values[column], base, longer: variant.longer_than(base) })
        });
        let size =
            |effect: &Effect| effect.seconds().map_or(f64::NEG_INFINITY, |it| if key == LOST { it } else { it.abs() });
        let mut effects: Vec<Effect> = effects.collect();
        effects.sort_by(|a, b| size(b).total_cmp(&size(a)));
        effects
    }

    /// For each of several keys, how far apart the mean times of its values lie. The greatest first.
    pub fn swings(&self) -> Vec<(&str, f64)> {
        let swing = |column: usize| {
            let mut by_value: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
            for variant in &self.variants {
                by_value.entry(&variant.values[column]).or_default().push(variant.statistics.mean?);
            }
            let means: Vec<f64> = by_value.into_values().filter_map(mean).collect();
            (means.len() > 1)
                .then(|| means.iter().copied().fold(0.0, f64::max) - means.iter().copied().fold(f64::MAX, f64::min))
        };
        let mut all: Vec<_> =
            (0..).zip(&self.keys).filter_map(|(column, key)| Some((key.as_str(), swing(column)?))).collect();
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        if all.len() > 1 { all } else { Vec::new() }
    }
}
