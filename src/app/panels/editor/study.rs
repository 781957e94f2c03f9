//! Starting a study of the open level, watching it, and opening its report.

use bevy_egui::egui::{Button, ComboBox, DragValue, Modal, RichText, TextEdit, Ui};
use throng_analysis::study::BackgroundStudy;

use super::dialogs::{Picker, Purpose};
use crate::app::editor::Editor;
use crate::app::editor::file::shown;
use crate::app::editor::studying::{Studying, likely_variants};
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, line, main_button, meter, row};

/// `is_tuned` tells whether the run has values that the level has not.
pub(super) fn show(ui: &Ui, editor: &mut Editor, is_tuned: bool, picker: &mut Option<Picker>) {
    if !editor.studying.is_shown || editor.question.is_some() || picker.is_some() {
        return;
    }
    let modal = Modal::new("study".into()).frame(style::floating()).show(ui.ctx(), |ui| {
        ui.set_width(460.0);
        ui.heading("Study");
        ui.label(faint("One run is one chance among many. A study runs the level as it is drawn with many seeds, and writes a report."));
        if is_tuned {
 let warning = "It leaves out the avoidance switch and what you have changed in the Model tab.";
 ui.label(faint(warning).color(style::WARNING));
 }
 ui.add_space(8.0); match &editor.studying.running {
            Some(study) => progress(ui, study),
            None => set_up(ui, editor, picker),
        }
    });
    editor.studying.is_shown = !modal.inner && !modal.should_close();
}

/// Each of these two gives whether to close the card.
fn progress(ui: &mut Ui, study: &BackgroundStudy) -> bool {
    let progress = study.progress();
    meter(ui, ui.available_width(), progress.share as f32, style::BRIGHT);
    let left = progress.remaining.map(|time| format!("about {} left", indicatif::HumanDuration(time)));
    let done = if progress.total == 0 {
        "Checking the level".to_owned()
    } else {
        format!("{} of {} runs", progress.done, progress.total)
    };
    row(ui, done, faint(left.unwrap_or_default()));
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
    questions(ui, &mut editor.studying, &likely_variants(&work.board.document));
    ui.add_space(6.0);
    let report = match &editor.studying.outcome {
        Some(Ok((report, missing))) => {
            let lacking = if *missing > 0 { format!(", but for {missing} of its runs") } else { String::new() };
            let (name, revision) = &editor.studying.subject;
            ui.label(RichText::new(format!("The study of {name} is done{lacking}.")).color(style::GOOD));
            if *revision != work.board.document.revision() {
                ui.label(RichText::new("Its report is not of the level as it is drawn now.").color(style::WARNING));
            }
            ui.label(faint(shown(report)));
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
        if let Some(report) = report.as_ref().filter(|_| ui.add(main_button("Open the report")).clicked()) {
            let refusal = |_| Err(format!("No web browser was found. The report is {}", shown(report)));
            editor.news = open::that_detached(report).err().map(refusal);
        }
        if let Some(report) = report.as_ref().filter(|_| ui.button("Save a copy…").clicked()) {
            *picker = Some(Picker::new(Purpose::Report(report.clone()), editor));
        }
        let start = if report.is_some() { Button::new("Start another") } else { main_button("Start the study") };
        if ui.add_enabled(is_sound, start).clicked() {
            editor.start_study();
        }
        ui.button("Close").clicked()
    };
    ui.horizontal(buttons).inner
}

fn questions(ui: &mut Ui, studying: &mut Studying, variants: &[[String; 3]]) {
    const WIDTH: f32 = 260.0;
    line(ui, 26.0, "Runs, each with its own seed", |ui| ui.add(DragValue::new(&mut studying.runs).range(1..=10_000)));
    let chosen = variants.iter().find(|[key, ..]| *key == studying.varied);
    if chosen.is_none() {
        studying.varied.clear();
    }
    line(ui, 26.0, "Compare values of", |ui| {
        let name = chosen.map_or("Nothing", |[_, name, _]| name);
        ComboBox::from_id_salt("varied").width(WIDTH).selected_text(name).show_ui(ui, |ui| {
            ui.selectable_value(&mut studying.varied, String::new(), "Nothing");
            for [key, name, values] in variants {
                if ui.selectable_value(&mut studying.varied, key.clone(), name).clicked() {
                    studying.values.clone_from(values);
                }
            }
        });
    });
    if chosen.is_some() {
        line(ui, 26.0, "Values, with commas between", |ui| {
            ui.add(TextEdit::singleline(&mut studying.values).desired_width(WIDTH))
        });
    }
}
