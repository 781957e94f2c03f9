//! Spreads a crowd over an area: at random where there is room, on a lattice where it is tight.

use bevy::math::{IVec2, Vec2};
use bevy::platform::collections::HashMap;
use smallvec::SmallVec;

use crate::crowd::components::CORE_SHARE;
use crate::random::Random;
use crate::venue::{Region, Surface};

/// A crowd may be packed to this many people a square metre, if need be with their shoulders overlapping.
const DENSEST: f64 = 6.0;
const ORDINARY_RADIUS: f32 = 0.2;
/// The distance between rows of a triangular lattice, as a share of its pitch.
const ROW_SHARE: f32 = 0.866_025_4;

/// The places already taken on one surface.
#[derive(Clone, Default)]
pub(crate) struct Taken {
    cells: HashMap<IVec2, SmallVec<[(Vec2, f32); 3]>>,
    largest_radius: f32,
}

impl Taken {
    pub fn add(&mut self, point: Vec2, radius: f32) {
        self.cells.entry(point.floor().as_ivec2()).or_default().push((point, radius));
        self.largest_radius = self.largest_radius.max(radius);
    }

    /// Whether a body fits, keeping `share` of the distance at which shoulders touch.
    pub fn has_room(&self, point: Vec2, radius: f32, share: f32) -> bool {
        let reach = radius + self.largest_radius;
        let (low, high) = ((point - reach).floor().as_ivec2(), (point + reach).floor().as_ivec2());
        let cells = (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y)));
        let mut others = cells.filter_map(|cell| self.cells.get(&cell)).flatten();
        others.all(|(other, other_radius)| other.distance(point) >= share * (radius + other_radius))
    }
}

/// Where a crowd may stand.
pub(crate) struct Ground<'a> {
    pub region: &'a Region,
    pub surface: &'a Surface,
    /// For somebody who keeps so many metres from walls.
    pub has_way_out: &'a dyn Fn(Vec2, f32) -> bool,
}

/// A triangular lattice: where it is anchored, which way its rows run, and how tight it is.
#[derive(Clone, Copy)]
pub(crate) struct Lattice {
    anchor: Vec2,
    along: Vec2,
    pitch: f32,
    /// The share of their radius that people keep from walls and from each other.
    squeeze: f32,
}

