//! Where people were in a run, thinned to what a report can hold.

use bevy::ecs::query::Allow;
use bevy::math::IVec2;
use throng_engine::crowd::{Carried, Leavers, Person, Position, Velocity};
use throng_engine::simulation::Simulation;

/// Places are kept to this many metres.
pub(crate) const GRAIN: f32 = 0.05;
/// What the 16 steps of speed and of density span, in m/s and in people a square metre.
pub(crate) const TOP_SPEED: f32 = 1.6;
pub(crate) const TOP_DENSITY: f32 = 4.0;
/// In seconds. Further apart than the longest, a straight line between two places would cut through walls.
const FIRST_GAP: f64 = 0.2;
const LONGEST_GAP: f64 = 2.0;
/// A sighting takes a little over three bytes, and the page a third more.
const MOST_SIGHTINGS: usize = 1_250_000;
const MOST_FRAMES: usize = 10_000;

/// It thins first the frames and then the people, by halves, as the run grows.
pub struct Replay {
    pub(crate) frames: Vec<Frame>,
    /// One in so many people is kept.
    pub(crate) stride: u32,
    /// In ticks.
    gap: u64,
    most_sightings: usize,
}

pub(crate) struct Frame {
    tick: u64,
    pub time: f64,
    /// All of them, whether kept or not.
    pub inside: u32,
    sightings: Vec<Sighting>,
}

#[derive(Clone, Copy)]
struct Sighting {
    id: u32,
    /// In grains, in the venue's coordinates.
    place: IVec2,
    surface: u16,
    /// The step of speed, over that of density.
    steps: u8,
}

impl Replay {
    /// Of a run that maps density.
    pub fn start(simulation: &mut Simulation) -> Self {
        Self::within(MOST_SIGHTINGS, simulation)
    }

    fn within(most_sightings: usize, simulation: &mut Simulation) -> Self {
        let gap = ((FIRST_GAP / simulation.time_step()).round() as u64).max(1);
        let mut replay = Self { frames: Vec::new(), stride: 1, gap, most_sightings };
        replay.take(simulation);
        replay
    }

    /// After each step.
    pub fn catch_up(&mut self, simulation: &mut Simulation) {
        if simulation.tick().is_multiple_of(self.gap) {
            self.take(simulation);
        }
    }

    /// Adds the run's last moment.
    #[must_use]
    pub fn finish(mut self, simulation: &mut Simulation) -> Self {
        self.take(simulation);
        self
    }

    fn take(&mut self, simulation: &mut Simulation) {
        if self.frames.last().is_some_and(|last| last.tick == simulation.tick()) {
            return;
        }
        self.make_room(simulation.time_step());
        simulation.refresh();
        let (world, density) = (simulation.world(), simulation.density());
        let mut frame = Frame { tick: simulation.tick(), time: simulation.time(), inside: 0, sightings: Vec::new() };
        let mut query = world.try_query_filtered::<(&Person, &Position, &Velocity), Allow<Carried>>();
        let (people, leavers) = (query.iter_mut().flat_map(|query| query.iter(world)), world.resource::<Leavers>());
        for (person, position, velocity) in people.filter(|(person, ..)| !leavers.has(person.id)) {
            frame.inside += 1;
            if is_kept(person.id, self.stride) {
                let cell = density.and_then(|map| map.cell_at(position.surface, position.point));
                let step = |share: f32| (15.0 * share).round().min(15.0) as u8;
                let crowding = step(cell.map_or(0.0, |(tile, cell)| tile.now[cell]) / TOP_DENSITY);
                frame.sightings.push(Sighting {
                    id: person.id,
                    place: (position.point / GRAIN).round().as_ivec2(),
                    surface: position.surface as u16,
                    steps: step(velocity.0.length() / TOP_SPEED) << 4 | crowding,
                });
            }
        }
        self.frames.push(frame);
    }

    fn make_room(&mut self, time_step: f64) {
        while self.frames.len() > MOST_FRAMES || self.sightings() > self.most_sightings {
            let can_part = 2.0 * self.gap as f64 * time_step <= LONGEST_GAP && self.frames.len() > 1;
            if can_part || self.frames.len() > MOST_FRAMES {
                self.gap *= 2;
                self.frames.retain(|frame| frame.tick.is_multiple_of(self.gap));
            } else {
                self.stride *= 2;
                for frame in &mut self.frames {
                    frame.sightings.retain(|sighting| is_kept(sighting.id, self.stride));
                    frame.sightings.shrink_to_fit();
                }
            }
        }
    }

    fn sightings(&self) -> usize {
        self.frames.iter().map(|frame| frame.sightings.len()).sum()
    }

    /// As replay.js reads it. A leg is one person's time on one surface: whether it goes on from the leg before,
    /// its surface, first frame and length, and then for each frame the move east and north, and the steps.
    pub(crate) fn legs(&self) -> Vec<u8> {
        let numbered = (0u32..).zip(&self.frames);
        let mut all: Vec<(u32, &Sighting)> =
            numbered.flat_map(|(number, frame)| frame.sightings.iter().map(move |seen| (number, seen))).collect();
        all.sort_unstable_by_key(|(frame, seen)| (seen.id, *frame));
        let follows = |a: &(u32, &Sighting), b: &(u32, &Sighting)| a.1.id == b.1.id && a.0 + 1 == b.0;
        let (mut bytes, mut last) = (Vec::new(), IVec2::ZERO);
        for track in all.chunk_by(follows) {
            for (number, leg) in track.chunk_by(|a, b| a.1.surface == b.1.surface).enumerate() {
                for value in [u32::from(number > 0), leg[0].1.surface.into(), leg[0].0, leg.len() as u32] {
                    push_varint(&mut bytes, value);
                }
                for (_, seen) in leg {
                    for moved in (seen.place - std::mem::replace(&mut last, seen.place)).to_array() {
                        push_varint(&mut bytes, (moved << 1 ^ moved >> 31) as u32);
                    }
                    bytes.push(seen.steps);
                }
            }
        }
        bytes
    }
}

/// Ids count from 1, so the first person is always kept.
fn is_kept(id: u32, stride: u32) -> bool {
    id.saturating_sub(1).is_multiple_of(stride)
}

/// Seven bits to a byte, the lowest first.
fn push_varint(bytes: &mut Vec<u8>, mut value: u32) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

#[cfg(test)]
mod tests {
    use throng_engine::Level;

    use super::*;

    #[test]
    fn a_run_that_outgrows_its_room_loses_frames_and_then_people_but_keeps_true_counts() {
        let level = Level::load("wander").unwrap().with("simulation.time_limit", 21);
        let mut simulation = Simulation::new(&level).unwrap();
        let people = simulation.head_count();
        let mut replay = Replay::within(4 * people as usize, &mut simulation);
        while !simulation.is_over() {
            simulation.step();
            replay.catch_up(&mut simulation);
        }
        let replay = replay.finish(&mut simulation);
        let times: Vec<f64> = replay.frames.iter().map(|frame| (10.0 * frame.time).round()).collect();
        assert_eq!((&times[..3], times.last(), replay.stride), (&[0.0, 16.0, 32.0][..], Some(&210.0), 4));
        assert!(replay.frames.iter().all(|frame| frame.inside == people));
        assert!(replay.frames.iter().all(|frame| frame.sightings.len() as u32 == people.div_ceil(4)));
        assert!(replay.legs().len() < 4 * replay.sightings());
    }
}
