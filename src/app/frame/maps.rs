//! The overlays that colour the floor, as a raster on each surface.

use std::sync::LazyLock;

use bevy::math::{UVec2, Vec2};
use bytemuck::{Pod, Zeroable};
use throng_analysis::findings::FireMap;
use throng_engine::crowd::Site;
use throng_engine::fire::Exposures;
use throng_engine::measure::{CELL, DensityMap, DensityTile, FruinScale, TILE_SIDE};
use throng_engine::models::FloorField;
use throng_engine::routing::{Node, Router};
use throng_engine::simulation::Simulation;
use throng_engine::venue::Venue;

use super::key::{Key, Scale};
use crate::app::theme::{DEPTHS, HEAT, Ramp, SERVICE, VIRIDIS, rgb};
use crate::app::wanted::{Overlay, Overlays};

/// On a site that would need more cells than this, cells are made larger.
const MOST_CELLS: usize = 4_000_000;
/// The same where a model has to work each one out.
const MOST_SAMPLES: usize = 150_000;
const NO_VALUE: f32 = -1.0;

/// How maps.wgsl reads the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum MapStyle {
    /// From 0 to 6, with a colour for each whole number.
    Bands = 1,
    /// From 0 to 1, smooth, with contour lines.
    Contours,
    /// From 0 to 1, cell by cell.
    Cells,
    /// From 0 to 1, plus 2 for each time that the square there is twice a cell's size.
    Squares,
    /// From 0 to 1, smooth.
    Shades,
}

/// The end of `Surface` in scene.wgsl.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::app) struct Raster {
    corner: [f32; 2],
    size: [u32; 2],
    cell: f32,
    start: u32,
}

impl Raster {
    pub const NONE: Self = Self { corner: [0.0; 2], size: [0; 2], cell: 1.0, start: 0 };

    fn index(&self, point: Vec2) -> Option<usize> {
        let cell = ((point - Vec2::from(self.corner)) / self.cell).floor().as_ivec2().as_uvec2();
        cell.cmplt(self.size.into()).all().then(|| (self.start + cell.y * self.size[0] + cell.x) as usize)
    }

    /// The middles of its cells, in the order of their values.
    fn middles(self) -> impl Iterator<Item = Vec2> {
        let cells = (0..self.size[1]).flat_map(move |y| (0..self.size[0]).map(move |x| UVec2::new(x, y)));
        cells.map(move |cell| Vec2::from(self.corner) + (cell.as_vec2() + 0.5) * self.cell)
    }
}

pub(in crate::app) struct FloorMap {
    pub style: MapStyle,
    pub colours: &'static Ramp,
    /// By surface. Empty if there is nothing to show.
    pub rasters: Vec<Raster>,
    pub values: Vec<f32>,
    pub key: Key,
}

impl FloorMap {
    /// A map of times has a scale up to `clock`, so that it is the same for two runs side by side.
    pub(super) fn of(simulation: &Simulation, overlays: Overlays, clock: f64) -> Option<Self> {
        let world = simulation.world();
        let venue = &world.resource::<Site>().0;
        let of_fire =
            [(Overlay::Margin, FireMap::Margin), (Overlay::Aset, FireMap::Aset), (Overlay::Rset, FireMap::Rset)];
        if let Some((_, map)) = of_fire.into_iter().find(|(overlay, _)| overlays.has(*overlay)) {
            Some(Self::of_fire(venue, map, simulation))
        } else if let Some(map) = Self::of_use(simulation, overlays, clock) {
            Some(map)
        } else if overlays.has(Overlay::Quadtree) {
            Some(Self::of_quadtree(venue, world.resource()))
        } else {
            overlays.has(Overlay::ModelField).then(|| Self::of_field(venue, FloorField::of_running_model(world)))
        }
    }

    /// With no value anywhere. `lattice` gives, for a surface, a point and a spacing that its corner must keep to.
    fn blank(venue: &Venue, finest: f32, most: usize, lattice: impl Fn(u32) -> (Vec2, f32)) -> (Vec<Raster>, Vec<f32>) {
        let mut cell = finest;
        loop {
            let mut total = 0usize;
            let raster = |(index, surface): (u32, &throng_engine::venue::Surface)| {
                let (anchor, spacing) = lattice(index);
                let corner = anchor + ((surface.region.low - anchor) / spacing).floor() * spacing;
                let size = ((surface.region.high - corner) / cell).as_uvec2() + 1;
                let start = total as u32;
                total = total.saturating_add(size.x as usize * size.y as usize);
                Raster { corner: corner.into(), size: size.into(), cell, start }
            };
            let rasters: Vec<Raster> = (0..).zip(&venue.surfaces).map(raster).collect();
            if total <= most.max(rasters.len()) {
                return (rasters, vec![NO_VALUE; total]);
            }
            cell *= 2.0;
        }
    }

