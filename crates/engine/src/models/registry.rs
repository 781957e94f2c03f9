//! The models that a level may name, and switching between them.

use std::sync::Arc;

use bevy::prelude::*;

use super::simple::{Forgetful, Simple};
use super::tuning::{Origin, Tuning};
use super::{Model, ModelPlugin, ModelWithMemory};
use crate::crowd::{Carried, Memory};
use crate::level::{Node, Report, TableReader};
use crate::routing::RoutingParameters;
use crate::tick::{Stage, Tick};

pub(super) type Reader = fn(&mut TableReader, &[&str]) -> Option<Arc<dyn Ready>>;

/// The models that a level may name. [`Models::default`] has the built-in ones.
#[derive(Clone)]
pub struct Models(Vec<(&'static str, Reader)>);

impl Models {
    /// These and one more. It replaces any that has the same name.
    #[must_use]
    pub fn with<M: Model>(self) -> Self {
        self.with_memory::<Forgetful<M>>()
    }

    /// The same for a model that remembers something of each person.
    #[must_use]
    pub fn with_memory<M: ModelWithMemory>(mut self) -> Self {
        self.add::<Simple<M>>();
        self
    }

    /// As a level or `--model` names them.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.0.iter().map(|(name, _)| *name)
    }

    pub(super) fn none() -> Self {
        Self(Vec::new())
    }

    pub(super) fn add<M: ModelPlugin>(&mut self) {
        let reader: Reader = |fields, crowds| Some(Arc::new(M::read(fields, crowds)?));
        match self.0.iter_mut().find(|(name, _)| *name == M::NAME) {
            Some(known) => known.1 = reader,
            None => self.0.push((M::NAME, reader)),
        }
    }

    /// Reads the parameters of every model, since any may be switched to. What an `earlier` set has read is reused.
    pub(crate) fn read(
        &self,
        chosen: Option<&Node>,
        tables: &Node,
        crowds: &[&str],
        earlier: Option<&ModelSet>,
        report: &mut Report,
    ) -> Option<ModelSet> {
        let names: Vec<(&str, usize)> = self.names().zip(0..).collect();
        let chosen =
            report.keep(chosen.map_or(Ok(0), |node| node.choice(&names)).map_err(|fault| fault.about("the model")));
        let (mut given, empty) = (TableReader::new(tables, "[models]", report)?, Node::empty_table());
        let read = |&(name, read): &(&'static str, Reader)| {
            let (table, crowds) = (given.named(name).unwrap_or(&empty).clone(), crowds.iter().map(|id| (*id).into()));
            let origin = Origin { name, read, table, crowds: crowds.collect() };
            let unchanged = earlier.and_then(|set| set.find(name)).filter(|tuning| tuning.stems_from(&origin));
            unchanged.cloned().or_else(|| Tuning::read(origin, given.report))
        };
        let all: Vec<_> = self.0.iter().map(read).collect();
        given.finish();
        Some(ModelSet { all: all.into_iter().collect::<Option<_>>()?, first: chosen? })
    }
}

/// A [`ModelPlugin`] with its parameters read, and its type forgotten.
pub(super) trait Ready: Send + Sync {
    fn time_step(&self) -> f64;
    fn routing(&self) -> RoutingParameters;
    fn add_systems(&self, app: &mut App);
    fn activate(&self, world: &mut World);
    /// Takes over from the same model with other parameters. People keep their `Memory`.
    fn take_over(&self, world: &mut World);
    fn copy(&self, from: &World, to: &mut World);
    fn rules(&self) -> Option<&dyn super::Rules>;
}

impl<M: ModelPlugin> Ready for M {
    fn time_step(&self) -> f64 {
        M::TIME_STEP
    }

    fn routing(&self) -> RoutingParameters {
        M::routing()
    }

    fn add_systems(&self, app: &mut App) {
        M::register(app);
        let is_active = |active: Res<ActiveModel>| active.0 == M::NAME;
        // Only one model runs in a tick, so their order does not matter.
        app.add_systems(Tick, M::systems().run_if(is_active).in_set(Stage::Steer).ambiguous_with(Stage::Steer));
    }

    fn activate(&self, world: &mut World) {
        self.take_over(world);
        M::forget_people(world);
        world
            .query_filtered::<&mut Memory, Allow<Carried>>()
            .iter_mut(world)
            .for_each(|mut memory| *memory = Memory::default());
    }

    fn take_over(&self, world: &mut World) {
        world.insert_resource(ActiveModel(M::NAME));
        world.insert_resource(self.senses());
        world.insert_resource(super::floor_field::FieldOfModel(|world| world.resource::<M>().field(world)));
        world.insert_resource(self.locomotion());
        world.insert_resource(self.clone());
    }

    fn copy(&self, from: &World, to: &mut World) {
        from.resource::<M>().take_over(to);
    }

    fn rules(&self) -> Option<&dyn super::Rules> {
        ModelPlugin::rules(self)
    }
}

#[derive(Resource, Clone, Copy)]
pub(crate) struct ActiveModel(pub &'static str);

/// The models whose parameters a command has changed.
#[derive(Resource, Clone, Default)]
struct Tuned(Vec<Tuning>);

/// Every model, as one level sets it up.
pub(crate) struct ModelSet {
    all: Vec<Tuning>,
    first: usize,
}

impl ModelSet {
    pub fn time_step(&self) -> f64 {
        self.all[self.first].model.time_step()
    }

    pub(crate) fn routing(&self) -> RoutingParameters {
        self.all[self.first].model.routing()
    }

    pub fn install(&self, app: &mut App) {
        self.all.iter().for_each(|each| each.model.add_systems(app));
        self.all[self.first].model.activate(app.init_resource::<Tuned>().world_mut());
    }

    /// The model that the level names.
    pub fn first_name(&self) -> &'static str {
        self.all[self.first].name()
    }

    /// Has the running model go on with the parameters of this set, and forget what it knew of the venue.
    pub fn renew(&self, name: &str, world: &mut World) {
        if let Some(tuning) = self.tuning(name, world) {
            tuning.model.take_over(world);
        }
    }

    fn find(&self, name: &str) -> Option<&Tuning> {
        self.all.iter().find(|model| model.name() == name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.all.iter().map(Tuning::name)
    }

    /// The parameters that a model has in `world`, or would have if it were switched to.
    pub fn tuning(&self, name: &str, world: &World) -> Option<Tuning> {
        let (own, Tuned(tuned)) = (self.find(name)?, world.resource());
        let changed = tuned.iter().find(|tuning| tuning.name() == name).and_then(|tuning| tuning.carried_to(own));
        Some(changed.unwrap_or_else(|| own.clone()))
    }

    pub fn tune(&self, tuning: &Tuning, world: &mut World) {
        let Some(tuning) = self.find(tuning.name()).and_then(|own| tuning.carried_to(own)) else { return };
        if world.resource::<ActiveModel>().0 == tuning.name() {
            tuning.model.take_over(world);
        }
        let mut tuned = world.resource_mut::<Tuned>();
        tuned.0.retain(|other| other.name() != tuning.name());
        tuned.0.push(tuning);
    }

    /// The model that `name` means, in any letter case.
    pub fn name(&self, name: &str) -> Option<&'static str> {
        self.all.iter().map(|model| model.name()).find(|known| crate::level::is_same_name(known, name))
    }

    /// Starts a model afresh, unless it is running already.
    pub fn switch_to(&self, name: &str, world: &mut World) {
        if let Some(tuning) = self.tuning(name, world).filter(|_| world.resource::<ActiveModel>().0 != name) {
            tuning.model.activate(world);
        }
    }

    /// Copies the running model into a world that has no people yet.
    pub fn copy(&self, from: &World, to: &mut World) {
        to.insert_resource(from.resource::<Tuned>().clone());
        if let Some(tuning) = self.find(from.resource::<ActiveModel>().0) {
            tuning.model.copy(from, to);
        }
    }
}
