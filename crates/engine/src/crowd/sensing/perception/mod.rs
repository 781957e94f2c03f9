//! What each person sees through their cone, and whom they are close enough to touch.

mod close;
mod look;
mod observers;
#[cfg(test)]
mod tests;
mod view;
mod weigh;

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

pub(crate) use self::close::{CLOSE_MARGIN, Close, Collisions};
use self::look::Around;
use self::observers::Observers;
use super::senses::Senses;
use super::snapshot::Snapshot;
use super::walls::NearWalls;
use crate::crowd::components::{Body, Heading, Person, Position, Velocity};
use crate::crowd::deciding::route::Route;
use crate::crowd::{Locomotion, Site};
use crate::geometry::Segment;
use crate::simd::LANES;
use crate::tick::{Clock, Columns, Rewind, Stage, Threads, Tick};
use crate::venue::{Edge, EdgeKind, Gates, REACH, has_wall_across};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, perceive.in_set(Perceiving).in_set(Stage::Perceive));
    app.rewind_resource::<Collisions>();
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Perceiving;

/// What a person saw in the last step. Their behaviour is selected from it, and `fuzzy` steers by it, so a system that
/// changes it after [`Stage::Perceive`] changes what they do.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Perception {
    #[doc(hidden)]
    pub leader: Option<Leader>,
    #[doc(hidden)]
    pub threat: Threat,
    /// The nearest on each side: metres ahead, and metres to the left, scaled to ordinary bodies. Zeros for nobody.
    pub(crate) neighbours: [f32; 4],
    pub(crate) density: f32,
    /// How much faster than oneself those people go along one's heading, in m/s.
    pub(crate) gain: f32,
    /// How much their routes and one's own run together: 0 along a corridor, and 1 right before a narrow door.
    pub(crate) convergence: f32,
    pub(crate) threat_goes_same_way: bool,
    /// The density of oncoming people to the left and to the right.
    pub(crate) oncoming: [f32; 2],
    /// The offset to the nearest wall or shut door, or one longer than any step.
    pub(crate) wall: Vec2,
    /// Walls on both sides leave no room for two to pass.
    pub(crate) is_in_single_file: bool,
    /// They face an oncoming stream, in a gap of about a metre or less.
    pub(crate) is_in_doorway: bool,
    pub(crate) walls: NearWalls,
    pub(crate) close: Close,
}

impl Perception {
    /// People a square metre, counted in the cone.
    pub fn density(&self) -> f32 {
        self.density
    }

    /// The metres from their centre to that of the nearest person in their own lane, as if both were of ordinary size.
    pub fn distance_ahead(&self) -> Option<f32> {
        self.leader.map(|leader| leader.distance)
    }

    /// The seconds until they would run into somebody, if they foresee that.
    pub fn time_to_collision(&self) -> Option<f32> {
        self.threat.is_real().then_some(self.threat.time)
    }

    /// The offset to the nearest wall or shut door, if there is one within a metre.
    pub fn nearest_wall(&self) -> Option<Vec2> {
        Some(self.wall).filter(|wall| *wall != Vec2::ZERO && wall.length_squared() < REACH * REACH)
    }

    /// Makes them see nobody in this step. They still feel those whom they touch.
    pub fn overlook_others(&mut self) {
        *self = Self {
            wall: self.wall,
            is_in_single_file: self.is_in_single_file,
            walls: self.walls,
            close: self.close,
            ..default()
        };
    }

    /// Whether those who come the other way are about half of the people ahead, or more.
    pub(crate) fn is_outnumbered(&self) -> bool {
        self.oncoming[0] + self.oncoming[1] > 0.8 * self.density
    }
}

/// The nearest person in one's own lane.
#[derive(Clone, Copy, Debug)]
pub struct Leader {
    pub slot: u32,
    /// Centre to centre as if both were of ordinary size, and more if they are off to one side, in metres.
    pub distance: f32,
    /// Along one's own heading, in m/s.
    pub speed: f32,
    /// They are going nowhere, so they will not make way.
    pub is_standing: bool,
}

/// The person one is most surely about to run into.
#[derive(Clone, Copy, Debug)]
pub struct Threat {
    /// Seconds to the nearest approach, or infinity for nobody: an `Option` would cost a branch in each lane.
    pub time: f32,
    /// How far to the left they will then be, as a share of the room one wants.
    pub miss: f32,
    /// The sine of their bearing, positive to the left.
    pub bearing_sine: f32,
}

impl Threat {
    #[inline(always)]
    pub fn is_real(&self) -> bool {
        self.time < f32::INFINITY
    }
}

