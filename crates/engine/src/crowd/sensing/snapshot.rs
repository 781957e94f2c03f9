//! The snapshot: everybody sorted by grid cell. What says who is near has an array a field.
//!
//! Cells are a row high and a narrow column wide, so a person's neighbours lie in at most three runs of memory.
//! Cell numbers wrap round a table sized by the crowd, so a vast site costs no more than a room. Far people
//! who share a bucket fail the distance test like anybody else.

use std::ops::Range;

use bevy::prelude::*;
use fearless_simd::prelude::*;

use super::senses::Senses;
use crate::crowd::components::Position;
use crate::crowd::moving::right_of_way::Claim;
use crate::geometry::Segment;
use crate::simd::{Floats, LANES, Mask, Vectors, WHOLE, Wholes, each_lane, fetch, set_bits, transposed};
use crate::venue::Venue;

const COLUMNS_PER_METRE: f32 = 2.0;

#[derive(Resource, Clone, Default)]
pub struct Snapshot {
    /// These four are padded by a vector, so a load may run past the last person.
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    pub surface: Vec<u32>,
    pub id: Vec<u32>,
    /// What is asked of those in the cone. It too is padded.
    pub(crate) motions: Vec<Motion>,
    /// What is asked only of those who are very near.
    pub details: Vec<Details>,
    pub largest_radius: f32,
    pub(crate) layout: Layout,
    /// Where each bucket starts, and then where the last one ends.
    pub(crate) starts: Vec<u32>,
}

/// Point and velocity; then course, radius and the bits of the stream. It is half a line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Motion([[f32; 4]; 2]);

impl Motion {
    #[inline(always)]
    pub fn new(point: Vec2, velocity: Vec2, course: Vec2, radius: f32, stream: u32) -> Self {
        Self([[point.x, point.y, velocity.x, velocity.y], [course.x, course.y, radius, f32::from_bits(stream)]])
    }
}

/// Somebody in each lane.
pub struct Motions<S: Simd> {
    pub point: Vectors<S>,
    pub velocity: Vectors<S>,
    pub course: Vectors<S>,
    pub radius: Floats<S>,
    pub stream: Wholes<S>,
}

#[derive(Clone, Copy, Default)]
pub struct Details {
    pub previous: Vec2,
    pub progress: f32,
    /// The cost of the rest of their way.
    pub remaining: f32,
    pub claim: Claim,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    corner: Vec2,
    rows_per_metre: f32,
    row_length: u32,
    surface_length: u32,
    mask: u32,
}

impl Layout {
    pub fn new(venue: &Venue, range: f32, people: usize) -> Self {
        let (low, high) = venue.bounds();
        let (corner, extent) = (low - 2.0 * range, high - low + 4.0 * range);
        let mask = (2 * people).next_power_of_two().max(4096) as u32 - 1;
        // Rows that are scanned together must not wrap onto each other, or people would be seen twice.
        let scanned = (8.0 * range * COLUMNS_PER_METRE) as u32;
        let stay_apart =
            |length: &u32| (1..8).all(|rows| (scanned..mask - scanned).contains(&(length.wrapping_mul(rows) & mask)));
        let columns = (extent.x * COLUMNS_PER_METRE) as u32 | 1;
        let row_length = (columns..columns + mask).step_by(2).find(stay_apart).unwrap_or(columns);
        let surface_length = row_length.wrapping_mul((extent.y / range) as u32 | 1);
        Self { corner, rows_per_metre: 1.0 / range, row_length, surface_length, mask }
    }

    pub fn bucket_count(&self) -> usize {
        self.mask as usize + 1
    }

    #[inline(always)]
    pub fn bucket_at(&self, surface: u32, point: Vec2) -> u32 {
        self.bucket(surface, self.row(point.y), self.column(point.x))
    }

    #[inline(always)]
    fn row(&self, y: f32) -> u32 {
        cell((y - self.corner.y) * self.rows_per_metre)
    }

    #[inline(always)]
    fn column(&self, x: f32) -> u32 {
        cell((x - self.corner.x) * COLUMNS_PER_METRE)
    }

