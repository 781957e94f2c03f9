//! The controls and figures round the view. Each panel is a function of plain state.

mod cone;
mod dials;
mod firing;
mod groups;
mod icons;
mod inspector;
mod keys;
mod loading;
mod model;
mod notice;
mod overview;
mod plots;
mod rules;
mod series;
mod sidebar;
pub(super) mod style;
mod summary;
mod switch;
#[cfg(test)]
mod tests;
mod timeline;
mod top_bar;
mod transport;
mod widgets;

use bevy_egui::egui::{CentralPanel, Frame, Margin, Panel, Ui};

use self::notice::Notice;
use self::rules::RulesWindow;
use self::sidebar::Tab;
use super::session::{Session, Stage};

/// What the panels remember from one frame to the next.
#[derive(Default)]
pub(super) struct Panels {
    pub notice: Notice,
    pub wants_screenshot: bool,
    tab: Tab,
    /// Whom the sidebar last turned to.
    inspected: Option<u32>,
    rules: RulesWindow,
    hides_plots: bool,
    hides_summary: bool,
    shows_keys: bool,
}

/// Lays out the whole window. `picture` fills what the panels leave.
pub(super) fn show(ui: &mut Ui, session: &mut Session, picture: impl FnOnce(&mut Ui, &mut Stage)) {
    let Session { levels, stage, panels, .. } = session;
    let window = ui.max_rect();
    let frame = |x, y| Frame::new().fill(style::PANEL).inner_margin(Margin::symmetric(x, y));
    if let Some(stage) = stage.as_mut().filter(|_| levels.failure.is_none()) {
        keys::obey(ui, stage, panels);
    }
    Panel::top("top bar").exact_size(48.0).resizable(false).frame(frame(12, 0).fill(style::BAR)).show(ui, |ui| {
        ui.horizontal_centered(|ui| top_bar::show(ui, levels, stage.as_mut(), panels));
    });
    let Some(stage) = stage else {
        CentralPanel::no_frame().frame(frame(0, 0).fill(style::WELL)).show(ui, |_| {});
        return loading::show(ui, window, levels, false);
    };
    Panel::bottom("transport").exact_size(48.0).resizable(false).frame(frame(12, 0).fill(style::BAR)).show(ui, |ui| {
        ui.horizontal_centered(|ui| transport::show(ui, &mut stage.playback, panels));
    });
    let width = (0.19 * window.width()).clamp(296.0, 360.0).round();
    Panel::left("sidebar").exact_size(width).resizable(false).frame(frame(0, 0)).show(ui, |ui| {
        sidebar::show(ui, levels, stage, panels);
    });
    if !panels.hides_plots {
        let height = (0.22 * window.height()).clamp(130.0, 260.0).round();
        Panel::bottom("plots").exact_size(height).resizable(false).frame(frame(12, 6)).show(ui, |ui| {
            plots::show(ui, &mut stage.playback);
        });
    }
    let view = CentralPanel::no_frame().show(ui, |ui| picture(ui, stage)).response.rect;
    summary::show(ui, view, &mut stage.playback, &mut panels.hides_summary);
    panels.rules.show(ui, view, &mut stage.playback, &mut panels.notice);
    keys::list(ui, &mut panels.shows_keys);
    loading::show(ui, view, levels, true);
    panels.notice.show(ui, view);
}
