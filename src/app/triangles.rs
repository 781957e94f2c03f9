//! Cuts an area with holes into triangles, by sweeping it from south to north.

use std::collections::BTreeMap;

use bevy::math::Vec2;

use crate::geometry::Segment;

pub(super) type Triangle = [Vec2; 3];

/// Fills the inside of closed rings that do not cross, given as their sides in any order.
pub(super) fn triangles(sides: impl Iterator<Item = Segment>) -> Vec<Triangle> {
    let northwards = |side: Segment| if side.from.y < side.to.y { side } else { side.reversed() };
    let mut sides: Vec<Segment> = sides.filter(|side| side.from.y != side.to.y).map(northwards).collect();
    sides.sort_by(|a, b| a.from.y.total_cmp(&b.from.y));
    let mut stops: Vec<f32> = sides.iter().flat_map(|side| [side.from.y, side.to.y]).collect();
    stops.sort_by(f32::total_cmp);
    stops.dedup();

    let at = |side: usize, y: f32| Vec2::new(sides[side].at((y - sides[side].from.y) / sides[side].along().y).x, y);
    let (mut triangles, mut crossed, mut reached) = (Vec::new(), Vec::new(), 0);
    // A trapezium grows from where it began for as long as the same two sides bound it.
    let mut growing: BTreeMap<[usize; 2], f32> = BTreeMap::new();
    for (index, &y) in stops.iter().enumerate() {
        let begun = sides.partition_point(|side| side.from.y <= y);
        crossed.extend(reached..begun);
        reached = begun;
        crossed.retain(|side| sides[*side].to.y > y);
        let next = stops.get(index + 1).copied().unwrap_or(y);
        let eastness = |side: &usize| at(*side, y).x + at(*side, next).x;
        crossed.sort_by(|a, b| eastness(a).total_cmp(&eastness(b)));

        let pairs = crossed.as_chunks().0.iter();
        let going_on = pairs.map(|pair| (*pair, growing.remove(pair).unwrap_or(y))).collect();
        for ([west, east], began) in std::mem::replace(&mut growing, going_on) {
            triangles.push([at(west, began), at(east, began), at(east, y)]);
            triangles.push([at(west, began), at(east, y), at(west, y)]);
        }
    }
    triangles
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::BUILT_IN;
    use crate::{Level, Simulation, Site};

    #[test]
    fn they_cover_every_built_in_floor_and_nothing_else() {
        for level in BUILT_IN {
            let simulation = Simulation::new(&Level::from_text(level.name, level.text)).unwrap();
            for surface in &simulation.world().resource::<Site>().0.surfaces {
                let area = |[a, b, c]: Triangle| f64::from((b - a).perp_dot(c - a).abs()) / 2.0;
                let covered: f64 = triangles(surface.region.sides()).into_iter().map(area).sum();
                assert!((covered / surface.region.area() - 1.0).abs() < 1e-4, "{} of {}", surface.id, level.name);
            }
        }
    }
}
