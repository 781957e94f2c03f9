//! Rooms, and the openings between them. They follow from the walls and the doors.

use bevy::math::Vec2;
use geo::{BooleanOps, InteriorPoint};

use super::Venue;
use super::floor::{DRAWING_ERROR, THICKEST_WALL};
use super::region::{Region, grown, strip, union};
use crate::geometry::{Segment, from_coord};
use crate::level::content::{RoomName, Use};
use crate::level::{ProblemKind, Report};

pub struct Room {
    pub id: String,
    pub surface: u32,
    pub region: Region,
    /// The level has given it its id.
    pub is_named: bool,
    /// The level has given it its shape too.
    pub is_outlined: bool,
    pub purpose: Option<Use>,
    /// Some point in it.
    pub point: Vec2,
}

/// A door, or a gap in a wall.
pub struct Opening {
    pub surface: u32,
    pub edge: Segment,
    /// `None` for a gap, unless design flows have made a door of it.
    pub door: Option<u32>,
    /// The room on its right, which it leads to forwards, and that on its left. `None` is the outside, or a stair.
    pub rooms: [Option<u32>; 2],
}

/// The pieces that a floor falls into when it is cut along its openings.
pub(super) struct Spaces(pub Vec<Region>);

impl Spaces {
    pub fn new(free: &Region, cuts: impl Iterator<Item = Segment>) -> Self {
        /// In metres, and the last in square metres.
        const HAIR: f32 = 0.001;
        const CRACK: f64 = 0.1;
        const SMALLEST: f64 = 0.02;
        // A door may be drawn a little proud of its wall, so its ends are closed too.
        let closed = |cut: Segment| {
            let ends =
                [cut.from, cut.to].map(|end| Segment::new(end, end + cut.left() * HAIR).extended(1.2 * DRAWING_ERROR));
            [cut.extended(0.012), ends[0], ends[1]].map(|line| strip(line, HAIR, HAIR))
        };
        let cuts = union(cuts.flat_map(closed));
        let pieces = if cuts.0.is_empty() { free.polygons.clone() } else { free.polygons.difference(&cuts) };
        // Rounding and drawing both leave cracks where walls meet, and a crack joins no rooms.
        let cores = grown(&pieces, -CRACK / 2.0).into_iter();
        let pieces = cores.map(|core| Region::new(grown(&core.into(), CRACK / 2.0)));
        Self(pieces.filter(|piece| piece.area() > SMALLEST).collect())
    }

    pub fn at(&self, point: Vec2) -> Option<usize> {
        self.0.iter().position(|space| space.contains(point))
    }

    /// Those right beside an opening: on its right and on its left.
    pub fn beside(&self, edge: Segment) -> [Option<usize>; 2] {
        beside(edge, 0.5, |point| self.at(point))
    }
}

/// What lies to the right and to the left of `edge`, at this `share` of the way along it.
pub(super) fn beside<T>(edge: Segment, share: f32, at: impl Fn(Vec2) -> Option<T>) -> [Option<T>; 2] {
    // The other face of a gap may have been cut too.
    [-1.0, 1.0].map(|side| [0.03, 0.12].into_iter().find_map(|metres| at(edge.at(share) + edge.left() * side * metres)))
}

impl Room {
    pub(super) fn unnamed(surface: u32, region: Region) -> Self {
        let point = region.polygons.interior_point().map_or(region.low, |point| from_coord(point.0));
        Self { id: String::new(), surface, region, is_named: false, is_outlined: false, purpose: None, point }
    }
}

impl Venue {
    pub fn room_at(&self, surface: u32, point: Vec2) -> Option<usize> {
        let first = self.rooms.partition_point(|room| room.surface < surface);
        let mut own = self.rooms[first..].iter().take_while(|room| room.surface == surface);
        own.position(|room| room.region.contains(point)).map(|index| first + index)
    }

    /// Gives each room its name, or else a number on its floor, and each opening its rooms.
    pub(super) fn name_rooms(&mut self, names: &[RoomName], report: &mut Report) {
        for RoomName { id, surface, point, shape, purpose, place, .. } in names {
            if shape.is_some() {
                match self.rooms.iter_mut().find(|room| room.is_outlined && room.id == *id) {
                    Some(room) => room.purpose = *purpose,
                    None => report.error(place.misshapen(
                        format!("room `{id}` covers no floor, or only that of other rooms"),
                        "move its `shape` onto the floor, or remove it",
                    )),
                }
                continue;
            }
            let (surface, point) = (*surface as u32, (*point - self.origin).as_vec2());
            let at = self.describe(surface, point);
            let Some(room) = self.room_at(surface, point).map(|room| &mut self.rooms[room]) else {
                let cause = format!("room `{id}` is at {at}, which is in a wall, on a stair or off the floor");
                report.error(place.misshapen(cause, "move its `point` into the room"));
                continue;
            };
            if room.is_named {
                let cause =
                    format!("rooms `{}` and `{id}` are one room, as no wall and door parts them at {at}", room.id);
                let remedy = "close the wall between them, put a [[door]] in its gap, or remove one of the names";
                report.error(place.fault(cause, remedy).of_kind(ProblemKind::Conflict));
                continue;
            }
            (room.id, room.is_named, room.purpose, room.point) = (id.clone(), true, *purpose, point);
        }
        for rooms in self.rooms.chunk_by_mut(|a, b| a.surface == b.surface) {
            let floor = &self.surfaces[rooms[0].surface as usize].id;
            let ids = (1..).map(|number| format!("{floor}-room-{number}"));
            let free_ids = ids.filter(|id| names.iter().all(|name| name.id != *id));
            rooms.iter_mut().filter(|room| !room.is_named).zip(free_ids).for_each(|(room, id)| room.id = id);
        }
        let mut openings = std::mem::take(&mut self.openings);
        for Opening { surface, edge, rooms, .. } in &mut openings {
            *rooms = beside(*edge, 0.5, |point| self.room_at(*surface, point).map(|room| room as u32));
        }
        let is_outlined = |room: Option<u32>| room.is_some_and(|room| self.rooms[room as usize].is_outlined);
        openings.retain(|Opening { door, rooms, .. }| door.is_some() || rooms[0] != rooms[1] || is_outlined(rooms[0]));
        self.openings = openings;
    }

    /// Whether there is floor just to the right of a door, and to its left, beyond the depth of any wall or recess.
    pub(super) fn has_floor_beside(&self, surface: u32, edge: Segment) -> [bool; 2] {
        let surface = self.surface(surface);
        [-1.0, 1.0].map(|side| {
            let across = Segment::new(edge.at(0.5), edge.at(0.5) + edge.left() * side * THICKEST_WALL / 3.0);
            !surface.has_near_wall_across(across) && across.from != across.to && {
                let leads_on = surface.edges.along(across).any(|edge| edge.joins().is_some());
                leads_on || surface.region.contains(across.to)
            }
        })
    }
}
