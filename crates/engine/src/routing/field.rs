//! One search back from a set of exits, which serves everybody who leaves by them.
//!
//! Where there are queues it takes two steps. Their full delay picks the exit, the doors and the stairs. Then the line
//! to walk is drawn within that choice, with a crowd as only a little dearer than free floor. Were the delay to draw
//! the line too, people would cross a whole hall to join the same queue at its thinnest side.

use std::collections::BTreeMap;

use bevy::math::Vec2;

use super::RouteClass;
use super::costs::Costs;
use super::fences::IMMOVABLE;
use super::graph::{COST_OF_WAITING, Graph, Link, toll};
use super::halts::Ride;
use super::marching::{End, March};
use super::sides::SidesPassed;
use crate::venue::{Exit, Gates, Halt, Venue};

/// The way out from one node.
#[derive(Clone, Copy, Debug)]
pub struct NextStep {
    /// In metres of free walking.
    pub cost: f32,
    pub direction: Vec2,
    /// 0 on the way to a waypoint or a refuge.
    pub exit: u32,
    /// The number of the refuge or the lift's landing at which the walk ends, or 0.
    pub halt: u16,
    /// The end of the walk is in plain sight, a step or two away.
    pub is_final: bool,
}

#[derive(Clone, Default)]
pub struct Field {
    pub exits: Vec<usize>,
    /// What it leads to in place of any exit.
    pub waypoint: Option<usize>,
    pub class: RouteClass,
    leads: Vec<NextStep>,
    /// What each barrier adds to a route.
    pub tolls: Vec<f32>,
    /// For each door, whether they would turn back by it from a protected room, and the tolls under which that holds.
    is_off_the_way: Vec<bool>,
    open_tolls: Vec<f32>,
    ends: Vec<End>,
    /// How many rides were on offer, and by the number of a landing, the stop at which those who board there get out.
    ride_count: usize,
    alights: BTreeMap<u16, u16>,
    sides: Vec<SidesPassed>,
    /// Empty while there are no queues.
    expected: Vec<f32>,
    edition: u32,
    /// That of the smoke that it was last searched with.
    smoke_edition: u32,
}

impl Field {
    pub fn new(exits: Vec<usize>, class: RouteClass) -> Self {
        Self { exits, class, ..Self::default() }
    }

    pub fn to_waypoint(waypoint: usize, class: RouteClass) -> Self {
        Self { waypoint: Some(waypoint), ..Self::new(Vec::new(), class) }
    }

    /// The index of the stop at which those who board at a landing get out.
    pub(crate) fn alights_after(&self, venue: &Venue, landing: Halt) -> Option<usize> {
        self.alights.get(&venue.number_of(landing)).map(|stop| usize::from(*stop))
    }

