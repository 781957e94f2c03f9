//! The editor's widgets: tools and lists on the left, the plan in the middle, properties and problems on the right.

mod arrange;
mod bar;
mod boxes;
mod canvas;
mod dialogs;
mod fields;
mod fire;
mod hints;
mod import;
mod keys;
mod lists;
mod menu;
mod overlay;
mod palette;
mod pen;
mod people;
mod plan;
mod problems;
mod properties;
mod rooms;
mod scenarios;
mod source;
mod study;
#[cfg(test)]
mod tests;

use bevy_egui::egui::{CentralPanel, Panel, Rect, Ui};

pub(super) use self::bar::{file_menu, mode_switch};
use self::boxes::Typing;
use self::dialogs::Picker;
pub(super) use self::keys::handle_keys_anywhere;
pub(super) use self::people::drag_props;
use super::widgets::faint;
use super::{Panels, frame, loading, plots, show_bar, style, summary, transport};
use crate::app::editor::Editor;
use crate::app::editor::props::HeldProp;
use crate::app::editor::studying::Offer;
use crate::app::levels::Levels;
use crate::app::stage::Stage;

/// What the editor's widgets remember from one frame to the next.
#[derive(Default)]
pub(in crate::app) struct Desk {
    typing: Option<Typing>,
    /// Whether a box had the keyboard in the last frame. The Esc that took it away means no more than that.
    was_typing: bool,
    picker: Option<Picker>,
    shows_text: bool,
    shows_plots: bool,
    shows_keys: bool,
    /// Where on the plan its menu was last opened.
    menu_place: bevy::math::DVec2,
    wants_array: bool,
    /// What the plan's menu has just asked to search for.
    sought: Option<Offer>,
    pub held_prop: Option<HeldProp>,
}

impl Desk {
    /// What stands in a box is work too, so it is taken in before anything is saved or closed.
    pub(super) fn finish_typing(&mut self, editor: &mut Editor) {
        if let Some((typing, work)) = self.typing.take().zip(editor.work.as_mut()) {
            typing.commit(work);
        }
    }
}

pub(super) fn show(
    ui: &mut Ui,
    editor: &mut Editor,
    levels: &mut Levels,
    stage: &mut Option<Stage>,
    panels: &mut Panels,
) {
    if let Some(work) = &mut editor.work {
        boxes::settle(ui, &mut panels.desk.typing, work);
    }
    if !is_asking(editor, &panels.desk) && levels.failure.is_none() {
        keys::handle_keys(ui, editor, stage.as_mut().map(|stage| &mut stage.playback), panels);
    }
    show_bar(ui, Panel::top("top bar"), |ui| bar::show(ui, editor, levels, &mut panels.desk));
    show_bar(ui, Panel::bottom("transport"), |ui| match stage {
        Some(stage) => {
            let mut hides_plots = !panels.desk.shows_plots;
            transport::show(ui, &mut stage.playback, &mut hides_plots);
            panels.desk.shows_plots = !hides_plots;
        }
        None => _ = ui.label(faint("The level can be run here as soon as it has ground, an exit and a crowd.")),
    });
    let view = board(ui, editor, stage, &mut panels.desk);
    if let Some(stage) = stage.as_mut().filter(|_| !is_asking(editor, &panels.desk)) {
        editor.studying.is_shown |= summary::show(ui, view, &mut stage.playback, &mut panels.hides_summary);
    }
    keys::list(ui, &mut panels.desk.shows_keys);
    if levels.failure.is_some() || levels.successor().is_some() || editor.work.is_none() {
        loading::show(ui, view, levels, editor, true);
    }
    panels.show_over(ui, view, stage.as_mut(), editor);
    show_anywhere(ui, view, editor, stage.as_ref(), panels);
    panels.desk.was_typing = ui.ctx().text_edit_focused();
}

/// Gives the place of the plan.
fn board(ui: &mut Ui, editor: &mut Editor, stage: &mut Option<Stage>, desk: &mut Desk) -> Rect {
    let Editor { work: Some(work), pictures, .. } = editor else {
        return CentralPanel::no_frame().frame(frame(0, 0).fill(style::WELL)).show(ui, |_| {}).response.rect;
    };
    let mut playback = stage.as_mut().map(|stage| &mut stage.playback);
    Panel::left("tools").exact_size(232.0).resizable(false).frame(frame(10, 8)).show(ui, |ui| {
        palette::show(ui, &mut work.board);
        lists::floors(ui, &mut work.board);
        lists::things(ui, &mut work.board);
    });
    Panel::right("properties").exact_size(288.0).resizable(false).frame(frame(0, 0)).show(ui, |ui| {
        let height = (0.3 * ui.available_height()).round();
        Panel::bottom("problems").exact_size(height).resizable(false).frame(frame(12, 0)).show(ui, |ui| {
            problems::show(ui, work);
        });
        properties::show(ui, work, desk);
    });
    if let Some(playback) = playback.as_deref_mut().filter(|_| desk.shows_plots) {
        Panel::bottom("plots").exact_size(150.0).resizable(false).frame(frame(12, 6)).show(ui, |ui| {
            plots::show(ui, playback);
        });
    }
    let shown = CentralPanel::no_frame().show(ui, |ui| match desk.shows_text || !work.board.document.is_toml() {
        true => source::show(ui, work, &mut desk.typing),
        false => canvas::show(ui, work, playback, pictures, desk),
    });
    boxes::settle(ui, &mut desk.typing, work);
    shown.response.rect
}

/// Whether a dialog has the keyboard.
pub(super) fn is_asking(editor: &Editor, desk: &Desk) -> bool {
    editor.question.is_some() || editor.importing.is_some() || editor.studying.is_shown || desk.picker.is_some()
}

/// What floats over the window, whether it shows the editor or the run.
pub(super) fn show_anywhere(ui: &Ui, view: Rect, editor: &mut Editor, stage: Option<&Stage>, panels: &mut Panels) {
    dialogs::changed_on_disk(ui, view, editor);
    scenarios::recording(ui, view, editor);
    import::show(ui, editor, &mut panels.desk.picker);
    panels.desk.sought.take().into_iter().for_each(|offer| editor.studying.ask_for(offer));
    study::show(ui, editor, stage.is_some_and(|stage| stage.playback.is_tuned()), &mut panels.desk.picker);
    dialogs::show(ui, editor, &mut panels.desk.picker);
    if let Some(news) = editor.news.take() {
        panels.notice.say(news);
    }
    panels.notice.show(ui, view);
}

/// Says over the view of the run if that is not of the level as it is drawn now.
pub(super) fn warn_if_out_of_step(ui: &Ui, view: Rect, editor: &Editor, stage: &mut Stage) {
    if let Some(work) = &editor.work {
        hints::standing(ui, view, work, Some(&mut stage.playback), false);
    }
}
