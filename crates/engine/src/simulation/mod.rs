//! A run of a level: prepared once, put into a world by its plugin, changed by commands and edits, and stepped on the
//! CPU or the GPU. A [`Simulation`] is that in a world of its own, which can be copied and moved between threads.

mod backend;
mod command;
mod directing;
mod doubts;
mod edit;
mod filling;
#[cfg_attr(not(feature = "gpu"), path = "gpu_absent.rs")]
pub mod gpu;
mod gpu_limits;
mod layout;
mod people;
mod plugin;
mod prepare;
mod props;
mod provisions;
mod settings;
mod survey;

use std::cell::LazyCell;

use bevy::prelude::*;

pub use self::command::{Command, CommandLog};
pub use self::edit::{Edit, Editor};
use self::gpu::GpuStepper;
pub use self::people::PersonState;
pub use self::plugin::CrowdPlugin;
use self::prepare::Prepared;
pub use self::survey::Survey;
use crate::crowd::{self, Collisions, Roster, Switches};
use crate::fire;
use crate::level::{Level, Problem, Problems, Report};
use crate::measure::{self, DensityMap, HandCalculation, Summary, Tallies, hydraulic, left_inside, summarise};
use crate::models::{ActiveModel, Models};
use crate::routing::Router;
use crate::tick::{Clock, Threads, copy_run};

/// Tells this engine from any other, of the same version too.
pub const SOURCE_HASH: &str = env!("THRONG_SOURCE_HASH");

/// The name of a model that a simulation is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModelName(&'static str);

