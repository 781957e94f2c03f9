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
    /// With two doors or joints, what lies beyond may be a short cut.
    is_one_opening: bool,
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
        let opening = |link: &Link| {
            let door = graph.barriers[link.barrier as usize].doors.first().map(|(door, _)| *door);
            (door, link.sides.is_joint().then_some(link.sides.bits()))
        };
        let mut borders: Vec<Border> = Vec::new();
        for alike in crossings.chunk_by(|one, other| between(one) == between(other)) {
            let ([from, to], start) = (between(&alike[0]), borders.last().map_or(0, |last| last.crossings.end));
            let is_one_opening = alike.iter().all(|(_, link)| opening(link) == opening(&alike[0].1));
            borders.push(Border { from, to, crossings: start..start + alike.len(), is_one_opening });
        }
        Self { of_node, surfaces, borders, crossings }
    }

    fn borders_of(&self, district: usize) -> impl Iterator<Item = &Border> {
        let later = &self.borders[self.borders.partition_point(|border| border.from < district)..];
        later.iter().take_while(move |border| border.from == district)
    }

    /// The nodes at which people may come into a district, on their way from `starts` to `ends`.
    /// `may_cross` tells whether they may leave a node by a link.
    pub fn entrances(
        &self,
        starts: impl Iterator<Item = u32>,
        ends: impl Iterator<Item = u32>,
        may_cross: impl Fn(u32, &Link) -> bool,
    ) -> Vec<u32> {
        let mut has_place = vec![false; self.surfaces.len()];
        let is_new = |district: &usize| !std::mem::replace(&mut has_place[*district], true);
        let mut next: Vec<usize> = starts.map(|node| self.of_node[node as usize] as usize).filter(is_new).collect();
        let mut is_reached = has_place.clone();
        ends.for_each(|node| has_place[self.of_node[node as usize] as usize] = true);
        let (leads_on, mut entrances) = (self.without_dead_ends(&has_place), Vec::new());
        while let Some(district) = next.pop() {
            for border in self.borders_of(district).filter(|border| leads_on[border.to]) {
                let crossings = &self.crossings[border.crossings.clone()];
                if crossings.iter().any(|(node, link)| may_cross(*node, link)) {
                    entrances.extend(crossings.iter().map(|(_, link)| link.to));
                    next.extend((!std::mem::replace(&mut is_reached[border.to], true)).then_some(border.to));
                }
            }
        }
        entrances
    }

    /// For each district, whether it is left when those are taken away that have no place, and lead nowhere else.
    fn without_dead_ends(&self, has_place: &[bool]) -> Vec<bool> {
        let (mut is_left, mut neighbours) = (vec![true; has_place.len()], vec![0; has_place.len()]);
        self.borders.iter().for_each(|border| neighbours[border.from] += 1);
        let mut doubtful: Vec<usize> = (0..has_place.len()).collect();
        while let Some(district) = doubtful.pop() {
            let is_no_short_cut = |border: &Border| border.is_one_opening || !is_left[border.to];
            let may_go = is_left[district] && !has_place[district] && neighbours[district] <= 1;
            if may_go && self.borders_of(district).all(is_no_short_cut) {
                is_left[district] = false;
                for border in self.borders_of(district) {
                    neighbours[border.to] -= 1;
                    doubtful.push(border.to);
                }
            }
        }
        is_left
    }
}
