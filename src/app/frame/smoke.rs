//! Smoke as see-through tiles on the floor, each as dark as the air over it is thick. In 3D they are drawn in layers.

use std::sync::Arc;

use bevy::math::{IVec2, Vec2};
use throng_engine::fire::{Air, Hazard, Height, Scenario};
use throng_engine::venue::Venue;
use throng_engine::{Simulation, Site};

use super::key::Key;
use crate::app::shapes::{Corner, Mesh};
use crate::app::theme;

/// The tiles of the scenario that was last drawn.
#[derive(Default)]
pub(super) struct Smoke(Option<(Arc<Scenario>, Vec<Tile>)>);

struct Tile {
    cell: u32,
    /// Each with its height, and the cells round it whose air it blends.
    corners: [(Vec2, f32, [u32; 4]); 4],
}

const CORNERS: [Vec2; 4] = [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];

/// A cell that a wall runs through is cut finer, so that no smoke shows on the wall's other side.
fn tiles(scenario: &Scenario, venue: &Venue) -> Vec<Tile> {
    let (grid, mut tiles) = (&scenario.grid, Vec::new());
    for cell in &grid.cells {
        let (surface, side) = (venue.surface(cell.surface), grid.side as f32);
        let parts = if cell.is_cut || !surface.is_floor() { 4 } else { 1 };
        for part in 0..parts * parts {
            let (size, within) = (side / parts as f32, IVec2::new(part % parts, part / parts).as_vec2());
            let middle = grid.middle(cell.place) - side / 2.0 + (within + 0.5) * size;
            let is_floor = surface.region.contains(middle) && !venue.is_on_porch(cell.surface, middle);
            let Some(own) = grid.cell_at(venue, cell.surface, middle).filter(|_| is_floor) else { continue };
            let corner = |way: Vec2| {
                let point = middle + way * size / 2.0;
                let beside = |way: Vec2| grid.cell_at(venue, cell.surface, point + way * 0.45 * side);
                let cells =
                    CORNERS.map(|way| beside(way).filter(|it| grid.is_in_sight(venue, *it, middle)).unwrap_or(own));
                (point, surface.height(point), cells.map(|cell| cell as u32))
            };
            tiles.push(Tile { cell: own as u32, corners: CORNERS.map(corner) });
        }
    }
    tiles
}

/// How much of the floor it hides, and how far it glows, each from 0 to 1.
fn look(air: Air) -> Vec2 {
    /// In °C.
    const GLOWS: [f32; 2] = [45.0, 300.0];
    let glow = ((air[Hazard::Heat] - GLOWS[0]) / (GLOWS[1] - GLOWS[0])).clamp(0.0, 1.0);
    Vec2::new(0.8 * (1.0 - (-0.9 * (air[Hazard::Smoke] + glow)).exp()), glow)
}

impl Smoke {
    /// `None` for a level that has none.
    pub fn of(&mut self, simulation: &Simulation) -> Option<Arc<Mesh>> {
        const UNSEEN: f32 = 0.01;
        let (scenario, venue) = (simulation.fire()?, &simulation.world().resource::<Site>().0);
        self.0.take_if(|(drawn, _)| !Arc::ptr_eq(drawn, scenario));
        let (_, tiles) = self.0.get_or_insert_with(|| (Arc::clone(scenario), tiles(scenario, venue)));
        let looks: Vec<Vec2> = scenario.at(simulation.time()).air_of_cells(Height::Head).map(look).collect();
        let mut mesh = Mesh::default();
        for Tile { cell, corners } in tiles {
            let blends = corners.map(|(.., cells)| cells.iter().map(|cell| looks[*cell as usize]).sum::<Vec2>() / 4.0);
            if blends.iter().any(|blend| blend.x > UNSEEN) {
                let (first, surface) = (mesh.corners.len() as u32, scenario.grid.cells[*cell as usize].surface);
                mesh.corners.extend(corners.iter().zip(blends).map(|((point, height, _), blend)| {
                    let [red, green, blue, _] = theme::SMOKE[5].lerp_to_gamma(theme::GLOW, blend.y).to_array();
                    let colour = [red, green, blue, (255.0 * blend.x) as u8];
                    Corner { point: point.extend(*height).into(), normal: [0, 0, 127, 0], colour, surface }
                }));
                mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
            }
        }
        Some(Arc::new(mesh))
    }
}

pub(super) fn key(scenario: &Scenario) -> Key {
    let title = if scenario.has_set_smoke() { "Smoke: a scenario, not a prediction" } else { "Smoke" };
    Key::smooth(title, &theme::SMOKE, ["clear", "1 m of sight"])
}
