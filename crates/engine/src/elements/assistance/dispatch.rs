//! Sends each helper who is free to somebody who waits, and starts the move once the team is there and ready.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::{Mission, Missions, Phase};
use crate::crowd::deciding::goals::{self, Directions, Goal};
use crate::crowd::entering::cohort::Cohort;
use crate::crowd::progress::STALLED;
use crate::crowd::{Behaviour, Body, Carried, Leavers, Path, Person, Position, Roster, Route, Seed, Site, Wayfinder};
use crate::elements::refuge;
use crate::fire::Exposures;
use crate::geometry::Segment;
use crate::level::Help;
use crate::level::content::Crowd;
use crate::random::{Purpose, Random};
use crate::tick::Clock;

/// Helpers look round them this often, in seconds.
const THINKING_PERIOD: f64 = 0.2;
/// One who can get to nobody searches again after this many seconds.
const RETRY: f64 = 10.0;

/// Somebody inside who gives help or needs it.
#[derive(Clone, Copy)]
struct Party<'a> {
    entity: Entity,
    crowd: &'a Crowd,
    position: Position,
    body: Body,
    progress: f32,
    is_cut_off: bool,
    is_sheltered: bool,
}

type Parties<'a> = BTreeMap<u32, Party<'a>>;

impl<'a> Party<'a> {
    fn help(&self) -> Option<&'a Help> {
        self.crowd.help_for(self.body.occupant)
    }

    /// Whether helpers are to fetch them now, if none are with them.
    fn is_waiting(&self) -> bool {
        self.help().is_some_and(|help| help.waits_in_refuge == self.is_sheltered)
    }

    /// Whether they wait, or may yet come to.
    fn may_need_help(&self) -> bool {
        self.is_waiting() || self.help().is_some_and(|help| help.waits_in_refuge)
    }

    /// The place of a crowd among those that they assist.
    fn rank_of(&self, crowd: &Crowd) -> Option<usize> {
        self.crowd.duty.crowds.iter().position(|own| Some(*own) == crowd.place_in_file)
    }

    fn is_with(&self, client: &Self, wayfinder: Wayfinder) -> bool {
        /// Between their shoulders, in metres: within reach, and as near as a throng lets them come.
        const NEAR: [f32; 2] = [0.5, 2.0];
        let path = Segment::new(self.position.point, client.position.point);
        self.position.surface == client.position.surface
            && path.length() < self.body.radius + client.body.radius + NEAR[usize::from(self.progress < STALLED)]
            && wayfinder.router.graph.is_clear(wayfinder.passage(&self.body), self.position.surface, path, 0.0)
    }
}

/// Those who are carried, or have fallen, are left out.
fn parties<'a>(world: &mut World, cohorts: &'a [Cohort], missions: &Missions) -> Parties<'a> {
    let mut people = world.query::<(Entity, &Person, &Position, &Body, &Route, &Path)>();
    let sheltered: Vec<u32> = refuge::guests(world).map(|(id, ..)| id).collect();
    let party = |(entity, person, &position, &body, route, path): (Entity, &Person, _, _, &Route, &Path)| {
        let crowd = &cohorts[person.crowd as usize].crowd;
        let takes_part =
            crowd.needs_help.is_some() || !crowd.duty.crowds.is_empty() || missions.helpers.contains(&person.id);
        let has_fallen = world.resource::<Exposures>().has_fallen(person.id);
        (takes_part && !has_fallen && !world.resource::<Leavers>().has(person.id)).then(|| {
            let (progress, is_cut_off, is_sheltered) =
                (route.progress, path.is_cut_off(), sheltered.contains(&person.id));
            (person.id, Party { entity, crowd, position, body, progress, is_cut_off, is_sheltered })
        })
    };
    people.iter(world).filter_map(party).collect()
}

