//! Journeys: the waypoints that a crowd visits on its way out.
//!
//! A group makes one trip together, and somebody alone is a group of one. The layer only picks the shared search
//! that each follows, and holds back those who queue or stay, so it serves every model.

mod check;
mod choice;
mod queue;
mod revision;
mod trip;

use std::collections::BTreeMap;

use bevy::prelude::*;

pub(crate) use check::{check_reach, fields_to_waypoints};

use self::queue::Queues;
use self::trip::{Phase, Trip};
use crate::crowd::components::{Behaviour, Body, Carried, Group, Person, Position};
use crate::crowd::deciding::RouteStep;
use crate::crowd::deciding::goals::Directions;
use crate::crowd::deciding::route::{Route, Wayfinder};
use crate::crowd::sensing::perception::Perception;
use crate::crowd::{Groups, Roster, Seed, Site};
use crate::elements::Placed;
use crate::geometry::Segment;
use crate::level::content::{Crowd, Goal};
use crate::routing::Router;
use crate::tick::{Clock, Columns, Rewind, Table, Tick};
use crate::venue::{Exit, Gates};

pub(crate) fn plugin(app: &mut App) {
    let is_needed = |roster: Res<Roster>| roster.has_journeys();
    app.init_resource::<Trips>().add_systems(Tick, travel.run_if(is_needed).in_set(RouteStep::Journeys));
    app.rewind_resource::<Trips>();
}

/// Queues move up, and people look round them, this often, in seconds.
const THINKING_PERIOD: f64 = 0.2;

/// The trip of every group that has begun one, by the group's id, with the index of the cohort whose journey it is.
#[derive(Resource, Clone, Default)]
pub(crate) struct Trips(BTreeMap<u32, (usize, Trip)>);

impl Trips {
    /// Whether a group has reached a waypoint, and has not yet gone on.
    pub fn is_at_waypoint(&self, group: Group) -> bool {
        self.0.get(&group.0).is_some_and(|(_, trip)| trip.is_there())
    }
}

impl Roster {
    pub fn has_journeys(&self) -> bool {
        self.cohorts.iter().any(|cohort| !cohort.crowd.via.is_empty())
    }
}

/// What travellers know of the world.
#[derive(Clone, Copy)]
struct JourneyContext<'a> {
    wayfinder: Wayfinder<'a>,
    clock: Clock,
    seed: u64,
}

struct Traveller<'a> {
    id: u32,
    group: u32,
    /// The one whose journey they make, and its index.
    cohort: usize,
    crowd: &'a Crowd,
    position: &'a Position,
    body: &'a Body,
    has_started: bool,
    wall: Vec2,
    route: &'a mut Route,
}

impl Traveller<'_> {
    fn field_to(&self, waypoint: Option<usize>, router: &Router) -> Option<u32> {
        let class = self.body.route_class();
        match (waypoint, &self.crowd.goal) {
            (Some(waypoint), _) => router.field_to_waypoint(waypoint, class),
            (None, Goal::Exits(exits)) => router.field_of(exits, class),
            (None, Goal::Wander) => None,
        }
    }

    /// The cost of the way to `waypoint`, in metres of free walking. `None` if there is no way.
    fn cost_to(&self, waypoint: usize, context: JourneyContext) -> Option<f32> {
        self.cost_from(self.position, Some(waypoint), context)
    }

    /// The same from somewhere else, and with no waypoint, to the way out.
    fn cost_from(
        &self,
        from: &Position,
        waypoint: Option<usize>,
        JourneyContext { wayfinder, .. }: JourneyContext,
    ) -> Option<f32> {
        let field = &wayfinder.router.fields[self.field_to(waypoint, wayfinder.router)? as usize];
        let node = wayfinder.locate(from, self.body, |node| field.reaches(node))?;
        Some(field.lead_at(&wayfinder.router.graph, node, from.point).cost + field.delay(node))
    }

    fn can_walk_straight_to(&self, point: Vec2, JourneyContext { wayfinder, .. }: JourneyContext) -> bool {
        let (path, passage) = (Segment::new(self.position.point, point), wayfinder.passage(self.body));
        wayfinder.router.graph.is_clear(passage, self.position.surface, path, 0.0)
    }

    fn is_in(&self, place: &Exit) -> bool {
        let Position { point, previous, surface } = *self.position;
        surface == place.surface && place.is_entered_by(Segment::new(previous, point))
    }

    /// The metres to `place`, if it is in plain sight and no further than `reach`.
    fn sees(&self, place: &Exit, reach: f32, context: JourneyContext) -> Option<f32> {
        let point = self.position.point;
        if self.position.surface != place.surface || !place.region.is_near(point, reach) {
            return None;
        }
        let aim = if place.region.contains(point) { point } else { place.aim(point) };
        Some(aim.distance(point)).filter(|metres| *metres <= reach && self.can_walk_straight_to(aim, context))
    }
}

