//! Areas from strokes, and the measures and offsets that the other steps share.

use bevy::math::DVec2;
use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::orient::Direction;
use geo::{
    Area, BooleanOps, BoundingRect, Buffer, Contains, InteriorPoint, LineString, MinimumRotatedRect, MultiPolygon,
    Orient, Polygon,
};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use throng_engine::geometry::{coord, rings};
use throng_engine::level::self_crossing;

use super::curve::{Form, Path};
use super::drawing::Stroke;
use super::paths::{self, Side, is_ring};

/// Corners sharper than this many radians are cut off by an offset.
pub(super) const MITRE: LineJoin<f64> = LineJoin::Miter(0.2);
/// An outline round less than a square millimetre is a slip of the mouse.
const SPECK: f64 = 1e-6;

pub(super) fn line_string(path: &[DVec2]) -> LineString {
    path.iter().copied().map(coord).collect()
}

pub(super) fn path(line: &LineString) -> Path {
    line.coords().map(|at| DVec2::new(at.x, at.y)).collect()
}

pub(super) fn solid(ring: &LineString) -> Polygon {
    Polygon::new(ring.clone(), Vec::new())
}

pub(super) fn polygon(corners: &[DVec2]) -> Polygon {
    solid(&line_string(corners))
}

pub(super) fn without_holes(area: &MultiPolygon) -> MultiPolygon {
    union(&area.iter().map(|part| solid(part.exterior())).collect::<Vec<_>>())
}

pub(super) fn perimeter(polygon: &Polygon) -> f64 {
    rings(polygon).flat_map(LineString::lines).map(|side| DVec2::new(side.dx(), side.dy()).length()).sum()
}

/// The width of the rectangle that has the same area and perimeter: for a wall of any shape, its thickness.
pub(super) fn thickness(polygon: &Polygon) -> f64 {
    let (area, quarter) = (polygon.unsigned_area(), perimeter(polygon) / 4.0);
    if quarter * quarter > area { quarter - (quarter * quarter - area).sqrt() } else { area.sqrt() }
}

pub(super) fn grown(area: &impl Buffer<Scalar = f64>, metres: f64) -> MultiPolygon {
    area.buffer_with_style(BufferStyle::new(metres).line_join(MITRE))
}

/// With its gaps and slots filled that are narrower than twice `metres`.
pub(super) fn closed(area: &MultiPolygon, metres: f64) -> MultiPolygon {
    grown(&grown(area, metres), -metres)
}

/// Without its parts that are narrower than twice `metres`.
pub(super) fn opened(area: &MultiPolygon, metres: f64) -> MultiPolygon {
    grown(&grown(area, -metres), metres)
}

/// The share of `area` that lies in `other`.
pub(super) fn share_in(
    area: &(impl BooleanOps<Scalar = f64> + Area<f64>),
    other: &impl BooleanOps<Scalar = f64>,
) -> f64 {
    area.intersection(other).unsigned_area() / area.unsigned_area().max(f64::MIN_POSITIVE)
}

pub(super) fn holds(area: &impl Contains<geo::Coord>, point: DVec2) -> bool {
    area.contains(&coord(point))
}

/// A rectangle, by its middle line along its longer sides.
#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub axis: Side,
    pub width: f64,
}

impl Bar {
    /// The smallest that holds these corners.
    pub(super) fn round(corners: impl IntoIterator<Item = DVec2>) -> Option<Self> {
        let corners: Path = corners.into_iter().collect();
        // Turning map-sized coordinates would cost their precision.
        let origin = *corners.first()?;
        let near: Path = corners.iter().map(|corner| *corner - origin).collect();
        let [a, b, c, d, ..] = path(line_string(&near).minimum_rotated_rect()?.exterior())[..] else { return None };
        let [a, b, c, d] = if a.distance(b) < b.distance(c) { [a, b, c, d] } else { [b, c, d, a] };
        let axis = [a.midpoint(b), c.midpoint(d)].map(|end| end + origin);
        (axis[0].is_finite() && axis[1].is_finite()).then_some(Self { axis, width: a.distance(b) })
    }

    pub(super) fn of(area: &MultiPolygon) -> Option<Self> {
        Self::round(area.iter().flat_map(|part| path(part.exterior())))
    }

    pub(super) fn length(self) -> f64 {
        paths::length(&self.axis)
    }

    pub(super) fn polygon(self) -> Polygon {
        let ([from, to], half) = (self.axis, paths::direction(self.axis).perp() * self.width / 2.0);
        polygon(&[from - half, to - half, to + half, from + half])
    }
}

pub(super) fn union<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> MultiPolygon {
    geo::unary_union(&polygons.into_iter().map(|polygon| polygon.orient(Direction::Default)).collect::<Vec<_>>())
}

