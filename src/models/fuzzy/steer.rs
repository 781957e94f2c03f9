//! Asks the controller about everything a person sees, and turns its answers into a velocity.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::Fuzzy;
use super::inference::Decision;
use crate::crowd::{
    Behaviour, Body, Heading, Intent, Leader, Perception, Position, Route, Site, Snapshot, Switches, Velocity,
    is_ahead_in_queue,
};
use crate::geometry::{greater, lesser, turned};
use crate::tick::{BLOCK, Clock, Columns, Threads};
use crate::venue::{Gates, Venue};

/// Nobody turns further than this from their route, in degrees.
const WIDEST_DEVIATION: f32 = 80.0;
/// The share of a deviation that somebody follows who has picked a way between people who stand.
const THREADING: f32 = 0.2;
/// Somebody who is catching up closes gaps as if they were this fast, in m/s, though they never walk faster than they can.
const BRISK_PACE: f32 = 1.6;
/// Deviations fade below this progress.
const STALLED: f32 = 0.1;

/// Whoever is not behind somebody in a queue edges on at least this fast, in m/s.
const LEAST_SPEED: f32 = 0.1;

type Steering<'a> = (
    (&'a Position, &'a Velocity, &'a Body, &'a Behaviour, &'a Perception, &'a Route),
    (&'a mut Heading, &'a mut Intent),
);

pub(super) fn steer(
    people: Query<Steering>,
    (model, snapshot, site, gates): (Res<Fuzzy>, Res<Snapshot>, Res<Site>, Res<Gates>),
    (clock, threads, switches): (Res<Clock>, Res<Threads>, Res<Switches>),
) {
    let in_a_step = |seconds: f32| (clock.seconds() / seconds).min(1.0);
    let (turning, speeding) = (in_a_step(model.parameters.turning_time), in_a_step(model.parameters.relaxation_time));
    let (level, avoids) = (Level::new(), switches.avoidance);
    threads.for_batches(people, |batch| {
        let legs = Legs { venue: &site.0, gates: &gates, turning, speeding, wall_margin: model.parameters.wall_margin };
        let mut minds = [Mind::default(); BLOCK];
        dispatch!(level, _ => for (given, (headings, intents)) in batch.blocks() {
            let ((positions, _, bodies, behaviours, seen, routes), minds) = (given, &mut minds[..headings.len()]);
            for (mind, body, route) in (&mut *minds, bodies, routes).rows() {
                *mind = Mind::new(body, route);
            }
            if avoids {
                model.follow(&snapshot, (minds, positions, headings, seen, routes));
                model.keep_clear(minds, behaviours, seen);
            }
            for (mind, person) in (&*minds, (given, (headings, intents))).rows() {
                legs.walk(mind, person);
            }
        });
    });
}

/// What the rules have made so far of all that somebody sees.
#[derive(Clone, Copy, Default)]
struct Mind {
    /// The speed that the rules give shares of, in m/s.
    pace: f32,
    /// The least share that any rule allows, and the sum of the deviations.
    speed: f32,
    deviation: f32,
    /// They edge on at this many m/s all the same.
    least_speed: f32,
}

/// The speed that the rules give shares of, in m/s.
#[inline(always)]
pub(super) fn pace(body: &Body, route: &Route) -> f32 {
    // Stairs slow a crowd less than they slow one person, since the crowd was slow already.
    let pace = (route.speed * greater(body.free_speed, route.speed) + f32::MIN_POSITIVE).sqrt();
    // Otherwise the slow would drop further and further behind their group in every queue.
    if route.is_catching_up { greater(pace, BRISK_PACE) } else { pace }
}

impl Mind {
    #[inline(always)]
    fn new(body: &Body, route: &Route) -> Self {
        Self { pace: pace(body, route), speed: 1.0, deviation: 0.0, least_speed: LEAST_SPEED }
    }

    #[inline(always)]
    fn add(&mut self, decision: Decision) {
        self.speed = lesser(self.speed, decision.speed);
        self.deviation += decision.deviation;
    }
}

type Followers<'a> = (&'a mut [Mind], &'a [Position], &'a [Heading], &'a [Perception], &'a [Route]);

