//! One search back from a set of exits, which serves everybody who leaves by them.
//!
//! Where there are queues it takes two steps. Their full delay picks the exit, the doors and the stairs. Then the line
//! to walk is drawn within that choice, with a crowd as only a little dearer than free floor. Were the delay to draw
//! the line too, people would cross a whole hall to join the same queue at its thinnest side.

use std::sync::Arc;

use bevy::math::Vec2;

use super::RouteClass;
use super::costs::Costs;
use super::fences::IMMOVABLE;
use super::graph::{COST_OF_WAITING, Graph, Link};
use super::terms::Terms;
use super::ways::{NextStep, Ways};
use super::whereabouts::Whereabouts;
use crate::tick::BackgroundTask;
use crate::venue::{Exit, Gates, Halt, Venue};

/// How much of a field to bring up to date.
#[derive(Clone)]
pub(crate) enum Extent {
    Whole,
    /// The ways of these people. Elsewhere it keeps older ones, which lead to its ends all the same.
    Around(Arc<Whereabouts>),
    /// The whole, but only if anybody ever looks at it.
    WhenAsked,
}

#[derive(Clone, Default)]
pub struct Field {
    pub exits: Vec<usize>,
    /// What it leads to in place of any exit.
    pub waypoint: Option<usize>,
    pub class: RouteClass,
    /// It leads only from within so many metres of this point, in plan.
    pub(crate) range: Option<(Vec2, f32)>,
    terms: Arc<Terms>,
    ways: BackgroundTask<Ways>,
    is_put_off: bool,
    /// The latest choice between queues covered only where people were, so a search of the whole cannot keep to it.
    has_chosen_in_part: bool,
    /// That of its ways, which need not have been searched.
    pub(super) longest: f32,
    edition: u32,
}

impl Field {
    pub fn new(exits: Vec<usize>, class: RouteClass) -> Self {
        Self { exits, class, ..Self::default() }
    }

    pub fn to_waypoint(waypoint: usize, class: RouteClass) -> Self {
        Self { waypoint: Some(waypoint), ..Self::new(Vec::new(), class) }
    }

    pub(crate) fn within(self, range: Option<(Vec2, f32)>) -> Self {
        Self { range, ..self }
    }

    /// Whether it may lead from `point`.
    pub(crate) fn has_in_range(&self, point: Vec2) -> bool {
        self.range.is_none_or(|(middle, metres)| middle.distance_squared(point) <= metres * metres)
    }

    /// The index of the stop at which those who board at a landing get out.
    pub(crate) fn alights_after(&self, venue: &Venue, landing: Halt) -> Option<usize> {
        self.ways.result().alights.get(&venue.number_of(landing)).map(|stop| usize::from(*stop))
    }

