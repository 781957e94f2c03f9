//! What the models that sum forces have in common. Every force is per unit of mass, so in m/s².

mod balance;
mod surroundings;

pub(super) use self::balance::{Balance, Contact};
pub(super) use self::surroundings::{for_each_neighbour, for_each_wall};

use std::ops::{Add, Mul};

use bevy::math::Vec2;

use crate::crowd::progress::HELD_UP;
use crate::crowd::{Route, Seed};
use crate::random::{Purpose, Random};
use crate::simd::Reciprocal;
use crate::tick::Clock;

/// e^−x for x ≥ 0, to within 0.0001. Plain arithmetic, so it is quick and every processor gives the same bits.
#[inline(always)]
pub(super) fn decay<T>(x: T) -> T
where
    T: Copy + Mul<Output = T> + Mul<f32, Output = T> + Add<f32, Output = T> + Reciprocal,
{
    let eighth = x * 0.125;
    let root = (eighth * (eighth * (eighth * (eighth * (1.0 / 24.0) + 1.0 / 6.0) + 0.5) + 1.0) + 1.0).reciprocal();
    let squared = root * root;
    (squared * squared) * (squared * squared)
}

/// Each random push lasts this many seconds, so that its effect does not depend on the time step.
pub(crate) const FLUCTUATION_SPELL: f64 = 0.5;

/// A random push, of length up to 1, on somebody who is held up. Without it, forces in balance stay so for good.
pub(super) fn fluctuation(id: u32, route: &Route, seed: Seed, clock: Clock) -> Vec2 {
    if route.progress >= HELD_UP || route.speed == 0.0 {
        return Vec2::ZERO;
    }
    let spell = (clock.tick + u64::from(id)) / clock.ticks_in(FLUCTUATION_SPELL);
    Random::new(seed.0, Purpose::Fluctuation, id, spell).direction() * (1.0 - route.progress / HELD_UP).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decay_is_the_exponential() {
        for x in (0..4000).map(|step| step as f32 * 0.01).chain([1e3, 1e12]) {
            assert!((decay(x) - libm::expf(-x)).abs() < 1e-4, "at {x}");
        }
    }
}
