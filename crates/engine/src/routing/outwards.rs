//! Walks the graph outwards from a node.

use std::collections::BTreeMap;

use super::RouteClass;
use super::frontier::Frontier;
use super::graph::{Graph, Node, Passage};
use super::halts::Ride;

impl Graph {
    /// For each exit, whether a way to it leads from any of `starts`, with no toll above `most`.
    pub fn exits_reached(
        &self,
        starts: impl Iterator<Item = u32>,
        (class, passage): (RouteClass, Passage),
        most: f32,
    ) -> Vec<bool> {
        let exits: Vec<usize> = (0..passage.venue.exits.len()).collect();
        let tolls = self.tolls_towards(&exits, passage, false);
        let (mut is_reached, mut pending) = (vec![false; self.nodes.len()], Vec::from_iter(starts));
        let rides = class.rides(self, passage.venue, passage.gates);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node as usize], true) {
                let from_here = |ride: &&Ride| self.approaches[ride.from.target].iter().any(|way| way.node == node);
                pending.extend(
                    rides
                        .iter()
                        .filter(|ride| self.node(node).is_near_exit && from_here(ride))
                        .map(|ride| ride.to_node),
                );
                let open = self.links_of(node).iter().filter(|link| tolls[link.barrier as usize] <= most);
                pending.extend(open.map(|link| link.to).filter(|to| !is_reached[*to as usize]));
            }
        }
        exits.iter().map(|exit| self.approaches[*exit].iter().any(|way| is_reached[way.node as usize])).collect()
    }

    /// For each node, whether a walk leads to it from `hub`, or if `is_reversed`, from it to there.
    pub(crate) fn joined_to(&self, hub: u32, passage: Passage, is_reversed: bool) -> Vec<bool> {
        let (tolls, mut is_joined, mut next) =
            (self.tolls_towards(&[], passage, is_reversed), vec![false; self.nodes.len()], vec![hub]);
        while let Some(node) = next.pop() {
            if !std::mem::replace(&mut is_joined[node as usize], true) {
                let open = self.links_of(node).iter().filter(|link| tolls[link.barrier as usize].is_finite());
                next.extend(open.map(|link| link.to).filter(|to| !is_joined[*to as usize]));
            }
        }
        is_joined
    }

    /// The nodes from which to walk into one of the venue's targets with nothing in the way.
    pub(crate) fn open_approaches(&self, target: usize) -> impl Iterator<Item = u32> {
        // A level with errors may lack some.
        self.approaches
            .get(target)
            .into_iter()
            .flatten()
            .filter(|approach| approach.barrier == 0)
            .map(|approach| approach.node)
    }

    /// The walk from `start` to each node, in metres, with the toll of any door that has yet to open.
    pub(crate) fn metres_from(&self, start: u32, passage: Passage) -> Vec<f32> {
        let (tolls, mut frontier) = (self.tolls(passage), Frontier::default());
        let (mut metres, mut is_settled) = (vec![f32::INFINITY; self.nodes.len()], vec![false; self.nodes.len()]);
        metres[start as usize] = 0.0;
        frontier.push(0.0, start);
        while let Some(node) = frontier.pop() {
            if std::mem::replace(&mut is_settled[node as usize], true) {
                continue;
            }
            for link in self.links_of(node) {
                let further = metres[node as usize] + link.length + tolls[link.barrier as usize];
                if further < metres[link.to as usize] {
                    metres[link.to as usize] = further;
                    frontier.push(further, link.to);
                }
            }
        }
        metres
    }

    /// Every node that is open from `start`, the nearest by walking first.
    pub fn outwards(&self, start: u32, passage: Passage) -> impl Iterator<Item = &Node> {
        let (tolls, mut frontier) = (self.tolls(passage), Frontier::default());
        let mut metres = BTreeMap::from([(start, 0.0)]);
        frontier.push(0.0, start);
        std::iter::from_fn(move || {
            let node = frontier.pop()?;
            for link in self.links_of(node).iter().filter(|link| tolls[link.barrier as usize] == 0.0) {
                // The first way found to a node is near enough to the shortest.
                let further = metres[&node] + link.length;
                metres.entry(link.to).or_insert_with(|| {
                    frontier.push(further, link.to);
                    further
                });
            }
            Some(self.node(node))
        })
    }
}