/// A run of a level.
///
/// The same level, seed and commands give the same run, bit for bit, on any number of threads. A clone is a whole
/// copy that runs on by itself.
pub struct Simulation {
    /// With the level as it was at time 0.
    unedited: CrowdPlugin,
    world: World,
    /// `None` on the CPU.
    gpu: Option<GpuStepper>,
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
        Self::from_plugin(CrowdPlugin::for_any_backend(level, models, None)?)
    }

    /// As [`Self::new`], but it needs no GPU until [`Self::take_up_backend`], and is quicker if an `earlier` level has
    /// the same building.
    #[doc(hidden)]
    pub fn on_cpu(level: &Level, earlier: Option<&CrowdPlugin>) -> Result<Self, Problems> {
        Ok(Self::populated(CrowdPlugin::for_any_backend(level, &Models::default(), earlier)?))
    }

    /// The one that its level asks for.
    #[doc(hidden)]
    pub fn take_up_backend(&mut self) -> Result<(), Problems> {
        self.switch_to(self.level().content.settings.backend)
    }

    /// Gives a plugin a world of its own, with any [systems](CrowdPlugin::with_systems) that it has.
    ///
    /// # Errors
    /// If its level asks for a GPU and there is none.
    pub fn from_plugin(plugin: CrowdPlugin) -> Result<Self, Problems> {
        let mut simulation = Self::populated(plugin);
        simulation.take_up_backend()?;
        Ok(simulation)
    }

    fn populated(plugin: CrowdPlugin) -> Self {
        let mut simulation = Self::empty(plugin);
        crowd::populate(&mut simulation.world);
        simulation
    }

    fn empty(plugin: CrowdPlugin) -> Self {
        let mut app = App::empty();
        plugin.build_without_people(&mut app);
        if plugin.has_other_systems() {
            crowd::changes::plugin(&mut app);
        }
        Self { unedited: plugin, world: std::mem::take(app.world_mut()), gpu: None, failure: None }
    }

    /// As edits have left it.
    fn level(&self) -> &Prepared {
        &CrowdPlugin::of(&self.world).level
    }

    /// The text and the settings that it follows now.
    #[doc(hidden)]
    pub fn source(&self) -> &Level {
        &self.level().source
    }

    /// What it was started from, which is cheap to keep.
    #[doc(hidden)]
    pub fn unedited(&self) -> &CrowdPlugin {
        &self.unedited
    }

    /// The same level back at time 0, with no commands and so no edits.
    #[must_use]
    pub fn restarted(&self) -> Self {
        self.restarted_with([])
    }

    /// Keeps a map of density from now on. Copies and restarts keep one too. It does not change the run.
    #[doc(hidden)]
    pub fn map_density(&mut self) {
        self.map_density_after(None);
    }

    /// As [`Self::map_density`], but quicker given the map of an earlier run on the very same venue.
    #[doc(hidden)]
    pub fn map_density_after(&mut self, earlier: Option<&DensityMap>) {
        measure::map_density(&mut self.world, earlier);
    }

    /// `None` until [`Self::map_density`].
    #[doc(hidden)]
    pub fn density(&self) -> Option<&DensityMap> {
        self.world.resource::<Tallies>().density.as_ref()
    }

    /// Follows each person from now on, for [`measure::journeys`].
    #[doc(hidden)]
    pub fn keep_journeys(&mut self) {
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
        self.world.resource_mut::<CommandLog>().add(tick, command);
        self.apply_due_commands();
    }

    /// As [`Self::send`], but says if the command was refused.
    ///
    /// # Errors
    /// With the reason. The run then goes on as it was.
    pub fn try_send(&mut self, command: Command) -> Result<(), Problems> {
        let refused_before = self.refusals().len();
        self.send(command);
        self.refusals().get(refused_before).map_or(Ok(()), |(_, why)| Err(why.clone()))
    }

    /// Every command so far, with its tick. Sending them to an earlier copy replays the run.
    pub fn commands(&self) -> &[(u64, Command)] {
        self.world.resource::<CommandLog>().commands()
    }

    /// The commands that could not be carried out when their tick came, with that tick and the reason.
    pub fn refusals(&self) -> &[(u64, Problems)] {
        self.world.resource::<CommandLog>().refusals()
    }

    fn apply_due_commands(&mut self) {
        let tick = self.tick();
        while let Some(command) = self.world.resource_mut::<CommandLog>().take_due(tick) {
            self.refresh();
            self.gpu.iter_mut().for_each(GpuStepper::yield_to_world);
            let outcome = self.allow(&command).and_then(|()| match command {
                Command::SetBackend(backend) => self.switch_to(backend),
                command => command.carry_out(&mut self.world),
            });
            command::note(&mut self.world, outcome);
        }
    }

    /// The messages since the last step began: [`Entered`](crate::Entered), [`Crossed`](crate::Crossed) or
    /// [`Left`](crate::Left).
    pub fn messages<M: Message>(&self) -> impl Iterator<Item = &M> {
        self.world.get_resource::<Messages<M>>().into_iter().flat_map(Messages::iter_current_update_messages)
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

    /// Whether everybody has left, is in a refuge or has fallen, the level's time limit is reached, or there is a [`Self::failure`].
    pub fn is_over(&self) -> bool {
        self.evacuated() + self.in_refuge() + self.incapacitated() == self.head_count()
            || self.tick() >= self.clock().tick_at(self.time_limit())
            || self.failure.is_some()
    }

    /// From 0 to 1: the share of people who are out, or of the time that is up, whichever is more.
    #[doc(hidden)]
    pub fn share_done(&self) -> f64 {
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
        self.level().time_limit
    }

    /// Everybody in the level: inside, out already, or still to enter.
    pub fn head_count(&self) -> u32 {
        self.world.resource::<Roster>().total()
    }

    /// How many have left.
    pub fn evacuated(&self) -> u32 {
        self.world.resource::<Tallies>().evacuated
    }

    /// How many are in a refuge now. They are safe, but not out.
    pub fn in_refuge(&self) -> u32 {
        crate::elements::refuge::guests(&self.world).count() as u32
    }

    /// When the last of those came in, in seconds.
    #[doc(hidden)]
    pub fn last_into_refuge(&self) -> Option<f64> {
        crate::elements::refuge::guests(&self.world).map(|(.., since)| since).reduce(f64::max)
    }

    /// How many have fallen from a toxic dose or a heat dose.
    pub fn incapacitated(&self) -> u32 {
        self.world.resource::<fire::Exposures>().count_fallen(self.world.resource())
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
        self.level().models.name(name).map(ModelName)
    }

    /// What is doubtful in the level, but does not stop it from running.
    pub fn warnings(&self) -> &Problems {
        &self.level().warnings
    }

    /// The results so far.
    pub fn summary(&self) -> Summary {
        self.summary_with(left_inside::list(&self.world))
    }

    /// As [`Self::summary`], in less memory.
    #[doc(hidden)]
    pub fn into_summary(mut self) -> Summary {
        // A user's element may want to know who is left.
        if !self.level().elements.are_all_built_in() {
            return self.summary();
        }
        self.world.remove_resource::<crowd::Snapshot>();
        let summary = self.summary_with(Vec::new());
        Summary { left_inside: left_inside::list(self.world), ..summary }
    }

    fn summary_with(&self, left_inside: Vec<measure::LeftInside>) -> Summary {
        let mut summary = summarise(&self.world, &self.level().name, self.model(), self.backend(), left_inside);
        self.level().elements.summarise(&self.world, &mut summary);
        summary.fire = fire::summarise(&self.world, &summary, self.incapacitated());
        if self.is_over() {
            summary.hand_calculation = self.hand_calculation();
        }
        summary.warnings = self.warnings().iter().chain(self.doubts().iter()).map(Problem::in_words).collect();
        // An edit cannot undo what a slip did to the run before it.
        let earlier = self.unedited.level.warnings.iter().map(Problem::in_words);
        let earlier: Vec<String> = earlier.filter(|warning| !summary.warnings.contains(warning)).collect();
        summary.warnings.extend(earlier.iter().map(|warning| format!("as the run began, {warning}")));
        summary
    }

    /// What the hydraulic model of the SFPE Handbook makes of the level. It needs no step to have been made.
    pub fn hand_calculation(&self) -> HandCalculation {
        let Prepared { content, site, router, roster, seed, clock, hand_calculation, .. } = self.level();
        let Roster { added, removed, .. } = self.world.resource();
        let is_changed = !std::ptr::eq(self.level(), &*self.unedited.level) || added.len() + removed.len() > 0;
        let Some(building) = content.building.as_ref().filter(|_| !is_changed) else {
            return HandCalculation::not_applicable("the level or its people were changed during the run");
        };
        let (venue, graph, cohorts) = (&*site.0, &*router.graph, &*roster.cohorts);
        let inputs = hydraulic::Inputs { building, venue, graph, cohorts, seed: seed.0, clock: *clock };
        hand_calculation.get_or_init(|| inputs.calculate()).clone()
    }

    /// What is doubtful in the results, such as an open exit that nobody used. Nothing until the run is over.
    pub fn doubts(&self) -> Problems {
        let (level, mut report) = (self.level(), Report::default());
        if let Some(building) = level.content.building.as_ref().filter(|_| self.is_over()) {
            let (graph, roster) = (&self.world.resource::<Router>().graph, self.world.resource());
            let inspection = doubts::Inspection { building, venue: &level.site.0, graph, roster };
            let in_reach = LazyCell::new(|| inspection.exits_reached(self.world.resource(), 0.0));
            measure::doubts(&self.world, building, |exit| in_reach[exit])
                .into_iter()
                .chain(fire::doubts(&self.world, self.time()))
                .for_each(|fault| report.warning(fault));
        }
        level.source.problems(report)
    }

    /// The level's name.
    #[doc(hidden)]
    pub fn name(&self) -> &str {
        &self.level().name
    }

    /// The air of the level, if it has any smoke or fire.
    #[doc(hidden)]
    pub fn fire(&self) -> Option<&std::sync::Arc<fire::Scenario>> {
        self.level().fire.as_ref()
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
        let mut twin = Self {
            unedited: self.unedited.clone(),
            gpu: self.gpu.as_ref().map(GpuStepper::twin),
            failure: self.failure.clone(),
            ..Self::empty(CrowdPlugin::of(&self.world).clone())
        };
        self.level().models.copy(&self.world, &mut twin.world);
        copy_run(&self.world, &mut twin.world);
        twin
    }
}
