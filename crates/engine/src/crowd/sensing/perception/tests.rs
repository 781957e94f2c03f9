//! Holds the grid and every instruction set, bit for bit, to a plain loop over everybody.

use bevy::math::Vec2;
use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::look::Around;
use super::observers::Observers;
use super::weigh::{LEAST_CLOSING, MERGING, WHOSE, weigh};
use crate::crowd::{Position, Senses, Snapshot};
use crate::random::{Purpose, Random};
use crate::simd::{Floats, LANES, floats, instruction_sets, vectors, wholes};
use crate::{Level, Simulation};

const RADIUS: f32 = 0.2;
const MARGIN: f32 = 0.25;
const SPEED: f32 = 1.1;
const CLOSE_RANGE: f32 = 0.7;

struct Observer {
    slot: usize,
    heading: Vec2,
    course: Vec2,
    breadth: f32,
}

#[derive(Debug, Default, PartialEq)]
struct Found {
    /// The leader, the threat, and the nearest to the left and the right.
    picked: [Option<u32>; 4],
    /// Ahead, pulling away, and oncoming to the left and the right.
    sums: [f32; 4],
    close: Vec<u32>,
}

fn plain_scan(snapshot: &Snapshot, senses: &Senses, me: &Observer) -> Found {
    let (mut least, mut found) = ([u32::MAX; 4], Found::default());
    let is_other = |slot: &usize| snapshot.surface[*slot] == snapshot.surface[me.slot] && *slot != me.slot;
    // Sums depend on the order, which is by row of the grid even where its table wraps round.
    let mut others: Vec<usize> = (0..snapshot.details.len()).filter(is_other).collect();
    let place = |point| Position::at(0, point);
    others.sort_by_key(|slot| snapshot.rank_of_place(&place(snapshot.point(*slot))));
    for slot in others {
        let offset = snapshot.point(slot) - snapshot.point(me.slot);
        let (squared, ahead, side) = (offset.length_squared(), offset.dot(me.heading), me.heading.perp_dot(offset));
        found.close.extend((squared < CLOSE_RANGE * CLOSE_RANGE).then_some(slot as u32));
        if side.abs() > me.breadth
            || squared >= senses.range.powi(2)
            || ahead * ahead.abs() <= squared * senses.edge_cosine_squared
        {
            continue;
        }
        let mut offer = |which: usize, key: u32| {
            if key & !WHOSE < least[which] {
                (least[which], found.picked[which]) = (key & !WHOSE, Some(slot as u32));
            }
        };
        offer(if side > 0.0 { 2 } else { 3 }, squared.to_bits());
        let (course, touching) = (snapshot.course(slot), snapshot.radius(slot) + RADIUS);
        let is_merging_behind = course.dot(me.course) > MERGING && offset.dot(course + me.course) < 0.0;
        if ahead > 0.0 && side.abs() < touching * senses.lane_share && !is_merging_behind {
            offer(0, (ahead + side * side * (senses.stagger / (2.0 * RADIUS * senses.lane_share))).to_bits());
        }
        let closing = me.heading * SPEED - snapshot.velocity(slot);
        let time = offset.dot(closing) / (closing.length_squared() + LEAST_CLOSING);
        let inside = (touching + MARGIN).powi(2) - (offset - closing * time).length_squared();
        if time > 0.0 && time < senses.horizon && inside > 0.0 {
            offer(1, !((senses.horizon - time) * inside).to_bits());
        }
        let nearness =
            1.0 - (ahead * ahead * senses.range.powi(2).recip() + side * side * senses.breadth.powi(2).recip());
        if ahead > 0.0 && nearness > 0.0 {
            found.sums[0] += ahead * nearness;
            found.sums[1] -= ahead * nearness * closing.dot(me.heading);
            if snapshot.stream(slot) != snapshot.stream(me.slot) {
                found.sums[if side > 0.0 { 2 } else { 3 }] += ahead * nearness * (-course.dot(me.heading)).max(0.0);
            }
        }
    }
    found
}

fn scan<S: Simd>(simd: S, snapshot: &Snapshot, senses: &Senses, all: &[Observer; LANES]) -> [Found; LANES] {
    let observers = Observers {
        id: wholes(simd, all, |me| snapshot.id[me.slot]),
        point: vectors(simd, all, |me| snapshot.point(me.slot)),
        surface: wholes(simd, all, |me| snapshot.surface[me.slot]),
        stream: wholes(simd, all, |me| snapshot.stream(me.slot)),
        heading: vectors(simd, all, |me| me.heading),
        course: vectors(simd, all, |me| me.course),
        speed: floats(simd, all, |_| 0.0),
        eager_speed: Floats::splat(simd, SPEED),
        radius: Floats::splat(simd, RADIUS),
        margin: Floats::splat(simd, MARGIN),
        close_range: Floats::splat(simd, CLOSE_RANGE),
        breadth: floats(simd, all, |me| me.breadth),
    };
    let mut around = Around::default();
    around.look(simd, snapshot, senses, &observers);
    let found = weigh(simd, (snapshot, senses), &observers, &mut around.seen);
    std::array::from_fn(|lane| Found {
        picked: [found.leader, found.threat, found.left, found.right]
            .map(|picked| picked.is_found.test(lane).then_some(picked.slots[lane])),
        sums: [found.ahead, found.pulling_away, found.oncoming[0], found.oncoming[1]].map(|sum| sum[lane]),
        close: around.felt.slots[around.felt.starts[lane]..around.felt.starts[lane + 1]].to_vec(),
    })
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
    let mut simulation = Simulation::new(&Level::from_text("test", text)).unwrap();
    (0..20).for_each(|_| simulation.step());
    let (snapshot, mut random) = (simulation.world().resource::<Snapshot>(), Random::new(1, Purpose::Traits, 0, 0));
    let (mut leaders, mut oncoming) = (0, 0);
    for first in (0..snapshot.details.len() - LANES).step_by(LANES) {
        let senses = Senses::new(2.0, random.between(30.0, 350.0) as f32);
        let all = std::array::from_fn(|lane| Observer {
            slot: first + lane,
            heading: random.direction(),
            course: random.direction(),
            breadth: [0.95, 2.0][random.index(2)],
        });
        let wanted = all.each_ref().map(|me| plain_scan(snapshot, &senses, me));
        leaders += wanted.iter().filter(|found| found.picked[0].is_some()).count();
        oncoming += wanted.iter().filter(|found| found.sums[2] > 0.0).count();
        for level in instruction_sets() {
            assert_eq!(dispatch!(level, simd => scan(simd, snapshot, &senses, &all)), wanted, "{level:?}");
        }
    }
    assert!(leaders > 200 && oncoming > 20, "{leaders}, {oncoming}");
}
