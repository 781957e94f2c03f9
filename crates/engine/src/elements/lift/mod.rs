//! `[[lift]]`: a bank of cars, and the landing doors at which people wait for them.
//!
//! Routes know a ride as a link from one landing to another, at the cost of the expected wait. `lobby` queues those
//! whose route leads to a landing, `dispatch` says where each car goes, `car` runs it, and `riding` moves those inside.

mod car;
mod dispatch;
mod lobby;
mod operation;
mod riding;

use bevy::math::DVec2;
use bevy::prelude::App;

pub use self::operation::{Bank, CarPose, poses_of_cars};
pub(crate) use self::operation::{carry_over, evicted, waiting_for};
use super::kind::Need;
use super::{Builder, Element, ElementKind, Instance};
use crate::level::content::Line;
use crate::level::transport::{self, LiftMode, Service};
use crate::level::{At, InOrder, LONGEST_TIME, OnFloor, One, Several, choices};
use crate::measure::Summary;

const STOPS_EXAMPLE: &str =
    "[{ floor = \"ground\", edge = [[10, 4], [10, 5.2]] }, { floor = \"top\", edge = [[10, 4], [10, 5.2]] }]";

crate::fields! {
    /// A `[[lift]]` table.
    pub struct Lift {
        /// Its landing doors. One on a repeated floor is on every copy.
        #[field(otherwise = "required", example = STOPS_EXAMPLE)]
        stops: Vec<At<Stop>>,
        /// In place of `stops`: a landing door that is at the same place on each floor.
        #[field(otherwise = "as stops")]
        edge: Option<[DVec2; 2]>,
        /// The floors that have that door.
        #[field(of = "floor", otherwise = "all with ground there")]
        floors: Option<Several>,
        /// How it is run.
        mode: LiftMode = "evacuation",
        /// Where its cars start, and where all but an everyday lift take people.
        #[field(label = "Discharge floor", of = "floor", otherwise = "the lowest with an exit")]
        discharge: Option<One>,
        /// The floors that it serves first, in this order. A shuttle serves only these.
        #[field(label = "Serve first", of = "floor", otherwise = "the top floor")]
        order: Option<InOrder>,
        /// They share its calls. Each has a door of its own if the edge has 1.6 m for each, and else they share that too.
        #[field(range = 1.0..=32.0)]
        cars: u32 = 1,
        /// How many people a car really takes, which is about 80% of its rating.
        #[field(unit = "people", range = 1.0..=200.0)]
        capacity: u32 = 10,
        /// Its rated speed.
        #[field(unit = "m/s", range = 0.05..=25.0)]
        speed: f64 = 1.6,
        /// Both speeding up and slowing down.
        #[field(unit = "m/s²", range = 0.05..=5.0)]
        acceleration: f64 = 1,
        /// Opening plus closing.
        #[field(unit = "s", range = 0.0..=120.0)]
        door_time: f64 = 5.3,
        /// For each person, in or out.
        #[field(unit = "s", range = 0.0..=120.0)]
        transfer_time: f64 = 1,
        /// How many people's places a wheelchair or an evacuation chair takes.
        #[field(range = 1.0..=200.0, rare)]
        wheelchair_places: u32 = 4,
        /// The same for a bed.
        #[field(range = 1.0..=200.0, rare)]
        bed_places: u32 = 11,
        /// Until then it answers no call.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME, rare)]
        starts_at: f64 = 0,
        /// Each car then creeps to the nearest landing, lets everybody out, and stays.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "never")]
        fails_at: Option<f64>,
        /// The crowds that may ride.
        #[field(label = "Only for", of = "crowd", otherwise = "everybody", rare)]
        only: Option<Several>,
    }
}

