//! What one entity draws, seen from above.

use std::f64::consts::TAU;

use bevy::math::{DAffine2, DVec2};

use super::hatch;
use super::record::Record;
use crate::import::Refusal;
use crate::import::curve::{Arc, Curve, Form, Piece, polyline};
use crate::import::spline::Spline;

/// `None` for a type that draws no line, and for numbers that make no curve.
pub(super) fn curve(kind: &str, record: Record) -> Result<Option<Curve>, Refusal> {
    let arc = |arc: Arc| Curve::new(Form::Open, [Piece::Arc(Box::new(arc))]);
    Ok(Some(match kind {
        "LINE" => Curve::new(Form::Open, [Piece::Straight(vec![record.point(10)?, record.point(11)?])]),
        "CIRCLE" | "ARC" => {
            let (start, end) = (record.number(50)?.to_radians(), record.number(51)?.to_radians());
            // Unlike a hatch's edge, an arc that ends where it starts is nothing.
            let radius = if kind == "ARC" && start == end { 0.0 } else { record.number(40)?.abs() };
            arc(Arc::circular(record.point(10)?, radius, start, end)).moved(record.plane(record.number(30)?)?)
        }
        "ELLIPSE" => {
            let major = record.point(11)?.extend(record.number(31)?);
            let minor = record.normal()?.cross(major) * record.number_or(40, 1.0)?;
            let (start, end) = (record.number(41)?, record.number_or(42, TAU)?);
            arc(Arc::between(record.point(10)?, major.truncate(), minor.truncate(), start, end))
        }
        "LWPOLYLINE" => {
            let mut outline = Polyline::new(record, record.number(38)?, record.number(43)?)?;
            record.parts(10).try_for_each(|vertex| outline.add(vertex))?;
            outline.finish()
        }
        "SPLINE" => {
            let is_closed = record.has_flag(70, 1)?;
            let Some(spline) = spline(record, record.number(71)?, 41, is_closed)? else { return Ok(None) };
            Curve::new(if is_closed { Form::Closed } else { Form::Open }, [Piece::Spline(Box::new(spline))])
        }
        "SOLID" | "TRACE" => {
            // Its corners come in the order of a Z, and a triangle may leave out the last.
            let codes = [10, 11, if record.has(13) { 13 } else { 12 }, 12];
            let corners = codes.into_iter().map(|code| record.point(code)).collect::<Result<_, _>>()?;
            Curve::new(Form::Polygon, [Piece::Straight(corners)]).moved(record.plane(record.number(30)?)?)
        }
        "MLINE" => multiline(record)?,
        "HATCH" => return hatch::area(record),
        _ => return Ok(None),
    }))
}

/// An entity and a hatch's edge differ only in the code of their weights.
pub(super) fn spline(record: Record, degree: f64, weights: i32, is_closed: bool) -> Result<Option<Spline>, Refusal> {
    let direction = |code| record.has(code).then(|| record.point(code)).transpose();
    match Spline::new(degree as usize, record.numbers(40)?, &record.points(10)?, &record.numbers(weights)?) {
        None => Ok(Spline::through(record.points(11)?, [direction(12)?, direction(13)?], is_closed)),
        spline => Ok(spline),
    }
}

