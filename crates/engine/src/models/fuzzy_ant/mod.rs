//! The `fuzzy-ant` model, after Boulmakoul and Mandar 2011: a cellular automaton with fuzzy utilities and pheromone.

mod ant;
mod automaton;
mod choice;
mod lattice;
mod number;
mod pheromone;
mod shove;
mod utility;

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use self::ant::Colony;
use self::pheromone::Pheromone;
use super::ModelPlugin;
use crate::crowd::Locomotion;
use crate::level::{Parameters, TableReader, parameters};

parameters! {
    /// The `[models.fuzzy-ant]` table of a level.
    AntParameters {
        /// The side of a cell, in metres.
        cell_size = 0.4 in 0.3..=0.6,
        /// α: the weight of the pheromone.
        pheromone_weight = 1.0 in 0.0..=4.0,
        /// β: the weight of the desirability η.
        desirability_weight = 1.0 in 0.1..=4.0,
        /// ρ: the share of the pheromone that is left after 0.3 s.
        persistence = 0.9 in 0.0..=0.99,
        /// The pheromone of a cell that nobody has visited. A visit of 0.3 s adds 1.
        pheromone_floor = 2.0 in 0.1..=100.0,
        /// How steeply the static field rises along the route, per metre.
        field_strength = 2.0 in 0.0..=5.0,
        /// The preference for the two cells diagonally ahead. That for the cell straight ahead is 1.
        prefer_diagonal = 0.5 in 0.01..=1.0,
        /// The preference for the two cells to the side.
        prefer_side = 0.15 in 0.01..=1.0,
        /// The preference for the three cells behind.
        prefer_back = 0.02 in 0.01..=1.0,
        /// The middle of the matrix: one stands rather than go to a cell that is less desirable than this.
        prefer_stay = 0.12 in 0.01..=0.5,
        /// The share by which cells on the left are preferred less than those on the right.
        keep_right = 0.1 in 0.0..=0.9,
        /// How far each preference's triangle reaches to either side of its peak. 0 is crisp.
        fuzziness = 0.1 in 0.0..=1.0,
        /// The same for the static field and the pheromone, as a share of their value.
        vagueness = 0.1 in 0.0..=0.9,
    }
}

#[derive(Resource, Clone)]
pub(super) struct FuzzyAnt {
    parameters: AntParameters,
    pheromone: Pheromone,
    colony: Colony,
}

impl ModelPlugin for FuzzyAnt {
    const NAME: &'static str = "fuzzy-ant";

    fn read(fields: &mut TableReader, _: &[&str]) -> Option<Self> {
        let parameters = AntParameters::default().read(fields);
        let pheromone = Pheromone::new(parameters.persistence, parameters.pheromone_floor);
        Some(Self { parameters, pheromone, colony: Colony::default() })
    }

    fn systems() -> ScheduleConfigs<ScheduleSystem> {
        automaton::systems()
    }

    fn field<'a>(&'a self, _: &'a World) -> Option<super::FloorField<'a>> {
        let AntParameters { cell_size, pheromone_floor, .. } = self.parameters;
        let lattice = lattice::Lattice { cell_size };
        let laid = move |surface, point| Some(self.pheromone.at((surface, lattice.cell(point))) - pheromone_floor);
        let (name, unit) = ("Pheromone", "above its floor");
        Some(super::FloorField { name, unit, cell_size: Some(cell_size), value_at: Box::new(laid) })
    }

    fn locomotion(&self) -> Locomotion {
        Locomotion { has_own_contact: true, ..default() }
    }
}
