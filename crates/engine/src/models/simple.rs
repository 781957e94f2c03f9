//! The way to add a model from outside the crate: one function from a person's surroundings to a velocity.

use std::ops::RangeInclusive;

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::ModelPlugin;
use crate::crowd::{
    Behaviour, Body, Carried, Heading, Intent, Perception, Person, Position, Route, Site, Snapshot, Switches, Velocity,
};
use crate::level::TableReader;
use crate::steering::neighbours::Neighbour;
use crate::tick::{Clock, Rewind, Threads};
use crate::venue::{Gates, REACH, Surface};

/// A model of how a person moves on from here. Add it with [`Models::with`](crate::Models::with).
///
/// Routes, groups, doors and measurements are shared by all models. Whatever a model asks for, nobody walks
/// through a wall, faster than they can, or (with contact on) through somebody else.
pub trait Model: Clone + Send + Sync + 'static {
    /// As a level or [`Command::SetModel`](crate::Command::SetModel) names it.
    const NAME: &'static str;

    /// Reads the model's parameters from the level's `[models.NAME]` table.
    fn new(parameters: &mut ParameterTable) -> Self;

    /// The velocity that `walker` wants for the next step, in m/s. It is called on many threads at once.
    fn steer(&self, walker: &Walker) -> Vec2;

    /// Before each step, on one thread. What it keeps in `self` is restored by a rewind, and starts afresh when the
    /// model is switched to or tuned, or the level is edited.
    fn begin_step(&mut self, _seconds_so_far: f64) {}
}

/// A [`Model`] that remembers something of each person. Add it with [`Models::with_memory`](crate::Models::with_memory).
pub trait ModelWithMemory: Clone + Send + Sync + 'static {
    /// As for [`Model`].
    const NAME: &'static str;

    /// A rewind restores it. It starts at its default, and again when the model is switched to.
    type Memory: Clone + Default + Send + Sync + 'static;

    /// As for [`Model`].
    fn new(parameters: &mut ParameterTable) -> Self;

    /// As for [`Model`], with what it remembers of `walker`.
    fn steer(&self, walker: &Walker, memory: &mut Self::Memory) -> Vec2;

    /// As for [`Model`].
    fn begin_step(&mut self, _seconds_so_far: f64) {}
}

/// A [`Model`], which remembers nothing of anybody.
#[derive(Clone)]
pub(super) struct Forgetful<M>(M);

impl<M: Model> ModelWithMemory for Forgetful<M> {
    const NAME: &'static str = M::NAME;
    type Memory = ();

    fn new(parameters: &mut ParameterTable) -> Self {
        Self(M::new(parameters))
    }

    fn steer(&self, walker: &Walker, (): &mut ()) -> Vec2 {
        self.0.steer(walker)
    }

    fn begin_step(&mut self, seconds_so_far: f64) {
        self.0.begin_step(seconds_so_far);
    }
}

/// A model's table in a level.
pub struct ParameterTable<'t, 'a, 'r>(&'t mut TableReader<'a, 'r>);

impl ParameterTable<'_, '_, '_> {
    /// The value given for `key`, or else `default`. One outside `allowed` makes the level an error.
    pub fn number(&mut self, key: &'static str, default: f64, allowed: RangeInclusive<f64>) -> f32 {
        self.0.dial(key, "", default as f32, allowed)
    }
}

/// One person and their surroundings. Everything is in plan, in metres and seconds.
#[non_exhaustive]
pub struct Walker<'a> {
    /// How they moved in the last step.
    pub velocity: Vec2,
    /// How they would walk if nobody were in the way: along their route, at their free speed here.
    pub desired_velocity: Vec2,
    /// Half their shoulders' width.
    pub radius: f32,
    /// The length of a step.
    pub time_step: f32,
    id: u32,
    behaviour: Behaviour,
    perception: &'a Perception,
    position: &'a Position,
    surface: &'a Surface,
    gates: &'a Gates,
    /// `None` while avoidance is off.
    others: Option<&'a Snapshot>,
}

