//! What is kept of smoke and fire in a run, and the 95th percentile of that over many.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bevy::math::I64Vec2;
use serde::{Deserialize, Serialize};
use throng_engine::fire::{Cell, Exposures, Scenario};
use throng_engine::venue::Venue;
use throng_engine::{FireSafety, Simulation, Site};

use super::{RunRecord, Variant, beyond_95};

/// As [`FireSafety`], whose shape is not tied to a stored format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FireRecord {
    pub margin: Option<f64>,
    pub is_safe: Option<bool>,
    pub verdict: String,
    /// The id of the surface, and the point on it, at which the margin is least.
    pub least_at: Option<(String, [f64; 2])>,
    pub highest_fed: Option<f64>,
    pub highest_heat_dose: f64,
    pub least_visibility: f64,
    pub incapacitated: u32,
    pub unsafe_area: f64,
    pub consequence: f64,
    /// ASET, RSET and the margin.
    pub rooms: BTreeMap<String, [Option<f64>; 3]>,
    pub(super) used: Vec<UsedRow>,
}

/// Squares that lie side by side from west to east, and were all used.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct UsedRow {
    surface: String,
    /// The first, counted from the level's origin.
    square: [i64; 2],
    /// When each was last used: Base64 of little-endian floats of 32 bits.
    times: String,
}

impl FireRecord {
    pub(super) fn of(safety: FireSafety, simulation: &Simulation) -> Self {
        let (venue, exposures) = (&simulation.world().resource::<Site>().0, simulation.world().resource::<Exposures>());
        let cells = simulation.fire().into_iter().flat_map(|fire| &fire.grid.cells).zip(exposures.last_used());
        let used: Vec<(&Cell, f64)> = cells.filter_map(|(cell, time)| Some((cell, time?))).collect();
        let row = |own: &[(&Cell, f64)]| UsedRow {
            surface: venue.surface(own[0].0.surface).id.clone(),
            square: own[0].0.place.into(),
            times: STANDARD.encode(own.iter().flat_map(|(_, time)| (*time as f32).to_le_bytes()).collect::<Vec<u8>>()),
        };
        let rows = used.chunk_by(|(a, _), (b, _)| a.surface == b.surface && a.place + I64Vec2::X == b.place);
        Self {
            margin: safety.margin,
            is_safe: safety.is_safe,
            verdict: safety.verdict,
            least_at: safety.least_at.map(|place| (place.floor, place.position)),
            highest_fed: safety.highest_fed,
            highest_heat_dose: safety.highest_heat_dose,
            least_visibility: safety.least_visibility,
            incapacitated: safety.incapacitated,
            unsafe_area: safety.unsafe_area,
            consequence: safety.consequence,
            rooms: safety.rooms.into_iter().map(|(id, room)| (id, [room.aset, room.rset, room.margin])).collect(),
            used: rows.map(row).collect(),
        }
    }

    /// Lower is worse: what is unsafe, then what is not known, and each by its margin.
    pub(crate) fn rank(&self) -> (u8, f64) {
        (self.is_safe.map_or(1, |is_safe| 2 * u8::from(is_safe)), self.margin.unwrap_or(f64::INFINITY))
    }
}

/// By cell, when it was last used in each run in which it was.
#[derive(Default)]
pub(super) struct Uses(Vec<Vec<f32>>);

impl Uses {
    pub fn add(&mut self, rows: &[UsedRow], scenario: &Scenario, venue: &Venue) {
        self.0.resize(scenario.grid.cells.len(), Vec::new());
        for row in rows {
            let Some(surface) = venue.surface_named(&row.surface) else { continue };
            for (east, bytes) in (0..).zip(STANDARD.decode(&row.times).unwrap_or_default().as_chunks().0) {
                let place = I64Vec2::from(row.square).saturating_add(I64Vec2::new(east, 0));
                let cell = scenario.grid.index_of(surface, place);
                cell.into_iter().for_each(|cell| self.0[cell].push(f32::from_le_bytes(*bytes)));
            }
        }
    }

    /// By cell. `None` for one that was used in too few runs.
    pub fn at_95th_percentile(self, runs: usize) -> Vec<Option<f64>> {
        let of_cell = |mut times: Vec<f32>| {
            times.sort_by(|a, b| b.total_cmp(a));
            times.get(beyond_95(runs)).copied().map(f64::from)
        };
        self.0.into_iter().map(of_cell).collect()
    }
}

impl Variant {
    pub fn fires(&self) -> impl Iterator<Item = &FireRecord> {
        self.runs.iter().filter_map(|run| run.fire.as_ref())
    }

    /// The run than which at least 95% are no less safe.
    pub fn fire_95(&self) -> Option<(&RunRecord, &FireRecord)> {
        let mut all: Vec<_> = self.runs.iter().filter_map(|run| Some((run, run.fire.as_ref()?))).collect();
        all.sort_by(|(_, a), (_, b)| a.rank().0.cmp(&b.rank().0).then(a.rank().1.total_cmp(&b.rank().1)));
        all.get(beyond_95(all.len())).copied()
    }
}
