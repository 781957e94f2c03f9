//! A map of density on every surface: now, at its peak and on average, and for how long each place was in use.
//!
//! It is made of tiles of 8 m, and only where somebody has been, so its cost follows the crowd and not the site.

use std::sync::Arc;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::Tallies;
use super::fruin::{CONGESTED_DENSITY, FruinScale};
use super::window::{CELL, CELLS, RADIUS, SIDE, TILE_SIDE, Windows, cells_from, quarters};
use crate::crowd::{Behaviour, Leavers, Person, Position, Site, Velocity};
use crate::tick::Clock;
use crate::venue::Venue;

/// Somebody walks about a third of the way across a window in this time.
const SECONDS_BETWEEN_SAMPLES: f64 = 0.5;
/// Somebody who has set off and is slower than this is in a queue, in m/s.
const QUEUEING_SPEED: f32 = 0.25;
const TILE_METRES: f32 = TILE_SIDE as f32 * CELL;

/// A clone shares its tiles until they change, so it is cheap enough to hand to another thread with every frame.
#[derive(Clone)]
pub struct DensityMap {
    /// Where tile (0, 0) begins, so that cells lie on round numbers of the level's own coordinates.
    corner: Vec2,
    tiles: Vec<Arc<DensityTile>>,
    by_key: Arc<HashMap<TileKey, usize>>,
    /// For each sample, its time, and how many of those who had set off were at each level of service.
    pub service: Arc<Vec<(f32, [u32; 6])>>,
}

/// A surface, and a column and row of tiles on it.
type TileKey = (u32, [i32; 2]);

/// A square of [`TILE_SIDE`] cells each way. Its arrays run row by row from the south-west.
#[derive(Clone)]
pub struct DensityTile {
    key: TileKey,
    /// Its south-west corner, in the venue's coordinates.
    pub corner: Vec2,
    /// In people a square metre.
    pub now: [f32; CELLS],
    pub peak: [f32; CELLS],
    /// The seconds spent above [`CONGESTED_DENSITY`].
    pub congested: [f32; CELLS],
    /// The seconds for which anybody was in a cell's window, and the sum of the density over them.
    in_use: [f32; CELLS],
    person_seconds: [f32; CELLS],
    /// The seconds for which at least half of those in it were in a queue.
    pub queueing: [f32; CELLS],
    /// The last time at which anybody was in it, if [`Self::was_used`].
    pub last_used: [f32; CELLS],
    is_empty_now: bool,
    windows: Arc<Windows>,
}

/// How much of people is in a cell's window, in quarters: of everybody, and of those in a queue.
type Quarters = [[u32; 2]; CELLS];

#[derive(Clone, Copy, PartialEq)]
enum Motion {
    /// They have yet to set off, or are out.
    Uncounted,
    Queueing,
    Walking,
}

/// The time of a sample, and the seconds that it stands for.
#[derive(Clone, Copy)]
struct Moment {
    time: f32,
    seconds: f32,
}

impl DensityTile {
    fn new(key: TileKey, corner: Vec2, windows: Arc<Windows>) -> Self {
        let zeros = [0.0; CELLS];
        Self {
            key,
            corner,
            now: zeros,
            peak: zeros,
            congested: zeros,
            in_use: zeros,
            person_seconds: zeros,
            queueing: zeros,
            last_used: zeros,
            is_empty_now: true,
            windows,
        }
    }

    pub fn middle(&self, cell: usize) -> Vec2 {
        self.corner + CELL * (Vec2::new((cell % TILE_SIDE) as f32, (cell / TILE_SIDE) as f32) + 0.5)
    }

    pub fn was_used(&self, cell: usize) -> bool {
        self.peak[cell] > 0.0
    }

    /// The density over the time for which anybody was there.
    pub fn mean(&self, cell: usize) -> f32 {
        if self.in_use[cell] > 0.0 { self.person_seconds[cell] / self.in_use[cell] } else { self.peak[cell] }
    }

    pub fn surface(&self) -> u32 {
        self.key.0
    }

    /// Whether a cell holds any floor. One that does not has no density, which is not the same as zero.
    pub fn has_floor(&self, cell: usize) -> bool {
        self.windows.sight[cell] != 0
    }

