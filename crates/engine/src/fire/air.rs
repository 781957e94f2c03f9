//! What is in the air at one place and time.

use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hazard {
    /// The extinction coefficient, a metre.
    Smoke,
    /// In °C.
    Heat,
    /// In ppm.
    Co,
    /// In per cent, as is the next.
    Co2,
    O2,
    /// In ppm.
    Hcn,
}

impl Hazard {
    pub const ALL: [Self; 6] = [Self::Smoke, Self::Heat, Self::Co, Self::Co2, Self::O2, Self::Hcn];

    pub fn name(self) -> &'static str {
        ["smoke", "temperature", "CO", "CO2", "O2", "HCN"][self as usize]
    }

    pub(super) fn is_gas(self) -> bool {
        self >= Self::Co
    }
}

/// Visibility times extinction, for a sign that reflects light (Jin).
pub(super) const SIGN_CONSTANT: f32 = 3.0;
/// As in FDS, nobody is said to see further than this many metres.
pub(super) const FURTHEST_SIGHT: f32 = 30.0;
/// Thinner smoke than this goes unnoticed.
pub(super) const HAZE: f32 = SIGN_CONSTANT / FURTHEST_SIGHT;
/// The extinction of a kilogram of soot in a cubic metre, as FDS has it, and that of an optical density of 1.
pub(super) const SOOT_EXTINCTION: f32 = 8700.0;
pub(super) const PER_OPTICAL_DENSITY: f32 = std::f32::consts::LN_10;

/// In metres.
pub fn visibility_in(extinction: f32) -> f32 {
    if extinction > HAZE { SIGN_CONSTANT / extinction } else { FURTHEST_SIGHT }
}

/// The longest visibility stands for clear air.
pub(super) fn extinction_at(visibility: f32) -> f32 {
    if visibility >= FURTHEST_SIGHT { 0.0 } else { SIGN_CONSTANT / visibility.clamp(0.001, FURTHEST_SIGHT) }
}

/// By [`Hazard`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Air(pub [f32; 6]);

impl Air {
    pub const CLEAR: Self = Self([0.0, 20.0, 0.0, 0.0, 20.9, 0.0]);

    /// The worse of each. What is not a number has no say.
    pub(super) fn or_worse(self, other: Self) -> Self {
        Self(Hazard::ALL.map(|hazard| match hazard {
            Hazard::O2 => self[hazard].min(other[hazard]),
            _ => self[hazard].max(other[hazard]),
        }))
    }
}

impl Default for Air {
    fn default() -> Self {
        Self::CLEAR
    }
}

impl Index<Hazard> for Air {
    type Output = f32;

    fn index(&self, hazard: Hazard) -> &f32 {
        &self.0[hazard as usize]
    }
}
