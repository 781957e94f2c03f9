//! A crowd's people in a run: their ids, places, groups and times of arrival.

use std::ops::Range;
use std::sync::Arc;

use bevy::math::Vec2;

use super::population::draw_body;
use crate::crowd::components::{Body, Position};
use crate::level::content::Crowd;
use crate::random::{Purpose, Random};
use crate::tick::Clock;

/// A crowd, placed.
#[derive(Clone)]
pub struct Cohort {
    pub crowd: Crowd,
    pub first_id: u32,
    /// One place a person or, for a crowd that enters through a shape, places to choose among.
    pub places: Vec<Vec2>,
    /// Of a crowd in seats, the stand that each place is on.
    pub(crate) surfaces: Vec<u32>,
    /// Where each group starts, counted from 0 within the crowd, and then where the last ends. Empty without groups.
    pub(crate) group_starts: Vec<u32>,
    /// When the first of a crowd with a `rate` is due, in seconds. Only an edit makes it other than 0.
    pub(crate) begins_at: f64,
    /// Of a crowd that arrives at random, the sum of the headways up to each person. Their mean is 1.
    pub(crate) headways: Arc<[f64]>,
}

impl Cohort {
    pub(crate) fn unplaced(crowd: Crowd, first_id: u32, group_starts: Vec<u32>) -> Self {
        Self {
            crowd,
            first_id,
            places: Vec::new(),
            surfaces: Vec::new(),
            group_starts,
            begins_at: 0.0,
            headways: Arc::default(),
        }
    }

    pub(crate) fn draw_headways(&mut self, seed: u64) {
        let add = |sum: &mut f64, id: u32| {
            *sum += Random::new(seed, Purpose::Headway, id, 0).exponential();
            Some(*sum)
        };
        self.headways = self.ids().filter(|_| self.crowd.timetable.is_random).scan(0.0, add).collect();
    }

    pub fn ids(&self) -> Range<u32> {
        self.first_id..self.first_id + self.crowd.count()
    }

    /// Its groups may reach past its people, if an edit has called some of those off.
    pub(crate) fn first_free_id(&self) -> u32 {
        self.first_id + self.crowd.count().max(self.group_starts.last().copied().unwrap_or_default())
    }

    /// When the crowd's person of this number is due to enter, in seconds.
    pub(crate) fn due_at(&self, number: u32) -> f64 {
        let Some(rate) = self.crowd.rate else { return self.begins_at };
        let (batch_begins, before) = self.crowd.timetable.batch_of(number);
        let sum = |number: u32| self.headways.get(number as usize).or(self.headways.last());
        let earlier = number.checked_sub(before + 1).and_then(sum).unwrap_or(&0.0);
        let people = sum(number).map_or(before.into(), |own| own - earlier);
        self.begins_at + batch_begins + self.crowd.timetable.seconds_for(people, rate)
    }

    /// Whether the crowd has a person of this number, and their group's time to enter has come.
    pub(crate) fn is_due(&self, number: u32, clock: Clock) -> bool {
        number < self.crowd.count() && clock.tick_at(self.due_at(self.group_of(number).start)) <= clock.tick
    }

    /// Changes where the crowd's person of this number starts.
    pub(crate) fn put(&mut self, number: u32, position: &Position) {
        self.surfaces.resize(self.places.len(), self.crowd.surface as u32);
        (self.places[number as usize], self.surfaces[number as usize]) = (position.point, position.surface);
    }

    /// The surface on which the crowd's person of this number starts.
    pub fn surface_of(&self, number: u32) -> u32 {
        self.surfaces.get(number as usize).copied().unwrap_or(self.crowd.surface as u32)
    }

    pub fn groups(&self) -> impl Iterator<Item = Range<u32>> {
        self.group_starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The group of the crowd's person of this number.
    pub fn group_of(&self, number: u32) -> Range<u32> {
        match self.group_starts.partition_point(|start| *start <= number) {
            next if next == 0 || next == self.group_starts.len() => number..number + 1,
            next => self.group_starts[next - 1]..self.group_starts[next],
        }
    }

    /// All of a group have the pre-movement time of its first, and take a lift if that one does.
    pub(crate) fn draw_body(&self, number: u32, seed: u64, clock: Clock) -> Body {
        let draw = |number| draw_body(&self.crowd, seed, self.first_id, number, clock);
        match self.group_of(number).start {
            first if first == number => draw(number),
            first => {
                let (first, own) = (draw(first), draw(number));
                let means = if own.means.stairs && first.means.stairs { first.means } else { own.means };
                Body { starts_at: first.starts_at, means, ..own }
            }
        }
    }
}
