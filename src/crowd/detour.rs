//! Gets somebody round what routes do not know of and what will not give way: people who stand and wait.

use bevy::math::Vec2;

use super::components::Position;
use super::grid::Snapshot;
use super::perception::Perception;
use super::route::Route;
use crate::geometry::turned;

/// A turn off the route, which grows while its owner is stopped and fades as they walk.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Detour {
    radians: f32,
    seconds_stopped: f32,
    /// How many times they have tried one side and given up.
    tries: u8,
}

impl Detour {
    /// Below this progress, somebody is getting nowhere.
    pub const STOPPED: f32 = 0.15;

    pub fn turn(&mut self, direction: Vec2, is_stopped: bool, seconds: f32, id: u32) -> Vec2 {
        /// In radians a second.
        const GROWTH: f32 = 0.9;
        const FADING: f32 = 0.35;
        /// Far enough round to walk back out of a pocket.
        const WIDEST: f32 = 2.6;
        /// One side is tried for this many seconds before the other.
        const PATIENCE: f32 = 6.0;
        if is_stopped {
            self.radians = (self.radians + GROWTH * seconds).min(WIDEST);
            self.seconds_stopped += seconds;
            if self.seconds_stopped > PATIENCE {
                *self = Self { tries: self.tries.wrapping_add(1), ..Self::default() };
            }
        } else if self.radians > 0.0 {
            // Tries differ in how far round they go. Any slower, and people would roam the whole room.
            self.radians -= FADING * seconds / (1.0 + 0.5 * f32::from(self.tries % 3));
        } else {
            return direction;
        }
        let half = if (id + u32::from(self.tries)).is_multiple_of(2) { 0.5 } else { -0.5 } * self.radians;
        turned(turned(direction, half), half)
    }
}

/// Whether somebody who stands is close ahead.
pub(super) fn is_blocked_for_good(
    id: u32,
    position: &Position,
    route: &Route,
    seen: &Perception,
    snapshot: &Snapshot,
) -> bool {
    let mut is_standing_ahead = false;
    seen.close.for_each(snapshot, position, id, |slot, offset| {
        is_standing_ahead |= snapshot.course(slot) == Vec2::ZERO && offset.dot(route.direction) > 0.0;
    });
    is_standing_ahead
}
