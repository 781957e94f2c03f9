//! A bank of lifts: its landings, and where its cars run behind them.

use std::ops::Range;

use bevy::math::{DVec2, UVec2, Vec2};
use geo::BooleanOps;

use super::region::{Region, strip};
use super::{EdgeKind, Exit, Line, Venue};
use crate::crowd::Position;
use crate::geometry::Segment;
use crate::level::content::{self, Area};
use crate::level::transport::{self, LiftMode, Service};
use crate::level::{Fault, Report, Shape};

pub struct Lift {
    pub id: String,
    /// From the lowest up.
    pub stops: Vec<Stop>,
    /// One for each car.
    pub cabins: Vec<Cabin>,
    pub service: Service,
    /// Indices of stops: where its cars start, and those that it answers calls at, the most urgent first.
    pub discharge: usize,
    pub served: Vec<usize>,
}

pub struct Stop {
    /// The ground before the door, which is found and entered as an exit is.
    pub place: Exit,
    pub elevation: f64,
    /// In the face of its wall, with the lobby on its left.
    pub door: Segment,
    /// How many cars have a door each within it. At 1, they all share it.
    parts: usize,
}

/// A car in plan.
#[derive(Clone, Copy, PartialEq)]
pub struct Cabin {
    /// The lobby of the discharge floor is on its left.
    pub front: Segment,
    pub depth: f32,
    /// Its standing places, across and deep.
    places: UVec2,
}

/// In metres: the side of a standing place, the width of a car's own part of a landing, and the walls round a car.
const PLACE: f32 = 0.47;
const OWN_LANDING: f32 = 1.6;
const SHAFT_WALL: f32 = 0.25;

impl Stop {
    pub fn door_of(&self, car: usize) -> Segment {
        /// In metres.
        const WIDEST: f32 = 1.4;
        let share = |end: usize| (car % self.parts + end) as f32 / self.parts as f32;
        let part = Segment::new(self.door.at(share(0)), self.door.at(share(1)));
        if self.parts > 1 { part.extended((WIDEST - part.length()) / 2.0) } else { part }
    }

    pub(crate) fn before_door(&self) -> Position {
        let point = self.door.at(0.5) + self.door.left() * 0.5;
        Position::at(self.place.surface, point)
    }
}

impl Cabin {
    /// Side by side behind a door.
    fn row(stop: &Stop, service: &Service) -> Vec<Self> {
        let pitch = (stop.parts > 1).then(|| stop.door.length() / stop.parts as f32);
        let widest = pitch.map_or(u32::MAX, |pitch| ((pitch - SHAFT_WALL) / PLACE) as u32);
        let across = ((service.capacity as f32).sqrt().round() as u32).min(widest).max(3.min(widest));
        let places = UVec2::new(across, service.capacity.div_ceil(across).max(3));
        let (size, along) = (places.as_vec2() * PLACE, stop.door.along().normalize());
        let cabin = |car: u32| {
            let aside = (car as f32 - (service.cars - 1) as f32 / 2.0) * pitch.unwrap_or(size.x + SHAFT_WALL);
            let middle = stop.door.at(0.5) + along * aside - stop.door.left() * SHAFT_WALL;
            Self {
                front: Segment::new(middle - along * size.x / 2.0, middle + along * size.x / 2.0),
                depth: size.y,
                places,
            }
        };
        (0..service.cars).map(cabin).collect()
    }

    /// From the front's start, round it.
    pub fn corners(&self) -> [Vec2; 4] {
        let (Segment { from, to }, back) = (self.front, -self.front.left() * self.depth);
        [from, to, to + back, from + back]
    }

    /// Its sides and its diagonals.
    pub fn symbol(&self) -> [Segment; 6] {
        let [a, b, c, d] = self.corners();
        [(a, b), (b, c), (c, d), (d, a), (a, c), (b, d)].map(|(from, to)| Segment::new(from, to))
    }

