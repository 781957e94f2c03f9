//! Puts people into the world: all at once at the start, or as they arrive.

use std::sync::Arc;

use bevy::prelude::*;

use super::cohort::Cohort;
use super::placement::Taken;
use super::roster::Roster;
use crate::crowd::components::{
    Behaviour, Body, Carried, Group, Heading, Intent, Memory, Person, Position, Role, Velocity,
};
use crate::crowd::deciding::groups;
use crate::crowd::deciding::route::{Route, Wayfinder};
use crate::crowd::deciding::wander::Path;
use crate::crowd::moving::right_of_way::RightOfWay;
use crate::crowd::sensing::perception::Perception;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::crowd::{Entered, Seed, Site};
use crate::level::content::{Goal, Start};
use crate::random::{Purpose, Random};
use crate::tick::{Clock, Rewind, Stage, Threads, Tick};
use crate::venue::{Outlines, Venue};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, let_arrivals_in.in_set(Stage::Spawn).after(crate::crowd::deciding::congestion::Rerouting));
    app.rewind_resource::<Roster>();
}

/// Everything that a person is. All have the same parts, so all lie in one table.
type PersonParts = (
    Person,
    Position,
    Velocity,
    Heading,
    Body,
    Perception,
    Behaviour,
    Group,
    Role,
    Route,
    Path,
    RightOfWay,
    Intent,
    Memory,
);

/// Copies everybody into another world, in the same order. Those who are carried come last, in a table of their own.
pub(crate) fn copy_people(from: &World, to: &mut World) {
    type Parts<'a> = (
        (&'a Person, &'a Position, &'a Velocity, &'a Heading, &'a Body, &'a Perception, &'a Behaviour),
        (&'a Group, &'a Role, &'a Route, &'a Path, &'a RightOfWay, &'a Intent, &'a Memory),
    );
    let copy = |(
        (person, position, velocity, heading, body, seen, behaviour),
        (group, role, route, path, right_of_way, intent, memory),
    ): Parts|
     -> PersonParts {
        (
            *person,
            *position,
            *velocity,
            *heading,
            *body,
            *seen,
            *behaviour,
            *group,
            *role,
            *route,
            path.clone(),
            *right_of_way,
            *intent,
            *memory,
        )
    };
    if let Some(mut people) = from.try_query::<Parts>() {
        to.spawn_batch(people.iter(from).map(copy));
    }
    if let Some(mut carried) = from.try_query::<(Parts, &Carried)>() {
        to.spawn_batch(carried.iter(from).map(|(parts, carried)| (copy(parts), *carried)));
    }
}

#[derive(Clone, Copy)]
struct Newcomer {
    crowd: u32,
    id: u32,
    surface: u32,
    point: Vec2,
    body: Body,
}

impl Newcomer {
    fn position(&self) -> Position {
        Position::at(self.surface, self.point)
    }

    /// The way that they are to go, and the way that they face.
    fn bearings(&self, cohorts: &[Cohort], wayfinder: Wayfinder, seed: u64) -> (Route, Heading) {
        let position = self.position();
        let mut route = Route::new(match &cohorts[self.crowd as usize].crowd.goal {
            Goal::Exits(exits) => wayfinder.router.field_of(exits, self.body.route_class()),
            Goal::Wander => None,
        });
        wayfinder.look_for_exit(&mut route, &position, &self.body, Vec2::ZERO);
        let rake = wayfinder.venue.surface(position.surface).rake.as_ref();
        let facing = (rake.map(|rake| rake.facing(self.point)))
            .or(route.direction.try_normalize())
            .unwrap_or_else(|| Random::new(seed, Purpose::Traits, self.id, u64::MAX).direction());
        (route, Heading(facing))
    }
}

pub(crate) fn spawn_those_present(world: &mut World) {
    let (seed, clock, threads) = (world.resource::<Seed>().0, *world.resource::<Clock>(), *world.resource::<Threads>());
    let mut roster = world.resource_mut::<Roster>();
    let cohorts = Arc::clone(&roster.cohorts);
    let mut newcomers = Vec::new();
    for (crowd, cohort) in (0..).zip(cohorts.iter()).filter(|(_, cohort)| cohort.crowd.rate.is_none()) {
        if std::mem::replace(&mut roster.entered[crowd as usize], cohort.crowd.count()) == cohort.crowd.count() {
            continue;
        }
        newcomers.extend(threads.map(cohort.places.len(), 1, |number| Newcomer {
            crowd,
            id: cohort.first_id + number as u32,
            surface: cohort.surface_of(number as u32),
            point: cohort.places[number],
            body: cohort.draw_body(number as u32, seed, clock),
        }));
    }
    // Neighbours on the floor are then neighbours in memory.
    let snapshot = world.resource::<Snapshot>();
    newcomers.sort_by_cached_key(|new| snapshot.rank_of_place(&new.position()));
    // A part at a time, or a great crowd would be held twice over.
    const AT_A_TIME: usize = 1 << 16;
    newcomers.reverse();
    while !newcomers.is_empty() {
        let part = newcomers.drain(newcomers.len().saturating_sub(AT_A_TIME)..).rev().collect();
        newcomers.shrink_to_fit();
        spawn(world, part, clock.tick > 0);
    }
}

pub(crate) fn let_arrivals_in(world: &mut World) {
    let (seed, clock) = (world.resource::<Seed>().0, *world.resource::<Clock>());
    let (roster, snapshot) = (world.resource::<Roster>(), world.resource::<Snapshot>());
    let mut newcomers = Vec::new();
    let (venue, mut meeting_points) = (&world.resource::<Site>().0, roster.meeting_points.clone());
    let mut just_taken: Vec<(usize, Taken)> = Vec::new();
    for (crowd, (cohort, entered)) in (0..).zip(roster.cohorts.iter().zip(&roster.entered)) {
        let (Some(_), surface) = (cohort.crowd.rate, cohort.crowd.surface) else { continue };
        let due = (*entered..).take_while(|number| cohort.is_due(*number, clock));
        for number in due {
            let id = cohort.first_id + number;
            let (body, group) = (cohort.draw_body(number, seed, clock), cohort.group_of(number));
            let has_room = |point: &Vec2| {
                snapshot.will_have_room(surface as u32, *point, body.radius, clock.seconds())
                    && world.resource::<Outlines>().clearance(surface as u32, *point) >= body.core()
                    && just_taken.iter().all(|(on, taken)| *on != surface || taken.has_room(*point, body.radius, 1.0))
            };
            let (random, first) =
                (Random::new(seed, Purpose::Arrival, id, clock.tick), &mut meeting_points[crowd as usize]);
            let point = if number == group.start || matches!(cohort.crowd.start, Start::Given(_)) {
                entrances(cohort, number, random).find(has_room).inspect(|point| *first = *point)
            } else {
                groups::entrances_near(&venue.surfaces[surface], &cohort.places, *first, group.len(), random)
                    .find(has_room)
            };
            // With no room they wait outside, and so does everybody behind them.
            let Some(point) = point else { break };
            if just_taken.last().is_none_or(|(on, _)| *on != surface) {
                just_taken.push((surface, Taken::default()));
            }
            if let Some((_, taken)) = just_taken.last_mut() {
                taken.add(point, body.radius);
            }
            newcomers.push(Newcomer { crowd, id, surface: cohort.surface_of(number), point, body });
        }
    }
    if !newcomers.is_empty() {
        let mut roster = world.resource_mut::<Roster>();
        roster.meeting_points = meeting_points;
        newcomers.iter().for_each(|newcomer| roster.entered[newcomer.crowd as usize] += 1);
        spawn(world, newcomers, true);
    }
}

fn entrances(cohort: &Cohort, number: u32, mut random: Random) -> impl Iterator<Item = Vec2> + '_ {
    const TRIES: usize = 24;
    let is_given = matches!(cohort.crowd.start, Start::Given(_));
    let choices = (0..if is_given { 1 } else { TRIES })
        .map(move |_| if is_given { number as usize } else { random.index(cohort.places.len()) });
    choices.map(|index| cohort.places[index])
}

