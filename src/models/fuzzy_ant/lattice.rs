//! The cells, and where in one a person can stand. Nothing is stored for a cell: the walls are asked as needed.

use bevy::math::{IVec2, Vec2};

use crate::crowd::{Body, Wayfinder};
use crate::geometry::Segment;
use crate::venue::{Edge, EdgeKind};

/// Moore's neighbourhood, anticlockwise from east.
pub(super) const NEIGHBOURS: [IVec2; 8] = [
    IVec2::new(1, 0),
    IVec2::new(1, 1),
    IVec2::new(0, 1),
    IVec2::new(-1, 1),
    IVec2::new(-1, 0),
    IVec2::new(-1, -1),
    IVec2::new(0, -1),
    IVec2::new(1, -1),
];

/// One lattice lies over every surface, so cells match across the joint of a floor and a stair.
#[derive(Clone, Copy)]
pub(super) struct Lattice {
    pub cell_size: f32,
}

impl Lattice {
    pub fn cell(self, point: Vec2) -> IVec2 {
        (point / self.cell_size).floor().as_ivec2()
    }

    pub fn centre(self, cell: IVec2) -> Vec2 {
        (cell.as_vec2() + 0.5) * self.cell_size
    }

    /// A little over a diagonal, for those who stand off their cell's centre. In metres.
    pub fn longest_move(self) -> f32 {
        1.6 * self.cell_size
    }
}

/// The walls round somebody who is about to move.
pub(super) struct Ground<'a> {
    pub lattice: Lattice,
    pub wayfinder: Wayfinder<'a>,
    pub body: &'a Body,
    pub surface: u32,
    pub from: Vec2,
}

/// Absorbs rounding where a core touches a wall, in metres.
const SLACK: f32 = 0.005;

impl Ground<'_> {
    fn edges_towards(&self, point: Vec2) -> &[Edge<EdgeKind>] {
        self.wayfinder.venue.surface(self.surface).edges.near(self.from.midpoint(point))
    }

    pub fn is_near_wall(&self) -> bool {
        let reach = self.lattice.longest_move();
        let is_near = |edge: &Edge<EdgeKind>| edge.segment.distance(self.from) < reach;
        self.edges_towards(self.from).iter().any(|edge| edge.is_solid(self.wayfinder.gates) && is_near(edge))
    }

    /// The centre of `cell`, moved off any wall. `None` if no straight walk leads there.
    pub fn spot_in(&self, cell: IVec2) -> Option<Vec2> {
        let (centre, core) = (self.lattice.centre(cell), self.body.core());
        let spot = self.off_walls(centre, core.midpoint(self.body.radius));
        let (Wayfinder { venue, router, .. }, path) = (self.wayfinder, Segment::new(self.from, spot));
        let is_clear = || {
            let margin = core.min(venue.surface(self.surface).clearance(self.from)) - SLACK;
            self.lattice.cell(spot) == cell
                && router.graph.is_clear(self.wayfinder.passage(self.body), self.surface, path, margin)
        };
        (path.length() <= self.lattice.longest_move() && (self.edges_towards(centre).is_empty() || is_clear()))
            .then_some(spot)
    }

    /// The end of a short move along `course` itself, for a gap or an exit that the cells' centres miss.
    pub fn spot_along(&self, course: Vec2) -> Option<Vec2> {
        const SHORTEST: f32 = 0.01;
        [0.5, 0.2].into_iter().find_map(|cells| {
            let spot = self.off_walls(self.from + course * cells * self.lattice.cell_size, self.body.core() + SLACK);
            let path = Segment::new(self.from, spot);
            let bars = |edge: &Edge<EdgeKind>| edge.is_solid(self.wayfinder.gates) && edge.segment.is_crossed_by(path);
            ((SHORTEST..self.lattice.longest_move()).contains(&path.length())
                && !self.edges_towards(spot).iter().any(bars))
            .then_some(spot)
        })
    }

    /// Pushes `point` to the walker's side of every wall, and `berth` metres clear of it.
    fn off_walls(&self, mut point: Vec2, berth: f32) -> Vec2 {
        /// Leaving one wall can mean entering another.
        const PASSES: usize = 3;
        let edges = self.edges_towards(point);
        for _ in 0..PASSES {
            let before = point;
            for wall in edges.iter().filter(|edge| edge.is_solid(self.wayfinder.gates)).map(|edge| edge.segment) {
                let foot = wall.closest(point);
                let own_side = || if wall.has_on_left(self.from) { wall.left() } else { -wall.left() };
                if wall.is_crossed_by(Segment::new(self.from, point)) {
                    point = foot + own_side() * berth;
                } else if foot.distance(point) < berth - SLACK / 2.0 {
                    point = foot + (point - foot).try_normalize().unwrap_or_else(own_side) * berth;
                }
            }
            if point == before {
                break;
            }
        }
        point
    }

    pub fn has_wall_between(&self, one: Vec2, other: Vec2) -> bool {
        self.wayfinder.venue.surface(self.surface).has_near_wall_across(Segment::new(one, other))
    }
}
