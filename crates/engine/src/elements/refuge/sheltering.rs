//! Takes people into refuges, and moves each on to a place where they leave room for the next.

use std::collections::{BTreeMap, BTreeSet};

use bevy::prelude::*;

use super::Refuge;
use crate::crowd::deciding::RouteStep;
use crate::crowd::moving::Carrying;
use crate::crowd::progress::STALLED;
use crate::crowd::{Behaviour, Body, Person, Position, Roster, Route, Site, Wayfinder};
use crate::elements::Placed;
use crate::fire::Exposures;
use crate::geometry::Segment;
use crate::routing::Router;
use crate::tick::{Clock, Tick};
use crate::venue::{Exit, Gates, Halt};

pub(super) fn plugin(app: &mut App) {
    let has_refuges = |site: Res<Site>| !site.0.refuges.is_empty();
    app.add_systems(Tick, take_in.run_if(has_refuges).in_set(Carrying::Refuges));
    app.add_systems(Tick, settle.run_if(has_refuges).in_set(RouteStep::Refuges));
}

#[derive(Clone, Copy)]
pub struct Guest {
    /// When they came in, in seconds.
    pub since: f64,
    spot: Vec2,
    /// The nearest that they have come to it in metres, and when.
    best: (f32, f64),
    pub(crate) has_settled: bool,
}

/// Everybody who is in a refuge: their id, that of the refuge, and since when.
pub(crate) fn guests(world: &World) -> impl Iterator<Item = (u32, &str, f64)> {
    let refuges = world.get_resource::<Placed<Refuge>>().into_iter().flat_map(|refuges| refuges.iter());
    let all = refuges.flat_map(|refuge| refuge.state.iter().map(|(id, guest)| (*id, refuge.id(), guest.since)));
    all.filter(|(id, ..)| !world.resource::<Roster>().removed.contains(id))
}

fn metres_from(place: &Exit, position: &Position) -> f32 {
    /// In metres.
    const FAR: f32 = 3.0;
    match position.point {
        point if position.surface != place.surface || !place.region.is_near(point, FAR) => f32::INFINITY,
        point if place.region.contains(point) => 0.0,
        point => place.aim(point).distance(point),
    }
}

fn take_in(
    people: Query<(&Person, &Position, &Body, &Route)>,
    (mut refuges, mut gates): (ResMut<Placed<Refuge>>, ResMut<Gates>),
    (site, router, clock, exposures): (Res<Site>, Res<Router>, Res<Clock>, Res<Exposures>),
) {
    /// Whoever has been jostled, or left by an edit, further off than this many metres is no longer in it.
    const STRAYED: f32 = 2.0;
    let step_free = people.iter().filter(|(person, _, body, _)| !body.means.stairs && !exposures.has_fallen(person.id));
    let step_free: BTreeMap<u32, _> =
        step_free.map(|(person, at, body, route)| (person.id, (at, body, route))).collect();
    // Refuges may overlap, and nobody is in two.
    let mut sheltered: BTreeSet<u32> = refuges.iter().flat_map(|refuge| refuge.state.keys()).copied().collect();
    for (index, (refuge, built)) in refuges.iter_mut().zip(&site.0.refuges).enumerate() {
        let (guests, wayfinder) = (&mut refuge.state, Wayfinder { venue: &site.0, gates: &gates, router: &router });
        guests.retain(|id, _| step_free.get(id).is_some_and(|(at, ..)| metres_from(&built.place, at) < STRAYED));
        for (&id, &(position, body, route)) in &step_free {
            // Those who are there already may stand in the way of somebody whom it still has room for.
            let reach = if route.progress < STALLED && !guests.is_empty() { body.radius } else { 0.0 };
            let is_there = metres_from(&built.place, position) <= reach && !sheltered.contains(&id);
            if is_there
                && guests.len() < built.capacity as usize
                && wayfinder.halt_of(route, position, body) == Some(Halt::Refuge(index))
            {
                let spot = free_spot(&built.place, guests, (position, body), wayfinder);
                sheltered.insert(id);
                guests.insert(
                    id,
                    Guest { since: clock.time(), spot, best: (f32::INFINITY, clock.time()), has_settled: false },
                );
            }
        }
        gates.set_refuge_room(index, guests.len() < built.capacity as usize);
    }
}

/// The furthest place in it that they can go straight to, and that nobody else has.
fn free_spot(
    place: &Exit,
    guests: &BTreeMap<u32, Guest>,
    (from, body): (&Position, &Body),
    wayfinder: Wayfinder,
) -> Vec2 {
    /// In metres.
    const FURTHEST: f32 = 12.0;
    const SPACING: f32 = 0.2;
    let (low, high) = (place.target.low.max(from.point - FURTHEST), place.target.high.min(from.point + FURTHEST));
    let steps = ((high - low) / SPACING).as_uvec2();
    let spots = (0..=steps.y).flat_map(|y| (0..=steps.x).map(move |x| low + UVec2::new(x, y).as_vec2() * SPACING));
    let is_free = |spot: &Vec2| {
        let path = Segment::new(from.point, *spot);
        place.target.contains(*spot)
            && wayfinder.venue.surface(place.surface).clearance(*spot) >= body.radius
            && guests.values().all(|guest| guest.spot.distance(*spot) >= 2.4 * body.radius)
            && guests.values().all(|guest| path.distance(guest.spot) >= 2.0 * body.core())
            && wayfinder.router.graph.is_clear(wayfinder.passage(body), place.surface, path, 0.5 * body.core())
    };
    let apart = |spot: &Vec2| spot.distance_squared(from.point);
    spots.filter(is_free).max_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(from.point)
}

type Settling<'a> = (&'a Person, &'a Position, &'a Body, &'a mut Route, &'a mut Behaviour);

fn settle(people: Query<Settling>, mut refuges: ResMut<Placed<Refuge>>, clock: Res<Clock>) {
    /// In metres, and in seconds.
    const AT_THE_SPOT: f32 = 0.15;
    const GIVES_UP_AFTER: f64 = 4.0;
    for (person, position, body, mut route, mut behaviour) in people {
        let mut own = refuges.iter_mut().filter(|_| !body.means.stairs);
        let Some(guest) = own.find_map(|refuge| refuge.state.get_mut(&person.id)) else { continue };
        let (route, offset) = (route.bypass_change_detection(), guest.spot - position.point);
        if offset.length() < guest.best.0 - AT_THE_SPOT {
            guest.best = (offset.length(), clock.time());
        }
        guest.has_settled |= offset.length() < AT_THE_SPOT
            || *behaviour == Behaviour::Wait
            || clock.time() > guest.best.1 + GIVES_UP_AFTER;
        if guest.has_settled {
            (guest.spot, *behaviour.bypass_change_detection()) = (position.point, Behaviour::Wait);
            route.stand();
        } else {
            route.make_for(offset, body);
        }
    }
}
