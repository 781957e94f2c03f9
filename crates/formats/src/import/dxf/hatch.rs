//! The area that a hatch fills. Its pattern is left out.

use super::entity::spline;
use super::record::Record;
use crate::import::Refusal;
use crate::import::curve::{Arc, Curve, Form, Piece, polyline};

pub(super) fn area(record: Record) -> Result<Option<Curve>, Refusal> {
    const IS_POLYLINE: i64 = 2;
    const IS_ROUND_TEXT: i64 = 8;
    let mut pieces = Vec::new();
    // The pattern and its seed points follow the rings, and use some of the same codes.
    for ring in record.before(75).before(98).parts(92) {
        if ring.has_flag(92, IS_ROUND_TEXT)? {
            continue;
        }
        if ring.has_flag(92, IS_POLYLINE)? {
            let vertices = ring.parts(10).map(|vertex| Ok((vertex.point(10)?, vertex.number(42)?)));
            pieces.extend(polyline(&vertices.collect::<Result<Vec<_>, Refusal>>()?, true));
        } else {
            for part in ring.parts(72) {
                let Some(piece) = edge(part)? else { return Ok(None) };
                pieces.push(piece);
            }
        }
        pieces.push(Piece::NextRing);
    }
    let plane = record.plane(record.number(30)?)?;
    let depth = match record.number(75)? as i64 {
        1 => 2,
        2 => 1,
        _ => u8::MAX,
    };
    Ok(pieces.pop().map(|_| Curve { depth, ..Curve::new(Form::Hatch, pieces) }.moved(plane)))
}

fn edge(edge: Record) -> Result<Option<Piece>, Refusal> {
    let (major, ratio) = match edge.number(72)? as i64 {
        1 => return Ok(Some(Piece::Straight(vec![edge.point(10)?, edge.point(11)?]))),
        2 => (bevy::math::DVec2::X * edge.number(40)?, 1.0),
        3 => (edge.point(11)?, edge.number(40)?),
        4 => return Ok(spline(edge, edge.number(94)?, 42, false)?.map(|spline| Piece::Spline(Box::new(spline)))),
        _ => return Ok(None),
    };
    // A clockwise edge measures its angles clockwise too, and an ellipse gives true angles, not parameters.
    let turn = if edge.number_or(73, 1.0)? == 0.0 { -1.0 } else { 1.0 };
    let [start, end] = [edge.number(50)?, edge.number(51)?].map(|degrees| {
        let (sine, cosine) = libm::sincos(degrees.rem_euclid(360.0).to_radians());
        libm::atan2(sine, cosine * ratio)
    });
    Ok(Some(Piece::Arc(Box::new(Arc::between(edge.point(10)?, major, major.perp() * ratio * turn, start, end)))))
}
