//! Turns the people who were picked out into what the observers make of them.

use fearless_simd::prelude::*;

use super::observers::Observers;
use super::weigh::{Findings, LEAST_CLOSING, Picked, SAME_WAY};
use super::{Leader, Perception, Threat};
use crate::crowd::sensing::senses::{ORDINARY_TOUCH, Senses};
use crate::crowd::sensing::snapshot::Snapshot;
use crate::simd::{Floats, Mask, Ordered, Vectors};

/// The mean that a crowd gives which makes for a point about 2 m ahead, in metres. Convergence is full from there on.
const FULL_CONVERGENCE: f32 = 0.07;

/// Somebody as each observer has them: ahead and to the left.
struct Relative<S: Simd> {
    offset: Vectors<S>,
    velocity: Vectors<S>,
    /// The distance at which the two touch.
    touching: Floats<S>,
    is_standing: Mask<S>,
    goes_same_way: Mask<S>,
}

#[inline(always)]
fn relative<S: Simd>(simd: S, snapshot: &Snapshot, observers: &Observers<S>, picked: Picked<S>) -> Relative<S> {
    let other = snapshot.motion_of_each(simd, picked.slots);
    Relative {
        offset: (other.point - observers.point).seen_along(observers.heading),
        velocity: other.velocity.seen_along(observers.heading),
        touching: observers.radius + other.radius,
        is_standing: other.course.length_squared().simd_eq(0.0),
        goes_same_way: other.course.dot(observers.course).simd_gt(SAME_WAY),
    }
}

#[inline(always)]
fn neighbour<S: Simd>(simd: S, snapshot: &Snapshot, observers: &Observers<S>, picked: Picked<S>) -> Vectors<S> {
    let other = relative(simd, snapshot, observers, picked);
    let Vectors { x, y } = other.offset * (ORDINARY_TOUCH / other.touching);
    Vectors { x: x.only(picked.is_found), y: y.only(picked.is_found) }
}

/// Writes everything that is about people in the cone. `per_count` is the density that one weighted person stands for.
#[inline(always)]
pub(super) fn take_in<S: Simd>(
    simd: S,
    (snapshot, senses, per_count): (&Snapshot, &Senses, f32),
    observers: &Observers<S>,
    found: &Findings<S>,
    perceptions: &mut [Perception],
) {
    let leader = relative(simd, snapshot, observers, found.leader);
    let staggered = leader.offset.x + leader.offset.y * leader.offset.y * senses.stagger_for(observers.radius);
    let distance = staggered + ORDINARY_TOUCH - leader.touching;

    let threat = relative(simd, snapshot, observers, found.threat);
    let closing = Vectors { x: observers.eager_speed - threat.velocity.x, y: -threat.velocity.y };
    let closing_squared = closing.length_squared() + LEAST_CLOSING;
    let time = threat.offset.dot(closing) / closing_squared;
    let miss = closing.perp_dot(threat.offset) / (closing_squared.sqrt() * (threat.touching + observers.margin));
    let bearing_sine = threat.offset.y / threat.offset.length_squared().sqrt();
    // Somebody who is pulling ahead has the other in view, and the job of keeping clear.
    let is_threat = found.threat.is_found & closing.x.simd_gt(0.0);
    let time = is_threat.select(time, Floats::splat(simd, f32::INFINITY));
    let (miss, bearing_sine) = (miss.only(is_threat), bearing_sine.only(is_threat));
    let (left, right) =
        (neighbour(simd, snapshot, observers, found.left), neighbour(simd, snapshot, observers, found.right));

    let density = found.ahead * per_count;
    let gain = found.pulling_away / found.ahead.at_least(1e-3) + observers.eager_speed - observers.speed;
    let oncoming = [found.oncoming[0] * (2.0 * per_count), found.oncoming[1] * (2.0 * per_count)];
    let convergence = (found.converging / (found.ahead.at_least(1e-3) * FULL_CONVERGENCE)).at_least(0.0).at_most(1.0);
    let goes_same_way = threat.goes_same_way.to_bitmask();
    let (has_leader, is_standing) = (found.leader.is_found.to_bitmask(), leader.is_standing.to_bitmask());
    for (lane, seen) in (0..found.leader.slots.len()).zip(perceptions) {
        seen.leader = (has_leader >> lane & 1 == 1).then_some(Leader {
            slot: found.leader.slots[lane],
            distance: distance[lane],
            speed: leader.velocity.x[lane],
            is_standing: is_standing >> lane & 1 == 1,
        });
        seen.threat = Threat { time: time[lane], miss: miss[lane], bearing_sine: bearing_sine[lane] };
        (seen.convergence, seen.threat_goes_same_way) = (convergence[lane], goes_same_way >> lane & 1 == 1);
        seen.neighbours = [left.x[lane], left.y[lane], right.x[lane], right.y[lane]];
        (seen.density, seen.gain, seen.oncoming) = (density[lane], gain[lane], [oncoming[0][lane], oncoming[1][lane]]);
    }
}
