//! Keeps the run in step with the document, and the list of problems too.
//!
//! In mid-run a change reaches the crowd as an edit. At time 0, or once the run is over, it makes a new run.
//! In a run that has been taken back to before other edits, it is made in each of those too.

use std::sync::{Arc, mpsc};

use throng_engine::level::{Level, Problems};
use throng_engine::simulation::{Edit, Editor, Simulation};

use super::marks::{Mark, marks};
use super::model::{Document, Kind, Scene};
use crate::app::job::Job;
use crate::app::levels::Levels;
use crate::app::playback::Playback;
use crate::app::run::{Order, Revision, differences, with_change};

pub struct Live {
    /// Has the name and the flags that the text is run with.
    pub model: Level,
    /// What `throng check` says of the revision that was last checked.
    pub marks: Vec<Mark>,
    checked: Option<(u64, Verdict)>,
    checking: Option<Job<Check>>,
    preparing: Option<Job<(u64, Option<Order>)>>,
    /// The run's last revision and the document's, and whether they were found to run the same.
    compared: Option<([u64; 2], bool)>,
    /// The level as it is at the time shown, while that is before its last change.
    pub past: Option<Document>,
    /// The revision that last could not be made in mid-run, and the number of the run that it was tried on.
    unfit: Option<(u64, u32)>,
    /// The change under way is to hold from time 0, however far the run gets meanwhile.
    pub is_from_start: bool,
    /// The run has settings that the level no longer has.
    are_settings_dropped: bool,
    /// The document as the run last had it.
    running: Arc<Scene>,
}

/// A revision, its level, and that at time 0.
type Check = (u64, Level, Result<Simulation, Problems>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Sound,
    Faulty,
}

/// How the run stands to the drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    InStep,
    /// It has been taken back to before the last change, which it will meet again.
    Rewound,
    CatchingUp,
    /// The drawing has errors, so any run is of an earlier one.
    Faulty,
    /// The drawing is sound, but this run cannot be changed to it.
    NeedsRestart,
}

impl Live {
    pub fn new(model: Level, document: &Document) -> Self {
        Self {
            model,
            marks: Vec::new(),
            checked: None,
            checking: None,
            preparing: None,
            compared: None,
            past: None,
            unfit: None,
            is_from_start: false,
            are_settings_dropped: false,
            running: Arc::clone(document.scene()),
        }
    }

    /// For a level that has loaded, and so needs no check.
    pub fn running(model: Level, warnings: &Problems, document: &Document) -> Self {
        let checked = Some((model.revision(), Verdict::Sound));
        Self { marks: marks(warnings, document.scene()), checked, ..Self::new(model, document) }
    }

    /// Runs the level again without the flags that start so.
    pub fn drop_settings(&mut self, starting_with: &str) {
        let before = self.model.settings().len();
        self.model.drop_settings(starting_with);
        if self.model.settings().len() < before {
            (self.checked, self.checking, self.is_from_start, self.are_settings_dropped) = (None, None, true, true);
        }
    }

    pub fn level(&self, document: &Document) -> Level {
        self.model.with_text(document.text())
    }

    fn verdict(&self, document: &Document) -> Option<Verdict> {
        self.checked.filter(|(revision, _)| *revision == document.revision()).map(|(_, verdict)| verdict)
    }

    pub fn is_checked(&self, document: &Document) -> bool {
        self.verdict(document).is_some()
    }

    pub fn is_sound(&self, document: &Document) -> bool {
        self.verdict(document) == Some(Verdict::Sound)
    }

