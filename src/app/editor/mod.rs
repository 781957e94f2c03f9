//! The editor, as plain state: it is driven and tested without a window. Its widgets are in `panels/editor`.

pub mod board;
pub mod file;
mod file_actions;
pub mod fire;
pub mod import_words;
pub mod importing;
pub mod live;
pub mod marks;
pub mod model;
mod pictures;
pub mod props;
pub mod rooms;
mod scenarios;
pub mod store;
pub mod studying;
#[cfg(test)]
mod tests;
mod watch;

use std::path::{Path, PathBuf};
use std::time::Instant;

use self::board::Board;
use self::file::LevelFile;
pub use self::file_actions::{FileAction, Question};
use self::importing::Importing;
use self::live::{Live, Standing};
use self::model::{Document, Key, Property};
pub use self::pictures::Pictures;
use throng_engine::level::Level;

use self::rooms::Rooms;
use self::store::Store;
use self::studying::Studying;
use super::levels::Levels;
use super::playback::Playback;
use super::stage::Stage;

/// A level larger than this many bytes is made a document only when the editor is opened on it.
const LARGE_LEVEL: usize = 1 << 20;

#[derive(Default)]
pub struct Editor {
    /// Whether the window shows the drawing board, in place of the view of the run.
    pub is_shown: bool,
    pub work: Option<Work>,
    pub store: Store,
    /// What the user has to answer before anything else.
    pub question: Option<Question>,
    pub importing: Option<Importing>,
    pub studying: Studying,
    pub pictures: Pictures,
    /// For the user, until it has been shown.
    pub news: Option<Result<String, String>>,
    pub may_quit: bool,
    /// What has been agreed to, and is done at the next update.
    due: Option<FileAction>,
}

/// The level that is open.
pub struct Work {
    pub board: Board,
    pub live: Live,
    pub rooms: Rooms,
    /// Of its file, or of what it was made from.
    pub name: String,
    pub file: Option<LevelFile>,
    /// What another program has put in the file, while there were changes here too.
    pub rival: Option<(LevelFile, String)>,
    pub recording: Option<scenarios::Recording>,
    /// The revision that needs no saving.
    saved: Option<u64>,
    /// The revision that a crash would give back.
    kept: Option<u64>,
    /// The revision that the user has agreed to lose for another level.
    given_up: Option<u64>,
    last_watched: Instant,
}

impl Work {
    fn new(name: &str, document: Document, file: Option<LevelFile>, store: &Store) -> Self {
        let name = file.as_ref().map_or_else(|| name.to_owned(), |file| file::name_of(&file.path));
        let level = Level::from_text(&name, "").with_elements(crate::known_elements::get());
        let level = file.iter().filter_map(|file| file.path.parent()).fold(level, Level::in_folder);
        Self {
            live: Live::new(level, &document),
            saved: Some(document.revision()),
            board: Board::new(document, store.snapping),
            rooms: Rooms::default(),
            name,
            file,
            rival: None,
            recording: None,
            kept: None,
            given_up: None,
            last_watched: Instant::now(),
        }
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved != Some(self.board.document.revision())
    }

    /// What is set for the whole level takes over from any flag that overruled it.
    pub fn set_field(&mut self, keys: &[Key], field: &Property, text: &str) {
        if keys == [Key::LEVEL] {
            self.live.drop_settings(&format!("{}=", field.path));
        }
        self.board.set_field(keys, field, text);
    }

    pub fn folder(&self) -> Option<&Path> {
        self.file.as_ref()?.path.parent()
    }

    /// Its name without `.toml`.
    pub fn stem(&self) -> &str {
        self.name.strip_suffix(".toml").unwrap_or(&self.name)
    }
}

impl Editor {
    /// Offers back any work that a crash has left in the store.
    pub fn new(mut store: Store) -> Self {
        Self { question: store.claim_unsaved().map(Question::Recover), store, ..Self::default() }
    }

    /// Between the drawing board and the view of the run.
    pub fn switch(&mut self, has_run: bool) {
        if self.is_shown && self.work.is_some() && !has_run {
            self.news = Some(Err("There is nothing to watch until the level can run. See its problems.".to_owned()));
        } else {
            self.is_shown ^= true;
        }
    }

    /// Whether the drawing has errors, so that the run is of an earlier one.
    pub(super) fn has_outrun(&self, playback: &Playback) -> bool {
        self.work.as_ref().is_some_and(|work| work.live.standing(&work.board.document, playback) == Standing::Faulty)
    }

    pub fn is_busy(&self) -> bool {
        self.due.is_some()
            || self.work.as_ref().is_some_and(|work| work.live.is_busy() || work.rooms.is_busy())
            || self.importing.as_ref().is_some_and(Importing::is_busy)
    }

