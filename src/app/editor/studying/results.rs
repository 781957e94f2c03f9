//! What the card shows of a study that has ended.

use throng_analysis::findings::{CHANGED, Findings, LOST, Variant};
use throng_analysis::report::words::decimal;
use throng_engine::level::printable;
use throng_engine::text::capitalised;

use crate::app::editor::marks::with_quotes;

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
        let doubts = findings.doubts().into_iter().map(|doubt| printable(&format!("Warning: {doubt}.")));
        let sentences = findings.sentences().into_iter().chain(doubts).map(|text| with_quotes(&text)).collect();
        if let Some(answer) = &findings.answer {
            return Self {
                headline: Some((printable(&answer.headline()), answer.is_good_news())),
                rows: Vec::new(),
                sentences,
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
        Self { rows, sentences, ..Self::default() }
    }
}
