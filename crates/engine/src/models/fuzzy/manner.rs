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
    /// Their time gap, as a multiple of that of brisk adults.
    pub gap: f32,
    /// They stop this many metres behind somebody who stands.
    pub stops_at: f32,
    /// What one person a square metre feels like.
    pub density: f32,
    /// How much further off others feel where routes converge, as a share.
    pub rivalry: f32,
    /// How much nearer others feel right against a wall, as a share.
    pub wall_crowding: f32,
    /// The share of a swerve that they leave out, round somebody who goes their way in a crowd.
    pub keeps_place: f32,
    /// In a queue, they keep this many metres from all who are before them.
    pub keeps: f32,
}

impl Manner {
    fn brisk(given: &FuzzyParameters) -> Self {
        Self {
            gap: 1.0,
            stops_at: given.risk_distance,
            density: 1.0,
            rivalry: given.rivalry,
            wall_crowding: given.wall_crowding,
            keeps_place: 1.0 - given.queue_jumping,
            keeps: 0.0,
        }
    }

    /// With so many `metres` more when standing.
    fn with_room(self, metres: f32) -> Self {
        /// In metres: between the centres of neighbours in a crowd that comes to a stop.
        const JAM_SPACING: f32 = 0.5;
        Self { stops_at: self.stops_at + metres, density: self.density * (1.0 + metres / JAM_SPACING).powi(2), ..self }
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
        let reach = |radius: f32| self.keeps + body.radius + radius - ORDINARY_TOUCH;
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
        let brisk = Manner::brisk(given);
        let calm = Manner {
            gap: 1.0 + given.calm_gap,
            density: given.calm_density,
            rivalry: 0.0,
            wall_crowding: given.calm_wall_crowding,
            keeps: given.calm_distance,
            ..brisk
        };
        let eager = Manner { keeps_place: 1.0 - given.eager_jumping, ..brisk.with_room(-given.eager_press) };
        let waiting = Manner { keeps: given.waiting_distance, ..calm };
        Self([calm, brisk, eager, waiting].map(|adult| {
            Occupant::ALL.map(|occupant| match occupant {
                Occupant::Child => Manner { gap: adult.gap + given.child_gap, ..adult },
                Occupant::Elderly => Manner { gap: adult.gap + given.elderly_gap, ..adult },
                _ => adult,
            })
        }))
    }

    #[inline(always)]
    pub fn of(&self, body: &Body, route: &Route) -> Manner {
        // Somebody who has fallen behind their group takes every opening.
        let urgency = if route.is_catching_up { Urgency::Eager } else { body.urgency };
        self.0[if is_waiting(route) & (body.urgency != Urgency::Eager) { 3 } else { urgency as usize }]
            [body.occupant as usize]
    }
}

impl FuzzyParameters {
    /// With no difference by urgency or age.
    pub(super) fn all_alike(self) -> Self {
        Self {
            calm_gap: 0.0,
            calm_density: 1.0,
            calm_wall_crowding: 0.0,
            calm_wall_cost: 1.0,
            eager_press: 0.0,
            eager_jumping: self.queue_jumping,
            child_gap: 0.0,
            elderly_gap: 0.0,
            calm_distance: 0.0,
            waiting_distance: 0.0,
            ..self
        }
    }
}
