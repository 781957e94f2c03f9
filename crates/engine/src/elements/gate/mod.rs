//! `[[gate]]`: a row of lanes that serve one person at a time, such as ticket gates, turnstiles or bag checks.
//!
//! Each lane is a door between two cabinets, so routes, counts and the hand calculation know it as one.

mod lanes;

use bevy::math::DVec2;
use bevy::prelude::App;

use super::control::{ControlKeys, Periods};
use super::kind::Need;
use super::{Builder, Element, ElementKind, door};
use crate::geometry::polygon;
use crate::level::content::Control;
use crate::level::{LONGEST_TIME, OnFloor, Quantity, Several, Shape, choices};

crate::fields! {
    /// A `[[gate]]` table.
    pub struct Gate {
        /// The floor that it is on.
        #[field(otherwise = "the only floor")]
        floor: OnFloor,
        /// The whole row, from wall to wall. Lanes count from its first point, and cabinets fill all that is no lane.
        edge: [DVec2; 2],
        /// How many lanes it has.
        #[field(range = 1.0..=500.0, otherwise = "as many as fit")]
        lanes: Option<u32>,
        /// It gives the service time: 2.4 s, 1.2 s, 5.45 s or 10 s.
        kind: Kind = "ticket",
        /// How long a lane takes over each person.
        #[field(unit = "s", range = 0.0..=3600.0, otherwise = "its kind's")]
        service_time: Option<Quantity>,
        /// In place of that: one for each lane.
        #[field(label = "Service time of each", unit = "s", range = 0.0..=3600.0, otherwise = "all alike",
            example = "[2.4, 2.4, 6]", rare)]
        service_times: Vec<f64>,
        /// A point on the side that people go to.
        #[field(label = "One-way towards", otherwise = "both ways")]
        one_way: Option<DVec2>,
        /// The numbers of the lanes that run the other way.
        #[field(range = 1.0..=500.0, otherwise = "none", example = "[1, 2]")]
        reversed_lanes: Vec<u32>,
        /// The numbers of the lanes that are 0.9 m wide, for wheelchairs.
        #[field(range = 1.0..=500.0, otherwise = "none", example = "[1]")]
        wide_lanes: Vec<u32>,
        /// The clear width of the others.
        #[field(unit = "m", range = 0.5..=3.0, rare)]
        lane_width: f64 = 0.6,
        /// Shut until then, counted from the start of the run.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "the start", rare)]
        opens_at: Option<f64>,
        /// Shut from then; until `opens_at`, if that is later.
        #[field(label = "Shuts at", unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "never", rare)]
        closes_at: Option<f64>,
        /// In place of those two: each period in which it is open.
        #[field(label = "Open during", unit = "s", otherwise = "all the run", rare)]
        open: Option<Periods>,
        /// The crowds that may pass.
        #[field(label = "Only for", of = "crowd", otherwise = "everybody", rare)]
        only: Option<Several>,
    }
}

/// By its service time, in seconds. All are from memory: London's planning figure, NFPA 130's for an open gate, the Green
/// Guide's 660 an hour, and the middle of what is told of bag checks.
#[derive(Clone, Copy)]
pub struct Kind(f64);

choices!(Kind { "ticket" => Kind(2.4), "released" => Kind(1.2), "turnstile" => Kind(5.45), "bag-check" => Kind(10.0) });

/// In metres.
const WIDE_LANE: f64 = 0.9;
const THINNEST_CABINET: f64 = 0.15;
const CABINET_LENGTH: f64 = 1.0;

impl Element for Gate {
    const KIND: ElementKind =
        ElementKind::new::<Self>("gate", "Gate line", "A row of ticket gates or turnstiles, with a service time.")
            .coloured([0x8A, 0x5A, 0x1E])
            .needed_for(Need::WaysOut);
    type State = ();

    fn add(self, level: &mut Builder) {
        let Self { opens_at, closes_at, open, only, .. } = self.clone();
        let control = ControlKeys { opens_at, closes_at, open, only, max_flow: None }.checked(level);
        let Some(widths) = self.widths(level) else { return };
        let ([from, to], place) = (self.edge, level.table.place_of("edge"));
        let (along, length) = ((to - from).normalize(), from.distance(to));
        let cabinet = (length - widths.iter().sum::<f64>()) / (widths.len() + 1) as f64;
        let half = along.perp() * CABINET_LENGTH / 2.0;
        let cabinet_at = |start: DVec2| {
            let end = start + along * cabinet;
            polygon([start - half, end - half, end + half, start + half])
        };

        let (mut reached, mut cabinets) = (from, vec![cabinet_at(from)]);
        for (number, width) in (1..).zip(widths) {
            let edge = [reached + along * cabinet, reached + along * (cabinet + width)];
            reached = edge[1];
            cabinets.push(cabinet_at(reached));
            let back =
                |towards: DVec2| if self.reversed_lanes.contains(&number) { 2.0 * from - towards } else { towards };
            let own = self.service_times.get(number as usize - 1).copied().map(Quantity::fixed);
            let service_time = own.or(self.service_time).or(Some(Quantity::fixed(self.kind.0)));
            let control = Control { service_time, ..control.clone() };
            let mut lane = door::opening(self.floor, (edge, None), self.one_way.map(back), control, level);
            lane.line.id = format!("{}-lane-{number}", level.id);
            level.own.doors.push(lane);
        }
        level.obstacle(self.floor, &Shape::of_polygons(cabinets, &place));
        let row = level.line(self.floor, self.edge);
        level.own.gate_lines.push(row);
    }

    fn plugin(app: &mut App) {
        lanes::plugin(app);
    }
}

impl Gate {
    /// Of each lane. `None` if they do not fit.
    fn widths(&self, level: &mut Builder) -> Option<Vec<f64>> {
        let length = self.edge[0].distance(self.edge[1]);
        let width_of = |number: u32| if self.wide_lanes.contains(&number) { WIDE_LANE } else { self.lane_width };
        let needs =
            |lanes: u32| THINNEST_CABINET + (1..=lanes).map(|lane| width_of(lane) + THINNEST_CABINET).sum::<f64>();
        let most = (1..=500).take_while(|lanes| needs(*lanes) <= length + 1e-9).last().unwrap_or(0);
        let lanes = self.lanes.unwrap_or(most.max(1));
        if lanes > most {
            let cause =
                format!("{lanes} lanes and their cabinets need {:.2} m, and it is {length:.2} m long", needs(lanes));
            level.refuse("edge", cause, "make it longer, or give it fewer `lanes`");
            return None;
        }
        for (key, numbers) in [("reversed_lanes", &self.reversed_lanes), ("wide_lanes", &self.wide_lanes)] {
            if let Some(number) = numbers.iter().find(|number| **number > lanes) {
                level.refuse(key, format!("there is no lane {number}"), format!("count them from 1 to {lanes}"));
            }
        }
        if !self.reversed_lanes.is_empty() {
            level.table.require("one_way", "[12, 3.6], a point on the side that the other lanes lead to");
        }
        if ![0, lanes as usize].contains(&self.service_times.len()) {
            let cause = format!("it lists {}, and there are {lanes} lanes", self.service_times.len());
            level.refuse("service_times", cause, "give one for each lane");
        }
        Some((1..=lanes).map(width_of).collect())
    }
}