impl Fuzzy {
    #[inline(always)]
    fn follow(&self, snapshot: &Snapshot, followers: Followers) {
        for (mind, position, heading, seen, route) in followers.rows() {
            let Some(Leader { slot, distance }) = seen.leader else { continue };
            let (slot, per_speed) = (slot as usize, 1.0 / mind.pace);
            let mut following =
                self.controller.following.look_up([distance, snapshot.velocity(slot).dot(heading.0) * per_speed]);
            // If those in a queue edged on too, it would pack tighter and tighter.
            if is_ahead_in_queue(slot, snapshot, position, route) {
                mind.least_speed = 0.0;
            } else {
                following.speed = greater(following.speed, self.parameters.creep_speed * per_speed);
            }
            mind.add(following);
        }
    }

    #[inline(always)]
    fn keep_clear(&self, minds: &mut [Mind], behaviours: &[Behaviour], seen: &[Perception]) {
        let controller = &*self.controller;
        for (mind, seen) in (&mut *minds, seen).rows() {
            let oncoming = 0.5 * (seen.oncoming[0] + seen.oncoming[1]);
            mind.add(controller.crowding.look_up([seen.density, seen.gain, oncoming]));
            if oncoming > 0.0 {
                mind.add(controller.counterflow.look_up(seen.oncoming));
            }
        }
        for (mind, seen) in (&mut *minds, seen).rows() {
            for side in 0..2 {
                if let Some(neighbour) = &seen.neighbours[side] {
                    mind.add(controller.spacing.look_up([neighbour.x, neighbour.y]));
                }
            }
        }
        for (mind, behaviour, seen) in (minds, behaviours, seen).rows() {
            if let Some(threat) = seen.threat.as_ref().filter(|_| *behaviour == Behaviour::Avoid) {
                mind.add(controller.avoiding.look_up([threat.time, threat.miss, threat.bearing_sine]));
            }
        }
    }
}

struct Legs<'a> {
    venue: &'a Venue,
    gates: &'a Gates,
    /// The shares of a change in direction and in speed that one step makes.
    turning: f32,
    speeding: f32,
    wall_margin: f32,
}

impl Legs<'_> {
    #[inline(always)]
    fn walk(&self, mind: &Mind, ((position, velocity, body, _, seen, route), (heading, intent)): Steering) {
        if route.speed == 0.0 {
            intent.0 = Vec2::ZERO;
            return;
        }
        // Somebody who gets nowhere faces their route, or a deviation could hold them against a door post for good.
        let deviation = mind.deviation.clamp(-WIDEST_DEVIATION, WIDEST_DEVIATION)
            * (route.progress * (1.0 / STALLED)).clamp(0.0, 1.0);
        let deviation = if route.is_threading { THREADING * deviation } else { deviation };
        let mut aim = turned(route.direction, deviation.to_radians());
        let berth = body.radius + self.wall_margin * route.progress * route.progress;
        if seen.wall.length_squared() < (berth + WALL_TURN).powi(2) {
            aim = self.clear_of_walls(aim, route.direction, position, seen, berth);
        }
        // Straight behind, there is no halfway: turn by way of one side.
        let towards = if heading.0.dot(aim) < 0.0 { heading.0.perp() * heading.0.perp_dot(aim).signum() } else { aim };
        let facing = (heading.0 + (towards - heading.0) * self.turning).normalize();

        let speed = greater(velocity.0.dot(heading.0), 0.0);
        let allowed = lesser(greater(mind.speed * mind.pace, mind.least_speed), route.speed);
        let change = allowed * greater(facing.dot(aim), 0.0) - speed;
        heading.0 = facing;
        intent.0 =
            facing * (speed + change * if change < 0.0 { lesser(2.0 * self.speeding, 1.0) } else { self.speeding });
    }
}

/// People turn along a wall over this many metres.
const WALL_TURN: f32 = 0.25;

impl Legs<'_> {
    /// Turns `aim` along the walls that it would brush, but never back against the `route`.
    #[inline(always)]
    fn clear_of_walls(&self, aim: Vec2, route: Vec2, position: &Position, seen: &Perception, radius: f32) -> Vec2 {
        let (mut to_left, mut to_right) = (0.0, 0.0);
        let edges = || self.venue.surface(position.surface).edges.near(position.point);
        seen.walls.for_each(edges, self.gates, position.point, |offset| {
            let distance = offset.length();
            let way = offset / distance;
            let push = -greater(aim.dot(way) - (distance - radius) * (1.0 / WALL_TURN), 0.0) * route.perp_dot(way);
            (to_left, to_right) = (greater(push, to_left), lesser(push, to_right));
        });
        (aim + route.perp() * (to_left + to_right)).normalize_or(route)
    }
}
