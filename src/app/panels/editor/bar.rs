//! The bar above the editor, and the two parts of it that the view of the run has too.

use bevy_egui::egui::{Align, Button, Label, Layout, RichText, Ui};

use throng_engine::text::shown;

use super::Desk;
use super::dialogs::{Picker, Purpose};
use crate::app::command_key;
use crate::app::editor::board::Board;
use crate::app::editor::file::name_of;
use crate::app::editor::{Editor, FileAction, Question};
use crate::app::levels::Levels;
use crate::app::panels::icons::{Icon, IconButton};
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, segments};

pub(super) fn show(ui: &mut Ui, editor: &mut Editor, levels: &Levels, desk: &mut Desk) {
    ui.label(RichText::new("throng").size(19.0).color(style::BRIGHT));
    ui.add_space(8.0);
    file_menu(ui, editor, levels, desk);
    if let Some(work) = &mut editor.work {
        history(ui, &mut work.board);
        ui.add_space(8.0);
        let snapping = &mut work.board.snapping;
        ui.checkbox(&mut snapping.to_grid, "Snap to grid")
            .on_hover_text(command_key::named("It gets finer as you zoom in. Ctrl lets go of it"));
        ui.checkbox(&mut snapping.to_points, "Snap to points")
            .on_hover_text("To corners and walls, here and on the floor below");
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        mode_switch(ui, editor, levels.shown.is_some());
        desk.shows_keys ^= IconButton::new(Icon::Help, "Keys").key("?").show(ui).clicked();
        let Some(work) = &mut editor.work else { return };
        if IconButton::new(Icon::Frame, "Frame all").key("F").show(ui).clicked() {
            work.board.frame_all();
        }
        if let Some(picked) = segments(ui, &["Plan", "Text"], Some(desk.shows_text.into()), 44.0) {
            desk.shows_text = picked == 1;
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(12.0);
            let name = format!("{}{}", work.name, if work.is_unsaved() { "  ·  not saved" } else { "" });
            let place = work.file.as_ref().map_or_else(|| "It has no file yet".to_owned(), |file| shown(&file.path));
            ui.add(Label::new(RichText::new(name).color(style::FAINT)).truncate()).on_hover_text(place);
        });
    });
}

fn history(ui: &mut Ui, board: &mut Board) {
    let [done, undone] = board.document.steps().map(|step| step.map(str::to_owned));
    let is_clicked = |ui: &mut Ui, name: &str, key: &str, step: Option<String>| {
        let button = ui.add_enabled(step.is_some(), Button::new(name));
        button.on_hover_text(format!("{} ({})", step.unwrap_or_default(), command_key::named(key))).clicked()
    };
    if is_clicked(ui, "Undo", "Ctrl+Z", done) {
        board.undo();
    }
    if is_clicked(ui, "Redo", "Ctrl+Y", undone) {
        board.redo();
    }
}

pub(in crate::app::panels) fn mode_switch(ui: &mut Ui, editor: &mut Editor, has_run: bool) {
    let picked = segments(ui, &["Watch", "Edit"], Some(editor.is_shown.into()), 52.0);
    if picked.is_some_and(|picked| (picked == 1) != editor.is_shown) {
        editor.switch(has_run);
    }
}

pub(in crate::app::panels) fn file_menu(ui: &mut Ui, editor: &mut Editor, levels: &Levels, desk: &mut Desk) {
    ui.menu_button("File", |ui| {
        ui.set_min_width(230.0);
        let has_work = editor.work.is_some();
        let item = |ui: &mut Ui, name: &str, key: &str, is_enabled: bool| {
            ui.add_enabled(is_enabled, Button::new(name).shortcut_text(command_key::named(key))).clicked()
        };
        if item(ui, "New", "Ctrl+N", true) {
            editor.ask(FileAction::New);
        }
        if item(ui, "Open…", "Ctrl+O", true) {
            desk.picker = Some(Picker::new(Purpose::Open, editor));
        }
        ui.menu_button("Recent", |ui| recent(ui, editor));
        ui.menu_button("Examples", |ui| {
            for (index, source) in levels.sources.iter().enumerate().filter(|(_, it)| it.is_built_in() && !it.is_case())
            {
                if ui.button(&source.name).on_hover_text(source.description()).clicked() {
                    editor.ask(FileAction::Pick(index));
                }
            }
        });
        ui.separator();
        if item(ui, "Save", "Ctrl+S", has_work) {
            editor.save(None);
        }
        if item(ui, "Save as…", "Ctrl+Shift+S", has_work) {
            editor.question = Some(Question::WhereToSave(None));
        }
        ui.separator();
        if item(ui, "Import a model or a plan…", "", true) {
            desk.picker = Some(Picker::new(Purpose::Import, editor));
        }
        if item(ui, "Trace over a picture…", "", has_work) {
            desk.picker = Some(Picker::new(Purpose::Picture, editor));
        }
        if item(ui, "Add a fire simulation…", "", has_work) {
            desk.picker = Some(Picker::new(Purpose::Fire, editor));
        }
        editor.studying.is_shown |= item(ui, "Study, or search for an answer…", "", has_work);
        ui.separator();
        if item(ui, "Quit", "Ctrl+Q", true) {
            editor.ask(FileAction::Quit);
        }
    });
    let studying = &mut editor.studying;
    let progress = studying.running.as_ref().map(|study| match study.course().runs {
        0 => format!("Study {:.0}%", 100.0 * study.progress().share),
        runs => format!("Study: {runs} runs"),
    });
    if let Some(name) = progress.or(studying.outcome.as_ref().map(|_| "Study".to_owned())) {
        studying.is_shown |= ui.button(name).clicked();
    }
}

fn recent(ui: &mut Ui, editor: &mut Editor) {
    if editor.store.recent.is_empty() {
        ui.label(faint("Nothing yet"));
    }
    for path in editor.store.recent.clone() {
        if ui.button(name_of(&path)).on_hover_text(shown(&path)).clicked() {
            editor.ask(FileAction::Open(path));
        }
    }
}
