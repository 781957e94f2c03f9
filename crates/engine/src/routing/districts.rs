//! The graph, cut at doors and joints. A search leaves a district as soon as nobody needs more of it.
//!
//! That is once it has reached the people in it, and the places at which others may come in. It settles the cheapest
//! node first, so the rest of the district could not have made their ways any cheaper.

use std::ops::Range;

use super::graph::{Graph, Link};

#[derive(Clone, Default)]
pub(super) struct Districts {
    pub of_node: Vec<u32>,
    pub surfaces: Vec<u32>,
    /// In the order of the districts that they lead from. Two neighbours have one each.
    borders: Vec<Border>,
    /// Each link over a border, with the node that it leaves.
    crossings: Vec<(u32, Link)>,
}

#[derive(Clone)]
struct Border {
    from: usize,
    to: usize,
    crossings: Range<usize>,
}

impl Districts {
    pub fn of(graph: &Graph) -> Self {
        let is_cut = |link: &Link| link.sides.is_joint() || !graph.barriers[link.barrier as usize].doors.is_empty();
        let (mut of_node, mut surfaces, mut next) = (vec![u32::MAX; graph.nodes.len()], Vec::new(), Vec::new());
        for first in 0..graph.nodes.len() {
            if of_node[first] != u32::MAX {
                continue;
            }
            of_node[first] = surfaces.len() as u32;
            next.push(first as u32);
            while let Some(node) = next.pop() {
                for link in graph.links_of(node).iter().filter(|link| !is_cut(link)) {
                    if of_node[link.to as usize] == u32::MAX {
                        of_node[link.to as usize] = of_node[first];
                        next.push(link.to);
                    }
                }
            }
            surfaces.push(graph.nodes[first].surface);
        }
        let mut crossings = Vec::new();
        for (node, of) in (0..).zip(&of_node) {
            let is_over = |link: &&Link| is_cut(link) && of_node[link.to as usize] != *of;
            crossings.extend(graph.links_of(node).iter().filter(is_over).map(|link| (node, *link)));
        }
        let between = |(node, link): &(u32, Link)| [*node, link.to].map(|node| of_node[node as usize] as usize);
        crossings.sort_by_key(between);
        let mut borders: Vec<Border> = Vec::new();
        for alike in crossings.chunk_by(|one, other| between(one) == between(other)) {
            let ([from, to], start) = (between(&alike[0]), borders.last().map_or(0, |last| last.crossings.end));
            borders.push(Border { from, to, crossings: start..start + alike.len() });
        }
        Self { of_node, surfaces, borders, crossings }
    }

    fn borders_of(&self, district: usize) -> impl Iterator<Item = &Border> {
        let later = &self.borders[self.borders.partition_point(|border| border.from < district)..];
        later.iter().take_while(move |border| border.from == district)
    }

    /// The nodes at which people may come into a district, on their way from `starts`. A dead end counts too,
    /// since the cheapest way round a jam may dip into its doorway.
    /// `may_cross` tells whether they may leave a node by a link.
    pub fn entrances(&self, starts: impl Iterator<Item = u32>, may_cross: impl Fn(u32, &Link) -> bool) -> Vec<u32> {
        let mut is_reached = vec![false; self.surfaces.len()];
        let is_new = |district: &usize| !std::mem::replace(&mut is_reached[*district], true);
        let mut next: Vec<usize> = starts.map(|node| self.of_node[node as usize] as usize).filter(is_new).collect();
        let mut entrances = Vec::new();
        while let Some(district) = next.pop() {
            for border in self.borders_of(district) {
                let crossings = &self.crossings[border.crossings.clone()];
                if crossings.iter().any(|(node, link)| may_cross(*node, link)) {
                    entrances.extend(crossings.iter().map(|(_, link)| link.to));
                    next.extend((!std::mem::replace(&mut is_reached[border.to], true)).then_some(border.to));
                }
            }
        }
        entrances
    }
}
