//! Making a scenario by changing the plan: what is done while it is recorded becomes its changes.

use std::sync::Arc;

use throng_engine::level::printable;

use super::Work;
use super::model::{Key, SCENARIO, changes_between};

pub struct Recording {
    /// The level as drawn, which it goes back to.
    pub(super) drawn: Arc<str>,
    /// The one that it adds to. With none, it makes a new one.
    scenario: Option<Key>,
    /// Those of the text with this revision.
    changes: (u64, Vec<String>),
}

impl Work {
    pub fn record_scenario(&mut self, scenario: Option<Key>) {
        let document = &self.board.document;
        let (drawn, changes) = (Arc::clone(document.text()), (document.revision(), Vec::new()));
        self.recording = Some(Recording { drawn, scenario, changes });
        self.board.selection.clear();
    }

    /// `None` unless one is being recorded.
    pub fn recorded_changes(&mut self) -> Option<&[String]> {
        let (Recording { drawn, changes, .. }, document) = (self.recording.as_mut()?, &self.board.document);
        if changes.0 != document.revision() {
            *changes = (document.revision(), changes_between(drawn, document.text()).unwrap_or_default());
        }
        Some(&changes.1)
    }

    pub fn changes_of(&self, scenario: Key) -> Vec<String> {
        let listed = self.board.document.get(scenario, "set").map_or(&[][..], |list| list.items());
        listed.iter().filter_map(|setting| Some(setting.text().ok()?.to_owned())).collect()
    }

    pub fn drop_change(&mut self, scenario: Key, index: usize) {
        let kept: Vec<_> = (0..).zip(self.changes_of(scenario)).filter(|it| it.0 != index).map(|it| it.1).collect();
        self.board.edit("Take a change out", |draft| draft.set_changes(scenario, &kept));
    }

    /// As one step, the plan is as drawn again and the scenario has the changes. The error is a sentence for the user.
    pub fn keep_recording(&mut self) -> Result<(), String> {
        let Some(Recording { drawn, scenario, .. }) = &self.recording else { return Ok(()) };
        let changes = changes_between(drawn, self.board.document.text())
            .ok_or("The scenario cannot be kept until the level's text is mended.")?;
        let is_of_a_scenario = |change: &&String| ["scenario.", "set="].iter().any(|start| change.starts_with(start));
        if let Some(change) = changes.iter().find(is_of_a_scenario) {
            let key = printable(change.split('=').next().unwrap_or_default());
            return Err(format!("A scenario cannot change `{key}`. Undo that, and then keep it."));
        }
        if changes.is_empty() {
            self.drop_recording();
            return Ok(());
        }
        let (mut document, scenario) = (super::model::Document::new(drawn), *scenario);
        let earlier = scenario.map(|key| self.changes_of(key)).unwrap_or_default();
        let is_kept = |old: &String| !changes.iter().any(|new| overrules(new, old));
        let all: Vec<String> = earlier.into_iter().filter(is_kept).chain(changes.iter().cloned()).collect();
        let kept = document.edit("", |draft| match scenario {
            Some(key) => Some(key).inspect(|key| draft.set_changes(*key, &all)),
            None => draft.add_scenario(&all),
        });
        let key = kept.flatten().ok_or("The level's `scenario` is not a list. Mend that in its text.")?;
        self.board.changing(|own| own.rewrite("Keep the scenario", document.text()));
        (self.recording, self.board.selection) = (None, vec![key]);
        self.live.is_from_start = true;
        Ok(())
    }

    /// Undo brings the changes back.
    pub fn drop_recording(&mut self) {
        if let Some(Recording { drawn, .. }) = self.recording.take() {
            self.board.changing(|document| document.rewrite("Discard the scenario", &drawn));
        }
    }

    pub fn scenarios(&self) -> Vec<(Key, String)> {
        self.board.scene().all(SCENARIO).map(|scenario| (scenario.key, scenario.label())).collect()
    }
}

/// Whether two settings are of the same key.
fn overrules(later: &str, earlier: &str) -> bool {
    later.split('=').next() == earlier.split('=').next()
}