    /// `value` gives that of a tile's cell, if it has one.
    fn of_tiles(
        venue: &Venue,
        density: &DensityMap,
        value: impl Fn(&DensityTile, usize) -> Option<f32>,
    ) -> (Vec<Raster>, Vec<f32>) {
        let anchor = density.tiles().next().map_or(Vec2::ZERO, |tile| tile.corner);
        let (rasters, mut values) = Self::blank(venue, CELL, MOST_CELLS, |_| (anchor, CELL));
        for tile in density.tiles() {
            let own = Raster { corner: tile.corner.into(), size: [TILE_SIDE as u32; 2], cell: CELL, start: 0 };
            for (cell, middle) in own.middles().enumerate().filter(|(cell, _)| tile.has_floor(*cell)) {
                if let Some((index, value)) = rasters[tile.surface() as usize].index(middle).zip(value(tile, cell)) {
                    values[index] = values[index].max(value);
                }
            }
        }
        (rasters, values)
    }

    fn of_density(venue: &Venue, map: &DensityMap, title: &str, density: fn(&DensityTile, usize) -> f32) -> Self {
        let (rasters, values) = Self::of_tiles(venue, map, |tile, cell| {
            Some(level_of_service(density(tile, cell), FruinScale::of(venue.surface(tile.surface())).boundaries()))
        });
        let key = Key { title: title.to_owned(), scale: Scale::Service(FruinScale::Walkway.boundaries()) };
        Self { style: MapStyle::Bands, colours: &SERVICE, rasters, values, key }
    }

