//! A run of a level in a world of its own, which can be changed, copied and moved between threads.

mod backend;
mod editing;
mod people;
mod props;
mod settings;

use bevy::math::DVec2;
use bevy::prelude::*;

pub use self::people::PersonState;
use crate::crowd::{Collisions, Influence, Parties, Roster, Snapshot, Switches, Trips, copy_people};
use crate::edit::Edit;
use crate::gpu::Engine;
use crate::level::{Backend, Level, Problems};
use crate::measure::{self, DensityMap, Summary, Tallies, summarise};
use crate::models::{ActiveModel, Models, Tuning};
use crate::plugin::CrowdPlugin;
use crate::props::Props;
use crate::routing::Router;
use crate::tick::{Clock, Threads};
use crate::venue::{Gates, Outlines};

/// A change made from outside while a simulation runs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Whether people steer round each other.
    SetAvoidance(bool),
    /// Whether bodies block each other. `None` is the same as avoidance.
    SetContact(Option<bool>),
    /// Which model moves people, by name. [`Simulation::model_named`] gives the name as it is needed here.
    SetModel(ModelName),
    /// What computes the steps. [`Simulation::refusals`] says so if the GPU is missing, or lacks what the level needs.
    SetBackend(Backend),
    /// A model's parameters, whether it runs now or is switched to later. [`Simulation::tuning`] gives them.
    Tune(Tuning),
    /// Who influences whom in a crowd's groups. [`Simulation::influence`] gives it.
    SetInfluence(Influence),
    /// The level itself. [`Simulation::editor`] prepares it, and [`Simulation::refusals`] lists any that could not be made.
    Edit(Edit),
    /// Drags the prop with this id straight towards a point in the level's coordinates, whatever its mass, until its
    /// centre is there or it is stuck. An id that no prop has does nothing.
    DragProp(String, DVec2),
}

/// The name of a model that a simulation is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModelName(&'static str);

/// A run of a level.
///
/// The same level, seed and commands give the same run, bit for bit, on any number of threads. A clone is a whole
/// copy that runs on by itself.
pub struct Simulation {
    /// The level as edits have left it, and as it was at time 0.
    plugin: CrowdPlugin,
    unedited: CrowdPlugin,
    world: World,
    /// Past and future, in order of their ticks.
    commands: Vec<(u64, Command)>,
    /// How many of those are past.
    obeyed: usize,
    refusals: Vec<(u64, Problems)>,
    /// `None` on the CPU.
    engine: Option<Engine>,
    failure: Option<Problems>,
}

impl Simulation {
    /// Checks the level, and stands its people at time 0.
    ///
    /// # Errors
    /// With everything that is wrong with the level, or if it asks for a GPU and there is none.
    pub fn new(level: &Level) -> Result<Self, Problems> {
        Self::with_models(level, &Models::default())
    }

    /// As [`Self::new`], where the level may name any of `models`.
    ///
    /// # Errors
    /// With everything that is wrong with the level.
    pub fn with_models(level: &Level, models: &Models) -> Result<Self, Problems> {
        let mut simulation = Self::starting(CrowdPlugin::for_any_backend(level, models)?);
        simulation.switch_to(simulation.plugin.0.content.settings.backend)?;
        Ok(simulation)
    }

    fn starting(plugin: CrowdPlugin) -> Self {
        let mut simulation = Self::empty(plugin);
        crate::crowd::populate(&mut simulation.world);
        simulation
    }

    fn empty(plugin: CrowdPlugin) -> Self {
        let mut app = App::empty();
        plugin.set_the_stage(&mut app);
        let (unedited, world) = (plugin.clone(), std::mem::take(app.world_mut()));
        Self {
            plugin,
            unedited,
            world,
            commands: Vec::new(),
            obeyed: 0,
            refusals: Vec::new(),
            engine: None,
            failure: None,
        }
    }

    /// The same level back at time 0, with no commands and so no edits.
    #[must_use]
    pub fn restarted(&self) -> Self {
        self.restarted_with([])
    }

    /// Keeps a map of density from now on. Copies and restarts keep one too. It does not change the run.
    pub(crate) fn map_density(&mut self) {
        self.map_density_after(None);
    }

    /// As [`Self::map_density`], but quicker given the map of an earlier run on the very same venue.
    pub(crate) fn map_density_after(&mut self, earlier: Option<&DensityMap>) {
        measure::map_density(&mut self.world, earlier);
    }

    /// `None` until [`Self::map_density`].
    pub(crate) fn density(&self) -> Option<&DensityMap> {
        self.world.resource::<Tallies>().density.as_ref()
    }

    /// Follows each person from now on, for [`measure::journeys`].
    pub(crate) fn keep_journeys(&mut self) {
        measure::keep_journeys(&mut self.world);
    }

    /// Whether to share the work between all cores, as is the default, or keep to the calling thread.
    pub fn set_parallel(&mut self, is_parallel: bool) {
        self.world.insert_resource(Threads { is_parallel });
    }

    /// Makes a change before the next step.
    pub fn send(&mut self, command: Command) {
        self.send_at(self.tick(), command);
    }

    /// Makes a change once `tick` steps have been made, or before the next step if that is past.
    pub fn send_at(&mut self, tick: u64, command: Command) {
        let tick = tick.max(self.tick());
        self.commands.insert(self.commands.partition_point(|(at, _)| *at <= tick), (tick, command));
        self.obey();
    }

