//! What never changes in a run, made ready to draw.

mod flights;
mod floors;
mod joinery;
mod lifts;
mod markings;
mod pitch;
mod scenery;
mod stairwells;
mod stands;
mod tracks;

use std::sync::Arc;

use geo::MultiPolygon;

pub(super) use self::joinery::{DOOR_HEAD, has_frame};
pub(super) use self::scenery::Scenery;
pub(super) use self::stairwells::Stairwell;
pub(super) use self::tracks::{BEYOND_PLATFORM, TRAIN_WIDTH, beside_platform};
use throng_analysis::stack::Stack;
use throng_engine::crowd::{Roster, Site};
use throng_engine::level::printable;
use throng_engine::simulation::Simulation;
use throng_engine::venue::Venue;

pub(super) struct Plan {
    pub name: String,
    pub venue: Arc<Venue>,
    /// The surfaces that have a plan of their own, from the lowest up: floors and stands, but not landings.
    pub storeys: Vec<u32>,
    pub stack: Stack,
    pub stairwells: Vec<Stairwell>,
    /// The renderer sends it to the GPU once, and again when it is handed another.
    pub scenery: Arc<Scenery>,
}

impl Plan {
    pub fn new(simulation: &Simulation) -> Self {
        let venue = Arc::clone(&simulation.world().resource::<Site>().0);
        // A venue keeps only the room between its walls, so their bulk has to come from the level.
        let content = simulation.content();
        let drawn = content.building.as_ref();
        let floors = floors::outlines(&venue, drawn.map_or(&[], |building| &building.floors));
        let stack = Stack::new(&venue);
        let cohorts = &simulation.world().resource::<Roster>().cohorts;
        let has_crowd = |surface: u32| cohorts.iter().any(|cohort| cohort.crowd.surface == surface as usize);

        let mut scenery = Scenery::new(&venue);
        let widest = floors.iter().find(|floor| floor.surface == stack.widest);
        scenery.lay_ground(widest.map_or(&MultiPolygon::empty(), |floor| &floor.ground.polygons));
        for floor in &floors {
            if pitch::is_pitch(&venue, floor.surface) && !has_crowd(floor.surface) {
                pitch::draw(&mut scenery, &venue, floor);
            } else {
                floors::draw(&mut scenery, &venue, floor, &floors);
            }
        }
        venue.stands.iter().for_each(|stand| stands::draw(&mut scenery, &venue, stand));
        for (index, surface) in (0..).zip(&venue.surfaces) {
            surface.flight.iter().for_each(|flight| flights::draw(&mut scenery, index, flight));
        }
        venue.lifts.iter().for_each(|lift| lifts::draw(&mut scenery, lift));
        venue.trains.iter().for_each(|train| tracks::draw(&mut scenery, &venue, train));
        markings::draw(&mut scenery, &venue);
        joinery::draw(&mut scenery, &venue);
        let (name, stairwells) = (printable(&content.name), Stairwell::all(&venue));
        Self { name, storeys: stack.storeys(), stack, stairwells, scenery: Arc::new(scenery), venue }
    }

    pub fn stairwell(&self, name: Option<&str>) -> Option<&Stairwell> {
        self.stairwells.iter().find(|well| Some(well.name.as_str()) == name)
    }

    /// Not once an edit has given the run another venue.
    pub fn is_of(&self, simulation: &Simulation) -> bool {
        Arc::ptr_eq(&self.venue, &simulation.world().resource::<Site>().0)
    }

    /// The storey that shows the surface of this id.
    pub fn storey_named(&self, id: &str) -> Option<u32> {
        self.venue.surface_named(id).map(|at| self.stack.storey_of(at))
    }
}
