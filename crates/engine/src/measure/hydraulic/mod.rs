//! A second opinion: the hydraulic model of the SFPE Handbook, worked on the building's rooms and openings.
//!
//! It shares only the inputs with a run: the geometry, and where and when each person starts. People walk at the
//! Handbook's speed, each opening passes its greatest flow, and each takes the way that gets them out first.

mod network;
mod timetable;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use serde::Serialize;

use self::network::{Network, Passage};
use self::timetable::Timetable;
use crate::crowd::entering::cohort::Cohort;
use crate::level::content::{Building, Control, Crowd, Goal};
use crate::routing::{Graph, RouteClass, routed_width};
use crate::tick::Clock;
use crate::venue::{Gates, Venue};

/// What the hydraulic model of the SFPE Handbook makes of a level.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HandCalculation {
    /// When the last person is out, in seconds. `None` where the method does not apply.
    pub time: Option<f64>,
    /// The opening at which that person queues longest. `None` if they only wait to start, and walk.
    pub governed_by: Option<String>,
    /// Why the method does not apply.
    pub reason: Option<String>,
}

impl HandCalculation {
    pub(crate) fn not_applicable(reason: impl Into<String>) -> Self {
        Self { reason: Some(reason.into()), ..Self::default() }
    }

    /// What follows "by SFPE's hand calculation:".
    #[doc(hidden)]
    pub fn in_words(&self) -> String {
        match (self.time, &self.governed_by) {
            (Some(time), Some(opening)) => format!("{time:.0} s, governed by {opening}"),
            (Some(time), None) => format!("{time:.0} s, with no queue for the last person"),
            (None, _) => format!("none, as {}", self.reason.as_deref().unwrap_or_default()),
        }
    }
}

pub(crate) struct Inputs<'a> {
    pub building: &'a Building,
    pub venue: &'a Venue,
    pub graph: &'a Graph,
    pub cohorts: &'a [Cohort],
    pub seed: u64,
    pub clock: Clock,
}

/// One person, or in a large crowd several who go together.
struct Party {
    people: f64,
    starts: f64,
    node: u32,
    /// Its place among the tables of walks out.
    ways: usize,
}

/// Whether it is open for all of the run. `None` if it opens or shuts.
fn is_open(control: &Control) -> Option<bool> {
    match control.open.as_deref() {
        None | Some([[0.0, f64::INFINITY]]) => Some(true),
        Some(periods) => periods.iter().all(|[from, until]| from >= until).then_some(false),
    }
}

