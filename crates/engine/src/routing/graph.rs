//! The network that routes run over: a node in each square of the quadtrees, linked to its neighbours.

use bevy::math::Vec2;
use bytemuck::NoUninit;

use super::districts::Districts;
use super::fences::Fence;
use super::quadtree::{Quadtree, Square};
use super::sides::SidesPassed;
use crate::geometry::Segment;
use crate::simd::{LANES, fetch_ahead};
use crate::venue::{Door, DoorRole, EdgeIndex, EdgeKind, GateState, Gates, Venue, WayOut};

#[derive(Clone)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub link_starts: Vec<u32>,
    /// Each node's links lie together, in order round it.
    pub links: Vec<Link>,
    /// The first bars nobody.
    pub(super) barriers: Vec<Barrier>,
    /// For each of the venue's targets, the nodes from which to walk straight into it.
    pub(super) approaches: Vec<Vec<Approach>>,
    pub trees: Vec<Quadtree>,
    pub slits: Vec<EdgeIndex<f32>>,
    pub(super) widest_body: f32,
    pub(super) districts: Districts,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The square's centre, or a freer point in it where a wall is near.
    pub point: Vec2,
    pub square: Square,
    pub surface: u32,
    pub clearance: f32,
    /// A wall, a door or a slit runs through the square, so not all of it can reach the node.
    pub is_cut: bool,
    pub is_near_exit: bool,
    /// None of those is within this many centimetres of its point.
    pub(super) free_for: u8,
}

/// [`Ring`](super::ring::Ring) reads it by its layout.
#[derive(Clone, Copy, Debug, NoUninit)]
#[repr(C)]
pub struct Link {
    pub to: u32,
    pub length: f32,
    pub barrier: u32,
    /// What it adds to the name of a way that ends with it reversed.
    pub(super) sides: SidesPassed,
    /// The position of the same link among those of `to`.
    pub back: u8,
    /// This link and the next one round span a triangle of free floor.
    pub opens_triangle: bool,
}

/// What may stop somebody on a link.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Barrier {
    pub width: f32,
    /// Each with whether the link passes it forwards.
    pub doors: Vec<(u32, bool)>,
    pub fence: Option<Fence>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Approach {
    pub node: u32,
    pub offset: Vec2,
    pub barrier: u32,
}

/// A door may stop short of its wall by a drawing error, and no route may slip through there, in metres.
pub(super) const DOOR_OVERLAP: f32 = 0.1;
/// People wait at a gate that will open only if they have no other way: it costs this many metres.
pub(crate) const COST_OF_WAITING: f32 = 10_000.0;

pub(super) fn toll(state: GateState) -> f32 {
    match state {
        GateState::Open => 0.0,
        GateState::OpensLater => COST_OF_WAITING,
        GateState::Shut => f32::INFINITY,
    }
}

pub(super) const COMPASS: [Vec2; 8] = [
    Vec2::new(1.0, 0.0),
    Vec2::new(1.0, 1.0),
    Vec2::new(0.0, 1.0),
    Vec2::new(-1.0, 1.0),
    Vec2::new(-1.0, 0.0),
    Vec2::new(-1.0, -1.0),
    Vec2::new(0.0, -1.0),
    Vec2::new(1.0, -1.0),
];

/// Who wants to pass, and the doors as they are now.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub venue: &'a Venue,
    pub gates: &'a Gates,
    pub body_width: f32,
    /// That of their crowd.
    pub access: u32,
    pub takes_stairs: bool,
}

impl Passage<'_> {
    /// Whether they may ever pass a door this way.
    #[inline]
    fn may_pass(self, door: &Door, is_forward: bool) -> bool {
        door.admits(self.access, is_forward) && (self.takes_stairs || !(door.leads_to_steps && is_forward))
    }

    /// Whether a door stops them now, if they would pass it this way.
    #[inline]
    pub(crate) fn is_stopped_by(self, door: u32, is_forward: bool) -> bool {
        let (gate, door) = (&self.gates.doors[door as usize], &self.venue.doors[door as usize]);
        !self.may_pass(door, is_forward) || door.governs(is_forward) && !gate.is_open()
    }

    /// What a door adds to the route of somebody who makes for one of `exits`, in metres.
    fn toll(self, door: u32, is_forward: bool, exits: &[usize]) -> f32 {
        let (gate, door) = (&self.gates.doors[door as usize], &self.venue.doors[door as usize]);
        // The wait for an exit is counted at the route's end.
        let is_own_way_out = |way: WayOut| {
            let exit = way.exit as usize;
            way.is_forward == is_forward && exits.contains(&exit) && self.gates.exits[exit].state != GateState::Shut
        };
        match door.role {
            _ if !self.may_pass(door, is_forward) || !door.way_out.is_none_or(is_own_way_out) => f32::INFINITY,
            DoorRole::Doorway => 0.0,
            _ if door.governs(is_forward) => toll(gate.state),
            _ => 0.0,
        }
    }
}

