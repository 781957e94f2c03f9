//! One person's cone from above, with them facing up: whom they see, and which way their route lies.

use bevy::math::Vec2;
use bevy_egui::egui::{Align2, Color32, FontId, Mesh, Pos2, Sense, Shape, Stroke, Ui, vec2};

use super::style;
use crate::app::run::Inspection;

const HEIGHT: f32 = 132.0;
const MARGIN: f32 = 10.0;
const ARC_STEPS: u32 = 40;

pub(super) fn show(ui: &mut Ui, person: &Inspection) {
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), HEIGHT), Sense::hover());
    let (rect, range, squared) = (response.rect, person.senses.range, person.senses.edge_cosine_squared);
    let cosine = squared.abs().sqrt().copysign(squared);
    let (half_angle, behind) = (cosine.acos(), (-cosine * range).max(person.body.radius));
    let scale = (HEIGHT - 2.0 * MARGIN) / (range + behind);
    let centre = rect.center_top() + vec2(0.0, MARGIN + range * scale);
    let at = |offset: Vec2| centre - scale * vec2(person.heading.perp_dot(offset), person.heading.dot(offset));
    painter.rect_filled(rect, 6.0, style::WELL);

    let edge =
        |step: u32| Vec2::from_angle(half_angle * (2.0 * step as f32 / ARC_STEPS as f32 - 1.0)).rotate(person.heading);
    let outline: Vec<Pos2> = [centre].into_iter().chain((0..=ARC_STEPS).map(|step| at(range * edge(step)))).collect();
    let mut fan = Mesh::default();
    outline.iter().for_each(|corner| fan.colored_vertex(*corner, style::ACCENT.gamma_multiply(0.22)));
    (1..=ARC_STEPS).for_each(|corner| fan.add_triangle(0, corner, corner + 1));
    painter.add(fan);
    painter.add(Shape::closed_line(outline, Stroke::new(1.0, style::ACCENT)));

    for other in &person.neighbours {
        let is_seen = other.offset.normalize_or_zero().dot(person.heading) >= cosine;
        let colour = if other.is_ahead {
            style::WARNING
        } else if is_seen {
            style::FAINT
        } else {
            style::LINE
        };
        painter.circle_filled(at(other.offset), other.radius * scale, colour);
    }
    painter.circle_filled(centre, person.body.radius * scale, Color32::WHITE);
    if person.route.direction != Vec2::ZERO {
        let (way, stroke) = ((at(person.route.direction) - centre).normalized(), Stroke::new(2.0, style::GOOD));
        painter.arrow(centre + way * person.body.radius * scale, way * 0.45 * range * scale, stroke);
    }
    let (font, inside) = (FontId::proportional(11.0), rect.shrink(7.0));
    let size = format!("{range:.1} m\n{:.0}°", 2.0 * half_angle.to_degrees());
    painter.text(inside.left_top(), Align2::LEFT_TOP, size, font.clone(), style::FAINT);
    painter.text(inside.left_bottom(), Align2::LEFT_BOTTOM, "route", font.clone(), style::GOOD);
    painter.text(inside.right_bottom(), Align2::RIGHT_BOTTOM, "ahead", font, style::WARNING);
}
