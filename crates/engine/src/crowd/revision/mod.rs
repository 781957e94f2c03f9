//! Takes the people of a run over into an edited level.

mod relocation;
mod roster;

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::Leavers;

pub(crate) use roster::RevisedRoster;

use self::relocation::Relocator;
use super::components::{Body, Carried, Person, Position, Velocity};
use super::deciding::goals::{self, Directions};
use super::deciding::groups;
use super::deciding::route::{Route, Wayfinder};
use super::deciding::wander::{Destinations, Path};
use super::entering::cohort::Cohort;
use super::entering::placement::Taken;
use super::entering::spawn::{self, ticks_until_alarm};
use super::moving::thresholds::Passed;
use super::sensing::perception::Perception;
use super::{Groups, Roster, Seed, Site};
use crate::elements::lift;
use crate::elements::waypoint::journey::Trips;
use crate::level::content::{Crowd, Goal};
use crate::level::{Fault, Place, ProblemKind};
use crate::routing::Router;
use crate::tick::Clock;
use crate::venue::{Gates, Outlines, Renumbering};

pub(crate) struct Revision<'a> {
    pub revised: &'a RevisedRoster,
    pub renumbering: &'a Renumbering,
    /// The routes' nodes are the same as before.
    pub is_graph_kept: bool,
}

type Move = (Entity, Position, Body);

/// Everybody's place and body after the edit, and the roster with the newcomers' places.
pub(crate) struct Moves {
    people: Vec<Move>,
    /// Those who were in a lift that is gone.
    evicted: Vec<Entity>,
    roster: Roster,
}

fn own_field(crowd: &Crowd, body: &Body, router: &Router) -> Option<u32> {
    match &crowd.goal {
        Goal::Exits(exits) => router.field_of(exits, body.route_class()),
        Goal::Wander => None,
    }
}

fn traits(crowd: &Crowd) -> impl PartialEq {
    let Crowd { profile, speed, age, stair_speed, ramp_speed, premovement, radius, stress, mobility, .. } = *crowd;
    let speeds = (speed, &crowd.speeds, stair_speed.up, stair_speed.down, ramp_speed);
    (profile, speeds, age, premovement, (radius, crowd.has_usual_radius), stress, mobility, means(crowd))
}

/// All that says which stairs and lifts its people take.
fn means(crowd: &Crowd) -> impl PartialEq {
    (crowd.profile, crowd.stairs, crowd.lifts, crowd.has_lifts, crowd.needs_help)
}

/// The body that the changed crowd would have given them. Whoever has set off does not stop again.
fn redrawn(body: Body, number: u32, [old, new]: [&Cohort; 2], seed: u64, clock: Clock) -> Body {
    if traits(&old.crowd) == traits(&new.crowd) {
        return body;
    }
    let [before, after] = [old, new].map(|cohort| cohort.draw_body(number, seed, clock));
    let shifted = (body.starts_at + after.starts_at).saturating_sub(before.starts_at);
    Body {
        starts_at: if body.starts_at > clock.tick { shifted } else { body.starts_at },
        is_warned: body.is_warned,
        ..after
    }
}

