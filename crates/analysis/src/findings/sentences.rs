//! What the command line and the window say of a study, besides its table.

use throng_engine::level::printable;

use super::{Findings, Variant};

impl Findings {
    /// A search's reasons, or what governs the time and how each variant stands to the criteria; and to any smoke.
    pub fn sentences(&self) -> Vec<String> {
        let own = self.answer.as_ref().map_or_else(|| self.judgements(), |answer| answer.reasons(self));
        let of_fires = self.variants.iter().filter_map(|variant| {
            let (run, fire) = variant.fire_95()?;
            Some(format!("In {}{} (seed {}): {}", variant.deciding_run(), self.with(variant), run.seed, fire.verdict))
        });
        own.into_iter().chain(of_fires).map(|sentence| printable(&sentence)).collect()
    }

    fn judgements(&self) -> Vec<String> {
        let slowest = self.slowest();
        let governor = slowest
            .last_out()
            .map(|last| format!("The time{} is governed by {}.", self.with(slowest), last.governor()));
        let verdicts = self.variants.iter().flat_map(|variant| {
            let with = self.with(variant);
            variant.verdicts().into_iter().map(move |verdict| format!("Criterion{with}, {}", verdict.in_words()))
        });
        governor.into_iter().chain(verdicts).collect()
    }

    fn with(&self, variant: &Variant) -> String {
        if self.keys.is_empty() { String::new() } else { format!(" with {}", self.describe(variant)) }
    }
}
