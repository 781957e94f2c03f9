//! Asks the controller about everything a person sees, and turns its answers into a velocity.

use bevy::prelude::*;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::Fuzzy;
use super::feel::Feel;
use super::manner::Manner;
use super::table::Decisions;
use crate::crowd::progress::{HELD_UP, STALLED};
use crate::crowd::{
    Behaviour, Body, Heading, Intent, Perception, Position, Route, Site, Snapshot, Switches, Velocity,
    is_ahead_in_queue,
};
use crate::geometry::{greater, lesser};
use crate::simd::{
    Floats, LANES, Mask, Ordered, Vectors, each_lane, filled, floats, mask, set_lanes, transposed, vectors,
};
use crate::tick::{Clock, Columns, Threads};
use crate::venue::{Gates, Venue};

/// Nobody turns further than this from their route, in degrees.
const WIDEST_DEVIATION: f32 = 80.0;
/// The share of a deviation that somebody follows who has picked a way between people who stand.
const WEAVING: f32 = 0.2;
/// Somebody who is catching up closes gaps as if they were this fast, in m/s, though they never walk faster than they can.
const BRISK_PACE: f32 = 2.2;

/// Whoever is not behind somebody in a queue edges on at least this fast, in m/s.
const LEAST_SPEED: f32 = 0.1;
/// People turn along a wall over this many metres.
const WALL_TURN: f32 = 0.25;

type Steering<'a> = (
    (&'a Position, &'a Velocity, &'a Body, &'a Behaviour, &'a Perception, &'a Route),
    (&'a mut Heading, &'a mut Intent),
);

/// Somebody in each lane.
#[derive(Clone, Copy)]
struct Walkers<'a> {
    positions: &'a [Position; LANES],
    bodies: &'a [Body; LANES],
    seen: &'a [Perception; LANES],
    routes: &'a [Route; LANES],
}

pub(super) fn steer(
    people: Query<Steering>,
    (model, snapshot, site, gates): (Res<Fuzzy>, Res<Snapshot>, Res<Site>, Res<Gates>),
    (clock, threads, switches): (Res<Clock>, Res<Threads>, Res<Switches>),
) {
    let in_a_step = |seconds: f32| (clock.seconds() / seconds).min(1.0);
    let (turning, speeding) = (in_a_step(model.parameters.turning_time), in_a_step(model.parameters.relaxation_time));
    let (level, avoids, model, snapshot) = (Level::new(), switches.avoidance, &*model, &*snapshot);
    threads.for_batches(people, |batch| {
        let gait = Gait { venue: &site.0, gates: &gates, turning, speeding, wall_margin: model.parameters.wall_margin };
        dispatch!(level, simd => for block in batch.in_blocks(LANES) {
            block.fetch_later_block();
            let ((positions, velocities, bodies, behaviours, seen, routes), (headings, intents)) = block;
            let (positions, bodies, seen, routes) = (filled(positions), filled(bodies), filled(seen), filled(routes));
            let walkers = Walkers { positions: &positions, bodies: &bodies, seen: &seen, routes: &routes };
            let mut outputs = RuleOutputs::new(simd, walkers);
            if avoids {
                let manners = each_lane(|lane| model.manners.of(&bodies[lane], &routes[lane]));
 let feel = Feel::new(simd, &model.parameters, &seen, &manners);
                let avoids = mask(simd, &filled(behaviours), |now| *now == Behaviour::Avoid);
                model.keep_clear(simd, &mut outputs, (&seen, feel), avoids);
                model.follow(simd, &mut outputs, (walkers, &manners, feel), snapshot);
            }
            let heading = vectors(simd, &filled(headings), |heading| heading.0);
            let speed = vectors(simd, &filled(velocities), |velocity| velocity.0).dot(heading).at_least(0.0);
            let (facing, velocity) = gait.walk(simd, &outputs, walkers, heading, speed);
            for (lane, (heading, intent)) in (0..LANES).zip((headings, intents).rows()) {
                (heading.0, intent.0) = (facing.at(lane), velocity.at(lane));
            }
        });
    });
}

