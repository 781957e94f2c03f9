//! Doors that find their wall, and exits that find their door.

use bevy::math::DVec2;
use geo::{ConvexHull, MultiPoint};

use super::{Board, REACH};
use crate::app::editor::model::{Figure, Form, Kind, Object, nearest_on};
use crate::geometry::coord;

/// The ground laid outside a door, in metres: how far out it goes, and how far to each side.
const PORCH: DVec2 = DVec2::new(2.0, 0.75);
/// Of the exit at its far end, in metres.
const EXIT_DEPTH: f64 = 0.6;
/// A porch starts this many metres inside, so that rounding leaves no crack.
const OVERLAP: f64 = 0.05;
/// An exit drawn in the open is joined to an outer door that is at most this many metres from it.
const FURTHEST_DOOR: f64 = 6.0;

impl Board {
    /// A door of this width in the wall that `point` is on or beside.
    pub(super) fn door_at(&self, point: DVec2, width: f64) -> Option<Figure> {
        let reach = self.metres(2.0 * REACH);
        let is_solid = |object: &&Object| matches!(object.key.kind, Kind::Wall | Kind::Obstacle);
        let solids = self.scene().on(self.floor).filter(is_solid).filter(|solid| solid.is_near(point, reach));
        let sides = solids.flat_map(|solid| solid.figure.sides().map(move |side| (side, solid.thickness / 2.0)));
        let gaps = sides.map(|(side, half)| (side, nearest_on(side, point).distance(point) - half));
        // The end of a thick wall is no place for a door.
        let fitting = gaps.filter(|([from, to], gap)| *gap <= reach && from.distance(*to) >= width / 2.0);
        let ([from, to], _) = fitting.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (along, length) = ((to - from).normalize(), from.distance(to));
        let half = width.min(length) / 2.0;
        let middle = from + along * along.dot(self.on_grid(point) - from).min(length - half).max(half);
        Some(Figure::new(Form::Edge, [middle - along * half, middle + along * half]).tidied())
    }

    /// The doors of this floor with no ground on one side: the ends of each, and the direction of that side.
    fn outer_doors(&self) -> impl Iterator<Item = ([DVec2; 2], DVec2)> {
        /// Beyond most walls, in metres.
        const STEP: f64 = 0.6;
        self.scene().all(Kind::Door).filter(|door| door.is_on(self.floor)).filter_map(|door| {
            let [from, to] = door.figure.exactly()?;
            let across = (to - from).perp().try_normalize()?;
            let has_ground = |side: DVec2| self.scene().has_ground_at(self.floor, from.midpoint(to) + side * STEP);
            [across, -across]
                .into_iter()
                .find(|side| !has_ground(*side) && has_ground(-*side))
                .map(|out| ([from, to], out))
        })
    }

    /// A porch outside the outer door under the pointer, and an exit at its far end.
    pub(super) fn way_out(&self) -> Option<[Figure; 2]> {
        let point = self.pointer.at;
        let is_under = |(ends, _): &(_, _)| nearest_on(*ends, point).distance(point) <= self.metres(2.0 * REACH);
        let ([from, to], out) = self.outer_doors().find(is_under)?;
        let aside = (to - from).normalize() * PORCH.y;
        let band = |near: f64| {
            let [one, other] = [from - aside, to + aside];
            let corners = [one + out * near, other + out * near, other + out * PORCH.x, one + out * PORCH.x];
            Figure::new(Form::Area, corners).tidied()
        };
        Some([band(-OVERLAP), band(PORCH.x - EXIT_DEPTH)])
    }

    /// The ground that an exit drawn outside a door needs, to be walked to.
    pub(super) fn path_to(&self, exit: &Figure) -> Option<Figure> {
        let [low, high] = exit.bounds()?;
        if self.scene().has_ground_at(self.floor, low.midpoint(high)) {
            return None;
        }
        let gap = |([from, to], _): &([DVec2; 2], DVec2)| exit.distance(from.midpoint(*to));
        let near = self.outer_doors().filter(|door| gap(door) <= FURTHEST_DOOR);
        let (ends, out) = near.min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let outline = exit.outline();
        let corners: MultiPoint = outline.points().chain(ends.map(|end| end - out * OVERLAP)).map(coord).collect();
        Some(Figure::of_polygons([&corners.convex_hull()]).tidied())
    }

    /// The doors that lie in the selected walls, and so go where they go.
    pub(super) fn carried_doors(&self) -> impl Iterator<Item = &Object> {
        let walls: Vec<&Object> = self.selected().filter(|object| object.key.kind == Kind::Wall).collect();
        self.scene().all(Kind::Door).filter(move |door| {
            let holds = |wall: &&Object| {
                let is_in = |end| wall.is_near(end, 0.0) && wall.figure.distance(end) <= wall.thickness / 2.0 + 0.001;
                door.is_on(wall.key.owner) && door.figure.points().all(is_in)
            };
            !self.selection.contains(&door.key) && walls.iter().any(holds)
        })
    }
}
