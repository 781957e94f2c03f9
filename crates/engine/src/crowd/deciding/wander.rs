//! Random movement: an A* path to a random place, and then another.

use std::sync::Arc;

use bevy::prelude::*;

use super::RouteStep;
use super::goals::Directions;
use super::route::{Route, Wayfinder};
use crate::crowd::components::{Behaviour, Body, Person, Position};
use crate::crowd::progress::STALLED;
use crate::crowd::{Seed, Site};
use crate::geometry::Segment;
use crate::random::{Purpose, Random};
use crate::routing::{Graph, Router, Search, Waypoint};
use crate::tick::{Clock, Rewind, Tick};
use crate::venue::Gates;

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, plan_paths.run_if(resource_exists::<Destinations>).in_set(RouteStep::PlanPaths));
    app.rewind_resource::<Destinations>();
}

/// A waypoint is reached from this far, in metres, so that nobody has to stand on the very spot.
const NEAR: f32 = 0.8;

/// Boxed, since most people never have one.
#[derive(Component, Clone, Debug, Default)]
pub struct Path(Option<Box<Plan>>);

#[derive(Clone, Debug, Default)]
struct Plan {
    /// The next one is last.
    waypoints: Vec<Waypoint>,
    /// Kept when the path is lost, so that the new one leads to the same place.
    destination: Option<u32>,
    planned_at: u64,
    /// The destination was given from outside, and no path to it has been looked for yet.
    is_led: bool,
    /// There was no way to the last destination that was given so.
    is_cut_off: bool,
}

/// The nodes' areas as a running sum, to draw places evenly over the floor. Present only if anybody wanders.
#[derive(Resource, Clone)]
pub(crate) struct Destinations(Arc<[f64]>);

impl Destinations {
    pub fn new(graph: &Graph) -> Self {
        Self(running_areas(graph, 0..graph.nodes.len() as u32).into())
    }
}

fn running_areas(graph: &Graph, nodes: impl Iterator<Item = u32>) -> Vec<f64> {
    /// Nobody sets out for a spot against a wall, if there is any other.
    const ROOM: f32 = 0.5;
    let area = |node: u32| {
        let node = graph.node(node);
        f64::from(node.square.size.powi(2)) * if node.clearance < ROOM { 1e-3 } else { 1.0 }
    };
    let add = |sum: &mut f64, node| {
        *sum += area(node);
        Some(*sum)
    };
    nodes.scan(0.0, add).collect()
}

fn draw(running_areas: &[f64], random: &mut Random) -> usize {
    let pick = random.unit() * running_areas.last().copied().unwrap_or_default();
    running_areas.partition_point(|sum| *sum < pick)
}

impl Path {
    /// The surface and the point of each waypoint, the next one first.
    pub fn ahead(&self) -> impl Iterator<Item = (u32, Vec2)> {
        self.plan().waypoints.iter().rev().map(|waypoint| (waypoint.surface, waypoint.point))
    }

    /// Whether there was no way to the last destination that they were led to.
    pub(crate) fn is_cut_off(&self) -> bool {
        self.plan().is_cut_off
    }

    pub(crate) fn follow(&mut self, wayfinder: Wayfinder, route: &mut Route, position: &Position, body: &Body) {
        self.0.get_or_insert_default().follow(wayfinder, route, position, body);
    }

    /// Gives up the destination for `node`. The path is planned at the next chance.
    pub(crate) fn lead_to(&mut self, node: u32) {
        let plan = self.0.get_or_insert_default();
        plan.waypoints.clear();
        (plan.destination, plan.is_led) = (Some(node), true);
    }

    fn plan(&self) -> &Plan {
        static NONE: Plan =
            Plan { waypoints: Vec::new(), destination: None, planned_at: 0, is_led: false, is_cut_off: false };
        self.0.as_deref().unwrap_or(&NONE)
    }
}

impl Plan {
    fn follow(&mut self, wayfinder: Wayfinder, route: &mut Route, position: &Position, body: &Body) {
        let (point, passage) = (position.point, wayfinder.passage(body));
        let can_walk_to = |to: &Waypoint, margin| {
            wayfinder.router.graph.is_clear(passage, position.surface, Segment::new(point, to.point), margin)
        };
        loop {
            match self.waypoints[..] {
                [last] if last.surface == position.surface && last.point.distance(point) < NEAR => {
                    self.destination = None
                }
                [.., after, next]
                    if after.surface == position.surface
                        && next.surface != position.surface
                        && next.point.distance(point) < NEAR => {}
                [.., after, next]
                    if next.point.distance(point) < NEAR
                        && (next.surface == position.surface)
                        && can_walk_to(
                            &after,
                            if next.point.distance(point) < body.radius { 0.0 } else { body.core() },
                        ) => {}
                _ => break,
            }
            self.waypoints.pop();
        }
        let is_lost = |next: &Waypoint| {
            !can_walk_to(next, 0.0) || next.surface != position.surface && next.point.distance(point) > 2.0 * NEAR
        };
        if self.waypoints.last().is_some_and(is_lost) {
            self.waypoints.clear();
        }
        route.direction = self.waypoints.last().map_or(Vec2::ZERO, |next| (next.point - point).normalize_or_zero());
        route.remaining = self.waypoints.first().map_or(f32::INFINITY, |last| last.point.distance(point));
    }

