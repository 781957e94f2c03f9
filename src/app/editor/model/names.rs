//! Ids, and keeping in step whatever names a thing by its id.

use throng_engine::level::{REMOVED, printable, split_at_id};
use toml_edit::{Array, Item, Value};

use super::changes::SCENARIO;
use super::draft::Draft;
use super::kind::{Key, Kind};
use super::properties::Input;
use super::tree;
use throng_engine::level::is_copy_of;

/// Floors, stands and stairs share their ids, since `floor` may name any of them.
const SURFACES: [Kind; 3] = [Kind::Floor, Kind::Stand, Kind::Stair];

/// Who may name a thing of this kind, and under which key.
fn mentions(kind: Kind) -> Vec<(Kind, &'static str)> {
    let names_it = |input| match input {
        Input::Surface => SURFACES.contains(&kind),
        Input::One(named) | Input::Several(named) => named == kind,
        _ => false,
    };
    let properties = Kind::listed().flat_map(|each| each.properties().iter().map(move |property| (each, property)));
    properties.filter(|(_, property)| names_it(property.input)).map(|(each, property)| (each, property.path)).collect()
}

/// Puts every name in `value` through `renamed`, and drops those that it gives none for. False if none is left.
pub(super) fn rename_all(value: &mut Value, renamed: &dyn Fn(&str) -> Option<String>) -> bool {
    match value {
        Value::String(name) => {
            let Some(new) = renamed(name.value().trim()) else { return false };
            if new != name.value().trim() {
                let decor = name.decor().clone();
                *value = new.into();
                *value.decor_mut() = decor;
            }
            true
        }
        Value::Array(names) => {
            let kept: Vec<bool> = names.iter_mut().map(|name| rename_all(name, renamed)).collect();
            let mut list = Item::Value(std::mem::take(names).into());
            (0..kept.len()).rev().filter(|index| !kept[*index]).for_each(|index| tree::remove(&mut list, index));
            *names = list.as_array().cloned().unwrap_or_default();
            kept.is_empty() || kept.contains(&true)
        }
        Value::InlineTable(table) => table.get_mut("random").is_none_or(|names| rename_all(names, renamed)),
        _ => true,
    }
}

/// As [`rename_all`], for what `path` leads to in `value` through any lists.
fn rename_below(value: &mut Value, path: &[&str], renamed: &dyn Fn(&str) -> Option<String>) {
    let Some((key, rest)) = path.split_first() else {
        rename_all(value, renamed);
        return;
    };
    if let Some(items) = value.as_array_mut() {
        items.iter_mut().for_each(|item| rename_below(item, path, renamed));
    } else if let Some(inner) = value.as_inline_table_mut().and_then(|table| table.get_mut(key)) {
        rename_below(inner, rest, renamed);
    }
}

/// A setting, if it gives `path` of a thing of this kind a name that `renamed` has another for. `ids` are the kind's.
fn with_value_renamed(
    setting: &str,
    kind: Kind,
    ids: &[String],
    path: &str,
    renamed: &dyn Fn(&str) -> Option<String>,
) -> Option<String> {
    let (key, text) = setting.split_once('=')?;
    let (head, rest) = key.trim().split_once('.').unwrap_or((key.trim(), ""));
    let text = text.trim();
    if head != kind.key() || text == REMOVED {
        return None;
    }
    // A copy, or a thing that a setting adds, is not among the ids.
    let after_a_word = rest.split_once('.').map_or("", |(_, within)| within);
    let within = split_at_id(ids, rest).map_or(after_a_word, |(_, within)| within);
    // A place in a list of names, or a choice among them, holds names as the whole list does.
    let within: Vec<&str> =
        within.split('.').filter(|part| !matches!(*part, "" | "random") && part.parse::<usize>().is_err()).collect();
    let path: Vec<&str> = path.split('.').collect();
    let below = path.strip_prefix(within.as_slice())?;
    // As with `--set`, what is not TOML is a text.
    let mut value = text.parse::<Value>().unwrap_or_else(|_| Value::from(text));
    let before = value.to_string();
    rename_below(&mut value, below, &|name| renamed(name).or_else(|| Some(name.to_owned())));
    let after = value.to_string();
    (after != before).then(|| format!("{key}={after}"))
}

