//! The places where a crowd jams worst, named as somebody with the plan would name them.

use std::collections::BTreeMap;

use bevy::math::{DVec2, Vec2, Vec3};
use throng_engine::measure::{FruinScale, LevelOfService};
use throng_engine::venue::{Footing, Venue};

use super::queues::flight_name;
use super::{Heat, HeatCell, RunRecord, is_indoors};

const MOST_LISTED: usize = 6;
/// Cells nearer each other than this belong to one jam, in metres.
const ONE_JAM: f32 = 6.0;
/// A jam is named after a door, an exit or a stair within this many metres.
const NEAR: f32 = 4.0;

#[derive(Clone, Debug)]
pub struct Hotspot {
    pub surface: u32,
    /// In the level's own coordinates.
    pub position: DVec2,
    pub place: String,
    /// What its people queue for, such as "door “main”".
    pub cause: Option<String>,
    pub peak: f32,
    pub level: LevelOfService,
    /// In seconds.
    pub congested: f32,
}

/// Longest congested first, and then densest. Places that never reach Fruin's level E are no jams.
pub(super) fn find(heat: &Heat, venue: &Venue, runs: &[RunRecord]) -> Vec<Hotspot> {
    let mut crowded: Vec<(u32, Vec3, HeatCell)> = Vec::new();
    for (index, surface) in (0..).zip(&venue.surfaces) {
        let cells =
            heat.cells(&surface.id).filter(|cell| FruinScale::of(surface).level(cell.peak) >= LevelOfService::E);
        let cells = cells.filter(|cell| is_indoors(venue, index, (cell.middle() - venue.origin).as_vec2()));
        crowded.extend(cells.map(|cell| {
            let point = (cell.middle() - venue.origin).as_vec2();
            // Heights count double, so that a jam on the floor above is another jam.
            (index, point.extend(2.0 * surface.height(point)), cell)
        }));
    }
    let mut hotspots = Vec::new();
    let worse = |a: &HeatCell, b: &HeatCell| a.congested.total_cmp(&b.congested).then(a.peak.total_cmp(&b.peak));
    while let Some(&(surface, point, cell)) =
        crowded.iter().max_by(|a, b| worse(&a.2, &b.2)).filter(|_| hotspots.len() < MOST_LISTED)
    {
        let mut peak = cell.peak;
        crowded.retain(|(_, other, cell)| {
            let is_same_jam = other.distance(point) < ONE_JAM;
            peak = if is_same_jam { peak.max(cell.peak) } else { peak };
            !is_same_jam
        });
        let (id, point) = (&venue.surface(surface).id, point.truncate());
        let room = venue.room_at(surface, point).map(|room| venue.rooms[room].id.as_str());
        hotspots.push(Hotspot {
            surface,
            position: cell.middle(),
            place: place(venue, surface, point),
            cause: cause(runs, id, room, cell.middle()).or_else(|| landmark(venue, runs.first()?, surface, point)),
            peak,
            level: FruinScale::of(venue.surface(surface)).level(peak),
            congested: cell.congested,
        });
    }
    hotspots
}

/// Of the queues that people joined in the jam's own room, the one that is longest and nearest.
fn cause(runs: &[RunRecord], surface: &str, room: Option<&str>, position: DVec2) -> Option<String> {
    let mut weights = BTreeMap::<&str, f64>::new();
    for queue in runs.iter().flat_map(|run| &run.queues).filter(|queue| queue.surface == surface) {
        let metres = position.distance(queue.joined_at.into());
        if queue.room.as_deref() == room || metres < ONE_JAM.into() {
            // One that people joined all over a stand has no more of itself at its middle than anywhere else.
            let reach = 1.0 + metres.max(queue.spread);
            *weights.entry(&queue.cause).or_default() += queue.person_seconds / (reach * reach);
        }
    }
    weights.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(cause, _)| cause.to_owned())
}

/// For runs that kept no queues: the nearest door that was used, exit or flight.
fn landmark(venue: &Venue, run: &RunRecord, surface: u32, point: Vec2) -> Option<String> {
    let is_used = |id: &String| run.doors.get(id).is_none_or(|door| door.count > 0);
    let doors = venue.doors.iter().filter(|door| door.line.surface == surface && is_used(&door.line.id));
    let doors = doors.map(|door| (door.line.edge.distance(point), format!("{} “{}”", door.role.noun(), door.line.id)));
    let exits = venue.exits.iter().filter(|exit| exit.surface == surface);
    let exits = exits.map(|exit| (exit.aim(point).distance(point), format!("exit “{}”", exit.id)));
    let joints = venue.surface(surface).edges.all.iter();
    let flights =
        joints.filter_map(|edge| Some((edge.segment.distance(point), flight_name(venue.surface(edge.joins()?))?)));
    let nearest = doors.chain(exits).chain(flights).min_by(|a, b| a.0.total_cmp(&b.0));
    nearest.filter(|(distance, _)| *distance < NEAR).map(|(_, name)| name)
}

/// Such as "In “corridor”".
fn place(venue: &Venue, surface: u32, point: Vec2) -> String {
    let own = venue.surface(surface);
    let on_stand = own.rake.as_ref().map(|rake| match rake.footing(point) {
        Footing::Row { .. } => "In a row of seats",
        Footing::Aisle { .. } => "In an aisle",
        Footing::Gangway => "On the gangway",
    });
    let room = venue.room_at(surface, point).map(|room| &venue.rooms[room]).filter(|room| room.is_named);
    match (on_stand, flight_name(own), room) {
        (Some(part), ..) => format!("{part} of “{}”", own.id),
        (_, Some(flight), _) if flight.contains(&own.id) => format!("On {flight}"),
        (.., Some(room)) => format!("In “{}”", room.id),
        _ => format!("On “{}”", own.id),
    }
}
