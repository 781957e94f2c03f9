//! Which group each person is in. It is an index over their [`Group`](crate::Group), which `regrouping` keeps true.

use std::sync::Arc;

use bevy::prelude::*;

use super::mate::Mate;
use super::state::GroupState;
use crate::crowd::{Body, Person, Roster};
use crate::simd::fetch;

/// The groups of the crowds that have `groups`, and any that were formed in mid-run.
#[derive(Resource, Clone, Default)]
pub(crate) struct Groups {
    pub(super) all: Vec<GroupState>,
    /// For each, whether it is known to have nobody inside. Over hours of arrivals, most have nobody.
    pub(super) are_absent: Vec<bool>,
    /// By person id. Empty if there are no groups.
    pub(super) seats: Arc<Vec<Seat>>,
}

/// The index of somebody's group, and their own among its members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Seat(u32, u32);

impl Seat {
    pub const NONE: Self = Self(u32::MAX, 0);
}

impl Groups {
    pub fn new(roster: &Roster) -> Self {
        let mut groups = Self::default();
        groups.add_cohorts(roster, 0);
        groups
    }

    /// Adds the groups of the roster's cohorts from the `first` on.
    pub(super) fn add_cohorts(&mut self, roster: &Roster, first: usize) {
        for (crowd, cohort) in roster.cohorts.iter().enumerate().skip(first) {
            for (number, members) in cohort.groups().enumerate() {
                let ids = cohort.first_id + members.start..cohort.first_id + members.end;
                self.put(self.all.len(), GroupState::new(ids.start, crowd, number, ids.collect()));
            }
        }
    }

    /// Puts a group in the place of the one at `index`, or after the last.
    pub(super) fn put(&mut self, index: usize, group: GroupState) {
        let seats = Arc::make_mut(&mut self.seats);
        for id in self.all.get(index).into_iter().flat_map(|old| &old.ids) {
            if seats[*id as usize].0 == index as u32 {
                seats[*id as usize] = Seat::NONE;
            }
        }
        for (member, id) in (0..).zip(&group.ids) {
            seats.resize(seats.len().max(*id as usize + 1), Seat::NONE);
            seats[*id as usize] = Seat(index as u32, member);
        }
        match self.all.get_mut(index) {
            Some(old) => (*old, self.are_absent[index]) = (group, false),
            None => {
                self.all.push(group);
                self.are_absent.push(false);
            }
        }
    }

    fn seat(&self, id: u32) -> Option<(usize, usize)> {
        self.seats.get(id as usize).filter(|seat| **seat != Seat::NONE).map(|seat| (seat.0 as usize, seat.1 as usize))
    }

    pub(super) fn index_of(&self, id: u32) -> Option<usize> {
        self.seat(id).map(|(group, _)| group)
    }

    pub fn has_member(&self, id: u32) -> bool {
        self.seat(id).is_some()
    }

    pub(super) fn mate(&self, id: u32) -> Option<&Mate> {
        let (group, member) = self.seat(id)?;
        self.all[group].mates[member].as_ref()
    }

    pub(super) fn mate_mut(&mut self, id: u32) -> Option<&mut Mate> {
        let (group, member) = self.seat(id)?;
        self.all[group].mates[member].as_mut()
    }

    /// The cohort whose journey somebody makes: their group's, or else their own. `None` if their leader has a goal.
    pub fn cohort_followed_by(&self, person: &Person) -> Option<usize> {
        let group = self.index_of(person.id).map(|index| &self.all[index]);
        group.map_or(Some(person.crowd as usize), |group| group.goal.is_none().then_some(group.crowd))
    }

    /// Asks for what their groups know of these people, ahead of its use. Each short loop waits for many at once.
    pub(super) fn fetch(&self, people: &[Person]) {
        if !self.all.is_empty() {
            let seats = || people.iter().filter_map(|person| self.seat(person.id));
            people.iter().filter_map(|person| self.seats.get(person.id as usize)).for_each(fetch);
            seats().for_each(|(group, _)| fetch(&self.all[group].mates));
            seats().for_each(|(group, member)| fetch(&self.all[group].mates[member]));
        }
    }

    /// Gives somebody another goal: a waypoint, or the exits after the last of those.
    pub fn redirect(&mut self, id: u32, field: Option<u32>) {
        let Some(group) = self.index_of(id) else { return };
        self.all[group].exit = None;
        if let Some(mate) = self.mate_mut(id) {
            (mate.own_field, mate.field) = (field, field);
        }
    }

    /// For somebody who is back from a ride in a lift, during which their group could not see them.
    pub fn wake(&mut self, id: u32) {
        self.index_of(id).into_iter().for_each(|group| self.are_absent[group] = false);
    }

    pub fn set_body(&mut self, id: u32, body: &Body) {
        if let Some(mate) = self.mate_mut(id) {
            (mate.body, mate.own_speed) = (*body, body.free_speed);
        }
    }

    /// Gives somebody a body that is routed otherwise. `twin` gives the search that takes the place of each of theirs.
    pub fn change_class(&mut self, id: u32, body: &Body, twin: impl Fn(Option<u32>) -> Option<u32>) {
        if let Some(mate) = self.mate_mut(id) {
            (mate.body, mate.own_field, mate.field) = (*body, twin(mate.own_field), twin(mate.field));
        }
    }

    pub fn set_sight(&mut self, id: u32, metres: f32) {
        self.mate_mut(id).into_iter().for_each(|mate| mate.sight = metres);
    }

    /// Whether this person's group now turns them off their own route, or holds them back.
    pub fn is_maintained_by(&self, id: u32) -> bool {
        self.mate(id).is_some_and(Mate::is_maintaining)
    }
}
