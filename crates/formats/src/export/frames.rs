//! A run as frames at an even rate.

use bevy::math::{Vec2, Vec3Swizzles};
use throng_engine::crowd::Site;
use throng_engine::simulation::{PersonState, Simulation};
use throng_engine::venue::Venue;

use super::database::Sorter;

/// Everybody who is inside at one moment.
pub struct Frame<'a> {
    pub number: u64,
    pub time: f64,
    pub venue: &'a Venue,
    pub people: Vec<PersonState<'a>>,
    /// The floor whose database each belongs in. Empty if there is none.
    pub floors: Vec<u32>,
}

impl Frame<'_> {
    /// In the venue's coordinates.
    pub fn point(&self, person: &PersonState) -> Vec2 {
        (person.position.xy() - self.venue.origin).as_vec2()
    }
}

pub struct Frames {
    per_second: f64,
    next: u64,
    sorter: Option<Sorter>,
}

impl Frames {
    /// Given the venue, each frame tells the floors of its people.
    pub fn new(per_second: f64, venue: Option<&Venue>) -> Self {
        Self { per_second, next: 0, sorter: venue.map(Sorter::new) }
    }

    /// Ask after every step, until there is none. One that falls between two steps is interpolated.
    pub fn next_due<'a>(&mut self, simulation: &'a mut Simulation) -> Option<Frame<'a>> {
        let time = self.next as f64 / self.per_second;
        let steps_ago = (simulation.time() - time) / simulation.time_step();
        if steps_ago < -1e-6 {
            return None;
        }
        simulation.refresh();
        let people = simulation.people_earlier(if steps_ago < 1e-6 { 0.0 } else { steps_ago as f32 });
        let venue = &simulation.world().resource::<Site>().0;
        let mut frame = Frame { number: self.next, time, venue, people, floors: Vec::new() };
        frame.floors = self.sorter.as_ref().map(|sorter| sorter.floors(&frame)).unwrap_or_default();
        self.next += 1;
        Some(frame)
    }
}
