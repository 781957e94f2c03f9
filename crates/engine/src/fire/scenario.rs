//! The air of a level, at every place and time.

use std::sync::{Arc, OnceLock};

use bevy::math::Vec2;

use super::air::Air;
use super::grid::Grid;
use super::source::{Source, SourceMoment};
use super::tenability::{Limits, Tenability};
use super::zone::Zone;
use crate::level::Report;
use crate::level::content::Content;
use crate::level::fire::Hazards;
use crate::routing::Graph;
use crate::venue::Venue;

pub struct Scenario {
    pub hazards: Hazards,
    pub grid: Grid,
    pub(super) zones: Vec<Zone>,
    pub(super) sources: Vec<Source>,
    /// For each node of the routes, the cell that it lies in.
    pub(super) cells_of_nodes: Vec<Option<u32>>,
    /// What held before it, and until when.
    earlier: Option<(Option<Arc<Self>>, f64)>,
    /// Worked out on request, since that reads every frame: by the limits for people, and by those of detectors.
    tenabilities: [OnceLock<Vec<Tenability>>; 2],
}

/// The run that an edit changes, and its time.
#[derive(Clone, Copy)]
pub(crate) struct Before<'a> {
    pub scenario: Option<&'a Arc<Scenario>>,
    pub time: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Height {
    Head,
    Map,
}

/// A point above the floor, in the venue's coordinates.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub surface: u32,
    pub point: Vec2,
    pub cell: Option<usize>,
    pub room: Option<u32>,
    pub height: Height,
    /// Of the point itself.
    pub elevation: f32,
}

/// The air at one time. It holds no more of any file than the two frames round that.
pub struct Moment<'a> {
    scenario: &'a Scenario,
    time: f64,
    sources: Vec<SourceMoment<'a>>,
}

impl Scenario {
    /// `None` for a level that has no smoke or fire, and has had none.
    pub(crate) fn new(
        content: &Content,
        (venue, graph): (&Venue, &Graph),
        before: Option<Before>,
        report: &mut Report,
    ) -> Option<Self> {
        if content.smokes.is_empty() && content.fires.is_empty() && before.is_none_or(|it| it.scenario.is_none()) {
            return None;
        }
        let grid = Grid::new(venue, graph);
        let cell_of = |node: &crate::routing::Node| Some(grid.cell_at(venue, node.surface, node.point)? as u32);
        let mut scenario = Self {
            hazards: content.hazards.clone(),
            zones: content.smokes.iter().map(|smoke| Zone::new(smoke, (venue, graph), &grid, before)).collect(),
            sources: Vec::new(),
            cells_of_nodes: graph.nodes.iter().map(cell_of).collect(),
            earlier: before.map(|before| (before.scenario.cloned(), before.time)),
            tenabilities: Default::default(),
            grid,
        };
        let sources = content.fires.iter().filter_map(|fire| Source::open(fire, venue, &scenario, report)).collect();
        scenario.sources = sources;
        if scenario.sources.len() == content.fires.len() {
            super::source::warn_of_gaps(&scenario, venue, report);
        }
        Some(scenario)
    }

    pub fn at(&self, time: f64) -> Moment<'_> {
        Moment { scenario: self, time, sources: self.sources.iter().map(|source| source.at(time)).collect() }
    }

    /// Whether any of its smoke is as the level says, and not as a fire was worked out to make it.
    pub fn has_set_smoke(&self) -> bool {
        !self.zones.is_empty()
    }

    pub(super) fn above_floor(&self, height: Height) -> f32 {
        (if height == Height::Head { self.hazards.head_height } else { self.hazards.map_height }) as f32
    }

    pub(super) fn spot_of(&self, cell: usize, height: Height) -> Spot {
        let own = &self.grid.cells[cell];
        let elevation = own.ground + self.above_floor(height);
        Spot { surface: own.surface, point: own.anchor, cell: Some(cell), room: own.room, height, elevation }
    }

    /// One for each cell.
    pub(super) fn spots(&self, height: Height) -> impl Iterator<Item = Spot> + Clone {
        (0..self.grid.cells.len()).map(move |cell| self.spot_of(cell, height))
    }

    /// By cell.
    pub fn tenability(&self) -> &[Tenability] {
        self.watched(false)
    }

    /// By cell, when a detector there would sense smoke.
    pub(super) fn detection(&self) -> &[Tenability] {
        self.watched(true)
    }

    fn watched(&self, by_detectors: bool) -> &[Tenability] {
        self.tenabilities[usize::from(by_detectors)].get_or_init(|| {
            let hazards = &self.hazards;
            let limits = if by_detectors { Limits::of_detectors(hazards) } else { Limits::of_people(hazards) };
            let mut all = super::source::tenability(self, limits);
            for zone in &self.zones {
                all.iter_mut().zip(zone.tenability(limits)).for_each(|(cell, own)| *cell = cell.or_worse(own));
            }
            // What an edit brings or takes away holds only from its time on.
            if let Some((earlier, time)) = self.earlier.as_ref().filter(|(_, time)| *time > 0.0) {
                let (grid, past) = earlier.as_ref().map(|it| (&it.grid, it.watched(by_detectors))).unzip();
                let past = self.grid.carried(grid, past.unwrap_or_default(), Tenability::ALWAYS);
                for (cell, was) in all.iter_mut().zip(past) {
                    cell.fails_at = if was.fails_at < *time { was.fails_at } else { cell.fails_at.max(*time) };
                }
            }
            all
        })
    }
}

impl Moment<'_> {
    /// Where several sources meet, the worst of each hazard. Where none has data, it is clear.
    pub(super) fn air(&self, spot: Spot) -> Air {
        let zones = self.scenario.zones.iter().filter_map(|zone| zone.air(spot, self.time));
        zones.chain(self.sources.iter().filter_map(|source| source.air(spot))).fold(Air::CLEAR, Air::or_worse)
    }

    /// By cell.
    pub fn air_of_cells(&self, height: Height) -> impl Iterator<Item = Air> {
        self.scenario.spots(height).map(|spot| self.air(spot))
    }
}
