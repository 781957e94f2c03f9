//! Asks the controller about everything a person sees, and turns its answers into a velocity.

use bevy::prelude::*;

use super::Fuzzy;
use super::inference::Decision;
use crate::crowd::{
    Behaviour, Body, Heading, Intent, Leader, Perception, Position, Route, Site, Snapshot, Switches, Velocity,
    is_ahead_in_queue,
};
use crate::geometry::turned;
use crate::tick::{Clock, Threads};
use crate::venue::{Gates, Surface};

/// Nobody turns further than this from their route, in degrees.
const WIDEST_DEVIATION: f32 = 80.0;
/// Deviations fade below this progress.
const STALLED: f32 = 0.1;

type Steering = (
    (&'static Position, &'static Velocity, &'static Body, &'static Behaviour, &'static Perception, &'static Route),
    (&'static mut Heading, &'static mut Intent),
);

pub(super) fn steer(
    mut people: Query<Steering>,
    (model, snapshot, site, gates): (Res<Fuzzy>, Res<Snapshot>, Res<Site>, Res<Gates>),
    (clock, threads, switches): (Res<Clock>, Res<Threads>, Res<Switches>),
) {
    let (model, snapshot, venue, gates, avoids) = (&*model, &*snapshot, &*site.0, &*gates, switches.avoidance);
    let in_a_step = |seconds: f32| (clock.seconds() / seconds).min(1.0);
    let (turning, speeding) = (in_a_step(model.parameters.turning_time), in_a_step(model.parameters.relaxation_time));
    threads.for_each(
        &mut people,
        |((position, velocity, body, behaviour, perception, route), (mut heading, mut intent))| {
            if route.speed == 0.0 {
                intent.0 = Vec2::ZERO;
                return;
            }
            // Stairs slow a crowd less than they slow one person, since the crowd was slow already.
            let pace = (route.speed * body.free_speed.max(route.speed)).sqrt();
            let decision = if avoids {
                model.decide(
                    &Walker { behaviour: *behaviour, seen: perception, heading: heading.0, position, route, pace },
                    snapshot,
                )
            } else {
                Decision::FREE
            };
            // Somebody who gets nowhere faces their route, or a deviation could hold them against a door post for good.
            let deviation = decision.deviation.clamp(-WIDEST_DEVIATION, WIDEST_DEVIATION)
                * (route.progress / STALLED).clamp(0.0, 1.0);
            let mut aim = turned(route.direction, deviation.to_radians());
            let berth = body.radius + model.parameters.wall_margin * route.progress * route.progress;
            if perception.wall.length_squared() < (berth + WALL_TURN).powi(2) {
                aim =
                    clear_of_walls(aim, route.direction, venue.surface(position.surface), gates, position.point, berth);
            }
            // Straight behind, there is no halfway: turn by way of one side.
            let towards =
                if heading.0.dot(aim) < 0.0 { heading.0.perp() * heading.0.perp_dot(aim).signum() } else { aim };
            let facing = (heading.0 + (towards - heading.0) * turning).normalize();

            let speed = velocity.0.dot(heading.0).max(0.0);
            let allowed = (decision.speed * pace).min(route.speed);
            let change = allowed * facing.dot(aim).max(0.0) - speed;
            heading.0 = facing;
            intent.0 = facing * (speed + change * if change < 0.0 { (2.0 * speeding).min(1.0) } else { speeding });
        },
    );
}

/// Whoever is not behind somebody in a queue edges on at least this fast, in m/s.
const LEAST_SPEED: f32 = 0.1;

struct Walker<'a> {
    behaviour: Behaviour,
    seen: &'a Perception,
    heading: Vec2,
    position: &'a Position,
    route: &'a Route,
    /// The speed that the rules give shares of, in m/s.
    pace: f32,
}

impl Fuzzy {
    fn decide(&self, walker: &Walker, snapshot: &Snapshot) -> Decision {
        let Walker { behaviour, seen, heading, position, route, pace } = *walker;
        let (controller, per_speed) = (&*self.controller, 1.0 / pace);
        let mut all =
            controller.crowding.look_up([seen.density, seen.gain, seen.oncoming[0].midpoint(seen.oncoming[1])]);

        let mut add = |one: Decision| {
            all = Decision { speed: all.speed.min(one.speed), deviation: all.deviation + one.deviation }
        };
        // If those in a queue edged on too, it would pack tighter and tighter.
        let mut least = LEAST_SPEED * per_speed;
        if let Some(Leader { slot, distance }) = seen.leader {
            let mut following =
                controller.following.look_up([distance, snapshot.velocity(slot as usize).dot(heading) * per_speed]);
            if is_ahead_in_queue(slot as usize, snapshot, position, route) {
                least = 0.0;
            } else {
                following.speed = following.speed.max(self.parameters.creep_speed * per_speed);
            }
            add(following);
        }
        if let Some(threat) = seen.threat.filter(|_| behaviour == Behaviour::Avoid) {
            add(controller.avoiding.look_up([threat.time, threat.miss, threat.bearing_sine]));
        }
        for neighbour in seen.neighbours.into_iter().flatten() {
            add(controller.spacing.look_up(neighbour.into()));
        }
        if seen.oncoming != [0.0; 2] {
            add(controller.counterflow.look_up(seen.oncoming));
        }
        Decision { speed: all.speed.max(least), ..all }
    }
}

/// People turn along a wall over this many metres.
const WALL_TURN: f32 = 0.25;

/// Turns `aim` along the walls that it would brush, but never back against the `route`.
fn clear_of_walls(aim: Vec2, route: Vec2, surface: &Surface, gates: &Gates, point: Vec2, radius: f32) -> Vec2 {
    let (mut to_left, mut to_right) = (0.0f32, 0.0f32);
    for wall in surface.edges.near(point).iter().filter(|edge| edge.is_solid(gates)) {
        let offset = wall.segment.closest(point) - point;
        let distance = offset.length().max(1e-4);
        let excess = aim.dot(offset) / distance - (distance - radius) / WALL_TURN;
        let push = -excess.max(0.0) * route.perp_dot(offset) / distance;
        (to_left, to_right) = (to_left.max(push), to_right.min(push));
    }
    (aim + route.perp() * (to_left + to_right)).normalize_or(route)
}
