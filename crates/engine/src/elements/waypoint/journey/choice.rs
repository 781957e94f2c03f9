//! Which waypoint of a leg to make for.

use smallvec::SmallVec;

use super::queue::Queues;
use super::trip::Trip;
use super::{JourneyContext, Traveller};
use crate::crowd::components::Position;
use crate::level::Leg;
use crate::random::Random;
use crate::venue::Waypoint;

/// People change their waypoint only for one that saves this share of the time, and this many seconds on top.
const WORTH_CHANGING: (f32, f32) = (0.25, 5.0);

/// All of a leg's waypoints, or the random few that are to be visited.
pub(super) fn draw(leg: &Leg, mut random: Random, is_in_reach: impl Fn(usize) -> bool) -> SmallVec<[usize; 4]> {
    let mut choices = SmallVec::from_slice(&leg.waypoints);
    if let Some(visits) = leg.visits {
        choices.retain(|waypoint| is_in_reach(*waypoint));
        random.shuffle(&mut choices);
        choices.truncate(visits.draw(&mut random).round() as usize);
    }
    choices
}

/// The choice that promises the least time. `kept` is the one that they are on their way to.
pub(super) fn best(
    trip: &Trip,
    kept: Option<usize>,
    leader: &Traveller,
    queues: &Queues,
    context: JourneyContext,
) -> Option<usize> {
    let is_tour = leader.crowd.via[trip.legs_begun.checked_sub(1)?].visits.is_some();
    let seconds_by = |index: usize| {
        let waypoint = &context.wayfinder.venue.waypoints[index];
        let ahead = trip.ahead.filter(|_| kept == Some(index)).unwrap_or_else(|| queues.bound_for(index));
        let mut seconds = leader.cost_to(index, context)? / leader.body.free_speed + seconds_queueing(waypoint, ahead);
        // On a tour every one is visited in the end, so only the way there counts.
        if !is_tour && trip.choices.len() > 1 {
            seconds += waypoint.mean_wait + cost_onward(waypoint, trip, leader, context) / leader.body.free_speed;
        }
        let (share, on_top) = WORTH_CHANGING;
        Some((if kept == Some(index) { seconds * (1.0 - share) - on_top } else { seconds }, index))
    };
    let times = trip.choices.iter().copied().filter_map(seconds_by);
    times.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index)
}

/// With `ahead` people there or in the queue.
fn seconds_queueing(waypoint: &Waypoint, ahead: u32) -> f32 {
    waypoint.capacity.map_or(0.0, |room| (ahead + 1).saturating_sub(room) as f32 * waypoint.mean_wait / room as f32)
}

/// From `waypoint` to the nearest of the next leg, or out.
fn cost_onward(waypoint: &Waypoint, trip: &Trip, leader: &Traveller, context: JourneyContext) -> f32 {
    let point = waypoint.place.aim(leader.position.point);
    let there = Position::at(waypoint.place.surface, point);
    let cost = match leader.crowd.via.get(trip.legs_begun) {
        Some(leg) => {
            leg.waypoints.iter().filter_map(|next| leader.cost_from(&there, Some(*next), context)).reduce(f32::min)
        }
        None => leader.cost_from(&there, None, context),
    };
    cost.unwrap_or_default()
}
