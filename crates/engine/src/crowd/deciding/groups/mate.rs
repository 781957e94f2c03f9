//! One member, as their group knows them, and what it asks of them.

use bevy::math::Vec2;

use crate::crowd::components::{Body, Position, Role};
use crate::crowd::deciding::route::Route;
use crate::crowd::deciding::wander::Path;
use crate::crowd::progress::STALLED;
use crate::tick::Clock;

/// What a group asks of one member until it next thinks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Order {
    /// `None` keeps to their own route.
    pub direction: Option<Vec2>,
    /// In m/s.
    pub top_speed: f32,
}

impl Order {
    pub const FREE: Self = Self { direction: None, top_speed: f32::INFINITY };
    /// With no direction, others know to walk round them rather than queue behind them.
    pub const WAIT: Self = Self { direction: Some(Vec2::ZERO), top_speed: 0.0 };
}

#[derive(Clone, Copy)]
pub(super) struct Mate {
    pub id: u32,
    pub position: Position,
    pub heading: Vec2,
    pub body: Body,
    /// How far smoke lets them see, in metres.
    pub sight: f32,
    /// The route as it would be without the group.
    pub own_direction: Vec2,
    pub own_speed: f32,
    pub remaining: f32,
    /// What stands for `remaining` when people settle who goes first.
    pub shared_remaining: Option<f32>,
    pub own_field: Option<u32>,
    pub field: Option<u32>,
    /// As [`Route::progress`], but along the way that the group gave.
    pub progress: f32,
    pub is_behind_stranger: bool,
    pub order: Order,
    /// `None` until the group has first thought of them.
    pub role: Option<Role>,
    /// The node at which a hidden mate is looked for, and the tick at which that was decided.
    pub sought: Option<(u32, u64)>,
    /// No route leads to that mate.
    pub is_cut_off: bool,
    /// Their route ends in another exit than the group's, so they go by their guide instead.
    pub is_routed_elsewhere: bool,
    pub(super) noted_at: u64,
}

impl Mate {
    pub fn new(id: u32, position: &Position, body: &Body, route: &Route) -> Self {
        Self {
            id,
            position: *position,
            heading: Vec2::X,
            body: *body,
            sight: f32::INFINITY,
            own_direction: route.direction,
            own_speed: body.free_speed,
            remaining: route.remaining,
            shared_remaining: None,
            own_field: route.field,
            field: route.field,
            progress: route.progress,
            is_behind_stranger: false,
            order: Order::FREE,
            role: None,
            sought: None,
            is_cut_off: false,
            is_routed_elsewhere: false,
            noted_at: 0,
        }
    }

    pub fn note(
        &mut self,
        position: &Position,
        velocity: Vec2,
        heading: Vec2,
        route: &Route,
        path: &Path,
        clock: Clock,
    ) {
        /// In seconds.
        const PROGRESS_MEMORY: f32 = 1.0;
        if self.order.direction.is_none() {
            self.progress = route.progress;
        } else if self.speed() > 0.0 {
            let now = (velocity.dot(self.direction()) / self.speed()).min(1.0);
            self.progress += (now - self.progress) * clock.seconds() / PROGRESS_MEMORY;
        }
        // The router writes only now and then. In between, the route still holds what the group wrote.
        if route.direction != self.direction() {
            self.own_direction = route.direction;
        }
        if route.remaining != self.place_in_queue() {
            self.remaining = route.remaining;
        }
        if route.speed > 0.0 {
            self.own_speed = route.speed;
        }
        self.is_cut_off = self.sought.is_some() && path.is_cut_off();
        (self.position, self.heading, self.noted_at) = (*position, heading, clock.tick);
    }

    pub fn point(&self) -> Vec2 {
        self.position.point
    }

    pub fn direction(&self) -> Vec2 {
        self.order.direction.unwrap_or(self.own_direction)
    }

    pub fn speed(&self) -> f32 {
        if self.direction() == Vec2::ZERO { 0.0 } else { self.own_speed.min(self.order.top_speed) }
    }

    /// In metres from the goal: lower goes first. Whoever waits gives way to everybody.
    pub fn place_in_queue(&self) -> f32 {
        if self.is_waiting() { f32::INFINITY } else { self.shared_remaining.unwrap_or(self.remaining) }
    }

    pub fn is_leaving(&self) -> bool {
        self.field.is_some()
    }

    pub fn is_waiting(&self) -> bool {
        self.order == Order::WAIT
    }

    pub fn is_maintaining(&self) -> bool {
        self.order.direction.is_some() || self.sought.is_some() || self.order.top_speed < 0.95 * self.own_speed
    }

    pub(super) fn is_due_to_seek(&self, is_time_to_plan: bool, clock: Clock) -> bool {
        /// A search that fails visits every node it can, so it is tried again only after this many seconds.
        const RETRY: f64 = 10.0;
        self.sought
            .is_none_or(|(_, at)| is_time_to_plan && (!self.is_cut_off || clock.tick >= at + clock.ticks_in(RETRY)))
    }

    /// Whether the way that they were given gets them nowhere.
    pub fn is_stuck(&self) -> bool {
        self.progress < STALLED
    }
}
