//! The inner loop of perception: sixteen neighbours at a time, on whatever vector instructions the processor has.
//!
//! Sums are kept in whole numbers and ties go to the first seen, so the result does not depend on the
//! width of a vector. The tests hold it, bit for bit, to a plain loop over everybody.

use std::ops::Range;

use bevy::math::Vec2;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x16};

use super::grid::{Cells, LANES, Snapshot};
use super::senses::Senses;

/// One person, about to look round.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Observer {
    pub id: u32,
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
    /// See [`Self::with_cells`].
    pub cells: Cells,
}

impl Observer {
    /// Finds the cells that hold the cone and the close range.
    #[inline(always)]
    pub fn with_cells(self, snapshot: &Snapshot, senses: &Senses) -> Self {
        let (low, high) = senses.bounds(self.heading, self.close_range);
        Self { cells: snapshot.cells(self.surface, self.point + low, self.point + high), ..self }
    }
}

/// The slots of those within the close range, as far as there is room, and how many there are.
#[derive(Clone, Copy, Default)]
pub(super) struct Felt {
    pub slots: [u32; 2 * LANES],
    pub count: u32,
}

/// Slots in the snapshot, and weighted counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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

/// A key gives up its last bits to say whose it is, so that one minimum finds both. Nobody attends to more people
/// than that allows, which only a heap without contact has in one cone.
const WHOSE: u32 = 1023;
/// Marks the slot of somebody of another stream.
const STRANGER: u32 = 1 << 31;

/// Those whom a block of observers see, one observer's after another's, packed so that few lanes are idle.
#[derive(Default)]
pub(super) struct InSight {
    /// The offset from the observer, then velocity, course and radius, and the bits of the slot: a column of each.
    values: Vec<f32>,
    column_length: usize,
    count: usize,
}

const COLUMNS: usize = 8;

impl InSight {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, seen: mask32x16<S>, columns: [f32x16<S>; COLUMNS]) {
        if self.count + 2 * LANES > self.column_length {
            self.grow();
        }
        for (column, values) in columns.into_iter().enumerate() {
            values.compress(seen).store_slice(&mut self.values[column * self.column_length + self.count..][..LANES]);
        }
        self.count += seen.to_bitmask().count_ones() as usize;
    }

    #[cold]
    fn grow(&mut self) {
        // Not a power of two, or the columns would all want the same lines of the cache.
        let length = 2 * self.column_length + 37 * LANES;
        let mut values = vec![0.0; COLUMNS * length];
        for column in 0..COLUMNS {
            values[column * length..][..self.count]
                .copy_from_slice(&self.values[column * self.column_length..][..self.count]);
        }
        (self.values, self.column_length) = (values, length);
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, column: usize, first: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.values[column * self.column_length + first..][..LANES])
    }
}

/// Brings each of four vectors down to one number with `join`, all at once.
#[inline(always)]
fn fold<S: Simd>([a, b, c, d]: [u32x16<S>; 4], join: impl Fn(u32x16<S>, u32x16<S>) -> u32x16<S>) -> [u32; 4] {
    let halves = [join(a.unzip_low(b), a.unzip_high(b)), join(c.unzip_low(d), c.unzip_high(d))];
    let quarters = join(halves[0].unzip_low(halves[1]), halves[0].unzip_high(halves[1]));
    let pairs = join(quarters.unzip_low(quarters), quarters.unzip_high(quarters));
    let all = join(pairs.unzip_low(pairs), pairs.unzip_high(pairs));
    [all[0], all[1], all[2], all[3]]
}

/// Keeps the lower key in each lane that `counts`. The bits of a float that is not negative sort as it does.
#[inline(always)]
fn offer<S: Simd>(least: &mut u32x16<S>, counts: mask32x16<S>, keys: u32x16<S>, whose: u32x16<S>) {
    *least = counts.select(least.min((keys & !WHOSE) | whose), *least);
}

