//! The thread that steps a simulation in time with the clock on the wall, and publishes its frames.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::frame::Frame;
use crate::crowd::{Passed, Site, Threshold};
use crate::simulation::{Command, Simulation};

/// Simulated seconds to a real one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Speed {
    Times(f64),
    Unlimited,
}

pub(super) enum Order {
    Play(Speed),
    Pause,
    Step,
    /// Back to time 0, with avoidance as it is now.
    Restart,
    Send(Command),
}

/// No screen shows frames that come faster than this.
const SHORTEST_FRAME_GAP: Duration = Duration::from_millis(8);
/// The gap is also at least this many times what a frame costs to take, so a large crowd spends its time stepping.
const GAP_PER_FRAME_COST: u32 = 4;
/// Lateness up to this is made up. More is forgiven, so that a stall is not followed by a sprint.
const LONGEST_DEBT: Duration = Duration::from_millis(100);
const SPEED_SAMPLE: Duration = Duration::from_secs(1);

/// The window's end of the thread, which stops when this is dropped.
pub(super) struct Stepper {
    orders: Sender<Order>,
    latest: Arc<Mutex<Arc<Frame>>>,
    thread: JoinHandle<()>,
}

impl Stepper {
    /// Starts paused. `first` is the simulation's frame at time 0.
    pub fn spawn(simulation: Simulation, first: Frame) -> std::io::Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let (now, out_by_exit) = (Instant::now(), first.out_by_exit.clone());
        let latest = Arc::new(Mutex::new(Arc::new(first)));
        let run = Run {
            simulation,
            out_by_exit,
            speed: None,
            next_step: now,
            next_frame: now,
            speedometer: Speedometer::starting_at(0.0),
            latest: Arc::clone(&latest),
        };
        let thread = thread::Builder::new().name("simulation".to_owned()).spawn(move || run.serve(&inbox))?;
        Ok(Self { orders, latest, thread })
    }

    pub fn order(&self, order: Order) {
        // If nobody is left to hear it, `has_failed` says so.
        self.orders.send(order).ok();
    }

    pub fn latest(&self) -> Arc<Frame> {
        Arc::clone(&self.latest.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }
}

/// The frame of a simulation that has not yet stepped.
pub(super) fn first_frame(simulation: &Simulation) -> Frame {
    Frame::of(simulation, &vec![0; simulation.world().resource::<Site>().0.exits.len()])
}

struct Run {
    simulation: Simulation,
    /// Counted here, since a whole summary lists everybody inside and costs too much for each frame.
    out_by_exit: Vec<u32>,
    /// `None` while paused.
    speed: Option<Speed>,
    next_step: Instant,
    next_frame: Instant,
    speedometer: Speedometer,
    latest: Arc<Mutex<Arc<Frame>>>,
}