impl Revision<'_> {
    /// Finds everybody a place in the `new` venue, and changes nothing yet.
    pub fn moves(&self, world: &World, new: Wayfinder, props: &Outlines) -> Result<Moves, Fault> {
        let (seed, clock, before) =
            (world.resource::<Seed>().0, *world.resource::<Clock>(), world.resource::<Roster>());
        let mut roster = self.revised.roster(before, clock);
        let taken = vec![Taken::default(); new.venue.surfaces.len()];
        let mut relocator = Relocator {
            old: Wayfinder::of(world),
            new,
            props: [world.resource(), props],
            surfaces: &self.renumbering.surfaces,
            taken,
        };
        let directions = world.resource::<Directions>();
        let (mut people, mut displaced) = (Vec::new(), BTreeMap::new());
        let (landings, mut evicted) = (lift::evicted(world, new.venue), Vec::new());
        if let Some(mut query) =
            world.try_query_filtered::<(Entity, &Person, &Position, &Body, Has<Carried>), Allow<Carried>>()
        {
            // Those who are out already go when the edit is carried out.
            let inside = query.iter(world).filter(|(_, person, ..)| !world.resource::<Leavers>().has(person.id));
            for (entity, person, position, own, is_carried) in inside {
                let cohorts = [before, &roster].map(|roster| &roster.cohorts[person.crowd as usize]);
                let number = cohorts[0].ids().contains(&person.id).then(|| person.id - cohorts[0].first_id);
                // Somebody whom a command has added or slowed keeps their body, unless their crowd's means have changed.
                let number = number.filter(|_| !directions.has_scaled(person.id));
                let number = number.or((means(&cohorts[0].crowd) != means(&cohorts[1].crowd)).then_some(0));
                let mut body = number.map_or(*own, |number| redrawn(*own, number, cohorts, seed, clock));
                if directions.has_scaled(person.id) {
                    let Body { free_speed, speed_up, speed_down, speed_on_ramp, .. } = *own;
                    body = Body { free_speed, speed_up, speed_down, speed_on_ramp, ..body };
                }
                if body.starts_at > clock.tick
                    && let Some(surface) = self.renumbering.surfaces[position.surface as usize]
                {
                    let before = ticks_until_alarm(relocator.old.venue, position, clock);
                    let after = ticks_until_alarm(new.venue, &Position { surface: surface as u32, ..*position }, clock);
                    body.starts_at = (body.starts_at + after).saturating_sub(before);
                }
                let crowd = &cohorts[1].crowd;
                let body =
                    Body { access: crowd.access, stair_dread: crowd.stair_dread(), urgency: crowd.urgency, ..body };
                if let Some(landing) = landings.get(&person.id) {
                    evicted.push(entity);
                    displaced.insert(person.id, (entity, *landing, body, person.crowd as usize));
                    continue;
                }
                // Whoever carries them puts them in their place again at the next step.
                let surface = self.renumbering.surfaces[position.surface as usize].unwrap_or_default() as u32;
                match is_carried
                    .then_some(Position { surface, ..*position })
                    .or_else(|| relocator.kept(position, &body))
                {
                    Some(position) => people.push((entity, position, body)),
                    None => drop(displaced.insert(person.id, (entity, *position, body, person.crowd as usize))),
                }
            }
        }
        if !displaced.is_empty() || self.revised.has_newcomers() {
            people.iter().for_each(|(_, position, body)| relocator.take(position, body));
        }
        for (entity, from, body, crowd) in displaced.values() {
            let field = own_field(&roster.cohorts[*crowd].crowd, body, new.router);
            let Some(to) = relocator.nearest(from, body, field.map(|field| &new.router.fields[field as usize])) else {
                let alike = displaced.values().filter(|(_, other, ..)| other.surface == from.surface).count();
                let at = relocator.old.venue.describe(from.surface, from.point);
                let cause = format!("the edit takes the ground from under {alike} people");
                return Err(Place::WholeFile
                    .fault(
                        format!("{cause}, and the one at {at} has nowhere to step to"),
                        "leave them somewhere to stand, wait until they have gone, or start again",
                    )
                    .of_kind(ProblemKind::NoRoom));
            };
            relocator.take(&to, body);
            people.push((*entity, to, *body));
        }

        let surfaces: Vec<_> = (0..new.venue.surfaces.len()).map(Some).collect();
        let mut relocator = Relocator { old: new, props: [props; 2], surfaces: &surfaces, ..relocator };
        let mut cohorts = roster.cohorts.to_vec();
        let (earlier, newcomers) = cohorts.split_at_mut(before.cohorts.len());
        for surface in earlier.iter_mut().flat_map(|cohort| &mut cohort.surfaces) {
            *surface = self.renumbering.surfaces[*surface as usize].unwrap_or_default() as u32;
        }
        for cohort in newcomers.iter_mut().filter(|cohort| cohort.crowd.rate.is_none()) {
            make_room(cohort, &mut relocator, seed, clock)?;
        }
        roster.cohorts = cohorts.into();
        Ok(Moves { people, evicted, roster })
    }

    /// The world has its new site, gates and router already.
    pub fn carry_out(&self, world: &mut World, moves: &Moves) {
        super::dismiss_leavers(world);
        moves.evicted.iter().for_each(|entity| _ = world.entity_mut(*entity).remove::<Carried>());
        let before = world.resource::<Roster>().clone();
        world.insert_resource(moves.roster.clone());
        world.resource_mut::<Trips>().carry_over(&before, &moves.roster, &self.renumbering.waypoints);
        world.resource_mut::<Groups>().carry_over(&before, &moves.roster, &self.renumbering.exits);
        world.resource_mut::<Passed>().0.clear();
        if world.contains_resource::<Destinations>()
            || moves.roster.cohorts.iter().any(|cohort| cohort.crowd.goal == Goal::Wander)
        {
            world.insert_resource(Destinations::new(&world.resource::<Router>().graph));
        }
        world.run_system_cached_with(reroute, (&moves.people[..], self.is_graph_kept)).ok();
        goals::carry_over(world);
        groups::resume_regrouped(world);
        spawn::spawn_those_present(world);
        world.run_system_cached(super::sensing::index::take_snapshot).ok();
    }
}

