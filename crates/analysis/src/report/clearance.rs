//! When each floor and room is clear.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::Subject;
use super::table::{Cell, Table};
use crate::findings::{RunRecord, mean, stairwell_of};

type Times = fn(&RunRecord) -> &BTreeMap<String, Option<f64>>;

pub(super) fn section(subject: &Subject) -> Option<Markup> {
    let (floors, rooms) = (table(subject, "Floor", |run| &run.floors), table(subject, "Room", |run| &run.rooms));
    subject.findings.runs().any(|run| run.floors.len() > 1 || run.rooms.len() > 1).then(|| {
        html! {
            (subject.legend())
            h3 { "Floors, last first" } (floors)
            @if !rooms.is_empty() { h3 { "Rooms, last first" } (rooms) }
            p.note { "A place is clear when the last person has left it, be that one who only passed through." }
        }
    })
}

fn table(subject: &Subject, kind: &str, times: Times) -> Table {
    const MOST_ROWS: usize = 40;
    let columns =
        if subject.has_many_runs() { &[kind, "Latest (s)", "Mean (s)"][..] } else { &[kind, "Clear after (s)"] };
    let mut table = subject.table(columns).at_most(MOST_ROWS * subject.shown.len());
    let mut rows = Vec::new();
    for variant in &subject.shown {
        let mut by_id: BTreeMap<&String, Vec<f64>> = BTreeMap::new();
        for (id, time) in variant.runs.iter().flat_map(times).filter(|(id, _)| stairwell_of(id).is_none()) {
            by_id.entry(id).or_default().push(time.unwrap_or(f64::INFINITY));
        }
        rows.extend(
            by_id.into_iter().map(|(id, all)| (all.iter().copied().fold(0.0, f64::max), mean(all), id, variant)),
        );
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (latest, mean, id, variant) in rows {
        let cell = |time: Option<f64>| if latest.is_finite() { Cell::number(time, 1) } else { Cell::figure("never") };
        subject.row(
            &mut table,
            variant,
            [Cell::text(id), cell(Some(latest)), cell(mean)].into_iter().take(columns.len()),
        );
    }
    table
}
