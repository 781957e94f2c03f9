//! The verification as one HTML page.

use maud::{Markup, html};
use throng_engine::level::BuiltIn;

use super::Verification;
use super::cases::Standard;
use super::sheet::{OWN_CRITERION, Outcome, Verdict};
use crate::report::page::{Page, Section, Tone, badge, card, notice};
use crate::report::table::{Cell, Table};
use crate::report::words::counted;

pub fn report(verification: &Verification) -> String {
    let of_standard = |standard: Standard| {
        let own = verification.outcomes.iter().filter(|outcome| outcome.case.standard() == standard);
        let cases: Vec<Markup> = own.map(case).collect();
        (!cases.is_empty()).then(|| Section { title: standard.title(), body: html! { @for case in cases { (case) } } })
    };
    let mut sections = vec![Section { title: "All cases", body: overview(verification) }];
    sections.extend(Standard::ALL.into_iter().filter_map(of_standard));
    sections.push(Section { title: "Method and sources", body: method() });
    let (runs, version) = (counted(verification.runs, "run"), env!("CARGO_PKG_VERSION"));
    Page {
        script: None,
        kind: "Verification report",
        title: "Cases built after RiMEA, IMO and ISO",
        subtitle: &format!("{runs} with {} · throng {version}", verification.subject()),
        answer: answer(verification),
        sections,
    }
    .render()
}

fn verdict(verdict: Verdict) -> Markup {
    let tone = match verdict {
        Verdict::Pass => Tone::Good,
        Verdict::Fail => Tone::Bad,
        Verdict::Documented => Tone::Plain,
    };
    badge(tone, verdict.name())
}

fn link(outcome: &Outcome) -> Markup {
    html! { a.whole href={ "#" (outcome.case.name) } { (outcome.case.name) } }
}

fn answer(all: &Verification) -> Markup {
    let those = |verdict: Verdict, lead: &str| {
        let own = all.outcomes.iter().filter(|outcome| outcome.verdict == verdict);
        html! {
            @if all.count(verdict) > 0 {
                p { (lead) @for (index, outcome) in own.enumerate() { (if index > 0 { ", " } else { " " }) (link(outcome)) } "." }
            }
        }
    };
    let [passed, failed, documented] =
        [Verdict::Pass, Verdict::Fail, Verdict::Documented].map(|verdict| all.count(verdict));
    let (tone, reasons) = match (passed, failed) {
        (0, 0) => (Tone::Plain, html! { p { "None of these cases has a criterion." } }),
        (_, 0) => (Tone::Good, html! { p { "Every criterion holds, and no run left anybody inside." } }),
        _ => (Tone::Bad, those(Verdict::Fail, "These fail:")),
    };
    html! {
        @if !all.settings.is_empty() {
            (notice(Tone::Doubtful, "These are not the defaults.", &format!("Every level ran with {}.", all.subject())))
        }
        div.cards {
            (card("Passed", &format!("{passed} of {}", passed + failed), tone, &reasons))
            (card("Documented", &counted(documented, "case"), Tone::Plain, &those(Verdict::Documented, "These ask only for a result to be shown:")))
        }
    }
}

fn overview(all: &Verification) -> Markup {
    let mut table = Table::new(["Case", "Subject", "Runs", "Verdict"]);
    for outcome in &all.outcomes {
        let (runs, verdict) = (Cell::figure(outcome.runs), Cell::figure(verdict(outcome.verdict)));
        table.row([Cell::markup(link(outcome)), Cell::text(outcome.case.title), runs, verdict]);
    }
    html! { div.tight { (table) } }
}

fn case(outcome: &Outcome) -> Markup {
    let mut table = Table::new(["Criterion", "Measured", "Verdict"]);
    for check in &outcome.checks {
        table.row([Cell::text(check.marked()), Cell::text(&check.measured), Cell::figure(verdict(check.verdict))]);
    }
    html! {
        article.case id=(outcome.case.name) {
            div.lead {
                h3 { span.number { (outcome.case.name) } " " (outcome.case.title) }
                @if let Some(level) = BuiltIn::find(outcome.case.name) { p { (level.about()) } }
                (table)
                @if outcome.checks.iter().any(|check| check.is_own) { p.note { (OWN_CRITERION) } }
            }
            @for figures in outcome.figures.chunks(2) { div.pair { @for figure in figures { (figure) } } }
        }
    }
}

fn method() -> Markup {
    let points = [
        (
            "Built after, not certified.",
            "The standards’ own texts were not at hand. The cases follow the JuPedSim team’s \
            page-cited paraphrase of them (PedestrianDynamics/jupedsim-web-community), with coordinates from the scenario \
            files of JuPedSim and Vadere, and figures checked against the FDS+Evac guide of 2021.",
        ),
        (
            "Measured from paths.",
            "Every value comes from people’s positions at each step. A crossing counts at the first \
            frame beyond the line. Flow is one less than the number of crossings, over the time from the first to the last. \
            Density and speed in an area are the time spent and the distance covered in it, over its size and the period.",
        ),
        (
            "Seeds.",
            "Whatever is left to chance is run with ten seeds or more, and a value is their mean unless it says \
            otherwise. The corridors of rimea-4 hold thousands, and are run once. A run that leaves anybody inside fails \
            its case, but for those of rimea-4, rimea-16 and imo-12, which end after a set time.",
        ),
        (
            "From memory.",
            "The ends of RiMEA’s age curve, below 20 and above 70 years, are from memory and unchecked. So is \
            the reading of RiMEA’s stair speeds as speeds in plan, and of IMO’s as speeds along the slope.",
        ),
        (
            "Verification is not validation.",
            "These cases show that the program does what it is told. They do not show \
            that a real crowd would do the same.",
        ),
    ];
    html! {
        ul.method { @for (headline, more) in points { li { strong { (headline) } " " (more) } } }
        p { code { "throng verify CASE" } " repeats a case, " code { "throng CASE" } " opens its level, and " code { "throng levels CASE" } " prints it." }
    }
}
