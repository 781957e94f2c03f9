//! Opening, saving and leaving, and the questions that must be answered first.

use std::path::{Path, PathBuf};

use throng_engine::level::printable;
use throng_engine::text::shown;

use super::file::LevelFile;
use super::model::Document;
use super::store::Unsaved;
use super::{Editor, Work};
use crate::app::levels::Levels;
use crate::app::stage::Stage;

/// Something that ends the work on the open level.
pub enum FileAction {
    New,
    Open(PathBuf),
    /// By its place in the list of levels.
    Pick(usize),
    /// A level that has no file yet: its name and its text.
    Imported(String, Box<Document>),
    Recover(Unsaved),
    Quit,
}

/// Each may hold up an action.
pub enum Question {
    SaveFirst(FileAction),
    WhereToSave(Option<FileAction>),
    /// The file has been changed by another program.
    Overwrite(Option<FileAction>),
    /// With the reason.
    NotSaved(String, Option<FileAction>),
    Recover(Unsaved),
}

impl Editor {
    pub fn ask(&mut self, action: FileAction) {
        if matches!(self.question.take(), Some(Question::Recover(_))) {
            self.store.put_back();
        }
        match self.work.as_ref().is_some_and(Work::is_unsaved) {
            true => self.question = Some(Question::SaveFirst(action)),
            false => self.due = Some(action),
        }
    }

    /// The open level can be drawn on while the next one loads. If it is, the user is asked again.
    pub(in crate::app) fn guard_work(&mut self, levels: &mut Levels) {
        let is_at_risk = |work: &Work| work.is_unsaved() && work.given_up != Some(work.board.document.revision());
        if let Some(source) = levels.successor().filter(|_| self.work.as_ref().is_some_and(is_at_risk)) {
            levels.loading = None;
            self.ask(FileAction::Pick(source));
        }
    }

    /// Goes on with an action, whatever is unsaved.
    pub fn proceed(&mut self, action: FileAction) {
        (self.question, self.due) = (None, Some(action));
    }

    /// Saves to the level's own file, or asks what it has to. The action follows only if that succeeds.
    pub fn save(&mut self, then: Option<FileAction>) {
        self.look_at_file();
        let Some(work) = &self.work else { return };
        match work.file.as_ref().map(|file| file.path.clone()) {
            None => self.question = Some(Question::WhereToSave(then)),
            Some(_) if work.rival.is_some() => self.question = Some(Question::Overwrite(then)),
            Some(path) => self.save_to(&path, then),
        }
    }

    /// To a path that the user has picked, and so has agreed to replace.
    pub fn save_as(&mut self, picked: &Path, then: Option<FileAction>) {
        let is_level = picked.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        let path = if is_level { picked.to_owned() } else { picked.with_added_extension("toml") };
        if !is_level && path.exists() {
            let why = format!("{} is there already. Pick it by that name to replace it.", shown(&path));
            self.question = Some(Question::NotSaved(why, then));
        } else {
            self.save_to(&path, then);
        }
    }

    fn save_to(&mut self, path: &Path, then: Option<FileAction>) {
        let Some(work) = &mut self.work else { return };
        // Or the scenario's changes would be saved as the level itself.
        if let Err(why) = work.keep_recording() {
            return self.news = Some(Err(why));
        }
        match LevelFile::save(path, work.board.document.text(), work.file.as_ref()) {
            Ok(file) => {
                self.store.note_recent(&file.path);
                self.store.forget();
                self.news = Some(Ok(format!("Saved {}", shown(&file.path))));
                work.name = super::file::name_of(&file.path);
                work.live.model =
                    work.live.model.with_name(&work.name).in_folder(file.path.parent().unwrap_or(Path::new("")));
                (work.saved, work.kept, work.file, work.rival) = (Some(file.revision), None, Some(file), None);
                (self.question, self.due) = (None, then);
            }
            Err(why) => self.question = Some(Question::NotSaved(why, then)),
        }
    }

    pub(super) fn run(&mut self, action: FileAction, levels: &mut Levels, stage: &mut Option<Stage>) {
        let is_recovered = matches!(action, FileAction::Recover(_));
        let work = match action {
            FileAction::Pick(source) => {
                self.work.iter_mut().for_each(|work| work.given_up = Some(work.board.document.revision()));
                return levels.pick(source);
            }
            FileAction::Quit => {
                self.store.forget();
                (self.may_quit, self.work) = (true, None);
                return;
            }
            FileAction::New => Work::new("Untitled", Document::new(Document::BLANK), None, &self.store),
            FileAction::Imported(name, document) => {
                Work { saved: None, ..Work::new(&name, *document, None, &self.store) }
            }
            FileAction::Recover(unsaved) => self.recovered(unsaved),
            FileAction::Open(path) => match LevelFile::open(&path) {
                Ok((file, text)) => {
                    self.store.note_recent(&file.path);
                    Work::new("", Document::new(&text), Some(file), &self.store)
                }
                Err(why) => return self.news = Some(Err(why)),
            },
        };
        // The copy of recovered work is all that there is of it, until it is saved.
        if !is_recovered {
            self.store.forget();
        }
        levels.put_away();
        (*stage, self.work, self.is_shown) = (None, Some(work), true);
    }

    fn recovered(&self, Unsaved { name, path, based_on, text }: Unsaved) -> Work {
        let open = || LevelFile::open(path.as_deref()?).ok();
        let Some((file, on_disk)) = open() else {
            return Work { saved: None, ..Work::new(&printable(&name), Document::new(&text), None, &self.store) };
        };
        let (saved, mut document) = (Some(file.revision), Document::new(&on_disk));
        document.rewrite("Recover the unsaved work", &text);
        let rival = open().filter(|_| based_on != saved && *text != *on_disk);
        Work { saved, rival, ..Work::new("", document, Some(file), &self.store) }
    }
}
