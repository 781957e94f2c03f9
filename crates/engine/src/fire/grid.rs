//! The cells in which places are judged: squares of 0.6 m, as in Schröder, Arnold and Seyfried's maps of 2020.

use bevy::math::{DVec2, I64Vec2, IVec2, Vec2};

use crate::geometry::Segment;
use crate::routing::{Graph, Passage};
use crate::venue::{EdgeKind, Gates, Surface, Venue};

const USUAL_SIDE: f64 = 0.6;
/// On a site whose surfaces would span more squares than this, they are made larger.
const MOST_SQUARES: f64 = 4e6;
const NO_CELL: u32 = u32::MAX;

/// A square with some floor in it.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub surface: u32,
    /// Counted from the level's origin.
    pub place: I64Vec2,
    /// The point whose air it has: its middle, unless that is in a wall.
    pub anchor: Vec2,
    /// The height of the floor there.
    pub ground: f32,
    /// On a flight, the room at its nearer end.
    pub room: Option<u32>,
    /// That of the routes.
    pub(super) node: Option<u32>,
    /// A wall or a door runs through it.
    pub is_cut: bool,
}

pub struct Grid {
    /// In metres.
    pub side: f64,
    /// By surface, and then row by row.
    pub cells: Vec<Cell>,
    origin: DVec2,
    sheets: Vec<Sheet>,
}

/// The squares round one surface.
struct Sheet {
    id: String,
    low: I64Vec2,
    size: IVec2,
    cells: Vec<u32>,
}

/// Whether a wall or a door near the start of `path` lies across it.
fn is_parted(surface: &Surface, path: Segment) -> bool {
    let mut edges = surface.edges.near(path.from).iter();
    edges.any(|edge| matches!(edge.kind, EdgeKind::Wall | EdgeKind::Door(_)) && edge.segment.is_crossed_by(path))
}

impl Grid {
    pub(super) fn new(venue: &Venue, graph: &Graph) -> Self {
        let spans = venue.surfaces.iter().map(|surface| (surface.region.high - surface.region.low).as_dvec2());
        let squares = spans.map(|span| (span / USUAL_SIDE + 2.0).element_product()).sum::<f64>();
        let side = USUAL_SIDE * (squares / MOST_SQUARES).sqrt().ceil().max(1.0);
        let mut grid = Self { side, cells: Vec::new(), origin: venue.origin, sheets: Vec::new() };
        let gates = &Gates::all_open(venue);
        let passage = Passage { venue, gates, body_width: 0.0, access: 0, takes_stairs: true };
        for (index, surface) in (0..).zip(&venue.surfaces) {
            let low = grid.place_of(surface.region.low);
            let size = (grid.place_of(surface.region.high) - low + 1).max(I64Vec2::ZERO);
            let mut cells = Vec::new();
            for place in (0..size.y).flat_map(|y| (0..size.x).map(move |x| low + I64Vec2::new(x, y))) {
                let cell = grid.cell(index, place, graph, passage);
                cells.push(cell.map_or(NO_CELL, |_| grid.cells.len() as u32));
                grid.cells.extend(cell);
            }
            grid.sheets.push(Sheet { id: surface.id.clone(), low, size: size.as_ivec2(), cells });
        }
        grid
    }

    fn cell(&self, index: u32, place: I64Vec2, graph: &Graph, passage: Passage) -> Option<Cell> {
        /// A fire simulation has clean air in its walls, so the middle will not do if it is nearer one, in metres.
        const OFF_THE_WALL: f32 = 0.05;
        let (venue, side) = (passage.venue, self.side as f32);
        let (surface, middle) = (venue.surface(index), self.middle(place));
        let is_floor = |point: &Vec2| surface.region.contains(*point) && !venue.is_on_porch(index, *point);
        let roomiest = || {
            let around = (0..9).map(|at| middle + (IVec2::new(at % 3, at / 3) - 1).as_vec2() * 0.4 * side);
            around.filter(is_floor).max_by(|a, b| surface.clearance(*a).total_cmp(&surface.clearance(*b)))
        };
        let anchor =
            Some(middle).filter(|it| is_floor(it) && surface.clearance(*it) >= OFF_THE_WALL).or_else(roomiest)?;
        let is_cut = surface.edges.near(middle).iter().any(|edge| {
            matches!(edge.kind, EdgeKind::Wall | EdgeKind::Door(_)) && edge.segment.distance(middle) < 0.71 * side
        });
        // A door that may be shut must not lie between a cell and its node.
        let is_on_same_side = |node: u32| {
            let path = Segment::new(anchor, graph.node(node).point);
            let mut edges = surface.edges.near(anchor).iter();
            !edges.any(|edge| matches!(edge.kind, EdgeKind::Door(_)) && edge.segment.is_crossed_by(path))
        };
        let node = graph.locate(passage, index, anchor, is_on_same_side);
        let (ground, room) = (surface.height(anchor), room_near(venue, index, anchor));
        Some(Cell { surface: index, place, anchor, ground, room, node, is_cut })
    }

