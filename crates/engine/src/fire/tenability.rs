//! When a place stops being tenable, which is its available safe egress time (ASET). Times are in seconds.

use super::air::{Air, Hazard};
use crate::level::fire::Hazards;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tenability {
    /// When a limit is first met. It is infinite if none is seen to be.
    pub fails_at: f64,
    /// The end of the data. It is below every time where there is none.
    pub known_until: f64,
}

/// The available time, less the required one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Margin {
    Exactly(f64),
    /// No limit is met before the data ends. It is infinite if the data never does.
    AtLeast(f64),
    Unknown,
}

impl Tenability {
    pub(super) const ALWAYS: Self = Self { fails_at: f64::INFINITY, known_until: f64::INFINITY };
    pub(super) const UNKNOWN: Self = Self { fails_at: f64::INFINITY, known_until: f64::NEG_INFINITY };

    pub(super) fn or_worse(self, other: Self) -> Self {
        Self { fails_at: self.fails_at.min(other.fails_at), known_until: self.known_until.min(other.known_until) }
    }

    pub(super) fn later_by(self, seconds: f64) -> Self {
        Self { fails_at: self.fails_at + seconds, known_until: self.known_until + seconds }
    }

    /// For a place that is in use until then.
    pub fn margin(self, required: f64) -> Margin {
        match self {
            Self { fails_at, known_until }
                if fails_at < required || fails_at.is_finite() && fails_at <= known_until =>
            {
                Margin::Exactly(fails_at - required)
            }
            Self { known_until, .. } if known_until >= required => Margin::AtLeast(known_until - required),
            _ => Margin::Unknown,
        }
    }
}

impl Margin {
    pub fn seconds(self) -> Option<f64> {
        match self {
            Self::Exactly(seconds) | Self::AtLeast(seconds) => Some(seconds),
            Self::Unknown => None,
        }
    }

    /// Lower is worse. What is not known comes between what is unsafe and what is safe.
    pub fn rank(self) -> f64 {
        self.seconds().unwrap_or(-f64::MIN_POSITIVE)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Limits<'a> {
    extinction: f64,
    temperature: f64,
    /// With the laws that it goes by.
    dose: Option<(f64, &'a Hazards)>,
}

impl<'a> Limits<'a> {
    pub fn of_people(hazards: &'a Hazards) -> Self {
        let (extinction, temperature) = (hazards.most_extinction(), hazards.temperature_limit);
        Self { extinction, temperature, dose: Some((hazards.dose_limit, hazards)) }
    }

    pub fn of_detectors(hazards: &Hazards) -> Self {
        Self { extinction: hazards.detection, temperature: f64::INFINITY, dose: None }
    }
}

/// Follows the air of one place through time. Between two looks it is taken to change evenly.
#[derive(Clone, Copy, Default)]
pub(super) struct Vigil {
    /// The time, the air, and the rates of the two doses.
    last: Option<(f64, Air, [f64; 2])>,
    doses: [f64; 2],
}

impl Vigil {
    /// When a limit was met, if that was by this `time`.
    pub fn look(&mut self, time: f64, air: Air, limits: Limits) -> Option<f64> {
        /// Air is held in single precision, so a value that was typed as the limit may come out just below it.
        const ROUNDING: f64 = 1.0 - 1e-7;
        let rates = limits.dose.map_or([0.0; 2], |(_, laws)| laws.dose_rates(air));
        let (since, before, rates_before) = self.last.replace((time, air, rates)).unwrap_or((time, air, rates));
        let (doses_before, most_dose) = (self.doses, limits.dose.map_or(f64::INFINITY, |(most, _)| most));
        self.doses = [0, 1].map(|dose| doses_before[dose] + (time - since) * rates[dose].midpoint(rates_before[dose]));
        let both = |hazard: Hazard| [before[hazard], air[hazard]].map(f64::from);
        let watched = [
            (both(Hazard::Smoke), limits.extinction),
            (both(Hazard::Heat), limits.temperature),
            ([doses_before[0], self.doses[0]], most_dose),
            ([doses_before[1], self.doses[1]], most_dose),
        ];
        let met = watched.into_iter().filter(|([_, now], limit)| *now >= limit * ROUNDING);
        let shares =
            met.map(|([was, now], limit)| if now > was { ((limit - was) / (now - was)).clamp(0.0, 1.0) } else { 0.0 });
        shares.reduce(f64::min).map(|share| since + share * (time - since))
    }
}
