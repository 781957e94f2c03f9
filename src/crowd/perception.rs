//! What each person sees through their cone, and whom they are close enough to touch.

use std::sync::atomic::{AtomicU64, Ordering};

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::components::{Body, Heading, Person, Position, Velocity};
use super::grid::Snapshot;
use super::precedence::LANE_CLEARED;
use super::route::Route;
use super::scan::{Felt, Findings, InSight, LEAST_CLOSING, Observer, look, weigh};
use super::senses::{ORDINARY_TOUCH, Senses};
use super::walls::NearWalls;
use super::{Locomotion, Site};
use crate::geometry::{Segment, greater};
use crate::tick::{BLOCK, Clock, Columns, Stage, Threads, Tick};
use crate::venue::{Edge, EdgeKind, Gates, REACH, Surface, Venue};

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
    pub(crate) walls: NearWalls,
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
pub(super) const CLOSE_MARGIN: f32 = 0.1;
/// In a crowd of this many people a square metre, nobody expects to pass without brushing shoulders.
const NO_MARGIN_DENSITY: f32 = 2.7;
const MOST_CLOSE: usize = 12;

/// The slots of the others within a range.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Close {
    slots: [u32; MOST_CLOSE],
    count: u32,
    range: f32,
}

impl Close {
    pub fn is_anybody(&self) -> bool {
        self.count > 0
    }

    /// Calls `visit` with the slot of, and offset to, everybody close but `id`.
    #[inline(always)]
    pub fn for_each(&self, snapshot: &Snapshot, position: &Position, id: u32, mut visit: impl FnMut(usize, Vec2)) {
        match self.slots.get(..self.count as usize) {
            Some(slots) => {
                slots.iter().for_each(|slot| visit(*slot as usize, snapshot.point(*slot as usize) - position.point))
            }
            None => self.for_each_in_heap(snapshot, position, id, &mut visit),
        }
    }

    #[cold]
    fn for_each_in_heap(&self, snapshot: &Snapshot, position: &Position, id: u32, visit: &mut dyn FnMut(usize, Vec2)) {
        let close = snapshot.within(position.surface, position.point, self.range);
        close.filter(|(slot, _)| snapshot.id[*slot] != id).for_each(|(slot, offset)| visit(slot, offset));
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

type Looking<'a> = (&'a Person, &'a Position, &'a Velocity, &'a Heading, &'a Body, &'a Route);

fn perceive(
    people: Query<(Looking, &mut Perception)>,
    (site, gates, snapshot, senses): (Res<Site>, Res<Gates>, Res<Snapshot>, Res<Senses>),
    (clock, threads, collisions, locomotion): (Res<Clock>, Res<Threads>, Res<Collisions>, Res<Locomotion>),
) {
    let (level, per_count) = (Level::new(), 1.0 / senses.count_at_unit_density());
    threads.for_batches(people, |batch| {
        let (senses, clock, locomotion, mut contacts) = (*senses, *clock, *locomotion, 0);
        let scene = Scene { venue: &site.0, gates: &gates, snapshot: &snapshot, senses, clock, locomotion, per_count };
        let mut observers = [Observer::default(); BLOCK];
        let mut results = [(Findings::default(), Felt::default()); BLOCK];
let (mut in_sight, mut seen) = (InSight::default(), [const { 0..0 }; BLOCK]);
        dispatch!(level, simd => for (given, perceptions) in batch.blocks() {
            let (observers, results) = (&mut observers[..perceptions.len()], &mut results[..perceptions.len()]);
            for (observer, person, last_seen) in (&mut *observers, given, &*perceptions).rows() {
                *observer = scene.observer(person, last_seen);
            }
            in_sight.clear();
            for (observer, (_, felt), seen) in (&*observers, &mut *results, &mut seen[..]).rows() {
                *seen = look(simd, (scene.snapshot, &senses), observer, felt, &mut in_sight);
            }
            for (observer, (found, _), seen) in (&*observers, &mut *results, &seen[..]).rows() {
                *found = weigh(simd, &senses, observer, &in_sight, seen.clone());
            }
            for (observer, (found, _), person, seen) in (&*observers, &*results, given, &mut *perceptions).rows() {
                scene.take_in(observer, found, person, seen);
            }
            for (observer, (_, felt), person, seen) in (&*observers, &*results, given, perceptions).rows() {
                seen.close = Close { slots: std::array::from_fn(|at| felt.slots[at]), count: felt.count, range: observer.close_range };
                contacts += scene.new_contacts(person, &seen.close);
            }
        });
        collisions.0.fetch_add(contacts, Ordering::Relaxed);
    });
}

struct Scene<'a> {
    venue: &'a Venue,
    gates: &'a Gates,
    snapshot: &'a Snapshot,
    senses: Senses,
    clock: Clock,
    locomotion: Locomotion,
    /// The density that one weighted person in the cone stands for.
    per_count: f32,
}

impl Scene<'_> {
    #[inline(always)]
    fn observer(
        &self,
        (person, position, velocity, heading, body, route): Looking,
        perception: &Perception,
    ) -> Observer {
        let Self { snapshot, ref senses, clock, locomotion, .. } = *self;
        let (speed, touching) = (greater(velocity.0.dot(heading.0), 0.0), body.radius + snapshot.largest_radius);
        let is_in_crush = (route.progress < 0.3) & (perception.oncoming[0] + perception.oncoming[1] > 0.0);
        let felt = if is_in_crush { LANE_CLEARED + touching - ORDINARY_TOUCH } else { touching + CLOSE_MARGIN };
        Observer {
            id: person.id,
            point: position.point,
            surface: position.surface,
            stream: route.stream(person.id),
            heading: heading.0,
            course: route.direction,
            velocity: heading.0 * (speed + senses.eagerness * (route.speed - speed)),
            radius: body.radius,
            margin: senses.margin * (NO_MARGIN_DENSITY - perception.density).clamp(0.0, 1.0),
            // Far enough that nobody beyond it can be reached in one move, by the two together.
            close_range: greater(felt, super::CORE_SHARE * touching + 2.0 * locomotion.longest_step(body, clock)),
            cells: default(),
        }
        .with_cells(snapshot, senses)
    }