    /// Of these standing places, which count from the back. Whoever takes several stands across the middle.
    pub(crate) fn middle_of(&self, places: Range<u32>) -> Vec2 {
        let ([first, last], size) = ([places.start, places.end.max(places.start + 1) - 1], self.places);
        let row = (first / size.x + last / size.x) as f32 / 2.0;
        let (column, row) = match places.len() {
            0 | 1 => ((first % size.x) as f32, row),
            2 if first / size.x == last / size.x => ((first % size.x) as f32 + 0.5, row),
            _ => ((size.x - 1) as f32 / 2.0, row.max(0.5)),
        };
        let from_front = (size.y as f32 - 0.5 - row).max(0.5) * PLACE;
        self.front.at((column + 0.5) / size.x as f32) - self.front.left() * from_front
    }
}

impl Lift {
    /// From rest to rest, in seconds.
    pub fn travel_time(&self, from: usize, to: usize) -> f64 {
        self.service.travel_time((self.stops[from].elevation - self.stops[to].elevation).abs())
    }

    pub fn nearest_stop(&self, height: f64) -> usize {
        let apart = |stop: &usize| (self.stops[*stop].elevation - height).abs();
        (0..self.stops.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or_default()
    }

    /// Whether it takes people from the one stop to the other.
    pub(crate) fn takes_from(&self, from: usize, to: usize) -> bool {
        from != to && self.served.contains(&from) && (self.service.mode == LiftMode::Everyday || to == self.discharge)
    }
}

impl Venue {
    /// Whether it has a lift with the id, the doors and the cars of one of an `other` venue.
    pub(crate) fn has_lift_like(&self, lift: &Lift, other: &Self) -> bool {
        fn landings<'a>(lift: &'a Lift, venue: &'a Venue) -> impl Iterator<Item = impl PartialEq> + 'a {
            lift.stops.iter().map(|stop| (&venue.surface(stop.place.surface).id, stop.door, stop.elevation))
        }
        let mut namesakes = self.lifts.iter().filter(|own| own.id == lift.id);
        namesakes.any(|own| own.cabins == lift.cabins && landings(own, self).eq(landings(lift, other)))
    }

    /// `core` is the radius of the largest hard core.
    pub(super) fn lift(&self, given: &transport::Lift, core: f32, report: &mut Report) -> Option<Lift> {
        /// Between the doors of one shaft, in metres.
        const FURTHEST_APART: f32 = 8.0;
        let (service, id) = (given.service.clone(), &given.id);
        let found = given.stops.iter().map(|(door, lobby)| self.stop(door, *lobby, service.cars, core));
        let (stops, faults): (Vec<_>, Vec<_>) = found.partition(Result::is_ok);
        let mut stops: Vec<Stop> = stops.into_iter().flatten().collect();
        stops.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
        if !faults.is_empty() && (!given.may_skip_floors || stops.len() < 2) {
            faults.into_iter().filter_map(Result::err).for_each(|fault| report.error(fault));
            return None;
        }
        let floor = |stop: &Stop| &self.surface(stop.place.surface).id;
        let slip = match stops.windows(2).find(|pair| pair[1].elevation - pair[0].elevation < 0.1) {
            _ if stops.len() < 2 => {
                Some(("has fewer than two stops".to_owned(), "give it one on each floor that it serves"))
            }
            Some(pair) => Some((
                format!("stops on `{}` and on `{}`, which are at the same height", floor(&pair[0]), floor(&pair[1])),
                "give each floor its `elevation`, and each one stop",
            )),
            None => {
                stops.iter().find(|stop| stop.door.distance_to_segment(stops[0].door) > FURTHEST_APART).map(|far| {
                    let cause = format!("has its door on `{}` far from that on `{}`", floor(far), floor(&stops[0]));
                    (cause, "draw them above one another, or make two lifts")
                })
            }
        };
        if let Some((cause, remedy)) = slip {
            report.error(given.place.misshapen(format!("lift `{id}` {cause}"), remedy));
            return None;
        }

        let stop_on = |surface: usize| stops.iter().position(|stop| stop.place.surface as usize == surface);
        if let Some(floor) = service.discharge.iter().chain(&service.priority).find(|floor| stop_on(**floor).is_none())
        {
            let cause = format!("lift `{id}` names `{}`, but has no stop there", self.surfaces[*floor].id);
            report.error(given.place.misshapen(cause, "put its door in a wall of that floor, or name another"));
            return None;
        }
        let to_the_street = || self.exits.iter().enumerate().filter(|(index, _)| !self.is_train(*index));
        let with_exit = || to_the_street().filter_map(|(_, exit)| stop_on(exit.surface as usize)).min();
        let discharge = service.discharge.and_then(stop_on).or_else(with_exit).unwrap_or(0);
        let mut served: Vec<usize> = service.priority.iter().filter_map(|floor| stop_on(*floor)).collect();
        if service.mode != LiftMode::Shuttle {
            served.extend((0..stops.len()).rev().filter(|stop| !served.contains(stop)).collect::<Vec<_>>());
        }
        served.retain(|stop| {
            service.mode == LiftMode::Everyday || service.mode != LiftMode::Recall && *stop != discharge
        });
        Some(Lift {
            id: id.clone(),
            cabins: Cabin::row(&stops[discharge], &service),
            stops,
            service,
            discharge,
            served,
        })
    }

