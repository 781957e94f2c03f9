//! Everything that stands still, as the two views draw it.

use bevy::math::{Vec2, Vec3};
use geo::{ConvexHull, MultiPolygon};
use throng_engine::geometry::from_coord;
use throng_engine::venue::Venue;

use crate::app::shapes::{Kind, Mesh, Stroke};
use crate::app::theme;

/// In metres.
pub(super) const SLAB: f32 = 0.25;

#[derive(Default)]
pub(in crate::app) struct Scenery {
    /// The plan. Its faces keep their heights, so that a stand hides what is under it.
    pub flat: Mesh,
    pub flat_lines: Vec<Stroke>,
    pub solid: Mesh,
    /// Drawn over `solid`: glass, and the shade at the foot of walls.
    pub clear: Mesh,
    /// What only the fine quality adds to `solid`.
    pub details: Mesh,
    pub solid_lines: Vec<Stroke>,
    /// For each surface, a few triangles that stand for it when a ray is cast.
    pub screens: Vec<Vec<[Vec3; 3]>>,
    /// For each surface, points that the camera must take in to show all of it.
    pub extremes: Vec<Vec<Vec3>>,
    /// The height of the ground round the site.
    pub base: f32,
    pub centre: Vec2,
    /// How far from `centre` the ground has faded away, in metres.
    pub ground_radius: f32,
}

impl Scenery {
    pub(super) fn new(venue: &Venue) -> Self {
        /// In metres.
        const HEADROOM: f32 = 1.8;
        let extremes = venue.surfaces.iter().map(|surface| {
            let hull = surface.region.polygons.convex_hull();
            let on_floor = hull.exterior().coords().map(|at| from_coord(*at).extend(surface.height(from_coord(*at))));
            on_floor.flat_map(|point| [point, point + HEADROOM * Vec3::Z]).collect()
        });
        let (low, high) = venue.bounds();
        Self {
            screens: vec![Vec::new(); venue.surfaces.len()],
            extremes: extremes.collect(),
            base: venue.surfaces.iter().map(|surface| surface.elevation).fold(f32::MAX, f32::min) - SLAB,
            centre: low.midpoint(high),
            ground_radius: 1.3 * low.distance(high) + 20.0,
            ..Self::default()
        }
    }

    /// One more surface than the venue has, which is always shown and never lifted.
    pub fn site(&self) -> u32 {
        self.screens.len() as u32
    }

    /// In a plan, the widest floor lies pale under the others, which would else float in nothing.
    pub(super) fn lay_ground(&mut self, widest: &MultiPolygon) {
        let (base, reach) = (self.base, self.ground_radius);
        self.turn_to(self.site());
        self.flat.fill(widest, |_| base, theme::OTHER_FLOOR, Kind::Plain);
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        self.solid.level(corners.map(|at| self.centre + reach * Vec2::from(at)), base, theme::GROUND, Kind::Ground);
    }

    /// What is added from now on belongs to `surface`.
    pub(super) fn turn_to(&mut self, surface: u32) {
        for mesh in [&mut self.flat, &mut self.solid, &mut self.clear, &mut self.details] {
            mesh.surface = surface;
        }
    }

    pub(super) fn add_screen(&mut self, [a, b, c, d]: [Vec3; 4]) {
        self.screens[self.solid.surface as usize].extend([[a, b, c], [a, c, d]]);
    }
}
