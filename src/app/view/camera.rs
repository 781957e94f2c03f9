//! Where the camera looks, from which side and how closely. Both views share it, so a switch keeps the place.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bevy::math::{Vec2, Vec3};
use bevy_egui::egui::{self, Rect};

use super::settings::Dimensions;

/// The tangent of half the angle of view, which is 33° from top to bottom.
pub(super) const HALF_HEIGHT_AT_A_METRE: f32 = 0.3;
/// Room for the title, the exits' labels and the legend round a framed level, in points.
const MARGIN: egui::Vec2 = egui::vec2(56.0, 58.0);
/// An exit's label with a gap on either side, in points.
const LABEL_HEIGHT: f32 = 28.0;
/// In metres. Somebody who stands at the target then just fits, and the eye stays above the heads round them.
const SMALLEST_SPAN: f32 = 3.6;
const LOWEST_PITCH: f32 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Camera {
    /// In the venue's coordinates.
    pub target: Vec3,
    /// The height of the view at the target, in metres.
    pub span: f32,
    /// In radians: how far left of north it looks, and how far down. A plan ignores them.
    pub angles: Vec2,
}

impl Camera {
    pub const STRAIGHT_DOWN: Vec2 = Vec2::new(0.0, FRAC_PI_2);

    /// The closest view from these angles that takes in all of `points`, clear of a legend of this height in points.
    pub fn framing(
        points: impl Iterator<Item = Vec3> + Clone,
        angles: Vec2,
        dimensions: Dimensions,
        rect: Rect,
        legend_height: f32,
    ) -> Self {
        let [right, up, ahead] = Self { target: Vec3::ZERO, span: 0.0, angles }.axes(dimensions);
        let margin = MARGIN.max(egui::vec2(0.0, legend_height + LABEL_HEIGHT));
        let room = (rect.size() - 2.0 * margin).max(rect.size() / 2.0) / rect.height();
        let room = Vec2::new(room.x, room.y);
        let spread = if dimensions == Dimensions::Two { Vec2::ZERO } else { room * HALF_HEIGHT_AT_A_METRE };
        // Each side of the view is pushed in until it touches a point.
        let (mut low, mut high, mut depths) = (Vec2::MAX, Vec2::MIN, (f32::MAX, f32::MIN));
        for point in points {
            let (across, depth) = (Vec2::new(point.dot(right), point.dot(up)), point.dot(ahead));
            (low, high) = (low.min(across + spread * depth), high.max(across - spread * depth));
            depths = (depths.0.min(depth), depths.1.max(depth));
        }
        let (middle, depth) = (low.midpoint(high), depths.0.midpoint(depths.1));
        let span = ((high - low + 2.0 * spread * depth) / room).max_element().max(SMALLEST_SPAN);
        Self { target: middle.x * right + middle.y * up + depth * ahead, span, angles }
    }

    /// Right, up and ahead.
    pub fn axes(self, dimensions: Dimensions) -> [Vec3; 3] {
        if dimensions == Dimensions::Two {
            return [Vec3::X, Vec3::Y, Vec3::NEG_Z];
        }
        let (right, pitch) = (Vec2::from_angle(self.angles.x), Vec2::from_angle(self.angles.y));
        let ahead = (right.perp() * pitch.x).extend(-pitch.y);
        [right.extend(0.0), right.extend(0.0).cross(ahead), ahead]
    }

    /// From the eye to the target, in 3D.
    pub fn distance(self) -> f32 {
        self.span / (2.0 * HALF_HEIGHT_AT_A_METRE)
    }

    /// The same view in 3D, with its target moved along the line of sight to this many metres from the eye.
    pub fn focused_at(self, distance: f32) -> Self {
        let span = (2.0 * HALF_HEIGHT_AT_A_METRE * distance).max(SMALLEST_SPAN.min(self.span));
        let further = Self { span, ..self }.distance() - self.distance();
        Self { target: self.target + further * self.axes(Dimensions::Three)[2], span, ..self }
    }

