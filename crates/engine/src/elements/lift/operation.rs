//! Runs every bank of lifts, step by step, and keeps it through an edit.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::Lift;
use super::car::{Car, Events, Phase};
use super::dispatch::{Dispatcher, expected_waits};
use super::lobby::{self, Order, Queue, Waiter};
use super::riding::{Leg, way_out};
use crate::crowd::deciding::RouteStep;
use crate::crowd::moving::Carrying;
use crate::crowd::{
    Behaviour, Body, Carried, Crossing, Groups, Heading, Passed, Person, Position, Roster, Route, Seed, Site, Snapshot,
    Threshold, Velocity, Wayfinder,
};
use crate::elements::Placed;
use crate::elements::assistance::Missions;
use crate::level::Means;
use crate::random::{Purpose, Random};
use crate::routing::Router;
use crate::tick::{Clock, Tick};
use crate::venue::{self, Gates, Venue};

pub(super) fn plugin(app: &mut App) {
    let has_lifts = |site: Res<Site>| !site.0.lifts.is_empty();
    app.add_systems(Tick, (take_calls, give_up, wait_in_lobbies).chain().run_if(has_lifts).in_set(RouteStep::Lobbies));
    app.add_systems(Tick, (run_cars, move_riders).chain().run_if(has_lifts).in_set(Carrying::Lifts));
}

/// People in a lobby look round them this often, in seconds.
const THINKING_PERIOD: f64 = 0.2;

#[derive(Clone, Default)]
pub struct Bank {
    /// Empty until the first step.
    cars: Vec<Car>,
    queue: Queue,
    /// For each stop, the places of those who are on their way to it.
    expected: Vec<u32>,
    carried: u32,
    trips: u32,
    given_up: u32,
    /// How many have boarded, and the sum and the longest of their waits, in seconds.
    waits: (u32, f64, f64),
}

impl Bank {
    pub(super) fn figures(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let (boarded, sum, longest) = self.waits;
        let counts = [("count", self.carried), ("trips", self.trips), ("gave_up", self.given_up)];
        let waits = [("mean_wait", sum / f64::from(boarded)), ("longest_wait", longest)].into_iter();
        let waits = waits.filter(move |_| boarded > 0).map(|(name, seconds)| (name, (10.0 * seconds).round() / 10.0));
        counts.into_iter().map(|(name, count)| (name, count.into())).chain(waits)
    }
}

fn is_time_to_think(clock: Clock) -> bool {
    clock.tick.is_multiple_of(clock.ticks_in(THINKING_PERIOD))
}

/// Puts those whose route has brought them into a lobby in its queue, and takes out those who are there no longer.
fn take_calls(
    people: Query<(&Person, &Position, &Body, &Route, &Behaviour)>,
    (mut banks, mut gates): (ResMut<Placed<Lift>>, ResMut<Gates>),
    (site, router, missions, clock): (Res<Site>, Res<Router>, Res<Missions>, Res<Clock>),
) {
    /// Somebody who has joined stays in the queue this many metres further off.
    const SLACK: f32 = 2.0;
    if !is_time_to_think(*clock) {
        return;
    }
    let (lifts, wayfinder) = (&site.0.lifts, Wayfinder { venue: &site.0, gates: &gates, router: &router });
    let before: Vec<Queue> = banks.iter_mut().map(|bank| std::mem::take(&mut bank.state.queue)).collect();
    banks.iter_mut().zip(lifts).for_each(|(bank, lift)| bank.state.expected = vec![0; lift.stops.len()]);
    let mut would_walk = Vec::new();
    for (person, position, body, route, behaviour) in people.iter().filter(|(_, _, body, ..)| body.means.lifts) {
        let sees = |lift: usize, stop: usize, slack| {
            let (service, own) = (&lifts[lift].service, &lifts[lift].stops[stop]);
            own.place.surface == position.surface
                && clock.time() < service.fails_at
                && route.field.is_some()
                && *behaviour != Behaviour::Wait
                && lobby::can_call(own.door, (position, body), wayfinder, slack)
        };
        let queued = before.iter().enumerate().find_map(|(lift, queue)| Some((lift, *queue.get(&person.id)?)));
        if let Some((lift, waiter)) = queued.filter(|(lift, waiter)| sees(*lift, waiter.stop, SLACK)) {
            banks[lift].state.queue.insert(person.id, waiter);
            if body.means.stairs && lobby::ride_of(route, (position, body), wayfinder).is_none() {
                would_walk.push((lift, person.id));
            }
        } else if let Some([lift, stop, to]) = lobby::ride_of(route, (position, body), wayfinder) {
            let (places, helpers) = (lifts[lift].service.places_of(body.occupant), missions.helpers_with(person.id));
            let (since, point, radius, order) = (clock.time(), position.point, body.radius, Order::MoveUp);
            if sees(lift, stop, 0.0) {
                banks[lift]
                    .state
                    .queue
                    .insert(person.id, Waiter { stop, to, places, helpers, since, point, radius, order });
            } else {
                banks[lift].state.expected[stop] += places;
            }
        }
    }
    for (index, (bank, lift)) in banks.iter_mut().zip(lifts).enumerate() {
        let Bank { queue, cars, .. } = &mut bank.state;
        for (stop, landing) in lift.stops.iter().enumerate() {
            lobby::let_hindmost_walk(queue, (lift, stop), |id| would_walk.contains(&(index, id)));
            lobby::line_up(queue, stop, landing.door, cars.iter().any(|car| car.stop == stop && car.has_leavers()));
        }
        gates.set_lift_waits(index, expected_waits(lift, queue, clock.time()));
    }
}

