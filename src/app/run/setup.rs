//! The values that the user can change while a level runs.

use throng_engine::crowd::{Influence, Switches};
use throng_engine::level::{Backend, printable};
use throng_engine::models::Tuning;
use throng_engine::simulation::{Command, ModelName, Simulation};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) struct Setup {
    pub has_avoidance: bool,
    /// `None` follows avoidance.
    pub contact: Option<bool>,
    /// Which of `models` runs.
    pub running: usize,
    pub models: Vec<(ModelName, Tuning)>,
    pub influences: Vec<Influence>,
    pub backend: Backend,
    /// What keeps the level off the GPU, whatever the model.
    pub gpu_lacks: Option<String>,
}

impl Setup {
    pub fn of(simulation: &Simulation) -> Self {
        let tuned = |name: ModelName| Some((name, simulation.tuning(name.as_str())?));
        let models: Vec<_> = simulation.model_names().filter_map(tuned).collect();
        Self {
            has_avoidance: simulation.has_avoidance(),
            contact: simulation.world().resource::<Switches>().contact,
            running: models.iter().position(|(name, _)| name.as_str() == simulation.model()).unwrap_or(0),
            models,
            influences: Influence::all(simulation.world()).collect(),
            backend: simulation.backend(),
            gpu_lacks: simulation.unfit_for_gpu().map(|fault| fault.cause),
        }
    }

    /// Of the model that runs.
    pub fn tuning(&self) -> &Tuning {
        &self.models[self.running].1
    }

    /// As the simulation will, so that the controls need not wait for a slow tick.
    pub fn apply(&mut self, command: &Command) {
        match command {
            Command::SetAvoidance(on) => self.has_avoidance = *on,
            Command::SetContact(on) => self.contact = *on,
            Command::SetBackend(backend) => self.backend = *backend,
            Command::SetModel(model) => {
                self.running = self.models.iter().position(|(name, _)| name == model).unwrap_or(self.running);
            }
            Command::Tune(tuning) => {
                let namesakes = self.models.iter_mut().filter(|(name, _)| name.as_str() == tuning.name());
                namesakes.for_each(|(_, old)| old.clone_from(tuning));
            }
            Command::SetInfluence(influence) => {
                let namesakes = self.influences.iter_mut().filter(|old| old.crowd == influence.crowd);
                namesakes.for_each(|old| old.clone_from(influence));
            }
            _ => {}
        }
    }

    /// The commands that turn `other` into this.
    pub fn changes_from(&self, other: &Self) -> Vec<Command> {
        let to =
            |backend| (self.backend == backend && other.backend != backend).then_some(Command::SetBackend(backend));
        // The GPU would refuse another model, so it is left first and gone to last.
        let switches = [
            to(Backend::Cpu),
            (self.has_avoidance != other.has_avoidance).then_some(Command::SetAvoidance(self.has_avoidance)),
            (self.contact != other.contact).then_some(Command::SetContact(self.contact)),
            (self.running != other.running).then_some(Command::SetModel(self.models[self.running].0)),
            to(Backend::Gpu),
        ];
        let tunings = self.models.iter().filter(|model| !other.models.contains(model));
        let influences = self.influences.iter().filter(|influence| !other.influences.contains(influence));
        (switches.into_iter().flatten())
            .chain(tunings.map(|(_, tuning)| Command::Tune(tuning.clone())))
            .chain(influences.cloned().map(Command::SetInfluence))
            .collect()
    }

    /// What `command` would change here, in a few words.
    pub fn describe(&self, command: &Command) -> String {
        let state = |is_on: bool| if is_on { "on" } else { "off" };
        match command {
            Command::SetAvoidance(on) => format!("avoidance {}", state(*on)),
            Command::SetContact(on) => format!("contact {}", on.map_or("as avoidance", state)),
            Command::SetModel(name) => format!("model {}", name.as_str()),
            Command::SetBackend(backend) => format!("on the {}", backend.name().to_uppercase()),
            Command::Tune(tuning) => {
                let old = self.models.iter().find(|(name, _)| name.as_str() == tuning.name());
                describe_changes(old.map_or(&[], |(_, old)| old.changes()), tuning.changes())
            }
            Command::SetInfluence(influence) => format!("influence in {}", printable(&influence.crowd)),
            Command::DragProp(id, _) => format!("{} dragged", printable(id)),
            _ => super::LEVEL_EDITED.to_owned(),
        }
    }
}

fn describe_changes(old: &[(String, String)], new: &[(String, String)]) -> String {
    /// A value longer than this is a text, such as a rule base.
    const LONGEST_VALUE: usize = 24;
    let set = new.iter().filter(|change| !old.contains(change)).map(|(key, value)| {
        format!("{key} {}", if value.len() > LONGEST_VALUE { "edited" } else { value.trim_matches('"') })
    });
    let reset = old.iter().filter(|(key, _)| new.iter().all(|(kept, _)| kept != key));
    set.chain(reset.map(|(key, _)| format!("{key} reset"))).collect::<Vec<_>>().join(", ").replace('_', " ")
}
