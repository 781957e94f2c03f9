//! The list of floors, and that of the things on the one that is shown.

use std::sync::Arc;

use bevy_egui::egui::{Button, Response, ScrollArea, Ui, vec2};
use throng_engine::level::printable;

use super::boxes::metres;
use crate::app::editor::board::{Board, Sign, Tool};
use crate::app::editor::model::{Key, Kind, Object};
use crate::app::panels::style;
use crate::app::panels::widgets::{caption, faint, heading, line};

const ROW: f32 = 22.0;

fn row(ui: &mut Ui, name: String, remark: String, is_chosen: bool) -> Response {
    let remark = faint(remark).color(if is_chosen { style::TEXT } else { style::FAINT });
    let button = Button::selectable(is_chosen, name).right_text(remark);
    ui.spacing_mut().button_padding.y = 2.0;
    ui.add(button.truncate().min_size(vec2(ui.available_width(), ROW)))
}

pub(super) fn floors(ui: &mut Ui, board: &mut Board) {
    let scene = Arc::clone(board.document.scene());
    ui.add_space(6.0);
    line(ui, 24.0, caption("Floors"), |ui| {
        ui.spacing_mut().button_padding = vec2(7.0, 2.0);
        let copy = "A copy of this floor on top of the others, with all but its stairs and its ways to the street";
        if ui.add_enabled(!scene.floors.is_empty(), Button::new("Copy")).on_hover_text(copy).clicked() {
            board.copy_floor();
        }
        if ui.button("Add").on_hover_text("An empty floor on top of the others").clicked() {
            board.add_floor();
        }
    });
    ScrollArea::vertical().id_salt("floors").max_height(4.5 * ROW).min_scrolled_height(ROW).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for index in scene.stacked().into_iter().rev() {
            let floor = &scene.floors[index];
            let copies = if floor.copies > 1 { format!(" × {}", floor.copies) } else { String::new() };
            let (name, height) = (printable(&floor.id) + &copies, format!("{} m", metres(floor.elevation)));
            if row(ui, name, height, board.floor == index).on_hover_text("Keys: Page Up, Page Down").clicked() {
                board.show_floor(index);
                board.selection.push(Key::floor(index));
            }
        }
    });
}

pub(super) fn things(ui: &mut Ui, board: &mut Board) {
    let scene = Arc::clone(board.document.scene());
    heading(ui, "On this floor");
    // The things that have names come first, and a room stands for its ground.
    let is_own_row = |object: &&Object| object.key.kind != Kind::Ground || scene.twin(object).is_none();
    let mut things: Vec<&Object> = scene.on(board.floor).filter(is_own_row).collect();
    things.sort_by_key(|object| !object.key.kind.is_listed());
    if things.is_empty() {
        ui.label(faint("Nothing yet."));
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().id_salt("things").auto_shrink(false).show_rows(ui, ROW, things.len(), |ui, rows| {
        for object in &things[rows] {
            let is_room = scene.twin(object).is_some();
            let name = if is_room { object.label().replace("wall", "room") } else { object.label() };
            let response = row(ui, format!("      {name}"), remark(object), board.selection.contains(&object.key));
            let by_kind = Tool::palette().iter().copied().filter(|tool| *tool != Tool::ROOM);
            let tool = { by_kind }.find(|tool| tool.kind() == Some(object.key.kind));
            let tool = is_room.then_some(Tool::ROOM).or(object.flight.map(Tool::for_flight)).or(tool);
            let centre = response.rect.left_center() + vec2(14.0, 0.0);
            tool.unwrap_or(Tool::AREA).sign(&Sign { painter: ui.painter(), centre, scale: 0.62 });
            if response.clicked() {
                board.go_to(object.key, ui.input(|input| input.modifiers.shift || input.modifiers.command));
            }
        }
    });
}

fn remark(object: &Object) -> String {
    match (object.count, object.figure.exactly()) {
        _ if object.is_shut => "shut".to_owned(),
        (Some(count), _) => count.to_string(),
        (_, Some([from, to])) if object.figure.circle().is_none() && object.key.kind != Kind::Stairwell => {
            format!("{} m", metres(from.distance(to)))
        }
        _ => String::new(),
    }
}
