//! The neighbours of one node in a march, one to a lane.

use bevy::math::Vec2;
use bytemuck::cast_ref;
use fearless_simd::prelude::*;

use super::graph::Link;
use super::sides::SidesPassed;
use super::worksheet::Cell;
use crate::simd::{Floats, LANES, Mask, Ordered, Vectors, Wholes, each_lane, transposed};

/// Lanes past the last link hold the first, so the next one round is always in the next lane.
pub(super) struct Ring<S: Simd> {
    /// The place among the node's links of that in lane 0.
    pub first: usize,
    /// A bit for each lane that this ring is there for.
    pub own: u64,
    /// A bit for each link with a barrier or a joint, which has to be looked at by itself.
    pub unusual: u64,
    pub length: Floats<S>,
    pub is_joint: Mask<S>,
    pub opens_triangle: u64,
    /// The signature of a way that takes the link backwards, and goes on as the node's own does.
    pub sides_by_node: Wholes<S>,
    /// The rest is of the neighbours' cells.
    pub point: Vectors<S>,
    pub cost: Floats<S>,
    pub price: Floats<S>,
    pub empty: Floats<S>,
    pub seeming: Floats<S>,
    pub sides: Wholes<S>,
    pub habit: Wholes<S>,
    pub marks: Wholes<S>,
}

/// Where each of the rings starts that hold so many links. Of several, each ends with the first of the next.
#[inline(always)]
pub(super) fn next_ring(first: usize, links: usize) -> Option<usize> {
    Some(first + LANES - 1).filter(|next| links > LANES && *next < links)
}

impl<S: Simd> Ring<S> {
    /// `links` is not empty, and `sides` is the node's own signature.
    #[inline(always)]
    pub fn gather(simd: S, (links, first): (&[Link], usize), cells: &[Cell], sides: SidesPassed) -> Self {
        let each: [&Link; LANES] = each_lane(
            #[inline(always)]
            |lane| &links[if first + lane < links.len() { first + lane } else { 0 }],
        );
        let theirs: [&[[f32; 4]; 2]; LANES] = each_lane(
            #[inline(always)]
            |lane| cast_ref(&cells[each[lane].to as usize]),
        );
        let [_, length, barrier, rest] = transposed(simd, each_lane(|lane| cast_ref(each[lane])));
        let [x, y, cost, price] = transposed(simd, each_lane(|lane| &theirs[lane][0]));
        let [empty, seeming, signatures, marks] = transposed(simd, each_lane(|lane| &theirs[lane][1]));
        let (rest, signatures): (Wholes<S>, Wholes<S>) = (rest.bitcast(), signatures.bitcast());
        let (joint, added) = (u32::from(SidesPassed::JOINT), rest & 0xffff);
        let is_joint = (added & joint).simd_eq(joint);
        Self {
            first,
            own: (1 << (links.len() - first).min(LANES - usize::from(links.len() > LANES))) - 1,
            unusual: (is_joint | !barrier.bitcast::<Wholes<S>>().simd_eq(0)).to_bitmask(),
            length,
            is_joint,
            opens_triangle: !(rest & 0xff00_0000).simd_eq(0).to_bitmask(),
            sides_by_node: is_joint.select(added ^ joint, added ^ u32::from(sides.bits())),
            point: Vectors { x, y },
            cost,
            price,
            empty,
            seeming,
            sides: signatures & 0xffff,
            habit: signatures >> 16,
            marks: marks.bitcast(),
        }
    }

    /// A bit for each neighbour that has none of these marks.
    #[inline(always)]
    pub fn without(&self, marks: u32) -> u64 {
        (self.marks & marks).simd_eq(0).to_bitmask()
    }

    /// What a metre of each link costs, by the prices at its two ends.
    ///
    /// A link across a joint may lie mostly on the stair. At half price it would pay to step back off the stair to take
    /// it, and people would circle on the top step.
    #[inline(always)]
    pub fn mean(&self, theirs: Floats<S>, own: f32) -> Floats<S> {
        self.is_joint.select(theirs.at_least(own), 0.5 * (theirs + own))
    }

    /// The cheapest way from `point` to somewhere between two neighbours that follow each other, with that place.
    /// `price` is of a metre to each, and `are_usable` has a bit for each that the way may go on from.
    #[inline(always)]
    pub fn cheapest_across(&self, point: Vec2, price: Floats<S>, are_usable: u64) -> (f32, Vec2) {
        let next = |lanes: Floats<S>| lanes.rotate_elements_left::<1>();
        let are_free = are_usable & (are_usable >> 1 | are_usable << (LANES - 1)) & self.opens_triangle & self.own;
        let along = Vectors { x: next(self.point.x), y: next(self.point.y) } - self.point;
        let offset = Vectors { x: point.x - self.point.x, y: point.y - self.point.y };
        // The cost runs evenly from one neighbour's to the next one's.
        let (price, length_squared) = (0.5 * (price + next(price)), along.length_squared());
        let (rise, price_squared) = (next(self.cost) - self.cost, price * price);
        let level_squared = length_squared * price_squared - rise * rise;
        let slant = along.perp_dot(offset).abs() / level_squared.sqrt();
        let share = (offset.dot(along) - rise * slant) * (1.0 / length_squared);
        let is_inside = level_squared.simd_gt(0.0) & share.simd_gt(0.0) & share.simd_lt(1.0);
        let cost = (is_inside & Mask::from_bitmask(price.simd, are_free))
            .select(self.cost + price_squared * slant + rise * share, Floats::splat(price.simd, f32::INFINITY));
        let least = cost.reduce_min();
        let lane = cost.simd_eq(least).to_bitmask().trailing_zeros() as usize % LANES;
        (least, (self.point + along * share).at(lane))
    }
}
