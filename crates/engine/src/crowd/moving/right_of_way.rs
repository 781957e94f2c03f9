//! Who gives way to whom, so that no crowd locks for good.
//!
//! This is the order of precedence that Chennoufi et al. get from serial numbers. Those who go the same way
//! rank by who is nearer the goal. Somebody who faces an oncoming stream goes before those in it, so people are let
//! out before others go in. Between two such, the one who has waited longer or is already under way goes first, so
//! streams take turns. Whoever gives way borrows the rank of the person they give way to, and so makes room in turn.

use bevy::prelude::*;

use super::batches::Batch;
use crate::crowd::components::{Body, CORE_SHARE, Position};
use crate::crowd::deciding::route::Route;
use crate::crowd::progress::{STALLED, WEDGED};
use crate::crowd::sensing::perception::Perception;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::tick::Clock;

/// Lower goes first. From the top: the rank itself, the id of its owner, and how many have passed it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u64);

impl Rank {
    const LAST: Self = Self(u64::MAX);
    /// A borrowed rank lapses after this many hands, so none outlives its owner's claim for long.
    const MOST_HANDS: u64 = 60;

    fn claimed_at(tick: u32, id: u32) -> Self {
        Self(u64::from(tick) << 32 | u64::from(id) << 8)
    }

    fn metres_from_goal(metres: f32, id: u32) -> Self {
        Self::claimed_at(1 << 31 | metres.max(0.0).to_bits(), id)
    }

    fn is_claim(self) -> bool {
        self.0 >> 63 == 0
    }

    fn is_own_claim(self) -> bool {
        self.is_claim() && self.0 & 0xff == 0
    }

    fn owner(self) -> u32 {
        self.0 as u32 >> 8
    }

    fn passed_on(self) -> Option<Self> {
        (self.0 & 0xff < Self::MOST_HANDS).then(|| Self(self.0 + 1))
    }
}

/// What somebody asks of those round them.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    rank: Rank,
    /// The unit direction in which this person needs room.
    wish: Vec2,
    /// How fast they need it, in m/s. Passing this on lets a whole file back off together.
    haste: f32,
    pub(super) batch: Batch,
}

impl Default for Claim {
    fn default() -> Self {
        Self { rank: Rank::LAST, wish: Vec2::ZERO, haste: 0.0, batch: Batch::default() }
    }
}

#[derive(Component, Clone, Copy, Debug, Default)]
pub(crate) struct RightOfWay {
    pub(crate) claim: Claim,
    /// The tick at which they entered a passage too narrow to pass in, while they are in it.
    in_file_since: Option<u32>,
    /// The tick since which they have faced an oncoming stream.
    contest_since: u32,
    contest_ends: u32,
    batch: Batch,
    /// Their progress over the last few seconds.
    momentum: f32,
    /// What giving way added to their velocity in the last step.
    given: Vec2,
    /// How long they have had the right of way and got nowhere with it.
    seconds_wasted: f32,
}

/// People give way until their cores are this many metres apart: going the same way, and face to face.
const ROOM: [f32; 2] = [0.04, 0.07];
/// They leave this many metres beside somebody in a batch, so that nobody slips into the doorway against it.
const BATCH_BERTH: f32 = 0.42;
/// The seconds in which they make that room.
const YIELD_TIME: f32 = 0.15;
/// In a crush, people clear the lane of somebody with the right of way from this many metres off.
pub(crate) const LANE_CLEARED: f32 = 0.9;
/// A claim is kept through this many seconds without anybody oncoming.
const CLAIM_KEPT: f64 = 2.0;
/// Walking on at full speed counts as much as having waited this many seconds.
const MOMENTUM_WORTH: f32 = 100.0;
const MOMENTUM_MEMORY: f32 = 3.0;
/// Those in a batch count as under way, though they have only just moved off.
const BATCH_MOMENTUM: f32 = 0.6;
/// Somebody who stands this many seconds with the right of way loses their turn, so that no order is stuck for good.
const TURN_WASTED: f32 = 4.0;
/// How fast people back away from somebody with the right of way, in m/s.
const BACKING_SPEED: f32 = 0.35;

#[derive(Clone, Copy)]
pub(crate) struct Walker<'a> {
    pub id: u32,
    pub position: &'a Position,
    pub body: &'a Body,
    pub route: &'a Route,
    pub perception: &'a Perception,
}

impl Walker<'_> {
    fn is_stopped_by_wall(&self, way: Vec2) -> bool {
        let wall = self.perception.wall;
        wall.length_squared() < (self.body.core() + 0.02).powi(2) && wall.dot(way) > 0.0
    }

    /// Somebody who walks into a wall slides along it, and that is where they need room.
    fn along_wall(&self, intent: Vec2) -> Vec2 {
        if self.is_stopped_by_wall(intent) && self.perception.wall != Vec2::ZERO {
            intent.reject_from(self.perception.wall)
        } else {
            intent
        }
    }
}