    /// Whether somebody who was sent to `place` has yet to get there, and should look for a way now.
    fn is_short_of(
        &self,
        place: Waypoint,
        (position, body): (&Position, &Body),
        wayfinder: Wayfinder,
        clock: Clock,
    ) -> bool {
        /// A search that fails visits every node that it can, so it is tried again only after this many seconds.
        const RETRY: f64 = 2.0;
        let way = Segment::new(position.point, place.point);
        let is_there = place.surface == position.surface
            && way.length() < NEAR
            && wayfinder.router.graph.is_clear(wayfinder.passage(body), place.surface, way, 0.0);
        !is_there && (!self.is_cut_off || clock.tick >= self.planned_at + clock.ticks_in(RETRY))
    }

    /// A path is wanted when there is none, or now and then while it gets its walker nowhere.
    fn is_wanted(&self, route: &Route, clock: Clock) -> bool {
        self.waypoints.is_empty() || route.progress < STALLED && clock.tick > self.planned_at + clock.ticks_in(10.0)
    }
}

pub(crate) fn plan_paths(
    mut people: Query<(&Person, &Position, &Body, &Behaviour, &mut Route, &mut Path)>,
    (site, gates, router, destinations): (Res<Site>, Res<Gates>, Res<Router>, Res<Destinations>),
    (clock, seed, directions): (Res<Clock>, Res<Seed>, Res<Directions>),
    mut search: Local<Search>,
) {
    /// Nodes that all searches of one tick may visit, and more for each wanderer. The rest wait a tick.
    const BUDGET: (usize, usize) = (40_000, 40);
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let (graph, per_metre) = (&*router.graph, &router.costs.per_metre);
    let mut budget = BUDGET.0 + BUDGET.1 * people.count();
    let mut waiting: Vec<_> = people
        .iter_mut()
        .filter(|(person, position, body, behaviour, route, path)| {
            let is_sent_on = |place| path.plan().is_short_of(place, (position, body), wayfinder, *clock);

            route.field.is_none()
                && **behaviour != Behaviour::Wait
                && path.plan().is_wanted(route, *clock)
                && directions.place_of(person.id).is_none_or(is_sent_on)
        })
        .collect();
    waiting.sort_by_key(|(person, .., path)| (path.plan().planned_at, person.id));
    for (person, position, body, _, mut route, mut path) in waiting {
        let Some(start) = wayfinder.locate(position, body, |_| true) else { continue };
        let path = &mut **path.0.get_or_insert_default();
        let (passage, mut random) =
            (wayfinder.passage(body), Random::new(seed.0, Purpose::Destination, person.id, clock.tick));
        let place = directions.place_of(person.id);
        let sent_to = place.map(|Waypoint { surface, point }| {
            wayfinder.locate(&Position::at(surface, point), body, |_| true).unwrap_or(start)
        });
        let kept = sent_to.or(path.destination.filter(|_| path.waypoints.is_empty()));
        let mut goal = kept.unwrap_or_else(|| draw(&destinations.0, &mut random) as u32);
        let has_no_way = search.run(graph, passage, per_metre, start, goal).is_none();
        if has_no_way {
            goal = search.reached()[draw(&running_areas(graph, search.reached().iter().copied()), &mut random)];
        }
        *path = Plan {
            waypoints: search.path_to(goal, graph, passage, per_metre),
            destination: Some(goal),
            planned_at: clock.tick,
            is_led: false,
            is_cut_off: if path.is_led || place.is_some() { has_no_way } else { path.is_cut_off },
        };
        match place {
            Some(_) if has_no_way => path.waypoints.clear(),
            Some(place) => path.waypoints.insert(0, place),
            None => {}
        }
        let first_leg = path.waypoints.iter().rev().nth(1).map(|next| Segment::new(position.point, next.point));
        if first_leg.is_some_and(|leg| graph.is_clear(passage, position.surface, leg, body.core())) {
            path.waypoints.pop();
        }
        path.follow(wayfinder, route.bypass_change_detection(), position, body);
        let Some(left) = budget.checked_sub(search.reached().len()) else { break };
        budget = left;
    }
}
