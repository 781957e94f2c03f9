//! Brings a new revision of a plan into a level that was imported from the last, and keeps what the user did to that.
//!
//! The level's record has a mark for where each thing was that the last import wrote. So a thing with no mark is the
//! user's, a mark with no thing is one that the user removed, and what the new import has without a mark is new.

mod floors;

use std::collections::{BTreeMap, BTreeSet};

use bevy::math::DVec2;
use throng_engine::text::counted;
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value};

use self::floors::with_known_floors;
use super::record::{self, Whereabouts};
use super::write::KEPT_EMPTY;
use super::{Choices, Refusal, place};

/// The kinds of table that an import writes, and the keys that say where one is.
const KINDS: [&str; 7] = ["stair", "lift", "door", "exit", "room", "waypoint", "crowd"];
const PLACING: [&str; 7] = ["floor", "edge", "shape", "point", "lower", "upper", "stops"];
const GROUND: [&str; 2] = ["elevation", "walkable"];
const LISTS: [(&str, &str); 2] = [("walls", "wall"), ("obstacles", "obstacle")];
/// What has moved by more metres than this is another thing.
const FURTHEST_MOVE: f64 = 1.5;

pub struct Revised {
    pub text: String,
    /// A sentence each.
    pub changes: Vec<String>,
    /// Where the user's work and the plan may now be at odds, a sentence each.
    pub conflicts: Vec<String>,
}

fn id(table: &Table) -> &str {
    table.get("id").and_then(Item::as_str).unwrap_or_default()
}

fn tables<'a>(level: &'a DocumentMut, kind: &str) -> impl Iterator<Item = &'a Table> {
    level.get(kind).and_then(Item::as_array_of_tables).into_iter().flatten()
}

fn whereabouts(kind: &str, table: &Table) -> Whereabouts {
    Whereabouts::new(&[kind], PLACING.iter().filter_map(|key| table.get(key)))
}

fn of_key(floor: &Table, key: &str) -> String {
    Whereabouts::new(&[key, id(floor)], floor.get(key)).mark()
}

fn items<'a>(floor: &'a Table, key: &'a str) -> impl Iterator<Item = (String, &'a Value)> {
    let all = floor.get(key).and_then(Item::as_array).into_iter().flatten();
    all.map(move |item| (Whereabouts::new(&[key, id(floor)], [&Item::Value(item.clone())]).mark(), item))
}

fn marks(level: &DocumentMut) -> Vec<String> {
    let of_floor = |floor| {
        GROUND
            .map(|key| of_key(floor, key))
            .into_iter()
            .chain(LISTS.iter().flat_map(move |(key, _)| items(floor, key).map(|(mark, _)| mark)))
    };
    let others = KINDS.iter().flat_map(|kind| tables(level, kind).map(|table| whereabouts(kind, table).mark()));
    tables(level, "floor").flat_map(of_floor).chain(others).collect()
}

/// A fresh import's text, with its record.
pub(super) fn recorded(text: &str, choices: &Choices) -> String {
    /// Reading it back would take longer than the import did.
    const LARGEST_BYTES: usize = 4 << 20;
    let level = Some(text).filter(|text| text.len() <= LARGEST_BYTES).and_then(|text| text.parse().ok());
    record::appended(
        text,
        &level.map(|level| [record::settings(choices), marks(&level)].concat()).unwrap_or_default(),
        true,
    )
}

/// How far apart two things are, if they are of one sort and on the same floors.
fn distance(one: &Whereabouts, other: &Whereabouts) -> Option<f64> {
    (one.words[1..] == other.words[1..]).then(|| middle(one).distance(middle(other)))
}

fn middle(thing: &Whereabouts) -> DVec2 {
    let points = thing.numbers.as_chunks::<2>().0;
    points.iter().copied().map(DVec2::from).sum::<DVec2>() / points.len().max(1) as f64
}

struct Merge<'a> {
    before: BTreeSet<&'a str>,
    now: BTreeSet<String>,
    fresh: &'a DocumentMut,
    /// The level as the user has it.
    old: &'a DocumentMut,
    /// The id in the level of each thing of the fresh import, by its kind and its id there.
    ids: BTreeMap<(&'a str, &'a str), String>,
    changes: Vec<String>,
    conflicts: Vec<String>,
}

