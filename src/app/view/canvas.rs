//! Paints shapes that are given in metres.

use bevy::math::Vec2;
use bevy_egui::egui::{Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke};

use super::camera::Camera;
use crate::app::triangles::Triangle;
use crate::geometry::Segment;

pub(super) struct Canvas {
    pub painter: Painter,
    pub camera: Camera,
    pub rect: Rect,
}

impl Canvas {
    pub fn at(&self, point: Vec2) -> Pos2 {
        self.camera.screen_from_plan(point, self.rect)
    }

    /// A length on the screen.
    pub fn points(&self, metres: f32) -> f32 {
        metres * self.camera.points_per_metre
    }

    /// The edges are hard. A stroke along them smooths them.
    pub fn fill(&self, triangles: &[Triangle], colour: Color32) {
        let mut mesh = Mesh::default();
        for corners in triangles.iter().map(|triangle| triangle.map(|corner| self.at(corner))) {
            if self.rect.intersects(Rect::from_points(&corners)) {
                let first = mesh.vertices.len() as u32;
                corners.into_iter().for_each(|corner| mesh.colored_vertex(corner, colour));
                mesh.add_triangle(first, first + 1, first + 2);
            }
        }
        self.painter.add(mesh);
    }

    pub fn stroke(&self, segments: impl IntoIterator<Item = Segment>, width: f32, colour: Color32) {
        let stroke = Stroke::new(width, colour);
        let lines = segments.into_iter().filter_map(|segment| self.visible_part(segment));
        self.painter.extend(lines.map(|ends| Shape::line_segment(ends, stroke)));
    }

    pub fn dash(&self, segments: impl IntoIterator<Item = Segment>, width: f32, colour: Color32) {
        for ends in segments.into_iter().filter_map(|segment| self.visible_part(segment)) {
            self.painter.extend(Shape::dashed_line(&ends, Stroke::new(width, colour), 5.0, 3.0));
        }
    }

    /// Close up, a long line would be a great many dashes.
    fn visible_part(&self, segment: Segment) -> Option<[Pos2; 2]> {
        /// So that a wide stroke does not vanish while its side is still in view, in points.
        const SPARE: f32 = 40.0;
        let half = (Vec2::new(self.rect.width(), self.rect.height()) / 2.0 + SPARE) / self.camera.points_per_metre;
        let part = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].into_iter().try_fold(segment, |part, outwards| {
            let border = self.camera.centre + outwards * half;
            part.left_of(Segment::new(border, border + outwards.perp()), 0.0)
        })?;
        Some([self.at(part.from), self.at(part.to)])
    }
}
