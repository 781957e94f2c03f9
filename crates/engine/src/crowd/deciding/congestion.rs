//! Keeps the shared routes up to date with the crowd, and with doors and exits that open or shut.

use bevy::prelude::*;

use super::goals::Directions;
use super::route::Route;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::crowd::{Carried, LARGE_CROWD, Site};
use crate::routing::{CrowdSample, Crowding, Node, Router, Update};
use crate::tick::{Clock, Rewind, Stage, Threads, Tick};
use crate::venue::{Gates, Venue};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, reroute.in_set(Rerouting).in_set(Stage::Spawn));
    app.rewind_resource::<Gates>().rewind_resource::<Router>();
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rerouting;

/// A large crowd walks on by its old routes while the new are searched, for this part of the time between two searches.
const LAGS_IN_A_PERIOD: u64 = 5;

/// Whether the routes take in the crowd in this tick.
pub(crate) fn is_due(router: &Router, clock: Clock) -> bool {
    let period = clock.ticks_in(seconds_between_searches(router));
    clock.tick % period == 1 % period && router.costs.parameters.congestion > 0.0
}

pub(crate) fn reroute(
    people: Query<&Route, Allow<Carried>>,
    (site, snapshot, directions, roster): (Res<Site>, Res<Snapshot>, Res<Directions>, Res<crate::crowd::Roster>),
    (clock, threads, switches): (Res<Clock>, Res<Threads>, Res<crate::crowd::Switches>),
    (mut gates, mut router): (ResMut<Gates>, ResMut<Router>),
) {
    let mut is_stale = gates.advance_to(clock.time());
    if router.update.as_ref().is_some_and(|update| update.due <= clock.tick) {
        router.finish_update();
    }
    let fields_in_use = |router: &Router| {
        // A group weighs up routes that nobody is on.
        let are_weighed =
            directions.is_in_use() || roster.has_groups() || roster.has_journeys() || roster.has_exit_biases();
        let mut is_used = vec![roster.still_to_enter() > 0 || are_weighed; router.fields.len()];
        people.iter().filter_map(|route| route.field).for_each(|field| is_used[field as usize] = true);
        is_used
    };
    if is_due(&router, *clock) {
        let period = clock.ticks_in(seconds_between_searches(&router));
        let mut crowding = vec![Crowding::default(); router.graph.nodes.len()];
        // People who walk through each other hold nobody up.
        if switches.avoidance || switches.has_contact() {
            threads
                .for_each_in(&mut crowding, 1, |node, each| *each = crowding_at(&router.graph.nodes[node], &snapshot));
        }
        let (sample, lag) =
            (CrowdSample { crowding, seconds: clock.seconds() * period as f32 }, period / LAGS_IN_A_PERIOD);
        // A gate that opens or shuts is known at once.
        if people.count() >= LARGE_CROWD && lag > 0 && !is_stale {
            let (is_used, due) = (fields_in_use(&router), clock.tick + lag);
            router.update = Some(Update::begin(&router, sample, (&site.0, &gates), &is_used, *threads, due));
        } else {
            let Router { costs, graph, .. } = &mut *router;
            is_stale |= costs.observe(graph, sample);
        }
    }
    if is_stale {
        let is_used = fields_in_use(&router);
        search_fields(&mut router, &site.0, &gates, *threads, |field| is_used[field]);
    }
}

pub(crate) fn search_fields(
    router: &mut Router,
    venue: &Venue,
    gates: &Gates,
    threads: Threads,
    is_used: impl Fn(usize) -> bool + Sync,
) {
    router.finish_update();
    let Router { graph, costs, fields, .. } = router;
    threads.for_each_in(fields, graph.nodes.len(), |index, field| {
        if is_used(index) {
            field.search(graph, venue, gates, costs);
        }
    });
}

/// Once a second, or more seldom on a site so large that searching would take most of the time.
fn seconds_between_searches(router: &Router) -> f64 {
    const NODES_A_SECOND: f64 = 25_000.0;
    // Smoke that nobody meets must change nothing.
    let fields = router.fields.iter().filter(|field| !field.class.is_warned).count();
    ((router.graph.nodes.len() * fields) as f64 / NODES_A_SECOND).clamp(1.0, 5.0)
}

fn crowding_at(node: &Node, snapshot: &Snapshot) -> Crowding {
    let radius = (0.7 * node.square.size).clamp(1.0, 2.0);
    let (mut count, mut standing, mut progress) = (0.0, 0.0, 0.0);
    for (slot, offset) in snapshot.within(node.surface, node.point, radius) {
        let weight = 1.0 - offset.length_squared() / (radius * radius);
        count += weight;
        standing += if snapshot.course(slot) == Vec2::ZERO { weight } else { 0.0 };
        progress += weight * snapshot.details[slot].progress;
    }
    // Beside a wall, up to half of the circle is not floor.
    let floor_share = (0.5 + 0.7 * node.clearance / radius.min(1.0)).min(1.0);
    let area = std::f32::consts::FRAC_PI_2 * radius * radius * floor_share;
    // People who only stand can be woven through, at about half speed, until they stand this densely.
    const IMPASSABLE: f32 = 3.2;
    let weaving = 0.6 * standing * (IMPASSABLE - count / area).clamp(0.0, 1.0);
    Crowding { density: count / area, progress: (progress + weaving) / f32::max(count, 1e-6) }
}
