//! One person's choice of a cell, made from the state that everybody sees.

use bevy::math::{IVec2, Vec2};
use smallvec::SmallVec;

use super::FuzzyAnt;
use super::ant::Claim;
use super::lattice::{Ground, Lattice, NEIGHBOURS};
use super::number::FuzzyNumber;
use super::utility::bearing;
use crate::crowd::{Body, CORE_SHARE, Snapshot, Switches, Wayfinder};
use crate::random::{Purpose, Random};

/// Somebody who is to choose in this tick, and what comes of it.
pub(super) struct Turn {
    pub id: u32,
    pub surface: u32,
    pub body: Body,
    pub from: Vec2,
    pub course: Vec2,
    /// The goal is less than a cell away.
    pub is_nearly_there: bool,
    /// The route now leads back the way that they came.
    pub has_overshot: bool,
    /// They have waited long enough to shove.
    pub is_insistent: bool,
    pub outcome: Outcome,
}

impl Turn {
    /// The place among the [`NEIGHBOURS`] of the cell straight ahead.
    pub fn ahead(&self) -> usize {
        (bearing(self.course) + 8.5) as usize % 8
    }
}

#[derive(Default)]
pub(super) struct Outcome {
    pub bid: Option<Bid>,
    /// The turns of those near enough to bid for the same floor.
    pub rivals: SmallVec<[u32; 12]>,
}

#[derive(Clone, Copy)]
pub(super) struct Bid {
    pub claim: Claim,
    /// The rank of the cell's fuzzy utility.
    pub utility: f64,
}

pub(super) struct AntContext<'a> {
    pub model: &'a FuzzyAnt,
    pub lattice: Lattice,
    pub wayfinder: Wayfinder<'a>,
    pub snapshot: &'a Snapshot,
    pub switches: Switches,
    /// The furthest that anybody moves in a tick, in metres.
    pub longest_step: f32,
    pub seed: u64,
    pub tick: u64,
}

pub(super) type Others<'a> = SmallVec<[(u32, &'a Claim); 32]>;

impl AntContext<'_> {
    /// The free cell of the highest utility U = τ^α·η^β / Σ τ^α·η^β.
    pub fn choose(&self, turn: &Turn) -> Outcome {
        let (parameters, lattice, mut outcome) = (&self.model.parameters, self.lattice, Outcome::default());
        let ground =
            Ground { lattice, wayfinder: self.wayfinder, body: &turn.body, surface: turn.surface, from: turn.from };
        let others = self.others_near(turn, &mut outcome);
        let (own, bearing) = (lattice.cell(turn.from), bearing(turn.course));
        let (ahead, staying) = (turn.ahead(), parameters.desirability_of_staying().rank());
        let mut random = Random::new(self.seed, Purpose::Cell, turn.id, self.tick);
        // Of equals the last wins, so which side that is must vary.
        let round = [1, 7][random.index(2)];

        let mut options = SmallVec::<[(Claim, FuzzyNumber); 8]>::new();
        for neighbour in (1..=8).map(|count| (ahead + count * round) % 8) {
            let desirability = parameters.desirability(neighbour, turn.course, bearing);
            let cell = own + NEIGHBOURS[neighbour];
            let spot = match neighbour == ahead {
                true => spot_ahead(&ground, cell, turn, &mut random),
                false if desirability.rank() > staying => ground.spot_in(cell),
                false => None,
            };
            let Some(claim) = spot.map(|spot| Claim::new(lattice, turn.from, spot, turn.body.core())) else { continue };
            if self.switches.avoidance && holder(&claim, &others, &ground).is_some() {
                continue;
            }
            let pheromone = match self.switches.avoidance {
                true => self.model.pheromone.at((turn.surface, claim.target)),
                false => parameters.pheromone_floor,
            };
            options.push((claim, parameters.attraction(pheromone, desirability)));
        }
        let sum = options.iter().fold(FuzzyNumber::ZERO, |sum, (_, attraction)| sum + *attraction);
        let bids = options.iter().map(|&(claim, attraction)| Bid { claim, utility: (attraction / sum).rank() });
        outcome.bid = bids.max_by(|a, b| a.utility.total_cmp(&b.utility));
        // With contact alone, people pick a cell blindly and then find it taken.
        if !self.switches.avoidance {
            outcome.bid = outcome.bid.filter(|bid| holder(&bid.claim, &others, &ground).is_none());
        }
        outcome
    }

    /// The claims that a move could run into. Notes the rivals on the way.
    fn others_near(&self, turn: &Turn, outcome: &mut Outcome) -> Others<'_> {
        let mut others = Others::new();
        if !self.switches.avoidance && !self.switches.has_contact() {
            return others;
        }
        let (own, longest) = (self.lattice.cell(turn.from), self.lattice.longest_move());
        let reach = longest + turn.body.core() + CORE_SHARE * self.snapshot.largest_radius;
        let is_beside = |cell: IVec2| (cell - own).abs().max_element() <= 1;
        for (slot, _) in self.snapshot.within(turn.surface, turn.from, reach + longest + self.longest_step) {
            let id = self.snapshot.id[slot];
            let ant = &self.model.colony[id];
            let Some(claim) = ant.claim.as_ref().filter(|_| id != turn.id) else { continue };
            outcome.rivals.extend(ant.turn);
            if is_beside(claim.origin) || is_beside(claim.target) || claim.path.distance(turn.from) < reach {
                others.push((id, claim));
            }
        }
        others
    }
}

/// Where the move straight ahead ends: in `cell`, unless the lattice is too coarse for the route here.
pub(super) fn spot_ahead(ground: &Ground, cell: IVec2, turn: &Turn, random: &mut Random) -> Option<Vec2> {
    /// The cosine of the widest angle between the route and a move that follows it.
    const ON_COURSE: f32 = 0.7;
    let needs_care = turn.is_nearly_there || turn.has_overshot && ground.is_near_wall();
    let is_on_course = |spot: &Vec2| (*spot - turn.from).normalize_or_zero().dot(turn.course) > ON_COURSE;
    let spot = if needs_care { None } else { ground.spot_in(cell).filter(is_on_course) };
    // Moves of one length could swing to and fro between the same two spots for good.
    spot.or_else(|| ground.spot_along(turn.course, random.between(0.12, 0.3) as f32))
}

/// O: whoever makes this move impossible. The part of a cell behind a wall is a cell of its own.
pub(super) fn holder(claim: &Claim, others: &Others, ground: &Ground) -> Option<u32> {
    let in_cell = |other: &Claim| {
        let place = if other.target == claim.target { other.path.to } else { other.path.from };
        claim.enters_cell_of(other) && !ground.has_wall_between(claim.path.to, place)
    };
    let found = others.iter().find(|(_, other)| in_cell(other));
    found.or_else(|| others.iter().find(|(_, other)| claim.brushes(other))).map(|(id, _)| *id)
}
