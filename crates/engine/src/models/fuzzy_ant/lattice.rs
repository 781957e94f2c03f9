//! The cells, and where in one a person can stand. Nothing is stored for a cell: the walls are asked as needed.

use bevy::math::{IVec2, Vec2};

use crate::crowd::{Body, Wayfinder, leaves_place};
use crate::geometry::{Segment, turned};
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
        let is_in_the_open =
            self.from.distance(spot) <= self.lattice.longest_move() && self.edges_towards(centre).is_empty();
        (is_in_the_open || self.lattice.cell(spot) == cell && self.leads_to(spot)).then_some(spot)
    }

    /// The end of a move into the place of somebody at `spot`, who may be smaller, or stand just round a corner.
    pub fn spot_towards(&self, spot: Vec2) -> Option<Vec2> {
        let (way, length) = (spot - self.from).normalize_and_length();
        if length > self.lattice.longest_move() || self.has_wall_between(self.from, spot) {
            return None;
        }
        let place = self.off_walls(spot, self.body.core() + SLACK);
        let is_beside = |end: &Vec2| end.distance(spot) < 2.0 * self.body.core() && !self.is_barred(*end);
        if self.leads_to(place) { Some(place) } else { self.spot_along(way, length).filter(is_beside) }
    }

    /// Whether a wall, a slit or a door that is not for this person lies across the way to `spot`.
    fn is_barred(&self, spot: Vec2) -> bool {
        let passage = self.wayfinder.passage(self.body);
        !self.wayfinder.router.graph.is_clear(passage, self.surface, Segment::new(self.from, spot), 0.0)
    }

    /// Whether one straight move reaches `spot`.
    fn leads_to(&self, spot: Vec2) -> bool {
        let (graph, path) = (&self.wayfinder.router.graph, Segment::new(self.from, spot));
        path.length() <= self.lattice.longest_move()
            && graph.is_clear(self.wayfinder.passage(self.body), self.surface, path, self.margin())
    }

    /// Whether a move to `spot` passes a door or a joint, or enters an exit.
    pub fn leaves_place(&self, spot: Vec2) -> bool {
        leaves_place(Segment::new(self.from, spot), self.surface, self.edges_towards(spot), self.wayfinder)
    }

    /// The end of a move of about `length` metres along `course` itself, for a gap that the cells' centres miss.
    pub fn spot_along(&self, course: Vec2, length: f32) -> Option<Vec2> {
        /// In radians, to get round a door post.
        const SWERVES: [f32; 7] = [0.0, -0.4, 0.4, -0.8, 0.8, -1.2, 1.2];
        /// Only a short move gets close to a wall, in metres.
        const SHUFFLE: f32 = 0.05;
        let (berth, margin) = (self.body.core() + SLACK, self.margin());
        let towards = |way: Vec2, length: f32, shortest: f32| {
            let path = Segment::new(self.from, self.off_walls(self.from + way * length, berth));
            let bars = |edge: &Edge<EdgeKind>| {
                edge.is_solid(self.wayfinder.gates) && edge.segment.distance_to_segment(path) < margin
            };
            let is_worth_it = path.along().dot(course) > shortest && path.length() < self.lattice.longest_move();
            (is_worth_it && !self.edges_towards(path.to).iter().any(bars)).then_some(path.to)
        };
        let stride = SWERVES.into_iter().find_map(|swerve| towards(turned(course, swerve), length, length / 4.0));
        stride.or_else(|| towards(course, SHUFFLE, SLACK / 5.0))
    }

    /// How near a move may pass to a wall. Any nearer, and the wall would push the walker off their claim.
    fn margin(&self) -> f32 {
        let walls = self.edges_towards(self.from).iter().filter(|edge| edge.is_solid(self.wayfinder.gates));
        walls.fold(self.body.core(), |least, wall| least.min(wall.segment.distance(self.from))) - SLACK / 5.0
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
