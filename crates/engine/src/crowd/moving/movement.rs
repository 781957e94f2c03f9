//! Moves each person as near to their intent as other bodies and the walls allow.

use bevy::prelude::*;

use super::free_space::FreeSpace;
use super::right_of_way::{RightOfWay, Walker};
use super::thresholds::{Attempt, Attempts, Crossing, Threshold};
use crate::crowd::components::{Behaviour, Body, CORE_SHARE, Intent, Person, Position, Velocity};
use crate::crowd::deciding::route::{Route, Wayfinder};
use crate::crowd::sensing::perception::{CLOSE_MARGIN, Perception};
use crate::crowd::sensing::snapshot::Snapshot;
use crate::crowd::sensing::walls::offset_to;
use crate::crowd::{Locomotion, Seed, Site, Switches};
use crate::geometry::Segment;
use crate::random::{Purpose, Random};
use crate::routing::Router;
use crate::simd::LANES;
use crate::tick::{Clock, Columns, Stage, Threads, Tick};
use crate::venue::{Edge, EdgeKind, Gates, Outlines, WayOut};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, move_people.in_set(Stage::Move));
}

/// How fast people step out of a wall or each other, where they were put overlapping, in m/s.
const PARTING_SPEED: f32 = 0.7;

type Moving = (
    (Entity, &'static Person, &'static Body, &'static Behaviour, &'static Route, &'static Perception, &'static Intent),
    (&'static mut Position, &'static mut Velocity, &'static mut RightOfWay),
);

fn move_people(
    people: Query<Moving>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    (clock, threads, switches, seed): (Res<Clock>, Res<Threads>, Res<Switches>, Res<Seed>),
    (attempts, locomotion, props): (Res<Attempts>, Res<Locomotion>, Res<Outlines>),
) {
    let (venue, gates, snapshot, clock, has_contact) =
        (&*site.0, &*gates, &*snapshot, *clock, switches.has_contact() && !locomotion.has_own_contact);
    let (router, locomotion, per_second) = (&*router, locomotion.in_venue(venue), 1.0 / clock.seconds());
    threads.for_each_after(
        people,
        LANES,
        #[inline(always)]
        |block| {
            block.fetch_later_block();
            let ((.., perceptions, _), _) = block;
            for seen in *perceptions {
                seen.close.fetch(snapshot);
            }
        },
        #[inline(always)]
        |((&entity, person, body, behaviour, route, perception, intent), (position, velocity, right_of_way))| {
            let walker = Walker { id: person.id, position, body, route, perception };
            let from = position.point;
            let (from_surface, core) = (position.surface, body.core());
            let edges = || venue.surface(from_surface).edges.near(from);
            let is_waiting = *behaviour == Behaviour::Wait;
            let mut wanted = match (is_waiting, has_contact) {
                _ if body.free_speed == 0.0 => Vec2::ZERO,
                (true, true) => right_of_way.make_room(&walker, snapshot, clock),
                (true, false) if !locomotion.has_own_contact => Vec2::ZERO,
                (false, true) => right_of_way.give_way(&walker, intent.0, snapshot, clock),
                (_, false) => intent.0,
            };
            let mut room = FreeSpace::default();
            if has_contact && perception.close.is_anybody() {
                wanted += keep_off_others(&walker, velocity.0, snapshot, &mut room, || {
                    Random::new(seed.0, Purpose::Parting, person.id, clock.tick / 10)
                });
            }
            let longest = locomotion.longest_step(body, clock);
            let mut parting = Vec2::ZERO;
            let mut keep_off = |wall: Vec2| parting += keep_off_wall(wall, core, longest, &mut room);
            perception.walls.for_each(edges, gates, from, &mut keep_off);
            for prop in props.around(position.surface, from) {
                prop.edges.iter().for_each(|side| keep_off(offset_to(side.segment, from)));
            }
            if parting != Vec2::ZERO {
                wanted += parting.clamp_length_max(1.0) * PARTING_SPEED;
            }
            let wanted = (wanted * clock.seconds()).clamp_length_max(longest);
            let mut step = Segment::new(from, from + room.nearest_to(wanted));
            let edges = if perception.walls.is_clear_for(step.along()) { &[] } else { edges() };
            let wayfinder = Wayfinder { venue, gates, router };
            for edge in edges {
                let EdgeKind::Door(door) = edge.kind else { continue };
                if keep_off_door(door, edge.segment, step, (&walker, wayfinder), &mut room) {
                    step.to = from + room.nearest_to(wanted);
                }
            }
            // Walls are absolute, whatever rounding has done.
            if !step.to.is_finite() || edges.iter().any(|edge| edge.is_solid(gates) && edge.segment.is_crossed_by(step))
            {
                step.to = from;
            }

            // A core fits through a slit that is no route, so a crush could press somebody through. Props' gaps do give.
            if perception.wall.length_squared() < (body.radius + longest).powi(2) && props.all.is_empty() {
                let passage = wayfinder.passage(body);
                if router.graph.enters_slit(passage, from_surface, step) {
                    step.to = from;
                }
            }

            if edges.iter().any(|edge| matches!(edge.kind, EdgeKind::Door(door) if is_refused(door, edge.segment, step, &walker, wayfinder))) {
                step.to = from;
            }

            if is_waiting && step.to != from && leaves_place(step, from_surface, edges, wayfinder) {
                step.to = from;
            }

            let attempt = |threshold, is_forward| {
                let crossing = Crossing { id: person.id, threshold, is_forward, from: Some((from_surface, from)) };
                attempts.add(Attempt { entity, progress: route.progress, crossing });
            };
            for edge in edges.iter().filter(|edge| edge.kind != EdgeKind::Wall && edge.segment.is_crossed_by(step)) {
                let is_forward = edge.segment.has_on_left(from);
                match edge.kind {
                    EdgeKind::Door(door) => {
                        attempt(Threshold::Door(door), is_forward);
                        venue.doors[door as usize].way_out.iter().for_each(|way| attempt(Threshold::Exit(way.exit), true));
                    }
                    EdgeKind::Line(line) => attempt(Threshold::Line(line), is_forward),
                    _ => {
                        position.surface =
                            edge.joins().filter(|_| !edge.has_on_own_side(step.to)).unwrap_or(position.surface)
                    }
                }
            }
            if position.surface != from_surface {
                // The flights come after the floors.
                attempt(Threshold::Flight(position.surface.max(from_surface)), position.surface > from_surface);
            }
            if let Some(field) = route.field.filter(|_| route.is_near_exit || position.surface != from_surface) {
                let is_entered = |exit: &&usize| {
                    let shape = &venue.exits[**exit];
                    shape.surface == position.surface && gates.exits[**exit].is_open() && shape.is_entered_by(step)
                };
                if let Some(exit) = router.fields[field as usize].exits.iter().find(is_entered) {
                    attempt(Threshold::Exit(*exit as u32), true);
                }
            }
            (position.previous, position.point) = (from, step.to);
            velocity.0 = step.along() * per_second;
        },
    );
}

/// Limits the move by a door that it comes up to and may not pass, and returns whether it did.
///
/// So somebody who is pressed against it can step aside, and never comes to stand on the floor's very rim.
#[inline(never)]
fn keep_off_door(
    door: u32,
    edge: Segment,
    step: Segment,
    (walker, wayfinder): (&Walker, Wayfinder),
    room: &mut FreeSpace,
) -> bool {
    /// In metres.
    const MARGIN: f32 = 0.01;
    let towards = if edge.has_on_left(step.from) { -edge.left() } else { edge.left() };
    let is_met = is_refused(door, edge, Segment::new(step.from, step.to + towards * MARGIN), walker, wayfinder);
    if is_met {
        room.limit(towards, edge.offset(step.from).abs() - MARGIN);
    }
    is_met
}

/// Whether a step passes a door that is not for this person, or not this way, or not now.
#[inline(never)]
fn is_refused(door: u32, edge: Segment, step: Segment, walker: &Walker, wayfinder: Wayfinder) -> bool {
    let (Wayfinder { venue, gates, router }, is_forward) = (wayfinder, edge.has_on_left(step.from));
    let is_own_way_out = |WayOut { exit, is_forward: is_out }| {
        let exits = walker.route.field.map_or(&[][..], |field| &router.fields[field as usize].exits);
        is_out == is_forward && exits.contains(&(exit as usize)) && gates.exits[exit as usize].is_open()
    };
    edge.is_crossed_by(step)
        && (wayfinder.passage(walker.body).is_stopped_by(door, is_forward)
            || !venue.doors[door as usize].way_out.is_none_or(is_own_way_out))
}

/// Somebody who has yet to set off must not be carried through a door, on to a stair or out of the building.
#[inline(never)]
pub(crate) fn leaves_place(step: Segment, surface: u32, edges: &[Edge<EdgeKind>], wayfinder: Wayfinder) -> bool {
    edges.iter().any(|edge| edge.kind != EdgeKind::Wall && edge.segment.is_crossed_by(step))
        || wayfinder.venue.exits.iter().any(|exit| exit.surface == surface && exit.is_entered_by(step))
}

/// Limits the move by every near core, and returns the velocity that parts any that overlap.
fn keep_off_others(
    walker: &Walker,
    velocity: Vec2,
    snapshot: &Snapshot,
    room: &mut FreeSpace,
    random: impl Fn() -> Random,
) -> Vec2 {
    let mut parting = Vec2::ZERO;
    walker.perception.close.for_each(snapshot, walker.position, walker.id, |slot, offset| {
        let distance = offset.length();
        let gap = distance - walker.body.core() - CORE_SHARE * snapshot.radius(slot);
        if distance < 1e-4 {
            parting += random().direction();
        } else if gap < -OVERLAP {
            // A limit here could pen somebody in the middle of a heap, so they are only pushed, the nearer the harder.
            parting += offset / distance * (gap / distance).max(-10.0) * 10.0;
        } else {
            let towards = offset / distance;
            // Two must agree on their shares, so only those who surely feel each other depart from halves.
            let is_mutual = distance < walker.body.radius + snapshot.radius(slot) + 0.9 * CLOSE_MARGIN;
            let share =
                if is_mutual { share_of_gap(velocity.dot(towards), snapshot.velocity(slot).dot(towards)) } else { 0.5 };
            room.limit(towards, gap * share);
        }
    });
    parting.clamp_length_max(1.0) * PARTING_SPEED
}

/// The share of the gap to somebody that one may close, given both speeds in their direction. Theirs is the rest.
///
/// Most goes to the one who follows, or a longer step would thin out every queue.
fn share_of_gap(own: f32, theirs: f32) -> f32 {
    /// Speeds well below this, in m/s, are standing.
    const STANDING: f32 = 0.05;
    0.5 + 0.45 * (own + theirs) / (own.abs() + theirs.abs() + STANDING)
}

/// Cores that overlap by more than rounding can explain were put so, in metres.
const OVERLAP: f32 = 0.005;

/// Limits the move by the wall at `offset`, and returns the push out of it, up to 1, if the core is in it.
#[inline(always)]
fn keep_off_wall(offset: Vec2, core: f32, longest: f32, room: &mut FreeSpace) -> Vec2 {
    if offset.length_squared() >= (core + longest).powi(2) {
        return Vec2::ZERO;
    }
    let distance = offset.length();
    let direction = offset / distance;
    room.limit(direction, distance - core);
    -direction * ((core - distance - 0.0005) / 0.02).clamp(0.0, 1.0)
}
