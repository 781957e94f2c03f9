//! Lifts, belts, trains and alarms as plain data, in the level's own coordinates. Times are in seconds.

use std::sync::Arc;

use bevy::math::DVec2;

use super::content::{Area, Line, SurfaceIndex};
use super::{Occupant, Place};

#[derive(Clone, Debug)]
pub struct Lift {
    pub id: String,
    /// Each landing door, with any point that the level gives on the side of its lobby.
    pub stops: Vec<(Line, Option<DVec2>)>,
    /// It stops only on those of the floors that have ground at its door.
    pub may_skip_floors: bool,
    pub service: Service,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiftMode {
    Evacuation,
    Shuttle,
    Everyday,
    Recall,
}

/// How a bank of lifts is run.
#[derive(Clone, Debug)]
pub struct Service {
    pub mode: LiftMode,
    /// `None` is the lowest floor with an exit.
    pub discharge: Option<SurfaceIndex>,
    /// The floors that are served first or, by a shuttle, alone.
    pub priority: Vec<SurfaceIndex>,
    pub cars: u32,
    pub capacity: u32,
    pub wheelchair_places: u32,
    pub bed_places: u32,
    /// In m/s, and in m/s².
    pub speed: f64,
    pub acceleration: f64,
    pub door_time: f64,
    pub transfer_time: f64,
    pub starts_at: f64,
    pub fails_at: f64,
    /// The places in the file of the crowds that may ride. `None` is all.
    pub only: Option<Arc<[usize]>>,
}

impl LiftMode {
    pub fn name(self) -> &'static str {
        ["evacuation", "shuttle", "everyday", "recall"][self as usize]
    }
}

impl Service {
    pub fn places_of(&self, occupant: Occupant) -> u32 {
        match occupant.in_a_lift() {
            Occupant::Wheelchair => self.wheelchair_places,
            Occupant::Bed => self.bed_places,
            _ => 1,
        }
    }

    /// The time for so many metres from rest to rest, at an even acceleration up to the rated speed.
    pub fn travel_time(&self, metres: f64) -> f64 {
        let Self { speed, acceleration, .. } = *self;
        if metres >= speed * speed / acceleration {
            metres / speed + speed / acceleration
        } else {
            2.0 * (metres / acceleration).sqrt()
        }
    }

    /// How many of those metres a car has made after so many seconds.
    pub fn travelled(&self, metres: f64, seconds: f64) -> f64 {
        let whole = self.travel_time(metres);
        let speeding = (self.speed / self.acceleration).min(whole / 2.0);
        let from_rest = |time: f64| self.acceleration * time.min(speeding) * (time - time.min(speeding) / 2.0);
        let seconds = seconds.clamp(0.0, whole);
        if seconds < whole / 2.0 { from_rest(seconds) } else { metres - from_rest(whole - seconds) }
    }
}

/// The moving surface of an escalator or a walkway.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Belt {
    /// Along the slope at the start, in m/s. It is negative on the way down.
    pub speed: f32,
    /// The share of riders who walk.
    pub walking: f32,
    pub stands_on_left: bool,
    pub turns_at: f64,
    pub stops_at: f64,
}

impl Belt {
    /// How far it has run up its slope since the start, in metres.
    pub fn travelled(&self, time: f64) -> f64 {
        let running = time.min(self.stops_at);
        f64::from(self.speed) * (2.0 * running.min(self.turns_at) - running)
    }

    pub fn speed_at(&self, time: f64) -> f32 {
        match time {
            _ if time >= self.stops_at => 0.0,
            _ if time >= self.turns_at => -self.speed,
            _ => self.speed,
        }
    }
}

/// A place where those who cannot take stairs are safe.
#[derive(Clone, Debug)]
pub struct Refuge {
    pub area: Area,
    pub capacity: Option<u32>,
}

/// The trains that call at one platform edge.
#[derive(Clone, Debug)]
pub struct Train {
    /// That edge, under the id that its exit has too.
    pub line: Line,
    pub doors: Vec<[DVec2; 2]>,
    pub calls: Calls,
    /// People a second through each door.
    pub door_flow: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calls {
    /// When the doors of the first open.
    pub first: f64,
    pub every: f64,
    pub times: u32,
    pub dwell: f64,
    /// How many each has room for.
    pub capacity: u32,
}

/// When the alarm sounds in one part of the building.
#[derive(Clone, Debug)]
pub struct Alarm {
    /// From the start or, if it has detectors, from when they sense smoke.
    pub time: f64,
    pub reach: AlarmReach,
    /// Where those are, and where the level says so.
    pub detectors: Option<(Vec<AlarmReach>, Place)>,
}

#[derive(Clone, Debug)]
pub enum AlarmReach {
    Building,
    Floor(SurfaceIndex),
    /// By its id.
    Room(String),
}
