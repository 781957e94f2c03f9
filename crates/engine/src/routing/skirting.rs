//! What a metre costs to people who have chosen their door, and pick a way to it round or through the crowd.

use std::sync::Arc;

use super::costs::{Crowding, RoutingParameters};
use super::graph::{Graph, Node};
use crate::venue::{EdgeKind, REACH, Venue};

#[derive(Clone)]
pub(super) struct Skirting {
    /// How much each node is in the band along a wall, from 0 to 1.
    by_wall: Arc<[f32]>,
    /// By how many people a square metre a moving crowd at each node has lately been too dense.
    pub excess_density: Vec<f32>,
}

/// The distance from the wall that is nearest to a node to the one that faces it, in metres, if that is under 5.
fn width_of_way(venue: &Venue, graph: &Graph, node: &Node) -> f32 {
    let surface = venue.surface(node.surface);
    let walls = surface.edges.near(node.point).iter().filter(|edge| edge.kind == EdgeKind::Wall);
    let offsets = walls.map(|wall| node.point - wall.segment.closest(node.point));
    let nearest = offsets.min_by(|one, other| one.length_squared().total_cmp(&other.length_squared()));
    let away = nearest.unwrap_or_default().normalize_or_zero();
    let width_seen_at = |metres: f32| {
        let place = node.point + away * (metres - node.clearance);
        // Where the drawing ends behind an exit is no wall, or a door's flow would depend on how much yard was drawn.
        let there = graph.trees[node.surface as usize].node_at(place).map(|there| graph.node(there));
        if metres > REACH && there.is_some_and(|there| there.is_near_exit) {
            return Some(f32::INFINITY);
        }
        let room = surface.clearance(place);
        // The nearest wall itself is a whole reach from the first place, but for rounding.
        (room < 0.99 * REACH).then_some(metres + room)
    };
    (1..=4u8).find_map(|steps| width_seen_at(f32::from(steps) * REACH)).unwrap_or(f32::INFINITY)
}

/// A slope across a narrow way would draw its stream to the middle, and its flow would depend on the grid. So a door is
/// all band, and a passage has little.
fn by_wall(venue: &Venue, graph: &Graph, node: &Node) -> f32 {
    // Each has the metres at which there is no band, and those at which it is whole.
    const CLEARANCE: [f32; 2] = [REACH, 0.58];
    const DOOR: [f32; 2] = [2.0, 1.4];
    const HALL: [f32; 2] = [1.6, 3.8];
    if node.clearance >= REACH {
        return 0.0;
    }
    let ramp = |metres: f32, [none, whole]: [f32; 2]| ((metres - none) / (whole - none)).clamp(0.0, 1.0);
    let width = width_of_way(venue, graph, node);
    ramp(width, DOOR).max(ramp(width, HALL) * ramp(node.clearance, CLEARANCE))
}

impl Skirting {
    pub fn new(venue: &Venue, graph: &Graph, is_stepped: &[bool], given: RoutingParameters) -> Self {
        // On steps, people keep to the rails.
        let of = |(node, is_stepped): (&Node, &bool)| {
            if *is_stepped || given.crowded_wall_cost == 0.0 { 0.0 } else { by_wall(venue, graph, node) }
        };
        Self {
            by_wall: graph.nodes.iter().zip(is_stepped).map(of).collect(),
            excess_density: vec![0.0; graph.nodes.len()],
        }
    }

    /// Blends in what is seen now with this `weight`.
    pub fn observe(&mut self, node: usize, crowding: Crowding, weight: f32) {
        /// In people a square metre.
        const DENSE: f32 = 2.0;
        /// Below this progress a queue hardly moves, and nobody gains by a place in its thinner parts.
        const MOVING: f32 = 0.25;
        let excess = (crowding.density - DENSE).max(0.0) * (crowding.progress / MOVING).clamp(0.0, 1.0).powi(2);
        self.excess_density[node] += weight * (excess - self.excess_density[node]);
    }

    /// For each node with its congestion δ, how many times as much as on the empty floor.
    pub fn factors<'a>(
        &'a self,
        given: RoutingParameters,
        wall_share: f32,
        deltas: &'a [f32],
    ) -> impl Iterator<Item = f32> + 'a {
        /// The δ of a queue.
        const QUEUE: f32 = 2.0;
        let wall_cost = given.crowded_wall_cost * wall_share;
        deltas.iter().zip(&self.excess_density).zip(&*self.by_wall).map(move |((delta, excess), by_wall)| {
            // People join a queue from behind, and do not slip along the wall to its head.
            let along_wall = wall_cost * by_wall * (delta / QUEUE).min(1.0);
            (1.0 + delta.min(given.detour) + given.density_cost * excess) * (1.0 + along_wall)
        })
    }
}
