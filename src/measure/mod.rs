//! Counts people at exits, doors and lines, and takes density and speed in areas.

mod left_inside;
mod summary;

use bevy::prelude::*;

pub(crate) use summary::summarise;
pub use summary::{AreaFigures, Count, LeftInside, Summary};

use crate::crowd::{Passed, Position, Site, Threshold, Velocity};
use crate::tick::{Clock, Stage, Tick};
use crate::venue::Venue;

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, (count_crossings, sample_areas).chain().in_set(Stage::Measure));
}

#[derive(Resource, Clone)]
pub(crate) struct Tallies {
    exits: Vec<Counter>,
    doors: Vec<Counter>,
    lines: Vec<Counter>,
    areas: Vec<AreaSums>,
    pub evacuated: u32,
    person_ticks: u64,
}

#[derive(Clone, Default)]
struct Counter {
    /// A bit for each id, so that somebody who sways on a line counts once.
    counted: Vec<u64>,
    count: u32,
    first: u64,
    last: u64,
}

#[derive(Clone, Copy, Default)]
struct AreaSums {
    /// Samples with anybody in the area.
    samples: u64,
    people: u64,
    most_people: u32,
    speeds: f64,
}

impl Tallies {
    pub fn new(venue: &Venue) -> Self {
        Self {
            exits: vec![Counter::default(); venue.exits.len()],
            doors: vec![Counter::default(); venue.doors.len()],
            lines: vec![Counter::default(); venue.lines.len()],
            areas: vec![AreaSums::default(); venue.areas.len()],
            evacuated: 0,
            person_ticks: 0,
        }
    }

    #[cfg(feature = "gui")]
    pub fn out_by_exit(&self) -> Vec<u32> {
        self.exits.iter().map(|exit| exit.count).collect()
    }
}

impl Counter {
    fn add(&mut self, tick: u64) {
        if self.count == 0 {
            self.first = tick;
        }
        self.count += 1;
        self.last = tick;
    }

    fn add_once(&mut self, id: u32, tick: u64) {
        let (word, bit) = (id as usize / 64, 1 << (id % 64));
        if word >= self.counted.len() {
            self.counted.resize(word + 1, 0);
        }
        if self.counted[word] & bit == 0 {
            self.counted[word] |= bit;
            self.add(tick);
        }
    }
}

fn count_crossings(people: Query<&Position>, passed: Res<Passed>, clock: Res<Clock>, mut tallies: ResMut<Tallies>) {
    tallies.person_ticks += people.count() as u64;
    for &(id, threshold) in &passed.0 {
        match threshold {
            Threshold::Door(door) => tallies.doors[door as usize].add_once(id, clock.tick),
            Threshold::Line(line) => tallies.lines[line as usize].add_once(id, clock.tick),
            Threshold::Exit(exit) => {
                tallies.exits[exit as usize].add(clock.tick);
                tallies.evacuated += 1;
                tallies.person_ticks += 1;
            }
        }
    }
}

fn sample_areas(
    people: Query<(&Position, &Velocity)>,
    site: Res<Site>,
    clock: Res<Clock>,
    mut tallies: ResMut<Tallies>,
) {
    const SECONDS_BETWEEN_SAMPLES: f64 = 0.2;
    if !clock.tick.is_multiple_of(clock.ticks_in(SECONDS_BETWEEN_SAMPLES)) {
        return;
    }
    for (area, sums) in site.0.areas.iter().zip(&mut tallies.areas) {
        let mut count = 0;
        for (_, velocity) in
            people.iter().filter(|(at, _)| at.surface == area.surface && area.region.contains(at.point))
        {
            count += 1;
            sums.speeds += f64::from(velocity.0.length());
        }
        sums.samples += u64::from(count > 0);
        sums.people += u64::from(count);
        sums.most_people = sums.most_people.max(count);
    }
}
