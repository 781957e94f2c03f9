//! Adding a floor, and copying one.

use std::sync::Arc;

use bevy::math::DVec2;
use toml_edit::{InlineTable, Item};

use super::draft::Draft;
use super::figure::{Figure, Form, Ring};
use super::kind::{Key, Kind};
use super::scene::{Object, Scene};
use super::{notation, tree};

/// From one new floor to the next, in metres.
pub(super) const STOREY_HEIGHT: f64 = 3.5;
const NAMES: [&str; 6] = ["ground", "first", "second", "third", "fourth", "fifth"];

impl Draft {
    /// An empty one, on top of all the others.
    pub fn add_floor(&mut self) -> Option<usize> {
        self.stack(Item::Value(InlineTable::new().into()))
    }

    fn stack(&mut self, mut floor: Item) -> Option<usize> {
        let ids = self.ids(Kind::Floor);
        if let [only] = ids.as_slice() {
            self.spell_out_floor(only);
        }
        let name = NAMES.get(ids.len()).filter(|name| self.is_unused(Kind::Floor, name));
        let id = name.map_or_else(|| self.unused_id(Kind::Floor, "floor"), |name| (*name).to_owned());
        let top = self.scene.floors.iter().map(|floor| floor.top).reduce(f64::max);
        let elevation = top.map(|top| notation::number(((top + STOREY_HEIGHT) * 1e3).round() / 1e3));
        tree::set(&mut floor, "id", Some(id.into()));
        tree::set(&mut floor, "elevation", elevation);
        tree::set(&mut floor, "repeat", None);
        tree::push(self.root(), Kind::Floor.key(), floor.into_value().ok()?, true)
    }

    /// `floor` may be left out only while there is one.
    fn spell_out_floor(&mut self, id: &str) {
        for kind in Kind::listed() {
            for key in (0..self.ids(kind).len()).map(|index| Key::listed(kind, index)) {
                for path in kind.floor_paths() {
                    let lacks = |element: &Item| {
                        // These say where it is in another way.
                        let is_placed =
                            ["stand", "room", "door", "alights_from"].iter().any(|key| element.get(key).is_some());
                        tree::get(element, path).is_none() && !is_placed
                    };
                    if self.element(key).is_some_and(lacks) {
                        self.set(key, path, Some(id.into()));
                    }
                }
            }
        }
    }

    /// Puts a copy on top of all the floors. Stairs stay behind, and so do the ways to the street.
    pub fn copy_floor(&mut self, floor: usize) -> Option<usize> {
        let (scene, street) = (Arc::clone(&self.scene), self.scene.ways_to_the_street(floor));
        let copy = self.stack(Item::Value(self.element(Key::floor(floor))?.clone().into_value().ok()?))?;
        let grounds = scene.all(Kind::Ground).filter(|ground| ground.key.owner == floor);
        if grounds.clone().any(|ground| street.contains(&ground.key)) {
            self.set(Key::floor(copy), Kind::Ground.key(), None);
            grounds
                .filter(|ground| !street.contains(&ground.key))
                .for_each(|ground| _ = self.add(Kind::Ground, copy, &ground.figure));
        }
        let (mut copies, mut crowds) = (Vec::new(), Vec::new());
        for object in scene.on(floor).filter(|object| object.key.kind.names_a_floor() && object.floors == [floor]) {
            let is_seated = self.element(object.key).is_some_and(|element| element.get("stand").is_some());
            let clip = self.clip(object.key).filter(|_| !street.contains(&object.key) && !is_seated);
            let Some(key) = clip.and_then(|clip| self.paste(&clip, copy, DVec2::ZERO)) else { continue };
            crowds.extend((key.kind == Kind::Crowd).then_some(key));
            copies.extend(self.ids(key.kind).pop().map(|id| (key.kind.key(), object.name.as_str(), id)));
        }
        for (kind, path) in [("waypoint", "via"), ("room", "room")] {
            let on_copy = |name: &str| {
                let copied = copies.iter().find(|(own, old, _)| (*own, *old) == (kind, name));
                Some(copied.map_or_else(|| name.to_owned(), |(.., new)| new.clone()))
            };
            crowds.iter().for_each(|crowd| self.rename_in(*crowd, path, &on_copy));
        }
        Some(copy)
    }
}

impl Scene {
    /// A floor's exits, the bare ground that they stand on outside, and the doors that lead there or to nothing.
    fn ways_to_the_street(&self, floor: usize) -> Vec<Key> {
        /// Beyond most walls, in metres.
        const STEP: f64 = 0.6;
        let on_floor = |kind| self.all(kind).filter(move |object: &&Object| object.is_on(floor));
        let shapes = on_floor(Kind::Exit).filter(|exit| !exit.is_opening()).filter_map(|exit| exit.bounds);
        let middles: Vec<DVec2> = shapes.map(|[low, high]| low.midpoint(high)).collect();
        let has_exit = |ground: &Object| middles.iter().any(|middle| ground.figure.contains(*middle));
        // A porch may be all that a floor has, or a part of its one outline.
        let closed_walls: Vec<Figure> = (on_floor(Kind::Wall)
            .filter(|wall| wall.figure.rings.iter().all(Ring::is_closed)))
        .map(|wall| Figure { form: Form::Area, ..wall.figure.clone() })
        .collect();
        let is_indoors = |point: DVec2| closed_walls.iter().any(|wall| wall.contains(point));
        let largest = on_floor(Kind::Ground).map(|ground| ground.figure.area()).fold(0.0, f64::max);
        let is_porch =
            |ground: &&Object| has_exit(ground) && self.twin(ground).is_none() && ground.figure.area() < largest;
        let porches: Vec<&Object> = on_floor(Kind::Ground).filter(is_porch).collect();
        let has_exit_outdoors = !closed_walls.is_empty() && middles.iter().any(|middle| !is_indoors(*middle));
        let is_street = |point: DVec2| {
            !self.has_ground_at(floor, point)
                || (has_exit_outdoors || porches.iter().any(|porch| porch.figure.contains(point))) && !is_indoors(point)
        };
        let leads_out = |door: &&Object| {
            let Some([from, to]) = door.figure.exactly() else { return false };
            let across = (to - from).perp().normalize_or_zero() * STEP;
            let [one, other] = [across, -across].map(|side| is_street(from.midpoint(to) + side));
            one != other || self.exit_through(door).is_some()
        };
        let doors = on_floor(Kind::Door).filter(leads_out);
        on_floor(Kind::Exit).chain(doors).chain(porches.iter().copied()).map(|object| object.key).collect()
    }
}
