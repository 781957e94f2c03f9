//! Sifts the cells round each observer for those in their cone, and those close enough to touch.

use fearless_simd::prelude::*;

use super::observers::Observers;
use crate::crowd::grid::{STRIDE, Snapshot};
use crate::crowd::senses::Senses;
use crate::lanes::{Floats, LANES, Mask, Wholes};

/// Slots in the snapshot, one observer's after another's.
#[derive(Default)]
pub(super) struct Lists {
    /// Beyond the last list, stale slots that are safe to read.
    pub slots: Vec<u32>,
    /// Where each observer's list starts, and then where the last one ends.
    pub starts: [usize; LANES + 1],
}

impl Lists {
    #[inline(always)]
    pub fn count(&self, lane: usize) -> usize {
        self.starts[lane + 1] - self.starts[lane]
    }

    #[inline(always)]
    pub fn make_room(&mut self, length: usize) {
        #[cold]
        fn grow(slots: &mut Vec<u32>, length: usize) {
            slots.resize((2 * length).max(256), 0);
        }
        if self.slots.len() < length {
            grow(&mut self.slots, length);
        }
    }
}

/// For each mask, its set lanes in order.
static SET_LANES: [[u32; LANES]; 1 << LANES] = {
    let (mut all, mut mask) = ([[0; LANES]; 1 << LANES], 0);
    while mask < all.len() {
        let (mut left, mut count) = (mask, 0);
        while left != 0 {
            all[mask][count] = left.trailing_zeros();
            (left, count) = (left & (left - 1), count + 1);
        }
        mask += 1;
    }
    all
};

/// Writes the `wanted` of the slots from `first` at `end` of `list`, and moves that on.
#[inline(always)]
fn add<S: Simd>(list: &mut [u32], end: &mut usize, first: Wholes<S>, wanted: Mask<S>) {
    let bits = wanted.to_bitmask() as u8;
    (first + Wholes::load_array_ref(first.simd, &SET_LANES[usize::from(bits)])).store_slice(&mut list[*end..][..LANES]);
    *end += bits.count_ones() as usize;
}

/// Slots that one observer has to sift. Two vectors hold nearly any row's.
#[derive(Clone, Copy)]
struct Stretch {
    lane: u32,
    first: u32,
    end: u32,
}

/// Whom the observers see, and whom they feel, seen or not.
#[derive(Default)]
pub(super) struct Around {
    pub seen: Lists,
    pub felt: Lists,
    stretches: Vec<Stretch>,
}

impl Around {
    #[inline(always)]
    pub fn look<S: Simd>(&mut self, simd: S, snapshot: &Snapshot, senses: &Senses, observers: &Observers<S>) {
        let (low, high) = senses.bounds(observers.heading, observers.close_range);
        let cells = snapshot.cells_of_each(observers.surface, observers.point + low, observers.point + high);
        self.stretches.clear();
        for (lane, cells) in (0..).zip(cells) {
            for run in snapshot.runs_in(cells) {
                let (mut first, end) = (run.start as u32, run.end as u32);
                while first < end {
                    self.stretches.push(Stretch { lane, first, end });
                    first += STRIDE as u32;
                }
            }
        }
        for lists in [&mut self.seen, &mut self.felt] {
            lists.make_room((self.stretches.len() + 1) * STRIDE);
            lists.starts = [0; LANES + 1];
        }
        self.sift(simd, snapshot, senses, observers);
        // Somebody with nothing to sift has an empty list.
        for lane in 0..LANES {
            self.seen.starts[lane + 1] = self.seen.starts[lane + 1].max(self.seen.starts[lane]);
            self.felt.starts[lane + 1] = self.felt.starts[lane + 1].max(self.felt.starts[lane]);
        }
    }

    #[inline(always)]
    fn sift<S: Simd>(&mut self, simd: S, snapshot: &Snapshot, senses: &Senses, observers: &Observers<S>) {
        let (range_squared, edge) = (senses.range * senses.range, senses.edge_cosine_squared);
        let (close_squared, length) = (observers.close_range * observers.close_range, snapshot.x.len());
        let (xs, ys, ids, surfaces) =
            (&snapshot.x[..], &snapshot.y[..length], &snapshot.id[..length], &snapshot.surface[..length]);
        let (seen, felt, lanes) =
            (&mut self.seen.slots[..], &mut self.felt.slots[..], Wholes::from_fn(simd, |lane| lane as u32));
        let (mut seen_count, mut felt_count) = (0, 0);
        for &Stretch { lane, first, end } in &self.stretches {
            let (lane, all) = (lane as usize % LANES, first as usize..first as usize + STRIDE);
            let (point, heading) = (observers.point.at(lane), observers.heading.at(lane));
            let (xs, ys, ids, surfaces) = (&xs[all.clone()], &ys[all.clone()], &ids[all.clone()], &surfaces[all]);
            for half in [0, LANES] {
                let first = Wholes::splat(simd, first) + half as u32;
                let is_here = (first + lanes).cast_signed().simd_lt(end as i32)
                    & Wholes::from_slice(simd, &surfaces[half..][..LANES]).simd_eq(observers.surface[lane]);
                let x = Floats::from_slice(simd, &xs[half..][..LANES]) - point.x;
                let y = Floats::from_slice(simd, &ys[half..][..LANES]) - point.y;
                let (distance_squared, ahead) = (x * x + y * y, x * heading.x + y * heading.y);
                let is_other = !Wholes::from_slice(simd, &ids[half..][..LANES]).simd_eq(observers.id[lane]);
                add(felt, &mut felt_count, first, is_here & is_other & distance_squared.simd_lt(close_squared[lane]));
                // No cone holds its own tip, so nobody sees themselves.
                let in_cone = (ahead * ahead.abs()).simd_gt(distance_squared * edge);
                add(seen, &mut seen_count, first, is_here & in_cone & distance_squared.simd_lt(range_squared));
            }
            (self.seen.starts[lane + 1], self.felt.starts[lane + 1]) = (seen_count, felt_count);
        }
    }
}
