//! Spreads those who wait for a train, or for a long exit to open: each makes for a place of their own along it.

use bevy::math::Vec2;

use super::route::{Route, Wayfinder};
use crate::crowd::components::{Body, Position};
use crate::geometry::Segment;
use crate::routing::COST_OF_WAITING;
use crate::venue::GateState;

/// A shorter rim is that of an opening, at which people queue, in metres.
const SHORTEST_RIM: f32 = 20.0;
/// Steps by this share of the rim leave any run of ids about evenly apart.
const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;

/// Turns the route of somebody who waits towards their place, if that is in plain sight.
pub(super) fn make_for_own_place(wayfinder: Wayfinder, id: u32, position: &Position, body: &Body, route: &mut Route) {
    /// In metres.
    const NEAR_ENOUGH: f32 = 0.5;
    /// Until they are this near to their place on a platform, they walk as usual and those who wait make way, in metres.
    const ARRIVING: f32 = 1.5;
    let Some((place, is_on_platform)) = own_place(wayfinder, id, position, body, route) else { return };
    let path = Segment::new(position.point, place);
    if wayfinder.router.graph.is_clear(wayfinder.passage(body), position.surface, path, 0.9 * body.core()) {
        route.direction = if path.length() < NEAR_ENOUGH { Vec2::ZERO } else { path.along().normalize() };
        let toll = if is_on_platform && path.length() > ARRIVING { 0.5 * COST_OF_WAITING } else { COST_OF_WAITING };
        (route.remaining, route.holds_for) = (toll + path.length(), 0.5 * NEAR_ENOUGH);
    }
}

/// A little way back from the edge, so that those who get off have room.
fn place_on_platform(wayfinder: Wayfinder, edge: Segment, id: u32, position: &Position, body: &Body) -> Option<Vec2> {
    /// In metres.
    const BACK: [f32; 2] = [1.3, 3.2];
    /// Another share that no run of ids repeats, and which has nothing to do with the first.
    const SILVER_SHARE: f64 = std::f64::consts::SQRT_2 - 1.0;
    let (along, back) = ((f64::from(id) * GOLDEN_SHARE).fract() as f32, (f64::from(id) * SILVER_SHARE).fract() as f32);
    let platform = wayfinder.venue.surface(position.surface);
    let place = |nearer: f32| edge.at(along) + edge.left() * (BACK[0] + (BACK[1] - BACK[0]) * back) * nearer;
    let is_free = |place: &Vec2| platform.region.contains(*place) && platform.clearance(*place) > body.radius;
    [1.0, 0.7, 0.45].into_iter().map(place).find(is_free).filter(|_| edge.has_on_left(position.point))
}

/// With whether it is on a platform.
fn own_place(wayfinder: Wayfinder, id: u32, position: &Position, body: &Body, route: &Route) -> Option<(Vec2, bool)> {
    let field = Some(&wayfinder.router.fields[route.field? as usize]).filter(|field| field.waypoint.is_none())?;
    let number = field.lead(wayfinder.locate(position, body, |node| field.reaches(node))?).exit as usize;
    let exit = &wayfinder.venue.exits[number];
    let length: f32 = exit.rim.iter().map(|side| side.length()).sum();
    let is_awaited = wayfinder.gates.exits[number].state == GateState::OpensLater && exit.surface == position.surface;
    if let Some(train) = wayfinder.venue.trains.iter().find(|train| train.exit == number && is_awaited) {
        return Some((place_on_platform(wayfinder, train.edge, id, position, body)?, true));
    }
    let mut left = length * (f64::from(id) * GOLDEN_SHARE).fract() as f32;
    let side = exit.rim.iter().filter(|_| is_awaited && length >= SHORTEST_RIM).find(|side| {
        left -= side.length();
        left < 0.0
    })?;
    Some((side.at(1.0 + left / side.length()), false))
}
