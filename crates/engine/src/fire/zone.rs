//! Smoke that the level sets. Each place that it spreads to has the history of its source, by so much later.

use bevy::math::Vec2;
use geo::InteriorPoint;

use super::air::Air;
use super::grid::{Cell, Grid};
use super::history::History;
use super::scenario::{Before, Spot};
use super::tenability::{Limits, Tenability};
use crate::geometry::from_coord;
use crate::level::fire::Smoke;
use crate::routing::{Graph, Step};
use crate::venue::{Door, DoorRole, Region, Venue};

pub(super) struct Zone {
    pub given: Smoke,
    region: Region,
    history: History,
    /// By cell, the seconds that it takes to get there. It is infinite where it never does.
    delays: Vec<f32>,
}

impl Zone {
    pub fn new(given: &Smoke, (venue, graph): (&Venue, &Graph), grid: &Grid, before: Option<Before>) -> Self {
        let surface = given.area.surface as u32;
        let region = venue.part_under(surface, &given.area.shape);
        let is_inside = |cell: &Cell| cell.surface == surface && region.contains(cell.anchor);
        let mut delays: Vec<f32> =
            grid.cells.iter().map(|cell| if is_inside(cell) { 0.0 } else { f32::INFINITY }).collect();
        // A small one may lie between the cells' middles.
        for point in region.polygons.iter().filter_map(InteriorPoint::interior_point) {
            grid.cell_at(venue, surface, from_coord(point.0)).into_iter().for_each(|cell| delays[cell] = 0.0);
        }
        let mut zone = Self { given: given.clone(), region, history: History(given.values.clone()), delays };
        if let Some(speed) = given.spread {
            let settled = zone.keep_past(grid, before);
            zone.spread(speed as f32, settled, (venue, graph), grid);
        }
        zone
    }

    /// A door that an edit shuts or opens does not change where the smoke has been. Gives the delay up to which that holds.
    fn keep_past(&mut self, grid: &Grid, before: Option<Before>) -> f32 {
        let Some(Before { scenario: Some(scenario), time }) = before else { return 0.0 };
        let is_same = |old: &&Self| {
            let [old, new] = [&old.given, &self.given];
            (&old.area.id, &old.area.shape.polygons, old.starts_at, old.spread.is_some())
                == (&new.area.id, &new.area.shape.polygons, new.starts_at, true)
        };
        let Some(old) = scenario.zones.iter().find(is_same) else { return 0.0 };
        let settled = (time - self.given.starts_at).max(0.0) as f32;
        for (delay, was) in self.delays.iter_mut().zip(grid.carried(Some(&scenario.grid), &old.delays, f32::INFINITY)) {
            *delay = if was <= settled { delay.min(was) } else { *delay };
        }
        settled
    }

    /// It gets to no new place before `settled`.
    fn spread(&mut self, speed: f32, settled: f32, (venue, graph): (&Venue, &Graph), grid: &Grid) {
        let starts_at = self.given.starts_at;
        let seconds = |node: u32, to: Vec2| graph.node(node).point.distance(to) / speed;
        let reached = grid.cells.iter().zip(&self.delays).filter(|(_, delay)| delay.is_finite());
        let start = |(cell, delay): (&Cell, &f32)| Some((cell.node?, delay + seconds(cell.node?, cell.anchor)));
        let at_nodes = graph.earliest(&reached.filter_map(start).collect::<Vec<_>>(), |step, since| {
            let opened = |since: f32, (door, _): &(u32, bool)| {
                (next_open(&venue.doors[*door as usize], starts_at + f64::from(since)) - starts_at) as f32
            };
            let earliest = if step.doors.is_empty() { settled - step.length / speed } else { settled };
            let passes = step.doors.iter().fold(since.max(earliest), opened);
            if leads_down(step, venue, graph) { f32::INFINITY } else { passes + step.length / speed }
        });
        for (cell, delay) in grid.cells.iter().zip(&mut self.delays).filter(|(_, delay)| delay.is_infinite()) {
            // A square of the routes may be many cells wide, and the smoke comes into it from one side.
            let steps = cell.node.into_iter().flat_map(|node| graph.steps_from(node, 0.0));
            let beside = steps.filter(|step| step.doors.is_empty() && graph.node(step.to).surface == cell.surface);
            let arrivals = beside.map(|step| step.to).chain(cell.node);
            let first = arrivals.map(|node| at_nodes[node as usize] + seconds(node, cell.anchor)).reduce(f32::min);
            *delay = first.unwrap_or(f32::INFINITY).max(settled);
        }
    }

    pub fn air(&self, spot: Spot, time: f64) -> Option<Air> {
        let is_inside = spot.surface as usize == self.given.area.surface && self.region.contains(spot.point);
        let delay = if is_inside { 0.0 } else { self.delays[spot.cell.filter(|_| self.given.spread.is_some())?] };
        let own_time = time - self.given.starts_at - f64::from(delay);
        (own_time >= 0.0).then(|| self.history.at(own_time))
    }

    /// By cell.
    pub fn tenability(&self, limits: Limits) -> impl Iterator<Item = Tenability> {
        let at_source = self.given.starts_at + self.history.fails_at(limits);
        self.delays
            .iter()
            .map(move |delay| Tenability { fails_at: at_source + f64::from(*delay), ..Tenability::ALWAYS })
    }
}

/// From `time` on, in seconds.
fn next_open(door: &Door, time: f64) -> f64 {
    let Some(periods) = door.control.open.as_deref().filter(|_| door.role != DoorRole::StairEntry) else { return time };
    let later = periods.iter().filter(|[from, until]| *until > time && until > from);
    later.map(|[from, _]| from.max(time)).fold(f64::INFINITY, f64::min)
}

/// On to a flight from its head.
fn leads_down(step: &Step, venue: &Venue, graph: &Graph) -> bool {
    /// A flight of a few steps stays under one ceiling, in metres.
    const A_FEW_STEPS: f32 = 1.0;
    let flight = venue.surface(graph.node(step.to).surface).flight.as_ref();
    flight.is_some_and(|flight| {
        let [foot, head] = flight.ends;
        head.floor == graph.node(step.from).surface && head.elevation - foot.elevation > A_FEW_STEPS
    })
}
