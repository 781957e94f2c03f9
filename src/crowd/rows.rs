//! How people get along a stand: in file to the nearer end of their row, and at stair speed in the aisles.

use bevy::math::Vec2;

use super::components::{Body, Position};
use super::route::{Wayfinder, speed_on};
use crate::level::content::StairKind;
use crate::routing::Field;
use crate::venue::{Footing, RowEnd};

/// A metre of a row takes about as long as this many on the level.
const ROW_COST: f32 = 1.6;
/// People aim at the middle of the clearway this many metres ahead.
const AIM_AHEAD: f32 = 0.6;

impl Wayfinder<'_> {
    /// For somebody in a row, the direction to take and the cost of the rest of the way.
    ///
    /// Congestion has no say in the choice of end: there is no passing in a row, so two who disagreed would lock it.
    pub(super) fn way_along_row(&self, field: &Field, position: &Position, body: &Body) -> Option<(Vec2, f32)> {
        let (nearer, other) = self.venue.surface(position.surface).row_ends(position.point)?;
        let with_node = |end: RowEnd| {
            Some((end, self.locate(&Position { point: end.mouth, ..*position }, body, |node| field.reaches(node))?))
        };
        let is_open = |(_, node): &(RowEnd, u32)| field.is_open_from(*node);
        let (end, node) = match with_node(nearer) {
            Some(way) if is_open(&way) => way,
            shut => other.and_then(with_node).filter(|way| is_open(way) || shut.is_none()).or(shut)?,
        };
        let offset = end.mouth - position.point;
        let direction = (end.along * AIM_AHEAD + offset.reject_from_normalized(end.along)).normalize();
        Some((direction, field.lead(node).cost + ROW_COST * offset.dot(end.along)))
    }
}

/// The free speed in plan. People edge along a row as fast as they go down a stair.
pub(super) fn speed_on_stand(footing: Footing, body: &Body, heading: Vec2) -> f32 {
    match footing {
        Footing::Row => body.speed_down.min(body.free_speed),
        Footing::Aisle { uphill, grade } => speed_on(StairKind::Stair, grade * heading.dot(uphill), body),
        Footing::Gangway => body.free_speed,
    }
}