/// Adds everybody in the observer's cone to `in_sight`, and returns where they are in it.
#[inline(always)]
pub(super) fn look<S: Simd>(
    simd: S,
    (snapshot, senses): (&Snapshot, &Senses),
    observer: &Observer,
    felt: &mut Felt,
    in_sight: &mut InSight,
) -> Range<usize> {
    let (Observer { point, heading, .. }, start) = (*observer, in_sight.count);
    let (lanes, mut close_count) = (u32x16::from_fn(simd, |lane| lane as u32), 0);
    for run in snapshot.runs_in(observer.cells) {
        let mut first = run.start;
        while first < run.end {
            let at = first..first + LANES;
            let slots = lanes + first as u32;
            let is_here = slots.simd_lt(run.end as u32)
                & !u32x16::from_slice(simd, &snapshot.id[at.clone()]).simd_eq(observer.id)
                & u32x16::from_slice(simd, &snapshot.surface[at.clone()]).simd_eq(observer.surface);
            let x = f32x16::from_slice(simd, &snapshot.x[at.clone()]) - point.x;
            let y = f32x16::from_slice(simd, &snapshot.y[at.clone()]) - point.y;
            let (distance_squared, ahead) = (x * x + y * y, x * heading.x + y * heading.y);
            let is_close = is_here & distance_squared.simd_lt(observer.close_range.powi(2));
            slots.compress(is_close).store_slice(&mut felt.slots[LANES.min(close_count as usize)..][..LANES]);
            close_count += is_close.to_bitmask().count_ones();

            let in_cone = (ahead * ahead.abs()).simd_gt(distance_squared * senses.edge_cosine_squared);
            let is_companion = u32x16::from_slice(simd, &snapshot.stream[at.clone()]).simd_eq(observer.stream);
            let columns = [
                x,
                y,
                f32x16::from_slice(simd, &snapshot.velocity_x[at.clone()]),
                f32x16::from_slice(simd, &snapshot.velocity_y[at.clone()]),
                f32x16::from_slice(simd, &snapshot.course_x[at.clone()]),
                f32x16::from_slice(simd, &snapshot.course_y[at.clone()]),
                f32x16::from_slice(simd, &snapshot.radius[at]),
                is_companion.select(slots, slots | STRANGER).bitcast(),
            ];
            in_sight.add(is_here & in_cone & distance_squared.simd_lt(senses.range.powi(2)), columns);
            first += LANES;
        }
    }
    felt.count = close_count;
    start..in_sight.count.min(start + WHOSE as usize)
}

