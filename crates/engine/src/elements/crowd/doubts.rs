//! Traits that are allowed, but that hardly any crowd has. They are most often a slip of unit or of notation.

use super::Crowd;
use crate::elements::Builder;
use crate::level::Spread;

/// In m/s. Above the first, people run.
const FASTEST_WALK: f64 = 2.3;
const FASTEST_ON_STAIRS: f64 = 1.5;
/// In metres. Half the width of a wheelchair.
const WIDEST_RADIUS: f64 = 0.38;
/// Fewer than this may well all be in wheelchairs.
const MANY: u32 = 20;

impl Crowd {
    pub(super) fn doubt_traits(&self, level: &mut Builder) {
        let on_stairs = self.stair_speed.iter().flat_map(|both| [both.up, both.down]);
        let speeds = [("speed", self.speed, FASTEST_WALK), ("ramp_speed", self.ramp_speed, FASTEST_WALK)];
        for (key, speed, most) in speeds.into_iter().chain(on_stairs.map(|one| ("stair_speed", one, FASTEST_ON_STAIRS)))
        {
            let Some(speed) = speed.filter(|speed| speed.median() > most) else { continue };
            let remedy = match speed.spread {
                Spread::LogNormal { .. } => {
                    "lognormal takes the mean and the deviation of the logarithm; or use lognormal_mean"
                }
                _ => "give it in m/s: adults walk at about 1.3, and take stairs at about 0.7",
            };
            level.warn(key, format!("the median is {:.1} m/s, which is running", speed.median()), remedy);
        }
        let is_many = self.profile.is_none()
            && (self.count.is_some_and(|count| count >= MANY) || self.count.is_none() && self.positions.is_none());
        if let Some(radius) = self.radius.filter(|radius| is_many && radius.median() > WIDEST_RADIUS) {
            let cause = format!("the median body is {:.2} m wide", 2.0 * radius.median());
            level.warn("radius", cause, "give half the width of the shoulders, such as 0.2");
        }
    }
}
