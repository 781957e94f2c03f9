//! The queue for a waypoint that is full: the nearer go first, and each stops as far off as those before them need.

use super::trip::{Phase, Trip};
use super::{JourneyContext, Traveller};

/// How many people are at each waypoint or on their way to it.
pub(super) struct Queues(Vec<u32>);

/// How far from the waypoint somebody stops who has `before` others queueing ahead of them, in metres.
fn standing_distance(before: u32) -> f32 {
    /// In metres: from the waypoint to the first, and from each to the next.
    const FIRST: f32 = 0.9;
    const SPACING: f32 = 0.8;
    /// A longer queue than this fans out over a quarter circle.
    const IN_FILE: u32 = 10;
    /// In square metres a person.
    const ROOM_IN_FAN: f32 = 0.9;
    let file = FIRST + SPACING * before.min(IN_FILE) as f32;
    (file * file + before.saturating_sub(IN_FILE) as f32 * ROOM_IN_FAN / std::f32::consts::FRAC_PI_4).sqrt()
}

/// In metres. In plain sight it is not the route's cost, which counts a queue as longer than it is.
fn distance(member: &Traveller, waypoint: usize, context: JourneyContext) -> f32 {
    const SIGHT: f32 = 15.0;
    let place = &context.wayfinder.venue.waypoints[waypoint].place;
    member.sees(place, SIGHT, context).or_else(|| member.cost_to(waypoint, context)).unwrap_or(f32::INFINITY)
}

impl Queues {
    pub fn count(trips: &[(Trip, &mut [Traveller])], context: JourneyContext) -> Self {
        let mut queues = Self(vec![0; context.wayfinder.venue.waypoints.len()]);
        trips.iter().for_each(|(trip, members)| queues.change(None, trip.waypoint, members.len() as u32));
        queues
    }

    pub fn bound_for(&self, waypoint: usize) -> u32 {
        self.0[waypoint]
    }

    pub fn change(&mut self, from: Option<usize>, to: Option<usize>, people: u32) {
        from.into_iter().for_each(|from| self.0[from] -= people);
        to.into_iter().for_each(|to| self.0[to] += people);
    }

    /// Gives every trip its place in its queue, and says who has to stand.
    pub fn move_up(&self, trips: &mut [(Trip, &mut [Traveller])], context: JourneyContext) {
        /// Whoever stands sets off again when the gap has grown by this many metres, and so does not shuffle.
        const GAP: f32 = 0.35;
        let mut places = Vec::new();
        for (index, (trip, members)) in trips.iter().enumerate().filter(|(_, (_, members))| members[0].has_started) {
            let Some(waypoint) = trip.waypoint else { continue };
            let Some(room) = context.wayfinder.venue.waypoints[waypoint].capacity else { continue };
            let nearest = || members.iter().map(|member| distance(member, waypoint, context)).fold(f32::MAX, f32::min);
            places.push((waypoint, room, if trip.is_there() { -1.0 } else { nearest() }, index));
        }
        places.sort_by(|a, b| a.0.cmp(&b.0).then(a.2.total_cmp(&b.2)));
        for queue in places.chunk_by(|a, b| a.0 == b.0) {
            let (mut ahead, mut queueing) = (0, 0);
            for &(waypoint, room, _, index) in queue {
                let (trip, members) = &mut trips[index];
                trip.ahead = Some(ahead);
                if trip.phase == Phase::Walking {
                    let stood = std::mem::take(&mut trip.standing);
                    for member in members.iter().filter(|_| ahead >= room) {
                        let slack = if stood.contains(&member.id) { GAP } else { 0.0 };
                        if distance(member, waypoint, context) < standing_distance(queueing) + slack {
                            let walk = distance(member, waypoint, context) / member.body.free_speed;
                            trip.due_there.get_or_insert(context.clock.tick + context.clock.tick_at(walk.into()));
                            trip.standing.push(member.id);
                        }
                        queueing += 1;
                    }
                }
                ahead += members.len() as u32;
            }
        }
    }
}
