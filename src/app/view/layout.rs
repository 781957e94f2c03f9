//! Which surfaces are shown and how, how far each is lifted, and what is cut away.

use bevy::math::Vec3;

use super::settings::{Dimensions, Settings};
use crate::app::frame::Figure;
use crate::app::plan::{Plan, Scenery};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layout {
    /// By surface, in metres. `None` for one that is hidden.
    lifts: Vec<Option<f32>>,
    /// By surface, whether it is see-through. Empty if none is.
    glass: Vec<bool>,
    /// Upright planes, at most four. A place is kept if (x, y, 1) points with each.
    pub cuts: Vec<Vec3>,
}

impl Layout {
    /// `spread` runs from 0, with each floor in its place, to 1.
    pub fn new(plan: &Plan, settings: &Settings, floor: u32, spread: f32) -> Self {
        let (stack, gap) = (&plan.stack, spread * widest_gap(plan));
        let lift = |surface: u32| match settings.dimensions {
            Dimensions::Two => stack.plan_shows(floor, surface).then_some(0.0),
            Dimensions::Three if settings.is_cut_away() && stack.layer_of(surface) > stack.layer_of(floor) => None,
            Dimensions::Three => Some(gap * stack.layer_of(surface) as f32),
        };
        let surfaces = &plan.venue.surfaces;
        let mut layout =
            Self { lifts: (0..surfaces.len() as u32).map(lift).collect(), glass: Vec::new(), cuts: Vec::new() };
        if settings.dimensions == Dimensions::Three {
            // Flights stay solid, or the people on them would hang in the air.
            layout.glass.extend(surfaces.iter().filter(|_| settings.is_see_through).map(|each| each.flight.is_none()));
            layout.cuts = match plan.stairwell(settings.stairwell.as_deref()) {
                Some(well) => well.cuts().into(),
                None => settings.section.iter().map(|section| (-section.outwards()).extend(section.offset)).collect(),
            };
        }
        layout
    }

    pub fn lift(&self, surface: u32) -> Option<f32> {
        *self.lifts.get(surface as usize)?
    }

    pub fn is_glass(&self, surface: u32) -> bool {
        self.glass.get(surface as usize).is_some_and(|is_glass| *is_glass)
    }

    pub fn has_glass(&self) -> bool {
        !self.glass.is_empty()
    }

    pub fn is_opened(&self) -> bool {
        self.has_glass() || !self.cuts.is_empty()
    }

    pub fn keeps(&self, point: Vec3) -> bool {
        self.cuts.iter().all(|cut| cut.dot(point.with_z(1.0)) >= 0.0)
    }

    /// Where a point of a surface is shown, if it is.
    pub fn place(&self, surface: u32, point: Vec3) -> Option<Vec3> {
        self.keeps(point).then_some(point + self.lift(surface)? * Vec3::Z)
    }

    pub fn feet(&self, figure: &Figure, share_of_move: f32) -> Option<Vec3> {
        self.place(figure.surface(), figure.feet(share_of_move))
    }

    /// Points that span all that is shown, and all that a cut takes away: the camera must not move with a section.
    pub fn extremes(&self, scenery: &Scenery) -> impl Iterator<Item = Vec3> + Clone {
        let points =
            (0..).zip(&scenery.extremes).flat_map(|(surface, points)| points.iter().map(move |at| (surface, at)));
        points.filter_map(|(surface, point)| Some(point + self.lift(surface)? * Vec3::Z))
    }
}

/// Enough to see most of each floor, unless there are so many that the whole would be a needle. In metres.
fn widest_gap(plan: &Plan) -> f32 {
    let (low, high) = plan.venue.bounds();
    (0.65 * (high - low).min_element()).min(0.8 * low.distance(high) / plan.stack.layers as f32)
}