impl Default for Threat {
    fn default() -> Self {
        Self { time: f32::INFINITY, miss: 0.0, bearing_sine: 0.0 }
    }
}

type Looking<'a> = (&'a Person, &'a Position, &'a Velocity, &'a Heading, &'a Body, &'a Route);

pub(crate) fn perceive(
    people: Query<(Looking, &mut Perception)>,
    (site, gates, snapshot, senses): (Res<Site>, Res<Gates>, Res<Snapshot>, Res<Senses>),
    (clock, threads, collisions, locomotion): (Res<Clock>, Res<Threads>, Res<Collisions>, Res<Locomotion>),
) {
    let (level, per_count) = (Level::new(), 1.0 / senses.count_at_unit_density());
    let (venue, gates, snapshot) = (&*site.0, &*gates, &*snapshot);
    threads.for_batches(people, |batch| {
        let (senses, clock, locomotion) = (&{ *senses }, *clock, locomotion.in_venue(venue));
        let (mut around, mut contacts) = (Around::default(), 0);
        let longest_step = |body: &Body| locomotion.longest_step(body, clock);
        dispatch!(level, simd => for block in batch.in_blocks(LANES) {
            block.fetch_later_block();
            let (given, perceptions) = block;
            let (persons, positions, _, _, bodies, _) = given;
            let mut edges = [[].as_slice(); LANES];
            for (edges, position) in edges.iter_mut().zip(positions) {
                *edges = venue.surface(position.surface).edges.fetch_near(position.point);
            }
            let observers = Observers::new(simd, given, perceptions, (senses, snapshot.largest_radius), longest_step);
            around.look(simd, snapshot, senses, &observers);
            let found = weigh::weigh(simd, (snapshot, senses), &observers, &mut around.seen);
            view::take_in(simd, (snapshot, senses, per_count), &observers, &found, perceptions);
            for (lane, (person, position, body, seen)) in (persons, positions, bodies, perceptions).rows().enumerate() {
                seen.find_walls(edges[lane], gates, position.point, body);
                if seen.wall.length_squared() < REACH * REACH {
                    let sight_of = |slot: u32| Segment::new(position.point, snapshot.point(slot as usize));
                    seen.leader.take_if(|leader| has_wall_across(edges[lane], sight_of(leader.slot)));
                    if seen.threat.is_real() && has_wall_across(edges[lane], sight_of(found.threat.slots[lane])) {
                        seen.threat = Threat::default();
                    }
                }
                seen.close.take(&around.felt, lane, observers.close_range[lane]);
                contacts += seen.close.new_contacts(snapshot, person, position, body);
            }
        });
        collisions.add(contacts);
    });
}

impl Perception {
    #[inline(always)]
    fn find_walls(&mut self, edges: &[Edge<EdgeKind>], gates: &Gates, point: Vec2, body: &Body) {
        self.wall = self.walls.find(edges, gates, point, body.radius);
        self.is_in_single_file = is_single_file(self, edges, gates, point, body.core());
        self.is_in_doorway = self.is_outnumbered() && is_doorway(self.wall, edges, gates, point, body.radius);
    }
}

/// Whether a wall opposite the nearest leaves less than two cores' width between them, with a little to spare.
#[inline(always)]
fn is_single_file(seen: &Perception, edges: &[Edge<EdgeKind>], gates: &Gates, point: Vec2, core: f32) -> bool {
    let (width, nearest, mut is_narrow) = (4.4 * core, seen.wall, false);
    if 4.0 * nearest.length_squared() < width * width {
        seen.walls.for_each(|| edges, gates, point, |offset| is_narrow |= is_across(nearest, offset, width));
    }
    is_narrow
}

/// The same for a gap in which two could pass only by turning their shoulders.
fn is_doorway(nearest: Vec2, edges: &[Edge<EdgeKind>], gates: &Gates, point: Vec2, radius: f32) -> bool {
    let (width, mut solid) = (5.2 * radius, edges.iter().filter(|edge| edge.is_solid(gates)));
    4.0 * nearest.length_squared() < width * width
        && solid.any(|edge| is_across(nearest, edge.segment.closest(point) - point, width))
}

/// Whether the walls at two offsets face each other, less than `width` apart.
#[inline(always)]
fn is_across(nearest: Vec2, offset: Vec2, width: f32) -> bool {
    let against = -offset.dot(nearest);
    let is_opposite = against * against.abs() > 0.81 * offset.length_squared() * nearest.length_squared();
    is_opposite & (offset.distance_squared(nearest) < width * width)
}
