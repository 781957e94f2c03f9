//! A* with the congestion term δ, for people with a destination of their own.

use bevy::math::Vec2;

use super::frontier::Frontier;
use super::graph::{Graph, Passage};
use crate::geometry::Segment;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Waypoint {
    pub point: Vec2,
    pub surface: u32,
}

/// Working memory, kept between searches so that each costs only the nodes it visits.
#[derive(Default)]
pub(crate) struct Search {
    visits: Vec<Visit>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Visit {
    cost: f32,
    parent: u32,
    is_settled: bool,
}

const UNVISITED: Visit = Visit { cost: f32::INFINITY, parent: u32::MAX, is_settled: false };

impl Search {
    /// The least cost from `start` to `goal` through what is open now: f = g + h + δ, with δ inside `per_metre`.
    pub fn run(&mut self, graph: &Graph, passage: Passage, per_metre: &[f32], start: u32, goal: u32) -> Option<f32> {
        for node in self.touched.drain(..) {
            self.visits[node as usize] = UNVISITED;
        }
        self.visits.resize(graph.nodes.len(), UNVISITED);
        let (tolls, target) = (graph.tolls(passage), graph.node(goal).point);
        let mut frontier = Frontier::default();
        self.visits[start as usize].cost = 0.0;
        self.touched.push(start);
        frontier.push(0.0, start);
        while let Some(node) = frontier.pop() {
            let Visit { cost, is_settled, .. } = self.visits[node as usize];
            if node == goal {
                return Some(cost);
            }
            if is_settled {
                continue;
            }
            self.visits[node as usize].is_settled = true;
            for link in graph.links_of(node).iter().filter(|link| tolls[link.barrier as usize] == 0.0) {
                let cost = cost + link.length * 0.5 * (per_metre[node as usize] + per_metre[link.to as usize]);
                let visit = &mut self.visits[link.to as usize];
                if cost < visit.cost && !visit.is_settled {
                    if visit.cost.is_infinite() {
                        self.touched.push(link.to);
                    }
                    (visit.cost, visit.parent) = (cost, node);
                    frontier.push(cost + graph.node(link.to).point.distance(target), link.to);
                }
            }
        }
        None
    }

    /// The nodes that the last search reached: after a failure, all that can be reached.
    pub fn reached(&self) -> &[u32] {
        &self.touched
    }

