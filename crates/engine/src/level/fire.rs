//! Smoke, fire simulations and `[hazards]` as plain data, in the level's own coordinates. Times are in seconds.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::math::DVec2;

use super::content::Area;
use super::{FieldValue, Form, Given, LONGEST_TIME, Node, Place, Value, choices};

crate::fields! {
    /// `[hazards]`.
    #[derive(Debug)]
    pub struct Hazards {
        /// How much smoke slows people. The laws differ by up to a factor of four.
        #[field(label = "Speed in smoke", rare)]
        speed_law: SpeedLaw = "frantzich-nilsson",
        /// How fast gases add to the toxic dose.
        #[field(label = "Toxic dose", rare)]
        toxic_law: ToxicLaw = "fds",
        /// How fast hot air adds to the heat dose.
        #[field(label = "Heat dose", rare)]
        heat_law: HeatLaw = "light-clothes",
        /// A place is untenable once a reflecting sign can be seen no further than this.
        #[field(label = "Least visibility", unit = "m", range = 0.1..=30.0, rare)]
        visibility_limit: f64 = 10,
        /// In place of that, the extinction coefficient from which it is.
        #[field(label = "Most extinction", unit = "/m", range = 0.001..=30.0, otherwise = "3 / visibility_limit", rare)]
        extinction_limit: Option<f64>,
        /// A place is untenable from this temperature.
        #[field(label = "Most heat", unit = "°C", range = 25.0..=500.0, rare)]
        temperature_limit: f64 = 45,
        /// The toxic or heat dose that nobody may take. A place is untenable once somebody who stayed there would have it.
        #[field(label = "Most dose", range = 0.001..=1.0, rare)]
        dose_limit: f64 = 0.3,
        /// Above the floor: where people breathe and see.
        #[field(unit = "m", range = 0.1..=5.0, rare)]
        head_height: f64 = 1.6,
        /// Above the floor: where a place is judged, and where detectors sense smoke.
        #[field(label = "Judged at", unit = "m", range = 0.1..=5.0, rare)]
        map_height: f64 = 2,
        /// The extinction coefficient that sets off a detector.
        #[field(label = "Detected from", unit = "/m", range = 0.001..=30.0, rare)]
        detection: f64 = 0.1,
        /// Everybody knows of all smoke at once, and not only once they meet it or are told.
        #[field(label = "Smoke known to all", rare)]
        known_to_all: bool = false,
        /// The metres that people would rather walk than one through smoke of 1 /m. At 0 nobody turns back.
        #[field(label = "Aversion to smoke", unit = "m", range = 0.0..=100.0, rare)]
        aversion: f64 = 10,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpeedLaw {
    FrantzichNilsson,
    Fridolf,
    Jin,
    JinIrritant,
}

choices!(SpeedLaw {
    "frantzich-nilsson" => SpeedLaw::FrantzichNilsson,
    "fridolf" => SpeedLaw::Fridolf,
    "jin" => SpeedLaw::Jin,
    "jin-irritant" => SpeedLaw::JinIrritant
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ToxicLaw {
    Fds,
    Iso,
}

choices!(ToxicLaw { "fds" => ToxicLaw::Fds, "iso-13571" => ToxicLaw::Iso });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeatLaw {
    LightClothes,
    Clothed,
    Purser,
}

choices!(HeatLaw { "light-clothes" => HeatLaw::LightClothes, "clothed" => HeatLaw::Clothed, "purser" => HeatLaw::Purser });

/// Times and values. It changes evenly between them, and holds before the first and after the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Series(pub Arc<[[f64; 2]]>);

impl Series {
    pub fn constant(value: f64) -> Self {
        Self([[0.0, value]].into())
    }

    pub fn at(&self, time: f64) -> f64 {
        let next = self.0.partition_point(|[at, _]| *at <= time);
        match (self.0[..next].last(), self.0.get(next)) {
            (Some([from, was]), Some([until, will_be])) => was + (will_be - was) * (time - from) / (until - from),
            (Some([_, value]), None) | (None, Some([_, value])) => *value,
            (None, None) => f64::NAN,
        }
    }
}

impl FieldValue for Series {
    const FORM: Form = Form::Series;
    const EXAMPLE: &'static str = "[[0, 0], [120, 3]]";

    fn read(given: Given) -> Option<Self> {
        let allowed = given.field.allowed();
        given.with(|node| {
            let Value::List(rows) = &node.value else { return node.number(allowed).map(Self::constant) };
            let row = |row: &Node| {
                let [time, value] = row.exactly("[120, 3], a time and a value")?;
                Ok([time.number(0.0..=LONGEST_TIME)?, value.number(allowed.clone())?])
            };
            let rows: Vec<[f64; 2]> = rows.iter().map(row).collect::<Result<_, _>>()?;
            match rows.windows(2).find(|pair| pair[1][0] < pair[0][0]) {
                _ if rows.is_empty() => Err(node.expected("a number, or at least one [time, value]", Self::EXAMPLE)),
                Some(pair) => Err(node.place.fault(
                    format!("{} s comes after {} s", pair[1][0], pair[0][0]),
                    "write each pair as [time, value], the earliest first",
                )),
                None => Ok(Self(rows.into())),
            }
        })
    }
}

/// Air that the level sets.
#[derive(Clone, Debug)]
pub struct Smoke {
    pub area: Area,
    /// In the order of [`Hazard`](crate::fire::Hazard), with times from `starts_at`.
    pub values: [Series; 6],
    pub starts_at: f64,
    /// In m/s.
    pub spread: Option<f64>,
}

/// Air that another program has worked out.
#[derive(Clone, Debug)]
pub struct Fire {
    pub id: String,
    /// As the level writes it, and from the working folder.
    pub file: String,
    pub path: PathBuf,
    /// Or else it is a table by room.
    pub is_fds: bool,
    /// Where its origin is in the level.
    pub offset: DVec2,
    pub elevation: f64,
    /// The time of the run at which its own is 0.
    pub starts_at: f64,
    pub is_clear_outside: bool,
    pub place: Place,
}
