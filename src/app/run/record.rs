//! What the plots show of a run.

use std::sync::Arc;

use throng_engine::crowd::{Behaviour, Perception, Roster, Seed, Site, Velocity};
use throng_engine::level::Backend;
use throng_engine::measure::{Summary, Tallies};
use throng_engine::simulation::Simulation;
use throng_engine::venue::Venue;

use super::{Script, differences};

/// Samples start this many simulated seconds apart. The gap doubles whenever they grow too many.
const FIRST_GAP: f64 = 0.25;
const MOST_SAMPLES: usize = 800;
/// A crowd on the GPU has its speeds taken only in one of so many samples.
const SAMPLES_PER_READ_BACK: u64 = 4;
/// In people a square metre.
pub(in crate::app) const DENSITY_BIN: f32 = 0.25;
const BINS: usize = 32;
/// Of the people in a sample, about this many are kept as dots.
const DOTS: usize = 200;

pub(in crate::app) const LEVEL_EDITED: &str = "level edited";

/// One branch of a run, as far as it has gone.
#[derive(Clone)]
pub(in crate::app) struct Record {
    /// Counted from 1, through the branches and restarts of a level.
    pub number: u32,
    pub seed: u64,
    /// The one that it started with.
    pub model: &'static str,
    /// Never empty.
    pub samples: Vec<Arc<Sample>>,
    /// What was changed, at which tick, or will be.
    pub changes: Vec<(u64, String)>,
    pub script: Arc<Script>,
    pub last_tick: u64,
    /// Once the run is over.
    pub summary: Option<Arc<Summary>>,
    pub time_step: f64,
    gap: u64,
}

pub(in crate::app) struct Sample {
    pub tick: u64,
    pub time: f64,
    /// Those who are inside.
    pub inside: u32,
    pub contacts: u64,
    /// The ids of the exits, which an edit may change.
    pub exits: Arc<[String]>,
    pub out_by_exit: Vec<u32>,
    /// For each bin of density, how many walkers have been seen in it so far, and the sum of their speeds.
    pub speeds: [(u64, f64); BINS],
    /// Density and speed of some who walk now.
    pub dots: Vec<[f32; 2]>,
}

impl Record {
    pub fn new(number: u32, start: &Simulation, changes: Vec<String>) -> Self {
        Self {
            number,
            seed: start.world().resource::<Seed>().0,
            model: start.model(),
            samples: vec![Arc::new(Sample::of(start, None).with_speeds(start))],
            changes: changes.into_iter().map(|change| (0, change)).collect(),
            script: Arc::new(Script::of(start)),
            last_tick: 0,
            summary: start.is_over().then(|| Arc::new(start.summary())),
            time_step: start.time_step(),
            gap: (FIRST_GAP / start.time_step()).ceil() as u64,
        }
    }

    /// After each step. A replay adds nothing.
    pub fn note(&mut self, simulation: &mut Simulation) {
        if simulation.tick() <= self.last_tick {
            return;
        }
        self.last_tick = simulation.tick();
        if self.samples.len() >= MOST_SAMPLES {
            self.gap *= 2;
            self.samples.retain(|sample| sample.tick.is_multiple_of(self.gap));
        }
        if self.last_tick.is_multiple_of(self.gap) || simulation.is_over() {
            let mut sample = Sample::of(simulation, self.samples.last().map(|last| &**last));
            let is_read = simulation.is_over() || self.last_tick.is_multiple_of(SAMPLES_PER_READ_BACK * self.gap);
            if is_read || simulation.backend() == Backend::Cpu {
                simulation.refresh();
                sample = sample.with_speeds(simulation);
            }
            self.samples.push(Arc::new(sample));
        }
        self.summary = (simulation.is_over() && simulation.failure().is_none()).then(|| Arc::new(simulation.summary()));
    }

