//! One search back from a set of exits, which serves everybody who leaves by them.
//!
//! It is A* with no heuristic, since it must reach every node. A node may be reached from anywhere on the
//! far side of a triangle of links, as in fast marching, so directions are not tied to the quadtree's.

use bevy::math::Vec2;

use super::fences::IMMOVABLE;
use super::frontier::Frontier;
use super::graph::{COST_OF_WAITING, Graph, Link, Passage, toll};
use crate::geometry::Segment;
use crate::venue::{Exit, Venue};

/// The way out from one node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lead {
    /// In metres of free walking.
    pub cost: f32,
    pub direction: Vec2,
    /// 0 on the way to a waypoint.
    pub exit: u32,
    /// The exit is in plain sight, a step or two away.
    pub is_final: bool,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub exits: Vec<usize>,
    /// What it leads to in place of any exit.
    pub waypoint: Option<usize>,
    pub body_width: f32,
    leads: Vec<Lead>,
    tolls: Vec<f32>,
}

const NO_WAY: Lead = Lead { cost: f32::INFINITY, direction: Vec2::ZERO, exit: 0, is_final: false };

impl Field {
    pub fn new(exits: Vec<usize>, body_width: f32) -> Self {
        Self { exits, waypoint: None, body_width, leads: Vec::new(), tolls: Vec::new() }
    }

    pub fn to_waypoint(waypoint: usize, body_width: f32) -> Self {
        Self { waypoint: Some(waypoint), ..Self::new(Vec::new(), body_width) }
    }

