//! What never changes in a run, made ready to draw.

use std::sync::Arc;

use geo::{MapCoords, MultiPolygon};

use super::triangles::{Triangle, triangles};
use crate::crowd::{Roster, Site};
use crate::geometry::{coord, outline};
use crate::level::{Shape, printable};
use crate::simulation::Simulation;
use crate::venue::{Region, Surface, Venue};

pub(super) struct Plan {
    pub name: String,
    pub venue: Arc<Venue>,
    /// Numbered as the venue's surfaces are.
    pub floors: Vec<FloorPlan>,
    /// The floors' numbers, from the lowest up.
    pub storeys: Vec<u32>,
    /// The floor that covers the most ground.
    pub widest: u32,
    pub exits: Vec<Vec<Triangle>>,
    pub areas: Vec<Vec<Triangle>>,
    /// Each crowd's id and head count.
    pub crowds: Vec<(String, u32)>,
}

pub(super) struct FloorPlan {
    /// The floor as the level draws it. Whatever of it is not `free` is wall or obstacle.
    pub slab: Vec<Triangle>,
    pub free: Vec<Triangle>,
}

impl Plan {
    pub fn new(simulation: &Simulation) -> Self {
        let venue = Arc::clone(&simulation.world().resource::<Site>().0);
        // A venue keeps only the room between its walls, so their bulk has to come from the level.
        let content = simulation.content();
        let drawn = content.building.as_ref();
        let floor = |(index, surface): (usize, &Surface)| FloorPlan {
            slab: drawn.map(|building| slab(&building.floors[index].walkable, &venue)).unwrap_or_default(),
            free: filled(&surface.region),
        };
        let floors: Vec<FloorPlan> =
            venue.surfaces.iter().take_while(|surface| surface.flight.is_none()).enumerate().map(floor).collect();
        let mut storeys: Vec<u32> = (0..floors.len() as u32).collect();
        storeys.sort_by(|a, b| venue.surface(*a).elevation.total_cmp(&venue.surface(*b).elevation));
        let area = |floor: &u32| venue.surface(*floor).region.area();
        let cohorts = simulation.world().resource::<Roster>().cohorts.iter();
        Self {
            name: printable(&content.name),
            widest: storeys.iter().copied().max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(0),
            floors,
            storeys,
            exits: venue.exits.iter().map(|exit| filled(&exit.region)).collect(),
            areas: venue.areas.iter().map(|area| filled(&area.region)).collect(),
            crowds: cohorts.map(|cohort| (printable(&cohort.crowd.id), cohort.crowd.count())).collect(),
            venue,
        }
    }

    /// Whether the plan of `floor` shows `surface`: the floor itself, or a stair that touches it.
    pub fn shows(&self, floor: u32, surface: u32) -> bool {
        let flight = self.venue.surface(surface).flight.as_ref();
        surface == floor || flight.is_some_and(|flight| flight.ends.iter().any(|end| end.floor == floor))
    }
}

fn filled(region: &Region) -> Vec<Triangle> {
    triangles(region.sides())
}

/// Polygon by polygon, since those of one shape may overlap.
fn slab(shape: &Shape, venue: &Venue) -> Vec<Triangle> {
    let local = shape.polygons.iter().map(|polygon| polygon.map_coords(|at| at - coord(venue.origin)));
    local.flat_map(|polygon| triangles(outline(&MultiPolygon::from(polygon)))).collect()
}
