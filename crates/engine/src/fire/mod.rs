//! Smoke, heat and gases: where they are, what they do to people, and the margin of safety that is left.
//!
//! A [`Scenario`] is the air of a level at every place and time, and does not depend on the crowd. What a run remembers
//! is each person's [`Exposure`], when each place was last used, and which smoke has been met.

mod air;
mod awareness;
mod cfast;
mod detectors;
mod exposure;
pub mod fds;
mod grid;
mod history;
mod laws;
mod margin;
mod method;
mod scenario;
mod source;
mod table;
mod tenability;
mod zone;

use std::sync::Arc;

use bevy::prelude::*;

pub use self::air::{Air, Hazard, visibility_in};
pub(crate) use self::detectors::sound_alarms;
pub use self::exposure::{Exposure, Exposures};
pub use self::grid::{Cell, Grid};
pub use self::margin::{FireSafety, PlaceOfLeastMargin, RoomSafety};
pub(crate) use self::margin::{doubts, summarise};
pub(crate) use self::scenario::Before;
pub use self::scenario::{Height, Scenario};
pub use self::tenability::{Margin, Tenability};
use crate::crowd::deciding::RouteStep;
use crate::tick::{Rewind, Tick};

/// A run has it once its level has had any smoke or fire.
#[derive(Resource, Clone)]
pub struct Burning(pub Arc<Scenario>);

pub(crate) fn plugin(app: &mut App) {
    let acting = (awareness::heed_smoke, exposure::hinder).chain().in_set(RouteStep::Smoke);
    let systems = (exposure::breathe.in_set(RouteStep::Breathing), acting);
    app.init_resource::<Exposures>().rewind_resource::<Exposures>();
    app.init_resource::<awareness::KnownSmoke>().rewind_resource::<awareness::KnownSmoke>();
    app.add_systems(Tick, systems.distributive_run_if(resource_exists::<Burning>));
}

/// At the start, and again after an edit.
pub(crate) fn install(scenario: Option<&Arc<Scenario>>, world: &mut World) {
    let Some(scenario) = scenario else { return };
    let before = world.remove_resource::<Burning>();
    let earlier = before.as_ref().map(|before| &before.0.grid);
    world.resource_mut::<Exposures>().carry_over(earlier, &scenario.grid);
    world.resource_mut::<awareness::KnownSmoke>().carry_over(earlier, &scenario.grid);
    world.insert_resource(Burning(Arc::clone(scenario)));
}
