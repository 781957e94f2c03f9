//! Changing the level while it runs.

use super::{Command, Simulation};
use crate::edit::Editor;
use crate::level::{Level, Problems};

impl Simulation {
    /// What prepares a change of the level, on any thread.
    pub fn editor(&self) -> Editor {
        Editor::of(&self.plugin, &self.world)
    }

    /// Changes the level to this one before the next step. It is [`Self::editor`] and [`Self::send`] in one.
    ///
    /// # Errors
    /// If the level is at fault, or leaves somebody nowhere to stand. The run then goes on as it was.
    pub fn edit(&mut self, level: &Level) -> Result<(), Problems> {
        let (edit, refused_before) = (self.editor().prepare(level)?, self.refusals.len());
        self.send(Command::Edit(edit));
        self.refusals.get(refused_before).map_or(Ok(()), |(_, why)| Err(why.clone()))
    }

    /// The level as edits have left it.
    #[cfg(feature = "gui")]
    pub(crate) fn content(&self) -> &crate::level::content::Content {
        &self.plugin.0.content
    }

    /// The commands that could not be obeyed when their tick came, with that tick and the reason.
    pub fn refusals(&self) -> &[(u64, Problems)] {
        &self.refusals
    }
}
