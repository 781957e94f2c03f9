//! A small plan, on which the walls are picked that may get an exit.

use bevy::math::DVec2;
use bevy_egui::egui::{Pos2, Sense, Stroke, Ui, WidgetInfo, WidgetType, vec2};
use throng_analysis::report::words::counted;
use throng_analysis::study::Walls;
use throng_engine::level::printable;

use crate::app::editor::board::Board;
use crate::app::editor::model::{Figure, Kind, nearest_on};
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, line};

/// In points.
const HEIGHT: f32 = 170.0;
const REACH: f64 = 10.0;

/// The plan is of the floor that the editor shows.
pub(super) fn show(ui: &mut Ui, walls: &mut Walls, board: &Board) {
    let scene = board.scene();
    let Some(floor) = scene.floors.get(board.floor) else { return };
    let of_kinds = |kinds: &[Kind]| -> Vec<[DVec2; 2]> {
        let things = scene.on(board.floor).filter(|object| kinds.contains(&object.key.kind));
        things.flat_map(|object| object.figure.outline().sides().collect::<Vec<_>>()).collect()
    };
    let sides = of_kinds(&[Kind::Ground, Kind::Wall, Kind::Obstacle]);
    walls.along.retain(|picked| walls.floors == [floor.id.as_str()] && sides.contains(picked));
    let Some([low, high]) = Figure::bounds_of(sides.iter().flatten().copied()) else { return };

    let which = match walls.along.len() {
        0 => "Any outer wall of a floor that has an exit".to_owned(),
        count => format!("{} of {}", counted(count, "wall"), printable(&floor.id)),
    };
    line(ui, 26.0, "In", |ui| ui.label(which));
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Plan of the walls"));
    let room = DVec2::new(rect.width().into(), rect.height().into()) - 2.0 * REACH;
    let scale = (room / (high - low).max(DVec2::ONE)).min_element();
    let on_screen = |point: DVec2| {
        let offset = (scale * (point - low.midpoint(high))).as_vec2();
        rect.center() + vec2(offset.x, -offset.y)
    };
    let nearest = |pointer: Pos2| {
        let offset = pointer - rect.center();
        let point = low.midpoint(high) + DVec2::new(offset.x.into(), (-offset.y).into()) / scale;
        let distance = |side: &[DVec2; 2]| nearest_on(*side, point).distance(point);
        let within_reach = sides.iter().copied().filter(|side| distance(side) * scale <= REACH);
        within_reach.min_by(|one, other| distance(one).total_cmp(&distance(other)))
    };
    let pointed_at = response.hover_pos().and_then(nearest);
    if let Some(side) = pointed_at.filter(|_| response.clicked()) {
        match walls.along.iter().position(|picked| *picked == side) {
            Some(index) => _ = walls.along.remove(index),
            None => walls.along.push(side),
        }
    }
    walls.floors = Vec::from_iter((!walls.along.is_empty()).then(|| floor.id.clone()));

    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 6.0, style::WELL);
    let layers = [
        (&sides, Stroke::new(1.0, style::FAINT)),
        (&of_kinds(&[Kind::Exit]), Stroke::new(3.0, style::GOOD)),
        (&Vec::from_iter(pointed_at), Stroke::new(3.0, style::TEXT)),
        (&walls.along, Stroke::new(3.0, style::BRIGHT)),
    ];
    for (sides, stroke) in layers {
        sides.iter().for_each(|side| _ = painter.line_segment(side.map(on_screen), stroke));
    }
    ui.label(faint("Click the walls that may get one, if not all may."));
}
