//! One group: who is with it, who leads, and what each is to do.

mod mate;

pub(super) use self::mate::{Mate, Order};
use super::influence::{Tie, ties};
use super::outsider::Followed;
use super::pace::Patience;
use super::{Scene, THINKING_PERIOD, exit, formation, pace};
use crate::crowd::components::Role;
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
