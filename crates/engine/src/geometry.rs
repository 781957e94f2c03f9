//! Plane geometry in the venue's own `f32` coordinates.

use bevy::math::{DVec2, Vec2};
use geo::{Coord, LineString, MultiPolygon, Polygon};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub from: Vec2,
    pub to: Vec2,
}

impl Segment {
    pub fn new(from: Vec2, to: Vec2) -> Self {
        Self { from, to }
    }

    pub fn along(self) -> Vec2 {
        self.to - self.from
    }

    pub fn length(self) -> f32 {
        self.along().length()
    }

    pub fn at(self, share: f32) -> Vec2 {
        self.from + self.along() * share
    }

    pub fn reversed(self) -> Self {
        Self::new(self.to, self.from)
    }

    /// The unit normal on the left-hand side.
    pub fn left(self) -> Vec2 {
        self.along().perp().normalize_or_zero()
    }

    pub fn extended(self, metres: f32) -> Self {
        let more = self.along().normalize_or_zero() * metres;
        Self::new(self.from - more, self.to + more)
    }

    /// Where the foot of `point` falls: 0 at `from`, 1 at `to`.
    pub fn share_of(self, point: Vec2) -> f32 {
        let along = self.along();
        (point - self.from).dot(along) / along.length_squared().max(f32::MIN_POSITIVE)
    }

    pub fn closest(self, point: Vec2) -> Vec2 {
        self.at(self.share_of(point).clamp(0.0, 1.0))
    }

    pub fn distance(self, point: Vec2) -> f32 {
        self.closest(point).distance(point)
    }

    /// Distance from the endless line through the segment, positive on the left.
    pub fn offset(self, point: Vec2) -> f32 {
        self.left().dot(point - self.from)
    }

    /// A point on the line counts as left, so a walk across it crosses in exactly one step.
    pub fn has_on_left(self, point: Vec2) -> bool {
        self.along().perp_dot(point - self.from) >= 0.0
    }

    pub fn is_crossed_by(self, path: Segment) -> bool {
        self.has_on_left(path.from) != self.has_on_left(path.to)
            && path.has_on_left(self.from) != path.has_on_left(self.to)
    }

    pub fn distance_to_segment(self, other: Segment) -> f32 {
        if self.is_crossed_by(other) {
            return 0.0;
        }
        let mine = self.distance(other.from).min(self.distance(other.to));
        mine.min(other.distance(self.from)).min(other.distance(self.to))
    }

    /// The part that lies left of `line`, or at most `tolerance` to its right.
    pub fn left_of(self, line: Segment, tolerance: f32) -> Option<Self> {
        let (first, last) = (line.offset(self.from) + tolerance, line.offset(self.to) + tolerance);
        let cut = || self.at(first / (first - last));
        match (first >= 0.0, last >= 0.0) {
            (true, true) => Some(self),
            (true, false) => Some(Self::new(self.from, cut())),
            (false, true) => Some(Self::new(cut(), self.to)),
            (false, false) => None,
        }
    }
}

pub fn to_coord(point: Vec2) -> Coord {
    coord(point.as_dvec2())
}

/// The point of a side that is nearest to `point`.
pub fn nearest_on([from, to]: [DVec2; 2], point: DVec2) -> DVec2 {
    let along = to - from;
    from + along * ((point - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub fn coord(point: DVec2) -> Coord {
    Coord { x: point.x, y: point.y }
}

pub fn polygon(corners: impl IntoIterator<Item = DVec2>) -> Polygon {
    Polygon::new(corners.into_iter().map(coord).collect(), Vec::new())
}

pub fn from_coord(coord: Coord) -> Vec2 {
    Vec2::new(coord.x as f32, coord.y as f32)
}

/// The outline, and then the holes.
pub fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

/// Every side of every ring.
pub fn outline(area: &MultiPolygon) -> impl Iterator<Item = Segment> + '_ {
    area.iter()
        .flat_map(rings)
        .flat_map(|ring| ring.lines())
        .map(|line| Segment::new(from_coord(line.start), from_coord(line.end)))
        .filter(|side| side.from != side.to)
}

/// One instruction, where `f32::min` takes three to look out for what is no number.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// As [`lesser`].
#[inline(always)]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Turns `direction` left by up to about 100°. Plain arithmetic, so every processor gives the same bits.
#[inline(always)]
pub(crate) fn turned(direction: Vec2, radians: f32) -> Vec2 {
    let half = 0.5 * radians;
    let squared = half * half;
    let tangent = half * (1.0 + squared * (1.0 / 3.0 + squared * (2.0 / 15.0)));
    let scale = 1.0 / (1.0 + tangent * tangent);
    Vec2::new((1.0 - tangent * tangent) * scale, 2.0 * tangent * scale).rotate(direction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_that_pauses_on_a_line_crosses_it_once() {
        let line = Segment::new(Vec2::ZERO, Vec2::Y);
        let [west, on, east] = [-1.0, 0.0, 1.0].map(|x| Vec2::new(x, 0.5));
        for walk in [[west, on, on, east], [east, on, on, west]] {
            let crossings = walk.windows(2).filter(|step| line.is_crossed_by(Segment::new(step[0], step[1])));
            assert_eq!(crossings.count(), 1);
        }
    }

    #[test]
    fn turning_is_within_a_degree_and_keeps_length() {
        for degrees in -90..=90 {
            let direction = turned(Vec2::X, (degrees as f32).to_radians());
            assert!((direction.to_angle().to_degrees() - degrees as f32).abs() < 1.0);
            assert!((direction.length() - 1.0).abs() < 1e-6);
        }
    }
}
