//! Where each car goes next, whom it takes, and how long a newcomer can expect to wait.

use super::car::Car;
use super::lobby::{Queue, Waiter};
use crate::level::transport::LiftMode;
use crate::venue::Lift;

/// What one car is told by.
pub(super) struct Dispatcher<'a> {
    pub lift: &'a Lift,
    pub queue: &'a Queue,
    /// For each stop, the places of those who are on their way to it.
    pub expected: &'a [u32],
    /// The stop that each of the other cars is at or on its way to, with the places that it has for those who wait there.
    pub others: Vec<(usize, u32)>,
}

impl Dispatcher<'_> {
    /// The places wanted at a stop by those whom `counts`, beyond what other cars bring.
    fn unmet(&self, stop: usize, more: u32, counts: impl Fn(&Waiter) -> bool) -> bool {
        let waiting = self.queue.values().filter(|waiter| waiter.stop == stop && counts(waiter));
        let brought = self.others.iter().filter(|(at, _)| *at == stop).map(|(_, room)| room);
        waiting.map(Waiter::load).sum::<u32>() + more > brought.sum()
    }

    /// The stop at which a car that stands with its doors shut is to open them next.
    pub fn next_stop(&self, car: &Car) -> Option<usize> {
        if self.lift.service.mode == LiftMode::Everyday {
            return self.next_on_sweep(car);
        }
        let called = || self.lift.served.iter().copied().find(|stop| self.unmet(*stop, 0, |_| true));
        car.riders.first().map(|rider| rider.to).or_else(called)
    }

    /// Where an evacuation lift that nobody has called waits: at the first floor that people are coming to it on.
    pub fn parking(&self) -> Option<usize> {
        let mut served = self.lift.served.iter().copied().filter(|_| self.lift.service.mode != LiftMode::Everyday);
        served.find(|stop| self.unmet(*stop, self.expected[*stop], |_| true))
    }

    /// With riders, the first stop on their way at which any get off or others can join. Empty, it takes the oldest call.
    fn next_on_sweep(&self, car: &Car) -> Option<usize> {
        let Some(is_up) = car.riders.first().map(|rider| rider.to > car.stop) else {
            let calls = self.queue.values().filter(|waiter| self.unmet(waiter.stop, 0, |_| true));
            return calls.min_by(|a, b| a.since.total_cmp(&b.since)).map(|waiter| waiter.stop);
        };
        let room = self.lift.service.capacity.saturating_sub(car.load());
        let is_wanted = |stop: &usize| {
            car.riders.iter().any(|rider| rider.to == *stop)
                || self.unmet(*stop, 0, |waiter| (waiter.to > *stop) == is_up && waiter.load() <= room)
        };
        if is_up { (car.stop + 1..self.lift.stops.len()).find(is_wanted) } else { (0..car.stop).rev().find(is_wanted) }
    }
}

/// For each stop, the seconds until a car would take somebody who came now. It is infinite where none will.
pub(super) fn expected_waits(lift: &Lift, queue: &Queue, now: f64) -> Vec<f32> {
    let (service, mut waits) = (&lift.service, vec![f32::INFINITY; lift.stops.len()]);
    let mut places = vec![0; lift.stops.len()];
    queue.values().for_each(|waiter| places[waiter.stop] += waiter.load());
    let travel = |stop: usize| lift.travel_time(lift.discharge, stop);
    let round_trip =
        |stop: usize| 2.0 * (travel(stop) + service.door_time + f64::from(service.capacity) * service.transfer_time);
    let work_at = |stop: &usize| f64::from(places[*stop].div_ceil(service.capacity)) * round_trip(*stop);
    for (rank, &stop) in lift.served.iter().enumerate().filter(|_| now < service.fails_at) {
        let first: f64 = match service.mode {
            // An everyday lift takes its calls in turn, and about half are older.
            LiftMode::Everyday => 0.5 * lift.served.iter().filter(|other| **other != stop).map(work_at).sum::<f64>(),
            _ => lift.served[..rank].iter().map(work_at).sum(),
        };
        let full_cars = f64::from(places[stop] / service.capacity) * round_trip(stop);
        let idle = (service.starts_at - now).max(0.0);
        waits[stop] = (idle + travel(stop) + (first + full_cars) / f64::from(service.cars)) as f32;
    }
    waits
}
