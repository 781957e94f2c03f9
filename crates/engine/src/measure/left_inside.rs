//! Says of each person who has not left, why.

use std::borrow::{Borrow, Cow};
use std::cmp::Reverse;
use std::collections::BTreeMap;

use bevy::prelude::*;

use super::summary::LeftInside;
use crate::crowd::deciding::goals::Directions;
use crate::crowd::{Body, Carried, Leavers, Person, Position, Roster, Route, Site, Wayfinder};
use crate::elements::assistance::Missions;
use crate::elements::{lift, refuge};
use crate::fire::Exposures;
use crate::level::content::Goal;
use crate::routing::{Extent, Field, Router};
use crate::tick::Clock;
use crate::venue::{Gates, Halt, Venue};

struct Finding<'a> {
    id: u32,
    crowd: u32,
    floor: &'a str,
    point: Vec2,
    /// Whether they are to leave, where that is not as their crowd does.
    is_leaving: Option<bool>,
    reason: Cow<'static, str>,
}

/// Given the world itself, it lets go of it first: this is when a great crowd takes the most memory.
pub(crate) fn list(world: impl Borrow<World>) -> Vec<LeftInside> {
    let (roster, site) = (&world.borrow().resource::<Roster>().clone(), world.borrow().resource::<Site>().clone());
    let (mut findings, venue) = (of_those_inside(world.borrow(), &site), &*site.0);
    drop(world);
    findings.extend(of_those_outside(roster, venue));
    // Before any text is made, so that it lies in memory in the order in which it is printed and freed.
    findings.sort_unstable_by_key(|finding| Reverse(finding.id));
    let entry = |Finding { id, crowd, floor, point, is_leaving, reason }| {
        let crowd = &roster.cohorts[crowd as usize].crowd;
        LeftInside {
            id,
            crowd: crowd.id.clone(),
            floor: floor.to_owned(),
            position: venue.on_map(point).to_array().map(|metres| (metres * 1000.0).round() / 1000.0),
            reason: reason.into_owned(),
            wants_to_leave: is_leaving.unwrap_or(crowd.goal != Goal::Wander),
        }
    };
    let mut all = Vec::with_capacity(findings.len());
    while let Some(finding) = findings.pop() {
        all.push(entry(finding));
        if findings.len().is_multiple_of(1 << 16) {
            findings.shrink_to_fit();
        }
    }
    all
}

type Inside<'a> = (&'a Person, &'a Position, &'a Body, &'a Route, Option<&'a Carried>);

fn of_those_inside<'a>(world: &World, site: &'a Site) -> Vec<Finding<'a>> {
    let Some(mut people) = world.try_query_filtered::<Inside, Allow<Carried>>() else { return Vec::new() };
    let (venue, tick) = (&*world.resource::<Site>().0, world.resource::<Clock>().tick);
    let wayfinder = Wayfinder::of(world);
    let directions = world.resource::<Directions>();
    let mut inquiry = Inquiry { wayfinder, all_open: Gates::all_open(venue), fields: BTreeMap::new() };
    let (roster, missions) = (world.resource::<Roster>(), world.resource::<Missions>());
    let refuges: BTreeMap<u32, &str> = refuge::guests(world).map(|(id, refuge, _)| (id, refuge)).collect();
    let finding = |(person, position, body, route, carried): Inside| {
        let (floor, refuge) = (site.whereabouts(position, carried), refuges.get(&person.id));
        let help = roster.cohorts[person.crowd as usize].crowd.help_for(body.occupant);
        let has_fallen = world.resource::<Exposures>().has_fallen(person.id);
        let reason = match route.field {
            _ if has_fallen => "incapacitated".into(),
            _ if let Some(refuge) = refuge => format!("in refuge `{refuge}`").into(),
            _ if let Some(business) = missions.business_of(person.id, help) => business.into(),
            _ if carried.is_some() => "in a lift".into(),
            _ if let Some(lift) = lift::waiting_for(world, person.id) => format!("waiting for lift `{lift}`").into(),
            None if directions.place_of(person.id).is_some() => "sent to a place inside".into(),
            None => "wandering".into(),
            Some(_) if body.free_speed == 0.0 => "unable to move".into(),
            Some(_) if tick < body.starts_at => "had not started to move".into(),
            Some(field) => inquiry.shut_in_by(field, position, body).map_or("still on the way out".into(), Cow::Owned),
        };
        let is_leaving =
            if refuge.is_some() { Some(false) } else { (has_fallen || route.field.is_some()).then_some(true) };
        Finding { id: person.id, crowd: person.crowd, floor, point: position.point, is_leaving, reason }
    };
    people.iter(world).filter(|(person, ..)| !world.resource::<Leavers>().has(person.id)).map(finding).collect()
}