pub(super) fn direct(world: &mut World) {
    let (cohorts, clock) = (Arc::clone(&world.resource::<Roster>().cohorts), *world.resource::<Clock>());
    world.resource_scope(|world, missions: Mut<Missions>| {
        let missions = missions.into_inner();
        let parties = parties(world, &cohorts, missions);
        let has_newcomers =
            || parties.iter().any(|(id, one)| !one.crowd.duty.crowds.is_empty() && !missions.knows(*id));
        if clock.tick.is_multiple_of(clock.ticks_in(THINKING_PERIOD)) || has_newcomers() {
            missions.call_off(&parties, clock);
            missions.assign(world, &parties, clock);
            missions.advance(world, &parties, clock);
        }
        for (_, client) in parties.iter().filter(|(id, party)| party.is_waiting() && !missions.is_moving(**id)) {
            world
                .get_mut::<Behaviour>(client.entity)
                .into_iter()
                .for_each(|mut now| *now.bypass_change_detection() = Behaviour::Wait);
        }
    });
}

/// Sends a helper to a place, unless they are on their way to one near it.
fn send(world: &mut World, (id, helper): (u32, &Party), to: &Position) {
    /// In metres.
    const THE_SAME: f32 = 0.3;
    let before = world.resource::<Directions>().place_of(id);
    if before.is_none_or(|before| before.surface != to.surface || before.point.distance(to.point) > THE_SAME) {
        let venue = &world.resource::<Site>().0;
        let goal = Goal::Place(venue.surface(to.surface).id.clone(), venue.on_map(to.point));
        // Somebody who stands in a wall is stepping out of it, and is sent for again.
        goals::set_goal(world, helper.entity, &goal).ok();
    }
}

impl Missions {
    fn knows(&self, helper: u32) -> bool {
        self.helpers.contains(&helper) || self.looks_again.contains_key(&helper)
    }

    fn is_moving(&self, client: u32) -> bool {
        self.all.get(&client).is_some_and(|mission| mission.phase == Phase::Moving)
    }

    /// Ends what has not begun to move and is no longer wanted, and frees helpers who have no way there.
    fn call_off(&mut self, parties: &Parties, clock: Clock) {
        self.all.retain(|client, mission| {
            if mission.phase == Phase::Moving {
                return true;
            }
            let Some(client) = parties.get(client).filter(|client| client.is_waiting()) else { return false };
            mission.team.retain(|id| {
                let helper = parties.get(id);
                if helper.is_some_and(|helper| helper.is_cut_off) {
                    self.looks_again.insert(*id, clock.tick + clock.ticks_in(RETRY));
                }
                // One who is not among them has left the run, or is about to be set down.
                helper.is_some_and(|helper| !helper.is_cut_off && helper.rank_of(client.crowd).is_some())
            });
            !mission.team.is_empty()
        });
    }

    fn assign(&mut self, world: &mut World, parties: &Parties, clock: Clock) {
        for (&id, helper) in parties {
            let is_busy = || self.all.values().any(|mission| mission.team.contains(&id));
            let is_resting = self.looks_again.get(&id).is_some_and(|tick| clock.tick < *tick);
            if helper.crowd.duty.crowds.is_empty() && !self.helpers.contains(&id) || is_busy() || is_resting {
                continue;
            }
            let is_theirs = |(client, party): &(&u32, &Party)| {
                let lacks_helpers = |mission: &Mission| {
                    mission.phase == Phase::Gathering
                        && party.help().is_some_and(|help| mission.team.len() < help.helpers as usize)
                };
                party.may_need_help()
                    && helper.rank_of(party.crowd).is_some()
                    && self.all.get(client).is_none_or(lacks_helpers)
            };
            let (waiting, later): (Vec<_>, Vec<_>) =
                parties.iter().filter(is_theirs).partition(|(_, party)| party.is_waiting());
            let roster = world.resource::<Roster>();
            let are_more_to_come = !later.is_empty()
                || roster.cohorts.iter().zip(&roster.entered).any(|(cohort, entered)| {
                    *entered < cohort.crowd.count()
                        && cohort.crowd.needs_help.is_some()
                        && helper.rank_of(&cohort.crowd).is_some()
                });

            let has_started = clock.tick >= helper.body.starts_at;
            let next = has_started.then(|| self.next_client(helper, &waiting, Wayfinder::of(world))).flatten();
            if let Some(client) = next {
                let new = Mission { team: Vec::new(), phase: Phase::Gathering, trail: default() };
                self.all.entry(client).or_insert(new).team.push(id);
                self.helpers.insert(id);
                // A path that found no way to their last goal must not count against this one.
                goals::set_goal(world, helper.entity, &Goal::Own).ok();
                send(world, (id, helper), &parties[&client].position);
            } else if are_more_to_come || !has_started && !waiting.is_empty() {
                self.helpers.insert(id);
                send(world, (id, helper), &helper.position);
            } else {
                self.helpers.remove(&id);
                goals::set_goal(world, helper.entity, &Goal::Own).ok();
            }
            if next.is_none() && has_started && !waiting.is_empty() {
                self.looks_again.insert(id, clock.tick + clock.ticks_in(RETRY));
            } else {
                self.looks_again.entry(id).or_default();
            }
        }
    }