    fn record(&mut self, quarters: &Quarters, Moment { time, seconds }: Moment) {
        for (cell, [all, queueing]) in quarters.iter().enumerate() {
            let density = *all as f32 * self.windows.density_per_quarter[cell];
            self.now[cell] = density;
            if *all == 0 {
                continue;
            }
            self.in_use[cell] += seconds;
            self.person_seconds[cell] += density * seconds;
            self.queueing[cell] += if 2 * queueing >= *all { seconds } else { 0.0 };
            self.last_used[cell] = time;
            self.peak[cell] = self.peak[cell].max(density);
            self.congested[cell] += if density > CONGESTED_DENSITY { seconds } else { 0.0 };
        }
    }
}

impl DensityMap {
    pub(super) fn new(venue: &Venue) -> Self {
        let corner = -venue.origin.rem_euclid(Vec2::splat(TILE_METRES).as_dvec2()).as_vec2();
        Self { corner, tiles: Vec::new(), by_key: Arc::default(), service: Arc::default() }
    }

    /// Tiles are only ever added, at the end, until the venue is changed.
    pub fn tiles(&self) -> impl ExactSizeIterator<Item = &DensityTile> {
        self.tiles.iter().map(Arc::as_ref)
    }

    /// The tile and the index of the cell under a point, if anybody has been near.
    pub fn cell_at(&self, surface: u32, point: Vec2) -> Option<(&DensityTile, usize)> {
        let (tile, within) = split(self.cell_of(point));
        Some((&self.tiles[*self.by_key.get(&(surface, tile.into()))?], index_of(within)))
    }

    /// An empty map of the same venue, which need not work out its tiles' windows again.
    fn cleared(&self) -> Self {
        let blank = |tile: &DensityTile| Arc::new(DensityTile::new(tile.key, tile.corner, Arc::clone(&tile.windows)));
        Self { tiles: self.tiles().map(blank).collect(), service: Arc::default(), ..self.clone() }
    }

    /// The same history on a changed venue. A surface is known by its id.
    pub(super) fn carried_over(&self, old: &Venue, new: &Venue) -> Self {
        let corner = (old.on_map(self.corner) - new.origin).as_vec2();
        let mut map = Self { corner, service: Arc::clone(&self.service), ..Self::new(new) };
        for tile in self.tiles() {
            let id = &old.surface(tile.surface()).id;
            let Some(surface) = new.surface_named(id) else { continue };
            let index = map.tile(new, surface, tile.key.1.into());
            let fresh = Arc::make_mut(&mut map.tiles[index]);
            *fresh = DensityTile { key: fresh.key, corner: fresh.corner, windows: Arc::clone(&fresh.windows), ..*tile };
        }
        map
    }

    fn cell_of(&self, point: Vec2) -> IVec2 {
        ((point - self.corner) / CELL).floor().as_ivec2()
    }

    fn tile(&mut self, venue: &Venue, surface: u32, place: IVec2) -> usize {
        let key = (surface, place.into());
        if let Some(index) = self.by_key.get(&key) {
            return *index;
        }
        let corner = self.corner + place.as_vec2() * TILE_METRES;
        let tile = DensityTile::new(key, corner, Arc::new(Windows::new(venue.surface(surface), corner)));
        Arc::make_mut(&mut self.by_key).insert(key, self.tiles.len());
        self.tiles.push(Arc::new(tile));
        self.tiles.len() - 1
    }