/// Those who have waited longer than their patience lasts take the stairs, if they can.
fn give_up(
    people: Query<(&Person, &Position, &mut Body, &mut Route)>,
    (mut banks, mut gates, mut groups): (ResMut<Placed<Lift>>, ResMut<Gates>, ResMut<Groups>),
    (site, router, roster): (Res<Site>, Res<Router>, Res<Roster>),
    (clock, seed): (Res<Clock>, Res<Seed>),
) {
    if !is_time_to_think(*clock) {
        return;
    }
    for (person, position, mut body, mut route) in people {
        if !(body.means.lifts && body.means.stairs) {
            continue;
        }
        let Some(bank) = banks.iter_mut().find(|bank| bank.state.queue.contains_key(&person.id)) else { continue };
        let (waiter, patience) =
            (bank.state.queue[&person.id], roster.cohorts[person.crowd as usize].crowd.lift_patience);
        let patience = patience.draw(&mut Random::new(seed.0, Purpose::Patience, person.id, 0));
        if clock.time() - waiter.since <= patience || matches!(waiter.order, Order::Board(_)) {
            continue;
        }
        let on_foot = Body { means: Means { stairs: true, lifts: false }, ..*body };
        let field = route.field.and_then(|field| router.field_like(field, on_foot.route_class()));
        let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
        let leads_out = |field: u32| {
            wayfinder.locate(position, &on_foot, |node| router.fields[field as usize].is_open_from(node)).is_some()
        };
        if field.is_some_and(leads_out) {
            let route = route.bypass_change_detection();
            (*body, route.field, route.holds_for) = (on_foot, field, 0.0);
            groups.set_body(person.id, &on_foot);
            groups.redirect(person.id, field);
            bank.state.queue.remove(&person.id);
            bank.state.given_up += 1;
            // Nobody may have kept that search fresh.
            gates.ask_for_search();
        }
    }
}

fn wait_in_lobbies(
    people: Query<(&Person, &Position, &Body, &mut Route)>,
    mut banks: ResMut<Placed<Lift>>,
    site: Res<Site>,
) {
    for (person, position, body, mut route) in people {
        for (bank, lift) in banks.iter_mut().zip(&site.0.lifts).filter(|_| body.means.lifts) {
            if let Some(waiter) = bank.state.queue.get_mut(&person.id) {
                waiter.point = position.point;
                waiter.follow_order(lift, (position, body), route.bypass_change_detection());
            }
        }
    }
}

