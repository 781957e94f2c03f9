//! The inner loop of perception: sixteen neighbours at a time, on whatever vector instructions the processor has.
//!
//! Sums are kept in whole numbers and ties go to the lowest slot, so the result does not depend on the
//! width of a vector. The tests hold it, bit for bit, to a plain loop over everybody.

use bevy::math::Vec2;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x16};

use super::grid::{LANES, Snapshot};
use super::perception::{Close, Senses};

/// One person, about to look round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observer {
    pub point: Vec2,
    pub surface: u32,
    pub heading: Vec2,
    /// The velocity at which they judge whom they would run into.
    pub velocity: Vec2,
    pub radius: f32,
    /// Everybody nearer than this is listed, seen or not.
    pub close_range: f32,
}

/// Slots in the snapshot, and weighted counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Findings {
    pub leader: Option<u32>,
    pub threat: Option<u32>,
    pub left: Option<u32>,
    pub right: Option<u32>,
    pub ahead: f32,
    pub oncoming_left: f32,
    pub oncoming_right: f32,
}

/// Weights are summed in steps of one over this.
const WEIGHT_SCALE: f32 = 4096.0;
/// Keeps the time to the nearest approach finite for two who move alike, in m²/s².
pub(super) const LEAST_CLOSING: f32 = 1e-4;
/// How much further off somebody seems at the very edge of one's lane, as a share of its half-width.
pub(super) const LANE_EDGE: f32 = 1.0;

/// The lowest key so far in each lane, with its slot.
#[derive(Clone, Copy)]
struct Least<S: Simd> {
    keys: f32x16<S>,
    slots: u32x16<S>,
}

impl<S: Simd> Least<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { keys: f32x16::splat(simd, f32::INFINITY), slots: u32x16::splat(simd, u32::MAX) }
    }

    #[inline(always)]
    fn offer(&mut self, counts: mask32x16<S>, keys: f32x16<S>, slots: u32x16<S>) {
        let better = counts & (keys.simd_lt(self.keys) | (keys.simd_eq(self.keys) & slots.simd_lt(self.slots)));
        (self.keys, self.slots) = (better.select(keys, self.keys), better.select(slots, self.slots));
    }

    #[inline(always)]
    fn slot(self, simd: S) -> Option<u32> {
        let is_least = self.keys.simd_eq(self.keys.reduce_min());
        Some(is_least.select(self.slots, u32x16::splat(simd, u32::MAX)).reduce_min()).filter(|slot| *slot != u32::MAX)
    }
}

#[inline(always)]
pub(super) fn scan<S: Simd>(
    simd: S,
    snapshot: &Snapshot,
    senses: &Senses,
    observer: &Observer,
    close: &mut Close,
) -> Findings {
    let Observer { point, heading, velocity, .. } = *observer;
    let (low, high) = senses.bounds(heading, observer.close_range);
    let lanes = u32x16::from_fn(simd, |lane| lane as u32);
    let none = i32x16::splat(simd, 0);
    let [mut leader, mut threat, mut left, mut right] = [Least::new(simd); 4];
    let [mut ahead_sum, mut left_sum, mut right_sum] = [none; 3];
    let (per_range_squared, per_breadth_squared) = (1.0 / senses.range.powi(2), 1.0 / senses.breadth.powi(2));

    for run in snapshot.runs(observer.surface, point + low, point + high) {
        let mut first = run.start;
        while first < run.end {
            let at = first..first + LANES;
            let slots = lanes + first as u32;
            let is_here = slots.simd_lt(run.end as u32)
                & u32x16::from_slice(simd, &snapshot.surface[at.clone()]).simd_eq(observer.surface);
            let x = f32x16::from_slice(simd, &snapshot.x[at.clone()]) - point.x;
            let y = f32x16::from_slice(simd, &snapshot.y[at.clone()]) - point.y;
            let distance_squared = x * x + y * y;
            close.add_lanes(first, (is_here & distance_squared.simd_lt(observer.close_range.powi(2))).to_bitmask());

            let (ahead, side) = (x * heading.x + y * heading.y, y * heading.x - x * heading.y);
            let in_cone = (ahead * ahead.abs()).simd_gt(distance_squared * senses.edge_cosine_squared);
            let is_seen = is_here & in_cone & distance_squared.simd_lt(senses.range.powi(2));
            let (is_ahead, is_left) = (is_seen & ahead.simd_gt(0.0), side.simd_gt(0.0));
            left.offer(is_seen & is_left, distance_squared, slots);
            right.offer(is_seen & !is_left, distance_squared, slots);

            let touching = f32x16::from_slice(simd, &snapshot.radius[at.clone()]) + observer.radius;
            let lane = touching * senses.lane_share;
            leader.offer(is_ahead & side.abs().simd_lt(lane), ahead + side * side / lane * LANE_EDGE, slots);

            let closing_x = f32x16::from_slice(simd, &snapshot.velocity_x[at.clone()]) - velocity.x;
            let closing_y = f32x16::from_slice(simd, &snapshot.velocity_y[at.clone()]) - velocity.y;
            let time =
                -(x * closing_x + y * closing_y) / (closing_x * closing_x + closing_y * closing_y + LEAST_CLOSING);
            let (miss_x, miss_y, berth) = (x + closing_x * time, y + closing_y * time, touching + senses.margin);
            let inside = berth * berth - (miss_x * miss_x + miss_y * miss_y);
            let is_threat = is_seen & time.simd_gt(0.0) & time.simd_lt(senses.horizon) & inside.simd_gt(0.0);
            threat.offer(is_threat, (time - senses.horizon) * inside, slots);

            let nearness = -(ahead * ahead * per_range_squared + side * side * per_breadth_squared) + 1.0;
            let (counts, weight) = (is_ahead & nearness.simd_gt(0.0), ahead * nearness * WEIGHT_SCALE);
            let course_x = f32x16::from_slice(simd, &snapshot.course_x[at.clone()]);
            let against = -(course_x * heading.x + f32x16::from_slice(simd, &snapshot.course_y[at]) * heading.y);
            let oncoming = (counts & against.simd_gt(0.0)).select((weight * against).to_int::<i32x16<S>>(), none);
            ahead_sum += counts.select(weight.to_int::<i32x16<S>>(), none);
            left_sum += is_left.select(oncoming, none);
            right_sum += is_left.select(none, oncoming);
            first += LANES;
        }
    }
    Findings {
        leader: leader.slot(simd),
        threat: threat.slot(simd),
        left: left.slot(simd),
        right: right.slot(simd),
        ahead: ahead_sum.reduce_sum() as f32 / WEIGHT_SCALE,
        oncoming_left: left_sum.reduce_sum() as f32 / WEIGHT_SCALE,
        oncoming_right: right_sum.reduce_sum() as f32 / WEIGHT_SCALE,
    }
}
