//! The plugin that puts a level's crowd into an `App`.

use std::sync::Arc;

use bevy::prelude::*;

use super::command;
use super::prepare::{Prepared, prepare, suits_backend};
use crate::crowd::{self, Collisions, Destinations, Groups, Snapshot, Switches};
use crate::fire;
use crate::level::content::Goal;
use crate::level::{Backend, Level, ProblemKind, Problems, Report};
use crate::measure::{self, Tallies};
use crate::models::{Models, outside};
use crate::tick::{self, Threads};
use crate::venue::Gates;

/// Puts a level's crowd into a Bevy `App`. Each run of the [`Tick`](crate::Tick) schedule then moves it on by one step.
///
/// The app's systems may then read and write people's components, read the crowd's messages, and queue a
/// [`Command`](crate::Command). Bevy's `Changed` tells of what has really changed, from the end of each step.
///
/// [`Simulation`](crate::Simulation) is the same plugin in a world of its own.
#[derive(Clone)]
pub struct CrowdPlugin {
    pub(crate) level: Arc<Prepared>,
    systems: Vec<fn(&mut App)>,
}

/// The plugin of a world, with its level as edits have left it.
#[derive(Resource)]
pub(super) struct Running(pub CrowdPlugin);

impl CrowdPlugin {
    /// Checks the level, plans its routes and places its people.
    ///
    /// # Errors
    /// With everything that is wrong with the level.
    pub fn new(level: &Level) -> Result<Self, Problems> {
        Self::with_models(level, &Models::default())
    }

    /// As [`Self::new`], where the level may name any of `models`.
    ///
    /// # Errors
    /// With everything that is wrong with the level.
    pub fn with_models(level: &Level, models: &Models) -> Result<Self, Problems> {
        let plugin = Self::for_any_backend(level, models, None)?;
        if plugin.level.content.settings.backend != Backend::Cpu {
            return Err(Problems::of_file(
                ProblemKind::Unsupported,
                level.file(),
                "the plugin steps on the CPU only",
                "use a `Simulation` for the GPU",
            ));
        }
        Ok(plugin)
    }

    pub(crate) fn for_any_backend(level: &Level, models: &Models, like: Option<&Self>) -> Result<Self, Problems> {
        let mut report = Report::default();
        let content =
            super::filling::read(level, &mut report).filter(|content| suits_backend(content, models, &mut report));
        let prepared =
            content.and_then(|content| prepare(content, level, (models, like.map(|like| &*like.level)), &mut report));
        let problems = level.problems(report);
        match prepared {
            Some(prepared) if !problems.has_errors() => {
                Ok(Self { level: Arc::new(Prepared { warnings: problems, ..prepared }), systems: Vec::new() })
            }
            _ => Err(problems),
        }
    }

    /// The seconds that one [`Tick`](crate::Tick) stands for.
    pub fn time_step(&self) -> f64 {
        self.level.clock.step
    }

    /// With a plugin of the user's own, which adds systems to the [`Tick`](crate::Tick) of this run and of each copy.
    #[must_use]
    pub fn with_systems(mut self, plugin: fn(&mut App)) -> Self {
        self.systems.push(plugin);
        self
    }

    pub(super) fn of(world: &World) -> &Self {
        &world.resource::<Running>().0
    }

    /// Whether a world of its own would have any system that is not the engine's.
    pub(super) fn has_other_systems(&self) -> bool {
        !self.systems.is_empty() || !self.level.elements.are_all_built_in()
    }

    pub(super) fn has_systems_of_user(&self) -> bool {
        !self.systems.is_empty()
    }

    /// Everything but the people.
    pub(crate) fn build_without_people(&self, app: &mut App) {
        let Prepared { models, site, router, props, roster, clock, seed, content, elements, .. } = &*self.level;

        app.add_plugins((tick::plugin, crowd::plugin, measure::plugin, fire::plugin, command::plugin, outside::plugin))
            .insert_resource(Running(self.clone()))
            .insert_resource(Gates::at_start(&site.0))
            .insert_resource(Tallies::new(&site.0))
            .insert_resource(Threads { is_parallel: true })
            .init_resource::<Collisions>()
            .insert_resource(site.clone())
            .insert_resource(router.clone())
            .insert_resource(props.clone())
            .insert_resource(props.outlines(&site.0))
            .insert_resource(roster.clone())
            .insert_resource(Groups::new(roster))
            .insert_resource(*clock)
            .insert_resource(*seed)
            .insert_resource(Switches { avoidance: content.settings.avoidance, contact: content.settings.contact });
        if roster.cohorts.iter().any(|cohort| cohort.crowd.goal == Goal::Wander) {
            app.insert_resource(Destinations::new(&router.graph));
        }
        fire::install(self.level.fire.as_ref(), app.world_mut());
        elements.add_plugins(app);
        elements.place(&content.kept, app.world_mut());
        self.systems.iter().for_each(|plugin| plugin(app));
        models.install(app);
        app.insert_resource(Snapshot::new(&site.0, app.world().resource()));
    }
}

impl Plugin for CrowdPlugin {
    fn build(&self, app: &mut App) {
        self.build_without_people(app);
        crowd::changes::plugin(app);
        crowd::populate(app.world_mut());
    }
}
