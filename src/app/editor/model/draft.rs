//! A level in the middle of one change: adding, reshaping, copying and deleting things.

use std::collections::BTreeMap;
use std::sync::Arc;

use throng_engine::level::default_id;
use toml_edit::{DocumentMut, InlineTable, Item, Value};

use super::figure::{Figure, Form};
use super::kind::{Key, Kind};
use super::scene::Scene;
use super::{notation, tree};

pub struct Draft {
    tree: DocumentMut,
    /// As it was before this change.
    pub scene: Arc<Scene>,
    /// By floor, the polygons of each `walkable` that this change has touched.
    grounds: BTreeMap<usize, Vec<Figure>>,
}

/// A thing apart from any level, to be pasted.
#[derive(Clone)]
pub struct Clip {
    kind: Kind,
    value: Value,
    figure: Figure,
    floors: Vec<usize>,
}

impl Draft {
    pub(super) fn new(tree: DocumentMut, scene: Arc<Scene>) -> Self {
        Self { tree, scene, grounds: BTreeMap::new() }
    }

    pub(super) fn text(&self) -> String {
        self.tree.to_string()
    }

    pub(super) fn root(&mut self) -> &mut Item {
        self.tree.as_item_mut()
    }

    pub(super) fn element(&self, key: Key) -> Option<&Item> {
        tree::element(self.tree.as_item(), key)
    }

    pub fn ids(&self, kind: Kind) -> Vec<String> {
        let elements = tree::items(self.tree.get(kind.key())).enumerate();
        elements
            .map(|(index, element)| {
                tree::text(element, "id").map_or_else(|| default_id(kind.key(), index), str::to_owned)
            })
            .collect()
    }

    /// `None` removes the value. `path` has dots between its keys.
    pub fn set(&mut self, key: Key, path: &str, value: Option<Value>) {
        // A table at the top of the file gets a header of its own.
        let section = path.split_once('.').map(|(head, _)| head).filter(|_| key == Key::LEVEL && value.is_some());
        if let Some(section) = section {
            self.tree.entry(section).or_insert_with(toml_edit::table);
        }
        if let Some(element) = tree::element_mut(self.root(), key) {
            tree::set(element, path, value);
        }
    }

    pub fn reshape(&mut self, key: Key, figure: &Figure) {
        if key.kind == Kind::Ground {
            self.change_ground(key.owner, |parts| parts.get_mut(key.index).map(|part| part.clone_from(figure)));
        } else if self.scene.get(key).is_none_or(|object| object.figure != *figure && object.through.is_empty())
            && let Some(element) = tree::element_mut(self.root(), key)
        {
            notation::write(key.kind, element, figure);
        }
    }

    fn change_ground<R>(&mut self, floor: usize, change: impl FnOnce(&mut Vec<Figure>) -> R) -> R {
        let old = self.element(Key { kind: Kind::Ground, owner: floor, index: 0 });
        let read =
            || self.scene.all(Kind::Ground).filter(|part| part.key.owner == floor).map(|part| part.figure.clone());
        let before = self.grounds.get(&floor).cloned().unwrap_or_else(|| read().collect());
        let mut parts = before.clone();
        let result = change(&mut parts);
        if parts != before {
            let joined =
                || Figure { form: Form::Area, rings: parts.iter().flat_map(|part| part.outline().rings).collect() };
            let whole = if let [only] = parts.as_slice() { only.clone() } else { joined() };
            let value = (!parts.is_empty()).then(|| notation::shape_value(&whole, old));
            self.set(Key::floor(floor), Kind::Ground.key(), value);
            self.grounds.insert(floor, parts);
        }
        result
    }

    /// Adds a thing to a floor, with an id of its own. `None` if the file has no list to put it in.
    pub fn add(&mut self, kind: Kind, floor: usize, figure: &Figure) -> Option<Key> {
        self.add_named(kind, kind.key(), floor, figure)
    }

    /// Its id starts with `stem`. A stair has `floor` at both ends, until it is told otherwise.
    pub fn add_named(&mut self, kind: Kind, stem: &str, floor: usize, figure: &Figure) -> Option<Key> {
        if self.ids(Kind::Floor).is_empty() {
            self.add_floor();
        }
        let mut element = Item::Value(InlineTable::new().into());
        if kind.is_listed() {
            tree::set(&mut element, "id", Some(self.unused_id(kind, stem).into()));
        }
        for path in kind.floor_paths() {
            tree::set(&mut element, path, Some(self.ids(Kind::Floor).get(floor)?.into()));
        }
        self.insert(kind, floor, element, figure)
    }

