//! A study's results as text for people, and as JSON.

use serde_json::{Map, Value, json};
use throng_analysis::findings::{Findings, Variant};
use throng_analysis::report::words::{counted, decimal};
use throng_analysis::study::Submitted;
use throng_engine::level::printable;

use super::study::shown;

pub(super) fn as_text(findings: &Findings) -> String {
    const HEADINGS: [&str; 7] = ["runs", "least", "mean", "± (95%)", "deviation", "greatest", "95% time"];
    let mut rows = vec![findings.keys.iter().cloned().chain(HEADINGS.map(str::to_owned)).collect::<Vec<_>>()];
    for Variant { values, statistics: times, .. } in &findings.variants {
        let figures =
            [times.least, times.mean, times.margin(), times.standard_deviation, times.greatest, times.time_95];
        let figures = [times.runs.to_string()].into_iter().chain(figures.map(|time| decimal(time, 1)));
        rows.push(values.iter().cloned().chain(figures).collect());
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or_default().min(60);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let remarks = [String::new()].into_iter().chain(findings.variants.iter().map(remark));
    let line = |(row, remark): (&Vec<String>, String)| {
        let cells: Vec<String> = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect();
        printable(format!("{}  {remark}", cells.join("  ")).trim_end()) + "\n"
    };
    let title = printable(&findings.variants[0].setup.name);
    let verdict = |variant: &Variant| {
        let name =
            if findings.keys.is_empty() { String::new() } else { format!("With {}, ", findings.describe(variant)) };
        let (run, fire) = variant.fire_95()?;
        let which = format!(
            "{name}{} the run at the 95th percentile (seed {})",
            if name.is_empty() { "In" } else { "in" },
            run.seed
        );
        Some(printable(&format!("{which}: {}", fire.verdict)) + "\n")
    };
    let verdicts: String = findings.variants.iter().filter_map(verdict).collect();
    format!(
        "{title}: evacuation times in seconds\n{}{verdicts}",
        rows.iter().zip(remarks).map(line).collect::<String>()
    )
}

fn remark(variant: &Variant) -> String {
    let times = &variant.statistics;
    match (times.unfinished, times.runs_needed) {
        (0, Some(needed)) if needed > times.runs => format!("more runs needed: about {needed} in all"),
        (0, Some(_)) => "enough runs".to_owned(),
        (0, None) => "nobody heads for an exit".to_owned(),
        (unfinished, _) => format!("{} left people inside", counted(unfinished, "run")),
    }
}

pub(super) fn as_json(findings: Option<&Findings>, missing: usize) -> String {
    let describe = |keys: &[String], variant: &Variant| {
        let values: Map<String, Value> =
            keys.iter().cloned().zip(variant.values.iter().cloned().map(Into::into)).collect();
        let mut all =
            json!({ "variant": variant.number, "values": values, "hand_calculation": variant.setup.hand_calculation });
        if let (Some(all), Value::Object(times)) = (all.as_object_mut(), json!(variant.statistics)) {
            all.extend(times);
            if let Some((run, fire)) = variant.fire_95() {
                let fire = json!({
                    "margin_95": fire.margin, "is_safe": fire.is_safe, "verdict": fire.verdict, "seed": run.seed,
                    "highest_fed": variant.fires().filter_map(|own| own.highest_fed).reduce(f64::max),
                    "incapacitated": variant.fires().map(|own| own.incapacitated).max(),
                });
                all.insert("fire".to_owned(), fire);
            }
        }
        all
    };
    let variants = findings.iter().flat_map(|all| all.variants.iter().map(|variant| describe(&all.keys, variant)));
    let warnings: Vec<String> = findings.iter().flat_map(|all| [all.warnings(), all.doubts()].concat()).collect();
    json!({ "missing_runs": missing, "variants": variants.collect::<Vec<_>>(), "warnings": warnings }).to_string()
        + "\n"
}

/// `None` if there was nothing to send.
pub(super) fn submitted(submitted: &Submitted, is_json: bool) -> Option<String> {
    let (json, text) = match submitted {
        Submitted::NothingMissing => return None,
        Submitted::StillQueued(array) => (
            json!({ "sent_runs": 0, "array_job": array }),
            format!("Nothing was sent, since job {array} has not ended. Wait for it, or cancel it with scancel."),
        ),
        Submitted::Jobs { runs, shards, array, gather, logs } => (
            json!({ "sent_runs": runs, "shards": shards, "array_job": array, "gather_job": gather }),
            format!(
                "Sent {} in {} as job {array}. Job {gather} then writes the tables and the report.\nLogs go to {}",
                counted(*runs, "run"),
                counted(*shards, "shard"),
                shown(logs)
            ),
        ),
    };
    Some(if is_json { json.to_string() } else { text } + "\n")
}
