//! A study's two tables: a row for each run, and a row for each variant.

use std::iter::once;

use throng_formats::export::{csv_text, figure, guarded};

use crate::findings::{Findings, RunRecord, Statistics, Variant};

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

const OF_A_VARIANT: [Column<Statistics>; 12] = [
    ("runs", |times| times.runs.to_string()),
    ("unfinished", |times| times.unfinished.to_string()),
    ("least", |times| figure(times.least)),
    ("mean", |times| figure(times.mean)),
    ("standard_deviation", |times| figure(times.standard_deviation)),
    ("greatest", |times| figure(times.greatest)),
    ("time_95", |times| figure(times.time_95)),
    ("time_95_at_most", |times| figure(times.time_95_at_most)),
    ("mean_low", |times| figure(times.mean_low)),
    ("mean_high", |times| figure(times.mean_high)),
    ("runs_needed", |times| figure(times.runs_needed.map(|runs| runs as f64))),
    ("needs_more_runs", |times| times.needs_more_runs.map(|is_so| is_so.to_string()).unwrap_or_default()),
];

pub(super) fn runs(findings: &Findings) -> Vec<u8> {
    let rows = findings.variants.iter().flat_map(|variant| variant.runs.iter().map(move |run| (variant, run)));
    let has_refuges = findings.runs().any(|run| run.sheltered.is_some());
    table(findings, &[&OF_A_RUN[..], if has_refuges { &OF_REFUGES } else { &[] }].concat(), rows)
}

pub(super) fn variants(findings: &Findings) -> Vec<u8> {
    table(findings, &OF_A_VARIANT, findings.variants.iter().map(|variant| (variant, &variant.statistics)))
}

fn table<'a, T: 'a>(
    findings: &Findings,
    columns: &[Column<T>],
    rows: impl Iterator<Item = (&'a Variant, &'a T)>,
) -> Vec<u8> {
    let keys = findings.keys.iter().map(|key| guarded(key));
    let head = once("variant".to_owned()).chain(keys).chain(columns.iter().map(|(name, _)| (*name).to_owned()));
    // A negative number must stay a number.
    let value = |value: &String| if value.parse().is_ok_and(f64::is_finite) { value.clone() } else { guarded(value) };
    let row = |(variant, own): (&Variant, &T)| {
        let cells = columns.iter().map(|(_, cell)| cell(own));
        once(variant.number.to_string()).chain(variant.values.iter().map(value)).chain(cells).collect()
    };
    csv_text::<Vec<String>>(once(head.collect()).chain(rows.map(row)))
}
