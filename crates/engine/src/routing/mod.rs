//! Routes over a quadtree of every surface: shared ones to the exits, and A* to anywhere else.

mod astar;
mod bands;
mod build;
mod costs;
mod districts;
mod fences;
mod field;
mod frontier;
mod graph;
mod halts;
mod linking;
mod marching;
#[cfg(test)]
#[expect(dead_code, reason = "the tests of the `throng` package use the rest")]
mod maze;
mod open_ground;
mod outwards;
mod passing;
mod protection;
mod quadtree;
mod ring;
mod sides;
mod skirting;
mod slits;
mod smoke;
mod spreading;
mod terms;
mod update;
mod ways;
mod whereabouts;
mod worksheet;

use std::sync::Arc;

use bevy::ecs::resource::Resource;
use bevy::math::Vec2;

pub(crate) use astar::{Search, Waypoint};
pub(crate) use costs::{Costs, CrowdSample, Crowding, RoutingParameters};
pub(crate) use fences::IMMOVABLE;
pub(crate) use field::Extent;
pub use field::Field;
pub use graph::Node;
pub(crate) use graph::{COST_OF_WAITING, Graph, Passage};
pub(crate) use passing::Step;
#[cfg(feature = "gpu")]
pub(crate) use quadtree::{Cell, Quadtree};
pub(crate) use slits::find as find_slits;
pub(crate) use update::Update;
pub(crate) use whereabouts::Whereabouts;

use crate::level::content::Crowd;
use crate::level::{Build, Occupant};
use crate::tick::Threads;
use crate::venue::{Gates, Venue};

#[derive(Resource, Clone)]
pub struct Router {
    pub graph: Arc<Graph>,
    pub costs: Arc<Costs>,
    pub fields: Vec<Field>,
    pub update: Option<Update>,
}

/// Bodies are routed by their width rounded down to this many metres, so that similar ones share a search.
const WIDTH_CLASS: f32 = 0.05;

pub(crate) fn routed_width(radius: f32) -> f32 {
    (2.0 * radius / WIDTH_CLASS + 1e-3).floor() * WIDTH_CLASS
}

/// Those who can pass the same gaps, may pass the same doors, and take stairs and lifts alike, and so can share a search.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RouteClass {
    pub body_width: f32,
    /// This and the next are those of their crowd.
    pub access: u32,
    pub stair_dread: u8,
    pub takes_stairs: bool,
    /// What they are to a lift. `None` if they take none.
    pub in_a_lift: Option<Occupant>,
    /// They know of smoke, and keep out of it.
    pub is_warned: bool,
}

impl RouteClass {
    fn of(build: Build, body_width: f32, crowd: &Crowd) -> Self {
        let (takes_stairs, in_a_lift) = (build.means.stairs, build.means.lifts.then(|| build.occupant.in_a_lift()));
        Self {
            body_width,
            access: crowd.access,
            stair_dread: crowd.stair_dread(),
            takes_stairs,
            in_a_lift,
            is_warned: false,
        }
    }

    /// That of the least able of a crowd who have this radius.
    pub(crate) fn new(radius: f32, crowd: &Crowd) -> Self {
        let (width, builds) = (routed_width(radius), crowd.builds());
        let misfit = |build: &Build| {
            let [low, high] = build.radii.map(|radius| routed_width(radius as f32));
            (build.has_given_up, (width.clamp(low, high) - width).abs().to_bits(), build.means)
        };
        Self::of(*builds.iter().min_by_key(|build| misfit(build)).unwrap_or(&builds[0]), width, crowd)
    }

    /// Every one that somebody of a crowd may have. Some may come twice.
    pub(crate) fn all_of(crowd: &Crowd) -> impl Iterator<Item = Self> {
        let number = |radius: f64| (routed_width(radius as f32) / WIDTH_CLASS).round() as u32;
        crowd.builds().into_iter().flat_map(move |build| {
            let numbers = number(build.radii[0])..=number(build.radii[1]);
            numbers.map(move |number| Self::of(build, number as f32 * WIDTH_CLASS, crowd))
        })
    }

    /// That of the widest of a crowd.
    pub(crate) fn widest_of(crowd: &Crowd) -> Self {
        Self::new(crowd.radius.high as f32, crowd)
    }

    pub(crate) fn passage<'a>(self, venue: &'a Venue, gates: &'a Gates) -> Passage<'a> {
        Passage { venue, gates, body_width: self.body_width, access: self.access, takes_stairs: self.takes_stairs }
    }
}

impl Router {
    /// Searches each field that has an extent.
    pub(crate) fn search(&mut self, venue: &Venue, gates: &Gates, threads: Threads, extents: &[Option<Extent>]) {
        self.finish_update();
        let Self { graph, costs, fields, .. } = self;
        let is_now = |extent: &&Extent| !matches!(extent, Extent::WhenAsked);
        let weight = if extents.iter().flatten().filter(is_now).count() > 1 { graph.nodes.len() } else { 0 };
        threads.for_each_in(fields, weight, |index, field| {
            extents[index].iter().for_each(|extent| field.search(graph, venue, gates, costs, extent));
        });
    }

    /// Searches the whole of each field from number `first` on. Those that may never be followed wait until they are.
    pub(crate) fn search_from(&mut self, first: usize, venue: &Venue, gates: &Gates, threads: Threads) {
        let extent = |(index, field): (usize, &Field)| {
            let can_wait = field.class.is_warned || field.waypoint.is_some();
            (index >= first).then_some(if can_wait { Extent::WhenAsked } else { Extent::Whole })
        };
        self.search(venue, gates, threads, &self.fields.iter().enumerate().map(extent).collect::<Vec<_>>());
    }

    pub(crate) fn search_all(&mut self, venue: &Venue, gates: &Gates, threads: Threads) {
        self.search_from(0, venue, gates, threads);
    }

    pub fn field_to_waypoint(&self, waypoint: usize, class: RouteClass) -> Option<u32> {
        let leads_there = |field: &Field| field.waypoint == Some(waypoint) && field.class == class;
        self.fields.iter().position(leads_there).map(|index| index as u32)
    }

    /// The one that leads where another does, for those of this class.
    pub(crate) fn field_like(&self, other: u32, class: RouteClass) -> Option<u32> {
        let Field { exits, waypoint, .. } = &self.fields[other as usize];
        waypoint.map_or_else(|| self.field_of(exits, class), |waypoint| self.field_to_waypoint(waypoint, class))
    }

    /// The fields of a class that lead from `point` to one exit, each with that exit.
    pub(crate) fn single_exits_from(&self, point: Vec2, class: RouteClass) -> impl Iterator<Item = (usize, u32)> {
        let fits = move |field: &Field| field.exits.len() == 1 && field.has_in_range(point) && field.class == class;
        self.fields.iter().zip(0..).filter(move |(field, _)| fits(field)).map(|(field, index)| (field.exits[0], index))
    }

    /// The field of those who share these exits and this class.
    pub fn field_of(&self, exits: &[usize], class: RouteClass) -> Option<u32> {
        let mut fitting = (0..).zip(&self.fields).filter(|(_, field)| field.exits == exits && field.class == class);
        // A later one is for somebody who was sent there from beyond the range of the first.
        let (first, field) = fitting.next()?;
        Some(field.range.and_then(|_| fitting.next()).map_or(first, |(index, _)| index))
    }
}
