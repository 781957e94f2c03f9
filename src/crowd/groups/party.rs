//! One group: who is with it, who leads, and what each is to do.

use bevy::math::Vec2;

use super::influence::{Tie, ties};
use super::outsider::Followed;
use super::pace::Patience;
use super::{Scene, THINKING_PERIOD, exit, formation, pace};
use crate::crowd::components::{Body, Position, Role};
use crate::crowd::route::Route;
use crate::crowd::wander::Path;
use crate::level::Grouping;
use crate::level::content::Goal;
use crate::tick::Clock;

#[derive(Clone)]
pub(super) struct Party {
    pub crowd: usize,
    /// Counted from 0 within the crowd.
    pub number: usize,
    pub first_id: u32,
    /// By id. `None` for somebody who has not entered yet, or has left.
    pub mates: Vec<Option<Mate>>,
    /// Indices into `mates` of those who are with the group now. The first leads.
    pub places: Vec<usize>,
    /// One for each place.
    pub ties: Vec<Tie>,
    pub exit: Option<usize>,
    /// Somebody is out already, so the exit is settled.
    pub has_begun_to_leave: bool,
    pub followed: Option<Followed>,
    pub patience: Patience,
}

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
    pub is_led_astray: bool,
    noted_at: u64,
}

impl Mate {
    pub fn new(id: u32, position: &Position, body: &Body, route: &Route) -> Self {
        Self {
            id,
            position: *position,
            heading: Vec2::X,
            body: *body,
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
            is_led_astray: false,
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
        self.is_cut_off = path.is_cut_off && self.sought.is_some();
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

    fn is_due_to_seek(&self, is_time_to_plan: bool, clock: Clock) -> bool {
        /// A search that fails visits every node it can, so it is tried again only after this many seconds.
        const RETRY: f64 = 10.0;
        self.sought
            .is_none_or(|(_, at)| is_time_to_plan && (!self.is_cut_off || clock.tick >= at + clock.ticks_in(RETRY)))
    }

    /// Whether the way that they were given gets them nowhere.
    pub fn is_stuck(&self) -> bool {
        self.progress < 0.2
    }
}

impl Party {
    pub fn new(crowd: usize, number: usize, first_id: u32, size: usize) -> Self {
        Self {
            crowd,
            number,
            first_id,
            mates: vec![None; size],
            places: Vec::new(),
            ties: Vec::new(),
            exit: None,
            has_begun_to_leave: false,
            followed: None,
            patience: Patience::default(),
        }
    }

    pub fn leader(&self) -> Option<&Mate> {
        self.mates[*self.places.first()?].as_ref()
    }

    pub fn has(&self, id: u32) -> bool {
        (self.first_id..self.first_id + self.mates.len() as u32).contains(&id)
    }

    pub fn think(&mut self, scene: Scene, is_time_to_plan: bool) {
        let crowd = &scene.roster.cohorts[self.crowd].crowd;
        let Some(grouping) = &crowd.groups else { return };
        let has_changed = self.count_heads(scene.clock);
        if self.mates.iter().all(Option::is_none) {
            return;
        }
        if is_time_to_plan || has_changed {
            let places = match &crowd.goal {
                Goal::Exits(exits) => exit::choose(self, exits, scene),
                Goal::Wander => self.those(|mate| mate.body.free_speed > 0.0),
            };
            if places.len() != self.ties.len() {
                self.ties = ties(grouping, places.len());
            }
            self.places = places;
            self.hand_out_roles();
            exit::hand_out_fields(self, scene);
        }
        if !self.keeps_to_routes(scene) {
            self.give_orders(grouping, scene, is_time_to_plan);
        }
    }

    /// On a stand there is no room for a formation: those who leave just go at the pace of the slowest.
    fn keeps_to_routes(&mut self, scene: Scene) -> bool {
        let is_on_stand = |mate: &Mate| scene.wayfinder.venue.surface(mate.position.surface).rake.is_some();
        if !self.mates.iter().flatten().all(|mate| mate.is_leaving() && is_on_stand(mate)) {
            return false;
        }
        let tied = || self.places.iter().zip(&self.ties).filter(|(_, tie)| tie.head == 0).map(|(index, _)| *index);
        let pace =
            tied().filter_map(|index| self.mates[index].as_ref()).map(|mate| mate.own_speed).fold(f32::MAX, f32::min);
        for (index, mate) in self.mates.iter_mut().enumerate() {
            let Some(mate) = mate else { continue };
            let order =
                if tied().any(|other| other == index) { Order { top_speed: pace, ..Order::FREE } } else { Order::FREE };
            (mate.order, mate.sought, mate.shared_remaining) = (order, None, None);
        }
        true
    }

    fn give_orders(&mut self, grouping: &Grouping, scene: Scene, is_time_to_plan: bool) {
        // Copies, so that all decide from the same moment.
        let look = |mate: Mate| Mate { is_behind_stranger: mate.has_stranger_ahead(|id| self.has(id), scene), ..mate };
        let members: Vec<Mate> = self.places.iter().filter_map(|index| self.mates[*index]).map(look).collect();
        let company = formation::Company { members: &members, ties: &self.ties, grouping, followed: self.followed };
        let leads: Vec<pace::Lead> = (0..members.len()).map(|place| pace::lead(&company, place, scene)).collect();
        let is_patient = self.patience.lasts(&leads, THINKING_PERIOD as f32);
        for (place, index) in self.places.iter().enumerate() {
            let Some(mate) = &mut self.mates[*index] else { continue };
            let wish = company.wish_of(place, scene);
            mate.order = pace::order(&company, place, wish, leads[place], is_patient, scene);
            mate.shared_remaining = pace::shared_remaining(&company, place, self.has_begun_to_leave);
            mate.sought = match wish.hidden_guide {
                Some(guide) if mate.is_due_to_seek(is_time_to_plan, scene.clock) => {
                    let node = scene.wayfinder.locate(&guide, &mate.body, |_| true);
                    node.map(|node| (node, scene.clock.tick))
                }
                Some(_) => mate.sought,
                None => None,
            };
        }
    }

    /// Forgets those who have left. True if any have, or any have come.
    fn count_heads(&mut self, clock: Clock) -> bool {
        let mut has_changed = false;
        for mate in &mut self.mates {
            if mate.take_if(|mate| mate.noted_at != clock.tick).is_some() {
                (self.has_begun_to_leave, has_changed) = (true, true);
            }
            has_changed |= mate.as_ref().is_some_and(|mate| mate.role.is_none());
        }
        has_changed
    }

    /// The indices of the mates who are inside and pass `test`.
    pub fn those(&self, test: impl Fn(&Mate) -> bool) -> Vec<usize> {
        (0..self.mates.len()).filter(|index| self.mates[*index].as_ref().is_some_and(&test)).collect()
    }

    /// The lowest id that is with the group leads it. Whoever is cut off from it is left to themselves.
    fn hand_out_roles(&mut self) {
        let leader = self.places.first().copied().or_else(|| self.mates.iter().position(Option::is_some));
        for (index, mate) in self.mates.iter_mut().enumerate() {
            let Some(mate) = mate else { continue };
            mate.role = Some(if leader == Some(index) { Role::Leader } else { Role::Member });
            if self.places.binary_search(&index).is_err() {
                (mate.order, mate.sought, mate.shared_remaining) = (Order::FREE, None, None);
            }
        }
    }
}