impl Draft {
    fn rivals(&self, kind: Kind) -> Vec<String> {
        if SURFACES.contains(&kind) { SURFACES.map(|each| self.ids(each)).concat() } else { self.ids(kind) }
    }

    /// `like` with the lowest number after it that nothing of this kind has, nor a copy of it could have.
    pub(super) fn unused_id(&self, kind: Kind, like: &str) -> String {
        let stem = like.rsplit_once('-').filter(|(_, tail)| tail.parse::<u32>().is_ok()).map_or(like, |(stem, _)| stem);
        let taken = self.rivals(kind);
        let has_copies = self.scene.floors.iter().any(|floor| floor.copies > 0);
        let is_taken = taken.iter().any(|id| id == stem);
        let stem = if is_taken && has_copies { format!("{stem}-copy") } else { stem.to_owned() };
        let first = if is_taken && !has_copies { 2 } else { 1 };
        (first..=taken.len() + first)
            .map(|number| format!("{stem}-{number}"))
            .find(|id| !taken.contains(id))
            .unwrap_or(stem)
    }

    pub(super) fn is_unused(&self, kind: Kind, id: &str) -> bool {
        !self.rivals(kind).iter().any(|taken| taken == id)
    }

    /// An id that was left out goes by the place in the file, so it would pass to another when this one goes.
    pub(super) fn pin_ids_after(&mut self, key: Key) {
        for (index, id) in self.ids(key.kind).into_iter().enumerate().skip(key.index + 1) {
            let later = Key { index, ..key };
            if self.element(later).is_some_and(|element| element.get("id").is_none()) {
                self.set(later, "id", Some(id.into()));
            }
        }
    }

    /// Takes a thing off the lists that name it.
    pub(super) fn forget_name(&mut self, key: Key) {
        if let Some(id) = self.ids(key.kind).get(key.index).filter(|_| !SURFACES.contains(&key.kind)) {
            self.rename_mentions(key.kind, &|name| (name != id).then(|| name.to_owned()));
        }
        if let Some(id) = self.ids(key.kind).get(key.index).filter(|_| key.kind == Kind::Floor) {
            let others = self.ids(Kind::Floor);
            let is_its = |name: &str| name == id || is_copy_of(name, id) && !others.iter().any(|other| other == name);
            let kept = |name: &str| (!is_its(name)).then(|| name.to_owned());
            for (kind, path) in
                mentions(Kind::Floor).into_iter().filter(|(kind, path)| kind.floor_paths().all(|own| own != *path))
            {
                (0..self.ids(kind).len()).for_each(|index| self.rename_in(Key::listed(kind, index), path, &kept));
            }
            self.rename_in_stops(&kept);
        }
    }

    /// Gives a thing another id, and all that names it that name. The error says why not.
    pub fn rename(&mut self, key: Key, new: &str) -> Result<(), String> {
        let (new, ids) = (new.trim(), self.ids(key.kind));
        let Some(old) = ids.get(key.index).filter(|old| *old != new) else { return Ok(()) };
        if new.is_empty() {
            return Err("A name cannot be empty.".to_owned());
        }
        if !self.is_unused(key.kind, new) {
            return Err(format!("Something else is already called {}. Choose another name.", printable(new)));
        }
        let others = self.rivals(key.kind);
        self.set(key, "id", Some(new.into()));
        let renamed = |name: &str| {
            let is_own = name == old || is_copy_of(name, old) && !others.iter().any(|other| other == name);
            is_own.then(|| format!("{new}{}", &name[old.len()..]))
        };
        self.rename_mentions(key.kind, &|name| renamed(name).or_else(|| Some(name.to_owned())));
        self.rename_in_settings(key.kind, &renamed);
        self.rename_stairwell_doors(key, new);
        Ok(())
    }

