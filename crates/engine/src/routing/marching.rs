//! The search behind a field: Dijkstra's, back from the ends of the ways.
//!
//! A node may be reached from anywhere on the far side of a triangle of links, as in fast marching, so directions
//! are not tied to the quadtree's.

use std::hint::select_unpredictable;

use bevy::math::Vec2;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::bands::Bands;
use super::graph::{Graph, Link};
use super::halts::Ride;
use super::protection::COST_OF_TURNING_BACK;
use super::ring::{Ring, next_ring};
use super::sides::SidesPassed;
use super::ways::Ways;
use super::worksheet::{AWAITED, BARRED, Cell, FILLED, FINAL, KNOWN, Rest, SETTLED, TOLLED, WANTED, Worksheet};
use crate::geometry::{greater, lesser};
use crate::simd::{ALL_LANES, Floats, Ordered, fetch, set_bits};

/// More metres than any habit is worth. It is no bar, since a wall may end at a stair and leave no other way round.
const TURNING_BACK: f32 = 200.0;
/// A way that is not one's habit seems dearer by this share, up to this many metres.
const RELUCTANCE: (f32, f32) = (0.2, 150.0);

/// An exit, a waypoint or a halt to search back from.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    /// Its index among the graph's approaches.
    pub target: usize,
    pub exit: u32,
    /// The number of the halt that it is, or 0.
    pub halt: u16,
    pub toll: f32,
}

#[derive(Clone, Copy)]
pub(super) struct March<'a> {
    pub graph: &'a Graph,
    pub tolls: &'a [f32],
    /// The same for each link when it is walked backwards. The search runs against the way that people go.
    pub tolls_back: &'a [f32],
    pub ends: &'a [End],
    pub rides: &'a [Ride],
    pub per_metre: &'a [f32],
    /// What a metre costs once a way has met with `longest_delay` metres of delay.
    pub empty: &'a [f32],
    pub longest_delay: f32,
    /// Whether each node must keep to a route with the signature it has, or takes that of its cheapest route.
    pub keeps_sides: bool,
    /// Whether only a clearly better route displaces one with the signature that a node has.
    pub has_habits: bool,
    /// The nodes that must get their ways. With `None` it is all, and else which nodes have a way must not change.
    pub wanted: Option<&'a [u32]>,
    /// It keeps within so many metres of this point, in plan.
    pub range: Option<(Vec2, f32)>,
}

/// A march that is under way.
struct Front<'a> {
    march: &'a March<'a>,
    ways: &'a mut Ways,
    sheet: &'a mut Worksheet,
    frontier: Bands,
}

impl March<'_> {
    pub fn run(&self, ways: &mut Ways) {
        self.run_on(Level::new(), ways);
    }

    fn run_on(&self, level: Level, ways: &mut Ways) {
        Worksheet::with(self.graph.nodes.len(), |sheet| {
            let mut front = Front { march: self, ways, sheet, frontier: Bands::default() };
            let (has_end, awaited) = (front.start_from_ends(), front.mark_awaited());
            dispatch!(level, simd => front.advance(simd, &has_end, awaited));
            sheet.write_to(ways, !self.keeps_sides);
        });
    }

    /// A way that people at a node were not taking seems dearer, so that no queue far off sends them to and fro.
    #[inline(always)]
    fn seeming(&self, cell: &Cell, cost: f32, sides: SidesPassed) -> f32 {
        if self.has_habits && cell.habit != sides { cost + lesser(RELUCTANCE.0 * cost, RELUCTANCE.1) } else { cost }
    }
}

