//! The searches that journeys need, and whether every waypoint can be reached.

use bevy::math::Vec2;

use crate::crowd::components::CORE_SHARE;
use crate::crowd::entering::cohort::Cohort;
use crate::level::content::Crowd;
use crate::level::{ProblemKind, Report};
use crate::routing::{Field, Passage, RouteClass, Router};
use crate::venue::{Gates, Venue};

/// One for each waypoint that is visited, and width of body.
pub(crate) fn fields_to_waypoints<'a>(crowds: impl Iterator<Item = &'a Crowd>) -> impl Iterator<Item = Field> {
    let mut wanted = Vec::new();
    for crowd in crowds {
        for class in RouteClass::all_of(crowd) {
            wanted.extend(crowd.via.iter().flat_map(|leg| &leg.waypoints).map(|waypoint| (*waypoint, class)));
        }
    }
    wanted.sort_by_key(|(waypoint, class)| (*waypoint, class.body_width.to_bits(), class.access));
    wanted.dedup();
    wanted.into_iter().map(|(waypoint, class)| Field::to_waypoint(waypoint, class))
}

/// Everybody must be able to reach one waypoint of each leg, and somebody each waypoint.
/// The router's searches are those with every door open.
pub(crate) fn check_reach(cohort: &Cohort, venue: &Venue, router: &Router, all_open: &Gates, report: &mut Report) {
    let crowd = &cohort.crowd;
    if crowd.via.is_empty() {
        return;
    }
    let starts: Vec<(u32, Vec2)> =
        (0..).zip(&cohort.places).map(|(number, point)| (cohort.surface_of(number), *point)).collect();
    let class = RouteClass::widest_of(crowd);
    let width = class.body_width;
    let passage = Passage { body_width: CORE_SHARE * width, ..class.passage(venue, all_open) };
    let graph = &router.graph;
    let locate = |(surface, point), accept: &dyn Fn(u32) -> bool| graph.locate(passage, surface, point, accept);
    // Most get there by way of one start, which spares a search for each waypoint.
    let hub = starts.first().and_then(|first| locate(*first, &|_| true));
    let [from_hub, to_hub] = [false, true].map(|is_reversed| match hub {
        Some(hub) => graph.joined_to(hub, class.passage(venue, all_open), is_reversed),
        None => vec![false; graph.nodes.len()],
    });
    let reaches = |start: (u32, Vec2), waypoint: usize| {
        let field = || router.field_to_waypoint(waypoint, class).map(|field| &router.fields[field as usize]);
        graph.open_approaches(venue.exits.len() + waypoint).any(|node| from_hub[node as usize])
            && locate(start, &|node| to_hub[node as usize]).is_some()
            || field().is_none_or(|field| locate(start, &|node| field.reaches(node)).is_some())
    };
    for leg in &crowd.via {
        let is_useless = |waypoint: &&usize| !starts.iter().any(|start| reaches(*start, **waypoint));
        let is_cut_off = |start: &&(u32, Vec2)| !leg.waypoints.iter().any(|waypoint| reaches(**start, *waypoint));
        let useless = leg.waypoints.iter().find(is_useless).zip(starts.first());
        if let Some((waypoint, (surface, point))) =
            useless.or_else(|| leg.waypoints.first().zip(starts.iter().find(is_cut_off)))
        {
            let (id, from) = (&venue.waypoints[*waypoint].place.id, venue.describe(*surface, *point));
            report.error(
                leg.place
                    .fault(
                        format!("crowd `{}` cannot reach waypoint `{id}` from {from}", crowd.id),
                        format!("add a door, a stair or a gap at least {width:.2} m wide, or move the waypoint"),
                    )
                    .of_kind(ProblemKind::NoWayOut),
            );
        }
    }
}
