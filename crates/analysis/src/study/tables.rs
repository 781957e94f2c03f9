//! A study's two tables: a row for each run, and a row for each variant.

use std::iter::once;

use throng_formats::export::{csv_text, figure, guarded};

use crate::findings::{Findings, RunRecord, Variant};

type Column<T> = (&'static str, fn(&T) -> String);

const OF_A_RUN: [Column<RunRecord>; 11] = [
    ("seed", |run| run.seed.to_string()),
    ("people", |run| run.people.to_string()),
    ("evacuated", |run| run.evacuated.to_string()),
    ("evacuation_time", |run| figure(run.evacuation_time)),
    ("stranded", |run| run.stranded.to_string()),
    ("simulated_time", |run| figure(run.simulated_time)),
    ("person_seconds", |run| figure(run.person_seconds)),
    ("collisions", |run| run.collisions.to_string()),
    ("mean_delay", |run| figure(run.mean_delay)),
    ("peak_density", |run| figure(run.peak_density)),
    ("congested_time", |run| figure(run.congested_time)),
];

/// Only where somebody has gone to a refuge.
const OF_REFUGES: [Column<RunRecord>; 2] =
    [("in_refuge", |run| run.in_refuge().to_string()), ("safe_time", |run| figure(run.time()))];

/// Only where there is smoke or fire.
const OF_FIRES: [Column<RunRecord>; 4] = [
    ("margin", |run| figure(run.fire.as_ref().and_then(|fire| fire.margin))),
    ("is_safe", |run| switch(run.fire.as_ref().and_then(|fire| fire.is_safe))),
    ("highest_fed", |run| figure(run.fire.as_ref().and_then(|fire| fire.highest_fed))),
    ("incapacitated", |run| figure(run.fire.as_ref().map(|fire| fire.incapacitated.into()))),
];

const OF_FIRES_IN_A_VARIANT: [Column<Variant>; 2] = [
    ("margin_95", |own| figure(own.fire_95().and_then(|(_, fire)| fire.margin))),
    ("is_safe", |own| switch(own.fire_95().and_then(|(_, fire)| fire.is_safe))),
];

fn switch(is_so: Option<bool>) -> String {
    is_so.map(|is_so| is_so.to_string()).unwrap_or_default()
}

const OF_A_VARIANT: [Column<Variant>; 12] = [
    ("runs", |own| own.statistics.runs.to_string()),
    ("unfinished", |own| own.statistics.unfinished.to_string()),
    ("least", |own| figure(own.statistics.least)),
    ("mean", |own| figure(own.statistics.mean)),
    ("standard_deviation", |own| figure(own.statistics.standard_deviation)),
    ("greatest", |own| figure(own.statistics.greatest)),
    ("time_95", |own| figure(own.statistics.time_95)),
    ("time_95_at_most", |own| figure(own.statistics.time_95_at_most)),
    ("mean_low", |own| figure(own.statistics.mean_low)),
    ("mean_high", |own| figure(own.statistics.mean_high)),
    ("runs_needed", |own| figure(own.statistics.runs_needed.map(|runs| runs as f64))),
    ("needs_more_runs", |own| switch(own.statistics.needs_more_runs)),
];

pub(super) fn runs(findings: &Findings) -> Vec<u8> {
    let rows = findings.variants.iter().flat_map(|variant| variant.runs.iter().map(move |run| (variant, run)));
    let has_refuges = findings.runs().any(|run| run.sheltered.is_some());
    let of_fires = if has_fire(findings) { &OF_FIRES[..] } else { &[] };
    table(findings, &[&OF_A_RUN[..], if has_refuges { &OF_REFUGES } else { &[] }, of_fires].concat(), rows)
}

pub(super) fn variants(findings: &Findings) -> Vec<u8> {
    let columns = [&OF_A_VARIANT[..], if has_fire(findings) { &OF_FIRES_IN_A_VARIANT } else { &[] }].concat();
    table(findings, &columns, findings.variants.iter().map(|variant| (variant, variant)))
}

fn has_fire(findings: &Findings) -> bool {
    findings.runs().any(|run| run.fire.is_some())
}

fn table<'a, T: 'a>(
    findings: &Findings,
    columns: &[Column<T>],
    rows: impl Iterator<Item = (&'a Variant, &'a T)>,
) -> Vec<u8> {
    let keys = findings.keys.iter().map(|key| guarded(key));
    let head = once("variant".to_owned()).chain(keys).chain(columns.iter().map(|(name, _)| (*name).to_owned()));
    let row = |(variant, own): (&Variant, &T)| {
        let cells = columns.iter().map(|(_, cell)| cell(own));
        once(variant.number.to_string())
            .chain(variant.values.iter().map(|value| number_or_text(value)))
            .chain(cells)
            .collect()
    };
    csv_text::<Vec<String>>(once(head.collect()).chain(rows.map(row)))
}

/// As a cell. A negative number must stay a number.
pub(super) fn number_or_text(value: &str) -> String {
    if value.parse().is_ok_and(f64::is_finite) { value.to_owned() } else { guarded(value) }
}