/// What a pen of this width covers.
pub(super) fn band(path: &[DVec2], width: f64) -> MultiPolygon {
    // Going round once more than it needs to gives a ring its last corner.
    let again = path.get(1).filter(|_| is_ring(path));
    let line: LineString = path.iter().chain(again).copied().map(coord).collect();
    line.buffer_with_style(BufferStyle::new(width / 2.0).line_join(MITRE).line_cap(LineCap::Butt))
}

/// The strokes of some layers, sorted by whether they go round an area.
#[derive(Default)]
pub(super) struct Outlines {
    /// One entry a figure, with no outline that crosses itself.
    pub areas: Vec<MultiPolygon>,
    pub open: Vec<Path>,
    /// Where outlines crossed themselves.
    pub crossings: Vec<DVec2>,
    /// Figures of no size.
    pub specks: usize,
}

impl Outlines {
    pub fn new(strokes: impl IntoIterator<Item = Stroke>) -> Self {
        let (mut found, mut loose) = (Self::default(), Vec::new());
        for Stroke { paths, form, .. } in strokes {
            if paths.iter().all(|path| paths::length(path) < 1e-3) {
                found.specks += 1;
            } else if form == Form::Open && !is_ring(&paths[0]) {
                loose.extend(paths::sides(&paths[0]));
            } else {
                found.add(&paths, form);
            }
        }
        for path in paths::mended(loose) {
            if is_ring(&path) { found.add(&[path], Form::Closed) } else { found.open.push(path) }
        }
        found
    }

    /// Takes each open path of three sides or more for an outline that was left unclosed. Returns where.
    pub fn close_the_open(&mut self) -> Vec<DVec2> {
        let unclosed: Vec<Path> = self.open.extract_if(.., |path| path.len() > 3).collect();
        unclosed.iter().for_each(|path| self.add(std::slice::from_ref(path), Form::Closed));
        unclosed.iter().map(|path| path[0]).collect()
    }

    fn add(&mut self, paths: &[Path], form: Form) {
        let mut rings: Vec<LineString> = paths.iter().map(|path| line_string(path)).collect();
        rings.iter_mut().for_each(LineString::close);
        let crossing = rings.iter().find_map(self_crossing);
        self.crossings.extend(crossing.map(|at| DVec2::new(at.x, at.y)));
        let outline = rings.remove(0);
        let area = if crossing.is_some() || (form == Form::Hatch && !rings.is_empty()) {
            Polygon::new(outline, rings).union(&MultiPolygon::empty())
        } else {
            rings.retain(|hole| solid(hole).unsigned_area() > SPECK);
            Polygon::new(outline, rings).into()
        };
        let area: MultiPolygon =
            area.into_iter().filter(|part| solid(part.exterior()).unsigned_area() > SPECK).collect();
        match area.0.is_empty() {
            false => self.areas.push(area),
            // A closed line there and back is still a line.
            true => self.open.extend(paths::rechained(paths)),
        }
    }
}

/// Finds which of some areas lie at a place.
pub(super) struct AreaIndex<'a, A> {
    areas: &'a [A],
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl<'a, A: BoundingRect<f64> + Contains<geo::Point>> AreaIndex<'a, A> {
    pub fn new(areas: &'a [A]) -> Self {
        let entry = |(number, area): (usize, &A)| {
            let bounds = area.bounding_rect().into()?;
            Some(GeomWithData::new(Rectangle::from_corners(bounds.min().into(), bounds.max().into()), number))
        };
        Self { areas, boxes: RTree::bulk_load(areas.iter().enumerate().filter_map(entry).collect()) }
    }

    /// Those whose boxes meet this one.
    pub fn near(&self, [low, high]: [DVec2; 2]) -> impl Iterator<Item = usize> + '_ {
        self.boxes.locate_in_envelope_intersecting(AABB::from_corners(low.into(), high.into())).map(|entry| entry.data)
    }

    pub fn at(&self, point: DVec2) -> impl Iterator<Item = usize> + '_ {
        self.near([point; 2]).filter(move |number| self.areas[*number].contains(&coord(point).into()))
    }
}

pub(super) fn bounds(area: &impl BoundingRect<f64>) -> [DVec2; 2] {
    let corners = area.bounding_rect().into().map(|bounds| [bounds.min(), bounds.max()]).unwrap_or_default();
    corners.map(|at| DVec2::new(at.x, at.y))
}

/// A point inside, to tell a user where something is.
pub(super) fn middle(area: &impl InteriorPoint<Output = Option<geo::Point>>) -> DVec2 {
    area.interior_point().map_or(DVec2::ZERO, |at| DVec2::new(at.x(), at.y()))
}
