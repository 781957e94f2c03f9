//! Whatever spreads over the graph by a rule of its own, as smoke does.

use super::frontier::Frontier;
use super::graph::Graph;
use super::passing::Step;

impl Graph {
    /// When it first reaches each node from these, each with its time. No time is below 0.
    ///
    /// `arrival` is when it gets to the end of a step whose start it has reached at a time, or infinity.
    pub(crate) fn earliest(&self, starts: &[(u32, f32)], arrival: impl Fn(&Step, f32) -> f32) -> Vec<f32> {
        let (mut times, mut frontier) = (vec![f32::INFINITY; self.nodes.len()], Frontier::default());
        for &(node, time) in starts {
            times[node as usize] = times[node as usize].min(time);
            frontier.push(time, node);
        }
        let mut is_settled = vec![false; self.nodes.len()];
        while let Some(node) = frontier.pop() {
            if std::mem::replace(&mut is_settled[node as usize], true) {
                continue;
            }
            for step in self.steps_from(node, 0.0) {
                let time = arrival(&step, times[node as usize]);
                if time < times[step.to as usize] {
                    times[step.to as usize] = time;
                    frontier.push(time, step.to);
                }
            }
        }
        times
    }

    /// For each node, whether a chain of those that `are_in` joins it to one of `starts`.
    pub(crate) fn flood(&self, starts: impl Iterator<Item = u32>, are_in: impl Fn(u32) -> bool) -> Vec<bool> {
        let (mut is_reached, mut next) = (vec![false; self.nodes.len()], Vec::from_iter(starts));
        while let Some(node) = next.pop() {
            if !std::mem::replace(&mut is_reached[node as usize], true) {
                next.extend(self.links_of(node).iter().map(|link| link.to).filter(|to| are_in(*to)));
            }
        }
        is_reached
    }
}
