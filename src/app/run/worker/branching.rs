//! Changes to a run. Anywhere but at the end of the timeline a change starts a branch, which keeps the later edits
//! of the level at their times, since the drawing still has them, and forgets the later switches.

use std::sync::Arc;

use throng_engine::level::Problems;
use throng_engine::simulation::{Command, Edit};

use super::Worker;
use crate::app::run::{LEVEL_EDITED, Revision, differences};

impl Worker {
    pub(super) fn send(&mut self, command: Command) {
        let tick = self.simulation.tick();
        let is_later_edit = |(at, command): &&(u64, Command)| *at > tick && matches!(command, Command::Edit(_));
        let later: Vec<_> = self.history.script().iter().filter(is_later_edit).cloned().collect();
        let change = self.setup.describe(&command);
        let is_drag = matches!(command, Command::DragProp(..));
        if let Some(why) = self.branch(command, &later) {
            self.refusal = Some(Arc::new(why));
        } else if !(is_drag && self.record.changes.last().is_some_and(|(_, last)| *last == change)) {
            self.record.changes.push((tick, change));
        }
        self.list_later_edits();
    }

    pub(super) fn revise(&mut self, edits: Vec<(Revision, Edit)>) {
        let tick = self.simulation.tick();
        let (mut steps, edits): (Vec<Revision>, Vec<Edit>) = edits.into_iter().unzip();
        let mut commands = steps.iter().zip(edits).map(|(step, edit)| (step.tick, Command::Edit(edit)));
        let Some((_, first)) = commands.next() else { return };
        let later: Vec<_> = commands.collect();
        steps[0].tick = tick;
        let before = self.revisions.from(tick)[0].clone();
        if let Some(why) = self.branch(first, &later) {
            self.history.plan(&mut self.simulation, &[]);
            self.read_script();
            self.revisions.replace_after(tick, std::iter::empty());
            self.revisions.refused = steps.last().map(|last| (last.number, why));
            return;
        }
        self.record.changes.push(describe(&before, &steps[0]));
        self.revisions.replace_after(tick, steps.into_iter());
        self.list_later_edits();
    }

    /// Gives the reason if `command` is refused.
    fn branch(&mut self, command: Command, later: &[(u64, Command)]) -> Option<Problems> {
        let (tick, refused_before) = (self.simulation.tick(), self.simulation.refusals().len());
        if tick < self.record.last_tick {
            self.begin(self.record.branched_at(tick));
        }
        self.record.changes.retain(|(at, _)| *at <= tick);
        if let Some(twin) = &mut self.twin {
            let timed = later.iter().map(|(at, edit)| (self.record.time_of(*at), edit.clone()));
            twin.share(&command, self.simulation.time() + self.overtime, &timed.collect::<Vec<_>>());
        }
        self.history.plan(&mut self.simulation, &[&[(tick, command)], later].concat());
        self.read_script();
        self.read_setup();
        self.simulation.refusals().get(refused_before).map(|(_, why)| why.clone())
    }

    fn list_later_edits(&mut self) {
        let steps = self.revisions.from(self.simulation.tick());
        self.record.changes.extend(steps.windows(2).map(|pair| describe(&pair[0], &pair[1])));
    }
}

fn describe(before: &Revision, after: &Revision) -> (u64, String) {
    let found = differences(before.level.text(), after.level.text()).filter(|found| !found.is_empty());
    (after.tick, found.map_or_else(|| LEVEL_EDITED.to_owned(), |found| found.join("; ")))
}
