//! Who knows of smoke, and what it costs in their routes.
//!
//! Somebody is warned once they meet smoke, or come near somebody who is. All who are warned share their searches, and
//! so know of every body of smoke that anybody has met.

use bevy::prelude::*;

use super::Burning;
use super::air::{Air, HAZE, Hazard};
use super::grid::Grid;
use super::scenario::{Height, Scenario};
use crate::crowd::{Body, Groups, Heading, Leavers, Person, Position, Route, Site, Snapshot, Wayfinder};
use crate::geometry::Segment;
use crate::routing::{Graph, Router};
use crate::tick::Clock;
use crate::venue::Gates;

/// People look for smoke and pass the word this often, in seconds.
const THINKING_PERIOD: f64 = 1.0;
/// In metres: how far ahead they notice it, and how far a word carries.
const LOOKS_AHEAD: [f32; 3] = [0.0, 1.0, 2.0];
const EARSHOT: f32 = 3.0;
/// The most that smoke adds to any route, in metres. It stays below what a refuge or a shut door counts for.
const MOST_ADDED: f32 = 4000.0;

#[derive(Resource, Clone, Default)]
pub(super) struct KnownSmoke {
    /// By cell.
    is_known: Vec<bool>,
    /// By id, for those who are told by others.
    is_warned: Vec<bool>,
    /// The cost of the longest open route so far, without smoke.
    longest_route: f32,
    /// An edit has brought routes that know of none.
    is_lost: bool,
}

impl KnownSmoke {
    pub fn carry_over(&mut self, earlier: Option<&Grid>, grid: &Grid) {
        (self.is_known, self.is_lost) = (grid.carried(earlier, &self.is_known, false), true);
    }

    /// What each metre costs more at each node, for the smoke that is known and all that hangs together with it.
    fn costs(&mut self, menaces: &[f32], scenario: &Scenario, graph: &Graph) -> Vec<f32> {
        let cells = &scenario.grid.cells;
        let mut sums = vec![(0.0, 0.0); graph.nodes.len()];
        for (node, menace) in cells.iter().zip(menaces).filter_map(|(cell, menace)| Some((cell.node?, menace))) {
            sums[node as usize] = (sums[node as usize].0 + menace, sums[node as usize].1 + 1.0);
        }
        // A large square of the routes has many cells, and a small one lies in one.
        let of_node = |node: u32| match sums[node as usize] {
            (_, 0.0) => scenario.cells_of_nodes[node as usize].map_or(0.0, |cell| menaces[cell as usize]),
            (sum, count) => sum / count,
        };
        let known = cells.iter().zip(&self.is_known).filter(|(_, is_known)| **is_known);
        let is_reached = graph.flood(known.filter_map(|(cell, _)| cell.node), |node| of_node(node) > 0.0);
        for ((cell, is_known), menace) in cells.iter().zip(&mut self.is_known).zip(menaces) {
            *is_known |= *menace > 0.0 && cell.node.is_some_and(|node| is_reached[node as usize]);
        }
        let (aversion, most) = (scenario.hazards.aversion as f32, MOST_ADDED / self.longest_route.max(1.0));
        let cost = |(node, is_reached)| if is_reached { (aversion * of_node(node)).min(most) } else { 0.0 };
        (0..).zip(is_reached).map(cost).collect()
    }
}

/// How bad the air seems, as the extinction of smoke that would seem as bad. Gases cannot be seen.
fn menace(air: Air) -> f32 {
    /// From this temperature on, each so many degrees seem as bad as smoke of 1 /m.
    const HOT: (f32, f32) = (45.0, 20.0);
    /// Thicker smoke than this seems no worse, as nobody sees through either.
    const WORST: f32 = 3.0;
    let smoke = if air[Hazard::Smoke] > HAZE { air[Hazard::Smoke] } else { 0.0 };
    smoke.max((air[Hazard::Heat] - HOT.0) / HOT.1).min(WORST)
}

pub(super) fn heed_smoke(
    people: Query<(&Person, &Position, &Heading, &mut Body, &mut Route)>,
    (burning, site, snapshot, leavers): (Res<Burning>, Res<Site>, Res<Snapshot>, Res<Leavers>),
    (mut known, mut groups): (ResMut<KnownSmoke>, ResMut<Groups>),
    (mut router, mut gates, clock): (ResMut<Router>, ResMut<Gates>, Res<Clock>),
) {
    let (scenario, venue) = (&*burning.0, &*site.0);
    let is_due = std::mem::take(&mut known.is_lost) || clock.tick.is_multiple_of(clock.ticks_in(THINKING_PERIOD));
    if !is_due || scenario.hazards.aversion == 0.0 && !router.costs.has_smoke() {
        return;
    }
    let menaces: Vec<f32> = scenario.at(clock.time()).air_of_cells(Height::Head).map(menace).collect();
    let (has_smoke, is_known_to_all) = (menaces.iter().any(|menace| *menace > 0.0), scenario.hazards.known_to_all);
    if !has_smoke && !router.costs.has_smoke() {
        return;
    }
    let (wayfinder, mut newly_warned) = (Wayfinder { venue, gates: &gates, router: &router }, Vec::new());
    for (&Person { id, .. }, &Position { surface, point, .. }, heading, mut body, mut route) in people {
        let is_in_sight =
            |to: Vec2| router.graph.is_clear(wayfinder.passage(&body), surface, Segment::new(point, to), 0.0);
        let seen = |metres: f32| {
            let ahead = point + heading.0 * metres;
            scenario.grid.cell_at(venue, surface, ahead).filter(|cell| menaces[*cell] > 0.0 && is_in_sight(ahead))
        };
        let met = if leavers.has(id) { None } else { LOOKS_AHEAD.into_iter().find_map(seen) };
        let is_told = || {
            let is_warned = |slot: usize| known.is_warned.get(snapshot.id[slot] as usize) == Some(&true);
            !known.is_warned.is_empty()
                && snapshot.within(surface, point, EARSHOT).any(|(slot, to)| is_warned(slot) && is_in_sight(point + to))
        };
        if !body.is_warned && (is_known_to_all || met.is_some() || is_told()) {
            body.is_warned = true;
            let twin = |field: Option<u32>| router.field_like(field?, body.route_class()).or(field);
            let route = route.bypass_change_detection();
            (route.field, route.holds_for) = (twin(route.field), 0.0);
            groups.change_class(id, &body, twin);
            newly_warned.push(id as usize);
        }
        met.into_iter().for_each(|cell| known.is_known[cell] = true);
    }
    // Only now, so that the word goes one earshot in a round, whatever the order of the people.
    for &id in &newly_warned {
        let length = known.is_warned.len().max(id + 1);
        known.is_warned.resize(length, false);
        known.is_warned[id] = true;
    }
    if is_known_to_all {
        known.is_known.iter_mut().zip(&menaces).for_each(|(is_known, menace)| *is_known = *menace > 0.0);
    }
    if !known.is_warned.is_empty() {
        known.longest_route = known.longest_route.max(router.longest_walk());
        let costs = known.costs(&menaces, scenario, &router.graph);
        if router.take_in_smoke(costs) || !newly_warned.is_empty() {
            gates.ask_for_search();
        }
    }
}
