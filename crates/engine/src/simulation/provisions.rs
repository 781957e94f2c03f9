//! Whether a level provides for its people once they are placed: an alarm that reaches each, and room in the refuges.

use std::collections::BTreeMap;

use crate::crowd::entering::cohort::Cohort;
use crate::crowd::{Position, Roster, Route, Wayfinder};
use crate::level::content::Goal;
use crate::level::{ProblemKind, Report};
use crate::routing::Router;
use crate::tick::Clock;
use crate::venue::{Gates, Halt, Venue};

/// The router's searches are those with every door open.
pub(super) fn check(venue: &Venue, router: &Router, roster: &Roster, (seed, clock): (u64, Clock), report: &mut Report) {
    let present = || roster.cohorts.iter().filter(|cohort| cohort.crowd.rate.is_none());
    for cohort in roster.cohorts.iter().filter(|_| venue.has_alarms()) {
        if let Some((_, at)) = starts(cohort).find(|(_, at)| venue.alarm_at(at.surface, at.point).is_none()) {
            let at = venue.describe(at.surface, at.point);
            let cause =
                format!("no alarm reaches crowd `{}` at {at}, so its pre-movement waits for none", cohort.crowd.id);
            report.warning(cohort.crowd.place.fault(cause, "add an [[alarm]] for that floor, or one for the building"));
        }
    }

    let wayfinder = Wayfinder { venue, gates: &Gates::all_open(venue), router };
    let mut by_floor: BTreeMap<u32, (u32, &Cohort)> = BTreeMap::new();
    // Those who are fetched from a refuge make room for the next.
    let stays = |cohort: &&Cohort| {
        cohort.crowd.has_step_free() && cohort.crowd.needs_help.is_none_or(|help| !help.waits_in_refuge)
    };
    for cohort in present().filter(|_| !venue.refuges.is_empty()).filter(stays) {
        let Goal::Exits(exits) = &cohort.crowd.goal else { continue };
        for (number, position) in starts(cohort) {
            let body = cohort.draw_body(number, seed, clock);
            let route = Route::new(router.field_of(exits, body.route_class()));
            if let Some(Halt::Refuge(refuge)) = wayfinder.halt_of(&route, &position, &body) {
                by_floor.entry(venue.refuges[refuge].place.surface).or_insert((0, cohort)).0 += 1;
            }
        }
    }
    for (floor, (people, cohort)) in by_floor {
        let room: u32 = venue.refuges.iter().filter(|own| own.place.surface == floor).map(|own| own.capacity).sum();
        if people > room {
            let cause =
                format!("{people} people need a refuge on `{}`, and there is room for {room}", venue.surface(floor).id);
            let fault = cohort.crowd.place.fault(cause, "add a refuge, make one larger, or add a lift");
            report.warning(fault.of_kind(ProblemKind::NoRoom));
        }
    }
}

/// Each person's number in their crowd, and their place.
fn starts(cohort: &Cohort) -> impl Iterator<Item = (u32, Position)> {
    let places = (0..).zip(&cohort.places);
    places.map(|(number, &point)| (number, Position::at(cohort.surface_of(number), point)))
}