    fn insert(&mut self, kind: Kind, floor: usize, mut element: Item, figure: &Figure) -> Option<Key> {
        let key = Key { kind, owner: if kind.is_listed() { 0 } else { floor }, index: 0 };
        if kind == Kind::Ground {
            self.element(Key::floor(floor)).filter(|floor| floor.get("under").is_none())?;
            let add = |parts: &mut Vec<Figure>| {
                parts.push(figure.clone());
                parts.len() - 1
            };
            return Some(Key { index: self.change_ground(floor, add), ..key });
        }
        notation::write(kind, &mut element, figure);
        let (mut value, holder) = (element.into_value().ok()?, tree::holder(self.root(), key)?);
        value.decor_mut().clear();
        if kind == Kind::Picture {
            tree::set(holder, kind.key(), Some(value));
            return Some(key);
        }
        Some(Key { index: tree::push(holder, kind.key(), value, kind.is_listed())?, ..key })
    }

    pub fn clip(&self, key: Key) -> Option<Clip> {
        let (object, mut element) = (self.scene.get(key)?, self.element(key)?.clone());
        if !object.through.is_empty() {
            // Its copy gets a doorway of its own.
            object.figure.exactly::<2>()?;
            tree::set(&mut element, "door", None);
        }
        let value = element.into_value().ok()?;
        Some(Clip { kind: key.kind, value, figure: object.figure.clone(), floors: object.floors.clone() })
    }

    /// Adds a copy, moved by `shift`. A stair keeps its floors.
    pub fn paste(&mut self, clip: &Clip, floor: usize, shift: bevy::math::DVec2) -> Option<Key> {
        let (kind, mut element) = (clip.kind, Item::Value(clip.value.clone()));
        if kind.is_listed() {
            let id = self.unused_id(kind, tree::text(&element, "id").unwrap_or(kind.key()));
            tree::set(&mut element, "id", Some(id.into()));
        }
        let floors = self.ids(Kind::Floor);
        let is_there = tree::text(&element, "floor").is_some_and(|id| floors.get(floor).is_some_and(|own| own == id));
        // One on a stair or a stand stays on it.
        if kind.names_a_floor() && !is_there && clip.floors.len() == 1 && element.get("stand").is_none() {
            tree::set(&mut element, "floor", Some(floors.get(floor)?.into()));
        }
        self.insert(kind, floor, element, &clip.figure.mapped(|point| point + shift))
    }

    /// A floor takes all that is on it along, and a door its exit.
    pub fn delete(&mut self, keys: &[Key]) {
        let scene = Arc::clone(&self.scene);
        let is_on_one = |floors: &[usize]| floors.iter().any(|floor| keys.contains(&Key::floor(*floor)));
        let goes = |door: &String| scene.all(Kind::Door).any(|own| own.name == *door && keys.contains(&own.key));
        let carried = scene.objects.iter().filter(|object| match object.key.kind {
            Kind::Stairwell => false,
            // One that lists its floors stays for the others.
            kind if kind.is_listed() && kind != Kind::Floor && kind.floor_paths().count() == 0 => {
                !object.floors.is_empty() && object.floors.iter().all(|floor| keys.contains(&Key::floor(*floor)))
            }
            kind => {
                kind.is_listed() && is_on_one(&object.floors)
                    || !object.through.is_empty() && object.through.iter().all(goes)
            }
        });
        let mut doomed: Vec<Key> = carried.map(|object| object.key).chain(keys.iter().copied()).collect();
        doomed.sort_unstable();
        doomed.dedup();
        for key in doomed.into_iter().rev() {
            self.delete_one(key);
        }
    }

    fn delete_one(&mut self, key: Key) {
        match key.kind {
            Kind::Level => {}
            Kind::Ground => self.change_ground(key.owner, |parts| {
                if key.index < parts.len() {
                    parts.remove(key.index);
                }
            }),
            Kind::Picture => self.set(Key::floor(key.owner), key.kind.key(), None),
            kind => {
                if kind.is_listed() {
                    self.pin_ids_after(key);
                    self.forget_name(key);
                }
                let Some(holder) = tree::holder(self.root(), key) else { return };
                tree::get_mut(holder, kind.key()).into_iter().for_each(|list| tree::remove(list, key.index));
            }
        }
    }
}
