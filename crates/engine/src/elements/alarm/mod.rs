//! `[[alarm]]`: when people learn that they are to leave. Their pre-movement time counts from then.

use super::{Builder, Element, ElementKind};
use crate::level::transport::{self, AlarmReach};
use crate::level::{LONGEST_TIME, Several, choices};

crate::fields! {
    /// An `[[alarm]]` table.
    pub struct Alarm {
        /// When it sounds, or its first phase does. With `on_smoke`, how long after that is sensed.
        #[field(label = "Sounds at", unit = "s", range = 0.0..=LONGEST_TIME)]
        at: f64 = 0,
        /// The floors on which it sounds. The id of a repeated floor stands for all its copies.
        #[field(of = "floor", otherwise = "the whole building")]
        floors: Option<Several>,
        /// In place of `floors`: the rooms in which it sounds.
        #[field(of = "room", otherwise = "none")]
        rooms: Option<Several>,
        /// Smoke sets it off: in a room that it sounds in, for that room, or else on any of its floors.
        #[field(label = "Set off by smoke")]
        on_smoke: bool = false,
        /// In place of that: smoke in any of these rooms sets all of it off.
        #[field(of = "room", otherwise = "none", rare)]
        detectors: Option<Several>,
        /// With this, the floors are warned in phases, so far apart.
        #[field(label = "Phases every", unit = "s", range = 0.1..=LONGEST_TIME, otherwise = "all at once")]
        every: Option<f64>,
        /// The floors of the first phase, such as that of the fire and the one above.
        #[field(label = "First phase", of = "floor", otherwise = "as the order says")]
        first: Option<Several>,
        /// How many floors each other phase has.
        #[field(label = "Floors a phase", range = 1.0..=200.0)]
        together: u32 = 1,
        /// From the top down; or up from the first phase, and then down from it.
        order: Order = "downwards",
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Downwards,
    Upwards,
}

choices!(Order { "downwards" => Order::Downwards, "upwards" => Order::Upwards });

impl Element for Alarm {
    const KIND: ElementKind = ElementKind::new::<Self>(
        "alarm",
        "Alarm",
        "When a room, a floor or the building is warned. Pre-movement counts from then.",
    );
    type State = ();

    fn add(self, level: &mut Builder) {
        if let Some(key) = ["first", "together", "order"].into_iter().find(|key| level.has(key) && !level.has("every"))
        {
            level.refuse(key, "the alarm has no phases", format!("give it `every`, or remove `{key}`"));
        }
        if let Some(key) = ["floors", "every"].into_iter().find(|key| level.has(key) && level.has("rooms")) {
            level.refuse(key, "the alarm also has `rooms`", "make an alarm for the rooms, and another for the floors");
        }
        let room = |room: &usize| AlarmReach::Room(level.names.of("room")[*room].clone());
        let place = level.table.given_place(if self.detectors.is_some() { "detectors" } else { "on_smoke" });
        let at = |time, reach: AlarmReach| {
            let detectors = match (&self.detectors, &self.floors, &reach) {
                (Some(Several(rooms)), ..) => Some(rooms.iter().map(room).collect()),
                _ if !self.on_smoke => None,
                (_, _, AlarmReach::Room(_)) => Some(vec![reach.clone()]),
                (_, Some(Several(floors)), _) => Some(floors.iter().copied().map(AlarmReach::Floor).collect()),
                _ => Some(vec![AlarmReach::Building]),
            };
            transport::Alarm { time, reach, detectors: detectors.map(|all| (all, place.clone())) }
        };
        level.own.alarms = match (&self.rooms, &self.floors, self.every) {
            (Some(Several(rooms)), ..) => rooms.iter().map(|own| at(self.at, room(own))).collect(),
            (_, None, None) => vec![at(self.at, AlarmReach::Building)],
            (_, _, every) => {
                let time = |phase: usize| self.at + phase as f64 * every.unwrap_or_default();
                let phases = self.phases(level);
                // Stands and half landings are in no phase.
                let last = phases.iter().map(|(_, phase)| *phase).max().filter(|_| self.floors.is_none());
                let rest = last.map(|phase| at(time(phase), AlarmReach::Building));
                phases.iter().map(|(floor, phase)| at(time(*phase), AlarmReach::Floor(*floor))).chain(rest).collect()
            }
        };
    }
}

impl Alarm {
    /// Each floor, with the number of its phase from 0.
    fn phases(&self, level: &Builder) -> Vec<(usize, usize)> {
        let height = |floor: &usize| level.earlier.floors.get(*floor).map_or(0.0, |floor| floor.elevation);
        let first = self.first.as_ref().map_or(&[][..], |first| &first.0);
        let mut rest: Vec<usize> = self.floors.clone().map_or_else(|| level.names.storeys().collect(), |all| all.0);
        rest.retain(|floor| !first.contains(floor));
        rest.sort_by(|a, b| height(b).total_cmp(&height(a)));
        if self.order == Order::Upwards {
            let lowest_first = first.iter().map(height).reduce(f64::min).unwrap_or(f64::MIN);
            let above = rest.partition_point(|floor| height(floor) > lowest_first);
            rest[..above].reverse();
        }
        let phase = |place: usize| place / self.together as usize + usize::from(!first.is_empty());
        let later = rest.into_iter().enumerate().map(|(place, floor)| (floor, phase(place)));
        first.iter().map(|floor| (*floor, 0)).chain(later).collect()
    }
}
