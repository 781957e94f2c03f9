//! Counts people at exits, doors and lines, and maps density on request.

mod clearance;
mod counter;
mod density;
mod doubts;
mod fruin;
pub(crate) mod hydraulic;
mod journeys;
pub(crate) mod left_inside;
mod summary;
#[cfg(test)]
mod tests;
mod window;

use bevy::prelude::*;

pub(crate) use density::map_density;
pub use density::{DensityMap, DensityTile};
#[cfg(feature = "gpu")]
pub(crate) use density::{is_density_due, sample_density};
pub(crate) use doubts::doubts;
pub use fruin::{CONGESTED_DENSITY, FruinScale, LevelOfService, SIGNIFICANT_SHARE};
pub use hydraulic::HandCalculation;
#[cfg(feature = "gpu")]
pub(crate) use journeys::follow_newcomers;
pub(crate) use journeys::keep_journeys;
pub use journeys::{Hold, Journey, holds, journeys};
pub use summary::mean_flow;
pub(crate) use summary::summarise;
pub use summary::{AreaFigures, Cleared, Count, Figures, LeftInside, Summary};
pub use window::{CELL, TILE_SIDE};

use self::clearance::Clearance;
use self::counter::Counter;
use crate::crowd::{Carried, Crossing, Leavers, Passed, Position, Site, Snapshot, Threshold};
use crate::tick::{Clock, Rewind, Stage, Tick};
use crate::venue::{Line, Surface, Venue};

pub(crate) fn plugin(app: &mut App) {
    let systems = (count_crossings, density::sample_density, journeys::follow_people);
    app.add_systems(Tick, systems.chain().in_set(Stage::Measure));
    app.rewind_resource::<Tallies>();
}

#[derive(Resource, Clone)]
pub struct Tallies {
    exits: Vec<Counter>,
    doors: Vec<Counter>,
    lines: Vec<Counter>,
    /// One for each surface. Those of stairs count at their lower end, and forwards is up.
    stairs: Vec<Counter>,
    /// `None` once a step has been made on the GPU, which does not tell where people are.
    clearance: Option<Clearance>,
    pub evacuated: u32,
    /// The tick at which the latest of them left, by an exit that may be gone since.
    last_out: u64,
    person_ticks: u64,
    pub density: Option<DensityMap>,
    logs: Option<journeys::Logs>,
}

/// One exit, door, line or stair.
struct Counted<'a> {
    kind: &'static str,
    id: &'a str,
    /// What forwards is called, and backwards.
    ways: [&'static str; 2],
    counter: &'a Counter,
}

impl Tallies {
    pub fn new(venue: &Venue) -> Self {
        Self {
            exits: vec![Counter::default(); venue.exits.len()],
            doors: vec![Counter::default(); venue.own_doors().len()],
            lines: vec![Counter::default(); venue.lines.len()],
            stairs: vec![Counter::default(); venue.surfaces.len()],
            clearance: Some(Clearance::new(venue)),
            evacuated: 0,
            last_out: 0,
            person_ticks: 0,
            density: None,
            logs: None,
        }
    }

    /// The same tallies for a venue that was changed in mid-run. Things are known by their ids, and new ones start
    /// at zero.
    pub fn carried_over(&self, old: &Venue, new: &Venue) -> Self {
        fn by_id<T>(counters: &[Counter], old: &[T], new: &[T], id: impl Fn(&T) -> &String) -> Vec<Counter> {
            let was = |thing| old.iter().position(|earlier| id(earlier) == id(thing));
            new.iter().map(|thing| was(thing).map(|index| counters[index].carried_over()).unwrap_or_default()).collect()
        }
        Self {
            exits: by_id(&self.exits, &old.exits, &new.exits, |exit| &exit.id),
            doors: by_id(&self.doors, old.own_doors(), new.own_doors(), |door| &door.line.id),
            lines: by_id(&self.lines, &old.lines, &new.lines, |line| &line.id),
            stairs: by_id(&self.stairs, &old.surfaces, &new.surfaces, |surface| &surface.id),
            clearance: self.clearance.as_ref().map(|clearance| clearance.carried_over(old, new)),
            density: self.density.as_ref().map(|map| map.carried_over(old, new)),
            logs: self.logs.as_ref().map(|logs| logs.carried_over(old, new)),
            ..*self
        }
    }

