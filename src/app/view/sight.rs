//! What can be seen where: the floor under the pointer, and who was clicked.

use bevy::math::Vec3;
use bevy_egui::egui::Pos2;

use super::layout::Layout;
use super::lens::{Lens, Ray};
use crate::app::frame::{Figure, Frame};
use crate::app::plan::Scenery;

/// Somebody this many points from the pointer is near enough to be meant.
const CLICK_REACH: f32 = 8.0;

pub(super) struct Sight<'a> {
    pub lens: &'a Lens,
    pub layout: &'a Layout,
    pub scenery: &'a Scenery,
    pub share_of_move: f32,
}

/// Where somebody is on the screen.
pub(super) struct Sighting {
    pub feet: Pos2,
    pub head: Pos2,
    /// Half their width, in points.
    pub radius: f32,
    head_in_world: Vec3,
}

impl Sight<'_> {
    /// Where a ray first meets a floor, a flight or a stand. Walls are low, and do not count.
    pub fn first_hit(&self, ray: Ray) -> Option<Vec3> {
        let solid = (0..).zip(&self.scenery.screens).filter(|(surface, _)| !self.layout.is_glass(*surface));
        let hits = solid.filter_map(|(surface, triangles)| {
            let lowered = Ray { origin: ray.origin - self.layout.lift(surface)? * Vec3::Z, ..ray };
            let distances = triangles.iter().filter_map(|triangle| distance_to(lowered, *triangle));
            distances.filter(|metres| self.layout.keeps(ray.at(*metres))).reduce(f32::min)
        });
        hits.reduce(f32::min).map(|metres| ray.at(metres))
    }

    pub fn is_hidden(&self, point: Vec3) -> bool {
        /// So that nothing is hidden by what it lies on, in metres.
        const SLACK: f32 = 0.6;
        let Some((place, _)) = self.lens.screen_from_world(point) else { return true };
        let hit = self.first_hit(self.lens.ray(place));
        hit.is_some_and(|hit| self.lens.depth_of(hit) < self.lens.depth_of(point) - SLACK)
    }

    /// `None` if their floor is not shown, or they are off the screen.
    pub fn of(&self, figure: &Figure) -> Option<Sighting> {
        let feet = self.layout.feet(figure, self.share_of_move)?;
        let head_in_world = feet + Vec3::Z * if figure.is_seated() { 1.3 } else { 1.7 };
        let ((feet, scale), (head, _)) =
            (self.lens.screen_from_world(feet)?, self.lens.screen_from_world(head_in_world)?);
        let is_in_view = self.lens.rect.contains(head) || self.lens.rect.contains(feet);
        is_in_view.then_some(Sighting { feet, head, radius: figure.radius() * scale, head_in_world })
    }

    pub fn sees(&self, sighting: &Sighting) -> bool {
        !self.is_hidden(sighting.head_in_world)
    }

    /// The id of whoever is seen under the pointer, or just beside it.
    pub fn person_at(&self, frame: &Frame, pointer: Pos2) -> Option<u32> {
        self.nearest(frame, pointer, CLICK_REACH)
    }

    /// Of those who are seen within `reach` points of `place`, the nearest. Among those right under it, the foremost.
    pub fn nearest(&self, frame: &Frame, place: Pos2, reach: f32) -> Option<u32> {
        let rank = |(figure, id): (&Figure, &u32)| {
            let seen = self.of(figure)?;
            let axis = seen.head - seen.feet;
            let along = ((place - seen.feet).dot(axis) / axis.length_sq().max(1e-6)).clamp(0.0, 1.0);
            let from_axis = place.distance(seen.feet + along * axis);
            let nearness = if self.lens.is_plan { from_axis } else { self.lens.depth_of(seen.head_in_world) };
            let miss = (from_axis - seen.radius).max(0.0);
            (miss <= reach).then_some((miss, nearness, *id, seen))
        };
        let mut near: Vec<_> = frame.people.iter().zip(frame.ids.iter()).filter_map(rank).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        near.iter().find(|(.., seen)| self.sees(seen)).map(|(_, _, id, _)| *id)
    }
}

/// Möller and Trumbore 1997.
fn distance_to(ray: Ray, [a, b, c]: [Vec3; 3]) -> Option<f32> {
    let (one, other, offset) = (b - a, c - a, ray.origin - a);
    let (across, up) = (ray.direction.cross(other), offset.cross(one));
    let Vec3 { x: u, y: v, z: metres } =
        Vec3::new(offset.dot(across), ray.direction.dot(up), other.dot(up)) / one.dot(across);
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && metres > 0.0).then_some(metres)
}
