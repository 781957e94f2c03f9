//! The editor's questions, and picking a file.

use std::path::PathBuf;

use bevy_egui::egui::{Align2, Modal, Rect, RichText, Ui};
use egui_file_dialog::{DialogState, FileDialog};
use throng_engine::level::printable;

use crate::app::editor::studying::Studying;
use crate::app::editor::{Editor, FileAction, Question};
use crate::app::panels::notice::banner;
use crate::app::panels::style;
use crate::app::panels::widgets::main_button;

pub(super) struct Picker(FileDialog, Purpose);

pub(super) enum Purpose {
    Open,
    Import,
    Picture,
    Fire,
    Compare,
    /// With whatever waits for it.
    Save(Option<FileAction>),
    /// A copy of this report.
    Report(PathBuf),
}

impl Picker {
    pub fn new(purpose: Purpose, editor: &Editor) -> Self {
        let (title, kind, ends) = match purpose {
            Purpose::Open => ("Open a level", "Levels", vec!["toml"]),
            Purpose::Compare => ("Compare with a level", "Levels", vec!["toml"]),
            Purpose::Import => {
                let ends = vec!["ifc", "IFC", "ifczip", "ifcZIP", "dxf", "DXF", "wkt", "WKT", "txt", "csv"];
                ("Import a model or a plan", "IFC, DXF and WKT", ends)
            }
            Purpose::Picture => ("Trace over a picture", "PNG and JPEG", vec!["png", "PNG", "jpg", "JPG", "jpeg"]),
            Purpose::Fire => ("Add a fire simulation", "FDS cases and tables", vec!["smv", "csv"]),
            Purpose::Save(_) => ("Save the level", "Levels", vec!["toml"]),
            Purpose::Report(_) => ("Save the report", "Web pages", vec!["html"]),
        };
        let mut dialog =
            FileDialog::new().title(title).anchor(Align2::CENTER_CENTER, [0.0, 0.0]).default_size([720.0, 400.0]);
        if let Some(folder) = editor.work.as_ref().and_then(|work| work.folder()) {
            dialog = dialog.initial_directory(folder.to_owned());
        }
        let stem = match purpose {
            Purpose::Save(_) => Some(editor.work.as_ref().map_or("level", |work| work.stem())),
            Purpose::Report(_) => Some(editor.studying.subject.0.as_str()),
            _ => None,
        };
        if let Some(stem) = stem {
            let name = format!("{stem}.{}", ends[0]);
            dialog = dialog.default_file_name(&name).add_save_extension(kind, ends[0]).default_save_extension(kind);
            dialog.save_file();
        } else {
            dialog = dialog.add_file_filter_extensions(kind, ends).default_file_filter(kind);
            dialog.pick_file();
        }
        Self(dialog, purpose)
    }
}

pub(super) fn show(ui: &Ui, editor: &mut Editor, picker: &mut Option<Picker>) {
    if let Some(question) = editor.question.take() {
        *picker = None;
        return ask(ui, question, editor, picker);
    }
    let Some(Picker(dialog, _)) = picker else { return };
    dialog.update(ui.ctx());
    let picked = dialog.take_picked();
    let Some(Picker(_, purpose)) = picker.take_if(|Picker(dialog, _)| !matches!(dialog.state(), DialogState::Open))
    else {
        return;
    };
    let Some(path) = picked else { return };
    match purpose {
        Purpose::Open => editor.take_file(path),
        Purpose::Import => editor.import(path),
        Purpose::Picture => editor.lay_picture(&path),
        Purpose::Fire => editor.add_fire(&path),
        Purpose::Compare if editor.studying.drawings.contains(&path) => {}
        Purpose::Compare => editor.studying.drawings.push(path),
        Purpose::Save(then) => editor.save_as(&path, then),
        Purpose::Report(report) => editor.news = Some(Studying::save_report(&report, &path)),
    }
}

fn ask(ui: &Ui, question: Question, editor: &mut Editor, picker: &mut Option<Picker>) {
    let name = editor.work.as_ref().map(|work| work.name.clone()).unwrap_or_default();
    let (title, text, answers): (String, String, &[&str]) = match &question {
        Question::WhereToSave(_) => Default::default(),
        Question::SaveFirst(_) => (
            format!("Save {name} first?"),
            "It has changes that are not saved.".to_owned(),
            &["Save", "Don't save", "Cancel"],
        ),
        Question::Overwrite(_) => {
            let text = "Another program has changed the file since you opened it. To replace it loses those changes.";
            (format!("{name} has changed on disk"), text.to_owned(), &["Save as…", "Replace it", "Cancel"])
        }
        Question::NotSaved(why, _) => {
            let text = format!("{why}\nYour work is still here, and any old file is as it was.");
            (format!("{name} was not saved"), text, &["Save as…", "Close"])
        }
        Question::Recover(unsaved) => {
            let text = format!("throng ended before the changes to {} were saved.", printable(&unsaved.name));
            ("Recover unsaved work?".to_owned(), text, &["Recover", "Discard it", "Not now"])
        }
    };
    let answer = if answers.is_empty() { Some(0) } else { card(ui, &title, &text, answers) };
    match (question, answer) {
        (question, None) => editor.question = Some(question),
        (Question::SaveFirst(action), Some(0)) => editor.save(Some(action)),
        (Question::SaveFirst(action), Some(1)) => editor.proceed(action),
        (Question::WhereToSave(then) | Question::Overwrite(then) | Question::NotSaved(_, then), Some(0)) => {
            *picker = Some(Picker::new(Purpose::Save(then), editor));
        }
        (Question::Overwrite(then), Some(1)) => {
            editor.work.iter_mut().for_each(|work| work.overrule_rival());
            editor.save(then);
        }
        (Question::Recover(unsaved), Some(0)) => editor.proceed(FileAction::Recover(unsaved)),
        (Question::Recover(_), Some(1)) => editor.store.forget(),
        (Question::Recover(_), _) => editor.store.put_back(),
        _ => {}
    }
    if answer.is_some() {
        ui.ctx().request_repaint();
    }
}

/// The first answer is the likely one. Esc gives the last.
fn card(ui: &Ui, title: &str, text: &str, answers: &[&str]) -> Option<usize> {
    let modal = Modal::new("question".into()).frame(style::floating()).show(ui.ctx(), |ui| {
        ui.set_width(420.0);
        ui.heading(title);
        ui.add_space(4.0);
        ui.label(text);
        ui.add_space(12.0);
        ui.horizontal(|ui| {
            let mut is_given = |(index, answer): &(usize, &&str)| {
                if *index == 0 { ui.add(main_button(answer)) } else { ui.button(**answer) }.clicked()
            };
            answers.iter().enumerate().filter(&mut is_given).fold(None, |_, (index, _)| Some(index))
        })
        .inner
    });
    modal.inner.or(modal.should_close().then_some(answers.len() - 1))
}

/// It stays until it is answered, but does not stop the work.
pub(super) fn changed_on_disk(ui: &Ui, view: Rect, editor: &mut Editor) {
    let Some(work) = editor.work.as_mut().filter(|work| work.rival.is_some() && editor.question.is_none()) else {
        return;
    };
    banner(ui, view, "changed on disk", |ui| {
        ui.horizontal(|ui| {
            ui.label(RichText::new("The file has changed on disk, and so has your copy.").color(style::WARNING));
            if ui.button("Load the file's").on_hover_text("Undo brings yours back").clicked() {
                work.take_rival();
            }
            if ui.button("Keep mine").clicked() {
                work.overrule_rival();
            }
        });
    });
}