fn run_cars(
    people: Query<(Entity, &Person, &Position)>,
    (mut banks, mut passed): (ResMut<Placed<Lift>>, ResMut<Passed>),
    (site, clock): (Res<Site>, Res<Clock>),
    mut commands: Commands,
) {
    let now = clock.time();
    for (index, (bank, lift)) in (0..).zip(banks.iter_mut().zip(&site.0.lifts)) {
        let (Bank { cars, queue, expected, trips, waits, .. }, mut events) = (&mut bank.state, Events::default());
        cars.resize(lift.cabins.len(), Car::at(lift.discharge, now - clock.step));
        expected.resize(lift.stops.len(), 0);
        for own in 0..cars.len() {
            if now >= lift.service.fails_at {
                cars[own].fail(lift, now);
            }
            cars[own].advance(own, lift, queue, now, &mut events);
            if cars[own].phase == Phase::Standing {
                // Of two that stand at one stop, the first answers its calls.
                let is_rival = |(other, car): &(usize, &Car)| {
                    *other < own || *other > own && (car.phase != Phase::Standing || car.stop != cars[own].stop)
                };
                let others = cars.iter().enumerate().filter(is_rival);
                let others = others.map(|(_, car)| (car.stop, car.room_on_arrival(lift))).collect();
                cars[own].dispatch(&Dispatcher { lift, queue, expected, others }, now);
            }
        }
        *trips += events.trips;
        for (id, waiter) in events.boarded {
            let wait = now - waiter.since;
            *waits = (waits.0 + 1, waits.1 + wait, waits.2.max(wait));
            let Some((entity, _, position)) = people.iter().find(|(_, person, _)| person.id == id) else { continue };
            let height = lift.stops[waiter.stop].elevation as f32;
            commands.entity(entity).insert(Carried { lift: Some(index), height, previous_height: height });
            let from = Some((position.surface, position.point));
            passed.0.push(Crossing { id, threshold: Threshold::Lift, is_forward: true, from });
        }
    }
}