    /// The next run, which is the same as this one up to `tick`.
    pub fn branched_at(&self, tick: u64) -> Self {
        let mut next = Self { number: self.number + 1, last_tick: tick, summary: None, ..self.clone() };
        next.samples.retain(|sample| sample.tick <= tick);
        next
    }

    /// Every way in which this run is unlike `other`, in words.
    pub fn unlike(&self, other: &Self) -> Vec<String> {
        let only_in = |(run, other): (&Self, &Self)| -> Vec<String> {
            let is_own =
                |change: &&(u64, String)| !other.changes.contains(change) && **change != (0, LEVEL_EDITED.to_owned());
            let own = run.changes.iter().filter(is_own);
            own.map(|(tick, what)| format!("Only run {}: {what} at {:.1} s", run.number, run.time_of(*tick))).collect()
        };
        let [text, other_text] = [self, other].map(|run| run.script.level.text());
        let drawn = (text != other_text)
            .then(|| differences(other_text, text).unwrap_or_else(|| vec![LEVEL_EDITED.to_owned()]));
        let from_start = [
            (self.seed != other.seed).then(|| format!("seed {}, not {}", self.seed, other.seed)),
            (self.model != other.model).then(|| format!("model {}, not {}", self.model, other.model)),
        ];
        let from_start = from_start.into_iter().flatten().chain(drawn.into_iter().flatten());
        let from_start = from_start.map(|what| format!("Run {} begins with {what}", self.number));
        from_start.chain([(self, other), (other, self)].into_iter().flat_map(only_in)).collect()
    }

    pub fn time_of(&self, tick: u64) -> f64 {
        tick as f64 * self.time_step
    }

    pub fn safe_time(&self) -> Option<f64> {
        self.summary.as_ref()?.safe_time
    }

    /// The samples up to `tick`. Never empty.
    pub fn up_to(&self, tick: u64) -> &[Arc<Sample>] {
        &self.samples[..self.samples.partition_point(|sample| sample.tick <= tick)]
    }
}

impl Sample {
    fn of(simulation: &Simulation, before: Option<&Self>) -> Self {
        let world = simulation.world();
        Self {
            tick: simulation.tick(),
            time: simulation.time(),
            inside: simulation.head_count() - simulation.evacuated() - world.resource::<Roster>().still_to_enter(),
            contacts: simulation.collisions(),
            exits: exit_ids(&world.resource::<Site>().0, before),
            out_by_exit: world.resource::<Tallies>().out_by_exit(),
            speeds: before.map_or([(0, 0.0); BINS], |before| before.speeds),
            dots: before.map(|before| before.dots.clone()).unwrap_or_default(),
        }
    }

    fn with_speeds(mut self, simulation: &Simulation) -> Self {
        let world = simulation.world();
        self.dots.clear();
        let Some(mut people) = world.try_query::<(&Perception, &Velocity, &Behaviour)>() else { return self };
        let stride = people.iter(world).len().div_ceil(DOTS);
        for (number, (seen, velocity, behaviour)) in (1_usize..).zip(people.iter(world)) {
            // At time 0 nobody has looked or moved yet.
            if *behaviour == Behaviour::Wait || self.tick == 0 {
                continue;
            }
            let (density, speed) = (seen.density(), velocity.0.length());
            if let Some((count, sum)) = self.speeds.get_mut((density / DENSITY_BIN) as usize) {
                (*count, *sum) = (*count + 1, *sum + f64::from(speed));
            }
            if number.is_multiple_of(stride) {
                self.dots.push([density, speed]);
            }
        }
        self
    }

    pub fn out_by(&self, exit: &str) -> Option<u32> {
        self.exits.iter().position(|id| id == exit).map(|index| self.out_by_exit[index])
    }
}

fn exit_ids(venue: &Venue, before: Option<&Sample>) -> Arc<[String]> {
    let ids = || venue.exits.iter().map(|exit| &exit.id);
    let same = before.map(|before| &before.exits).filter(|known| known.iter().eq(ids()));
    same.map_or_else(|| ids().cloned().collect(), Arc::clone)
}
