//! Adds lifts, refuges, trains and alarms to a venue, and numbers the places at which a route may halt.

use bevy::math::Vec2;

use super::{Door, Exit, Line, Venue};
use crate::geometry::Segment;
use crate::level::Report;
use crate::level::content::Building;
use crate::level::transport::{self, AlarmReach, Calls};

pub struct Refuge {
    pub place: Exit,
    pub capacity: u32,
}

pub struct Train {
    /// Its number among the exits, whose id it has.
    pub exit: usize,
    /// The platform is on its left.
    pub edge: Segment,
    pub calls: Calls,
}

/// Where a walk ends, short of an exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Refuge(usize),
    Landing { lift: usize, stop: usize },
}

/// When the alarm sounds, in seconds. It is infinite where none does, and all are empty for a level that has none.
#[derive(Default)]
pub struct Alarms {
    surfaces: Vec<f64>,
    rooms: Vec<f64>,
}

impl Venue {
    /// `core` is the radius of the largest hard core.
    pub(super) fn add_transport(&mut self, building: &Building, core: f32, report: &mut Report) {
        self.trains = building.trains.iter().filter_map(|train| self.train(train)).collect();
        self.lifts = building.lifts.iter().filter_map(|lift| self.lift(lift, core, report)).collect();
        self.refuges = building.refuges.iter().filter_map(|given| self.refuge(given, core, report)).collect();

        self.set_alarms(&building.alarms);
        for given in &building.gate_lines {
            let Line { id, surface, edge } = Line::new(given, self.origin);
            let beyond = edge.extended(0.2);
            let is_open = |end: &Vec2| {
                self.surface(surface).region.contains(*end) && self.surface(surface).clearance(*end) > 0.19
            };
            if let Some(end) = [beyond.from, beyond.to].into_iter().find(is_open) {
                let cause =
                    format!("people can walk round the end of gate line `{id}` at {}", self.describe(surface, end));
                report.warning(given.place.misshapen(cause, "draw it from wall to wall"));
            }
        }
    }

    /// One that is not on the floor has been reported as a zone.
    fn refuge(&self, given: &transport::Refuge, core: f32, report: &mut Report) -> Option<Refuge> {
        /// England's wheelchair space, from memory, in square metres.
        const SPACE: f64 = 0.9 * 1.4;
        let region = Some(self.part_under(given.area.surface as u32, &given.area.shape)).filter(|it| !it.is_empty())?;
        let capacity = given.capacity.unwrap_or(((region.area() / SPACE + 1e-3) as u32).max(1));
        let place = report.keep(Exit::new("refuge", &given.area, region, &self.surfaces[given.area.surface], core))?;
        Some(Refuge { place, capacity })
    }

    fn train(&self, given: &transport::Train) -> Option<Train> {
        let Line { id, edge, .. } = Line::new(&given.line, self.origin);
        let exit = self.exits.iter().position(|exit| exit.id == id)?;
        let is_turned = self.exits[exit].doorways.first()?.along().dot(edge.along()) < 0.0;
        Some(Train { exit, edge: if is_turned { edge.reversed() } else { edge }, calls: given.calls })
    }

    pub(crate) fn set_alarms(&mut self, given: &[transport::Alarm]) {
        self.alarms = self.alarms_of(given);
    }

    fn alarms_of(&self, given: &[transport::Alarm]) -> Alarms {
        if given.is_empty() {
            return Alarms::default();
        }
        let earliest = |covers: &dyn Fn(&AlarmReach) -> bool| {
            given.iter().filter(|alarm| covers(&alarm.reach)).map(|alarm| alarm.time).fold(f64::INFINITY, f64::min)
        };
        let on_surface = |index: usize| {
            let ends = self.surfaces[index].flight.iter().flat_map(|flight| flight.ends);
            earliest(&|reach| match reach {
                AlarmReach::Building => true,
                AlarmReach::Floor(floor) => *floor == index || ends.clone().any(|end| end.floor as usize == *floor),
                AlarmReach::Room(_) => false,
            })
        };
        let in_room = |id: &String| earliest(&|reach| matches!(reach, AlarmReach::Room(own) if own == id));
        Alarms {
            surfaces: (0..self.surfaces.len()).map(on_surface).collect(),
            rooms: self.rooms.iter().map(|room| in_room(&room.id)).collect(),
        }
    }

    /// Whether the exit with this index is a train.
    pub fn is_train(&self, exit: usize) -> bool {
        self.trains.iter().any(|train| train.exit == exit)
    }

    pub fn is_of_a_train(&self, door: &Door) -> bool {
        door.way_out.is_some_and(|way| self.is_train(way.exit as usize))
    }

    pub fn has_alarms(&self) -> bool {
        !self.alarms.surfaces.is_empty()
    }

    /// When the first alarm that reaches a place sounds, in seconds.
    pub fn alarm_at(&self, surface: u32, point: Vec2) -> Option<f64> {
        let on_surface = *self.alarms.surfaces.get(surface as usize)?;
        let in_room = self.room_at(surface, point).map_or(f64::INFINITY, |room| self.alarms.rooms[room]);
        Some(on_surface.min(in_room)).filter(|time| time.is_finite())
    }

    /// The refuges, and then each lift's landings.
    pub fn halts(&self) -> impl Iterator<Item = (Halt, &Exit)> {
        let refuges = self.refuges.iter().enumerate().map(|(index, refuge)| (Halt::Refuge(index), &refuge.place));
        let landings = self.lifts.iter().enumerate().flat_map(|(lift, bank)| {
            bank.stops.iter().enumerate().map(move |(stop, own)| (Halt::Landing { lift, stop }, &own.place))
        });
        refuges.chain(landings)
    }

    /// Its place among those, counted from 1.
    pub(crate) fn number_of(&self, halt: Halt) -> u16 {
        1 + match halt {
            Halt::Refuge(index) => index,
            Halt::Landing { lift, stop } => {
                self.refuges.len() + self.lifts[..lift].iter().map(|lift| lift.stops.len()).sum::<usize>() + stop
            }
        } as u16
    }

    /// The one with this number. `None` for 0.
    pub fn halt(&self, number: u16) -> Option<(Halt, &Exit)> {
        self.halts().nth(usize::from(number.checked_sub(1)?))
    }
}
