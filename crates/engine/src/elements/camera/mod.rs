//! `[[camera]]`: a named way of looking at the level. It changes no result.

use bevy::math::DVec2;

use super::{Builder, Element, ElementKind};
use crate::level::choices;

crate::fields! {
    /// A `[[camera]]` table.
    pub struct Camera {
        /// The place in the middle of the picture.
        target: DVec2,
        /// The elevation of that place.
        #[field(unit = "m", range = -10_000.0..=10_000.0)]
        height: f64 = 0,
        /// How much the picture takes in there, from top to bottom.
        #[field(unit = "m", range = 1.0..=50_000.0)]
        span: f64 = 20,
        /// A plan, or 3D.
        view: Projection = "3d",
        /// The direction in which it looks, clockwise from north. A plan ignores it.
        #[field(unit = "°", range = -360.0..=360.0)]
        bearing: f64 = 0,
        /// How far it looks down. A plan ignores it.
        #[field(unit = "°", range = 1.0..=90.0)]
        tilt: f64 = 35,
        /// The id of the storey that a plan shows, and that 3D cuts away to.
        #[field(otherwise = "the one at its `height`")]
        storey: Option<String>,
        /// What 3D does with the floors above that.
        floors: UpperFloors = "whole",
        /// Whether floors and walls are like glass in 3D.
        #[field(label = "See-through")]
        see_through: bool = false,
        /// In 3D, all that lies to this side of an upright plane is cut away.
        #[field(unit = "°", range = -360.0..=360.0, otherwise = "none")]
        section: Option<f64>,
        /// A place on that plane.
        #[field(otherwise = "its `target`")]
        section_through: Option<DVec2>,
        /// In 3D, all but the stairwell of this name is cut away.
        #[field(otherwise = "none")]
        stairwell: Option<String>,
        /// The number of a person whom it follows, for as long as they are inside.
        #[field(range = 1.0..=1e9, otherwise = "nobody")]
        follows: Option<u32>,
        /// How long a tour stays at it.
        #[field(unit = "s", range = 0.0..=3600.0)]
        hold: f64 = 4,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Projection {
    Plan,
    Perspective,
}

choices!(Projection { "2d" => Projection::Plan, "3d" => Projection::Perspective });

/// What the 3D view does with the floors above the chosen one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UpperFloors {
    #[default]
    Shown,
    CutAway,
    SpreadApart,
}

choices!(UpperFloors {
    "whole" => UpperFloors::Shown,
    "cut-away" => UpperFloors::CutAway,
    "spread" => UpperFloors::SpreadApart
});

impl Element for Camera {
    const KIND: ElementKind =
        ElementKind::new::<Self>("camera", "Camera", "A view that has a name, for pictures, videos and the tour.")
            .runs_on_gpu();
    type State = ();

    fn add(self, level: &mut Builder) {
        let floors = &level.names.surfaces;
        if let Some(storey) = self.storey.as_ref().filter(|storey| !floors.contains(storey)) {
            let remedy = crate::level::suggest(storey, floors.iter().map(String::as_str));
            level.warn("storey", "the level has no such floor, so the camera shows the one at its height", remedy);
        }
        level.keep(self);
    }
}
