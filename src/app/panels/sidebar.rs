//! The clock, the counts, the floors and the legend.

use bevy_egui::egui::{Align, Button, Label, Layout, Painter, Pos2, RichText, Sense, Ui, vec2};

use crate::app::frame::{Ending, Frame};
use crate::app::plan::Plan;
use crate::app::playback::Playback;
use crate::app::theme;
use crate::app::view::View;
use crate::level::printable;

pub(super) fn show(ui: &mut Ui, playback: &Playback, view: &mut View) {
    let (plan, frame) = (&playback.plan, &*playback.frame);
    clock(ui, playback);
    counts(ui, frame);
    if plan.floors.len() > 1 {
        floors(ui, plan, frame, view);
    }
    if !plan.venue.exits.is_empty() {
        exits(ui, plan, frame);
    }
    legend(ui, plan);
}

fn clock(ui: &mut Ui, playback: &Playback) {
    let frame = &playback.frame;
    let (time, state, colour) = match (frame.ending, frame.speed_reached) {
        _ if playback.has_failed() => (frame.time, "Stopped on a fault in throng".to_owned(), theme::WARNING_TEXT),
        (Some(Ending::Evacuated(time)), _) => (time, "Evacuation time: everybody is out".to_owned(), theme::EXIT_FILL),
        (Some(Ending::OutOfTime), _) => (frame.time, "The time limit is reached".to_owned(), theme::WARNING_TEXT),
        _ if !playback.is_playing() => (frame.time, "Paused".to_owned(), theme::FAINT_TEXT),
        (None, None) => (frame.time, "Running".to_owned(), theme::FAINT_TEXT),
        (None, Some(speed)) => {
            let decimals = [10.0, 0.95].into_iter().filter(|limit| speed < *limit).count();
            (frame.time, format!("Running at {speed:.decimals$}× real time"), theme::FAINT_TEXT)
        }
    };
    // A second decimal shows a single step, but would only flicker in a run.
    let decimals = if playback.is_running() { 1 } else { 2 };
    ui.add_space(6.0);
    ui.label(RichText::new(format!("{time:.decimals$} s")).size(30.0));
    ui.label(RichText::new(state).size(13.0).color(colour));
}

fn counts(ui: &mut Ui, frame: &Frame) {
    heading(ui, "PEOPLE");
    if frame.still_to_enter > 0 {
        row(ui, "Still to enter", frame.still_to_enter);
    }
    row(ui, "Inside", frame.people.len());
    row(ui, "Out", frame.evacuated);
    row(ui, "In contact now", frame.people_in_contact);
    row(ui, "Contacts so far", frame.contacts_so_far);
}

fn floors(ui: &mut Ui, plan: &Plan, frame: &Frame, view: &mut View) {
    heading(ui, "FLOORS");
    for &floor in plan.storeys.iter().rev() {
        let button = Button::new(printable(&plan.venue.surface(floor).id))
            .selected(view.floor == floor)
            .right_text(frame.on_surface[floor as usize].to_string())
            .truncate()
            .min_size(vec2(ui.available_width(), 0.0));
        if ui.add(button).on_hover_text("Keys: Page Up, Page Down").clicked() {
            view.floor = floor;
        }
    }
    let flights = &frame.on_surface[plan.floors.len()..];
    if !flights.is_empty() {
        row(ui, "On stairs", flights.iter().sum::<u32>());
    }
}

fn exits(ui: &mut Ui, plan: &Plan, frame: &Frame) {
    heading(ui, "EXITS");
    for ((exit, gate), count) in plan.venue.exits.iter().zip(&frame.gates.exits).zip(&frame.out_by_exit) {
        row(ui, &format!("{}{}", printable(&exit.id), if gate.is_open() { "" } else { " (shut)" }), count);
    }
}

fn legend(ui: &mut Ui, plan: &Plan) {
    heading(ui, "CROWDS");
    for (index, (id, count)) in plan.crowds.iter().enumerate() {
        keyed_row(ui, id, count, |painter, centre| {
            painter.circle_filled(centre, 6.0, theme::crowd_colour(index));
        });
    }
    keyed_row(ui, "in contact", "", |painter, centre| {
        painter.circle_stroke(centre, 4.5, (2.0, theme::CONTACT));
    });
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(10.0);
    ui.label(RichText::new(text).size(11.0).extra_letter_spacing(1.0).color(theme::FAINT_TEXT));
}

fn keyed_row(ui: &mut Ui, name: &str, value: impl ToString, paint_key: impl FnOnce(&Painter, Pos2)) {
    ui.horizontal(|ui| {
        let (key, _) = ui.allocate_exact_size(vec2(14.0, 14.0), Sense::hover());
        paint_key(ui.painter(), key.center());
        row(ui, name, value);
    });
}

/// The value is laid out first, so that a long name is what gets cut short.
fn row(ui: &mut Ui, name: &str, value: impl ToString) {
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 17.0), Layout::right_to_left(Align::Center), |ui| {
        // In line with the figures on the floors' buttons.
        ui.add_space(ui.spacing().button_padding.x);
        ui.label(value.to_string());
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(name).truncate()));
    });
}
