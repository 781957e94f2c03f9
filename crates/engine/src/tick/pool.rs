//! The threads that help whoever steps a simulation, and how they are kept awake.
//!
//! Waking a thread is slow beside a short stage, above all on a virtual core. So within a tick nobody sleeps:
//! the caller waits awake for the last batches, and the helpers for the next stage.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use bevy::tasks::{TaskPool, TaskPoolBuilder, available_parallelism};

type Tasks = VecDeque<Box<dyn FnOnce() + Send>>;

/// Not Bevy's pool, or a window's or a game's systems would queue behind the crowd.
static HELPERS: OnceLock<TaskPool> = OnceLock::new();
/// Tasks that no thread has taken up. One may be taken before it is counted.
static UNTAKEN: AtomicIsize = AtomicIsize::new(0);

/// Sets how many threads share a stage, in all simulations of this process. It has no effect once one has.
pub fn start_threads(count: Option<usize>) {
    helpers(count);
}

fn helpers(threads: Option<usize>) -> &'static TaskPool {
    HELPERS.get_or_init(|| {
        let count = threads.unwrap_or_else(available_parallelism).saturating_sub(1);
        TaskPoolBuilder::new().num_threads(count).thread_name("throng".to_owned()).build()
    })
}

/// The helpers and the caller. A process that was forked, as by Python's `multiprocessing`, has lost its helpers.
pub(super) fn thread_count() -> usize {
    static PROCESS: OnceLock<u32> = OnceLock::new();
    let own = std::process::id();
    if *PROCESS.get_or_init(|| own) == own { helpers(None).thread_num() + 1 } else { 1 }
}

/// Calls `work` with each number below `threads`, side by side. The caller starts on 0 at once.
pub(super) fn side_by_side(threads: usize, work: impl Fn(usize) + Sync) {
    let (pool, caller, at_work) = (helpers(None), thread::current().id(), AtomicUsize::new(0));
    let await_work = move || {
        if thread::current().id() != caller {
            std::iter::from_fn(|| background_tasks().pop_front()).for_each(|task| task());
            stay_awake_while(|| UNTAKEN.load(Ordering::Relaxed) <= 0);
        }
    };
    let help = |own: usize| {
        UNTAKEN.fetch_sub(1, Ordering::Relaxed);
        at_work.fetch_add(1, Ordering::Relaxed);
        work(own);
        pool.spawn(async move { await_work() }).detach();
        at_work.fetch_sub(1, Ordering::Relaxed);
    };
    pool.scope(|scope| {
        for own in 1..threads {
            let help = &help;
            scope.spawn(async move { help(own) });
            UNTAKEN.fetch_add(1, Ordering::Relaxed);
        }
        work(0);
        stay_awake_while(|| at_work.load(Ordering::Relaxed) > 0);
    });
}

/// The next helper to finish a stage does `work`. Meanwhile the others take over its share of later ones.
pub(super) fn run_in_background(work: impl FnOnce() + Send + 'static) {
    if thread_count() > 1 {
        background_tasks().push_back(Box::new(work));
    }
}

fn background_tasks() -> MutexGuard<'static, Tasks> {
    /// Not tasks of the pool, which whoever steps would take up too.
    static TASKS: Mutex<Tasks> = Mutex::new(VecDeque::new());
    TASKS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives the core to any other thread that wants it meanwhile.
fn stay_awake_while(is_waiting: impl Fn() -> bool) {
    /// Enough for what one thread does alone between two stages.
    const LONGEST: Duration = Duration::from_millis(1);
    let start = Instant::now();
    while is_waiting() && start.elapsed() < LONGEST {
        thread::yield_now();
    }
}