    /// Takes in what other threads and other programs have done, and passes changes on to the run.
    pub(super) fn update(&mut self, levels: &mut Levels, stage: &mut Option<Stage>) {
        if let Some(action) = self.due.take() {
            self.run(action, levels, stage);
        }
        if self.work.is_none() && levels.loading.is_none() {
            self.adopt(levels);
        }
        self.news = self.importing.as_mut().and_then(Importing::update).map(Err).or(self.news.take());
        self.news = self.studying.update().map(Ok).or(self.news.take());
        self.watch();
        let Some(work) = &mut self.work else { return };
        self.store.note_snapping(work.board.snapping);
        let under_way = stage.as_ref().map(|stage| &stage.playback).filter(|playback| !playback.is_over());
        work.board.run_time = under_way.map_or(0.0, |playback| playback.status.frame.time);
        self.news = work.board.complaint.take().map(Err).or(self.news.take());
        if levels.loading.is_none() {
            work.live.update(&work.board.document, levels, stage.as_mut().map(|stage| &mut stage.playback));
        }
        if self.is_shown {
            work.rooms.update(&work.live, &work.board.document);
        }
    }

    /// Another level has been loaded from the list, so the document is no longer of the level that runs.
    pub(super) fn let_go(&mut self) {
        if self.work.take().is_some() && !matches!(self.question, Some(Question::Recover(_))) {
            self.store.forget();
        }
    }

    /// Makes a document of the level that runs or, on request, of the one that would not.
    fn adopt(&mut self, levels: &mut Levels) {
        match (&levels.shown, &levels.failure) {
            (Some((source, level)), _) if self.is_shown || level.text().len() < LARGE_LEVEL => {
                let source = &levels.sources[*source];
                let (file, text) = source.path.as_deref().and_then(|path| LevelFile::open(path).ok()).unzip();
                let document = Document::new(text.as_deref().unwrap_or(level.text()));
                let live = Live::running(level.clone(), &levels.warnings, &document);
                file.iter().for_each(|file| self.store.note_recent(&file.path));
                self.work = Some(Work { live, ..Work::new(&source.name, document, file, &self.store) });
            }
            (None, Some((source, _))) if self.is_shown => {
                let path = levels.sources[*source].path.clone().filter(|path| path.is_file());
                self.due = path.is_none().then_some(FileAction::New);
                path.into_iter().for_each(|path| self.take_file(path));
                self.is_shown = false;
            }
            _ => {}
        }
    }

    /// Does what suits a file that was dropped on the window, or picked.
    pub fn take_file(&mut self, path: PathBuf) {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "ifc" | "ifczip" | "dxf" | "wkt" | "dwg" => self.import(path),
            "csv" if importing::is_of_shapes(&path) => self.import(path),
            "png" | "jpg" | "jpeg" => self.lay_picture(&path),
            "smv" | "csv" => self.add_fire(&path),
            _ => self.ask(FileAction::Open(path)),
        }
    }

    pub fn lay_picture(&mut self, path: &Path) {
        let Some(work) = &mut self.work else {
            self.news = Some(Err("Open a level in the editor first, to lay the picture on.".to_owned()));
            return;
        };
        match self.pictures.lay(&mut work.board, path) {
            Ok(()) => self.is_shown = true,
            Err(why) => self.news = Some(Err(why)),
        }
    }

    /// As one step, which can be undone.
    pub fn apply_answer(&mut self) {
        let Some(work) = &mut self.work else { return };
        let settings = std::mem::take(&mut self.studying.results.settings);
        self.news = Some(match throng_analysis::study::with_settings(work.board.document.text(), &settings) {
            Some(text) => {
                work.board.changing(|document| document.rewrite("Apply the answer", &text));
                for (key, _) in settings.iter().filter_map(|setting| setting.split_once('=')) {
                    work.live.drop_settings(&format!("{key}="));
                }
                // The answer is for a building that has it from the start.
                (work.live.is_from_start, self.is_shown, self.studying.is_shown) = (true, true, false);
                Ok(super::command_key::named("The answer is in the level. Ctrl+Z takes it back."))
            }
            None => Err("The answer cannot be applied until the level's text is mended.".to_owned()),
        });
    }

    /// Its folder goes beside the level's file, or for a level without one among the editor's own.
    pub fn start_study(&mut self) {
        let Some(work) = &self.work else { return };
        let parent = work.folder().map(Path::to_owned).or(self.store.folder().map(|folder| folder.join("studies")));
        self.studying.start(work.live.level(&work.board.document), work.stem(), &parent.unwrap_or_default());
    }
}