    /// The exit, the waypoint or the halt that the walk of `lead` ends in.
    pub fn target<'a>(&self, venue: &'a Venue, lead: &NextStep) -> &'a Exit {
        if let Some((_, place)) = venue.halt(lead.halt) {
            return place;
        }
        self.waypoint.map_or_else(|| &venue.exits[lead.exit as usize], |waypoint| &venue.waypoints[waypoint].place)
    }

    /// What a copy takes.
    pub fn bytes(&self) -> usize {
        let Self { leads, tolls, ends, sides, expected, .. } = self;
        size_of_val(&**leads)
            + size_of_val(&**tolls)
            + size_of_val(&**ends)
            + size_of_val(&**sides)
            + size_of_val(&**expected)
    }

    pub fn lead(&self, node: u32) -> &NextStep {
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
        (barriers.into_iter().flat_map(|barrier| &graph.barriers[barrier].doors).map(|(door, _)| *door).collect(), exit)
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
        let is_prop =
            |barrier: usize| graph.barriers[barrier].fence.is_some_and(|fence| fence.gap < self.class.body_width);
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

    /// Goes up with each search.
    pub fn edition(&self) -> u32 {
        self.edition
    }

    /// What queues add to the cost of the way from `node` when they count in full, as they do in any choice of ways.
    pub fn delay(&self, node: u32) -> f32 {
        self.expected.get(node as usize).map_or(0.0, |cost| (cost - self.lead(node).cost).max(0.0))
    }

    pub fn search(&mut self, graph: &Graph, venue: &Venue, gates: &Gates, costs: &Costs) {
        /// A choice between queues is kept for this many searches, unless a gate opens or shuts.
        const SEARCHES_PER_CHOICE: u32 = 3;
        let passage = self.class.passage(venue, gates);
        let costs = &*costs.seen_by(self.class);
        let has_same_smoke = std::mem::replace(&mut self.smoke_edition, costs.smoke_edition) == costs.smoke_edition
            || !self.class.is_warned;
        let [mut tolls, mut tolls_back] =
            [false, true].map(|is_reversed| graph.tolls_towards(&self.exits, passage, is_reversed));
        let to_exit = |exit: &usize| End {
            target: *exit,
            exit: *exit as u32,
            halt: 0,
            toll: toll(passage.gates.exits[*exit].state),
        };
        let waypoint = self.waypoint.map(|waypoint| End {
            target: passage.venue.exits.len() + waypoint,
            exit: 0,
            halt: 0,
            toll: 0.0,
        });
        let refuges = self.class.refuges(venue, gates).into_iter().filter(|_| self.waypoint.is_none());
        let ends: Vec<End> = self.exits.iter().map(to_exit).chain(waypoint).chain(refuges).collect();
        let rides = &self.class.rides(graph, venue, gates);
        let has_same_rides = std::mem::replace(&mut self.ride_count, rides.len()) == rides.len();
        if venue.doors.iter().any(|door| door.leaves_protection.is_some()) {
            if !has_same_rides
                || !has_same_smoke
                || (self.sides.len(), &self.open_tolls, &self.ends) != (graph.nodes.len(), &tolls, &ends)
            {
                let leads = leads_when_empty(graph, costs, [&tolls, &tolls_back], &ends, rides);
                (self.is_off_the_way, self.open_tolls) = (graph.doors_off_the_way(venue, &leads), tolls.clone());
            }
            graph.deter(venue, &self.is_off_the_way, &mut tolls, false);
            graph.deter(venue, &self.is_off_the_way, &mut tolls_back, true);
        }
        let has_same_ways =
            has_same_rides && (self.sides.len(), &self.tolls, &self.ends) == (graph.nodes.len(), &tolls, &ends);
        let choice_holds = has_same_ways
            && has_same_smoke
            && !self.expected.is_empty()
            && !self.edition.is_multiple_of(SEARCHES_PER_CHOICE);
        (self.tolls, self.ends, self.edition) = (tolls, ends, self.edition.wrapping_add(1));

        let Self { leads, tolls, ends, sides, expected, alights, .. } = self;
        sides.resize(graph.nodes.len(), SidesPassed::default());
        let habits =
            if has_same_ways && !choice_holds && !costs.skirting.is_empty() { sides.clone() } else { Vec::new() };
        let mut march = March {
            graph,
            tolls,
            tolls_back: &tolls_back,
            per_metre: &costs.per_metre,
            empty: &costs.empty,
            longest_delay: costs.parameters.longest_delay,
            rides,
            alights,
            leads,
            sides,
            keeps_sides: false,
            habits: &habits,
        };
        if costs.skirting.is_empty() {
            expected.clear();
            return March { longest_delay: f32::INFINITY, ..march }.run(ends);
        }
        if !choice_holds {
            march.run(ends);
            *expected = march.leads.iter().map(|lead| lead.cost).collect();
        }
        March { per_metre: &costs.skirting, longest_delay: f32::INFINITY, keeps_sides: true, habits: &[], ..march }
            .run(ends);
    }

    /// The node nearest the exit, of `node` and its neighbours, that `is_in_reach`.
    pub fn best_around(&self, graph: &Graph, node: u32, is_in_reach: impl Fn(Vec2) -> bool) -> Option<Vec2> {
        let links = graph.links_of(node).iter().filter(|link| self.tolls[link.barrier as usize] == 0.0);
        let around = links.map(|link| link.to).chain([node]).filter(|other| is_in_reach(graph.node(*other).point));
        around.min_by(|a, b| self.lead(*a).cost.total_cmp(&self.lead(*b).cost)).map(|best| graph.node(best).point)
    }

    /// The way out from `point`, blended from the nodes round it so that it turns smoothly.
    pub fn lead_at(&self, graph: &Graph, node: u32, point: Vec2) -> NextStep {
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
        NextStep { cost: cost / total, direction: direction.normalize_or_zero(), ..own }
    }
}

fn leads_when_empty(
    graph: &Graph,
    costs: &Costs,
    [tolls, tolls_back]: [&[f32]; 2],
    ends: &[End],
    rides: &[Ride],
) -> Vec<NextStep> {
    let (mut leads, sides) = (Vec::new(), &mut vec![SidesPassed::default(); graph.nodes.len()]);
    let (per_metre, empty, longest_delay) = (&costs.empty, &costs.empty, f32::INFINITY);
    March {
        graph,
        tolls,
        tolls_back,
        per_metre,
        empty,
        longest_delay,
        rides,
        alights: &mut BTreeMap::new(),
        leads: &mut leads,
        sides,
        keeps_sides: false,
        habits: &[],
    }
    .run(ends);
    leads
}
