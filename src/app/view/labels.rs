//! The writing that lies over the plan: names and the scale bar.

use bevy::math::Vec2;
use bevy_egui::egui::{self, Align2, Color32, FontId, Rect, Shape, Stroke, StrokeKind, vec2};

use super::canvas::Canvas;
use crate::app::plan::Plan;
use crate::app::theme;
use crate::level::printable;
use crate::venue::{Gates, Region};

pub(super) fn paint(canvas: &Canvas, plan: &Plan, floor: u32, gates: &Gates) {
    let venue = &plan.venue;
    let on_screen = |region: &Region| Rect::from_two_pos(canvas.at(region.low), canvas.at(region.high));
    let mut tags = Tags { canvas, taken: Vec::new() };

    let whole_floor = on_screen(&venue.surface(floor).region);
    for (exit, gate) in venue.exits.iter().zip(&gates.exits).filter(|(exit, _)| plan.shows(floor, exit.surface)) {
        let (state, colour) = if gate.is_open() { ("", theme::EXIT) } else { (" (shut)", theme::SHUT) };
        let shape = on_screen(&exit.region);
        tags.put(&format!("{}{state}", exit.id), shape, nearest_side(shape, whole_floor), (Color32::WHITE, colour));
    }
    let colours = (theme::MEASURE, theme::MEASURE_FILL);
    for area in venue.areas.iter().filter(|area| plan.shows(floor, area.surface)) {
        tags.put(&area.id, on_screen(&area.region), egui::Vec2::DOWN, colours);
    }
    for line in venue.lines.iter().filter(|line| plan.shows(floor, line.surface)) {
        let end = Rect::from_pos(canvas.at(line.edge.to));
        let onwards = line.edge.along().normalize_or(Vec2::X);
        tags.put(&line.id, end, vec2(onwards.x, -onwards.y), colours);
    }
    paint_title(canvas, plan, floor);
    paint_scale_bar(canvas);
}

/// The direction in which `inner` is nearest to the rim of `outer`, so that a tag there hides nobody.
fn nearest_side(inner: Rect, outer: Rect) -> egui::Vec2 {
    let gaps = [
        (inner.center().x - outer.left(), egui::Vec2::LEFT),
        (outer.right() - inner.center().x, egui::Vec2::RIGHT),
        (inner.center().y - outer.top(), egui::Vec2::UP),
        (outer.bottom() - inner.center().y, egui::Vec2::DOWN),
    ];
    gaps.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(egui::Vec2::UP, |(_, side)| side)
}

struct Tags<'a> {
    canvas: &'a Canvas,
    taken: Vec<Rect>,
}

impl Tags<'_> {
    /// Names `shape` on its `side`, unless an earlier tag is in the way.
    fn put(&mut self, text: &str, shape: Rect, side: egui::Vec2, (ink, paper): (Color32, Color32)) {
        const PADDING: egui::Vec2 = vec2(5.0, 2.0);
        const GAP: egui::Vec2 = vec2(4.0, 4.0);
        let Canvas { painter, rect: screen, .. } = self.canvas;
        if !screen.intersects(shape) {
            return;
        }
        let galley = painter.layout_no_wrap(printable(text), FontId::proportional(12.0), ink);
        let size = galley.size() + 2.0 * PADDING;
        let beside = shape.center() + side * ((shape.size() + size) / 2.0 + GAP);
        let in_view = beside.max(screen.min + size / 2.0 + GAP).min(screen.max - size / 2.0 - GAP);
        let tag = Rect::from_center_size(in_view, size);
        if !self.taken.iter().any(|other| other.intersects(tag)) {
            painter.rect(tag, 4.0, paper, (1.0, paper.lerp_to_gamma(ink, 0.3)), StrokeKind::Inside);
            painter.galley(tag.min + PADDING, galley, ink);
            self.taken.push(tag);
        }
    }
}

fn paint_title(canvas: &Canvas, plan: &Plan, floor: u32) {
    let title = match plan.floors.len() {
        1 => plan.name.clone(),
        _ => format!("{}  ·  {}", plan.name, printable(&plan.venue.surface(floor).id)),
    };
    let galley = canvas.painter.layout_no_wrap(title, FontId::proportional(17.0), Color32::BLACK);
    let text = Rect::from_min_size(canvas.rect.left_top() + vec2(18.0, 14.0), galley.size());
    canvas.painter.rect_filled(text.expand2(vec2(8.0, 4.0)), 0.0, theme::BACKDROP);
    canvas.painter.galley(text.min, galley, Color32::BLACK);
}

fn paint_scale_bar(canvas: &Canvas) {
    const LONGEST_POINTS: f32 = 160.0;
    let metres = round_length(LONGEST_POINTS / canvas.points(1.0));
    let start = canvas.rect.left_bottom() + vec2(18.0, -16.0);
    let (end, tick) = (start + vec2(canvas.points(metres), 0.0), vec2(0.0, -6.0));
    let painter = &canvas.painter;
    painter.rect_filled(Rect::from_two_pos(start + vec2(-8.0, 6.0), end + vec2(8.0, -22.0)), 0.0, theme::BACKDROP);
    painter.add(Shape::line(vec![start + tick, start, end, end + tick], Stroke::new(1.5, theme::WALL)));
    let text = format!("{metres:.*} m", usize::from(metres < 1.0));
    let above = start.lerp(end, 0.5) - vec2(0.0, 3.0);
    painter.text(above, Align2::CENTER_BOTTOM, text, FontId::proportional(13.0), Color32::BLACK);
}

/// The longest of 1, 2 or 5 times a power of ten that fits in `most`.
fn round_length(most: f32) -> f32 {
    let power = 10f32.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|length| *length <= most).unwrap_or(power)
}