    /// The column and the row in each lane.
    #[inline(always)]
    fn cell_of_each<S: Simd>(&self, point: Vectors<S>) -> [Wholes<S>; 2] {
        let (x, y) = ((point.x - self.corner.x) * COLUMNS_PER_METRE, (point.y - self.corner.y) * self.rows_per_metre);
        [(x + WHOLE).bitcast(), (y + WHOLE).bitcast()]
    }

    fn bucket(&self, surface: u32, row: u32, column: u32) -> u32 {
        surface.wrapping_mul(self.surface_length).wrapping_add(row.wrapping_mul(self.row_length)).wrapping_add(column)
            & self.mask
    }
}

/// A whole number that rises with `at`, by one for each unit. It takes two instructions, where `as u32` takes eight.
#[inline(always)]
fn cell(at: f32) -> u32 {
    (at + WHOLE).to_bits()
}

impl Snapshot {
    pub fn new(venue: &Venue, senses: &Senses) -> Self {
        let layout = Layout::new(venue, senses.range, 0);
        Self { layout, starts: vec![0; layout.mask as usize + 2], ..default() }
    }

    #[inline(always)]
    pub fn point(&self, slot: usize) -> Vec2 {
        Vec2::from_slice(&self.motions[slot].0[0])
    }

    #[inline(always)]
    pub fn velocity(&self, slot: usize) -> Vec2 {
        Vec2::from_slice(&self.motions[slot].0[0][2..])
    }

    /// The way they are going. Zero for somebody who stands.
    #[inline(always)]
    pub fn course(&self, slot: usize) -> Vec2 {
        Vec2::from_slice(&self.motions[slot].0[1])
    }

    #[inline(always)]
    pub fn radius(&self, slot: usize) -> f32 {
        self.motions[slot].0[1][2]
    }

    /// The same for those who share a goal. See `Route::stream`.
    #[inline(always)]
    pub fn stream(&self, slot: usize) -> u32 {
        self.motions[slot].0[1][3].to_bits()
    }

    /// All of those, for a slot in each lane.
    #[inline(always)]
    pub fn motion_of_each<S: Simd>(&self, simd: S, slots: [u32; LANES]) -> Motions<S> {
        let each: [&Motion; LANES] = each_lane(|lane| &self.motions[slots[lane] as usize]);
        let [x, y, velocity_x, velocity_y] = transposed(simd, each_lane(|lane| &each[lane].0[0]));
        let [course_x, course_y, radius, stream] = transposed(simd, each_lane(|lane| &each[lane].0[1]));
        Motions {
            point: Vectors { x, y },
            velocity: Vectors { x: velocity_x, y: velocity_y },
            course: Vectors { x: course_x, y: course_y },
            radius,
            stream: stream.bitcast(),
        }
    }

    /// Asks for all that there is of somebody, ahead of its use.
    #[inline(always)]
    pub fn fetch(&self, slot: usize) {
        self.motions.get(slot).into_iter().for_each(fetch);
        self.details.get(slot).into_iter().for_each(fetch);
    }

    /// The shared search that leads them out. `None` for somebody who wanders.
    pub fn field(&self, slot: usize) -> Option<u32> {
        Some(self.stream(slot)).filter(|stream| stream.cast_signed() >= 0)
    }

    /// A corner of the grid, and the size of a cell.
    pub fn lattice(&self) -> [Vec2; 2] {
        [self.layout.corner, Vec2::new(COLUMNS_PER_METRE, self.layout.rows_per_metre).recip()]
    }

    /// People who are sorted by this lie in memory much as they do in the snapshot.
    pub(crate) fn rank_of_place(&self, &Position { surface, point, .. }: &Position) -> [u32; 3] {
        [surface, self.layout.row(point.y), self.layout.column(point.x)]
    }

