//! The answer of a search, and how it was reached.

use bevy::math::DVec2;
use maud::{Markup, html};

use super::Subject;
use super::page::{Tone, card, figure};
use super::plan::Sheet;
use super::plot::{COLOURS, GREY, Mark, Plot};
use super::table::{Cell, Table};
use crate::findings::Measure;
use crate::study::{Answer, Place, Search, Standing};

/// From no gain to the most.
const GAINS: [&str; 5] = ["#b9c0c9", "#fde725", "#f89540", "#cc4778", "#6a00a8"];

pub(super) fn answer(subject: &Subject) -> Markup {
    let Some(answer) = &subject.findings.answer else { return html! {} };
    let reasons = html! { p { (answer.reasons(subject.findings).join(" ")) } };
    let tone = if answer.is_good_news() { Tone::Good } else { Tone::Bad };
    html! { div.cards.single { (card("The answer", &answer.headline(), tone, &reasons)) } }
}

pub(super) fn section(subject: &Subject) -> Option<Markup> {
    let answer = subject.findings.answer.as_ref()?;
    Some(html! {
        @match &answer.search {
            Search::Values(all) if all.len() == 1 => (narrowing(answer)),
            Search::Values(_) => (cost_against_time(answer)),
            Search::Exits { places, .. } => (walls(subject, answer, places)),
        }
        h3 { "What was tried" }
        (trials(answer))
        p.note {
            "Candidates are compared on the same seeds, and a poor one is dropped after a few runs. "
            @if matches!(answer.search, Search::Values(_)) { "The search takes it that more of a value is never worse. " }
            "The rest of this report is of the answer."
        }
    })
}

fn narrowing(answer: &Answer) -> Markup {
    let mut plot = Plot::new(&answer.values[0].0, "Mean evacuation time (s)").without_x_zero();
    let points = |is_shown: &dyn Fn(&Standing) -> bool| -> Vec<(f64, f64)> {
        let shown = answer.course.trials.iter().filter(|trial| is_shown(&trial.standing));
        shown.filter_map(|trial| Some((trial.values[0].parse().ok()?, trial.mean_time?))).collect()
    };
    let all = points(&|_| true);
    if let Some(target) = answer.criteria.iter().find(|criterion| criterion.measure == Measure::Time) {
        plot.add(Mark::Line, GREY, all.first().into_iter().chain(all.last()).map(|(value, _)| (*value, target.limit)));
    }
    plot.add(Mark::Dots, GREY, points(&|standing| *standing == Standing::Open));
    plot.add(Mark::Dots, COLOURS[1], points(&|standing| matches!(standing, Standing::Fails | Standing::WasLucky)));
    plot.add(Mark::Dots, COLOURS[2], points(&|standing| *standing == Standing::Meets));
    let caption = "Green meets the criteria, orange fails, and grey had only a first look. A level line is the time that is asked for.";
    html! { @if !all.is_empty() { (figure(&html! { (plot) }, "The values that were tried.", caption)) } }
}

fn cost_against_time(answer: &Answer) -> Markup {
    let mut plot = Plot::new("Cost", "Mean evacuation time (s)").without_x_zero();
    let mut table = Table::new(answer.values.iter().map(|(key, _)| key.as_str()).chain(["Cost", "Mean time (s)"]));
    for point in &answer.found.curve {
        let values = answer
            .course
            .trials
            .iter()
            .filter(|trial| trial.candidate == point.candidate)
            .flat_map(|trial| &trial.values);
        table.row(values.map(Cell::figure).chain([Cell::number(point.cost, 2), Cell::number(point.time, 1)]));
    }
    for mark in [Mark::Line, Mark::Dots] {
        plot.add(mark, COLOURS[0], answer.found.curve.iter().map(|point| (point.cost, point.time)));
    }
    let caption = "Each step is the one that saved most time for its cost, on a few seeds.";
    html! { (figure(&html! { (plot) }, "Cost against time.", caption)) (table) }
}

fn walls(subject: &Subject, answer: &Answer, places: &[Place]) -> Markup {
    let venue = &*subject.findings.variants[0].setup.venue;
    html! {
        @for (number, gains) in answer.found.gains.iter().enumerate().filter(|(_, gains)| !gains.is_empty()) {
            @let most = gains.iter().map(|(_, gain)| *gain).fold(1.0, f64::max);
            @let colour = |gain: f64| GAINS[((GAINS.len() as f64 * gain / most) as usize).min(GAINS.len() - 1)];
            h3 { "What " @if number == 0 { "an exit" } @else { "a further exit" } " would gain" }
            p.legend {
                @for (band, colour) in (0..).zip(GAINS) {
                    span {
                        span.chip style={ "background:" (colour) } { "\u{a0}" } " "
                        @if band == 0 { (format!("under {:.1} s", most / GAINS.len() as f64)) }
                        @else { (format!("from {:.1} s", f64::from(band) * most / GAINS.len() as f64)) }
                    }
                }
            }
            @for (index, sheet) in Sheet::all(venue).iter().enumerate() {
                @let is_here = |place: &Place| (0..).zip(&venue.surfaces).any(|(surface, it)| it.id == place.floor && sheet.owns(surface));
                @let marks: Vec<_> = gains.iter().filter(|(place, _)| is_here(&places[*place])).map(|(place, gain)| {
                    (places[*place].edge.map(DVec2::from), colour(*gain), format!("{}: {gain:.1} s", places[*place].in_words()))
                }).collect();
                @let chosen = answer.found.candidate[..=number].iter().filter_map(|place| places.get(place.checked_sub(1)?));
                @let pins: Vec<_> = (1..).zip(chosen).filter(|(_, place)| is_here(place)).map(|(pin, place): (u32, _)| (pin, place.middle())).collect();
                @if !marks.is_empty() { figure.floor { div { div { h4 { (sheet.title()) } (sheet.draw_walls(&marks, &pins, &format!("walls-{number}-{index}"))) } } } }
            }
        }
        p.note { "Most places have had one run, so a small difference between two may be chance." }
    }
}

fn trials(answer: &Answer) -> Table {
    const MOST_ROWS: usize = 20;
    let mut table =
        Table::new(answer.values.iter().map(|(key, _)| key.as_str()).chain(["Runs", "Mean time (s)", "Standing"]))
            .at_most(MOST_ROWS);
    let mut trials: Vec<_> = answer.course.trials.iter().collect();
    if trials.len() > MOST_ROWS {
        let time = |time: Option<f64>| time.unwrap_or(f64::INFINITY);
        trials.sort_by(|a, b| b.runs.cmp(&a.runs).then(time(a.mean_time).total_cmp(&time(b.mean_time))));
    }
    for trial in trials {
        let rest = [Cell::figure(trial.runs), Cell::number(trial.mean_time, 1), Cell::text(trial.standing.in_words())];
        table.row(trial.values.iter().map(Cell::text).chain(rest));
    }
    table
}
