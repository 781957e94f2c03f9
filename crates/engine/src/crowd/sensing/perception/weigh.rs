//! Picks out and counts those whom eight observers see: each one's first, then each one's second, and so on.

use fearless_simd::prelude::*;

use super::look::Lists;
use super::observers::Observers;
use crate::crowd::sensing::senses::Senses;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::simd::{Floats, LANES, Mask, Ordered, Wholes, bits, each_lane};

/// Keeps the time to the nearest approach finite for two who move alike, in m²/s².
pub(super) const LEAST_CLOSING: f32 = 1e-4;
/// Courses merge when the cosine of the angle between them is above this.
pub(super) const MERGING: f32 = -0.5;
/// People go the same way when it is above this.
pub(super) const SAME_WAY: f32 = 0.5;
/// A key gives up its last bits to say whose it is, so that one minimum finds both. Nobody attends to more people
/// than that allows, which only a heap without contact has in one cone.
pub(super) const WHOSE: u32 = 1023;

/// Somebody whom each observer has picked out, if `is_found`.
#[derive(Clone, Copy)]
pub(super) struct Picked<S: Simd> {
    pub is_found: Mask<S>,
    /// Safe to read in every lane.
    pub slots: [u32; LANES],
}

pub(super) struct Findings<S: Simd> {
    pub leader: Picked<S>,
    pub threat: Picked<S>,
    pub left: Picked<S>,
    pub right: Picked<S>,
    /// A weighted count.
    pub ahead: Floats<S>,
    /// The same count, each times how much faster than the observer's eager speed they go along the heading.
    pub pulling_away: Floats<S>,
    /// The same count of strangers, to the left and the right, each times how squarely they come the other way.
    pub oncoming: [Floats<S>; 2],
    /// The same count of those who go the same way, each times their metres to the side and how steeply they head in.
    pub converging: Floats<S>,
}

/// The least key so far in each lane.
#[derive(Clone, Copy)]
struct Least<S: Simd>(Wholes<S>);

impl<S: Simd> Least<S> {
    /// The bits of a float that is not negative sort as it does.
    #[inline(always)]
    fn offer(&mut self, counts: Mask<S>, keys: Wholes<S>, whose: Wholes<S>) {
        self.0 = self.0.min((keys & !WHOSE) | whose | !bits(counts));
    }

    #[inline(always)]
    fn picked(self, seen: &Lists) -> Picked<S> {
        let is_found = !self.0.simd_eq(u32::MAX);
        let whose = is_found.select(self.0 & WHOSE, Wholes::splat(self.0.simd, 0));
        Picked {
            is_found,
            slots: each_lane(
                #[inline(always)]
                |lane| seen.slots[seen.starts[lane] + whose[lane] as usize],
            ),
        }
    }
}

#[inline(always)]
fn nth_of_each(lists: &[&[u32]; LANES], index: usize) -> [u32; LANES] {
    each_lane(
        #[inline(always)]
        |lane| lists[lane][index],
    )
}

#[inline(always)]
pub(super) fn weigh<S: Simd>(
    simd: S,
    (snapshot, senses): (&Snapshot, &Senses),
    observers: &Observers<S>,
    seen: &mut Lists,
) -> Findings<S> {
    let Observers { point, heading, course, radius, margin, stream, .. } = *observers;
    let counts = Wholes::from_fn(simd, |lane| seen.count(lane) as u32).min(WHOSE);
    let most = counts.reduce_max() as usize;
    seen.make_room(seen.starts[LANES] + most + 1);
    let lists: [&[u32]; LANES] = each_lane(
        #[inline(always)]
        |lane| &seen.slots[seen.starts[lane]..][..most],
    );

    let [mut leader, mut threat, mut left, mut right] = [Least(Wholes::splat(simd, u32::MAX)); 4];
    let [mut ahead_sum, mut pace_sum, mut left_sum, mut right_sum, mut converging] = [Floats::splat(simd, 0.0); 5];
    let (per_range_squared, per_breadth_squared) = (1.0 / senses.range.powi(2), 1.0 / senses.breadth.powi(2));
    let (stagger, velocity) = (senses.stagger_for(radius), heading * observers.eager_speed);
    for turn in 0..most {
        let other = snapshot.motion_of_each(simd, nth_of_each(&lists, turn));
        let whose = Wholes::splat(simd, turn as u32);
        let (is_seen, offset) = (whose.cast_signed().simd_lt(counts.cast_signed()), other.point - point);
        let (distance_squared, ahead, side) = (offset.length_squared(), offset.dot(heading), heading.perp_dot(offset));
        let (is_ahead, is_left) = (is_seen & ahead.simd_gt(0.0), side.simd_gt(0.0));
        left.offer(is_seen & is_left, distance_squared.bitcast(), whose);
        right.offer(is_seen & !is_left, distance_squared.bitcast(), whose);

        let touching = other.radius + radius;
        // Of two who merge, each may be in the other's lane, but only one is ahead along their common course.
        let alignment = other.course.dot(course);
        let is_merging_behind = alignment.simd_gt(MERGING) & offset.dot(other.course + course).simd_lt(0.0);
        let is_in_lane = is_ahead & side.abs().simd_lt(touching * senses.lane_share) & !is_merging_behind;
        leader.offer(is_in_lane, (ahead + side * side * stagger).bitcast(), whose);

        let (closing, berth) = (velocity - other.velocity, touching + margin);
        let time = offset.dot(closing) / (closing.length_squared() + LEAST_CLOSING);
        let inside = berth * berth - (offset - closing * time).length_squared();
        let is_threat = is_seen & time.simd_gt(0.0) & time.simd_lt(senses.horizon) & inside.simd_gt(0.0);
        threat.offer(is_threat, !((senses.horizon - time) * inside).bitcast::<Wholes<S>>(), whose);

        let nearness = 1.0 - (ahead * ahead * per_range_squared + side * side * per_breadth_squared);
        let weight = (ahead * nearness.at_least(0.0)).only(is_ahead);
        ahead_sum += weight;
        pace_sum -= weight * closing.dot(heading);
        converging -=
            (weight * course.perp_dot(offset) * course.perp_dot(other.course)).only(alignment.simd_gt(SAME_WAY));
        let is_stranger = is_ahead & !other.stream.simd_eq(stream);
        if is_stranger.any_true() {
            let oncoming = (weight * (-other.course.dot(heading)).at_least(0.0)).only(is_stranger);
            left_sum += oncoming.only(is_left);
            right_sum += oncoming.only(!is_left);
        }
    }
    Findings {
        leader: leader.picked(seen),
        threat: threat.picked(seen),
        left: left.picked(seen),
        right: right.picked(seen),
        ahead: ahead_sum,
        pulling_away: pace_sum,
        oncoming: [left_sum, right_sum],
        converging,
    }
}
