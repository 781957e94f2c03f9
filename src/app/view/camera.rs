//! Which part of the plan is in view, and how the pointer changes that.

use bevy::math::Vec2;
use bevy_egui::egui::{self, Pos2, Rect, Response};

/// Room for the exits' labels and the scale bar round a framed level, in points.
const MARGIN: f32 = 56.0;
/// A person is then 160 points across.
const MOST_POINTS_PER_METRE: f32 = 400.0;
/// How small the level may get, as a share of its size when framed.
const SMALLEST_SHARE: f32 = 0.2;
const SCROLL_POINTS_PER_DOUBLING: f32 = 260.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Camera {
    /// In the venue's coordinates.
    pub centre: Vec2,
    pub points_per_metre: f32,
}

impl Camera {
    pub fn framing((low, high): (Vec2, Vec2), screen: Rect) -> Self {
        let room = (Vec2::new(screen.width(), screen.height()) - 2.0 * MARGIN).max(Vec2::ONE);
        let points_per_metre = (room / (high - low).max(Vec2::ONE)).min_element().min(MOST_POINTS_PER_METRE);
        Self { centre: low.midpoint(high), points_per_metre }
    }

    pub fn screen_from_plan(self, point: Vec2, screen: Rect) -> Pos2 {
        let offset = (point - self.centre) * self.points_per_metre;
        screen.center() + egui::vec2(offset.x, -offset.y)
    }

    fn metres_from_points(self, offset: egui::Vec2) -> Vec2 {
        Vec2::new(offset.x, -offset.y) / self.points_per_metre
    }

    /// After this frame's drag, wheel and pinch. `None` if there was none of them.
    pub fn steered(self, response: &Response, whole: Self) -> Option<Self> {
        let (drag, pointer) = (response.drag_delta(), response.hover_pos());
        let zoom = pointer.map_or(1.0, |_| {
            response
                .ctx
                .input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_POINTS_PER_DOUBLING).exp2())
        });
        let dragged = Self { centre: self.centre - self.metres_from_points(drag), ..self };
        let scale = (self.points_per_metre * zoom).max(SMALLEST_SHARE * whole.points_per_metre);
        let pivot = pointer.map_or(egui::Vec2::ZERO, |pointer| pointer - response.rect.center());
        (drag != egui::Vec2::ZERO || zoom != 1.0).then(|| dragged.zoomed(scale.min(MOST_POINTS_PER_METRE), pivot))
    }

    /// What lies at `pivot`, an offset from the middle of the screen, stays there.
    fn zoomed(self, points_per_metre: f32, pivot: egui::Vec2) -> Self {
        let scaled = Self { points_per_metre, ..self };
        Self { centre: self.centre + self.metres_from_points(pivot) - scaled.metres_from_points(pivot), ..scaled }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_what_is_under_the_pointer_there() {
        let screen = Rect::from_min_size(Pos2::new(260.0, 40.0), egui::vec2(1000.0, 700.0));
        let (camera, place) = (Camera::framing((Vec2::ZERO, Vec2::new(50.0, 20.0)), screen), Vec2::new(7.0, 16.0));
        let pointer = camera.screen_from_plan(place, screen);
        let nearer = camera.zoomed(3.0 * camera.points_per_metre, pointer - screen.center());
        assert!(nearer.screen_from_plan(place, screen).distance(pointer) < 0.01);
    }
}
