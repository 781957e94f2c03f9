//! What each person sees through their cone, and whom they are close enough to touch.

use std::sync::atomic::{AtomicU64, Ordering};

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::components::{Body, Heading, Person, Position, Velocity};
use super::grid::Snapshot;
use super::precedence::LANE_CLEARED;
use super::route::Route;
use super::scan::{LEAST_CLOSING, Observer, scan};
use super::senses::{ORDINARY_TOUCH, Senses};
use super::{Locomotion, Site};
use crate::geometry::Segment;
use crate::tick::{Clock, Stage, Threads, Tick};
use crate::venue::{Gates, REACH, Surface};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Tick, perceive.in_set(Perceiving).in_set(Stage::Perceive));
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Perceiving;

/// What a person saw in the last step.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Perception {
    pub(crate) leader: Option<Leader>,
    pub(crate) threat: Option<Threat>,
    /// The nearest on each side: metres ahead, and metres to the left, scaled to ordinary bodies.
    pub(crate) neighbours: [Option<Vec2>; 2],
    pub(crate) density: f32,
    /// How much faster than oneself those people go along one's heading, in m/s.
    pub(crate) gain: f32,
    /// The density of oncoming people to the left and to the right.
    pub(crate) oncoming: [f32; 2],
    /// The offset to the nearest wall or shut door, or one longer than any step.
    pub(crate) wall: Vec2,
    /// Walls on both sides leave no room for two to pass.
    pub(crate) is_in_single_file: bool,
    pub(crate) close: Close,
}

impl Perception {
    /// People a square metre, counted in the cone.
    pub fn density(&self) -> f32 {
        self.density
    }

    /// Whether those who come the other way are about half of the people ahead, or more.
    pub(crate) fn is_outnumbered(&self) -> bool {
        self.oncoming[0] + self.oncoming[1] > 0.8 * self.density
    }
}

/// The nearest person in one's own lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leader {
    pub slot: u32,
    /// Centre to centre as if both were of ordinary size, and more if they are off to one side, in metres.
    pub distance: f32,
}

/// The person one is most surely about to run into.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threat {
    /// Seconds to the nearest approach.
    pub time: f32,
    /// How far to the left they will then be, as a share of the room one wants.
    pub miss: f32,
    /// The sine of their bearing, positive to the left.
    pub bearing_sine: f32,
}

/// People feel each other this many metres before their shoulders touch.
const CLOSE_MARGIN: f32 = 0.1;
/// In a crowd of this many people a square metre, nobody expects to pass without brushing shoulders.
const NO_MARGIN_DENSITY: f32 = 2.7;
const MOST_CLOSE: usize = 10;

/// The slots within a range, the observer's own among them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Close {
    slots: [u32; MOST_CLOSE],
    count: u32,
    range: f32,
}

impl Close {
    pub(super) fn within(range: f32) -> Self {
        Self { range, ..default() }
    }

    #[inline(always)]
    pub(super) fn add_lanes(&mut self, first: usize, mut lanes: u64) {
        while lanes != 0 {
            if let Some(slot) = self.slots.get_mut(self.count as usize) {
                *slot = first as u32 + lanes.trailing_zeros();
            }
            self.count += 1;
            lanes &= lanes - 1;
        }
    }

    pub fn is_anybody(&self) -> bool {
        self.count > 1
    }

    /// Calls `visit` with the slot of, and offset to, everybody close but `id`.
    #[inline]
    pub fn for_each(&self, snapshot: &Snapshot, position: &Position, id: u32, mut visit: impl FnMut(usize, Vec2)) {
        let mut visit_other = |slot: usize| {
            if snapshot.details[slot].id != id {
                visit(slot, snapshot.point(slot) - position.point);
            }
        };
        match self.slots.get(..self.count as usize) {
            Some(slots) if self.is_anybody() => slots.iter().for_each(|slot| visit_other(*slot as usize)),
            Some(_) => {}
            None => {
                snapshot.within(position.surface, position.point, self.range).for_each(|(slot, _)| visit_other(slot))
            }
        }
    }
}

/// How many times two people have come nearer than the sum of their radii.
#[derive(Resource, Default)]
pub(crate) struct Collisions(AtomicU64);

