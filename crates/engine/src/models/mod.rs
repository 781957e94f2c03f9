//! The models. Each decides only how a person moves on from here: it turns what they see, and their route, into
//! an intent.

mod floor_field;
mod forces;
mod fuzzy;
mod fuzzy_ant;
mod morse;
pub(crate) mod outside;
mod registry;
mod simple;
mod social_force;
mod steering;
mod tuning;

use bevy::ecs::component::Mutable;
use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

pub use self::floor_field::FloorField;
#[cfg(feature = "gpu")]
pub(crate) use self::forces::FLUCTUATION_SPELL;
pub use self::fuzzy::book;
pub use self::fuzzy::explain::Question;
pub(crate) use self::fuzzy::explain::Rules;
pub use self::outside::Mover;
pub use self::registry::Models;
pub(crate) use self::registry::{ActiveModel, ModelSet};
pub use self::simple::{Model, ModelWithMemory, ParameterTable, Walker};
#[cfg(feature = "gpu")]
pub(crate) use self::social_force::{InContact, SocialForce};
pub use self::tuning::Tuning;
use crate::crowd::{Locomotion, Senses};
use crate::level::TableReader;
use crate::routing::RoutingParameters;

impl Default for Models {
    /// The built-in models. The first is the one that runs when a level names none.
    fn default() -> Self {
        let mut models = Self::none();
        models.add::<fuzzy::Fuzzy>();
        models.add::<social_force::SocialForce>();
        models.add::<morse::Morse>();
        models.add::<steering::Steering>();
        models.add::<fuzzy_ant::FuzzyAnt>();
        models
    }
}

/// A model with systems of its own. The resource holds its parameters and all that it remembers of the crowd,
/// so copying it copies the model. What it remembers of one person goes in their `Memory`.
pub(crate) trait ModelPlugin: Resource<Mutability = Mutable> + Clone {
    const NAME: &'static str;
    /// In seconds, where the level does not say. A run keeps its step when the model is switched.
    const TIME_STEP: f64 = 0.05;

    /// What `[routing]` starts from. Its own defaults are fitted with `fuzzy`, whose people wait their turn. The others
    /// walk on until they touch, and need routes that spread them out.
    fn routing() -> RoutingParameters {
        RoutingParameters {
            wall_cost: 0.6,
            congestion: 0.8,
            jam_margin: 0.8,
            detour: 2.2,
            density_cost: 0.0,
            crowded_wall_cost: 0.0,
            ..default()
        }
    }

    /// Reads `[models.NAME]`, which may be empty. `crowds` are the ids of the level's crowds, in order.
    fn read(fields: &mut TableReader, crowds: &[&str]) -> Option<Self>;

    /// They write each person's `Intent` and `Heading`, in `Stage::Steer`, while this model is the active one.
    fn systems() -> ScheduleConfigs<ScheduleSystem>;

    /// Registers any components of its own, before anybody enters.
    fn register(_: &mut App) {}

    /// Resets those, when it is switched to.
    fn forget_people(_: &mut World) {}

    /// Its own field over the floor, if it has one, for the window to draw.
    fn field<'a>(&'a self, _: &'a World) -> Option<FloorField<'a>> {
        None
    }

    fn senses(&self) -> Senses {
        Senses::default()
    }

    fn locomotion(&self) -> Locomotion {
        Locomotion::default()
    }

    /// Its fuzzy rules, if it has any, for the window to draw and edit.
    fn rules(&self) -> Option<&dyn Rules> {
        None
    }
}
