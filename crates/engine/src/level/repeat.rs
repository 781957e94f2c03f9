//! Writes out a floor that has `repeat`, with everything on it, before the level is read.
//!
//! It works on the document, so every kind of element that names a `floor` is repeated in the same way.

use std::collections::BTreeMap;

use super::document::{Entry, Node, Value, default_id};
use super::problem::Report;
use super::reader::TableReader;
use super::{Declared, Field, Form, Names};
use crate::elements::Elements;

/// Whether `name` is that of one copy of the repeated thing with this id.
pub fn is_copy_of(name: &str, id: &str) -> bool {
    name.rsplit_once('-').is_some_and(|(stem, copy)| stem == id && copy.parse::<u32>().is_ok())
}

crate::fields! {
    /// The `repeat` of a floor.
    pub struct Repeat {
        /// Repeats the floor and all that is on it, each copy above the last.
        #[field(label = "Storeys alike", range = 1.0..=200.0, otherwise = "1", heads_table)]
        count: u32,
        /// From each copy to the next.
        #[field(label = "Storey height", unit = "m", range = 0.1..=100.0, example = "3.5")]
        rise: f64,
    }
}

/// The number of copies of each repeated element, by kind and id.
type Counts = BTreeMap<(String, String), usize>;

/// A floor as a stair's end names it: the id and the elevation of each copy, from the lowest up.
type Storeys = BTreeMap<String, Vec<(String, f64)>>;

pub(super) fn expand(root: &mut Node, elements: &Elements, report: &mut Report) {
    let Value::Table(kinds) = &mut root.value else { return };
    let (mut counts, mut storeys) = (Counts::new(), Storeys::new());
    for floors in kinds.iter_mut().filter(|kind| kind.key == "floor") {
        replace_each(floors, &mut counts, |id, floor| copies_of_floor(id, floor, &mut storeys, report));
    }
    if counts.is_empty() {
        return;
    }
    for stairs in kinds.iter_mut().filter(|kind| kind.key == "stair") {
        replace_each(stairs, &mut counts, |id, stair| copies_of_stair(id, stair, &storeys, report));
    }
    let surfaces = counts.clone();
    let doors = kinds.iter().filter(|kind| kind.key == "door").flat_map(|kind| kind.node.items().iter().enumerate());
    let doors_floors: BTreeMap<String, Node> =
        doors.filter_map(|(index, door)| Some((door.id("door", index), door.get("floor")?.clone()))).collect();
    let waypoints = kinds.iter().filter(|kind| kind.key == "waypoint").flat_map(|kind| kind.node.list("")).flatten();
    let waypoints: Vec<Node> = waypoints.cloned().collect();
    for others in kinds.iter_mut().filter(|kind| !matches!(kind.key.as_str(), "floor" | "stair")) {
        let is_exit = others.key == "exit";
        replace_each(others, &mut counts, |_, element| {
            // An exit through a door is repeated with that.
            let door = text(element, "door").filter(|_| is_exit).and_then(|id| doors_floors.get_key_value(id));
            if let Some((_, floor)) = door {
                *element = element.with("floor", floor.value.clone());
            }
            let floor = text(element, "floor")?;
            let count =
                ["floor", "stair"].iter().find_map(|kind| surfaces.get(&(kind.to_string(), floor.to_owned())))?;
            let beside = waypoints.iter().filter(|waypoint| text(waypoint, "floor") == Some(floor));
            let beside: Vec<&str> = beside.filter_map(|waypoint| text(waypoint, "id")).collect();
            let copy = |copy| {
                let moved = element.with("floor", Value::Text(numbered(floor, copy)));
                let moved = door.iter().fold(moved, |exit, (id, _)| exit.with("door", Value::Text(numbered(id, copy))));
                let Some(mut via) = element.get("via").cloned() else { return moved };
                number_all(&mut via, &beside, copy);
                moved.with("via", via.value)
            };
            Some((0..*count).map(copy).collect())
        });
    }
    for kind in elements.kinds() {
        let tables = kinds.iter_mut().find(|entry| entry.key == kind.key).map(|entry| &mut entry.node.value);
        let Some(Value::List(tables)) = tables else { continue };
        for field in kind.fields.iter().filter(|field| matches!(field.form, Form::List(Form::Table(_)))) {
            tables.iter_mut().for_each(|table| list_every_copy(table, field.key, &counts));
        }
        for field in kind.fields.iter().filter(|field| field.form == Form::Several) {
            tables.iter_mut().for_each(|table| name_every_copy(table, field, &counts));
        }
    }
}

fn numbered(id: &str, copy: usize) -> String {
    format!("{id}-{}", copy + 1)
}

/// Turns each of `ids`, wherever it stands in `node`, into that of one copy.
fn number_all(node: &mut Node, ids: &[&str], copy: usize) {
    match &mut node.value {
        Value::Text(id) if ids.contains(&id.trim()) => *id = numbered(id.trim(), copy),
        Value::List(items) => items.iter_mut().for_each(|item| number_all(item, ids, copy)),
        Value::Table(entries) => entries.iter_mut().for_each(|entry| number_all(&mut entry.node, ids, copy)),
        _ => {}
    }
}

fn text<'a>(table: &'a Node, key: &str) -> Option<&'a str> {
    table.get(key)?.text().ok()
}

