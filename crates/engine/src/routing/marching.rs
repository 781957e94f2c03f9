//! The search behind a field. It is A* with no heuristic, since it must reach every node.
//!
//! A node may be reached from anywhere on the far side of a triangle of links, as in fast marching, so directions
//! are not tied to the quadtree's.

use std::collections::BTreeMap;

use bevy::math::Vec2;

use super::field::NextStep;
use super::frontier::Frontier;
use super::graph::{Graph, Link};
use super::halts::Ride;
use super::sides::SidesPassed;
use crate::geometry::{Segment, greater, lesser};

const NO_WAY: NextStep = NextStep { cost: f32::INFINITY, direction: Vec2::ZERO, exit: 0, halt: 0, is_final: false };

/// More metres than any habit is worth. It is no bar, since a wall may end at a stair and leave no other way round.
const TURNING_BACK: f32 = 200.0;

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

pub(super) struct March<'a> {
    pub graph: &'a Graph,
    pub tolls: &'a [f32],
    /// The same for each link when it is walked backwards. The search runs against the way that people go.
    pub tolls_back: &'a [f32],
    pub per_metre: &'a [f32],
    /// What a metre costs once a way has met with `longest_delay` metres of delay.
    pub empty: &'a [f32],
    pub longest_delay: f32,
    pub rides: &'a [Ride],
    /// By the number of a landing, the stop at which those who board there get out.
    pub alights: &'a mut BTreeMap<u16, u16>,
    pub leads: &'a mut Vec<NextStep>,
    /// The signature of the route from each node.
    pub sides: &'a mut [SidesPassed],
    /// Whether each node must keep to a route with the signature it has, or takes that of its cheapest route.
    pub keeps_sides: bool,
    /// The signatures before this search, which only a clearly better route displaces. Empty if the best always wins.
    pub habits: &'a [SidesPassed],
}

