//! Refuges and lifts in a search: the first are ends of last resort, and the second lead from one floor to another.

use super::RouteClass;
use super::graph::{COST_OF_WAITING, Graph};
use super::marching::End;
use crate::venue::{Gates, Halt, Lift, Venue};

/// What it adds to a route to end in a refuge, in metres: more than any open way out, and less than a shut one.
const COST_OF_STAYING: f32 = 0.5 * COST_OF_WAITING;
/// No wait for a lift seems longer than this many metres of walking, so that it stays better than a refuge.
const LONGEST_WAIT: f32 = 0.3 * COST_OF_STAYING;
/// The metres of free walking that a second is worth.
const WALKING_SPEED: f32 = 1.34;

/// A link from one landing to another.
#[derive(Clone, Copy)]
pub(super) struct Ride {
    /// Its toll is the cost of the wait and the ride.
    pub from: End,
    /// The node at which people get out, and the index of that stop.
    pub to_node: u32,
    pub to_stop: u16,
}

fn end_at(halt: Halt, toll: f32, venue: &Venue) -> End {
    let number = venue.number_of(halt);
    End { target: venue.exits.len() + venue.waypoints.len() + usize::from(number) - 1, exit: 0, halt: number, toll }
}

impl RouteClass {
    pub(super) fn refuges(self, venue: &Venue, gates: &Gates) -> Vec<End> {
        let with_room = (0..venue.refuges.len()).filter(|refuge| !self.takes_stairs && gates.refuges[*refuge]);
        with_room.map(|refuge| end_at(Halt::Refuge(refuge), COST_OF_STAYING, venue)).collect()
    }

    fn may_ride(self, lift: &Lift) -> bool {
        let is_listed =
            |only: &[usize]| self.access.checked_sub(1).is_some_and(|crowd| only.contains(&(crowd as usize)));
        self.in_a_lift.is_some_and(|occupant| lift.service.places_of(occupant) <= lift.service.capacity)
            && lift.service.only.as_deref().is_none_or(is_listed)
    }

    /// In the order of the nodes that they lead to.
    pub(super) fn rides(self, graph: &Graph, venue: &Venue, gates: &Gates) -> Vec<Ride> {
        let mut rides = Vec::new();
        for (index, lift) in venue.lifts.iter().enumerate().filter(|(_, lift)| self.may_ride(lift)) {
            let fitting = || {
                (0..lift.stops.len()).filter(|stop| lift.stops[*stop].door_of(0).length() + 0.002 >= self.body_width)
            };
            for to in fitting() {
                let there = &graph.approaches[end_at(Halt::Landing { lift: index, stop: to }, 0.0, venue).target];
                let apart = |node: u32| graph.node(node).point.distance(lift.stops[to].before_door().point);
                let nodes = there.iter().filter(|approach| approach.barrier == 0).map(|approach| approach.node);
                let Some(to_node) = nodes.min_by(|a, b| apart(*a).total_cmp(&apart(*b))) else { continue };
                for from in
                    fitting().filter(|from| lift.takes_from(*from, to) && gates.lift_waits[index][*from].is_finite())
                {
                    let ride = lift.travel_time(from, to) + lift.service.door_time + 2.0 * lift.service.transfer_time;
                    let toll = (WALKING_SPEED * (gates.lift_waits[index][from] + ride as f32)).min(LONGEST_WAIT);
                    let from = end_at(Halt::Landing { lift: index, stop: from }, toll, venue);
                    rides.push(Ride { from, to_node, to_stop: to as u16 });
                }
            }
        }
        rides.sort_by_key(|ride| ride.to_node);
        rides
    }
}
