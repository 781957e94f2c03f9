//! How near and how dense others feel to somebody, which is what the rules are asked.
//!
//! The same people keep 2.5 to a square metre in a jammed corridor, and 7 before a gate in an open hall (Adrian et al.
//! 2020): they close up where they compete for a place, and not between walls.

use fearless_simd::prelude::*;

use super::FuzzyParameters;
use super::manner::Manner;
use crate::crowd::Perception;
use crate::simd::{Floats, LANES, Ordered, floats, mask, vectors};

/// A wall takes room from those who are nearer to it than this, in metres.
const WALL_REACH: f32 = 0.9;
/// From this many people a square metre, and wholly from one more, somebody is in a crowd and keeps their place in it.
const CROWD: f32 = 1.0;

#[derive(Clone, Copy)]
pub(super) struct Feel<S: Simd> {
    /// The distance at which they stop behind somebody, and the one that the rules call so, in metres.
    stops_at: Floats<S>,
    risk_distance: f32,
    /// What each metre beyond that feels like.
    metre: Floats<S>,
    /// People a square metre.
    pub density: Floats<S>,
    /// The share of a swerve that they make.
    pub swerve: Floats<S>,
}

impl<S: Simd> Feel<S> {
    #[inline(always)]
    pub fn new(simd: S, given: &FuzzyParameters, seen: &[Perception; LANES], manners: &[Manner; LANES]) -> Self {
        let pressing = floats(simd, seen, |seen| seen.convergence) * floats(simd, manners, |own| own.rivalry) + 1.0;
        let to_wall = vectors(simd, seen, |seen| seen.wall).length_squared().sqrt();
        let cramped =
            (1.0 - to_wall * (1.0 / WALL_REACH)).at_least(0.0) * floats(simd, manners, |own| own.wall_crowding) + 1.0;
        let room = pressing / cramped;
        let density = floats(simd, seen, |seen| seen.density);
        let in_crowd = (density - CROWD).at_least(0.0).at_most(1.0);
        let keeps_place = in_crowd * floats(simd, manners, |own| own.keeps_place);
        Self {
            stops_at: floats(simd, manners, |own| own.stops_at),
            risk_distance: given.risk_distance,
            metre: room / floats(simd, manners, |own| own.gap),
            density: density * floats(simd, manners, |own| own.density) / room.sqrt(),
            swerve: 1.0 - keeps_place.only(mask(simd, seen, |seen| seen.threat_goes_same_way)),
        }
    }

    #[inline(always)]
    pub fn distance(&self, metres: Floats<S>) -> Floats<S> {
        (metres - self.stops_at) * self.metre + self.risk_distance
    }
}
