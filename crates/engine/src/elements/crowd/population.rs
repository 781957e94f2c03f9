//! A crowd's `profile` and `mix`.

use super::Crowd;
use crate::elements::Builder;
use crate::level::content::{self, Profile};
use crate::level::{Mix, Occupant, Quantity, Spread, choices};

crate::fields! {
    /// A crowd's `mix`.
    pub struct Shares {
        /// The share of adults.
        #[field(label = "Share of adults", range = 0.0..=1.0, otherwise = "none", rare)]
        adult: Option<f64>,
        /// The share of children.
        #[field(label = "Share of children", range = 0.0..=1.0, otherwise = "none", rare)]
        child: Option<f64>,
        /// The share of elderly people.
        #[field(label = "Share of elderly", range = 0.0..=1.0, otherwise = "none", rare)]
        elderly: Option<f64>,
        /// The share of people in wheelchairs.
        #[field(label = "Share of wheelchairs", range = 0.0..=1.0, otherwise = "none", rare)]
        wheelchair: Option<f64>,
    }
}

choices!(Profile {
    "adult" => Profile::Mixed(Mix::only(Occupant::Adult)),
    "child" => Profile::Mixed(Mix::only(Occupant::Child)),
    "elderly" => Profile::Mixed(Mix::only(Occupant::Elderly)),
    "wheelchair" => Profile::Mixed(Mix::only(Occupant::Wheelchair)),
    "bed" => Profile::Mixed(Mix::only(Occupant::Bed)),
    "rimea" => Profile::Rimea,
    "imo" => Profile::Imo
});

impl Crowd {
    pub(super) fn population(&self, level: &mut Builder) -> Option<Profile> {
        let Some(Shares { adult, child, elderly, wheelchair }) = self.mix else { return self.profile };
        if self.profile.is_some() {
            level.refuse("mix", "the crowd also has a `profile`", "give one of the two");
        }
        let shares = [adult, child, elderly, wheelchair, None, None].map(Option::unwrap_or_default);
        let sum: f64 = shares.iter().sum();
        if (sum - 1.0).abs() > 0.011 {
            level.refuse("mix", format!("its shares sum to {sum:.2}"), "make them sum to 1");
            return None;
        }
        Some(Profile::Mixed(Mix(shares.map(|share| share / sum))))
    }
}

/// From the least to the most that any of these people have.
pub(super) fn usual_radii(crowd: &content::Crowd) -> Quantity {
    let radii = crowd.builds().into_iter().map(|build| build.occupant.radius());
    let (low, high) = (radii.clone().fold(f64::MAX, f64::min), radii.fold(0.0, f64::max));
    if low == high { Quantity::fixed(low) } else { Quantity::new(Spread::Uniform { low, high }, low, high) }
}