    fn stop(&self, given: &content::Line, lobby: Option<DVec2>, cars: u32, core: f32) -> Result<Stop, Fault> {
        /// In metres: how far its wall may stand before a door, and how deep the ground is on which people board.
        const THICKEST: f32 = 0.6;
        const LANDING: f32 = 0.9;
        let Line { id, surface: index, edge } = Line::new(given, self.origin);
        let (surface, at) = (self.surface(index), self.describe(index, edge.at(0.5)));
        let fault =
            |cause: &str, remedy| given.place.misshapen(format!("the door of lift `{id}` at {at} {cause}"), remedy);
        let in_a_wall = "put it in the floor's outline, a wall or the side of an obstacle, with the lobby before it";

        // The door as it is in the face of its wall, and the area of the room before it.
        let facing = |door: Segment| {
            let depths = (0..(THICKEST / 0.01) as u8).map(|step| 0.01 * f32::from(step));
            let is_floor = |metres: f32| surface.region.contains(door.at(0.5) + door.left() * metres);
            let face = depths.rev().take_while(|metres| is_floor(metres + 0.005)).last()?;
            let door = Segment::new(door.from + door.left() * face, door.to + door.left() * face);
            let room = self.room_at(index, door.at(0.5) + door.left() * 0.2)?;
            let is_wanted = lobby.is_none_or(|point| door.has_on_left((point - self.origin).as_vec2()));
            is_wanted.then(|| (door, self.rooms[room].region.area()))
        };
        let sides = [edge, edge.reversed()].into_iter().filter_map(facing).filter(|_| surface.is_floor());
        let (door, _) =
            sides.max_by(|a, b| a.1.total_cmp(&b.1)).ok_or_else(|| fault("has no floor before it", in_a_wall))?;
        let is_walled = |share: f32| {
            let across = Segment::new(door.at(share) + door.left() * 0.1, door.at(share) - door.left() * 0.3);
            surface.edges.along(across).any(|edge| edge.kind == EdgeKind::Wall && edge.segment.is_crossed_by(across))
        };
        if ![0.1, 0.5, 0.9].into_iter().all(is_walled) {
            return Err(fault("is in no wall", in_a_wall));
        }
        let landing = Region::new(surface.region.polygons.intersection(&strip(door, 0.0, LANDING)));
        let area = Area { id: id.clone(), surface: given.surface, shape: Shape::of_polygons([], &given.place) };
        let parts = if door.length() + 0.01 >= OWN_LANDING * cars as f32 { cars as usize } else { 1 };
        Ok(Stop {
            place: Exit::new("lift", &area, landing, surface, core)?,
            elevation: surface.elevation.into(),
            door,
            parts,
        })
    }
}
