//! The models. Each decides only how a person moves on from here: it turns what they see, and their route, into
//! an intent.

#[cfg(feature = "gui")]
mod floor_field;
mod forces;
mod fuzzy;
mod fuzzy_ant;
mod morse;
mod registry;
mod simple;
mod social_force;
mod steering;
mod tuning;

use bevy::ecs::component::Mutable;
use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

#[cfg(feature = "gui")]
pub(crate) use self::floor_field::FloorField;
#[cfg(feature = "gui")]
pub(crate) use self::fuzzy::{
    book,
    explain::{Question, Rules},
};
pub use self::registry::Models;
pub(crate) use self::registry::{ActiveModel, ModelSet};
pub use self::simple::{Model, ParameterTable, Walker};
pub use self::tuning::Tuning;
#[cfg(feature = "gui")]
pub(crate) use self::{
    forces::FLUCTUATION_SPELL,
    social_force::{InContact, SocialForce},
};
use crate::crowd::{Locomotion, Senses};
use crate::level::Fields;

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

    /// Reads `[models.NAME]`, which may be empty. `crowds` are the ids of the level's crowds, in order.
    fn read(fields: &mut Fields, crowds: &[&str]) -> Option<Self>;

    /// They write each person's `Intent` and `Heading`, in `Stage::Steer`, while this model is the active one.
    fn systems() -> ScheduleConfigs<ScheduleSystem>;

    /// Its own field over the floor, if it has one, for the window to draw.
    #[cfg(feature = "gui")]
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
    #[cfg(feature = "gui")]
    fn rules(&self) -> Option<&dyn Rules> {
        None
    }
}
