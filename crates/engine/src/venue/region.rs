//! An area of the plan, ready to be asked what it contains.

use bevy::math::{DVec2, Vec2};
use geo::buffer::{BufferStyle, LineJoin};
use geo::indexed::IntervalTreeMultiPolygon;
use geo::orient::Direction;
use geo::{Area, BooleanOps, BoundingRect, Buffer, Contains, MapCoords, MultiPolygon, Orient, Polygon};

use crate::geometry::{Segment, coord, from_coord, outline, to_coord};
use crate::level::Shape;

pub struct Region {
    /// Wound so that the inside is on the left of every side.
    pub polygons: MultiPolygon,
    pub low: Vec2,
    pub high: Vec2,
    /// It counts the sides that an eastward ray crosses. So of a region that is longer that way, it has x and y swapped.
    index: IntervalTreeMultiPolygon<f64>,
    is_swapped: bool,
}

impl Region {
    pub fn new(polygons: MultiPolygon) -> Self {
        let polygons = polygons.orient(Direction::Default);
        let (low, high) = match polygons.bounding_rect() {
            Some(bounds) => (from_coord(bounds.min()), from_coord(bounds.max())),
            None => (Vec2::ONE, Vec2::ZERO),
        };
        let is_swapped = high.x - low.x > high.y - low.y;
        let index = match is_swapped {
            true => IntervalTreeMultiPolygon::new(&polygons.map_coords(|at| geo::Coord { x: at.y, y: at.x })),
            false => IntervalTreeMultiPolygon::new(&polygons),
        };
        Self { index, is_swapped, polygons, low, high }
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.0.is_empty()
    }

    pub fn area(&self) -> f64 {
        self.polygons.unsigned_area()
    }

    /// Whether `point` is within `margin` of the bounding box.
    pub fn is_near(&self, point: Vec2, margin: f32) -> bool {
        point.cmpge(self.low - margin).all() && point.cmple(self.high + margin).all()
    }

    pub fn contains(&self, point: Vec2) -> bool {
        let indexed = if self.is_swapped { Vec2::new(point.y, point.x) } else { point };
        !self.is_empty() && self.is_near(point, 0.0) && self.index.contains(&to_coord(indexed))
    }

    pub fn sides(&self) -> impl Iterator<Item = Segment> + '_ {
        outline(&self.polygons)
    }

    /// The part of `shape` that lies in this region.
    pub fn part_under(&self, shape: &Shape, origin: DVec2) -> Region {
        // A shape may stick out by any distance, which would cost the intersection its precision.
        let bounds = geo::Rect::new(to_coord(self.low - 1.0), to_coord(self.high + 1.0)).to_polygon();
        let shape = merged(shape, origin).intersection(&bounds);
        Region::new(
            shape.bounding_rect().map_or(MultiPolygon::empty(), |window| shape.intersection(&self.round(window))),
        )
    }

    /// The same area within `window`, and anything outside it: a large floor is slow to cut once for each small shape.
    pub fn round(&self, window: geo::Rect) -> MultiPolygon {
        const FEW_CORNERS: usize = 1000;
        if geo::CoordsIter::coords_count(&self.polygons) < FEW_CORNERS {
            return self.polygons.clone();
        }
        let (low, high) = (window.min(), window.max());
        let beyond = |at: geo::Coord| {
            u8::from(at.x < low.x)
                | u8::from(at.x > high.x) << 1
                | u8::from(at.y < low.y) << 2
                | u8::from(at.y > high.y) << 3
        };
        // A corner can go if the triangle that it makes with its neighbours is all beyond one side of the window.
        let shortened = |ring: &geo::LineString| {
            let mut kept = vec![*ring.0.first()?];
            for pair in ring.0[1..].windows(2) {
                if beyond(kept[kept.len() - 1]) & beyond(pair[0]) & beyond(pair[1]) == 0 {
                    kept.push(pair[0]);
                }
            }
            (kept.len() > 2).then_some(geo::LineString(kept))
        };
        let polygon = |polygon: &Polygon| {
            Some(Polygon::new(
                shortened(polygon.exterior())?,
                polygon.interiors().iter().filter_map(shortened).collect(),
            ))
        };
        self.polygons.iter().filter_map(polygon).collect()
    }
}

/// The polygons of `shape` as one area, about `origin`.
pub fn merged(shape: &Shape, origin: DVec2) -> MultiPolygon {
    let solid = |ring: &geo::LineString| Polygon::new(ring.map_coords(|at| at - coord(origin)), Vec::new());
    let parts = shape
        .polygons
        .iter()
        .flat_map(|polygon| solid(polygon.exterior()).difference(&union(polygon.interiors().iter().map(solid))));
    let whole = union(parts);
    if shape.polygons.len() == 1 {
        return whole;
    }
    // Rounding leaves a crack between parts that were drawn to touch, and a crack would be a wall.
    const CRACK: f64 = 0.0005;
    let offset = |area: &MultiPolygon, by| area.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Miter(0.1)));
    offset(&offset(&whole, CRACK), -CRACK)
}

/// With sharp corners. Below 0, it shrinks.
pub fn grown(area: &MultiPolygon, metres: f64) -> MultiPolygon {
    if area.0.is_empty() {
        return MultiPolygon::empty();
    }
    area.buffer_with_style(BufferStyle::new(metres).line_join(LineJoin::Miter(0.5)))
}

pub fn union(polygons: impl IntoIterator<Item = Polygon>) -> MultiPolygon {
    let wound: Vec<Polygon> = polygons.into_iter().map(|polygon| polygon.orient(Direction::Default)).collect();
    geo::unary_union(&wound)
}

/// The rectangle from `right` metres on the right of `edge` to `left` metres on its left.
pub(super) fn strip(edge: Segment, right: f32, left: f32) -> Polygon {
    let normal = edge.left();
    quad([edge.from - normal * right, edge.to - normal * right, edge.to + normal * left, edge.from + normal * left])
}

pub fn quad(corners: [Vec2; 4]) -> Polygon {
    Polygon::new(corners.into_iter().map(to_coord).collect(), Vec::new())
}