/// What the rules have made so far of all that each sees.
struct RuleOutputs<S: Simd> {
    /// The speed that the rules give shares of, in m/s.
    pace: Floats<S>,
    /// The least share that any rule allows, and the sum of the deviations.
    speed: Floats<S>,
    deviation: Floats<S>,
    /// They edge on at this many m/s all the same.
    least_speed: Floats<S>,
}

/// The speed that the rules give shares of, in m/s.
#[inline(always)]
pub(super) fn pace(body: &Body, route: &Route) -> f32 {
    // Stairs slow a crowd less than they slow one person, since the crowd was slow already.
    let pace = (route.speed * greater(body.free_speed, route.speed) + f32::MIN_POSITIVE).sqrt();
    // Otherwise the slow would drop further and further behind their group in every queue.
    if route.is_catching_up { greater(pace, BRISK_PACE) } else { pace }
}

impl<S: Simd> RuleOutputs<S> {
    #[inline(always)]
    fn new(simd: S, Walkers { bodies, routes, .. }: Walkers) -> Self {
        Self {
            pace: Floats::from_fn(simd, |lane| pace(&bodies[lane], &routes[lane])),
            speed: Floats::splat(simd, 1.0),
            deviation: Floats::splat(simd, 0.0),
            least_speed: Floats::splat(simd, LEAST_SPEED),
        }
    }

    #[inline(always)]
    fn add(&mut self, applies: Mask<S>, decisions: Decisions<S>) {
        self.speed = applies.select(self.speed.at_most(decisions.speed), self.speed);
        self.deviation += decisions.deviation.only(applies);
    }
}

impl Fuzzy {
    /// Comes last, since it has to know who is held up.
    #[inline(always)]
    fn follow<S: Simd>(
        &self,
        simd: S,
        outputs: &mut RuleOutputs<S>,
        (walkers, manners, feel): (Walkers, &[Manner; LANES], Feel<S>),
        snapshot: &Snapshot,
    ) {
        let Walkers { positions, bodies, seen, routes } = walkers;
        let (has_leader, per_speed) = (mask(simd, seen, |seen| seen.leader.is_some()), 1.0 / outputs.pace);
        let distance = floats(simd, seen, |seen| seen.leader.map_or(0.0, |leader| leader.distance));
        let distance = feel.distance(distance);
        let speed = floats(simd, seen, |seen| seen.leader.map_or(0.0, |leader| leader.speed));
        let mut following = self.controller.following.look_up(simd, [distance, speed * per_speed]);
        let creeping = self.parameters.creep_speed * per_speed;
        let is_held_up = following.speed.simd_lt(creeping)
            | (outputs.speed.at_most(following.speed) * outputs.pace).simd_lt(LEAST_SPEED);
        for lane in set_lanes(has_leader & is_held_up) {
            let slot = seen[lane].leader.map_or(0, |leader| leader.slot as usize);
            // If those in a queue edged on too, it would pack tighter and tighter.
            if is_ahead_in_queue(slot, snapshot, &positions[lane], &routes[lane]) {
                outputs.least_speed[lane] = 0.0;
            } else {
                following.speed[lane] = greater(following.speed[lane], creeping[lane]);
            }
        }
        outputs.add(has_leader, following);

        let is_queueing = floats(simd, routes, |way| way.progress).simd_lt(HELD_UP)
            & floats(simd, routes, |way| way.speed).simd_gt(0.0)
            & floats(simd, manners, |manner| manner.keeps).simd_gt(0.0);
        let mut speed = Floats::splat(simd, f32::INFINITY);
        for lane in set_lanes(is_queueing) {
            let walker = (&positions[lane], &bodies[lane], &routes[lane]);
            speed[lane] = manners[lane].too_near(simd, walker, snapshot).unwrap_or(f32::INFINITY);
        }
        let is_too_near = speed.simd_lt(f32::INFINITY);
        if is_too_near.any_true() {
            outputs.least_speed = outputs.least_speed.only(!is_too_near);
            outputs.add(
                is_too_near,
                self.controller.following.look_up(simd, [Floats::splat(simd, 0.0), speed * per_speed]),
            );
        }
    }

