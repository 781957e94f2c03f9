//! The snapshot: everybody sorted by grid cell, one array a field.
//!
//! Cells are a row high and a narrow column wide, so a person's neighbours lie in at most three runs of memory.
//! Cell numbers wrap round a table sized by the crowd, so a vast site costs no more than a room. Far people
//! who share a bucket fail the distance test like anybody else.

use std::ops::Range;

use bevy::prelude::*;

use super::Site;
use super::components::{Behaviour, Body, Person, Position, Velocity};
use super::precedence::Precedence;
use super::route::Route;
use super::senses::Senses;
use crate::geometry::Segment;
use crate::tick::{Stage, Tick};
use crate::venue::{JOINT_REACH, Venue};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Tick, take_snapshot.in_set(Stage::Index));
}

/// People in one vector. Every column is padded by this many, so a load may run past the last person.
pub(super) const LANES: usize = 16;
const COLUMNS_PER_METRE: f32 = 2.0;

#[derive(Resource, Clone, Default)]
pub(crate) struct Snapshot {
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    pub velocity_x: Vec<f32>,
    pub velocity_y: Vec<f32>,
    /// The way each is going. Zero for somebody who stands.
    pub course_x: Vec<f32>,
    pub course_y: Vec<f32>,
    pub radius: Vec<f32>,
    pub surface: Vec<u32>,
    /// The same for those who share a goal. See [`Route::stream`].
    pub stream: Vec<u32>,
    /// What is asked only of those who are very near.
    pub details: Vec<Details>,
    pub largest_radius: f32,
    layout: Layout,
    /// Where each bucket starts, and then where the last one ends.
    starts: Vec<u32>,
    /// Each person's bucket in the order of the query, then that of their echoes.
    buckets: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Details {
    pub id: u32,
    pub previous: Vec2,
    pub progress: f32,
    pub remaining: f32,
    pub field: Option<u32>,
    pub precedence: Precedence,
}

#[derive(Clone, Copy, Default)]
struct Layout {
    corner: Vec2,
    rows_per_metre: f32,
    row_length: u32,
    surface_length: u32,
    mask: u32,
}

impl Layout {
    fn new(venue: &Venue, range: f32, people: usize) -> Self {
        let (low, high) = venue.bounds();
        let (corner, extent) = (low - 2.0 * range, high - low + 4.0 * range);
        let mask = (4 * people).next_power_of_two().max(4096) as u32 - 1;
        // Rows that are scanned together must not wrap onto each other, or people would be seen twice.
        let scanned = (8.0 * range * COLUMNS_PER_METRE) as u32;
        let stay_apart =
            |length: &u32| (1..8).all(|rows| (scanned..mask - scanned).contains(&(length.wrapping_mul(rows) & mask)));
        let columns = (extent.x * COLUMNS_PER_METRE) as u32 | 1;
        let row_length = (columns..columns + mask).step_by(2).find(stay_apart).unwrap_or(columns);
        let surface_length = row_length.wrapping_mul((extent.y / range) as u32 | 1);
        Self { corner, rows_per_metre: 1.0 / range, row_length, surface_length, mask }
    }

    fn row(&self, y: f32) -> u32 {
        ((y - self.corner.y) * self.rows_per_metre) as u32
    }

    fn column(&self, x: f32) -> u32 {
        ((x - self.corner.x) * COLUMNS_PER_METRE) as u32
    }

    fn bucket(&self, surface: u32, row: u32, column: u32) -> u32 {
        surface.wrapping_mul(self.surface_length).wrapping_add(row.wrapping_mul(self.row_length)).wrapping_add(column)
            & self.mask
    }
}

impl Snapshot {
    pub fn new(venue: &Venue, senses: &Senses) -> Self {
        let layout = Layout::new(venue, senses.range, 0);
        Self { layout, starts: vec![0; layout.mask as usize + 2], ..default() }
    }

    pub fn point(&self, slot: usize) -> Vec2 {
        Vec2::new(self.x[slot], self.y[slot])
    }

    pub fn velocity(&self, slot: usize) -> Vec2 {
        Vec2::new(self.velocity_x[slot], self.velocity_y[slot])
    }

    pub fn course(&self, slot: usize) -> Vec2 {
        Vec2::new(self.course_x[slot], self.course_y[slot])
    }

    pub fn row_and_column(&self, point: Vec2) -> (u32, u32) {
        (self.layout.row(point.y), self.layout.column(point.x))
    }

    /// The runs of slots that hold everybody in a box at most four ranges across, and some others.
    #[inline(always)]
    pub fn runs(&self, surface: u32, low: Vec2, high: Vec2) -> Runs<'_> {
        let layout = &self.layout;
        let (first, row) = (layout.column(low.x), layout.row(low.y));
        Runs {
            snapshot: self,
            bucket: layout.bucket(surface, row, first),
            columns: layout.column(high.x) - first + 1,
            rows_left: layout.row(high.y) - row + 1,
            wrapped: 0..0,
        }
    }

    /// Everybody within `distance` of `point`, as a slot and an offset from it.
    pub fn within(&self, surface: u32, point: Vec2, distance: f32) -> impl Iterator<Item = (usize, Vec2)> {
        let slots = self.runs(surface, point - distance, point + distance).flatten();
        let offsets = slots.map(move |slot| (slot, self.point(slot) - point));
        offsets.filter(move |(slot, offset)| {
            offset.length_squared() < distance * distance && self.surface[*slot] == surface
        })
    }

