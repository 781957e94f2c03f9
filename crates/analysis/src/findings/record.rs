//! What is kept of one run. A study stores these as JSON, so a field may be added with a default, but not changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use throng_engine::crowd::Site;
use throng_engine::level::Problem;
use throng_engine::measure::{Cleared, Count, Figures, Journey, LeftInside, TILE_SIDE, holds, journeys};
use throng_engine::simulation::Simulation;

use super::heat::StoredTile;
use super::queues::{self, LastOut, Queue};
use super::{FireRecord, mean, quantile};

/// Times are in seconds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunRecord {
    pub seed: u64,
    pub people: u32,
    pub evacuated: u32,
    /// Those still trying to leave at the end.
    pub stranded: u32,
    pub evacuation_time: Option<f64>,
    /// Those who were in a refuge at the end, and when the last of them came in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheltered: Option<(u32, f64)>,
    pub simulated_time: f64,
    pub person_seconds: f64,
    pub collisions: u64,
    /// The highest anywhere, in people a square metre.
    pub peak_density: f64,
    /// The longest that any one place was congested.
    pub congested_time: f64,
    pub mean_delay: Option<f64>,
    /// The delays that 0 to 100% of people do not exceed.
    pub delays: Vec<f64>,
    /// Points of the evacuation curve: a time, and how many were out by then.
    pub curve: Vec<(f64, u32)>,
    pub exits: BTreeMap<String, Passage>,
    pub doors: BTreeMap<String, Passage>,
    pub lines: BTreeMap<String, Passage>,
    #[serde(default)]
    pub stairs: BTreeMap<String, Passage>,
    /// When each that anybody was in was clear. `None` if it never was.
    #[serde(default)]
    pub floors: BTreeMap<String, Option<f64>>,
    #[serde(default)]
    pub rooms: BTreeMap<String, Option<f64>>,
    /// What is doubtful in these results, each with its remedy.
    #[serde(default)]
    pub doubts: Vec<String>,
    /// Mean density, peak density and mean speed.
    pub areas: BTreeMap<String, [Option<f64>; 3]>,
    /// Those of other kinds of element, by heading.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub figures: BTreeMap<String, Figures>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fire: Option<FireRecord>,
    #[serde(default)]
    pub queues: Vec<Queue>,
    #[serde(default)]
    pub last_out: Option<LastOut>,
    /// For each of some equal spans of time: its end, and the mean number under way at each level of service.
    #[serde(default)]
    pub service: Vec<(f64, [f64; 6])>,
    pub crowds: BTreeMap<String, CrowdRecord>,
    pub left_inside: Vec<Stranded>,
    pub heat: Vec<StoredTile>,
    #[serde(skip)]
    pub was_interrupted: bool,
}

/// As [`Count`], whose shape is not tied to a stored format.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Passage {
    pub count: u32,
    pub first: Option<f64>,
    pub last: Option<f64>,
    pub flow: Option<f64>,
    /// How many passed the way that fewer did.
    #[serde(default)]
    pub counterflow: u32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct CrowdRecord {
    /// `None` unless all of the crowd left.
    pub last_out: Option<f64>,
    pub mean_premovement: Option<f64>,
    pub mean_distance: Option<f64>,
    pub mean_delay: Option<f64>,
    pub longest_delay: Option<f64>,
}

/// People who did not get out, from one floor and for one reason.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stranded {
    pub floor: String,
    pub reason: String,
    pub count: u32,
    /// Where one of them is.
    pub position: [f64; 2],
}

/// Short numbers make short files, and are read back exactly.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

impl RunRecord {
    /// Of a run that has mapped density and kept journeys from its start.
    pub fn of(simulation: &Simulation) -> Self {
        let (summary, journeys) = (simulation.summary(), journeys(simulation.world()));
        let venue = &simulation.world().resource::<Site>().0;
        let tiles = || simulation.density().into_iter().flat_map(|map| map.tiles());
        let cells = || tiles().flat_map(|tile| (0..TILE_SIDE * TILE_SIDE).map(move |cell| (tile, cell)));
        let indoors = || {
            cells().filter(|(tile, cell)| {
                tile.was_used(*cell) && super::is_indoors(venue, tile.surface(), tile.middle(*cell))
            })
        };
        let highest = |values: &mut dyn Iterator<Item = f32>| rounded(values.fold(0.0, f32::max).into());
        let delays = sorted(journeys.iter().filter_map(|journey| Some(journey.walk.as_ref()?.delay)));
        let left_inside = stranded(&summary.left_inside);
        let (queues, last_out) = queues::of(&holds(simulation.world()), &journeys, venue, &summary);
        let areas = summary.areas.into_iter().map(|(id, area)| {
            (id, [area.mean_density, Some(area.peak_density), area.mean_speed].map(|value| value.map(rounded)))
        });
        Self {
            seed: summary.seed,
            people: summary.people,
            evacuated: summary.evacuated,
            stranded: left_inside.iter().map(|alike| alike.count).sum(),
            evacuation_time: summary.evacuation_time.map(rounded),
            sheltered: simulation.last_into_refuge().map(|time| (summary.in_refuge, rounded(time))),
            simulated_time: rounded(summary.simulated_time),
            person_seconds: rounded(summary.person_seconds),
            collisions: summary.collisions,
            peak_density: highest(&mut indoors().map(|(tile, cell)| tile.peak[cell])),
            congested_time: highest(&mut indoors().map(|(tile, cell)| tile.congested[cell])),
            mean_delay: mean(delays.iter().copied()).map(rounded),
            delays: (0..=100).filter_map(|percent| quantile(&delays, percent)).map(rounded).collect(),
            curve: curve(&sorted(journeys.iter().filter_map(|journey| Some(journey.exit?.1)))),
            exits: passages(summary.exits),
            doors: passages(summary.doors),
            lines: passages(summary.lines),
            stairs: passages(summary.stairs),
            floors: clearing_times(summary.floors),
            rooms: clearing_times(summary.rooms),
            doubts: simulation.doubts().iter().map(Problem::in_words).collect(),
            areas: areas.collect(),
            figures: summary.figures,
            fire: summary.fire.map(|safety| FireRecord::of(safety, simulation)),
            crowds: journeys.chunk_by(|a, b| a.crowd == b.crowd).map(|all| (all[0].crowd.into(), crowd(all))).collect(),
            queues,
            last_out,
            service: simulation.density().map(|map| service(&map.service)).unwrap_or_default(),
            left_inside,
            heat: StoredTile::all(tiles(), venue),
            was_interrupted: !simulation.is_over(),
        }
    }

