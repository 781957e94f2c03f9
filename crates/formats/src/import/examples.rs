//! What a level still lacks, as comments that work once their marks are taken off.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, MultiPolygon};

use super::areas::{self, grown};
use super::building::{Building, Storey};
use super::floor::{Floor, LINE_THICKNESS};
use super::paths::{self, Side};
use super::shapes::rounded;
use super::write::{edge, id};

pub(super) fn of_what_is_missing(building: &Building) -> String {
    let storeys = building.storeys.iter().filter(|storey| !storey.is_landing);
    let Some(ground) = storeys.min_by(|a, b| a.elevation.abs().total_cmp(&b.elevation.abs())) else {
        return String::new();
    };
    let floor = if building.storeys.len() > 1 { format!("# floor = \"{}\"\n", ground.id) } else { String::new() };
    let mut text = String::new();
    if !building.has_exit() {
        let outer = outer_doors(building);
        let (advice, example) = match &outer[..] {
            [] => (
                "Add one like this, in an outer wall",
                format!("{floor}# edge = {}", edge(&in_the_outline(&ground.floor))),
            ),
            _ => ("These doors lead outside", format!("# door = [{}]", outer.join(", "))),
        };
        text += &format!("\n# The plan has no exit. {advice}:\n# [[exit]]\n{example}\n");
    }
    if !building.has_crowd() {
        let [low, high] = clearing(&ground.floor);
        let (shape, count) =
            (format!("[{}, {}, {}, {}]", low.x, low.y, high.x, high.y), (high - low).element_product().ceil());
        text += &format!("\n# The plan has no crowd. Add one like this, where people start:\n# [[crowd]]\n{floor}");
        text += &format!("# shape = {{ rect = {shape} }}\n# count = {count}\n");
    }
    text
}

/// Their ids, in quotes.
pub(super) fn outer_doors(building: &Building) -> Vec<String> {
    let all = building
        .storeys
        .iter()
        .flat_map(|Storey { floor, .. }| floor.doors.iter().map(|door| floor.outer_doors.contains(door)));
    all.enumerate().filter(|(_, is_outer)| *is_outer).map(|(index, _)| id("door", index)).collect()
}

/// The largest piece of free floor. In a plan of very many things, it is only that of the ground.
fn largest_piece(floor: &Floor) -> MultiPolygon {
    const MOST_THINGS: usize = 2000;
    let mut free = areas::union(&floor.walkable);
    if floor.obstacles.len() + floor.walls.len() <= MOST_THINGS {
        let walls = floor.walls.iter().flat_map(|wall| areas::band(wall, LINE_THICKNESS));
        let walls: Vec<_> = walls.chain(floor.thick_walls.iter().map(|wall| wall.polygon())).collect();
        free = free.difference(&areas::union(floor.obstacles.iter().chain(&floor.shut).chain(&walls)));
    }
    free.into_iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area())).into_iter().collect()
}

/// A doorway in the middle of the longest side.
fn in_the_outline(floor: &Floor) -> Side {
    const WIDTH: f64 = 1.2;
    let outline = largest_piece(floor).0.first().map(|piece| areas::path(piece.exterior())).unwrap_or_default();
    let longest =
        paths::sides(&outline).max_by(|a, b| paths::length(a).total_cmp(&paths::length(b))).unwrap_or_default();
    [-0.5, 0.5].map(|share| paths::middle(longest) + paths::direction(longest) * WIDTH * share)
}

/// A square of free floor, up to 10 m across.
fn clearing(floor: &Floor) -> Side {
    const MOST_CORNERS: usize = 20_000;
    let piece = largest_piece(floor);
    let is_simple = geo::CoordsIter::coords_count(&piece) <= MOST_CORNERS;
    let fitting = |half: f64| {
        Some(grown(&piece, -1.42 * half - 0.1)).filter(|inner| !inner.0.is_empty()).map(|inner| (half, inner))
    };
    let found = [5.0, 2.0, 1.0].into_iter().filter(|_| is_simple).find_map(fitting);
    let (half, inner) = found.unwrap_or((0.5, piece.clone()));
    [-half, half].map(|shift| rounded(areas::middle(&inner) + DVec2::splat(shift), 1))
}
