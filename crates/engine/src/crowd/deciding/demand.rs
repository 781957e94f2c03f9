//! Which fields anybody follows or weighs up, and where.

use std::sync::Arc;

use super::route::Route;
use crate::crowd::{Body, Position, Roster};
use crate::level::Leg;
use crate::routing::{Extent, Field, RouteClass, Router, Whereabouts};
use crate::venue::Venue;

/// The nodes at which the people of each class are.
#[derive(Default)]
struct Classes(Vec<(RouteClass, Vec<u32>)>);

impl Classes {
    fn nodes_of(&mut self, class: RouteClass) -> &mut Vec<u32> {
        let index = self.0.iter().position(|(own, _)| *own == class).unwrap_or_else(|| {
            self.0.push((class, Vec::new()));
            self.0.len() - 1
        });
        &mut self.0[index].1
    }
}

/// For each field, how much of it has to be up to date for those who walk before the tick `until`.
pub(super) fn extents<'a>(
    people: impl Iterator<Item = (&'a Position, &'a Body, &'a Route)>,
    roster: &Roster,
    router: &Router,
    venue: &Venue,
    until: u64,
) -> Vec<Extent> {
    let (graph, mut is_followed, mut classes) = (&*router.graph, vec![false; router.fields.len()], Classes::default());
    for (position, body, route) in people {
        let Some(field) = route.field else { continue };
        is_followed[field as usize] = true;
        let nodes = classes.nodes_of(body.route_class());
        if body.starts_at < until {
            graph.add_nodes_near(venue, position.surface, position.point, nodes);
        }
    }
    let to_come =
        roster.cohorts.iter().zip(&roster.entered).filter(|(cohort, entered)| **entered < cohort.crowd.count());
    for (cohort, _) in to_come {
        let mut entrances = Vec::new();
        for (number, point) in (0..).zip(&cohort.places) {
            graph.add_nodes_near(venue, cohort.surface_of(number), *point, &mut entrances);
        }
        RouteClass::all_of(&cohort.crowd).for_each(|class| classes.nodes_of(class).extend(&entrances));
    }
    let (mut is_weighed, mut onward_from) = (vec![false; venue.waypoints.len()], Vec::new());
    for via in roster.cohorts.iter().map(|cohort| &cohort.crowd.via) {
        // A choice of waypoints goes by the way to each, and on from there.
        for (index, leg) in via.iter().enumerate().filter(|(_, leg)| leg.waypoints.len() > 1) {
            let with_next = via[index..].iter().take(2).flat_map(|leg: &Leg| &leg.waypoints);
            with_next.for_each(|waypoint| is_weighed[*waypoint] = true);
            let choices = leg.waypoints.iter().filter(|_| leg.visits.is_none());
            onward_from.extend(choices.flat_map(|waypoint| graph.nodes_at_target(venue.exits.len() + waypoint)));
        }
    }
    let are_exits_weighed =
        roster.has_groups() || roster.has_exit_biases() || roster.has_journeys() || roster.still_to_enter() > 0;
    let place = |(class, nodes): (RouteClass, Vec<u32>)| {
        (class, Arc::new(Whereabouts::new(graph, nodes.into_iter().chain(onward_from.iter().copied()))))
    };
    let classes: Vec<_> = classes.0.into_iter().map(place).collect();
    let extent = |(field, is_followed): (&Field, bool)| {
        let is_used = is_followed || field.waypoint.map_or(are_exits_weighed, |waypoint| is_weighed[waypoint]);
        let people = classes.iter().find(|(class, _)| is_used && *class == field.class);
        people.map_or(Extent::WhenAsked, |(_, people)| Extent::Around(Arc::clone(people)))
    };
    router.fields.iter().zip(is_followed).map(extent).collect()
}