impl Front<'_> {
    #[inline(always)]
    fn cell(&mut self, node: u32) -> &mut Cell {
        self.sheet.fill_at(node, self.march, self.ways);
        &mut self.sheet.cells[node as usize]
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, has_end: &[bool], (mut awaited, mut wanted): (Vec<u32>, u32)) {
        let March { graph, longest_delay, rides, .. } = *self.march;
        while let Some(node) = self.frontier.pop().filter(|_| wanted > 0) {
            let cell = &mut self.sheet.cells[node as usize];
            let district = graph.districts.of_node[node as usize] as usize;
            let awaited = &mut awaited[district];
            if cell.marks & SETTLED != 0 || *awaited == 0 {
                continue;
            }
            cell.marks |= SETTLED;
            *awaited -= u32::from(cell.marks & AWAITED != 0);
            wanted -= u32::from(cell.marks & WANTED != 0);
            // The queues on one's own floor can be seen and compared, however long they are.
            let is_counted_in_full = has_end[graph.districts.surfaces[district] as usize];
            self.settle(simd, node, if is_counted_in_full { f32::INFINITY } else { longest_delay });
            if !rides.is_empty() {
                self.ride_to(node);
            }
        }
    }

    /// Gives for each surface whether it has one.
    fn start_from_ends(&mut self) -> Vec<bool> {
        let (march, March { graph, tolls, ends, keeps_sides, .. }) = (self.march, *self.march);
        let mut has_end = vec![false; graph.trees.len()];
        for end in ends {
            let sides = SidesPassed::of([end.target as u32, 0]);
            for approach in &graph.approaches[end.target] {
                has_end[graph.node(approach.node).surface as usize] = true;
                let cell = self.cell(approach.node);
                let cost = end.toll.max(tolls[approach.barrier as usize]) + approach.offset.length() * cell.price;
                if cost < cell.cost && cell.marks & BARRED == 0 && (!keeps_sides || cell.sides == sides) {
                    let marks = cell.marks & !TOLLED | FINAL | (TOLLED * u32::from(end.toll > 0.0));
                    (cell.cost, cell.sides, cell.marks) = (cost, sides, marks);
                    cell.seeming = march.seeming(cell, cost, sides);
                    self.sheet.rests[approach.node as usize] =
                        Rest { towards: approach.offset, delay: 0.0, counted: 1.0, exit: end.exit, halt: end.halt };
                    self.frontier.push(cost, approach.node);
                }
            }
        }
        has_end
    }

    /// Gives how many nodes each district awaits, and how many are wanted.
    fn mark_awaited(&mut self) -> (Vec<u32>, u32) {
        let March { graph, tolls, rides, wanted, keeps_sides, .. } = *self.march;
        let Some(wanted) = wanted else { return (vec![u32::MAX; graph.districts.surfaces.len()], u32::MAX) };
        let (mut awaited, mut wanted_count) = (vec![0; graph.districts.surfaces.len()], 0);
        // Those who ride now go on from where they get out.
        let wanted = wanted.iter().copied().chain(rides.iter().map(|ride| ride.to_node));
        // Somebody whose way is free of tolls takes none for the sake of a queue.
        let has_tolls = |node| (COST_OF_TURNING_BACK..f32::INFINITY).contains(&self.ways.at(node).lead.cost);
        let too_dear = if wanted.clone().any(has_tolls) { f32::INFINITY } else { COST_OF_TURNING_BACK };
        let may_cross = |node: u32, link: &Link| {
            let (here, there) = (self.ways.at(node), self.ways.at(link.to));
            let is_chosen = || {
                (here.choice, there.choice) == (self.ways.choice, self.ways.choice)
                    && here.sides == there.sides.after(graph.reversed(link).sides)
                    && here.expected > there.expected
            };
            tolls[link.barrier as usize] < too_dear && (!keeps_sides || is_chosen())
        };
        let borders = graph.districts.entrances(wanted.clone(), may_cross).into_iter();
        for (node, marks) in wanted.map(|node| (node, WANTED | AWAITED)).chain(borders.map(|node| (node, AWAITED))) {
            let cell = self.cell(node);
            if cell.marks & (KNOWN | BARRED | AWAITED) == KNOWN {
                cell.marks |= marks;
                awaited[graph.districts.of_node[node as usize] as usize] += 1;
                wanted_count += u32::from(marks & WANTED != 0);
            }
        }
        (awaited, wanted_count)
    }

    /// Goes on from the landings at which people can take a lift to `node`.
    fn ride_to(&mut self, node: u32) {
        let (march, March { graph, tolls, rides, keeps_sides, .. }) = (self.march, *self.march);
        let rides = &rides[rides.partition_point(|ride| ride.to_node < node)..];
        for Ride { from, to_stop, .. } in rides.iter().take_while(|ride| ride.to_node == node) {
            let (there, exit) = (self.sheet.cells[node as usize].cost, self.sheet.rests[node as usize].exit);
            let sides = SidesPassed::of([from.target as u32, 0]);
            for approach in &graph.approaches[from.target] {
                let cell = self.cell(approach.node);
                let cost =
                    there + from.toll + (tolls[approach.barrier as usize] + approach.offset.length() * cell.price);
                let seeming = march.seeming(cell, cost, sides);
                if cell.marks & (SETTLED | BARRED) == 0
                    && (!keeps_sides || cell.sides == sides)
                    && seeming < cell.seeming
                {
                    let was_reached = cell.cost < f32::INFINITY;
                    (cell.cost, cell.seeming, cell.sides) = (cost, seeming, sides);
                    cell.marks |= FINAL | TOLLED;
                    let rest = &mut self.sheet.rests[approach.node as usize];
                    let delay = if was_reached { rest.delay } else { 0.0 };
                    *rest = Rest { towards: approach.offset, delay, counted: 1.0, exit, halt: from.halt };
                    self.ways.alights.insert(from.halt, *to_stop);
                    self.frontier.push(seeming, approach.node);
                }
            }
        }
    }

    /// Whether the route by `link` to a node with these `sides` would cross a joint only to come back over it. It would
    /// seem to keep to the stair that was chosen, where it does not, and whoever followed it would circle on the top step.
    #[inline(always)]
    fn turns_straight_back(&self, sides: SidesPassed, link: &Link) -> bool {
        link.sides.is_joint()
            && (self.march.keeps_sides || self.march.has_habits)
            && sides == SidesPassed::NONE.after(self.march.graph.reversed(link).sides)
    }

    #[inline(always)]
    fn ring<S: Simd>(&mut self, simd: S, (links, first): (&[Link], usize), sides: SidesPassed) -> Ring<S> {
        loop {
            let ring = Ring::gather(simd, (links, first), &self.sheet.cells, sides);
            if ring.without(FILLED) == 0 {
                return ring;
            }
            links.iter().for_each(|link| self.sheet.fill_at(link.to, self.march, self.ways));
        }
    }

    /// Gives a node its cost, and offers its way to its neighbours. No more than `longest_delay` metres of delay count.
    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S, node: u32, longest_delay: f32) {
        let (links, sides) = (self.march.graph.links_of(node), self.sheet.cells[node as usize].sides);
        if links.is_empty() {
            return;
        }
        let first = self.ring(simd, (links, 0), sides);
        self.cut_across(node, links, &first);
        let mut next = next_ring(0, links.len());
        while let Some(start) = next {
            let ring = self.ring(simd, (links, start), sides);
            self.cut_across(node, links, &ring);
            next = next_ring(start, links.len());
        }
        let mut ring = first;
        loop {
            self.offer(node, links, &ring, longest_delay);
            let Some(start) = next_ring(ring.first, links.len()) else { break };
            ring = self.ring(simd, (links, start), sides);
        }
    }

    /// The node has its way by one link. This takes any shorter one between two neighbours, on the same sides.
    #[inline(always)]
    fn cut_across<S: Simd>(&mut self, node: u32, links: &[Link], ring: &Ring<S>) {
        let (March { graph, tolls, .. }, Worksheet { cells, rests, .. }) = (*self.march, &mut *self.sheet);
        let (own, rest) = (cells[node as usize], &mut rests[node as usize]);
        let are_settled = !ring.without(SETTLED) & ALL_LANES;
        let mut are_usable = are_settled & ring.sides.simd_eq(ring.sides_by_node).to_bitmask() & !ring.unusual;
        for lane in set_bits(are_settled & ring.unusual) {
            let link = links.get(ring.first + lane).unwrap_or(&links[0]);
            let is_alike = own.sides == cells[link.to as usize].sides.after(graph.reversed(link).sides);
            are_usable |= u64::from(is_alike && tolls[link.barrier as usize] == 0.0) << lane;
        }
        let mut price = ring.mean(ring.price, own.price);
        if rest.counted < 1.0 {
            price = rest.counted * price + (1.0 - rest.counted) * ring.mean(ring.empty, own.empty);
        }
        let (cost, towards) = ring.cheapest_across(own.point.into(), price, are_usable);
        let is_better = (cost < own.cost) & (own.marks & (FINAL | TOLLED) == 0);
        cells[node as usize].cost = select_unpredictable(is_better, cost, own.cost);
        rest.towards = select_unpredictable(is_better, towards - Vec2::from(own.point), rest.towards);
    }

    #[inline(always)]
    fn offer<S: Simd>(&mut self, node: u32, links: &[Link], ring: &Ring<S>, longest_delay: f32) {
        let (march, from, rest) = (self.march, self.sheet.cells[node as usize], self.sheet.rests[node as usize]);
        let (mut price, empty) = (ring.mean(ring.price, from.price), ring.mean(ring.empty, from.empty));
        let (delay, left) = (ring.length * (price - empty), longest_delay - rest.delay);
        let (is_cut_short, mut counted) = (delay.simd_gt(left), Floats::splat(price.simd, 1.0));
        if is_cut_short.any_true() {
            counted = is_cut_short.select(greater(left, 0.0) / delay.at_least(f32::MIN_POSITIVE), counted);
            price = counted * price + (1.0 - counted) * empty;
        }
        let (costs, delays) = (from.cost + ring.length * price, rest.delay + counted * delay);
        let (mut seeming, mut are_open) = (costs, ring.without(SETTLED | BARRED) & ring.own);
        if march.keeps_sides {
            are_open &= ring.sides.simd_eq(ring.sides_by_node).to_bitmask();
        } else if march.has_habits {
            let reluctance = (RELUCTANCE.0 * costs).at_most(RELUCTANCE.1);
            seeming += reluctance.only(!ring.habit.simd_eq(ring.sides_by_node));
        }
        let are_final = !ring.without(FINAL);
        for lane in set_bits(are_open & seeming.simd_lt(ring.seeming).to_bitmask()) {
            let link = &links[ring.first + lane];
            let (mut cost, mut seeming, sides, mut toll) =
                (costs[lane], seeming[lane], from.sides.after(link.sides), 0.0);
            if (ring.unusual | are_final) >> lane & 1 == 1 {
                let (to, turns_back) =
                    (&self.sheet.cells[link.to as usize], self.turns_straight_back(from.sides, link));
                toll = march.tolls_back[link.barrier as usize] + if turns_back { TURNING_BACK } else { 0.0 };
                cost += toll;
                seeming = march.seeming(to, cost, sides);
                if seeming >= to.seeming || to.marks & FINAL != 0 && to.cost - cost < link.length {
                    continue;
                }
            }
            let to = &mut self.sheet.cells[link.to as usize];
            let marks = to.marks & !(FINAL | TOLLED) | (TOLLED * u32::from(toll > 0.0));
            (to.cost, to.seeming, to.sides, to.marks) = (cost, seeming, sides, marks);
            let towards = Vec2::from(from.point) - Vec2::from(to.point);
            self.sheet.rests[link.to as usize] = Rest { towards, delay: delays[lane], counted: counted[lane], ..rest };
            self.frontier.push(seeming, link.to);
            march.graph.fetch_links(link.to);
            fetch(&march.graph.districts.of_node[link.to as usize]);
        }
    }
}

#[cfg(test)]
mod tests;
