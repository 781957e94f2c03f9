//! Which doors and stairs of a model lead to the ground outside.

use bevy::math::DVec2;

use super::class::Class;
use super::flights::End;
use super::parts::Contents;
use super::plan::{self, Found};
use super::solids;
use crate::import::areas::holds;

pub(super) struct Ground<'a> {
    contents: &'a Contents,
    /// Its height wherever the model has no terrain.
    pub elevation: f64,
}

impl<'a> Ground<'a> {
    /// It lies at the one of `outer_doors`, given by their heights, that is nearest to the building's own zero.
    pub fn new(contents: &'a Contents, outer_doors: impl Iterator<Item = f64>) -> Self {
        let nearest = outer_doors.min_by(|a, b| (a - contents.datum).abs().total_cmp(&(b - contents.datum).abs()));
        Self { contents, elevation: nearest.unwrap_or(contents.datum) }
    }

    /// Whether somebody at this place is at most a few steps from it.
    pub fn is_near(&self, point: DVec2, height: f64) -> bool {
        const A_FEW_STEPS: f64 = 1.5;
        let terrain =
            self.contents.all(Class::Terrain).filter_map(|terrain| terrain.mesh.height_at(point)).reduce(f64::max);
        // Terrain is often only a sketch, so it can add to the ways out but takes none away.
        [Some(self.elevation), terrain].into_iter().flatten().any(|ground| (height - ground).abs() <= A_FEW_STEPS)
    }

    /// Whether the end of a flight that has no floor lies on it, in the open.
    pub fn is_under(&self, end: &End, found: &Found) -> bool {
        let everywhere = [DVec2::NEG_INFINITY, DVec2::INFINITY];
        let shell = || plan::shell(&solids::on_level(self.contents, &found.doorways, end.height, everywhere));
        self.is_near(end.before(0.5), end.height) && !holds(&shell(), end.before(0.5))
    }
}
