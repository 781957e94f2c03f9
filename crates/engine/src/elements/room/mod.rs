//! `[[room]]`: a name for one of the rooms that the walls and doors make.

use bevy::math::DVec2;
use geo::InteriorPoint;

use super::{Builder, Element, ElementKind};
use crate::level::content::{RoomName, Use};
use crate::level::{OnFloor, Shape, choices};

crate::fields! {
    /// A `[[room]]` table.
    pub struct Room {
        /// The floor that it is on.
        #[field(otherwise = "the only floor")]
        floor: OnFloor,
        /// Any point in it.
        #[field(otherwise = "required")]
        point: Option<DVec2>,
        /// In place of `point`: its outline, where no wall parts it from the next, or it has partitions of its own.
        #[field(otherwise = "by its walls")]
        shape: Option<Shape>,
        /// How many a crowd that fills it has there, unless that gives a `count` or a `density`.
        #[field(otherwise = "the crowd's")]
        r#use: Option<Use>,
        /// Whoever is inside leaves it only on the way out, or if that is shut.
        #[field(otherwise = "if it is a stair's landing", rare)]
        protected: Option<bool>,
    }
}

choices!(Use {
    "office" => Use::Office,
    "assembly" => Use::Assembly,
    "shop" => Use::Shop,
    "classroom" => Use::Classroom,
    "none" => Use::None
});

impl Use {
    /// In people a square metre, from the occupant load factors of the International Building Code's section 1004.
    /// Where its editions differ, this is the denser.
    pub fn density(self) -> f64 {
        const SQUARE_FOOT: f64 = 0.092_903_04;
        let square_feet = match self {
            Self::Office => 100.0,
            Self::Assembly => 7.0,
            Self::Shop => 30.0,
            Self::Classroom => 20.0,
            Self::None => return 0.0,
        };
        1.0 / (square_feet * SQUARE_FOOT)
    }
}

impl Element for Room {
    const KIND: ElementKind =
        ElementKind::new::<Self>("room", "Room name", "Names the room that holds a point, and says what it is for.")
            .runs_on_gpu();
    type State = ();

    fn add(self, level: &mut Builder) {
        let Self { floor, point, shape, r#use: purpose, protected: is_protected } = self;
        match (level.has("point"), level.has("shape")) {
            (true, true) => level.refuse("shape", "the room also has `point`", "give one of the two"),
            (false, false) => level.table.require("point", "[4, 2.5]"),
            _ => {}
        }
        let inside = shape.as_ref().and_then(|shape| shape.polygons.first()?.interior_point());
        let Some(point) = point.or(inside.map(|at| DVec2::new(at.x(), at.y()))) else { return };
        let (id, place) = (level.id.clone(), level.table.place_of(if shape.is_some() { "shape" } else { "point" }));
        level.own.rooms.push(RoomName { id, surface: floor.0, point, shape, purpose, is_protected, place });
    }
}
