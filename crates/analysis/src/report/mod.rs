//! Reports: one HTML file that needs no network and prints well. `maud` escapes every user's text.
//!
//! `page`, `table` and `plot` know nothing of evacuations, and serve any report.

mod answer;
mod clearance;
mod curves;
mod fire;
mod governs;
mod hazards;
mod heat_image;
mod inputs;
mod jams;
pub mod notebook;
mod of_run;
mod openings;
pub(crate) mod page;
mod passages;
mod plan;
pub(crate) mod plot;
mod replay;
mod search;
mod service;
pub(crate) mod table;
mod transport;
mod verdict;
pub mod words;

use maud::{Markup, html};

pub(crate) use self::inputs::setting;
pub use self::of_run::RunReport;
use self::page::{Page, Section};
use crate::findings::{Findings, Variant};

/// The report of a run or a study. The same findings give the same bytes.
pub fn evacuation(findings: &Findings) -> String {
    let (subject, first) = (Subject::new(findings), &findings.variants[0]);
    let runs = findings.runs().count();
    let extent = match findings.variants.len() {
        1 if runs == 1 => format!("One run, seed {}", first.runs[0].seed),
        1 => words::counted(runs, "run"),
        variants => format!("{variants} variants, {}", words::counted(runs, "run")),
    };
    let sections = [
        ("Still inside", answer::left_inside(&subject)),
        ("The search", search::section(&subject)),
        ("If one way out is lost", governs::losses(&subject)),
        ("What moves the time most", governs::sensitivity(&subject)),
        ("Smoke and fire", fire::section(&subject)),
        (if subject.has_variants() { "Variants side by side" } else { "Evacuation time" }, curves::times(&subject)),
        ("What governs the time", governs::section(&subject)),
        ("Replay", findings.replay.as_ref().map(|replay| replay::section(replay, &first.setup.venue))),
        ("Where it jams", Some(jams::section(&subject))),
        ("Level of service", service::section(&subject)),
        ("How it empties", curves::emptying(&subject)),
        ("When each place is clear", clearance::section(&subject)),
        ("Exits and doors", passages::section(&subject)),
        ("Delays", Some(curves::delays(&subject))),
        ("Inputs", Some(inputs::inputs(&subject))),
        ("Method and limits", Some(inputs::method())),
        ("The level", Some(inputs::levels(findings))),
    ];
    Page {
        kind: if runs == 1 { "Evacuation report" } else { "Evacuation study" },
        title: first.setup.title_block.title.as_ref().unwrap_or(&first.setup.name),
        subtitle: &extent,
        answer: answer::answer(&subject),
        script: findings.replay.as_ref().map(|_| replay::SCRIPT),
        sections: sections.into_iter().filter_map(|(title, body)| Some(Section { title, body: body? })).collect(),
    }
    .render()
}

/// The findings, and the variants that get curves and tables of their own.
struct Subject<'a> {
    findings: &'a Findings,
    shown: Vec<&'a Variant>,
}

impl<'a> Subject<'a> {
    fn new(findings: &'a Findings) -> Self {
        let mut subject = Self { findings, shown: findings.variants.iter().collect() };
        if subject.shown.len() > plot::COLOURS.len() {
            let notable = [findings.variants[0].number, subject.quickest().number, subject.slowest().number];
            subject.shown.retain(|variant| notable.contains(&variant.number));
        }
        subject
    }

    fn has_variants(&self) -> bool {
        !self.findings.keys.is_empty() && (self.findings.answer.is_none() || self.findings.variants.len() > 1)
    }

    fn quickest(&self) -> &'a Variant {
        self.findings.quickest_first()[0]
    }

    fn slowest(&self) -> &'a Variant {
        self.findings.slowest()
    }

    fn colour(&self, variant: &Variant) -> &'static str {
        self.shown.iter().position(|shown| shown.number == variant.number).map_or(plot::GREY, |at| plot::COLOURS[at])
    }

    /// A variant's number on its colour. Nothing where there are no variants.
    fn chip(&self, variant: &Variant) -> Markup {
        html! {
            @if self.has_variants() {
                span.chip style={ "background:" (self.colour(variant)) } { "V" (variant.number) }
            }
        }
    }

    fn named(&self, variant: &Variant) -> Markup {
        html! { (self.chip(variant)) "\u{a0}" (self.findings.describe(variant)) }
    }

    /// Says which colour is which variant.
    fn legend(&self) -> Markup {
        html! {
            @if self.has_variants() {
                p.legend {
                    @for variant in &self.shown { span { (self.named(variant)) } }
                    @if self.shown.len() < self.findings.variants.len() {
                        span { "Only the first, the quickest and the slowest variant are shown." }
                    }
                }
            }
        }
    }

    /// A table whose rows each begin with their variant, if there are variants.
    fn table(&self, columns: &[&str]) -> table::Table {
        table::Table::new(self.has_variants().then_some("Variant").iter().chain(columns))
    }

    fn row(&self, table: &mut table::Table, variant: &Variant, cells: impl IntoIterator<Item = table::Cell>) {
        table.row(self.has_variants().then(|| table::Cell::markup(self.chip(variant))).into_iter().chain(cells));
    }

    fn has_many_runs(&self) -> bool {
        self.shown.iter().any(|variant| variant.runs.len() > 1)
    }
}
