//! What an import has made, and what its level still lacks.

use throng_engine::text::counted;
use throng_formats::import::{Imported, Storey};

pub(super) fn summary(imported: &Imported) -> String {
    let building = &imported.building;
    let sum = |of: &dyn Fn(&Storey) -> usize| building.storeys.iter().map(of).sum::<usize>();
    let holes = sum(&|storey| storey.floor.walkable.iter().map(|part| part.interiors().len()).sum());
    let floors = sum(&|storey| usize::from(!storey.is_landing));
    let contents = [
        (if floors > 1 { floors } else { 0 }, "floor"),
        (building.flights.len(), "flight"),
        (building.lifts.len(), "lift"),
        (sum(&|storey| storey.floor.obstacles.len() + storey.floor.shut.len()) + holes, "obstacle"),
        (sum(&|storey| storey.floor.walls.len() + storey.floor.thick_walls.len()), "wall"),
        (sum(&|storey| storey.floor.doors.len()), "door"),
        (sum(&|storey| storey.floor.exits.len()), "exit"),
        (sum(&|storey| storey.rooms.len()), "named room"),
        (sum(&|storey| storey.people.waypoints.len()), "waypoint"),
        (sum(&|storey| storey.people.crowds.len() + usize::from(storey.is_filled)), "crowd"),
        (sum(&|storey| storey.people.crowds.iter().map(|crowd| crowd.count as usize).sum()), "person"),
    ];
    let contents: String = contents
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| format!(", {}", counted(*count, noun)))
        .collect();
    let missing = match (building.has_exit(), building.has_crowd(), imported.unit.is_some()) {
        (true, true, _) => "",
        (false, false, _) => "\nThe plan has no exit and no crowd. Add an [[exit]] and a [[crowd]] to run it.",
        (false, true, true) => "\nThe plan has no exit. Add an [[exit]] to run it, or name their layer with --exits.",
        (false, true, false) => "\nNo door of the model leads outside. Add an [[exit]] to run it.",
        (true, false, true) => "\nThe plan has no crowd. Add a [[crowd]] to run it, or give --crowds or --occupancy.",
        (true, false, false) => "\nNo room of the model has a way out. Add a [[crowd]] to run it.",
    };
    let offer = match imported.outer_doors() {
        outer if outer.is_empty() || building.has_exit() => String::new(),
        outer => format!(
            "\nIts outer doors are {}. --occupancy makes them its exits, and fills its rooms.",
            outer.join(", ")
        ),
    };
    format!("{}{contents}.{missing}{offer}", imported.size())
}
