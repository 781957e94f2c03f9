//! What one run or many have shown, boiled down for tables and reports.

mod criteria;
mod effects;
mod fire;
mod fire_map;
mod heat;
mod hotspots;
mod json;
mod queues;
mod record;
pub(crate) mod replay;
mod sentences;
mod setup;
pub(crate) mod stamp;
mod statistics;

pub use criteria::{Criterion, Measure, Verdict};
pub use effects::{CHANGED, Effect, LOST};
pub(crate) use fire::FireRecord;
pub use fire_map::FireMap;
pub(crate) use heat::{Heat, HeatCell};
pub(crate) use hotspots::Hotspot;
pub use json::as_json;
pub(crate) use queues::stairwell_of;
pub(crate) use record::{Passage, RunRecord};
pub use replay::Replay;
pub(crate) use setup::Setup;
pub(crate) use statistics::{Estimate, FEWEST_RUNS, Statistics, WANTED_PRECISION, beyond_95, mean, quantile};

use std::collections::{BTreeMap, BTreeSet};

use throng_engine::level::{Level, Problem};
use throng_engine::simulation::Simulation;
use throng_engine::text::wording;
use throng_engine::venue::Venue;

use crate::study::Answer;

/// All that a report tells.
pub struct Findings {
    /// With the settings that all variants share.
    pub level: Level,
    /// The keys that are varied. Each variant has a value for each.
    pub keys: Vec<String>,
    /// Never empty, and each has at least one run.
    pub variants: Vec<Variant>,
    /// The runs that were asked for and are not there yet.
    pub missing_runs: usize,
    /// The version of throng that made the runs.
    pub made_by: String,
    /// The words after `throng` that repeat it all.
    pub command: Vec<String>,
    /// Of a single run.
    pub replay: Option<Replay>,
    /// Of a search. The variants are then its answer under each condition, on the seeds that confirmed it.
    pub answer: Option<Answer>,
    /// That of the first run, if it was kept.
    pub date: Option<String>,
    /// Of the levels' texts, the settings and the variants.
    pub digest: String,
}

/// One design, and its runs.
pub struct Variant {
    /// Counted from 1.
    pub number: usize,
    pub values: Vec<String>,
    /// The same for a reader, with the level's own value in place of `unchanged`.
    pub labels: Vec<String>,
    pub setup: Setup,
    /// In order of seed.
    pub runs: Vec<RunRecord>,
    pub heat: Heat,
    /// For each cell of its fire, when that was last used, at the 95th percentile of the runs.
    pub last_used: Vec<Option<f64>>,
    pub hotspots: Vec<Hotspot>,
    pub statistics: Statistics,
}

impl Findings {
    /// Of a single run, which has mapped density and kept journeys from its start.
    pub fn of_run(level: &Level, simulation: &Simulation, replay: Replay) -> Self {
        let variant = Variant::new(1, Vec::new(), Setup::new(simulation), [RunRecord::of(simulation)]);
        Self {
            level: level.clone(),
            keys: Vec::new(),
            variants: vec![variant],
            missing_runs: 0,
            made_by: env!("CARGO_PKG_VERSION").to_owned(),
            command: command("run", level),
            replay: Some(replay),
            answer: None,
            date: Some(stamp::today()),
            digest: stamp::digest([level.text()].into_iter().chain(level.settings().iter().map(String::as_str))),
        }
    }

    pub fn runs(&self) -> impl Iterator<Item = &RunRecord> {
        self.variants.iter().flat_map(|variant| &variant.runs)
    }

