//! Keeps the shared routes up to date with the crowd, and with doors and exits that open or shut.

use std::sync::Arc;

use bevy::prelude::*;

use super::route::Route;
use crate::crowd::sensing::crowding;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::crowd::{Body, Carried, LARGE_CROWD, Locomotion, Position, Roster, Site, Switches};
use crate::level::Urgency;
use crate::routing::{CrowdSample, Crowding, Extent, Field, Router, Update};
use crate::tick::{Clock, Rewind, Stage, Threads, Tick};
use crate::venue::Gates;

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, reroute::<false>.in_set(Rerouting).in_set(Stage::Spawn));
    app.rewind_resource::<Gates>().rewind_resource::<Router>();
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rerouting;

/// A large crowd walks on by its old routes while the new are searched, for this part of the time between two searches.
const LAGS_IN_A_PERIOD: u64 = 5;
/// Somebody's way is kept up to date from so many searches before they set off, so that it has been in a choice.
const SEARCHES_AHEAD: u64 = 3;

/// Whether the routes take in the crowd in this tick.
pub(crate) fn is_due(router: &Router, clock: Clock) -> bool {
    let period = clock.ticks_in(seconds_between_searches(router));
    clock.tick % period == 1 % period && router.costs.parameters.congestion > 0.0
}

type Sources<'w> = (Res<'w, Site>, Res<'w, Snapshot>, Res<'w, Roster>, Res<'w, Switches>, Res<'w, Locomotion>);

/// `IS_ON_GPU` tells that people's components may be out of date, so that it is not known where routes are needed.
pub(crate) fn reroute<const IS_ON_GPU: bool>(
    people: Query<(&Position, &Body, &Route), Allow<Carried>>,
    (site, snapshot, roster, switches, locomotion): Sources,
    (clock, threads): (Res<Clock>, Res<Threads>),
    (mut gates, mut router): (ResMut<Gates>, ResMut<Router>),
) {
    let (mut is_stale, is_due) = (gates.advance_to(clock.time()), is_due(&router, *clock));
    if router.update.as_ref().is_some_and(|update| update.due <= clock.tick) || is_stale {
        router.finish_update();
    }
    if !is_due && !is_stale {
        return;
    }
    let period = clock.ticks_in(seconds_between_searches(&router));
    let extents = match IS_ON_GPU {
        true => vec![Extent::Whole; router.fields.len()],
        false => super::demand::extents(people.iter(), &roster, &router, &site.0, clock.tick + SEARCHES_AHEAD * period),
    };
    if is_due {
        // People who walk through each other hold nobody up.
        let crowding = match switches.avoidance || switches.has_contact() {
            true => crowding::at_each_node(&router.graph, &snapshot, *threads),
            false => vec![Crowding::default(); router.graph.nodes.len()],
        };
        let calm = people.iter().filter(|(_, body, _)| body.urgency == Urgency::Calm).count() as f32
            / people.count().max(1) as f32;
        let wall_share = 1.0 - (1.0 - locomotion.calm_wall_cost) * calm;
        let sample = CrowdSample { crowding, seconds: clock.seconds() * period as f32, wall_share };
        let lag = period / LAGS_IN_A_PERIOD;
        // A gate that opens or shuts is known at once.
        if people.count() >= LARGE_CROWD && lag > 0 && !is_stale {
            router.update =
                Some(Update::begin(&router, sample, (&site.0, &gates), extents, *threads, clock.tick + lag));
            return;
        }
        let Router { costs, graph, .. } = &mut *router;
        is_stale |= Arc::make_mut(costs).observe(graph, sample);
    }
    let if_due = |(field, extent): (&Field, Extent)| (is_stale || field.has_lost_sight_of(&extent)).then_some(extent);
    let extents: Vec<_> = router.fields.iter().zip(extents).map(if_due).collect();
    router.search(&site.0, &gates, *threads, &extents);
}

/// Once a second, or more seldom on a site so large that searching would take most of the time.
fn seconds_between_searches(router: &Router) -> f64 {
    const NODES_A_SECOND: f64 = 25_000.0;
    // Smoke that nobody meets must change nothing.
    let fields = router.fields.iter().filter(|field| !field.class.is_warned).count();
    ((router.graph.nodes.len() * fields) as f64 / NODES_A_SECOND).clamp(1.0, 5.0)
}
