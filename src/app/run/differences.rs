//! How two texts of a level differ, and making in one text the change that was made in another.
//!
//! Things are matched by id, as an edit of a run matches them.

use throng_engine::level::{default_id, printable};
use toml::{Table, Value};

use crate::known_elements;

/// A level in which each kind of element is a table of its things by id, in their order.
fn by_id(text: &str) -> Option<Table> {
    let mut level: Table = text.parse().ok()?;
    for (kind, things) in level.iter_mut().filter(|(key, _)| is_element(key)) {
        let named = |(index, thing): (usize, &Value)| {
            let mut thing = thing.clone();
            let id = thing.as_table_mut().and_then(|keys| keys.remove("id"));
            (id.as_ref().and_then(Value::as_str).map_or_else(|| default_id(kind, index), str::to_owned), thing)
        };
        *things = Value::Table(things.as_array()?.iter().enumerate().map(named).collect());
    }
    Some(level)
}

fn is_element(key: &str) -> bool {
    known_elements::get().kinds().any(|kind| kind.key == key)
}

/// The keys whose values differ, with both values.
fn unlike<'a>(one: &'a Table, other: &'a Table) -> Vec<(&'a String, [Option<&'a Value>; 2])> {
    let keys = one.keys().chain(other.keys().filter(|key| !one.contains_key(*key)));
    keys.map(|key| (key, [one.get(key), other.get(key)])).filter(|(_, [one, other])| one != other).collect()
}

/// All that can change a result, each in a few words. `None` unless both texts can be read.
pub(in crate::app) fn differences(before: &str, after: &str) -> Option<Vec<String>> {
    let (before, after, nothing) = (by_id(before)?, by_id(after)?, Table::new());
    let mut found = Vec::new();
    for (key, values) in unlike(&before, &after).into_iter().filter(|(key, _)| *key != "camera") {
        let [old, new] = values.map(|value| value.and_then(Value::as_table).unwrap_or(&nothing));
        if !is_element(key) {
            let inner = unlike(old, new).into_iter().map(|(inner, [_, new])| setting(&format!("{key}.{inner}"), new));
            let inner: Vec<_> = inner.collect();
            found.extend(if inner.is_empty() { vec![setting(key, values[1])] } else { inner });
            continue;
        }
        for (id, things) in unlike(old, new) {
            let what = match things.map(|thing| thing.and_then(Value::as_table)) {
                [Some(old), Some(new)] => {
                    let keys = unlike(old, new).into_iter().map(|(key, values)| change(key, values));
                    format!(": {}", keys.collect::<Vec<_>>().join(", "))
                }
                [None, _] => " added".to_owned(),
                [_, None] => " removed".to_owned(),
            };
            found.push(printable(&format!("{key} {id}{what}")));
        }
    }
    // The order of things decides who gets which random numbers.
    let order = |level: &Table, key: &str| Some(level.get(key)?.as_table()?.keys().cloned().collect::<Vec<_>>());
    let is_reordered = |key: &&String| is_element(key) && *key != "camera" && order(&before, key) != order(&after, key);
    let reordered = before.keys().filter(|key| before.get(*key) == after.get(*key)).filter(is_reordered);
    found.extend(reordered.map(|key| format!("the order of each {key}")));
    Some(found)
}

/// In the editor's own words, where it has any.
fn change(key: &str, [old, new]: [Option<&Value>; 2]) -> String {
    let number = |value: &Value| value.as_float().or(value.as_integer().map(|whole| whole as f64));
    let length = |edge: Option<&Value>| {
        let [x0, y0, x1, y1] = [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[end, axis]| number(edge?.get(end)?.get(axis)?));
        Some(format!("{:.2}", (x1? - x0?).hypot(y1? - y0?)))
    };
    match (key, length(old).zip(length(new))) {
        ("edge", Some((old, new))) if old == new => "moved".to_owned(),
        ("edge", Some((old, new))) => format!("{new} m wide, not {old}"),
        ("closes_at", _) if new.and_then(number) == Some(0.0) => "shut".to_owned(),
        ("closes_at", _) if new.is_none() => "opened".to_owned(),
        _ => setting(key, new),
    }
}

fn setting(key: &str, value: Option<&Value>) -> String {
    const LONGEST_VALUE: usize = 16;
    let words = match value.map(|value| (value.to_string(), value.is_array() || value.is_table())) {
        Some((text, false)) if text.len() <= LONGEST_VALUE => text.trim_matches('"').to_owned(),
        Some(_) => "changed".to_owned(),
        None => "reset".to_owned(),
    };
    printable(&format!("{key} {words}"))
}