    #[inline(always)]
    fn keep_clear<S: Simd>(
        &self,
        simd: S,
        outputs: &mut RuleOutputs<S>,
        (seen, feel): (&[Perception; LANES], Feel<S>),
        avoids: Mask<S>,
    ) {
        let controller = &*self.controller;
        let (density, gain) = (feel.density, floats(simd, seen, |seen| seen.gain));
        let Vectors { x: left, y: right } = vectors(simd, seen, |seen| seen.oncoming.into());
        let oncoming = 0.5 * (left + right);
        outputs.add(Mask::splat(simd, true), controller.crowding.look_up(simd, [density, gain, oncoming]));
        if oncoming.simd_gt(0.0).any_true() {
            outputs.add(oncoming.simd_gt(0.0), controller.counterflow.look_up(simd, [left, right]));
        }
        let sides = transposed(simd, each_lane(|lane| &seen[lane].neighbours));
        for [ahead, left] in [[sides[0], sides[1]], [sides[2], sides[3]]] {
            let has_neighbour = !(ahead.simd_eq(0.0) & left.simd_eq(0.0));
            outputs.add(has_neighbour, controller.spacing.look_up(simd, [ahead, left]));
        }
        let time = floats(simd, seen, |seen| seen.threat.time);
        let is_threatened = avoids & time.simd_lt(f32::INFINITY);
        if is_threatened.any_true() {
            let miss = floats(simd, seen, |seen| seen.threat.miss);
            let bearing = floats(simd, seen, |seen| seen.threat.bearing_sine);
            let mut avoiding = controller.avoiding.look_up(simd, [time, miss, bearing]);
            avoiding.deviation *= feel.swerve;
            outputs.add(is_threatened, avoiding);
        }
    }
}

struct Gait<'a> {
    venue: &'a Venue,
    gates: &'a Gates,
    /// The shares of a change in direction and in speed that one step makes.
    turning: f32,
    speeding: f32,
    wall_margin: f32,
}

impl Gait<'_> {
    /// The new heading and the velocity that each wants, who goes at `speed` along `heading`.
    #[inline(always)]
    fn walk<S: Simd>(
        &self,
        simd: S,
        outputs: &RuleOutputs<S>,
        Walkers { positions, bodies, seen, routes }: Walkers,
        heading: Vectors<S>,
        speed: Floats<S>,
    ) -> (Vectors<S>, Vectors<S>) {
        let (free_speed, progress) = (floats(simd, routes, |way| way.speed), floats(simd, routes, |way| way.progress));
        let is_walking = !free_speed.simd_eq(0.0);
        // Somebody who gets nowhere faces their route, or a deviation could hold them against a door post for good.
        let deviation = outputs.deviation.at_least(-WIDEST_DEVIATION).at_most(WIDEST_DEVIATION)
            * (progress * (1.0 / STALLED)).at_least(0.0).at_most(1.0);
        let deviation = mask(simd, routes, |way| way.is_weaving).select(WEAVING * deviation, deviation);
        let mut aim = vectors(simd, routes, |way| way.direction).turned(deviation * 1f32.to_radians());
        let berth = floats(simd, bodies, |body| body.radius) + self.wall_margin * progress * progress;
        let wall_squared = vectors(simd, seen, |seen| seen.wall).length_squared();
        for lane in set_lanes(is_walking & wall_squared.simd_lt((berth + WALL_TURN) * (berth + WALL_TURN))) {
            aim.set(
                lane,
                self.clear_of_walls(aim.at(lane), routes[lane].direction, &positions[lane], &seen[lane], berth[lane]),
            );
        }
        // Straight behind, there is no halfway: turn by way of one side.
        let sideways = heading.perp() * Floats::splat(simd, 1.0).copysign(heading.perp_dot(aim));
        let facing = heading + (Vectors::select(heading.dot(aim).simd_lt(0.0), sideways, aim) - heading) * self.turning;
        let facing = facing * (1.0 / facing.length_squared().sqrt());

        let allowed = (outputs.speed * outputs.pace).at_least(outputs.least_speed).at_most(free_speed);
        let change = allowed * facing.dot(aim).at_least(0.0) - speed;
        let change = change.simd_lt(0.0).select(change * lesser(2.0 * self.speeding, 1.0), change * self.speeding);
        let facing = Vectors::select(is_walking, facing, heading);
        (facing, facing * (speed + change).only(is_walking))
    }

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
