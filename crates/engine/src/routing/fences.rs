//! Props in the routes: a toll on every link that crosses one, or a gap beside one that is too narrow for a body.
//!
//! So people walk round where they can, and else make for the prop that is easiest to push. No node changes its index.

use bevy::math::Vec2;

use super::graph::{Barrier, COST_OF_WAITING, Graph};
use super::slits::{ROUNDING, SAME_CORNER};
use crate::geometry::Segment;
use crate::venue::{Edge, EdgeIndex, EdgeKind, Outline, Outlines, Venue};

/// The toll of a prop that nobody can move: people would rather wait for a door to open.
pub(crate) const IMMOVABLE: f32 = 2.0 * COST_OF_WAITING;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fence {
    pub prop: usize,
    /// The widest body that passes for nothing.
    pub gap: f32,
    /// In metres of free walking.
    pub toll: f32,
}

impl Graph {
    /// This graph, which has no props in it, with these. `tolls` has one for each of the venue's props.
    pub fn fenced(&self, venue: &Venue, outlines: &Outlines, tolls: &[f32]) -> Self {
        let mut lines = vec![Vec::new(); venue.surfaces.len()];
        for outline in &outlines.all {
            let own = fences_of(outline, venue, outlines, tolls, self.widest_body);
            outline.surfaces.iter().for_each(|surface| lines[*surface as usize].extend_from_slice(&own));
        }
        let fences: Vec<_> =
            lines.into_iter().map(|lines| (!lines.is_empty()).then(|| EdgeIndex::new(lines))).collect();
        let mut graph = self.clone();
        for (slits, fences) in graph.slits.iter_mut().zip(&fences) {
            let Some(fences) = fences else { continue };
            let more = fences.all.iter().map(|fence| Edge { segment: fence.segment, kind: fence.kind.gap });
            *slits = EdgeIndex::new(slits.all.iter().copied().chain(more).collect());
        }

        let Self { nodes, links, link_starts, barriers, approaches, .. } = &mut graph;
        let mut bar = |barrier: &mut u32, surfaces: [u32; 2], path: Segment| {
            let near =
                surfaces.into_iter().flat_map(|surface| &fences[surface as usize]).flat_map(|all| all.along(path));
            let crossed = near.filter(|fence| fence.segment.is_crossed_by(path)).map(|fence| fence.kind);
            let worst = crossed.reduce(|a, b| Fence { gap: a.gap.min(b.gap), ..if b.toll > a.toll { b } else { a } });
            if worst.is_some() {
                barriers.push(Barrier { fence: worst, ..barriers[*barrier as usize].clone() });
                *barrier = barriers.len() as u32 - 1;
            }
        };
        for (index, node) in nodes.iter_mut().enumerate() {
            let Some(own) = &fences[node.surface as usize] else { continue };
            for link in &mut links[link_starts[index] as usize..link_starts[index + 1] as usize] {
                let to = self.node(link.to);
                bar(&mut link.barrier, [node.surface, to.surface], Segment::new(node.point, to.point));
            }
            let (centre, reach) = (node.square.centre, node.square.half_diagonal());
            node.is_cut |= own.near(centre).iter().any(|fence| fence.segment.distance(centre) <= reach);
            node.free_for = 0;
            node.clearance = node.clearance.min(outlines.clearance(node.surface, node.point));
        }
        for approach in approaches.iter_mut().flatten() {
            let node = self.node(approach.node);
            bar(&mut approach.barrier, [node.surface; 2], Segment::new(node.point, node.point + approach.offset));
        }
        graph
    }
}

/// Its sides, and a line across each gap to a wall or another prop that is narrower than `widest_body`.
fn fences_of(
    outline: &Outline,
    venue: &Venue,
    outlines: &Outlines,
    tolls: &[f32],
    widest_body: f32,
) -> Vec<Edge<Fence>> {
    let (surface, own) = (venue.props[outline.prop].surface, outline.prop);
    let fence = |segment: Segment, prop: usize, gap| Edge { segment, kind: Fence { prop, gap, toll: tolls[prop] } };
    let mut fences: Vec<_> = outline.sides().map(|side| fence(side, own, 0.0)).collect();
    let mut bridge = |from: Vec2, to: Vec2, prop: usize| {
        let gap = from.distance(to) + ROUNDING;
        if gap < widest_body {
            fences.push(fence(Segment::new(from, to).extended(SAME_CORNER), prop, gap));
        }
    };
    for side in outline.sides() {
        for wall in venue.surface(surface).edges.along(side).filter(|edge| edge.kind == EdgeKind::Wall) {
            bridge(side.from, wall.segment.closest(side.from), own);
            bridge(wall.segment.from, side.closest(wall.segment.from), own);
        }
        for other in outlines.near(surface, side.from).filter(|other| other.prop != own) {
            // The gap opens as soon as the lighter gives way.
            let lighter = if tolls[other.prop] < tolls[own] { other.prop } else { own };
            bridge(side.from, side.from + other.offset_from(side.from), lighter);
        }
    }
    fences
}