    /// In the keys and the values that the scenarios and the level's own list set.
    fn rename_in_settings(&mut self, kind: Kind, renamed: &dyn Fn(&str) -> Option<String>) {
        let in_key = |setting: &str| {
            let rest = setting.strip_prefix(kind.key())?.strip_prefix('.')?;
            let mut ends = rest[..=rest.find('=')?].match_indices(['.', '=']);
            ends.find_map(|(end, _)| {
                Some(format!("{}.{}{}", kind.key(), renamed(rest[..end].trim_end())?, &rest[end..]))
            })
        };
        let stops = (kind == Kind::Floor).then_some((Kind::Lift, "stops.floor"));
        let paths = mentions(kind).into_iter().chain([(kind, "id")]).chain(stops);
        let paths: Vec<_> = paths.map(|(owner, path)| (owner, self.ids(owner), path)).collect();
        let changed = |setting: &str| {
            let mut setting = in_key(setting).unwrap_or_else(|| setting.to_owned());
            for (owner, ids, path) in &paths {
                if let Some(new) = with_value_renamed(&setting, *owner, ids, path, renamed) {
                    setting = new;
                }
            }
            Some(setting)
        };
        for holder in (0..self.ids(SCENARIO).len()).map(|index| Key::listed(SCENARIO, index)).chain([Key::LEVEL]) {
            self.rename_in(holder, "set", &changed);
        }
    }

    /// A stairwell's doors are named after it and their floor, and an exit may name them.
    fn rename_stairwell_doors(&mut self, renamed: Key, new: &str) {
        let scene = std::sync::Arc::clone(&self.scene);
        for (shaft, stairwell) in
            scene.all(Kind::Stairwell).filter_map(|shaft| Some((shaft, shaft.stairwell.as_ref()?)))
        {
            for (floor, id) in &stairwell.stops {
                let own = if renamed == shaft.key { new } else { &shaft.name };
                let on = if renamed == Key::floor(*floor) {
                    id.replacen(&scene.floors[*floor].id, new, 1)
                } else {
                    id.clone()
                };
                let (before, after) = (format!("{}-{id}", shaft.name), format!("{own}-{on}"));
                if before != after {
                    self.rename_mentions(Kind::Door, &|name| {
                        Some(if name == before { after.clone() } else { name.to_owned() })
                    });
                    self.rename_in_settings(Kind::Door, &|name| (name == before).then(|| after.clone()));
                }
            }
        }
    }

    fn rename_mentions(&mut self, kind: Kind, renamed: &dyn Fn(&str) -> Option<String>) {
        if kind == Kind::Floor {
            self.rename_in_stops(renamed);
        }
        for (kind, path) in mentions(kind) {
            for index in 0..self.ids(kind).len() {
                self.rename_in(Key::listed(kind, index), path, renamed);
            }
        }
    }

    pub(super) fn rename_in(&mut self, key: Key, path: &str, renamed: &dyn Fn(&str) -> Option<String>) {
        let element = tree::element_mut(self.root(), key);
        let value = element.and_then(|element| tree::get_mut(element, path)?.as_value_mut());
        if value.is_some_and(|value| !rename_all(value, renamed)) {
            self.set(key, path, None);
        }
    }

    /// Puts a name at the end of a list of them, or takes it out wherever it stands.
    pub fn list_name(&mut self, key: Key, path: &str, name: &str, is_listed: bool) {
        if !is_listed {
            self.rename_in(key, path, &|each| (each != name).then(|| each.to_owned()));
        } else {
            let mut names = match self.element(key).and_then(|element| element.get(path)?.as_value()) {
                Some(Value::Array(names)) => names.clone(),
                other => other.and_then(Value::as_str).into_iter().collect::<Array>(),
            };
            names.push(name);
            self.set(key, path, Some(names.into()));
        }
        self.mend(key, path);
    }
}
