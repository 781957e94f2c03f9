//! What became of each person: where they started, how far they walked, and how much time they lost.

use std::collections::BTreeSet;

use bevy::prelude::*;

use super::Tallies;
use crate::crowd::{Behaviour, Body, Carried, Group, Person, Position, Roster, Route, Site, Velocity};
use crate::elements::waypoint::journey::Trips;
use crate::tick::Clock;
use crate::venue::{Surface, Venue};

/// By id. Kept only on request, since it costs every person a little in every tick.
#[derive(Clone, Default)]
pub(super) struct Logs(Vec<Option<Log>>, Vec<Hold>);

/// Somebody who makes less than this share of their free speed along their route is held up.
const HELD_BELOW: f32 = 0.6;
/// A hold is over once they have been quicker for this many seconds. A shorter one is not kept.
const FREE_FOR: f64 = 2.0;

/// A stretch of somebody's way on which they were held up. What lies at its end is what they queued for: a queue that
/// spills back through other doors is one hold, and so is put down to the opening at its head.
#[derive(Clone, Copy, Debug)]
pub struct Hold {
    pub person: u32,
    /// Each a surface and a place on it.
    pub from: (u32, Vec2),
    pub to: (u32, Vec2),
    /// The seconds lost in it.
    pub lost: f64,
    /// When it ended, in seconds.
    pub until: f64,
}

#[derive(Clone, Copy)]
struct Log {
    surface: u32,
    start: Vec2,
    entered: u64,
    starts_at: u64,
    free_speed: f32,
    distance: f64,
    /// The steps that they would have saved at their free speed along their route.
    lost_ticks: f64,
    hold: Option<Hold>,
}

/// One person's run. Times are in seconds.
pub struct Journey<'a> {
    pub id: u32,
    pub crowd: &'a str,
    /// `None` for somebody who has not entered.
    pub walk: Option<Walk<'a>>,
    /// The exit's id, and when they left by it.
    pub exit: Option<(&'a str, f64)>,
}

pub struct Walk<'a> {
    pub floor: &'a str,
    /// In the level's own coordinates.
    pub start: [f64; 2],
    pub entered: f64,
    pub premovement: f64,
    /// When they set off, after any alarm and their pre-movement.
    pub sets_off: f64,
    pub free_speed: f64,
    /// In plan, in metres.
    pub distance: f64,
    /// The time since they set off, less what the way that they have made would have taken at their free speed.
    pub delay: f64,
}

impl Logs {
    /// Into an edited venue. What began on a surface that it lacks is dropped.
    pub fn carried_over(&self, old: &Venue, new: &Venue) -> Self {
        let now = |was: &Surface| new.surface_named(&was.id).map(|index| index as usize);
        let surfaces: Vec<Option<usize>> = old.surfaces.iter().map(now).collect();
        let place = |(surface, point): (u32, Vec2)| {
            Some((surfaces[surface as usize]? as u32, (old.on_map(point) - new.origin).as_vec2()))
        };
        let hold = |hold: &Hold| Some(Hold { from: place(hold.from)?, to: place(hold.to)?, ..*hold });
        let log = |log: Log| {
            let (surface, start) = place((log.surface, log.start))?;
            Some(Log { surface, start, hold: log.hold.as_ref().and_then(hold), ..log })
        };
        Self(self.0.iter().map(|own| own.and_then(log)).collect(), self.1.iter().filter_map(hold).collect())
    }

    fn of(&mut self, person: &Person, position: &Position, body: &Body, tick: u64) -> &mut Log {
        let index = person.id as usize;
        if index >= self.0.len() {
            self.0.resize(index + 1, None);
        }
        self.0[index].get_or_insert_with(|| Log {
            surface: position.surface,
            start: position.previous,
            entered: tick,
            starts_at: body.starts_at.max(tick),
            free_speed: body.free_speed,
            distance: 0.0,
            lost_ticks: 0.0,
            hold: None,
        })
    }
}

type Followed<'a> = (&'a Person, &'a Position, &'a Velocity, &'a Body, &'a Route, &'a Behaviour, &'a Group);