    fn of_seconds(
        (venue, map): (&Venue, &DensityMap),
        (title, colours): (&str, &'static Ramp),
        top: f32,
        seconds: fn(&DensityTile, usize) -> Option<f32>,
    ) -> Self {
        let (rasters, mut values) = Self::of_tiles(venue, map, seconds);
        values.iter_mut().for_each(|value| *value /= top);
        let key = Key::smooth(title, colours, ["0", &format!("{top} s")]);
        Self { style: MapStyle::Shades, colours, rasters, values, key }
    }

    fn of_use(simulation: &Simulation, overlays: Overlays, clock: f64) -> Option<Self> {
        /// In seconds.
        const LEAST_TOP: f64 = 10.0;
        let top = round_up(clock.max(simulation.time()).max(LEAST_TOP) as f32);
        let (venue, map) = (&*simulation.world().resource::<Site>().0, simulation.density()?);
        Some(if overlays.has(Overlay::DensityNow) {
            Self::of_density(venue, map, "Level of service", |tile, cell| tile.now[cell])
        } else if overlays.has(Overlay::DensityPeak) {
            Self::of_density(venue, map, "Worst level of service", |tile, cell| tile.peak[cell])
        } else if overlays.has(Overlay::DensityMean) {
            Self::of_density(venue, map, "Mean level of service, while in use", DensityTile::mean)
        } else if overlays.has(Overlay::Queueing) {
            let seconds = |tile: &DensityTile, cell| Some(tile.queueing[cell]).filter(|seconds: &f32| *seconds > 0.0);
            Self::of_seconds((venue, map), ("Time with a queue", &HEAT), top, seconds)
        } else {
            let seconds = |tile: &DensityTile, cell| tile.was_used(cell).then(|| tile.last_used[cell]);
            let title = overlays.has(Overlay::LastOccupied).then_some("Last occupied at")?;
            Self::of_seconds((venue, map), (title, &VIRIDIS), top, seconds)
        })
    }

    fn of_fire(venue: &Venue, map: FireMap, simulation: &Simulation) -> Self {
        static COLOURS: LazyLock<[Ramp; 3]> =
            LazyLock::new(|| [FireMap::Margin, FireMap::Aset, FireMap::Rset].map(|map| map.colours().map(rgb)));
        let Some(fire) = simulation.fire() else { return Self::of_nothing(map.title(), "this level has no smoke") };
        let last_used = simulation.world().resource::<Exposures>().last_used();
        let bands: Vec<_> = fire.tenability().iter().zip(last_used).map(|(air, used)| map.band(*air, used)).collect();
        // Finer than the cells, which a wall may run through.
        let (side, anchor) =
            (fire.grid.side as f32, fire.grid.cells.first().map_or(Vec2::ZERO, |it| fire.grid.middle(it.place)));
        let (rasters, _) = Self::blank(venue, side / 2.0, MOST_SAMPLES, |_| (anchor + side / 2.0, side));
        let places = (0..).zip(&rasters).flat_map(|(surface, raster)| raster.middles().map(move |at| (surface, at)));
        let band =
            |surface, at| bands[fire.grid.cell_at(venue, surface, at).filter(|_| !venue.is_on_porch(surface, at))?];
        // The first band must be above 0, which is not drawn.
        let values =
            places.map(|(surface, at)| band(surface, at).map_or(NO_VALUE, |band| (band as f32 / 5.0).max(1e-3)));
        let (values, colours) = (values.collect(), &COLOURS[map as usize]);
        let named = map.bands().into_iter().zip(colours).map(|(name, colour)| (name.to_owned(), vec![*colour]));
        let key = Key { title: map.title().to_owned(), scale: Scale::Named(named.collect()) };
        Self { style: MapStyle::Cells, colours, rasters, values, key }
    }

    fn of_nothing(title: &str, reason: &'static str) -> Self {
        let key = Key { title: title.to_owned(), scale: Scale::Remark(reason) };
        Self { style: MapStyle::Cells, colours: &HEAT, rasters: Vec::new(), values: Vec::new(), key }
    }

    fn of_quadtree(venue: &Venue, Router { graph, costs, .. }: &Router) -> Self {
        /// The top of the scale, in extra metres a metre.
        const MOST_CONGESTION: f32 = 2.0;
        let corner = |node: &Node| node.square.centre - node.square.size / 2.0;
        let finest = graph.nodes.iter().map(|node| node.square.size).fold(1.0, f32::min);
        let mut largest = vec![(Vec2::ZERO, finest / 2.0); venue.surfaces.len()];
        for node in &graph.nodes {
            let known = &mut largest[node.surface as usize];
            *known = if node.square.size > known.1 { (corner(node), node.square.size) } else { *known };
        }
        let (rasters, mut values) = Self::blank(venue, finest, MOST_CELLS, |surface| largest[surface as usize]);
        for (node, congestion) in graph.nodes.iter().zip(&costs.congestion) {
            let raster = rasters[node.surface as usize];
            let cells = (node.square.size / raster.cell).round().max(1.0) as u32;
            let value = 2.0 * cells.ilog2() as f32 + (congestion / MOST_CONGESTION).min(1.0);
            let cell = node.square.size / cells as f32;
            let square = Raster { corner: corner(node).into(), size: [cells; 2], cell, start: 0 };
            square.middles().filter_map(|middle| raster.index(middle)).for_each(|index| values[index] = value);
        }
        let key = Key::smooth("Congestion", &HEAT, ["0", &format!("{MOST_CONGESTION} extra m a metre")]);
        Self { style: MapStyle::Squares, colours: &HEAT, rasters, values, key }
    }

    fn of_field(venue: &Venue, field: Option<FloorField>) -> Self {
        /// In metres: enough to show the hill round one person.
        const FINEST: f32 = 0.07;
        let Some(field) = field else { return Self::of_nothing("Model's field", "this model has none") };
        let (style, colours, cell, most) = match field.cell_size {
            Some(cell) => (MapStyle::Cells, &HEAT, cell, MOST_CELLS),
            None => (MapStyle::Contours, &DEPTHS, FINEST, MOST_SAMPLES),
        };
        let (rasters, _) = Self::blank(venue, cell, most, |_| (Vec2::ZERO, cell));
        let places = (0..).zip(&rasters).flat_map(|(surface, raster)| raster.middles().map(move |at| (surface, at)));
        let mut values: Vec<f32> =
            places.map(|(surface, at)| (field.value_at)(surface, at).unwrap_or(NO_VALUE)).collect();
        let top = round_up(values.iter().copied().fold(0.0, f32::max));
        values.iter_mut().for_each(|value| *value /= top);
        let key = Key::smooth(field.name, colours, ["0", &format!("{top} {}", field.unit)]);
        Self { style, colours, rasters, values, key }
    }
}

/// Level A runs from 0 to 1, and so on, so that a map that is smoothed still changes colour at Fruin's boundaries.
fn level_of_service(density: f32, boundaries: [f32; 5]) -> f32 {
    let level = boundaries.partition_point(|boundary| *boundary <= density);
    let low = level.checked_sub(1).map_or(0.0, |below| boundaries[below]);
    let high = boundaries.get(level).copied().unwrap_or(2.0 * low);
    (level as f32 + (density - low) / (high - low)).min(6.0)
}

/// A round figure that is no less, so that a scale's top seldom changes.
fn round_up(value: f32) -> f32 {
    let decades = (0..9).map(|power| 10f32.powi(power));
    let mut round = decades.flat_map(|decade| [1.0, 2.0, 3.0, 5.0, 7.0].map(|digit| digit * decade));
    round.find(|round| *round >= value).unwrap_or(value)
}

#[cfg(test)]
impl FloorMap {
    pub(super) fn value_at(&self, surface: u32, point: Vec2) -> Option<f32> {
        Some(self.values[self.rasters.get(surface as usize)?.index(point)?]).filter(|value| *value >= 0.0)
    }
}
