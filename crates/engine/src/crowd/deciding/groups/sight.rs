//! What a member sees of people and of walls.

use bevy::math::Vec2;

use super::GroupContext;
use super::mate::Mate;
use crate::crowd::Ellipse;
use crate::crowd::components::Position;
use crate::geometry::Segment;
use crate::venue::{EdgeKind, REACH};

/// The ellipse's half axes, in radii of the body: ahead, and to the side.
const ELLIPSE: Vec2 = Vec2::new(20.0, 6.0);
/// The cosine of 110°.
const EDGE_COSINE: f32 = -0.342;

/// Benchabane 2011, chapter 5: an ellipse along the heading, cut to 110° on either side.
fn is_in_ellipse(offset: Vec2, heading: Vec2, radius: f32) -> bool {
    Ellipse { half_axes: ELLIPSE * radius, edge_cosine: EDGE_COSINE }.contains(offset, heading)
}

impl Mate {
    /// In metres.
    pub fn range_of_sight(&self) -> f32 {
        (ELLIPSE.x * self.body.radius).min(self.sight)
    }

    pub fn has_in_view(&self, point: Vec2) -> bool {
        is_in_ellipse(point - self.point(), self.heading, self.body.radius)
            && point.distance(self.point()) <= self.sight
    }

    /// Whether no wall, shut door or slit lies between them and `point`.
    pub fn has_line_to(&self, point: Vec2, context: GroupContext) -> bool {
        self.is_clear(Segment::new(self.point(), point), 0.0, context)
    }

    pub fn can_reach(&self, other: &Position, context: GroupContext) -> bool {
        other.surface == self.position.surface && self.has_line_to(other.point, context)
    }

    /// Whether their body fits along the next `metres` in `direction`.
    pub fn can_walk(&self, direction: Vec2, metres: f32, context: GroupContext) -> bool {
        // Starting a little way on, so that a wall which they are leaving does not count.
        let (near, far) = (self.point() + direction * self.body.radius, self.point() + direction * metres);
        self.is_clear(Segment::new(near, far), self.body.core(), context)
    }

    fn is_clear(&self, path: Segment, margin: f32, context: GroupContext) -> bool {
        let passage = context.wayfinder.passage(&self.body);
        context.wayfinder.router.graph.is_clear(passage, self.position.surface, path, margin)
    }

    /// On a stair or a stand, or by a door, a stair's end or walls on two sides.
    pub fn is_in_bottleneck(&self, context: GroupContext) -> bool {
        /// Walls whose bearings differ by more than 60° leave no easy way round somebody.
        const SAME_SIDE: f32 = 0.5;
        let surface = context.wayfinder.venue.surface(self.position.surface);
        let mut first_wall = None;
        !surface.is_floor()
            || surface.edges.near(self.point()).iter().any(|edge| {
                let offset = edge.segment.closest(self.point()) - self.point();
                match edge.kind {
                    _ if offset.length_squared() > REACH * REACH => false,
                    EdgeKind::Line(_) => false,
                    EdgeKind::Wall => {
                        let bearing = offset.normalize_or_zero();
                        first_wall.get_or_insert(bearing).dot(bearing) < SAME_SIDE
                    }
                    _ => true,
                }
            })
    }

    pub fn has_stranger_ahead(&self, is_mate: impl Fn(u32) -> bool, context: GroupContext) -> bool {
        /// In metres.
        const NEAR: f32 = 1.2;
        let mut near = context.snapshot.within(self.position.surface, self.point(), NEAR);
        near.any(|(slot, offset)| offset.dot(self.own_direction) > 0.0 && !is_mate(context.snapshot.id[slot]))
    }

    /// With more than about one stranger a square metre round them.
    pub fn is_in_crowd(&self, is_mate: impl Fn(u32) -> bool, context: GroupContext) -> bool {
        const MOST_WITHIN_A_METRE: usize = 4;
        let near = context.snapshot.within(self.position.surface, self.point(), 1.0);
        near.filter(|(slot, _)| !is_mate(context.snapshot.id[*slot])).count() > MOST_WITHIN_A_METRE
    }

    /// The unit direction away from the nearest wall, if they are up against one.
    pub fn way_off_wall(&self, context: GroupContext) -> Option<Vec2> {
        let edges = context.wayfinder.venue.surface(self.position.surface).edges.near(self.point());
        let walls = edges.iter().filter(|edge| edge.kind == EdgeKind::Wall);
        let offsets = walls.map(|wall| self.point() - wall.segment.closest(self.point()));
        let nearest = offsets.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
        nearest.try_normalize().filter(|_| nearest.length() < 2.0 * self.body.radius)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ellipse_is_twenty_radii_long_six_wide_and_blind_behind() {
        let sees = |x, y| is_in_ellipse(Vec2::new(x, y), Vec2::Y, 0.2);
        assert!(sees(0.0, 3.9) && !sees(0.0, 4.1));
        assert!(sees(-1.1, 0.0) && !sees(-1.3, 0.0));
        assert!(sees(1.0, -0.3) && !sees(1.0, -0.4) && !sees(0.0, -1.0));
    }
}
