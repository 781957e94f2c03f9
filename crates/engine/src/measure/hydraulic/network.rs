//! The building as the hydraulic model has it: openings with their rates, and the walks between them.

use std::collections::{BTreeMap, BTreeSet};

use super::Inputs;
use crate::geometry::Segment;
use crate::level::DesignFlows;
use crate::level::content::{Control, StairKind};
use crate::routing::{Graph, Step};
use crate::venue::{DoorRole, Edge, EdgeIndex, Venue};

const SFPE: DesignFlows = DesignFlows::Sfpe;

/// A door, a gap, an end of a flight, or an exit that is a shape.
pub(super) struct Opening {
    /// As a sentence has it.
    pub name: String,
    /// People a second.
    pub rate: f64,
}

/// One way through an opening.
pub(super) struct Passage {
    pub opening: usize,
    /// The doors that have a say in it, each with whether it passes forwards.
    pub doors: Vec<(u32, bool)>,
    /// Whoever takes it is out, by this exit.
    pub exit: Option<usize>,
    /// The seconds to it from each node of the room before it at which a walk may begin, in order.
    walks: Vec<(u32, f32)>,
    /// The passages of the room behind it, each with the seconds to there.
    pub onwards: Vec<(usize, f64)>,
    /// The node behind it, and the seconds to that.
    beyond: Option<(u32, f64)>,
}

pub(super) struct Network {
    pub openings: Vec<Opening>,
    pub passages: Vec<Passage>,
    /// For each node, the number of its room; and for each of those, its passages.
    rooms: Vec<usize>,
    passages_of: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Threshold {
    Door(u32),
    Gap(usize),
    /// A flight, and whether it is its lower end.
    Joint(u32, bool),
}

struct Survey<'a> {
    venue: &'a Venue,
    graph: &'a Graph,
    /// For each surface, with their numbers among the openings.
    gaps: Vec<EdgeIndex<usize>>,
    /// For each node, whether any step from it passes a threshold.
    is_at_threshold: Vec<bool>,
    /// For each node, whether a walk may begin there. To keep one from every node of a hall to each of its doors would
    /// take gigabytes.
    is_start: Vec<bool>,
}

