//! A part of a frame that is dear to make, and so is kept for a while.

use std::time::Instant;

/// It is kept for this many times what it took to make, so that it takes a small share of the thread.
pub(super) const KEPT_PER_COST: u32 = 10;

pub(super) struct Seldom<T>(Option<(T, Instant)>);

impl<T> Default for Seldom<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Seldom<T> {
    pub fn get(&mut self, must_be_fresh: bool, make: impl FnOnce() -> T) -> &T {
        let began = Instant::now();
        self.0.take_if(|(_, stale_at)| must_be_fresh || *stale_at <= began);
        &self.0.get_or_insert_with(|| (make(), began + KEPT_PER_COST * began.elapsed())).0
    }
}
