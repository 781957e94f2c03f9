//! What a metre of walking costs at each node: more near walls, on stairs, in some zones, and where it is congested.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::Arc;

use super::graph::{Graph, Node};
use super::open_ground::OpenGround;
use super::skirting::Skirting;
use crate::level::content::StairKind;
use crate::level::parameters;
use crate::venue::{Footing, Surface, Venue, Zone};

parameters! {
    /// The `[routing]` table of a level.
    RoutingParameters {
        /// Floor nearer a wall than this counts as slower, in metres.
        wall_distance = 0.75 in 0.05..=1.0,
        /// The extra cost of a metre right against a wall, in metres.
        wall_cost = 0.45 in 0.0..=10.0,
        /// The most people a square metre that a zone holds in comfort. Congestion counts from half of it.
        zone_capacity = 1.4 in 0.5..=20.0,
        /// The share of the delay in a full zone that people reckon with. 0 gives the shortest routes.
        congestion = 0.65 in 0.0..=10.0,
        /// From a floor with no exit, ways whose delay is worth more than this many metres of walking all seem equally
        /// bad, as two full stairwells do.
        longest_delay = 120.0 in 0.0..=10000.0,
        /// The most extra metres that people walk to keep out of a metre of crowd, on their way to the same door.
        detour = 1.7 in 0.0..=10.0,
        /// The extra metres that they walk besides, for each person a square metre above 2 in a crowd that moves.
        density_cost = 0.45 in 0.0..=10.0,
        /// How much more the ground along a wall costs in a queue, as a share. That ends a metre from the wall.
        crowded_wall_cost = 1.25 in 0.0..=10.0,
        /// The ground round a jam costs nearly as much as the jam for about this many metres,
        /// so nobody leaves a queue lightly.
        jam_margin = 0.9 in 0.0..=5.0,
        /// How long it takes people to notice that a jam has come or gone, in seconds.
        memory = 3.0 in 0.0..=600.0,
    }
}

/// The crowd round a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Crowding {
    /// People a square metre.
    pub density: f32,
    /// Their speed along their routes, as a share of their free speed.
    pub progress: f32,
}

/// The crowd round each node, `seconds` after it was last seen.
pub struct CrowdSample {
    pub crowding: Vec<Crowding>,
    pub seconds: f32,
    /// The share of `crowded_wall_cost` that people reckon with, on average.
    pub wall_share: f32,
}

#[derive(Clone)]
pub struct Costs {
    pub parameters: RoutingParameters,
    pub(super) empty: Vec<f32>,
    /// The congestion term δ of each node, in extra metres a metre.
    pub congestion: Vec<f32>,
    /// With the full delay of every queue.
    pub per_metre: Vec<f32>,
    /// For the way round a crowd. Empty while no crowd costs more than `detour`.
    pub(super) skirting: Vec<f32>,
    skirting_ground: Skirting,
    /// What each metre costs more to those who are warned of smoke, or nothing. The edition goes up with each change.
    pub(super) smoke: Arc<[f32]>,
    pub(super) smoke_edition: u32,
    open_ground: Arc<OpenGround>,
    is_stepped: Arc<[bool]>,
}

impl Costs {
    /// Takes over the jams of an `earlier` graph, so that an edit sends nobody back into one.
    /// `surfaces` has the index that each surface had in it.
    pub fn recall(&mut self, graph: &Graph, earlier: &Self, its_graph: &Graph, surfaces: &[Option<usize>]) {
        for (index, node) in graph.nodes.iter().enumerate().filter(|_| self.parameters.congestion > 0.0) {
            let was = surfaces[node.surface as usize].and_then(|surface| its_graph.trees[surface].node_at(node.point));
            if let Some(was) = was.map(|was| was as usize) {
                self.congestion[index] = earlier.congestion[was];
                self.skirting_ground.excess_density[index] = earlier.skirting_ground.excess_density[was];
                self.per_metre[index] = self.empty[index] * (earlier.per_metre[was] / earlier.empty[was]);
            }
        }
    }

    pub fn new(venue: &Venue, graph: &Graph, parameters: RoutingParameters) -> Self {
        /// A stair takes about this many times as long as the same distance on the level.
        const STAIR_COST: f32 = 2.0;
        const ESCALATOR_COST: f32 = 1.5;
        let costly: Vec<&Zone> = venue.costly_zones().collect();
        let is_stepped = |node: &Node| {
            let Surface { flight, rake, .. } = venue.surface(node.surface);
            flight.as_ref().is_some_and(|flight| flight.kind == StairKind::Stair)
                || rake.as_ref().is_some_and(|rake| matches!(rake.footing(node.point), Footing::Aisle { .. }))
        };
        let of = |node: &Node| {
            let nearness = (1.0 - node.clearance / parameters.wall_distance).max(0.0);
            let surface = venue.surface(node.surface);
            // A belt carries people along its sides as well as its middle, and they prefer it to a stair that is as quick.
            if let Some(belt) =
                surface.flight.as_ref().and_then(|flight| flight.belt).filter(|belt| belt.stops_at > 0.0)
            {
                return if is_stepped(node) { ESCALATOR_COST } else { 1.0 / (1.0 + belt.speed.abs() / 1.34) };
            }
            let on_ramp = surface.flight.as_ref().map_or(1.0, |ramp| (1.0 + ramp.grade).min(STAIR_COST));
            let slope = if is_stepped(node) { STAIR_COST } else { on_ramp };
            let is_in = |zone: &&Zone| zone.surface == node.surface && zone.region.contains(node.point);
            let zones = costly.iter().copied().filter(is_in).map(|zone| zone.route_cost).fold(1.0, f32::max);
            slope * zones * (1.0 + parameters.wall_cost * nearness * nearness)
        };
        let empty: Vec<f32> = graph.nodes.iter().map(of).collect();
        let (congestion, open_ground) = (vec![0.0; empty.len()], Arc::new(OpenGround::of(graph)));
        let is_stepped: Arc<[bool]> = graph.nodes.iter().map(is_stepped).collect();
        Self {
            parameters,
            congestion,
            per_metre: empty.clone(),
            skirting: Vec::new(),
            skirting_ground: Skirting::new(venue, graph, &is_stepped, parameters),
            smoke: Arc::default(),
            smoke_edition: 0,
            open_ground,
            is_stepped,
            empty,
        }
    }

