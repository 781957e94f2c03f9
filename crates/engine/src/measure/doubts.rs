//! What in the results of a finished run points to a slip in its level, or to a time that says little.

use bevy::prelude::*;

use super::{Counter, Tallies};
use crate::crowd::entering::spawn::ticks_until_alarm;
use crate::crowd::{Position, Roster, Seed, Site, Switches};
use crate::level::content::{self, Building, Goal};
use crate::level::{Fault, ProblemKind};
use crate::tick::Clock;
use crate::venue::Exit;

/// With fewer people than this out, none of it means anything.
const FEWEST: usize = 20;

/// `is_in_reach` tells of each exit whether no shut door and no prop keeps people from it.
pub(crate) fn doubts(world: &World, building: &Building, is_in_reach: impl Fn(usize) -> bool) -> Vec<Fault> {
    let (tallies, venue) = (world.resource::<Tallies>(), &world.resource::<Site>().0);
    if (tallies.evacuated as usize) < FEWEST {
        return Vec::new();
    }
    let exits = venue.exits.iter().zip(&building.exits).zip(&tallies.exits).enumerate();
    let of_exit = |(number, ((exit, given), counter)): (usize, ((&Exit, &content::Exit), &Counter))| {
        too_quick(exit, given, counter, world)
            .or_else(|| unused(number, given, counter, world).filter(|_| is_in_reach(number)))
    };
    exits.filter_map(of_exit).chain(late_starter(world)).collect()
}

fn too_quick(exit: &Exit, given: &content::Exit, counter: &Counter, world: &World) -> Option<Fault> {
    /// People a second for each metre. No opening has been seen to pass as many, even in a crush.
    const IMPOSSIBLE: f64 = 3.0;
    const IN_A_ROW: usize = 2 * FEWEST;
    let (venue, clock) = (&world.resource::<Site>().0, world.resource::<Clock>());
    let is_an_opening = exit.is_plain_shape(given);
    let quickest = counter.firsts.windows(IN_A_ROW).map(|row| row[IN_A_ROW - 1].0 - row[0].0).min();
    let ticks = quickest.filter(|_| is_an_opening && world.resource::<Switches>().has_contact())?;
    let (flow, width) = ((IN_A_ROW - 1) as f64 / clock.time_of(ticks.max(1)), f64::from(venue.outlook(exit).width));
    let cause = format!("exit `{}` passed {flow:.1} people a second, which no opening of {width:.2} m could", exit.id);
    let remedy = "the time is too short: give it an `edge` in a wall in place of its `shape`";
    (flow > IMPOSSIBLE * width).then(|| given.area.shape.place.misshapen(cause, remedy))
}

fn unused(number: usize, given: &content::Exit, counter: &Counter, world: &World) -> Option<Fault> {
    let mut crowds = world.resource::<Roster>().cohorts.iter().map(|cohort| &cohort.crowd);
    let is_allowed = crowds.any(|crowd| matches!(&crowd.goal, Goal::Exits(exits) if exits.contains(&number)));
    let cause = format!("exit `{}` was open, but nobody used it", given.area.id);
    let remedy = "see whether people can get to it, and whether it is where it should be";
    let is_unused = is_allowed && counter.firsts.is_empty() && given.control.open.is_none();
    is_unused.then(|| given.area.shape.place.fault(cause, remedy).of_kind(ProblemKind::NoWayOut))
}

/// The last one out, if they set off only when nearly all others had left.
fn late_starter(world: &World) -> Option<Fault> {
    const NEARLY_ALL: f64 = 0.98;
    /// The share of the time that they have to add.
    const TELLING: f64 = 0.1;
    let (tallies, roster, clock) =
        (world.resource::<Tallies>(), world.resource::<Roster>(), *world.resource::<Clock>());
    let mut leavers: Vec<(u64, u32)> = tallies.exits.iter().flat_map(|exit| &exit.firsts).copied().collect();
    leavers.sort_unstable();
    let &(end, id) = leavers.last().filter(|_| tallies.evacuated == roster.total())?;
    let others = ((leavers.len() as f64 * NEARLY_ALL) as usize).min(leavers.len() - 1);
    let (most_out, _) = *leavers.get(others.checked_sub(1)?)?;
    let cohort = roster.cohorts.iter().find(|cohort| cohort.ids().contains(&id) && cohort.crowd.rate.is_none())?;
    let (number, at_first) = (id - cohort.first_id, Clock { tick: 0, ..clock });
    let place = Position::at(cohort.surface_of(number), *cohort.places.get(number as usize)?);
    let start = ticks_until_alarm(&world.resource::<Site>().0, &place, at_first)
        + cohort.draw_body(number, world.resource::<Seed>().0, at_first).starts_at;
    let [start, most_out, end] = [start, most_out, end].map(|tick| clock.time_of(tick));
    let cause = format!(
        "one late starter sets the time: person {id} of `{}` set off at {start:.0} s, and {others} of {} were out by {most_out:.0} s",
        cohort.crowd.id,
        leavers.len()
    );
    let remedy = "the time says more of `premovement` than of the building: check its tail, and run many seeds";
    (start > most_out && end - most_out > TELLING * end).then(|| cohort.crowd.place.fault(cause, remedy))
}
