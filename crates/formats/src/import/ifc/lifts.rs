//! Lifts, from their cars or shafts and the doors that open on those.

use geo::{ConvexHull, Intersects, MultiPolygon};

use super::class::Class;
use super::plan::Found;
use crate::import::areas::{self, grown, holds, line_string};

pub(super) struct Shaft {
    pub outline: MultiPolygon,
    /// Among the doorways, one a level.
    pub doors: Vec<usize>,
}

pub(super) fn find(found: &Found) -> Vec<Shaft> {
    /// From a car to its landing door, in metres.
    const REACH: f64 = 0.3;
    let hull = |part: &super::parts::Part| line_string(&part.mesh.corners().collect::<Vec<_>>()).convex_hull();
    let outlines = areas::union(&found.contents.all(Class::Lift).map(hull).collect::<Vec<_>>());
    let shaft = |outline: geo::Polygon| {
        let (near, far) = (grown(&outline, REACH), grown(&outline, 3.0 * REACH));
        let opens_on_it = |door: &usize| {
            let doorway = &found.doorways[*door];
            doorway.level.is_some()
                && match doorway.part.class {
                    Class::LiftDoor => far.intersects(&doorway.threshold.polygon()),
                    _ => doorway.sides().into_iter().any(|side| holds(&near, side)),
                }
        };
        let mut doors: Vec<usize> = (0..found.doorways.len()).filter(opens_on_it).collect();
        doors.sort_by_key(|door| (found.doorways[*door].level, found.doorways[*door].part.class != Class::LiftDoor));
        doors.dedup_by_key(|door| found.doorways[*door].level);
        Shaft { outline: outline.into(), doors }
    };
    outlines.into_iter().map(shaft).collect()
}
