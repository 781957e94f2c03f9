//! The bar below everything: playing, the clock, the timeline and the speed.

use bevy_egui::egui::{Align, Align2, Color32, FontId, Layout, Sense, Ui, WidgetInfo, WidgetType, vec2};

use super::icons::{Icon, IconButton};
use super::widgets::segments;
use super::{style, timeline};
use crate::app::frame::{Ending, Frame};
use crate::app::playback::Playback;
use crate::app::run::{Speed, Status};

const SPEEDS: [(&str, Speed); 6] = [
    ("¼×", Speed::Times(0.25)),
    ("1×", Speed::Times(1.0)),
    ("2×", Speed::Times(2.0)),
    ("5×", Speed::Times(5.0)),
    ("20×", Speed::Times(20.0)),
    ("Max", Speed::Unlimited),
];

/// Below this share of the speed asked for, the simulation is said not to keep up.
const KEEPING_UP: f64 = 0.9;

pub(super) fn show(ui: &mut Ui, playback: &mut Playback, hides_plots: &mut bool) {
    ui.spacing_mut().item_spacing.x = 4.0;
    buttons(ui, playback);
    clock(ui, playback);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let plots = IconButton::new(Icon::Plots, "Plots").key("P").filled((!*hides_plots).then_some(style::CARD));
        *hides_plots ^= plots.show(ui).clicked();
        ui.add_space(6.0);
        if let Some(picked) = segments(ui, &SPEEDS.map(|(name, _)| name), speed_chosen(playback), 37.0) {
            playback.set_speed(SPEEDS[picked].1);
        }
        ui.add_space(8.0);
        timeline::show(ui, playback);
    });
}

fn speed_chosen(playback: &Playback) -> Option<usize> {
    SPEEDS.iter().position(|(_, speed)| *speed == playback.speed())
}

/// Goes so many places up the list of speeds.
pub(super) fn shift_speed(playback: &mut Playback, places: isize) {
    if let Some((_, speed)) = speed_chosen(playback).and_then(|now| SPEEDS.get(now.checked_add_signed(places)?)) {
        playback.set_speed(*speed);
    }
}

fn buttons(ui: &mut Ui, playback: &mut Playback) {
    let is_pressed = |ui: &mut Ui, is_enabled: bool, button: IconButton| {
        ui.add_enabled_ui(is_enabled, |ui| button.show(ui)).inner.clicked()
    };
    if is_pressed(ui, true, IconButton::new(Icon::Restart, "Restart").key("R")) {
        playback.restart();
    }
    if is_pressed(ui, playback.tick() > 0, IconButton::new(Icon::StepBack, "Step back").key("←")) {
        playback.step_back();
    }
    let (icon, name) = if playback.is_running() { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    if is_pressed(ui, true, IconButton::new(icon, name).key("space").filled(Some(style::ACCENT)).sized(42.0, 32.0)) {
        playback.play_or_pause();
    }
    if is_pressed(ui, !playback.is_all_over(), IconButton::new(Icon::Step, "Step").key("→")) {
        playback.step();
    }
}

/// Of two runs side by side, that of the one that goes on for longer.
fn latest_frame(playback: &Playback) -> &Frame {
    let Status { frame, beside, .. } = &*playback.status;
    let is_later = |other: &&Frame| frame.ending.is_some() && (other.ending.is_none() || other.time > frame.time);
    beside.as_ref().map(|beside| &*beside.frame).filter(is_later).unwrap_or(frame)
}

fn clock(ui: &mut Ui, playback: &Playback) {
    let frame = latest_frame(playback);
    let time = if let Some(Ending::Evacuated(time) | Ending::Safe(time)) = frame.ending { time } else { frame.time };
    // A second decimal shows a single step, but would only flicker in a run.
    let time = format!("{time:.*} s", if playback.is_running() { 1 } else { 2 });
    let (state, colour) = state(playback);
    let (rect, response) = ui.allocate_exact_size(vec2(158.0, 40.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("{time}: {state}")));
    let start = rect.left_center() + vec2(10.0, 5.0);
    ui.painter().text(start, Align2::LEFT_BOTTOM, &time, FontId::proportional(20.0), style::TEXT);
    ui.painter().text(start, Align2::LEFT_TOP, &state, FontId::proportional(11.0), colour);
}

fn state(playback: &Playback) -> (String, Color32) {
    let (status, say) = (&playback.status, |text: &str, colour| (text.to_owned(), colour));
    match (latest_frame(playback).ending, status.frame.speed_reached) {
        _ if status.has_gpu_failed => say("The GPU failed: see the terminal", style::ERROR),
        _ if playback.has_failed() => say("Stopped on a fault in throng", style::ERROR),
        _ if playback.is_barred() => say("The level has errors", style::ERROR),
        _ if status.seeking.is_some() || status.beside.as_ref().is_some_and(|beside| beside.is_behind) => {
            say("Replaying to there…", style::BRIGHT)
        }
        (Some(Ending::Evacuated(_)), _) => say("Everybody is out", style::GOOD),
        (Some(Ending::Safe(_)), _) => say("Everybody is out or in a refuge", style::GOOD),
        (Some(Ending::Fallen), _) => say("Those inside have fallen", style::ERROR),
        (Some(Ending::OutOfTime), _) => say("The time limit is reached", style::WARNING),
        _ if !playback.is_playing() => say("Paused", style::FAINT),
        (None, None) => say("Running", style::FAINT),
        (None, Some(reached)) => {
            let decimals = [10.0, 0.95].into_iter().filter(|limit| reached < *limit).count();
            if matches!(playback.speed(), Speed::Times(asked) if reached < KEEPING_UP * asked) {
                (format!("Reaches only {reached:.decimals$}× real time"), style::WARNING)
            } else {
                (format!("Running at {reached:.decimals$}× real time"), style::FAINT)
            }
        }
    }
}
