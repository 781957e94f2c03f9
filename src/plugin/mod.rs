//! The plugin that puts a level's crowd into an `App`.

mod layout;
mod prepare;

use std::sync::Arc;

use bevy::prelude::*;

pub(crate) use self::layout::Layout;
pub(crate) use self::prepare::Prepared;
use self::prepare::{prepare, suits_backend};
use crate::crowd::{self, Collisions, Destinations, Parties, Snapshot, Switches};
use crate::level::content::Goal;
use crate::level::{Backend, Level, Problems, Report};
use crate::measure::{self, Tallies};
use crate::models::Models;
use crate::props;
use crate::tick::{self, Threads};
use crate::venue::Gates;

/// Puts a level's crowd into a Bevy `App`. Each run of the [`Tick`](crate::Tick) schedule then moves it on by one step.
///
/// [`Simulation`](crate::Simulation) does this in a world of its own.
#[derive(Clone)]
pub struct CrowdPlugin(pub(crate) Arc<Prepared>);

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
        let plugin = Self::for_any_backend(level, models)?;
        if plugin.0.content.settings.backend != Backend::Cpu {
            return Err(Problems::of_file(
                level.file(),
                "the plugin steps on the CPU only",
                "use a `Simulation` for the GPU",
            ));
        }
        Ok(plugin)
    }

    pub(crate) fn for_any_backend(level: &Level, models: &Models) -> Result<Self, Problems> {
        let mut report = Report::default();
        let content = level.read(&mut report).filter(|content| suits_backend(content, models, &mut report));
        let prepared = content.and_then(|content| prepare(content, level.file(), models, &mut report));
        let problems = level.problems(report);
        match prepared {
            Some(prepared) if !problems.has_errors() => Ok(Self(Arc::new(Prepared { warnings: problems, ..prepared }))),
            _ => Err(problems),
        }
    }

    /// The seconds that one [`Tick`](crate::Tick) stands for.
    pub fn time_step(&self) -> f64 {
        self.0.clock.step
    }

    /// Everything but the people.
    pub(crate) fn set_the_stage(&self, app: &mut App) {
        let Prepared { models, site, router, props, roster, clock, seed, content, .. } = &*self.0;

        app.add_plugins((tick::plugin, crowd::plugin, props::plugin, measure::plugin))
            .insert_resource(Gates::at_start(&site.0))
            .insert_resource(Tallies::new(&site.0))
            .insert_resource(Threads { is_parallel: true })
            .init_resource::<Collisions>()
            .insert_resource(site.clone())
            .insert_resource(router.clone())
            .insert_resource(props.clone())
            .insert_resource(props.outlines(&site.0))
            .insert_resource(roster.clone())
            .insert_resource(Parties::new(roster))
            .insert_resource(*clock)
            .insert_resource(*seed)
            .insert_resource(Switches { avoidance: content.settings.avoidance, contact: content.settings.contact });
        if roster.cohorts.iter().any(|cohort| cohort.crowd.goal == Goal::Wander) {
            app.insert_resource(Destinations::new(&router.graph));
        }
        models.install(app);
        app.insert_resource(Snapshot::new(&site.0, app.world().resource()));
    }
}

impl Plugin for CrowdPlugin {
    fn build(&self, app: &mut App) {
        self.set_the_stage(app);
        crowd::populate(app.world_mut());
    }
}
