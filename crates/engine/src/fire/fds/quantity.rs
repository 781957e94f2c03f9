//! The quantities of FDS that tell of a hazard.

use crate::fire::air::{Hazard, PER_OPTICAL_DENSITY, SOOT_EXTINCTION, extinction_at};

/// Of those for smoke, the most direct comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Quantity {
    Extinction,
    OpticalDensity,
    SootDensity,
    Visibility,
    Temperature,
    /// As a volume fraction.
    Gas(Hazard),
}

impl Quantity {
    /// A slice's own file has only the first 30 letters of the name.
    pub fn named(name: &str) -> Option<Self> {
        let gas = |species: &str| name.strip_prefix(species).is_some_and(|rest| rest.starts_with(" VOLUME FRAC"));
        Some(match name {
            "TEMPERATURE" => Self::Temperature,
            "SOOT DENSITY" => Self::SootDensity,
            _ if name.ends_with("EXTINCTION COEFFICIENT") => Self::Extinction,
            _ if name.ends_with("OPTICAL DENSITY") => Self::OpticalDensity,
            _ if name.ends_with("VISIBILITY") => Self::Visibility,
            _ if gas("CARBON MONOXIDE") => Self::Gas(Hazard::Co),
            _ if gas("CARBON DIOXIDE") => Self::Gas(Hazard::Co2),
            _ if gas("OXYGEN") => Self::Gas(Hazard::O2),
            _ if gas("HYDROGEN CYANIDE") => Self::Gas(Hazard::Hcn),
            _ => return None,
        })
    }

    pub fn hazard(self) -> Hazard {
        match self {
            Self::Gas(gas) => gas,
            Self::Temperature => Hazard::Heat,
            _ => Hazard::Smoke,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Extinction => "extinction",
            Self::OpticalDensity => "optical density",
            Self::SootDensity => "soot density",
            Self::Visibility => "visibility",
            _ => self.hazard().name(),
        }
    }

    /// In the hazard's own unit, or else not a number.
    pub fn convert(self, value: f32) -> f32 {
        let converted = match self {
            Self::Extinction | Self::Temperature => value,
            Self::OpticalDensity => PER_OPTICAL_DENSITY * value,
            Self::SootDensity => SOOT_EXTINCTION * value,
            Self::Visibility => extinction_at(value),
            Self::Gas(Hazard::Co | Hazard::Hcn) => 1e6 * value,
            Self::Gas(_) => 100.0 * value,
        };
        if converted.abs() <= 1e7 { converted } else { f32::NAN }
    }
}