impl March<'_> {
    pub fn run(&mut self, ends: &[End]) {
        self.leads.clear();
        self.leads.resize(self.graph.nodes.len(), NO_WAY);
        let (mut frontier, mut has_end) = (Frontier::default(), vec![false; self.graph.trees.len()]);
        for end in ends {
            let sides = SidesPassed::of([end.target as u32, 0]);
            for approach in &self.graph.approaches[end.target] {
                let node = approach.node as usize;
                has_end[self.graph.nodes[node].surface as usize] = true;
                let cost = end.toll.max(self.tolls[approach.barrier as usize])
                    + approach.offset.length() * self.per_metre[node];
                if cost < self.leads[node].cost && self.allows(approach.node, sides) {
                    let direction = approach.offset.normalize_or_zero();
                    self.leads[node] = NextStep { cost, direction, exit: end.exit, halt: end.halt, is_final: true };
                    self.sides[node] = sides;
                    frontier.push(cost, approach.node);
                }
            }
        }
        let (mut is_settled, mut delays) = (vec![false; self.leads.len()], vec![0.0; self.leads.len()]);
        while let Some(node) = frontier.pop() {
            if !std::mem::replace(&mut is_settled[node as usize], true) {
                // The queues on one's own floor can be seen and compared, however long they are.
                let longest =
                    if has_end[self.graph.node(node).surface as usize] { f32::INFINITY } else { self.longest_delay };
                self.spread_from(node, longest - delays[node as usize], &is_settled, &mut delays, &mut frontier);
                if !self.rides.is_empty() {
                    self.ride_to(node, &is_settled, &mut frontier);
                }
            }
        }
    }

    /// Goes on from the landings at which people can take a lift to `node`.
    fn ride_to(&mut self, node: u32, is_settled: &[bool], frontier: &mut Frontier) {
        let (rides, there) =
            (&self.rides[self.rides.partition_point(|ride| ride.to_node < node)..], self.leads[node as usize]);
        for Ride { from, to_stop, .. } in rides.iter().take_while(|ride| ride.to_node == node) {
            let sides = SidesPassed::of([from.target as u32, 0]);
            for approach in self.graph.approaches[from.target].iter().filter(|way| !is_settled[way.node as usize]) {
                let (start, index) = (approach.node, approach.node as usize);
                let walk = self.tolls[approach.barrier as usize] + approach.offset.length() * self.per_metre[index];
                let (cost, direction) = (there.cost + from.toll + walk, approach.offset.normalize_or_zero());
                let seeming = self.seeming(start, cost, sides);
                if self.allows(start, sides) && seeming < self.seeming(start, self.leads[index].cost, self.sides[index])
                {
                    self.leads[index] = NextStep { cost, direction, exit: there.exit, halt: from.halt, is_final: true };
                    self.sides[index] = sides;
                    self.alights.insert(from.halt, *to_stop);
                    frontier.push(seeming, start);
                }
            }
        }
    }

    fn allows(&self, node: u32, sides: SidesPassed) -> bool {
        !self.keeps_sides || self.sides[node as usize] == sides
    }

    /// Whether the route by `link` to `from` would cross a joint only to come back over it. It would seem to keep to
    /// the stair that was chosen, where it does not, and whoever followed it would circle on the top step.
    fn turns_straight_back(&self, from: u32, link: &Link) -> bool {
        let back = || self.graph.links_of(link.to)[usize::from(link.back)].sides;
        link.sides.is_joint()
            && (self.keeps_sides || !self.habits.is_empty())
            && self.sides[from as usize] == SidesPassed::default().after(back())
    }

    /// A way that people at `node` were not taking seems dearer, so that no queue far off sends them to and fro.
    fn seeming(&self, node: u32, cost: f32, sides: SidesPassed) -> f32 {
        /// By this share, up to this many metres.
        const RELUCTANCE: (f32, f32) = (0.2, 150.0);
        let is_new = self.habits.get(node as usize).is_some_and(|habit| *habit != sides);
        if is_new { cost + lesser(RELUCTANCE.0 * cost, RELUCTANCE.1) } else { cost }
    }

    /// `left` is how many more metres of delay count.
    fn spread_from(&mut self, from: u32, left: f32, is_settled: &[bool], delays: &mut [f32], frontier: &mut Frontier) {
        let Self { graph, tolls_back, per_metre, empty, .. } = *self;
        let (origin, lead) = (graph.node(from).point, self.leads[from as usize]);
        for link in graph.links_of(from).iter().filter(|link| !is_settled[link.to as usize]) {
            let sides = self.sides[from as usize].after(link.sides);
            if !self.allows(link.to, sides) {
                continue;
            }
            let (point, toll) = (graph.node(link.to).point, tolls_back[link.barrier as usize]);
            let toll = if self.turns_straight_back(from, link) { toll + TURNING_BACK } else { toll };
            let mean = |costs: &[f32], other: u32| {
                let (own, theirs) = (costs[link.to as usize], costs[other as usize]);
                // A link across a joint may lie mostly on the stair. At half price it would pay to step back off the
                // stair to take it, and people would circle on the top step.
                if graph.node(other).surface == graph.node(link.to).surface {
                    0.5 * (own + theirs)
                } else {
                    greater(own, theirs)
                }
            };
            let delay = link.length * (mean(per_metre, from) - mean(empty, from));
            let counted = if delay > left { greater(left, 0.0) / greater(delay, f32::MIN_POSITIVE) } else { 1.0 };
            let price = |other: u32| counted * mean(per_metre, other) + (1.0 - counted) * mean(empty, other);
            let (mut cost, mut towards) = (lead.cost + link.length * price(from) + toll, origin);
            if toll == 0.0 {
                let (ring, back) = (graph.links_of(link.to), usize::from(link.back));
                let before = &ring[if back == 0 { ring.len() } else { back } - 1];
                let after = &ring[if back + 1 == ring.len() { 0 } else { back + 1 }];
                for (side, is_free) in [(before, before.opens_triangle), (after, ring[back].opens_triangle)] {
                    if is_free && is_settled[side.to as usize] && self.is_open(link.to, side) {
                        let base = Segment::new(origin, graph.node(side.to).point);
                        let ends = [lead.cost, self.leads[side.to as usize].cost];
                        let across = cheapest_across(point, base, ends, 0.5 * (price(from) + price(side.to)));
                        (cost, towards) = across.filter(|better| better.0 < cost).unwrap_or((cost, towards));
                    }
                }
            }
            let (known, seeming) = (&self.leads[link.to as usize], self.seeming(link.to, cost, sides));
            if seeming < self.seeming(link.to, known.cost, self.sides[link.to as usize])
                && !(known.is_final && known.cost - cost < link.length)
            {
                self.leads[link.to as usize] = NextStep {
                    cost,
                    direction: (towards - point).normalize_or_zero(),
                    exit: lead.exit,
                    halt: lead.halt,
                    is_final: false,
                };
                self.sides[link.to as usize] = sides;
                delays[link.to as usize] = delays[from as usize] + counted * delay;
                frontier.push(seeming, link.to);
            }
        }
    }

    /// Whether the way from `node` may start along `link`.
    fn is_open(&self, node: u32, link: &Link) -> bool {
        let back = || self.graph.links_of(link.to)[usize::from(link.back)].sides;
        self.tolls[link.barrier as usize] == 0.0
            && (!self.keeps_sides || self.allows(node, self.sides[link.to as usize].after(back())))
    }
}

