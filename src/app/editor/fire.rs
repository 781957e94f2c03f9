//! Brings the results of a fire simulation into the level.

use std::path::Path;

use bevy::math::DVec2;

use super::Editor;
use super::board::Tool;
use super::model::{Figure, Form, Kind};

pub const FIRE: Kind = Kind::Plain("fire");

impl Editor {
    /// An FDS case starts at the level's origin, and is dragged from there.
    pub fn add_fire(&mut self, path: &Path) {
        let Some(work) = &mut self.work else {
            self.news = Some(Err("Open a level in the editor first, to put the fire in.".to_owned()));
            return;
        };
        let is_table = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("csv"));
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        // So that the level's folder can be moved as a whole.
        let file = work.folder().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(&path).to_string_lossy();
        let (floor, origin) =
            (work.board.floor, if is_table { Figure::default() } else { Figure::new(Form::Dots, [DVec2::ZERO]) });
        let added = work.board.edit("Add a fire simulation", |draft| {
            let key = draft.add(FIRE, floor, &origin)?;
            draft.set(key, if is_table { "table" } else { "fds" }, Some(file.as_ref().into()));
            Some(key)
        });
        work.board.take_tool(Tool::SELECT);
        (work.board.selection, self.is_shown) = (Vec::from_iter(added.flatten()), true);
        if !is_table {
            self.news =
                Some(Ok("Drag the case by the ring at its origin, until its walls lie on the plan's.".to_owned()));
        }
    }
}
