//! Finds a way between people who stand and wait, which routes know nothing of. They make room only if there is none.
//!
//! The floor round the walker is drawn as bits, a row to a word, and a wave is spread over it.

use bevy::math::{IVec2, Vec2};

use super::route::Wayfinder;
use crate::crowd::components::CORE_SHARE;
use crate::crowd::moving::right_of_way::Walker;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::geometry::Segment;
use crate::routing::COST_OF_WAITING;

const CELLS: usize = 64;
/// In metres. The patch is about 5 m across.
const CELL: f32 = 0.08;
/// Cores and walls are passed with this many metres to spare.
const SPARE: f32 = 0.02;
/// How far along the route the way leads, and how near to that spot it must come, in metres.
const PLANNED: f32 = 2.5;
const NEAR_ENOUGH: f32 = 0.6;

type Bits = [u64; CELLS];

/// The direction to take in place of the route's, if people who stand are in the way and there is a way between them.
pub(crate) fn way_between(walker: &Walker, wayfinder: Wayfinder, snapshot: &Snapshot) -> Option<Vec2> {
    let Walker { position, body, route, .. } = *walker;
    let (point, core) = (position.point, body.core());
    let standing = |centre: Vec2, distance: f32| {
        let near = snapshot.within(position.surface, centre, distance);
        let standing = near.filter(|(slot, _)| snapshot.course(*slot) == Vec2::ZERO && snapshot.id[*slot] != walker.id);
        standing.map(|(slot, _)| (snapshot.point(slot), core + CORE_SHARE * snapshot.radius(slot) + SPARE))
    };
    let straight = Segment::new(point, point + route.direction * if route.is_weaving { PLANNED } else { 1.2 });
    if !may_be_blocked(walker, snapshot)
        || standing(straight.at(0.5), 0.5 * straight.length() + 0.5).all(|(at, reach)| straight.distance(at) > reach)
    {
        return None;
    }
    let goal = further_on(walker, wayfinder);
    let mut patch = Patch { corner: point.midpoint(goal) - 0.5 * CELLS as f32 * CELL, blocked: [0; CELLS] };
    let half = 0.5 * CELLS as f32 * CELL;
    standing(patch.corner + half, 1.2 * half).for_each(|(at, reach)| patch.block(at, reach));
    let walls = wayfinder.venue.surface(position.surface).edges.in_box(patch.corner, patch.corner + 2.0 * half);
    let mut walls: Vec<Segment> =
        walls.filter(|edge| edge.is_solid(wayfinder.gates)).map(|edge| edge.segment).collect();
    walls.sort_unstable_by_key(|wall| [wall.from.x, wall.from.y, wall.to.x, wall.to.y].map(f32::to_bits));
    walls.dedup();
    walls.into_iter().for_each(|wall| patch.block_along(wall, core + SPARE));
    patch.first_leg(point, goal).and_then(|to| (to - point).try_normalize())
}

/// A quick look at what perception has found already.
fn may_be_blocked(walker: &Walker, snapshot: &Snapshot) -> bool {
    let Walker { id, position, route, perception, .. } = *walker;
    let stands = |slot: usize| snapshot.course(slot) == Vec2::ZERO;
    let mut is_any = route.is_weaving || perception.leader.is_some_and(|leader| leader.is_standing);
    perception.close.for_each(snapshot, position, id, |slot, _| is_any |= stands(slot));
    is_any
}

/// Where the route leads in the next [`PLANNED`] metres, or as far as it stays on this surface.
fn further_on(walker: &Walker, wayfinder: Wayfinder) -> Vec2 {
    const LEGS: u8 = 5;
    let (mut position, mut route) = (*walker.position, *walker.route);
    let edges = &wayfinder.venue.surface(position.surface).edges;
    for _ in 0..LEGS {
        let leg = Segment::new(position.point, position.point + route.direction * PLANNED / f32::from(LEGS));
        let mut ends =
            edges.near(leg.from).iter().filter(|edge| edge.is_solid(wayfinder.gates) || edge.joins().is_some());
        if ends.any(|edge| edge.segment.is_crossed_by(leg)) {
            break;
        }
        position.point = leg.to;
        wayfinder.look_for_exit(&mut route, &position, walker.body, Vec2::ZERO);
        if route.remaining >= COST_OF_WAITING {
            super::waiting::make_for_own_place(wayfinder, walker.id, &position, walker.body, &mut route);
        }
    }
    position.point
}

struct Patch {
    corner: Vec2,
    blocked: Bits,
}

impl Patch {
    fn cell_of(&self, point: Vec2) -> IVec2 {
        ((point - self.corner) / CELL).as_ivec2()
    }

    fn centre_of(&self, cell: IVec2) -> Vec2 {
        self.corner + (cell.as_vec2() + 0.5) * CELL
    }

    /// Sets the cells whose centres lie in a circle.
    fn draw(corner: Vec2, bits: &mut Bits, centre: Vec2, radius: f32) {
        let (centre, radius) = ((centre - corner) / CELL - 0.5, radius / CELL);
        let first_from = |at: f32| ((at + 1.0) as usize).min(CELLS);
        for (row, bits) in
            bits.iter_mut().enumerate().take(first_from(centre.y + radius)).skip(first_from(centre.y - radius))
        {
            let half = (radius * radius - (row as f32 - centre.y).powi(2)).max(0.0).sqrt();
            *bits |= ((1u128 << first_from(centre.x + half)) - (1u128 << first_from(centre.x - half))) as u64;
        }
    }

