//! Writes settings into a level's text, and leaves its comments and its layout alone.

use throng_engine::level::{AS_DRAWN, Level, REMOVED, Report, default_id, split_at_id};
use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, Value};

use super::axes::{overlap, scenario_setting};

/// The keys at the top of a level that hold a table, and not a list of elements.
pub(super) const TABLES: [&str; 6] = ["simulation", "hazards", "routing", "models", "criteria", "report"];

/// A text that runs as `text` does with `settings`. `None` if it is not TOML.
///
/// A setting that names what the text does not hold, such as one copy of a repeated door, goes into its list `set`.
pub fn with_settings(text: &str, settings: &[String]) -> Option<String> {
    let (mut level, source): (DocumentMut, _) = (text.parse().ok()?, Level::from_text("", text));
    for setting in settings {
        // A setting wins over a scenario, and must go on doing so.
        let name = source.values().true_name(setting.split_once('=')?.0.trim());
        for (index, id) in source.ids_of("scenario").iter().enumerate() {
            if source.changes_of(id).iter().any(|(own, _)| overlap(own, &name)) {
                put_in_scenario(&mut level, index, setting)?;
            }
        }
        put(&mut level, setting)?;
    }
    Some(level.to_string())
}

/// The text of `level` with its own settings and `more`, which finds its fires' files from any folder.
pub(super) fn for_another_folder(level: &Level, more: &[String]) -> Option<String> {
    let mut text: DocumentMut = with_settings(level.text(), &[level.settings(), more].concat())?.parse().ok()?;
    let written = Level::from_text("", &text.to_string()).in_folder(level.folder());
    let fires_in = |scenario: &str| -> Vec<String> {
        let content = written.clone().with_setting(scenario_setting(scenario)).read(&mut Report::default());
        let fires = content.into_iter().flat_map(|content| content.fires).map(|fire| {
            let path = Value::from(fire.path.to_string_lossy().as_ref());
            format!("fire.{}.{}={path}", fire.id, if fire.is_fds { "fds" } else { "table" })
        });
        fires.collect()
    };
    fires_in(AS_DRAWN).iter().try_for_each(|setting| put(&mut text, setting))?;
    for (index, id) in written.ids_of("scenario").iter().enumerate() {
        if written.changes_of(id).iter().any(|(key, _)| overlap(key, "fire")) {
            fires_in(id).iter().try_for_each(|setting| put_in_scenario(&mut text, index, setting))?;
        }
    }
    Some(text.to_string())
}

fn put_in_scenario(level: &mut DocumentMut, index: usize, setting: &str) -> Option<()> {
    level.get_mut("scenario")?.get_mut(index)?.get_mut("set")?.as_array_mut()?.push(setting);
    Some(())
}

fn put(level: &mut DocumentMut, setting: &str) -> Option<()> {
    let (key, value) = setting.split_once('=')?;
    let (key, value, mut changed) = (key.trim(), value.trim(), level.clone());
    // The list is applied after the text is read, and so would overrule it.
    let is_listed = level.get("set").is_some() || value == REMOVED;
    if !is_listed && set(changed.as_item_mut(), "", key, value.parse().unwrap_or_else(|_| value.into())).is_some() {
        *level = changed;
    } else {
        level.entry("set").or_insert_with(|| toml_edit::value(Array::new())).as_array_mut()?.push(setting);
    }
    Some(())
}

fn set(parent: &mut Item, parent_key: &str, path: &str, mut value: Value) -> Option<()> {
    let (head, after) = path.split_once('.').unwrap_or((path, ""));
    if let Some(table) = parent.as_table_like_mut() {
        if !table.contains_key(head) && !after.is_empty() {
            let new = match parent_key {
                "" if TABLES.contains(&head) => Item::Table(Table::new()),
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
