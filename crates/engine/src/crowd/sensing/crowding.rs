//! How dense the crowd is round each node of the routes, and how well it gets on.

use bevy::math::Vec2;

use super::snapshot::Snapshot;
use crate::geometry::greater;
use crate::routing::{Crowding, Graph, Node};
use crate::tick::{Columns, Threads};

/// Nodes that follow each other share one look at the snapshot, up to so many of them and so many metres apart.
const PATCH: usize = 16;
const PATCH_SIDE: f32 = 1.0;

fn radius_round(node: &Node) -> f32 {
    (0.7 * node.square.size).clamp(1.0, 2.0)
}

pub(crate) fn at_each_node(graph: &Graph, snapshot: &Snapshot, threads: Threads) -> Vec<Crowding> {
    let mut crowding = vec![Crowding::default(); graph.nodes.len()];
    threads.share((&graph.nodes[..], &mut crowding[..]), 1, |mut rest| {
        while let Some(first) = rest.0.first() {
            let (radius, mut bounds) = (radius_round(first), [first.point; 2]);
            let mut joins = |node: &&Node| {
                let [low, high] = [bounds[0].min(node.point), bounds[1].max(node.point)];
                let fits = (high - low).max_element() <= PATCH_SIDE && radius_round(node) == radius;
                fits && node.surface == first.surface && {
                    bounds = [low, high];
                    true
                }
            };
            let count = 1 + rest.0[1..].iter().take(PATCH - 1).take_while(&mut joins).count();
            let patch;
            (patch, rest) = rest.split(count);
            in_patch(patch, bounds, radius, snapshot);
        }
    });
    crowding
}

fn in_patch((nodes, crowding): (&[Node], &mut [Crowding]), [low, high]: [Vec2; 2], radius: f32, snapshot: &Snapshot) {
    let surface = nodes[0].surface;
    let is_near = |slot: &usize| {
        let point = Vec2::new(snapshot.x[*slot], snapshot.y[*slot]);
        (point.clamp(low, high).distance_squared(point) < radius * radius) & (snapshot.surface[*slot] == surface)
    };
    let mut near = snapshot.runs(surface, low - radius, high + radius).flatten().filter(is_near).peekable();
    if near.peek().is_none() {
        return;
    }
    let ([mut x, mut y], [mut count, mut standing, mut progress]) = ([[0.0; PATCH]; 2], [[0.0; PATCH]; 3]);
    (0..nodes.len()).for_each(|index| (x[index], y[index]) = nodes[index].point.into());
    near.for_each(|slot| {
        let (point, own_progress) = (snapshot.point(slot), snapshot.details[slot].progress);
        let stands = f32::from(u8::from(snapshot.course(slot) == Vec2::ZERO));
        for index in 0..PATCH {
            let (across, up) = (point.x - x[index], point.y - y[index]);
            let weight = greater(1.0 - (across * across + up * up) / (radius * radius), 0.0);
            count[index] += weight;
            standing[index] += weight * stands;
            progress[index] += weight * own_progress;
        }
    });
    for (index, (node, crowding)) in nodes.iter().zip(crowding).enumerate() {
        // Beside a wall, up to half of the circle is not floor.
        let floor_share = (0.5 + 0.7 * node.clearance).min(1.0);
        let density = count[index] / (std::f32::consts::FRAC_PI_2 * radius * radius * floor_share);
        // People who only stand can be woven through, at about half speed, until they stand this densely.
        const IMPASSABLE: f32 = 3.2;
        let weaving = 0.6 * standing[index] * (IMPASSABLE - density).clamp(0.0, 1.0);
        *crowding = Crowding { density, progress: (progress[index] + weaving) / f32::max(count[index], 1e-6) };
    }
}
