//! The menu that a right click on the plan opens.

use bevy::math::DVec2;
use bevy_egui::egui::{Button, Popup, Response, SetOpenCommand, Ui};

use super::{Desk, arrange};
use crate::app::command_key;
use crate::app::editor::Work;
use crate::app::editor::model::{Kind, Object};
use crate::app::editor::studying::Offer;

pub(super) fn show(plan: &Response, work: &mut Work, desk: &mut Desk) {
    let is_asked_for = plan.secondary_clicked() && work.board.click_secondary();
    if is_asked_for {
        desk.menu_place = work.board.pointer.at;
    }
    let command = (plan.secondary_clicked() || plan.clicked()).then_some(SetOpenCommand::Bool(is_asked_for));
    Popup::context_menu(plan).open_memory(command).show(|ui| {
        ui.set_min_width(200.0);
        match work.board.selection.is_empty() {
            true => of_plan(ui, work),
            false => of_selection(ui, work, desk),
        }
        of_room(ui, work, desk.menu_place);
    });
}

fn item(ui: &mut Ui, name: &str, key: &str) -> bool {
    ui.add(Button::new(name).shortcut_text(command_key::named(key))).clicked()
}

fn of_plan(ui: &mut Ui, Work { board, .. }: &mut Work) {
    if ui.add_enabled_ui(board.can_paste(), |ui| item(ui, "Paste", "Ctrl+V")).inner {
        board.paste();
    }
    if item(ui, "Select all", "Ctrl+A") {
        board.select_all();
    }
    if item(ui, "Frame all", "F") {
        board.frame_all();
    }
}

fn of_selection(ui: &mut Ui, Work { board, .. }: &mut Work, desk: &mut Desk) {
    let door = board.subject().filter(|door| door.key.kind == Kind::Door && board.scene().exit_through(door).is_none());
    if let Some([from, to]) = door.and_then(|door| door.figure.exactly()).filter(|_| item(ui, "Make it an exit", "")) {
        board.make_exit_near(from.midpoint(to), 0.01);
    }
    let keys = board.selection.clone();
    if let Some(are_shut) = board.are_shut(&keys) {
        if item(ui, if are_shut { "Open" } else { "Shut" }, "") {
            board.set_shut(&keys, !are_shut);
        }
        ui.separator();
    }
    if let Some(offer) = board.subject().and_then(Offer::of) {
        let name = if offer.is_most { "Find the most that will do…" } else { "Find the least that will do…" };
        desk.sought = item(ui, name, "").then_some(offer);
        ui.separator();
    }
    if item(ui, "Copy", "Ctrl+C") {
        board.copy();
    }
    if item(ui, "Duplicate", "Ctrl+D") {
        board.duplicate();
    }
    desk.wants_array |= item(ui, "Array…", "");
    if board.subjects().len() > 1 {
        ui.menu_button("Align", |ui| arrange::alignments(ui, board));
    }
    if item(ui, "Turn by a quarter", "Q") {
        board.turn(90.0);
    }
    if item(ui, "Delete", "Delete") {
        board.delete();
    }
}

fn of_room(ui: &mut Ui, Work { board, rooms, .. }: &mut Work, place: DVec2) {
    let Some(floor) = rooms.on(board.scene(), board.floor).filter(|_| rooms.is_of(&board.document)) else { return };
    let Some(room) = floor.room_at(place) else { return };
    let is_in_it = |[point]: [DVec2; 1]| floor.room_at(point).is_some_and(|other| other.id == room.id);
    let is_its_name = |name: &&Object| {
        name.is_on(board.floor) && name.figure.exactly().map_or_else(|| name.figure.contains(place), is_in_it)
    };
    let name = board.scene().all(Kind::RoomName).find(is_its_name).map(|name| name.name.clone());
    // A stairwell has named its own.
    if room.is_named && name.is_none() {
        return;
    }
    ui.separator();
    if name.is_none() && item(ui, "Name this room", "") {
        board.name_room(place);
    }
    if item(ui, "Fill this room with people", "") {
        board.fill_room(place, name.as_deref());
    }
}
