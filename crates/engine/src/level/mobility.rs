//! How a crowd's people get from floor to floor, and the help that some need.

use super::content::{Crowd, Profile};
use super::{Mix, Occupant, Quantity};

/// What somebody may take besides level ground and ramps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Means {
    pub stairs: bool,
    pub lifts: bool,
}

/// What it takes to move somebody who does not leave by themselves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Help {
    /// What they are moved in. `None` if they are led on foot.
    pub device: Option<Occupant>,
    pub helpers: u32,
    /// In seconds.
    pub preparation: Quantity,
    /// In m/s, and on stairs along the slope. `None` leaves them their own.
    pub speed: Option<f64>,
    pub stair_speed: Option<f64>,
    /// They make their own way to a refuge, and are fetched from there.
    pub waits_in_refuge: bool,
}

/// Whom a crowd helps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Duty {
    /// The places in the file of those crowds, as it lists them.
    pub crowds: Vec<usize>,
    pub is_in_order: bool,
}

/// One way in which somebody of a crowd may be built and able. Each needs its own routes.
#[derive(Clone, Copy)]
pub(crate) struct Build {
    pub occupant: Occupant,
    /// The least and the most, in metres.
    pub radii: [f64; 2],
    pub means: Means,
    /// They are like this only once they have given up on a lift.
    pub has_given_up: bool,
}

impl Crowd {
    pub fn mix(&self) -> Mix {
        if let Some(Profile::Mixed(mix)) = self.profile { mix } else { Mix::only(Occupant::Adult) }
    }

    pub fn takes_stairs(&self, occupant: Occupant) -> bool {
        self.stairs.unwrap_or(!occupant.is_wheeled())
    }

    /// The share of such occupants who may take a lift. Where others can walk down, `lifts` is about those.
    pub fn lift_share(&self, occupant: Occupant) -> f64 {
        let has_walkers = || self.mix().groups().any(|(other, _)| self.takes_stairs(other));
        match self.takes_stairs(occupant) {
            _ if !self.has_lifts => 0.0,
            true => self.lifts.unwrap_or(0.0),
            false => self.lifts.filter(|_| !has_walkers()).unwrap_or(1.0),
        }
    }

    /// In a crowd that has people on wheels, only they need it.
    pub fn help_for(&self, occupant: Occupant) -> Option<&Help> {
        let are_all_on_foot = || self.mix().groups().all(|(other, _)| !other.is_wheeled());
        self.needs_help.as_ref().filter(|_| occupant.is_wheeled() || are_all_on_foot())
    }

    pub(crate) fn builds(&self) -> Vec<Build> {
        let mut builds = Vec::new();
        for (own, _) in self.mix().groups() {
            let (help, share) = (self.help_for(own), self.lift_share(own));
            let by_themselves = help.is_none_or(|help| help.waits_in_refuge).then_some((own, false));
            let helped = help.map(|help| (help.device.unwrap_or(own), help.stair_speed.is_some()));
            for (occupant, is_carried_down) in by_themselves.into_iter().chain(helped) {
                let radii =
                    if self.has_usual_radius { [occupant.radius(); 2] } else { [self.radius.low, self.radius.high] };
                let stairs = is_carried_down || self.takes_stairs(own);
                let build = |lifts| Build {
                    occupant,
                    radii,
                    means: Means { stairs, lifts },
                    has_given_up: !lifts && share == 1.0,
                };
                builds.extend((share < 1.0 || stairs).then(|| build(false)));
                builds.extend((share > 0.0).then(|| build(true)));
            }
        }
        builds
    }

    /// Whether any of its people cannot take stairs.
    pub fn has_step_free(&self) -> bool {
        self.builds().iter().any(|build| !build.means.stairs)
    }

    /// Of a crowd that has people on foot and on wheels, the largest radius of the first. Else the largest of all.
    pub(crate) fn radius_of_most(&self) -> f64 {
        let on_foot = self.builds().into_iter().filter(|build| !build.occupant.is_wheeled());
        on_foot.map(|build| build.radii[1]).reduce(f64::max).unwrap_or(self.radius.high)
    }
}