impl Walker<'_> {
    /// As [`Person::id`].
    pub fn id(&self) -> u32 {
        self.id
    }

    /// What has been selected for this step.
    pub fn behaviour(&self) -> Behaviour {
        self.behaviour
    }

    /// What they see through their cone.
    pub fn perception(&self) -> &Perception {
        self.perception
    }

    /// Everybody else within `range`, which is cut to 4 m. Nobody while avoidance is off.
    pub fn neighbours(&self, range: f32) -> impl Iterator<Item = Neighbour> + '_ {
        self.others.into_iter().flat_map(move |others| {
            let near = others.within(
                self.position.surface,
                self.position.point,
                if range > 0.0 { range.min(4.0) } else { 0.0 },
            );
            near.filter(|(slot, _)| others.id[*slot] != self.id).map(|(slot, offset)| Neighbour {
                offset,
                velocity: others.velocity(slot),
                radius: others.radius(slot),
            })
        })
    }

    /// The offset to the nearest point of each side of a wall, or shut door, within 1 m.
    pub fn walls(&self) -> impl Iterator<Item = Vec2> + '_ {
        let point = self.position.point;
        let solid = self.surface.edges.near(point).iter().filter(|edge| edge.is_solid(self.gates));
        solid.map(move |wall| wall.segment.closest(point) - point).filter(|offset| offset.length() < REACH)
    }
}

#[derive(Resource, Clone)]
pub(super) struct Simple<M: ModelWithMemory>(M);

/// What the model `M` remembers of one person.
#[derive(Component, Clone)]
struct Remembered<M: ModelWithMemory>(M::Memory);

impl<M: ModelWithMemory> Default for Remembered<M> {
    fn default() -> Self {
        Self(M::Memory::default())
    }
}

impl<M: ModelWithMemory> ModelPlugin for Simple<M> {
    const NAME: &'static str = M::NAME;

    fn read(fields: &mut TableReader, _: &[&str]) -> Option<Self> {
        Some(Self(M::new(&mut ParameterTable(fields))))
    }

    fn systems() -> ScheduleConfigs<ScheduleSystem> {
        let begin = |mut model: ResMut<Self>, clock: Res<Clock>| model.0.begin_step(clock.time());
        (begin, steer::<M>).chain()
    }

    fn register(app: &mut App) {
        app.rewind_component::<Remembered<M>>();
    }

    fn forget_people(world: &mut World) {
        world
            .query_filtered::<&mut Remembered<M>, Allow<Carried>>()
            .iter_mut(world)
            .for_each(|mut memory| *memory = default());
    }
}

type Steered<'a, M> = (
    (&'a Person, &'a Position, &'a Velocity, &'a Body, &'a Route, &'a Behaviour, &'a Perception),
    (&'a mut Heading, &'a mut Intent, &'a mut Remembered<M>),
);

fn steer<M: ModelWithMemory>(
    people: Query<Steered<M>>,
    (model, snapshot, site, gates): (Res<Simple<M>>, Res<Snapshot>, Res<Site>, Res<Gates>),
    (clock, threads, switches): (Res<Clock>, Res<Threads>, Res<Switches>),
) {
    threads.for_each_person(
        people,
        |((person, position, velocity, body, route, behaviour, perception), (heading, intent, memory))| {
            let walker = Walker {
                velocity: velocity.0,
                desired_velocity: route.direction * route.speed,
                radius: body.radius,
                time_step: clock.seconds(),
                id: person.id,
                behaviour: *behaviour,
                perception,
                position,
                surface: site.0.surface(position.surface),
                gates: &gates,
                others: switches.avoidance.then_some(&*snapshot),
            };
            let wanted = model.0.steer(&walker, &mut memory.0);
            intent.0 = if wanted.is_finite() { wanted } else { Vec2::ZERO };
            heading.follow(intent.0, clock.seconds());
        },
    );
}
