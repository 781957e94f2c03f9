//! Importing a plan or a model: the choices on the left, and a preview on the right.

mod choices;
mod preview;

use bevy_egui::egui::{Button, Key, Label, Modal, RichText, Ui, vec2};
use throng_formats::import::Provenance;

use super::dialogs::{Picker, Purpose};
use crate::app::editor::Editor;
use crate::app::editor::file::name_of;
use crate::app::panels::style;
use crate::app::panels::widgets::main_button;

const LIST_WIDTH: f32 = 320.0;

pub(super) fn show(ui: &Ui, editor: &mut Editor, picker: &mut Option<Picker>) {
    let Some(importing) = editor.importing.as_mut().filter(|_| editor.question.is_none() && picker.is_none()) else {
        return;
    };
    let revisable = editor.work.as_ref().filter(|work| Provenance::is_recorded(work.board.document.text()));
    let size = (ui.ctx().content_rect().size() - vec2(100.0, 190.0)).min(vec2(1300.0, 800.0));
    let mut wants_a_file = false;
    let modal = Modal::new("import".into()).frame(style::floating()).show(ui.ctx(), |ui| {
        ui.set_width(size.x);
        let names: Vec<String> = importing.paths.iter().map(|path| name_of(path)).collect();
        ui.add(Label::new(RichText::new(format!("Import {}", names.join(", "))).heading()).truncate());
        ui.add_space(4.0);
        ui.horizontal_top(|ui| {
            let column = |ui: &mut Ui| {
                ui.set_width(LIST_WIDTH);
                ui.set_height(size.y);
                choices::show(ui, importing, &mut wants_a_file)
            };
            let pointed_at = ui.vertical(column).inner;
            ui.vertical(|ui| preview::show(ui, importing, pointed_at, size.y));
        });
        ui.add_space(6.0);
        let buttons = |ui: &mut Ui| {
            let is_ready = importing.ready().is_some();
            let opens = ui.add_enabled(is_ready, main_button("Open in the editor")).clicked();
            let merges = revisable.is_some_and(|work| {
                let button = ui.add_enabled(is_ready, Button::new(format!("Update {}", work.name)));
                button.on_hover_text("As a new revision of its plan. Your crowds, exits and settings stay.").clicked()
            });
            [opens, merges, ui.button("Cancel").clicked()]
        };
        ui.horizontal(buttons).inner
    });
    let is_escaped = !modal.any_popup_open && ui.input(|input| input.key_pressed(Key::Escape));
    let is_escaped = is_escaped && importing.marking.take().is_none();
    match modal.inner {
        [true, _, _] => editor.open_the_import(),
        [_, true, _] => editor.merge_the_import(),
        [_, _, is_cancelled] if is_cancelled || is_escaped => editor.importing = None,
        _ if wants_a_file => *picker = Some(Picker::new(Purpose::Import, editor)),
        _ => {}
    }
}
