//! Does the runs, one a core and the largest first.

use std::cmp::Reverse;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use throng_engine::level::{Level, Problems, Report};
use throng_engine::simulation::Simulation;

use super::bench::Job;
use super::tracks::Run;

/// Whoever waits for the runs.
pub struct Watcher<'a> {
    pub is_stopped: &'a (dyn Fn() -> bool + Sync),
    /// Is told the runs done, how many there are, and the share of the work that is done.
    pub on_progress: &'a (dyn Fn(usize, usize, f64) + Sync),
}

struct Ready<'a> {
    job: &'a Job,
    level: Level,
    /// About in proportion to its work.
    weight: usize,
    left_inside: OnceLock<u32>,
}

impl<'a> Ready<'a> {
    fn new(job: &'a Job, settings: &[String]) -> Result<Self, Problems> {
        /// A run's routes cost about as much as this many people.
        const OVERHEAD: usize = 30;
        let (level, mut report) = (job.trial.level(settings), Report::default());
        let content = level.read(&mut report);
        let problems = level.problems(report);
        let Some(content) = content.filter(|_| !problems.has_errors()) else { return Err(problems) };
        let people: u32 = content.crowds.iter().map(|crowd| crowd.count()).sum();
        let level = level.with("simulation.seed", content.settings.seed.wrapping_add(job.repeat));
        Ok(Self { job, level, weight: OVERHEAD + people as usize, left_inside: OnceLock::new() })
    }

    fn run(&self, is_parallel: bool, is_stopped: &dyn Fn() -> bool) -> Result<(), Problems> {
        let mut simulation = Simulation::new(&self.level)?;
        simulation.set_parallel(is_parallel);
        let window = self.job.trial.window;
        let run = Run::record(&mut simulation, window, is_stopped);
        if let Some(failure) = simulation.failure() {
            return Err(failure.clone());
        }
        if let Some(run) = run {
            self.job.observers.iter().for_each(|observe| observe(&run));
            // A run through a window is cut short on purpose, unless its level's time limit came first.
            let is_cut_short = window.is_some_and(|window| simulation.time() >= window.seconds);
            // Only a case that is about falling has any dose, and it judges that itself.
            let settled = simulation.evacuated() + simulation.in_refuge() + simulation.incapacitated();
            let inside = simulation.head_count() - settled;
            self.left_inside.get_or_init(|| if is_cut_short { 0 } else { inside });
        }
        Ok(())
    }
}

/// Gives the number of people that each job left inside. `None` if the work was stopped.
pub(super) fn do_all(
    jobs: &[Job],
    settings: &[String],
    threads: usize,
    watcher: &Watcher,
) -> Result<Option<Vec<u32>>, Problems> {
    let ready = jobs.iter().map(|job| Ready::new(job, settings)).collect::<Result<Vec<_>, _>>()?;
    let mut queue: Vec<&Ready> = ready.iter().collect();
    queue.sort_by_key(|run| Reverse(run.weight));
    let total: usize = ready.iter().map(|run| run.weight).sum();
    let ([next, done, weight_done], failure) = (<[AtomicUsize; 3]>::default(), OnceLock::new());
    let is_stopped = || (watcher.is_stopped)() || failure.get().is_some();
    (watcher.on_progress)(0, ready.len(), 0.0);
    let work = || {
        while let Some(run) = queue.get(next.fetch_add(1, Relaxed)).filter(|_| !is_stopped()) {
            // Whole runs side by side waste nothing on sharing a step, unless one would outlast all the rest.
            if let Err(problems) = run.run(run.weight > total / threads, &is_stopped) {
                failure.get_or_init(|| problems);
            }
            let share = (weight_done.fetch_add(run.weight, Relaxed) + run.weight) as f64 / total as f64;
            (watcher.on_progress)(done.fetch_add(1, Relaxed) + 1, ready.len(), share);
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..threads.min(queue.len()) {
            scope.spawn(work);
        }
    });
    failure.into_inner().map_or_else(|| Ok(ready.iter().map(|run| run.left_inside.get().copied()).collect()), Err)
}