    /// The sums are whole numbers, so their order does not matter.
    fn sample<'a>(&mut self, venue: &Venue, people: impl Iterator<Item = (&'a Position, Motion)>, moment: Moment) {
        const NOBODY: Quarters = [[0; 2]; CELLS];
        let mut sums: Vec<Option<Box<Quarters>>> = Vec::new();
        let mut under_way = Vec::new();
        for (&Position { surface, point, .. }, motion) in people {
            let is_queueing = motion == Motion::Queueing;
            let (place, within) = split(self.cell_of(point));
            let tile = self.tile(venue, surface, place);
            let home = place * SIDE + self.tiles[tile].windows.home(venue.surface(surface), within, point);
            let (home_place, within) = split(home);
            let home_tile = if home_place == place { tile } else { self.tile(venue, surface, home_place) };
            let sight = self.tiles[home_tile].windows.sight[index_of(within)];
            under_way.extend((motion != Motion::Uncounted).then_some((home_tile, index_of(within))));
            for place in cells_from(split(home - RADIUS).0, split(home + RADIUS).0) {
                let tile = if place == home_place { home_tile } else { self.tile(venue, surface, place) };
                sums.resize(self.tiles.len(), None);
                spread(sums[tile].get_or_insert_with(|| Box::new(NOBODY)), home - place * SIDE, sight, is_queueing);
            }
        }
        sums.resize(self.tiles.len(), None);
        for (tile, sums) in self.tiles.iter_mut().zip(sums).filter(|(tile, sums)| sums.is_some() || !tile.is_empty_now)
        {
            let tile = Arc::make_mut(tile);
            tile.record(sums.as_deref().unwrap_or(&NOBODY), moment);
            tile.is_empty_now = sums.is_none();
        }
        let mut by_level = [0; 6];
        for (tile, cell) in under_way {
            let tile: &DensityTile = &self.tiles[tile];
            by_level[FruinScale::of(venue.surface(tile.surface())).level(tile.now[cell]) as usize] += 1;
        }
        Arc::make_mut(&mut self.service).push((moment.time, by_level));
    }
}

/// Adds somebody in the cell `home` to every cell of a tile whose window holds them.
fn spread(sums: &mut Quarters, home: IVec2, sight: u32, is_queueing: bool) {
    let (low, high) = ((home - RADIUS).max(IVec2::ZERO), (home + RADIUS).min(IVec2::splat(SIDE - 1)));
    for y in low.y..high.y + 1 {
        for x in low.x..high.x + 1 {
            let cell = IVec2::new(x, y);
            let ([all, queueing], own) = (&mut sums[index_of(cell)], quarters(sight, cell - home));
            *all += own;
            *queueing += own * u32::from(is_queueing);
        }
    }
}

/// A cell's tile, and its place in that tile.
fn split(cell: IVec2) -> (IVec2, IVec2) {
    (cell.div_euclid(IVec2::splat(SIDE)), cell.rem_euclid(IVec2::splat(SIDE)))
}

fn index_of(within: IVec2) -> usize {
    (within.y * SIDE + within.x) as usize
}

#[cfg(feature = "gpu")]
pub(crate) fn is_density_due(world: &World) -> bool {
    let clock = world.resource::<Clock>();
    world.resource::<Tallies>().density.is_some() && clock.tick.is_multiple_of(clock.ticks_in(SECONDS_BETWEEN_SAMPLES))
}

pub(crate) fn sample_density(
    people: Query<(&Person, &Position, &Velocity, &Behaviour)>,
    (site, leavers): (Res<Site>, Res<Leavers>),
    clock: Res<Clock>,
    mut tallies: ResMut<Tallies>,
) {
    let period = clock.ticks_in(SECONDS_BETWEEN_SAMPLES);
    if let Some(map) = tallies.density.as_mut().filter(|_| clock.tick.is_multiple_of(period)) {
        let people = people.iter().map(|(person, position, velocity, behaviour)| {
            let motion = match velocity.0.length_squared() < QUEUEING_SPEED * QUEUEING_SPEED {
                _ if *behaviour == Behaviour::Wait || leavers.has(person.id) => Motion::Uncounted,
                true => Motion::Queueing,
                false => Motion::Walking,
            };
            (position, motion)
        });
        map.sample(&site.0, people, Moment { time: clock.time() as f32, seconds: clock.time_of(period) as f32 });
    }
}

/// Starts the map with where everybody is now, unless it is kept already. An `earlier` map of the very same venue
/// saves work, and changes no value.
pub(crate) fn map_density(world: &mut World, earlier: Option<&DensityMap>) {
    if world.resource::<Tallies>().density.is_none() {
        let venue = Arc::clone(&world.resource::<Site>().0);
        let mut map = earlier.map_or_else(|| DensityMap::new(&venue), DensityMap::cleared);
        let moment = Moment { time: world.resource::<Clock>().time() as f32, seconds: 0.0 };
        map.sample(
            &venue,
            world.query::<&Position>().iter(world).map(|position| (position, Motion::Uncounted)),
            moment,
        );
        world.resource_mut::<Tallies>().density = Some(map);
    }
}
