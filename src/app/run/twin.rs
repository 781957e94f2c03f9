//! A second run, which is kept to the clock of the first and shown beside it.

use std::sync::Arc;
use std::time::Duration;

use throng_engine::level::{Level, Problems, printable};
use throng_engine::simulation::{Command, ModelName, Simulation};

use super::history::History;
use super::script::is_of_the_model;
use super::{Record, Script, Setup};
use crate::app::frame::{Frame, Framer};
use crate::app::plan::Plan;
use crate::app::wanted::Wanted;

/// What a run is compared with.
#[derive(Clone)]
pub(in crate::app) enum Rival {
    /// Itself, with avoidance the other way. Like the next, it shares every other change.
    OtherAvoidance,
    Model(ModelName),
    Earlier(Arc<Record>),
    Design(Level),
}

/// What the window is told of the twin.
#[derive(Clone)]
pub(in crate::app) struct Beside {
    pub rival: Rival,
    /// Of the first run, and of this one.
    pub names: [String; 2],
    pub plan: Arc<Plan>,
    pub frame: Arc<Frame>,
    pub script: Arc<Script>,
    pub is_behind: bool,
    /// The furthest that it has gone, in seconds, and whether that was its end.
    pub reached: f64,
    pub has_ended: bool,
}

pub(super) struct Twin {
    pub rival: Rival,
    pub simulation: Simulation,
    history: History,
    script: Arc<Script>,
    framer: Framer,
    plan: Arc<Plan>,
    reached: (f64, bool),
}

impl Twin {
    pub fn new(rival: Rival, record: &Record) -> Result<Self, Problems> {
        let first = &record.script;
        let script = match &rival {
            Rival::OtherAvoidance => first.with_other_avoidance(),
            Rival::Model(model) => first.with_model(model.as_str())?,
            Rival::Earlier(run) => Script::clone(&run.script),
            Rival::Design(level) => Script::of(&Simulation::new(&level.clone().with("simulation.seed", record.seed))?),
        };
        let mut simulation = script.begin_alone()?;
        let mut history = History::new(&simulation);
        history.plan(&mut simulation, script.commands());
        let plan = Arc::new(Plan::new(&simulation));
        Ok(Self {
            rival,
            simulation,
            history,
            script: Arc::new(script),
            framer: Framer::default(),
            plan,
            reached: (0.0, false),
        })
    }

    /// Whether it is made anew when the first run is.
    pub fn is_derived(&self) -> bool {
        matches!(self.rival, Rival::OtherAvoidance | Rival::Model(_))
    }

    fn tick_at(&self, time: f64) -> u64 {
        (time / self.simulation.time_step()).round() as u64
    }

    pub fn is_behind(&self, time: f64) -> bool {
        self.simulation.tick() < self.tick_at(time) && !self.simulation.is_over()
    }

    /// Goes back if it must, and then makes at most `steps` towards `time`.
    pub fn approach(&mut self, time: f64, steps: usize) {
        let tick = self.tick_at(time);
        self.history.approach(&mut self.simulation, tick);
        for _ in 0..steps {
            if !self.is_behind(time) {
                return;
            }
            self.history.step(&mut self.simulation);
            if self.simulation.time() >= self.reached.0 {
                self.reached = (self.simulation.time(), self.simulation.is_over());
            }
        }
    }

    /// The first run has been sent `command` at `time`, and has only these edits left to come, at their times.
    pub fn share(&mut self, command: &Command, time: f64, later: &[(f64, Command)]) {
        if self.is_derived() {
            self.approach(time, usize::MAX);
            let timed = [(time, command)].into_iter().chain(later.iter().map(|(time, edit)| (*time, edit)));
            let own = timed.filter_map(|(time, command)| Some((self.tick_at(time), mirrored(&self.rival, command)?)));
            let own: Vec<_> = own.collect();
            self.history.plan(&mut self.simulation, &own);
            self.reached = (self.simulation.time(), self.simulation.is_over());
            self.script = Arc::new(self.script.with_commands(self.history.script()));
        }
    }

    pub fn beside(&mut self, first: (&Record, &Setup), time: f64, wanted: Wanted, glide: Option<Duration>) -> Beside {
        (self.framer.wanted, self.framer.clock) = (wanted, time);
        let mut frame = self.framer.frame_of_run(&mut self.simulation, glide.is_none());
        frame.glide = glide.filter(|_| !self.simulation.is_over()).unwrap_or_default();
        if !self.plan.is_of(&self.simulation) {
            self.plan = Arc::new(Plan::new(&self.simulation));
        }
        let ((record, setup), own) = (first, &self.simulation);
        let names = match &self.rival {
            Rival::OtherAvoidance => {
                // What is counted under the name was made before the switch too.
                let mut switches =
                    own.commands().iter().filter(|(tick, it)| *tick > 0 && matches!(it, Command::SetAvoidance(_)));
                let since = switches
                    .next_back()
                    .map(|(tick, _)| format!(" since {:.1} s", record.time_of(*tick)))
                    .unwrap_or_default();
                [setup.has_avoidance, own.has_avoidance()]
                    .map(|is_on| format!("Avoidance {}{since}", if is_on { "on" } else { "off" }))
            }
            Rival::Model(_) => [setup.tuning().name(), own.model()].map(|model| format!("Model {model}")),
            Rival::Earlier(run) => [record.number, run.number].map(|number| format!("Run {number}")),
            Rival::Design(level) => [&record.script.level, level].map(|level| file_name(level.file())),
        };
        let (plan, script) = (Arc::clone(&self.plan), Arc::clone(&self.script));
        Beside {
            rival: self.rival.clone(),
            names,
            plan,
            frame: Arc::new(frame),
            script,
            is_behind: self.is_behind(time),
            reached: self.reached.0,
            has_ended: self.reached.1,
        }
    }
}

/// What a twin that is derived from a run makes of that run's command.
fn mirrored(rival: &Rival, command: &Command) -> Option<Command> {
    match (rival, command) {
        (Rival::OtherAvoidance, Command::SetAvoidance(is_on)) => Some(Command::SetAvoidance(!is_on)),
        (Rival::Model(_), command) if is_of_the_model(command) => None,
        _ => Some(command.clone()),
    }
}

fn file_name(path: &str) -> String {
    printable(&std::path::Path::new(path).file_name().map_or(path.into(), std::ffi::OsStr::to_string_lossy))
}