crate::fields! {
    /// One of a lift's `stops`.
    pub struct Stop {
        /// The floor that it is on.
        floor: OnFloor,
        /// The landing door, in the floor's outline, a wall or the side of an obstacle. The cars are behind it.
        edge: [DVec2; 2],
        /// A point in the lobby, for a wall that has floor on both sides.
        #[field(otherwise = "the larger room")]
        lobby: Option<DVec2>,
    }
}

choices!(LiftMode {
    "evacuation" => LiftMode::Evacuation,
    "shuttle" => LiftMode::Shuttle,
    "everyday" => LiftMode::Everyday,
    "recall" => LiftMode::Recall
});

impl Element for Lift {
    const KIND: ElementKind =
        ElementKind::new::<Self>("lift", "Lift", "A bank of lifts, by its landing door on each floor.")
            .coloured([0x2F, 0x5F, 0xB3])
            .needed_for(Need::WaysOut);
    type State = Bank;

    fn add(self, level: &mut Builder) {
        let stops = self.stops(level);
        let named = [("discharge", Vec::from_iter(self.discharge.map(|floor| floor.0))), ("order", self.priority())];
        for (key, floors) in named.into_iter().filter(|_| !stops.is_empty()) {
            if let Some(floor) = floors.iter().find(|floor| stops.iter().all(|(door, _)| door.surface != **floor)) {
                let cause = format!("the lift has no stop on `{}`", level.names.of("floor")[*floor]);
                level.refuse(key, cause, "add a stop there, or name another floor");
            }
        }
        if self.mode == LiftMode::Shuttle {
            level.table.require("order", "[\"refuge-floor\"], the floors that it fetches people from");
        }
        if level.names.surfaces.contains(&level.id) {
            level.refuse("id", "a floor or a stair has the same id", "give each its own");
        }
        let (id, place) = (level.id.clone(), level.table.place.clone());
        let may_skip_floors = self.edge.is_some() && self.floors.is_none();
        level.own.lifts.push(transport::Lift { id, stops, may_skip_floors, service: self.service(), place });
        level.keep(self);
    }

    fn plugin(app: &mut App) {
        operation::plugin(app);
    }

    fn summarise(lift: &Instance<Self>, summary: &mut Summary) {
        lift.state.figures().for_each(|(name, value)| summary.add_figure("lifts", lift.id(), name, value));
    }
}

impl Lift {
    fn priority(&self) -> Vec<usize> {
        self.order.clone().map(|floors| floors.0).unwrap_or_default()
    }

    fn stops(&self, level: &mut Builder) -> Vec<(Line, Option<DVec2>)> {
        if let Some(key) = ["edge", "floors"].into_iter().find(|key| level.has(key) && level.has("stops")) {
            level.refuse(key, "the lift also has `stops`", "give either `stops`, or `edge` and `floors`");
        }
        if let Some(edge) = self.edge {
            let floors = self.floors.clone().map_or_else(|| level.names.storeys().collect(), |floors| floors.0);
            return floors.into_iter().map(|floor| (level.line(OnFloor(floor), edge), None)).collect();
        }
        if !level.has("edge") {
            level.table.require("stops", STOPS_EXAMPLE);
        }
        let of_stop = |At(Stop { floor, edge, lobby }, place): &At<Stop>| {
            (Line { id: level.id.clone(), surface: floor.0, edge: *edge, place: place.clone() }, *lobby)
        };
        self.stops.iter().map(of_stop).collect()
    }

    fn service(&self) -> Service {
        Service {
            mode: self.mode,
            discharge: self.discharge.map(|floor| floor.0),
            priority: self.priority(),
            cars: self.cars,
            capacity: self.capacity,
            wheelchair_places: self.wheelchair_places,
            bed_places: self.bed_places,
            speed: self.speed,
            acceleration: self.acceleration,
            door_time: self.door_time,
            transfer_time: self.transfer_time,
            starts_at: self.starts_at,
            fails_at: self.fails_at.unwrap_or(f64::INFINITY),
            only: self.only.clone().map(|only| only.0.into()),
        }
    }
}
