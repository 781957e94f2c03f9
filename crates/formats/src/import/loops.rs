//! The rings of a hatch, from edges in any order.

use std::collections::VecDeque;

use super::areas::{holds, polygon};
use super::curve::Path;
use super::paths;

/// Searching costs the square of this. A longer boundary is taken as it comes.
const MOST_SEARCHED: usize = 2000;

/// Joins each edge to the one that starts or ends nearest to its end. There is at least one ring, which may be empty.
pub(super) fn linked(mut edges: Vec<Path>) -> Vec<Path> {
    edges.retain(|edge| !edge.is_empty());
    if !(2..=MOST_SEARCHED).contains(&edges.len()) {
        return vec![edges.concat()];
    }
    let [low, high] = paths::bounds(edges.iter().flatten().copied()).unwrap_or_default();
    let (touching, mut edges, mut rings) = (low.distance(high) * 1e-6, VecDeque::from(edges), Vec::new());
    while let Some(mut ring) = edges.pop_front() {
        loop {
            let end = ring[ring.len() - 1];
            let gaps =
                edges.iter().map(|edge| [edge[0], edge[edge.len() - 1]].map(|at| at.distance(end).max(touching)));
            let nearest = gaps.enumerate().min_by(|(_, a), (_, b)| a[0].min(a[1]).total_cmp(&b[0].min(b[1])));
            let to_close = if paths::length(&ring) > touching { ring[0].distance(end).max(touching) } else { f64::MAX };
            let Some((next, [ahead, back])) = nearest.filter(|(_, [ahead, back])| ahead.min(*back) < to_close) else {
                break;
            };
            let edge = edges.remove(next).unwrap_or_default();
            if back < ahead { ring.extend(edge.into_iter().rev()) } else { ring.extend(edge) }
        }
        rings.push(ring);
    }
    rings
}

/// Those that lie within fewer than `depth` others.
pub(super) fn outermost(rings: Vec<Path>, depth: u8) -> Vec<Path> {
    let is_finite = || rings.iter().flatten().all(|corner| corner.is_finite());
    if rings.len() <= depth.into() || depth == u8::MAX || rings.len() > MOST_SEARCHED || !is_finite() {
        return rings;
    }
    let areas: Vec<_> = rings.iter().map(|ring| polygon(ring)).collect();
    let is_within =
        |own: usize, other: usize| own != other && rings[own].iter().take(8).all(|at| holds(&areas[other], *at));
    let is_kept = |own: &usize| (0..rings.len()).filter(|other| is_within(*own, *other)).count() < depth.into();
    let kept: Vec<Path> = (0..rings.len()).filter(is_kept).map(|own| rings[own].clone()).collect();
    if kept.is_empty() { rings } else { kept }
}
