//! Stepping on the CPU or on the GPU, and changing from one to the other.

use bevy::math::Vec2;

use super::gpu::GpuStepper;
use super::gpu_limits::{lacks, lacks_directions, lacks_model};
use super::{Command, Simulation};
use crate::crowd::deciding::goals::Directions;
use crate::crowd::forget_messages;
use crate::level::{Backend, Fault, Place, Problems};
use crate::models::outside::{Mover, OutsideModel};
use crate::tick::Tick;

impl Simulation {
    /// What computes the steps now.
    pub fn backend(&self) -> Backend {
        if self.gpu.is_some() { Backend::Gpu } else { Backend::Cpu }
    }

    /// Why the GPU could not go on, if it could not. The run is then over, and its results are not to be used.
    pub fn failure(&self) -> Option<&Problems> {
        self.failure.as_ref()
    }

    /// The name of the graphics adapter that computes the steps, if one does.
    #[doc(hidden)]
    pub fn adapter(&self) -> Option<&str> {
        self.gpu.as_ref().map(GpuStepper::adapter)
    }

    /// The crowd's buffers, if it has made its last step on the GPU and has not been changed since.
    #[cfg(feature = "gpu")]
    #[doc(hidden)]
    pub fn on_device(&self) -> Option<crate::simulation::gpu::OnDevice<'_>> {
        self.gpu.as_ref().filter(|_| self.failure.is_none())?.on_device()
    }

    /// As [`Self::step`], but on the GPU only the clock and the counts keep up. Whoever wants more, such as people, a
    /// summary or a copy, calls [`Self::refresh`] first, unless the run is over.
    #[doc(hidden)]
    pub fn advance(&mut self) {
        self.world.clear_trackers();
        forget_messages(&mut self.world);
        if self.gpu.is_some() {
            self.with_gpu(GpuStepper::step);
        } else {
            self.world.run_schedule(Tick);
        }
        self.world.check_change_ticks();
        self.apply_due_commands();
        if self.gpu.is_some() && self.is_over() {
            self.refresh();
        }
    }

    /// As [`Self::step`] on the CPU, with the velocities that `steer` gives for everybody who walks, in order of their ids.
    /// Those for whom it gives none stand. It is not among the commands, so a replay has to do it again.
    #[doc(hidden)]
    pub fn step_steered(&mut self, steer: impl FnOnce(&[Mover]) -> Vec<Vec2> + Send + Sync + 'static) {
        self.world.insert_resource(OutsideModel(Some(Box::new(steer))));
        self.step();
        self.world.remove_resource::<OutsideModel>();
    }

    /// Reads the crowd back from the GPU, if it has moved there. It does not change the run.
    #[doc(hidden)]
    pub fn refresh(&mut self) {
        self.with_gpu(GpuStepper::refresh);
    }

    fn with_gpu(&mut self, work: fn(&mut GpuStepper, &mut bevy::prelude::World) -> Result<(), Fault>) {
        if let Some(gpu) = self.gpu.as_mut().filter(|_| self.failure.is_none()) {
            let outcome = work(gpu, &mut self.world);
            self.failure = outcome.err().map(|fault| Problems::of_machine(&self.level().file, fault));
        }
    }

    /// Why the GPU cannot go on with the run as it is now, whatever the model.
    #[doc(hidden)]
    pub fn unfit_for_gpu(&self) -> Option<Fault> {
        let is_directed = self.world.resource::<Directions>().needs_cpu() || self.unedited.has_systems_of_user();
        lacks(&self.level().content).into_iter().next().or_else(|| is_directed.then(lacks_directions))
    }

    /// Fails if the GPU would be left with something that it lacks.
    pub(super) fn allow(&self, command: &Command) -> Result<(), Problems> {
        let lacks_model = |name| lacks_model(name, &Place::WholeFile);
        let lack = match command {
            Command::SetBackend(Backend::Gpu) => self.unfit_for_gpu().or_else(|| lacks_model(self.model())),
            _ if self.gpu.is_none() => None,
            Command::SetGoal(..) | Command::SetIntent(..) | Command::SetGroup(..) | Command::SetRole(..) => {
                Some(lacks_directions())
            }
            Command::SetModel(name) => lacks_model(name.0),
            Command::Edit(edit) => {
                let (before, after) = (self.level().models.first_name(), edit.level().models.first_name());
                lacks(&edit.level().content)
                    .into_iter()
                    .next()
                    .or_else(|| lacks_model(after).filter(|_| after != before))
            }
            _ => None,
        };
        lack.map_or(Ok(()), |fault| Err(Problems::of_fault(&self.level().file, fault)))
    }

    /// The world is up to date.
    pub(super) fn switch_to(&mut self, backend: Backend) -> Result<(), Problems> {
        if backend != self.backend() {
            let gpu = (backend == Backend::Gpu).then(GpuStepper::new).transpose();
            self.gpu = gpu.map_err(|fault| Problems::of_machine(&self.level().file, fault))?;
            crate::crowd::dismiss_leavers(&mut self.world);
        }
        Ok(())
    }
}
