//! One group's way through its waypoints.

use bevy::math::Vec2;
use smallvec::SmallVec;

use super::queue::Queues;
use super::{JourneyContext, THINKING_PERIOD, Traveller, choice};
use crate::crowd::progress::{HELD_UP, STALLED};
use crate::elements::Instance;
use crate::elements::waypoint::{self, Desk};
use crate::random::{Purpose, Random};
use crate::venue::{Exit, Waypoint};

#[derive(Clone, Default)]
pub(super) struct Trip {
    /// How many legs of `via` have been begun.
    pub legs_begun: usize,
    /// The waypoints of this leg that are still to be picked from.
    pub choices: SmallVec<[usize; 4]>,
    pub waypoint: Option<usize>,
    pub phase: Phase,
    /// How many people are before them in the queue. `None` until they have joined it.
    pub ahead: Option<u32>,
    /// The ids of the members who stand in that queue, or wait for the rest of the group.
    pub standing: SmallVec<[u32; 4]>,
    /// Of those who have had to queue, the tick at which they would have been there, and that from which it had room.
    pub due_there: Option<u64>,
    room_from: Option<u64>,
    /// A crowd keeps them from the waypoint, so coming within this many metres of it will do.
    reach: f32,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Phase {
    #[default]
    Choosing,
    Walking,
    /// The first is there, and waits for the rest up to this tick.
    Gathering(u64),
    Staying {
        until: u64,
        spot: Vec2,
    },
    Over,
}

/// The reach of those who are held up grows by this many metres a second, up to a limit in metres.
const REACH_GROWTH: f32 = 0.25;
const LONGEST_REACH: f32 = 3.0;
/// A group waits this many seconds at a waypoint for a straggler.
const PATIENCE: f64 = 60.0;
/// People weigh up their choice of waypoint this often, in seconds.
const SECOND_THOUGHTS: f64 = 2.0;

/// The share of their free speed at which people make for their spot in a waypoint.
const STROLL: f32 = 0.6;

/// How far from a place the members of a group of `size` stand when they are there together, in metres.
fn spread(size: usize) -> f32 {
    0.6 * (size as f32 - 1.0).sqrt()
}

impl Trip {
    pub fn after(legs_done: usize) -> Self {
        Self { legs_begun: legs_done, ..Self::default() }
    }

    pub fn is_there(&self) -> bool {
        matches!(self.phase, Phase::Gathering(_) | Phase::Staying { .. })
    }

    pub fn advance(
        &mut self,
        members: &mut [Traveller],
        (queues, desks): (&mut Queues, &mut [Instance<waypoint::Waypoint>]),
        context: JourneyContext,
    ) {
        let (clock, group) = (context.clock, members[0].group);
        let is_due = |seconds| (clock.tick + u64::from(group)).is_multiple_of(clock.ticks_in(seconds));
        if let Some(index) = self.waypoint {
            let (waypoint, desk) = (&context.wayfinder.venue.waypoints[index], &mut desks[index].state);
            let is_let_in = waypoint.capacity.is_none_or(|room| self.ahead.is_some_and(|ahead| ahead < room));
            if self.phase == Phase::Walking && is_let_in && members[0].has_started {
                self.room_from = self.room_from.or(self.due_there.and(Some(desk.vacated)));
                self.approach(&waypoint.place, members, is_due(THINKING_PERIOD), context);
            }
            if let Phase::Gathering(patience_ends) = self.phase {
                self.gather((waypoint, desk), patience_ends, members, context);
            }
            if let Phase::Staying { until, .. } = self.phase
                && clock.tick >= until
            {
                desk.vacated = until;
            }
        }
        match self.phase {
            Phase::Staying { until, .. } if clock.tick >= until => {
                let is_tour = members[0].crowd.via[self.legs_begun - 1].visits.is_some();
                self.choices.retain(|choice| is_tour && Some(*choice) != self.waypoint);
                self.choose(members, queues, context);
            }
            Phase::Choosing => self.choose(members, queues, context),
            Phase::Walking if is_due(SECOND_THOUGHTS) => self.choose(members, queues, context),
            _ => {}
        }
    }

    fn approach(&mut self, place: &Exit, members: &[Traveller], is_looking: bool, context: JourneyContext) {
        let is_kept_off = |member: &Traveller| {
            member.route.progress < HELD_UP && member.sees(place, LONGEST_REACH, context).is_some()
        };
        if is_looking && members.iter().any(is_kept_off) {
            self.reach = (self.reach + REACH_GROWTH * THINKING_PERIOD as f32).min(LONGEST_REACH);
        }
        let is_near_enough =
            |member: &Traveller| is_looking && self.reach > 0.0 && member.sees(place, self.reach, context).is_some();
        if members.iter().any(|member| member.is_in(place) || is_near_enough(member)) {
            self.phase = Phase::Gathering(context.clock.tick + context.clock.ticks_in(PATIENCE));
            self.standing.clear();
        }
    }