impl Survey<'_> {
    fn path(&self, step: &Step) -> Segment {
        Segment::new(self.graph.node(step.from).point, self.graph.node(step.to).point)
    }

    /// Whether it is a door or a doorway, and not only a line at which a stair or a gap is controlled.
    fn is_built(&self, door: u32) -> bool {
        matches!(self.venue.doors[door as usize].role, DoorRole::Door | DoorRole::Doorway)
    }

    /// What a step passes, and whether it does so forwards, or on to the flight.
    fn threshold(&self, step: &Step) -> Option<(Threshold, bool)> {
        let ([from, to], path) = ([step.from, step.to].map(|node| self.graph.node(node).surface), self.path(step));
        if let Some(flight) = self.venue.surface(from.max(to)).flight.as_ref().filter(|_| from != to) {
            let [lower, upper] = flight.ends.map(|end| end.edge.distance(path.from));
            return Some((Threshold::Joint(from.max(to), lower < upper), to > from));
        }
        let door = step.doors.iter().find(|(door, _)| self.is_built(*door));
        let door = door.map(|(door, is_forward)| (Threshold::Door(*door), *is_forward));
        let is_crossed = |gap: &&Edge<usize>| gap.segment.is_crossed_by(path);
        let gap = || self.gaps[from as usize].along(path).find(is_crossed);
        door.or_else(|| gap().map(|gap| (Threshold::Gap(gap.kind), gap.segment.has_on_left(path.from))))
    }

    fn edge(&self, threshold: Threshold) -> Option<Segment> {
        Some(match threshold {
            Threshold::Door(door) => self.venue.doors[door as usize].line.edge,
            Threshold::Gap(gap) => self.venue.openings[gap].edge,
            Threshold::Joint(flight, is_lower) => {
                self.venue.surface(flight).flight.as_ref()?.ends[usize::from(!is_lower)].edge
            }
        })
    }

    /// A step across the end of a flight may pass a door that stands in it, and the stricter of the two counts.
    fn opening(&self, threshold: Threshold, step: &Step) -> Opening {
        let venue = self.venue;
        let of_door = |door: u32| {
            let door = &venue.doors[door as usize];
            let out = door.way_out.map(|way| &venue.exits[way.exit as usize].control);
            let name = format!("{} `{}`", door.role.noun(), door.line.id);
            let own =
                door.control.service_time.map_or(SFPE.door(door.line.edge.length().into()), |time| time.mean().recip());
            let rate = [&door.control].into_iter().chain(out).fold(own, held);
            Opening { name, rate }
        };
        let own = match threshold {
            Threshold::Door(door) => of_door(door),
            Threshold::Gap(gap) => {
                let gap = &venue.openings[gap];
                let name = format!("the opening at {}", venue.describe(gap.surface, gap.edge.at(0.5)));
                Opening { name, rate: SFPE.door(gap.edge.length().into()) }
            }
            Threshold::Joint(flight, _) => {
                let surface = venue.surface(flight);
                let rate = surface.flight.as_ref().map_or(f64::INFINITY, |flight| flight.design_flow(SFPE, false));
                Opening { name: format!("stair `{}`", surface.id), rate }
            }
        };
        let doors = step.doors.iter().filter(|(door, _)| self.is_built(*door));
        doors.map(|(door, _)| of_door(*door)).fold(own, |own, other| if other.rate < own.rate { other } else { own })
    }

    /// For each metre in plan.
    fn seconds(&self, node: u32) -> f64 {
        let flight = self.venue.surface(self.graph.node(node).surface).flight.as_ref();
        let grade = flight.map_or(0.0, |flight| f64::from(flight.grade));
        let stair = flight.filter(|flight| flight.kind == StairKind::Stair).map(|_| grade);
        (1.0 + grade * grade).sqrt() / DesignFlows::free_speed(stair)
    }

    fn stays_in_room(&self, step: &Step) -> bool {
        !self.is_at_threshold[step.from as usize] || self.threshold(step).is_none()
    }

    fn walks_to(&self, ends: (&[(u32, f32)], f32), body_width: f32, scratch: &mut [f32]) -> Vec<(u32, f32)> {
        let walks = self.graph.metres_to(ends, body_width, |step| self.stays_in_room(step), scratch);
        let kept = walks.iter().filter(|(node, _)| self.is_start[*node as usize]);
        kept.map(|&(node, metres)| (node, metres * self.seconds(node) as f32)).collect()
    }

    /// For each node, a number that it shares with those that can be reached with no threshold passed; and how many there are.
    fn rooms(&self, body_width: f32) -> (Vec<usize>, usize) {
        let (mut rooms, mut count) = (vec![usize::MAX; self.graph.nodes.len()], 0);
        for first in 0..rooms.len() {
            let mut next = Vec::from_iter((rooms[first] == usize::MAX).then_some(first as u32));
            count += next.len();
            while let Some(node) = next.pop() {
                if rooms[node as usize] == usize::MAX {
                    rooms[node as usize] = count - 1;
                    let steps =
                        self.graph.steps_from(node, body_width).filter(|step| rooms[step.to as usize] == usize::MAX);
                    next.extend(steps.filter(|step| self.stays_in_room(step)).map(|step| step.to));
                }
            }
        }
        (rooms, count)
    }
}

fn held(rate: f64, control: &Control) -> f64 {
    control.max_flow.map_or(rate, |most| most.min(rate))
}

