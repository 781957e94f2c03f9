//! Buttons with a drawn sign in place of a word.

use std::f32::consts::PI;

use bevy_egui::egui::{
    Align2, Color32, FontId, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, WidgetInfo,
    WidgetType, vec2,
};

use super::style;

#[derive(Clone, Copy)]
pub(super) enum Icon {
    Play,
    Pause,
    Step,
    StepBack,
    Restart,
    Frame,
    Camera,
    Film,
    Beside,
    Plots,
    Help,
    Cross,
}

pub(super) struct IconButton<'a> {
    icon: Icon,
    name: &'a str,
    key: Option<&'a str>,
    fill: Option<Color32>,
    size: Vec2,
}

impl<'a> IconButton<'a> {
    pub fn new(icon: Icon, name: &'a str) -> Self {
        Self { icon, name, key: None, fill: None, size: vec2(30.0, 30.0) }
    }

    pub fn key(self, key: &'a str) -> Self {
        Self { key: Some(key), ..self }
    }

    pub fn filled(self, fill: Option<Color32>) -> Self {
        Self { fill, ..self }
    }

    pub fn sized(self, width: f32, height: f32) -> Self {
        Self { size: vec2(width, height), ..self }
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        let (rect, response) = ui.allocate_exact_size(self.size, Sense::click());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, ui.is_enabled(), self.name));
        let fill = match (self.fill, response.hovered()) {
            (Some(fill), true) => fill.lerp_to_gamma(Color32::WHITE, 0.12),
            (None, true) => style::HOVERED,
            (fill, false) => fill.unwrap_or_default(),
        };
        ui.painter().rect_filled(rect, 6.0, fill);
        paint(ui.painter(), self.icon, rect.center(), (self.size.y / 28.0).min(1.0));
        response.on_hover_text(self.key.map_or_else(|| self.name.to_owned(), |key| format!("{} ({key})", self.name)))
    }
}

fn paint(painter: &Painter, icon: Icon, centre: Pos2, scale: f32) {
    let (colour, at) = (style::TEXT, |[x, y]: [f32; 2]| centre + scale * vec2(x, y));
    let stroke = Stroke::new(1.5, colour);
    let line = |points: &[[f32; 2]]| _ = painter.line(points.iter().copied().map(at).collect(), stroke);
    let solid = |points: [[f32; 2]; 3]| painter.add(Shape::convex_polygon(points.map(at).into(), colour, Stroke::NONE));
    let bar = |x: f32, half: f32| {
        painter.rect_filled(Rect::from_two_pos(at([x - half, -6.0]), at([x + half, 6.0])), 1.0, colour)
    };
    match icon {
        Icon::Play => _ = solid([[-4.5, -7.0], [7.0, 0.0], [-4.5, 7.0]]),
        Icon::Pause => _ = [-3.5, 3.5].map(|x| bar(x, 1.8)),
        Icon::Step => _ = (solid([[-5.5, -6.0], [3.0, 0.0], [-5.5, 6.0]]), bar(5.0, 1.0)),
        Icon::StepBack => _ = (solid([[5.5, 6.0], [-3.0, 0.0], [5.5, -6.0]]), bar(-5.0, 1.0)),
        Icon::Restart => {
            let arc = (0..=20).map(|step| Vec2::angled(PI * (-0.75 + 0.08 * step as f32)) * 6.2);
            line(&arc.map(Into::into).collect::<Vec<_>>());
            solid([[-7.0, -7.5], [-1.5, -2.0], [-7.0, -2.0]]);
        }
        Icon::Frame => {
            for [x, y] in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
                line(&[[3.0 * x, 6.5 * y], [7.0 * x, 6.5 * y], [7.0 * x, 2.5 * y]]);
            }
        }
        Icon::Camera => {
            painter.rect_stroke(Rect::from_two_pos(at([-8.0, -4.5]), at([8.0, 6.5])), 2.0, stroke, StrokeKind::Middle);
            line(&[[-3.5, -4.5], [-2.5, -7.0], [2.5, -7.0], [3.5, -4.5]]);
            painter.circle_stroke(at([0.0, 1.0]), 2.8, stroke);
        }
        Icon::Film => {
            painter.rect_stroke(Rect::from_two_pos(at([-8.5, -5.5]), at([3.5, 5.5])), 2.0, stroke, StrokeKind::Middle);
            solid([[3.5, 0.0], [9.0, -4.5], [9.0, 4.5]]);
        }
        Icon::Beside => {
            painter.rect_stroke(Rect::from_two_pos(at([-8.5, -6.0]), at([8.5, 6.0])), 2.0, stroke, StrokeKind::Middle);
            line(&[[0.0, -6.0], [0.0, 6.0]]);
        }
        Icon::Plots => {
            line(&[[-7.0, -7.0], [-7.0, 6.5], [7.5, 6.5]]);
            line(&[[-4.0, 2.5], [-1.0, -2.0], [2.0, 1.0], [6.5, -5.0]]);
        }
        Icon::Help => {
            painter.circle_stroke(centre, 8.0, Stroke::new(1.3, colour));
            painter.text(centre, Align2::CENTER_CENTER, "?", FontId::monospace(12.0), colour);
        }
        Icon::Cross => _ = [5.0, -5.0].map(|y| line(&[[-5.0, -y], [5.0, y]])),
    }
}