    /// The exit, the waypoint or the halt that the walk of `lead` ends in.
    pub fn target<'a>(&self, venue: &'a Venue, lead: &NextStep) -> &'a Exit {
        if let Some((_, place)) = venue.halt(lead.halt) {
            return place;
        }
        self.waypoint.map_or_else(|| &venue.exits[lead.exit as usize], |waypoint| &venue.waypoints[waypoint].place)
    }

    /// The most that a copy takes.
    pub fn bytes(&self) -> usize {
        self.ways.so_far().map_or(0, Ways::bytes)
    }

    /// What each barrier adds to a route.
    pub fn tolls(&self) -> &[f32] {
        &self.terms.tolls
    }

    pub fn lead(&self, node: u32) -> &NextStep {
        &self.ways.result().at(node).lead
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
            .filter(|barrier| self.terms.tolls[*barrier] >= IMMOVABLE);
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
            let is_downhill =
                |link: &&Link| self.lead(link.to).cost + self.terms.tolls[link.barrier as usize] < lead.cost;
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
        let way = self.ways.result().at(node);
        (way.expected - way.lead.cost).max(0.0)
    }

    /// Whether anybody has come to where the latest choice did not reach.
    pub(crate) fn has_lost_sight_of(&self, extent: &Extent) -> bool {
        let Extent::Around(people) = extent else { return false };
        !self.is_put_off && people.occupied().iter().any(|node| self.ways.result().is_stale_at(*node))
    }

    pub(crate) fn search(
        &mut self,
        graph: &Arc<Graph>,
        venue: &Venue,
        gates: &Gates,
        costs: &Arc<Costs>,
        extent: &Extent,
    ) {
        /// A choice between queues is kept for this many searches, unless a gate opens or shuts.
        const SEARCHES_PER_CHOICE: u32 = 3;
        let terms = Arc::new(Terms::new(self, graph, (venue, gates), costs, &self.terms));
        let (earlier, is_due) =
            (std::mem::replace(&mut self.terms, terms), self.edition.is_multiple_of(SEARCHES_PER_CHOICE));
        self.edition = self.edition.wrapping_add(1);
        if matches!(extent, Extent::WhenAsked) {
            let (terms, graph, costs) = (Arc::clone(&self.terms), Arc::clone(graph), Arc::clone(costs));
            (self.ways, self.is_put_off) =
                (BackgroundTask::put_off(move || terms.search(&graph, &costs, None, None, true)), true);
            return;
        }
        let has_same_ways = self.terms.has_ways_of(&earlier);
        let people = if let Extent::Around(people) = extent { Some(&**people).filter(|_| has_same_ways) } else { None };
        let must_choose = is_due
            || self.terms.smoke_edition != earlier.smoke_edition
            || self.has_lost_sight_of(extent)
            || people.is_none() && self.has_chosen_in_part;
        if must_choose {
            self.has_chosen_in_part = people.is_some();
        }
        let before = has_same_ways.then(|| std::mem::take(&mut self.ways).result().clone());
        let ways = self.terms.search(graph, costs, before, people.map(Whereabouts::with_margin), must_choose);
        (self.longest, self.is_put_off, self.ways) = (ways.longest, false, BackgroundTask::done(ways));
    }

    /// The node nearest the exit, of `node` and its neighbours, that `is_in_reach`.
    pub fn best_around(&self, graph: &Graph, node: u32, is_in_reach: impl Fn(Vec2) -> bool) -> Option<Vec2> {
        let links = graph.links_of(node).iter().filter(|link| self.terms.tolls[link.barrier as usize] == 0.0);
        let around = links.map(|link| link.to).chain([node]).filter(|other| is_in_reach(graph.node(*other).point));
        around.min_by(|a, b| self.lead(*a).cost.total_cmp(&self.lead(*b).cost)).map(|best| graph.node(best).point)
    }

    /// The way out from `point`, blended from the nodes round it so that it turns smoothly.
    pub fn lead_at(&self, graph: &Graph, node: u32, point: Vec2) -> NextStep {
        /// Neighbours that lead off at more than about 60° are on the other side of a watershed.
        const AGREES: f32 = 0.5;
        let ways = self.ways.result();
        let (own, size) = (ways.at(node).lead, graph.node(node).square.size);
        let (mut direction, mut cost, mut total) = (own.direction * 1e-4, own.cost * 1e-4, 1e-4);
        // With no branch, the waits for each neighbour's memory overlap.
        let neighbours =
            graph.links_of(node).iter().map(|link| (link.to, self.terms.tolls[link.barrier as usize] == 0.0));
        for (other, is_open) in std::iter::once((node, true)).chain(neighbours) {
            let (lead, other) = (&ways.at(other).lead, graph.node(other));
            let reach = 0.625 * (size + other.square.size);
            let nearness = 1.0 - other.point.distance_squared(point) / (reach * reach);
            let counts = is_open & (nearness > 0.0) & (lead.direction.dot(own.direction) > AGREES);
            let only = |value: f32| f32::from_bits(value.to_bits() & u32::from(counts).wrapping_neg());
            let weight = only(nearness * nearness);
            direction += weight * lead.direction;
            cost += only(weight * (lead.cost + lead.direction.dot(other.point - point)));
            total += weight;
        }
        NextStep { cost: cost / total, direction: direction.normalize_or_zero(), ..own }
    }
}
