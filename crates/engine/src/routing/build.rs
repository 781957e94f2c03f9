//! Makes the [`Graph`] of a venue.

use bevy::math::Vec2;

use super::districts::Districts;
use super::graph::{Approach, Barrier, COMPASS, DOOR_OVERLAP, Graph, Node};
use super::quadtree::{Feature, Quadtree, Square};
use super::slits;
use crate::geometry::Segment;
use crate::tick::Threads;
use crate::venue::{EdgeIndex, EdgeKind, Exit, Outline, Surface, Venue};

/// A node stands at least this far from a wall, and a link passes at least half as far, in metres.
pub(super) const LEAST_CLEARANCE: f32 = 0.04;
/// Further than anyone walks between two looks at their route, in metres.
const NEAR_EXIT: f32 = 2.0;

impl Graph {
    /// Resolves every gap that a body between the two widths can pass.
    pub fn new(venue: &Venue, narrowest_body: f32, widest_body: f32, threads: Threads) -> Self {
        /// What it costs to divide a surface, counted in people.
        const SURFACE_WEIGHT: usize = 250;
        let finest = (0.625 * narrowest_body).min(0.25);
        let divided = threads.map(venue.surfaces.len(), SURFACE_WEIGHT, |index| {
            let slits = slits::find(venue.surfaces[index].routed(), widest_body);
            (divide(venue, index as u32, &slits, finest), slits)
        });
        let (mut nodes, mut trees, mut slits) = (Vec::new(), Vec::new(), Vec::new());
        for ((tree, its_nodes), its_slits) in divided {
            trees.push(tree.numbered_from(nodes.len() as u32));
            nodes.extend(its_nodes);
            slits.push(its_slits);
        }
        let barriers = vec![Barrier { width: f32::INFINITY, doors: Vec::new(), fence: None }];
        let (link_starts, links, approaches, districts) = Default::default();
        let mut graph = Self { nodes, link_starts, links, barriers, approaches, trees, slits, widest_body, districts };
        graph.link(venue, finest, threads);
        graph.mark_sides(venue);
        graph.districts = Districts::of(&graph);
        graph.approaches = venue.targets().map(|exit| graph.approaches_to(venue, exit)).collect();
        graph
    }

    fn approaches_to(&mut self, venue: &Venue, exit: &Exit) -> Vec<Approach> {
        /// Beyond a square's own size, in metres.
        const REACH: f32 = 0.3;
        let (mut approaches, mut near) = (Vec::new(), Vec::new());
        let (tree, bounds) = (&self.trees[exit.surface as usize], [exit.target.low, exit.target.high]);
        tree.for_each_near(bounds, REACH, &mut |node| near.push(node));
        for index in near {
            let node = *self.node(index);
            let reach = node.square.size + REACH;
            if !exit.target.is_near(node.point, reach) {
                continue;
            }
            let aim = if exit.target.contains(node.point) { node.point } else { exit.aim(node.point) };
            let path = Segment::new(node.point, aim);
            if path.length() <= reach
                && let Some(barrier) = self.barrier_on(venue, path, [node.surface; 2])
            {
                approaches.push(Approach { node: index, offset: path.along(), barrier: self.index_of(barrier) });
            }
        }
        approaches
    }
}

/// The squares of one surface, and their nodes, which are counted from 0.
fn divide(venue: &Venue, index: u32, slits: &EdgeIndex<f32>, finest: f32) -> (Quadtree, Vec<Node>) {
    let (surface, mut nodes) = (venue.surface(index).routed(), Vec::new());
    let exits: Vec<&Exit> = venue.targets().filter(|exit| exit.surface == index).collect();
    let props = venue.props_at_home.all.iter().filter(|prop| prop.surfaces.contains(&index));
    let props: Vec<Segment> = props.flat_map(Outline::sides).collect();
    // A prop may be pushed anywhere on its floor, and only small squares show the way round it.
    let sizes = [finest, if props.is_empty() { 4.0 } else { 0.5 }];
    let zones = venue.costly_zones().filter(|zone| zone.surface == index).flat_map(|zone| zone.region.sides());
    let outlines: Vec<Segment> = props.into_iter().chain(zones).collect();
    let tree = Quadtree::new(&surface.region, &features(surface, &exits, &outlines), sizes, |square| {
        let (point, clearance) = freest_point(surface, square)?;
        let is_cut =
            cuts(surface, slits, square.centre).any(|cut| cut.distance(square.centre) <= square.half_diagonal());
        // On a stand, it is the seats that people cannot see past.
        let near = cuts(venue.surface(index), slits, point).map(|cut| cut.distance(point));
        let free_for = if is_cut { (100.0 * near.fold(0.5, f32::min) - 0.1) as u8 } else { 0 };
        nodes.push(Node { point, square, surface: index, clearance, is_cut, is_near_exit: false, free_for });
        Some(nodes.len() as u32 - 1)
    });
    for exit in exits {
        tree.for_each_near([exit.region.low, exit.region.high], NEAR_EXIT, &mut |node| {
            let Node { square, is_near_exit, .. } = &mut nodes[node as usize];
            *is_near_exit |= exit.region.is_near(square.centre, square.size + NEAR_EXIT);
        });
    }
    (tree, nodes)
}

fn features(surface: &Surface, exits: &[&Exit], outlines: &[Segment]) -> Vec<Feature> {
    let edges = surface.edges.all.iter().filter(|edge| !matches!(edge.kind, EdgeKind::Line(_)));
    let edges = edges.map(|edge| Feature { segment: edge.segment, needs_finest: edge.kind != EdgeKind::Wall });
    let rims = exits
        .iter()
        .flat_map(|exit| &exit.rim)
        .chain(outlines)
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

/// The walls, doors and slits near a point.
fn cuts<'a>(surface: &'a Surface, slits: &'a EdgeIndex<f32>, point: Vec2) -> impl Iterator<Item = Segment> + 'a {
    let edges = surface.edges.near(point).iter().filter_map(|edge| match edge.kind {
        EdgeKind::Wall => Some(edge.segment),
        EdgeKind::Door(_) => Some(edge.segment.extended(DOOR_OVERLAP)),
        _ => None,
    });
    edges.chain(slits.near(point).iter().map(|slit| slit.segment))
}
