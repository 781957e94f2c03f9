//! Makes the [`Graph`] of a venue.

use bevy::math::Vec2;

use super::graph::{Approach, Barrier, COMPASS, DOOR_OVERLAP, Graph, Link, Node};
use super::quadtree::{Feature, Quadtree, Square};
use super::sides::Sides;
use super::slits;
use crate::geometry::Segment;
use crate::grouping::sorted_by_group;
use crate::venue::{EdgeIndex, EdgeKind, Exit, Outline, Surface, Venue};

/// A node stands at least this far from a wall, and a link passes at least half as far, in metres.
const LEAST_CLEARANCE: f32 = 0.04;
/// Further than anyone walks between two looks at their route, in metres.
const NEAR_EXIT: f32 = 2.0;

impl Graph {
    /// Resolves every gap that a body between the two widths can pass.
    pub fn new(venue: &Venue, narrowest_body: f32, widest_body: f32) -> Self {
        let finest = (0.625 * narrowest_body).min(0.25);
        let slits: Vec<_> = venue.surfaces.iter().map(|surface| slits::find(surface.routed(), widest_body)).collect();
        let mut nodes = Vec::new();
        let mut trees = Vec::new();
        for (index, surface) in (0..).zip(venue.surfaces.iter().map(Surface::routed)) {
            let exits: Vec<&Exit> = venue.targets().filter(|exit| exit.surface == index).collect();
            let props: Vec<Segment> = venue
                .props_at_home
                .all
                .iter()
                .filter(|prop| prop.surfaces.contains(&index))
                .flat_map(Outline::sides)
                .collect();
            // A prop may be pushed anywhere on its floor, and only small squares show the way round it.
            let sizes = [finest, if props.is_empty() { 4.0 } else { 0.5 }];
            trees.push(Quadtree::new(&surface.region, &features(surface, &exits, &props), sizes, |square| {
                let (point, clearance) = freest_point(surface, square)?;
                let is_cut = is_cut(surface, &slits[index as usize], square);
                let is_near_exit = exits.iter().any(|exit| exit.region.is_near(square.centre, square.size + NEAR_EXIT));
                nodes.push(Node { point, square, surface: index, clearance, is_cut, is_near_exit });
                Some(nodes.len() as u32 - 1)
            }));
        }
        let barriers = vec![Barrier { width: f32::INFINITY, doors: Vec::new(), fence: None }];
        let (link_starts, links, approaches) = Default::default();
        let mut graph = Self { nodes, link_starts, links, barriers, approaches, trees, slits, widest_body };
        graph.link(venue, finest);
        graph.mark_sides(venue);
        graph.approaches = venue.targets().map(|exit| graph.approaches_to(venue, exit)).collect();
        graph
    }

    fn link(&mut self, venue: &Venue, finest: f32) {
        let mut pairs = Vec::new();
        for (index, node) in (0u32..).zip(&self.nodes) {
            // Of two neighbours the smaller always finds the larger.
            let beyond = node.square.size / 2.0 + finest / 2.0;
            let tree = &self.trees[node.surface as usize];
            pairs.extend(
                COMPASS.iter().filter_map(|way| Some((index, tree.node_at(node.square.centre + *way * beyond)?))),
            );
            let joints = venue.surface(node.surface).edges.near(node.point).iter();
            for other in
                joints.filter(|edge| edge.segment.distance(node.point) < 2.0 * finest).filter_map(|e| e.joins())
            {
                let probes = COMPASS.iter().flat_map(|way| [0.7, 1.3].map(|steps| node.point + *way * steps * finest));
                pairs.extend(probes.filter_map(|probe| Some((index, self.trees[other as usize].node_at(probe)?))));
            }
        }
        let pairs = pairs.into_iter().filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
        let (mut pairs, _) = sorted_by_group(pairs, self.nodes.len(), |(a, b)| (*a, *b));
        pairs.dedup();

        let mut directed = Vec::with_capacity(2 * pairs.len());
        for (a, b) in pairs {
            let (first, second) = (*self.node(a), *self.node(b));
            let path = Segment::new(first.point, second.point);
            if first.surface != second.surface && path.length() > 2.5 * finest {
                continue;
            }
            if let Some(barrier) = self.barrier_on(venue, path, [first.surface, second.surface]) {
                let link = |to| Link {
                    to,
                    length: path.length(),
                    barrier,
                    back: 0,
                    opens_triangle: false,
                    sides: Sides::default(),
                };
                directed.extend([(a, turn(path.along()), link(b)), (b, turn(-path.along()), link(a))]);
            }
        }
        (directed, self.link_starts) =
            sorted_by_group(directed, self.nodes.len(), |(from, turn, link)| (*from, (turn.to_bits(), link.to)));
        self.links = directed.into_iter().map(|(.., link)| link).collect();
        self.links = (0..self.nodes.len() as u32).flat_map(|node| self.finished_links(node)).collect();
    }

