//! A study's results as `--json` has them.

use serde_json::{Map, Value, json};

use super::{CHANGED, Effect, Findings, LOST, Variant};
use crate::study::{Answer, Search};

/// `missing` counts the runs that are still to do.
pub fn as_json(findings: Option<&Findings>, missing: usize) -> Value {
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
    all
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
        ("meets_target", json!(answer.meets_target())),
        ("governed_by", json!(slowest.last_out().map(|last| last.governor()))),
        ("gain", json!(found.gain.map(|gain| json!({ "mean": gain.mean, "margin": gain.margin })))),
        ("cost_curve", curve.collect()),
        ("runs", json!(answer.course.runs)),
        ("seeds", json!([answer.seeds.start, answer.seeds.end - 1])),
    ];
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}