/// What somebody with right of way asks.
#[derive(Clone, Copy)]
struct Demand {
    rank: Rank,
    haste: f32,
    /// The unit direction away from them, and the least speed in it. Below zero, one may still come nearer.
    away: (Vec2, f32),
    /// The same for getting out of their lane.
    aside: (Vec2, f32),
}

impl Demand {
    /// What the person in `slot`, at `offset`, asks of `walker` if they come with `rank`.
    fn of(slot: usize, offset: Vec2, rank: Rank, walker: &Walker, snapshot: &Snapshot) -> Option<Self> {
        let (other, wall) = (&snapshot.details[slot].claim, walker.perception.wall);
        let (cores, distance) = (walker.body.core() + CORE_SHARE * snapshot.radius(slot), offset.length());
        let is_abreast = offset.dot(other.wish).abs() < 0.5 * distance;
        if is_abreast
            && distance < cores + 0.02
            && snapshot.details[slot].progress < WEDGED
            && wall.length_squared() < (2.0 * cores).powi(2)
        {
            // Two abreast in a narrowing are not in each other's lane, yet neither gets in until one steps back.
            return Some(Self {
                rank,
                haste: 0.0,
                away: (-other.wish, BACKING_SPEED),
                aside: (offset / -distance, 0.0),
            });
        }
        let is_oncoming = other.rank.is_own_claim()
            && snapshot.details[slot].progress > STALLED
            && other.wish.dot(walker.route.direction) < 0.5;
        let (room, side) = (ROOM[usize::from(rank.is_claim())], -other.wish.perp_dot(offset));
        let berth = if other.batch.is_running() { BATCH_BERTH } else { room };
        let in_lane = cores + if is_oncoming { berth } else { 0.0 } - side.abs();
        if in_lane <= 0.0 || -offset.dot(other.wish) <= 0.1 * distance {
            return None;
        }
        let (away, out) = (-offset / distance, other.wish.perp() * side.signum());
        let haste = other.haste * other.wish.dot(away);
        let needed = haste + (cores + room - distance) / YIELD_TIME;

        Some(if needed > 0.0 && walker.is_stopped_by_wall(away) {
            // There is no stepping aside, so they back off along the wall.
            let along = wall.normalize().perp() * wall.perp_dot(away + 0.5 * other.wish).signum();
            Self { rank, haste: other.haste, away: (along, needed), aside: (away, 0.0) }
        } else if is_oncoming {
            Self { rank, haste, away: (away, needed.max(0.0)), aside: (out, (in_lane / YIELD_TIME).min(BACKING_SPEED)) }
        } else {
            Self { rank, haste, away: (away, needed), aside: (out, if needed > 0.0 { 0.5 * needed } else { -1e3 }) }
        })
    }

    fn is_pressing(&self) -> bool {
        self.away.1 > 0.0
    }

    fn met_by(&self, velocity: Vec2) -> Vec2 {
        [self.aside, self.away]
            .into_iter()
            .fold(velocity, |met, (way, speed)| met + way * (speed - met.dot(way)).max(0.0))
    }

    /// The direction in which it makes one need room in turn, if it does.
    fn wish(&self) -> Option<Vec2> {
        (self.away.0 * self.away.1.max(0.0) + self.aside.0 * self.aside.1.max(0.0)).try_normalize()
    }
}

impl RightOfWay {
    /// The velocity that is left of `intent` after giving way.
    #[inline(always)]
    pub(crate) fn give_way(&mut self, walker: &Walker, intent: Vec2, snapshot: &Snapshot, clock: Clock) -> Vec2 {
        let Walker { id, route, .. } = *walker;
        let own = self.contest(walker, snapshot, clock).unwrap_or_else(|| Rank::metres_from_goal(route.remaining, id));
        let wish = walker.along_wall(intent).normalize_or(route.direction);
        let haste = if own.is_claim() { BACKING_SPEED } else { 0.0 };
        self.claim = Claim { rank: own, wish, haste, batch: self.batch.shown(clock) };
        self.yielding(walker, intent, snapshot, clock)
    }

    /// The velocity of somebody who has yet to set off. They rank last, so they step aside for anybody whom they hold up.
    pub(crate) fn make_room(&mut self, walker: &Walker, snapshot: &Snapshot, clock: Clock) -> Vec2 {
        self.claim = Claim::default();
        let mut is_asked = false;
        walker.perception.close.for_each(snapshot, walker.position, walker.id, |slot, _| {
            let other = &snapshot.details[slot];
            is_asked |=
                other.progress < STALLED || snapshot.course(slot) == Vec2::ZERO && other.claim.rank != Rank::LAST;
        });
        if !is_asked {
            self.given = Vec2::ZERO;
            return Vec2::ZERO;
        }
        self.yielding(walker, Vec2::ZERO, snapshot, clock)
    }