    /// What lies at `pivot` keeps its place on the screen.
    pub fn zoomed(self, times: f32, pivot: Vec3, largest_span: f32) -> Self {
        let span = (self.span / times).min(largest_span.max(self.span)).max(SMALLEST_SPAN);
        Self { target: pivot + (self.target - pivot) * span / self.span, span, ..self }
    }

    /// What lies at the target goes along with a drag of this share of the view's height.
    pub fn panned(self, drag: egui::Vec2, dimensions: Dimensions) -> Self {
        let [right, up, _] = self.axes(dimensions);
        Self { target: self.target - self.span * (drag.x * right - drag.y * up), ..self }
    }

    pub fn orbited(self, radians: egui::Vec2) -> Self {
        let angles = Vec2::new(self.angles.x - radians.x, (self.angles.y + radians.y).clamp(LOWEST_PITCH, FRAC_PI_2));
        Self { angles, ..self }
    }

    /// `share` of the way to `goal`, or there if what is left could not be seen.
    pub fn towards(self, goal: Self, share: f32) -> Self {
        const UNSEEN: f32 = 0.002;
        let turn = goal.angles - self.angles;
        let turn = Vec2::new((turn.x + PI).rem_euclid(TAU) - PI, turn.y);
        let left = turn.length() + (self.target.distance(goal.target) + (self.span - goal.span).abs()) / goal.span;
        if left * (1.0 - share) < UNSEEN {
            return goal;
        }
        let span = self.span + share * (goal.span - self.span);
        Self { target: self.target.lerp(goal.target, share), span, angles: self.angles + share * turn }
    }
}

#[cfg(test)]
mod tests {
    use bevy_egui::egui::pos2;

    use super::super::lens::Lens;
    use super::*;

    const SCREEN: Rect = Rect::from_min_max(pos2(260.0, 40.0), pos2(1260.0, 740.0));
    const POINTS: [Vec3; 4] =
        [Vec3::new(-8.0, 3.0, 0.0), Vec3::new(50.0, 0.0, 0.0), Vec3::new(40.0, 20.0, 9.0), Vec3::new(7.0, 16.0, 3.0)];

    fn for_each_view(check: impl Fn(Camera, &dyn Fn(Camera) -> Lens)) {
        for dimensions in [Dimensions::Two, Dimensions::Three] {
            for angles in [Vec2::new(0.4, 0.6), Vec2::new(-2.0, 0.1), Camera::STRAIGHT_DOWN] {
                let camera = Camera::framing(POINTS.into_iter(), angles, dimensions, SCREEN, 0.0);
                check(camera, &|camera| Lens::new(camera, dimensions, SCREEN));
            }
        }
    }

    #[test]
    fn framing_takes_in_every_point_and_wastes_no_room() {
        for_each_view(|camera, lens| {
            let seen = Rect::from_points(&POINTS.map(|point| lens(camera).screen_from_world(point).unwrap().0));
            let room = SCREEN.shrink2(MARGIN);
            assert!(room.expand(0.1).contains_rect(seen), "{seen}");
            assert!((room.size() - seen.size()).min_elem() < 0.2, "{seen}");
        });
    }

    #[test]
    fn zooming_keeps_what_is_under_the_pointer_there() {
        for_each_view(|camera, lens| {
            let (pointer, scale) = lens(camera).screen_from_world(POINTS[3]).unwrap();
            let (after, larger) = lens(camera.zoomed(3.0, POINTS[3], f32::MAX)).screen_from_world(POINTS[3]).unwrap();
            assert!(after.distance(pointer) < 0.05 && (larger / scale - 3.0).abs() < 1e-3);
        });
    }

    #[test]
    fn the_ray_through_a_point_on_the_screen_passes_through_that_point() {
        for_each_view(|camera, lens| {
            let ray = lens(camera).ray(lens(camera).screen_from_world(POINTS[2]).unwrap().0);
            assert!((POINTS[2] - ray.origin).reject_from(ray.direction).length() < 1e-3);
        });
    }
}
