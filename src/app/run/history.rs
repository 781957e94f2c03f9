//! The past of a run: its commands, and copies of it from which any tick can be replayed.

use throng_engine::crowd::Roster;
use throng_engine::routing::{Field, Router};
use throng_engine::simulation::{Command, Simulation};

/// What the copies may take together, in bytes. The copy at time 0 is kept whatever it takes.
const BUDGET: usize = 400 << 20;
/// More copies than this would not make a rewind feel any quicker.
const MOST_COPIES: usize = 64;
/// Copies start this many simulated seconds apart. The gap doubles whenever they are too many or too large.
const FIRST_GAP: f64 = 2.0;

pub(super) struct History {
    /// Every command of this branch. The simulation is handed each only when its tick comes, so the commands of
    /// a copy are always the first of these.
    script: Vec<(u64, Command)>,
    /// In order of time, with the bytes of each.
    copies: Vec<(Simulation, usize)>,
    gap: u64,
    budget: usize,
}

impl History {
    pub fn new(start: &Simulation) -> Self {
        Self::within(BUDGET, start)
    }

    pub fn within(budget: usize, start: &Simulation) -> Self {
        let gap = (FIRST_GAP / start.time_step()).ceil() as u64;
        Self { script: start.commands().to_vec(), copies: vec![(start.clone(), bytes_of(start))], gap, budget }
    }

    /// Whether anything was changed after the start.
    pub fn has_changes(&self) -> bool {
        self.script.len() > self.copies[0].0.commands().len()
    }

    pub fn step(&mut self, simulation: &mut Simulation) {
        simulation.advance();
        self.prompt(simulation);
        let tick = simulation.tick();
        if tick.is_multiple_of(self.gap) && self.copies.last().is_some_and(|(last, _)| last.tick() < tick) {
            let bytes = bytes_of(simulation);
            while self.copies.len() > 1 && (self.copies.len() >= MOST_COPIES || self.bytes() + bytes > self.budget) {
                self.gap *= 2;
                self.copies.retain(|(copy, _)| copy.tick().is_multiple_of(self.gap));
            }
            if tick.is_multiple_of(self.gap) && self.bytes() + bytes <= self.budget {
                simulation.refresh();
                self.copies.push((simulation.clone(), bytes));
            }
        }
    }

    /// Puts these commands, in the order of their ticks, in the place of all that were still to come.
    pub fn plan(&mut self, simulation: &mut Simulation, commands: &[(u64, Command)]) {
        self.script = [simulation.commands(), commands].concat();
        self.copies.retain(|(copy, _)| copy.tick() <= simulation.tick());
        self.prompt(simulation);
    }

    pub fn script(&self) -> &[(u64, Command)] {
        &self.script
    }

    /// Puts the simulation as near before `tick` as it can be without a step.
    pub fn approach(&self, simulation: &mut Simulation, tick: u64) {
        let (copy, _) = &self.copies[self.copies.partition_point(|(copy, _)| copy.tick() <= tick) - 1];
        if !(copy.tick()..=tick).contains(&simulation.tick()) {
            *simulation = copy.clone();
            self.prompt(simulation);
        }
    }

    pub fn bytes(&self) -> usize {
        self.copies.iter().map(|(_, bytes)| bytes).sum()
    }

    fn prompt(&self, simulation: &mut Simulation) {
        let now = simulation.tick();
        for (_, command) in self.script[simulation.commands().len()..].iter().take_while(|(tick, _)| *tick <= now) {
            simulation.send(command.clone());
        }
    }
}

/// What a copy takes, reckoned on the high side.
pub(super) fn bytes_of(simulation: &Simulation) -> usize {
    /// An empty world with its schedule.
    const WORLD: usize = 200_000;
    /// The components, the snapshot, a place in a group, and what a model remembers.
    const PERSON: usize = 800;
    /// The costs of one node.
    const NODE: usize = 32;
    let (roster, router) = (simulation.world().resource::<Roster>(), simulation.world().resource::<Router>());
    let routes = NODE * router.graph.nodes.len() + router.fields.iter().map(Field::bytes).sum::<usize>();
    let routes = if router.update.is_some() { 2 * routes } else { routes };
    let density = simulation.density().map_or(0, |map| map.tiles().map(size_of_val).sum());
    WORLD + density + PERSON * roster.total() as usize + routes
}
