//! What governs the time, what people queue for, and what a loss or a change of an input does.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::Subject;
use super::page::{Tone, card};
use super::table::{Cell, Table};
use super::words::{decimal, seconds};
use crate::findings::{CHANGED, Effect, LOST, Variant};

pub(super) fn answer(subject: &Subject) -> Markup {
    let variant = subject.slowest();
    let Some(last) = variant.last_out() else { return html! {} };
    let reasons = html! {
        p {
            (subject.chip(variant)) " The last 5% to get out took " (seconds(last.before_setting_off)) " to set off, "
            (seconds(last.on_the_way)) " on the way, and lost " (seconds(last.held_up)) " in the crowd"
            @if let Some((cause, lost)) = last.ranked_queues().first() { ", " (seconds(*lost)) " of it queueing for " (cause) } "."
        }
    };
    card("What governs the time", &throng_engine::text::capitalised(&last.governor()), Tone::Plain, &reasons)
}

pub(super) fn section(subject: &Subject) -> Option<Markup> {
    let parts = ["Governed by", "Before setting off (s)", "On the way (s)", "Held up (s)"];
    let mut last_out = subject.table(&parts).at_most(40);
    for (variant, last) in subject.findings.variants.iter().filter_map(|variant| Some((variant, variant.last_out()?))) {
        let times = [last.before_setting_off, last.on_the_way, last.held_up].map(|time| Cell::number(time, 1));
        subject.row(&mut last_out, variant, [Cell::text(last.governor())].into_iter().chain(times));
    }
    let mut queues =
        subject.table(&["People queue for", "In all (person-minutes)", "Until (s)", "Each of the last out (s)"]);
    subject.shown.iter().for_each(|variant| add_queues(subject, &mut queues, variant));
    subject.findings.runs().any(|run| run.time().is_some()).then(|| {
        html! {
            (subject.legend())
            @if !last_out.is_empty() {
                p { "The time is set by those who are last out. This is how the last 5% spent theirs." }
                (last_out)
            }
            @if !queues.is_empty() {
                h3 { "Queues" }
                (queues)
                p.note {
                    "A queue that spills back through other doors is put down to the opening at its head. One that is "
                    "gone before the last people come adds nothing to the time, however dense it is."
                }
            }
            h3 { "Beside the hand calculation" }
            (by_hand(subject))
        }
    })
}

fn add_queues(subject: &Subject, table: &mut Table, variant: &Variant) {
    const LONGEST: usize = 6;
    let mut by_cause = BTreeMap::<&str, (f64, f64)>::new();
    for queue in variant.runs.iter().flat_map(|run| &run.queues) {
        let (sum, until) = by_cause.entry(&queue.cause).or_default();
        (*sum, *until) = (*sum + queue.person_seconds / variant.runs.len() as f64, until.max(queue.until));
    }
    let (mut longest, last): (Vec<_>, _) = (by_cause.into_iter().collect(), variant.last_out());
    longest.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
    for (cause, (lost, until)) in longest.into_iter().take(LONGEST) {
        let of_last = last.as_ref().map(|last| last.queues.get(cause).copied().unwrap_or(0.0));
        subject.row(
            table,
            variant,
            [Cell::text(cause), Cell::number(lost / 60.0, 1), Cell::number(until, 0), Cell::number(of_last, 1)],
        );
    }
}

fn by_hand(subject: &Subject) -> Table {
    let mut table =
        subject.table(&["Simulated (mean, s)", "By SFPE’s method (s)", "Ratio", "By that method"]).at_most(40);
    for variant in &subject.findings.variants {
        let (simulated, by_hand) = (variant.statistics.mean, &variant.setup.hand_calculation);
        let words = by_hand.in_words();
        // The time has a column of its own.
        let remark = words.split_once(", ").filter(|_| by_hand.time.is_some()).map_or(words.as_str(), |(_, rest)| rest);
        let cells = [
            Cell::number(simulated, 1),
            Cell::number(by_hand.time, 0),
            Cell::number(simulated.zip(by_hand.time).map(|(own, other)| own / other).filter(|it| it.is_finite()), 2),
            Cell::markup(super::fire::with_names(remark)),
        ];
        subject.row(&mut table, variant, cells);
    }
    table
}

pub(super) fn losses(subject: &Subject) -> Option<Markup> {
    let effects = subject.findings.effects(LOST);
    let lead = "Each was shut for the whole run, on the same seeds. The worst loss comes first.";
    (!effects.is_empty()).then(|| html! { p { (lead) } (ranking(subject, "Lost", &effects)) })
}

pub(super) fn sensitivity(subject: &Subject) -> Option<Markup> {
    let (effects, swings) = (subject.findings.effects(CHANGED), subject.findings.swings());
    let mut table = Table::new(["Input", "From its quickest value to its slowest (mean, s)"]);
    swings.iter().for_each(|(key, swing)| table.row([Cell::text(key), Cell::number(*swing, 1)]));
    (!effects.is_empty() || !swings.is_empty()).then(|| {
        html! {
            @if !effects.is_empty() {
                p { "Each input was changed alone, on the same seeds. What moves the time most comes first." }
                (ranking(subject, "Change", &effects))
            }
            @if !swings.is_empty() { (table) }
        }
    })
}

fn ranking(subject: &Subject, heading: &str, effects: &[Effect]) -> Table {
    let time = format!("{} (s)", throng_engine::text::capitalised(subject.findings.name_of_time()));
    let mut table = subject.table(&[heading, &time, "Mean against none (± with 95% confidence)", "Share of the time"]);
    let share =
        |effect: &Effect| Some((effect.seconds()? / effect.base.statistics.mean?).abs()).filter(|it| it.is_finite());
    let most = effects.iter().filter_map(share).fold(0.0, f64::max);
    for effect in effects {
        let colour = super::plot::COLOURS[usize::from(effect.seconds().is_some_and(|seconds| seconds > 0.0))];
        let cells = [
            Cell::text(effect.change),
            Cell::figure(decimal(effect.variant.statistics.time_95, 1)),
            Cell::figure(effect.in_words()),
            share(effect).map_or_else(|| Cell::text(""), |share| Cell::share(share, most, colour)),
        ];
        subject.row(&mut table, effect.variant, cells);
    }
    table
}