type Parts = (
    (&'static Person, &'static Group, &'static Position, &'static Body, &'static Behaviour, &'static Perception),
    &'static mut Route,
);

fn travel(
    mut people: Query<Parts, Without<Carried>>,
    carried: Query<&Group, With<Carried>>,
    (mut trips, mut groups, mut desks): (ResMut<Trips>, ResMut<Groups>, ResMut<Placed<super::Waypoint>>),
    (site, gates, router, roster): (Res<Site>, Res<Gates>, Res<Router>, Res<Roster>),
    (clock, seed, directions): (Res<Clock>, Res<Seed>, Res<Directions>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let context = JourneyContext { wayfinder, clock: *clock, seed: seed.0 };
    let mut travellers = Vec::new();
    let tables = people.contiguous_iter_mut().expect("no part of a person is stored sparsely");
    for ((person, group, position, body, behaviour, seen), route) in tables.flat_map(|table| table.columns().rows()) {
        let Some(cohort) = groups.cohort_followed_by(person).filter(|_| !directions.has_goal(person.id)) else {
            continue;
        };
        let crowd = &roster.cohorts[cohort].crowd;
        if !crowd.via.is_empty() && body.free_speed > 0.0 {
            let (id, group, has_started) = (person.id, group.0, *behaviour != Behaviour::Wait);
            let (wall, route) = (seen.wall, route);
            travellers.push(Traveller { id, group, cohort, crowd, position, body, has_started, wall, route });
        }
    }
    travellers.sort_unstable_by_key(|traveller| (traveller.group, traveller.id));
    let mut under_way = Vec::new();
    for members in travellers.chunk_by_mut(|one, other| one.group == other.group) {
        // A group whose new leader is of another crowd begins that crowd's journey.
        let trip = trips.0.remove(&members[0].group).filter(|(cohort, _)| *cohort == members[0].cohort);
        let trip = trip.map(|(_, trip)| trip).unwrap_or_default();
        under_way.push((trip, members));
    }

    let mut queues = Queues::count(&under_way, context);
    if clock.tick.is_multiple_of(clock.ticks_in(THINKING_PERIOD)) {
        queues.move_up(&mut under_way, context);
    }
    let lead = |(mut trip, members): (Trip, &mut [Traveller])| {
        trip.advance(members, (&mut queues, &mut desks), context);
        for member in members.iter_mut() {
            let router = wayfinder.router;
            let on_journey = member.route.field.is_some_and(|field| router.fields[field as usize].waypoint.is_some());
            let field = member.field_to(trip.waypoint, router);
            // On the way out, a group picks its own exit.
            if member.route.field != field && (on_journey || trip.phase != Phase::Over) {
                member.route.field = field;
                groups.redirect(member.id, field);
                wayfinder.look_for_exit(member.route, member.position, member.body, member.wall);
            }
        }
        trip.hold_back(members, context);
        (members[0].group, (members[0].cohort, trip))
    };
    // Those who are in a lift go on with their journey when they are out of it.
    trips.0.retain(|id, _| carried.iter().any(|group| group.0 == *id));
    trips.0.extend(under_way.into_iter().map(lead));
}
