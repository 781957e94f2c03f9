//! Searches for the answer to a question of design: the least that meets the criteria, or the best place for an exit.
//!
//! A search is a study whose variants include every candidate, and of which only some runs are ever done. Which ones
//! follows from the results so far and nothing else, so it is taken up again by going through it from the start.

mod answer;
mod bench;
mod exits;
mod values;
mod walls;

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use throng_engine::level::{Level, Problems, Report};

pub use self::answer::Answer;
pub(super) use self::answer::{BEST, TRIALS};
use self::bench::{Bench, Halt};
pub use self::bench::{Course, Standing, Trial};
pub use self::walls::{Place, Walls};
use super::axes::Case;
use super::manifest::Manifest;
use super::vary::{SEED_KEY, keys_in};
use super::work::{Shared, Work};
use super::{Outcome, Range, Study, StudyError, refused};
use crate::findings::Criterion;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Search {
    Values(Vec<Sought>),
    Exits {
        /// In metres.
        width: f64,
        /// One for each new exit.
        ids: Vec<String>,
        places: Vec<Place>,
        /// The words of the command line that chose them.
        walls: Vec<String>,
    },
}

/// A key whose value is to be found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sought {
    pub key: String,
    /// From the hardest to meet the criteria with, which is the one most wanted, to the easiest.
    pub values: Vec<String>,
    /// Of one unit.
    pub cost: f64,
}

/// What `--find KEY=LOW..HIGH` asks for.
#[derive(Clone, Debug)]
pub struct Find {
    pub key: String,
    pub range: Range,
    pub cost: Option<f64>,
}

impl FromStr for Find {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = |(key, range): (&str, &str)| {
            Some(Self { key: key.trim().to_owned(), range: Range::read(range)?, cost: None })
        };
        let find = text.split_once('=').and_then(read).filter(|find| find.key != SEED_KEY);
        find.ok_or("write it like door.main.width=0.8..2.4, or with a step, door.main.width=0.8..2.4:0.1")
    }
}

impl Sought {
    pub fn number(&self, index: usize) -> f64 {
        self.values[index].parse().unwrap_or_default()
    }

    /// Whether it is the greatest value that is wanted.
    pub fn is_most(&self) -> bool {
        self.number(0) > self.number(self.values.len() - 1)
    }
}

impl Search {
    pub fn of_values(level: &Level, finds: &[Find], is_most: bool) -> Result<Self, StudyError> {
        /// A finer step would be lost in the difference between one set of seeds and the next.
        const MOST_STEPS: f64 = 60.0;
        let errors = |key: &str, value: f64| {
            let mut report = Report::default();
            level.clone().with(key, value).read(&mut report);
            report.error_count()
        };
        let sought = |Find { key, range, cost }: &Find| {
            let whole = range.low.midpoint(range.high).floor();
            let is_whole = keys_in(key).into_iter().any(|key| errors(key, whole + 0.5) > errors(key, whole));
            let mut values = range
                .values(MOST_STEPS, is_whole)
                .or_else(|why| refused(format!("`{key}` cannot be searched"), why))?;
            if is_most {
                values.reverse();
            }
            Ok(Sought { key: key.clone(), values, cost: cost.unwrap_or(1.0) })
        };
        finds.iter().map(sought).collect::<Result<_, _>>().map(Self::Values)
    }

    pub(super) fn keys(&self) -> Vec<String> {
        match self {
            Self::Values(all) => all.iter().map(|sought| sought.key.clone()).collect(),
            Self::Exits { ids, .. } => ids.iter().map(|id| format!("exit.{id}")).collect(),
        }
    }

    /// How many cases each key has. The first of an exit's is that there is none.
    pub(super) fn sizes(&self) -> Vec<usize> {
        match self {
            Self::Values(all) => all.iter().map(|sought| sought.values.len()).collect(),
            Self::Exits { ids, places, .. } => vec![places.len() + 1; ids.len()],
        }
    }

    pub(super) fn cases(&self, candidate: &[usize]) -> Vec<Case> {
        let case = |(number, &index): (usize, &usize)| match self {
            Self::Values(all) => {
                let (Sought { key, .. }, value) = (&all[number], &all[number].values[index]);
                Case::new(value, keys_in(key).into_iter().map(|key| format!("{key}={value}")))
            }
            Self::Exits { .. } if index == 0 => Case::new("none", []),
            Self::Exits { ids, places, .. } => {
                Case::new(places[index - 1].in_words(), [places[index - 1].as_setting(&ids[number])])
            }
        };
        candidate.iter().enumerate().map(case).collect()
    }

    pub(super) fn without_costs(&self) -> Self {
        match self {
            Self::Values(all) => {
                Self::Values(all.iter().map(|sought| Sought { cost: 0.0, ..sought.clone() }).collect())
            }
            Self::Exits { .. } => self.clone(),
        }
    }

