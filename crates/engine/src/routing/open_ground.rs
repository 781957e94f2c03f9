//! Evens out congestion where there is no corner, door or exit near.
//!
//! The gaps in a stream move on with it, and are gone before anybody gets to them. Were routes to see them, all would
//! make for the same ones, and a stream in a long, wide way would swing from wall to wall.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::graph::{Graph, Node};

/// Ground begins to be open this many metres from a corner, a door or an exit, and is fully so from the second.
const OPEN_FROM: [f32; 2] = [3.0, 6.0];
/// The part of δ above this is a standing jam, which stays where it is and is worth going round.
const MOVING: f32 = 3.0;
/// Enough to even out a way of about 10 m from wall to wall.
const SWEEPS: usize = 16;

#[derive(Default)]
pub(super) struct OpenGround {
    /// Each node on open ground, with its part of `shares`.
    nodes: Vec<(u32, Range<usize>)>,
    /// The node itself and its neighbours, each with its share of the node's next value.
    shares: Vec<(u32, f32)>,
}

/// How far each node is from the nearest corner, door or exit, up to `most` metres.
fn metres_from_narrows(graph: &Graph, most: f32) -> Vec<f32> {
    let finest = graph.nodes.iter().map(|node| node.square.size).fold(f32::MAX, f32::min);
    let is_narrow = |node: &Node| node.square.size == finest || node.is_near_exit;
    let mut metres: Vec<f32> = graph.nodes.iter().map(|node| if is_narrow(node) { 0.0 } else { most }).collect();
    // The bits of a number that is not negative sort as it does.
    let mut nearest: BinaryHeap<_> =
        (0..).zip(&metres).filter(|(_, metres)| **metres == 0.0).map(|(node, _)| Reverse((0, node))).collect();
    while let Some(Reverse((bits, node))) = nearest.pop() {
        for link in graph.links_of(node) {
            let there = f32::from_bits(bits) + link.length;
            if there < metres[link.to as usize] {
                metres[link.to as usize] = there;
                nearest.push(Reverse((there.to_bits(), link.to)));
            }
        }
    }
    metres
}

impl OpenGround {
    pub fn of(graph: &Graph) -> Self {
        let ([near, far], mut ground) = (OPEN_FROM, Self::default());
        let area = |node: u32| graph.node(node).square.size.powi(2);
        for (node, metres) in (0..).zip(metres_from_narrows(graph, far)).filter(|(_, metres)| *metres > near) {
            let around = graph.links_of(node).iter().filter(|link| link.barrier == 0).map(|link| link.to);
            let (openness, others) = ((metres - near) / (far - near), around.clone().map(area).sum::<f32>());
            let (first, per_area) = (ground.shares.len(), openness / (area(node) + others));
            ground.shares.push((node, 1.0 - others * per_area));
            ground.shares.extend(around.map(|other| (other, area(other) * per_area)));
            ground.nodes.push((node, first..ground.shares.len()));
        }
        ground
    }

    pub fn smoothed(&self, graph: &Graph, congestion: &[f32]) -> Vec<f32> {
        /// Less than this is dropped, or it would seep over all empty ground in numbers too small to be quick.
        const NEGLIGIBLE: f32 = 1e-4;
        let mut smoothed = congestion.to_vec();
        if self.nodes.iter().all(|(node, _)| congestion[*node as usize] == 0.0) {
            return smoothed;
        }
        let mut moving: Vec<f32> = congestion.iter().map(|delta| delta.min(MOVING)).collect();
        // Only these have any, or a neighbour that has.
        let mut is_stirred = vec![false; moving.len()];
        let stir = |is_stirred: &mut [bool], node: u32| {
            is_stirred[node as usize] = true;
            graph.links_of(node).iter().for_each(|link| is_stirred[link.to as usize] = true);
        };
        (0..).zip(&moving).filter(|(_, delta)| **delta > 0.0).for_each(|(node, _)| stir(&mut is_stirred, node));
        for _ in 0..SWEEPS {
            for (node, shares) in &self.nodes {
                if !is_stirred[*node as usize] {
                    continue;
                }
                let mean: f32 =
                    self.shares[shares.clone()].iter().map(|(at, share)| share * moving[*at as usize]).sum();
                let now = if mean < NEGLIGIBLE { 0.0 } else { mean };
                if std::mem::replace(&mut moving[*node as usize], now) == 0.0 && now > 0.0 {
                    stir(&mut is_stirred, *node);
                }
            }
        }
        for node in self.nodes.iter().map(|(node, _)| *node as usize) {
            smoothed[node] = moving[node] + (congestion[node] - MOVING).max(0.0);
        }
        smoothed
    }
}
