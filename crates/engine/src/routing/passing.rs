//! The graph as a plain map of walks, for those who do their own reckoning on it.

use super::frontier::Frontier;
use super::graph::Graph;

/// From one node to its neighbour.
pub(crate) struct Step<'a> {
    pub from: u32,
    pub to: u32,
    pub length: f32,
    /// Those that it passes, each with whether it does so forwards.
    pub doors: &'a [(u32, bool)],
}

impl Graph {
    /// Those that a body of this width has room for.
    pub(crate) fn steps_from(&self, from: u32, body_width: f32) -> impl Iterator<Item = Step<'_>> {
        let links = self.links_of(from).iter().map(|link| (link, &self.barriers[link.barrier as usize]));
        let open = links.filter(move |(_, barrier)| barrier.width >= body_width);
        open.map(move |(link, barrier)| Step { from, to: link.to, length: link.length, doors: &barrier.doors })
    }

    /// The nodes from which to walk straight into an exit, each with how many metres that is.
    pub(crate) fn thresholds_of(&self, exit: usize) -> impl Iterator<Item = (u32, f32)> {
        self.approaches[exit].iter().map(|approach| (approach.node, approach.offset.length()))
    }

    /// The metres from each node to the nearest of `ends`, up to `most`, by the steps that it `may_take`. By node.
    /// `metres` is for its own use: it has infinity for each node, before and after.
    pub(crate) fn metres_to(
        &self,
        (ends, most): (&[(u32, f32)], f32),
        body_width: f32,
        may_take: impl Fn(&Step) -> bool,
        metres: &mut [f32],
    ) -> Vec<(u32, f32)> {
        let (mut frontier, mut reached) = (Frontier::default(), Vec::new());
        for &(node, rest) in ends {
            metres[node as usize] = rest;
            frontier.push(rest, node);
        }
        // Less than any way is long.
        const SETTLED: f32 = -1.0;
        while let Some(node) = frontier.pop() {
            let so_far = std::mem::replace(&mut metres[node as usize], SETTLED);
            if so_far == SETTLED {
                continue;
            }
            reached.push((node, so_far));
            for step in self.steps_from(node, body_width) {
                let further = so_far + step.length;
                if further < metres[step.to as usize] && further <= most && may_take(&step) {
                    metres[step.to as usize] = further;
                    frontier.push(further, step.to);
                }
            }
        }
        reached.iter().for_each(|(node, _)| metres[*node as usize] = f32::INFINITY);
        reached.sort_unstable_by_key(|(node, _)| *node);
        reached
    }

    /// Of a great many exits, nobody weighs up one that is further off than this many metres, unless they know it.
    /// `None` for a few. It is several times the longest walk from anywhere to the nearest.
    pub(crate) fn reach_of_exits(&self, exits: &[usize]) -> Option<f32> {
        const MANY: usize = 40;
        const TIMES: f32 = 3.0;
        let ends = || exits.iter().flat_map(|exit| self.thresholds_of(*exit)).collect::<Vec<_>>();
        let metres = (exits.len() > MANY).then(|| self.earliest(&ends(), |step, so_far| so_far + step.length))?;
        Some(TIMES * metres.into_iter().filter(|metres| metres.is_finite()).fold(0.0, f32::max))
    }
}
