//! Now and then: looking whether the file has changed, and keeping a copy of what is unsaved.

use std::time::{Duration, Instant};

use super::store::Unsaved;
use super::{Editor, Question, Work};

const INTERVAL: Duration = Duration::from_millis(700);

impl Editor {
    pub(super) fn watch(&mut self) {
        if let Some(why) = self.store.failure() {
            self.news = Some(Err(format!("No copy of your work is kept against a crash, so save it often: {why}.")));
        }
        // The store's one copy is the one on offer.
        let is_offering = matches!(self.question, Some(Question::Recover(_)));
        let Some(work) = self.work.as_mut().filter(|work| work.last_watched.elapsed() >= INTERVAL) else { return };
        work.last_watched = Instant::now();
        if !is_offering {
            self.keep_copy();
        }
        self.look_at_file();
    }

    pub(super) fn keep_copy(&mut self) {
        let Some(work) = &mut self.work else { return };
        let (document, file) = (&work.board.document, work.file.as_ref());
        if !work.is_unsaved() {
            work.kept.take().into_iter().for_each(|_| self.store.forget());
        } else if work.kept != Some(document.revision()) {
            let (path, based_on) = file.map(|file| (file.path.clone(), file.revision)).unzip();
            // A scenario's changes must not come back as the level itself.
            let text = work.recording.as_ref().map_or(document.text(), |recording| &recording.drawn).clone();
            if self.store.keep(Unsaved { name: work.name.clone(), path, based_on, text }) {
                work.kept = Some(document.revision());
            }
        }
    }

    pub(super) fn look_at_file(&mut self) {
        let Some(work) = &mut self.work else { return };
        let Some(changed) = work.file.as_mut().and_then(|file| file.changed()) else { return };
        let is_safe =
            work.recording.is_none() && (!work.is_unsaved() || changed.0.revision == work.board.document.revision());
        work.rival = Some(changed);
        if is_safe {
            work.take_rival();
            self.news = Some(Ok(format!("{} has changed on disk, and is reloaded.", work.name)));
        }
    }
}

impl Work {
    /// Takes what the file holds now. It is a step like any other, so undo brings back what was here.
    pub fn take_rival(&mut self) {
        let Some((file, text)) = self.rival.take() else { return };
        self.recording = None;
        self.board.changing(|document| document.rewrite("Reload the file", &text));
        (self.saved, self.file, self.live.is_from_start) = (Some(file.revision), Some(file), true);
    }

    /// Keeps what is here, so that the next save replaces the file's.
    pub fn overrule_rival(&mut self) {
        if let Some((file, _)) = self.rival.take() {
            (self.saved, self.file) = (Some(file.revision), Some(file));
        }
    }
}