    /// What is doubtful in the level of any variant, each once.
    pub fn warnings(&self) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let all = self.variants.iter().flat_map(|variant| variant.setup.warnings.iter()).map(Problem::in_words);
        all.filter(|warning| seen.insert(warning.clone())).collect()
    }

    /// What is doubtful in the results, each once, with how many runs it holds for if there are several.
    pub fn doubts(&self) -> Vec<String> {
        let mut alike: BTreeMap<String, (&String, usize)> = BTreeMap::new();
        for doubt in self.runs().flat_map(|run| &run.doubts) {
            // Ids keep their numbers, so that two exits are not taken for one.
            let pieces = doubt.split('`').enumerate();
            let key = pieces.map(|(at, piece)| if at % 2 == 0 { wording(piece) } else { piece.to_owned() }).collect();
            alike.entry(key).or_insert((doubt, 0)).1 += 1;
        }
        let runs = self.runs().count();
        let told = |(doubt, count): (&String, usize)| match runs {
            1 => doubt.clone(),
            _ => format!("in {count} of {runs} runs, {doubt}"),
        };
        alike.into_values().map(told).collect()
    }

    /// By their 95% times. One that has none comes last.
    pub fn quickest_first(&self) -> Vec<&Variant> {
        let time = |variant: &Variant| variant.statistics.time_95.unwrap_or(f64::INFINITY);
        let mut all: Vec<&Variant> = self.variants.iter().collect();
        all.sort_by(|a, b| time(a).total_cmp(&time(b)));
        all
    }

    pub fn slowest(&self) -> &Variant {
        self.quickest_first()[self.variants.len() - 1]
    }

    /// What the time that a variant is judged by may be called. With fewer than 20 runs, no 95% time is known.
    pub fn name_of_time(&self) -> &'static str {
        if self.variants.iter().all(Variant::has_95_percent_time) { "95% time" } else { "slowest run" }
    }

    /// Such as `door.main.width = 1.2, simulation.model = morse`.
    pub fn describe(&self, variant: &Variant) -> String {
        let pairs = self.keys.iter().zip(&variant.labels).map(|(key, value)| format!("{key} = {value}"));
        pairs.collect::<Vec<_>>().join(", ")
    }
}

/// Whether people can stand there, and have yet to pass an exit.
fn is_indoors(venue: &Venue, surface: u32, point: bevy::math::Vec2) -> bool {
    venue.surface(surface).region.contains(point) && !venue.is_on_porch(surface, point)
}

/// The words that give a level and its settings to a subcommand.
pub(crate) fn command(subcommand: &str, level: &Level) -> Vec<String> {
    let settings = level.settings().iter().flat_map(|setting| ["--set", setting]);
    [subcommand, level.file()].into_iter().chain(settings).map(str::to_owned).collect()
}

impl Variant {
    /// Takes each run's map as it comes, so that a thousand runs need the memory of one.
    pub fn new(number: usize, values: Vec<String>, setup: Setup, runs: impl IntoIterator<Item = RunRecord>) -> Self {
        let (mut heat, mut uses) = (Heat::default(), fire::Uses::default());
        let strip = |mut run: RunRecord| {
            heat.add(&std::mem::take(&mut run.heat));
            if let Some((record, scenario)) = run.fire.as_mut().zip(setup.fire.as_ref()) {
                uses.add(&std::mem::take(&mut record.used), scenario, &setup.venue);
            }
            run
        };
        let runs: Vec<RunRecord> = runs.into_iter().map(strip).collect();
        let (statistics, last_used) = (Statistics::of(&runs), uses.at_95th_percentile(runs.len()));
        let (hotspots, labels) = (hotspots::find(&heat, &setup.venue, &runs), values.clone());
        Self { number, values, labels, hotspots, setup, runs, heat, last_used, statistics }
    }

    pub fn has_95_percent_time(&self) -> bool {
        beyond_95(self.runs.len()) > 0
    }

    /// The run that decides a verdict, as it would stand within a sentence.
    pub fn deciding_run(&self) -> String {
        match self.has_95_percent_time() {
            true => "the run at the 95th percentile".to_owned(),
            false => format!("the worst of {}", throng_engine::text::counted(self.runs.len(), "run")),
        }
    }

    /// The mean over the runs that have a value.
    pub fn mean_of(&self, value: impl Fn(&RunRecord) -> Option<f64>) -> Option<f64> {
        mean(self.runs.iter().filter_map(value))
    }

    /// How long a run lasts on average, in seconds.
    pub fn duration(&self) -> f64 {
        self.mean_of(|run| Some(run.simulated_time)).unwrap_or_default()
    }

    /// How much longer this takes than `other`, seed for seed. `None` if any run of either has no time.
    pub fn longer_than(&self, other: &Self) -> Option<Estimate> {
        let twin = |run: &RunRecord| other.runs.binary_search_by_key(&run.seed, |other| other.seed).ok();
        let pairs = self.runs.iter().filter_map(|run| Some((run, &other.runs[twin(run)?])));
        let differences: Option<Vec<f64>> = pairs.map(|(own, other)| Some(own.time()? - other.time()?)).collect();
        Estimate::of(&differences?)
    }
}
