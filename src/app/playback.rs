//! The run that the window shows, and the controls that the user has set on it.

use std::sync::Arc;

use bevy::prelude::{ResMut, Resource};

use super::frame::Frame;
use super::levels::Loaded;
use super::plan::Plan;
use super::stepper::{Order, Speed, Stepper};
use crate::simulation::Command;

#[derive(Resource)]
pub(super) struct Playback {
    pub plan: Plan,
    pub frame: Arc<Frame>,
    stepper: Stepper,
    // As asked for, not as last published, so that the controls answer at once during a slow tick.
    is_playing: bool,
    speed: Speed,
    has_avoidance: bool,
}

pub(super) fn take_latest_frame(mut playback: ResMut<Playback>) {
    playback.frame = playback.stepper.latest();
}

impl Playback {
    pub fn start(Loaded { simulation, plan, first_frame }: Loaded) -> std::io::Result<Self> {
        let (has_avoidance, speed) = (simulation.has_avoidance(), Speed::Times(1.0));
        let stepper = Stepper::spawn(simulation, first_frame)?;
        stepper.order(Order::Play(speed));
        Ok(Self { plan, frame: stepper.latest(), stepper, is_playing: true, speed, has_avoidance })
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn is_running(&self) -> bool {
        self.is_playing && self.frame.ending.is_none() && !self.has_failed()
    }

    pub fn has_failed(&self) -> bool {
        self.stepper.has_failed()
    }

    pub fn speed(&self) -> Speed {
        self.speed
    }

    pub fn has_avoidance(&self) -> bool {
        self.has_avoidance
    }

    pub fn play_or_pause(&mut self) {
        self.is_playing = !self.is_playing;
        self.stepper.order(if self.is_playing { Order::Play(self.speed) } else { Order::Pause });
    }

    pub fn set_speed(&mut self, speed: Speed) {
        self.speed = speed;
        if self.is_playing {
            self.stepper.order(Order::Play(speed));
        }
    }

    pub fn step(&mut self) {
        if self.is_playing {
            self.play_or_pause();
        }
        self.stepper.order(Order::Step);
    }

    pub fn restart(&self) {
        self.stepper.order(Order::Restart);
    }

    pub fn switch_avoidance(&mut self) {
        self.has_avoidance = !self.has_avoidance;
        self.stepper.order(Order::Send(Command::SetAvoidance(self.has_avoidance)));
    }
}