impl Ground<'_> {
    pub fn admits(&self, point: Vec2, clearance: f32) -> bool {
        self.region.contains(point)
            && self.surface.clearance(point) >= clearance
            && (self.has_way_out)(point, clearance)
    }

    /// Random places for these bodies, with nobody touching. `None` if it is too tight for that.
    pub fn scatter(&self, radii: &[f32], taken: &Taken, random: &mut Random) -> Option<Vec<Vec2>> {
        /// Random discs jam at 55% cover, and the last few before that take very many tries.
        const MOST_COVER: f64 = 0.47;
        /// In metres.
        const WIDE: f32 = 0.35;
        let covered: f64 = radii.iter().map(|radius| std::f64::consts::PI * f64::from(radius * radius)).sum();
        if radii.len() > 1 && covered > MOST_COVER * self.region.area() {
            return None;
        }
        let mut tries = self.tries_for(200 + 60 * radii.len());
        let mut own = Taken::default();
        let mut place = |radius: &f32| loop {
            tries = tries.checked_sub(1)?;
            let point = self.any_point(random);
            if own.has_room(point, *radius, 1.0) && taken.has_room(point, *radius, 1.0) && self.admits(point, *radius) {
                own.add(point, *radius);
                return Some(point);
            }
        };
        // Wheelchairs go first, as they would find no room among the rest.
        let mut places = vec![Vec2::ZERO; radii.len()];
        for is_wide in [true, false] {
            for (own, radius) in places.iter_mut().zip(radii).filter(|(_, radius)| (**radius > WIDE) == is_wide) {
                *own = place(radius)?;
            }
        }
        Some(places)
    }

    /// Up to `count` random places where one body could stand, if nobody else did.
    pub fn sample(&self, count: usize, radius: f32, random: &mut Random) -> Vec<Vec2> {
        for clearance in [radius, CORE_SHARE * radius] {
            let points = (0..self.tries_for(10 * count)).map(|_| self.any_point(random));
            let places: Vec<Vec2> = points.filter(|point| self.admits(*point, clearance)).take(count).collect();
            if !places.is_empty() {
                return places;
            }
        }
        Vec::new()
    }

    pub fn any_point(&self, random: &mut Random) -> Vec2 {
        self.region.low + (self.region.high - self.region.low) * Vec2::new(random.unit() as f32, random.unit() as f32)
    }

    /// How many points in the bounding box it takes to land `hits` in the region.
    pub fn tries_for(&self, hits: usize) -> usize {
        let bounds = f64::from((self.region.high - self.region.low).element_product());
        (hits as f64 * (bounds / self.region.area()).clamp(1.0, 1000.0)) as usize
    }

    /// `count` places on the loosest lattice that has them, or else the most that can be had.
    pub fn pack(&self, count: usize, radius: f32, taken: &Taken, random: &mut Random) -> Result<Vec<Vec2>, usize> {
        let area = self.region.area();
        let densest = (DENSEST * area * f64::from(ORDINARY_RADIUS / radius).powi(2) + 1e-3) as usize;
        let mut pitch = ((area / count as f64) as f32 / ROW_SHARE).sqrt();
        let mut loose = Vec::new();
        while pitch > 2.0 * radius {
            loose.push((pitch, 1.0));
            pitch *= 0.96;
        }
        let tight = [1.0, 0.92, 0.84, 0.76].map(|squeeze| (2.0 * radius * squeeze, squeeze));
        let mut most = 0;
        for (pitch, squeeze) in loose.into_iter().chain(tight) {
            // Shoulders are pressed together only to reach the stated density in an awkward shape.
            let allowed = if squeeze < 1.0 { densest } else { usize::MAX };
            if allowed <= most {
                break;
            }
            for lattice in self.lattices(pitch, squeeze, radius) {
                let sites = self.sites(lattice, radius, taken);
                most = most.max(sites.len().min(allowed));
                if most >= count {
                    return Ok(self.choose(sites, count, pitch / 2.0 - radius, radius, taken, random));
                }
            }
        }
        Err(most)
    }

    /// `count` places on `lattice`, which crowds that overlap share so that neither wastes the other's room.
    pub fn pack_on(
        &self,
        lattice: Lattice,
        count: usize,
        radius: f32,
        taken: &Taken,
        random: &mut Random,
    ) -> Option<Vec<Vec2>> {
        let sites = self.sites(lattice, radius, taken);
        (sites.len() >= count).then(|| self.choose(sites, count, 0.0, radius, taken, random))
    }

    /// Rows along the region's longest side, starting against it or a little way off.
    pub fn lattices(&self, pitch: f32, squeeze: f32, radius: f32) -> impl Iterator<Item = Lattice> + use<> {
        let longest = self.region.sides().reduce(|a, b| if b.length() > 1.001 * a.length() { b } else { a });
        let (corner, along) = longest.map_or((Vec2::ZERO, Vec2::X), |side| (side.from, side.along().normalize()));
        let insets = [squeeze * radius + 0.001, 0.001, 0.5 * pitch * ROW_SHARE];
        insets.into_iter().map(move |inset| Lattice {
            anchor: corner + (along + along.perp()) * inset,
            along,
            pitch,
            squeeze,
        })
    }

    fn sites(&self, lattice: Lattice, radius: f32, taken: &Taken) -> Vec<Vec2> {
        let Lattice { anchor, along, pitch, squeeze } = lattice;
        let in_steps =
            |point: Vec2| Vec2::new(along.x, -along.y).rotate(point - anchor) / (pitch * Vec2::new(1.0, ROW_SHARE));
        let corners = self.region.sides().map(|side| in_steps(side.from));
        let (low, high) = corners.fold((Vec2::MAX, Vec2::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let (low, high) = (low.floor().as_ivec2() - 1, high.ceil().as_ivec2());
        let steps = (low.y..=high.y).flat_map(|row| (low.x..=high.x).map(move |column| (column, row)));
        let site = |(column, row): (i32, i32)| {
            anchor + along.rotate(pitch * Vec2::new(column as f32 + 0.5 * (row & 1) as f32, row as f32 * ROW_SHARE))
        };
        let is_free =
            |point: &Vec2| self.admits(*point, squeeze * radius) && taken.has_room(*point, radius, 0.99 * squeeze);
        steps.map(site).filter(is_free).collect()
    }

    fn choose(
        &self,
        mut sites: Vec<Vec2>,
        count: usize,
        slack: f32,
        radius: f32,
        taken: &Taken,
        random: &mut Random,
    ) -> Vec<Vec2> {
        random.shuffle(&mut sites);
        sites.truncate(count);
        for site in &mut sites {
            let shaken = *site + random.direction() * slack.max(0.0) * random.unit().sqrt() as f32;
            if self.admits(shaken, radius) && taken.has_room(shaken, radius, 1.0) {
                *site = shaken;
            }
        }
        sites
    }
}
