//! dv/dt = −β·v − ∇V for each person. Mabrouk 2011, eq. 12.

use bevy::prelude::*;

use super::{GoalDistance, Morse};
use crate::crowd::progress::{HELD_UP, STALLED};
use crate::crowd::{Heading, Intent, Perception, Person, Position, Route, Seed, Site, Snapshot, Switches, Velocity};
use crate::models::forces::{Balance, fluctuation, for_each_neighbour, for_each_wall};
use crate::routing::Router;
use crate::tick::{Clock, Threads};
use crate::venue::{Gates, Venue};

type Steering = (
    (&'static Person, &'static Position, &'static Velocity, &'static Perception, &'static Route),
    (&'static mut Heading, &'static mut Intent),
);

pub(super) fn steer(
    people: Query<Steering>,
    model: Res<Morse>,
    (snapshot, site, gates, router): (Res<Snapshot>, Res<Site>, Res<Gates>, Res<Router>),
    (clock, threads, switches, seed): (Res<Clock>, Res<Threads>, Res<Switches>, Res<Seed>),
) {
    let (given, snapshot, venue, gates, clock, seed) = (model.parameters, &*snapshot, &*site.0, &*gates, *clock, *seed);
    let (goes_straight, avoids) = (model.goal_distance == GoalDistance::Straight, switches.avoidance);
    threads.for_each_person(people, |((person, position, velocity, seen, route), (heading, intent))| {
        let (surface, mut balance) = (venue.surface(position.surface), Balance::new(velocity.0, clock.seconds()));
        let straight = goes_straight.then(|| straight_to_exit(position, route, venue, gates, &router)).flatten();
        let (direction, distance) = straight.unwrap_or((route.direction, route.remaining));
        balance.push(direction * given.pull(distance, route.speed));
        balance.damp(given.dissipation);
        let mut is_alone = true;
        if avoids {
            let (who, world) = ((person.id, position, seen), (snapshot, surface, seed));
            for_each_neighbour(who, world, given.interaction_range, |slot, away| {
                // Or they would stop too far off for the right of way to settle who makes room.
                let course = snapshot.course(slot);
                if route.progress < HELD_UP && course == Vec2::ZERO
                    || route.progress < STALLED && course.dot(route.direction) < 0.0
                {
                    return;
                }
                let distance = away.length();
                given.repel_from_person(&mut balance, away * distance.recip(), distance);
                is_alone = false;
            });
        }
        if !is_alone {
            balance.push(given.fluctuation * fluctuation(person.id, route, seed, clock));
        }
        for_each_wall((position.point, seen), (surface, gates), |normal, distance| {
            given.repel_from_wall(&mut balance, normal, distance);
        });
        intent.0 = balance.next_velocity();
        heading.follow(intent.0, clock.seconds());
    });
}

/// The direction of, and distance to, the nearest of somebody's open exits on their own floor, if there is one.
fn straight_to_exit(
    position: &Position,
    route: &Route,
    venue: &Venue,
    gates: &Gates,
    router: &Router,
) -> Option<(Vec2, f32)> {
    let exits = router.fields[route.field? as usize].exits.iter();
    let usable = exits.filter(|exit| venue.exits[**exit].surface == position.surface && gates.exits[**exit].is_open());
    let offsets = usable.map(|exit| venue.exits[*exit].aim_through_doorway(position.point) - position.point);
    let nearest = offsets.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    Some((nearest.normalize_or_zero(), nearest.length()))
}
