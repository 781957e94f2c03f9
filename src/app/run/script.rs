//! All that it takes to make a run again: for a film of it, or to play it beside another.

use std::sync::Arc;

use throng_engine::elements::Placed;
use throng_engine::elements::camera::Camera;
use throng_engine::level::{Backend, Level, Problems};
use throng_engine::simulation::{Command, CrowdPlugin, Simulation};

/// A level's own, with their ids.
pub(in crate::app) type Cameras = Arc<[(String, Camera)]>;

pub(in crate::app) fn cameras_of(simulation: &Simulation) -> Cameras {
    let placed = simulation.world().get_resource::<Placed<Camera>>().into_iter().flat_map(|placed| placed.iter());
    placed.map(|camera| (camera.id().to_owned(), Camera::clone(camera))).collect()
}

#[derive(Clone)]
pub(in crate::app) struct Script {
    start: CrowdPlugin,
    /// The text that it starts from.
    pub level: Level,
    begins_with_avoidance: bool,
    /// These hold from before anybody is placed.
    settings: Vec<Command>,
    commands: Vec<(u64, Command)>,
}

impl Script {
    /// `start` is at time 0.
    pub fn of(start: &Simulation) -> Self {
        let settings = start.commands().iter().map(|(_, setting)| setting.clone()).collect();
        let (level, begins_with_avoidance) = (start.source().clone(), start.has_avoidance());
        Self { start: start.unedited().clone(), level, begins_with_avoidance, settings, commands: Vec::new() }
    }

    /// `all` begin with its settings.
    pub fn with_commands(&self, all: &[(u64, Command)]) -> Self {
        Self { commands: all[self.settings.len()..].to_vec(), ..self.clone() }
    }

    /// With avoidance off whenever this has it on, and on whenever this has it off.
    pub fn with_other_avoidance(&self) -> Self {
        let mut script = Self { begins_with_avoidance: !self.begins_with_avoidance, ..self.clone() };
        script.settings.push(Command::SetAvoidance(script.begins_with_avoidance));
        for (_, command) in &mut script.commands {
            if let Command::SetAvoidance(is_on) = command {
                *is_on ^= true;
            }
        }
        script
    }

    /// From start to end, at that model's own time step, and on the CPU, which runs every model.
    pub fn with_model(&self, model: &str) -> Result<Self, Problems> {
        let level = self.level.clone().with("simulation.model", model).with("simulation.backend", Backend::Cpu.name());
        let (start, mut script) = (CrowdPlugin::new(&level)?, self.clone());
        script.settings.retain(|setting| !is_of_the_model(setting));
        script.commands.retain(|(_, command)| !is_of_the_model(command));
        let ticks_a_tick = self.start.time_step() / start.time_step();
        script.commands.iter_mut().for_each(|(tick, _)| *tick = (*tick as f64 * ticks_a_tick).round() as u64);
        Ok(Self { start, level, ..script })
    }

    /// At time 0, with every command waiting for its tick.
    pub fn begin(&self) -> Result<Simulation, Problems> {
        let mut simulation = self.begin_alone()?;
        self.commands.iter().for_each(|(tick, command)| simulation.send_at(*tick, command.clone()));
        Ok(simulation)
    }

    /// At time 0, with its settings and none of its [`Self::commands`].
    pub fn begin_alone(&self) -> Result<Simulation, Problems> {
        let mut simulation = Simulation::from_plugin(self.start.clone())?;
        if !self.settings.is_empty() {
            simulation = simulation.restarted_with(self.settings.iter().cloned());
        }
        simulation.map_density();
        Ok(simulation)
    }

    pub fn commands(&self) -> &[(u64, Command)] {
        &self.commands
    }
}

pub(super) fn is_of_the_model(command: &Command) -> bool {
    matches!(command, Command::SetModel(_) | Command::SetBackend(_))
}
