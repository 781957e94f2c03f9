//! Sifts the cells round each observer for those in their cone, and those close enough to touch.

use fearless_simd::prelude::*;

use super::observers::Observers;
use crate::crowd::sensing::senses::Senses;
use crate::crowd::sensing::snapshot::{Cells, Snapshot};
use crate::simd::{Floats, LANES, Wholes};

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
        make_room(&mut self.slots, length);
    }
}

#[inline(always)]
fn make_room<T: Clone + Default>(items: &mut Vec<T>, length: usize) {
    #[cold]
    fn grow<T: Clone + Default>(items: &mut Vec<T>, length: usize) {
        items.resize((2 * length).max(256), T::default());
    }
    if items.len() < length {
        grow(items, length);
    }
}

/// No row of it straddles two lines of the cache.
#[repr(align(32))]
struct SetLanes([[u32; LANES]; 1 << LANES]);

/// For each mask, its set lanes in order.
static SET_LANES: SetLanes = {
    let (mut all, mut mask) = ([[0; LANES]; 1 << LANES], 0);
    while mask < all.len() {
        let (mut left, mut count) = (mask, 0);
        while left != 0 {
            all[mask][count] = left.trailing_zeros();
            (left, count) = (left & (left - 1), count + 1);
        }
        mask += 1;
    }
    SetLanes(all)
};

/// Writes the `wanted` of the slots from `first` at `end` of `list`, and moves that on.
#[inline(always)]
fn add<S: Simd>(list: &mut [u32], end: &mut usize, first: Wholes<S>, wanted: u8) {
    let slots = first + Wholes::load_array_ref(first.simd, &SET_LANES.0[usize::from(wanted)]);
    slots.store_slice(&mut list[*end..*end + LANES]);
    *end += wanted.count_ones() as usize;
}

/// Up to a vector of slots that one observer has to sift.
#[derive(Clone, Copy, Default)]
struct Stretch {
    first: u32,
    lane: u8,
    /// A bit for each slot. Until it is sifted, they are set for all that belong to it.
    seen: u8,
    felt: u8,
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
        let (low, high) = senses.bounds(observers.heading, [observers.close_range, observers.breadth]);
        let cells = snapshot.cells_of_each(observers.surface, observers.point + low, observers.point + high);
        let count = self.find_stretches(snapshot, cells);
        // Three short loops overlap their waits better than one long one.
        sift(simd, &mut self.stretches[..count], snapshot, senses, observers);
        self.list(simd, count);
    }

    /// Returns how many there are.
    #[inline(always)]
    fn find_stretches(&mut self, snapshot: &Snapshot, cells: [Cells; LANES]) -> usize {
        let mut count = 0;
        for (lane, cells) in (0..).zip(cells) {
            for run in snapshot.runs_in(cells) {
                let (mut first, end) = (run.start as u32, run.end as u32);
                // Two hold nearly any run, and writing both costs less than guessing wrong how many it needs.
                loop {
                    make_room(&mut self.stretches, count + 2);
                    let pair = &mut self.stretches[count..count + 2];
                    for stretch in pair {
                        let slots = end.saturating_sub(first).min(LANES as u32);
                        let all = ((1u32 << slots) - 1) as u8;
                        *stretch = Stretch { first, lane, seen: all, felt: all };
                        (count, first) = (count + usize::from(slots > 0), first + LANES as u32);
                    }
                    if first >= end {
                        break;
                    }
                }
            }
        }
        count
    }

    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, count: usize) {
        for lists in [&mut self.seen, &mut self.felt] {
            lists.make_room((count + 2) * LANES);
            lists.starts = [0; LANES + 1];
        }
        let (seen, felt) = (&mut self.seen.slots[..], &mut self.felt.slots[..]);
        let (mut seen_count, mut felt_count) = (0, 0);
        for stretch in &self.stretches[..count] {
            let (first, lane) = (Wholes::splat(simd, stretch.first), usize::from(stretch.lane) % LANES);
            add(seen, &mut seen_count, first, stretch.seen);
            add(felt, &mut felt_count, first, stretch.felt);
            (self.seen.starts[lane + 1], self.felt.starts[lane + 1]) = (seen_count, felt_count);
        }
        // Somebody with nothing to sift has an empty list.
        for lane in 0..LANES {
            self.seen.starts[lane + 1] = self.seen.starts[lane + 1].max(self.seen.starts[lane]);
            self.felt.starts[lane + 1] = self.felt.starts[lane + 1].max(self.felt.starts[lane]);
        }
    }
}

#[inline(always)]
fn sift<S: Simd>(simd: S, stretches: &mut [Stretch], snapshot: &Snapshot, senses: &Senses, observers: &Observers<S>) {
    let (range_squared, edge) = (senses.range * senses.range, senses.edge_cosine_squared);
    let (close_squared, length) = (observers.close_range * observers.close_range, snapshot.x.len());
    let (xs, ys, ids, surfaces) =
        (&snapshot.x[..], &snapshot.y[..length], &snapshot.id[..length], &snapshot.surface[..length]);
    for stretch in stretches {
        let (lane, all) = (usize::from(stretch.lane) % LANES, stretch.first as usize..stretch.first as usize + LANES);
        let (point, heading) = (observers.point.at(lane), observers.heading.at(lane));
        let x = Floats::from_slice(simd, &xs[all.clone()]) - point.x;
        let y = Floats::from_slice(simd, &ys[all.clone()]) - point.y;
        let (distance_squared, ahead) = (x * x + y * y, x * heading.x + y * heading.y);
        let is_here = Wholes::from_slice(simd, &surfaces[all.clone()]).simd_eq(observers.surface[lane]);
        let is_other = !Wholes::from_slice(simd, &ids[all]).simd_eq(observers.id[lane]);
        stretch.felt &= (is_here & is_other & distance_squared.simd_lt(close_squared[lane])).to_bitmask() as u8;
        // No cone holds its own tip, so nobody sees themselves.
        let in_cone = (ahead * ahead.abs()).simd_gt(distance_squared * edge)
            & (y * heading.x - x * heading.y).abs().simd_le(observers.breadth[lane]);
        stretch.seen &= (is_here & in_cone & distance_squared.simd_lt(range_squared)).to_bitmask() as u8;
    }
}
