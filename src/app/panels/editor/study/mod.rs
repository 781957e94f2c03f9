//! Starting a study of the open level, watching it, and opening its report.

mod course;
mod questions;
mod walls;

use bevy_egui::egui::{Button, Grid, Modal, RichText, ScrollArea, Ui};
use throng_analysis::study::BackgroundStudy;
use throng_engine::text::shown;

use super::dialogs::{Picker, Purpose};
use crate::app::editor::Editor;
use crate::app::editor::studying::{Question, Results, Studying};
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, main_button, meter, row};

const WHAT_IT_IS: &str =
    "One run is one chance among many. A study runs the level as it is drawn with many seeds, and writes a report.";

/// `is_tuned` tells whether the run has values that the level has not.
pub(super) fn show(ui: &Ui, editor: &mut Editor, is_tuned: bool, picker: &mut Option<Picker>) {
    if !editor.studying.is_shown || editor.question.is_some() || picker.is_some() {
        return;
    }
    let modal = Modal::new("study".into()).frame(style::floating()).show(ui.ctx(), |ui| {
        ui.set_width(652.0);
        ui.heading("Study");
        ui.label(faint(WHAT_IT_IS));
        if is_tuned {
            let warning = "It leaves out the avoidance switch and what you have changed in the Model tab.";
            ui.label(faint(warning).color(style::WARNING));
        }
        ui.add_space(8.0);
        match &editor.studying.running {
            Some(study) => progress(ui, study, &editor.studying),
            None => set_up(ui, editor, picker),
        }
    });
    editor.studying.is_shown &= !modal.inner && !modal.should_close();
}

/// Each of these gives whether to close the card.
fn progress(ui: &mut Ui, study: &BackgroundStudy, studying: &Studying) -> bool {
    let (progress, course) = (study.progress(), study.course());
    if !course.stage.is_empty() {
        course::show(ui, &course, studying.sought.first().filter(|_| studying.question == Question::WhatValue));
        return while_waiting(ui, study);
    }
    meter(ui, ui.available_width(), progress.share as f32, style::BRIGHT);
    let left = progress.remaining.map(|time| format!("about {} left", indicatif::HumanDuration(time)));
    let done = if progress.total == 0 {
        "Checking the level".to_owned()
    } else {
        format!("{} of {} runs", progress.done, progress.total)
    };
    row(ui, done, faint(left.unwrap_or_default()));
    while_waiting(ui, study)
}

fn while_waiting(ui: &mut Ui, study: &BackgroundStudy) -> bool {
    ui.add_space(10.0);
    let buttons = |ui: &mut Ui| {
        let is_hidden =
            ui.add(main_button("Go on working")).on_hover_text("The button at the top brings this card back").clicked();
        if ui.button("Stop").on_hover_text("The report then has the runs that are done").clicked() {
            study.cancel();
        }
        is_hidden
    };
    ui.horizontal(buttons).inner
}

fn set_up(ui: &mut Ui, editor: &mut Editor, picker: &mut Option<Picker>) -> bool {
    let Some(work) = &editor.work else { return true };
    let is_sound = work.live.is_sound(&work.board.document);
    let mut wants_file = false;
    let is_asked = questions::show(ui, &mut editor.studying, &work.board, &mut wants_file);
    if wants_file {
        *picker = Some(Picker::new(Purpose::Compare, editor));
    }
    let is_current = editor.studying.subject.1 == work.board.document.revision();
    ui.add_space(6.0);
    let report = match &editor.studying.outcome {
        Some(Ok((report, missing))) => {
            let lacking = if *missing > 0 { format!(", but for {missing} of its runs") } else { String::new() };
            let (name, _) = &editor.studying.subject;
            ui.separator();
            ui.label(RichText::new(format!("The study of {name} is done{lacking}.")).color(style::GOOD));
            results(ui, &editor.studying.results);
            if !is_current {
                ui.label(RichText::new("Its report is not of the level as it is drawn now.").color(style::WARNING));
            }
            Some(report.clone())
        }
        Some(Err(why)) => {
            ui.label(RichText::new(why).color(style::ERROR));
            None
        }
        None => None,
    };
    if !is_sound {
        ui.label(RichText::new("The level has to be free of errors first.").color(style::WARNING));
    }
    ui.add_space(8.0);
    let buttons = |ui: &mut Ui| {
        let can_apply = report.is_some() && is_current && !editor.studying.results.settings.is_empty();
        if can_apply && ui.add(main_button("Apply the answer")).clicked() {
            editor.apply_answer();
        }
        let open = if can_apply { Button::new("Open the report") } else { main_button("Open the report") };
        if let Some(report) = report.as_ref().filter(|report| ui.add(open).on_hover_text(shown(report)).clicked()) {
            let refusal = |_| Err(format!("No web browser was found. The report is {}", shown(report)));
            editor.news = open::that_detached(report).err().map(refusal);
        }
        if let Some(report) = report.as_ref().filter(|_| ui.button("Save a copy…").clicked()) {
            *picker = Some(Picker::new(Purpose::Report(report.clone()), editor));
        }
        let start = if report.is_some() { Button::new("Start another") } else { main_button("Start the study") };
        if ui.add_enabled(is_sound && is_asked, start).clicked() {
            editor.start_study();
        }
        ui.button("Close").clicked()
    };
    ui.horizontal(buttons).inner
}

fn results(ui: &mut Ui, results: &Results) {
    if let Some((headline, is_good)) = &results.headline {
        ui.label(RichText::new(headline).size(17.0).color(if *is_good { style::GOOD } else { style::WARNING }));
    }
    ScrollArea::vertical().max_height(0.25 * ui.ctx().content_rect().height()).auto_shrink([false, true]).show(
        ui,
        |ui| {
            Grid::new("results").striped(true).spacing([18.0, 4.0]).show(ui, |ui| {
                for (number, row) in results.rows.iter().enumerate() {
                    row.iter()
                        .for_each(|cell| _ = ui.label(if number == 0 { faint(cell) } else { RichText::new(cell) }));
                    ui.end_row();
                }
            });
            results.sentences.iter().for_each(|sentence| _ = ui.label(sentence));
        },
    );
}
