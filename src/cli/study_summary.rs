//! A study's results as text for people, and as JSON.

use serde_json::{Map, Value, json};
use throng_analysis::findings::{CHANGED, Effect, Findings, LOST, Variant};
use throng_analysis::report::words::{counted, decimal};
use throng_analysis::study::{Answer, Search, Submitted};
use throng_engine::level::printable;

use super::study::shown;

pub(super) fn as_text(findings: &Findings) -> String {
    match &findings.answer {
        Some(answer) => [answer.headline()]
            .into_iter()
            .chain(answer.reasons(findings))
            .map(|line| printable(&line) + "\n")
            .collect(),
        None => table(findings) + &rankings(findings) + &judgements(findings),
    }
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

/// What governs the slowest variant, and how each stands to the criteria.
fn judgements(findings: &Findings) -> String {
    let with = |variant: &Variant| {
        if findings.keys.is_empty() { String::new() } else { format!(" with {}", findings.describe(variant)) }
    };
    let slowest = findings.slowest();
    let governor =
        slowest.last_out().map(|last| format!("The time{} is governed by {}.", with(slowest), last.governor()));
    let verdicts = findings.variants.iter().flat_map(|it| it.verdicts().into_iter().map(move |verdict| (it, verdict)));
    let verdicts = verdicts.map(|(variant, verdict)| format!("Criterion{}, {}", with(variant), verdict.in_words()));
    governor.into_iter().chain(verdicts).map(|line| printable(&line) + "\n").collect()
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
    let verdict = |variant: &Variant| {
        let name =
            if findings.keys.is_empty() { String::new() } else { format!("With {}, ", findings.describe(variant)) };
        let (run, fire) = variant.fire_95()?;
        let which = format!(
            "{name}{} {} (seed {})",
            if name.is_empty() { "In" } else { "in" },
            variant.deciding_run(),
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
            let verdicts = variant.verdicts();
            all.insert("labels".to_owned(), json!(variant.labels));
            all.insert("governed_by".to_owned(), json!(variant.last_out().map(|last| last.governor())));
            all.insert(
                "meets_criteria".to_owned(),
                json!((!verdicts.is_empty()).then(|| verdicts.iter().all(|it| it.is_met))),
            );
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
    let mut all = json!({ "missing_runs": missing, "variants": variants.collect::<Vec<_>>(), "warnings": warnings });
    for (key, name) in [(LOST, "losses"), (CHANGED, "sensitivity")] {
        let effect = |it: &Effect| json!({ "variant": it.variant.number, key: it.change, "longer_by": it.seconds(), "margin": it.longer.map(|it| it.margin) });
        let ranked: Vec<Value> =
            findings.iter().flat_map(|findings| findings.effects(key)).map(|it| effect(&it)).collect();
        if !ranked.is_empty() {
            all[name] = ranked.into();
        }
    }
    if let Some((findings, answer)) = findings.and_then(|findings| Some((findings, findings.answer.as_ref()?))) {
        all.as_object_mut().into_iter().for_each(|all| all.extend(answer_as_json(findings, answer)));
    }
    all.to_string() + "\n"
}

fn answer_as_json(findings: &Findings, answer: &Answer) -> Map<String, Value> {
    let value = |(index, (key, value)): (&usize, &(String, String))| {
        let value = match &answer.search {
            Search::Exits { places, .. } => json!(index.checked_sub(1).map(|place| &places[place])),
            Search::Values(_) => value.parse().unwrap_or(Value::Null),
        };
        (key.clone(), value)
    };
    let (found, slowest) = (&answer.found, findings.slowest());
    let trial = |candidate: &Vec<usize>| answer.course.trials.iter().find(|trial| trial.candidate == *candidate);
    let curve = found.curve.iter().map(
        |it| json!({ "cost": it.cost, "mean_time": it.time, "values": trial(&it.candidate).map(|it| &it.values) }),
    );
    let entries = [
        ("values", Value::Object(found.candidate.iter().zip(&answer.values).map(value).collect())),
        ("time_95", json!(slowest.statistics.time_95)),
        ("meets_target", json!(found.meets.unwrap_or(slowest.statistics.time_95.is_some()))),
        ("governed_by", json!(slowest.last_out().map(|last| last.governor()))),
        ("gain", json!(found.gain.map(|gain| json!({ "mean": gain.mean, "margin": gain.margin })))),
        ("cost_curve", curve.collect()),
        ("runs", json!(answer.course.runs)),
        ("seeds", json!([answer.seeds.start, answer.seeds.end - 1])),
    ];
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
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