/// Newcomers were placed as on an empty floor.
fn make_room(cohort: &mut Cohort, relocator: &mut Relocator, seed: u64, clock: Clock) -> Result<(), Fault> {
    for number in 0..cohort.crowd.count() {
        let (body, point) = (cohort.draw_body(number, seed, clock), cohort.places[number as usize]);
        let mut position = Position::at(cohort.surface_of(number), point);
        if !relocator.has_room(position.surface, point, &body) {
            let field = own_field(&cohort.crowd, &body, relocator.new.router);
            let field = field.map(|field| &relocator.new.router.fields[field as usize]);
            position = relocator.nearest(&position, &body, field).ok_or_else(|| {
                let cause = format!("crowd `{}` has no room among the people who are there now", cohort.crowd.id);
                cohort
                    .crowd
                    .place
                    .fault(cause, "lower its `count`, or let it enter at a `rate`")
                    .of_kind(ProblemKind::NoRoom)
            })?;
        }
        relocator.take(&position, &body);
        cohort.put(number, &position);
    }
    Ok(())
}

type Revised = (
    (&'static Person, &'static mut Position, &'static mut Velocity, &'static mut Body),
    (&'static mut Route, &'static mut Path, &'static mut Perception),
);

fn reroute(
    (InRef(moves), In(is_graph_kept)): (InRef<[Move]>, In<bool>),
    mut people: Query<Revised, Allow<Carried>>,
    (site, gates, router, roster): (Res<Site>, Res<Gates>, Res<Router>, Res<Roster>),
    mut groups: ResMut<Groups>,
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    for (entity, to, new_body) in moves {
        let Ok(((person, mut position, mut velocity, mut body), (mut route, mut path, mut seen))) =
            people.get_mut(*entity)
        else {
            continue;
        };
        let (position, velocity) = (position.bypass_change_detection(), velocity.bypass_change_detection());
        let (route, seen) = (route.bypass_change_detection(), seen.bypass_change_detection());
        if position.point != to.point {
            velocity.0 = Vec2::ZERO;
        }
        if !is_graph_kept {
            *path = Path::default();
        }
        (*position, *body) = (*to, *new_body);
        // These name slots of a snapshot that is about to be taken again.
        (seen.leader, seen.close) = (None, default());
        route.field = own_field(&roster.cohorts[person.crowd as usize].crowd, &body, &router);
        wayfinder.look_for_exit(route, position, &body, seen.wall);
        groups.revise(person.id, position, &body, route);
    }
}
