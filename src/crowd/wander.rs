//! Random movement: an A* path to a random place, and then another.

use std::sync::Arc;

use bevy::prelude::*;

use super::components::{Behaviour, Body, Person, Position};
use super::route::{Route, Wayfinder};
use super::{Seed, Site};
use crate::geometry::Segment;
use crate::random::{Purpose, Random};
use crate::routing::{Graph, Router, Search, Waypoint};
use crate::tick::{Clock, Stage, Tick};
use crate::venue::Gates;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Tick, plan_paths.run_if(resource_exists::<Destinations>).in_set(Planning).in_set(Stage::Route));
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Planning;

#[derive(Component, Clone, Debug, Default)]
pub(crate) struct Path {
    /// The next one is last.
    waypoints: Vec<Waypoint>,
    /// Kept when the path is lost, so that the new one leads to the same place.
    destination: Option<u32>,
    planned_at: u64,
    /// The destination was given from outside, and no path to it has been looked for yet.
    is_led: bool,
    /// There was no way to the last destination that was given so.
    pub(super) is_cut_off: bool,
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
    #[cfg(feature = "gui")]
    pub fn ahead(&self) -> impl Iterator<Item = (u32, Vec2)> {
        self.waypoints.iter().rev().map(|waypoint| (waypoint.surface, waypoint.point))
    }

    pub(super) fn follow(&mut self, wayfinder: Wayfinder, route: &mut Route, position: &Position, body: &Body) {
        /// A waypoint is reached from this far, in metres, so that nobody has to stand on the very spot.
        const NEAR: f32 = 0.8;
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

    /// Gives up the destination for `node`. The path is planned at the next chance.
    pub(super) fn lead_to(&mut self, node: u32) {
        self.waypoints.clear();
        (self.destination, self.is_led) = (Some(node), true);
    }

    /// A path is wanted when there is none, or now and then while it gets its walker nowhere.
    fn is_wanted(&self, route: &Route, clock: Clock) -> bool {
        self.waypoints.is_empty() || route.progress < 0.1 && clock.tick > self.planned_at + clock.ticks_in(10.0)
    }
}

pub(super) fn plan_paths(
    mut people: Query<(&Person, &Position, &Body, &Behaviour, &mut Route, &mut Path)>,
    (site, gates, router, destinations): (Res<Site>, Res<Gates>, Res<Router>, Res<Destinations>),
    (clock, seed): (Res<Clock>, Res<Seed>),
    mut search: Local<Search>,
) {
    /// Nodes that all searches of one tick may visit, and more for each wanderer. The rest wait a tick.
    const BUDGET: (usize, usize) = (40_000, 40);
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let (graph, per_metre) = (&*router.graph, &router.costs.per_metre);
    let mut budget = BUDGET.0 + BUDGET.1 * people.count();
    let mut waiting: Vec<_> = people
        .iter_mut()
        .filter(|(_, _, _, behaviour, route, path)| {
            route.field.is_none() && **behaviour != Behaviour::Wait && path.is_wanted(route, *clock)
        })
        .collect();
    waiting.sort_by_key(|(person, .., path)| (path.planned_at, person.id));
    for (person, position, body, _, mut route, mut path) in waiting {
        let Some(start) = wayfinder.locate(position, body, |_| true) else { continue };
        let (passage, mut random) =
            (wayfinder.passage(body), Random::new(seed.0, Purpose::Destination, person.id, clock.tick));
        let kept = path.destination.filter(|_| path.waypoints.is_empty());
        let mut goal = kept.unwrap_or_else(|| draw(&destinations.0, &mut random) as u32);
        let has_no_way = search.run(graph, passage, per_metre, start, goal).is_none();
        if has_no_way {
            goal = search.reached()[draw(&running_areas(graph, search.reached().iter().copied()), &mut random)];
        }
        *path = Path {
            waypoints: search.path_to(goal, graph, passage, per_metre),
            destination: Some(goal),
            planned_at: clock.tick,
            is_led: false,
            is_cut_off: if path.is_led { has_no_way } else { path.is_cut_off },
        };
        let first_leg = path.waypoints.iter().rev().nth(1).map(|next| Segment::new(position.point, next.point));
        if first_leg.is_some_and(|leg| graph.is_clear(passage, position.surface, leg, body.core())) {
            path.waypoints.pop();
        }
        path.follow(wayfinder, &mut route, position, body);
        let Some(left) = budget.checked_sub(search.reached().len()) else { break };
        budget = left;
    }
}