    #[inline(always)]
    fn yielding(&mut self, walker: &Walker, intent: Vec2, snapshot: &Snapshot, clock: Clock) -> Vec2 {
        let met =
            if walker.perception.close.is_anybody() { self.meet_demands(walker, intent, snapshot) } else { intent };
        // Demands come and go from step to step, and following each at once would make a queue shake.
        self.given = self.given.lerp(met - intent, (clock.seconds() / YIELD_TIME).min(1.0));
        if self.given.length_squared() < 1e-8 {
            self.given = Vec2::ZERO;
        }
        intent + self.given
    }

    fn meet_demands(&mut self, walker: &Walker, intent: Vec2, snapshot: &Snapshot) -> Vec2 {
        let (Walker { id, position, perception, .. }, own) = (*walker, self.claim.rank);
        // The first in rank of those who only ask for their lane, and of those who press, so neither hides the other.
        let mut demands: [Option<Demand>; 2] = [None; 2];
        perception.close.for_each(snapshot, position, id, |slot, offset| {
            let rank = snapshot.details[slot].claim.rank.passed_on().filter(|rank| *rank < own && rank.owner() != id);
            let demand = rank.and_then(|rank| Demand::of(slot, offset, rank, walker, snapshot));
            if let Some(demand) = demand.filter(|demand| demand.met_by(intent) != intent || demand.is_pressing()) {
                let first = &mut demands[usize::from(demand.is_pressing())];
                *first = first.filter(|first| first.rank < demand.rank).or(Some(demand));
            }
        });
        demands.into_iter().flatten().fold(intent, |velocity, demand| {
            if let Some(wish) = demand.wish() {
                self.claim = Claim { rank: demand.rank, wish, haste: demand.haste.min(demand.away.1), ..default() };
            }
            demand.met_by(velocity)
        })
    }

    /// The rank of somebody who faces more strangers than companions, and is not just standing in a queue.
    #[inline(always)]
    fn contest(&mut self, walker: &Walker, snapshot: &Snapshot, clock: Clock) -> Option<Rank> {
        let Walker { id, position, route, perception, .. } = *walker;
        let tick = clock.tick as u32;
        self.momentum += (route.progress - self.momentum) * clock.seconds() / MOMENTUM_MEMORY;
        self.in_file_since = perception.is_in_single_file.then(|| self.in_file_since.unwrap_or(tick));
        let has_turn = perception.oncoming != [0.0; 2] && self.batch.has_turn(walker, snapshot, clock);
        if has_turn {
            self.momentum = self.momentum.max(BATCH_MOMENTUM);
        }
        if has_turn || perception.is_outnumbered() && (route.progress < STALLED || tick < self.contest_ends) {
            if tick >= self.contest_ends {
                self.contest_since = tick;
            }
            self.contest_ends = tick + clock.ticks_in(CLAIM_KEPT) as u32;
        }
        if tick >= self.contest_ends || route.speed == 0.0 {
            return None;
        }
        if route.progress > STALLED {
            self.seconds_wasted = 0.0;
        } else if self.claim.rank.is_own_claim() {
            self.seconds_wasted += clock.seconds();
        }
        if self.seconds_wasted > TURN_WASTED {
            (self.seconds_wasted, self.contest_since, self.in_file_since) =
                (0.0, tick, self.in_file_since.and(Some(tick)));
        }
        let is_queueing = route.progress < STALLED
            && perception
                .leader
                .is_some_and(|leader| is_ahead_in_queue(leader.slot as usize, snapshot, position, route));
        let delay = (1.0 - self.momentum) * MOMENTUM_WORTH / clock.seconds();
        // Whoever is in a narrow passage cannot step aside, so goes before all who are not; there, the first in goes first.
        let since = self.in_file_since.unwrap_or(1 << 30 | (self.contest_since + delay as u32));
        (!is_queueing).then(|| Rank::claimed_at(since, id))
    }
}

/// Whether the person in `slot` is ahead of one in the same queue. Those at the head of a queue never are behind anybody,
/// so they always edge on.
#[inline(always)]
pub(crate) fn is_ahead_in_queue(slot: usize, snapshot: &Snapshot, position: &Position, route: &Route) -> bool {
    const SAME_WAY: f32 = 0.8;
    let course = snapshot.course(slot);
    let is_nearer = (course != Vec2::ZERO) & (snapshot.details[slot].remaining < route.remaining);
    let is_in_front = || {
        (course.dot(route.direction) > SAME_WAY)
            & ((snapshot.point(slot) - position.point).dot(course + route.direction) > 0.0)
    };
    if Some(snapshot.stream(slot)) == route.field { is_nearer } else { is_in_front() }
}
