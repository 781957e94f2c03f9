//! Keeps each train's timetable: it comes, lets its people off, takes others on while it has room, and goes.

use bevy::prelude::*;

use super::Train;
use crate::crowd::moving::Carrying;
use crate::crowd::{Passed, Roster, Site, Threshold};
use crate::elements::Placed;
use crate::level::transport::Calls;
use crate::tick::{Clock, Tick};
use crate::venue::{GateState, Gates};

pub(super) fn plugin(app: &mut App) {
    let has_trains = |site: Res<Site>| !site.0.trains.is_empty();
    app.add_systems(Tick, keep_timetables.run_if(has_trains).in_set(Carrying::Trains));
}

#[derive(Clone, Copy, Default)]
pub struct Calling {
    /// How many trains have come.
    pub calls: u32,
    pub boarded: u32,
    pub times_full: u32,
    /// How many the latest has taken on.
    aboard: u32,
    is_there: bool,
    /// When the latest went, in seconds.
    left_at: Option<f64>,
}

impl Calls {
    fn time_of(&self, call: u32) -> f64 {
        self.first + self.every * f64::from(call)
    }
}

fn keep_timetables(
    (mut trains, mut gates): (ResMut<Placed<Train>>, ResMut<Gates>),
    (site, roster, passed, clock): (Res<Site>, Res<Roster>, Res<Passed>, Res<Clock>),
) {
    for (index, (train, platform)) in trains.iter_mut().zip(&site.0.trains).enumerate() {
        let (state, calls, now) = (&mut train.state, platform.calls, clock.time());
        let got_on = passed.0.iter().filter(|step| step.threshold == Threshold::Exit(platform.exit as u32)).count();
        (state.aboard, state.boarded) = (state.aboard + got_on as u32, state.boarded + got_on as u32);

        let is_unloading = roster.cohorts.iter().zip(&roster.entered).any(|(cohort, next)| {
            cohort.crowd.timetable.train == Some(index)
                && *next < cohort.crowd.count()
                && cohort.crowd.timetable.batch_of(*next).0 <= now
        });
        let is_next_due = state.calls < calls.times && calls.time_of(state.calls) <= now;
        if state.is_there && (is_next_due || !is_unloading && calls.time_of(state.calls - 1) + calls.dwell <= now) {
            (state.is_there, state.left_at) = (false, Some(now));
            state.times_full += u32::from(state.aboard > 0 && state.aboard >= calls.capacity);
        }
        if is_next_due {
            (state.calls, state.aboard, state.is_there) = (state.calls + 1, 0, true);
        }

        let room = if state.is_there { calls.capacity.saturating_sub(state.aboard) } else { 0 };
        let gate_state = match room {
            1.. if !is_unloading => GateState::Open,
            0 if state.calls >= calls.times || calls.capacity == 0 => GateState::Shut,
            _ => GateState::OpensLater,
        };
        gates.exits[platform.exit].overrule(gate_state, room);
    }
}

/// For each of the venue's trains: 0 while it stands at its platform, from -1 up as it comes in, and up to 1 as it goes.
/// `None` while it is out of sight.
pub fn approach_of_trains(world: &World) -> Vec<Option<f32>> {
    /// In seconds.
    const IN_SIGHT: f64 = 10.0;
    let (platforms, now) = (&world.resource::<Site>().0.trains, world.resource::<Clock>().time());
    let trains = world.get_resource::<Placed<Train>>().into_iter().flat_map(|trains| trains.iter());
    let approach = |state: Calling, calls: Calls| {
        let coming = (state.calls < calls.times).then(|| (now - calls.time_of(state.calls)).min(0.0));
        let seconds = [state.is_there.then_some(0.0), state.left_at.map(|left| now - left), coming];
        seconds
            .into_iter()
            .flatten()
            .find(|seconds| seconds.abs() < IN_SIGHT)
            .map(|seconds| (seconds / IN_SIGHT) as f32)
    };
    trains.zip(platforms).map(|(train, platform)| approach(train.state, platform.calls)).collect()
}
