//! Which surfaces are shown, and how far each is lifted.

use bevy::math::Vec3;

use super::settings::{Dimensions, Settings};
use crate::app::frame::Figure;
use crate::app::plan::{Plan, Scenery};

/// By surface, in metres. `None` for one that is hidden.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layout(Vec<Option<f32>>);

impl Layout {
    /// `spread` runs from 0, with each floor in its place, to 1.
    pub fn new(plan: &Plan, settings: &Settings, floor: u32, spread: f32) -> Self {
        let (stack, gap) = (&plan.stack, spread * widest_gap(plan));
        let lift = |surface: u32| match settings.dimensions {
            Dimensions::Two => stack.plan_shows(floor, surface).then_some(0.0),
            Dimensions::Three if settings.is_cut_away() && stack.layer_of(surface) > stack.layer_of(floor) => None,
            Dimensions::Three => Some(gap * stack.layer_of(surface) as f32),
        };
        Self((0..plan.venue.surfaces.len() as u32).map(lift).collect())
    }

    pub fn lift(&self, surface: u32) -> Option<f32> {
        *self.0.get(surface as usize)?
    }

    /// Where a point of a surface is shown, if it is.
    pub fn place(&self, surface: u32, point: Vec3) -> Option<Vec3> {
        Some(point + self.lift(surface)? * Vec3::Z)
    }

    pub fn feet(&self, figure: &Figure, share_of_move: f32) -> Option<Vec3> {
        self.place(figure.surface(), figure.feet(share_of_move))
    }

    /// Points that span all that is shown.
    pub fn extremes(&self, scenery: &Scenery) -> impl Iterator<Item = Vec3> + Clone {
        let points =
            (0..).zip(&scenery.extremes).flat_map(|(surface, points)| points.iter().map(move |at| (surface, at)));
        points.filter_map(|(surface, point)| self.place(surface, *point))
    }
}

/// Enough to see most of each floor, unless there are so many that the whole would be a needle. In metres.
fn widest_gap(plan: &Plan) -> f32 {
    let (low, high) = plan.venue.bounds();
    (0.65 * (high - low).min_element()).min(0.8 * low.distance(high) / plan.stack.layers as f32)
}