impl Run {
    fn serve(mut self, inbox: &Receiver<Order>) {
        loop {
            let order = match self.speed {
                Some(_) if !self.simulation.is_over() => {
                    inbox.recv_timeout(self.next_step.saturating_duration_since(Instant::now()))
                }
                _ => inbox.recv().map_err(RecvTimeoutError::from),
            };
            match order {
                Ok(order) => self.obey(order),
                Err(RecvTimeoutError::Timeout) => self.step_in_time(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn obey(&mut self, order: Order) {
        match order {
            Order::Play(speed) => self.set_speed(Some(speed)),
            Order::Pause => self.set_speed(None),
            Order::Step if self.simulation.is_over() => {}
            Order::Step => self.step(),
            Order::Restart => {
                let avoidance = self.simulation.has_avoidance();
                self.simulation = self.simulation.restarted();
                self.simulation.send(Command::SetAvoidance(avoidance));
                self.out_by_exit.fill(0);
                self.set_speed(self.speed);
            }
            Order::Send(command) => self.simulation.send(command),
        }
        self.publish(Duration::ZERO);
    }

    fn set_speed(&mut self, speed: Option<Speed>) {
        self.speed = speed;
        self.next_step = Instant::now();
        self.speedometer = Speedometer::starting_at(self.simulation.time());
    }

    fn step(&mut self) {
        self.simulation.step();
        for (_, threshold) in &self.simulation.world().resource::<Passed>().0 {
            if let Threshold::Exit(exit) = threshold {
                self.out_by_exit[*exit as usize] += 1;
            }
        }
    }

    fn step_in_time(&mut self) {
        let began = Instant::now();
        self.speedometer.read(self.simulation.time());
        self.step();
        let interval = match self.speed {
            Some(Speed::Times(times)) => Duration::from_secs_f64(self.simulation.time_step() / times),
            _ => Duration::ZERO,
        };
        let now = Instant::now();
        self.next_step = (self.next_step + interval).max(now.checked_sub(LONGEST_DEBT).unwrap_or(now));
        if self.next_frame <= now.max(self.next_step - interval / 2) || self.simulation.is_over() {
            self.publish(interval.max(now - began));
        }
    }

    fn publish(&mut self, glide: Duration) {
        let began = Instant::now();
        let still = Frame::of(&self.simulation, &self.out_by_exit);
        let frame = Arc::new(Frame { glide, speed_reached: self.speedometer.reading, ..still });
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = frame;
        self.next_frame = began + SHORTEST_FRAME_GAP.max(GAP_PER_FRAME_COST * began.elapsed());
    }
}

struct Speedometer {
    since: Instant,
    time_then: f64,
    reading: Option<f64>,
}

impl Speedometer {
    fn starting_at(time: f64) -> Self {
        Self { since: Instant::now(), time_then: time, reading: None }
    }

    fn read(&mut self, time: f64) {
        let elapsed = self.since.elapsed();
        if elapsed >= SPEED_SAMPLE {
            *self = Self { reading: Some((time - self.time_then) / elapsed.as_secs_f64()), ..Self::starting_at(time) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::frame::Ending;
    use super::*;
    use crate::Level;

    fn paused(level: &str) -> (Stepper, Simulation) {
        let simulation = Simulation::new(&Level::load(level).unwrap()).unwrap();
        (Stepper::spawn(simulation.restarted(), first_frame(&simulation)).unwrap(), simulation)
    }

    fn wait_for(stepper: &Stepper, is_wanted: impl Fn(&Frame) -> bool) -> Arc<Frame> {
        let deadline = Instant::now() + Duration::from_secs(300);
        loop {
            let frame = stepper.latest();
            if is_wanted(&frame) {
                return frame;
            }
            assert!(Instant::now() < deadline && !stepper.has_failed(), "stuck at {} s", frame.time);
            thread::sleep(Duration::from_millis(2));
        }
    }

    #[test]
    fn the_thread_gives_the_same_results_as_a_plain_run() {
        let (stepper, mut plain) = paused("school");
        for order in [Order::Step, Order::Play(Speed::Times(20.0)), Order::Pause, Order::Play(Speed::Unlimited)] {
            stepper.order(order);
        }
        let (last, summary) = (wait_for(&stepper, |frame| frame.ending.is_some()), plain.run());
        assert_eq!(last.ending, Some(Ending::Evacuated(summary.evacuation_time.unwrap())));
        assert_eq!(last.contacts_so_far, summary.collisions);
        let exits = &plain.world().resource::<Site>().0.exits;
        assert_eq!(last.out_by_exit, exits.iter().map(|exit| summary.exits[&exit.id].count).collect::<Vec<_>>());
    }

    #[test]
    fn a_restart_keeps_the_choice_of_avoidance() {
        let (stepper, _) = paused("two-crowds");
        stepper.order(Order::Step);
        stepper.order(Order::Send(Command::SetAvoidance(false)));
        wait_for(&stepper, |frame| frame.time > 0.0 && !frame.has_avoidance);
        stepper.order(Order::Restart);
        assert!(!wait_for(&stepper, |frame| frame.time == 0.0).has_avoidance);
    }

    #[test]
    fn it_does_not_run_ahead_of_its_speed() {
        let (stepper, simulation) = paused("two-crowds");
        let began = Instant::now();
        stepper.order(Order::Play(Speed::Times(5.0)));
        let frame = wait_for(&stepper, |frame| frame.time >= 1.0);
        assert!(frame.time <= 5.0 * began.elapsed().as_secs_f64() + simulation.time_step());
    }
}