    /// When the last who wanted to leave was out or in a refuge. Unlike the evacuation time, it does not wait for wanderers.
    pub fn time(&self) -> Option<f64> {
        let lasts = [self.curve.last().map(|(time, _)| *time), self.sheltered.map(|(_, time)| time)];
        lasts.into_iter().flatten().reduce(f64::max).filter(|_| self.stranded == 0)
    }

    pub fn in_refuge(&self) -> u32 {
        self.sheltered.map_or(0, |(people, _)| people)
    }

    /// How many were out by `time`, read off the curve.
    pub fn out_by(&self, time: f64) -> f64 {
        let next = self.curve.partition_point(|(at, _)| *at <= time);
        let Some(&(from, out)) = self.curve[..next].last() else { return 0.0 };
        // Between two points that are one person apart, nobody left.
        let since = |&(to, more): &(f64, u32)| f64::from(more.saturating_sub(out + 1)) * (time - from) / (to - from);
        f64::from(out) + self.curve.get(next).map_or(0.0, since)
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Keeps a point whenever the count or the time has moved on by a small share, so that a pause shows as one.
fn curve(times: &[f64]) -> Vec<(f64, u32)> {
    const STEPS: usize = 150;
    let (people, seconds) = (times.len().div_ceil(STEPS), times.last().map_or(0.0, |last| last / STEPS as f64));
    let mut kept: Vec<(f64, u32)> = Vec::new();
    for (index, time) in times.iter().enumerate() {
        let is_next_late = |(since, _): &(f64, u32)| times.get(index + 1).is_none_or(|next| next - since > seconds);
        if index % people == 0 || kept.last().is_some_and(is_next_late) {
            kept.push((rounded(*time), index as u32 + 1));
        }
    }
    kept
}

fn service(samples: &[(f32, [u32; 6])]) -> Vec<(f64, [f64; 6])> {
    const MOST_SPANS: usize = 80;
    let span = |samples: &[(f32, [u32; 6])]| {
        let at_level = |level: usize| mean(samples.iter().map(|(_, people)| people[level].into())).map_or(0.0, rounded);
        (samples[samples.len() - 1].0.into(), std::array::from_fn(at_level))
    };
    samples.chunks(samples.len().div_ceil(MOST_SPANS).max(1)).map(span).collect()
}

fn passages(counts: BTreeMap<String, Count>) -> BTreeMap<String, Passage> {
    let passage = |Count { count, first, last, flow, forward, backward, .. }| {
        let [first, last, flow] = [first, last, flow].map(|value: Option<f64>| value.map(rounded));
        Passage { count, first, last, flow, counterflow: forward.min(backward) }
    };
    counts.into_iter().map(|(id, count)| (id, passage(count))).collect()
}

fn clearing_times(places: BTreeMap<String, Cleared>) -> BTreeMap<String, Option<f64>> {
    let used = places.into_iter().filter(|(_, place)| place.cleared != Some(0.0));
    used.map(|(id, place)| (id, place.cleared.map(rounded))).collect()
}

fn crowd(journeys: &[Journey]) -> CrowdRecord {
    let walks = || journeys.iter().filter_map(|journey| journey.walk.as_ref());
    let last_out = journeys.iter().try_fold(0.0, |last: f64, journey| Some(last.max(journey.exit?.1)));
    CrowdRecord {
        last_out: last_out.map(rounded),
        mean_premovement: mean(walks().map(|walk| walk.premovement)).map(rounded),
        mean_distance: mean(walks().map(|walk| walk.distance)).map(rounded),
        mean_delay: mean(walks().map(|walk| walk.delay)).map(rounded),
        longest_delay: walks().map(|walk| walk.delay).reduce(f64::max).map(rounded),
    }
}

fn stranded(everybody: &[LeftInside]) -> Vec<Stranded> {
    let mut alike: BTreeMap<(&str, &str), Stranded> = BTreeMap::new();
    for LeftInside { floor, reason, position, .. } in everybody.iter().filter(|person| person.wants_to_leave) {
        let first = || Stranded { floor: floor.clone(), reason: reason.clone(), count: 0, position: *position };
        alike.entry((floor, reason)).or_insert_with(first).count += 1;
    }
    alike.into_values().collect()
}
