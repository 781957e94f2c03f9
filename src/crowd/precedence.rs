//! Who gives way to whom, so that no crowd locks for good.
//!
//! This is the order of precedence that Chennoufi et al. get from serial numbers. Those who go the same way
//! rank by who is nearer the goal. Those who meet face to face rank by who has been held up longest, so they
//! take turns. Whoever gives way borrows the rank of the person they give way to, and so makes room in turn.

use bevy::prelude::*;

use super::components::{Body, CORE_SHARE, Position};
use super::grid::Snapshot;
use super::perception::Perception;
use super::route::Route;
use crate::tick::Clock;

/// Lower goes first. From the top: the rank itself, the id of its owner, and how many have passed it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u64);

impl Rank {
    const LAST: Self = Self(u64::MAX);
    /// A borrowed rank lapses after this many hands, so none outlives its owner's claim for long.
    const MOST_HANDS: u64 = 60;

    fn held_up_since(tick: u32, id: u32) -> Self {
        Self(u64::from(tick) << 32 | u64::from(id) << 8)
    }

    fn metres_from_goal(metres: f32, id: u32) -> Self {
        Self::held_up_since(1 << 31 | metres.max(0.0).to_bits(), id)
    }

    fn is_contested(self) -> bool {
        self.0 >> 63 == 0
    }

    fn owner(self) -> u32 {
        self.0 as u32 >> 8
    }

    fn passed_on(self) -> Option<Self> {
        (self.0 & 0xff < Self::MOST_HANDS).then(|| Self(self.0 + 1))
    }
}

#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Precedence {
    rank: Rank,
    /// The unit direction in which this person needs room.
    wish: Vec2,
    /// The tick since which they have been held up face to face.
    contest_since: u32,
    contest_ends: u32,
}

impl Default for Precedence {
    fn default() -> Self {
        Self { rank: Rank::LAST, wish: Vec2::ZERO, contest_since: 0, contest_ends: 0 }
    }
}

/// People give way until their cores are this many metres apart: going the same way, and face to face.
const ROOM: [f32; 2] = [0.04, 0.12];
/// The seconds in which they make that room.
const YIELD_TIME: f32 = 0.15;
/// A turn is kept through this many seconds without anybody in the way.
const TURN_KEPT: f64 = 1.5;
/// Each who follows a person held up counts as held up this many seconds less, so a long wait earns a long turn.
const CONVOY_GAP: f64 = 1.0;

pub(super) struct Walker<'a> {
    pub id: u32,
    pub position: &'a Position,
    pub body: &'a Body,
    pub route: &'a Route,
    pub perception: &'a Perception,
}

impl Precedence {
    /// The velocity that is left of `intent` after giving way.
    pub(super) fn give_way(&mut self, walker: &Walker, intent: Vec2, snapshot: &Snapshot, clock: Clock) -> Vec2 {
        let Walker { id, position, body, route, perception } = *walker;
        let tick = clock.tick as u32;
        if perception.close.is_anybody() {
            self.contest(walker, snapshot, clock);
        }
        let own = if tick < self.contest_ends {
            Rank::held_up_since(self.contest_since, id)
        } else {
            Rank::metres_from_goal(route.remaining, id)
        };
        (self.rank, self.wish) = (own, intent.normalize_or(route.direction));

        let mut first: Option<(Rank, Vec2, Vec2, f32)> = None;
        perception.close.for_each(snapshot, position, id, |slot, offset| {
            let other = &snapshot.details[slot].precedence;
            let Some(rank) =
                other.rank.passed_on().filter(|rank| rank.owner() != id && *rank < first.map_or(own, |first| first.0))
            else {
                return;
            };
            let (cores, distance) = (body.core() + CORE_SHARE * snapshot.radius[slot], offset.length());
            let is_in_their_way = -offset.dot(other.wish) > 0.1 * distance && other.wish.perp_dot(offset).abs() < cores;
            let needed = (cores + ROOM[usize::from(rank.is_contested())] - distance) / YIELD_TIME;
            let away = -offset / distance;
            if is_in_their_way && needed > intent.dot(away) {
                first = Some((rank, away, other.wish, needed));
            }
        });
        let Some((rank, away, their_wish, needed)) = first else { return intent };
        let aside = their_wish.perp() * their_wish.perp_dot(away).signum();
        let velocity = intent + away * (needed - intent.dot(away)) + aside * 0.5 * needed.max(0.0);
        if needed > 0.0 {
            (self.rank, self.wish) = (rank, (away + 0.5 * aside).normalize());
        }
        velocity
    }

    /// Starts or keeps the claim of somebody who is held up face to face, or follows one who is.
    fn contest(&mut self, walker: &Walker, snapshot: &Snapshot, clock: Clock) {
        const HELD_UP: f32 = 0.4;
        let Walker { id, position, body, route, perception } = *walker;
        let tick = clock.tick as u32;
        let is_contesting = tick < self.contest_ends;
        let mut since = None;
        perception.close.for_each(snapshot, position, id, |slot, offset| {
            let other = &snapshot.details[slot];
            let is_in_the_way = offset.dot(route.direction) > 0.0
                && route.direction.perp_dot(offset).abs() < CORE_SHARE * (body.radius + snapshot.radius[slot]);
            let agreement = snapshot.course(slot).dot(route.direction);
            let has_other_goal = other.field != route.field || route.field.is_none();
            let claim = if !is_in_the_way {
                None
            } else if has_other_goal && agreement < -0.2 {
                (is_contesting || route.progress < HELD_UP).then_some(tick)
            } else {
                let followed = other.precedence.contest_since + clock.ticks_in(CONVOY_GAP) as u32;
                (agreement > 0.5 && tick < other.precedence.contest_ends && followed < tick).then_some(followed)
            };
            since = since.into_iter().chain(claim).min();
        });
        if let Some(since) = since {
            self.contest_since = if is_contesting { self.contest_since.min(since) } else { since };
            self.contest_ends = tick + clock.ticks_in(TURN_KEPT) as u32;
        }
    }
}

/// Whether the person in `slot` is ahead of one in the same queue. Those at the head of a queue never are behind anybody,
/// so they always edge on.
pub(crate) fn is_ahead_in_queue(slot: usize, snapshot: &Snapshot, position: &Position, route: &Route) -> bool {
    const SAME_WAY: f32 = 0.8;
    let (other, course) = (&snapshot.details[slot], snapshot.course(slot));
    if other.field == route.field && route.field.is_some() {
        course != Vec2::ZERO && other.remaining < route.remaining
    } else {
        course.dot(route.direction) > SAME_WAY
            && (snapshot.point(slot) - position.point).dot(course + route.direction) > 0.0
    }
}
