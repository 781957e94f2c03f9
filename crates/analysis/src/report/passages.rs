//! The use and the flow of each exit, door, stair and line, and the figures of areas and other elements.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};
use throng_engine::text::in_words;

use super::Subject;
use super::table::{Cell, Table};
use crate::findings::{Passage, RunRecord, Variant};

type Counts = fn(&RunRecord) -> &BTreeMap<String, Passage>;

pub(super) fn section(subject: &Subject) -> Option<Markup> {
    /// A building has doors by the hundred, and only the busy ones matter.
    const BUSIEST_DOORS: usize = 8;
    let most_rows = BUSIEST_DOORS * subject.shown.len().max(3);
    let mut tables = vec![
        ("Exits", passages(subject, "Exit", |run| &run.exits)),
        ("Doors, busiest first", passages(subject, "Door", |run| &run.doors).at_most(most_rows)),
        ("Stairs, busiest first", passages(subject, "Stair", |run| &run.stairs).at_most(most_rows)),
        ("Counting lines", passages(subject, "Line", |run| &run.lines)),
        ("Areas, while anybody is in them", areas(subject)),
    ];
    let headings: BTreeSet<&String> = subject.shown.iter().flat_map(|variant| variant.runs[0].figures.keys()).collect();
    let titles: Vec<String> = headings.iter().map(|heading| in_words(heading)).collect();
    tables.extend(titles.iter().zip(headings).map(|(title, heading)| (title.as_str(), figures(subject, heading))));
    tables.iter().any(|(_, table)| !table.is_empty()).then(|| {
        html! {
            (subject.legend())
            @for (title, table) in tables.iter().filter(|(_, table)| !table.is_empty()) { h3 { (title) } (table) }
            p.note {
                "Flow is taken from the first person to the last, so a pause lowers it. Capacity is the design flow of “"
                (super::openings::code(&subject.shown[0].setup).name()) "” for the width, or any cap of the level’s. "
                "“Against the flow” counts the crossings in the direction that had fewer."
                @if subject.has_many_runs() { " Each figure is a mean of the runs that have one." }
            }
        }
    })
}

fn passages(subject: &Subject, kind: &str, counts: Counts) -> Table {
    let mean = |variant: &Variant, id: &str, figure: fn(&Passage) -> Option<f64>| {
        variant.mean_of(|run| figure(counts(run).get(id)?))
    };
    let people = |variant: &Variant, id: &str| mean(variant, id, |passage| Some(passage.count.into()));
    let share = |variant: &Variant, id: &str| Some(people(variant, id)? / f64::from(variant.runs[0].people.max(1)));
    let ids: BTreeSet<&String> = subject.shown.iter().flat_map(|variant| counts(&variant.runs[0]).keys()).collect();
    let most_of = |id: &str| subject.shown.iter().filter_map(|variant| share(variant, id)).fold(0.0, f64::max);
    let mut ids: Vec<(f64, &String)> = ids.into_iter().map(|id| (most_of(id), id)).collect();
    ids.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut table = subject.table(&[
        kind,
        "People",
        "Share of everybody",
        "First (s)",
        "Last (s)",
        "Flow (people/s)",
        "Capacity (people/s)",
        "Share of it",
        "Against the flow",
    ]);
    for (_, id) in &ids {
        for (variant, share) in subject.shown.iter().filter_map(|variant| Some((variant, share(variant, id)?))) {
            let (flow, capacity) =
                (mean(variant, id, |passage| passage.flow), super::openings::capacity(&variant.setup, kind, id));
            let cells = [
                Cell::text(id),
                Cell::number(people(variant, id), usize::from(subject.has_many_runs())),
                Cell::share(share, ids[0].0, subject.colour(variant)),
                Cell::number(mean(variant, id, |passage| passage.first), 1),
                Cell::number(mean(variant, id, |passage| passage.last), 1),
                Cell::number(flow, 2),
                Cell::number(capacity, 2),
                Cell::figure(
                    flow.zip(capacity)
                        .map_or_else(|| "–".to_owned(), |(flow, most)| super::words::percent(flow / most)),
                ),
                Cell::number(
                    mean(variant, id, |passage| Some(passage.counterflow.into())),
                    usize::from(subject.has_many_runs()),
                ),
            ];
            subject.row(&mut table, variant, cells);
        }
    }
    table
}

fn areas(subject: &Subject) -> Table {
    let mut table =
        subject.table(&["Area", "Mean density (people/m²)", "Peak density (people/m²)", "Mean speed (m/s)"]);
    for variant in &subject.shown {
        for id in variant.runs[0].areas.keys() {
            let figures = [0, 1, 2].map(|which| Cell::number(variant.mean_of(|run| run.areas.get(id)?[which]), 2));
            subject.row(&mut table, variant, [Cell::text(id)].into_iter().chain(figures));
        }
    }
    table
}

/// A row for each thing under `heading`, and a column for each figure that any of them has.
fn figures(subject: &Subject, heading: &str) -> Table {
    let runs = subject.shown.iter().flat_map(|variant| &variant.runs);
    let things = runs.filter_map(|run| run.figures.get(heading)).flat_map(BTreeMap::values);
    let names: BTreeSet<&String> = things.flat_map(BTreeMap::keys).collect();
    let decimals = |value: f64| {
        if value.fract() == 0.0 {
            0
        } else if value.abs() < 1.0 {
            2
        } else {
            1
        }
    };
    let is_a_time = |name: &str| name == "last" || name.ends_with("_wait");
    let titles: Vec<String> =
        names.iter().map(|name| in_words(name) + if is_a_time(name) { " (s)" } else { "" }).collect();
    let mut table = subject.table(&["Name"].into_iter().chain(titles.iter().map(String::as_str)).collect::<Vec<_>>());
    for variant in &subject.shown {
        for id in variant.runs[0].figures.get(heading).into_iter().flat_map(BTreeMap::keys) {
            let cell = |name: &&String| {
                let mean = variant.mean_of(|run| run.figures.get(heading)?.get(id)?.get(*name).copied());
                Cell::number(mean, mean.map_or(0, decimals))
            };
            subject.row(&mut table, variant, [Cell::text(id)].into_iter().chain(names.iter().map(cell)));
        }
    }
    table
}