    fn block(&mut self, centre: Vec2, radius: f32) {
        Self::draw(self.corner, &mut self.blocked, centre, radius);
    }

    fn block_along(&mut self, wall: Segment, radius: f32) {
        let (half, length) = (0.5 * CELLS as f32 * CELL, wall.length());
        let middle = wall.share_of(self.corner + half) * length;
        let (from, to) = ((middle - 1.5 * half).max(0.0), (middle + 1.5 * half).min(length));
        let dots = ((to - from) / CELL) as u32 + 1;
        (0..=dots)
            .for_each(|dot| self.block(wall.at((from + (to - from) * dot as f32 / dots as f32) / length), radius));
    }

    /// The free cells next to `point`. Somebody wedged between two has none there, and takes the first ones `back`.
    fn footing(&self, point: Vec2, back: Vec2) -> Option<Bits> {
        (0..5u8).find_map(|steps| {
            let (mut near, radius) = ([0; CELLS], CELL * (1.25 + 0.6 * f32::from(steps)));
            Self::draw(self.corner, &mut near, point + back * 0.6 * CELL * f32::from(steps), radius);
            let free: Bits = std::array::from_fn(|row| near[row] & !self.blocked[row]);
            // A cell or two may be a hole that leads nowhere.
            (self.spread(&free, true) != self.spread(&self.spread(&free, true), true)).then_some(free)
        })
    }

    /// The furthest point in plain sight on the shortest way from `start` to near `goal`.
    fn first_leg(&self, start: Vec2, goal: Vec2) -> Option<Vec2> {
        /// In cells. A leg much longer would not be much straighter.
        const LONGEST_LEG: usize = 12;
        let mut there = [0; CELLS];
        Self::draw(self.corner, &mut there, goal, NEAR_ENOUGH.min(0.5 * goal.distance(start)));
        let mut waves = vec![self.footing(start, (start - goal).normalize_or_zero())?];
        let mut cell = loop {
            let reached: &Bits = waves.last()?;
            let met = (0..CELLS).filter(|row| reached[*row] & there[*row] != 0);
            let met = met.map(|row| IVec2::new((reached[row] & there[row]).trailing_zeros() as i32, row as i32));
            if let Some(cell) = met.min_by_key(|cell| cell.distance_squared(self.cell_of(goal))) {
                break cell;
            }
            let next = self.spread(reached, waves.len() % 2 == 0);
            if next == *reached {
                return None;
            }
            waves.push(next);
        };
        for (steps, earlier) in waves.iter().enumerate().rev().skip(1) {
            if steps < LONGEST_LEG && (steps < 2 || self.is_in_sight(start, self.centre_of(cell))) {
                break;
            }
            let around = (-1..=1).flat_map(|y| (-1..=1).map(move |x| cell + IVec2::new(x, y)));
            cell = around
                .filter(|cell| has(earlier, *cell))
                .min_by_key(|cell| cell.distance_squared(self.cell_of(start)))?;
        }
        Some(self.centre_of(cell))
    }

    /// One cell further. Doing so diagonally every other time makes the wave nearly round.
    fn spread(&self, reached: &Bits, is_diagonal: bool) -> Bits {
        let wider = |bits: u64| bits | bits << 1 | bits >> 1;
        std::array::from_fn(|row| {
            let beside = reached[row.saturating_sub(1)] | reached[(row + 1).min(CELLS - 1)];
            (wider(reached[row]) | if is_diagonal { wider(beside) } else { beside }) & !self.blocked[row]
        })
    }

    fn is_in_sight(&self, from: Vec2, to: Vec2) -> bool {
        let looks = (from.distance(to) / CELL) as u8 + 1;
        (2..looks).all(|look| !has(&self.blocked, self.cell_of(from.lerp(to, f32::from(look) / f32::from(looks)))))
    }
}

fn has(bits: &Bits, cell: IVec2) -> bool {
    (0..CELLS as i32).contains(&cell.x) && bits.get(cell.y as usize).is_some_and(|row| row >> cell.x & 1 == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_way_leads_to_the_one_gap_in_a_wall_and_there_is_none_without_it() {
        let leg = |gap: f32| {
            let mut patch = Patch { corner: Vec2::splat(-2.56), blocked: [0; CELLS] };
            patch.block_along(Segment::new(Vec2::new(0.0, -9.0), Vec2::new(0.0, 1.5)), 0.15);
            patch.block_along(Segment::new(Vec2::new(0.0, 1.5 + gap), Vec2::new(0.0, 9.0)), 0.15);
            patch.first_leg(Vec2::new(-0.5, 0.0), Vec2::new(1.5, 0.0))
        };
        assert!(leg(0.5).is_some_and(|to| to.y > 0.6 && to.x < 0.0), "{:?}", leg(0.5));
        assert_eq!(leg(0.2), None);
    }
}