    #[inline(always)]
    fn take_in(&self, observer: &Observer, found: &Findings, person: Looking, perception: &mut Perception) {
        let (&Self { venue, gates, snapshot, ref senses, per_count, .. }, (_, position, velocity, heading, body, _)) =
            (self, person);
        let speed = greater(velocity.0.dot(heading.0), 0.0);
        let surface = venue.surface(position.surface);
        let edges = surface.edges.near(position.point);
        perception.wall = perception.walls.find(edges, gates, position.point, body.radius);
        perception.is_in_single_file = is_single_file(perception, edges, gates, position.point, body.core());
        let walls = (perception.wall.length_squared() < REACH * REACH).then_some(surface);
        let view = View { snapshot, senses, observer, walls };
        perception.leader = view.leader(found.leader);
        perception.threat = view.threat(found.threat);
        perception.neighbours = [view.neighbour(found.left), view.neighbour(found.right)];
        perception.density = found.ahead * per_count;
        perception.gain = found.pulling_away / found.ahead.max(1e-3) + observer.velocity.dot(heading.0) - speed;
        perception.oncoming = [2.0 * found.oncoming_left * per_count, 2.0 * found.oncoming_right * per_count];
    }

    /// How many people of higher id somebody has just come to touch.
    #[inline(always)]
    fn new_contacts(&self, (person, position, _, _, body, _): Looking, close: &Close) -> u64 {
        let (snapshot, mut contacts) = (self.snapshot, 0);
        close.for_each(snapshot, position, person.id, |slot, offset| {
            let touching = (body.radius + snapshot.radius[slot]).powi(2);
            if (offset.length_squared() < touching) & (person.id < snapshot.id[slot]) {
                contacts += u64::from(snapshot.details[slot].previous.distance_squared(position.previous) >= touching);
            }
        });
        contacts
    }
}

/// Whether a wall opposite the nearest leaves less than two cores' width between them, with a little to spare.
#[inline(always)]
fn is_single_file(seen: &Perception, edges: &[Edge<EdgeKind>], gates: &Gates, point: Vec2, core: f32) -> bool {
    let (width, nearest, mut is_narrow) = (4.4 * core, seen.wall, false);
    if 4.0 * nearest.length_squared() < width * width {
        seen.walls.for_each(
            || edges,
            gates,
            point,
            |offset| {
                let against = -offset.dot(nearest);
                let is_opposite = against * against.abs() > 0.81 * offset.length_squared() * nearest.length_squared();
                is_narrow |= is_opposite & (offset.distance_squared(nearest) < width * width);
            },
        );
    }
    is_narrow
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
    #[inline(always)]
    fn relative(&self, slot: usize) -> (Vec2, f32) {
        (
            self.in_own_frame(self.snapshot.point(slot) - self.observer.point),
            self.observer.radius + self.snapshot.radius[slot],
        )
    }

    #[inline(always)]
    fn in_own_frame(&self, vector: Vec2) -> Vec2 {
        Vec2::new(self.observer.heading.dot(vector), self.observer.heading.perp_dot(vector))
    }

    #[inline(always)]
    fn is_hidden(&self, slot: usize) -> bool {
        self.walls.is_some_and(|walls| {
            walls.has_near_wall_across(Segment::new(self.observer.point, self.snapshot.point(slot)))
        })
    }

    #[inline(always)]
    fn leader(&self, slot: Option<u32>) -> Option<Leader> {
        let slot = slot?;
        let (offset, touching) = self.relative(slot as usize);
        let distance = offset.x + offset.y * offset.y * self.senses.stagger_for(self.observer.radius);
        (!self.is_hidden(slot as usize)).then_some(Leader { slot, distance: distance + ORDINARY_TOUCH - touching })
    }

    #[inline(always)]
    fn threat(&self, slot: Option<u32>) -> Option<Threat> {
        let slot = slot?;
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

    #[inline(always)]
    fn neighbour(&self, slot: Option<u32>) -> Option<Vec2> {
        let (offset, touching) = self.relative(slot? as usize);
        Some(offset * (ORDINARY_TOUCH / touching))
    }
}
