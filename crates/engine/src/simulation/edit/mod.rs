//! Changes to the level in mid-run. The slow part is prepared aside, and the quick part is done between two ticks.

mod apply;
mod prepare;

use std::fmt;
use std::sync::Arc;

use bevy::prelude::*;

use super::plugin::Running;
use super::{Command, Simulation};
use crate::crowd::{RevisedRoster, Roster};
use crate::elements::prop::Props;
use crate::level::content::Content;
use crate::level::{Level, Problems};
use crate::routing::{Costs, Router};
use crate::simulation::CrowdPlugin;
use crate::simulation::prepare::Prepared;
use crate::tick::{Clock, Threads};
use crate::venue::Gates;

/// What it takes to prepare an [`Edit`] of a run. It is cheap to get, and can go to another thread while the run
/// goes on.
///
/// ```
/// use throng_engine::{Command, Level, Simulation};
///
/// let level = Level::load("groups")?;
/// let mut simulation = Simulation::new(&level)?;
/// let (editor, shut) = (simulation.editor(), level.with("door.south-arch.closes_at", 0));
/// let preparing = std::thread::spawn(move || editor.prepare(&shut));
/// simulation.step();
/// simulation.send(Command::Edit(preparing.join().expect("it does not panic")?));
/// assert!(simulation.refusals().is_empty());
/// # Ok::<(), throng_engine::Problems>(())
/// ```
#[derive(Clone)]
pub struct Editor {
    level: Arc<Prepared>,
    roster: Roster,
    costs: Arc<Costs>,
    props: Props,
    clock: Clock,
    threads: Threads,
}

/// A changed level, checked and routed, for [`Command::Edit`](crate::Command::Edit).
#[derive(Clone)]
pub struct Edit(Arc<Draft>);

struct Draft {
    source: Level,
    level: Arc<Prepared>,
    revised: RevisedRoster,
    /// The doors and exits as they were when the routes were searched.
    gates: Gates,
}

impl Simulation {
    /// What prepares a change of the level, on any thread.
    pub fn editor(&self) -> Editor {
        Editor::of(&self.world)
    }

    /// Changes the level to this one before the next step. It is [`Self::editor`] and [`Self::send`] in one.
    ///
    /// # Errors
    /// If the level is at fault, or leaves somebody nowhere to stand. The run then goes on as it was.
    pub fn edit(&mut self, level: &Level) -> Result<(), Problems> {
        self.try_send(Command::Edit(self.editor().prepare(level)?))
    }

    /// The level as edits have left it.
    #[doc(hidden)]
    pub fn content(&self) -> &Content {
        &self.level().content
    }
}

impl Editor {
    /// For the run that a [`CrowdPlugin`] has put into this world.
    pub fn of(world: &World) -> Self {
        Self {
            level: Arc::clone(&CrowdPlugin::of(world).level),
            roster: world.resource::<Roster>().clone(),
            costs: world.resource::<Router>().costs.clone(),
            props: world.resource::<Props>().clone(),
            clock: *world.resource(),
            threads: *world.resource(),
        }
    }

    /// Checks the level as it is to be from now on, and plans its routes. Things are matched with the run's by id.
    ///
    /// # Errors
    /// With everything that is wrong with the level. To wall in people who are there already is not wrong.
    pub fn prepare(&self, level: &Level) -> Result<Edit, Problems> {
        prepare::draft(self, level).map(|draft| Edit(Arc::new(draft)))
    }
}

impl Edit {
    /// What is doubtful in the changed level, and what of it cannot take effect before a restart.
    pub fn warnings(&self) -> &Problems {
        &self.0.level.warnings
    }

    /// The level as it is to be.
    pub(crate) fn level(&self) -> &Prepared {
        &self.0.level
    }

    /// Makes the change, or leaves everything as it is.
    pub(crate) fn apply(&self, world: &mut World) -> Result<(), Problems> {
        let (draft, now) = (&*self.0, &*Arc::clone(&CrowdPlugin::of(world).level));
        let fits = draft.revised.follows(world.resource())
            && draft.level.site.0.origin == now.site.0.origin
            && draft.level.clock.step == now.clock.step
            && draft.level.seed.0 == now.seed.0
            && (draft.level.fire.is_some() || now.fire.is_none());
        // It was prepared for another run, or before another edit that changed who is in this one.
        let redone = if fits { None } else { Some(prepare::draft(&Editor::of(world), &draft.source)?) };
        let draft = redone.as_ref().unwrap_or(draft);
        apply::to_world(draft, now, world)?;
        world.resource_mut::<Running>().0.level = Arc::clone(&draft.level);
        Ok(())
    }
}

impl PartialEq for Edit {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Edit").field(&self.0.level.name).finish()
    }
}
