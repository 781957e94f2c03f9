//! The thread that steps a simulation, carries out the window's orders, and publishes what it finds.

mod branching;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use throng_engine::level::Problems;
use throng_engine::simulation::Simulation;

use super::history::History;
use super::pace::Pace;
use super::twin::Twin;
use super::{Cameras, Inspection, Loaded, Order, Record, Revisions, Rival, Setup, Status};
use super::{LEVEL_EDITED, cameras_of};
use crate::app::frame::Framer;
use crate::app::plan::Plan;
use crate::app::terminal::tell_terminal;

/// No screen shows frames that come faster than this.
const SHORTEST_FRAME_GAP: Duration = Duration::from_millis(8);
/// The gap is also at least this many times what a frame costs to take, so a large crowd spends its time stepping.
const GAP_PER_FRAME_COST: u32 = 4;
/// A replay that is over sooner than this shows only where it arrives.
const QUIET_SEEK: Duration = Duration::from_millis(250);
const MOST_EARLIER_RUNS: usize = 4;
/// A twin makes at most so many steps before orders are heard again.
const TWIN_STEPS: usize = 8;

pub(super) struct Worker {
    pub simulation: Simulation,
    history: History,
    record: Record,
    revisions: Revisions,
    /// The edited level at time 0, until a restart takes it.
    next_start: Option<Box<Simulation>>,
    earlier: Vec<Arc<Record>>,
    setup: Arc<Setup>,
    written_setup: Arc<Setup>,
    plan: Arc<Plan>,
    framer: Framer,
    cameras: Cameras,
    twin: Option<Twin>,
    /// The seconds for which the twin has gone on since this run's end.
    overtime: f64,
    pace: Pace,
    seeking: Option<u64>,
    /// They wait for a replay to arrive, since a command belongs to the tick that the user chose.
    waiting: VecDeque<Order>,
    refusal: Option<Arc<Problems>>,
    orders_obeyed: u64,
    /// The real time over which the last step is shown.
    glide: Duration,
    next_frame: Instant,
}

impl Worker {
    pub fn new(Loaded { mut simulation, plan, kept }: Loaded) -> Self {
        let written_setup = Arc::new(Setup::of(&simulation));
        let changes = kept.settings.iter().map(|setting| written_setup.describe(setting)).collect();
        if !kept.settings.is_empty() {
            simulation = simulation.restarted_with(kept.settings);
        }
        let mut worker = Self {
            history: History::new(&simulation),
            record: Record::new(kept.runs.last().map_or(1, |last| last.number + 1), &simulation, changes),
            revisions: Revisions::starting_with(simulation.source()),
            next_start: None,
            earlier: Vec::new(),
            setup: Arc::new(Setup::of(&simulation)),
            written_setup,
            plan: Arc::new(plan),
            framer: Framer::default(),
            cameras: cameras_of(&simulation),
            twin: None,
            overtime: 0.0,
            pace: Pace::new(None),
            seeking: None,
            waiting: VecDeque::new(),
            refusal: None,
            orders_obeyed: 0,
            glide: Duration::ZERO,
            next_frame: Instant::now(),
            simulation,
        };
        kept.runs.into_iter().for_each(|run| worker.keep(run));
        worker.compare(kept.rival);
        worker
    }

    pub fn serve(mut self, inbox: &Receiver<Order>, publish: impl Fn(Status)) {
        loop {
            let order = match self.next_step() {
                Some(due) => inbox.recv_timeout(due.saturating_duration_since(Instant::now())),
                None => inbox.recv().map_err(RecvTimeoutError::from),
            };
            let has_news = match order {
                Ok(order) => {
                    std::iter::once(order).chain(inbox.try_iter()).for_each(|order| self.take(order));
                    self.seeking.is_none()
                }
                Err(RecvTimeoutError::Timeout) => self.advance(),
                Err(RecvTimeoutError::Disconnected) => return,
            };
            if let Some(failure) = self.simulation.failure() {
                tell_terminal(failure);
                return publish(self.status());
            }
            if has_news || self.next_frame <= Instant::now() {
                let began = Instant::now();
                publish(self.status());
                let gap = SHORTEST_FRAME_GAP.max(GAP_PER_FRAME_COST * began.elapsed());
                self.next_frame = began + if self.seeking.is_some() { gap.max(QUIET_SEEK) } else { gap };
            }
        }
    }