/// Puts numbered copies in the place of each element of a kind that `copies` gives any for.
fn replace_each(kind: &mut Entry, counts: &mut Counts, mut copies: impl FnMut(&str, &mut Node) -> Option<Vec<Node>>) {
    let Value::List(elements) = &mut kind.node.value else { return };
    for (index, mut element) in std::mem::take(elements).into_iter().enumerate() {
        // An id that was left out goes by the place in the file, whatever is repeated before it.
        if element.get("id").is_none() {
            element = element.with("id", Value::Text(default_id(&kind.key, index)));
        }
        let id = text(&element, "id").map(str::to_owned);
        match id.and_then(|id| Some((copies(&id, &mut element)?, id))) {
            Some((copies, id)) => {
                let named =
                    copies.iter().enumerate().map(|(copy, node)| node.with("id", Value::Text(numbered(&id, copy))));
                elements.extend(named);
                counts.insert((kind.key.clone(), id), copies.len());
            }
            None => elements.push(element),
        }
    }
}

fn copies_of_floor(id: &str, floor: &mut Node, storeys: &mut Storeys, report: &mut Report) -> Option<Vec<Node>> {
    let elevation = floor.get("elevation").map_or(Ok(0.0), |node| node.number(f64::MIN..=f64::MAX));
    storeys.insert(id.to_owned(), vec![(id.to_owned(), *elevation.as_ref().unwrap_or(&0.0))]);
    let Value::Table(entries) = &mut floor.value else { return None };
    let repeat = entries.remove(entries.iter().position(|entry| entry.key == "repeat")?).node;
    let mut fields = TableReader::new(&repeat, format!("`repeat` of floor `{id}`"), report)?;
    let repeat = Repeat::read_keys(&mut fields, &Names::default());
    fields.finish();
    let (Repeat { count, rise }, lowest) = (repeat?, elevation.ok()?);
    let copies: Vec<_> = (0..count as usize).map(|copy| (numbered(id, copy), lowest + copy as f64 * rise)).collect();
    let floors = copies.iter().map(|(_, elevation)| floor.with("elevation", Value::Decimal(*elevation))).collect();
    storeys.insert(id.to_owned(), copies);
    Some(floors)
}

/// A stair joins each copy of its lower floor to the next of its upper floor, unless another copy lies between.
fn copies_of_stair(id: &str, stair: &mut Node, storeys: &Storeys, report: &mut Report) -> Option<Vec<Node>> {
    let ends = [stair.get("lower")?, stair.get("upper")?];
    let names = [text(ends[0], "floor")?, text(ends[1], "floor")?];
    // One copy may be named by its own id.
    let storeys_of = |name: &str| {
        let one = || storeys.values().flatten().find(|(id, _)| id == name).map(std::slice::from_ref);
        storeys.get(name).map(Vec::as_slice).or_else(one)
    };
    let (lower, upper) = (storeys_of(names[0])?, storeys_of(names[1])?);
    if lower[0].0 == names[0] && upper[0].0 == names[1] {
        return None;
    }
    // A ramp may be level, but not from a floor to itself.
    let is_above = |high: &(String, f64), low: &(String, f64)| high.1 > low.1 - 1e-9 && high.0 != low.0;
    let joined = lower.iter().filter_map(|from| {
        let to = upper.iter().find(|to| is_above(to, from))?;
        (lower.iter().rfind(|other| is_above(to, other)) == Some(from)).then_some([from, to])
    });
    let copy = |floors: [&(String, f64); 2]| {
        let [lower, upper] = [0, 1].map(|end| ends[end].with("floor", Value::Text(floors[end].0.clone())).value);
        stair.with("lower", lower).with("upper", upper)
    };
    let copies: Vec<Node> = joined.map(copy).collect();
    if copies.is_empty() && (lower.len() > 1 || upper.len() > 1) {
        let cause = format!("stair `{id}` joins nothing: no `{}` lies above a `{}`", names[1], names[0]);
        report.error(stair.place.misshapen(cause, "swap `lower` and `upper`, or mend the floors' `elevation`"));
    }
    Some(copies)
}

/// Lets the id of a repeated element, under the key of `field`, stand for all its copies.
fn name_every_copy(table: &mut Node, &Field { key, of, .. }: &Field, counts: &Counts) {
    let Some(given) = table.get(key) else { return };
    let every_copy = |name: &Node| -> Vec<Node> {
        let repeated = name.text().ok().and_then(|id| Some((id, *counts.get(&(of.to_owned(), id.to_owned()))?)));
        let Some((id, count)) = repeated else { return vec![name.clone()] };
        (0..count).map(|copy| Node { value: Value::Text(numbered(id, copy)), place: name.place.clone() }).collect()
    };
    let names = given.list("").unwrap_or(std::slice::from_ref(given)).iter().flat_map(every_copy).collect();
    *table = table.with(key, Value::List(names));
}

/// In the list under `key`, lets a table that names a repeated floor stand for one on each copy.
fn list_every_copy(table: &mut Node, key: &str, counts: &Counts) {
    let Some(Value::List(items)) = table.get(key).map(|list| &list.value) else { return };
    let every_copy = |item: &Node| -> Vec<Node> {
        let repeated =
            text(item, "floor").and_then(|id| Some((id, *counts.get(&("floor".to_owned(), id.to_owned()))?)));
        let Some((id, count)) = repeated else { return vec![item.clone()] };
        (0..count).map(|copy| item.with("floor", Value::Text(numbered(id, copy)))).collect()
    };
    if items.iter().any(|item| item.get("floor").is_some()) {
        *table = table.with(key, Value::List(items.iter().flat_map(every_copy).collect()));
    }
}
