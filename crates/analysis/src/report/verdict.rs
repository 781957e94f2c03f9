//! The head of a report: who hands it in, of which inputs, and whether the criteria are met.

use maud::{Markup, html};

use super::Subject;
use super::page::{Tone, badge, card, notice};
use super::table::Cell;
use super::words::counted;
use crate::findings::{Criterion, Findings, Variant, Verdict};

pub(super) fn title_block(findings: &Findings) -> Markup {
    let block = &findings.variants[0].setup.title_block;
    let stated = |text: Option<&String>| text.map_or("not stated", String::as_str).to_owned();
    let entries = [
        ("Project", stated(block.project.as_ref())),
        ("Author", stated(block.author.as_ref())),
        ("Date", stated(block.date.as_ref().or(findings.date.as_ref()))),
        ("Program", format!("throng {}", findings.made_by)),
        ("Hash of the inputs", findings.digest.clone()),
    ];
    html! { div.title-block { @for (name, value) in entries { div { small { (name) } (value) } } } }
}

pub(super) fn verdict(subject: &Subject) -> Markup {
    /// So that it stays on the first page.
    const MOST_ROWS: usize = 8;
    let findings = subject.findings;
    let mut all: Vec<(&Variant, Verdict)> =
        findings.variants.iter().flat_map(|it| it.verdicts().into_iter().map(move |verdict| (it, verdict))).collect();
    let has_no_smoke = findings.variants.iter().all(|it| it.setup.criteria.margin.is_some() && it.setup.fire.is_none());
    let unjudged = html! {
        @if has_no_smoke { (notice(Tone::Doubtful, "The margin of safety is not judged.", "The level asks for one, but has no smoke.")) }
    };
    if all.is_empty() {
        return html! { (unjudged) p.note { "No criteria are stated, so there is no verdict against any." } };
    }
    all.sort_by_key(|(_, verdict)| verdict.is_met);
    let failing = findings.variants.iter().filter(|it| it.verdicts().iter().any(|verdict| !verdict.is_met)).count();
    let is_thin =
        findings.missing_runs > 0 || has_no_smoke || findings.variants.iter().any(|it| !it.has_95_percent_time());
    let without = findings.variants.iter().filter(|it| Criterion::all(&it.setup.criteria).is_empty()).count();
    let (headline, tone) = match failing {
        0 if without > 0 => (
            format!("Met, but {} not judged", counted(without, "variant") + if without == 1 { " is" } else { " are" }),
            Tone::Doubtful,
        ),
        0 if is_thin => (format!("Met in the {} made", counted(findings.runs().count(), "run")), Tone::Doubtful),
        0 => ("The criteria are met".to_owned(), Tone::Good),
        all if all == findings.variants.len() => ("The criteria are not met".to_owned(), Tone::Bad),
        some => (format!("Not met in {some} of {} variants", findings.variants.len()), Tone::Bad),
    };
    let mut table = subject.table(&["Criterion", "Limit", "Found", "Runs that meet it", "Verdict"]).at_most(MOST_ROWS);
    for (variant, Verdict { criterion, found, runs_that_meet_it, is_met }) in &all {
        let cells = [
            Cell::text(throng_engine::text::in_words(criterion.words()[0])),
            Cell::text(criterion.limit_in_words()),
            Cell::number(*found, 1),
            Cell::figure(format!("{runs_that_meet_it} of {}", variant.runs.len())),
            Cell::figure(if *is_met { badge(Tone::Good, "met") } else { badge(Tone::Bad, "not met") }),
        ];
        subject.row(&mut table, variant, cells);
    }
    let reasons = html! {
        (table)
        @if subject.has_variants() {
            p.legend { @for variant in findings.variants.iter().filter(|it| all.iter().take(MOST_ROWS).any(|(own, _)| own.number == it.number)) { span { (subject.named(variant)) } } }
        }
        @if subject.has_many_runs() { p { "What is found is the figure of " (all[0].0.deciding_run()) "." } }
        @if findings.variants.iter().any(|it| !it.has_95_percent_time()) {
            p { "It takes 20 runs to say anything of 95% of them, and 59 to say it with 95% confidence." }
        }
    };
    html! { (unjudged) div.cards.single { (card("Verdict", &headline, tone, &reasons)) } }
}
