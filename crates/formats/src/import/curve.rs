//! Exact curves, cut into straight pieces only once the unit, and so the tolerance, is known.

use std::f64::consts::{FRAC_PI_4, TAU};

use bevy::math::{DAffine2, DVec2};
use smallvec::SmallVec;

use super::loops;
use super::spline::Spline;

/// Corners in order. A ring ends on its first.
pub(crate) type Path = Vec<DVec2>;

/// The points `centre + u cos t + v sin t`: a circle's arc stays one under any stretching or mirroring.
#[derive(Clone, Debug)]
pub(super) struct Arc {
    pub centre: DVec2,
    pub u: DVec2,
    pub v: DVec2,
    pub start: f64,
    pub sweep: f64,
}

impl Arc {
    /// Anticlockwise from `start` to `end`, in radians. Equal angles give the whole way round.
    pub fn between(centre: DVec2, u: DVec2, v: DVec2, start: f64, end: f64) -> Self {
        const ROUNDING: f64 = 1e-6;
        let sweep = (end - start).rem_euclid(TAU);
        let is_whole = !(1e-12..=TAU - ROUNDING).contains(&sweep) || (sweep < ROUNDING && end - start > 1.0);
        Self { centre, u, v, start, sweep: if is_whole { TAU } else { sweep } }
    }

    pub fn circular(centre: DVec2, radius: f64, start: f64, end: f64) -> Self {
        Self::between(centre, DVec2::X * radius, DVec2::Y * radius, start, end)
    }

    /// A polyline's bulge is the tangent of a quarter of the angle that its side turns through.
    pub fn bulging(from: DVec2, to: DVec2, bulge: f64) -> Self {
        let centre = from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
        Self { centre, u: from - centre, v: (from - centre).perp(), start: 0.0, sweep: 4.0 * libm::atan(bulge) }
    }

    fn trace(&self, tolerance: f64, path: &mut Path) {
        const MOST_SIDES: f64 = 4096.0;
        let step = (8.0 * tolerance / self.u.length().max(self.v.length())).sqrt().min(FRAC_PI_4);
        let sides = (self.sweep.abs() / step).ceil().clamp(2.0, MOST_SIDES) as usize;
        // A whole circle keeps its four extreme points.
        let sides = if self.sweep == TAU { sides.next_multiple_of(4) } else { sides };
        let first = path.len();
        path.extend((0..=sides).map(|side| {
            let (sine, cosine) = libm::sincos(self.start + self.sweep * side as f64 / sides as f64);
            self.centre + self.u * cosine + self.v * sine
        }));
        if self.sweep == TAU {
            path[first + sides] = path[first];
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Straight(Path),
    Arc(Box<Arc>),
    Spline(Box<Spline>),
    /// What follows is another ring of the same area.
    NextRing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Open,
    Closed,
    /// An outline and then its holes.
    Polygon,
    /// Rings in any order, filled wherever an odd number overlap.
    Hatch,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub pieces: SmallVec<[Piece; 1]>,
    pub form: Form,
    /// Of the pen that draws it.
    pub width: f64,
    /// How many rings within each other count. With 1, a hatch has no islands.
    pub depth: u8,
}

impl Curve {
    pub fn new(form: Form, pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self { pieces: pieces.into_iter().collect(), form, width: 0.0, depth: u8::MAX }
    }

    pub fn vertex_count(&self) -> u64 {
        let count = |piece: &Piece| match piece {
            Piece::Straight(path) => path.len(),
            Piece::Arc(_) => 4,
            Piece::Spline(spline) => spline.vertex_count(),
            Piece::NextRing => 1,
        };
        self.pieces.iter().map(count).sum::<usize>() as u64
    }

    pub fn first_radius(&self) -> Option<f64> {
        self.pieces.iter().find_map(|piece| if let Piece::Arc(arc) = piece { Some(arc.u.length()) } else { None })
    }

    pub fn moved(mut self, by: DAffine2) -> Self {
        for piece in &mut self.pieces {
            match piece {
                Piece::Straight(path) => path.iter_mut().for_each(|point| *point = by.transform_point2(*point)),
                Piece::Arc(arc) => {
                    arc.centre = by.transform_point2(arc.centre);
                    (arc.u, arc.v) = (by.transform_vector2(arc.u), by.transform_vector2(arc.v));
                }
                Piece::Spline(spline) => spline.move_by(by),
                Piece::NextRing => {}
            }
        }
        self
    }

    /// Its paths under `placing`, within `tolerance` of the true curve. `None` if that takes over `most` corners.
    pub fn paths(&self, placing: DAffine2, tolerance: f64, most: usize) -> Option<Vec<Path>> {
        let stretch = placing.matrix2.x_axis.length().max(placing.matrix2.y_axis.length());
        let (tolerance, mut left) = (tolerance / stretch, most);
        let mut traced = |piece: &Piece| {
            let mut path = Path::new();
            match piece {
                Piece::Straight(points) => path.extend(points),
                Piece::Arc(arc) => arc.trace(tolerance, &mut path),
                Piece::Spline(spline) => spline.trace(tolerance, left, &mut path),
                Piece::NextRing => {}
            }
            left = left.checked_sub(path.len())?;
            Some(path)
        };
        let mut paths = Vec::new();
        for pieces in self.pieces.split(|piece| matches!(piece, Piece::NextRing)) {
            let edges: Vec<Path> = pieces.iter().map(&mut traced).collect::<Option<_>>()?;
            if self.form == Form::Hatch { paths.extend(loops::linked(edges)) } else { paths.push(edges.concat()) }
        }
        for path in &mut paths {
            if self.form != Form::Open && path.first() != path.last() {
                path.push(path[0]);
            }
            path.iter_mut().for_each(|point| *point = placing.transform_point2(*point));
        }
        Some(loops::outermost(paths, self.depth))
    }
}

/// The pieces of a polyline whose every vertex has the bulge of the side that leaves it.
pub(super) fn polyline(vertices: &[(DVec2, f64)], is_closed: bool) -> Vec<Piece> {
    /// A smaller bulge is straight to the eye, and its centre too far off to compute with.
    const FLAT: f64 = 1e-7;
    let (mut pieces, mut straight) = (Vec::new(), Path::new());
    for (index, &(point, bulge)) in vertices.iter().enumerate() {
        straight.push(point);
        let next = vertices.get(index + 1).or(vertices.first().filter(|_| is_closed));
        if let Some(&(next, _)) = next.filter(|(next, _)| bulge.abs() > FLAT && *next != point) {
            pieces.push(Piece::Straight(std::mem::take(&mut straight)));
            pieces.push(Piece::Arc(Box::new(Arc::bulging(point, next, bulge))));
        }
    }
    pieces.push(Piece::Straight(straight));
    pieces
}
