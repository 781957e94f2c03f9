//! Groups, after Benchabane 2011, chapters 4 and 5.
//!
//! The layer only changes the direction and the speed of each member's [`Route`], so it serves every model.

mod exit;
mod formation;
#[cfg(feature = "gpu")]
mod gpu_support;
mod influence;
mod mate;
mod membership;
mod outsider;
mod pace;
mod regrouping;
mod revision;
mod set_influence;
mod sight;
mod start;
mod state;
mod tracking;

use bevy::prelude::*;

#[cfg(feature = "gpu")]
pub(crate) use gpu_support::forget_allowed_speeds;
pub(crate) use membership::Groups;
pub(crate) use regrouping::{go_on_without, regroup, resume_regrouped, set_role, start_afresh};
pub use set_influence::Influence;
pub(crate) use start::{draw_starts, entrances_near, gather, scatter};
pub(crate) use tracking::track_members;

use super::route::{Route, Wayfinder};
use super::wander::Path;
use crate::crowd::changes::Writes;
use crate::crowd::components::{Behaviour, Body, Person, Position, Role};
use crate::crowd::deciding::RouteStep;
use crate::crowd::sensing::perception::Perception;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::crowd::{Roster, Seed, Site};
use crate::routing::Router;
use crate::tick::{BLOCK, Clock, Columns, Rewind, Threads, Tick};
use crate::venue::Gates;

pub(crate) fn plugin(app: &mut App) {
    let has_groups = |groups: Res<Groups>| !groups.all.is_empty();
    app.add_systems(
        Tick,
        (
            track_members.in_set(RouteStep::Members),
            (plan_groups::<false>, follow_group_orders).chain().in_set(RouteStep::Groups),
        )
            .distributive_run_if(has_groups),
    );
    app.rewind_resource::<Groups>();
}

/// About one place in a queue, in metres of route.
const A_PLACE_BEHIND: f32 = 0.6;
/// A group makes up its mind this often, in seconds.
pub(crate) const THINKING_PERIOD: f64 = 0.2;
/// It looks at its exit, and at the way to a hidden mate, once in this many thoughts.
const THOUGHTS_PER_PLAN: u64 = 5;

/// What a group knows of the world.
#[derive(Clone, Copy)]
struct GroupContext<'a> {
    wayfinder: Wayfinder<'a>,
    snapshot: &'a Snapshot,
    roster: &'a Roster,
    clock: Clock,
    seed: u64,
}

/// Groups take turns, each in its own tick of the period, unless they all think `AT_ONCE` in its first.
pub(crate) fn plan_groups<const AT_ONCE: bool>(
    mut groups: ResMut<Groups>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    (roster, clock, threads, seed): (Res<Roster>, Res<Clock>, Res<Threads>, Res<Seed>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let context = GroupContext { wayfinder, snapshot: &snapshot, roster: &roster, clock: *clock, seed: seed.0 };
    let period = clock.ticks_in(THINKING_PERIOD);
    let (first_due, stagger) = ((period - clock.tick % period) % period, if AT_ONCE { period } else { 1 });
    // One after another, so that no two groups take to following each other at the same moment.
    for index in (first_due as usize..groups.all.len()).step_by((period / stagger) as usize) {
        if !groups.are_absent[index] {
            groups.all[index].followed = outsider::to_follow(&groups, index, context);
        }
    }
    let Groups { all, are_absent, .. } = &mut *groups;
    threads.share((0..all.len(), &mut all[..], &mut are_absent[..]), 2, |batch| {
        for (index, group, is_absent) in batch.rows().filter(|(.., is_absent)| !**is_absent) {
            let turn = clock.tick + index as u64 * stagger;
            if turn.is_multiple_of(period) {
                group.think(context, (turn / period).is_multiple_of(THOUGHTS_PER_PLAN));
                *is_absent = group.followed.is_none() && group.mates.iter().all(Option::is_none);
            }
        }
    });
}

type Ordered = (
    (&'static Person, &'static Position, &'static Body, &'static Behaviour, &'static Perception),
    (&'static mut Role, &'static mut Route, &'static mut Path),
);

pub(crate) fn follow_group_orders(
    people: Query<Ordered>,
    (site, gates, router, groups): (Res<Site>, Res<Gates>, Res<Router>, Res<Groups>),
    (clock, threads, writes): (Res<Clock>, Res<Threads>, Option<Res<Writes>>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    threads.for_each_after(
        people,
        BLOCK,
        |((persons, ..), _)| groups.fetch(persons),
        |((person, position, body, behaviour, perception), (role, route, path))| {
            let Some(mate) = groups.mate(person.id) else { return };
            *role = mate.role.unwrap_or(*role);
            if writes.as_ref().is_some_and(|writes| writes.goes_alone(person.id)) {
                route.direction = mate.own_direction;
                return;
            }
            if let Some((node, _)) = mate.sought.filter(|(_, tick)| *tick == clock.tick) {
                path.lead_to(node);
            }
            route.direction = mate.direction();
            route.speed = if *behaviour == Behaviour::Wait { 0.0 } else { mate.speed() };
            route.progress = mate.progress;
            route.remaining = mate.place_in_queue();
            route.is_catching_up = mate.remaining > route.remaining + A_PLACE_BEHIND;
            if route.field != mate.field {
                route.field = mate.field;
                wayfinder.look_for_exit(route, position, body, perception.wall);
            }
        },
    );
}
