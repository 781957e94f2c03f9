//! Adds up each person's behaviours, and lets their vehicle obey the sum.

use std::cell::OnceCell;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::Steering;
use super::mix::{Rule, Target};
use super::quarry::{Member, Quarries};
use super::sight::{Seen, Sight};
use crate::crowd::progress::STALLED;
use crate::crowd::{
    Body, Heading, Intent, Memory, Perception, Person, Position, Route, Seed, Site, Snapshot, Switches, Velocity,
    is_ahead_in_queue,
};
use crate::geometry::Segment;
use crate::random::{Purpose, Random};
use crate::steering::neighbours::Neighbour;
use crate::steering::{self, Obstacle, Vehicle};
use crate::tick::{Clock, Threads};
use crate::venue::{Gates, Venue};

type Steered = (
    (&'static Person, &'static Position, &'static Velocity, &'static Body, &'static Perception, &'static Route),
    (&'static mut Heading, &'static mut Intent, &'static mut Memory),
);

pub(super) fn steer(
    people: Query<Steered>,
    (model, snapshot, site, gates): (Res<Steering>, Res<Snapshot>, Res<Site>, Res<Gates>),
    (clock, threads, switches, seed): (Res<Clock>, Res<Threads>, Res<Switches>, Res<Seed>),
) {
    let (model, snapshot, clock) = (&*model, &*snapshot, *clock);
    let context = SteeringContext {
        venue: &site.0,
        gates: &gates,
        others: switches.avoidance.then_some(snapshot),
        sight: Sight::new(&model.parameters),
        quarries: model.quarries(&people),
        clock,
        seed: seed.0,
    };
    let look_period = clock.ticks_in(f64::from(model.parameters.look_interval)) as u32;
    threads.for_each_person(
        people,
        |((person, position, velocity, body, perception, route), (heading, intent, memory))| {
            if route.speed == 0.0 {
                intent.0 = velocity.0.move_towards(Vec2::ZERO, model.parameters.max_acceleration * clock.seconds());
                return;
            }
            let mix = &model.mixes[person.crowd as usize];
            let mut vehicle = vehicle_of(position, velocity, heading, body, route);
            vehicle.max_acceleration = model.parameters.max_acceleration;
            // Any quicker, and heavy weights would overshoot the velocity that they ask for in a single step.
            vehicle.response_time = model.parameters.response_time.max(mix.driving_weight * clock.seconds());

            let [spot_x, spot_y, off_x, off_y] = memory.0.unwrap_or_default();
            let (mut spot, mut off_people) = (Vec2::new(spot_x, spot_y), Vec2::new(off_x, off_y));
            let seen = OnceCell::new();
            let walker =
                Walker { context: &context, id: person.id, surface: position.surface, route, vehicle, seen: &seen };
            if (clock.tick as u32).wrapping_add(person.id).is_multiple_of(look_period) || !switches.avoidance {
                off_people = walker.sum(&mix.off_people, &mut spot);
            }
            let mut avoiding = off_people + walker.sum(&mix.off_walls, &mut spot);
            if mix.route_weight > 0.0 {
                let is_queueing = perception
                    .leader
                    .is_some_and(|one| is_ahead_in_queue(one.slot as usize, snapshot, position, route));
                let share = if is_queueing { 1.0 } else { 1.0 - model.parameters.creep };
                avoiding = without_deadlock(avoiding, route, share * mix.route_weight * route.speed);
            }
            vehicle.advance(walker.sum(&mix.driving, &mut spot) + avoiding, clock.seconds());

            memory.0 = Some([spot.x, spot.y, off_people.x, off_people.y]);
            intent.0 = along_wall(vehicle.velocity, perception.wall, body);
            heading.follow(intent.0, clock.seconds());
        },
    );
}

fn vehicle_of(position: &Position, velocity: &Velocity, heading: &Heading, body: &Body, route: &Route) -> Vehicle {
    Vehicle { forward: heading.0, radius: body.radius, ..Vehicle::new(position.point, velocity.0, route.speed) }
}

/// A weighted sum can come to nothing in a doorway. So avoiding may only brake so much, and it stops pushing
/// sideways when somebody gets nowhere.
fn without_deadlock(avoiding: Vec2, route: &Route, most_braking: f32) -> Vec2 {
    let along = avoiding.dot(route.direction);
    let aside = avoiding - route.direction * along;
    route.direction * along.max(-most_braking) + aside * (route.progress / STALLED).clamp(0.0, 1.0)
}

/// Takes out the part of `velocity` that presses into a touching wall, at the offset `wall`. Others give way by
/// where somebody means to go, so they would leave one who slides round a door post wedged against it.
fn along_wall(velocity: Vec2, wall: Vec2, body: &Body) -> Vec2 {
    /// In metres.
    const TOUCHING: f32 = 0.005;
    if wall.length_squared() > (body.core() + TOUCHING).powi(2) {
        return velocity;
    }
    let inwards = wall.normalize_or_zero();
    velocity - inwards * velocity.dot(inwards).max(0.0)
}

impl Steering {
    fn quarries(&self, people: &Query<Steered>) -> Quarries {
        let rules = self.mixes.iter().flat_map(|mix| &mix.driving);
        let wanted: Vec<u32> = rules.filter_map(|(_, rule)| rule.quarry()).collect();
        if wanted.is_empty() {
            return Quarries::default();
        }
        Quarries::new(people.iter().filter(|((person, ..), _)| wanted.contains(&person.crowd)).map(
            |((person, position, velocity, body, _, route), (heading, ..))| Member {
                crowd: person.crowd,
                surface: position.surface,
                id: person.id,
                vehicle: vehicle_of(position, velocity, heading, body, route),
            },
        ))
    }
}

/// What is the same for everybody in a step.
struct SteeringContext<'a> {
    venue: &'a Venue,
    gates: &'a Gates,
    /// `None` while avoidance is off.
    others: Option<&'a Snapshot>,
    sight: Sight,
    quarries: Quarries,
    clock: Clock,
    seed: u64,
}

