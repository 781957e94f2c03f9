//! Smoke and fire: the verdict, the margins by room, and the maps after Schröder, Arnold and Seyfried.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::Subject;
use super::heat_image::{Layer, key};
use super::page::{Tone, badge, card};
use super::plan::Sheet;
use super::table::Cell;
use super::words::{counted, seconds};
use crate::findings::{FireMap, FireRecord, Variant, beyond_95};

/// What the maps may add to the page.
const MOST_BYTES: usize = 2_500_000;

fn standing(fire: &FireRecord) -> (Tone, &'static str) {
    match fire.is_safe {
        Some(true) => (Tone::Good, "Clear in time"),
        Some(false) => (Tone::Bad, "Not safe"),
        None => (Tone::Doubtful, "Not known"),
    }
}

/// Sets as code the names that a message has between backticks.
pub(super) fn with_names(message: &str) -> Markup {
    html! { @for (index, part) in message.split('`').enumerate() { @if index % 2 == 1 { code { (part) } } @else { (part) } } }
}

/// Of the least safe variant. Nothing without smoke or fire.
pub(super) fn answer(subject: &Subject) -> Markup {
    let all = subject.findings.variants.iter().filter_map(|variant| Some((variant, variant.fire_95()?)));
    let worst = all.reduce(|worst, other| if other.1.1.rank() < worst.1.1.rank() { other } else { worst });
    let Some((variant, (run, fire))) = worst else { return html! {} };
    let (tone, word) = standing(fire);
    let headline = fire.margin.map_or(word.to_owned(), |margin| format!("{word}: a margin of {}", seconds(margin)));
    let reasons = html! {
        p { (with_names(&fire.verdict)) }
        @if variant.runs.len() > 1 {
            @let unsafe_runs = variant.fires().filter(|own| own.is_safe != Some(true)).count();
            p {
                "That is " (variant.deciding_run()) ", with seed " (run.seed)
                @if subject.findings.variants.len() > 1 { ", of the least safe variant: " (subject.named(variant)) } ". "
                (unsafe_runs) " of " (counted(variant.runs.len(), "run")) " were not shown to be safe."
            }
        }
        @if variant.setup.fire.as_ref().is_some_and(|scenario| scenario.has_set_smoke()) {
            p { strong { "The smoke is a scenario that the level sets, and no prediction of a fire." } }
        }
    };
    html! { div.cards.single { (card("How safe from smoke", &headline, tone, &reasons)) } }
}

pub(super) fn section(subject: &Subject) -> Option<Markup> {
    subject.findings.runs().find(|run| run.fire.is_some())?;
    let mut room = MOST_BYTES;
    Some(html! {
        p {
            "A place’s margin is the time at which it stops being tenable (ASET), less the time at which the last person "
            "leaves it (RSET). It includes no safety factor."
            @if subject.has_many_runs() { " RSET and the margin are each those of " (subject.slowest().deciding_run()) ", place by place." }
        }
        (subject.legend())
        (worst_figures(subject))
        h3 { "Rooms and stairs, the least margin first" }
        (rooms(subject))
        p.note {
            "A room’s ASET is that of its first square, and its margin is the least of any one square. A dash is a time "
            "that never comes or is not known."
        }
        div.keys { @for map in [FireMap::Margin, FireMap::Aset, FireMap::Rset] { (key(Layer::Fire(map))) } }
        @for variant in &subject.shown { (maps(subject, variant, &mut room)) }
        h3 { "Sources, laws and limits" }
        (super::inputs::unless_alike(subject, method))
    })
}

fn method(variant: &Variant) -> Markup {
    let sentences = variant.setup.fire.iter().flat_map(|scenario| scenario.method(&variant.setup.venue));
    html! { ul.method { @for sentence in sentences { li { (with_names(&sentence)) } } } }
}

fn worst_figures(subject: &Subject) -> Markup {
    let mut table = subject.table(&[
        "Verdict",
        "Margin (s)",
        "Used when untenable (m²)",
        "Margin below 0, summed (m² s)",
        "Highest toxic dose",
        "Highest heat dose",
        "Least visibility (m)",
        "Most who fell",
    ]);
    for variant in &subject.findings.variants {
        let Some((_, fire)) = variant.fire_95() else { continue };
        let most = |figure: fn(&FireRecord) -> Option<f64>| variant.fires().filter_map(figure).reduce(f64::max);
        let (tone, word) = standing(fire);
        let cells = [
            Cell::markup(badge(tone, word)),
            Cell::number(fire.margin, 1),
            Cell::number(fire.unsafe_area, 1),
            Cell::number(fire.consequence, 0),
            Cell::number(most(|own| own.highest_fed), 3),
            Cell::number(most(|own| Some(own.highest_heat_dose)), 3),
            Cell::number(variant.fires().map(|own| own.least_visibility).reduce(f64::min), 1),
            Cell::number(most(|own| Some(own.incapacitated.into())), 0),
        ];
        subject.row(&mut table, variant, cells);
    }
    html! { (table) }
}

fn rooms(subject: &Subject) -> Markup {
    let mut table = subject.table(&["Room", "ASET (s)", "RSET (s)", "Margin (s)"]).at_most(30 * subject.shown.len());
    let mut rows = Vec::new();
    for variant in &subject.shown {
        let mut by_id: BTreeMap<&String, Vec<[Option<f64>; 3]>> = BTreeMap::new();
        variant.fires().flat_map(|fire| &fire.rooms).for_each(|(id, times)| by_id.entry(id).or_default().push(*times));
        for (id, runs) in by_id {
            let at_95 = |column: usize, sign: f64| {
                let mut times: Vec<f64> = runs.iter().filter_map(|times| times[column]).collect();
                times.sort_by(|a, b| (sign * a).total_cmp(&(sign * b)));
                times.get(beyond_95(variant.runs.len())).copied()
            };
            rows.push((variant, id, [runs[0][0], at_95(1, -1.0), at_95(2, 1.0)]));
        }
    }
    rows.sort_by(|a, b| a.2[2].unwrap_or(f64::INFINITY).total_cmp(&b.2[2].unwrap_or(f64::INFINITY)));
    for (variant, id, times) in rows {
        subject.row(&mut table, variant, [Cell::text(id)].into_iter().chain(times.map(|time| Cell::number(time, 1))));
    }
    html! { (table) }
}

fn maps(subject: &Subject, variant: &Variant, room: &mut usize) -> Markup {
    let sheets = Sheet::all(&variant.setup.venue);
    let used: Vec<&Sheet> = sheets.iter().filter(|sheet| sheet.has(variant, Layer::Fire(FireMap::Rset))).collect();
    let figure = |(index, sheet): (usize, &&Sheet)| {
        let id = format!("fire-{}-{index}", variant.number);
        let map = |map: FireMap| {
            html! {
                div {
                    h4 { (subject.chip(variant)) " " (sheet.title()) " " small { (map.title()) } }
                    (sheet.draw(variant, Layer::Fire(map), &id))
                }
            }
        };
        let figure = html! {
            figure.floor { (sheet.definitions(&id)) (map(FireMap::Margin)) div.pair { (map(FireMap::Aset)) (map(FireMap::Rset)) } }
        };
        *room = room.checked_sub(figure.0.len())?;
        Some(figure)
    };
    let drawn: Vec<Markup> = used.iter().enumerate().map_while(figure).collect();
    html! {
        @for figure in &drawn { (figure) }
        @if drawn.len() < used.len() {
            p.note { "To keep this file small, it leaves out " (counted(used.len() - drawn.len(), "plan")) "." }
        }
    }
}
