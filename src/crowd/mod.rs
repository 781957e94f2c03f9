//! People: what they are, and everything they do that is the same under every model.

mod behaviour;
mod cohort;
mod components;
mod congestion;
mod ellipse;
mod grid;
mod groups;
mod journey;
mod leaning;
mod leave;
mod movement;
mod perception;
mod placement;
mod population;
mod precedence;
#[cfg(feature = "gui")]
pub(crate) mod remote;
mod revision;
mod room;
mod roster;
mod route;
mod rows;
mod seating;
mod senses;
mod sorting;
mod spawn;
mod threading;
mod tidying;
mod walls;
mod wander;

use std::sync::Arc;

use bevy::math::DVec3;
use bevy::prelude::*;

pub use components::{Behaviour, Group, Person, Position, Role, Velocity};
pub(crate) use components::{Body, CORE_SHARE, Heading, Intent, Memory};
pub(crate) use congestion::search_fields;
pub(crate) use ellipse::Ellipse;
pub(crate) use grid::Snapshot;
pub use groups::Influence;
pub(crate) use groups::Parties;
pub(crate) use journey::{Trips, check_reach, fields_to_waypoints};
pub(crate) use leave::{Passed, Threshold};
pub use perception::Perception;
pub(crate) use perception::{Collisions, Perceiving};
pub(crate) use population::ORDINARY_SPEED;
pub(crate) use precedence::is_ahead_in_queue;
pub(crate) use revision::{Cast, Revision};
pub(crate) use roster::Placer;
pub use route::Route;
pub(crate) use route::Wayfinder;
pub(crate) use senses::Senses;
pub(crate) use spawn::{Roster, copy_people};
pub(crate) use wander::Destinations;
#[cfg(feature = "gui")]
pub(crate) use {population::stress, wander::Path};

use crate::geometry::lesser;
use crate::level::TOP_SPEED;
use crate::tick::Clock;
use crate::venue::Venue;

/// From this many people on, a crowd outgrows the cache, and a few of its ticks outlast a search of the routes.
const LARGE_CROWD: usize = 5000;

pub(crate) fn plugin(app: &mut App) {
    app.add_plugins((
        tidying::plugin,
        congestion::plugin,
        spawn::plugin,
        sorting::plugin,
        perception::plugin,
        behaviour::plugin,
        wander::plugin,
        route::plugin,
        journey::plugin,
        leaning::plugin,
        groups::plugin,
        rows::plugin,
        movement::plugin,
        leave::plugin,
    ));
}

/// Puts in everybody who is there at time 0.
pub(crate) fn populate(world: &mut World) {
    spawn::spawn_those_present(world);
    // The first arrivals look for room before the first tick has sorted anybody.
    if world.resource::<Roster>().still_to_enter() > 0 {
        world.run_system_cached(sorting::take_snapshot).ok();
        spawn::let_arrivals_in(world);
        world.run_system_cached(sorting::take_snapshot).ok();
    }
}

/// The building that the crowd is in.
#[derive(Resource, Clone)]
pub struct Site(pub(crate) Arc<Venue>);

impl Site {
    /// A position in the level's own coordinates, with its height.
    pub fn locate(&self, position: &Position) -> DVec3 {
        let height = self.0.surface(position.surface).height(position.point);
        self.0.on_map(position.point).extend(f64::from(height))
    }
}

#[derive(Resource, Clone, Copy)]
pub(crate) struct Seed(pub u64);

#[derive(Resource, Clone, Copy)]
pub(crate) struct Switches {
    pub avoidance: bool,
    /// `None` follows avoidance.
    pub contact: Option<bool>,
}

impl Switches {
    pub fn has_contact(self) -> bool {
        self.contact.unwrap_or(self.avoidance)
    }
}

/// What the running model needs of the move that follows it.
#[derive(Resource, Clone, Copy, Debug)]
pub(crate) struct Locomotion {
    /// The model sees to contact itself, so hard cores and giving way are left out. Walls still hold.
    pub has_own_contact: bool,
    /// How many times their top speed a person may move at.
    pub overspeed: f32,
}

impl Locomotion {
    /// In metres.
    #[inline(always)]
    pub fn longest_step(self, body: &Body, clock: Clock) -> f32 {
        lesser(self.overspeed * body.top_speed(), TOP_SPEED as f32) * clock.seconds()
    }
}

impl Default for Locomotion {
    fn default() -> Self {
        Self { has_own_contact: false, overspeed: 1.0 }
    }
}
