//! How urgency and age change what the rules are asked. The rules themselves are those of brisk adults.

use bevy::math::Vec2;
use fearless_simd::prelude::*;

use super::FuzzyParameters;
use crate::crowd::sensing::senses::ORDINARY_TOUCH;
use crate::crowd::{Body, Position, Route, Snapshot, is_ahead_in_queue};
use crate::geometry::lesser;
use crate::level::{Occupant, Urgency};
use crate::routing::COST_OF_WAITING;
use crate::simd::Vectors;

/// Somebody who keeps more room than a brisk adult feels others to be nearer than they are, and an eager one further off.
#[derive(Clone, Copy, Debug)]
pub(super) struct Manner {
    /// The distance to the person ahead is multiplied by the first, and then the second is added.
    pub distance: [f32; 2],
    pub density: f32,
    /// In a queue, they keep this many metres from all who are before them.
    pub keeps: f32,
}

impl Manner {
    /// With a time gap of `gap` times the usual, and `room` metres more when standing.
    fn new(gap: f32, room: f32, keeps: f32, risk_distance: f32) -> Self {
        /// In metres: between the centres of neighbours in a crowd that comes to a stop.
        const JAM_SPACING: f32 = 0.5;
        let distance = [1.0 / gap, risk_distance - (risk_distance + room) / gap];
        Self { distance, density: (1.0 + room / JAM_SPACING).powi(2), keeps }
    }

    /// The speed along the route of somebody whom they have come too near to, if there is anybody. The rules are then
    /// asked about that person, wherever in front they stand, since a queue that only minds its lanes packs ever tighter.
    #[inline(always)]
    pub fn too_near<S: Simd>(
        self,
        simd: S,
        (position, body, route): (&Position, &Body, &Route),
        snapshot: &Snapshot,
    ) -> Option<f32> {
        /// People mind somebody beside them less, so two still go abreast on a stair.
        const SIDE_SHARE: f32 = 0.72;
        let side_share = if is_waiting(route) { 1.0 } else { SIDE_SHARE };
        /// Where the ground slows them, as on a stair, people take every other tread.
        const ON_STAIRS: f32 = 0.55;
        let keeps = if route.speed < body.free_speed { self.keeps.min(ON_STAIRS) } else { self.keeps };
        let reach = |radius: f32| keeps + body.radius + radius - ORDINARY_TOUCH;
        let (furthest, way, mut least) = (reach(snapshot.largest_radius), route.direction, f32::INFINITY);
        snapshot.sift_within(
            simd,
            (position.surface, position.point, furthest),
            #[inline(always)]
            |Vectors { x, y }| {
                let (ahead, aside) = (x * way.x + y * way.y, (x * way.y - y * way.x) / side_share);
                ahead.simd_gt(0.0) & (ahead * ahead + aside * aside).simd_lt(furthest * furthest)
            },
            #[inline(always)]
            |slot, offset| {
                let (ahead, aside) = (offset.dot(way), offset.perp_dot(way) / side_share);
                if ahead * ahead + aside * aside < reach(snapshot.radius(slot)).powi(2)
                    && (is_ahead_in_queue(slot, snapshot, position, route)
                        || is_waiting(route) && snapshot.course(slot) == Vec2::ZERO)
                {
                    least = lesser(snapshot.velocity(slot).dot(way), least);
                }
            },
        );
        (least < f32::INFINITY).then_some(least)
    }

    pub fn felt_distance(self, metres: f32) -> f32 {
        metres * self.distance[0] + self.distance[1]
    }
}

/// Whether a door or an exit has to open before they can leave.
#[inline(always)]
fn is_waiting(route: &Route) -> bool {
    route.field.is_some() & (route.remaining >= COST_OF_WAITING)
}

/// For each urgency and then for waiting, by kind of occupant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Manners([[Manner; Occupant::ALL.len()]; 4]);

impl Manners {
    pub fn new(given: &FuzzyParameters) -> Self {
        let gap_of = |occupant| match occupant {
            Occupant::Child => given.child_gap,
            Occupant::Elderly => given.elderly_gap,
            _ => 0.0,
        };
        let [calm, waiting] = [given.calm_distance, given.waiting_distance].map(|keeps| (given.calm_gap, 0.0, keeps));
        Self([calm, (0.0, 0.0, 0.0), (0.0, -given.eager_press, 0.0), waiting].map(|(gap, room, keeps)| {
            Occupant::ALL.map(gap_of).map(|own| Manner::new(1.0 + gap + own, room, keeps, given.risk_distance))
        }))
    }

    #[inline(always)]
    pub fn of(&self, body: &Body, route: &Route) -> Manner {
        self.0[if is_waiting(route) & (body.urgency != Urgency::Eager) { 3 } else { body.urgency as usize }]
            [body.occupant as usize]
    }
}

impl FuzzyParameters {
    /// With no difference by urgency or age.
    pub(super) fn all_alike(self) -> Self {
        Self {
            calm_gap: 0.0,

            eager_press: 0.0,
            child_gap: 0.0,
            elderly_gap: 0.0,
            calm_distance: 0.0,
            waiting_distance: 0.0,
            ..self
        }
    }
}