type Riding<'a> = (
    (Entity, &'a Person, &'a Body, &'a mut Carried),
    (&'a mut Position, &'a mut Velocity, &'a mut Heading, &'a mut Route, &'a mut Behaviour),
);

fn move_riders(
    mut people: Query<Riding>,
    (mut banks, mut groups): (ResMut<Placed<Lift>>, ResMut<Groups>),
    (site, snapshot, clock): (Res<Site>, Res<Snapshot>, Res<Clock>),
    mut commands: Commands,
) {
    /// Whoever finds no room in the lobby for this many seconds squeezes out all the same.
    const SQUEEZES_OUT_AFTER: f32 = 10.0;
    let entities: BTreeMap<u32, Entity> = people.iter().map(|((entity, person, ..), _)| (person.id, entity)).collect();
    let mut just_out: Vec<(u32, Vec2, f32)> = Vec::new();
    for (index, (bank, lift)) in (0..).zip(banks.iter_mut().zip(&site.0.lifts)) {
        let Bank { cars, carried: count, .. } = &mut bank.state;
        for (own, car) in cars.iter_mut().enumerate() {
            let (height, door) = (car.height(lift, clock.time()), lift.stops[car.stop].door_of(own));
            let surface = lift.stops[lift.nearest_stop(height)].place.surface;
            car.riders.retain_mut(|rider| {
                // A command may have taken them out of the run.
                let Some(parts) = entities.get(&rider.id).and_then(|entity| people.get_mut(*entity).ok()) else {
                    return false;
                };
                let (
                    (entity, _, body, mut carried),
                    (mut position, mut velocity, mut heading, mut route, mut behaviour),
                ) = parts;
                let (position, route) = (position.bypass_change_detection(), route.bypass_change_detection());
                let from = position.point;
                let mut point = rider.step(from, (&lift.cabins[own], door), clock.seconds());
                let has_room = |spot: Vec2| {
                    let is_apart = |&(on, other, radius): &(u32, Vec2, f32)| {
                        on != surface || other.distance(spot) > radius + body.core()
                    };
                    snapshot.will_have_room(surface, spot, body.core(), clock.seconds())
                        && just_out.iter().all(is_apart)
                };
                let is_at_door =
                    rider.leg == Leg::Out && (point == from || door.offset(from) > -0.16 && door.distance(from) < 1.0);
                let is_forced = rider.seconds_blocked > SQUEEZES_OUT_AFTER;
                let spot = way_out(door, from, body.core(), |spot| is_forced || has_room(spot)).filter(|_| is_at_door);
                if let Some(spot) = spot {
                    point = from.move_towards(spot, 1.5 * clock.seconds());
                } else if is_at_door {
                    point = from;
                }
                rider.seconds_blocked =
                    if is_at_door && spot.is_none() { rider.seconds_blocked + clock.seconds() } else { 0.0 };

                *position = Position { point, previous: from, surface };
                *carried = Carried { lift: Some(index), height: height as f32, previous_height: carried.height };
                velocity.bypass_change_detection().0 = (point - from) / clock.seconds();
                // Those who stand turn to face the door.
                let facing = (point - from).normalize_or((door.left() + 0.1 * heading.0.perp()).normalize());
                heading.follow(facing, clock.seconds());
                route.stand();
                *behaviour.bypass_change_detection() = Behaviour::Wait;
                let is_out = spot == Some(point);
                if is_out {
                    (*route, *behaviour.bypass_change_detection()) = (Route::new(route.field), Behaviour::HeadForExit);
                    route.direction = door.left();
                    commands.entity(entity).remove::<Carried>();
                    groups.wake(rider.id);
                    just_out.push((surface, point, body.radius));
                    *count += rider.people;
                }
                !is_out
            });
        }
    }
}

fn banks(world: &World) -> impl Iterator<Item = (&Bank, &venue::Lift)> {
    let banks = world.get_resource::<Placed<Lift>>().into_iter().flat_map(|banks| banks.iter());
    banks.map(|bank| &bank.state).zip(&world.resource::<Site>().0.lifts)
}

/// The id of the lift in whose queue somebody is.
pub(crate) fn waiting_for(world: &World, id: u32) -> Option<&str> {
    banks(world).find(|(bank, _)| bank.queue.contains_key(&id)).map(|(_, lift)| lift.id.as_str())
}

/// By id, those whose lift an edit to the `new` venue removes or rebuilds, each with their place before the nearest landing.
pub(crate) fn evicted(world: &World, new: &Venue) -> BTreeMap<u32, Position> {
    let (now, mut evicted) = (world.resource::<Clock>().time(), BTreeMap::new());
    let old = &world.resource::<Site>().0;
    for (bank, lift) in banks(world).filter(|(_, lift)| !new.has_lift_like(lift, old)) {
        for car in &bank.cars {
            let landing = lift.stops[lift.nearest_stop(car.height(lift, now))].before_door();
            evicted.extend(car.riders.iter().map(|rider| (rider.id, landing)));
        }
    }
    evicted
}

/// The world has its new site already. Everybody calls again, and the cars of a lift that was rebuilt start afresh.
pub(crate) fn carry_over(world: &mut World, old: &Venue) {
    let new = world.resource::<Site>().clone();
    let Some(mut banks) = world.get_resource_mut::<Placed<Lift>>() else { return };
    for (bank, lift) in banks.iter_mut().zip(&new.0.lifts) {
        if !old.has_lift_like(lift, &new.0) {
            bank.state.cars.clear();
            bank.state.queue.clear();
        }
        let (queue, capacity) = (&mut bank.state.queue, lift.service.capacity);
        queue.retain(|_, waiter| lift.takes_from(waiter.stop, waiter.to) && waiter.places <= capacity);
    }
}

/// One car as a view shows it.
#[derive(Clone, Copy, Debug)]
pub struct CarPose {
    /// Indices among the venue's lifts, that lift's cabins, and its stops. The last is the nearest.
    pub lift: usize,
    pub cabin: usize,
    pub stop: usize,
    /// Before the last step and after it, in metres.
    pub heights: [f32; 2],
    /// How far its doors are open, from 0 to 1.
    pub opening: f32,
}

pub fn poses_of_cars(world: &World) -> Vec<CarPose> {
    let (clock, mut poses) = (world.resource::<Clock>(), Vec::new());
    for (index, (bank, lift)) in banks(world).enumerate() {
        let parked = Car::at(lift.discharge, 0.0);
        poses.extend((0..lift.cabins.len()).map(|cabin| {
            let car = bank.cars.get(cabin).unwrap_or(&parked);
            let heights = [clock.time() - clock.step, clock.time()].map(|time| car.height(lift, time));
            let (stop, opening) = (lift.nearest_stop(heights[1]), car.opening(clock.time()));
            CarPose { lift: index, cabin, stop, heights: heights.map(|metres| metres as f32), opening }
        }));
    }
    poses
}
