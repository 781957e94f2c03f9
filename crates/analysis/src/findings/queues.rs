//! What people queued for, and what kept those who were last out.

use std::collections::{BTreeMap, BTreeSet};

use bevy::math::Vec2;
use serde::{Deserialize, Serialize};
use throng_engine::geometry::Segment;
use throng_engine::level::content::StairKind;
use throng_engine::measure::{Hold, Journey, Summary};
use throng_engine::venue::{Door, DoorRole, Surface, Venue};

use super::record::rounded;
use super::{Variant, mean};

/// A queue that ends within this many metres of an opening is put down to it.
const REACH: f32 = 2.5;
/// The share of people who count as the last ones out.
const LAST_SHARE: f64 = 0.05;

/// All the holds that began in one room and had one cause.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Queue {
    /// Such as "door “main”".
    pub cause: String,
    pub surface: String,
    /// The middle of the places at which people joined it, in the level's own coordinates.
    pub joined_at: [f64; 2],
    /// How far from there they did, as the root of the mean square, in metres.
    #[serde(default)]
    pub spread: f64,
    pub room: Option<String>,
    pub person_seconds: f64,
    /// When the last left it.
    pub until: f64,
}

/// How those who were last out spent their time, in seconds each.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LastOut {
    pub before_setting_off: f64,
    pub on_the_way: f64,
    pub held_up: f64,
    /// The part of that for each cause.
    pub queues: BTreeMap<String, f64>,
}

/// Names the place at which a hold ended.
struct Causes<'a> {
    venue: &'a Venue,
    summary: &'a Summary,
    landmarks: BTreeMap<u32, Vec<(Segment, String)>>,
}

/// The id of what a numbered part was written out from, such as `west` for `west-flight-2`.
fn whole_of<'a>(id: &'a str, parts: &[&str]) -> Option<&'a str> {
    let unnumbered = id.trim_end_matches(|letter: char| letter.is_ascii_digit());
    parts.iter().find_map(|part| unnumbered.strip_suffix(part))
}

/// Of a flight or a half landing that is part of one.
pub(crate) fn stairwell_of(id: &str) -> Option<&str> {
    whole_of(id, &["-flight-", "-landing-"])
}

/// The lanes of a gate line are one thing to queue for.
fn door_name(door: &Door) -> String {
    let (noun, id) =
        whole_of(&door.line.id, &["-lane-"]).map_or((door.role.noun(), door.line.id.as_str()), |id| ("gate line", id));
    format!("{noun} “{id}”")
}

/// So are the parts of a stairwell.
pub(super) fn flight_name(flight: &Surface) -> Option<String> {
    if let Some(well) = stairwell_of(&flight.id) {
        return Some(format!("stairwell “{well}”"));
    }
    let noun = match flight.flight.as_ref()? {
        flight if flight.belt.is_some() && flight.kind == StairKind::Stair => "escalator",
        flight if flight.kind == StairKind::Stair => "stair",
        _ => "ramp",
    };
    Some(format!("{noun} “{}”", flight.id))
}

impl Causes<'_> {
    /// All that people can queue for on a surface. A door that nobody passed holds nobody up, unless it shuts.
    fn landmarks(&self, surface: u32) -> Vec<(Segment, String)> {
        let venue = self.venue;
        let is_used = |id: &String| self.summary.doors.get(id).is_none_or(|door| door.count > 0);
        let doors = venue.doors.iter().filter(|door| door.line.surface == surface && door.role <= DoorRole::Doorway);
        let doors = doors.filter(|door| is_used(&door.line.id) || door.control.open.is_some());
        let doors = doors.map(|door| (door.line.edge, door_name(door)));
        let gaps = venue.openings.iter().filter(|gap| gap.surface == surface && venue.is_gap(gap)).map(|gap| {
            let at = venue.on_map(gap.edge.at(0.5));
            (gap.edge, format!("the opening at {:.1}, {:.1} on “{}”", at.x, at.y, venue.surface(surface).id))
        });
        let joints = venue.surface(surface).edges.all.iter();
        let flights = joints.filter_map(|edge| Some((edge.segment, flight_name(venue.surface(edge.joins()?))?)));
        let exits = venue.exits.iter().filter(|exit| exit.surface == surface && exit.doorways.is_empty());
        let exits = exits.flat_map(|exit| exit.mark.sides().map(|side| (side, format!("exit “{}”", exit.id))));
        let lifts = venue.lifts.iter().flat_map(|lift| lift.stops.iter().map(move |stop| (lift, stop)));
        let lifts = lifts.filter(|(_, stop)| stop.place.surface == surface);
        let lifts = lifts.map(|(lift, stop)| (stop.door, format!("lift “{}”", lift.id)));
        let stops = venue.waypoints.iter().map(|waypoint| &waypoint.place).filter(|place| place.surface == surface);
        let stops = stops.flat_map(|place| place.region.sides().map(|side| (side, format!("waypoint “{}”", place.id))));
        doors.chain(gaps).chain(flights).chain(exits).chain(lifts).chain(stops).collect()
    }

    fn at(&mut self, (surface, point): (u32, Vec2)) -> String {
        if !self.landmarks.contains_key(&surface) {
            self.landmarks.insert(surface, self.landmarks(surface));
        }
        let (venue, own) = (self.venue, self.venue.surface(surface));
        let near = self.landmarks[&surface].iter().map(|(edge, name)| (edge.distance(point), name));
        let nearest = near.filter(|(metres, _)| *metres < REACH).min_by(|a, b| a.0.total_cmp(&b.0));
        flight_name(own).or(nearest.map(|(_, name)| name.clone())).unwrap_or_else(|| {
            match venue.room_at(surface, point) {
                _ if own.rake.is_some() => format!("the rows and aisles of “{}”", own.id),
                Some(room) if venue.rooms[room].is_named => format!("room to move in “{}”", venue.rooms[room].id),
                _ => format!("room to move on “{}”", own.id),
            }
        })
    }
}