    /// Every command so far, with its tick. Sending them to an earlier copy replays the run.
    pub fn commands(&self) -> &[(u64, Command)] {
        &self.commands
    }

    fn obey(&mut self) {
        let tick = self.tick();
        while let Some((_, command)) = self.commands.get(self.obeyed).filter(|(at, _)| *at <= tick).cloned() {
            self.obeyed += 1;
            self.refresh();
            self.engine.iter_mut().for_each(Engine::yield_to_world);
            let outcome = self.allow(&command).and_then(|()| self.carry_out(command));
            self.refusals.extend(outcome.err().map(|why| (tick, why)));
        }
    }

    fn carry_out(&mut self, command: Command) -> Result<(), Problems> {
        match command {
            Command::SetAvoidance(on) => self.world.resource_mut::<Switches>().avoidance = on,
            Command::SetContact(on) => self.world.resource_mut::<Switches>().contact = on,
            Command::SetModel(name) => self.plugin.0.models.switch_to(name.0, &mut self.world),
            Command::SetBackend(backend) => self.switch_to(backend)?,
            Command::Tune(tuning) => self.plugin.0.models.tune(&tuning, &mut self.world),
            Command::SetInfluence(influence) => influence.exert(&mut self.world),
            Command::DragProp(id, to) => self.world.resource_mut::<Props>().drag(&id, to, &self.plugin.0.site.0),
            Command::Edit(edit) => edit.apply(&mut self.plugin, &mut self.world)?,
        }
        Ok(())
    }

    /// Moves everybody on by one time step. On the GPU it also reads them all back, which [`Self::run`] does not.
    pub fn step(&mut self) {
        self.advance();
        self.refresh();
    }

    /// Steps until the run is over, and gives its results.
    pub fn run(&mut self) -> Summary {
        while !self.is_over() {
            self.advance();
        }
        self.summary()
    }

    /// Whether everybody has left, the level's time limit is reached, or there is a [`Self::failure`].
    pub fn is_over(&self) -> bool {
        self.evacuated() == self.head_count()
            || self.tick() >= self.clock().tick_at(self.time_limit())
            || self.failure.is_some()
    }

    /// From 0 to 1: the share of people who are out, or of the time that is up, whichever is more.
    pub(crate) fn share_done(&self) -> f64 {
        (f64::from(self.evacuated()) / f64::from(self.head_count())).max(self.time() / self.time_limit())
    }

    /// How many steps have been made.
    pub fn tick(&self) -> u64 {
        self.clock().tick
    }

    /// The simulated time, in seconds.
    pub fn time(&self) -> f64 {
        self.clock().time()
    }

    /// The seconds that one step stands for.
    pub fn time_step(&self) -> f64 {
        self.clock().step
    }

    /// The time at which the run is given up, in seconds.
    pub fn time_limit(&self) -> f64 {
        self.plugin.0.time_limit
    }

    /// Everybody in the level: inside, out already, or still to enter.
    pub fn head_count(&self) -> u32 {
        self.world.resource::<Roster>().total()
    }

    /// How many have left.
    pub fn evacuated(&self) -> u32 {
        self.world.resource::<Tallies>().evacuated
    }

    /// How many times two people have come nearer than the sum of their radii.
    pub fn collisions(&self) -> u64 {
        self.world.resource::<Collisions>().count()
    }

    /// Whether people steer round each other now.
    pub fn has_avoidance(&self) -> bool {
        self.world.resource::<Switches>().avoidance
    }

    /// The name of the model that moves people now.
    pub fn model(&self) -> &'static str {
        self.world.resource::<ActiveModel>().0
    }

    /// The model of this name, in any letter case and spacing, to switch to. `None` if there is none.
    pub fn model_named(&self, name: &str) -> Option<ModelName> {
        self.plugin.0.models.name(name).map(ModelName)
    }

    /// What is doubtful in the level, but does not stop it from running.
    pub fn warnings(&self) -> &Problems {
        &self.plugin.0.warnings
    }

    /// The results so far.
    pub fn summary(&self) -> Summary {
        summarise(&self.world, &self.plugin.0.name, self.model(), self.backend())
    }

    /// The world that holds the people as entities.
    pub fn world(&self) -> &World {
        &self.world
    }

    fn clock(&self) -> Clock {
        *self.world.resource::<Clock>()
    }
}

impl Clone for Simulation {
    fn clone(&self) -> Self {
        fn copy<R: Resource + Clone>(from: &World, to: &mut World) {
            to.insert_resource(from.resource::<R>().clone());
        }
        let mut twin = Self {
            unedited: self.unedited.clone(),
            commands: self.commands.clone(),
            obeyed: self.obeyed,
            refusals: self.refusals.clone(),
            engine: self.engine.as_ref().map(Engine::twin),
            failure: self.failure.clone(),
            ..Self::empty(self.plugin.clone())
        };
        self.plugin.0.models.copy(&self.world, &mut twin.world);
        let state = [
            copy::<Clock>,
            copy::<Threads>,
            copy::<Switches>,
            copy::<Gates>,
            copy::<Router>,
            copy::<Roster>,
            copy::<Parties>,
            copy::<Trips>,
            copy::<Props>,
            copy::<Outlines>,
            copy::<Snapshot>,
            copy::<Collisions>,
            copy::<Tallies>,
            copy_people,
        ];
        state.into_iter().for_each(|copy| copy(&self.world, &mut twin.world));
        twin
    }
}
