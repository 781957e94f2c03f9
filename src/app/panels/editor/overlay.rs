//! What is drawn over the plan: the selection, the drawing under way, lengths, and the problems.

use bevy::math::DVec2;
use bevy_egui::egui::{Align2, Color32, FontId, Rect, StrokeKind, Vec2, vec2};

use super::pen::{Pen, see_through};
use super::plan;
use crate::app::editor::board::{Board, Tool};
use crate::app::editor::marks::Mark;
use crate::app::editor::model::{Figure, FlightKind, Form, Handle, Kind};
use crate::app::panels::style::ACCENT;
use crate::app::theme;

const AMBER: Color32 = Color32::from_rgb(0xC2, 0x6A, 0x00);

pub(super) fn selection(pen: &Pen, board: &Board, is_hovered: bool, taken: &mut Vec<Rect>) {
    let is_picking = is_hovered && board.tool == Tool::SELECT && !board.is_held();
    if let Some(object) = board.under_pointer().filter(|_| is_picking) {
        pen.outline(object.covered(), pen.points(object.thickness) + 4.0, see_through(ACCENT, 0.45));
    }
    for object in board.selected() {
        pen.outline(board.figure_of(object), (0.6 * pen.points(object.thickness)).max(2.2), ACCENT);
    }
    if let Some([foot, knob]) = board.knob() {
        pen.line([foot, knob], 1.0, ACCENT);
        pen.painter.circle(pen.at(knob), 5.0, ACCENT, (1.5, Color32::WHITE));
    }
    if let Some(subject) = board
        .subject()
        .filter(|object| board.sketch.is_empty() && !matches!(object.key.kind, Kind::Picture | Kind::Stairwell))
    {
        lengths(pen, board.figure_of(subject), taken);
    }
    for handle in board.handles() {
        let place = pen.at(handle.place());
        match handle {
            Handle::Corner(_) => {
                let square = Rect::from_center_size(place, Vec2::splat(8.0));
                pen.painter.rect(square, 1.0, Color32::WHITE, (1.5, ACCENT), StrokeKind::Middle)
            }
            Handle::Side(_) => pen.painter.circle(place, 3.2, Color32::WHITE, (1.2, ACCENT)),
        };
    }
    if let Some([one, other]) = board.selecting_box() {
        let rect = Rect::from_two_pos(pen.at(one), pen.at(other));
        pen.painter.rect(rect, 0.0, see_through(ACCENT, 0.15), (1.0, ACCENT), StrokeKind::Middle);
    }
    if let Some(words) = board.drag_in_words() {
        beside_pointer(pen, board, words);
    }
}

pub(super) fn sketch(pen: &Pen, board: &Board, is_hovered: bool, taken: &mut Vec<Rect>) {
    if board.tool == Tool::SELECT || !is_hovered && board.sketch.is_empty() {
        return;
    }
    let figures = board.preview();
    for figure in &figures {
        pen.fill(&figure.triangles(), see_through(ACCENT, 0.25));
        let is_opening = figure.form == Form::Edge && [Tool::DOOR, Tool::EXIT].contains(&board.tool);
        let axis = figure.exactly().zip(board.width()).filter(|_| board.tool == Tool::STAIRWELL);
        if let Some(stairwell) = axis.and_then(|(axis, width)| board.scene().stairwell_on(axis, Err(width))) {
            plan::stairwell(pen, &stairwell, board.floor, ACCENT);
            return;
        }
        pen.outline(figure, if is_opening { 6.0 } else { 2.0 }, ACCENT);
        if figure.form == Form::Flight {
            plan::flight(pen, figure, FlightKind::named(board.tool.name()), false);
        }
    }
    figures.last().into_iter().for_each(|figure| lengths(pen, figure, taken));
    board.sketch.iter().for_each(|point| _ = pen.painter.circle_filled(pen.at(*point), 3.5, ACCENT));
    if figures.is_empty() || !board.sketch.is_empty() {
        let aim = board.aim();
        let radius = if board.corner_near(board.pointer.at) == Some(aim) { 7.0 } else { 3.5 };
        pen.painter.circle_stroke(pen.at(aim), radius, (1.5, ACCENT));
    }
    if !board.typed.is_empty() {
        beside_pointer(pen, board, format!("{} m, then Enter", board.typed.replace('x', " × ")));
    }
}

fn beside_pointer(pen: &Pen, board: &Board, words: String) {
    let place = pen.camera.rect.shrink(1.0).clamp(pen.at(board.pointer.at) + vec2(16.0, -14.0));
    pen.card(place, Align2::LEFT_BOTTOM, words, [Color32::WHITE, ACCENT], &mut Vec::new());
}

/// Beside each side that has room for it, on the outside.
fn lengths(pen: &Pen, figure: &Figure, taken: &mut Vec<Rect>) {
    const MOST: usize = 40;
    let Some([low, high]) = figure.bounds() else { return };
    if let Some((centre, radius)) = figure.circle() {
        return pen.tag(pen.at(centre.with_y(low.y)) + vec2(0.0, 14.0), format!("radius {radius:.2} m"), ACCENT, taken);
    }
    let bottom_and_right = figure.as_rectangle().map(|_| [[low, low.with_x(high.x)], [low.with_x(high.x), high]]);
    let count = if figure.form == Form::Flight { 2 } else { usize::MAX };
    let sides: Vec<[DVec2; 2]> = bottom_and_right.map_or_else(|| figure.sides().take(count).collect(), Vec::from);
    let shortest = if sides.len() > 2 { 36.0 } else { 1.0 };
    let has_room =
        |[from, to]: &[DVec2; 2]| pen.points(from.distance(*to)) > shortest && pen.camera.sees([from.midpoint(*to); 2]);
    for [from, to] in sides.into_iter().filter(has_room).take(MOST) {
        let (middle, across) = (from.midpoint(to), (to - from).perp().normalize_or_zero());
        let outwards =
            across * if across.dot(middle - low.midpoint(high) + DVec2::new(1e-3, -2e-3)) < 0.0 { -1.0 } else { 1.0 };
        let place = pen.at(middle) + vec2(36.0 * outwards.x as f32, -18.0 * outwards.y as f32);
        pen.tag(place, format!("{:.2} m", from.distance(to)), ACCENT, taken);
    }
}

/// Numbered as in the list. `is_fresh` tells whether their keys are those of the document as it is now.
pub(super) fn problems(pen: &Pen, board: &Board, marks: &[Mark], is_fresh: bool) {
    let is_here = |mark: &Mark| mark.floors.is_empty() || mark.floors.contains(&board.floor);
    for (index, mark) in marks.iter().enumerate().filter(|(_, mark)| is_here(mark) && is_fresh) {
        let colour = if mark.is_warning { AMBER } else { theme::SHUT };
        if let Some(object) = mark.key.and_then(|key| board.scene().get(key)) {
            pen.outline(board.figure_of(object), pen.points(object.thickness) + 5.0, see_through(colour, 0.55));
        }
        let Some(place) = mark.place.map(|place| pen.at(place)) else { continue };
        let badge = place + vec2(14.0, -22.0);
        pen.painter.line_segment([place, badge], (1.5, colour));
        pen.painter.circle_filled(place, 2.5, colour);
        pen.painter.circle(badge, 9.5, colour, (1.5, Color32::WHITE));
        pen.painter.text(badge, Align2::CENTER_CENTER, index + 1, FontId::proportional(12.0), Color32::WHITE);
    }
}