pub(super) fn of(
    holds: &[Hold],
    journeys: &[Journey],
    venue: &Venue,
    summary: &Summary,
) -> (Vec<Queue>, Option<LastOut>) {
    let mut causes = Causes { venue, summary, landmarks: BTreeMap::new() };
    let holds: Vec<(&Hold, String)> = holds.iter().map(|hold| (hold, causes.at(hold.to))).collect();
    let mut alike: BTreeMap<(&str, u32, Option<usize>), Vec<&Hold>> = BTreeMap::new();
    for (hold, cause) in &holds {
        alike.entry((cause, hold.from.0, venue.room_at(hold.from.0, hold.from.1))).or_default().push(hold);
    }
    let queue = |((cause, surface, room), holds): ((&str, u32, Option<usize>), Vec<&Hold>)| {
        let lost: f64 = holds.iter().map(|hold| hold.lost).sum();
        let middle = holds.iter().map(|hold| venue.on_map(hold.from.1) * hold.lost / lost).sum::<bevy::math::DVec2>();
        let squares = holds.iter().map(|hold| venue.on_map(hold.from.1).distance_squared(middle) * hold.lost / lost);
        Queue {
            spread: rounded(squares.sum::<f64>().sqrt()),
            cause: cause.to_owned(),
            surface: venue.surface(surface).id.clone(),
            joined_at: middle.to_array().map(rounded),
            room: room.map(|room| venue.rooms[room].id.clone()),
            person_seconds: rounded(lost),
            until: rounded(holds.iter().map(|hold| hold.until).fold(0.0, f64::max)),
        }
    };
    (alike.into_iter().map(queue).collect(), last_out(&holds, journeys))
}

fn last_out(holds: &[(&Hold, String)], journeys: &[Journey]) -> Option<LastOut> {
    let mut out: Vec<_> = journeys.iter().filter_map(|it| Some((it.exit?.1, it.id, it.walk.as_ref()?))).collect();
    out.sort_by(|a, b| b.0.total_cmp(&a.0));
    out.truncate((LAST_SHARE * out.len() as f64).ceil() as usize);
    let (ids, mut queues): (BTreeSet<u32>, BTreeMap<String, f64>) =
        (out.iter().map(|(_, id, _)| *id).collect(), BTreeMap::new());
    for (hold, cause) in holds.iter().filter(|(hold, _)| ids.contains(&hold.person)) {
        *queues.entry(cause.clone()).or_default() += hold.lost / ids.len() as f64;
    }
    queues.values_mut().for_each(|seconds| *seconds = rounded(*seconds));
    Some(LastOut {
        before_setting_off: rounded(mean(out.iter().map(|(.., walk)| walk.sets_off))?),
        on_the_way: rounded(mean(out.iter().map(|(time, _, walk)| (time - walk.sets_off - walk.delay).max(0.0)))?),
        held_up: rounded(mean(out.iter().map(|(.., walk)| walk.delay))?),
        queues,
    })
}

impl LastOut {
    /// The longest first.
    pub fn ranked_queues(&self) -> Vec<(&str, f64)> {
        let mut all: Vec<_> = self.queues.iter().map(|(cause, seconds)| (cause.as_str(), *seconds)).collect();
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        all
    }

    /// What took most of their time, as it would stand within a sentence.
    pub fn governor(&self) -> String {
        /// Of the time in queues. A cause with less than this is only one among many.
        const TELLING_SHARE: f64 = 0.3;
        match self.ranked_queues().first() {
            _ if self.before_setting_off >= self.held_up.max(self.on_the_way) => {
                "the time before people set off".to_owned()
            }
            _ if self.on_the_way >= self.held_up => "the length of the way out".to_owned(),
            Some((cause, seconds)) if *seconds >= TELLING_SHARE * self.queues.values().sum::<f64>() => {
                format!("the queue for {cause}")
            }
            Some(_) => "queues in many places".to_owned(),
            None => "time lost in the crowd".to_owned(),
        }
    }
}

impl Variant {
    /// The mean of the runs. `None` if any left people inside, or was made before this was kept.
    pub fn last_out(&self) -> Option<LastOut> {
        let all: Vec<&LastOut> =
            self.runs.iter().map(|run| run.last_out.as_ref().filter(|_| run.stranded == 0)).collect::<Option<_>>()?;
        let mut queues = BTreeMap::<String, f64>::new();
        for (cause, seconds) in all.iter().flat_map(|run| &run.queues) {
            *queues.entry(cause.clone()).or_default() += seconds / all.len() as f64;
        }
        let mean = |part: fn(&LastOut) -> f64| mean(all.iter().map(|run| part(run)));
        let (before_setting_off, on_the_way) = (mean(|run| run.before_setting_off)?, mean(|run| run.on_the_way)?);
        Some(LastOut { before_setting_off, on_the_way, held_up: mean(|run| run.held_up)?, queues })
    }
}
