//! The inputs that say how people are carried and helped, and when they come.

use throng_engine::level::content::{Crowd, StairKind};
use throng_engine::level::transport::{Belt, Calls, Service};
use throng_engine::level::{Help, Repeats};

use super::inputs::quantity;
use super::table::{Cell, Table};
use super::words::{counted, percent, seconds};
use crate::findings::Variant;

pub(super) fn equipment(variant: &Variant) -> Table {
    let (venue, mut table) = (&variant.setup.venue, Table::new(["Name", "Kind", "Given"]).at_most(60));
    let mut row = |id: &str, kind: &str, given: String| table.row([id, kind, &given].map(Cell::text));
    venue.lifts.iter().for_each(|lift| row(&lift.id, "Lift", service(&lift.service)));
    for (surface, flight) in venue.surfaces.iter().filter_map(|each| Some((each, each.flight.as_ref()?))) {
        let kind = if flight.kind == StairKind::Stair { "Escalator" } else { "Moving walkway" };
        flight.belt.iter().for_each(|own| row(&surface.id, kind, belt(own)));
    }
    venue.refuges.iter().for_each(|refuge| row(&refuge.place.id, "Refuge", format!("room for {}", refuge.capacity)));
    venue.trains.iter().for_each(|train| row(&venue.exits[train.exit].id, "Train", calls(train.calls)));
    table
}

/// Nothing for a time that never comes, or that is the start.
fn at(what: &str, time: f64) -> String {
    if time > 0.0 && time.is_finite() { format!("; {what} at {}", seconds(time)) } else { String::new() }
}

fn service(service: &Service) -> String {
    let Service { mode, cars, capacity, speed, acceleration, door_time, transfer_time, .. } = service;
    let (mode, cars) = (mode.name(), counted(*cars as usize, "car"));
    let times = at("starts", service.starts_at) + &at("fails", service.fails_at);
    format!(
        "{mode}; {cars} for {capacity}; {speed} m/s; {acceleration} m/s²; doors {door_time} s; {transfer_time} s a person{times}"
    )
}

fn belt(belt: &Belt) -> String {
    let (way, walking) = (if belt.speed < 0.0 { "down" } else { "up" }, percent(belt.walking.into()));
    let times = at("turns", belt.turns_at) + &at("stops", belt.stops_at);
    if belt.stops_at > 0.0 { format!("{} m/s {way}; {walking} walk{times}", belt.speed.abs()) } else { "stands".into() }
}

fn calls(Calls { first, every, times, dwell, capacity }: Calls) -> String {
    let more = if times > 1 { format!(", and {} more {every} s apart", times - 1) } else { String::new() };
    format!("at {first} s{more}; stays {dwell} s; room for {capacity}")
}

/// Those of a crowd that are not the usual ones.
pub(super) fn needs_and_times(crowd: &Crowd) -> impl Iterator<Item = String> {
    let times = &crowd.timetable;
    let rate = match crowd.rate {
        _ if times.train.is_some() => Some("they come by train".to_owned()),
        _ if !times.rates.is_empty() => Some("they enter by a table of rates".to_owned()),
        Some(_) if crowd.enters_at_once() => None,
        rate => rate.map(|rate| format!("people entering a second: {rate}")),
    };
    let all = [
        rate,
        times.is_random.then(|| "at random times".to_owned()),
        (times.start > 0.0).then(|| format!("entering from {} s", times.start)),
        times.repeats.map(|Repeats { every, times, .. }| format!("{times} times, {every} s apart")),
        crowd.stairs.map(|takes| if takes { "they take stairs" } else { "they take no stairs" }.to_owned()),
        crowd.lifts.map(|share| format!("{} may take a lift", percent(share))),
        crowd.needs_help.map(help),
        (!crowd.duty.crowds.is_empty()).then(|| "they assist others".to_owned()),
    ];
    all.into_iter().flatten()
}

fn help(help: Help) -> String {
    let speed = |speed: Option<f64>, on| speed.map(|speed| format!(", {speed} m/s {on}")).unwrap_or_default();
    let speeds = speed(help.speed, "on the level") + &speed(help.stair_speed, "on stairs");
    let (helpers, preparation) = (counted(help.helpers as usize, "helper"), quantity(help.preparation));
    format!("moved by {helpers}, preparation (s) {preparation}{speeds}")
}
