//! What a field is searched under: where its ways end, and what doors, props and lifts add to them.

use bevy::math::Vec2;

use super::RouteClass;
use super::costs::Costs;
use super::field::Field;
use super::graph::{Graph, toll};
use super::halts::Ride;
use super::marching::{End, March};
use super::ways::Ways;
use crate::venue::{Gates, Venue};

#[derive(Default)]
pub(super) struct Terms {
    /// What each barrier adds to a route, and the same when its link is walked backwards.
    pub tolls: Vec<f32>,
    tolls_back: Vec<f32>,
    ends: Vec<End>,
    rides: Vec<Ride>,
    class: RouteClass,
    range: Option<(Vec2, f32)>,
    node_count: usize,
    /// That of the smoke that its people know of.
    pub smoke_edition: u32,
    /// For each door, whether they would turn back by it from a protected room, and the tolls under which that holds.
    is_off_the_way: Vec<bool>,
    open_tolls: Vec<f32>,
}

impl Terms {
    pub fn new(field: &Field, graph: &Graph, (venue, gates): (&Venue, &Gates), costs: &Costs, earlier: &Self) -> Self {
        let Field { ref exits, waypoint, class, range, .. } = *field;
        let [tolls, tolls_back] =
            [false, true].map(|is_reversed| graph.tolls_towards(exits, class.passage(venue, gates), is_reversed));
        let to_exit =
            |&exit: &usize| End { target: exit, exit: exit as u32, halt: 0, toll: toll(gates.exits[exit].state) };
        let to_waypoint = waypoint.map(|index| End { target: venue.exits.len() + index, exit: 0, halt: 0, toll: 0.0 });
        let refuges = class.refuges(venue, gates).into_iter().filter(|_| waypoint.is_none());
        let mut terms = Self {
            tolls,
            tolls_back,
            ends: exits.iter().map(to_exit).chain(to_waypoint).chain(refuges).collect(),
            rides: class.rides(graph, venue, gates),
            class,
            range,
            node_count: graph.nodes.len(),
            smoke_edition: if class.is_warned { costs.smoke_edition } else { 0 },
            ..Self::default()
        };
        if venue.doors.iter().any(|door| door.leaves_protection.is_some()) {
            terms.protect(graph, venue, costs, earlier);
        }
        terms
    }

    fn protect(&mut self, graph: &Graph, venue: &Venue, costs: &Costs, earlier: &Self) {
        let is_unchanged = (self.smoke_edition, &self.tolls) == (earlier.smoke_edition, &earlier.open_tolls);
        self.is_off_the_way = if is_unchanged && self.has_ends_of(earlier) {
            earlier.is_off_the_way.clone()
        } else {
            let mut when_empty = Ways::default();
            self.march(graph, &costs.seen_by(self.class)).run(&mut when_empty);
            graph.doors_off_the_way(venue, &when_empty)
        };
        self.open_tolls.clone_from(&self.tolls);
        graph.deter(venue, &self.is_off_the_way, &mut self.tolls, false);
        graph.deter(venue, &self.is_off_the_way, &mut self.tolls_back, true);
    }

    fn has_ends_of(&self, other: &Self) -> bool {
        let stops = |ride: &Ride| (ride.from.target, ride.to_node);
        (self.node_count, &self.ends) == (other.node_count, &other.ends)
            && self.rides.iter().map(stops).eq(other.rides.iter().map(stops))
    }

    /// Whether the same ways are open under both, so that only crowds, smoke and the waits for lifts can differ.
    pub fn has_ways_of(&self, other: &Self) -> bool {
        self.has_ends_of(other) && self.tolls == other.tolls
    }

    /// Through the whole of the empty venue.
    fn march<'a>(&'a self, graph: &'a Graph, costs: &'a Costs) -> March<'a> {
        March {
            graph,
            tolls: &self.tolls,
            tolls_back: &self.tolls_back,
            ends: &self.ends,
            rides: &self.rides,
            per_metre: &costs.empty,
            empty: &costs.empty,
            longest_delay: f32::INFINITY,
            keeps_sides: false,
            has_habits: false,
            wanted: None,
            range: self.range,
        }
    }

    /// `before` has the same ways open. Unless it `must_choose`, it keeps to the choice between queues that was made then.
    pub fn search(
        &self,
        graph: &Graph,
        costs: &Costs,
        before: Option<Ways>,
        wanted: Option<&[u32]>,
        must_choose: bool,
    ) -> Ways {
        let (costs, has_habits, mut ways) = (&*costs.seen_by(self.class), before.is_some(), before.unwrap_or_default());
        let march = March { per_metre: &costs.per_metre, wanted, ..self.march(graph, costs) };
        let had_queues = std::mem::replace(&mut ways.has_queues, !costs.skirting.is_empty());
        if !ways.has_queues {
            march.run(&mut ways);
            return ways;
        }
        if must_choose || !had_queues {
            March { longest_delay: costs.parameters.longest_delay, has_habits, ..march }.run(&mut ways);
        }
        March { per_metre: &costs.skirting, keeps_sides: true, ..march }.run(&mut ways);
        ways
    }
}
