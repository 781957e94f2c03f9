//! A study's results as text for people, and as JSON.

use serde_json::json;
use throng_analysis::findings::{CHANGED, Effect, Findings, LOST, Variant};
use throng_analysis::report::words::{counted, decimal};
use throng_analysis::study::Submitted;
use throng_engine::level::printable;
use throng_engine::text::shown;

pub(super) fn as_text(findings: &Findings) -> String {
    let head = match &findings.answer {
        Some(answer) => printable(&answer.headline()) + "\n",
        None => table(findings) + &rankings(findings),
    };
    findings.sentences().iter().fold(head, |text, sentence| text + sentence + "\n")
}

fn rankings(findings: &Findings) -> String {
    let ranking = |(key, heading): (&str, &str)| {
        let effects = findings.effects(key);
        let line = |(rank, effect): (u32, &Effect)| {
            let name =
                if findings.keys.len() > 1 { findings.describe(effect.variant) } else { effect.change.to_owned() };
            printable(&format!("{rank:>3}. {name}: {}", effect.in_words())) + "\n"
        };
        let lines: String = (1..).zip(&effects).map(line).collect();
        if effects.is_empty() { lines } else { format!("{heading}\n{lines}") }
    };
    [(LOST, "Losses, the worst first:"), (CHANGED, "Inputs, by how far they move the mean:")]
        .into_iter()
        .map(ranking)
        .collect()
}

fn table(findings: &Findings) -> String {
    let headings = ["runs", "least", "mean", "± (95%)", "deviation", "greatest", findings.name_of_time()];
    let mut rows = vec![findings.keys.iter().cloned().chain(headings.map(str::to_owned)).collect::<Vec<_>>()];
    for Variant { labels: values, statistics: times, .. } in &findings.variants {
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
    format!("{title}: evacuation times in seconds\n{}", rows.iter().zip(remarks).map(line).collect::<String>())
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
                "Sent {} in {} as job {array}. Job {gather} then sends any further round, or writes the report.\nLogs go to {}",
                counted(*runs, "run"),
                counted(*shards, "shard"),
                shown(logs)
            ),
        ),
    };
    Some(if is_json { json.to_string() } else { text } + "\n")
}