    /// The runs of slots that hold everybody in a box at most seven ranges across, and some others.
    #[inline(always)]
    pub fn runs(&self, surface: u32, low: Vec2, high: Vec2) -> Runs<'_> {
        self.runs_in(self.cells(surface, low, high))
    }

    #[inline(always)]
    pub(crate) fn runs_in(&self, cells: Cells) -> Runs<'_> {
        Runs { snapshot: self, cells, wrapped: 0..0 }
    }

    /// The cells of a box in each lane.
    #[inline(always)]
    pub(crate) fn cells_of_each<S: Simd>(
        &self,
        surface: Wholes<S>,
        low: Vectors<S>,
        high: Vectors<S>,
    ) -> [Cells; LANES] {
        let layout = &self.layout;
        let (first, last) = (layout.cell_of_each(low), layout.cell_of_each(high));
        let bucket = (surface * layout.surface_length + first[1] * layout.row_length + first[0]) & layout.mask;
        let (columns, rows) = (last[0] - first[0] + 1, last[1] - first[1] + 1);
        each_lane(|lane| Cells { bucket: bucket[lane], columns: columns[lane], rows_left: rows[lane] })
    }

    #[inline(always)]
    fn cells(&self, surface: u32, low: Vec2, high: Vec2) -> Cells {
        let layout = &self.layout;
        let (first, row) = (layout.column(low.x), layout.row(low.y));
        Cells {
            bucket: layout.bucket(surface, row, first),
            columns: layout.column(high.x) - first + 1,
            rows_left: layout.row(high.y) - row + 1,
        }
    }

    /// Everybody within `distance` of `point`, as a slot and an offset from it.
    pub fn within(&self, surface: u32, point: Vec2, distance: f32) -> impl Iterator<Item = (usize, Vec2)> {
        let slots = self.runs(surface, point - distance, point + distance).flatten();
        let offsets = slots.map(move |slot| (slot, Vec2::new(self.x[slot], self.y[slot]) - point));
        offsets.filter(move |(slot, offset)| {
            offset.length_squared() < distance * distance && self.surface[*slot] == surface
        })
    }

    /// Visits those within `distance` of `point` whose offsets pass `sieve`, eight of which it is given at a time.
    #[inline(always)]
    pub fn sift_within<S: Simd>(
        &self,
        simd: S,
        (surface, point, distance): (u32, Vec2, f32),
        sieve: impl Fn(Vectors<S>) -> Mask<S>,
        mut visit: impl FnMut(usize, Vec2),
    ) {
        for run in self.runs(surface, point - distance, point + distance) {
            for first in run.clone().step_by(LANES) {
                let x = Floats::from_slice(simd, &self.x[first..first + LANES]) - point.x;
                let offset = Vectors { x, y: Floats::from_slice(simd, &self.y[first..first + LANES]) - point.y };
                let is_here = Wholes::from_slice(simd, &self.surface[first..first + LANES]).simd_eq(surface);
                let passes = is_here & offset.length_squared().simd_lt(distance * distance) & sieve(offset);
                for lane in set_bits(passes.to_bitmask() & ((1 << (run.end - first).min(LANES)) - 1)) {
                    visit(first + lane, offset.at(lane));
                }
            }
        }
    }

    /// Whether a body fits at `point`, wherever the others have got to in the one move since the snapshot.
    pub fn will_have_room(&self, surface: u32, point: Vec2, radius: f32, step: f32) -> bool {
        let longest_move = crate::level::TOP_SPEED as f32 * step;
        self.within(surface, point, radius + self.largest_radius + longest_move).all(|(slot, offset)| {
            Segment::new(offset, offset + self.velocity(slot) * step).distance(Vec2::ZERO) >= radius + self.radius(slot)
        })
    }
}

/// A box of cells, by its first bucket.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cells {
    bucket: u32,
    columns: u32,
    rows_left: u32,
}

pub struct Runs<'a> {
    snapshot: &'a Snapshot,
    cells: Cells,
    /// The rest of a row that ran off the end of the table.
    wrapped: Range<usize>,
}

impl Iterator for Runs<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        if !self.wrapped.is_empty() {
            return Some(std::mem::replace(&mut self.wrapped, 0..0));
        }
        self.cells.rows_left = self.cells.rows_left.checked_sub(1)?;
        let Snapshot { layout, starts, .. } = self.snapshot;
        let (first, mut last) = (self.cells.bucket, self.cells.bucket + self.cells.columns);
        self.cells.bucket = first.wrapping_add(layout.row_length) & layout.mask;
        if last > layout.mask + 1 {
            self.wrapped = 0..starts[(last & layout.mask) as usize] as usize;
            last = layout.mask + 1;
        }
        Some(starts[first as usize] as usize..starts[last as usize] as usize)
    }
}