fn of_those_outside<'a>(roster: &'a Roster, venue: &'a Venue) -> impl Iterator<Item = Finding<'a>> {
    (0..).zip(roster.cohorts.iter().zip(&roster.entered)).flat_map(move |(crowd, (cohort, entered))| {
        (*entered..cohort.crowd.count()).map(move |number| Finding {
            id: cohort.first_id + number,
            crowd,
            floor: &venue.surfaces[cohort.crowd.surface].id,
            point: cohort.places[number as usize % cohort.places.len()],
            is_leaving: None,
            reason: "had not entered".into(),
        })
    })
}

struct Inquiry<'a> {
    wayfinder: Wayfinder<'a>,
    all_open: Gates,
    /// The routes as they would be if nothing were shut, searched only for those who need them.
    fields: BTreeMap<u32, Field>,
}

impl Inquiry<'_> {
    /// The shut door, exit or prop that stands between somebody and the outside, if there is no open way.
    fn shut_in_by(&mut self, index: u32, position: &Position, body: &Body) -> Option<String> {
        let Wayfinder { venue, gates, router } = self.wayfinder;
        let Router { graph, costs, fields, .. } = router;
        let now = &fields[index as usize];
        let node = self.wayfinder.locate(position, body, |node| now.reaches(node));
        if node.is_some_and(|node| now.is_open_from(node)) {
            return None;
        }
        if let Some(prop) = node.and_then(|node| now.prop_in_the_way(graph, node)) {
            return Some(format!("trapped: prop `{}` will not move", venue.props[prop].id));
        }
        let ideal = self.fields.entry(index).or_insert_with(|| {
            let mut field = now.clone();
            field.search(graph, venue, &self.all_open, costs, &Extent::Whole);
            field
        });
        let (field, node, trapped) = match node {
            Some(node) => (now, node, "waiting"),
            None => match self.wayfinder.locate(position, body, |node| ideal.reaches(node)) {
                Some(node) => (&*ideal, node, "trapped"),
                None => return Some("trapped: no way to an exit".to_owned()),
            },
        };
        let (doors, exit) = field.way_from(graph, node);
        let shut = doors.into_iter().find(|door| !gates.doors[*door as usize].is_open());
        Some(match (shut.map(|door| &venue.doors[door as usize]), venue.halt(field.lead(node).halt)) {
            (Some(door), _) => format!("{trapped}: {} `{}` is shut", door.role.noun(), door.line.id),
            (_, Some((Halt::Refuge(_), refuge))) => format!("{trapped}: refuge `{}` is full", refuge.id),
            (_, Some((Halt::Landing { lift, stop }, landing))) if gates.lift_waits[lift][stop].is_infinite() => {
                format!("{trapped}: lift `{}` has failed", landing.id)
            }
            _ if venue.trains.iter().any(|train| train.exit == exit as usize) => {
                format!("{trapped}: no train `{}` has room", venue.exits[exit as usize].id)
            }
            _ => format!("{trapped}: exit `{}` is shut", venue.exits[exit as usize].id),
        })
    }
}
