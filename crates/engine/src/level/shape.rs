//! The four ways to write a shape, read into polygons.

use std::f64::consts::TAU;

use bevy::math::DVec2;
use geo::{Area, BoundingRect, Contains, Coord, Line, LineString, LinesIter, Polygon, Rect};

use super::content::Floor;
use super::crossings::{self_crossing, tangle};
use super::document::Node;
use super::notation::Notation;
use super::problem::{Fault, Place};
use super::values::is_coordinate;
use crate::geometry::{coord, polygon};

/// An area of the plan: polygons in the level's own coordinates. They may overlap, and wind either way.
#[derive(Clone, Debug)]
pub struct Shape {
    #[doc(hidden)]
    pub polygons: Vec<Polygon>,
    pub(crate) place: Place,
}

pub(crate) const EXAMPLE: &str = "{ rect = [0, 0, 10, 8] }";

impl Shape {
    pub(crate) fn read(node: &Node) -> Result<Self, Fault> {
        let place = node.place.clone();
        let polygons = match Notation::read(node)? {
            Notation::Wkt(polygons) => polygons,
            Notation::Points(points) => vec![polygon(points)],
            Notation::Rectangle([one, other]) => vec![Rect::new(coord(one), coord(other)).to_polygon()],
            Notation::Circle(centre, radius) => vec![circle(centre, radius)],
        };
        if polygons.is_empty() {
            return Err(place.misshapen("the shape is empty", "give it at least one polygon"));
        }
        for polygon in &polygons {
            check_ring(polygon.exterior(), &place)?;
            polygon.interiors().iter().try_for_each(|hole| check_ring(hole, &place))?;
        }
        let shape = Self { polygons, place };
        if shape.polygons.len() > 1 || !shape.polygons[0].interiors().is_empty() {
            check_tangle("the shape's outlines", shape.sides().collect(), &shape.place)?;
        }
        Ok(shape)
    }

    /// Some points inside it, spread over each polygon.
    pub(crate) fn sample(&self) -> Vec<DVec2> {
        const ACROSS: u32 = 7;
        let mut points = Vec::new();
        for (polygon, bounds) in self.polygons.iter().filter_map(|polygon| Some((polygon, polygon.bounding_rect()?))) {
            let [low, high] = [bounds.min(), bounds.max()].map(|at| DVec2::new(at.x, at.y));
            let cells = (0..ACROSS * ACROSS).map(|cell| DVec2::new((cell % ACROSS).into(), (cell / ACROSS).into()));
            let grid = cells.map(|cell| low + (high - low) * (cell + 0.5) / f64::from(ACROSS));
            points.extend(grid.filter(|point| polygon.contains(&coord(*point))));
        }
        points
    }

    pub(crate) fn of_polygons(polygons: impl IntoIterator<Item = Polygon>, place: &Place) -> Self {
        Self { polygons: polygons.into_iter().collect(), place: place.clone() }
    }

    fn sides(&self) -> impl Iterator<Item = Line> {
        self.polygons.iter().flat_map(LinesIter::lines_iter)
    }
}

impl Floor {
    /// Refuses a floor whose parts would take without end to cut out of each other.
    pub(crate) fn untangled(self) -> Result<Self, Fault> {
        let walls = self.walls.iter().flat_map(|wall| wall.points.windows(2));
        let outlines = self.obstacles.iter().chain([&self.walkable]).flat_map(Shape::sides);
        let lines = walls.map(|ends| Line::new(coord(ends[0]), coord(ends[1]))).chain(outlines).collect();
        check_tangle(&format!("the walls and obstacles of floor `{}`", self.id), lines, &self.walkable.place)?;
        Ok(self)
    }
}

fn check_tangle(what: &str, lines: Vec<Line>, place: &Place) -> Result<(), Fault> {
    tangle(lines).map_or(Ok(()), |cause| Err(place.misshapen(format!("{what} {cause}"), "merge those that overlap")))
}

fn circle(centre: DVec2, radius: f64) -> Polygon {
    /// How far a side may fall inside the true circle, in metres.
    const SAG: f64 = 0.002;
    let sides = (TAU * (radius / (8.0 * SAG)).sqrt()).clamp(12.0, 1024.0) as usize;
    let sides = sides.next_multiple_of(4);
    let corner = |index: usize| {
        let (sine, cosine) = libm::sincos(TAU * index as f64 / sides as f64);
        coord(centre + radius * DVec2::new(cosine, sine))
    };
    Polygon::new((0..sides).map(corner).collect(), Vec::new())
}

fn check_ring(ring: &LineString, place: &Place) -> Result<(), Fault> {
    if let Some(Coord { x, y }) = ring.coords().find(|c| !(is_coordinate(c.x) && is_coordinate(c.y))) {
        return Err(
            place.misshapen(format!("({x:?}, {y:?}) is not a place on any map"), "use finite coordinates in metres")
        );
    }
    if let Some(Coord { x, y }) = self_crossing(ring) {
        let cause = format!("the polygon crosses itself at ({x:.2}, {y:.2})");
        return Err(place.misshapen(cause, "list its corners in order round the outline"));
    }
    if Polygon::new(ring.clone(), Vec::new()).unsigned_area() == 0.0 {
        return Err(
            place.misshapen("the polygon has no area", "give it at least three corners that are not in one line")
        );
    }
    Ok(())
}
