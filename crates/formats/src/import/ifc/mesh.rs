//! What the triangles of an element show in plan.

use std::collections::BTreeMap;

use bevy::math::{DVec2, DVec3, Vec3Swizzles};
use geo::bool_ops::FillRule;
use geo::{BooleanOps, LineString, MultiPolygon, Polygon, Simplify};

use crate::import::areas::{self, polygon};
use crate::import::paths::Side;

pub(super) type Triangle = [DVec3; 3];

/// In metres, with its faces turned outwards.
pub(super) struct Mesh {
    pub triangles: Vec<Triangle>,
    pub low: DVec3,
    pub high: DVec3,
}

/// A level or a sloping face that looks up.
pub(super) struct Face {
    /// The lowest and the highest.
    pub heights: [f64; 2],
    pub normal: DVec3,
    pub area: MultiPolygon,
}

fn normal([a, b, c]: Triangle) -> DVec3 {
    (b - a).cross(c - a).normalize_or_zero()
}

/// What some faces cover, each counted as it is wound.
fn covered(faces: Vec<Polygon>) -> MultiPolygon {
    despeckled(&MultiPolygon(faces).union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero))
}

/// Faces that nearly line up leave hairs and needless corners by the thousand, and to offset those can take minutes.
fn despeckled(area: &MultiPolygon) -> MultiPolygon {
    const HAIR: f64 = 0.000_3;
    let ring =
        |ring: &LineString| Some(ring.simplify(HAIR)).filter(|ring| areas::thickness(&areas::solid(ring)) > HAIR);
    let part =
        |part: &Polygon| Some(Polygon::new(ring(part.exterior())?, part.interiors().iter().filter_map(ring).collect()));
    area.iter().filter_map(part).collect()
}

fn in_plan(corners: &[DVec3]) -> Polygon {
    polygon(&corners.iter().map(|corner| corner.xy()).collect::<Vec<_>>())
}

/// The part of a convex face where `depth` is above zero.
fn clipped(corners: &[DVec3], depth: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    let mut kept = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (before, after) = (depth(*from), depth(*to));
        kept.extend((before > 0.0).then_some(*from));
        kept.extend(((before > 0.0) != (after > 0.0)).then(|| from.lerp(*to, before / (before - after))));
    }
    kept
}

/// What mends the cracks that rounding leaves between faces, in metres.
const CRACK: f64 = 0.002;

impl Mesh {
    pub fn new(mut triangles: Vec<Triangle>) -> Option<Self> {
        let corners = || triangles.iter().flatten().copied();
        let (low, high) = (corners().reduce(DVec3::min)?, corners().reduce(DVec3::max)?);
        let middle = low.midpoint(high);
        let volume: f64 = triangles.iter().map(|[a, b, c]| (*a - middle).dot((*b - middle).cross(*c - middle))).sum();
        if volume < 0.0 {
            triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
        }
        Some(Self { triangles, low, high })
    }

    pub fn bounds(&self) -> Side {
        [self.low.xy(), self.high.xy()]
    }

    pub fn corners(&self) -> impl Iterator<Item = DVec2> {
        self.triangles.iter().flatten().map(|corner| corner.xy())
    }

    /// All that it covers, seen from above.
    pub fn shadow(&self) -> MultiPolygon {
        self.between([self.low.z - 1.0, self.high.z + 1.0])
    }

    /// What it covers between two heights.
    pub fn between(&self, [low, high]: [f64; 2]) -> MultiPolygon {
        let (mut within, mut above) = (Vec::new(), Vec::new());
        for triangle in self.triangles.iter().filter(|triangle| normal(**triangle).z.abs() > 1e-4) {
            let upper = clipped(triangle, |corner| corner.z - low);
            let mut part = clipped(&upper, |corner| high - corner.z);
            if normal(*triangle).z < 0.0 {
                part.reverse();
            }
            within.extend((part.len() > 2).then(|| in_plan(&part)));
            above.extend((upper.len() > 2 && self.low.z < low).then(|| in_plan(&upper)));
        }
        // A point lies inside a solid where the faces above it do not cancel out.
        let whole = areas::closed(&despeckled(&covered(within).union(&covered(above))), CRACK);
        match areas::opened(&whole, CRACK / 2.0) {
            // A sheet has no inside, but nobody walks through it.
            whole if whole.0.is_empty() => {
                let lines = self.section(low.max(self.low.z).midpoint(high.min(self.high.z)));
                areas::union(&lines.flat_map(|line| areas::band(&line, 0.01)).collect::<Vec<_>>())
            }
            whole => whole,
        }
    }

    pub fn section(&self, height: f64) -> impl Iterator<Item = Side> {
        self.triangles.iter().filter_map(move |triangle| {
            let part = clipped(triangle, |corner| corner.z - height);
            let mut ends = part.into_iter().filter(|corner| !triangle.contains(corner)).map(|corner| corner.xy());
            Some([ends.next()?, ends.next()?]).filter(|[from, to]| from.distance(*to) > CRACK)
        })
    }

    /// Those that are no steeper than `grade`, each plane once.
    pub fn upper_faces(&self, grade: f64) -> Vec<Face> {
        let mut planes = BTreeMap::<[i64; 3], Vec<Triangle>>::new();
        for triangle in &self.triangles {
            let up = normal(*triangle);
            if up.z > 0.0 && up.xy().length() <= grade * up.z {
                let slope = (up.xy() * 100.0).round();
                let height = triangle[0].z + (slope / 100.0).dot(triangle[0].xy() - self.low.xy()) / up.z;
                // A slope that has been rounded puts its plane less exactly.
                let steps_a_metre = if slope == DVec2::ZERO { 100.0 } else { 5.0 };
                let key = [slope.x, slope.y, ((height - self.low.z) * steps_a_metre).round()].map(|part| part as i64);
                planes.entry(key).or_default().push(*triangle);
            }
        }
        let face = |triangles: Vec<Triangle>| {
            let heights = || triangles.iter().flatten().map(|corner| corner.z);
            Face {
                heights: [heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max)],
                normal: normal(triangles[0]),
                area: areas::closed(&covered(triangles.iter().map(|each| in_plan(each)).collect()), CRACK),
            }
        };
        planes.into_values().map(face).filter(|face| !face.area.0.is_empty()).collect()
    }

    /// That of its top, over a point.
    pub fn height_at(&self, point: DVec2) -> Option<f64> {
        let height = |[a, b, c]: &Triangle| {
            let (ab, ac, to) = (*b - *a, *c - *a, point - a.xy());
            let shares = DVec2::new(to.perp_dot(ac.xy()), ab.xy().perp_dot(to)) / ab.xy().perp_dot(ac.xy());
            (shares.min_element() >= 0.0 && shares.element_sum() <= 1.0)
                .then_some(a.z + shares.x * ab.z + shares.y * ac.z)
        };
        self.triangles.iter().filter_map(height).reduce(f64::max)
    }
}
