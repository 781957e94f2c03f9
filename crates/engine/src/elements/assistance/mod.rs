//! Helpers fetch those who need it: they walk there, prepare them, move them out, and come back for the next.
//!
//! It is written as a crowd's `needs_help` and `assists`. `dispatch` says who fetches whom, and `escort` keeps helpers
//! with those whom they move. The one who is moved follows the routes and the model, at the device's size and speeds.

mod dispatch;
mod escort;

use std::collections::{BTreeMap, BTreeSet};

use bevy::prelude::*;

use crate::crowd::deciding::RouteStep;
use crate::crowd::entering::cohort::Cohort;
use crate::crowd::moving::Carrying;
use crate::crowd::{Body, Roster};
use crate::level::{Fault, Help, ProblemKind, Report};
use crate::tick::{Rewind, Tick};

pub(super) fn plugin(app: &mut App) {
    let is_needed = |roster: Res<Roster>, missions: Res<Missions>| {
        !missions.helpers.is_empty() || roster.cohorts.iter().any(|cohort| cohort.crowd.needs_help.is_some())
    };
    app.init_resource::<Missions>().rewind_resource::<Missions>();
    app.add_systems(Tick, dispatch::direct.run_if(is_needed).in_set(RouteStep::Help));
    app.add_systems(Tick, escort::keep_up.run_if(is_needed).in_set(Carrying::Help));
}

#[derive(Resource, Clone, Default)]
pub(crate) struct Missions {
    /// By the id of whoever is helped.
    all: BTreeMap<u32, Mission>,
    /// The ids of the helpers who are on a mission, or stand by for one.
    helpers: BTreeSet<u32>,
    /// By id, when each who found nobody in reach looks again.
    looks_again: BTreeMap<u32, u64>,
}

#[derive(Clone)]
struct Mission {
    /// Ids. It may still lack some.
    team: Vec<u32>,
    phase: Phase,
    trail: escort::Trail,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Gathering,
    /// Until this tick.
    Preparing(u64),
    Moving,
}

impl Missions {
    /// How many go along with somebody.
    pub fn helpers_with(&self, id: u32) -> u32 {
        self.all.get(&id).map_or(0, |mission| mission.team.len() as u32)
    }

    /// What keeps somebody inside, if it is help that they give or need.
    pub fn business_of(&self, id: u32, help: Option<&Help>) -> Option<&'static str> {
        match self.all.get(&id).map(|mission| mission.phase) {
            Some(Phase::Moving) => None,
            Some(Phase::Preparing(_)) => Some("being prepared by helpers"),
            _ if self.helpers.contains(&id) => Some("helping others"),
            _ => help.filter(|help| !help.waits_in_refuge).map(|_| "waiting for help"),
        }
    }
}

impl Help {
    /// The body of somebody who is being moved.
    pub(crate) fn fitted(&self, body: Body, has_usual_radius: bool) -> Body {
        let occupant = self.device.unwrap_or(body.occupant);
        let radius = if has_usual_radius { occupant.radius() as f32 } else { body.radius };
        let moved =
            Body { occupant, radius, free_speed: self.speed.map_or(body.free_speed, |speed| speed as f32), ..body };
        let Some(on_stairs) = self.stair_speed.map(|speed| speed as f32) else { return moved };
        let means = crate::level::Means { stairs: true, ..body.means };
        Body { speed_up: on_stairs, speed_down: on_stairs, follows_pitch: [false; 2], means, ..moved }
    }
}

/// Every crowd that needs help must have enough helpers, and every helper somebody to help.
/// `of_lack` reports that there are too few.
pub(crate) fn check_staffing(cohorts: &[Cohort], report: &mut Report, of_lack: fn(&mut Report, Fault)) {
    let crowds = || cohorts.iter().map(|cohort| &cohort.crowd);
    for crowd in crowds().filter(|crowd| crowd.count() > 0) {
        let staff = crowds().filter(|other| crowd.place_in_file.is_some_and(|own| other.duty.crowds.contains(&own)));
        let staff: u32 = staff.map(|other| other.count()).sum();
        let id = &crowd.id;
        match crowd.needs_help {
            Some(Help { helpers, .. }) if staff < helpers => {
                let cause = format!("it takes {helpers} to move each of crowd `{id}`, and {staff} assist it");
                let remedy = "add a crowd that names it under `assists`, or raise the `count` of the one that does";
                of_lack(report, crowd.place.fault(cause, remedy).of_kind(ProblemKind::NoWayOut));
            }
            None if staff > 0 => {
                let cause = format!("crowd `{id}` is assisted, but needs no help, so nobody fetches it");
                let remedy = "give it `needs_help`, or take it out of `assists`";
                report.warning(crowd.place.fault(cause, remedy).of_kind(ProblemKind::Conflict));
            }
            _ => {}
        }
    }
}
