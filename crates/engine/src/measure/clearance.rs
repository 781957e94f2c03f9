//! When each room and each floor last had anybody in it.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::Cleared;
use crate::crowd::{Crossing, Leavers, Person, Position, Snapshot};
use crate::tick::Clock;
use crate::venue::Venue;

/// For each, the last tick at whose start somebody is known to have been there.
#[derive(Clone)]
pub(super) struct Clearance {
    rooms: Vec<u64>,
    surfaces: Vec<u64>,
}

impl Clearance {
    pub fn new(venue: &Venue) -> Self {
        Self { rooms: vec![0; venue.rooms.len()], surfaces: vec![0; venue.surfaces.len()] }
    }

    /// A room goes by where it is, since an edit may renumber those that have no name.
    pub fn carried_over(&self, old: &Venue, new: &Venue) -> Self {
        let was = |surface: u32| old.surface_named(&new.surface(surface).id);
        let room_was = |surface, point| old.room_at(was(surface)?, point);
        Self {
            rooms: new
                .rooms
                .iter()
                .map(|room| room_was(room.surface, room.point).map_or(0, |at| self.rooms[at]))
                .collect(),
            surfaces: (0..new.surfaces.len() as u32)
                .map(|surface| was(surface).map_or(0, |at| self.surfaces[at as usize]))
                .collect(),
        }
    }

    /// Nobody leaves a room but across a threshold or through a gap, so only those places are watched.
    pub fn watch(&mut self, passed: &[Crossing], venue: &Venue, snapshot: &Snapshot, tick: u64) {
        for Crossing { from, .. } in passed {
            let Some((surface, point)) = *from else { continue };
            // Somebody may step off from the very line along which two rooms were cut apart.
            let mut around = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].into_iter();
            let room = around.find_map(|shift| venue.room_at(surface, point + shift * 0.003));
            room.into_iter().for_each(|room| self.rooms[room] = tick);
            if !venue.is_on_porch(surface, point) {
                self.surfaces[surface as usize] = tick;
            }
        }
        for gap in venue.openings.iter().filter(|opening| opening.door.is_none()) {
            /// Longer than any step, in metres.
            const BESIDE: f32 = 0.45;
            let middle = gap.edge.at(0.5);
            for (_, offset) in snapshot.within(gap.surface, middle, gap.edge.length() / 2.0 + BESIDE) {
                let room = gap.rooms[usize::from(gap.edge.has_on_left(middle + offset))].map(|room| room as usize);
                let is_news =
                    |room: &usize| self.rooms[*room] < tick && venue.rooms[*room].region.contains(middle + offset);
                room.filter(is_news).into_iter().for_each(|room| self.rooms[room] = tick);
            }
        }
    }

    /// Of the rooms, and of the floors and stands, by id.
    pub fn times(&self, world: &World, venue: &Venue) -> [BTreeMap<String, Cleared>; 2] {
        let (mut rooms, mut surfaces) = (vec![true; self.rooms.len()], vec![true; self.surfaces.len()]);
        let (leavers, mut last_room) = (world.resource::<Leavers>(), None::<usize>);
        if let Some(mut people) = world.try_query::<(&Person, &Position)>() {
            for (_, &Position { surface, point, .. }) in
                people.iter(world).filter(|(person, _)| !leavers.has(person.id))
            {
                surfaces[surface as usize] = false;
                let is_same =
                    |room: &usize| venue.rooms[*room].surface == surface && venue.rooms[*room].region.contains(point);
                last_room = last_room.filter(is_same).or_else(|| venue.room_at(surface, point));
                last_room.into_iter().for_each(|room| rooms[room] = false);
            }
        }
        let clock = world.resource::<Clock>();
        let cleared = |id: &String, tick: u64, is_empty: bool| {
            (id.clone(), Cleared { cleared: is_empty.then(|| clock.time_of(tick)) })
        };
        let floors = venue.surfaces.iter().enumerate().filter(|(_, surface)| surface.flight.is_none());
        [
            venue.rooms.iter().enumerate().map(|(at, room)| cleared(&room.id, self.rooms[at], rooms[at])).collect(),
            floors.map(|(at, floor)| cleared(&floor.id, self.surfaces[at], surfaces[at])).collect(),
        ]
    }
}
