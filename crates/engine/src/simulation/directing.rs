//! The commands that are about one person: what they check, and what they do.

use bevy::math::DVec2;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use crate::crowd::deciding::goals::{self, Goal};
use crate::crowd::deciding::groups;
use crate::crowd::entering::population::draw_body;
use crate::crowd::entering::spawn::add_person;
use crate::crowd::{Carried, Group, Leavers, Person, Position, Role, Roster, Seed, Site, Wayfinder};
use crate::level::content::{self, MOST_PEOPLE};
use crate::level::{Fault, Place, ProblemKind, suggest};
use crate::routing::routed_width;
use crate::venue::Outlines;

/// By id, where people were last found. It is only a cache, so no copy of a run needs it.
#[derive(Resource, Default)]
struct Entities(HashMap<u32, Entity>);

fn refusal(kind: ProblemKind, cause: String, remedy: impl Into<String>) -> Fault {
    Place::WholeFile.fault(cause, remedy).of_kind(kind)
}

fn find(world: &mut World, id: u32) -> Result<Entity, Fault> {
    let known = |world: &World| {
        let entity = *world.get_resource::<Entities>()?.0.get(&id)?;
        world.get::<Person>(entity).filter(|person| person.id == id).map(|_| entity)
    };
    if known(world).is_none() {
        let mut people = world.query_filtered::<(Entity, &Person), Allow<Carried>>();
        let all = people.iter(world).map(|(entity, person)| (person.id, entity)).collect();
        world.insert_resource(Entities(all));
    }
    known(world).filter(|_| !world.resource::<Leavers>().has(id)).ok_or_else(|| {
        refusal(
            ProblemKind::UnknownName,
            format!("person {id} is not inside"),
            "name somebody who has entered and not left",
        )
    })
}

pub(super) fn add(world: &mut World, crowd: &str, floor: &str, point: DVec2) -> Result<(), Fault> {
    let (roster, venue) = (world.resource::<Roster>(), &*world.resource::<Site>().0);
    let ids = roster.cohorts.iter().map(|cohort| cohort.crowd.id.as_str());
    let index = ids.clone().position(|id| id == crowd);
    let index = index.ok_or_else(|| {
        refusal(ProblemKind::UnknownName, format!("there is no crowd `{crowd}`"), suggest(crowd, ids))
    })?;
    let place = goals::locate(venue, floor, point)?;
    let at = venue.describe(place.surface, place.point);
    if world.resource::<Outlines>().clearance(place.surface, place.point) < 0.001 {
        return Err(refusal(ProblemKind::Geometry, format!("{at} is inside a prop"), "name a free point"));
    }
    if u64::from(roster.first_free_id()) > 2 * MOST_PEOPLE {
        return Err(refusal(ProblemKind::TooLarge, "the run has no id left to give".to_owned(), "start again"));
    }
    let own = &roster.cohorts[index].crowd;
    let body = draw_body(own, world.resource::<Seed>().0, roster.first_free_id(), 0, *world.resource());
    let position = Position::at(place.surface, place.point);
    let wayfinder = Wayfinder::of(world);
    if wayfinder.locate(&position, &body, |_| true).is_none() {
        let remedy = format!("name a point in a space at least {:.2} m wide", routed_width(body.radius));
        return Err(refusal(ProblemKind::NoRoom, format!("nobody fits at {at}"), remedy));
    }
    add_person(world, index as u32, &position, body);
    Ok(())
}

pub(super) fn remove(world: &mut World, id: u32) -> Result<(), Fault> {
    let entity = find(world, id)?;
    groups::go_on_without(world, entity);
    world.resource_mut::<Roster>().removed.push(id);
    Ok(())
}

pub(super) fn set_goal(world: &mut World, id: u32, goal: &Goal) -> Result<(), Fault> {
    let entity = find(world, id)?;
    goals::set_goal(world, entity, goal)
}

pub(super) fn scale_speed(world: &mut World, id: u32, factor: f64) -> Result<(), Fault> {
    if !(0.0..=100.0).contains(&factor) {
        return Err(refusal(
            ProblemKind::BadValue,
            format!("a speed cannot be scaled by {factor}"),
            "use a factor from 0 to 100",
        ));
    }
    find(world, id).map(|entity| goals::scale_speed(world, entity, factor as f32))
}

pub(super) fn set_intent(world: &mut World, id: u32, velocity: DVec2) -> Result<(), Fault> {
    if !velocity.is_finite() {
        return Err(refusal(
            ProblemKind::BadValue,
            format!("{velocity} is no velocity"),
            "give finite numbers, in m/s",
        ));
    }
    find(world, id).map(|_| goals::set_intent(world, id, velocity.clamp_length_max(content::TOP_SPEED).as_vec2()))
}

pub(super) fn set_group(world: &mut World, id: u32, group: Group) -> Result<(), Fault> {
    let entity = find(world, id)?;
    if world.get_mut::<Group>(entity).is_some_and(|mut own| own.set_if_neq(group)) {
        groups::regroup(world, entity);
    }
    Ok(())
}

pub(super) fn set_role(world: &mut World, id: u32, role: Role) -> Result<(), Fault> {
    let entity = find(world, id)?;
    if world.get::<Role>(entity) != Some(&role) {
        groups::set_role(world, entity, role);
    }
    Ok(())
}
