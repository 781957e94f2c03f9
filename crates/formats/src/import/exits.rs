//! Exits: outlines as they are drawn, and the doorways that lines and door symbols stand in.

use geo::{Contains, MultiPolygon};
use throng_engine::geometry::coord;

use super::areas::{self, Outlines, band};
use super::curve::{Form, Path};
use super::drawing::Stroke;
use super::floor::chained;
use super::paths::{self, Side, SideIndex};
use super::roles::Role;
use super::swings::swings;
use super::{Notes, doors};

/// A body's centre can get into half of this many metres, even against a wall.
const DEPTH: f64 = 0.6;

pub struct Exit {
    /// Of a doorway, a band along it.
    pub shape: MultiPolygon,
    pub doorway: Option<Side>,
}

/// `walls` has the outlines of the floor and its obstacles too.
pub(super) fn find(strokes: Vec<Stroke>, walls: &[Path], notes: &mut Notes) -> Vec<Exit> {
    let lines = chained(strokes.iter());
    let has_swings = lines.iter().any(|path| !swings(path, 0, doors::LEAF_WIDTHS).is_empty());
    let is_curved = |stroke: &Stroke| stroke.paths.iter().any(|path| !swings(path, 0, doors::LEAF_WIDTHS).is_empty());
    let (symbols, strokes): (Vec<Stroke>, Vec<Stroke>) = strokes
        .into_iter()
        .partition(|stroke| has_swings && (stroke.form == Form::Open || stroke.symbol.is_some() || is_curved(stroke)));
    let Outlines { areas: outlines, mut open, .. } = notes.outlines(strokes, Role::Exits);
    if has_swings {
        let doorways = doors::separate(Vec::new(), chained(symbols.iter()), walls.to_vec()).doorways;
        open.extend(doorways.into_iter().map(|doorway| doorway.edge.to_vec()));
    }
    let spans: Vec<Side> = match open.is_empty() {
        true => Vec::new(),
        false => spans_between(walls, &open),
    };
    let bands: MultiPolygon = open.iter().flat_map(|path| band(path, DEPTH)).collect();
    let of_band = |band: geo::Polygon| {
        // Lines side by side are the faces of one doorway, and the shortest is its clear width.
        let own = spans.iter().filter(|[from, to]| band.contains(&coord(from.midpoint(*to))));
        let shortest = own.min_by(|a, b| paths::length(*a).total_cmp(&paths::length(*b)));
        let is_all_of_it =
            |span: &&Side| geo::Area::unsigned_area(&band) < 3.0 * DEPTH * (paths::length(*span) + DEPTH);
        Exit { doorway: shortest.filter(is_all_of_it).copied(), shape: band.into() }
    };
    let drawn = outlines.into_iter().map(|shape| Exit { shape, doorway: None });
    drawn.chain(areas::union(&bands).into_iter().map(of_band)).collect()
}

/// The straight ones of `lines` that have a wall at each end.
fn spans_between(walls: &[Path], lines: &[Path]) -> Vec<Side> {
    /// How far a frame may keep a line from its wall, in metres.
    const PLAY: f64 = 0.15;
    let index = SideIndex::new(walls);
    let span = |path: &Path| {
        Some([*path.first()?, *path.last()?]).filter(|ends| paths::length(path) < 1.001 * paths::length(ends))
    };
    lines
        .iter()
        .filter_map(span)
        .filter(|ends| ends.iter().all(|end| index.near(*end, PLAY).next().is_some()))
        .collect()
}

impl Exit {
    pub(super) fn in_doorway(edge: Side) -> Self {
        Self { shape: band(&edge, DEPTH), doorway: Some(edge) }
    }

    /// Whether this door is drawn in its doorway, and so is the exit itself.
    pub(super) fn is_at(&self, door: Side) -> bool {
        self.doorway.is_some_and(|own| {
            paths::direction(own).dot(paths::direction(door)).abs() > 0.9
                && self.shape.contains(&coord(door[0].midpoint(door[1])))
        })
    }
}