    /// A team that lacks somebody comes first, or each helper might wait for the others at another bed.
    fn next_client(&self, helper: &Party, waiting: &[(&u32, &Party)], wayfinder: Wayfinder) -> Option<u32> {
        let node_of = |party: &Party| wayfinder.locate(&party.position, &helper.body, |_| true);
        let start = node_of(helper).filter(|_| !waiting.is_empty())?;
        let metres = wayfinder.router.graph.metres_from(start, wayfinder.passage(&helper.body));
        let key = |&(id, client): &(&u32, &Party)| {
            let walk = metres[node_of(client)? as usize];
            let turn = helper.crowd.duty.is_in_order.then(|| (helper.rank_of(client.crowd), *id));
            // The bits of a number that is not negative sort as it does.
            walk.is_finite().then(|| (!self.all.contains_key(id), turn, walk.to_bits(), *id))
        };
        waiting.iter().filter_map(key).min().map(|(.., id)| id)
    }

    fn advance(&mut self, world: &mut World, parties: &Parties, clock: Clock) {
        for (id, mission) in &mut self.all {
            let Some((client, help)) = parties.get(id).and_then(|client| Some((client, client.help()?))) else {
                continue;
            };
            let team: Vec<(u32, &Party)> = mission.team.iter().filter_map(|id| Some((*id, parties.get(id)?))).collect();
            let is_whole = team.len() >= help.helpers as usize;
            match mission.phase {
                Phase::Gathering
                    if is_whole && team.iter().all(|(_, helper)| helper.is_with(client, Wayfinder::of(world))) =>
                {
                    let seconds =
                        help.preparation.draw(&mut Random::new(world.resource::<Seed>().0, Purpose::Help, *id, 0));
                    mission.phase = Phase::Preparing(clock.tick + clock.tick_at(seconds));
                }
                Phase::Gathering => team.iter().for_each(|helper| send(world, *helper, &client.position)),
                Phase::Preparing(_) if !is_whole => mission.phase = Phase::Gathering,
                Phase::Preparing(until) if clock.tick >= until => {
                    mission.phase = Phase::Moving;
                    for (_, helper) in team {
                        let height = world.resource::<Site>().locate(&helper.position).z as f32;
                        world.entity_mut(helper.entity).insert(Carried { lift: None, height, previous_height: height });
                    }
                }
                _ => {}
            }
            // An edit may give somebody their own body again while they are being moved.
            let fitted = help.fitted(client.body, client.crowd.has_usual_radius);
            let is_ready = fitted.route_class() == client.body.route_class() && client.body.starts_at <= clock.tick;
            if mission.phase == Phase::Moving && !(is_ready && fitted.free_speed == client.body.free_speed) {
                world.entity_mut(client.entity).insert(Body { starts_at: fitted.starts_at.min(clock.tick), ..fitted });
                goals::head_for(world, client.entity, &client.crowd.goal);
            }
        }
    }
}
