//! Stepping on the CPU or on the GPU, and changing from one to the other.

use super::{Command, Simulation};
use crate::backend::{lacks, lacks_model};
use crate::gpu::Engine;
use crate::level::{Backend, Fault, Place, Problems};
use crate::tick::Tick;

impl Simulation {
    /// What computes the steps now.
    pub fn backend(&self) -> Backend {
        if self.engine.is_some() { Backend::Gpu } else { Backend::Cpu }
    }

    /// Why the GPU could not go on, if it could not. The run is then over, and its results are not to be used.
    pub fn failure(&self) -> Option<&Problems> {
        self.failure.as_ref()
    }

    /// The name of the graphics adapter that computes the steps, if one does.
    pub(crate) fn adapter(&self) -> Option<&str> {
        self.engine.as_ref().map(Engine::adapter)
    }

    /// The crowd's buffers, if it has made its last step on the GPU and has not been changed since.
    #[cfg(feature = "gui")]
    pub(crate) fn on_device(&self) -> Option<crate::gpu::OnDevice<'_>> {
        self.engine.as_ref().filter(|_| self.failure.is_none())?.on_device()
    }

    /// As [`Self::step`], but on the GPU only the clock and the counts keep up. Whoever wants more, such as people, a
    /// summary or a copy, calls [`Self::refresh`] first, unless the run is over.
    pub(crate) fn advance(&mut self) {
        if self.engine.is_some() {
            self.with_engine(Engine::step);
        } else {
            self.world.run_schedule(Tick);
        }
        self.world.clear_trackers();
        self.world.check_change_ticks();
        self.obey();
        if self.engine.is_some() && self.is_over() {
            self.refresh();
        }
    }

    /// Reads the crowd back from the GPU, if it has moved there. It does not change the run.
    pub(crate) fn refresh(&mut self) {
        self.with_engine(Engine::refresh);
    }

    fn with_engine(&mut self, work: fn(&mut Engine, &mut bevy::prelude::World) -> Result<(), Fault>) {
        if let Some(engine) = self.engine.as_mut().filter(|_| self.failure.is_none()) {
            self.failure =
                work(engine, &mut self.world).err().map(|fault| Problems::of_machine(&self.plugin.0.file, fault));
        }
    }

    /// Why the GPU cannot run the level as it is now, whatever the model.
    pub(crate) fn unfit_for_gpu(&self) -> Option<Fault> {
        lacks(&self.plugin.0.content).into_iter().next()
    }

    /// Fails if the GPU would be left with something that it lacks.
    pub(super) fn allow(&self, command: &Command) -> Result<(), Problems> {
        let lacks_model = |name| lacks_model(name, &Place::WholeFile);
        let lack = match command {
            Command::SetBackend(Backend::Gpu) => self.unfit_for_gpu().or_else(|| lacks_model(self.model())),
            _ if self.engine.is_none() => None,
            Command::SetModel(name) => lacks_model(name.0),
            Command::Edit(edit) => {
                let (before, after) = (self.plugin.0.models.first_name(), edit.level().models.first_name());
                lacks(&edit.level().content)
                    .into_iter()
                    .next()
                    .or_else(|| lacks_model(after).filter(|_| after != before))
            }
            _ => None,
        };
        lack.map_or(Ok(()), |fault| Err(Problems::of_file(&self.plugin.0.file, fault.cause, fault.remedy)))
    }

    /// The world is up to date.
    pub(super) fn switch_to(&mut self, backend: Backend) -> Result<(), Problems> {
        if backend != self.backend() {
            let engine = (backend == Backend::Gpu).then(Engine::new).transpose();
            self.engine = engine.map_err(|fault| Problems::of_machine(&self.plugin.0.file, fault))?;
        }
        Ok(())
    }
}
