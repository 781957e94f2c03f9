//! The Run tab: the seed, the counts, the floors, the exits, and the runs so far.

use bevy_egui::egui::{
    Button, CollapsingHeader, Color32, ComboBox, Id, Key, Margin, RichText, TextEdit, Ui, WidgetInfo, WidgetType,
};
use throng_engine::level::{AS_DRAWN, Level, printable};

use super::comparing::Comparing;
use super::widgets::{count, faint, heading, line, meter, row};
use super::{loading, series, style};
use crate::app::levels::Levels;
use crate::app::playback::Playback;
use crate::app::run::{Record, Status};
use crate::app::stage::Stage;
use crate::app::view::View;

pub(super) fn show(ui: &mut Ui, levels: &mut Levels, Stage { playback, view }: &mut Stage, comparing: &mut Comparing) {
    let status = std::sync::Arc::clone(&playback.status);
    ui.add_space(8.0);
    let warnings = levels.warnings.iter().len();
    if warnings > 0 {
        let title = throng_engine::text::counted(warnings, "warning");
        ui.collapsing(RichText::new(title).color(style::WARNING), |ui| loading::problems(ui, &levels.warnings));
    }
    if let Some(seed) = seed(ui, status.record.seed) {
        levels.rerun(seed, playback);
    }
    if let Some(id) = levels.shown.as_ref().and_then(|(_, level)| scenario(ui, level)) {
        levels.rerun_in(Some(&id), status.record.seed, playback);
    }
    comparing.menu(ui, playback, levels);
    people(ui, &status);
    if !status.earlier.is_empty() || !status.record.changes.is_empty() {
        runs(ui, playback);
    }
    floors(ui, &status, view);
    exits(ui, &status);
}

/// The scenario to start again in, if the user has picked one.
fn scenario(ui: &mut Ui, level: &Level) -> Option<String> {
    // The text is too slow to read in every frame.
    let (id, key) = (Id::new("scenarios"), Id::new((level.text().as_ptr(), level.text().len(), level.settings())));
    let known = ui.data(|data| data.get_temp::<(Id, Vec<String>, Option<String>)>(id)).filter(|(of, ..)| *of == key);
    let (_, ids, chosen) = known.unwrap_or_else(|| (key, level.ids_of("scenario"), level.scenario()));
    ui.data_mut(|data| data.insert_temp(id, (key, ids.clone(), chosen.clone())));
    let chosen = Some(chosen.as_deref().unwrap_or(AS_DRAWN)).filter(|_| !ids.is_empty())?;
    let list = ComboBox::from_id_salt("scenario")
        .width(ui.available_width())
        .selected_text(format!("Scenario: {}", printable(chosen)));
    let list = list.show_ui(ui, |ui| {
        let all = [AS_DRAWN].into_iter().chain(ids.iter().map(String::as_str));
        all.filter(|id| ui.selectable_label(*id == chosen, printable(id)).clicked())
            .fold(None, |_, id| Some(id.to_owned()))
    });
    list.response.widget_info(|| WidgetInfo::labeled(WidgetType::ComboBox, true, "Scenario"));
    list.inner.flatten()
}

/// The seed to start again with, if the user has given one.
fn seed(ui: &mut Ui, now: u64) -> Option<u64> {
    /// A level's whole numbers are signed.
    const LARGEST: u64 = i64::MAX as u64;
    let id = ui.id().with("seed");
    let add = |ui: &mut Ui| {
        let is_next = ui.button("Next").on_hover_text("Start again with the next seed").clicked();
        let mut text = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| now.to_string());
        let field = ui.add(TextEdit::singleline(&mut text).id(id).desired_width(84.0).margin(Margin::symmetric(6, 4)));
        field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, "Seed to run"));
        text.retain(|digit| digit.is_ascii_digit());
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let typed = text.parse().ok().filter(|seed| is_entered && *seed <= LARGEST && *seed != now);
        let has_focus = field.has_focus();
        ui.data_mut(|data| if has_focus { _ = data.insert_temp(id, text) } else { data.remove::<String>(id) });
        field.on_hover_text("Type a seed and press Enter, to start again with it");
        typed.or(is_next.then_some(now % LARGEST + 1))
    };
    line(ui, 26.0, "Seed", add).1
}

