//! The four ways to write a shape, read into polygons.

use std::f64::consts::TAU;

use bevy::math::DVec2;
use geo::{Area, Coord, Geometry, Line, LineString, LinesIter, Polygon, Rect};

use super::content::Floor;
use super::crossings::{self_crossing, tangle};
use super::document::{Node, Value};
use super::problem::{Fault, Place};
use super::values::is_coordinate;
use super::wkt::read_wkt;
use crate::geometry::coord;

/// Polygons in the level's own coordinates. They may overlap, and wind either way.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub polygons: Vec<Polygon>,
    pub place: Place,
}

pub(super) const EXAMPLE: &str = "{ rect = [0, 0, 10, 8] }";

impl Shape {
    pub fn read(node: &Node) -> Result<Self, Fault> {
        let place = node.place.clone();
        let polygons = match &node.value {
            Value::Text(text) => from_wkt(text, &place)?,
            Value::List(_) => vec![Polygon::new(node.points()?.into_iter().map(coord).collect(), Vec::new())],
            Value::Table(_) => vec![match node.form(&["rect", "circle"], EXAMPLE)? {
                ("rect", corners) => rectangle(corners)?,
                (_, numbers) => circle(numbers)?,
            }],
            _ => return Err(node.expected("a shape: WKT, a list of points, a rect or a circle", EXAMPLE)),
        };
        if polygons.is_empty() {
            return Err(place.fault("the shape is empty", "give it at least one polygon"));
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

    fn sides(&self) -> impl Iterator<Item = Line> {
        self.polygons.iter().flat_map(LinesIter::lines_iter)
    }
}

impl Floor {
    /// Refuses a floor whose parts would take without end to cut out of each other.
    pub(super) fn untangled(self) -> Result<Self, Fault> {
        let walls = self.walls.iter().flat_map(|wall| wall.points.windows(2));
        let outlines = self.obstacles.iter().chain([&self.walkable]).flat_map(Shape::sides);
        let lines = walls.map(|ends| Line::new(coord(ends[0]), coord(ends[1]))).chain(outlines).collect();
        check_tangle(&format!("the walls and obstacles of floor `{}`", self.id), lines, &self.walkable.place)?;
        Ok(self)
    }
}

fn check_tangle(what: &str, lines: Vec<Line>, place: &Place) -> Result<(), Fault> {
    tangle(lines).map_or(Ok(()), |cause| Err(place.fault(format!("{what} {cause}"), "merge those that overlap")))
}

fn rectangle(node: &Node) -> Result<Polygon, Fault> {
    let [x0, y0, x1, y1] = node.exactly("[x0, y0, x1, y1]")?;
    Ok(Rect::new((x0.coordinate()?, y0.coordinate()?), (x1.coordinate()?, y1.coordinate()?)).to_polygon())
}

fn circle(node: &Node) -> Result<Polygon, Fault> {
    /// How far a side may fall inside the true circle, in metres.
    const SAG: f64 = 0.002;
    let [x, y, radius] = node.exactly("[x, y, radius]")?;
    let (centre, radius) = (DVec2::new(x.coordinate()?, y.coordinate()?), radius.number(0.001..=10_000.0)?);
    let sides = (TAU * (radius / (8.0 * SAG)).sqrt()).clamp(12.0, 1024.0) as usize;
    let sides = sides.next_multiple_of(4);
    let corner = |index: usize| {
        let (sine, cosine) = libm::sincos(TAU * index as f64 / sides as f64);
        coord(centre + radius * DVec2::new(cosine, sine))
    };
    Ok(Polygon::new((0..sides).map(corner).collect(), Vec::new()))
}

fn from_wkt(text: &str, place: &Place) -> Result<Vec<Polygon>, Fault> {
    let mut pending = read_wkt(text).map_err(|mistake| place.fault(mistake.cause, mistake.remedy))?;
    if pending.len() > 1 {
        let cause = "the WKT cannot be read: there is more after its last bracket";
        return Err(place.fault(cause, "join shapes in a MULTIPOLYGON or a GEOMETRYCOLLECTION"));
    }
    let mut polygons = Vec::new();
    while let Some(geometry) = pending.pop() {
        match geometry {
            Geometry::Polygon(polygon) => polygons.push(polygon),
            Geometry::MultiPolygon(several) => polygons.extend(several),
            Geometry::GeometryCollection(parts) => pending.extend(parts),
            _ => {
                let remedy = "use POLYGON, MULTIPOLYGON, or a GEOMETRYCOLLECTION of those";
                return Err(place.fault("the WKT holds a point or a line, which has no area", remedy));
            }
        }
    }
    polygons.retain(|polygon| !polygon.exterior().0.is_empty());
    Ok(polygons)
}

fn check_ring(ring: &LineString, place: &Place) -> Result<(), Fault> {
    if let Some(Coord { x, y }) = ring.coords().find(|c| !(is_coordinate(c.x) && is_coordinate(c.y))) {
        return Err(
            place.fault(format!("({x:?}, {y:?}) is not a place on any map"), "use finite coordinates in metres")
        );
    }
    if let Some(Coord { x, y }) = self_crossing(ring) {
        let cause = format!("the polygon crosses itself at ({x:.2}, {y:.2})");
        return Err(place.fault(cause, "list its corners in order round the outline"));
    }
    if Polygon::new(ring.clone(), Vec::new()).unsigned_area() == 0.0 {
        return Err(place.fault("the polygon has no area", "give it at least three corners that are not in one line"));
    }
    Ok(())
}
