//! The `social-force` model, after Ilies, Sabou and Gorgan, and Helbing: people are driven, repelled and pressed.

mod kernel;
mod others;
mod press;

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use self::kernel::Kernel;
use self::others::Others;
pub(crate) use self::press::InContact;
use self::press::{may_close, press};
use super::ModelPlugin;
use super::forces::{Balance, fluctuation, for_each_neighbour, for_each_wall};
use crate::crowd::{
    Behaviour, Body, Heading, Intent, Locomotion, Memory, Perception, Person, Position, Route, Seed, Senses, Site,
    Snapshot, Switches, Velocity,
};
use crate::level::{Parameters, TableReader, parameters};
use crate::tick::{Clock, Columns, Threads};
use crate::venue::{Gates, Venue};

parameters! {
    /// The `[models.social-force]` table of a level.
    SocialForceParameters {
        /// τ: how long it takes to reach the desired velocity, in seconds.
        relaxation_time = 0.5 in 0.05..=5.0,
        /// V0: the height of the potential round a person, in m²/s².
        person_strength = 2.1 in 0.0..=50.0,
        /// σ: that potential falls to 1/e over this many metres.
        person_range = 0.3 in 0.05..=2.0,
        /// The ellipse round a person reaches as far ahead as they walk in this many seconds. 0 makes it a circle.
        stride_time = 2.0 in 0.0..=5.0,
        /// U0: the height of the potential at a wall, in m²/s².
        wall_strength = 10.0 in 0.0..=100.0,
        /// R: that potential falls to 1/e over this many metres.
        wall_range = 0.2 in 0.02..=0.5,
        /// The full angle of view, in degrees.
        view_angle = 200.0 in 30.0..=350.0,
        /// The weight of a repulsion from outside the view.
        unseen_weight = 0.5 in 0.0..=1.0,
        /// The highest speed, as a multiple of the desired speed.
        overspeed = 1.3 in 1.0..=3.0,
        /// In kilograms. Only the body force and the friction depend on it.
        mass = 80.0 in 20.0..=200.0,
        /// k: the body force for each metre of overlap, in kg/s².
        body_stiffness = 120_000.0 in 1000.0..=1_000_000.0,
        /// κ: the sliding friction for each metre of overlap, in kg/(m s).
        sliding_friction = 240_000.0 in 0.0..=1_000_000.0,
        /// The random force on somebody who is held to a standstill, in m/s².
        fluctuation = 1.0 in 0.0..=20.0,
        /// People further apart than this exert no force, in metres. It is also the height of the grid's rows.
        interaction_range = 2.0 in 1.5..=5.0,
    }
}

#[derive(Resource, Clone)]
pub(crate) struct SocialForce(SocialForceParameters);

impl SocialForce {
    pub fn kernel(&self) -> Kernel {
        Kernel::new(&self.0)
    }
}

impl ModelPlugin for SocialForce {
    const NAME: &'static str = "social-force";

    fn read(fields: &mut TableReader, _: &[&str]) -> Option<Self> {
        Some(Self(SocialForceParameters::default().read(fields)))
    }

    fn systems() -> ScheduleConfigs<ScheduleSystem> {
        (steer, press).chain()
    }

    fn senses(&self) -> Senses {
        Senses::new(self.0.interaction_range, self.0.view_angle)
    }

    fn field<'a>(&'a self, world: &'a World) -> Option<super::FloorField<'a>> {
        let given = &self.0;
        let hills = [[given.person_strength, given.person_range], [given.wall_strength, given.wall_range]];
        Some(super::FloorField::potential(world, hills, |_, _| 0.0))
    }

    fn locomotion(&self) -> Locomotion {
        Locomotion { has_own_contact: true, overspeed: self.0.overspeed, ..default() }
    }
}