impl Inputs<'_> {
    pub fn calculate(&self) -> HandCalculation {
        self.obstacle().map_or_else(|| self.work_out(), Err).unwrap_or_else(HandCalculation::not_applicable)
    }

    fn leavers(&self) -> impl Iterator<Item = (&Cohort, &[usize])> {
        self.cohorts.iter().filter(|cohort| cohort.crowd.count() > 0).filter_map(|cohort| match &cohort.crowd.goal {
            Goal::Exits(exits) => Some((cohort, &exits[..])),
            Goal::Wander => None,
        })
    }

    /// What the method has no place for.
    fn obstacle(&self) -> Option<String> {
        let venue = self.venue;
        let doors = venue.doors.iter().map(|door| (door.role.noun(), &door.line.id, &door.control));
        let mut gates = doors.chain(venue.exits.iter().map(|exit| ("exit", &exit.id, &exit.control)));
        if let Some((cohort, _)) = self.leavers().find(|(cohort, _)| !cohort.crowd.via.is_empty()) {
            return Some(format!("crowd `{}` has places to visit first", cohort.crowd.id));
        }
        if let Some((noun, id, _)) = gates.find(|(.., control)| is_open(control).is_none()) {
            return Some(format!("{noun} `{id}` opens or shuts during the run"));
        }
        let any = |holds: fn(&Crowd) -> bool| self.leavers().any(|(cohort, _)| holds(&cohort.crowd));
        let others = [
            (self.leavers().next().is_none(), "nobody heads for an exit"),
            (!venue.stands.is_empty(), "it has no rule for the rows and aisles of a stand"),
            (venue.fastest_belt > 0.0, "it has no rule for escalators and moving walkways that run"),
            (!venue.trains.is_empty(), "it has no rule for trains"),
            (any(|crowd| crowd.needs_help.is_some()), "it has no rule for people who are fetched"),
            (
                any(|crowd| crowd.builds().iter().any(|build| build.means.lifts))
                    && venue.lifts.iter().any(|lift| !lift.served.is_empty()),
                "it has no rule for lifts",
            ),
            (
                any(Crowd::has_step_free)
                    && (!venue.refuges.is_empty() || venue.doors.iter().any(|door| door.leads_to_steps)),
                "it has no rule for people who cannot take stairs",
            ),
            (
                venue.exits.iter().any(|exit| exit.control.max_flow.is_some() && exit.doorways.len() > 1),
                "it has no rule for one max_flow over several doorways",
            ),
            (!venue.props.is_empty(), "it has no rule for loose objects"),
        ];
        others.into_iter().find(|(is_so, _)| *is_so).map(|(_, reason)| reason.to_owned())
    }

    fn work_out(&self) -> Result<HandCalculation, String> {
        let goals: BTreeSet<&[usize]> = self.leavers().map(|(_, exits)| exits).collect();
        let reach = goals.into_iter().map(|exits| self.graph.reach_of_exits(exits).unwrap_or(f32::INFINITY));
        let reach = reach.fold(0.0, f32::max);
        // The near ways out may be shut.
        self.work_out_within(reach)
            .or_else(|why| if reach.is_finite() { self.work_out_within(f32::INFINITY) } else { Err(why) })
    }

    fn work_out_within(&self, reach: f32) -> Result<HandCalculation, String> {
        /// So that it takes a fraction of a second, whatever the crowd.
        const MOST_PARTIES: u32 = 2000;
        let narrowest = self.leavers().map(|(cohort, _)| cohort.crowd.radius.low as f32).fold(f32::MAX, f32::min);
        let together = self.leavers().map(|(cohort, _)| cohort.crowd.count()).sum::<u32>().div_ceil(MOST_PARTIES);
        let (gates, mut kinds, mut parties) = (Gates::all_open(self.venue), Vec::new(), Vec::new());
        for (cohort, exits) in self.leavers() {
            let ways = kinds.iter().position(|kind| *kind == (exits, cohort.crowd.access)).unwrap_or_else(|| {
                kinds.push((exits, cohort.crowd.access));
                kinds.len() - 1
            });
            let passage = RouteClass::new(narrowest, &cohort.crowd).passage(self.venue, &gates);
            for number in (0..cohort.crowd.count()).step_by(together as usize) {
                let place = cohort.places[number as usize % cohort.places.len()];
                let node = self.graph.locate(passage, cohort.surface_of(number), place, |_| true);
                let waits = self.clock.time_of(cohort.draw_body(number, self.seed, self.clock).starts_at);
                let alarm = self.venue.alarm_at(cohort.surface_of(number), place).unwrap_or_default();
                let (people, starts) =
                    (together.min(cohort.crowd.count() - number).into(), cohort.due_at(number).max(alarm) + waits);
                parties.extend(node.map(|node| Party { people, starts, node, ways }));
            }
        }

        let network = Network::new(self, parties.iter().map(|party| party.node), routed_width(narrowest), reach);
        let walks_out: Vec<_> = kinds.iter().map(|(exits, access)| self.walks_out(&network, exits, *access)).collect();

        // Those who could be out first choose first.
        let unhindered = |party: &Party| {
            let walks = network.from(party.node).map(|(passage, walk)| walk + walks_out[party.ways][passage]);
            party.starts + walks.fold(f64::INFINITY, f64::min)
        };
        parties.sort_by_cached_key(|party| unhindered(party).to_bits());
        let (mut timetables, mut last) = (vec![Timetable::default(); network.openings.len()], (0.0, None));
        for party in &parties {
            let out = send(party, &network, &walks_out[party.ways], &mut timetables).ok_or_else(|| {
                let node = self.graph.node(party.node);
                format!("it finds no open way out from {}", self.venue.describe(node.surface, node.point))
            })?;
            last = if out.0 >= last.0 { out } else { last };
        }
        let governed_by = last.1.map(|opening| network.openings[opening].name.clone());
        Ok(HandCalculation { time: Some((10.0 * last.0).round() / 10.0), governed_by, reason: None })
    }

    /// For each passage, the seconds from there to one of `exits` with nobody in the way. Infinite where they may not pass.
    fn walks_out(&self, network: &Network, exits: &[usize], access: u32) -> Vec<f64> {
        let admits = |&(door, is_forward): &(u32, bool)| {
            let door = &self.venue.doors[door as usize];
            door.admits(access, is_forward) && (!door.governs(is_forward) || is_open(&door.control) == Some(true))
        };
        let is_own = |exit: usize| exits.contains(&exit) && is_open(&self.venue.exits[exit].control) == Some(true);
        let may_pass = |passage: &Passage| passage.doors.iter().all(admits) && passage.exit.is_none_or(is_own);
        let mut seconds = vec![f64::INFINITY; network.passages.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, passage) in network.passages.iter().enumerate().filter(|(_, passage)| may_pass(passage)) {
                let onwards = passage.onwards.iter().map(|(next, walk)| walk + seconds[*next]);
                let least = passage.exit.map_or_else(|| onwards.fold(f64::INFINITY, f64::min), |_| 0.0);
                has_changed |= std::mem::replace(&mut seconds[index], least) != least;
            }
        }
        seconds
    }
}