/// Somebody's pre-movement time begins only then.
pub(crate) fn ticks_until_alarm(venue: &Venue, position: &Position, clock: Clock) -> u64 {
    venue.alarm_at(position.surface, position.point).map_or(0, |time| clock.tick_at(time).saturating_sub(clock.tick))
}

/// Puts in one more person of a cohort, who walks alone. Gives their id.
pub(crate) fn add_person(world: &mut World, crowd: u32, position: &Position, body: Body) -> u32 {
    let mut roster = world.resource_mut::<Roster>();
    let id = roster.first_free_id();
    roster.added.push((id, crowd));
    spawn(world, vec![Newcomer { crowd, id, surface: position.surface, point: position.point, body }], true);
    id
}

fn spawn(world: &mut World, mut newcomers: Vec<Newcomer>, is_announced: bool) {
    let (venue, clock) = (&world.resource::<Site>().0, *world.resource::<Clock>());
    for newcomer in newcomers.iter_mut().filter(|_| venue.has_alarms()) {
        newcomer.body.starts_at += ticks_until_alarm(venue, &newcomer.position(), clock);
    }
    let cohorts = Arc::clone(&world.resource::<Roster>().cohorts);
    let wayfinder = Wayfinder::of(world);
    let (seed, tick) = (world.resource::<Seed>().0, world.resource::<Clock>().tick);
    let bearings = world
        .resource::<Threads>()
        .map(newcomers.len(), 1, |index| newcomers[index].bearings(&cohorts, wayfinder, seed));
    let parts = |(newcomer, (route, heading)): (Newcomer, (Route, Heading))| -> PersonParts {
        let (Newcomer { crowd, id, body, .. }, cohort) = (newcomer, &cohorts[newcomer.crowd as usize]);
        let is_added = !cohort.ids().contains(&id);
        let group = if is_added { id } else { cohort.first_id + cohort.group_of(id - cohort.first_id).start };
        let behaviour = match cohort.crowd.goal {
            _ if tick < body.starts_at => Behaviour::Wait,
            Goal::Exits(_) => Behaviour::HeadForExit,
            Goal::Wander => Behaviour::RandomMove,
        };
        (
            Person { id, crowd },
            newcomer.position(),
            Velocity::default(),
            heading,
            body,
            Perception::default(),
            behaviour,
            Group(group),
            if id == group { Role::Leader } else { Role::Member },
            route,
            Path::default(),
            RightOfWay::default(),
            Intent::default(),
            Memory::default(),
        )
    };
    let ids: Vec<u32> = newcomers.iter().filter(|_| is_announced).map(|newcomer| newcomer.id).collect();
    let entities: Vec<Entity> =
        world.spawn_batch(newcomers.into_iter().zip(bearings).map(parts)).take(ids.len()).collect();
    let time = world.resource::<Clock>().time();
    world.write_message_batch(ids.into_iter().zip(entities).map(|(person, entity)| Entered { person, entity, time }));
}
