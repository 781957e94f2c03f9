//! Random numbers that depend only on the seed and on what they are for, never on the order of work.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// Keeps the streams apart, so that one more draw for one purpose changes no other.
/// Every result depends on the numbers.
#[derive(Clone, Copy)]
pub enum Purpose {
    Placement = 1,
    Traits,
    Arrival,
    Destination,
    Parting,
    Fluctuation,
    Cell = 40,
    SteeringWander,
    Journey = 60,
    Stay,
    Whim = 80,
    Belt = 100,
    Service,
    Help,
    Patience,
    Headway,
}

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64, purpose: Purpose, who: u32, tick: u64) -> Self {
        let mixed = [purpose as u64, u64::from(who), tick]
            .into_iter()
            .fold(seed, |state, word| Xoshiro256PlusPlus::seed_from_u64(state).next_u64() ^ word);
        Self(Xoshiro256PlusPlus::seed_from_u64(mixed))
    }

    /// Uniform on 0..1. Made here from raw bits, which are all that `rand` promises to keep.
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    pub fn index(&mut self, length: usize) -> usize {
        (self.unit() * length as f64) as usize
    }

    /// Standard normal, by Box and Muller's transform.
    pub fn normal(&mut self) -> f64 {
        let radius = (-2.0 * libm::log(1.0 - self.unit())).sqrt();
        radius * libm::cos(std::f64::consts::TAU * self.unit())
    }

    /// With a mean of 1.
    pub fn exponential(&mut self) -> f64 {
        -libm::log(1.0 - self.unit())
    }

    pub fn direction(&mut self) -> bevy::math::Vec2 {
        let (sine, cosine) = libm::sincos(std::f64::consts::TAU * self.unit());
        bevy::math::Vec2::new(cosine as f32, sine as f32)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }
}