fn people(ui: &mut Ui, status: &Status) {
    let frame = &status.frame;
    let (inside, everybody) = (frame.on_surface.iter().sum::<u32>(), frame.head_count);
    heading(ui, "People");
    row(ui, "Out", format!("{} of {}", count(frame.evacuated), count(everybody)));
    meter(ui, ui.available_width(), frame.evacuated as f32 / everybody.max(1) as f32, style::GOOD);
    row(ui, "Inside", count(inside));
    if frame.still_to_enter > 0 {
        row(ui, "Still to enter", count(frame.still_to_enter));
    }
    let flights = status.plan.venue.surfaces.iter().zip(&frame.on_surface).filter(|(each, _)| each.flight.is_some());
    if let Some(on_stairs) = flights.map(|(_, people)| *people).reduce(|sum, people| sum + people) {
        row(ui, "On stairs", count(on_stairs));
    }
    if !status.plan.venue.lifts.is_empty() {
        row(ui, "In lifts", count(frame.in_lifts));
    }
    if !status.plan.venue.refuges.is_empty() {
        row(ui, "In a refuge", count(frame.in_refuge));
    }
    row(ui, "In contact now", count(frame.people_in_contact as u64));
}

pub(super) fn floors(ui: &mut Ui, status: &Status, view: &mut View) {
    if status.plan.storeys.len() > 1 {
        heading(ui, "Floors");
        view.floor_picker(ui, &status.plan, &status.frame);
    }
}

fn exits(ui: &mut Ui, Status { plan, frame, .. }: &Status) {
    if !plan.venue.exits.is_empty() {
        heading(ui, "Exits");
    }
    let most = frame.out_by_exit.iter().copied().max().unwrap_or(0).max(1);
    for (index, (exit, out)) in plan.venue.exits.iter().zip(&frame.out_by_exit).enumerate() {
        row(
            ui,
            format!(
                "{}{}",
                printable(&exit.id),
                if frame.is_exit_open(&plan.venue, index) || plan.venue.is_train(index) { "" } else { " (shut)" }
            ),
            count(*out),
        );
        meter(ui, ui.available_width(), *out as f32 / most as f32, style::series(index));
    }
}

fn runs(ui: &mut Ui, playback: &mut Playback) {
    heading(ui, "Runs");
    let status = &playback.status;
    run(ui, &status.record, style::series(0), "going on");
    for earlier in status.earlier.iter().rev() {
        let stopped = format!("left at {:.1} s", earlier.time_of(earlier.last_tick));
        run(ui, earlier, style::earlier_run(earlier.number), &stopped);
        differences(ui, &status.record, earlier);
    }
    if !status.earlier.is_empty() && ui.add(Button::new(faint("Forget the earlier runs"))).clicked() {
        playback.forget_earlier_runs();
    }
}

fn differences(ui: &mut Ui, now: &Record, earlier: &Record) {
    let list = CollapsingHeader::new(faint(format!("How run {} differs from it", now.number))).id_salt(earlier.number);
    list.show(ui, |ui| {
        // Two levels are too slow to compare in every frame.
        let runs =
            Id::new([now, earlier].map(|run| (run.number, std::sync::Arc::as_ptr(&run.script), run.changes.len())));
        let known = ui.data(|data| data.get_temp::<(Id, Vec<String>)>(ui.id())).filter(|(of, _)| *of == runs);
        let lines = known.map_or_else(|| now.unlike(earlier), |(_, lines)| lines);
        lines.iter().for_each(|line| _ = ui.label(faint(line)));
        if lines.is_empty() {
            ui.label(faint("In nothing."));
        }
        let id = ui.id();
        ui.data_mut(|data| data.insert_temp(id, (runs, lines)));
    });
}

fn run(ui: &mut Ui, record: &Record, colour: Color32, if_unfinished: &str) {
    let outcome = series::outcome(record).unwrap_or_else(|| if_unfinished.to_owned());
    row(ui, RichText::new(format!("Run {}", record.number)).color(colour), outcome);
    ui.label(faint(series::conditions(record)));
}