/// `level` is the user's text, and `fresh` that of the new import.
pub(super) fn merged(level: &str, fresh: &str) -> Result<Revised, Refusal> {
    const ANEW: &str = "import to another file, or replace it with --force";
    let (own, before) = record::split(level);
    if before.is_empty() {
        return Err(Refusal::new("it has no record of an import, so your work cannot be told from the plan's", ANEW));
    }
    let parsed = |text: &str| {
        text.parse::<DocumentMut>()
            .map_err(|error| Refusal::new(format!("it is not TOML: {}", error.message()), "mend that first"))
    };
    let (old, (fresh, fresh_record)) = (parsed(&own)?, record::split(fresh));
    let fresh = parsed(&with_known_floors(&fresh, [&old, &parsed(&fresh)?]))?;
    if let Some(kind) =
        KINDS.iter().chain(&["floor"]).find(|kind| old.get(kind).is_some_and(|all| !all.is_array_of_tables()))
    {
        return Err(Refusal::new(
            format!("its `{kind}` is a list"),
            format!("write each as a [[{kind}]] table, or {ANEW}"),
        ));
    }
    let settings = fresh_record.into_iter().filter(|word| word.contains('=')).map(str::to_owned);
    let now: Vec<String> = settings.chain(marks(&fresh)).collect();
    let (ids, changes, conflicts) = Default::default();
    let mut merge =
        Merge { before, now: now.iter().cloned().collect(), fresh: &fresh, old: &old, ids, changes, conflicts };
    let mut level = old.clone();
    let all: Vec<(&str, Vec<Table>)> = KINDS.iter().map(|kind| (*kind, merge.things(kind))).collect();
    let floors = merge.floors(&all);
    merge.find_conflicts();
    for (kind, tables) in all.into_iter().chain([("floor", floors)]) {
        if !tables.is_empty() || level.contains_key(kind) {
            level[kind] = Item::ArrayOfTables(ArrayOfTables::from_iter(tables));
        }
    }
    Ok(Revised {
        text: record::appended(&level.to_string(), &now, false),
        changes: merge.changes,
        conflicts: merge.conflicts,
    })
}

fn names(item: &Item, id: &str) -> bool {
    Whereabouts::new(&[], [item]).words.iter().any(|word| word == id)
}

/// A room's `use`, if the import gave it to keep the room empty.
fn is_the_imports(purpose: &Item) -> bool {
    purpose
        .as_value()
        .and_then(|value| value.decor().suffix()?.as_str())
        .is_some_and(|remark| remark.contains(KEPT_EMPTY))
}

fn copy_key(key: &str, from: &Table, to: &mut Table) {
    match from.get(key) {
        Some(item) => to[key] = item.clone(),
        None => drop(to.remove(key)),
    }
}

/// To follow the others of its kind.
fn newcomer(table: &Table) -> Table {
    let mut table = table.clone();
    table.set_position(None);
    table
}

impl<'a> Merge<'a> {
    fn is_gone(&self, mark: &str) -> bool {
        self.before.contains(mark) && !self.now.contains(mark)
    }

    /// The record does not say where a thing was, so it cannot be told which of the user's stands for one that is gone.
    fn find_conflicts(&mut self) {
        let present: BTreeSet<String> = marks(self.old).into_iter().collect();
        let lost = self
            .before
            .iter()
            .filter(|mark| !mark.contains('=') && self.is_gone(mark) && !present.contains(**mark))
            .count();
        if lost == 0 {
            return;
        }
        let openings = |level| {
            ["door", "exit"]
                .into_iter()
                .flat_map(move |kind| tables(level, kind).map(move |table| (whereabouts(kind, table), table)))
        };
        let is_in_the_plan = |at: &Whereabouts| {
            openings(self.fresh).any(|(other, _)| distance(at, &other).is_some_and(|metres| metres < 0.5))
        };
        let own = openings(self.old).filter(|(at, table)| {
            table.contains_key("edge") && !self.before.contains(&*at.mark()) && !is_in_the_plan(at)
        });
        let own: String = own
            .map(|(at, table)| format!(" The plan has no opening at your {} `{}`.", at.words[0], id(table)))
            .collect();
        let some = counted(lost, "thing");
        self.conflicts.push(format!(
            "The plan has changed or dropped {some} that you had moved or removed, and yours stay.{own}"
        ));
    }

    /// Whether another table of the level names it.
    fn is_needed(&self, id: &str) -> bool {
        let all = self.old.iter().filter_map(|(_, item)| item.as_array_of_tables()).flatten();
        all.flat_map(Table::iter)
            .any(|(key, item)| !["id", "floor", "lower", "upper"].contains(&key) && names(item, id))
    }

