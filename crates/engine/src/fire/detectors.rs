//! Alarms that smoke sets off. The air does not depend on the crowd, so their times are known before the run.

use super::scenario::Scenario;
use crate::level::transport::{Alarm, AlarmReach};
use crate::level::{LONGEST_TIME, Report};
use crate::venue::Venue;

pub(crate) fn sound_alarms(alarms: &[Alarm], venue: &mut Venue, scenario: Option<&Scenario>, report: &mut Report) {
    if alarms.iter().all(|alarm| alarm.detectors.is_none()) {
        return;
    }
    let mut never = Vec::new();
    let mut timed = |alarm: &Alarm| {
        let Some((reaches, place)) = &alarm.detectors else { return alarm.clone() };
        let detected = scenario.map_or(f64::INFINITY, |scenario| first_smoke(reaches, venue, scenario));
        never.push((place.clone(), detected.is_infinite()));
        // One that never sounds must hold people back, and not count as no alarm at all.
        Alarm { time: (alarm.time + detected.max(0.0)).min(LONGEST_TIME), ..alarm.clone() }
    };
    let alarms: Vec<Alarm> = alarms.iter().map(&mut timed).collect();
    for own in never.chunk_by(|a, b| a.0 == b.0).filter(|own| own.iter().all(|(_, is_never)| *is_never)) {
        let cause = "no smoke reaches the detectors of this alarm, so it never sounds";
        report.warning(own[0].0.fault(cause, "add smoke or a fire there, or an alarm that sounds at a set time"));
    }
    venue.set_alarms(&alarms);
}

fn first_smoke(reaches: &[AlarmReach], venue: &Venue, scenario: &Scenario) -> f64 {
    let cells = scenario.grid.cells.iter().zip(scenario.detection()).filter(|(_, own)| own.fails_at.is_finite());
    let watched = cells.filter(|(cell, _)| {
        reaches.iter().any(|reach| match reach {
            AlarmReach::Building => true,
            AlarmReach::Floor(floor) => cell.surface as usize == *floor,
            AlarmReach::Room(id) => cell.room.is_some_and(|room| venue.rooms[room as usize].id == *id),
        })
    });
    watched.map(|(_, own)| own.fails_at).fold(f64::INFINITY, f64::min)
}
