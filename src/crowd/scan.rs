//! The inner loop of perception: sixteen neighbours at a time, on whatever vector instructions the processor has.
//!
//! Sums are kept in whole numbers and ties go to the lowest slot, so the result does not depend on the
//! width of a vector. The tests hold it, bit for bit, to a plain loop over everybody.

use bevy::math::Vec2;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x16};

use super::grid::{LANES, Snapshot};
use super::perception::Close;
use super::senses::Senses;

/// One person, about to look round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observer {
    pub point: Vec2,
    pub surface: u32,
    pub stream: u32,
    pub heading: Vec2,
    /// The direction of their route.
    pub course: Vec2,
    /// The velocity at which they judge whom they would run into.
    pub velocity: Vec2,
    pub radius: f32,
    /// The room they want between shoulders when passing.
    pub margin: f32,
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
    /// The same count, each times how much faster than the observer's velocity they go along the heading.
    pub pulling_away: f32,
    pub oncoming_left: f32,
    pub oncoming_right: f32,
}

/// Weights are summed in steps of one over this.
const WEIGHT_SCALE: f32 = 4096.0;
/// Keeps the time to the nearest approach finite for two who move alike, in m²/s².
pub(super) const LEAST_CLOSING: f32 = 1e-4;

/// Courses merge when the cosine of the angle between them is above this.
pub(super) const MERGING: f32 = -0.5;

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
    let Observer { point, heading, course, velocity, .. } = *observer;
    let (low, high) = senses.bounds(heading, observer.close_range);
    let lanes = u32x16::from_fn(simd, |lane| lane as u32);
    let none = i32x16::splat(simd, 0);
    let [mut leader, mut threat, mut left, mut right] = [Least::new(simd); 4];
    let [mut ahead_sum, mut pace_sum, mut left_sum, mut right_sum] = [none; 4];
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
            let course_x = f32x16::from_slice(simd, &snapshot.course_x[at.clone()]);
            let course_y = f32x16::from_slice(simd, &snapshot.course_y[at.clone()]);
            // Of two who merge, each may be in the other's lane, but only one is ahead along their common course.
            let is_merging_behind = (course_x * course.x + course_y * course.y).simd_gt(MERGING)
                & (x * (course_x + course.x) + y * (course_y + course.y)).simd_lt(0.0);
            let is_in_lane = is_ahead & side.abs().simd_lt(lane) & !is_merging_behind;
            leader.offer(is_in_lane, ahead + side * side / lane * senses.stagger, slots);

            let closing_x = f32x16::from_slice(simd, &snapshot.velocity_x[at.clone()]) - velocity.x;
            let closing_y = f32x16::from_slice(simd, &snapshot.velocity_y[at.clone()]) - velocity.y;
            let time =
                -(x * closing_x + y * closing_y) / (closing_x * closing_x + closing_y * closing_y + LEAST_CLOSING);
            let (miss_x, miss_y, berth) = (x + closing_x * time, y + closing_y * time, touching + observer.margin);
            let inside = berth * berth - (miss_x * miss_x + miss_y * miss_y);
            let is_threat = is_seen & time.simd_gt(0.0) & time.simd_lt(senses.horizon) & inside.simd_gt(0.0);
            threat.offer(is_threat, (time - senses.horizon) * inside, slots);

            let nearness = -(ahead * ahead * per_range_squared + side * side * per_breadth_squared) + 1.0;
            let (counts, weight) = (is_ahead & nearness.simd_gt(0.0), ahead * nearness * WEIGHT_SCALE);
            let against = -(course_x * heading.x + course_y * heading.y);
            let is_stranger = !u32x16::from_slice(simd, &snapshot.stream[at]).simd_eq(observer.stream);
            let oncoming =
                (counts & is_stranger & against.simd_gt(0.0)).select((weight * against).to_int::<i32x16<S>>(), none);
            ahead_sum += counts.select(weight.to_int::<i32x16<S>>(), none);
            pace_sum +=
                counts.select((weight * (closing_x * heading.x + closing_y * heading.y)).to_int::<i32x16<S>>(), none);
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
        pulling_away: pace_sum.reduce_sum() as f32 / WEIGHT_SCALE,
        oncoming_left: left_sum.reduce_sum() as f32 / WEIGHT_SCALE,
        oncoming_right: right_sum.reduce_sum() as f32 / WEIGHT_SCALE,
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::Simulation;
    use crate::crowd::Position;
    use crate::random::{Purpose, Random};

    /// One person at a time, over everybody, with no grid. With the close slots.
    fn plain_scan(snapshot: &Snapshot, senses: &Senses, me: &Observer) -> (Findings, Vec<usize>) {
        let (mut least, mut sums, mut close) = ([None::<(f32, u32)>; 4], [0; 4], Vec::new());
        for slot in (0..snapshot.details.len()).filter(|slot| snapshot.surface[*slot] == me.surface) {
            let offset = snapshot.point(slot) - me.point;
            let (distance_squared, ahead, side) =
                (offset.length_squared(), offset.dot(me.heading), me.heading.perp_dot(offset));
            close.extend((distance_squared < me.close_range.powi(2)).then_some(slot));
            if distance_squared >= senses.range.powi(2)
                || ahead * ahead.abs() <= distance_squared * senses.edge_cosine_squared
            {
                continue;
            }
            let mut offer = |which: usize, key: f32| {
                if least[which].is_none_or(|(best, _)| key < best) {
                    least[which] = Some((key, slot as u32));
                }
            };
            offer(if side > 0.0 { 2 } else { 3 }, distance_squared);
            let (course, touching) = (snapshot.course(slot), snapshot.radius[slot] + me.radius);
            let lane = touching * senses.lane_share;
            if ahead > 0.0
                && side.abs() < lane
                && !(course.dot(me.course) > MERGING && offset.dot(course + me.course) < 0.0)
            {
                offer(0, ahead + side * side / lane * senses.stagger);
            }
            let closing = snapshot.velocity(slot) - me.velocity;
            let time = -offset.dot(closing) / (closing.length_squared() + LEAST_CLOSING);
            let inside = (touching + me.margin).powi(2) - (offset + closing * time).length_squared();
            if time > 0.0 && time < senses.horizon && inside > 0.0 {
                offer(1, (time - senses.horizon) * inside);
            }
            let nearness =
                1.0 - (ahead * ahead * (1.0 / senses.range.powi(2)) + side * side * (1.0 / senses.breadth.powi(2)));
            if ahead > 0.0 && nearness > 0.0 {
                let weight = ahead * nearness * WEIGHT_SCALE;
                sums[0] += weight as i32;
                sums[3] += (weight * closing.dot(me.heading)) as i32;
                if snapshot.stream[slot] != me.stream {
                    sums[if side > 0.0 { 1 } else { 2 }] += (weight * (-course.dot(me.heading)).max(0.0)) as i32;
                }
            }
        }
        let [leader, threat, left, right] = least.map(|found| found.map(|(_, slot)| slot));
        let [ahead, oncoming_left, oncoming_right, pulling_away] = sums.map(|sum| sum as f32 / WEIGHT_SCALE);
        (Findings { leader, threat, left, right, ahead, pulling_away, oncoming_left, oncoming_right }, close)
    }

    /// Every instruction set that this processor has.
    fn levels() -> Vec<Level> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let between = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let between = [None];
        [Level::baseline(), best].into_iter().chain(between.into_iter().flatten()).collect()
    }

    #[test]
    fn the_grid_and_every_instruction_set_agree_with_the_plain_loop() {
        // Two floors, and a site large enough that its cells wrap round the table.
        let text = "floor = [{ walkable = { rect = [0, 0, 300, 300] } }, { elevation = 3, walkable = { rect = [0, 0, 30, 30] } }]
            exit = [{ floor = 'floor-1', shape = { circle = [10, 10, 1] } }, { floor = 'floor-2', shape = { circle = [9, 9, 1] } }]
            crowd = [
                { floor = 'floor-1', shape = { rect = [0, 0, 300, 300] }, count = 300 },
                { floor = 'floor-1', shape = { rect = [0, 0, 15, 15] }, count = 400, radius = { uniform = [0.18, 0.24] } },
                { floor = 'floor-2', shape = { rect = [0, 0, 30, 30] }, count = 300 },
            ]";
        let mut simulation = Simulation::new(&crate::Level::from_text("test", text)).unwrap();
        (0..40).for_each(|_| simulation.step());
        let (snapshot, mut random) = (simulation.world().resource::<Snapshot>(), Random::new(1, Purpose::Traits, 0, 0));
        let mut leaders = 0;
        for slot in 0..snapshot.details.len() {
            let senses = Senses::new(2.0, random.between(30.0, 350.0) as f32);
            let (point, surface, heading) = (snapshot.point(slot), snapshot.surface[slot], random.direction());
            let me = Observer {
                point,
                surface,
                heading,
                stream: snapshot.stream[slot],
                course: random.direction(),
                velocity: heading,
                radius: 0.2,
                margin: 0.2,
                close_range: 0.7,
            };
            let (wanted, wanted_close) = plain_scan(snapshot, &senses, &me);
            leaders += u32::from(wanted.leader.is_some());
            for level in levels() {
                let (mut close, mut found_close) = (Close::within(me.close_range), vec![slot]);
                assert_eq!(
                    dispatch!(level, simd => scan(simd, snapshot, &senses, &me, &mut close)),
                    wanted,
                    "{level:?}"
                );
                close.for_each(
                    snapshot,
                    &Position { point, previous: point, surface },
                    snapshot.details[slot].id,
                    |other, _| found_close.push(other),
                );
                found_close.sort_unstable();
                assert_eq!(found_close, wanted_close);
            }
        }
        assert!(leaders > 200);
    }
}
