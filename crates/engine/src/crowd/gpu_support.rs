//! The parts of a tick that stay on the CPU while the crowd moves on another device.

use bevy::prelude::*;

use super::deciding::wander::{self, Destinations, Path};
use super::deciding::{behaviour, congestion, groups};
pub(crate) use super::entering::spawn::let_arrivals_in;
use super::moving::thresholds::{self, Attempt, Crossing};
use super::sensing::{index, perception};
use super::{Body, Collisions, Perception, Position, Roster, Route, Site, Wayfinder};
use crate::routing::Router;
use crate::tick::Clock;
use crate::venue::Gates;

pub(crate) fn run<M>(world: &mut World, system: impl IntoSystem<(), (), M> + 'static) {
    world.run_system_cached(system).expect("a crowd's world has every resource");
}

pub(crate) fn take_snapshot(world: &mut World) {
    run(world, index::take_snapshot);
}

/// Whether [`reroute`] will look at the snapshot.
pub(crate) fn is_congestion_due(world: &World) -> bool {
    congestion::is_due(world.resource(), *world.resource())
}

pub(crate) fn reroute(world: &mut World) {
    run(world, congestion::reroute::<true>);
}

pub(crate) fn is_anybody_due(world: &World) -> bool {
    let (roster, clock) = (world.resource::<Roster>(), *world.resource::<Clock>());
    roster.cohorts.iter().zip(&roster.entered).any(|(cohort, next)| cohort.is_due(*next, clock))
}

pub(crate) fn is_time_to_think(world: &World) -> bool {
    let clock = world.resource::<Clock>();
    (world.resource::<Roster>().has_groups() || world.contains_resource::<Destinations>())
        && clock.tick.is_multiple_of(clock.ticks_in(groups::THINKING_PERIOD))
}

/// Points each wanderer along their path, and has every group give its orders. The snapshot is fresh.
pub(crate) fn think(world: &mut World) {
    forget_sights(world);
    if world.contains_resource::<Destinations>() {
        run(world, follow_paths);
        run(world, wander::plan_paths);
    }
    if world.resource::<Roster>().has_groups() {
        run(world, groups::forget_allowed_speeds);
        run(world, groups::track_members);
        run(world, groups::plan_groups::<true>);
        run(world, groups::follow_group_orders);
    }
}

fn follow_paths(
    mut people: Query<(&Position, &Body, &mut Route, &mut Path)>,
    (site, gates, router): (Res<Site>, Res<Gates>, Res<Router>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    for (position, body, mut route, mut path) in people.iter_mut().filter(|(.., route, _)| route.field.is_none()) {
        path.follow(wayfinder, &mut route, position, body);
        // Any way between standing people has to be found again.
        route.holds_for = 0.0;
    }
}

/// What anybody saw depends on when the crowd was last asked for, and nothing else may.
fn forget_sights(world: &mut World) {
    world.query::<&mut Perception>().iter_mut(world).for_each(|mut seen| *seen = default());
}

/// Works out what people see and do from where they are now, for whoever watches. It does not change the run.
pub(crate) fn perceive_for_display(world: &mut World) {
    let (collisions, clock) = (world.resource::<Collisions>().clone(), *world.resource::<Clock>());
    // Behaviour is decided before the move.
    world.insert_resource(Clock { tick: clock.tick.saturating_sub(1), ..clock });
    forget_sights(world);
    take_snapshot(world);
    run(world, perception::perceive);
    run(world, behaviour::decide);
    world.insert_resource(collisions);
    world.insert_resource(clock);
}

/// Takes in one tick's new contacts, and its attempts, each with the person's progress. Gives those that are made, and
/// the ids of those who are held back.
pub(crate) fn judge(world: &mut World, attempts: &[(Crossing, f32)], collisions: u32) -> (Vec<Crossing>, Vec<u32>) {
    world.resource::<Collisions>().add(collisions.into());
    let attempt = |&(crossing, progress): &_| Attempt { entity: Entity::PLACEHOLDER, progress, crossing };
    let now = (world.resource::<Clock>().time(), *world.resource());
    let (mut passed, mut held) = (Vec::new(), Vec::new());
    thresholds::judge(&mut attempts.iter().map(attempt).collect(), &mut world.resource_mut(), now, |own, may_pass| {
        if may_pass {
            passed.extend(own.iter().map(|attempt| attempt.crossing));
        } else {
            held.push(own[0].crossing.id);
        }
    });
    (passed, held)
}
