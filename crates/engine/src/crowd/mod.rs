//! People: what they are, and everything they do that is the same under every model.

pub(crate) mod changes;
pub(crate) mod components;
pub(crate) mod deciding;
pub(crate) mod entering;
#[cfg(feature = "gpu")]
pub(crate) mod gpu_support;
mod messages;
pub(crate) mod moving;
pub(crate) mod progress;
mod revision;
pub(crate) mod sensing;

use std::sync::Arc;

use bevy::math::DVec3;
use bevy::prelude::*;

pub use components::{Behaviour, Group, Person, Position, Role, Velocity};
pub use components::{Body, Carried, Heading};
pub(crate) use components::{CORE_SHARE, Intent, Memory};
pub(crate) use deciding::groups::Groups;
pub use deciding::groups::Influence;
pub use deciding::route::Route;
pub use deciding::route::Wayfinder;
pub(crate) use deciding::wander::Destinations;
pub use deciding::wander::Path;
pub(crate) use entering::placer::Placer;
pub use entering::population::stress;
pub use entering::roster::Roster;
pub(crate) use entering::spawn::copy_people;
#[cfg(feature = "gpu")]
pub(crate) use messages::announce;
pub(crate) use messages::forget_messages;
pub use messages::{Crossed, Entered, Left};
pub use moving::leavers::Leavers;
pub(crate) use moving::leavers::dismiss_leavers;
pub(crate) use moving::movement::leaves_place;
pub(crate) use moving::right_of_way::is_ahead_in_queue;
pub(crate) use moving::thresholds::{Crossing, Passed, Threshold};
pub(crate) use revision::{RevisedRoster, Revision};
pub(crate) use sensing::ellipse::Ellipse;
pub use sensing::perception::Perception;
pub(crate) use sensing::perception::{Collisions, Perceiving};
pub use sensing::senses::Senses;
pub use sensing::snapshot::Snapshot;

use crate::geometry::lesser;
use crate::level::TOP_SPEED;
use crate::tick::{Clock, Rewind};
use crate::venue::Venue;

/// From this many people on, a crowd outgrows the cache, and a few of its ticks outlast a search of the routes.
const LARGE_CROWD: usize = 5000;

pub(crate) fn plugin(app: &mut App) {
    app.world_mut().register_disabling_component::<Carried>();
    app.add_plugins((entering::plugin, sensing::plugin, deciding::plugin, moving::plugin, messages::plugin));
    app.rewind_resource::<Switches>();
}

/// Puts in everybody who is there at time 0.
pub(crate) fn populate(world: &mut World) {
    entering::spawn::spawn_those_present(world);
    // The first arrivals look for room before the first tick has sorted anybody.
    if world.resource::<Roster>().still_to_enter() > 0 {
        world.run_system_cached(sensing::index::take_snapshot).ok();
        entering::spawn::let_arrivals_in(world);
        // They are there from the start.
        world.resource_mut::<Messages<Entered>>().clear();
        world.run_system_cached(sensing::index::take_snapshot).ok();
    }
}

/// The building that the crowd is in.
#[derive(Resource, Clone)]
pub struct Site(#[doc(hidden)] pub Arc<Venue>);

impl Site {
    /// The id of the floor or the stair that somebody is on, or of the lift that they are in.
    pub(crate) fn whereabouts(&self, position: &Position, carried: Option<&Carried>) -> &str {
        let lift = carried.and_then(|carried| self.0.lifts.get(carried.lift? as usize));
        lift.map_or(&self.0.surface(position.surface).id, |lift| &lift.id)
    }

    /// A position in the level's own coordinates, with its height.
    pub fn locate(&self, position: &Position) -> DVec3 {
        let height = self.0.surface(position.surface).height(position.point);
        self.0.on_map(position.point).extend(f64::from(height))
    }
}

#[derive(Resource, Clone, Copy)]
pub struct Seed(pub u64);

#[derive(Resource, Clone, Copy)]
pub struct Switches {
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
    /// What a belt may add to that, in m/s.
    pub belt_speed: f32,
    /// The share of the cost of a queue's walls that calm people reckon with.
    pub calm_wall_cost: f32,
}

impl Locomotion {
    pub fn in_venue(self, venue: &Venue) -> Self {
        Self { belt_speed: venue.fastest_belt, ..self }
    }

    /// In metres.
    #[inline(always)]
    pub fn longest_step(self, body: &Body, clock: Clock) -> f32 {
        lesser(self.overspeed * body.top_speed() + self.belt_speed, TOP_SPEED as f32) * clock.seconds()
    }
}

impl Default for Locomotion {
    fn default() -> Self {
        Self { has_own_contact: false, overspeed: 1.0, belt_speed: 0.0, calm_wall_cost: 1.0 }
    }
}
