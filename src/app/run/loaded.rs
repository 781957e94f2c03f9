//! What a run starts from.

use std::sync::Arc;

use throng_engine::level::{Level, Problems};
use throng_engine::progress::Phase;
use throng_engine::simulation::{Command, Simulation};

use super::{Record, Rival};
use crate::app::plan::Plan;

/// What a new run takes over from the one before.
#[derive(Default)]
pub(in crate::app) struct Kept {
    pub settings: Vec<Command>,
    /// To compare with. The oldest first.
    pub runs: Vec<Arc<Record>>,
    pub rival: Option<Rival>,
}

/// A level at time 0, ready to be stepped.
pub(in crate::app) struct Loaded {
    pub simulation: Simulation,
    pub plan: Plan,
    pub kept: Kept,
}

impl Loaded {
    pub fn new(level: &Level, kept: Kept) -> Result<Self, Problems> {
        Simulation::new(level).map(|simulation| Self::starting(simulation, kept))
    }

    pub fn starting(mut simulation: Simulation, kept: Kept) -> Self {
        Phase::Drawing.begin();
        simulation.map_density();
        Self { plan: Plan::new(&simulation), simulation, kept }
    }
}
