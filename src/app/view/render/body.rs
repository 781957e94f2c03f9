//! The human figure, made of tubes. It stands at the origin and faces along x, and figures.wgsl bends its joints.

use std::f32::consts::TAU;
use std::ops::Range;

use bevy::math::{Vec2, Vec3};
use bytemuck::{Pod, Zeroable};

use self::Material::{Bag, Forearm, Hair, Shin, Shirt, Shoe, Skin, Trousers};
use crate::app::shapes::snorm;

/// `BodyPoint` in figures.wgsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct BodyPoint {
    point: [f32; 3],
    normal: [i8; 4],
    part: [u8; 4],
}

#[derive(Clone, Copy, PartialEq)]
enum Limb {
    None,
    Arm,
    Leg,
}

#[derive(Clone, Copy)]
enum Material {
    Shirt,
    Trousers,
    Skin,
    Hair,
    Shoe,
    /// Bare on some people.
    Forearm,
    Shin,
    Bag,
}

/// What only some people have.
#[derive(Clone, Copy)]
enum Garment {
    None,
    Skirt,
    Rucksack,
    LongHair,
}

/// A level ellipse: its middle, half its depth and width, and how far the lower joint moves it.
struct Ring([f32; 3], [f32; 2], f32, Material);

/// A tube's limb, its number of sides, and its rings from the lowest up. A limb is given for the left.
type Tube = (Limb, u32, &'static [Ring]);

#[rustfmt::skip]
const FINE: [Tube; 5] = [
    (Limb::None, 8, &[
        Ring([0.0, 0.0, 0.8], [0.05, 0.1], 0.0, Trousers),
        Ring([-0.01, 0.0, 0.9], [0.115, 0.172], 0.0, Trousers),
        Ring([0.0, 0.0, 0.96], [0.11, 0.166], 0.0, Trousers),
        Ring([0.0, 0.0, 0.96], [0.118, 0.17], 0.0, Shirt),
        Ring([0.005, 0.0, 1.1], [0.105, 0.148], 0.0, Shirt),
        Ring([0.01, 0.0, 1.31], [0.122, 0.172], 0.0, Shirt),
        Ring([0.0, 0.0, 1.425], [0.085, 0.185], 0.0, Shirt),
        Ring([0.0, 0.0, 1.48], [0.04, 0.045], 0.0, Shirt),
    ]),
    (Limb::None, 8, &[
        Ring([0.0, 0.0, 1.45], [0.046, 0.046], 0.0, Skin),
        Ring([0.02, 0.0, 1.505], [0.058, 0.048], 0.0, Skin),
        Ring([0.03, 0.0, 1.54], [0.085, 0.068], 0.0, Skin),
        Ring([0.02, 0.0, 1.61], [0.097, 0.08], 0.0, Skin),
        Ring([0.02, 0.0, 1.68], [0.083, 0.07], 0.0, Skin),
    ]),
    // The hair is set back, so that the face shows which way they look.
    (Limb::None, 8, &[
        Ring([-0.015, 0.0, 1.54], [0.058, 0.06], 0.0, Hair),
        Ring([-0.005, 0.0, 1.62], [0.095, 0.088], 0.0, Hair),
        Ring([0.012, 0.0, 1.68], [0.1, 0.082], 0.0, Hair),
        Ring([0.01, 0.0, 1.722], [0.06, 0.05], 0.0, Hair),
        Ring([0.01, 0.0, 1.735], [0.0, 0.0], 0.0, Hair),
    ]),
    (Limb::Arm, 5, &[
        Ring([0.0, 0.205, 0.75], [0.0, 0.0], 1.0, Skin),
        Ring([0.0, 0.205, 0.81], [0.042, 0.028], 1.0, Skin),
        Ring([0.0, 0.205, 0.88], [0.028, 0.026], 1.0, Skin),
        Ring([0.0, 0.205, 0.88], [0.038, 0.036], 1.0, Forearm),
        Ring([0.0, 0.205, 1.1], [0.048, 0.045], 0.5, Forearm),
        Ring([0.0, 0.185, 1.38], [0.06, 0.056], 0.0, Shirt),
        Ring([0.0, 0.165, 1.44], [0.0, 0.0], 0.0, Shirt),
    ]),
    (Limb::Leg, 6, &[
        Ring([0.045, 0.088, 0.0], [0.135, 0.052], 1.0, Shoe),
        Ring([0.04, 0.088, 0.045], [0.122, 0.05], 1.0, Shoe),
        Ring([-0.005, 0.088, 0.09], [0.05, 0.042], 1.0, Shoe),
        Ring([-0.005, 0.088, 0.09], [0.056, 0.05], 1.0, Shin),
        Ring([0.0, 0.088, 0.42], [0.068, 0.062], 1.0, Shin),
        Ring([0.005, 0.088, 0.52], [0.072, 0.066], 0.0, Trousers),
        Ring([0.0, 0.084, 0.9], [0.1, 0.086], 0.0, Trousers),
    ]),
];

#[rustfmt::skip]
const COARSE: [Tube; 4] = [
    (Limb::None, 6, &[
        Ring([0.0, 0.0, 0.87], [0.125, 0.185], 0.0, Shirt),
        Ring([0.0, 0.0, 1.41], [0.125, 0.215], 0.0, Shirt),
        Ring([0.0, 0.0, 1.5], [0.0, 0.0], 0.0, Shirt),
    ]),
    (Limb::None, 5, &[
        Ring([0.02, 0.0, 1.49], [0.06, 0.055], 0.0, Skin),
        Ring([0.02, 0.0, 1.6], [0.11, 0.1], 0.0, Skin),
        Ring([0.005, 0.0, 1.69], [0.09, 0.085], 0.0, Hair),
        Ring([0.0, 0.0, 1.735], [0.0, 0.0], 0.0, Hair),
    ]),
    (Limb::Arm, 3, &[
        Ring([0.0, 0.21, 0.8], [0.045, 0.04], 0.6, Shirt),
        Ring([0.0, 0.185, 1.42], [0.075, 0.065], 0.0, Shirt),
    ]),
    (Limb::Leg, 3, &[
        Ring([0.02, 0.088, 0.0], [0.085, 0.06], 1.0, Trousers),
        Ring([0.0, 0.088, 0.48], [0.088, 0.078], 0.5, Trousers),
        Ring([0.0, 0.084, 0.92], [0.115, 0.1], 0.0, Trousers),
    ]),
];

#[rustfmt::skip]
const GARMENTS: [(Garment, Tube); 4] = [
    (Garment::Skirt, (Limb::None, 8, &[
        Ring([0.02, 0.0, 0.52], [0.215, 0.205], 0.0, Trousers),
        Ring([0.0, 0.0, 0.95], [0.122, 0.176], 0.0, Trousers),
    ])),
    (Garment::Rucksack, (Limb::None, 6, &[
        Ring([-0.14, 0.0, 1.0], [0.0, 0.0], 0.0, Bag),
        Ring([-0.15, 0.0, 1.03], [0.095, 0.145], 0.0, Bag),
        Ring([-0.14, 0.0, 1.34], [0.08, 0.125], 0.0, Bag),
        Ring([-0.11, 0.0, 1.4], [0.0, 0.0], 0.0, Bag),
    ])),
    (Garment::LongHair, (Limb::None, 6, &[
        Ring([-0.075, 0.0, 1.37], [0.05, 0.09], 0.0, Hair),
        Ring([-0.035, 0.0, 1.54], [0.078, 0.105], 0.0, Hair),
        Ring([-0.012, 0.0, 1.66], [0.09, 0.092], 0.0, Hair),
    ])),
    // The hem of a short sleeve.
    (Garment::None, (Limb::Arm, 5, &[
        Ring([0.0, 0.2, 1.19], [0.058, 0.055], 0.0, Shirt),
        Ring([0.0, 0.185, 1.38], [0.063, 0.059], 0.0, Shirt),
    ])),
];

#[derive(Default)]
pub(super) struct Bodies {
    pub points: Vec<BodyPoint>,
    pub indices: Vec<u32>,
    /// The indices of the garments, of the fine body, which follow them, and of the coarse one.
    pub ranges: [Range<u32>; 3],
}

impl Bodies {
    pub fn new() -> Self {
        let mut bodies = Self::default();
        let bare = |tubes: &[Tube]| tubes.iter().map(|tube| (Garment::None, *tube)).collect();
        let parts: [(u8, Vec<_>); 3] = [(0, GARMENTS.into()), (0, bare(&FINE)), (1, bare(&COARSE))];
        for (part, (list, tubes)) in parts.into_iter().enumerate() {
            let first = bodies.indices.len() as u32;
            for (garment, tube) in &tubes {
                let sides: &[f32] = if tube.0 == Limb::None { &[1.0] } else { &[1.0, -1.0] };
                sides.iter().for_each(|side| bodies.add(tube, *side, list, *garment));
            }
            bodies.ranges[part] = first..bodies.indices.len() as u32;
        }
        bodies
    }

    /// `side` is 1 for the left and -1 for the right.
    fn add(&mut self, &(limb, sides, rings): &Tube, side: f32, list: u8, garment: Garment) {
        let first = self.points.len() as u32;
        let on = |Ring([x, y, z], half, ..): &Ring, around: Vec2| {
            (Vec2::new(*x, side * y) + around * Vec2::from(*half)).extend(*z)
        };
        for (index, ring) in rings.iter().enumerate() {
            let (below, above) = (&rings[index.saturating_sub(1)], &rings[(index + 1).min(rings.len() - 1)]);
            for around in (0..sides).map(|corner| Vec2::from_angle(TAU * corner as f32 / sides as f32)) {
                let level = (around.perp() * (Vec2::from(ring.1) + 1e-3)).extend(0.0);
                let Vec3 { x, y, z } = level.cross(on(above, around) - on(below, around)).normalize();
                let part = [limb as u8, ring.3 as u8, list, garment as u8];
                self.points.push(BodyPoint { point: on(ring, around).into(), normal: snorm([x, y, z, ring.2]), part });
            }
        }
        for (ring, pair) in (0..).zip(rings.windows(2)) {
            for corner in 0..sides {
                let [a, b] = [corner, (corner + 1) % sides].map(|corner| first + ring * sides + corner);
                // A ring that is a point needs half the triangles.
                let halves = [(&pair[0], [a, b, b + sides]), (&pair[1], [a, b + sides, a + sides])];
                self.indices.extend(halves.into_iter().filter(|(ring, _)| ring.1[0] > 0.0).flat_map(|(_, half)| half));
            }
        }
    }
}