    /// The words of the command line that ask for it.
    pub(super) fn flags(&self) -> Vec<String> {
        match self {
            Self::Values(all) => {
                let flags = |sought: &Sought| {
                    let mut numbers: Vec<f64> = (0..sought.values.len()).map(|index| sought.number(index)).collect();
                    numbers.sort_by(f64::total_cmp);
                    let (step, high) = ((1e9 * (numbers[1] - numbers[0])).round() / 1e9, numbers[numbers.len() - 1]);
                    let cost = (all.len() > 1).then(|| format!("--cost={}={}", sought.key, sought.cost));
                    [format!("--find={}={}..{high}:{step}", sought.key, numbers[0])].into_iter().chain(cost)
                };
                all.iter().flat_map(flags).chain(all[0].is_most().then(|| "--most".to_owned())).collect()
            }
            Self::Exits { width, ids, walls, .. } => {
                [format!("--place-exit={width}"), format!("--exits={}", ids.len())]
                    .into_iter()
                    .chain(walls.iter().cloned())
                    .collect()
            }
        }
    }
}

fn criteria_of(manifest: &Manifest) -> Vec<Criterion> {
    manifest.level().read(&mut Report::default()).map(|content| Criterion::all(&content.criteria)).unwrap_or_default()
}

/// Refuses a search that could have no answer. Gives what is doubtful in its level.
pub(super) fn check(manifest: &Manifest) -> Result<Problems, StudyError> {
    let Some(search) = &manifest.search else { return Ok(Problems::default()) };
    let candidates: usize = search.sizes().into_iter().product();
    let starts = |candidate: usize| -> Result<Vec<_>, StudyError> {
        (candidate..manifest.variant_count())
            .step_by(candidates)
            .map(|variant| manifest.start(variant, manifest.first_seed))
            .collect()
    };
    let starts = match search {
        Search::Exits { .. } => starts(0)?,
        Search::Values(all) => {
            let at_share = |share: f64| {
                all.iter()
                    .fold(0, |number, it| number * it.values.len() + (share * (it.values.len() - 1) as f64) as usize)
            };
            let others = [1.0, 0.0, 0.75, 0.25].into_iter();
            others
                .fold(starts(at_share(0.5)), |found, share| found.or_else(|why| starts(at_share(share)).or(Err(why))))?
        }
    };
    let shared = manifest.level().read(&mut Report::default()).map(|content| content.criteria);
    if starts.iter().any(|start| Some(start.content().criteria) != shared) {
        return refused(
            "a scenario sets criteria of its own, and a search meets only one set",
            "search each on its own with --scenario, or give them all the same criteria",
        );
    }
    let criteria = criteria_of(manifest);
    if criteria.is_empty() && matches!(search, Search::Values(all) if all.len() == 1) {
        return refused(
            "there is nothing for the value to meet",
            "give --target, --margin or --density, or the level [criteria]",
        );
    }
    let target = criteria
        .iter()
        .find(|criterion| criterion.measure == crate::findings::Measure::Time)
        .map_or(0.0, |it| it.limit);
    if let Some(limit) = starts.iter().map(|start| start.time_limit()).find(|limit| *limit < target) {
        return refused(
            format!("runs are given up at {limit} s, before the target of {target} s"),
            "give a longer --time-limit",
        );
    }
    let asks_margin = criteria.iter().any(|criterion| criterion.measure == crate::findings::Measure::Margin);
    if asks_margin && starts.iter().all(|start| start.fire().is_none()) {
        return refused(
            "a margin of safety is asked for, but the level has no smoke",
            "add a [[smoke]] or a [[fire]], or use --target",
        );
    }
    let mut warnings = Problems::default();
    starts.iter().for_each(|start| warnings.add_new(start.warnings()));
    Ok(warnings)
}

/// With no `workshop` it does no runs, and notes those that it lacks as the study's round.
pub(super) fn carry_out(study: &Study, workshop: Option<(&Work, &Shared)>) -> Result<Outcome, StudyError> {
    let Some(search) = &study.manifest.search else { return Outcome::gather(study) };
    let mut bench = Bench::new(study, search, criteria_of(&study.manifest), workshop);
    let found = match search {
        Search::Values(all) => values::search(&mut bench, all),
        Search::Exits { ids, places, .. } => exits::search(&mut bench, ids.len(), places),
    };
    match found {
        Ok(found) => {
            let findings = answer::conclude(study, search, &bench, found)?;
            Ok(Outcome { gathered: Some((findings, study.report())), missing: 0, found_done: bench.found_done })
        }
        Err(Halt::Lacks(jobs)) => {
            if workshop.is_none() {
                study.note_round(&jobs)?;
            }
            Ok(Outcome { gathered: None, missing: jobs.len(), found_done: bench.found_done })
        }
        Err(Halt::Failed(why)) => Err(why),
    }
}
