//! One car: its journeys, its doors, and the turns in which people get in and out. Times are in seconds.
//!
//! Each phase begins when the last was due to end, not at the next tick, so no round trip is longer for the time step.

use super::dispatch::Dispatcher;
use super::lobby::{Order, Queue, Waiter};
use super::riding::{Leg, Rider};
use crate::venue::Lift;

/// After a failure, in m/s.
const CREEPING: f64 = 0.3;
/// The doors close on those who were called and have not come for this long.
const LONGEST_HOLD: f64 = 15.0;

#[derive(Clone)]
pub(super) struct Car {
    /// Where it is, or is going.
    pub stop: usize,
    pub phase: Phase,
    /// When that began, and when it ends or its next turn is.
    began: f64,
    due: f64,
    pub riders: Vec<Rider>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// With its doors shut.
    Standing,
    /// From this height.
    Travelling(f64),
    Creeping(f64),
    Opening,
    Unloading,
    Loading,
    Closing,
}

/// What a car has done in one step.
#[derive(Default)]
pub(super) struct Events {
    pub boarded: Vec<(u32, Waiter)>,
    pub trips: u32,
}

impl Car {
    pub fn at(stop: usize, now: f64) -> Self {
        Self { stop, phase: Phase::Standing, began: now, due: now, riders: Vec::new() }
    }

    /// The places that are taken by those who stay in it.
    pub fn load(&self) -> u32 {
        self.riders.iter().filter(|rider| rider.leg != Leg::Out).map(|rider| rider.load).sum()
    }

    /// The places that it has for those who wait at its stop.
    pub fn room_on_arrival(&self, lift: &Lift) -> u32 {
        let staying = self.riders.iter().filter(|rider| rider.to != self.stop).map(|rider| rider.load).sum();
        if self.phase == Phase::Closing { 0 } else { lift.service.capacity.saturating_sub(staying) }
    }

    pub fn height(&self, lift: &Lift, now: f64) -> f64 {
        let there = lift.stops[self.stop].elevation;
        let (from, metres) = match self.phase {
            Phase::Travelling(from) => (from, lift.service.travelled((there - from).abs(), now - self.began)),
            Phase::Creeping(from) => (from, (CREEPING * (now - self.began)).min((there - from).abs())),
            _ => return there,
        };
        from + metres * (there - from).signum()
    }

    /// How far its doors are open, from 0 to 1.
    pub fn opening(&self, now: f64) -> f32 {
        let share = ((now - self.began) / (self.due - self.began).max(1e-9)).clamp(0.0, 1.0) as f32;
        match self.phase {
            Phase::Opening => share,
            Phase::Unloading | Phase::Loading => 1.0,
            Phase::Closing => 1.0 - share,
            _ => 0.0,
        }
    }

    /// Whether anybody is about to come out of it.
    pub fn has_leavers(&self) -> bool {
        matches!(self.phase, Phase::Opening | Phase::Unloading | Phase::Loading | Phase::Closing)
            && self.riders.iter().any(|rider| rider.to == self.stop)
    }

    fn begin(&mut self, phase: Phase, seconds: f64) {
        (self.phase, self.began, self.due) = (phase, self.due, self.due + seconds);
    }

    fn go_to(&mut self, stop: usize, lift: &Lift) {
        self.begin(Phase::Travelling(lift.stops[self.stop].elevation), lift.travel_time(self.stop, stop));
        self.stop = stop;
    }

    /// Everybody is to get out where it is, or at the nearest landing.
    pub fn fail(&mut self, lift: &Lift, now: f64) {
        if let Phase::Travelling(_) = self.phase {
            let height = self.height(lift, now);
            (self.stop, self.due) = (lift.nearest_stop(height), now);
            self.begin(Phase::Creeping(height), (lift.stops[self.stop].elevation - height).abs() / CREEPING);
        }
        self.riders.iter_mut().for_each(|rider| rider.to = self.stop);
    }

    /// Sets off, or opens its doors, if it stands with them shut.
    pub fn dispatch(&mut self, dispatcher: &Dispatcher, now: f64) {
        let lift = dispatcher.lift;
        let is_serving = (lift.service.starts_at..lift.service.fails_at).contains(&now);
        let is_wanted_here = self.riders.iter().any(|rider| rider.to == self.stop && rider.leg != Leg::Out);
        if self.phase != Phase::Standing {
            return;
        }
        let next = || dispatcher.next_stop(self).filter(|_| is_serving || !self.riders.is_empty());
        match is_wanted_here.then_some(self.stop).or_else(next) {
            // It does not leave with anybody in its doorway.
            _ if self.riders.iter().any(|rider| rider.leg != Leg::Aboard && rider.is_in_doorway) => self.due = now,
            _ if self.riders.iter().any(|rider| rider.leg == Leg::Out) => self.due = now,
            Some(stop) if stop == self.stop => self.begin(Phase::Opening, lift.service.door_time / 2.0),
            Some(stop) => self.go_to(stop, lift),
            None => match dispatcher.parking().filter(|stop| is_serving && *stop != self.stop) {
                Some(stop) => self.go_to(stop, lift),
                None => self.due = now,
            },
        }
    }

