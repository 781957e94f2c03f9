//! The controls that pick a level and play it.

use bevy_egui::egui::{Align, Button, ComboBox, Layout, RichText, Ui, vec2};

use crate::app::levels::Levels;
use crate::app::playback::Playback;
use crate::app::stepper::Speed;
use crate::app::theme;
use crate::app::view::View;

const SPEEDS: [(&str, Speed); 6] = [
    ("¼×", Speed::Times(0.25)),
    ("1×", Speed::Times(1.0)),
    ("2×", Speed::Times(2.0)),
    ("5×", Speed::Times(5.0)),
    ("20×", Speed::Times(20.0)),
    ("Max", Speed::Unlimited),
];

pub(super) fn show(ui: &mut Ui, playback: &mut Playback, view: &mut View) {
    ui.horizontal(|ui| {
        let is_over = playback.frame.ending.is_some();
        let play = Button::new(if playback.is_playing() { "Pause" } else { "Play" }).min_size(vec2(64.0, 0.0));
        if ui.add_enabled(!is_over, play).on_hover_text("Key: space").clicked() {
            playback.play_or_pause();
        }
        if ui.add_enabled(!is_over, Button::new("Step")).on_hover_text("Key: right arrow").clicked() {
            playback.step();
        }
        if ui.button("Restart").on_hover_text("Key: R").clicked() {
            playback.restart();
        }
        ui.add_space(10.0);
        ui.label(RichText::new("Speed").color(theme::FAINT_TEXT));
        for (name, speed) in SPEEDS {
            if ui.selectable_label(playback.speed() == speed, name).clicked() {
                playback.set_speed(speed);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Frame all").on_hover_text("Key: F").clicked() {
                view.frame_all();
            }
        });
    });
}

pub(super) fn level_picker(ui: &mut Ui, levels: &mut Levels) {
    let shown = &levels.sources[levels.shown].name;
    let text = levels.loading().map_or_else(|| shown.clone(), |source| format!("Loading {}…", source.name));
    let mut picked = None;
    ComboBox::from_id_salt("level").width(ui.available_width()).truncate().selected_text(text).show_ui(ui, |ui| {
        for (index, source) in levels.sources.iter().enumerate() {
            if ui.selectable_label(index == levels.shown, &source.name).on_hover_text(source.description()).clicked() {
                picked = Some(index);
            }
        }
    });
    if let Some(index) = picked {
        levels.pick(index);
    }
}