    /// When a step is due. `None` if only an order can change anything.
    pub fn next_step(&self) -> Option<Instant> {
        let is_late = self.seeking.is_some() || self.is_twin_behind();
        is_late
            .then(Instant::now)
            .or((self.pace.speed.is_some() && !self.are_both_over()).then_some(self.pace.next_step))
    }

    fn are_both_over(&self) -> bool {
        self.simulation.is_over() && self.twin.as_ref().is_none_or(|twin| twin.simulation.is_over())
    }

    /// What the clock of both runs shows.
    fn time(&self) -> f64 {
        self.simulation.time() + self.overtime
    }

    fn is_twin_behind(&self) -> bool {
        self.twin.as_ref().is_some_and(|twin| twin.is_behind(self.time()))
    }

    fn lead_twin(&mut self) {
        let time = self.time();
        self.twin.iter_mut().for_each(|twin| twin.approach(time, TWIN_STEPS));
    }

    fn compare(&mut self, rival: Option<Rival>) {
        let twin = rival.map(|rival| Twin::new(rival, &self.record)).transpose();
        self.overtime = 0.0;
        self.twin = twin.unwrap_or_else(|why| {
            self.refusal = Some(Arc::new(why));
            None
        });
    }

    pub fn take(&mut self, order: Order) {
        // While the timeline is dragged, each place overrules the last.
        let is_timed =
            matches!(order, Order::Step | Order::Restart | Order::Send(_) | Order::Lend(_) | Order::Revise(..));
        let must_wait = !self.waiting.is_empty() || is_timed;
        if self.seeking.is_some() && must_wait {
            self.waiting.push_back(order);
        } else {
            self.carry_out(order);
        }
    }

    /// Makes the step that is due. True if the window must be shown it.
    pub fn advance(&mut self) -> bool {
        if let Some(target) = self.seeking {
            self.step();
            if self.simulation.tick() >= target {
                (self.seeking, self.pace) = (None, Pace::new(self.pace.speed));
                std::mem::take(&mut self.waiting).into_iter().for_each(|order| self.take(order));
            }
            return self.seeking.is_none();
        }
        if self.is_twin_behind() {
            self.lead_twin();
            return !self.is_twin_behind();
        }
        let (began, interval) = (Instant::now(), self.pace.begin_step(self.simulation.time_step()));
        self.step();
        self.glide = interval.max(began.elapsed());
        self.are_both_over() || self.next_frame + interval / 2 <= self.pace.next_step
    }

    fn carry_out(&mut self, order: Order) {
        self.orders_obeyed += 1;
        self.glide = Duration::ZERO;
        match order {
            Order::Play(speed) => self.pace = Pace::new(Some(speed)),
            Order::Pause => self.pace = Pace::new(None),
            Order::Step if self.are_both_over() => {}
            Order::Step => self.step(),
            Order::Seek(tick) => self.seek(tick),
            Order::Restart => self.restart(),
            Order::Send(command) => self.send(command),
            Order::Lend(borrower) => _ = borrower.send(self.simulation.editor()),
            // The run has passed another edit since these were prepared. The editor will see that, and try again.
            Order::Revise(from, _) if from != self.revisions.at(self.simulation.tick()) => {}
            Order::Revise(_, edits) => self.revise(edits),
            Order::Relabel(level) => self.revisions.relabel(level),
            Order::Compare(rival) => self.compare(rival),
            Order::StartFrom(revision, start) => {
                self.cameras = cameras_of(&start);
                (self.revisions.next_start, self.next_start) = (revision, Some(start));
            }
            Order::Show(wanted) => self.framer.wanted = wanted,
            Order::ForgetEarlierRuns => self.earlier.clear(),
        }
    }

    fn step(&mut self) {
        if self.simulation.is_over() {
            self.overtime += self.simulation.time_step();
            return self.lead_twin();
        }
        let (commands, refusals) = (self.simulation.commands().len(), self.simulation.refusals().len());
        let is_new_ground = self.simulation.tick() == self.record.last_tick;
        self.history.step(&mut self.simulation);
        // On new ground, the only commands that wait are edits.
        if let Some((tick, why)) = self.simulation.refusals().get(refusals).filter(|_| is_new_ground).cloned() {
            self.revisions.refuse_from(tick, why);
            self.record.changes.retain(|(at, _)| *at < tick);
            self.history.plan(&mut self.simulation, &[]);
            self.read_script();
        }
        self.record.note(&mut self.simulation);
        if self.simulation.commands().len() != commands {
            self.read_setup();
        }
        self.lead_twin();
    }

