//! What the air does to people. The manual's page on fire gives each law's source and range.

use libm::{exp, pow};

use super::air::{Air, Hazard, SIGN_CONSTANT};
use crate::level::fire::{Hazards, HeatLaw, SpeedLaw, ToxicLaw};

/// No dose rises faster than this a second, so that every sum stays a number.
const QUICKEST: f64 = 100.0;

impl SpeedLaw {
    /// The share of their speed in clear air that is left to somebody.
    pub(super) fn pace(self, free_speed: f32, extinction: f32) -> f32 {
        let (clear, smoke) = (f64::from(free_speed), f64::from(extinction));
        if smoke <= 0.0 || clear <= 0.0 {
            return 1.0;
        }
        let speed = match self {
            Self::FrantzichNilsson => clear * (1.0 - 0.057 * smoke / 0.706).max(0.1),
            Self::Fridolf => (clear - 0.34 * (3.0 - 2.0 / smoke)).max(0.2),
            Self::Jin => (clear
                * (1.002_571_5 - smoke * (0.066_068_45 + smoke * (0.059_576_71 + smoke * 0.549_916_16))))
                .max(0.3),
            Self::JinIrritant => (clear * (0.988_158_598 - pow(112_236.055_3, smoke - 0.532_027_513))).max(0.3),
        };
        (speed / clear).min(1.0) as f32
    }
}

impl ToxicLaw {
    fn per_minute(self, air: Air) -> f64 {
        let [co, co2, o2, hcn] =
            [Hazard::Co, Hazard::Co2, Hazard::O2, Hazard::Hcn].map(|gas| f64::from(air[gas]).max(0.0));
        let has_poison = co > 0.0 || hcn > 0.0;
        match self {
            Self::Fds => {
                let panting = || if co2 > 0.0 { exp(0.1903 * co2 + 2.0004) / 7.1 } else { 1.0 };
                let poison = || (2.764e-5 * pow(co, 1.036) + (exp(hcn / 43.0) - 1.0) / 220.0) * panting();
                let lack_of_oxygen = if o2 < 20.0 { exp(0.54 * (20.9 - o2) - 8.13) } else { 0.0 };
                lack_of_oxygen + if has_poison { poison() } else { 0.0 }
            }
            Self::Iso if has_poison => (co / 35_000.0 + pow(hcn, 2.36) / 1.2e6) * exp(co2 / 5.0),
            Self::Iso => 0.0,
        }
    }
}

impl HeatLaw {
    fn per_minute(self, air: Air) -> f64 {
        /// The laws never quite reach 0, and would give a dose in any warm room.
        const HARMLESS: f64 = 30.0;
        match (self, f64::from(air[Hazard::Heat])) {
            (_, ..=HARMLESS) => 0.0,
            (Self::LightClothes, heat) => pow(heat, 3.4) / 5e7,
            (Self::Clothed, heat) => pow(heat, 3.61) / 4.1e8,
            (Self::Purser, heat) => 1.0 / (2e31 * pow(heat, -16.963) + 4e8 * pow(heat, -3.7561)),
        }
    }
}

impl Hazards {
    /// Of the toxic dose and of the heat dose, a second.
    pub(super) fn dose_rates(&self, air: Air) -> [f64; 2] {
        [self.toxic_law.per_minute(air), self.heat_law.per_minute(air)].map(|rate| (rate / 60.0).min(QUICKEST))
    }

    pub fn most_extinction(&self) -> f64 {
        self.extinction_limit.unwrap_or(f64::from(SIGN_CONSTANT) / self.visibility_limit)
    }
}

/// The wanted values were worked out from the published formulas, apart from this code.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_near(value: f64, wanted: f64) {
        assert!((value / wanted - 1.0).abs() < 2e-3 || value == wanted, "{value} is not {wanted}");
    }

    #[test]
    fn each_speed_law_gives_its_time_for_100_metres() {
        let laws = [SpeedLaw::FrantzichNilsson, SpeedLaw::Fridolf, SpeedLaw::Jin, SpeedLaw::JinIrritant];
        for (extinction, times) in [
            (0.0, [80.0; 4]),
            (0.5, [83.4, 80.0, 90.3, 267.5]),
            (1.0, [87.0, 109.9, 244.6, 333.3]),
            (3.0, [105.6, 219.0, 333.3, 333.3]),
            (7.5, [202.8, 311.9, 333.3, 333.3]),
            (10.0, [415.3, 335.6, 333.3, 333.3]),
            (100.0, [800.0, 422.3, 333.3, 333.3]),
        ] {
            for (law, time) in laws.into_iter().zip(times) {
                assert_near(80.0 / f64::from(law.pace(1.25, extinction)), time);
                assert!(law.pace(0.15, extinction) <= 1.0, "{law:?} speeds up a slow walker");
            }
        }
    }

    fn gases([co, co2, o2, hcn]: [f32; 4]) -> Air {
        Air([0.0, 20.0, co, co2, o2, hcn])
    }

    #[test]
    fn each_toxic_law_gives_its_time_to_a_dose_of_one() {
        for (mixture, fds, iso) in [
            ([1000.0, 2.0, 15.0, 0.0], 981.7, 1407.7),
            ([0.0, 0.0, 12.0, 0.0], 1666.3, f64::INFINITY),
            ([1000.0, 0.0, 21.0, 0.0], 1692.8, 2100.0),
            ([1000.0, 3.43, 21.0, 0.0], 846.5, 1057.5),
            ([5000.0, 2.0, 18.0, 0.0], 208.7, 281.5),
            ([1000.0, 2.0, 18.0, 100.0], 502.8, 556.2),
        ] {
            assert_near(60.0 / ToxicLaw::Fds.per_minute(gases(mixture)), fds);
            assert_near(60.0 / ToxicLaw::Iso.per_minute(gases(mixture)), iso);
        }
    }

    #[test]
    fn forty_seconds_in_each_of_three_mixtures_give_the_dose_of_pathfinders_check() {
        let mixtures = [[1023.0, 0.6511, 13.4315, 0.0], [768.0, 0.4984, 15.2632, 0.0], [512.0, 0.3455, 17.0985, 0.0]];
        assert_near(mixtures.map(|each| ToxicLaw::Fds.per_minute(gases(each)) * 40.0 / 60.0).iter().sum(), 0.07896);
    }

    #[test]
    fn each_heat_law_gives_its_minutes_to_a_dose_of_one() {
        for (law, minutes) in [
            (HeatLaw::Clothed, [f64::INFINITY, 156.2, 24.70, 5.72]),
            (HeatLaw::LightClothes, [f64::INFINITY, 45.0, 7.92, 1.996]),
            (HeatLaw::Purser, [f64::INFINITY, 97.5, 12.30, 2.68]),
        ] {
            for (heat, wanted) in [25.0, 60.0, 100.0, 150.0].into_iter().zip(minutes) {
                assert_near(1.0 / law.per_minute(Air([0.0, heat, 0.0, 0.0, 20.9, 0.0])), wanted);
            }
        }
    }
}