/// Picks out and counts those whom [`look`] put into the range `seen`.
#[inline(always)]
pub(super) fn weigh<S: Simd>(
    simd: S,
    senses: &Senses,
    observer: &Observer,
    in_sight: &InSight,
    seen: Range<usize>,
) -> Findings {
    let Observer { heading, course, velocity, .. } = *observer;
    let none = i32x16::splat(simd, 0);
    let [mut leader, mut threat, mut left, mut right] = [u32x16::splat(simd, u32::MAX); 4];
    let [mut ahead_sum, mut pace_sum, mut left_sum, mut right_sum] = [none; 4];
    let (per_range_squared, per_breadth_squared) = (1.0 / senses.range.powi(2), 1.0 / senses.breadth.powi(2));
    let (stagger, mut whose) = (senses.stagger_for(observer.radius), u32x16::from_fn(simd, |lane| lane as u32));

    let mut first = seen.start;
    while first < seen.end {
        let (x, y) = (in_sight.load(simd, 0, first), in_sight.load(simd, 1, first));
        let (is_seen, distance_squared) = (whose.simd_lt(seen.len() as u32), x * x + y * y);
        let (ahead, side) = (x * heading.x + y * heading.y, y * heading.x - x * heading.y);
        let (is_ahead, is_left) = (is_seen & ahead.simd_gt(0.0), side.simd_gt(0.0));
        offer(&mut left, is_seen & is_left, distance_squared.bitcast(), whose);
        offer(&mut right, is_seen & !is_left, distance_squared.bitcast(), whose);

        let (course_x, course_y) = (in_sight.load(simd, 4, first), in_sight.load(simd, 5, first));
        let touching = in_sight.load(simd, 6, first) + observer.radius;
        // Of two who merge, each may be in the other's lane, but only one is ahead along their common course.
        let is_merging_behind = (course_x * course.x + course_y * course.y).simd_gt(MERGING)
            & (x * (course_x + course.x) + y * (course_y + course.y)).simd_lt(0.0);
        let is_in_lane = is_ahead & side.abs().simd_lt(touching * senses.lane_share) & !is_merging_behind;
        offer(&mut leader, is_in_lane, (ahead + side * side * stagger).bitcast(), whose);

        let closing_x = in_sight.load(simd, 2, first) - velocity.x;
        let closing_y = in_sight.load(simd, 3, first) - velocity.y;
        let time = -(x * closing_x + y * closing_y) / (closing_x * closing_x + closing_y * closing_y + LEAST_CLOSING);
        let (miss_x, miss_y, berth) = (x + closing_x * time, y + closing_y * time, touching + observer.margin);
        let inside = berth * berth - (miss_x * miss_x + miss_y * miss_y);
        let is_threat = is_seen & time.simd_gt(0.0) & time.simd_lt(senses.horizon) & inside.simd_gt(0.0);
        offer(&mut threat, is_threat, !((-time + senses.horizon) * inside).bitcast::<u32x16<S>>(), whose);

        let nearness = -(ahead * ahead * per_range_squared + side * side * per_breadth_squared) + 1.0;
        let (counts, weight) = (is_ahead & nearness.simd_gt(0.0), ahead * nearness * WEIGHT_SCALE);
        let against = -(course_x * heading.x + course_y * heading.y);
        let is_stranger = in_sight.load(simd, 7, first).bitcast::<u32x16<S>>().simd_ge(STRANGER);
        let oncoming =
            (counts & is_stranger & against.simd_gt(0.0)).select((weight * against).to_int::<i32x16<S>>(), none);
        ahead_sum += counts.select(weight.to_int::<i32x16<S>>(), none);
        pace_sum +=
            counts.select((weight * (closing_x * heading.x + closing_y * heading.y)).to_int::<i32x16<S>>(), none);
        left_sum += is_left.select(oncoming, none);
        right_sum += is_left.select(none, oncoming);
        (first, whose) = (first + LANES, whose + LANES as u32);
    }
    let slots = &in_sight.values[7 * in_sight.column_length + seen.start..][..seen.len()];
    let slot = |key: u32| slots.get((key & WHOSE) as usize).map(|slot| slot.to_bits() & !STRANGER);
    let least = fold(
        [leader, threat, left, right],
        #[inline(always)]
        |a, b| a.min(b),
    );
    let sums = fold(
        [ahead_sum.bitcast(), pace_sum.bitcast(), left_sum.bitcast(), right_sum.bitcast()],
        #[inline(always)]
        |a, b| a + b,
    );
    let sum = |which: usize| sums[which].cast_signed() as f32 / WEIGHT_SCALE;
    Findings {
        leader: slot(least[0]),
        threat: slot(least[1]),
        left: slot(least[2]),
        right: slot(least[3]),
        ahead: sum(0),
        pulling_away: sum(1),
        oncoming_left: sum(2),
        oncoming_right: sum(3),
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::Simulation;
    use crate::random::{Purpose, Random};

    /// One person at a time, over everybody, with no grid. With the close slots.
    fn plain_scan(snapshot: &Snapshot, senses: &Senses, me: &Observer) -> (Findings, Vec<usize>) {
        let (mut least, mut sums, mut close) = ([None::<(u32, u32)>; 4], [0; 4], Vec::new());
        for slot in (0..snapshot.details.len())
            .filter(|slot| snapshot.surface[*slot] == me.surface && snapshot.id[*slot] != me.id)
        {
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
                let key = if which == 1 { !key.to_bits() } else { key.to_bits() } & !WHOSE;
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
                offer(0, ahead + side * side * senses.stagger_for(me.radius));
            }
            let closing = snapshot.velocity(slot) - me.velocity;
            let time = -offset.dot(closing) / (closing.length_squared() + LEAST_CLOSING);
            let inside = (touching + me.margin).powi(2) - (offset + closing * time).length_squared();
            if time > 0.0 && time < senses.horizon && inside > 0.0 {
                offer(1, (senses.horizon - time) * inside);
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
        (0..20).for_each(|_| simulation.step());
        let (snapshot, mut random) = (simulation.world().resource::<Snapshot>(), Random::new(1, Purpose::Traits, 0, 0));
        let (mut leaders, mut in_sight) = (0, InSight::default());
        for slot in 0..snapshot.details.len() {
            let senses = Senses::new(2.0, random.between(30.0, 350.0) as f32);
            let (point, surface, heading) = (snapshot.point(slot), snapshot.surface[slot], random.direction());
            let me = Observer {
                id: snapshot.id[slot],
                point,
                surface,
                heading,
                stream: snapshot.stream[slot],
                course: random.direction(),
                velocity: heading,
                radius: 0.2,
                margin: 0.2,
                close_range: 0.7,
                cells: Cells::default(),
            }
            .with_cells(snapshot, &senses);
            let (wanted, wanted_close) = plain_scan(snapshot, &senses, &me);
            leaders += u32::from(wanted.leader.is_some());
            for level in levels() {
                let (mut felt, seen) = (Felt::default(), &mut in_sight);
                let range = dispatch!(level, simd => look(simd, (snapshot, &senses), &me, &mut felt, seen));
                assert_eq!(dispatch!(level, simd => weigh(simd, &senses, &me, &in_sight, range)), wanted, "{level:?}");
                let mut found_close = felt.slots[..felt.count as usize].to_vec();
                found_close.sort_unstable();
                assert!(found_close.iter().map(|slot| *slot as usize).eq(wanted_close.iter().copied()));
            }
        }
        assert!(leaders > 200);
    }
}
