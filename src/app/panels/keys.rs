//! The keyboard, and the list of what it does.

use bevy_egui::egui::{Event, FocusDirection, Frame, Grid, Key, Margin, Modal, Popup, RichText, Ui};

use super::icons::{Icon, IconButton};
use super::widgets::{caption, line};
use super::{Panels, style, transport};
use crate::app::command_key;
use crate::app::stage::Stage;

struct Binding {
    keys: &'static [Key],
    name: &'static str,
    meaning: &'static str,
    /// Whether holding the key down does it again and again.
    repeats: bool,
    act: fn(&mut Stage, &mut Panels),
}

const fn once(
    keys: &'static [Key],
    name: &'static str,
    meaning: &'static str,
    act: fn(&mut Stage, &mut Panels),
) -> Binding {
    Binding { keys, name, meaning, repeats: false, act }
}

impl Binding {
    const fn repeating(self) -> Self {
        Self { repeats: true, ..self }
    }
}

const RUN: [Binding; 10] = [
    once(&[Key::Space], "Space", "Play or pause", |stage, _| stage.playback.play_or_pause()),
    once(&[Key::ArrowRight], "→", "One step on", |stage, _| stage.playback.step()).repeating(),
    once(&[Key::ArrowLeft], "←", "One step back", |stage, _| stage.playback.step_back()).repeating(),
    once(&[Key::R], "R", "Restart", |stage, _| stage.playback.restart()),
    once(&[Key::Plus, Key::Equals], "+", "Faster", |stage, _| transport::shift_speed(&mut stage.playback, 1)),
    once(&[Key::Minus], "−", "Slower", |stage, _| transport::shift_speed(&mut stage.playback, -1)),
    once(&[Key::V], "V", "Avoidance on or off", |stage, _| stage.playback.switch_avoidance()),
    once(&[Key::B], "B", "On and off, side by side", |stage, _| stage.playback.switch_avoidance_beside()),
    once(&[Key::M], "M", "Save a picture or a video", |_, panels| {
        (panels.filming.is_shown, panels.is_presenting) = (true, false)
    }),
    once(&[Key::Questionmark, Key::Slash, Key::F1], "?", "This list", |_, panels| panels.shows_keys ^= true),
];

const VIEW: [Binding; 12] = [
    once(&[Key::Tab], "Tab", "2D or 3D", |stage, _| stage.view.settings.switch_dimensions()),
    once(&[Key::C], "C", "Next camera", |stage, _| stage.view.settings.next_camera()),
    once(&[Key::T], "T", "Tour the cameras", |Stage { playback, view }, _| {
        view.switch_tour(&playback.status.plan, &playback.status.cameras)
    }),
    once(&[Key::X], "X", "See-through on or off", |stage, _| stage.view.settings.is_see_through ^= true),
    once(&[Key::F11], "F11", "Full screen", |_, panels| panels.is_presenting ^= true),
    once(&[Key::A], "A", "Annotations on or off", |stage, _| stage.view.settings.switch_annotations()),
    once(&[Key::F], "F", "Frame all", |stage, _| stage.view.frame_all()),
    once(&[Key::PageUp], "Page Up", "The floor above", |stage, _| climb(stage, 1)).repeating(),
    once(&[Key::PageDown], "Page Down", "The floor below", |stage, _| climb(stage, -1)).repeating(),
    once(&[Key::P], "P", "Plots on or off", |_, panels| panels.hides_plots ^= true),
    once(&[Key::S, Key::F12], "S", "Save a screenshot", |_, panels| panels.wants_screenshot = true),
    once(&[Key::Escape], "Esc", "Close, or deselect", escape),
];

const MOUSE: [(&str, &str); 5] = [
    ("Click", "Select somebody"),
    ("Wheel", "Zoom"),
    ("Drag", "Move, or in 3D turn"),
    ("Right drag", "Move"),
    ("Shift+drag", "Move"),
];

fn climb(stage: &mut Stage, storeys: isize) {
    stage.view.climb(&stage.playback.status.plan, storeys);
}

fn escape(Stage { playback, view }: &mut Stage, panels: &mut Panels) {
    if panels.shows_keys {
        panels.shows_keys = false;
    } else if panels.is_presenting {
        panels.is_presenting = false;
    } else if panels.shows_start {
        panels.shows_start = false;
    } else if panels.rules.is_open {
        panels.rules.is_open = false;
    } else if playback.is_over() && !panels.hides_summary {
        panels.hides_summary = true;
    } else {
        view.settings.selected = None;
        view.settings.set_following(false);
    }
}

/// Takes its keys out of the input, so that space does not also press whichever button has the focus.
pub(super) fn handle_keys(ui: &Ui, stage: &mut Stage, panels: &mut Panels) {
    if ui.ctx().text_edit_focused() || Popup::is_any_open(ui.ctx()) && ui.input(|input| input.key_pressed(Key::Escape))
    {
        return;
    }
    let mut pressed = Vec::new();
    ui.input_mut(|input| {
        // If Shift comes up first, such a key is let go under another name, and would count as held for good.
        input.keys_down.retain(|key| input.modifiers.shift || ![Key::Plus, Key::Questionmark].contains(key));
        input.events.retain(|event| {
            let Event::Key { key, pressed: true, repeat, modifiers, .. } = event else { return true };
            let binding = RUN.iter().chain(&VIEW).find(|binding| binding.keys.contains(key));
            let Some(binding) = binding.filter(|_| !modifiers.command && !modifiers.alt) else { return true };
            pressed.extend((binding.repeats || !repeat).then_some(binding.act));
            false
        });
    });
    // Tab and the arrows would also walk the focus through the widgets.
    ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
    pressed.into_iter().for_each(|act| act(stage, panels));
}

pub(super) fn list(ui: &Ui, is_shown: &mut bool) {
    let rows =
        |bindings: &[Binding]| bindings.iter().map(|binding| (binding.name, binding.meaning)).collect::<Vec<_>>();
    let run = [rows(&RUN), vec![("E", "Edit the level")]].concat();
    card(ui, is_shown, [("Run", run), ("View", rows(&VIEW)), ("Mouse", MOUSE.into())]);
}

/// Each column has a title, and keys with their meanings.
pub(super) fn card<const N: usize>(ui: &Ui, is_shown: &mut bool, columns: [(&str, Vec<(&str, &str)>); N]) {
    if !*is_shown {
        return;
    }
    let modal = Modal::new("keys".into()).frame(style::floating()).show(ui.ctx(), |ui| {
        ui.set_width(280.0 * N as f32);
        let close = |ui: &mut Ui| IconButton::new(Icon::Cross, "Close the list").sized(24.0, 24.0).show(ui).clicked();
        let (_, is_closed) = line(ui, 26.0, RichText::new("Keys").heading(), close);
        ui.columns(N, |uis| uis.iter_mut().zip(&columns).for_each(|(ui, keys)| column(ui, keys)));
        is_closed
    });
    *is_shown = !modal.inner && !modal.should_close();
}

fn column(ui: &mut Ui, (title, keys): &(&str, Vec<(&str, &str)>)) {
    ui.label(caption(title));
    Grid::new(title).spacing([10.0, 6.0]).show(ui, |ui| {
        for (name, meaning) in keys {
            let cap = Frame::new().fill(style::CARD).corner_radius(4).inner_margin(Margin::symmetric(7, 2));
            cap.show(ui, |ui| ui.monospace(command_key::named(name)));
            ui.label(*meaning);
            ui.end_row();
        }
    });
}
