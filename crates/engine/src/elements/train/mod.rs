//! `[[train]]`: the trains that call at one edge of a platform. Each lets its people off, and then takes others on.
//!
//! It is an exit through a row of doors, which is open while a train has room.

mod calls;

use bevy::math::DVec2;
use bevy::prelude::App;

pub use self::calls::{Calling, approach_of_trains};
use super::kind::Need;
use super::{Builder, Element, ElementKind, Instance, door};
use crate::geometry::polygon;
use crate::level::content::{self, Control, ExitForm};
use crate::level::transport::{self, Calls};
use crate::level::{LONGEST_TIME, MOST_PEOPLE, OnFloor, Place, Shape};
use crate::measure::Summary;

crate::fields! {
    /// A `[[train]]` table.
    pub struct Train {
        /// The floor of its platform.
        #[field(otherwise = "the only floor")]
        floor: OnFloor,
        /// Where it stands: along the floor's outline, with no floor on its track.
        edge: [DVec2; 2],
        /// How many doors it has, evenly spaced.
        #[field(range = 1.0..=200.0, otherwise = "one for each 7 m")]
        doors: Option<u32>,
        /// The clear width of each.
        #[field(unit = "m", range = 0.6..=3.0)]
        door_width: f64 = 1.4,
        /// The most people a second through each, off or on.
        #[field(unit = "/s", range = 0.01..=10.0, rare)]
        door_flow: f64 = 1.4,
        /// When the doors of the first open.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME)]
        arrives_at: f64 = 10,
        /// From each train to the next.
        #[field(unit = "s", range = 1.0..=LONGEST_TIME)]
        every: f64 = 180,
        /// How many trains come.
        #[field(range = 1.0..=10_000.0)]
        times: u32 = 1,
        /// How long its doors stay open, or longer if people are still getting off.
        #[field(unit = "s", range = 1.0..=LONGEST_TIME)]
        dwell: f64 = 40,
        /// How many can board each.
        #[field(label = "Room for", unit = "people", range = 0.0..=MOST_PEOPLE as f64)]
        capacity: u32 = 500,
    }
}

impl Element for Train {
    const KIND: ElementKind =
        ElementKind::new::<Self>("train", "Train", "Trains that call at the edge of a platform, by a timetable.")
            .coloured([0xB0, 0x3A, 0x48])
            .needed_for(Need::WaysOut);
    type State = Calling;

    fn add(self, level: &mut Builder) {
        /// In metres.
        const USUAL_PITCH: f64 = 7.0;
        const BETWEEN_DOORS: f64 = 0.6;
        let [from, to] = self.edge;
        let count = self.doors.unwrap_or(((from.distance(to) / USUAL_PITCH).round() as u32).clamp(1, 200));
        if from.distance(to) / f64::from(count) < self.door_width + BETWEEN_DOORS {
            let cause = format!("{:.1} m are too short for {count} doors of {} m", from.distance(to), self.door_width);
            return level.refuse("edge", cause, "make it longer, or give it fewer `doors`");
        }
        if self.times > 1 && self.dwell >= self.every {
            level.refuse("dwell", "a train is still there when the next is due", "keep `dwell` below `every`");
        }
        if level.names.of("exit").contains(&level.id) {
            level.refuse("id", "an exit has the same id, and a train counts as an exit", "give each its own");
        }
        let half = (to - from).normalize() * self.door_width / 2.0;
        let middles = (0..count).map(|door| from.lerp(to, (f64::from(door) + 0.5) / f64::from(count)));
        let doors: Vec<[DVec2; 2]> = middles.map(|middle| [middle - half, middle + half]).collect();
        for (number, edge) in (1..).zip(&doors) {
            let control = Control { max_flow: Some(self.door_flow), ..Control::default() };
            let mut door = door::opening(self.floor, (*edge, None), None, control, level);
            door.line.id = format!("{}-door-{number}", level.id);
            level.own.doors.push(door);
        }

        let line = level.line(self.floor, self.edge);
        let form = ExitForm::Doors(level.own.doors.iter().map(|door| door.line.id.clone()).collect());
        // It is shut until the first call. From then on, `calls` opens and shuts it.
        let control = Control { open: Some([[self.arrives_at.max(1e-3), f64::INFINITY]].into()), ..Control::default() };
        let area = level.area(self.floor, Shape::of_polygons([], &line.place));
        level.own.exits.push(content::Exit { area, form, control });
        let Self { arrives_at: first, every, times, dwell, capacity, door_flow, .. } = self;
        let calls = Calls { first, every, times, dwell, capacity };
        level.own.trains.push(transport::Train { line, doors, calls, door_flow });
        level.keep(self);
    }

    fn plugin(app: &mut App) {
        calls::plugin(app);
    }

    fn summarise(train: &Instance<Self>, summary: &mut Summary) {
        let Calling { calls, boarded, times_full, .. } = train.state;
        for (name, figure) in [("calls", calls), ("boarded", boarded), ("left_full", times_full)] {
            summary.add_figure("trains", train.id(), name, figure.into());
        }
    }
}

impl transport::Train {
    /// Where those who get off come in. It lies on both sides of each door, and only the platform is walkable.
    pub(super) fn before_doors(&self, place: &Place) -> Shape {
        /// In metres.
        const DEPTH: f64 = 0.7;
        let strip = |&[from, to]: &[DVec2; 2]| {
            let across = (to - from).normalize().perp() * DEPTH;
            polygon([from - across, to - across, to + across, from + across])
        };
        Shape::of_polygons(self.doors.iter().map(strip), place)
    }
}
