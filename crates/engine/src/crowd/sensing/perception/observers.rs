//! Eight people, about to look round.

use fearless_simd::prelude::*;

use super::{CLOSE_MARGIN, Perception};
use crate::crowd::components::{Body, CORE_SHARE, Heading, Person, Position, Velocity};
use crate::crowd::deciding::route::Route;
use crate::crowd::moving::right_of_way::LANE_CLEARED;
use crate::crowd::sensing::senses::{ORDINARY_TOUCH, Senses};
use crate::simd::{Floats, Ordered, Vectors, Wholes, filled, floats, vectors, wholes};

/// In a crowd of this many people a square metre, nobody expects to pass without brushing shoulders.
const NO_MARGIN_DENSITY: f32 = 2.7;
/// From this many on, one's neighbours screen those beyond them.
const SCREENING_DENSITY: f32 = 2.0;

pub(super) type Looking<'a> = (&'a [Person], &'a [Position], &'a [Velocity], &'a [Heading], &'a [Body], &'a [Route]);

pub(super) struct Observers<S: Simd> {
    pub id: Wholes<S>,
    pub point: Vectors<S>,
    pub surface: Wholes<S>,
    pub stream: Wholes<S>,
    pub heading: Vectors<S>,
    /// The direction of their route.
    pub course: Vectors<S>,
    /// Along their heading: what they do, and the speed at which they judge whom they would run into.
    pub speed: Floats<S>,
    pub eager_speed: Floats<S>,
    pub radius: Floats<S>,
    /// The room they want between shoulders when passing.
    pub margin: Floats<S>,
    /// Everybody nearer than this is listed, seen or not.
    pub close_range: Floats<S>,
    /// How far to the side they see, in metres.
    pub breadth: Floats<S>,
}

impl<S: Simd> Observers<S> {
    #[inline(always)]
    pub fn new(
        simd: S,
        (persons, positions, velocities, headings, bodies, routes): Looking,
        last_seen: &[Perception],
        (senses, largest_radius): (&Senses, f32),
        longest_step: impl Fn(&Body) -> f32,
    ) -> Self {
        let (persons, positions, velocities) = (filled(persons), filled(positions), filled(velocities));
        let (headings, bodies, routes, last_seen) =
            (filled(headings), filled(bodies), filled(routes), filled(last_seen));
        let (heading, radius) = (vectors(simd, &headings, |way| way.0), floats(simd, &bodies, |body| body.radius));
        let speed = vectors(simd, &velocities, |velocity| velocity.0).dot(heading).at_least(0.0);
        let touching = radius + largest_radius;
        let is_in_crush = floats(simd, &routes, |route| route.progress).simd_lt(0.3)
            & floats(simd, &last_seen, |seen| seen.oncoming[0] + seen.oncoming[1]).simd_gt(0.0);
        let felt = is_in_crush.select(LANE_CLEARED + touching - ORDINARY_TOUCH, touching + CLOSE_MARGIN);
        let density = floats(simd, &last_seen, |seen| seen.density);
        let breadth =
            ((touching * (1.0 / ORDINARY_TOUCH)).at_least(1.0) * senses.breadth_in_a_crowd).at_least(senses.breadth);
        Self {
            id: wholes(simd, &persons, |person| person.id),
            point: vectors(simd, &positions, |position| position.point),
            surface: wholes(simd, &positions, |position| position.surface),
            stream: Wholes::from_fn(simd, |lane| routes[lane].stream(persons[lane].id)),
            heading,
            course: vectors(simd, &routes, |route| route.direction),
            speed,
            eager_speed: speed + senses.eagerness * (floats(simd, &routes, |route| route.speed) - speed),
            radius,
            margin: senses.margin * (NO_MARGIN_DENSITY - density).at_least(0.0).at_most(1.0),
            // Far enough that nobody beyond it can be reached in one move, by the two together.
            close_range: felt.at_least(CORE_SHARE * touching + 2.0 * floats(simd, &bodies, longest_step)),
            breadth: density.simd_gt(SCREENING_DENSITY).select(breadth, Floats::splat(simd, senses.range)),
        }
    }
}
