//! Finds a free spot for somebody whose own was built over, or is taken.

use bevy::math::Vec2;

use crate::crowd::components::{Body, Position};
use crate::crowd::deciding::route::Wayfinder;
use crate::crowd::entering::placement::Taken;
use crate::geometry::Segment;
use crate::routing::Field;
use crate::venue::Outlines;

pub(super) struct Relocator<'a> {
    /// People go only where they could have walked in this venue.
    pub old: Wayfinder<'a>,
    pub new: Wayfinder<'a>,
    /// The props as they were, and as they will be.
    pub props: [&'a Outlines; 2],
    /// The new index of each old surface.
    pub surfaces: &'a [Option<usize>],
    /// By new surface.
    pub taken: Vec<Taken>,
}

/// How far somebody looks for a spot in plain sight, and how far apart the spots that they try are, in metres.
const A_FEW_STEPS: f32 = 2.0;
const SPACING: f32 = 0.12;
/// People are put no nearer each other than this share of their shoulders, which is more than their hard cores.
const SQUEEZE: f32 = 0.7;

/// Points in rings round `centre`, the nearest first.
fn rings(centre: Vec2, radius: f32) -> impl Iterator<Item = Vec2> {
    (0..=(radius / SPACING) as u32).flat_map(move |ring| {
        let count = (6 * ring).max(1);
        (0..count).map(move |step| {
            let (sine, cosine) = libm::sincosf(std::f32::consts::TAU * step as f32 / count as f32);
            centre + Vec2::new(cosine, sine) * SPACING * ring as f32
        })
    })
}

impl Relocator<'_> {
    /// The new surface under a point of an old one: the same, or else a newly named one at the same height.
    fn ground(&self, surface: u32, point: Vec2) -> Option<u32> {
        /// In metres.
        const A_HIGH_STEP: f32 = 0.5;
        let (own, venue) = (self.surfaces[surface as usize], self.new.venue);
        let is_stand_in = |index: &usize| {
            let other = &venue.surfaces[*index];
            other.region.contains(point)
                && (other.height(point) - self.old.venue.surface(surface).height(point)).abs() < A_HIGH_STEP
                && (own.is_none() || !self.surfaces.contains(&Some(*index)))
        };
        let same = own.filter(|own| venue.surfaces[*own].region.contains(point));
        same.or_else(|| (0..venue.surfaces.len()).find(is_stand_in)).map(|index| index as u32)
    }

    /// Where somebody stands in the new venue, if they can stay where they are.
    pub fn kept(&self, position: &Position, body: &Body) -> Option<Position> {
        /// In metres.
        const ROUNDING: f32 = 0.002;
        let surface = self.ground(position.surface, position.point)?;
        let clearance = |there: Wayfinder, props: &Outlines, surface| {
            there.venue.surface(surface).clearance(position.point).min(props.clearance(surface, position.point))
        };
        let before = || clearance(self.old, self.props[0], position.surface);
        let clearance = clearance(self.new, self.props[1], surface) + ROUNDING;
        let is_clear = clearance >= body.core() || clearance >= before();
        is_clear.then_some(Position { surface, ..*position })
    }

    pub fn has_room(&self, surface: u32, point: Vec2, body: &Body) -> bool {
        self.taken[surface as usize].has_room(point, body.radius, SQUEEZE)
            && self.props[1].clearance(surface, point) >= body.core()
    }

    pub fn take(&mut self, position: &Position, body: &Body) {
        self.taken[position.surface as usize].add(position.point, body.radius);
    }

    /// A free spot near `from`, from which `field` leads out if there is any such.
    pub fn nearest(&self, from: &Position, body: &Body, field: Option<&Field>) -> Option<Position> {
        let in_sight =
            || self.spots_round(from.surface, from.point, A_FEW_STEPS, body).filter(|to| self.is_next_to(from, to));
        let leads_out =
            |to: &Position| self.new.locate(to, body, |node| field.is_none_or(|field| field.reaches(node))).is_some();
        in_sight().find(leads_out).or_else(|| in_sight().next()).or_else(|| self.further_off(from, body))
    }

    /// From a stair that is gone one may step onto a floor, but from a floor that is gone there is no step to take.
    fn further_off(&self, from: &Position, body: &Body) -> Option<Position> {
        if self.surfaces[from.surface as usize].is_none() && self.old.venue.surface(from.surface).flight.is_none() {
            return None;
        }
        let nodes = self.old.router.graph.outwards(self.old.locate(from, body, |_| true)?, self.old.passage(body));
        nodes
            .filter(|node| self.ground(node.surface, node.point).is_some())
            .find_map(|node| self.spots_round(node.surface, node.point, 0.5 * node.square.size, body).next())
    }

    /// The free spots to which one could walk straight from `centre` on an old surface.
    fn spots_round(&self, old_surface: u32, centre: Vec2, radius: f32, body: &Body) -> impl Iterator<Item = Position> {
        let old = self.old.venue.surface(old_surface);
        let spot = move |point: Vec2| {
            let surface = self.ground(old_surface, point).filter(|surface| self.has_room(*surface, point, body))?;
            // Across a joint stand people whom this surface does not list.
            let is_cramped = self.new.venue.surface(surface).edges.near(point).iter().any(|edge| {
                let distance = edge.segment.distance(point);
                edge.is_solid(self.new.gates) && distance < 1.1 * body.core()
                    || edge.joins().is_some() && distance < 2.0 * body.radius
            });
            let path = Segment::new(centre, point);
            let is_barred = || {
                let mut across = old.edges.along(path).filter(|edge| edge.segment.is_crossed_by(path));
                across.any(|edge| edge.is_solid(self.old.gates) || edge.joins().is_some())
                    || self.props[0].around(old_surface, centre).any(|prop| prop.is_crossed_by(path))
            };
            (!is_cramped && !is_barred()).then_some(Position::at(surface, point))
        };
        rings(centre, radius).filter_map(spot)
    }

    /// Whether the way crosses no new wall but the one that somebody steps out of.
    fn is_next_to(&self, from: &Position, to: &Position) -> bool {
        let (path, surface) = (Segment::new(from.point, to.point), self.new.venue.surface(to.surface));
        let solids = surface.edges.along(path).filter(|edge| edge.is_solid(self.new.gates));
        let mut crossed = solids.map(|edge| edge.segment).filter(|wall| wall.is_crossed_by(path));
        crossed.next().is_none_or(|first| !surface.region.contains(from.point) && crossed.all(|wall| wall == first))
    }
}
