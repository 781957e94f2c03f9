//! Keeps people in a protected room, such as a stairwell, however long its queue is.

use super::graph::Graph;
use super::ways::Ways;
use crate::venue::Venue;

/// What it adds to a route to leave one by a door that is not on the way out, in metres. No queue counts for as much,
/// but waiting at a shut door counts for more.
pub(super) const COST_OF_TURNING_BACK: f32 = 2000.0;

impl Graph {
    /// For each door, whether it leads out of a protected room against the `ways` of the empty building.
    pub(super) fn doors_off_the_way(&self, venue: &Venue, ways: &Ways) -> Vec<bool> {
        let mut gains = vec![0.0; venue.doors.len()];
        for from in 0..self.nodes.len() as u32 {
            for link in self.links_of(from).iter().filter(|link| link.barrier != 0) {
                let gain = ways.at(from).lead.cost - ways.at(link.to).lead.cost;
                for &(door, is_forward) in &self.barriers[link.barrier as usize].doors {
                    if venue.doors[door as usize].leaves_protection == Some(is_forward) && gain.is_finite() {
                        gains[door as usize] += gain;
                    }
                }
            }
        }
        gains.into_iter().zip(&venue.doors).map(|(gain, door)| gain < 0.0 && door.way_out.is_none()).collect()
    }

    /// Adds the cost of those doors to the `tolls` of each barrier, or if `is_reversed`, to those for walking backwards.
    pub(super) fn deter(&self, venue: &Venue, is_off_the_way: &[bool], tolls: &mut [f32], is_reversed: bool) {
        let turns_back = |&(door, is_forward): &(u32, bool)| {
            is_off_the_way.get(door as usize) == Some(&true)
                && venue.doors[door as usize].leaves_protection == Some(is_forward != is_reversed)
        };
        for (toll, _) in
            tolls.iter_mut().zip(&self.barriers).filter(|(_, barrier)| barrier.doors.iter().any(turns_back))
        {
            *toll += COST_OF_TURNING_BACK;
        }
    }
}
