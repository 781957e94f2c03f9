//! Counts people at exits, doors and lines, takes density and speed in areas, and maps density on request.

mod density;
mod fruin;
mod journeys;
mod left_inside;
mod summary;
#[cfg(test)]
mod tests;
mod window;

use bevy::prelude::*;

pub(crate) use density::{DensityMap, DensityTile, map_density};
pub(crate) use fruin::{CONGESTED_DENSITY, FruinScale, LevelOfService, SIGNIFICANT_SHARE};
pub(crate) use journeys::{Journey, journeys, keep_journeys};
pub use summary::{AreaFigures, Count, LeftInside, Summary};
pub(crate) use summary::{mean_flow, summarise};
pub(crate) use window::{CELL, TILE_SIDE};
#[cfg(feature = "gui")]
pub(crate) use {
    density::{is_density_due, sample_density},
    journeys::follow_newcomers,
};

use crate::crowd::{Passed, Position, Site, Threshold, Velocity};
use crate::tick::{Clock, Stage, Tick};
use crate::venue::Venue;

pub(crate) fn plugin(app: &mut App) {
    let systems = (count_crossings, sample_areas, density::sample_density, journeys::follow_people);
    app.add_systems(Tick, systems.chain().in_set(Stage::Measure));
}

#[derive(Resource, Clone)]
pub(crate) struct Tallies {
    exits: Vec<Counter>,
    doors: Vec<Counter>,
    lines: Vec<Counter>,
    areas: Vec<AreaSums>,
    pub evacuated: u32,
    /// The tick at which the latest of them left, by an exit that may be gone since.
    last_out: u64,
    person_ticks: u64,
    pub density: Option<DensityMap>,
    logs: Option<journeys::Logs>,
}

#[derive(Clone, Default)]
struct Counter {
    /// A bit for each id, so that somebody who sways on a line counts once.
    counted: Vec<u64>,
    /// Each one's tick and id, in order of time.
    crossings: Vec<(u64, u32)>,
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
            last_out: 0,
            person_ticks: 0,
            density: None,
            logs: None,
        }
    }

    /// The same tallies for a venue that was changed in mid-run. Things are known by their ids, and new ones start
    /// at zero. People's journeys are not kept.
    pub fn carried_over(&self, old: &Venue, new: &Venue) -> Self {
        fn by_id<T, S: Clone + Default>(sums: &[S], old: &[T], new: &[T], id: impl Fn(&T) -> &String) -> Vec<S> {
            let was = |thing| old.iter().position(|earlier| id(earlier) == id(thing));
            new.iter().map(|thing| was(thing).map(|index| sums[index].clone()).unwrap_or_default()).collect()
        }
        Self {
            exits: by_id(&self.exits, &old.exits, &new.exits, |exit| &exit.id),
            doors: by_id(&self.doors, &old.doors, &new.doors, |door| &door.line.id),
            lines: by_id(&self.lines, &old.lines, &new.lines, |line| &line.id),
            areas: by_id(&self.areas, &old.areas, &new.areas, |area| &area.id),
            density: self.density.as_ref().map(|map| map.carried_over(old, new)),
            logs: None,
            ..*self
        }
    }

    #[cfg(feature = "gui")]
    pub fn out_by_exit(&self) -> Vec<u32> {
        self.exits.iter().map(|exit| exit.crossings.len() as u32).collect()
    }
}

impl Counter {
    fn add_once(&mut self, id: u32, tick: u64) {
        let (word, bit) = (id as usize / 64, 1 << (id % 64));
        if word >= self.counted.len() {
            self.counted.resize(word + 1, 0);
        }
        if self.counted[word] & bit == 0 {
            self.counted[word] |= bit;
            self.crossings.push((tick, id));
        }
    }
}

impl Tallies {
    /// Takes in one tick: who `passed` what, and how many are `inside` after it.
    pub fn count(&mut self, passed: &[(u32, Threshold)], inside: usize, clock: Clock) {
        self.person_ticks += inside as u64;
        for &(id, threshold) in passed {
            match threshold {
                Threshold::Door(door) => self.doors[door as usize].add_once(id, clock.tick),
                Threshold::Line(line) => self.lines[line as usize].add_once(id, clock.tick),
                Threshold::Exit(exit) => {
                    self.exits[exit as usize].crossings.push((clock.tick, id));
                    self.last_out = clock.tick;
                    self.evacuated += 1;
                    self.person_ticks += 1;
                }
            }
        }
    }

    /// Takes in, for each area, how many people are in it and the sum of their speeds.
    pub fn add_samples(&mut self, samples: impl Iterator<Item = (u32, f64)>) {
        for (sums, (count, speeds)) in self.areas.iter_mut().zip(samples) {
            sums.samples += u64::from(count > 0);
            sums.people += u64::from(count);
            sums.most_people = sums.most_people.max(count);
            sums.speeds += speeds;
        }
    }
}

fn count_crossings(people: Query<&Position>, passed: Res<Passed>, clock: Res<Clock>, mut tallies: ResMut<Tallies>) {
    tallies.count(&passed.0, people.count(), *clock);
}

pub(crate) fn are_areas_due(clock: Clock) -> bool {
    const SECONDS_BETWEEN_SAMPLES: f64 = 0.2;
    clock.tick.is_multiple_of(clock.ticks_in(SECONDS_BETWEEN_SAMPLES))
}

fn sample_areas(
    people: Query<(&Position, &Velocity)>,
    site: Res<Site>,
    clock: Res<Clock>,
    mut tallies: ResMut<Tallies>,
) {
    if are_areas_due(*clock) {
        tallies.add_samples(site.0.areas.iter().map(|area| {
            let inside = people.iter().filter(|(at, _)| at.surface == area.surface && area.region.contains(at.point));
            inside.fold((0, 0.0), |(count, speeds), (_, velocity)| (count + 1, speeds + f64::from(velocity.0.length())))
        }));
    }
}

/// Who passed one exit, door or line.
pub(crate) struct Crossings<'a> {
    /// As the level names its table.
    pub kind: &'static str,
    pub id: &'a str,
    /// Each one's time in seconds, and their id, in order of time.
    pub people: Vec<(f64, u32)>,
}

/// Exits, then doors, then lines, each in the order of the level.
pub(crate) fn crossings(world: &World) -> Vec<Crossings<'_>> {
    let (tallies, clock, venue) = (world.resource::<Tallies>(), world.resource::<Clock>(), &world.resource::<Site>().0);
    let exits = venue.exits.iter().map(|exit| ("exit", &exit.id)).zip(&tallies.exits);
    let doors = venue.doors.iter().map(|door| ("door", &door.line.id)).zip(&tallies.doors);
    let lines = venue.lines.iter().map(|line| ("line", &line.id)).zip(&tallies.lines);
    let timed = |counter: &Counter| counter.crossings.iter().map(|(tick, id)| (clock.time_of(*tick), *id)).collect();
    exits
        .chain(doors)
        .chain(lines)
        .map(|((kind, id), counter)| Crossings { kind, id, people: timed(counter) })
        .collect()
}
