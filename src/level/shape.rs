//! The four ways to write a shape, read into polygons.

use std::f64::consts::TAU;

use bevy::math::DVec2;
use geo::line_intersection::LineIntersection;
use geo::sweep::Intersections;
use geo::{Area, Coord, Geometry, LineString, Polygon, Rect};
use wkt::TryFromWkt;

use super::document::{Node, Value};
use super::fields::is_coordinate;
use super::problem::{Fault, Place};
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
        Ok(Self { polygons, place })
    }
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
    /// The parser recurses, so deeper nesting could overflow its stack.
    const DEEPEST: i32 = 32;
    let remedy = "write it like \"POLYGON ((0 0, 10 0, 10 8, 0 8, 0 0))\"";
    let unreadable = |why: &str| place.fault(format!("the WKT cannot be read: {why}"), remedy);
    let text = text.trim();
    let mut depth = 0;
    for (at, character) in text.char_indices() {
        depth += i32::from(character == '(') - i32::from(character == ')');
        if depth > DEEPEST {
            return Err(unreadable("its brackets nest too deep"));
        }
        // The parser would drop the rest in silence.
        if character == ')' && depth == 0 && at + 1 < text.len() {
            return Err(unreadable("there is more after its last bracket (join shapes in a GEOMETRYCOLLECTION)"));
        }
    }
    let mut pending = vec![Geometry::try_from_wkt_str(text).map_err(|error| unreadable(&error.to_string()))?];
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

/// Where an outline passes through itself. Merely touching itself is allowed, as real plans do.
fn self_crossing(ring: &LineString) -> Option<Coord> {
    let sides: Vec<_> = ring.lines().filter(|side| side.start != side.end).collect();
    let mut touches = Vec::new();
    for (first, second, meeting) in Intersections::from_iter(sides.iter().copied()) {
        match meeting {
            LineIntersection::SinglePoint { intersection, is_proper: true } => return Some(intersection),
            LineIntersection::SinglePoint { intersection, .. } => {
                if first.end != second.start && second.end != first.start || first.start == second.start {
                    touches.push(intersection);
                }
            }
            LineIntersection::Collinear { .. } => {}
        }
    }
    // A crossing exactly at a corner looks like a touch, but leaves lobes that wind opposite ways.
    let touch = *touches.first()?;
    let polygon = Polygon::new(ring.clone(), Vec::new());
    let covered = geo::BooleanOps::union(&polygon, &geo::MultiPolygon::empty()).unsigned_area();
    ((covered - polygon.unsigned_area()).abs() > 1e-4 * covered).then_some(touch)
}
