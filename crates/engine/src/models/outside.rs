//! A model that is outside the engine, and takes the whole crowd at once. It has the last word for one step.

use bevy::math::DVec3;
use bevy::prelude::*;

use crate::crowd::{Body, Heading, Intent, Leavers, Perception, Person, Position, Route, Site, Velocity};
use crate::level::TOP_SPEED;
use crate::tick::{Clock, Stage, Tick};

pub(crate) fn plugin(app: &mut App) {
    let system = steer_from_outside.run_if(resource_exists::<OutsideModel>);
    app.add_systems(Tick, system.after(Stage::Steer).before(crate::crowd::deciding::goals::override_intents));
}

/// Somebody who is about to move. Vectors are in plan, in metres and seconds.
#[derive(Clone, Copy, Debug)]
pub struct Mover {
    pub id: u32,
    /// In the level's own coordinates.
    pub position: DVec3,
    pub velocity: Vec2,
    /// Along their route, at their free speed there.
    pub desired_velocity: Vec2,
    /// What the running model would have them do.
    pub suggested_velocity: Vec2,
    pub radius: f32,
    pub density: f32,
    pub distance_ahead: Option<f32>,
    pub nearest_wall: Option<Vec2>,
}

type Steer = Box<dyn FnOnce(&[Mover]) -> Vec<Vec2> + Send + Sync>;

#[derive(Resource)]
pub(crate) struct OutsideModel(pub Option<Steer>);

type Steered<'a> =
    ((&'a Person, &'a Position, &'a Velocity, &'a Body, &'a Route, &'a Perception), &'a mut Heading, &'a mut Intent);

pub(crate) fn steer_from_outside(
    people: Query<Steered>,
    mut model: ResMut<OutsideModel>,
    (site, leavers, clock): (Res<Site>, Res<Leavers>, Res<Clock>),
) {
    let Some(steer) = model.0.take() else { return };
    let mut people: Vec<_> = people.into_iter().filter(|((person, ..), ..)| !leavers.has(person.id)).collect();
    people.sort_by_cached_key(|((person, ..), ..)| person.id);
    let movers = people.iter().map(|((person, position, velocity, body, route, seen), _, intent)| Mover {
        id: person.id,
        position: site.locate(position),
        velocity: velocity.0,
        desired_velocity: route.direction * route.speed,
        suggested_velocity: intent.0,
        radius: body.radius,
        density: seen.density(),
        distance_ahead: seen.distance_ahead(),
        nearest_wall: seen.nearest_wall(),
    });
    let wanted = steer(&movers.collect::<Vec<_>>()).into_iter().chain(std::iter::repeat(Vec2::ZERO));
    for ((_, mut heading, mut intent), wanted) in people.into_iter().zip(wanted) {
        // The running model has already turned those who do as it says.
        if wanted != intent.0 {
            intent.0 = if wanted.is_finite() { wanted.clamp_length_max(TOP_SPEED as f32) } else { Vec2::ZERO };
            heading.follow(intent.0, clock.seconds());
        }
    }
}
