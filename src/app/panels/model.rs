//! The Model tab: which model runs, and all its parameters.

use bevy_egui::egui::{ComboBox, Ui, WidgetInfo, WidgetType};
use throng_engine::level::{ParameterInfo, Problems, Setting};
use throng_engine::models::Tuning;
use throng_engine::simulation::Command;

use super::dials::{Control, Turn};
use super::notice::Notice;
use super::widgets::{faint, heading, in_words, wide_button};
use super::{Panels, backend, groups};
use crate::app::playback::Playback;
use crate::app::run::Setup;

pub(super) const MODELS: [(&str, &str); 5] = [
    (
        "fuzzy",
        "Rules turn what each person sees into a speed and a turn. The only one that is calibrated: use it for times.",
    ),
    ("social-force", "People push and are pushed, as particles. For arching and clogging at doors. Not calibrated."),
    (
        "morse",
        "People slide down a landscape with a hill round each other person. For calm against hurry. Not calibrated.",
    ),
    (
        "steering",
        "Reynolds' behaviours, as in games: seek, avoid and keep together, each with a weight. Not calibrated.",
    ),
    ("fuzzy-ant", "People hop between square cells, and follow the traces that others leave. Not calibrated."),
];

pub(super) fn show(ui: &mut Ui, playback: &mut Playback, panels: &mut Panels) {
    let setup = playback.setup();
    let tuning = setup.tuning();
    heading(ui, "Model");
    model_picker(ui, &setup, playback, &mut panels.notice);
    backend::show(ui, playback, &mut panels.notice);
    MODELS.iter().filter(|(name, _)| *name == tuning.name()).for_each(|(_, what)| _ = ui.label(faint(*what)));
    if tuning.rules().is_some() && wide_button(ui, "Fuzzy sets and rules…").clicked() {
        panels.rules.is_open ^= true;
    }
    contact(ui, &setup, playback);
    groups::show(ui, &setup, playback);
    heading(ui, "Parameters");
    for dial in tuning.dials.iter() {
        if let Some(changed) = ui.push_id(tuning.name(), |ui| turn(ui, tuning, dial)).inner {
            send(changed, playback, &mut panels.notice);
        }
    }
    ui.add_space(6.0);
    ui.add_enabled_ui(!tuning.changes().is_empty(), |ui| {
        if wide_button(ui, "Copy the changes for a level").on_hover_text("As text to paste into its file").clicked() {
            ui.ctx().copy_text(as_level_text(tuning));
            panels.notice.say(Ok(format!("Copied the table [models.{}]", tuning.name())));
        }
        if wide_button(ui, "Reset all").on_hover_text("To the level's own values").clicked() {
            send(tuning.changed_to(Vec::new()), playback, &mut panels.notice);
        }
    });
}

/// Sends the parameters, or says why the model refuses them.
pub(super) fn send(tuning: Result<Tuning, Problems>, playback: &mut Playback, notice: &mut Notice) {
    match tuning {
        Ok(tuning) => playback.send(Command::Tune(tuning)),
        Err(problems) => notice.refuse(&problems),
    }
}

fn model_picker(ui: &mut Ui, setup: &Setup, playback: &mut Playback, notice: &mut Notice) {
    let mut picked = setup.running;
    ComboBox::from_id_salt("model")
        .width(ui.available_width())
        .show_index(ui, &mut picked, setup.models.len(), |index| setup.models[index].0.as_str())
        .widget_info(|| WidgetInfo::labeled(WidgetType::ComboBox, true, "Choose the model"));
    if picked != setup.running {
        backend::switch_model(setup.models[picked].0, playback, notice);
    }
}

fn contact(ui: &mut Ui, setup: &Setup, playback: &mut Playback) {
    const STATES: [Option<bool>; 3] = [None, Some(true), Some(false)];
    let written = playback.status.written_setup.contact;
    let help = "Whether bodies block each other. Avoidance is whether people steer round each other.";
    let control = Control { name: "Contact", help, is_changed: setup.contact != written };
    let chosen = STATES.iter().position(|state| *state == setup.contact).unwrap_or(0);
    match control.list(ui, chosen, &["as avoidance", "always", "never"]) {
        Some(Turn::To(picked)) => playback.send(Command::SetContact(STATES[picked])),
        Some(Turn::Reset) => playback.send(Command::SetContact(written)),
        None => {}
    }
}

fn turn(ui: &mut Ui, tuning: &Tuning, dial: &ParameterInfo) -> Option<Result<Tuning, Problems>> {
    let is_changed = tuning.changes().iter().any(|(key, _)| key == dial.key);
    let control = Control { name: &in_words(dial.key), help: dial.help, is_changed };
    let value = match &dial.setting {
        Setting::Number { value, allowed } => match control.slider(ui, *value, allowed)? {
            Turn::To(value) => Some(value.to_string()),
            Turn::Reset => None,
        },
        Setting::Choice { chosen, names } => match control.list(ui, *chosen, names)? {
            Turn::To(picked) => Some(format!("\"{}\"", names[picked])),
            Turn::Reset => None,
        },
    };
    Some(value.map_or_else(|| tuning.changed_to(tuning.changes_but(dial.key)), |value| tuning.with(dial.key, value)))
}

fn as_level_text(tuning: &Tuning) -> String {
    let lines = tuning.changes().iter().map(|(key, value)| format!("{key} = {value}\n"));
    format!("[models.{}]\n{}", tuning.name(), lines.collect::<String>())
}