type Steering<'a> = (
    (&'a Person, &'a Position, &'a Velocity, &'a Body, &'a Behaviour),
    (&'a Perception, &'a Route),
    (&'a mut Heading, &'a mut Intent, &'a mut Memory),
);

/// Somebody who waits feels forces only while a walker, or somebody who is giving way, is this near, in metres.
const ASKING_GAP: f32 = 0.1;
/// Somebody who waits, and moves faster than this, is giving way. In m/s.
const GIVING_WAY: f32 = 0.05;

/// If those who wait always felt each other, a crowd would drift apart before it set off.
fn is_asked_for_room(
    who: (u32, &Position, &Perception),
    body: &Body,
    (snapshot, venue, seed): (&Snapshot, &Venue, Seed),
) -> bool {
    let (reach, mut is_asked) = (body.radius + ASKING_GAP, false);
    let world = (snapshot, venue.surface(who.1.surface), seed);
    for_each_neighbour(who, world, reach + snapshot.largest_radius, |slot, away| {
        let is_astir = snapshot.course(slot) != Vec2::ZERO || snapshot.velocity(slot).length() > GIVING_WAY;
        is_asked |= is_astir && away.length() < reach + snapshot.radius(slot);
    });
    is_asked
}

/// Sums every force but contact, and marks who is about to be in contact.
fn steer(
    people: Query<Steering>,
    (model, snapshot, site, gates): (Res<SocialForce>, Res<Snapshot>, Res<Site>, Res<Gates>),
    (clock, threads, switches, seed): (Res<Clock>, Res<Threads>, Res<Switches>, Res<Seed>),
) {
    let (given, snapshot, venue, gates, clock, seed) = (model.0, &*snapshot, &*site.0, &*gates, *clock, *seed);
    let (kernel, avoids, has_contact) = (model.kernel(), switches.avoidance, switches.has_contact());
    let (seconds, level) = (clock.seconds(), Level::new());
    let steer = |(own, (seen, route), (heading, intent, memory)): Steering, others: &mut Others| {
        let (person, position, &Velocity(velocity), body, behaviour) = own;
        let is_waiting = *behaviour == Behaviour::Wait;
        let is_asked = || has_contact && is_asked_for_room((person.id, position, seen), body, (snapshot, venue, seed));
        if body.free_speed == 0.0 || is_waiting && !is_asked() {
            (intent.0, memory.0) = (Vec2::ZERO, None);
            return;
        }
        let (surface, mut balance) = (venue.surface(position.surface), Balance::new(velocity, seconds));
        kernel.drive(&mut balance, route.direction * route.speed);
        balance.push(given.fluctuation * fluctuation(person.id, route, seed, clock));
        let mut touches = false;
        if avoids || has_contact {
            let (who, world) = ((person.id, position, seen), (snapshot, surface, seed));
            others.clear();
            for_each_neighbour(who, world, given.interaction_range, |slot, away| others.add(slot, away));
            let felt = dispatch!(level, simd => others.feel(simd, (&kernel, snapshot, seconds), (route.direction, velocity, body.radius)));
            if avoids {
                balance.repel(felt.force, felt.stiffness);
            }
            touches = has_contact && felt.may_touch;
        }
        for_each_wall((position.point, seen), (surface, gates), |normal, distance| {
            kernel.repel_from_wall(&mut balance, route.direction, normal, distance);
            touches |= may_close(distance - body.radius, (-velocity.dot(normal)).max(0.0), seconds);
        });
        let untouched = balance.next_velocity();
        intent.0 = untouched.clamp_length_max(kernel.top_speed(route.speed));
        if !is_waiting {
            heading.follow(intent.0, seconds);
        }
        let (acceleration, before) = ((untouched - velocity) / seconds, InContact::recall(memory).unwrap_or_default());
        *memory = if touches { InContact { acceleration, ..before }.stored() } else { Memory::default() };
    };
    threads.for_batches(people, |batch| {
        let mut others = Others::default();
        batch.rows().for_each(|person| steer(person, &mut others));
    });
}