    /// Goes through all that is due by `now`. It is the car with this `index` in its bank.
    pub fn advance(&mut self, index: usize, lift: &Lift, queue: &mut Queue, now: f64, events: &mut Events) {
        let service = &lift.service;
        self.call(index, lift, queue, now);
        while self.due <= now + 1e-9 {
            let (stop, has_callers) = (self.stop, queue.values().any(|waiter| waiter.stop == self.stop));
            match self.phase {
                Phase::Standing => return,
                Phase::Travelling(_) | Phase::Creeping(_) if self.riders.is_empty() && !has_callers => {
                    self.begin(Phase::Standing, 0.0);
                }
                Phase::Travelling(_) | Phase::Creeping(_) => self.begin(Phase::Opening, service.door_time / 2.0),
                Phase::Opening => {
                    events.trips += u32::from(self.riders.iter().any(|rider| rider.to == stop));
                    self.begin(Phase::Unloading, 0.0);
                }
                Phase::Unloading if self.riders.iter().any(|rider| rider.seconds_blocked > 0.0) => {
                    return self.due = now;
                }
                Phase::Unloading => {
                    // The last in stands nearest the door.
                    match self.riders.iter_mut().rfind(|rider| rider.to == stop && rider.leg != Leg::Out) {
                        Some(rider) => {
                            rider.leg = Leg::Out;
                            self.due += service.transfer_time * f64::from(rider.people);
                        }
                        None => {
                            self.begin(Phase::Loading, 0.0);
                            self.call(index, lift, queue, now);
                        }
                    }
                }
                Phase::Loading => match self.next_aboard(index, lift, queue) {
                    Some((id, waiter)) => {
                        self.riders.push(Rider::boarding(id, &waiter, self.load()));
                        events.boarded.push((id, waiter));
                        self.begin(Phase::Loading, service.transfer_time * f64::from(1 + waiter.helpers));
                    }
                    None if now < self.began + LONGEST_HOLD && is_anybody_called(queue, index) => {
                        return self.due = now;
                    }
                    None => {
                        self.begin(Phase::Closing, service.door_time / 2.0);
                        self.call(index, lift, queue, now);
                    }
                },
                Phase::Closing => return self.begin(Phase::Standing, 0.0),
            }
        }
    }

    /// Calls the nearest who go its way, up to the first that it has no room for. An empty car takes anybody who fits
    /// by themselves, with their helpers.
    fn call(&self, index: usize, lift: &Lift, queue: &mut Queue, now: f64) {
        let own = queue.values_mut().filter(|waiter| waiter.order == Order::Board(index));
        own.for_each(|waiter| waiter.order = Order::Stand);
        let is_loading = self.phase == Phase::Loading || self.phase == Phase::Opening && !self.has_leavers();
        if !is_loading || now >= lift.service.fails_at {
            return;
        }
        let door = lift.stops[self.stop].door_of(index);
        let is_free = |waiter: &&mut Waiter| waiter.stop == self.stop && !matches!(waiter.order, Order::Board(_));
        let mut waiters: Vec<&mut Waiter> = queue.values_mut().filter(is_free).collect();
        waiters.sort_by(|a, b| a.gap_to(door).total_cmp(&b.gap_to(door)));
        let bound_for = self.riders.iter().find(|rider| rider.to != self.stop).map(|rider| rider.to);
        let oldest = || waiters.iter().min_by(|a, b| a.since.total_cmp(&b.since)).map(|waiter| waiter.to);
        let (is_up, mut load) = (bound_for.or_else(oldest).map(|to| to > self.stop), self.load());
        for waiter in waiters.into_iter().filter(|waiter| Some(waiter.to > self.stop) == is_up) {
            if load > 0 && load + waiter.load() > lift.service.capacity {
                break;
            }
            (waiter.order, load) = (Order::Board(index), load + waiter.load());
        }
    }

    /// Takes the nearest of those whom it has called off the queue, if they are at its door.
    fn next_aboard(&self, index: usize, lift: &Lift, queue: &mut Queue) -> Option<(u32, Waiter)> {
        /// From their shoulders, in metres.
        const AT_THE_DOOR: f32 = 1.0;
        let door = lift.stops[self.stop].door_of(index);
        let called = queue.iter().filter(|(_, waiter)| waiter.order == Order::Board(index));
        let (&id, waiter) = called.min_by(|a, b| a.1.gap_to(door).total_cmp(&b.1.gap_to(door)))?;
        (waiter.gap_to(door) < AT_THE_DOOR).then_some(id).and_then(|id| queue.remove_entry(&id))
    }
}

fn is_anybody_called(queue: &Queue, car: usize) -> bool {
    queue.values().any(|waiter| waiter.order == Order::Board(car))
}