pub(super) fn follow_people(
    people: Query<Followed, Allow<Carried>>,
    (trips, leavers): (Res<Trips>, Res<crate::crowd::Leavers>),
    clock: Res<Clock>,
    mut tallies: ResMut<Tallies>,
) {
    let Some(logs) = &mut tallies.logs else { return };
    for (person, position, velocity, body, route, behaviour, group) in
        people.iter().filter(|(person, ..)| !leavers.has(person.id))
    {
        let log = logs.of(person, position, body, clock.tick - 1);
        log.distance += f64::from(position.point.distance(position.previous));
        if trips.is_at_waypoint(*group) {
            continue;
        }
        let lost = if route.speed > 0.0 {
            1.0 - velocity.0.dot(route.direction) / route.speed
        } else {
            // They would go, but their way is shut, or their group is not ready.
            f32::from(*behaviour != Behaviour::Wait && body.free_speed > 0.0)
        };
        log.lost_ticks += f64::from(lost);
        let (here, now) = ((position.surface, position.point), clock.time());
        if lost > 1.0 - HELD_BELOW {
            let hold = log.hold.get_or_insert(Hold { person: person.id, from: here, to: here, lost: 0.0, until: now });
            (hold.to, hold.until, hold.lost) = (here, now, hold.lost + f64::from(lost) * clock.step);
        }
        let ended = log.hold.take_if(|hold| now - hold.until > FREE_FOR);
        logs.1.extend(ended.filter(|hold| hold.lost >= FREE_FOR));
    }
}

/// Every hold so far, by person and then by time. Steps on the GPU make none.
pub fn holds(world: &World) -> Vec<Hold> {
    let Some(Logs(logs, ended)) = &world.resource::<Tallies>().logs else { return Vec::new() };
    let unended = logs.iter().flatten().filter_map(|log| log.hold).filter(|hold| hold.lost >= FREE_FOR);
    let mut all: Vec<Hold> = ended.iter().copied().chain(unended).collect();
    all.sort_by_key(|hold| hold.person);
    all
}

/// Starts to follow everybody from where they are now, unless that is done already.
pub(crate) fn keep_journeys(world: &mut World) {
    let mut logs = world.resource_mut::<Tallies>().logs.take().unwrap_or_default();
    let tick = world.resource::<Clock>().tick;
    for (person, position, body) in world.query::<(&Person, &Position, &Body)>().iter(world) {
        logs.of(person, position, body, tick);
    }
    world.resource_mut::<Tallies>().logs = Some(logs);
}

/// Starts to follow those who have just come in, if anybody is followed.
#[cfg(feature = "gpu")]
pub(crate) fn follow_newcomers(world: &mut World) {
    if world.resource::<Tallies>().logs.is_some() {
        keep_journeys(world);
    }
}

#[cfg(feature = "gpu")]
impl Tallies {
    /// Adds the metres walked and the ticks lost on another device.
    pub fn add_to_journey(&mut self, id: usize, [distance, lost_ticks]: [f64; 2]) {
        if let Some(log) = self.logs.as_mut().and_then(|logs| logs.0.get_mut(id)?.as_mut()) {
            log.distance += distance;
            log.lost_ticks += lost_ticks;
        }
    }
}

/// Everybody in the level, by id.
pub fn journeys(world: &World) -> Vec<Journey<'_>> {
    let (tallies, clock, venue) = (world.resource::<Tallies>(), world.resource::<Clock>(), &world.resource::<Site>().0);
    let walk = |id: u32| {
        let log = (*tallies.logs.as_ref()?.0.get(id as usize)?)?;
        let alarm = clock.tick_at(venue.alarm_at(log.surface, log.start).unwrap_or_default());
        Some(Walk {
            floor: &venue.surface(log.surface).id,
            start: venue.on_map(log.start).to_array(),
            entered: clock.time_of(log.entered),
            premovement: clock.time_of(log.starts_at.saturating_sub(log.entered.max(alarm))),
            sets_off: clock.time_of(log.starts_at),
            free_speed: f64::from(log.free_speed),
            distance: log.distance,
            delay: (log.lost_ticks * clock.step).max(0.0),
        })
    };
    let mut all = Vec::new();
    for cohort in world.resource::<Roster>().cohorts.iter() {
        let ids = (cohort.first_id..).take(cohort.crowd.count() as usize);
        all.extend(ids.map(|id| Journey { id, crowd: &cohort.crowd.id, walk: walk(id), exit: None }));
    }
    let roster = world.resource::<Roster>();
    let added = |&(id, cohort): &(u32, u32)| Journey {
        id,
        crowd: &roster.cohorts[cohort as usize].crowd.id,
        walk: walk(id),
        exit: None,
    };
    all.extend(roster.added.iter().map(added));
    all.sort_by_key(|journey| journey.id);
    let removed: BTreeSet<u32> = roster.removed.iter().copied().collect();
    all.retain(|journey| !removed.contains(&journey.id));
    for (exit, counter) in venue.exits.iter().zip(&tallies.exits) {
        for &(tick, id) in &counter.firsts {
            if let Ok(index) = all.binary_search_by_key(&id, |journey| journey.id) {
                all[index].exit = Some((&exit.id, clock.time_of(tick)));
            }
        }
    }
    all
}
