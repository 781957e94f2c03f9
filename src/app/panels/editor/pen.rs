//! Draws on the screen in the level's coordinates.

use bevy::math::DVec2;
use bevy_egui::egui::ecolor::{gamma_u8_from_linear_f32, linear_f32_from_gamma_u8};
use bevy_egui::egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use crate::app::editor::board::Camera;
use crate::app::editor::model::{Figure, Run};

pub(super) struct Pen<'a> {
    pub painter: &'a Painter,
    pub camera: Camera,
}

impl Pen<'_> {
    pub fn at(&self, point: DVec2) -> Pos2 {
        self.camera.on_screen(point)
    }

    /// What so many metres measure on the screen.
    pub fn points(&self, metres: f64) -> f32 {
        (metres * self.camera.scale) as f32
    }

    pub fn fill(&self, triangles: &[[DVec2; 3]], colour: Color32) {
        let mut mesh = Mesh::default();
        triangles.iter().flatten().for_each(|corner| mesh.colored_vertex(self.at(*corner), colour));
        mesh.indices.extend(0..mesh.vertices.len() as u32);
        self.painter.add(mesh);
    }

    pub fn quad(&self, [a, b, c, d]: [DVec2; 4], colour: Color32) {
        self.fill(&[[a, b, c], [a, c, d]], colour);
    }

    pub fn line(&self, ends: [DVec2; 2], width: f32, colour: Color32) {
        self.painter.line_segment(ends.map(|end| self.at(end)), (width, colour));
    }

    pub fn path(&self, points: impl Iterator<Item = DVec2>, is_closed: bool, stroke: Stroke) {
        let mut places: Vec<Pos2> = points.map(|point| self.at(point)).collect();
        places.dedup();
        if places.len() > 1 {
            self.painter.add(if is_closed { Shape::closed_line(places, stroke) } else { Shape::line(places, stroke) });
        }
    }

    pub fn outline(&self, figure: &Figure, width: f32, colour: Color32) {
        if let Some((centre, radius)) = figure.circle() {
            self.painter.circle_stroke(self.at(centre), (self.points(radius) - width / 2.0).max(0.0), (width, colour));
            return;
        }
        for ring in &figure.rings {
            match ring.run {
                Run::Apart => {
                    let radius = self.points(0.2).max(3.0);
                    ring.points
                        .iter()
                        .for_each(|point| _ = self.painter.circle_stroke(self.at(*point), radius, (1.5, colour)));
                }
                _ => self.path(ring.points.iter().copied(), ring.is_closed(), Stroke::new(width, colour)),
            }
        }
    }

    pub fn arrow(&self, from: DVec2, to: DVec2, colour: Color32) {
        let (tail, tip) = (self.at(from), self.at(to));
        let back = (tail - tip).normalized() * tail.distance(tip).min(24.0) / 3.0;
        self.painter.line_segment([tail, tip + back], (1.5, colour));
        let head = vec![tip, tip + back + back.rot90() / 2.0, tip + back - back.rot90() / 2.0];
        self.painter.add(Shape::convex_polygon(head, colour, Stroke::NONE));
    }

    /// Words on a card, unless that would cover one of `taken`.
    pub fn tag(&self, place: Pos2, text: String, ink: Color32, taken: &mut Vec<Rect>) {
        self.card(place, Align2::CENTER_CENTER, text, [ink, Color32::WHITE], taken);
    }

    pub fn card(&self, place: Pos2, anchor: Align2, text: String, [ink, paper]: [Color32; 2], taken: &mut Vec<Rect>) {
        const PADDING: Vec2 = vec2(5.0, 2.0);
        if !self.camera.rect.contains(place) {
            return;
        }
        let galley = self.painter.layout_no_wrap(text, FontId::proportional(12.0), ink);
        let card = anchor.anchor_size(place, galley.size() + 2.0 * PADDING);
        if !taken.iter().any(|other| other.intersects(card)) {
            self.painter.rect_filled(card, 4.0, paper);
            self.painter.galley(card.min + PADDING, galley, ink);
            taken.push(card);
        }
    }
}

/// The window blends in linear light, where egui's own way to fade a colour would also turn it grey.
pub(super) fn see_through(colour: Color32, opacity: f32) -> Color32 {
    let faded = |channel| gamma_u8_from_linear_f32(opacity * linear_f32_from_gamma_u8(channel));
    let [red, green, blue] = [colour.r(), colour.g(), colour.b()].map(faded);
    Color32::from_rgba_premultiplied(red, green, blue, (255.0 * opacity) as u8)
}