    /// For those to whom stairs cost this many `times` as much.
    pub(super) fn with_stairs_dearer(&self, times: u8) -> Cow<'_, Self> {
        if times <= 1 {
            return Cow::Borrowed(self);
        }
        let mut own = self.clone();
        for costs in [&mut own.empty, &mut own.per_metre, &mut own.skirting] {
            let on_stairs = costs.iter_mut().zip(&*self.is_stepped).filter(|(_, is_stepped)| **is_stepped);
            on_stairs.for_each(|(cost, _)| *cost *= f32::from(times));
        }
        Cow::Owned(own)
    }

    /// Takes in the crowd as it is. True if any cost changed.
    pub fn observe(&mut self, graph: &Graph, CrowdSample { crowding, seconds, wall_share }: CrowdSample) -> bool {
        const NEGLIGIBLE: f32 = 0.01;
        let weight = seconds / (seconds + self.parameters.memory);
        let mut changed = false;
        for (node, crowding) in crowding.into_iter().enumerate() {
            let (before, now) = (self.congestion[node], congestion(&self.parameters, crowding));
            if before > 0.0 || now > 0.0 {
                self.skirting_ground.observe(node, crowding, weight);
                let blended = before + weight * (now - before);
                self.congestion[node] = if blended < NEGLIGIBLE { 0.0 } else { blended };
                changed |= self.congestion[node] != before;
            }
        }
        if changed {
            let smoothed = self.open_ground.smoothed(graph, &self.congestion);
            self.per_metre.clone_from(&smoothed);
            widen_jams(graph, &mut self.per_metre, self.parameters.jam_margin);
            self.per_metre.iter_mut().zip(&self.empty).for_each(|(cost, empty)| *cost = empty * (1.0 + *cost));
            self.skirting.clear();
            if smoothed.iter().any(|delta| *delta > self.parameters.detour) {
                let factors = self.skirting_ground.factors(self.parameters, wall_share, &smoothed);
                self.skirting.extend(self.empty.iter().zip(factors).map(|(empty, factor)| empty * factor));
            }
        }
        changed
    }
}

/// Spreads the part of δ that only a standing queue has onto the ground round it, fading over `margin` metres.
///
/// Without this, the free floor along a jam's rim is so cheap that each ripple in it sends people to another queue.
fn widen_jams(graph: &Graph, congestion: &mut [f32], margin: f32) {
    /// A crowd that flows stays below this.
    const FLOWING: f32 = 1.0;
    let mut is_listed: Vec<bool> = congestion.iter().map(|delta| *delta > FLOWING).collect();
    let mut jammed: Vec<u32> =
        (0..).zip(&is_listed).filter(|(_, is_listed)| **is_listed).map(|(node, _)| node).collect();
    // Highest first, so few nodes are spread from twice.
    jammed.sort_unstable_by_key(|node| !congestion[*node as usize].to_bits());
    let mut jammed = VecDeque::from(jammed);
    while let Some(node) = jammed.pop_front() {
        let delta = congestion[node as usize];
        is_listed[node as usize] = false;
        for link in graph.links_of(node).iter().filter(|link| link.barrier == 0) {
            let there = delta * margin / (margin + link.length);
            if there > congestion[link.to as usize] {
                congestion[link.to as usize] = there;
                if there > FLOWING && !std::mem::replace(&mut is_listed[link.to as usize], true) {
                    jammed.push_back(link.to);
                }
            }
        }
    }
}

/// Chennoufi et al. 2018: δ is 0 up to φ = max/2, then N − φ, and prohibitive at max.
///
/// It is scaled by how slowly the zone moves, which makes it a time, so a queue costs what it takes to get through.
fn congestion(parameters: &RoutingParameters, crowding: Crowding) -> f32 {
    /// Keeps a zone that stands still passable, as it may be the only way out.
    const LEAST_PROGRESS: f32 = 0.015;
    let threshold = parameters.zone_capacity / 2.0;
    let fullness = ((crowding.density - threshold) / threshold).clamp(0.0, 1.0);
    parameters.congestion * fullness / crowding.progress.clamp(LEAST_PROGRESS, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn congestion_is_nothing_below_half_capacity_then_rises_to_a_finite_top() {
        let parameters = RoutingParameters { zone_capacity: 4.0, congestion: 1.0, ..Default::default() };
        let at = |density, progress| congestion(&parameters, Crowding { density, progress });
        assert_eq!([at(1.0, 1.0), at(2.0, 1.0), at(3.0, 1.0), at(4.0, 1.0), at(9.0, 1.0)], [0.0, 0.0, 0.5, 1.0, 1.0]);
        assert_eq!(at(4.0, 0.25), 4.0);
        assert!(at(9.0, 0.0) > 30.0 && at(9.0, 0.0).is_finite());
    }
}
