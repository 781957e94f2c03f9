//! What tells one text of a level from another, as the settings of a scenario.

use std::collections::BTreeMap;

use throng_engine::level::{REMOVED, default_id};
use toml_edit::{Array, DocumentMut, InlineTable, Key as TomlKey, Value};

use super::draft::Draft;
use super::kind::{Key, Kind};
use super::tree;

pub const SCENARIO: Kind = Kind::Plain("scenario");

/// The settings with which `before` reads as `after`. `None` if either is not TOML.
pub fn changes_between(before: &str, after: &str) -> Option<Vec<String>> {
    let read = |text: &str| Some(text.parse::<DocumentMut>().ok()?.into_table().into_inline_table());
    let (before, after, mut found) = (read(before)?, read(after)?, Vec::new());
    for key in keys_of(&before, &after) {
        let (old, new) = (before.get(key), after.get(key));
        if Kind::named(key).is_some() {
            compare_lists(key, old, new, &mut found);
        } else if [old, new].into_iter().flatten().all(Value::is_inline_table) {
            let [old, new] = [old, new].map(|it| it.and_then(Value::as_inline_table).cloned().unwrap_or_default());
            compare_tables(key, &old, &new, &mut found);
        } else {
            found.extend(change(key, old, new));
        }
    }
    Some(found)
}

fn keys_of<'a>(old: &'a InlineTable, new: &'a InlineTable) -> impl Iterator<Item = &'a str> {
    old.iter().chain(new.iter().filter(|(key, _)| !old.contains_key(key))).map(|(key, _)| key)
}

fn compare_lists(kind: &str, old: Option<&Value>, new: Option<&Value>, found: &mut Vec<String>) {
    let [old, new] = [old, new].map(|list| {
        let tables = list.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_inline_table);
        let without_id = |(index, table): (usize, &InlineTable)| {
            let mut table = table.clone();
            let id = table.remove("id").and_then(|id| id.as_str().map(str::to_owned));
            (format!("{kind}.{}", id.unwrap_or_else(|| default_id(kind, index))), table)
        };
        tables.enumerate().map(without_id).collect::<Vec<_>>()
    });
    let mut unmatched: BTreeMap<_, _> = old.into_iter().collect();
    for (path, table) in new {
        match unmatched.remove(&path) {
            Some(old) => compare_tables(&path, &old, &table, found),
            None => found.extend(change(&path, None, Some(&table.into()))),
        }
    }
    found.extend(unmatched.keys().map(|path| format!("{path}={REMOVED}")));
}

fn compare_tables(path: &str, old: &InlineTable, new: &InlineTable, found: &mut Vec<String>) {
    found.extend(keys_of(old, new).filter_map(|key| change(&format!("{path}.{key}"), old.get(key), new.get(key))));
}

fn change(path: &str, old: Option<&Value>, new: Option<&Value>) -> Option<String> {
    let new = new.map(on_one_line);
    (old.map(on_one_line) != new).then(|| format!("{path}={}", new.as_deref().unwrap_or(REMOVED)))
}

/// The same for the same value, however it is laid out.
fn on_one_line(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(on_one_line).collect::<Vec<_>>().join(", ")),
        Value::InlineTable(table) => {
            let entry = |(key, value)| format!("{} = {}", TomlKey::new(key), on_one_line(value));
            format!("{{ {} }}", table.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        Value::String(text) => Value::from(text.value()).to_string(),
        other => other.clone().decorated("", "").to_string(),
    }
}

impl Draft {
    pub fn add_scenario(&mut self, settings: &[String]) -> Option<Key> {
        let table = InlineTable::from_iter([("id", self.unused_id(SCENARIO, SCENARIO.key()))]);
        let key = Key::listed(SCENARIO, tree::push(self.root(), SCENARIO.key(), table.into(), true)?);
        self.set_changes(key, settings);
        Some(key)
    }

    pub fn set_changes(&mut self, scenario: Key, settings: &[String]) {
        let mut list = Array::new();
        settings.iter().for_each(|setting| list.push_formatted(Value::from(setting).decorated("\n    ", "")));
        list.set_trailing_comma(true);
        list.set_trailing(if settings.is_empty() { "" } else { "\n" });
        self.set(scenario, "set", Some(list.into()));
    }
}
