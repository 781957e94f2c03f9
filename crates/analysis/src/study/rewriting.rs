//! Writes settings into a level's text, and leaves its comments and its layout alone.

use throng_engine::level::{Level, REMOVED, default_id, split_at_id};
use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, Value};

use super::axes::overlap;

/// A text that runs as `text` does with `settings`. `None` if it is not TOML.
///
/// A setting that names what the text does not hold, such as one copy of a repeated door, goes into its list `set`.
pub fn with_settings(text: &str, settings: &[String]) -> Option<String> {
    let mut level: DocumentMut = text.parse().ok()?;
    for setting in settings {
        let (key, value) = setting.split_once('=')?;
        let (key, value, mut changed) = (key.trim(), value.trim(), level.clone());
        // A setting wins over a scenario, and must go on doing so.
        let source = Level::from_text("", text);
        let (name, scenarios) = (source.values().true_name(key), source.ids_of("scenario"));
        for (index, _) in scenarios
            .iter()
            .enumerate()
            .filter(|(_, id)| source.changes_of(id).iter().any(|(own, _)| overlap(own, &name)))
        {
            for copy in [&mut level, &mut changed] {
                copy.get_mut("scenario")?.get_mut(index)?.get_mut("set")?.as_array_mut()?.push(setting);
            }
        }
        // The list is applied after the text is read, and so would overrule it.
        let is_listed = level.get("set").is_some() || value == REMOVED;
        if !is_listed && set(changed.as_item_mut(), "", key, value.parse().unwrap_or_else(|_| value.into())).is_some() {
            level = changed;
        } else {
            level.entry("set").or_insert_with(|| toml_edit::value(Array::new())).as_array_mut()?.push(setting);
        }
    }
    Some(level.to_string())
}

/// Whether the top of a level has a table under this key, and not a list of elements.
fn is_a_table(key: &str) -> bool {
    ["simulation", "hazards", "routing", "models", "criteria", "report"].contains(&key)
}

fn set(parent: &mut Item, parent_key: &str, path: &str, mut value: Value) -> Option<()> {
    let (head, after) = path.split_once('.').unwrap_or((path, ""));
    if let Some(table) = parent.as_table_like_mut() {
        if !table.contains_key(head) && !after.is_empty() {
            let new = match parent_key {
                "" if is_a_table(head) => Item::Table(Table::new()),
                "" => Item::ArrayOfTables(ArrayOfTables::new()),
                _ => toml_edit::value(InlineTable::new()),
            };
            table.insert(head, new);
        }
        return match (table.get_mut(head), after) {
            (Some(Item::Value(old)), "") => {
                old.decor().clone_into(value.decor_mut());
                *old = value;
                Some(())
            }
            (_, "") => {
                table.insert(head, Item::Value(value));
                parent.as_inline_table_mut().into_iter().for_each(InlineTable::fmt);
                Some(())
            }
            (child, _) => set(child?, head, after, value),
        };
    }
    let things = (0usize..).map_while(|index| parent.get(index)).enumerate();
    let id = |(index, thing): (usize, &Item)| {
        thing.get("id").and_then(Item::as_str).map_or_else(|| default_id(parent_key, index), str::to_owned)
    };
    match split_at_id(&things.map(id).collect::<Vec<_>>(), path) {
        Some((_, "")) => None,
        Some((index, rest)) => set(parent.get_mut(index)?, head, rest, value),
        None => {
            let mut new = InlineTable::from_iter([("id", head)]);
            new.extend(value.as_inline_table().filter(|_| after.is_empty())?.clone());
            new.fmt();
            match parent {
                Item::ArrayOfTables(things) => things.push(new.into_table()),
                _ => parent.as_array_mut()?.push(new),
            }
            Some(())
        }
    }
}

#[cfg(test)]
mod tests {
    use throng_engine::Simulation;

    use super::*;

    #[test]
    fn the_text_runs_as_the_settings_did_and_keeps_its_comments() {
        let level = Level::load("school").unwrap();
        let settings = [
            "door.main-door.width=1.1",
            "crowd.0.count=40",
            "simulation.urgency=brisk",
            "criteria.time=100",
            "line.more={ floor = 'ground', edge = [[20, 7], [20, 10]] }",
            "stair.west-flight-1.closes_at=5",
            "simulation.time_limit=12",
        ];
        for count in [5, settings.len()] {
            let settings: Vec<String> = settings[..count].iter().map(|setting| (*setting).to_owned()).collect();
            let text = with_settings(level.text(), &settings).unwrap();
            assert!(level.text().lines().filter(|line| line.starts_with('#')).all(|comment| text.contains(comment)));
            assert_eq!(text.contains("set = ["), count > 5);
            let after_a_while = |level: Level| {
                let mut simulation = Simulation::new(&level).unwrap();
                (0..100).for_each(|_| simulation.step());
                serde_json::json!(simulation.summary())
            };
            let set = settings.into_iter().fold(level.clone(), Level::with_setting);
            assert_eq!(after_a_while(Level::from_text("school", &text)), after_a_while(set));
        }
    }
}
