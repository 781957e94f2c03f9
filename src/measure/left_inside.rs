//! Says of each person who has not left, why.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::summary::LeftInside;
use crate::crowd::{Body, Person, Position, Roster, Route, Site, Wayfinder};
use crate::level::content::Goal;
use crate::routing::{Field, Passage, Router};
use crate::tick::Clock;
use crate::venue::Gates;

pub(super) fn list(world: &World) -> Vec<LeftInside> {
    let (roster, venue) = (world.resource::<Roster>(), &*world.resource::<Site>().0);
    let entry = |id: u32, crowd: usize, surface: u32, point: Vec2, reason: String| LeftInside {
        id,
        crowd: roster.cohorts[crowd].crowd.id.clone(),
        floor: venue.surface(surface).id.clone(),
        position: venue.on_map(point).to_array().map(|metres| (metres * 1000.0).round() / 1000.0),
        reason,
        wants_to_leave: roster.cohorts[crowd].crowd.goal != Goal::Wander,
    };
    let wayfinder = Wayfinder { venue, gates: world.resource(), router: world.resource() };
    let mut inquiry = Inquiry { wayfinder, all_open: Gates::all_open(venue), fields: BTreeMap::new() };
    let tick = world.resource::<Clock>().tick;
    let mut all = Vec::new();
    if let Some(mut people) = world.try_query::<(&Person, &Position, &Body, &Route)>() {
        for (person, position, body, route) in people.iter(world) {
            let reason = match route.field {
                None => "wandering".to_owned(),
                Some(_) if body.free_speed == 0.0 => "unable to move".to_owned(),
                Some(_) if tick < body.starts_at => "had not started to move".to_owned(),
                Some(field) => {
                    inquiry.shut_in_by(field, position, body).unwrap_or_else(|| "still on the way out".to_owned())
                }
            };
            all.push(entry(person.id, person.crowd as usize, position.surface, position.point, reason));
        }
    }
    for (crowd, (cohort, entered)) in roster.cohorts.iter().zip(&roster.entered).enumerate() {
        for number in *entered..cohort.crowd.count() {
            let place = cohort.places[number as usize % cohort.places.len()];
            all.push(entry(
                cohort.first_id + number,
                crowd,
                cohort.crowd.surface as u32,
                place,
                "had not entered".to_owned(),
            ));
        }
    }
    all.sort_by_cached_key(|person| person.id);
    all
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
        let Router { graph, costs, fields } = router;
        let now = &fields[index as usize];
        let node = self.wayfinder.locate(position, body, |node| now.reaches(node));
        if node.is_some_and(|node| now.is_open_from(node)) {
            return None;
        }
        if let Some(prop) = node.and_then(|node| now.prop_in_the_way(graph, node)) {
            return Some(format!("trapped: prop `{}` will not move", venue.props[prop].id));
        }
        let passage = Passage { venue, gates: &self.all_open, body_width: now.body_width };
        let ideal = self.fields.entry(index).or_insert_with(|| {
            let mut field = now.clone();
            field.search(graph, passage, costs);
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
        Some(match doors.into_iter().find(|door| !gates.doors[*door as usize].is_open()) {
            Some(door) => format!("{trapped}: door `{}` is shut", venue.doors[door as usize].line.id),
            None => format!("{trapped}: exit `{}` is shut", venue.exits[exit as usize].id),
        })
    }
}
