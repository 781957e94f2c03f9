//! Tells each person which way their goal lies, and how fast the ground lets them go.

use bevy::prelude::*;

use super::RouteStep;
use super::wander::Path;
use crate::crowd::Site;
use crate::crowd::components::{Behaviour, Body, CORE_SHARE, Heading, Person, Position, Velocity};
use crate::crowd::moving::right_of_way::Walker;
use crate::crowd::progress::{HELD_UP, STALLED};
use crate::crowd::sensing::perception::Perception;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::geometry::Segment;
use crate::level::content::StairKind;
use crate::routing::{COST_OF_WAITING, Passage, Router};
use crate::simd::fetch;
use crate::tick::{BLOCK, Clock, Columns, Threads, Tick};
use crate::venue::{Gates, Halt, Venue};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, follow_routes.in_set(RouteStep::FollowRoutes));
}

/// However little they move, people look the way up this often: if they get nowhere, and else. In seconds.
const LONGEST_BETWEEN_LOOKS: [f32; 2] = [0.4, 1.0];
/// A path is looked at again after this many metres.
const PATH_HOLDS_FOR: f32 = 0.12;

/// The way to a person's goal.
#[derive(Component, Clone, Copy, Debug)]
pub struct Route {
    #[doc(hidden)]
    pub direction: Vec2,
    /// The free speed here, in plan, in m/s.
    pub(crate) speed: f32,
    /// The cost of the rest of the way, in metres of free walking.
    #[doc(hidden)]
    pub remaining: f32,
    /// The speed along the route over the last second or so, as a share of the free speed.
    #[doc(hidden)]
    pub progress: f32,
    /// The shared search that leads this person out. `None` for somebody who wanders.
    #[doc(hidden)]
    pub field: Option<u32>,
    pub(crate) is_near_exit: bool,
    /// Where the way was last looked up, and how many metres from there it holds.
    pub(crate) looked_from: Vec2,
    pub(crate) holds_for: f32,
    pub(crate) seconds_since_look: f32,
    /// The search that they last looked at. All who queue must rank themselves by the same one.
    pub(crate) edition: u32,
    /// They get nowhere, though nobody is in their way.
    is_caught: bool,
    /// They have left the route, to get between people who stand.
    pub(crate) is_weaving: bool,
    /// They have fallen behind their group, and take every opening that a crowd leaves.
    pub(crate) is_catching_up: bool,
}

impl Route {
    pub(crate) fn new(field: Option<u32>) -> Self {
        Self {
            direction: Vec2::ZERO,
            speed: 0.0,
            remaining: f32::INFINITY,
            progress: 1.0,
            field,
            is_near_exit: false,
            looked_from: Vec2::ZERO,
            holds_for: 0.0,
            seconds_since_look: 0.0,
            edition: 0,
            is_caught: false,
            is_weaving: false,
            is_catching_up: false,
        }
    }

    /// For one step. With no direction others walk round them, and with no goal they give way to everybody.
    pub(crate) fn stand(&mut self) {
        (self.direction, self.speed, self.remaining) = (Vec2::ZERO, 0.0, f32::INFINITY);
    }

    /// For one step, straight across level ground to a place at this `offset`.
    pub(crate) fn make_for(&mut self, offset: Vec2, body: &Body) {
        self.direction = offset.normalize_or_zero();
        (self.speed, self.remaining) = (body.free_speed, offset.length());
    }

    /// The shared search, or for a wanderer a number of their own. People of one stream may converge, but are never oncoming.
    pub(crate) fn stream(&self, id: u32) -> u32 {
        self.field.unwrap_or(!id)
    }

    /// Whether to look the way up again, `seconds` after the last step, when the search has come to `edition`.
    #[inline(always)]
    fn is_due_to_look(&self, point: Vec2, seconds: f32, edition: u32) -> bool {
        let is_getting_on = (self.speed == 0.0) | (self.progress > STALLED);
        (self.seconds_since_look + seconds > LONGEST_BETWEEN_LOOKS[usize::from(is_getting_on)] + 1e-3)
            | (self.edition != edition) & (self.progress < HELD_UP)
            | (point.distance_squared(self.looked_from) >= self.holds_for * self.holds_for)
    }

    /// The unit direction to walk in, or zero when there is no way to go.
    pub fn direction(&self) -> Vec2 {
        self.direction
    }

