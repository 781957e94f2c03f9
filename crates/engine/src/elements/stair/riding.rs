//! Carries people along a running belt, whatever the model. They stand on one side or walk on the other.

use bevy::prelude::*;

use crate::crowd::deciding::goals::override_intents;
use crate::crowd::deciding::route::speed_on;
use crate::crowd::{Body, Heading, Intent, Person, Position, Route, Seed, Site, Snapshot, Wayfinder};
use crate::geometry::Segment;
use crate::models::outside::steer_from_outside;
use crate::random::{Purpose, Random};
use crate::routing::Router;
use crate::tick::{Clock, Stage, Tick};
use crate::venue::Gates;

pub(super) fn plugin(app: &mut App) {
    let has_belts = |site: Res<Site>| site.0.fastest_belt > 0.0;
    app.add_systems(
        Tick,
        ride.run_if(has_belts).after(steer_from_outside).before(override_intents).before(Stage::Move),
    );
}

/// From centre to centre, in metres: a walker slows from the second to the first, behind somebody in their lane.
const HEADWAY: [f32; 2] = [0.5, 1.0];
/// Nearer than this to whoever is in front, they step back against the belt, as where its landing is blocked.
const PILED_UP: [f32; 2] = [0.27, 0.33];
/// The same for those who are about to step on, and match its speed.
const STEPPING_UP: [f32; 2] = [0.4, 0.55];
/// How fast people change sides, in m/s.
const SIDESTEP: f32 = 0.4;

fn share_between([low, high]: [f32; 2], value: f32) -> f32 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}

type Rider<'a> = (&'a Person, &'a Position, &'a Body, &'a mut Route, &'a mut Heading, &'a mut Intent);

/// The running belt that somebody is about to step on, if its way in is open to them.
fn belt_ahead(
    belts: &[u32],
    (position, body, route): (&Position, &Body, &Route),
    wayfinder: Wayfinder,
    time: f64,
) -> Option<u32> {
    /// In metres: how far the plate before the steps reaches back from them, and to each side.
    const PLATE: f32 = 1.0;
    const FLARE: f32 = 0.25;
    belts.iter().copied().find(|surface| {
        let Some(flight) = &wayfinder.venue.surface(*surface).flight else { return false };
        let way = flight.belt_velocity(time).normalize_or_zero();
        let entry = flight.ends[usize::from(way.dot(flight.uphill) < 0.0)];
        let before = (entry.edge.at(0.5) - position.point).dot(way);
        let is_clear = || {
            wayfinder.router.graph.is_clear(
                wayfinder.passage(body),
                position.surface,
                Segment::new(position.point, position.point + way * (before + 0.05)),
                0.0,
            )
        };
        entry.floor == position.surface
            && (0.0..PLATE).contains(&before)
            && way.perp_dot(position.point - entry.edge.at(0.5)).abs() < entry.edge.length() / 2.0 + FLARE - body.core()
            && route.speed > 0.0
            && route.direction.dot(way) > 0.7
            && is_clear()
    })
}

fn ride(
    people: Query<Rider>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    (clock, seed): (Res<Clock>, Res<Seed>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let runs = |surface: &u32| {
        site.0.surface(*surface).flight.as_ref().is_some_and(|flight| flight.belt_velocity(clock.time()) != Vec2::ZERO)
    };
    let belts: Vec<u32> = (0..site.0.surfaces.len() as u32).filter(runs).collect();
    for (person, position, body, mut route, mut heading, mut intent) in people {
        let is_on = runs(&position.surface);
        let surface = if is_on {
            Some(position.surface)
        } else {
            belt_ahead(&belts, (position, body, &route), wayfinder, clock.time())
        };
        let Some((surface, flight)) =
            surface.and_then(|surface| Some((surface, site.0.surface(surface).flight.as_ref()?)))
        else {
            continue;
        };
        let carried = flight.belt_velocity(clock.time());
        let Some((belt, way)) = flight.belt.zip(carried.try_normalize()) else { continue };
        let walks = (Random::new(seed.0, Purpose::Belt, person.id, surface.into()).unit() as f32) < belt.walking;
        let own = match walks {
            _ if !is_on => (route.speed - carried.length()).max(0.0),
            true => speed_on(flight.kind, flight.grade, way.dot(flight.uphill), body),
            false => 0.0,
        };
        let edge = flight.ends[0].edge;
        let lane = (edge.length() / 2.0 - body.radius - 0.05).max(0.0);
        let lane = if walks == belt.stands_on_left { -lane } else { lane };
        let across = way.perp_dot(position.point - edge.at(0.5));
        let mut to_lane = lane - across;
        let mut gap = f32::INFINITY;
        for (slot, offset) in snapshot.within(position.surface, position.point, HEADWAY[1]) {
            let (ahead, aside) = (offset.dot(way), way.perp_dot(offset));
            let touching = body.radius + snapshot.radius(slot);
            if ahead > 0.0 && aside.abs() < 0.8 * touching {
                gap = gap.min(ahead + 0.4 - touching);
            }
            if ahead.abs() < 1.1 * touching && aside * to_lane > 0.0 && aside.abs() < to_lane.abs() + touching {
                to_lane = 0.0;
            }
        }

        if !is_on {
            // Even the calm step up right behind each other here. All else is left to the model.
            let onwards = carried.length() * share_between(STEPPING_UP, gap) + own * share_between(HEADWAY, gap);
            if onwards > 0.0 {
                let more = (onwards - intent.0.dot(way)).max(0.0);
                intent.0 += way * more;
            }
            continue;
        }
        let onwards = carried.length() * share_between(PILED_UP, gap) + own * share_between(HEADWAY, gap);
        intent.0 = way * onwards + way.perp() * (to_lane / clock.seconds()).clamp(-SIDESTEP, SIDESTEP);
        let route = route.bypass_change_detection();
        (heading.0, route.direction, route.speed) = (way, way, carried.length() + own);
    }
}