impl Graph {
    pub fn node(&self, index: u32) -> &Node {
        &self.nodes[index as usize]
    }

    #[inline(always)]
    pub(super) fn links_of(&self, node: u32) -> &[Link] {
        &self.links[self.link_starts[node as usize] as usize..self.link_starts[node as usize + 1] as usize]
    }

    /// Asks for a node's links ahead of their use.
    #[inline(always)]
    pub(super) fn fetch_links(&self, node: u32) {
        let first = self.link_starts[node as usize] as usize;
        fetch_ahead(&self.links, first, LANES + 1);
    }

    pub(super) fn reversed(&self, link: &Link) -> &Link {
        &self.links_of(link.to)[usize::from(link.back)]
    }

    /// What each barrier adds to a route that stays inside, in metres: infinity where it cannot be passed.
    pub(super) fn tolls(&self, passage: Passage) -> Vec<f32> {
        self.tolls_towards(&[], passage, false)
    }

    /// The same on the way to one of `exits`, and if `is_reversed`, for each link when it is walked backwards.
    pub(super) fn tolls_towards(&self, exits: &[usize], passage: Passage, is_reversed: bool) -> Vec<f32> {
        let of = |barrier: &Barrier| {
            if barrier.width < passage.body_width {
                return f32::INFINITY;
            }
            let pushing = barrier.fence.filter(|fence| fence.gap < passage.body_width).map_or(0.0, |fence| fence.toll);
            let doors =
                barrier.doors.iter().map(|&(door, is_forward)| passage.toll(door, is_forward != is_reversed, exits));
            doors.fold(pushing, f32::max)
        };
        self.barriers.iter().map(of).collect()
    }

    /// Whether a body can follow `path` with `margin` metres between its centre and anything solid.
    pub fn is_clear(&self, passage: Passage, surface: u32, path: Segment, margin: f32) -> bool {
        let blocks = |segment: Segment| {
            if margin > 0.0 { segment.distance_to_segment(path) < margin } else { segment.is_crossed_by(path) }
        };
        let is_walled = passage.venue.surface(surface).edges.along(path).any(|edge| match edge.kind {
            EdgeKind::Wall => blocks(edge.segment),
            EdgeKind::Door(door) => {
                edge.segment.extended(DOOR_OVERLAP).is_crossed_by(path)
                    && passage.is_stopped_by(door, edge.segment.has_on_left(path.from))
            }
            _ => false,
        });
        let mut slits = self.slits[surface as usize].along(path);
        !is_walled && !slits.any(|slit| slit.kind < passage.body_width && slit.segment.is_crossed_by(path))
    }

    /// Whether one `step` leads from floor where the body has room into a gap where it has none.
    #[inline]
    pub fn enters_slit(&self, passage: Passage, surface: u32, step: Segment) -> bool {
        let mut slits = self.slits[surface as usize].near(step.from).iter();
        let has_room = |node: u32| 2.0 * self.node(node).clearance >= passage.body_width;
        slits.any(|slit| slit.kind < passage.body_width && slit.segment.is_crossed_by(step))
            && self.locate_on_squares(passage, surface, step.from, has_room).is_some()
    }

    /// The nearest node that `accept`s and that a body at `point` can walk straight to. In a stand's row, one at an end.
    pub fn locate(&self, passage: Passage, surface: u32, point: Vec2, accept: impl Fn(u32) -> bool) -> Option<u32> {
        let from = |point| self.locate_on_squares(passage, surface, point, &accept);
        match passage.venue.surface(surface).row_ends(point) {
            Some((nearer, other)) => from(nearer.mouth).or_else(|| from(other?.mouth)),
            None => from(point),
        }
    }

    fn locate_on_squares(
        &self,
        passage: Passage,
        surface: u32,
        point: Vec2,
        accept: impl Fn(u32) -> bool,
    ) -> Option<u32> {
        let tree = &self.trees[surface as usize];
        let sees = |node: u32| self.is_clear(passage, surface, Segment::new(point, self.node(node).point), 0.0);
        let own = tree.node_at(point).filter(|node| accept(*node));
        let is_plain = |node: &Node| {
            !node.is_cut || node.point.distance_squared(point) < (0.01 * f32::from(node.free_for)).powi(2)
        };
        if let Some(node) = own.filter(|node| is_plain(self.node(*node)) || sees(*node)) {
            return Some(node);
        }
        [0.2, 0.45, 0.8].into_iter().find_map(|distance| {
            let around = COMPASS.iter().filter_map(|way| tree.node_at(point + *way * distance));
            let apart = |node: &u32| self.node(*node).point.distance_squared(point);
            around.filter(|node| accept(*node) && sees(*node)).min_by(|a, b| apart(a).total_cmp(&apart(b)))
        })
    }
}
