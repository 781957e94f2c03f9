//! Two routes count as the same if they pass every obstacle on the same side, and take the same stairs.
//!
//! A ray runs north from every obstacle. Two routes between the same places go round the obstacles alike if they cross
//! the same rays, so a hash of the crossings is their signature: the H-signature of Bhattacharya, Likhachev and Kumar.

use bevy::math::Vec2;
use bytemuck::{Pod, Zeroable};

use super::graph::Graph;
use crate::geometry::{Segment, from_coord};
use crate::venue::{Surface, Venue};

/// The signature of a route from somewhere to its end, or what one link adds to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct SidesPassed(u16);

impl SidesPassed {
    pub const NONE: Self = Self(0);
    /// Set on a link from one surface to another, where the signature starts afresh.
    pub const JOINT: u16 = 1 << 15;

    pub fn bits(self) -> u16 {
        self.0
    }

    /// A signature for something that `numbers` identify.
    pub fn of(numbers: [u32; 2]) -> Self {
        let mix = |hash: u32, number: u32| ((hash ^ number).wrapping_add(1).wrapping_mul(0x9e37_79b1)).rotate_left(13);
        Self((mix(numbers.into_iter().fold(0x85eb_ca6b, mix), 0) as u16 & !Self::JOINT).max(1))
    }

    /// Whether it is that of a link across a joint.
    pub fn is_joint(self) -> bool {
        self.0 & Self::JOINT != 0
    }

    /// The signature of this route, with `link` before it.
    pub fn after(self, link: Self) -> Self {
        Self(if link.0 & Self::JOINT == 0 { self.0 ^ link.0 } else { link.0 ^ Self::JOINT })
    }
}

impl Graph {
    pub(super) fn mark_sides(&mut self, venue: &Venue) {
        let obstacles: Vec<Vec<Vec2>> = venue.surfaces.iter().map(|surface| obstacles(surface.routed())).collect();
        for (index, from) in self.nodes.iter().enumerate() {
            for link in &mut self.links[self.link_starts[index] as usize..self.link_starts[index + 1] as usize] {
                let to = &self.nodes[link.to as usize];
                link.sides = if from.surface == to.surface {
                    rays_crossed(&obstacles[from.surface as usize], from.point, to.point)
                } else {
                    let joints = venue.surface(to.surface).joints.near(to.point).iter().map(|joint| joint.segment);
                    let apart = |joint: &Segment| joint.distance(to.point);
                    let at = joints.min_by(|a, b| apart(a).total_cmp(&apart(b))).map_or(Vec2::ZERO, |joint| joint.from);
                    SidesPassed(SidesPassed::of([at.x.to_bits() ^ from.surface, at.y.to_bits()]).0 | SidesPassed::JOINT)
                };
            }
        }
    }
}

/// A point of each hole in the surface, from west to east.
fn obstacles(surface: &Surface) -> Vec<Vec2> {
    let holes = surface.region.polygons.iter().flat_map(|polygon| polygon.interiors());
    let mut points: Vec<Vec2> = holes.filter_map(|hole| hole.0.first().copied().map(from_coord)).collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points
}

fn rays_crossed(obstacles: &[Vec2], one: Vec2, other: Vec2) -> SidesPassed {
    let link = if one.x < other.x { Segment::new(one, other) } else { Segment::new(other, one) };
    let first = obstacles.partition_point(|point| point.x <= link.from.x);
    let between = (first as u32..).zip(&obstacles[first..]).take_while(|(_, point)| point.x <= link.to.x);
    let to_the_south = between.filter(|(_, point)| !link.has_on_left(**point));
    to_the_south.fold(SidesPassed::default(), |sides, (number, _)| sides.after(SidesPassed::of([number, u32::MAX])))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ways_have_one_name_unless_an_obstacle_lies_between_them() {
        let obstacles = [Vec2::new(4.0, 0.0), Vec2::new(6.0, 3.0)];
        let name = |via: &[[f32; 2]]| {
            let points: Vec<Vec2> = [&[[0.0, 1.0]], via, &[[10.0, 1.0]]].concat().into_iter().map(Vec2::from).collect();
            points
                .windows(2)
                .fold(SidesPassed::default(), |name, leg| name.after(rays_crossed(&obstacles, leg[0], leg[1])))
        };
        assert_eq!(name(&[]), name(&[[5.0, 2.0], [1.0, 9.0], [4.0, 1.0], [9.0, -7.0]]));
        let [between, south, north] = [name(&[]), name(&[[4.0, -2.0]]), name(&[[6.0, 5.0]])];
        assert!(between != south && between != north && south != north);
    }
}