/// `target`, changed as `before` was to make `after`. What it does not have stays out of it.
pub(in crate::app) fn with_change(target: &str, before: &str, after: &str) -> Option<String> {
    let (mut target, mut before, mut after) = (by_id(target)?, by_id(before)?, by_id(after)?);
    for level in [&mut target, &mut before, &mut after] {
        known_elements::get().kinds().for_each(|kind| _ = level.entry(kind.key).or_insert_with(|| Table::new().into()));
    }
    change_table(&mut target, &before, &after);
    target.retain(|key, things| !is_element(key) || things.as_table().is_some_and(|things| !things.is_empty()));
    for (_, things) in target.iter_mut().filter(|(key, _)| is_element(key)) {
        let with_id = |(id, thing): (&String, &Value)| {
            let mut thing = thing.as_table().cloned().unwrap_or_default();
            thing.insert("id".to_owned(), id.as_str().into());
            Value::Table(thing)
        };
        *things = Value::Array(things.as_table()?.iter().map(with_id).collect());
    }
    Some(target.to_string())
}

fn change_table(target: &mut Table, before: &Table, after: &Table) {
    let is_of_things = |list: &[Value]| list.iter().all(|item| item.is_table() || item.is_str());
    for (key, values) in unlike(before, after) {
        match (target.get_mut(key), values) {
            (_, [_, None]) => target.retain(|other, _| other != key),
            (None, [Some(Value::Table(_)), _]) => {}
            (Some(Value::Table(own)), [Some(Value::Table(old)), Some(Value::Table(new))]) if own != old => {
                change_table(own, old, new);
            }
            // Walls and obstacles have no ids: one that has changed is one removed and one added.
            (Some(Value::Array(own)), [Some(Value::Array(old)), Some(Value::Array(new))])
                if own != old && is_of_things(old) && is_of_things(new) =>
            {
                own.retain(|item| new.contains(item) || !old.contains(item));
                own.extend(new.iter().filter(|item| !old.contains(item)).cloned());
            }
            (None, [Some(Value::Array(old)), Some(Value::Array(new))]) if is_of_things(old) && is_of_things(new) => {
                let added = new.iter().filter(|item| !old.contains(item));
                target.insert(key.clone(), Value::Array(added.cloned().collect()));
            }
            (_, [_, Some(new)]) => _ = target.insert(key.clone(), new.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST: &str = "floor = [{ id = 'g', walls = [{ points = [[0, 0], [1, 0]] }] }]
        door = [{ id = 'a', edge = [[0, 0], [0, 1]] }, { id = 'b', edge = [[5, 0], [5, 1]] }]";
    const SECOND: &str =
        "floor = [{ id = 'g', walls = [{ points = [[0, 0], [1, 0]] }, { points = [[2, 2], [3, 3]] }] }]
        door = [{ id = 'a', edge = [[0, 0], [0, 1]], closes_at = 6 }, { id = 'b', edge = [[5, 0], [5, 1]] }]
        prop = [{ id = 'late', mass = 5 }]";

    #[test]
    fn every_difference_is_listed_but_for_cameras_and_layout() {
        let listed = ["floor g: walls changed", "door a: closes_at 6", "prop late added"];
        assert_eq!(differences(FIRST, SECOND).unwrap(), listed);
        assert_eq!(differences(FIRST, &format!("{FIRST}\n[simulation]\nseed = 2")).unwrap(), ["simulation.seed 2"]);
        assert!(differences(FIRST, &format!("# A note\n{FIRST}\n[[camera]]\ntarget = [1, 1]")).unwrap().is_empty());
        let [one, other] =
            ["[{ id = 'a' }, { id = 'b' }]", "[{ id = 'b' }, { id = 'a' }]"].map(|it| format!("crowd = {it}"));
        assert_eq!(differences(&one, &other).unwrap(), ["the order of each crowd"]);
    }

    #[test]
    fn a_change_is_made_in_an_earlier_text_without_the_changes_between() {
        let third = SECOND.replace("[5, 1]", "[5, 3]").replace("mass = 5", "mass = 9");
        let third = third.replace("[[0, 0], [1, 0]]", "[[0, 0], [9, 0]]");
        let wanted = FIRST.replace("[5, 1]", "[5, 3]").replace("[[0, 0], [1, 0]]", "[[0, 0], [9, 0]]");
        assert_eq!(by_id(&with_change(FIRST, SECOND, &third).unwrap()), by_id(&wanted));
    }
}
