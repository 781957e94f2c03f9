//! The shape of everybody's cone, which the running model sets.

use bevy::prelude::*;
use fearless_simd::prelude::*;

use crate::simd::{Floats, Ordered, Vectors};

/// Two ordinary radii, in metres. Distances are given as if between such bodies, so rules hold for any size.
pub(crate) const ORDINARY_TOUCH: f32 = 0.4;

/// The shape of everybody's cone, and what counts as being in the way.
#[derive(Resource, Clone, Copy, Debug)]
pub struct Senses {
    /// In metres.
    pub range: f32,
    /// The cosine of half the cone's angle, squared but keeping its sign.
    pub edge_cosine_squared: f32,
    /// The cone's left edge, for somebody who faces east.
    edge: Vec2,
    /// Density is counted in a half ellipse, this many metres to each side.
    pub breadth: f32,
    /// One walks behind whoever is less than this share of two radii to the side.
    pub lane_share: f32,
    /// How much further off somebody seems at the very edge of that lane, as a share of its half-width.
    pub stagger: f32,
    /// The room one likes between shoulders when passing, in metres.
    pub margin: f32,
    /// How many seconds ahead a collision is foreseen.
    pub horizon: f32,
    /// How far towards their free speed somebody who is held up looks for collisions, from 0 to 1.
    pub eagerness: f32,
    /// In a dense crowd, those who are more than this many metres to the side are hidden by others.
    pub breadth_in_a_crowd: f32,
}

impl Default for Senses {
    /// Benchabane's 110° to either side.
    fn default() -> Self {
        Self::new(2.0, 220.0)
    }
}

impl Senses {
    pub fn new(range: f32, degrees: f32) -> Self {
        let (sine, cosine) = libm::sincosf(degrees.to_radians() / 2.0);
        let (edge_cosine_squared, edge) = (cosine * cosine.abs(), Vec2::new(cosine, sine));
        Self {
            range,
            edge_cosine_squared,
            edge,
            breadth: 0.8,
            lane_share: 0.65,
            stagger: 1.0,
            margin: 0.15,
            horizon: 2.0,
            eagerness: 0.3,
            breadth_in_a_crowd: range,
        }
    }

    /// Sets the lane's half-width in metres, and its [`Self::stagger`].
    pub fn with_lane(self, half_width: f32, stagger: f32) -> Self {
        Self { lane_share: half_width / ORDINARY_TOUCH, stagger, ..self }
    }

    pub fn with_foresight(self, horizon: f32, margin: f32, eagerness: f32) -> Self {
        Self { margin, horizon, eagerness, ..self }
    }

    /// How many metres further off somebody in one's lane seems, for each square metre that they are to the side.
    #[inline(always)]
    pub(crate) fn stagger_for<S: Simd>(&self, radius: Floats<S>) -> Floats<S> {
        self.stagger / (2.0 * radius * self.lane_share)
    }

    /// A box round the cone and the close range, as offsets from the observer. `limits` are that range, and how far to
    /// the side they see.
    #[inline(always)]
    pub(crate) fn bounds<S: Simd>(&self, heading: Vectors<S>, limits: [Floats<S>; 2]) -> (Vectors<S>, Vectors<S>) {
        let Vectors { x, y } = heading;
        let low = Vectors { x: -self.reach(-x, y, limits), y: -self.reach(-y, x, limits) };
        (low, Vectors { x: self.reach(x, y, limits), y: self.reach(y, x, limits) })
    }

    /// Along an axis, the cone reaches its full range if it contains the axis, or else as far as an edge does.
    #[inline(always)]
    fn reach<S: Simd>(&self, along: Floats<S>, across: Floats<S>, [least, aside]: [Floats<S>; 2]) -> Floats<S> {
        let of_edge = self.edge.x * along + self.edge.y * across.abs();
        let of_cone = along.simd_ge(self.edge.x).select(Floats::splat(along.simd, 1.0), of_edge) * self.range;
        let of_strip = along.at_least(along * self.edge.x.min(0.0)) * self.range + aside * across.abs();
        of_cone.at_most(of_strip).at_least(least) + 0.001
    }

    /// The weighted count that one person a square metre gives.
    pub fn count_at_unit_density(&self) -> f32 {
        let in_cone = if self.edge.x > 0.0 {
            self.edge.y * self.range / (self.edge * Vec2::new(self.breadth, self.range)).length()
        } else {
            1.0
        };
        4.0 / 15.0 * self.range * self.range * self.breadth * in_cone
    }
}