    /// The exit or the waypoint that `lead` ends in.
    pub fn target<'a>(&self, venue: &'a Venue, lead: &Lead) -> &'a Exit {
        self.waypoint.map_or_else(|| &venue.exits[lead.exit as usize], |waypoint| &venue.waypoints[waypoint].place)
    }

    pub fn lead(&self, node: u32) -> &Lead {
        &self.leads[node as usize]
    }

    pub fn reaches(&self, node: u32) -> bool {
        self.lead(node).cost.is_finite()
    }

    /// Whether the way out needs no door or exit to open first.
    pub fn is_open_from(&self, node: u32) -> bool {
        self.lead(node).cost < COST_OF_WAITING
    }

    /// The doors on the way out from `node`, in order, and the exit.
    pub fn way_from(&self, graph: &Graph, node: u32) -> (Vec<u32>, u32) {
        let (barriers, exit) = self.barriers_from(graph, node, usize::MAX);
        (barriers.into_iter().flat_map(|barrier| &graph.barriers[barrier].doors).copied().collect(), exit)
    }

    /// The first prop on the way out from `node` that nobody can move.
    pub fn prop_in_the_way(&self, graph: &Graph, node: u32) -> Option<usize> {
        let mut dear = self
            .barriers_from(graph, node, usize::MAX)
            .0
            .into_iter()
            .filter(|barrier| self.tolls[*barrier] >= IMMOVABLE);
        dear.find_map(|barrier| Some(graph.barriers[barrier].fence?.prop))
    }

    /// Whether the next few steps from `node` lead through a prop.
    pub fn leads_through_prop(&self, graph: &Graph, node: u32) -> bool {
        const LINKS: usize = 3;
        let is_prop = |barrier: usize| graph.barriers[barrier].fence.is_some_and(|fence| fence.gap < self.body_width);
        self.barriers_from(graph, node, LINKS).0.into_iter().any(is_prop)
    }

    fn barriers_from(&self, graph: &Graph, mut node: u32, most: usize) -> (Vec<usize>, u32) {
        let mut barriers = Vec::new();
        loop {
            let lead = self.lead(node);
            let is_downhill = |link: &&Link| self.lead(link.to).cost + self.tolls[link.barrier as usize] < lead.cost;
            let fall = |link: &Link| (lead.cost - self.lead(link.to).cost) / link.length;
            let steepest = graph.links_of(node).iter().filter(is_downhill).max_by(|a, b| fall(a).total_cmp(&fall(b)));
            let Some(link) = steepest.filter(|_| !lead.is_final && barriers.len() < most) else {
                let approach = graph.approaches[lead.exit as usize].iter().find(|approach| approach.node == node);
                barriers.extend(approach.map(|approach| approach.barrier as usize));
                return (barriers, lead.exit);
            };
            barriers.push(link.barrier as usize);
            node = link.to;
        }
    }

    pub fn search(&mut self, graph: &Graph, passage: Passage, per_metre: &[f32]) {
        self.tolls = graph.tolls(Passage { body_width: self.body_width, ..passage });
        self.leads.clear();
        self.leads.resize(graph.nodes.len(), NO_WAY);
        let mut frontier = Frontier::default();
        let exits = self.exits.iter().map(|exit| (*exit, *exit, toll(passage.gates.exits[*exit].state)));
        let waypoint = self.waypoint.map(|waypoint| (passage.venue.exits.len() + waypoint, 0, 0.0));
        for (target, exit, entry_toll) in exits.chain(waypoint) {
            for approach in &graph.approaches[target] {
                let walk = approach.offset.length() * per_metre[approach.node as usize];
                let cost = entry_toll.max(self.tolls[approach.barrier as usize]) + walk;
                if cost < self.leads[approach.node as usize].cost {
                    let direction = approach.offset.normalize_or_zero();
                    self.leads[approach.node as usize] = Lead { cost, direction, exit: exit as u32, is_final: true };
                    frontier.push(cost, approach.node);
                }
            }
        }
        let mut is_settled = vec![false; graph.nodes.len()];
        while let Some(node) = frontier.pop() {
            if !std::mem::replace(&mut is_settled[node as usize], true) {
                self.spread_from(node, graph, per_metre, &is_settled, &mut frontier);
            }
        }
    }

    fn spread_from(
        &mut self,
        from: u32,
        graph: &Graph,
        per_metre: &[f32],
        is_settled: &[bool],
        frontier: &mut Frontier,
    ) {
        let (origin, lead) = (graph.node(from).point, *self.lead(from));
        for link in graph.links_of(from).iter().filter(|link| !is_settled[link.to as usize]) {
            let (point, toll) = (graph.node(link.to).point, self.tolls[link.barrier as usize]);
            let price = |other: u32| 0.5 * (per_metre[link.to as usize] + per_metre[other as usize]);
            let (mut cost, mut towards) = (lead.cost + link.length * price(from) + toll, origin);
            if toll == 0.0 {
                let (ring, back) = (graph.links_of(link.to), usize::from(link.back));
                let before = &ring[if back == 0 { ring.len() } else { back } - 1];
                let after = &ring[if back + 1 == ring.len() { 0 } else { back + 1 }];
                for (side, is_free) in [(before, before.opens_triangle), (after, ring[back].opens_triangle)] {
                    if is_free && is_settled[side.to as usize] && self.tolls[side.barrier as usize] == 0.0 {
                        let base = Segment::new(origin, graph.node(side.to).point);
                        let ends = [lead.cost, self.lead(side.to).cost];
                        let across = cheapest_across(point, base, ends, 0.5 * (price(from) + price(side.to)));
                        (cost, towards) = across.filter(|better| better.0 < cost).unwrap_or((cost, towards));
                    }
                }
            }
            let known = &mut self.leads[link.to as usize];
            if cost < known.cost && !(known.is_final && known.cost - cost < link.length) {
                *known =
                    Lead { cost, direction: (towards - point).normalize_or_zero(), exit: lead.exit, is_final: false };
                frontier.push(cost, link.to);
            }
        }
    }

    /// The node nearest the exit, of `node` and its neighbours, that `is_in_reach`.
    pub fn best_around(&self, graph: &Graph, node: u32, is_in_reach: impl Fn(Vec2) -> bool) -> Option<Vec2> {
        let links = graph.links_of(node).iter().filter(|link| self.tolls[link.barrier as usize] == 0.0);
        let around = links.map(|link| link.to).chain([node]).filter(|other| is_in_reach(graph.node(*other).point));
        around.min_by(|a, b| self.lead(*a).cost.total_cmp(&self.lead(*b).cost)).map(|best| graph.node(best).point)
    }

    /// The way out from `point`, blended from the nodes round it so that it turns smoothly.
    pub fn lead_at(&self, graph: &Graph, node: u32, point: Vec2) -> Lead {
        /// Neighbours that lead off at more than about 60° are on the other side of a watershed.
        const AGREES: f32 = 0.5;
        let (own, size) = (*self.lead(node), graph.node(node).square.size);
        let neighbours = graph.links_of(node).iter().filter(|link| self.tolls[link.barrier as usize] == 0.0);
        let (mut direction, mut cost, mut total) = (own.direction * 1e-4, own.cost * 1e-4, 1e-4);
        for other in std::iter::once(node).chain(neighbours.map(|link| link.to)) {
            let (lead, other) = (self.lead(other), graph.node(other));
            let reach = 0.625 * (size + other.square.size);
            let nearness = 1.0 - other.point.distance_squared(point) / (reach * reach);
            if nearness > 0.0 && lead.direction.dot(own.direction) > AGREES {
                let weight = nearness * nearness;
                direction += weight * lead.direction;
                cost += weight * (lead.cost + lead.direction.dot(other.point - point));
                total += weight;
            }
        }
        Lead { cost: cost / total, direction: direction.normalize_or_zero(), ..own }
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
