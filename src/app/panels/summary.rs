//! The card that gives a run's results when it ends.

use std::collections::BTreeMap;

use bevy_egui::egui::{Align, Align2, Area, Label, Layout, Rect, RichText, ScrollArea, Ui, vec2};
use throng_engine::FireSafety;
use throng_engine::level::printable;
use throng_engine::measure::{Cleared, Summary};
use throng_engine::text::in_words;

use super::icons::{Icon, IconButton};
use super::widgets::{caption, count, faint, heading, line, main_button, row};
use super::{series, style};
use crate::app::editor::marks::sentence;
use crate::app::frame::Ending;
use crate::app::playback::Playback;
use crate::app::run::Status;

/// True if the user asks for a study.
pub(super) fn show(ui: &Ui, view: Rect, playback: &mut Playback, is_hidden: &mut bool) -> bool {
    *is_hidden &= playback.is_over();
    let status = std::sync::Arc::clone(&playback.status);
    let Some(summary) =
        status.record.summary.as_ref().filter(|_| playback.is_over() && !playback.is_barred() && !*is_hidden)
    else {
        return false;
    };
    let card = |ui: &mut Ui| {
        ui.set_width(400.0);
        let title = match (summary.evacuation_time, summary.safe_time) {
            (Some(_), _) => "Evacuation time",
            (_, Some(_)) => "Time until everybody is out or in a refuge",
            _ if status.frame.ending == Some(Ending::Fallen) => "Not everybody got out",
            _ => "The time limit is reached",
        };
        let close =
            |ui: &mut Ui| IconButton::new(Icon::Cross, "Close the summary").key("Esc").sized(24.0, 24.0).show(ui);
        *is_hidden = line(ui, 20.0, caption(title), close).1.clicked();
        headline(ui, summary, &status);
        let height = (view.height() - 220.0).max(40.0);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            summary.fire.iter().for_each(|own| fire(ui, own));
            warnings(ui, summary);
            comparison(ui, summary, &status);
            left_inside(ui, summary);
            exits(ui, summary);
            figures(ui, summary);
            cleared(ui, "Floors, clear after", &summary.floors);
            cleared(ui, "Last rooms, clear after", &summary.rooms);
        });
        ui.add_space(10.0);
        ui.horizontal(|ui| {
            if ui.add(main_button("Run again")).on_hover_text("From time 0, with the values that are set now").clicked()
            {
                playback.restart();
                playback.set_playing(true);
            }
            let wants_study =
                ui.button("Study and report…").on_hover_text("Many seeds, and a page to hand over").clicked();
            if ui.button("Copy as JSON").on_hover_text("As `throng run --json` prints it").clicked() {
                ui.ctx().copy_text(serde_json::to_string_pretty(&**summary).unwrap_or_default());
            }
            wants_study
        })
        .inner
    };
    let area = Area::new("summary".into()).pivot(Align2::CENTER_CENTER).fixed_pos(view.center());
    area.show(ui.ctx(), |ui| style::floating().show(ui, card).inner).inner
}

fn headline(ui: &mut Ui, summary: &Summary, status: &Status) {
    let is_beyond_doubt = summary.warnings.is_empty() && summary.fire.iter().all(|fire| fire.is_safe == Some(true));
    let (text, colour) = match summary.safe_time {
        Some(time) => (format!("{time:.2} s"), if is_beyond_doubt { style::GOOD } else { style::WARNING }),
        None => (format!("{} out after {:.0} s", count(summary.evacuated), summary.simulated_time), style::WARNING),
    };
    ui.label(RichText::new(text).size(32.0).color(colour));
    ui.label(sentence(&format!("By SFPE’s hand calculation: {}", summary.hand_calculation.in_words())));
    let (people, contacts) = (count(summary.people), count(summary.collisions));
    ui.label(format!("People: {people}  ·  Contacts: {contacts}"));
    ui.label(faint(series::conditions(&status.record)));
}

fn fire(ui: &mut Ui, fire: &FireSafety) {
    const MOST_ROOMS: usize = 5;
    heading(ui, "Smoke and fire");
    let colour = fire.is_safe.map_or(style::WARNING, |is_safe| if is_safe { style::GOOD } else { style::ERROR });
    ui.label(RichText::new(sentence(fire.verdict.trim_end_matches('.'))).color(colour))
        .on_hover_text(printable(&fire.method.join(" ")));
    row(ui, "Highest toxic dose", fire.highest_fed.map_or("not known".to_owned(), |dose| format!("{dose:.3}")));
    row(ui, "Highest heat dose", format!("{:.3}", fire.highest_heat_dose));
    row(ui, "Least visibility", format!("{:.1} m", fire.least_visibility));
    let mut rooms: Vec<_> = fire.rooms.iter().filter_map(|(id, room)| Some((id, room.margin?))).collect();
    rooms.sort_by(|a, b| a.1.total_cmp(&b.1));
    for (id, margin) in rooms.into_iter().take(MOST_ROOMS) {
        row(ui, format!("Margin in {}", printable(id)), format!("{margin:.1} s"));
    }
}

