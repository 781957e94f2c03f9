//! The order of a step, its clock, and how its work is shared between threads.

use bevy::ecs::batching::BatchingStrategy;
use bevy::ecs::query::IterQueryData;
use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

/// The schedule that moves the crowd on by one step.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tick;

/// The stages of a [`Tick`], in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Doors and exits follow their timetable, and people who are due enter.
    Spawn,
    /// Everybody is sorted by place into a snapshot, which is all that later stages know of other people.
    Index,
    /// Each person looks through their cone.
    Perceive,
    /// Each picks one behaviour.
    Decide,
    /// Each learns which way their goal lies.
    Route,
    /// The model picks the velocity that each wants.
    Steer,
    /// People give way, and move as far as bodies and walls let them.
    Move,
    /// Doors and exits let people through, or hold them back.
    Leave,
    /// Counts, densities and speeds are taken.
    Measure,
}

pub(crate) fn plugin(app: &mut App) {
    use Stage::{Decide, Index, Leave, Measure, Move, Perceive, Route, Spawn, Steer};
    let mut schedule = Schedule::new(Tick);
    schedule
        // Threads share the people within a stage, so there is nothing to gain from running stages side by side.
        .set_executor(SingleThreadedExecutor::new())
        .set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() })
        .configure_sets((Spawn, Index, Perceive, Decide, Route, Steer, Move, Leave, Measure).chain())
        .add_systems(advance_clock.after(Move).before(Leave));
    app.add_schedule(schedule);
}

fn advance_clock(mut clock: ResMut<Clock>) {
    clock.tick += 1;
}

#[derive(Resource, Clone, Copy, Debug)]
pub(crate) struct Clock {
    /// How many moves have been made.
    pub tick: u64,
    pub step: f64,
}

impl Clock {
    pub fn time(self) -> f64 {
        self.time_of(self.tick)
    }

    /// Rounded to a nanosecond, so that 3 steps of 0.05 s read 0.15.
    pub fn time_of(self, tick: u64) -> f64 {
        (tick as f64 * self.step * 1e9).round() / 1e9
    }

    /// The first tick at or after `seconds`.
    pub fn tick_at(self, seconds: f64) -> u64 {
        (seconds / self.step - 1e-6).ceil() as u64
    }

    /// The number of ticks nearest to `seconds`, and at least one.
    pub fn ticks_in(self, seconds: f64) -> u64 {
        ((seconds / self.step).round() as u64).max(1)
    }

    pub fn seconds(self) -> f32 {
        self.step as f32
    }
}

/// Whether a simulation shares its work out. The results are the same either way.
#[derive(Resource, Clone, Copy, Debug)]
pub(crate) struct Threads {
    pub is_parallel: bool,
}

/// With fewer people or nodes than this to a thread, waking it costs more than it saves.
const SMALLEST_BATCH: usize = 256;

impl Threads {
    fn count_for(self, items: usize) -> usize {
        let pool = ComputeTaskPool::try_get().filter(|_| self.is_parallel);
        pool.map_or(1, |pool| pool.thread_num().min(items / SMALLEST_BATCH).max(1))
    }

    /// Does `work` for each person. It may write only to that person.
    pub fn for_each<D: IterQueryData>(self, people: &mut Query<D>, work: impl Fn(D::Item<'_, '_>) + Send + Sync) {
        if self.count_for(people.count()) == 1 {
            people.iter_mut().for_each(work);
        } else {
            let batches = BatchingStrategy::new().batches_per_thread(4).min_batch_size(SMALLEST_BATCH);
            people.par_iter_mut().batching_strategy(batches).for_each(&work);
        }
    }

    /// Does `work` for each item, with its index. `weight` is what one item costs, counted in people.
    pub fn for_each_in<T: Send>(self, items: &mut [T], weight: usize, work: impl Fn(usize, &mut T) + Send + Sync) {
        let threads = self.count_for(items.len() * weight).min(items.len());
        let batch = items.len().div_ceil(4 * threads.max(1)).max(1);
        let run = |first: usize, items: &mut [T]| (first..).zip(items).for_each(|(index, item)| work(index, item));
        if threads <= 1 {
            return run(0, items);
        }
        ComputeTaskPool::get().scope(|scope| {
            for (number, items) in items.chunks_mut(batch).enumerate() {
                let run = &run;
                scope.spawn(async move { run(number * batch, items) });
            }
        });
    }
}
