//! `[[stair]]`: a straight flight, a ramp, an escalator or a moving walkway.

mod belt;
mod riding;

use bevy::math::DVec2;
use bevy::prelude::App;

pub use self::belt::BELT_KEYS;
use self::belt::Hand;
use super::control::{ControlKeys, Periods};
use super::kind::Need;
use super::{Builder, Element, ElementKind, Parts};
use crate::level::content::{self, StairEnd, StairKind};
use crate::level::{At, LONGEST_TIME, Names, OnFloor, Several, TableReader, choices};

const END_EXAMPLE: &str = "{ floor = \"ground\", edge = [[30, 2], [30, 4]] }";

crate::fields! {
    /// A `[[stair]]` table.
    pub struct Stair {
        /// A ramp may be level, and is quicker the gentler it is. So may a moving walkway, which may join a floor to itself.
        kind: Kind = "stair",
        /// Its lower end.
        #[field(label = "Foot on", example = END_EXAMPLE)]
        lower: At<End>,
        /// Its upper end.
        #[field(label = "Head on", example = END_EXAMPLE)]
        upper: At<End>,
        /// People get on it only to go this way, which is the way that a belt runs. Up is from `lower` to `upper`.
        #[field(otherwise = "both ways", rare)]
        one_way: Option<Climb>,
        /// Of an escalator or a walkway, along its slope.
        #[field(unit = "m/s", range = 0.0..=3.0)]
        belt_speed: f64 = 0.5,
        /// The share of its riders who walk on.
        #[field(label = "Share who walk", range = 0.0..=1.0)]
        walking: f64 = 0.25,
        /// The others keep to this side wherever there is room.
        #[field(label = "Stand on the", rare)]
        standing_side: Hand = "right",
        /// The least time between two who step on behind each other, besides that which their step takes to move on.
        #[field(unit = "s", range = 0.0..=5.0, rare)]
        time_gap: f64 = 0.53,
        /// From then its belt stands, and it is a stair or a ramp for both ways.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "never", rare)]
        stops_at: Option<f64>,
        /// From then nobody gets on. Once it has run empty, it runs the other way.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "never", rare)]
        reverses_at: Option<f64>,
        /// Nobody gets on it until then. Those who are on it can always get off.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "the start", rare)]
        opens_at: Option<f64>,
        /// Nobody gets on it from then; until `opens_at`, if that is later.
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

crate::fields! {
    /// The `lower` or the `upper` end of a stair.
    pub struct End {
        /// The floor at this end.
        #[field(otherwise = "the only floor")]
        floor: OnFloor,
        /// Where it meets that floor. It is entered only across its two edges.
        edge: [DVec2; 2],
    }
}

/// What it is underfoot, and whether that moves.
#[derive(Clone, Copy)]
pub struct Kind(StairKind, bool);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Climb {
    Up,
    Down,
}

choices!(Climb { "up" => Climb::Up, "down" => Climb::Down });
choices!(Kind {
    "stair" => Kind(StairKind::Stair, false),
    "ramp" => Kind(StairKind::Ramp, false),
    "escalator" => Kind(StairKind::Stair, true),
    "walkway" => Kind(StairKind::Ramp, true)
});

impl Element for Stair {
    const KIND: ElementKind = ElementKind::new::<Self>("stair", "Stair", "One straight flight between two floors.")
        .needed_for(Need::Surfaces)
        .runs_on_gpu();
    type State = ();

    fn add(self, level: &mut Builder) {
        let [lower, upper] =
            [self.lower.clone(), self.upper.clone()].map(|At(End { floor: OnFloor(floor), edge }, place)| {
                let height = |floor: &content::Floor| {
                    floor.stand.as_ref().map_or(floor.elevation, |stand| stand.height_at(edge[0].midpoint(edge[1])))
                };
                StairEnd { floor, edge, elevation: level.earlier.floors.get(floor).map_or(0.0, height), place }
            });
        let Self { opens_at, closes_at, open, only, .. } = self.clone();
        let control = ControlKeys { opens_at, closes_at, open, only, max_flow: None }.checked(level);
        let barred = content::Control { only: Some([].into()), ..Default::default() };
        let belt = self.belt([&lower, &upper], level);
        let entries = match self.one_way {
            _ if let Some(belt) = &belt => self.entries_of_belt(belt, [&lower, &upper], &control),
            Some(Climb::Up) => [control, barred],
            Some(Climb::Down) => [barred, control],
            None => [control.clone(), control],
        };
        let (id, place) = (level.id.clone(), level.table.place.clone());
        level.own.stairs.push(content::Stair {
            id,
            kind: self.kind.0,
            belt,
            lower,
            upper,
            opening: None,
            entries,
            place,
        });
    }

    fn plugin(app: &mut App) {
        riding::plugin(app);
    }

    fn conclude(parts: &mut Parts, names: &mut Names, _: &mut TableReader) {
        names.surfaces.extend(names.of("stair").to_vec());
        names.surfaces.extend(parts.stand_flights.iter().map(|flight| flight.id.clone()));
    }
}
