//! Between the venue and the screen, for one position of the camera.

use bevy::math::{Mat4, Vec2, Vec3, Vec4Swizzles};
use bevy_egui::egui::{self, Pos2, Rect};

use super::camera::{Camera, HALF_HEIGHT_AT_A_METRE};
use super::settings::Dimensions;

#[derive(Clone, Copy, Debug)]
pub(in crate::app) struct Lens {
    /// The view's place in the window.
    pub rect: Rect,
    pub is_plan: bool,
    pub(super) clip_from_world: Mat4,
    pub(super) eye: Vec3,
    /// What a metre measures: in a plan anywhere, and in 3D a metre from the eye.
    pub(super) focal_points: f32,
    /// Right, up and ahead.
    axes: [Vec3; 3],
}

/// A line of sight, with a unit direction.
#[derive(Clone, Copy, Debug)]
pub(in crate::app) struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
}

impl Lens {
    pub(super) fn new(camera: Camera, dimensions: Dimensions, rect: Rect) -> Self {
        /// A plan takes in this many metres above and below the camera's target.
        const PLAN_DEPTH: f32 = 1000.0;
        /// In metres.
        const NEAREST: f32 = 0.05;
        let is_plan = dimensions == Dimensions::Two;
        let axes @ [_, up, ahead] = camera.axes(dimensions);
        let half = Vec2::new(rect.aspect_ratio(), 1.0) * camera.span / 2.0;
        let (distance, projection, focal_points) = if is_plan {
            let projection = Mat4::orthographic_rh(-half.x, half.x, -half.y, half.y, 2.0 * PLAN_DEPTH, 0.0);
            (PLAN_DEPTH, projection, rect.height() / camera.span)
        } else {
            let angle = 2.0 * HALF_HEIGHT_AT_A_METRE.atan();
            let projection = Mat4::perspective_infinite_reverse_rh(angle, rect.aspect_ratio(), NEAREST);
            (camera.distance(), projection, rect.height() / (2.0 * HALF_HEIGHT_AT_A_METRE))
        };
        let eye = camera.target - distance * ahead;
        Self { rect, is_plan, clip_from_world: projection * Mat4::look_to_rh(eye, ahead, up), eye, focal_points, axes }
    }

    /// Where a point in the venue's coordinates is seen, and what a metre measures there. `None` behind the eye.
    pub fn screen_from_world(&self, point: Vec3) -> Option<(Pos2, f32)> {
        let clip = self.clip_from_world * point.extend(1.0);
        let share = clip.xy() / (2.0 * clip.w);
        let place = self.rect.center() + self.rect.size() * egui::vec2(share.x, -share.y);
        (clip.w > 0.1).then_some((place, self.focal_points / clip.w))
    }

    /// In a plan, the x and y of its origin are the place under the pointer.
    pub fn ray(&self, place: Pos2) -> Ray {
        let ([right, up, ahead], offset) = (self.axes, (place - self.rect.center()) / self.focal_points);
        let aside = offset.x * right - offset.y * up;
        if self.is_plan {
            Ray { origin: self.eye + aside, direction: ahead }
        } else {
            Ray { origin: self.eye, direction: (ahead + aside).normalize() }
        }
    }

    /// How far in front of the eye a point is, in metres.
    pub(super) fn depth_of(&self, point: Vec3) -> f32 {
        (point - self.eye).dot(self.axes[2])
    }
}

impl Ray {
    pub fn at(self, metres: f32) -> Vec3 {
        self.origin + metres * self.direction
    }
}