    fn counted<'a>(&'a self, venue: &'a Venue) -> impl Iterator<Item = Counted<'a>> {
        let of_line =
            |kind| move |(line, counter): (&'a Line, _)| Counted { kind, id: &line.id, ways: line.ways(), counter };
        let exits = venue.exits.iter().zip(&self.exits);
        let exits = exits.map(|(exit, counter)| Counted { kind: "exit", id: &exit.id, ways: ["out", "in"], counter });
        let doors = venue.doors.iter().map(|door| &door.line).zip(&self.doors).map(of_line("door"));
        let is_stair = |surface: &Surface| surface.flight.as_ref().is_some_and(|flight| flight.opening.is_none());
        let stairs = venue.surfaces.iter().zip(&self.stairs);
        let stairs = stairs.filter(move |(surface, _)| self.clearance.is_some() && is_stair(surface));
        let stairs =
            stairs.map(|(stair, counter)| Counted { kind: "stair", id: &stair.id, ways: ["up", "down"], counter });
        exits.chain(doors).chain(venue.lines.iter().zip(&self.lines).map(of_line("line"))).chain(stairs)
    }

    pub fn out_by_exit(&self) -> Vec<u32> {
        self.exits.iter().map(|exit| exit.firsts.len() as u32).collect()
    }

    /// Takes in one tick: who `passed` what, and how many are `inside` after it. The snapshot is from before it.
    pub(crate) fn count(
        &mut self,
        passed: &[Crossing],
        inside: usize,
        (venue, snapshot): (&Venue, Option<&Snapshot>),
        clock: Clock,
    ) {
        self.person_ticks += inside as u64;
        let counters = self.doors.iter_mut().chain(&mut self.lines).chain(&mut self.stairs);
        counters.for_each(|counter| counter.settle(snapshot, clock));
        for &crossing in passed {
            match crossing.threshold {
                Threshold::Door(door) => {
                    self.doors.get_mut(door as usize).into_iter().for_each(|door| door.add(crossing, clock.tick))
                }
                Threshold::Line(line) => self.lines[line as usize].add(crossing, clock.tick),
                Threshold::Flight(surface) if is_at_foot_of_stair(venue, surface, crossing) => {
                    self.stairs[surface as usize].add(crossing, clock.tick);
                }
                Threshold::Flight(_) | Threshold::Lift => {}
                Threshold::Exit(exit) => {
                    self.exits[exit as usize].add_last(crossing.id, clock.tick);
                    self.last_out = clock.tick;
                    self.evacuated += 1;
                    self.person_ticks += 1;
                }
            }
        }
        match self.clearance.as_mut().zip(snapshot) {
            Some((clearance, snapshot)) => clearance.watch(passed, venue, snapshot, clock.tick),
            None => self.clearance = None,
        }
    }
}

/// A stand's own flights are not counted.
fn is_at_foot_of_stair(venue: &Venue, surface: u32, crossing: Crossing) -> bool {
    let stair = venue.surface(surface).flight.as_ref().filter(|flight| flight.opening.is_none());
    stair
        .zip(crossing.from)
        .is_some_and(|(stair, (_, point))| stair.ends[0].edge.distance(point) < stair.ends[1].edge.distance(point))
}

fn count_crossings(
    people: Query<&Position, Allow<Carried>>,
    (passed, leavers, snapshot, site): (Res<Passed>, Res<Leavers>, Res<Snapshot>, Res<Site>),
    clock: Res<Clock>,
    mut tallies: ResMut<Tallies>,
) {
    tallies.count(&passed.0, people.count() - leavers.count(), (&site.0, Some(&snapshot)), *clock);
}

/// Who passed one exit, door, line or stair.
pub struct Crossings<'a> {
    /// As the level names its table.
    pub kind: &'static str,
    pub id: &'a str,
    /// Each one's time in seconds, their id, and the way that they went, in order of time.
    pub people: Vec<(f64, u32, &'static str)>,
}

/// Exits, then doors, then lines, then stairs, each in the order of the level.
pub fn crossings(world: &World) -> Vec<Crossings<'_>> {
    let (tallies, clock, venue) = (world.resource::<Tallies>(), world.resource::<Clock>(), &world.resource::<Site>().0);
    let timed = |Counted { kind, id, ways, counter }| {
        let way = |is_forward: bool| ways[usize::from(!is_forward)];
        let people = Counter::passes(counter).map(|pass| (clock.time_of(pass.tick), pass.id, way(pass.is_forward)));
        Crossings { kind, id, people: people.collect() }
    };
    tallies.counted(venue).map(timed).collect()
}