/// Books the way that gets a party out first. Gives when that is, and the opening at which it queues longest.
///
/// Each passage must lead nearer to the outside than the last, so nobody turns back from a stairwell.
fn send(
    party: &Party,
    network: &Network,
    walks_out: &[f64],
    timetables: &mut [Timetable],
) -> Option<(f64, Option<usize>)> {
    /// A shorter wait is no queue, in seconds.
    const QUEUE: f64 = 1.0;
    // A time that is not negative sorts as its bits do.
    let mut frontier = BinaryHeap::new();
    let mut reached: BTreeMap<usize, ([f64; 2], Option<usize>)> = BTreeMap::new();
    // A row of gates has hundreds of passages, each of which leads on to all of the next row's.
    let mut earliest = vec![f64::INFINITY; network.passages.len()];
    let mut offer = |frontier: &mut BinaryHeap<_>, passage: usize, arrival: f64, before: Option<usize>| {
        if arrival > earliest[passage] || !walks_out[passage].is_finite() {
            return;
        }
        earliest[passage] = arrival;
        let opening = network.passages[passage].opening;
        let headway = 1.0 / network.openings[opening].rate;
        let passes = (timetables[opening].end_of(arrival, party.people * headway) - headway).max(arrival);
        let times = [arrival, passes].map(f64::to_bits);
        frontier.push(Reverse(((passes + walks_out[passage]).to_bits(), passage, times, before)));
    };
    network.from(party.node).for_each(|(passage, walk)| offer(&mut frontier, passage, party.starts + walk, None));
    let (out, time) = loop {
        let Reverse((_, passage, times, before)) = frontier.pop()?;
        if reached.contains_key(&passage) {
            continue;
        }
        let [arrival, passes] = times.map(f64::from_bits);
        reached.insert(passage, ([arrival, passes], before));
        if network.passages[passage].exit.is_some() {
            break (passage, passes);
        }
        for (next, walk) in
            network.passages[passage].onwards.iter().filter(|(next, _)| walks_out[*next] < walks_out[passage])
        {
            offer(&mut frontier, *next, passes + walk, Some(passage));
        }
    };
    let mut longest = (QUEUE, None);
    for passage in std::iter::successors(Some(out), |passage| reached[passage].1) {
        let (opening, [arrival, passes]) = (network.passages[passage].opening, reached[&passage].0);
        timetables[opening].take(arrival, passes + 1.0 / network.openings[opening].rate);
        longest = if passes - arrival > longest.0 { (passes - arrival, Some(opening)) } else { longest };
    }
    Some((time, longest.1))
}