struct Walker<'a> {
    context: &'a SteeringContext<'a>,
    id: u32,
    surface: u32,
    route: &'a Route,
    vehicle: Vehicle,
    /// Filled by the first behaviour that asks.
    seen: &'a OnceCell<Seen>,
}

impl Walker<'_> {
    /// Benchabane 2011, §4.3. `spot` is the place on the wander circle.
    fn sum(&self, list: &[(f32, Rule)], spot: &mut Vec2) -> Vec2 {
        // Somebody whose quarry or leader has left this floor takes their own route.
        list.iter().map(|(weight, rule)| *weight * self.ask(rule, spot).unwrap_or_else(|| self.follow_route())).sum()
    }

    /// `None` if the rule leads to somebody who is not there.
    fn ask(&self, rule: &Rule, spot: &mut Vec2) -> Option<Vec2> {
        let me = &self.vehicle;
        Some(match *rule {
            Rule::Seek { target } => steering::seek(me, self.find(target)?.position),
            Rule::Flee { target, range } => {
                self.find(target).map_or(Vec2::ZERO, |threat| steering::flee(me, threat.position, range))
            }
            Rule::Pursue { target, foresight } => steering::pursue(me, &self.find(target)?, foresight),
            Rule::Evade { target, foresight, range } => {
                self.find(target).map_or(Vec2::ZERO, |pursuer| steering::evade(me, &pursuer, foresight, range))
            }
            Rule::Arrive { target, slowing_distance } => {
                steering::arrive(me, self.find(target)?.position, slowing_distance)
            }
            Rule::OffsetPursuit { target, offset } => steering::offset_pursuit(me, &self.find(target)?, offset),
            Rule::LeaderFollowing { target, distance } => steering::leader_following(me, &self.find(target)?, distance),
            Rule::Wander { strength, rate } => steering::wander(me, spot, self.nudge(rate), strength),
            Rule::PathFollowing { ref path, radius, foresight } => {
                steering::path_following(me, path.iter().map(|point| self.on_site(*point)), radius, foresight)
            }
            Rule::Containment { ref sides, foresight } => {
                steering::containment(me, sides.iter().map(|side| side.map(|end| self.on_site(end))), foresight)
            }
            Rule::FlowFieldFollowing { ref field, foresight } => {
                let nearest_arrow = |point: Vec2| {
                    let ranked = field.iter().map(|arrow| (self.on_site(arrow.at).distance_squared(point), arrow));
                    ranked.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec2::ZERO, |(_, arrow)| arrow.velocity)
                };
                steering::flow_field_following(me, nearest_arrow, foresight)
            }
            Rule::RouteFollowing => self.follow_route(),
            Rule::Cohesion => steering::cohesion(me, self.neighbours()),
            Rule::Alignment => steering::alignment(me, self.neighbours()),
            Rule::ObstacleAvoidance { foresight } => steering::obstacle_avoidance(me, self.walls(foresight), foresight),
            Rule::UnalignedCollisionAvoidance { foresight, room } => {
                steering::unaligned_collision_avoidance(me, self.neighbours(), foresight, room)
            }
            Rule::Separation { room } => steering::separation(me, self.neighbours(), room),
        })
    }

    fn follow_route(&self) -> Vec2 {
        steering::flow_field_following(&self.vehicle, |_| self.route.direction * self.route.speed, 0.0)
    }

    fn on_site(&self, on_map: DVec2) -> Vec2 {
        (on_map - self.context.venue.origin).as_vec2()
    }

    fn find(&self, target: Target) -> Option<Vehicle> {
        match target {
            Target::Point(point) => Some(Vehicle::new(self.on_site(point), Vec2::ZERO, 0.0)),
            Target::Crowd(crowd) => self.context.quarries.nearest(crowd, self.surface, &self.vehicle),
        }
    }

    /// By the root of the step, so that the spot drifts as far in a second at any time step.
    fn nudge(&self, rate: f32) -> Vec2 {
        let SteeringContext { seed, clock, .. } = *self.context;
        Random::new(seed, Purpose::SteeringWander, self.id, clock.tick).direction() * rate * clock.seconds().sqrt()
    }

    fn neighbours(&self) -> impl Iterator<Item = Neighbour> {
        let SteeringContext { venue, gates, others, sight, .. } = *self.context;
        let look = |all| sight.look(&self.vehicle, (self.surface, venue.surface(self.surface)), gates, all);
        self.seen.get_or_init(|| others.map(look).unwrap_or_default()).iter().copied()
    }

    /// The walls and shut doors along the next `seconds` of the way, some more than once.
    fn walls(&self, seconds: f32) -> impl Iterator<Item = Obstacle> {
        let Vehicle { position, forward, radius, max_speed, .. } = self.vehicle;
        let corridor = Segment::new(position, position + forward * (radius + max_speed * seconds));
        let edges = self.context.venue.surface(self.surface).edges.along(corridor);
        let solid = edges.filter(|edge| edge.is_solid(self.context.gates));
        solid.map(|wall| Obstacle::wall(wall.segment.from, wall.segment.to))
    }
}