    /// Whether a body fits at `point`, wherever the others have got to in the one move since the snapshot.
    pub fn will_have_room(&self, surface: u32, point: Vec2, radius: f32, step: f32) -> bool {
        let longest_move = crate::level::TOP_SPEED as f32 * step;
        self.within(surface, point, radius + self.largest_radius + longest_move).all(|(slot, offset)| {
            Segment::new(offset, offset + self.velocity(slot) * step).distance(Vec2::ZERO) >= radius + self.radius[slot]
        })
    }

    fn resize(&mut self, slots: usize) {
        let Self { x, y, velocity_x, velocity_y, course_x, course_y, radius, .. } = self;
        for column in [x, y, velocity_x, velocity_y, course_x, course_y, radius] {
            column.resize(slots + LANES, 0.0);
        }
        self.surface.resize(slots + LANES, 0);
        self.stream.resize(slots + LANES, 0);
        self.details.resize(slots, Details::default());
    }
}

pub(crate) struct Runs<'a> {
    snapshot: &'a Snapshot,
    bucket: u32,
    columns: u32,
    rows_left: u32,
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
        self.rows_left = self.rows_left.checked_sub(1)?;
        let Snapshot { layout, starts, .. } = self.snapshot;
        let (first, mut last) = (self.bucket, self.bucket + self.columns);
        self.bucket = first.wrapping_add(layout.row_length) & layout.mask;
        if last > layout.mask + 1 {
            self.wrapped = 0..starts[(last & layout.mask) as usize] as usize;
            last = layout.mask + 1;
        }
        Some(starts[first as usize] as usize..starts[last as usize] as usize)
    }
}

type Seen = (
    &'static Person,
    &'static Position,
    &'static Velocity,
    &'static Body,
    &'static Route,
    &'static Precedence,
    &'static Behaviour,
);

/// A counting sort. Somebody near a joint is listed on the surface beyond it too, as an echo.
pub(super) fn take_snapshot(people: Query<Seen>, site: Res<Site>, senses: Res<Senses>, snapshot: ResMut<Snapshot>) {
    let (venue, snapshot) = (&*site.0, snapshot.into_inner());
    let layout = Layout::new(venue, senses.range, people.count());
    let surfaces_of = |position: &Position| {
        let (point, joints) = (position.point, venue.surface(position.surface).joints.near(position.point).iter());
        let near =
            joints.filter(move |joint| joint.has_on_own_side(point) && joint.segment.distance(point) < JOINT_REACH);
        near.filter_map(|joint| joint.joins())
    };
    let bucket = |surface, point: Vec2| layout.bucket(surface, layout.row(point.y), layout.column(point.x));

    let (mut starts, mut buckets) = (std::mem::take(&mut snapshot.starts), std::mem::take(&mut snapshot.buckets));
    starts.clear();
    starts.resize(layout.mask as usize + 3, 0);
    buckets.clear();
    let mut echoes = Vec::new();
    for (index, (_, position, ..)) in people.iter().enumerate() {
        buckets.push(bucket(position.surface, position.point));
        for surface in surfaces_of(position) {
            // Both ends of a short flight may lead to one floor.
            if echoes.last().is_none_or(|(last, on, _)| (*last, *on) != (index, surface)) {
                echoes.push((index, surface, bucket(surface, position.point)));
            }
        }
    }
    // Counted two places up: the sums move each start one place up, and the scatter moves it home.
    for bucket in buckets.iter().chain(echoes.iter().map(|(.., bucket)| bucket)) {
        starts[*bucket as usize + 2] += 1;
    }
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }

    snapshot.resize(total as usize);
    snapshot.largest_radius = 0.0;
    let mut echoes = echoes.into_iter().peekable();
    for (index, (seen, bucket)) in people.iter().zip(&buckets).enumerate() {
        let (person, position, velocity, body, route, precedence, behaviour) = seen;
        let course = if *behaviour == Behaviour::Wait || body.free_speed == 0.0 { Vec2::ZERO } else { route.direction };
        let mut list = |surface: u32, bucket: u32| {
            let slot = starts[bucket as usize + 1] as usize;
            starts[bucket as usize + 1] += 1;
            (snapshot.x[slot], snapshot.y[slot]) = position.point.into();
            (snapshot.velocity_x[slot], snapshot.velocity_y[slot]) = velocity.0.into();
            (snapshot.course_x[slot], snapshot.course_y[slot]) = course.into();
            (snapshot.radius[slot], snapshot.surface[slot]) = (body.radius, surface);
            snapshot.stream[slot] = route.stream(person.id);
            snapshot.details[slot] = Details {
                id: person.id,
                previous: position.previous,
                progress: if course == Vec2::ZERO { 0.0 } else { route.progress },
                remaining: route.remaining,
                field: route.field,
                precedence: *precedence,
            };
        };
        list(position.surface, *bucket);
        while let Some((_, surface, bucket)) = echoes.next_if(|echo| echo.0 == index) {
            list(surface, bucket);
        }
        snapshot.largest_radius = snapshot.largest_radius.max(body.radius);
    }
    (snapshot.layout, snapshot.starts, snapshot.buckets) = (layout, starts, buckets);
}
