//! Groups, after Benchabane 2011, chapters 4 and 5.
//!
//! The layer only changes the direction and the speed of each member's [`Route`], so it serves every model.

mod exit;
mod formation;
mod influence;
mod noting;
mod outsider;
mod pace;
mod party;
#[cfg(feature = "gui")]
mod remote;
mod revision;
mod sight;
mod start;
mod sway;

use std::sync::Arc;

use bevy::prelude::*;

pub(super) use noting::take_note;
#[cfg(feature = "gui")]
pub(super) use remote::forget_allowed_speeds;
pub(super) use start::{draw_starts, entrances_near, gather, scatter};
pub use sway::Influence;

use self::party::{Mate, Party};
use super::components::{Behaviour, Body, Person, Position, Role};
use super::grid::Snapshot;
use super::leaning::Choosing;
use super::perception::Perception;
use super::route::{Route, Wayfinder};
use super::wander::Path;
use super::{Roster, Seed, Site};
use crate::lanes::fetch;
use crate::routing::Router;
use crate::tick::{BLOCK, Clock, Columns, Stage, Threads, Tick};
use crate::venue::Gates;

pub(super) fn plugin(app: &mut App) {
    let has_groups = |parties: Res<Parties>| !parties.all.is_empty();
    app.add_systems(
        Tick,
        (take_note, confer::<false>, obey).chain().run_if(has_groups).in_set(Stage::Route).after(Choosing),
    );
}

/// About one place in a queue, in metres of route.
const A_PLACE_BEHIND: f32 = 0.6;
/// A group makes up its mind this often, in seconds.
pub(super) const THINKING_PERIOD: f64 = 0.2;
/// It looks at its exit, and at the way to a hidden mate, once in this many thoughts.
const THOUGHTS_PER_PLAN: u64 = 5;

/// Every group of the crowds that have `groups`, in order of their ids.
#[derive(Resource, Clone)]
pub(crate) struct Parties {
    all: Vec<Party>,
    /// For each, whether it is known to have nobody inside. Over hours of arrivals, most have nobody.
    are_absent: Vec<bool>,
    /// By person id. Empty if there are no groups.
    party_of: Arc<[Option<u32>]>,
}

impl Parties {
    pub fn new(roster: &Roster) -> Self {
        let (mut all, mut party_of) = (Vec::new(), Vec::new());
        for (crowd, cohort) in roster.cohorts.iter().enumerate() {
            for (number, members) in cohort.groups().enumerate() {
                let first_id = cohort.first_id + members.start;
                party_of.resize(first_id as usize, None);
                party_of.extend(members.clone().map(|_| Some(all.len() as u32)));
                all.push(Party::new(crowd, number, first_id, members.len()));
            }
        }
        Self { are_absent: vec![false; all.len()], all, party_of: party_of.into() }
    }

    fn index_of(&self, id: u32) -> Option<usize> {
        self.party_of.get(id as usize).copied().flatten().map(|index| index as usize)
    }

    fn mate(&self, id: u32) -> Option<&Mate> {
        let party = &self.all[self.index_of(id)?];
        party.mates[(id - party.first_id) as usize].as_ref()
    }

    /// Asks for what their groups know of these people, ahead of its use. Each short loop waits for many at once.
    fn fetch(&self, people: &[Person]) {
        if !self.all.is_empty() {
            people.iter().filter_map(|person| self.party_of.get(person.id as usize)).for_each(fetch);
            people.iter().filter_map(|person| self.index_of(person.id)).for_each(|index| fetch(&self.all[index]));
            for person in people {
                let Some(party) = self.index_of(person.id).map(|index| &self.all[index]) else { continue };
                fetch(&party.mates[(person.id - party.first_id) as usize]);
            }
        }
    }

    /// Gives somebody another goal: a waypoint, or the exits after the last of those.
    pub(super) fn redirect(&mut self, id: u32, field: Option<u32>) {
        let Some(party) = self.index_of(id).map(|index| &mut self.all[index]) else { return };
        party.exit = None;
        if let Some(mate) = &mut party.mates[(id - party.first_id) as usize] {
            (mate.own_field, mate.field) = (field, field);
        }
    }

    /// Whether this person's group now turns them off their own route, or holds them back.
    pub(super) fn is_maintained_by(&self, id: u32) -> bool {
        self.mate(id).is_some_and(Mate::is_maintaining)
    }
}

/// What a group knows of the world.
#[derive(Clone, Copy)]
struct Scene<'a> {
    wayfinder: Wayfinder<'a>,
    snapshot: &'a Snapshot,
    roster: &'a Roster,
    clock: Clock,
    seed: u64,
}

/// Groups take turns, each in its own tick of the period, unless they all think `AT_ONCE` in its first.
pub(super) fn confer<const AT_ONCE: bool>(
    mut parties: ResMut<Parties>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    (roster, clock, threads, seed): (Res<Roster>, Res<Clock>, Res<Threads>, Res<Seed>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let scene = Scene { wayfinder, snapshot: &snapshot, roster: &roster, clock: *clock, seed: seed.0 };
    let period = clock.ticks_in(THINKING_PERIOD);
    let (first_due, stagger) = ((period - clock.tick % period) % period, if AT_ONCE { period } else { 1 });
    // One after another, so that no two groups take to following each other at the same moment.
    for index in (first_due as usize..parties.all.len()).step_by((period / stagger) as usize) {
        if !parties.are_absent[index] {
            parties.all[index].followed = outsider::to_follow(&parties, index, scene);
        }
    }
    let Parties { all, are_absent, .. } = &mut *parties;
    threads.share((0..all.len(), &mut all[..], &mut are_absent[..]), 2, |batch| {
        for (index, party, is_absent) in batch.rows().filter(|(.., is_absent)| !**is_absent) {
            let turn = clock.tick + index as u64 * stagger;
            if turn.is_multiple_of(period) {
                party.think(scene, (turn / period).is_multiple_of(THOUGHTS_PER_PLAN));
                *is_absent = party.followed.is_none() && party.mates.iter().all(Option::is_none);
            }
        }
    });
}

type Obeying = (
    (&'static Person, &'static Position, &'static Body, &'static Behaviour, &'static Perception),
    (&'static mut Role, &'static mut Route, &'static mut Path),
);

pub(super) fn obey(
    people: Query<Obeying>,
    (site, gates, router, parties): (Res<Site>, Res<Gates>, Res<Router>, Res<Parties>),
    (clock, threads): (Res<Clock>, Res<Threads>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    threads.for_each_after(
        people,
        BLOCK,
        |((persons, ..), _)| parties.fetch(persons),
        |((person, position, body, behaviour, perception), (role, route, path))| {
            let Some(mate) = parties.mate(person.id) else { return };
            *role = mate.role.unwrap_or(*role);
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
