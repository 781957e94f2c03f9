//! What a person is made of.

use bevy::prelude::*;

use crate::geometry::greater;
use crate::level::{Means, Occupant, Urgency};
use crate::routing::{RouteClass, routed_width};

/// Who somebody is.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Person {
    #[doc(hidden)]
    pub id: u32,
    #[doc(hidden)]
    pub crowd: u32,
}

impl Person {
    /// Counted from 1, through the level's crowds in order, and on through those who are added.
    pub fn id(&self) -> u32 {
        self.id
    }
}

/// Where a person stands.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct Position {
    #[doc(hidden)]
    pub point: Vec2,
    /// Where they stood before the last move.
    #[doc(hidden)]
    pub previous: Vec2,
    #[doc(hidden)]
    pub surface: u32,
}

impl Position {
    /// Of somebody who has not just moved.
    pub(crate) fn at(surface: u32, point: Vec2) -> Self {
        Self { point, previous: point, surface }
    }

    /// In plan, in metres from the middle of the site. [`Site::locate`](crate::Site::locate) gives the level's coordinates.
    pub fn point(&self) -> Vec2 {
        self.point
    }
}

/// How a person moved in the last step, in plan, in m/s. Their next step starts from it, so to write it is to push them.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct Velocity(pub Vec2);

/// The one thing that a person is doing now. [`Stage::Decide`](crate::Stage::Decide) selects it, and it says what is
/// steered for.
///
/// A system may write it between two steps, or between that stage and the next. What it writes takes the place of what
/// is selected, for one step. [`RandomMove`](Self::RandomMove) and [`HeadForExit`](Self::HeadForExit) also change the
/// person's [`Goal`](crate::Goal) if it is of the other sort, and so go on being selected.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Behaviour {
    /// Standing until their pre-movement time is over.
    Wait,
    /// Keeping clear of somebody in the way. Under `fuzzy`, only they swerve from a collision that they foresee.
    Avoid,
    /// Going as their group asks. Written, it also ends any goal of their own.
    MaintainGroup,
    /// Following the route to an exit.
    HeadForExit,
    /// Following an A* path to a random place, or to one that they were sent to.
    RandomMove,
}

impl Behaviour {
    /// As result files spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wait => "wait",
            Self::Avoid => "avoid",
            Self::MaintainGroup => "maintain-group",
            Self::HeadForExit => "head-for-exit",
            Self::RandomMove => "random-move",
        }
    }
}

/// The group that a person belongs to. Somebody who is alone is a group of one.
///
/// Write another person's to join them, and to go where their leader goes. Write one that nobody has to leave.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Group(pub(crate) u32);

impl Group {
    /// The group with this id. That of a group from the level is the id of its first member.
    pub fn new(id: u32) -> Self {
        Self(id)
    }

    /// Its id.
    pub fn id(&self) -> u32 {
        self.0
    }
}

/// A person's part in their group. Write `Leader` to put somebody at its head, or `Member` to make its leader step back.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Picks the way.
    Leader,
    /// Goes along.
    Member,
}

impl Role {
    /// As result files spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Leader => "leader",
            Self::Member => "member",
        }
    }
}

/// The hard core's share of the shoulders: 0.26 m across for a body of 0.4 m.
pub(crate) const CORE_SHARE: f32 = 0.65;

#[derive(Component, Clone, Copy, Debug)]
pub struct Body {
    /// Half the shoulders' width: what is drawn, and counts as contact.
    pub radius: f32,
    /// On the level, in m/s.
    pub free_speed: f32,
    /// On stairs, along the slope, in m/s.
    pub speed_up: f32,
    pub speed_down: f32,
    /// On ramps, along the slope, in m/s. At 0 it follows from their grade.
    pub speed_on_ramp: f32,
    /// Whether those up and down stairs are for a stair of 30°, and differ on others. A level's own hold on any.
    pub follows_pitch: [bool; 2],
    pub urgency: Urgency,
    pub occupant: Occupant,
    pub means: Means,
    /// They have met smoke, or been told of it.
    pub is_warned: bool,
    /// This and the next are those of their crowd.
    pub stair_dread: u8,
    pub access: u32,
    /// The tick at which the pre-movement time is over.
    pub starts_at: u64,
}

impl Body {
    /// The radius that never enters a wall or another core.
    pub fn core(&self) -> f32 {
        CORE_SHARE * self.radius
    }

    pub(crate) fn route_class(&self) -> RouteClass {
        RouteClass {
            body_width: routed_width(self.radius),
            access: self.access,
            stair_dread: self.stair_dread,
            takes_stairs: self.means.stairs,
            in_a_lift: self.means.lifts.then(|| self.occupant.in_a_lift()),
            is_warned: self.is_warned,
        }
    }

    /// No move is faster, not even a step aside.
    #[inline(always)]
    pub fn top_speed(&self) -> f32 {
        /// Even the slowest can step out of the way this fast, in m/s.
        const SIDESTEP: f32 = 0.7;
        greater(greater(self.free_speed, self.speed_up), greater(self.speed_down, SIDESTEP))
    }
}

/// Somebody who does not move by themselves now: they are in a lift, or go along with the person whom they help.
///
/// It hides them from every query that does not name it, as Bevy's `Disabled` does. Add `Allow<Carried>` to see them.
#[derive(Component, Clone, Copy, Debug)]
pub struct Carried {
    /// The index of the lift among the venue's.
    #[doc(hidden)]
    pub lift: Option<u32>,
    #[doc(hidden)]
    pub height: f32,
    #[doc(hidden)]
    pub previous_height: f32,
}

impl Carried {
    /// How high their feet are, in metres. Their [`Position`] knows only the nearest floor.
    pub fn height(&self) -> f32 {
        self.height
    }
}

/// The unit direction that a person faces, and looks in.
#[derive(Component, Clone, Copy, Debug)]
pub struct Heading(pub Vec2);

impl Heading {
    /// Turns towards `velocity` over a step of `seconds`: the faster one goes, the sooner.
    pub fn follow(&mut self, velocity: Vec2, seconds: f32) {
        /// One has come round after walking about this many metres.
        const TURNING_DISTANCE: f32 = 0.2;
        self.0 = (self.0 + velocity * seconds / TURNING_DISTANCE).normalize_or(self.0);
    }
}

/// What the running model remembers of one person. It starts as `None`, and again when the model is switched.
#[derive(Component, Clone, Copy, Debug, Default)]
pub(crate) struct Memory(pub Option<[f32; 4]>);

/// The velocity that the model asks for, before bodies and walls have their say.
#[derive(Component, Clone, Copy, Debug, Default)]
pub(crate) struct Intent(pub Vec2);