impl Collisions {
    pub fn count(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

impl Clone for Collisions {
    fn clone(&self) -> Self {
        Self(AtomicU64::new(self.count()))
    }
}

type Looking = (
    &'static Person,
    &'static Position,
    &'static Velocity,
    &'static Heading,
    &'static Body,
    &'static Route,
    &'static mut Perception,
);

fn perceive(
    mut people: Query<Looking>,
    (site, gates, snapshot, senses): (Res<Site>, Res<Gates>, Res<Snapshot>, Res<Senses>),
    (clock, threads, collisions, locomotion): (Res<Clock>, Res<Threads>, Res<Collisions>, Res<Locomotion>),
) {
    let (venue, gates, snapshot, senses) = (&*site.0, &*gates, &*snapshot, &*senses);
    let (level, per_count) = (Level::new(), 1.0 / senses.count_at_unit_density());
    threads.for_each(&mut people, |(person, position, velocity, heading, body, route, perception)| {
        let (perception, speed) = (perception.into_inner(), velocity.0.dot(heading.0).max(0.0));
        let touching = body.radius + snapshot.largest_radius;
        let is_in_crush = route.progress < 0.3 && perception.oncoming != [0.0; 2];
        let felt = if is_in_crush { LANE_CLEARED + touching - ORDINARY_TOUCH } else { touching + CLOSE_MARGIN };
        let observer = Observer {
            point: position.point,
            surface: position.surface,
            stream: route.stream(person.id),
            heading: heading.0,
            course: route.direction,
            velocity: heading.0 * (speed + senses.eagerness * (route.speed - speed)),
            radius: body.radius,
            margin: senses.margin * (NO_MARGIN_DENSITY - perception.density).clamp(0.0, 1.0),
            // Far enough that nobody beyond it can be reached in one move, by the two together.
            close_range: felt.max(super::CORE_SHARE * touching + 2.0 * locomotion.longest_step(body, *clock)),
        };
        perception.close = Close::within(observer.close_range);
        let found = dispatch!(level, simd => scan(simd, snapshot, senses, &observer, &mut perception.close));

        let surface = venue.surface(position.surface);
        let wall = nearest_wall(surface, gates, position.point);
        let view = View {
            snapshot,
            senses,
            observer: &observer,
            walls: (wall.length_squared() < REACH * REACH).then_some(surface),
        };
        perception.leader = found.leader.and_then(|slot| view.leader(slot));
        perception.threat = found.threat.and_then(|slot| view.threat(slot));
        perception.neighbours = [found.left, found.right].map(|slot| slot.map(|slot| view.neighbour(slot)));
        perception.density = found.ahead * per_count;
        perception.gain = found.pulling_away / found.ahead.max(1e-3) + observer.velocity.dot(heading.0) - speed;
        perception.oncoming = [found.oncoming_left, found.oncoming_right].map(|count| 2.0 * count * per_count);
        perception.wall = wall;
        perception.is_in_single_file = is_single_file(surface, gates, position.point, wall, body.core());

        perception.close.for_each(snapshot, position, person.id, |slot, offset| {
            let (other, touching) = (&snapshot.details[slot], (body.radius + snapshot.radius[slot]).powi(2));
            let was_apart = (other.previous - position.previous).length_squared() >= touching;
            if person.id < other.id && offset.length_squared() < touching && was_apart {
                collisions.0.fetch_add(1, Ordering::Relaxed);
            }
        });
    });
}

fn nearest_wall(surface: &Surface, gates: &Gates, point: Vec2) -> Vec2 {
    let walls = surface.edges.near(point).iter().filter(|edge| edge.is_solid(gates));
    let offsets = walls.map(|wall| wall.segment.closest(point) - point);
    offsets.fold(
        Vec2::splat(REACH),
        |best, other| if other.length_squared() < best.length_squared() { other } else { best },
    )
}

/// Whether a wall opposite the `nearest` leaves less than two cores' width between them, with a little to spare.
fn is_single_file(surface: &Surface, gates: &Gates, point: Vec2, nearest: Vec2, core: f32) -> bool {
    let width = 4.4 * core;
    let is_opposite = |offset: Vec2| {
        offset.dot(nearest) < -0.9 * offset.length() * nearest.length()
            && offset.distance_squared(nearest) < width * width
    };
    4.0 * nearest.length_squared() < width * width
        && surface
            .edges
            .near(point)
            .iter()
            .any(|edge| edge.is_solid(gates) && is_opposite(edge.segment.closest(point) - point))
}

/// Turns the people whom the scan picked into what the observer makes of them.
struct View<'a> {
    snapshot: &'a Snapshot,
    senses: &'a Senses,
    observer: &'a Observer,
    /// The surface, if a wall is near enough to hide anybody.
    walls: Option<&'a Surface>,
}

impl View<'_> {
    /// Metres ahead and to the left, and the distance at which the two touch.
    fn relative(&self, slot: usize) -> (Vec2, f32) {
        (
            self.in_own_frame(self.snapshot.point(slot) - self.observer.point),
            self.observer.radius + self.snapshot.radius[slot],
        )
    }

    fn in_own_frame(&self, vector: Vec2) -> Vec2 {
        Vec2::new(self.observer.heading.dot(vector), self.observer.heading.perp_dot(vector))
    }

    fn is_hidden(&self, slot: usize) -> bool {
        self.walls.is_some_and(|walls| {
            walls.has_near_wall_across(Segment::new(self.observer.point, self.snapshot.point(slot)))
        })
    }

    fn leader(&self, slot: u32) -> Option<Leader> {
        let (offset, touching) = self.relative(slot as usize);
        let distance = offset.x + offset.y * offset.y / (touching * self.senses.lane_share) * self.senses.stagger;
        (!self.is_hidden(slot as usize)).then_some(Leader { slot, distance: distance + ORDINARY_TOUCH - touching })
    }

    fn threat(&self, slot: u32) -> Option<Threat> {
        let (offset, touching) = self.relative(slot as usize);
        let closing = self.in_own_frame(self.observer.velocity - self.snapshot.velocity(slot as usize));
        let closing_squared = closing.length_squared() + LEAST_CLOSING;
        // Somebody who is pulling ahead has the other in view, and the job of keeping clear.
        (closing.x > 0.0 && !self.is_hidden(slot as usize)).then(|| Threat {
            time: offset.dot(closing) / closing_squared,
            miss: closing.perp_dot(offset) / (closing_squared.sqrt() * (touching + self.observer.margin)),
            bearing_sine: offset.y / offset.length(),
        })
    }

    fn neighbour(&self, slot: u32) -> Vec2 {
        let (offset, touching) = self.relative(slot as usize);
        offset * (ORDINARY_TOUCH / touching)
    }
}
