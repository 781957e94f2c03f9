//! One group: who is with it, who leads, and what each is to do.

use bevy::math::Vec2;

use smallvec::SmallVec;

use super::influence::{Tie, ties};
use super::mate::{Mate, Order};
use super::outsider::Followed;
use super::pace::Patience;
use super::{GroupContext, THINKING_PERIOD, exit, formation, pace};
use crate::crowd::components::Role;
use crate::level::Grouping;
use crate::level::content::Goal;
use crate::tick::Clock;

#[derive(Clone)]
pub(super) struct GroupState {
    /// As its members' [`Group`](crate::Group) has it.
    pub id: u32,
    /// The cohort whose goal and grouping it has.
    pub crowd: usize,
    /// What its leader has been given in place of that goal.
    pub goal: Option<Goal>,
    /// A command or a system has changed who is in it or leads it.
    pub is_regrouped: bool,
    /// Counted from 0 within the crowd.
    pub number: usize,
    /// The ids of its members, in the order in which they take the lead.
    pub ids: SmallVec<[u32; 4]>,
    /// One for each of those. `None` for somebody who has not entered yet, or has left.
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

impl GroupState {
    pub fn new(id: u32, crowd: usize, number: usize, ids: SmallVec<[u32; 4]>) -> Self {
        Self {
            id,
            crowd,
            goal: None,
            is_regrouped: false,
            number,
            mates: vec![None; ids.len()],
            ids,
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
        self.ids.contains(&id)
    }

    pub fn think(&mut self, context: GroupContext, is_time_to_plan: bool) {
        let crowd = &context.roster.cohorts[self.crowd].crowd;
        let grouping = crowd.groups.as_ref().unwrap_or(Grouping::PLAIN);
        let has_changed = self.count_heads(context.clock);
        if self.mates.iter().all(Option::is_none) {
            return;
        }
        if is_time_to_plan || has_changed {
            let mut places = match self.goal.clone().as_ref().unwrap_or(&crowd.goal) {
                Goal::Exits(exits) => exit::choose(self, exits, context),
                Goal::Wander => self.those(|mate| mate.body.free_speed > 0.0),
            };
            self.lose_in_smoke(&mut places);
            if places.len() != self.ties.len() {
                self.ties = ties(grouping, places.len());
            }
            self.places = places;
            self.hand_out_roles();
            exit::hand_out_fields(self, context);
        }
        if !self.keeps_to_routes(context) {
            self.give_orders(grouping, context, is_time_to_plan);
        }
    }

    /// Keeps those whom a chain of mates who can see each other joins to the first.
    fn lose_in_smoke(&self, places: &mut Vec<usize>) {
        let mate = |index: &usize| self.mates[*index].as_ref();
        if places.iter().filter_map(mate).all(|mate| mate.sight.is_infinite()) {
            return;
        }
        let see_each_other = |one: &usize, other: &usize| {
            mate(one).zip(mate(other)).is_some_and(|(a, b)| a.point().distance(b.point()) <= a.sight.min(b.sight))
        };
        let mut joined = vec![places[0]];
        while let Some(next) =
            places.iter().find(|one| !joined.contains(one) && joined.iter().any(|other| see_each_other(one, other)))
        {
            joined.push(*next);
        }
        places.retain(|index| joined.contains(index));
    }

    /// On a stand there is no room for a formation: those who leave just go at the pace of the slowest.
    fn keeps_to_routes(&mut self, context: GroupContext) -> bool {
        let is_on_stand = |mate: &Mate| context.wayfinder.venue.surface(mate.position.surface).rake.is_some();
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

    fn give_orders(&mut self, grouping: &Grouping, context: GroupContext, is_time_to_plan: bool) {
        // Copies, so that all decide from the same moment.
        let look =
            |mate: Mate| Mate { is_behind_stranger: mate.has_stranger_ahead(|id| self.has(id), context), ..mate };
        let members: Vec<Mate> = self.places.iter().filter_map(|index| self.mates[*index]).map(look).collect();
        let formation = formation::Formation { members: &members, ties: &self.ties, grouping, followed: self.followed };
        let lags_behind: Vec<pace::Lag> =
            (0..members.len()).map(|place| pace::lag_behind(&formation, place, context)).collect();
        let is_at_a_halt = members.iter().any(|mate| mate.is_leaving() && mate.own_direction == Vec2::ZERO);
        let is_patient = self.patience.lasts(&lags_behind, is_at_a_halt, THINKING_PERIOD as f32);
        for (place, index) in self.places.iter().enumerate() {
            let Some(mate) = &mut self.mates[*index] else { continue };
            let wish = formation.wish_of(place, context);
            mate.order = pace::order(&formation, place, wish, lags_behind[place], is_patient, context);
            mate.shared_remaining = pace::shared_remaining(&formation, place, self.has_begun_to_leave);
            mate.sought = match wish.hidden_guide {
                Some(guide) if mate.is_due_to_seek(is_time_to_plan, context.clock) => {
                    let node = context.wayfinder.locate(&guide, &mate.body, |_| true);
                    node.map(|node| (node, context.clock.tick))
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

    /// The first that is with the group leads it. Whoever is cut off from it is left to themselves.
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
