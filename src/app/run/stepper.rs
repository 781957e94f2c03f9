//! The window's end of the thread that steps a simulation: what it can order, and what it is told.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use throng_engine::level::{Level, Problems};
use throng_engine::simulation::{Command, Edit, Editor, Simulation};

use super::worker::Worker;
use super::{Beside, Cameras, Inspection, Loaded, Record, Revision, Revisions, Rival, Setup, Speed};
use crate::app::frame::Frame;
use crate::app::plan::Plan;
use crate::app::wanted::Wanted;

pub(in crate::app) enum Order {
    Play(Speed),
    Pause,
    Step,
    /// To this tick, or as far as the run has gone.
    Seek(u64),
    /// Back to time 0, with the values that are set now.
    Restart,
    /// Anywhere but at the end of the timeline, this starts a branch.
    Send(Command),
    /// Hands over what it takes to prepare an edit of the run as it is now.
    Lend(Sender<Editor>),
    /// If the run follows this revision of its level now: an edit to make at once, and those that take the place of any
    /// that were still to come.
    Revise(u64, Vec<(Revision, Edit)>),
    /// The level's text has changed in nothing that the run would notice.
    Relabel(Level),
    /// Plays another run beside this one, or none.
    Compare(Option<Rival>),
    /// Restarts from now on run this revision, which is at time 0.
    StartFrom(u64, Box<Simulation>),
    Show(Wanted),
    ForgetEarlierRuns,
}

/// One moment of a run, and all that the panels show with it.
pub(in crate::app) struct Status {
    pub plan: Arc<Plan>,
    pub frame: Arc<Frame>,
    pub tick: u64,
    /// The ticks for which a run beside it has gone on since its end.
    pub overtime: u64,
    /// The tick that a replay is still on its way to.
    pub seeking: Option<u64>,
    pub setup: Arc<Setup>,
    /// As the level has it.
    pub written_setup: Arc<Setup>,
    pub record: Record,
    pub revisions: Revisions,
    /// The oldest first.
    pub earlier: Vec<Arc<Record>>,
    pub beside: Option<Beside>,
    /// Of the latest text that could run.
    pub cameras: Cameras,
    pub inspected: Option<Inspection>,
    /// Why the last command that could not be obeyed was not. An edit has its own in `revisions`.
    pub refusal: Option<Arc<Problems>>,
    pub has_gpu_failed: bool,
    pub orders_obeyed: u64,
}

impl Status {
    /// The last tick that can be gone back to, which a run beside this one may have taken past its end.
    pub fn last_tick(&self) -> u64 {
        let beside = self.beside.as_ref().filter(|_| self.record.summary.is_some());
        beside.map_or(0, |beside| (beside.reached / self.record.time_step).round() as u64).max(self.record.last_tick)
    }
}

/// The thread stops when this is dropped.
pub(in crate::app) struct Stepper {
    orders: Sender<Order>,
    pub orders_given: u64,
    latest: Arc<Mutex<Arc<Status>>>,
    thread: JoinHandle<()>,
}

impl Stepper {
    /// Starts paused. The first frame is taken here, so this is for the thread that loads.
    pub fn spawn(loaded: Loaded) -> std::io::Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let mut worker = Worker::new(loaded);
        let latest = Arc::new(Mutex::new(Arc::new(worker.status())));
        let outbox = Arc::clone(&latest);
        let publish = move |status| {
            // The old one is freed after the lock is.
            let _old = std::mem::replace(&mut *outbox.lock().unwrap_or_else(PoisonError::into_inner), Arc::new(status));
        };
        let thread =
            thread::Builder::new().name("simulation".to_owned()).spawn(move || worker.serve(&inbox, publish))?;
        Ok(Self { orders, orders_given: 0, latest, thread })
    }

    pub fn order(&mut self, order: Order) {
        self.orders_given += 1;
        // If nobody is left to hear it, `has_failed` says so.
        self.orders.send(order).ok();
    }

    pub fn latest(&self) -> Arc<Status> {
        Arc::clone(&self.latest.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }
}
