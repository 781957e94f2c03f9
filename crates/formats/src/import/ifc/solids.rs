//! What stands in people's way on one level, as walls and obstacles.

use std::collections::BTreeMap;

use geo::{Area, BooleanOps, MultiPolygon, Polygon};

use super::class::Class;
use super::doorways::Doorway;
use super::levels::STEP;
use super::parts::{Contents, Part};
use crate::import::areas::{self, AreaIndex, Bar};
use crate::import::paths::Side;
use crate::import::unit::meet;

/// People pass under what is this many metres above their floor. Surveyors count floor area from the same height.
pub(super) const HEADROOM: f64 = 1.5;

pub(super) struct Solid {
    pub class: Class,
    /// The number of its element, or of the whole that that is a piece of.
    pub element: u32,
    pub area: Polygon,
}

pub(super) fn is_in_the_way(part: &Part, elevation: f64) -> bool {
    part.mesh.high.z > elevation + STEP + 0.01 && part.mesh.low.z < elevation + HEADROOM
}

/// That of the solid that it is part of.
pub(super) fn element_of(doorway: &Doorway, contents: &Contents) -> u32 {
    let own = doorway.host.unwrap_or(doorway.part.number);
    contents.part(own).and_then(|part| part.whole).unwrap_or(own)
}

/// Those within `bounds`. A wall runs on through its doors and windows, since a level's doors cut their own openings.
pub(super) fn on_level(contents: &Contents, doorways: &[Doorway], elevation: f64, bounds: Side) -> Vec<Solid> {
    let matters = |part: &Part| is_in_the_way(part, elevation) && meet(part.mesh.bounds(), bounds);
    let mut elements = BTreeMap::<u32, (Class, Vec<Polygon>)>::new();
    for part in contents.parts.iter().filter(|part| matters(part)) {
        use Class::{Barrier, Escalator, Lift, Ramp, Roof, Slab, Stair, Wall};
        if matches!(part.class, Slab | Wall | Barrier | Roof | Stair | Ramp | Escalator | Lift) {
            let area = part.mesh.between([elevation + STEP + 0.01, elevation + HEADROOM]);
            elements.entry(part.whole.unwrap_or(part.number)).or_insert((part.class, Vec::new())).1.extend(area);
        }
    }
    for doorway in doorways.iter().filter(|doorway| matters(doorway.part)) {
        elements
            .entry(element_of(doorway, contents))
            .or_insert((Class::Wall, Vec::new()))
            .1
            .push(doorway.threshold.polygon());
    }
    let pieces = |(element, (class, pieces)): (u32, (Class, Vec<Polygon>))| {
        // Nobody gets between balusters, or between a pane and its frame.
        let whole = areas::closed(&areas::union(&pieces), 0.06);
        let whole = if class == Class::Lift { areas::without_holes(&whole) } else { whole };
        whole.into_iter().map(move |area| Solid { class, element, area })
    };
    elements.into_iter().flat_map(pieces).collect()
}

/// Each as a straight wall where that covers no floor that it does not, and else as it is.
pub(super) fn tidied(solids: Vec<Polygon>) -> (Vec<Bar>, Vec<Polygon>) {
    /// In metres, and the last in square metres.
    const THICKEST_WALL: f64 = 1.0;
    const THIN: f64 = 0.2;
    const SPECK: f64 = 0.002;
    let index = AreaIndex::new(&solids);
    let (mut walls, mut obstacles, mut is_dropped) = (Vec::new(), Vec::new(), vec![false; solids.len()]);
    for (own, solid) in solids.iter().enumerate() {
        let bar = Bar::round(areas::path(solid.exterior()));
        let near = index.near(areas::bounds(&bar.map_or_else(|| solid.clone(), Bar::polygon)));
        let others: MultiPolygon = areas::union(near.filter(|at| *at != own && !is_dropped[*at]).map(|at| &solids[at]));
        is_dropped[own] = solid.difference(&others).unsigned_area() < SPECK;
        let is_a_wall = |bar: &Bar| {
            let covers_no_more = || bar.polygon().difference(solid).difference(&others).unsigned_area() < SPECK;
            bar.width <= THICKEST_WALL && bar.length() > 2.0 * bar.width && (bar.width <= THIN || covers_no_more())
        };
        match bar.filter(is_a_wall) {
            _ if is_dropped[own] => {}
            Some(bar) => walls.push(bar),
            None => obstacles.push(solid.clone()),
        }
    }
    (walls, obstacles)
}
