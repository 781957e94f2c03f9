//! What the card shows of a study that has ended.

use throng_analysis::findings::{CHANGED, Findings, LOST, Variant};
use throng_analysis::report::words::decimal;
use throng_engine::level::printable;
use throng_engine::text::capitalised;

#[derive(Default)]
pub struct Results {
    /// Of a search, with whether it is good news.
    pub headline: Option<(String, bool)>,
    /// The first is the headings.
    pub rows: Vec<[String; 3]>,
    pub sentences: Vec<String>,
    /// What makes the level into a search's answer.
    pub settings: Vec<String>,
}

impl Results {
    pub(super) fn of(findings: &Findings) -> Self {
        if let Some(answer) = &findings.answer {
            return Self {
                headline: Some((printable(&answer.headline()), answer.is_good_news())),
                rows: Vec::new(),
                sentences: answer.reasons(findings).iter().map(|reason| printable(reason)).collect(),
                settings: if answer.is_good_news() { answer.settings.clone() } else { Vec::new() },
            };
        }
        let name = |variant: &Variant| match variant.labels.join(", ") {
            name if name.is_empty() => "As drawn".to_owned(),
            name => printable(&name),
        };
        let time = |variant: &Variant| match variant.statistics.time_95 {
            None if variant.statistics.unfinished > 0 => "not all out".to_owned(),
            time => format!("{} s", decimal(time, 1)),
        };
        let effects: Vec<_> = [LOST, CHANGED].into_iter().flat_map(|key| findings.effects(key)).collect();
        let mut rows = vec![[
            String::new(),
            capitalised(findings.name_of_time()),
            if effects.is_empty() { "Mean" } else { "Effect on the mean" }.to_owned(),
        ]];
        rows.extend(effects.iter().map(|effect| [name(effect.variant), time(effect.variant), effect.in_words()]));
        let mean =
            |it: &Variant| format!("{} ± {} s", decimal(it.statistics.mean, 1), decimal(it.statistics.margin(), 1));
        rows.extend(findings.variants.iter().filter(|_| effects.is_empty()).map(|it| [name(it), time(it), mean(it)]));
        let slowest = findings.slowest();
        let which = if findings.variants.len() > 1 { format!("With {}, the", name(slowest)) } else { "The".to_owned() };
        let governor =
            slowest.last_out().map(|last| printable(&format!("{which} time is governed by {}.", last.governor())));
        let verdicts =
            findings.variants.iter().flat_map(|it| it.verdicts().into_iter().map(move |verdict| (it, verdict)));
        let verdicts = verdicts.map(|(variant, verdict)| format!("{}: {}", name(variant), verdict.in_words()));
        Self { rows, sentences: governor.into_iter().chain(verdicts).collect(), ..Self::default() }
    }
}