/// The cheapest way from `point` to somewhere inside `base`, along which the cost runs evenly between `ends`.
fn cheapest_across(point: Vec2, base: Segment, ends: [f32; 2], price: f32) -> Option<(f32, Vec2)> {
    let (along, offset) = (base.along(), point - base.from);
    let (rise, length_squared) = ((ends[1] - ends[0]) / price, along.length_squared());
    let level_squared = length_squared - rise * rise;
    if level_squared <= 0.0 {
        return None;
    }
    let slant = along.perp_dot(offset).abs() / level_squared.sqrt();
    let share = (offset.dot(along) - rise * slant) / length_squared;
    (share > 0.0 && share < 1.0).then(|| (ends[0] + price * (rise * share + slant), base.at(share)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::routing::Router;
    use crate::{Level, Simulation};

    #[test]
    fn the_habit_of_climbing_a_stair_is_not_kept_by_turning_back_at_its_head() {
        let dead_end = "floor = [{ id = 'low', walkable = { rect = [-100, 0, 0, 2] } },
                { id = 'high', elevation = 2, walkable = { rect = [4, 0, 8, 2] } }]
            stair = [{ lower = { floor = 'low', edge = [[0, 0], [0, 2]] }, upper = { floor = 'high', edge = [[4, 0], [4, 2]] } }]
            exit = [{ floor = 'low', edge = [[-100, 0], [-100, 2]] }]
            crowd = [{ floor = 'high', positions = [[6, 1]] }]";
        let simulation = Simulation::new(&Level::from_text("test", dead_end)).unwrap();
        let Router { graph, costs, fields, .. } = simulation.world().resource();
        let search = |habits: &[SidesPassed]| {
            let (mut leads, mut sides) = (Vec::new(), vec![SidesPassed::default(); graph.nodes.len()]);
            March {
                graph,
                tolls: &fields[0].tolls,
                tolls_back: &fields[0].tolls,
                per_metre: &costs.empty,
                empty: &costs.empty,
                longest_delay: f32::INFINITY,
                rides: &[],
                alights: &mut BTreeMap::new(),
                leads: &mut leads,
                sides: &mut sides,
                keeps_sides: false,
                habits,
            }
            .run(&[End { target: 0, exit: 0, halt: 0, toll: 0.0 }]);
            (leads, sides)
        };
        let on = |surface| (0..graph.nodes.len() as u32).filter(move |node| graph.node(*node).surface == surface);
        let (high, stair) = (1, 2);
        let from_above = on(high).flat_map(|node| graph.links_of(node)).find(|link| link.sides.is_joint());
        let (_, mut habits) = search(&[]);
        on(stair).for_each(|node| habits[node as usize] = SidesPassed::default().after(from_above.unwrap().sides));
        let (leads, _) = search(&habits);
        assert_eq!(on(stair).filter(|node| leads[*node as usize].direction.x > 0.0).count(), 0);
    }
}
