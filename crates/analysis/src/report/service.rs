//! Level of service over time, and the percentiles of the time that people lose.

use maud::{Markup, html};
use throng_engine::measure::LevelOfService;

use super::Subject;
use super::page::figure;
use super::plot::{Mark, Plot};
use super::table::{Cell, Table};
use super::words::percent;
use crate::findings::{RunRecord, Variant};

/// The first of Fruin's levels at which a crowd no longer flows freely.
const CROWDED: usize = LevelOfService::E as usize;

pub(super) fn section(subject: &Subject) -> Option<Markup> {
    let letters = LevelOfService::ALL.map(|level| level.letter().to_string());
    let mut table = subject.table(&letters.iter().map(String::as_str).collect::<Vec<_>>());
    let mut plot = Plot::new("Time (s)", "People at level E or F");
    let until = super::curves::plotted_until(subject).unwrap_or(f64::INFINITY);
    for variant in &subject.shown {
        let at_level = |level: usize| {
            variant.runs.iter().flat_map(|run| &run.service).map(|(_, people)| people[level]).sum::<f64>()
        };
        let all: f64 = (0..letters.len()).map(at_level).sum();
        if all > 0.0 {
            subject.row(
                &mut table,
                variant,
                (0..letters.len()).map(|level| Cell::figure(percent(at_level(level) / all))),
            );
            plot.add(Mark::Line, subject.colour(variant), crowded_over_time(variant, until));
        }
    }
    let caption = "A place at level E or F has more than 1.08 people a m² on a walkway, or 1.54 on a stair.";
    (!table.is_empty()).then(|| {
        html! {
            p { "The share of their time under way that people spend at each of Fruin’s levels, from A, which is free, to F." }
            (table)
            (figure(&html! { (subject.legend()) (plot) }, "When it is crowded.", caption))
        }
    })
}

/// The mean of the runs.
fn crowded_over_time(variant: &Variant, until: f64) -> impl Iterator<Item = (f64, f64)> {
    const POINTS: u32 = 100;
    let end = super::answer::ran_until(variant).min(until);
    let at = |run: &RunRecord, time: f64| {
        let next = run.service.partition_point(|(until, _)| *until < time);
        let crowded = |span: Option<usize>| {
            run.service.get(span?).map(|(until, people)| (*until, people[CROWDED..].iter().sum::<f64>()))
        };
        let (from, before) = crowded(next.checked_sub(1)).unwrap_or_default();
        let between = |(until, after): (f64, f64)| {
            before + (after - before) * (time - from) / (until - from).max(f64::MIN_POSITIVE)
        };
        Some(crowded(Some(next)).map_or(0.0, between))
    };
    let times = (0..=POINTS).map(move |point| end * f64::from(point) / f64::from(POINTS));
    times.map(move |time| (time, variant.mean_of(|run| at(run, time)).unwrap_or_default()))
}

pub(super) fn delay_percentiles(subject: &Subject) -> Table {
    const PERCENTS: [usize; 6] = [50, 75, 90, 95, 99, 100];
    let columns = PERCENTS
        .map(|percent| if percent == 100 { "Longest (s)".to_owned() } else { format!("{percent}% lose at most (s)") });
    let mut table = subject.table(&columns.each_ref().map(String::as_str));
    for variant in &subject.shown {
        subject.row(
            &mut table,
            variant,
            PERCENTS.map(|percent| Cell::number(variant.mean_of(|run| run.delays.get(percent).copied()), 1)),
        );
    }
    table
}