    pub fn standing(&self, document: &Document, playback: &Playback) -> Standing {
        let (status, revision) = (&playback.status, document.revision());
        let is_unfit = self.unfit == Some((revision, status.record.number));
        match self.verdict(document) {
            _ if status.revisions.at(status.tick) == revision => Standing::InStep,
            _ if status.revisions.last() == revision => Standing::Rewound,
            Some(Verdict::Faulty) if self.preparing.is_none() => Standing::Faulty,
            Some(Verdict::Sound) if is_unfit => Standing::NeedsRestart,
            _ => Standing::CatchingUp,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.checking.is_some() || self.preparing.is_some()
    }

    pub fn update(&mut self, document: &Document, levels: &mut Levels, mut playback: Option<&mut Playback>) {
        if let Some(playback) = playback.as_deref_mut() {
            self.deliver(document, playback);
            self.look_back(document, playback);
        }
        if let Some(outcome) = Job::take(&mut self.checking) {
            let fault = |why| {
                (
                    document.revision(),
                    self.level(document),
                    Err(Problems::of_file(throng_engine::ProblemKind::Machine, "", why, "undo the last change")),
                )
            };
            let (revision, level, checked) = outcome.unwrap_or_else(fault);
            if revision == document.revision() {
                self.take_in(document, level, checked, levels, playback.as_deref_mut());
            }
        }
        let is_free = self.preparing.is_none() && levels.loading.is_none();
        if let Some(playback) = playback.filter(|playback| playback.is_up_to_date() && is_free) {
            self.catch_up(document, playback);
        }
        // The crowd comes first, and the list of problems after.
        if !self.is_busy() && !self.is_checked(document) {
            let level = self.level(document);
            self.checking = Some(Job::start(move || (level.revision(), level.clone(), Simulation::new(&level))));
        }
    }

    fn deliver(&mut self, document: &Document, playback: &mut Playback) {
        let Some(outcome) = Job::take(&mut self.preparing) else { return };
        let (revision, order) = outcome.unwrap_or((document.revision(), None));
        // A run that refuses the edit keeps its revision, and must not be sent it again and again.
        self.unfit = Some((revision, playback.status.record.number));
        if let Some(order) = order.filter(|_| !is_at_an_end(playback)) {
            playback.order(order);
            self.unfit = None;
        }
    }

    fn look_back(&mut self, document: &Document, playback: &Playback) {
        self.past = match playback.status.revisions.from(playback.status.tick) {
            [now, _, ..] if now.number != document.revision() => {
                let known = self.past.take().filter(|past| past.revision() == now.number);
                known.or_else(|| Some(Document::new(now.level.text())))
            }
            _ => None,
        };
    }

    /// Whether the document differs from the run's last text in its cameras, and in nothing that could change a result.
    fn has_only_other_cameras(&mut self, document: &Document, last: &Revision) -> bool {
        let (pair, texts) = ([last.number, document.revision()], [last.level.text(), document.text()]);
        let known = self.compared.filter(|(compared, _)| *compared == pair).map(|(_, is_so)| is_so);
        let find_out = || {
            texts.iter().any(|text| text.contains("camera"))
                && differences(texts[0], texts[1]).is_some_and(|found| found.is_empty())
        };
        self.compared.insert((pair, known.unwrap_or_else(find_out))).1
    }

    fn take_in(
        &mut self,
        document: &Document,
        level: Level,
        checked: Result<Simulation, Problems>,
        levels: &mut Levels,
        playback: Option<&mut Playback>,
    ) {
        self.marks = marks(checked.as_ref().map_or_else(|problems| problems, Simulation::warnings), document.scene());
        self.checked = Some((document.revision(), if checked.is_ok() { Verdict::Sound } else { Verdict::Faulty }));
        match (checked, playback) {
            (Ok(start), Some(playback)) => {
                levels.revise(level, start.warnings().clone());
                playback.order(Order::StartFrom(document.revision(), Box::new(start)));
            }
            (Ok(start), None) => levels.run_drawn(level, start),
            (Err(_), _) => (self.is_from_start, self.are_settings_dropped) = (false, false),
        }
    }

    fn catch_up(&mut self, document: &Document, playback: &mut Playback) {
        let (status, revision) = (Arc::clone(&playback.status), document.revision());
        if status.revisions.last() == revision && !self.are_settings_dropped {
            (self.is_from_start, self.running) = (false, Arc::clone(document.scene()));
            return;
        }
        if !self.are_settings_dropped && self.has_only_other_cameras(document, &status.revisions.from(u64::MAX)[0]) {
            if self.is_sound(document) {
                playback.order(Order::Relabel(self.level(document)));
            }
            return;
        }
        if status.revisions.refused.as_ref().is_some_and(|(refused, _)| *refused == revision) {
            self.unfit = Some((revision, status.record.number));
        }
        let is_faulty = self.verdict(document) == Some(Verdict::Faulty);
        let is_at_an_end = is_at_an_end(playback);
        self.is_from_start |= !is_faulty && (is_at_an_end || is_renamed(&self.running, document.scene()));
        if self.is_from_start {
            if status.revisions.next_start == revision && self.is_checked(document) {
                playback.set_playing(playback.is_running());
                playback.restart();
                self.are_settings_dropped = false;
            } else if !self.is_busy() {
                // It was checked, but a later revision has taken its place as the start since.
                self.checked = None;
            }
        } else if !is_at_an_end && self.unfit != Some((revision, status.record.number)) {
            let (level, (lender, borrower)) = (self.level(document), mpsc::channel());
            playback.order(Order::Lend(lender));
            let steps = status.revisions.from(status.tick).to_vec();
            let prepare = move || (revision, borrower.recv().ok().and_then(|editor| edits(&editor, &steps, &level)));
            self.preparing = Some(Job::start(prepare));
        }
    }
}

/// Whether a change now makes a new run. One at time 0 does not, if that would bring later edits forward.
fn is_at_an_end(playback: &Playback) -> bool {
    playback.is_over() || playback.tick() == 0 && playback.status.revisions.from(0).len() == 1
}

/// Makes the change from the last of `steps` to `level` in each of them.
fn edits(editor: &Editor, steps: &[Revision], level: &Level) -> Option<Order> {
    let last = steps.last()?;
    let edit = |(index, step): (usize, &Revision)| {
        let level = match index + 1 == steps.len() {
            true => level.clone(),
            false => level.with_text(&with_change(step.level.text(), last.level.text(), level.text())?.into()),
        };
        Some((Revision::new(step.tick, level.clone()), editor.prepare(&level).ok()?))
    };
    let edits: Option<Vec<(Revision, Edit)>> = steps.iter().enumerate().map(edit).collect();
    Some(Order::Revise(steps[0].number, edits?))
}

/// An edit goes by ids, so it would take a renamed crowd for a second one, and a renamed floor for one removed.
fn is_renamed(before: &Scene, now: &Scene) -> bool {
    [Kind::Floor, Kind::Stand, Kind::Crowd].into_iter().any(|kind| {
        let mut pairs = before.all(kind).zip(now.all(kind));
        before.all(kind).count() == now.all(kind).count()
            && pairs.any(|(a, b)| a.name != b.name && a.figure == b.figure)
    })
}