    fn gather(
        &mut self,
        (waypoint, desk): (&Waypoint, &mut Desk),
        patience_ends: u64,
        members: &mut [Traveller],
        context: JourneyContext,
    ) {
        /// A mate this many metres behind the others is with them.
        const A_STEP_OR_TWO: f32 = 1.0;
        let reach = self.reach + A_STEP_OR_TWO + 2.0 * spread(members.len());
        for member in members.iter().filter(|_| members.len() > 1) {
            let is_cut_off = || self.waypoint.and_then(|index| member.cost_to(index, context)).is_none();
            if !self.standing.contains(&member.id)
                && (member.sees(&waypoint.place, reach, context).is_some() || is_cut_off())
            {
                self.standing.push(member.id);
            }
        }
        if members.len() > 1 && self.standing.len() < members.len() && context.clock.tick < patience_ends {
            return;
        }
        let mut random = Random::new(context.seed, Purpose::Stay, members[0].group, context.clock.tick);
        let seconds = waypoint.wait.draw(&mut random);
        let clock = context.clock;
        // The next in a queue is served from when there is room, so that stepping up takes nothing off the capacity.
        let begins = self.due_there.max(self.room_from).unwrap_or(clock.tick).min(clock.tick);
        let queued = clock.time_of(begins.saturating_sub(self.due_there.unwrap_or(begins)));
        (desk.count, desk.queued) = (desk.count + 1, desk.queued + u32::from(queued > 0.0));
        desk.seconds_queued += queued;
        let done = begins + clock.tick_at(seconds);
        let until = waypoint.release.map_or(done, |release| clock.tick_at(next_release(release, clock.time_of(done))));
        let seconds = if until > done { clock.time_of(until - begins) } else { seconds };
        self.phase =
            Phase::Staying { until, spot: spot_in(&waypoint.place, &members[0], seconds as f32, &mut random, context) };
        self.standing.clear();
    }

    /// Picks the next waypoint, or keeps the present one. A leg that has been cut off is left out.
    fn choose(&mut self, members: &[Traveller], queues: &mut Queues, context: JourneyContext) {
        let (leader, kept) = (&members[0], self.waypoint.filter(|_| self.phase == Phase::Walking));
        let waypoint = loop {
            if let Some(best) = choice::best(self, kept, leader, queues, context) {
                break Some(best);
            }
            let Some(leg) = leader.crowd.via.get(self.legs_begun) else { break None };
            self.legs_begun += 1;
            let random = Random::new(context.seed, Purpose::Journey, leader.group, self.legs_begun as u64);
            self.choices = choice::draw(leg, random, |waypoint| leader.cost_to(waypoint, context).is_some());
        };
        if waypoint.is_none() || waypoint != kept {
            queues.change(self.waypoint, waypoint, members.len() as u32);
            let phase = if waypoint.is_some() { Phase::Walking } else { Phase::Over };
            let (legs_begun, choices) = (self.legs_begun, std::mem::take(&mut self.choices));
            *self = Self { legs_begun, choices, waypoint, phase, ..Self::default() };
        }
    }

    /// Stops those who queue, and leads those who stay to their spot, so that they do not block the way in.
    pub fn hold_back(&mut self, members: &mut [Traveller], context: JourneyContext) {
        /// In metres.
        const AT_THE_SPOT: f32 = 0.25;
        let near = AT_THE_SPOT + spread(members.len());
        for member in members {
            if let Phase::Staying { spot, .. } = self.phase
                && !self.standing.contains(&member.id)
            {
                let offset = spot - member.position.point;
                let has_way = member.route.progress > STALLED && member.can_walk_straight_to(spot, context);
                if offset.length() > near && has_way {
                    (member.route.direction, member.route.remaining) = (offset.normalize(), offset.length());
                    member.route.speed = STROLL * member.route.speed.max(member.body.speed_up);
                } else {
                    self.standing.push(member.id);
                }
            }
            if self.standing.contains(&member.id) {
                member.route.stand();
            }
        }
    }
}

/// The first time from `now` on at which a waiting area lets people go, in seconds.
fn next_release([first, every]: [f64; 2], now: f64) -> f64 {
    if every > 0.0 && now > first { first + every * ((now - first) / every).ceil() } else { first.max(now) }
}

/// A random place in plain sight of `member` to stay at, that takes at most half their `seconds` to get to.
fn spot_in(place: &Exit, member: &Traveller, seconds: f32, random: &mut Random, context: JourneyContext) -> Vec2 {
    const TRIES: usize = 20;
    let (point, reach) = (member.position.point, 0.5 * seconds * STROLL * member.body.free_speed);
    let (low, high) = (place.target.low.max(point - reach), place.target.high.min(point + reach));
    let mut spots = (0..TRIES).map(|_| low + (high - low) * Vec2::new(random.unit() as f32, random.unit() as f32));
    let is_good = |spot: &Vec2| place.target.contains(*spot) && member.can_walk_straight_to(*spot, context);
    spots.find(is_good).unwrap_or(point)
}