/// The band between the outermost of a multiline's parallel lines, but for where both are cut.
fn multiline(record: Record) -> Result<Curve, Refusal> {
    let is_closed = record.has_flag(71, 2)?;
    // Each band as pairs of points, on its left and on its right.
    let mut bands: Vec<Vec<[DVec2; 2]>> = vec![Vec::new()];
    for vertex in record.parts(11) {
        // A line has its offset along the mitre, and then how far on it starts, stops, starts again and so on.
        let mut lines: Vec<Vec<f64>> = vertex.parts(74).map(|line| line.numbers(41)).collect::<Result<_, _>>()?;
        let offset = |line: &Vec<f64>| line.first().copied().unwrap_or_default();
        lines.sort_by(|a, b| offset(b).total_cmp(&offset(a)));
        let (point, along, mitre) = (vertex.point(11)?, vertex.point(12)?, vertex.point(13)?);
        let outermost = [lines.first(), lines.last()];
        let starts = outermost.map(|line| point + mitre * line.map_or(0.0, offset));
        bands.last_mut().into_iter().for_each(|band| band.push(starts));
        let [left, right] =
            outermost.map(|line| line.and_then(|line| line.get(2..)).unwrap_or_default().chunks_exact(2));
        for (left, right) in left.zip(right).filter(|(left, right)| left[0].max(right[0]) < left[1].min(right[1])) {
            let [stop, start] = [0, 1].map(|end| [starts[0] + along * left[end], starts[1] + along * right[end]]);
            bands.last_mut().into_iter().for_each(|band| band.push(stop));
            bands.push(vec![start]);
        }
    }
    let sides = |band: &[[DVec2; 2]]| {
        [band.iter().map(|pair| pair[0]).collect(), band.iter().rev().map(|pair| pair[1]).collect::<Vec<_>>()]
    };
    if let [whole] = &bands[..] {
        let [left, right] = sides(whole).map(Piece::Straight);
        return Ok(match is_closed {
            true => Curve::new(Form::Hatch, [left, Piece::NextRing, right]),
            false => Curve::new(Form::Closed, [left, right]),
        });
    }
    if let Some(last) = bands.pop_if(|_| is_closed) {
        bands[0].splice(..0, last);
    }
    let rings = bands.iter().flat_map(|band| [Piece::NextRing, Piece::Straight(sides(band).concat())]);
    Ok(Curve::new(Form::Hatch, rings.skip(1)))
}

/// A polyline being read. An old one has a record for each vertex.
pub(super) struct Polyline {
    vertices: Vec<(DVec2, f64)>,
    plane: DAffine2,
    is_closed: bool,
    width: f64,
}

impl Polyline {
    pub fn new(record: Record, elevation: f64, width: f64) -> Result<Self, Refusal> {
        let plane = if record.has_flag(70, 8)? { DAffine2::IDENTITY } else { record.plane(elevation)? };
        Ok(Self { vertices: Vec::new(), plane, is_closed: record.has_flag(70, 1)?, width })
    }

    pub fn add(&mut self, vertex: Record) -> Result<(), Refusal> {
        self.vertices.push((vertex.point(10)?, vertex.number(42)?));
        self.width = self.width.max(vertex.number(40)?).max(vertex.number(41)?);
        Ok(())
    }

    pub fn finish(self) -> Curve {
        let form = if self.is_closed { Form::Closed } else { Form::Open };
        Curve { width: self.width, ..Curve::new(form, polyline(&self.vertices, self.is_closed)) }.moved(self.plane)
    }
}

/// Where an INSERT puts its block's origin, once or in rows and columns.
pub(super) struct Insert {
    pub block: usize,
    frame: DAffine2,
    scale: DVec2,
    spacing: DVec2,
    counts: [u32; 2],
}

impl Insert {
    /// `None` if it is tilted out of the plan, where its block's heights would matter.
    pub fn read(record: Record, block: usize) -> Result<Option<Self>, Refusal> {
        let (sine, cosine) = libm::sincos(record.number(50)?.to_radians());
        let along = DVec2::new(cosine, sine);
        let insert = Self {
            block,
            frame: record.plane(record.number(30)?)? * DAffine2::from_cols(along, along.perp(), record.point(10)?),
            scale: DVec2::new(record.number_or(41, 1.0)?, record.number_or(42, 1.0)?),
            spacing: DVec2::new(record.number(44)?, record.number(45)?),
            counts: [record.number(70)?, record.number(71)?].map(|count| (count as u32).max(1)),
        };
        Ok((record.normal()?.z.abs() > 0.999).then_some(insert))
    }

    pub fn copies(&self) -> u64 {
        u64::from(self.counts[0]) * u64::from(self.counts[1])
    }

    pub fn placings(&self, base: DVec2) -> impl Iterator<Item = DAffine2> {
        let own = DAffine2::from_scale(self.scale) * DAffine2::from_translation(-base);
        let cells = (0..self.counts[1]).flat_map(|row| (0..self.counts[0]).map(move |column| (column, row)));
        cells.map(move |(column, row)| {
            self.frame * DAffine2::from_translation(DVec2::new(column.into(), row.into()) * self.spacing) * own
        })
    }
}