    fn place_of(&self, point: Vec2) -> I64Vec2 {
        ((self.origin + point.as_dvec2()) / self.side).floor().as_i64vec2()
    }

    /// In the venue's coordinates.
    pub fn middle(&self, place: I64Vec2) -> Vec2 {
        ((place.as_dvec2() + 0.5) * self.side - self.origin).as_vec2()
    }

    pub fn index_of(&self, surface: u32, place: I64Vec2) -> Option<usize> {
        let sheet = self.sheets.get(surface as usize)?;
        let (within, size) = (place.saturating_sub(sheet.low), sheet.size.as_i64vec2());
        let is_inside = within.cmpge(I64Vec2::ZERO).all() && within.cmplt(size).all();
        let cell = is_inside.then(|| sheet.cells[(within.y * size.x + within.x) as usize])?;
        (cell != NO_CELL).then_some(cell as usize)
    }

    /// The cell whose air a point has. Beside a wall, that is one on the point's own side of it.
    pub fn cell_at(&self, venue: &Venue, surface: u32, point: Vec2) -> Option<usize> {
        let place = self.place_of(point);
        let own = self.index_of(surface, place);
        let is_in_sight = |cell: usize| self.is_in_sight(venue, cell, point);
        if own.is_some_and(|own| !self.cells[own].is_cut || is_in_sight(own)) {
            return own;
        }
        let around = (0..9).filter_map(|at| self.index_of(surface, place + I64Vec2::new(at % 3, at / 3) - 1));
        around.min_by_key(|cell| (!is_in_sight(*cell), self.cells[*cell].anchor.distance_squared(point).to_bits()))
    }

    /// Whether no wall and no door lies between a cell and a point near it.
    pub fn is_in_sight(&self, venue: &Venue, cell: usize, point: Vec2) -> bool {
        let Cell { surface, anchor, .. } = self.cells[cell];
        !is_parted(venue.surface(surface), Segment::new(point, anchor))
    }

    /// For each cell, the value that its place had in the grid before an edit.
    pub(super) fn carried<T: Copy>(&self, earlier: Option<&Self>, values: &[T], otherwise: T) -> Vec<T> {
        let Some(earlier) = earlier else { return vec![otherwise; self.cells.len()] };
        let was = |sheet: &Sheet| earlier.sheets.iter().position(|old| old.id == sheet.id);
        let surfaces: Vec<Option<usize>> = self.sheets.iter().map(was).collect();
        let value = |cell: &Cell| {
            values.get(earlier.index_of(surfaces[cell.surface as usize]? as u32, earlier.place_of(cell.anchor))?)
        };
        self.cells.iter().map(|cell| value(cell).copied().unwrap_or(otherwise)).collect()
    }
}

fn room_near(venue: &Venue, surface: u32, point: Vec2) -> Option<u32> {
    /// Rooms leave out slivers of floor, and end at a flight's edge, in metres.
    const REACH: f32 = 0.2;
    let ends = venue.surface(surface).flight.iter().flat_map(|flight| flight.ends);
    let end = ends.min_by(|a, b| a.edge.distance(point).total_cmp(&b.edge.distance(point)));
    let (surface, point) = end.map_or((surface, point), |end| (end.floor, end.edge.at(0.5)));
    let mut around = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].into_iter();
    around.find_map(|shift| venue.room_at(surface, point + shift * REACH)).map(|room| room as u32)
}