    /// How fast they would walk here with nobody in the way, in plan, in m/s.
    pub fn speed(&self) -> f32 {
        self.speed
    }

    /// Multiplies that speed for this step, by a `factor` from 0 to 1. Call it in [`Stage::Adjust`](crate::Stage::Adjust).
    pub fn slow_down(&mut self, factor: f32) {
        self.speed *= if factor < 1.0 { factor.max(0.0) } else { 1.0 };
    }
}

#[derive(Clone, Copy)]
pub struct Wayfinder<'a> {
    pub venue: &'a Venue,
    pub gates: &'a Gates,
    pub router: &'a Router,
}

impl<'a> Wayfinder<'a> {
    pub fn of(world: &'a World) -> Self {
        Self { venue: &world.resource::<Site>().0, gates: world.resource(), router: world.resource() }
    }

    pub fn passage(&self, body: &Body) -> Passage<'a> {
        body.route_class().passage(self.venue, self.gates)
    }

    /// The node to go on from. Somebody pressed into a slit is led back out of it.
    pub fn locate(&self, position: &Position, body: &Body, accept: impl Fn(u32) -> bool + Copy) -> Option<u32> {
        let passage = self.passage(body);
        let squeezed = Passage { body_width: CORE_SHARE * passage.body_width, ..passage };
        [passage, squeezed]
            .into_iter()
            .find_map(|passage| self.router.graph.locate(passage, position.surface, position.point, accept))
    }

    /// The refuge or the lift's landing at which somebody's walk ends, if it does not at their goal.
    pub(crate) fn halt_of(&self, route: &Route, position: &Position, body: &Body) -> Option<Halt> {
        let field = &self.router.fields[route.field? as usize];
        let lead = field.lead(self.locate(position, body, |node| field.reaches(node))?);
        self.venue.halt(lead.halt).map(|(halt, _)| halt)
    }

    /// `wall` is the offset to the nearest wall.
    pub fn look_for_exit(&self, route: &mut Route, position: &Position, body: &Body, wall: Vec2) {
        /// How far past a node to aim, when the straight way from beside it is into a wall, in metres.
        const AIM_PAST: f32 = 0.2;

        let Some(field) = route.field.map(|field| &self.router.fields[field as usize]) else { return };
        if let Some((direction, remaining)) = self.way_along_row(field, position, body) {
            (route.direction, route.remaining, route.is_near_exit) = (direction, remaining, true);
            route.holds_for = 0.2;
            return;
        }
        let Some(index) = self.locate(position, body, |node| field.reaches(node)) else {
            (route.direction, route.remaining, route.is_near_exit) = (Vec2::ZERO, f32::INFINITY, true);
            return;
        };
        let (node, point) = (self.router.graph.node(index), position.point);
        let lead = field.lead_at(&self.router.graph, index, point);
        let exit = field.target(self.venue, &lead);
        let mut direction = match lead.is_final {
            true if exit.target.contains(point) => Vec2::ZERO,
            true => (exit.aim(point) - point).normalize_or_zero(),
            false => lead.direction,
        };
        let is_against_wall = wall.length_squared() < body.radius.powi(2) && wall.dot(direction) > 0.7 * wall.length();
        let is_astray = (point - node.square.centre).abs().max_element() > 0.5 * node.square.size + 0.2;
        if is_against_wall || is_astray {
            direction = (node.point + field.lead(index).direction * AIM_PAST - point).normalize_or(direction);
        }
        if is_against_wall && route.is_caught {
            // Routes are lines and may graze a corner that catches a body, which then makes for a node that it can reach.
            let (graph, margin) = (&self.router.graph, 0.95 * body.core());
            let is_in_reach = |to: Vec2| {
                to.distance(point) > 0.05
                    && graph.is_clear(self.passage(body), position.surface, Segment::new(point, to), margin)
            };
            direction = field.best_around(graph, index, is_in_reach).map_or(direction, |to| (to - point).normalize());
        }
        (route.direction, route.remaining) = (direction, lead.cost);
        route.is_near_exit = node.is_near_exit;
        // Among small squares the way turns quickly, and in a queue a short way changes the order.
        let in_the_open = 0.15 + 1.2 * route.progress.clamp(0.0, 1.0).powi(2);
        route.holds_for =
            if is_against_wall || lead.is_final { 0.05 } else { (0.5 * node.square.size).min(in_the_open) };
    }
}

