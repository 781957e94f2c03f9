//! Brings the floors of a new revision into a level, with their walls and obstacles.

use throng_engine::text::counted;
use toml_edit::{Array, DocumentMut, Table, Value};

use super::{GROUND, LISTS, Merge, Whereabouts, copy_key, id, items, names, newcomer, of_key, tables};

/// The fresh import's text, with the level's id for each floor that the plan has renamed.
pub(super) fn with_known_floors(fresh: &str, [old, new]: [&DocumentMut; 2]) -> String {
    let elevation =
        |floor: &Table| Whereabouts::new(&[], floor.get("elevation")).numbers.first().copied().unwrap_or_default();
    let only_in =
        |one, other| tables(one, "floor").filter(move |floor| tables(other, "floor").all(|each| id(each) != id(floor)));
    let (mut text, mut lost) = (fresh.to_owned(), only_in(old, new).collect::<Vec<_>>());
    for floor in only_in(new, old) {
        let Some(known) = lost.extract_if(.., |known| (elevation(known) - elevation(floor)).abs() < 0.3).next() else {
            continue;
        };
        let [from, to] = [floor, known].map(|floor| Value::from(id(floor)).to_string());
        for key in ["floor = ", "[[floor]]\nid = ", "[[crowd]]\nid = "] {
            text = text.replace(&format!("{key}{from}"), &format!("{key}{to}"));
        }
    }
    text
}

impl Merge<'_> {
    /// `others` are the level's other tables, once merged.
    pub(super) fn floors(&mut self, others: &[(&str, Vec<Table>)]) -> Vec<Table> {
        let mut kept = Vec::new();
        for floor in tables(self.old, "floor") {
            let own = id(floor);
            let is_used = || {
                others
                    .iter()
                    .flat_map(|(_, all)| all)
                    .flat_map(Table::iter)
                    .any(|(key, item)| key != "id" && names(item, own))
            };
            match tables(self.fresh, "floor").find(|fresh| id(fresh) == own) {
                Some(fresh) => kept.push(self.floor(floor, fresh)),
                None if !self.before.contains(&*of_key(floor, "elevation")) => kept.push(floor.clone()),
                None if is_used() => {
                    self.changes
                        .push(format!("Kept floor `{own}` since you have things on it, but the plan has it no more."));
                    kept.push(floor.clone());
                }
                None => self.changes.push(format!("Removed floor `{own}`.")),
            }
        }
        for fresh in
            tables(self.fresh, "floor").filter(|fresh| tables(self.old, "floor").all(|old| id(old) != id(fresh)))
        {
            let is_used = others
                .iter()
                .flat_map(|(_, all)| all)
                .flat_map(Table::iter)
                .any(|(key, item)| key != "id" && names(item, id(fresh)));
            if is_used || !self.before.contains(&*of_key(fresh, "walkable")) {
                self.changes.push(format!("Added floor `{}`.", id(fresh)));
                kept.push(newcomer(fresh));
            }
        }
        kept
    }

    fn floor(&mut self, old: &Table, fresh: &Table) -> Table {
        let (own, mut floor) = (id(old), old.clone());
        for key in GROUND
            .into_iter()
            .filter(|key| !self.before.contains(&*of_key(fresh, key)) && of_key(fresh, key) != of_key(old, key))
        {
            let whose = if self.before.contains(&*of_key(old, key)) { "the" } else { "your own" };
            copy_key(key, fresh, &mut floor);
            self.changes.push(format!("Changed {whose} `{key}` of floor `{own}`."));
        }
        for (key, noun) in LISTS {
            let (gone, kept): (Vec<_>, Vec<_>) = items(old, key).partition(|(mark, _)| self.is_gone(mark));
            let is_new = |mark: &String| !self.before.contains(&**mark) && kept.iter().all(|(other, _)| other != mark);
            let new: Vec<_> = items(fresh, key).filter(|(mark, _)| is_new(mark)).collect();
            if gone.len() + new.len() > 0 {
                self.changes.push(format!(
                    "On floor `{own}`, removed {} and added {}.",
                    counted(gone.len(), noun),
                    new.len()
                ));
                let mut all = Array::new();
                kept.iter().chain(&new).for_each(|(_, item)| all.push_formatted((*item).clone().decorated("\n  ", "")));
                all.set_trailing_comma(true);
                all.set_trailing("\n");
                floor[key] = toml_edit::value(all);
            }
        }
        floor
    }
}
