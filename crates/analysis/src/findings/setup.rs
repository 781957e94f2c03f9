//! The inputs of a run, with every default filled in.

use std::sync::Arc;

use throng_engine::crowd::{Roster, Site, Switches};
use throng_engine::fire::Scenario;
use throng_engine::level::content::Crowd;
use throng_engine::level::{Backend, Criteria, DesignFlows, Level, ParameterInfo, Parameters, Problems, TitleBlock};
use throng_engine::measure::HandCalculation;
use throng_engine::routing::Router;
use throng_engine::simulation::Simulation;
use throng_engine::venue::Venue;

pub struct Setup {
    pub name: String,
    pub level: Level,
    pub criteria: Criteria,
    pub title_block: TitleBlock,
    pub venue: Arc<Venue>,
    pub crowds: Vec<Crowd>,
    pub fire: Option<Arc<Scenario>>,
    pub model: &'static str,
    pub backend: Backend,
    pub flows: Option<DesignFlows>,
    pub hand_calculation: HandCalculation,
    pub parameters: Arc<[ParameterInfo]>,
    pub routing: Vec<(&'static str, f32)>,
    pub has_avoidance: bool,
    pub has_contact: bool,
    pub time_step: f64,
    pub time_limit: f64,
    pub warnings: Problems,
}

impl Setup {
    pub fn new(simulation: &Simulation) -> Self {
        let world = simulation.world();
        Self {
            name: simulation.name().to_owned(),
            level: simulation.source().clone(),
            criteria: simulation.content().criteria,
            title_block: simulation.content().title_block.clone(),
            fire: simulation.fire().cloned(),
            venue: Arc::clone(&world.resource::<Site>().0),
            crowds: world.resource::<Roster>().cohorts.iter().map(|cohort| cohort.crowd.clone()).collect(),
            model: simulation.model(),
            backend: simulation.backend(),
            flows: world.resource::<Site>().0.flows,
            hand_calculation: simulation.hand_calculation(),
            parameters: simulation.tuning(simulation.model()).map(|tuning| tuning.dials).unwrap_or_default(),
            routing: world.resource::<Router>().costs.parameters.values(),
            has_avoidance: simulation.has_avoidance(),
            has_contact: world.resource::<Switches>().has_contact(),
            time_step: simulation.time_step(),
            time_limit: simulation.time_limit(),
            warnings: simulation.warnings().clone(),
        }
    }
}
