//! A run's results as text for people.

use std::collections::{BTreeMap, BTreeSet};

use throng_engine::FireSafety;
use throng_engine::level::{Backend, printable};
use throng_engine::measure::{Cleared, Count, LeftInside, Summary};
use throng_engine::text::{counted, in_words};

pub(super) fn people(count: u32) -> String {
    format!("{count} {}", if count == 1 { "person" } else { "people" })
}

pub(super) fn as_text(summary: &Summary) -> String {
    let Summary { name, model, seed, .. } = summary;
    let on = if summary.backend == Backend::Gpu.name() { " on the GPU" } else { "" };
    let mut lines = vec![format!("{name}: {}, model {model}{on}, seed {seed}", people(summary.people))];
    lines.push(match (summary.evacuation_time, summary.safe_time) {
        (Some(time), _) => format!("Everybody was out after {time:.1} s."),
        (_, Some(time)) => format!(
            "Everybody was safe after {time:.1} s: {} out, and {} in a refuge.",
            summary.evacuated, summary.in_refuge
        ),
        _ => format!(
            "After {:.1} s, {} out and {} inside.",
            summary.simulated_time,
            summary.evacuated,
            summary.left_inside.len()
        ),
    });
    lines.extend(summary.fire.iter().map(|fire| fire.verdict.clone()));
    if !summary.warnings.is_empty() {
        lines.push(format!(
            "Do not rely on that before you have seen to {}.",
            counted(summary.warnings.len(), "warning")
        ));
    }
    lines.push(format!("By SFPE's hand calculation: {}.", summary.hand_calculation.in_words()));
    lines.push(format!("Contacts between people: {}", summary.collisions));
    for (kind, counts) in [("Exit", &summary.exits), ("Door", &summary.doors), ("Line", &summary.lines)] {
        let row = |count: &Count| {
            vec![count.count.to_string(), figure(count.first, 1), figure(count.last, 1), figure(count.flow, 2)]
        };
        lines.extend(table(kind, &["people", "first (s)", "last (s)", "flow (/s)"], counts, row));
    }
    let all = [&summary.doors, &summary.lines, &summary.stairs].into_iter().flatten();
    let both_ways: BTreeMap<String, Count> = all
        .filter(|(_, count)| count.forward.min(count.backward) > 0)
        .map(|(id, count)| (id.clone(), *count))
        .collect();
    lines.extend(table("Passed both ways", &["this way", "times", "back"], &both_ways, |count| {
        vec![count.forward_is.to_owned(), count.forward.to_string(), count.backward.to_string()]
    }));
    lines.extend(cleared("Floor", &summary.floors));
    lines.extend(cleared("Room", &summary.rooms));
    lines.extend(table("Area", &["mean (/m²)", "peak (/m²)", "speed (m/s)"], &summary.areas, |area| {
        [area.mean_density, Some(area.peak_density), area.mean_speed].map(|value| figure(value, 2)).to_vec()
    }));
    for (heading, figures) in &summary.figures {
        let names: BTreeSet<&str> = figures.values().flat_map(BTreeMap::keys).map(String::as_str).collect();
        let cell =
            |value: Option<f64>| figure(value, if value.is_some_and(|value| value.fract() == 0.0) { 0 } else { 2 });
        let row = |own: &BTreeMap<String, f64>| names.iter().map(|name| cell(own.get(*name).copied())).collect();
        lines.extend(table(&in_words(heading), &Vec::from_iter(names.iter().copied()), figures, row));
    }
    lines.extend(summary.fire.iter().flat_map(fire));
    lines.extend(left_inside(&summary.left_inside));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn fire(fire: &FireSafety) -> Vec<String> {
    let FireSafety { highest_heat_dose, least_visibility, .. } = fire;
    let toxic = fire.highest_fed.map_or("not known".to_owned(), |dose| format!("{dose:.3}"));
    let worst = format!(
        "Highest toxic dose: {toxic}. Highest heat dose: {highest_heat_dose:.3}. Least visibility: {least_visibility:.1} m."
    );
    let rooms = table("In smoke", &["ASET (s)", "RSET (s)", "margin (s)"], &fire.rooms, |room| {
        [room.aset, room.rset, room.margin].map(|time| figure(time, 1)).to_vec()
    });
    rooms.into_iter().chain([String::new(), worst]).chain(fire.method.iter().cloned()).collect()
}

/// Nothing where there is only one such place that anybody was in, since it is clear when they are out.
fn cleared(kind: &str, places: &BTreeMap<String, Cleared>) -> Vec<String> {
    let used: BTreeMap<String, Option<f64>> =
        places.iter().map(|(id, place)| (id.clone(), place.cleared)).filter(|(_, time)| *time != Some(0.0)).collect();
    if used.len() > 1 { table(kind, &["clear (s)"], &used, |time| vec![figure(*time, 1)]) } else { Vec::new() }
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "-".to_owned(), |value| format!("{value:.decimals$}"))
}

fn table<T>(
    kind: &str,
    headings: &[&str],
    rows: &BTreeMap<String, T>,
    cells: impl Fn(&T) -> Vec<String>,
) -> Vec<String> {
    let Some(longest) = rows.keys().map(|id| id.chars().count()).max() else { return Vec::new() };
    let width = longest.clamp(16, 60);
    let line = |first: &str, cells: Vec<String>| {
        cells.iter().fold(format!("{first:<width$}"), |line, cell| format!("{line}{cell:>13}"))
    };
    let heading = line(kind, headings.iter().map(ToString::to_string).collect());
    [String::new(), heading].into_iter().chain(rows.iter().map(|(id, row)| line(id, cells(row)))).collect()
}

fn left_inside(all: &[LeftInside]) -> Vec<String> {
    const MOST_LINES: usize = 12;
    let mut alike: BTreeMap<(&str, &str), (u32, &LeftInside)> = BTreeMap::new();
    for person in all {
        alike.entry((&person.reason, &person.floor)).or_insert((0, person)).0 += 1;
    }
    let mut alike: Vec<_> = alike.into_values().collect();
    alike.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    let others: u32 = alike.split_off(alike.len().min(MOST_LINES)).iter().map(|(count, _)| count).sum();
    let others = (others > 0).then(|| format!("  {} elsewhere, whom --json lists", people(others)));
    let lines = alike.into_iter().map(|(count, LeftInside { id, floor, position: [x, y], reason, .. })| {
        format!("  {} on `{floor}`, {reason} (such as person {id} at {x:.1}, {y:.1})", people(count))
    });
    let heading = [String::new(), "Still inside".to_owned()].into_iter().filter(|_| !all.is_empty());
    heading.chain(lines).chain(others).collect()
}
