//! The controls and figures round the view.

mod keys;
mod sidebar;
mod switch;
mod toolbar;

use bevy_egui::egui::{self, Margin, RichText, Ui};

use super::levels::Levels;
use super::playback::Playback;
use super::theme;
use super::view::View;

pub(super) fn show(ui: &mut Ui, playback: &mut Playback, levels: &mut Levels, view: &mut View) {
    keys::obey(ui, playback, view);
    let frame = |margin| egui::Frame::new().fill(theme::PANEL).inner_margin(margin);
    egui::Panel::left("sidebar").exact_size(260.0).resizable(false).frame(frame(Margin::symmetric(14, 10))).show(
        ui,
        |ui| {
            toolbar::level_picker(ui, levels);
            ui.add_space(6.0);
            switch::avoidance(ui, playback);
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| sidebar::show(ui, playback, view));
        },
    );
    egui::Panel::top("toolbar")
        .resizable(false)
        .frame(frame(Margin::same(10)))
        .show(ui, |ui| toolbar::show(ui, playback, view));
    loading_failure(ui, levels);
}

fn loading_failure(ui: &Ui, levels: &mut Levels) {
    let Some(failure) = &levels.failure else { return };
    let modal = egui::Modal::new("failure".into()).show(ui.ctx(), |ui| {
        ui.set_max_width(680.0);
        ui.heading("The level cannot be loaded");
        ui.add_space(6.0);
        egui::ScrollArea::vertical().max_height(260.0).show(ui, |ui| {
            ui.add(egui::Label::new(RichText::new(failure).monospace()).selectable(true));
        });
        ui.add_space(6.0);
        ui.button("Close").clicked()
    });
    if modal.inner || modal.should_close() {
        levels.failure = None;
    }
}
