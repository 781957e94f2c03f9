//! Kinds of people: how urgent they are, of what age, and whether on wheels.

use super::{Quantity, choices};

/// How hard people press on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Urgency {
    /// The occupants of a building in a drill.
    #[default]
    Calm,
    /// Volunteers in a laboratory.
    Brisk,
    /// They press forward.
    Eager,
}

choices!(Urgency { "calm" => Urgency::Calm, "brisk" => Urgency::Brisk, "eager" => Urgency::Eager });

impl Urgency {
    pub fn name(self) -> &'static str {
        ["calm", "brisk", "eager"][self as usize]
    }
}

/// Somebody on foot, by their age, or what they are in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Occupant {
    #[default]
    Adult,
    Child,
    Elderly,
    Wheelchair,
    Bed,
    EvacuationChair,
}

impl Occupant {
    pub const ALL: [Self; 6] =
        [Self::Adult, Self::Child, Self::Elderly, Self::Wheelchair, Self::Bed, Self::EvacuationChair];

    pub fn name(self) -> &'static str {
        ["adult", "child", "elderly", "wheelchair", "bed", "evacuation-chair"][self as usize]
    }

    pub fn is_wheeled(self) -> bool {
        matches!(self, Self::Wheelchair | Self::Bed | Self::EvacuationChair)
    }

    /// The free speed, in m/s: Weidmann's, and what his curve by age has at about 10 and 70 years. The mean on wheels is
    /// that of Boyce et al. 1999 for a manual wheelchair, from memory.
    pub const fn speed(self) -> Quantity {
        match self {
            Self::Adult => Quantity::normal(1.34, 0.26, 0.5, 2.2),
            Self::Child => Quantity::normal(1.15, 0.21, 0.5, 1.8),
            Self::Elderly => Quantity::normal(1.07, 0.19, 0.5, 1.7),
            Self::Wheelchair | Self::Bed | Self::EvacuationChair => Quantity::normal(0.69, 0.13, 0.3, 1.08),
        }
    }

    /// Half the width, in metres.
    pub fn radius(self) -> f64 {
        match self {
            Self::Adult | Self::Elderly => 0.2,
            Self::Child => 0.175,
            Self::Wheelchair => 0.38,
            Self::Bed => 0.5,
            Self::EvacuationChair => 0.28,
        }
    }

    /// The one that stands for all who take as much of a lift.
    pub(crate) fn in_a_lift(self) -> Self {
        match self {
            Self::Adult | Self::Child | Self::Elderly => Self::Adult,
            Self::Wheelchair | Self::EvacuationChair => Self::Wheelchair,
            Self::Bed => Self::Bed,
        }
    }
}

/// The share of each kind of occupant in a crowd. They sum to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mix(pub [f64; Occupant::ALL.len()]);

impl Mix {
    pub fn only(group: Occupant) -> Self {
        Self(Occupant::ALL.map(|other| f64::from(other == group)))
    }

    /// Those that it has, with their shares.
    pub fn groups(self) -> impl Iterator<Item = (Occupant, f64)> + Clone {
        Occupant::ALL.into_iter().zip(self.0).filter(|(_, share)| *share > 0.0)
    }

    /// The group whose share of `0..1` holds `place`.
    pub(crate) fn at(self, mut place: f64) -> Occupant {
        let passed = self.groups().find(|(_, share)| {
            place -= share;
            place < 0.0
        });
        passed.or(self.groups().last()).map(|(group, _)| group).unwrap_or_default()
    }
}