type Finding = (
    &'static Person,
    &'static Position,
    &'static Velocity,
    &'static Heading,
    &'static Body,
    &'static Behaviour,
    &'static Perception,
    &'static mut Route,
    &'static mut Path,
);

fn follow_routes(
    people: Query<Finding>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    clock: Res<Clock>,
    threads: Res<Threads>,
) {
    const PROGRESS_MEMORY: f32 = 1.0;
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let (seconds, blend, snapshot) = (clock.seconds(), clock.seconds() / PROGRESS_MEMORY, &*snapshot);
    let edition_of = |route: &Route| route.field.map_or(0, |field| wayfinder.router.fields[field as usize].edition());
    threads.for_each_after(
        people,
        BLOCK,
        |(_, positions, .., seen, routes, _)| {
            for (position, seen, route) in (*positions, *seen, &**routes).rows() {
                if route.is_due_to_look(position.point, seconds, edition_of(route)) {
                    fetch(seen);
                }
            }
        },
        #[inline(always)]
        |(person, position, velocity, heading, body, behaviour, perception, route, path)| {
            let is_due = route.is_due_to_look(position.point, seconds, edition_of(route));
            (route.seconds_since_look, route.edition) = (route.seconds_since_look + seconds, edition_of(route));
            if is_due {
                look_again(wayfinder, snapshot, (person, position, body, perception), route, path);
            }
            if route.speed > 0.0 {
                route.progress += blend * (velocity.0.dot(route.direction) / route.speed - route.progress);
            }
            let surface = wayfinder.venue.surface(position.surface);
            route.speed = match (&surface.flight, &surface.rake) {
                _ if *behaviour == Behaviour::Wait || route.direction == Vec2::ZERO => 0.0,
                (Some(flight), _) => speed_on(flight.kind, flight.grade, heading.0.dot(flight.uphill), body),
                (_, Some(rake)) => super::rows::speed_on_stand(rake.footing(position.point), body, heading.0),
                _ => body.free_speed,
            };
        },
    );
}

#[inline(never)]
fn look_again(
    wayfinder: Wayfinder,
    snapshot: &Snapshot,
    (person, position, body, perception): (&Person, &Position, &Body, &Perception),
    route: &mut Route,
    path: &mut Path,
) {
    route.seconds_since_look = 0.0;
    (route.looked_from, route.holds_for) = (position.point, PATH_HOLDS_FOR);
    route.is_caught = route.progress < STALLED && perception.leader.is_none() && perception.density < 1.0;
    match route.field {
        Some(_) => wayfinder.look_for_exit(route, position, body, perception.wall),
        None => path.follow(wayfinder, route, position, body),
    }
    if route.remaining >= COST_OF_WAITING {
        super::waiting::make_for_own_place(wayfinder, person.id, position, body, route);
    }
    let is_in_row = || wayfinder.venue.surface(position.surface).row_ends(position.point).is_some();
    let walker = Walker { id: person.id, position, body, route, perception };
    let can_pass = route.speed > 0.0 && !perception.is_in_single_file && !is_in_row();
    let between = if can_pass { super::weaving::way_between(&walker, wayfinder, snapshot) } else { None };
    route.is_weaving = between.is_some();
    if let Some(direction) = between {
        (route.direction, route.holds_for) = (direction, PATH_HOLDS_FOR);
    }
}

/// The free speed in plan on a slope of this `grade`, for somebody who goes `uphill` metres up it in a metre.
pub(crate) fn speed_on(kind: StairKind, grade: f32, uphill: f32, body: &Body) -> f32 {
    /// About 30°: that of an ordinary stair. A ramp of this grade is as slow.
    const STAIR_GRADE: f32 = 0.58;
    let (climb, is_down) = (grade * uphill, uphill <= 0.0);
    let on_stair = if is_down { body.speed_down } else { body.speed_up };
    let along_slope = match kind {
        // As in the SFPE Handbook, speed goes with the root of tread over riser.
        StairKind::Stair if body.follows_pitch[usize::from(is_down)] => {
            (on_stair * (STAIR_GRADE / grade).sqrt()).min(body.free_speed)
        }
        StairKind::Stair => on_stair,
        StairKind::Ramp if body.speed_on_ramp > 0.0 => body.speed_on_ramp,
        StairKind::Ramp => body.free_speed + (on_stair - body.free_speed) * (climb.abs() / STAIR_GRADE).min(1.0),
    };
    along_slope / (1.0 + climb * climb).sqrt()
}