fn warnings(ui: &mut Ui, summary: &Summary) {
    if !summary.warnings.is_empty() {
        heading(ui, "Why this time may be wrong");
    }
    for warning in &summary.warnings {
        ui.label(RichText::new(sentence(warning)).size(12.5).color(style::WARNING));
    }
}

/// Those of lifts, trains, refuges and the like.
fn figures(ui: &mut Ui, summary: &Summary) {
    const MOST: usize = 8;
    for (title, figures) in &summary.figures {
        heading(ui, &in_words(title));
        for (id, own) in figures.iter().take(MOST) {
            let each = own
                .iter()
                .map(|(name, value)| format!("{} {}", in_words(name).to_lowercase(), (100.0 * value).round() / 100.0));
            ui.label(format!("{}: {}", printable(id), each.collect::<Vec<_>>().join(", ")));
        }
    }
}

fn cleared(ui: &mut Ui, title: &str, places: &BTreeMap<String, Cleared>) {
    const MOST: usize = 6;
    let times = places.iter().map(|(id, place)| (id, place.cleared.unwrap_or(f64::INFINITY)));
    let mut used: Vec<_> = times.filter(|(_, time)| *time > 0.0).collect();
    used.sort_by(|a, b| b.1.total_cmp(&a.1));
    if used.len() > 1 {
        heading(ui, title);
        for (id, time) in used.into_iter().take(MOST) {
            row(ui, printable(id), if time.is_finite() { format!("{time:.1} s") } else { "not clear".to_owned() });
        }
    }
}

fn comparison(ui: &mut Ui, summary: &Summary, status: &Status) {
    let finished: Vec<_> = status.earlier.iter().rev().filter_map(|run| Some((run, series::outcome(run)?))).collect();
    if !finished.is_empty() {
        heading(ui, "Earlier runs");
    }
    for (run, outcome) in finished {
        let gain = match run.safe_time().zip(summary.safe_time).map(|(then, now)| then - now) {
            Some(gain) if gain > 0.0 => format!(": this one is {gain:.1} s quicker"),
            Some(gain) if gain < 0.0 => format!(": this one is {:.1} s slower", -gain),
            Some(_) => ": the same".to_owned(),
            None => String::new(),
        };
        let name = RichText::new(format!("Run {}", run.number)).color(style::earlier_run(run.number));
        row(ui, name, outcome + &gain).on_hover_text(series::conditions(run));
    }
}

fn left_inside(ui: &mut Ui, summary: &Summary) {
    let mut alike: BTreeMap<(&str, &str), u32> = BTreeMap::new();
    for person in &summary.left_inside {
        *alike.entry((&person.floor, &person.reason)).or_default() += 1;
    }
    if !alike.is_empty() {
        heading(ui, "Still inside");
    }
    for ((floor, reason), people) in alike {
        ui.label(printable(&format!("{} on {floor}: {reason}", count(people))));
    }
}

fn exits(ui: &mut Ui, summary: &Summary) {
    let cells = |ui: &mut Ui, name: RichText, cells: [RichText; 4]| {
        line(ui, 18.0, name, |ui| {
            for cell in cells.into_iter().rev() {
                ui.allocate_ui_with_layout(vec2(60.0, 18.0), Layout::right_to_left(Align::Center), |ui| {
                    ui.set_min_width(60.0);
                    ui.add(Label::new(cell).extend());
                });
            }
        });
    };
    if !summary.exits.is_empty() {
        ui.add_space(8.0);
        cells(ui, caption("Exit"), ["People", "First", "Last", "Flow"].map(caption));
    }
    for (id, exit) in &summary.exits {
        let figure = |value: Option<f64>, decimals: usize, unit| {
            value.map_or("–".to_owned(), |value| format!("{value:.decimals$} {unit}"))
        };
        let figures =
            [count(exit.count), figure(exit.first, 1, "s"), figure(exit.last, 1, "s"), figure(exit.flow, 2, "/s")];
        cells(ui, printable(id).into(), figures.map(RichText::new));
    }
}
