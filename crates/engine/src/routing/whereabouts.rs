//! Where the people of one class are, and so where their routes have to be up to date.

use bevy::math::Vec2;

use super::graph::{COMPASS, Graph};
use crate::venue::Venue;

pub(crate) struct Whereabouts {
    /// The first `occupied` are those that people are at. The rest lie round them.
    nodes: Vec<u32>,
    occupied: usize,
}

impl Whereabouts {
    /// Nodes may come more than once.
    pub fn new(graph: &Graph, occupied: impl IntoIterator<Item = u32>) -> Self {
        /// How far somebody may be pushed against their route between two searches, in metres.
        const MARGIN: f32 = 0.7;
        let (mut is_listed, mut nodes) = (vec![false; graph.nodes.len()], Vec::new());
        nodes.extend(occupied.into_iter().filter(|node| !std::mem::replace(&mut is_listed[*node as usize], true)));
        let (occupied, mut metres, mut next) = (nodes.len(), vec![0.0; nodes.len()], 0);
        while let Some(&so_far) = metres.get(next) {
            for link in graph.links_of(nodes[next]).iter().take_while(|_| so_far < MARGIN) {
                if !std::mem::replace(&mut is_listed[link.to as usize], true) {
                    nodes.push(link.to);
                    metres.push(so_far + link.length);
                }
            }
            next += 1;
        }
        Self { nodes, occupied }
    }

    pub(super) fn occupied(&self) -> &[u32] {
        &self.nodes[..self.occupied]
    }

    pub(super) fn with_margin(&self) -> &[u32] {
        &self.nodes
    }
}

impl Graph {
    /// Those in and round one of the venue's targets.
    pub(crate) fn nodes_at_target(&self, target: usize) -> impl Iterator<Item = u32> {
        self.approaches[target].iter().map(|approach| approach.node)
    }

    /// Adds the nodes from which somebody at `point` may be led on. It is quicker than [`Self::locate`], and gives more.
    pub(crate) fn add_nodes_near(&self, venue: &Venue, surface: u32, point: Vec2, nodes: &mut Vec<u32>) {
        let tree = &self.trees[surface as usize];
        let mut add = |point: Vec2| match tree.node_at(point) {
            Some(own) => nodes.push(own),
            None => nodes.extend(COMPASS.iter().filter_map(|way| tree.node_at(point + *way * 0.2))),
        };
        match venue.surface(surface).row_ends(point) {
            Some((nearer, other)) => [Some(nearer), other].into_iter().flatten().for_each(|end| add(end.mouth)),
            None => add(point),
        }
    }
}
