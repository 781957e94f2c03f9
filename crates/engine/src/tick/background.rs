//! Work that a helper may do beside the ticks, for a result that is wanted some ticks later.

use std::sync::{Arc, LazyLock};

use super::Threads;
use super::pool::run_in_background;

type Work<T> = Box<dyn FnOnce() -> T + Send>;

/// The work is done once, for all clones, by whoever first gets to it. So no result depends on threads.
pub(crate) struct BackgroundTask<T>(Arc<LazyLock<T, Work<T>>>);

impl<T: Send + Sync + 'static> BackgroundTask<T> {
    /// `work` may wait for an earlier task. It must not share itself out: a thread that waits for its shares takes
    /// up any task, and this one would wait for itself.
    pub fn new(threads: Threads, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let task = Arc::new(LazyLock::new(Box::new(work) as Work<T>));
        if threads.is_parallel {
            let if_still_wanted = Arc::downgrade(&task);
            run_in_background(move || _ = if_still_wanted.upgrade().inspect(|task| _ = LazyLock::force(task)));
        }
        Self(task)
    }

    /// The work is left to whoever first wants its result.
    pub fn put_off(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self::new(Threads { is_parallel: false }, work)
    }

    pub fn done(result: T) -> Self {
        let task = Self::put_off(move || result);
        task.result();
        task
    }

    /// `None` until the work is done.
    pub fn so_far(&self) -> Option<&T> {
        LazyLock::get(&self.0)
    }

    /// Waits for it, or does the work if nobody has begun.
    #[inline]
    pub fn result(&self) -> &T {
        &self.0
    }
}

impl<T: Default + Send + Sync + 'static> Default for BackgroundTask<T> {
    fn default() -> Self {
        Self::put_off(T::default)
    }
}

impl<T> Clone for BackgroundTask<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn each_is_done_once_though_others_wait_for_it_and_stages_go_on() {
        for threads in [true, false].map(|is_parallel| Threads { is_parallel }) {
            for _ in 0..200 {
                let runs = Arc::new(AtomicUsize::new(0));
                let counted = Arc::clone(&runs);
                let first = BackgroundTask::new(threads, move || counted.fetch_add(1, Ordering::Relaxed) + 10);
                let after = |index: usize| {
                    let first = first.clone();
                    BackgroundTask::new(threads, move || first.result() + index)
                };
                let (later, mut results) = ([0, 1, 2].map(after), [0; 3]);
                threads.for_each_in(&mut results, 9000, |index, result| *result = *later[index].result());
                assert_eq!((results, runs.load(Ordering::Relaxed)), ([10, 11, 12], 1));
            }
        }
    }
}
