//! The run that the window shows, and the controls that the user has set on it.

use std::sync::Arc;

use throng_engine::level::Problems;
use throng_engine::simulation::Command;

use super::run::{Kept, Order, Rival, Setup, Speed, Status, Stepper};
use super::view::Pane;
use super::wanted::Wanted;

pub(super) struct Playback {
    pub status: Arc<Status>,
    /// A restart was asked for with another model, which may have another time step.
    pub must_reload: bool,

    /// The level has errors, so this run is of a drawing that the user no longer sees.
    is_barred: bool,
    stepper: Stepper,
    // As asked for, not as last published, so that the controls answer at once during a slow tick.
    setup: Arc<Setup>,
    is_playing: bool,
    speed: Speed,
    sought: Option<u64>,
    wanted: Wanted,
}

impl Playback {
    /// Paused.
    pub fn new(stepper: Stepper) -> Self {
        let status = stepper.latest();
        let (setup, speed) = (Arc::clone(&status.setup), Speed::Times(1.0));
        Self {
            status,
            must_reload: false,

            is_barred: false,
            stepper,
            setup,
            is_playing: false,
            speed,
            sought: None,
            wanted: Wanted::default(),
        }
    }

    /// Takes the latest status, and asks for what the next must hold. Gives the reason if a command was just refused.
    pub fn update(&mut self, wanted: Wanted) -> Option<Arc<Problems>> {
        if std::mem::replace(&mut self.wanted, wanted) != wanted {
            self.stepper.order(Order::Show(wanted));
        }
        let before = std::mem::replace(&mut self.status, self.stepper.latest());
        if self.is_up_to_date() {
            (self.setup, self.sought) = (Arc::clone(&self.status.setup), None);
        }
        self.status.refusal.clone().filter(|why| !before.refusal.as_ref().is_some_and(|known| Arc::ptr_eq(known, why)))
    }

    /// Whether the status shows the outcome of every order.
    pub fn is_up_to_date(&self) -> bool {
        self.status.orders_obeyed == self.stepper.orders_given
            && self.status.seeking.is_none()
            && self.status.beside.as_ref().is_none_or(|beside| !beside.is_behind)
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn is_over(&self) -> bool {
        self.status.frame.ending.is_some()
    }

    /// Whether any run that is played beside it is over too.
    pub fn is_all_over(&self) -> bool {
        self.is_over() && self.status.beside.as_ref().is_none_or(|beside| beside.frame.ending.is_some())
    }

    pub fn is_running(&self) -> bool {
        self.is_playing && !self.is_all_over() && !self.has_failed()
    }

    /// Plays both from the start.
    pub fn compare(&mut self, rival: Rival) {
        self.seek(0);
        self.stepper.order(Order::Compare(Some(rival)));
        self.set_playing(true);
    }

    pub fn stop_comparing(&mut self) {
        self.stepper.order(Order::Compare(None));
    }

    pub fn is_beside_other_avoidance(&self) -> bool {
        self.status.beside.as_ref().is_some_and(|beside| matches!(beside.rival, Rival::OtherAvoidance))
    }

    pub fn switch_avoidance_beside(&mut self) {
        if self.is_beside_other_avoidance() { self.stop_comparing() } else { self.compare(Rival::OtherAvoidance) }
    }

    /// This run, and any that is beside it.
    pub fn panes(&self) -> Vec<Pane<'_>> {
        let Status { plan, frame, beside, .. } = &*self.status;
        let own = Pane { name: beside.as_ref().map(|beside| beside.names[0].as_str()), ..Pane::new(plan, frame) };
        let other = beside.iter().map(|it| Pane { name: Some(&it.names[1]), ..Pane::new(&it.plan, &it.frame) });
        [own].into_iter().chain(other).collect()
    }

    pub fn has_failed(&self) -> bool {
        self.stepper.has_failed()
    }

    pub fn speed(&self) -> Speed {
        self.speed
    }

    pub fn setup(&self) -> Arc<Setup> {
        Arc::clone(&self.setup)
    }

    /// Whether the model, a parameter or a switch is not as the level has it.
    pub fn is_tuned(&self) -> bool {
        !self.setup.changes_from(&self.status.written_setup).is_empty()
    }

    /// Where on the timeline the run is, or is about to be.
    pub fn tick(&self) -> u64 {
        self.sought.unwrap_or(self.status.tick + self.status.overtime)
    }

    pub fn is_barred(&self) -> bool {
        self.is_barred
    }

    /// A run that is barred stands still, and gives no result.
    pub fn bar(&mut self, is_barred: bool) {
        self.is_barred = is_barred;
        if is_barred && self.is_playing {
            self.set_playing(false);
        }
    }

    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing && !self.is_barred;
        self.stepper.order(if self.is_playing { Order::Play(self.speed) } else { Order::Pause });
    }

    /// At the end, plays the run again.
    pub fn play_or_pause(&mut self) {
        if self.is_all_over() {
            self.seek(0);
        }
        self.set_playing(self.is_all_over() || !self.is_playing);
    }

    pub fn set_speed(&mut self, speed: Speed) {
        self.speed = speed;
        self.set_playing(self.is_playing);
    }

    pub fn step(&mut self) {
        self.set_playing(false);
        if !self.is_barred {
            self.stepper.order(Order::Step);
        }
    }

    pub fn step_back(&mut self) {
        self.seek(self.tick().saturating_sub(1));
    }

    /// Pauses there.
    pub fn seek(&mut self, tick: u64) {
        self.set_playing(false);
        self.sought = Some(tick.min(self.status.last_tick()));
        self.stepper.order(Order::Seek(tick));
    }

    pub fn restart(&mut self) {
        if self.setup.running == self.status.written_setup.running {
            self.stepper.order(Order::Restart);
        } else {
            self.must_reload = true;
        }
    }

    pub fn send(&mut self, command: Command) {
        Arc::make_mut(&mut self.setup).apply(&command);
        self.stepper.order(Order::Send(command));
    }

    /// For the orders that only the editor gives.
    pub fn order(&mut self, order: Order) {
        self.stepper.order(order);
    }

    pub fn switch_avoidance(&mut self) {
        self.send(Command::SetAvoidance(!self.setup.has_avoidance));
    }

    pub fn forget_earlier_runs(&mut self) {
        self.stepper.order(Order::ForgetEarlierRuns);
    }

    /// What a run of the same level with another seed, or the model that runs now, starts from.
    pub fn kept(&self) -> Kept {
        let Status { earlier, record, written_setup, .. } = &*self.status;
        let runs = earlier.iter().cloned().chain([Arc::new(record.clone())]).collect();
        let rival = self.status.beside.as_ref().map(|beside| beside.rival.clone());
        let with_this_model =
            Setup { running: self.setup.running, backend: self.setup.backend, ..Setup::clone(written_setup) };
        Kept { settings: self.setup.changes_from(&with_this_model), runs, rival }
    }
}
