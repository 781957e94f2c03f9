//! Those who wait for a bank of lifts: who joins, where they stand, and who gives up.

use std::collections::BTreeMap;

use bevy::math::Vec2;

use crate::crowd::{Body, Position, Route, Wayfinder};
use crate::geometry::Segment;
use crate::venue::{Halt, Lift};

/// Somebody whose route leads to a landing door calls a car from this far, if they can see it, in metres.
const CALLING_DISTANCE: f32 = 8.0;
/// Those who wait keep their shoulders this far from the door, so that others can get out, in metres.
const KEPT_CLEAR: f32 = 1.0;
/// The room that they leave between their shoulders and those of whoever is before them, in metres.
const SPACING: f32 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Waiter {
    /// Indices of the lift's stops.
    pub stop: usize,
    pub to: usize,
    /// How many of a car's places they take by themselves, and how many people go with them.
    pub places: u32,
    pub helpers: u32,
    /// When they joined, in seconds.
    pub since: f64,
    pub point: Vec2,
    pub radius: f32,
    pub order: Order,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    MoveUp,
    Stand,
    StepBack,
    /// The car with this index.
    Board(usize),
}

/// By id.
pub(super) type Queue = BTreeMap<u32, Waiter>;

impl Waiter {
    pub fn load(&self) -> u32 {
        self.places + self.helpers
    }

    /// From their shoulders, in metres.
    pub fn gap_to(&self, door: Segment) -> f32 {
        door.distance(self.point) - self.radius
    }

    pub fn follow_order(&self, lift: &Lift, (position, body): (&Position, &Body), route: &mut Route) {
        let stop = &lift.stops[self.stop];
        match self.order {
            Order::Stand => route.stand(),
            Order::MoveUp => route.make_for(aim(stop.door, position.point, body) - position.point, body),
            Order::Board(car) => {
                route.make_for(aim(stop.door_of(car), position.point, body) - position.point, body);
                // They go before all who only wait.
                route.remaining *= 0.01;
            }
            Order::StepBack => {
                let away = position.point - stop.door.at(0.5);
                route.make_for(away.normalize_or(stop.door.left()), body);
            }
        }
    }
}

/// Just before a door, and clear of its posts.
fn aim(door: Segment, from: Vec2, body: &Body) -> Vec2 {
    let margin = (body.radius / door.length()).min(0.5);
    door.at(door.share_of(from).clamp(margin, 1.0 - margin)) + door.left() * body.radius
}

/// Whether somebody is in the lobby of a landing door, with nothing solid between.
pub(super) fn can_call(door: Segment, (position, body): (&Position, &Body), wayfinder: Wayfinder, slack: f32) -> bool {
    let path = Segment::new(position.point, aim(door, position.point, body));
    path.length() < CALLING_DISTANCE + slack
        && wayfinder.router.graph.is_clear(wayfinder.passage(body), position.surface, path, 0.0)
}

/// The lift and the stop that somebody's route leads to, and the stop that it goes on from.
pub(super) fn ride_of(route: &Route, (position, body): (&Position, &Body), wayfinder: Wayfinder) -> Option<[usize; 3]> {
    let halt = wayfinder.halt_of(route, position, body)?;
    let Halt::Landing { lift, stop } = halt else { return None };
    Some([lift, stop, wayfinder.router.fields[route.field? as usize].alights_after(wayfinder.venue, halt)?])
}

/// Routes reckon with the wait of the last in a queue. So that person leaves it if their route is now the stair, unless
/// the next cars will take them.
pub(super) fn let_hindmost_walk(queue: &mut Queue, (lift, stop): (&Lift, usize), would_walk: impl Fn(u32) -> bool) {
    let here = || queue.iter().filter(|(_, waiter)| waiter.stop == stop);
    let in_turn = |(id, waiter): (&u32, &Waiter)| (waiter.since.to_bits(), *id);
    let Some(last) =
        here().filter(|(id, waiter)| !matches!(waiter.order, Order::Board(_)) && would_walk(**id)).map(in_turn).max()
    else {
        return;
    };
    let ahead: u32 = here().filter(|one| in_turn(*one) < last).map(|(_, waiter)| waiter.places).sum();
    if ahead >= lift.service.capacity * lift.cabins.len() as u32 {
        queue.remove(&last.1);
    }
}

/// Tells all at one stop who have not been called whether to move up or stand. While people get out, they keep back.
pub(super) fn line_up(queue: &mut Queue, stop: usize, door: Segment, is_unloading: bool) {
    let mut own: Vec<&mut Waiter> = queue.values_mut().filter(|waiter| waiter.stop == stop).collect();
    own.sort_by(|a, b| door.distance(a.point).total_cmp(&door.distance(b.point)));
    for place in 0..own.len() {
        let (before, [waiter, ..]) = own.split_at_mut(place) else { continue };
        let (to_door, from_door) = (door.closest(waiter.point) - waiter.point, waiter.gap_to(door));
        // Whoever stands sets off only for a gap that is worth a step.
        let slack = if waiter.order == Order::Stand { SPACING } else { 0.0 };
        let is_before = |other: &&mut Waiter| {
            let offset = other.point - waiter.point;
            offset.length() < waiter.radius + other.radius + SPACING + slack
                && offset.dot(to_door) > 0.5 * offset.length() * to_door.length()
        };
        waiter.order = match waiter.order {
            Order::Board(_) => continue,
            _ if is_unloading && from_door < 0.8 * KEPT_CLEAR => Order::StepBack,
            _ if from_door < KEPT_CLEAR + slack || before.iter().any(is_before) => Order::Stand,
            _ => Order::MoveUp,
        };
    }
}
