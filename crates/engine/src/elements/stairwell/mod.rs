//! `[[stairwell]]`: a stair through a run of floors, with its landings, walls and doors.
//!
//! It stands for ordinary floors, stairs, doors and rooms, which are written out before the level is read.

mod layout;
mod tables;

use bevy::math::DVec2;

pub use self::layout::Layout;
use super::control::{ControlKeys, Periods};
use super::kind::Need;
use super::stair::Climb;
use super::{Builder, Element, ElementKind};
use crate::geometry::polygon;
use crate::level::content::{Shaft, Wall};
use crate::level::{LONGEST_TIME, Node, Several, Shape, choices};

crate::fields! {
    /// A `[[stairwell]]` table.
    pub struct Stairwell {
        /// The middle of its front wall, and then any point straight in from there.
        #[field(example = "[[12, 4], [12, 8]]")]
        axis: [DVec2; 2],
        /// The floors that it joins. The id of a repeated floor stands for all its copies.
        #[field(of = "floor", otherwise = "all")]
        floors: Option<Several>,
        /// The clear width of each flight and landing. The stairwell grows about its axis.
        #[field(label = "Flight width", unit = "m", range = 0.6..=10.0)]
        width: f64 = 1.2,
        /// Two flights and a half landing to a storey, or one flight and a passage back beside it.
        form: Form = "dog-leg",
        /// The way that somebody turns who climbs it.
        #[field(rare)]
        turn: Turn = "left",
        /// The greatest height of a step.
        #[field(unit = "m", range = 0.1..=0.25)]
        riser: f64 = 0.175,
        /// The depth of a step, from nosing to nosing.
        #[field(unit = "m", range = 0.2..=0.5)]
        tread: f64 = 0.28,
        /// The wall that has its door on each floor, as seen along the axis.
        #[field(label = "Doors in")]
        door: Side = "front",
        /// The same for its lowest floor.
        #[field(label = "Lowest door in", otherwise = "as door")]
        lowest_door: Option<Side>,
        /// The clear width of those doors.
        #[field(unit = "m", range = 0.5..=10.0, otherwise = "as width")]
        door_width: Option<f64>,
        /// People get on it only to go this way.
        #[field(otherwise = "both ways", rare)]
        one_way: Option<Climb>,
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    DogLeg,
    Straight,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Left,
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Front,
    Left,
    Right,
    None,
}

choices!(Form { "dog-leg" => Form::DogLeg, "straight" => Form::Straight });
choices!(Turn { "left" => Turn::Left, "right" => Turn::Right });
choices!(Side { "front" => Side::Front, "left" => Side::Left, "right" => Side::Right, "none" => Side::None });

impl Element for Stairwell {
    const KIND: ElementKind = ElementKind::new::<Self>(
        "stairwell",
        "Stairwell",
        "A stair through a run of floors, with its landings, walls and doors.",
    )
    .needed_for(Need::Surfaces)
    .runs_on_gpu();
    type State = ();

    fn expand(root: &mut Node) {
        tables::write_out(root);
    }

    fn add(self, level: &mut Builder) {
        let Self { opens_at, closes_at, open, only, .. } = self.clone();
        ControlKeys { opens_at, closes_at, open, only, max_flow: None }.checked(level);
        if !level.earlier.has_all(Need::Surfaces) || !level.table.is_sound() {
            return;
        }
        let floors = self.floors.as_ref().map_or(&[][..], |floors| &floors.0);
        let storeys = floors.iter().map(|floor| (*floor, level.earlier.floors[*floor].elevation)).collect();
        let layout = match Layout::new(&self, storeys) {
            Ok(layout) => layout,
            Err((key, cause, remedy)) => return level.refuse(key, cause, remedy),
        };
        let place = level.table.place_of("axis");
        for (storey, (floor, _)) in layout.storeys.iter().enumerate() {
            let shaft = Shaft {
                ground: Shape::of_polygons([polygon(layout.outline())], &place),
                wall: Wall { points: layout.wall().into(), thickness: Layout::WALL, place: place.clone() },
                well: Shape::of_polygons([polygon(layout.well())], &place),
                is_lowest: storey == 0,
            };
            level.own.shafts.push((*floor, shaft));
        }
    }
}
