//! The models that a level may name, and switching between them.

use std::sync::Arc;

use bevy::prelude::*;

use super::simple::Simple;
use super::{Model, ModelPlugin};
use crate::crowd::Memory;
use crate::level::{Fields, Node, Report};
use crate::tick::{Stage, Tick};

type Reader = fn(&mut Fields, &[&str]) -> Option<Arc<dyn Ready>>;

/// The models that a level may name. [`Models::default`] has the built-in ones.
#[derive(Clone)]
pub struct Models(Vec<(&'static str, Reader)>);

impl Models {
    /// These and one more. It replaces any that has the same name.
    #[must_use]
    pub fn with<M: Model>(mut self) -> Self {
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

    /// Reads the parameters of every model, since any may be switched to.
    pub(crate) fn read(
        &self,
        chosen: Option<&Node>,
        tables: &Node,
        crowds: &[&str],
        report: &mut Report,
    ) -> Option<ModelSet> {
        let names: Vec<(&str, usize)> = self.names().zip(0..).collect();
        let chosen =
            report.keep(chosen.map_or(Ok(0), |node| node.choice(&names)).map_err(|fault| fault.about("the model")));
        let (mut given, empty) = (Fields::new(tables, "[models]", report)?, Node::empty_table());
        let read = |(name, read): &(&'static str, Reader)| {
            let mut fields = Fields::new(given.node(name).unwrap_or(&empty), format!("[models.{name}]"), given.report)?;
            let model = read(&mut fields, crowds);
            fields.finish().and(model)
        };
        let all: Vec<_> = self.0.iter().map(read).collect();
        given.finish();
        Some(ModelSet { all: all.into_iter().collect::<Option<_>>()?, first: chosen? })
    }
}

/// A [`ModelPlugin`] with its parameters read, and its type forgotten.
trait Ready: Send + Sync {
    fn name(&self) -> &'static str;
    fn time_step(&self) -> f64;
    fn add_systems(&self, app: &mut App);
    fn activate(&self, world: &mut World);
    fn copy(&self, from: &World, to: &mut World);
}

impl<M: ModelPlugin> Ready for M {
    fn name(&self) -> &'static str {
        M::NAME
    }

    fn time_step(&self) -> f64 {
        M::TIME_STEP
    }

    fn add_systems(&self, app: &mut App) {
        let is_active = |active: Res<ActiveModel>| active.0 == M::NAME;
        // Only one model runs in a tick, so their order does not matter.
        app.add_systems(Tick, M::systems().run_if(is_active).in_set(Stage::Steer).ambiguous_with(Stage::Steer));
    }

    fn activate(&self, world: &mut World) {
        world.insert_resource(ActiveModel(M::NAME));
        world.insert_resource(self.senses());
        world.insert_resource(self.locomotion());
        world.insert_resource(self.clone());
        world.query::<&mut Memory>().iter_mut(world).for_each(|mut memory| *memory = Memory::default());
    }

    fn copy(&self, from: &World, to: &mut World) {
        self.activate(to);
        to.insert_resource(from.resource::<M>().clone());
    }
}

#[derive(Resource, Clone, Copy)]
pub(crate) struct ActiveModel(pub &'static str);

/// Every model, as one level sets it up.
pub(crate) struct ModelSet {
    all: Vec<Arc<dyn Ready>>,
    first: usize,
}

impl ModelSet {
    pub fn time_step(&self) -> f64 {
        self.all[self.first].time_step()
    }

    pub fn install(&self, app: &mut App) {
        self.all.iter().for_each(|model| model.add_systems(app));
        self.all[self.first].activate(app.world_mut());
    }

    fn find(&self, name: &str) -> Option<&dyn Ready> {
        self.all.iter().find(|model| model.name() == name).map(|model| &**model)
    }

    /// The model that `name` means, in any letter case.
    pub fn name(&self, name: &str) -> Option<&'static str> {
        self.all.iter().map(|model| model.name()).find(|known| known.eq_ignore_ascii_case(name.trim()))
    }

    /// Starts a model afresh, unless it is running already.
    pub fn switch_to(&self, name: &str, world: &mut World) {
        if let Some(model) = self.find(name).filter(|_| world.resource::<ActiveModel>().0 != name) {
            model.activate(world);
        }
    }

    /// Copies the running model into a world that has no people yet.
    pub fn copy(&self, from: &World, to: &mut World) {
        if let Some(model) = self.find(from.resource::<ActiveModel>().0) {
            model.copy(from, to);
        }
    }
}