impl Network {
    /// People start at the nodes `starts`, and nobody walks more than `reach` metres to an exit that is a shape.
    pub fn new(
        &Inputs { building, venue, graph, .. }: &Inputs,
        starts: impl Iterator<Item = u32>,
        body_width: f32,
        reach: f32,
    ) -> Self {
        let gaps_of = |surface| {
            let own = venue.openings.iter().enumerate();
            let own =
                own.filter(|(_, gap)| gap.surface == surface && gap.rooms[0] != gap.rooms[1] && venue.is_gap(gap));
            EdgeIndex::new(own.map(|(kind, gap)| Edge { segment: gap.edge, kind }).collect())
        };
        let gaps = (0..venue.surfaces.len() as u32).map(gaps_of).collect();
        let [is_at_threshold, is_start] = [(); 2].map(|()| vec![false; graph.nodes.len()]);
        let mut survey = Survey { venue, graph, gaps, is_at_threshold, is_start };

        // People pass through the middle of an opening.
        let mut middles: BTreeMap<(Threshold, bool), (f32, Step)> = BTreeMap::new();
        for step in (0..graph.nodes.len() as u32).flat_map(|node| graph.steps_from(node, body_width)) {
            let Some(way) = survey.threshold(&step) else { continue };
            survey.is_at_threshold[step.from as usize] = true;
            let Some(middle) = survey.edge(way.0).map(|edge| edge.at(0.5)) else { continue };
            let detour = survey.path(&step).from.distance(middle) + survey.path(&step).to.distance(middle);
            if middles.get(&way).is_none_or(|(least, _)| detour < *least) {
                middles.insert(way, (detour, step));
            }
        }

        starts.chain(middles.values().map(|(_, step)| step.to)).for_each(|node| survey.is_start[node as usize] = true);

        let ((rooms, count), mut scratch) = (survey.rooms(body_width), vec![f32::INFINITY; graph.nodes.len()]);
        // A corridor may have hundreds of rooms off it, and nobody goes into one that has no other way out.
        let mut ways_out = vec![0; count];
        let at_exits = (0..venue.exits.len()).flat_map(|exit| graph.thresholds_of(exit)).map(|(node, _)| (node, 2));
        let at_openings = middles.values().map(|(_, step)| (step.from, 1));
        at_openings.chain(at_exits).for_each(|(node, ways)| ways_out[rooms[node as usize]] += ways);
        let has_way_back: BTreeSet<_> =
            middles.keys().map(|(threshold, is_forward)| (*threshold, !is_forward)).collect();

        let passages_of = vec![Vec::new(); count];
        let (mut network, mut last) = (Self { openings: Vec::new(), passages: Vec::new(), rooms, passages_of }, None);
        for ((threshold, is_forward), (_, step)) in middles {
            if last.replace(threshold) != Some(threshold) {
                network.openings.push(survey.opening(threshold, &step));
            }
            let way_out = |&(door, is_forward): &(u32, bool)| Some((venue.doors[door as usize].way_out?, is_forward));
            let way_out = step.doors.iter().find_map(way_out);
            let is_dead_end =
                ways_out[network.rooms[step.to as usize]] == 1 && has_way_back.contains(&(threshold, is_forward));
            if way_out.map_or(is_dead_end, |(way, is_forward)| way.is_forward != is_forward) {
                continue;
            }
            network.add(Passage {
                opening: network.openings.len() - 1,
                doors: step.doors.to_vec(),
                exit: way_out.map(|(way, _)| way.exit as usize),
                walks: survey.walks_to((&[(step.from, 0.0)], f32::INFINITY), body_width, &mut scratch),
                onwards: Vec::new(),
                beyond: way_out.is_none().then(|| (step.to, f64::from(step.length) * survey.seconds(step.to))),
            });
        }
        for (number, exit) in venue.exits.iter().enumerate() {
            let rate = venue.width_of_shape(number, building).map_or(f64::INFINITY, |width| SFPE.door(width));
            let walks =
                survey.walks_to((&Vec::from_iter(graph.thresholds_of(number)), reach), body_width, &mut scratch);
            let (opening, exit_name) = (network.openings.len(), format!("exit `{}`", exit.id));
            network.openings.push(Opening { name: exit_name, rate: held(rate, &exit.control) });
            let (doors, onwards) = Default::default();
            network.add(Passage { opening, doors, exit: Some(number), walks, onwards, beyond: None });
        }
        for index in 0..network.passages.len() {
            let Some((node, seconds)) = network.passages[index].beyond else { continue };
            network.passages[index].onwards = network.from(node).map(|(next, walk)| (next, seconds + walk)).collect();
        }
        network
    }

    fn add(&mut self, passage: Passage) {
        let number = self.passages.len();
        for (node, _) in &passage.walks {
            let listed = &mut self.passages_of[self.rooms[*node as usize]];
            listed.extend((listed.last() != Some(&number)).then_some(number));
        }
        self.passages.push(passage);
    }

    /// The passages of the room that holds a node at which a walk may begin, each with the seconds to there.
    pub fn from(&self, node: u32) -> impl Iterator<Item = (usize, f64)> {
        self.passages_of[self.rooms[node as usize]].iter().filter_map(move |passage| {
            let walks = &self.passages[*passage].walks;
            Some((*passage, f64::from(walks[walks.binary_search_by_key(&node, |(node, _)| *node).ok()?].1)))
        })
    }
}
