//! Those who are in a car. They are moved straight to their place and out again, and take no notice of each other.

use bevy::math::Vec2;

use super::lobby::Waiter;
use crate::geometry::Segment;
use crate::venue::Cabin;

/// In m/s. Even the slowest clear the doorway about as soon as a car's timing allows them.
const STEPPING_SPEED: f32 = 1.1;

#[derive(Clone, Copy)]
pub(super) struct Rider {
    pub id: u32,
    /// The index of the stop at which they get out.
    pub to: usize,
    /// The places that they and their helpers take, and the first of those.
    pub load: u32,
    first_place: u32,
    /// With those helpers.
    pub people: u32,
    pub leg: Leg,
    pub is_in_doorway: bool,
    /// How long the lobby has had no room for them.
    pub seconds_blocked: f32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leg {
    In,
    Aboard,
    Out,
}

impl Rider {
    pub fn boarding(id: u32, waiter: &Waiter, first_place: u32) -> Self {
        let (to, load, people) = (waiter.to, waiter.load(), 1 + waiter.helpers);
        Self { id, to, load, first_place, people, leg: Leg::In, is_in_doorway: true, seconds_blocked: 0.0 }
    }

    /// Where they are after a step of so many seconds from `point`. On their way out they stop just inside the `door`.
    pub fn step(&mut self, point: Vec2, (cabin, door): (&Cabin, Segment), seconds: f32) -> Vec2 {
        let in_door = door.at(door.share_of(point).clamp(0.35, 0.65)) - door.left() * 0.15;
        self.is_in_doorway &= door.offset(point) > -0.1;
        let goal = match self.leg {
            Leg::In if self.is_in_doorway => in_door,
            Leg::In | Leg::Aboard => cabin.middle_of(self.first_place..self.first_place + self.load),
            Leg::Out => in_door,
        };
        let reached = point.move_towards(goal, STEPPING_SPEED * seconds);
        if self.leg == Leg::In && !self.is_in_doorway {
            self.leg = Leg::Aboard;
        }
        reached
    }
}

/// For somebody who has got to the door, where in it they can come out, if the lobby `has_room` before it.
pub(super) fn way_out(door: Segment, point: Vec2, core: f32, has_room: impl Fn(Vec2) -> bool) -> Option<Vec2> {
    let (own, margin) = (door.share_of(point), (core / door.length()).min(0.5));
    let spot =
        |metres: f32| door.at((own + metres / door.length()).clamp(margin, 1.0 - margin)) + door.left() * (core + 0.02);
    [0.0, 0.25, -0.25].into_iter().map(spot).find(|spot| has_room(*spot))
}
