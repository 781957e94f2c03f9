//! The controls and figures round the view. Each panel is a function of plain state.

mod backend;
mod comparing;
mod cone;
mod dials;
mod editor;
mod filming;
mod firing;
mod groups;
mod guide;
mod icons;
mod inspector;
mod keys;
mod loading;
mod looking;
mod model;
mod notice;
mod overview;
mod plots;
mod rules;
mod series;
mod sidebar;
mod start;
pub(super) mod style;
mod summary;
mod switch;
#[cfg(test)]
mod tests;
mod timeline;
mod top_bar;
mod transport;
mod widgets;

use bevy_egui::egui::{CentralPanel, Frame, Margin, Panel, Rect, Ui};

use self::comparing::Comparing;
use self::editor::Desk;
use self::filming::Filming;
use self::notice::Notice;
use self::rules::RulesWindow;
use self::sidebar::Tab;
use super::editor::Editor;
use super::levels::Levels;
use super::stage::Stage;
use super::view::Lens;

/// What the panels remember from one frame to the next.
#[derive(Default)]
pub(super) struct Panels {
    pub notice: Notice,
    pub wants_screenshot: bool,
    pub shows_start: bool,
    /// The view has the whole screen.
    pub is_presenting: bool,
    tab: Tab,
    guide: Option<guide::Step>,
    filming: Filming,
    comparing: Comparing,
    /// As far as it has been typed.
    camera_name: String,
    /// Whom the sidebar last turned to.
    inspected: Option<u32>,
    rules: RulesWindow,
    hides_plots: bool,
    hides_summary: bool,
    shows_keys: bool,
    desk: Desk,
}

impl Panels {
    pub fn finish_typing(&mut self, editor: &mut Editor) {
        self.desk.finish_typing(editor);
    }

    /// Whether a dialog has the keyboard.
    fn is_asking(&self, editor: &Editor) -> bool {
        editor::is_asking(editor, &self.desk) || self.filming.is_asking() || self.comparing.is_asking()
    }

    /// What goes on whether the window shows the run or the editor.
    fn show_over(&mut self, ui: &Ui, view: Rect, stage: Option<&mut Stage>, editor: &mut Editor) {
        self.filming.report(ui, view, &mut self.notice);
        self.guide = self.guide.zip(stage).and_then(|(step, stage)| step.show(ui, view, stage, editor));
    }
}

fn show_bar(ui: &mut Ui, panel: Panel, fill: impl FnOnce(&mut Ui)) {
    let bar = panel.exact_size(48.0).resizable(false).frame(frame(12, 0).fill(style::BAR));
    bar.show(ui, |ui| ui.horizontal_centered(fill));
}

fn frame(x: i8, y: i8) -> Frame {
    Frame::new().fill(style::PANEL).inner_margin(Margin::symmetric(x, y))
}

/// Lays out the whole window. `picture` fills what the panels leave.
pub(super) fn show(
    ui: &mut Ui,
    editor: &mut Editor,
    levels: &mut Levels,
    stage: &mut Option<Stage>,
    panels: &mut Panels,
    picture: impl FnOnce(&mut Ui, &mut Stage) -> Option<Lens>,
) {
    let window = ui.max_rect();
    if !panels.filming.is_asking() && !panels.comparing.is_asking() {
        editor::handle_keys_anywhere(ui, editor, &mut panels.desk, stage.is_some());
    }
    panels.is_presenting &= !editor.is_shown && stage.is_some();
    if editor.is_shown {
        return editor::show(ui, editor, levels, stage, panels);
    }
    if let Some(stage) = stage.as_mut().filter(|_| levels.failure.is_none() && !panels.is_asking(editor)) {
        keys::handle_keys(ui, stage, panels);
    }
    if let Some(stage) = stage.as_mut().filter(|_| panels.is_presenting) {
        CentralPanel::no_frame().show(ui, |ui| picture(ui, stage));
        keys::list(ui, &mut panels.shows_keys);
        return editor::show_anywhere(ui, window, editor, Some(stage), panels);
    }
    show_bar(ui, Panel::top("top bar"), |ui| top_bar::show(ui, levels, stage.as_mut(), editor, panels));
    let Some(stage) = stage else {
        CentralPanel::no_frame().frame(frame(0, 0).fill(style::WELL)).show(ui, |_| {});
        loading::show(ui, window, levels, editor, false);
        return editor::show_anywhere(ui, window, editor, None, panels);
    };
    show_bar(ui, Panel::bottom("transport"), |ui| transport::show(ui, &mut stage.playback, &mut panels.hides_plots));
    if panels.shows_start {
        let start = Panel::left("start").exact_size((0.44 * window.width()).min(760.0).round()).resizable(false);
        start.frame(frame(18, 14)).show(ui, |ui| start::show(ui, levels, stage, editor, panels));
    } else {
        let width = (0.19 * window.width()).clamp(296.0, 360.0).round();
        Panel::left("sidebar").exact_size(width).resizable(false).frame(frame(0, 0)).show(ui, |ui| {
            sidebar::show(ui, levels, stage, editor, panels);
        });
    }
    if !panels.hides_plots && !panels.shows_start && panels.guide.is_none() {
        let height = (0.22 * window.height()).clamp(130.0, 260.0).round();
        Panel::bottom("plots").exact_size(height).resizable(false).frame(frame(12, 6)).show(ui, |ui| {
            plots::show(ui, &mut stage.playback);
        });
    }
    let middle = |ui: &mut Ui| {
        if let Some(lens) = picture(ui, stage) {
            editor::drag_props(ui, &lens, stage, &mut panels.desk.held_prop);
        }
    };
    let view = CentralPanel::no_frame().show(ui, middle).response.rect;
    editor::warn_if_out_of_step(ui, view, editor, stage);
    // Side by side, each run has its result in its own corner.
    if !panels.is_asking(editor) && !panels.shows_start && stage.playback.status.beside.is_none() {
        editor.studying.is_shown |= summary::show(ui, view, &mut stage.playback, &mut panels.hides_summary);
    }
    panels.rules.show(ui, view, &mut stage.playback, &mut panels.notice);
    keys::list(ui, &mut panels.shows_keys);
    loading::show(ui, view, levels, editor, true);
    panels.filming.ask(ui, stage, &mut panels.notice);
    panels.comparing.ask(ui, &mut stage.playback, &mut panels.notice);
    panels.show_over(ui, view, Some(stage), editor);
    editor::show_anywhere(ui, view, editor, Some(stage), panels);
}