    fn read_script(&mut self) {
        self.record.script = Arc::new(self.record.script.with_commands(self.history.script()));
    }

    fn read_setup(&mut self) {
        self.setup = Arc::new(Setup::of(&self.simulation));
    }

    fn seek(&mut self, tick: u64) {
        let is_beyond_the_end = self.twin.is_some() && self.record.summary.is_some();
        self.overtime =
            if is_beyond_the_end { self.record.time_of(tick.saturating_sub(self.record.last_tick)) } else { 0.0 };
        let tick = tick.min(self.record.last_tick);
        self.history.approach(&mut self.simulation, tick);
        self.lead_twin();
        self.read_setup();
        if self.seeking.is_none() {
            self.next_frame = Instant::now() + QUIET_SEEK;
        }
        self.seeking = Some(tick).filter(|tick| *tick > self.simulation.tick());
        self.pace = Pace::new(self.pace.speed);
    }

    fn restart(&mut self) {
        if !self.history.has_changes() && self.next_start.is_none() {
            return self.seek(0);
        }
        let settings = self.setup.changes_from(&self.written_setup);
        let mut changes: Vec<String> = settings.iter().map(|setting| self.written_setup.describe(setting)).collect();
        let first_text = self.revisions.at(0);
        if let Some(start) = self.next_start.take() {
            (self.written_setup, self.simulation) = (Arc::new(Setup::of(&start)), *start);
            self.simulation.map_density();
        }
        self.simulation = self.simulation.restarted_with(settings);
        self.revisions = Revisions::starting_with(self.simulation.source());
        self.history = History::new(&self.simulation);
        self.read_setup();
        // A run that never began is not counted.
        let number = self.record.number + u32::from(self.record.last_tick > 0);
        changes.extend((number > 1 && self.revisions.at(0) != first_text).then(|| LEVEL_EDITED.to_owned()));
        self.begin(Record::new(number, &self.simulation, changes));
        self.overtime = 0.0;
        if let Some(twin) = self.twin.take_if(|twin| twin.is_derived()) {
            self.compare(Some(twin.rival));
        }
        self.lead_twin();
        self.pace = Pace::new(self.pace.speed);
    }

    fn begin(&mut self, next: Record) {
        let old = std::mem::replace(&mut self.record, next);
        self.keep(Arc::new(old));
    }

    fn keep(&mut self, run: Arc<Record>) {
        self.earlier.extend(Some(run).filter(|run| run.last_tick > 0));
        if self.earlier.len() > MOST_EARLIER_RUNS {
            // One that was never finished has no time to compare with.
            let unfinished = self.earlier[..MOST_EARLIER_RUNS].iter().position(|run| run.summary.is_none());
            self.earlier.remove(unfinished.unwrap_or(0));
        }
    }

    pub fn status(&mut self) -> Status {
        let will_stay = self.next_step().is_none();
        self.framer.clock = self.time();
        let mut frame = self.framer.frame_of_run(&mut self.simulation, will_stay);
        let (time, first, glide) = (self.time(), (&self.record, &*self.setup), (!will_stay).then_some(self.glide));
        let beside = self.twin.as_mut().map(|twin| twin.beside(first, time, self.framer.wanted, glide));
        let simulation = &self.simulation;
        // An edit has been made, or gone back over.
        if !self.plan.is_of(simulation) {
            self.plan = Arc::new(Plan::new(simulation));
        }
        frame.glide = if self.overtime > 0.0 { Duration::ZERO } else { self.glide };
        frame.speed_reached = self.pace.reached;
        Status {
            plan: Arc::clone(&self.plan),
            frame: Arc::new(frame),
            tick: simulation.tick(),
            overtime: (self.overtime / simulation.time_step()).round() as u64,
            seeking: self.seeking,
            setup: Arc::clone(&self.setup),
            written_setup: Arc::clone(&self.written_setup),
            record: self.record.clone(),
            revisions: self.revisions.clone(),
            earlier: self.earlier.clone(),
            beside,
            cameras: Arc::clone(&self.cameras),
            inspected: self.framer.wanted.selected.and_then(|id| Inspection::of(id, simulation, self.setup.tuning())),
            refusal: self.refusal.clone(),
            has_gpu_failed: simulation.failure().is_some(),
            orders_obeyed: self.orders_obeyed,
        }
    }
}
