//! Reads a WKT file as a drawing, with a layer for each thing that it holds.

use std::borrow::Cow;

use bevy::math::DVec2;
use geo::{Geometry, LineString, Polygon};
use throng_engine::level::read_wkt;

use super::curve::{Arc, Curve, Form, Piece};
use super::drawing::{Drawing, Figure, Layer};
use super::limits::Bulk;
use super::people::WAYPOINT_RADIUS;
use super::{Refusal, Unit};

/// The nested collections that JuPedSim's converter writes. Its older versions stop after three.
const JUPEDSIM_PARTS: [&str; 5] = ["walkablearea", "exits", "distributions", "waypoints", "journeys"];
/// Where the lines of any other file go. They are walls.
pub(super) const LINES: &str = "wkt-lines";

pub(super) fn read(text: &str, mut drawing: Drawing) -> Result<Drawing, Refusal> {
    let text =
        &*if is_a_table(text, &drawing.files[0]) { Cow::Owned(only_the_shapes(text)) } else { Cow::Borrowed(text) };
    let commas = text.bytes().filter(|byte| *byte == b',').count();
    Bulk { entities: 0, vertices: commas as u64 }.check("it holds")?;
    let mut geometries = read_wkt(text).map_err(|mistake| Refusal {
        line: Some(text[..mistake.at].matches('\n').count() + 1),
        ..Refusal::new(mistake.cause, mistake.remedy)
    })?;
    if let [Geometry::GeometryCollection(whole)] = &mut geometries[..]
        && (3..=JUPEDSIM_PARTS.len()).contains(&whole.len())
        && whole.iter().all(|part| matches!(part, Geometry::GeometryCollection(_)))
    {
        drawing.layers = JUPEDSIM_PARTS.map(|name| Layer::new(name.to_owned())).into();
        whole.iter().enumerate().for_each(|(layer, part)| add(part, [layer; 2], &mut drawing));
    } else {
        drawing.layers = [JUPEDSIM_PARTS[0], LINES].map(|name| Layer::new(name.to_owned())).into();
        geometries.iter().for_each(|geometry| add(geometry, [0, 1], &mut drawing));
    }
    drawing.unit = Some(Unit::METRE);
    Ok(drawing)
}

/// As a GIS writes a layer to CSV: a row for each shape, with a column that holds it.
fn is_a_table(text: &str, file: &str) -> bool {
    let is_a_heading = |cell: &str| {
        ["wkt", "geom", "the_geom", "geometry", "shape"].contains(&&*cell.trim_matches(['"', ' ']).to_lowercase())
    };
    file.to_lowercase().ends_with(".csv")
        || text.lines().next().is_some_and(|line| line.split([',', ';', '\t']).any(is_a_heading))
}

/// Each stays on its line.
fn only_the_shapes(table: &str) -> String {
    const KEYWORDS: [&str; 5] = ["POLYGON", "LINESTRING", "POINT", "MULTI", "GEOMETRYCOLLECTION"];
    const LONGEST_KEYWORD: usize = 40;
    let (mut shapes, mut rest) = (String::new(), table);
    while !rest.is_empty() {
        let start = rest.bytes().take(LONGEST_KEYWORD).position(|byte| byte == b'(').map(|bracket| &rest[..bracket]);
        let is_a_shape = start.is_some_and(|start| {
            let keyword = start.trim_matches(' ').to_ascii_uppercase();
            KEYWORDS.iter().any(|known| keyword.starts_with(known))
                && keyword.bytes().all(|byte| byte == b' ' || byte.is_ascii_alphabetic())
        });
        let mut depth = 0;
        let mut closes = |letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ')' && depth == 0
        };
        let end = if is_a_shape { rest.find(&mut closes) } else { rest.find([',', ';', '\t', '"', '\n']) };
        let (cell, after) = rest.split_at(end.map_or(rest.len(), |end| end + 1));
        shapes += if is_a_shape {
            cell
        } else if cell.ends_with('\n') {
            "\n"
        } else {
            ""
        };
        rest = after;
    }
    shapes
}

fn add(geometry: &Geometry, layers: [usize; 2], drawing: &mut Drawing) {
    let [for_areas, for_lines] = layers;
    let straight = |line: &LineString| Piece::Straight(line.coords().map(|at| DVec2::new(at.x, at.y)).collect());
    let line = |line: &LineString| Curve::new(Form::Open, [straight(line)]);
    let area = |polygon: &Polygon| {
        let holes = polygon.interiors().iter().flat_map(|hole| [Piece::NextRing, straight(hole)]);
        Curve::new(Form::Polygon, std::iter::once(straight(polygon.exterior())).chain(holes))
    };
    let disc = |point: &geo::Point| {
        let circle = Arc::circular(DVec2::new(point.x(), point.y()), WAYPOINT_RADIUS, 0.0, 0.0);
        Curve::new(Form::Closed, [Piece::Arc(Box::new(circle))])
    };
    let takes_points = drawing.layers[for_areas].name == "waypoints";
    let (layer, curves): (usize, Vec<Curve>) = match geometry {
        Geometry::GeometryCollection(parts) => return parts.iter().for_each(|part| add(part, layers, drawing)),
        Geometry::Polygon(polygon) => (for_areas, vec![area(polygon)]),
        Geometry::MultiPolygon(polygons) => (for_areas, polygons.iter().map(area).collect()),
        Geometry::LineString(one) => (for_lines, vec![line(one)]),
        Geometry::MultiLineString(lines) => (for_lines, lines.iter().map(line).collect()),
        Geometry::Point(point) if takes_points => (for_areas, vec![disc(point)]),
        Geometry::MultiPoint(points) if takes_points => (for_areas, points.iter().map(disc).collect()),
        _ => return drawing.layers[for_areas].skip("POINT"),
    };
    for curve in curves.into_iter().filter(|curve| curve.vertex_count() > 0) {
        drawing.layers[layer].figures.push(Figure { curve: drawing.curves.len(), placement: 0 });
        drawing.curves.push(curve);
    }
}