    /// The path to a node that the last search reached, pulled straight wherever that costs no more. Last point first.
    pub fn path_to(&self, goal: u32, graph: &Graph, passage: Passage, per_metre: &[f32]) -> Vec<Waypoint> {
        let parent = |node: &u32| Some(self.visits[*node as usize].parent).filter(|parent| *parent != u32::MAX);
        let nodes: Vec<u32> = std::iter::successors(Some(goal), parent).collect();
        let is_shortcut = |far: u32, near: u32| {
            let (from, to) = (graph.node(far), graph.node(near));
            let line = Segment::new(from.point, to.point);
            let margin = (0.5 * passage.body_width).min(from.clearance).min(to.clearance) * 0.99;
            from.surface == to.surface
                && cost_along(graph, per_metre, from.surface, line)
                    <= 1.02 * (self.visits[far as usize].cost - self.visits[near as usize].cost)
                && graph.is_clear(passage, from.surface, line.reversed(), margin)
        };
        let mut kept = vec![goal];
        let mut at = 0;
        while at + 1 < nodes.len() {
            // Strides that double keep the work near the length of the path.
            let strides = (1..).map(|power| (at + (1 << power)).min(nodes.len() - 1)).take(10);
            at = strides.take_while(|next| is_shortcut(nodes[at], nodes[*next])).last().unwrap_or(at + 1);
            kept.push(nodes[at]);
        }
        kept.into_iter().map(|node| graph.node(node)).map(|n| Waypoint { point: n.point, surface: n.surface }).collect()
    }
}

fn cost_along(graph: &Graph, per_metre: &[f32], surface: u32, line: Segment) -> f32 {
    let samples = (line.length() / 0.5) as u32 + 1;
    let at = |sample: u32| graph.trees[surface as usize].node_at(line.at((sample as f32 + 0.5) / samples as f32));
    let sum: f32 = (0..samples).map(|sample| at(sample).map_or(f32::INFINITY, |node| per_metre[node as usize])).sum();
    sum * line.length() / samples as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::Site;
    use crate::random::{Purpose, Random};
    use crate::routing::maze::Maze;
    use crate::routing::{Costs, CrowdSample, Crowding, Node, Router};
    use crate::venue::Gates;
    use crate::{Level, Simulation};

    /// Dijkstra's algorithm, written plainly and in `f64`.
    fn least_costs(graph: &Graph, tolls: &[f32], per_metre: &[f32], start: u32) -> Vec<f64> {
        let mut costs = vec![f64::INFINITY; graph.nodes.len()];
        let mut open = std::collections::BTreeSet::from([(0, start)]);
        while let Some((bits, node)) = open.pop_first() {
            if costs[node as usize].is_infinite() {
                costs[node as usize] = f64::from_bits(bits);
                for link in graph.links_of(node).iter().filter(|link| tolls[link.barrier as usize] == 0.0) {
                    let price = f64::from(per_metre[node as usize]).midpoint(f64::from(per_metre[link.to as usize]));
                    open.insert(((costs[node as usize] + price * f64::from(link.length)).to_bits(), link.to));
                }
            }
        }
        costs
    }

    fn with_router(text: &str, test: impl FnOnce(&Router, Passage)) {
        let simulation = Simulation::new(&Level::from_text("test", text)).unwrap();
        let world = simulation.world();
        test(
            world.resource(),
            Passage {
                venue: &world.resource::<Site>().0,
                gates: world.resource::<Gates>(),
                body_width: 0.4,
                access: 0,
                takes_stairs: true,
            },
        );
    }

    #[test]
    fn without_congestion_it_finds_the_cost_that_dijkstra_finds() {
        for seed in 0..20 {
            with_router(&Maze::new(seed).level, |Router { graph, costs, .. }, passage| {
                let mut random = Random::new(seed, Purpose::Destination, 0, 0);
                let start = random.index(graph.nodes.len()) as u32;
                let least = least_costs(graph, &graph.tolls(passage), &costs.per_metre, start);
                let mut search = Search::default();
                for goal in (0..10).map(|_| random.index(graph.nodes.len())) {
                    match search.run(graph, passage, &costs.per_metre, start, goal as u32) {
                        Some(cost) => assert!((f64::from(cost) - least[goal]).abs() < 1e-3, "seed {seed}"),
                        None => assert!(least[goal].is_infinite(), "seed {seed}"),
                    }
                }
            });
        }
    }

    #[test]
    fn a_path_is_straight_in_the_open_and_goes_round_a_jam() {
        let hall = "floor = [{ walkable = { rect = [-20, -10, 20, 10] } }]\ncrowd = [{ positions = [[0, 0]], goal = 'wander' }]";
        with_router(hall, |Router { graph, costs, .. }, passage| {
            let [start, goal] = [Vec2::new(-15.0, -3.0), Vec2::new(15.0, 3.0)]
                .map(|at| graph.locate(passage, 0, at, |_| true).unwrap());
            let nearest_to_middle = |per_metre: &[f32]| {
                let mut search = Search::default();
                search.run(graph, passage, per_metre, start, goal).unwrap();
                let path = search.path_to(goal, graph, passage, per_metre);
                let legs = path.windows(2).map(|leg| Segment::new(leg[0].point, leg[1].point));
                (legs.len(), legs.map(|leg| leg.distance(Vec2::ZERO)).fold(f32::MAX, f32::min))
            };
            assert_eq!(nearest_to_middle(&costs.per_metre).0, 1);
            let mut jammed = Costs::clone(costs);
            let at =
                |node: &Node| Crowding { density: if node.point.length() < 5.0 { 5.0 } else { 0.0 }, progress: 0.0 };
            jammed.observe(
                graph,
                CrowdSample { crowding: graph.nodes.iter().map(at).collect(), seconds: 1000.0, wall_share: 1.0 },
            );
            assert!(nearest_to_middle(&jammed.per_metre).1 > 3.0);
        });
    }
}