    fn finished_links(&self, from: u32) -> impl Iterator<Item = Link> + '_ {
        let (ring, centre) = (self.links_of(from), self.node(from).point);
        ring.iter().zip(ring.iter().cycle().skip(1)).map(move |(link, next)| {
            let theirs = self.links_of(link.to);
            let spread = (self.node(link.to).point - centre).perp_dot(self.node(next.to).point - centre);
            Link {
                back: theirs.iter().position(|back| back.to == from).unwrap_or_default() as u8,
                opens_triangle: spread > 1e-4 && theirs.iter().any(|side| side.to == next.to),
                ..*link
            }
        })
    }

    /// What lies across a straight walk from one surface to another, or within one. `None` if it is a wall.
    fn barrier_on(&mut self, venue: &Venue, path: Segment, [from, to]: [u32; 2]) -> Option<u32> {
        let mut barrier = self.barriers[0].clone();
        let mut arrives_on = from;
        for edge in venue.surface(from).edges.along(path) {
            match edge.kind {
                EdgeKind::Wall if edge.segment.distance_to_segment(path) < LEAST_CLEARANCE / 2.0 => return None,
                EdgeKind::Door(door) if edge.segment.extended(DOOR_OVERLAP).is_crossed_by(path) => {
                    barrier.doors.push(door)
                }
                _ => arrives_on = edge.joins().filter(|_| edge.segment.is_crossed_by(path)).unwrap_or(arrives_on),
            }
        }
        if arrives_on != to {
            return None;
        }
        let slits = [from, to].into_iter().flat_map(|surface| self.slits[surface as usize].along(path));
        for slit in slits.filter(|slit| slit.segment.is_crossed_by(path)) {
            barrier.width = barrier.width.min(slit.kind);
        }
        if barrier.doors.is_empty() && barrier.width.is_infinite() {
            return Some(0);
        }
        barrier.doors.dedup();
        // Links are made square by square, so a barrier that repeats does so soon.
        let mut recent = (0..self.barriers.len()).rev().take(16);
        let known = recent.find(|known| self.barriers[*known] == barrier);
        Some(known.unwrap_or_else(|| {
            self.barriers.push(barrier);
            self.barriers.len() - 1
        }) as u32)
    }

    fn approaches_to(&mut self, venue: &Venue, exit: &Exit) -> Vec<Approach> {
        let mut approaches = Vec::new();
        for index in 0..self.nodes.len() as u32 {
            let node = *self.node(index);
            let reach = node.square.size + 0.3;
            if node.surface != exit.surface || !exit.target.is_near(node.point, reach) {
                continue;
            }
            let aim = if exit.target.contains(node.point) { node.point } else { exit.aim(node.point) };
            let path = Segment::new(node.point, aim);
            if path.length() <= reach
                && let Some(barrier) = self.barrier_on(venue, path, [node.surface; 2])
            {
                approaches.push(Approach { node: index, offset: path.along(), barrier });
            }
        }
        approaches
    }
}

fn features(surface: &Surface, exits: &[&Exit], props: &[Segment]) -> Vec<Feature> {
    let edges = surface.edges.all.iter().filter(|edge| !matches!(edge.kind, EdgeKind::Line(_)));
    let edges = edges.map(|edge| Feature { segment: edge.segment, needs_finest: edge.kind != EdgeKind::Wall });
    let rims = exits
        .iter()
        .flat_map(|exit| &exit.rim)
        .chain(props)
        .map(|side| Feature { segment: *side, needs_finest: false });
    edges.chain(rims).collect()
}

/// The centre if a body has room there, or else the roomiest of eight points round it. With its clearance.
fn freest_point(surface: &Surface, square: Square) -> Option<(Vec2, f32)> {
    const ENOUGH_ROOM: f32 = 0.16;
    let is_on_joint = |point| {
        surface.edges.near(point).iter().any(|edge| edge.joins().is_some() && edge.segment.distance(point) < 0.01)
    };
    let with_room = |point: Vec2| {
        let clearance = surface.clearance(point);
        (clearance >= LEAST_CLEARANCE && !is_on_joint(point) && surface.region.contains(point))
            .then_some((point, clearance))
    };
    let centre = with_room(square.centre);
    if centre.is_some_and(|(_, clearance)| clearance >= ENOUGH_ROOM) {
        return centre;
    }
    let around = [0, 2, 4, 6, 1, 3, 5, 7].map(|way| square.centre + COMPASS[way] * 0.3 * square.size);
    let candidates = centre.into_iter().chain(around.into_iter().filter_map(with_room));
    candidates.reduce(|best, other| if other.1.min(ENOUGH_ROOM) > best.1 + 0.01 { other } else { best })
}

fn is_cut(surface: &Surface, slits: &EdgeIndex<f32>, square: Square) -> bool {
    let edges = surface.edges.near(square.centre).iter().filter_map(|edge| match edge.kind {
        EdgeKind::Wall => Some(edge.segment),
        EdgeKind::Door(_) => Some(edge.segment.extended(DOOR_OVERLAP)),
        _ => None,
    });
    let mut cuts = edges.chain(slits.near(square.centre).iter().map(|slit| slit.segment));
    cuts.any(|cut| cut.distance(square.centre) <= square.half_diagonal())
}

/// Rises from 0 to 4 with the angle of `direction`, with no trigonometry to differ between machines.
fn turn(direction: Vec2) -> f32 {
    let east = direction.x / direction.abs().element_sum();
    if direction.y >= 0.0 { 1.0 - east } else { 3.0 + east }
}