    fn things(&mut self, kind: &'a str) -> Vec<Table> {
        let with_place = |table: &'a Table| (whereabouts(kind, table), table);
        let (mut new, same): (Vec<_>, Vec<_>) =
            tables(self.fresh, kind).map(with_place).partition(|(at, _)| !self.before.contains(&*at.mark()));
        let has_new_occupancy =
            self.now.iter().any(|mark| mark.starts_with(record::OCCUPANCY) && !self.before.contains(&**mark));
        let mut kept = Vec::new();
        for (at, table) in tables(self.old, kind).map(with_place) {
            let (own, mut table, mark) = (id(table), table.clone(), at.mark());
            let is_users = !self.before.contains(&*mark);
            let likeness = |(other, fresh): &(Whereabouts, &Table)| match kind {
                "room" | "crowd" | "lift" => (id(fresh) == own)
                    .then_some(0.0)
                    .or(distance(&at, other).filter(|metres| !is_users && *metres < 0.5)),
                _ => distance(&at, other).filter(|metres| *metres < if is_users { 0.5 } else { FURTHEST_MOVE }),
            };
            let successor = new.iter().enumerate().filter_map(|(index, each)| Some((index, likeness(each)?)));
            let successor = successor.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| is_users || self.is_gone(&mark));
            let mut twin = same.iter().find(|(other, _)| other.mark() == mark).map(|(_, fresh)| *fresh);
            match successor.map(|(index, _)| new.remove(index)) {
                Some((other, fresh)) if is_users => {
                    twin = Some(fresh);
                    self.changes.extend(
                        (other != at)
                            .then(|| format!("Kept your {kind} `{own}` in place of the plan's new one there.")),
                    );
                }
                Some((other, fresh)) => {
                    twin = Some(fresh);
                    PLACING.iter().for_each(|key| copy_key(key, fresh, &mut table));
                    self.changes.push(format!("Changed {kind} `{own}`, now at {}.", place(middle(&other))));
                }
                None if table.contains_key("every_room")
                    && tables(self.fresh, "floor").any(|floor| at.words[1..] == [id(floor)]) => {}
                None if self.is_gone(&mark) && self.is_needed(own) => {
                    self.conflicts
                        .push(format!("Kept {kind} `{own}` since the level names it, but the plan has it no more."));
                }
                None if self.is_gone(&mark) => {
                    self.changes.push(format!("Removed {kind} `{own}`."));
                    continue;
                }
                None => {}
            }
            if twin.is_some_and(|fresh| !fresh.contains_key("use")) && table.get("use").is_some_and(is_the_imports) {
                table.remove("use");
                self.changes.push(format!("Filled room `{own}`, which has a way out now."));
            }
            let is_refilled =
                |fresh: &&Table| has_new_occupancy && fresh.contains_key("every_room") && id(fresh) == own;
            if let Some(fresh) = twin.filter(is_refilled) {
                ["count", "density", "use"].iter().for_each(|key| copy_key(key, fresh, &mut table));
                self.changes.push(format!("Gave crowd `{own}` the new occupancy."));
            }
            self.ids.extend(twin.map(|fresh| ((kind, id(fresh)), own.to_owned())));
            kept.push(table);
        }
        for (at, fresh) in new {
            let is_there =
                |exit: &&Table| distance(&at, &whereabouts("exit", exit)).is_some_and(|metres| metres < FURTHEST_MOVE);
            if let Some(exit) = tables(self.old, "exit")
                .filter(|exit| kind == "door" && exit.contains_key("edge"))
                .find(is_there)
                .filter(|exit| !self.before.contains(&*whereabouts("exit", exit).mark()))
            {
                self.changes.push(format!(
                    "Kept your exit `{}` in place of the plan's new door at {}.",
                    id(exit),
                    place(middle(&at))
                ));
                continue;
            }
            let stem = id(fresh).trim_end_matches(|letter: char| letter.is_ascii_digit()).trim_end_matches('-');
            let is_free = |own: &String| tables(self.old, kind).chain(&kept).all(|other| id(other) != own);
            let own = [id(fresh).to_owned()]
                .into_iter()
                .chain((1..).map(|number| format!("{stem}-{number}")))
                .find(is_free)
                .unwrap_or_default();
            let mut table = newcomer(fresh);
            table["id"] = toml_edit::value(&own);
            self.rename_within(&mut table);
            self.changes.push(format!("Added {kind} `{own}`."));
            self.ids.insert((kind, id(fresh)), own);
            kept.push(table);
        }
        kept
    }

    /// A new crowd names its exits and waypoints as the fresh import has them.
    fn rename_within(&self, table: &mut Table) {
        for (key, kind) in [("exit", "exit"), ("via", "waypoint")] {
            let Some(item) = table.get_mut(key) else { continue };
            let renamed = |name: String| self.ids.get(&(kind, &*name)).cloned().unwrap_or_else(|| name.clone());
            *item = toml_edit::value(Whereabouts::new(&[], [&*item]).words.into_iter().map(renamed).collect::<Array>());
        }
    }
}
