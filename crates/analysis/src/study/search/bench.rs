//! Tries candidates: does or reads their runs, and tells how they stand.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::PoisonError;

use throng_engine::level::{Problem, Problems};

use super::Search;
use crate::findings::{Criterion, Estimate, RunRecord, beyond_95, mean};
use crate::study::plan::Job;
use crate::study::work::{Shared, Work, do_runs};
use crate::study::{Study, StudyError};

/// For each key of the search, the number of one of its cases.
pub(super) type Candidate = Vec<usize>;

/// Why a search cannot go on now.
pub(super) enum Halt {
    Lacks(Vec<Job>),
    Failed(StudyError),
}

impl<T: Into<StudyError>> From<T> for Halt {
    fn from(why: T) -> Self {
        Self::Failed(why.into())
    }
}

/// How far a search has got.
#[derive(Clone, Debug, Default)]
pub struct Course {
    /// What it is doing.
    pub stage: &'static str,
    pub runs: usize,
    /// In the order of their cases.
    pub trials: Vec<Trial>,
}

/// A candidate, and what is known of it.
#[derive(Clone, Debug)]
pub struct Trial {
    pub candidate: Vec<usize>,
    /// One for each key.
    pub values: Vec<String>,
    pub runs: usize,
    /// Under the condition that is slowest. `None` if a run left people inside.
    pub mean_time: Option<f64>,
    pub standing: Standing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It has had too few runs to tell, or there are no criteria.
    Open,
    Meets,
    Fails,
    /// It met the criteria on the seeds that chose it, and not on fresh ones.
    WasLucky,
    /// The level has this fault with it.
    Refused(String),
}

/// What a search needs of a run.
struct Figures {
    time: Option<f64>,
    /// The time, or for a run that left people inside, more than any time and the more the more it left.
    score: f64,
    /// By criterion.
    meets: Vec<bool>,
    /// Of all of them together.
    shortfall: f64,
}

pub(super) struct Bench<'a> {
    study: &'a Study,
    search: &'a Search,
    pub criteria: Vec<Criterion>,
    workshop: Option<(&'a Work, &'a Shared)>,
    /// By candidate and seed, for each condition: each combination of the study's own variants.
    known: BTreeMap<Candidate, BTreeMap<u64, Vec<Figures>>>,
    standings: BTreeMap<Candidate, Standing>,
    /// Those of the level as it is, which a candidate may not add to, if that is asked.
    pub known_warnings: Option<Problems>,
    pub stage: &'static str,
    pub found_done: usize,
}

impl Standing {
    pub fn in_words(&self) -> &str {
        match self {
            Self::Open => "",
            Self::Meets => "meets",
            Self::Fails => "fails",
            Self::WasLucky => "fails on fresh seeds",
            Self::Refused(why) => why,
        }
    }
}

impl<'a> Bench<'a> {
    pub fn new(
        study: &'a Study,
        search: &'a Search,
        criteria: Vec<Criterion>,
        workshop: Option<(&'a Work, &'a Shared)>,
    ) -> Self {
        let (known, standings) = Default::default();
        Self { study, search, criteria, workshop, known, standings, known_warnings: None, stage: "", found_done: 0 }
    }

    /// The seeds of a set: 0 for that on which candidates are compared, and then fresh ones.
    pub fn seeds(&self, set: u64) -> Range<u64> {
        let (first, runs) = (self.study.manifest.first_seed, u64::from(self.study.manifest.runs));
        first.saturating_add(set * runs)..first.saturating_add((set + 1) * runs)
    }

    /// The first so many of a set.
    pub fn first_seeds(&self, set: u64, most: u64) -> Range<u64> {
        let all = self.seeds(set);
        all.start..all.end.min(all.start.saturating_add(most))
    }

    /// One for each condition.
    pub fn variants(&self, candidate: &[usize]) -> impl Iterator<Item = usize> + use<> {
        let sizes = self.search.sizes();
        let number = candidate.iter().zip(&sizes).fold(0, |number, (index, size)| number * size + index);
        (number..self.study.manifest.variant_count()).step_by(sizes.into_iter().product())
    }

    pub fn warnings_with(&self, candidate: &[usize]) -> Result<Problems, StudyError> {
        let (manifest, mut all) = (&self.study.manifest, Problems::default());
        for variant in self.variants(candidate) {
            all.add_new(manifest.start(variant, manifest.first_seed)?.warnings());
        }
        Ok(all)
    }

    /// Whether the level can be run with it.
    pub fn is_sound(&mut self, candidate: &Candidate) -> bool {
        let seed = self.study.manifest.first_seed;
        let has_run = || {
            self.variants(candidate)
                .all(|variant| matches!(self.study.load(Job { index: 0, variant, seed }), Ok(Some(_))))
        };
        if !self.standings.contains_key(candidate) {
            let fault = match (!has_run()).then(|| self.warnings_with(candidate)) {
                Some(Err(StudyError::Level(why, _))) => why.iter().next().map(|first| first.cause.clone()),
                Some(Ok(warnings)) => self.known_warnings.as_ref().and_then(|known| {
                    let is_new = |warning: &&Problem| known.iter().all(|old| old.cause != warning.cause);
                    warnings.iter().find(is_new).map(|warning| warning.cause.clone())
                }),
                _ => None,
            };
            self.standings.insert(candidate.clone(), fault.map_or(Standing::Open, Standing::Refused));
        }
        !matches!(self.standings[candidate], Standing::Refused(_))
    }

    /// Sees that each of them has had a run with each seed. They must be sound.
    pub fn run(&mut self, candidates: &[Candidate], seeds: Range<u64>) -> Result<(), Halt> {
        let pairs = candidates.iter().flat_map(|candidate| seeds.clone().map(move |seed| (candidate, seed)));
        let new: Vec<_> =
            pairs.filter(|(it, seed)| self.known.get(*it).is_none_or(|runs| !runs.contains_key(seed))).collect();
        let jobs_of = |bench: &Self, candidate, seed| {
            bench.variants(candidate).map(move |variant| Job { index: 0, variant, seed })
        };
        let wanted: Vec<Job> = new.iter().flat_map(|(candidate, seed)| jobs_of(self, candidate, *seed)).collect();
        let lacking = |jobs: &[Job]| self.study.lacking(jobs.iter().copied());
        let mut missing = lacking(&wanted)?;
        self.found_done += wanted.len() - missing.len();
        if let Some((work, shared)) = self.workshop.filter(|_| !missing.is_empty()) {
            *shared.course.lock().unwrap_or_else(PoisonError::into_inner) = self.course();
            self.study.check_engine(&missing)?;
            self.study.prepare()?;
            // A shard does its own part first, and then whatever the others have not.
            if let Some(shard) = work.shard {
                let own: Vec<Job> = wanted.iter().copied().skip(shard.index).step_by(shard.count).collect();
                do_runs(self.study, &lacking(&own)?, work, shared)?;
            }
            do_runs(self.study, &lacking(&missing)?, work, shared)?;
            missing = lacking(&missing)?;
        }
        if !missing.is_empty() {
            return Err(Halt::Lacks(missing));
        }
        for (candidate, seed) in new {
            let figures =
                |job: Job| self.study.load(job)?.map(|run| self.figures(&run)).ok_or_else(|| Halt::Lacks(vec![job]));
            let figures = jobs_of(self, candidate, seed).map(figures).collect::<Result<_, _>>()?;
            self.known.entry(candidate.clone()).or_default().insert(seed, figures);
        }
        Ok(())
    }

    fn figures(&self, run: &RunRecord) -> Figures {
        let score =
            run.time().unwrap_or(run.simulated_time * (1.0 + f64::from(run.stranded) / f64::from(run.people.max(1))));
        Figures {
            time: run.time(),
            score,
            shortfall: self.criteria.iter().map(|criterion| criterion.shortfall(run)).sum(),
            meets: self.criteria.iter().map(|criterion| criterion.is_met_by(run)).collect(),
        }
    }

    /// For each condition, its runs with those of `seeds` that have been done.
    fn by_condition(&self, candidate: &Candidate, seeds: Range<u64>) -> Vec<Vec<&Figures>> {
        let runs = || self.known.get(candidate).into_iter().flat_map(|runs| runs.range(seeds.clone()));
        (0..self.variants(candidate).count())
            .map(|condition| runs().map(|(_, all)| &all[condition]).collect())
            .collect()
    }

    /// The mean time under the condition that is slowest. Lower is better.
    pub fn score(&self, candidate: &Candidate, seeds: Range<u64>) -> f64 {
        let means =
            self.by_condition(candidate, seeds).into_iter().filter_map(|runs| mean(runs.iter().map(|run| run.score)));
        means.reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// The best first: by how near they come to the criteria, and then by their times.
    pub fn rank(&self, candidates: &mut [Candidate], seeds: &Range<u64>) {
        let shortfall = |candidate: &Candidate| {
            let conditions = self.by_condition(candidate, seeds.clone()).into_iter();
            conditions.filter_map(|runs| mean(runs.iter().map(|run| run.shortfall))).fold(0.0, f64::max)
        };
        let score = |candidate: &Candidate| self.score(candidate, seeds.clone());
        candidates.sort_by(|a, b| shortfall(a).total_cmp(&shortfall(b)).then(score(a).total_cmp(&score(b))));
    }

    /// How much sooner people are out than with `other`, seed for seed, each under its slowest condition.
    pub fn gain(&self, candidate: &Candidate, other: &Candidate, seeds: Range<u64>) -> Option<Estimate> {
        let slowest = |it: &Candidate, seed| {
            self.known.get(it)?.get(&seed)?.iter().try_fold(0.0, |most, run| Some(run.time?.max(most)))
        };
        Estimate::of(
            &seeds.map(|seed| Some(slowest(other, seed)? - slowest(candidate, seed)?)).collect::<Option<Vec<f64>>>()?,
        )
    }

    /// The most runs that miss one criterion under one condition.
    pub fn misses(&self, candidate: &Candidate, seeds: Range<u64>) -> usize {
        let of_condition = |runs: Vec<&Figures>| {
            (0..self.criteria.len()).map(|it| runs.iter().filter(|run| !run.meets[it]).count()).max()
        };
        self.by_condition(candidate, seeds).into_iter().filter_map(of_condition).max().unwrap_or(0)
    }

    /// Whether 95% of a set's runs meet each criterion. It stops as soon as they cannot.
    pub fn meets(&mut self, candidate: &Candidate, set: u64) -> Result<bool, Halt> {
        /// How many seeds have been run after each batch. They are fixed, so that the course is the same on any machine.
        const BATCHES: [u64; 5] = [2, 4, 8, 12, u64::MAX];
        if !self.is_sound(candidate) {
            return Ok(false);
        }
        let (allowed, mut meets) = (beyond_95(self.seeds(set).count()), true);
        for count in BATCHES {
            self.run(
                std::slice::from_ref(candidate),
                self.first_seeds(set, count.saturating_mul(allowed.max(1) as u64)),
            )?;
            meets = self.misses(candidate, self.seeds(set)) <= allowed;
            if !meets {
                break;
            }
        }
        let was_chosen = set > 0 && self.standings[candidate] == Standing::Meets;
        let standing = if meets {
            Standing::Meets
        } else if was_chosen {
            Standing::WasLucky
        } else {
            Standing::Fails
        };
        self.standings.insert(candidate.clone(), standing);
        Ok(meets)
    }

    /// A first look, with two seeds: whether both meet the criteria.
    pub fn seems_to_meet(&mut self, candidate: &Candidate) -> Result<bool, Halt> {
        if !self.is_sound(candidate) {
            return Ok(false);
        }
        self.run(std::slice::from_ref(candidate), self.first_seeds(0, 2))?;
        let misses = self.misses(candidate, self.first_seeds(0, 2));
        if misses > beyond_95(self.seeds(0).count()) {
            self.standings.insert(candidate.clone(), Standing::Fails);
        }
        Ok(misses == 0)
    }

    pub fn course(&self) -> Course {
        let trial = |(candidate, standing): (&Candidate, &Standing)| {
            let runs = self.by_condition(candidate, 0..u64::MAX);
            let has_times = runs.iter().flatten().all(|run| run.time.is_some());
            Trial {
                candidate: candidate.clone(),
                values: self.search.cases(candidate).into_iter().map(|case| case.name).collect(),
                runs: runs.iter().map(Vec::len).sum(),
                mean_time: Some(self.score(candidate, 0..u64::MAX)).filter(|time| has_times && time.is_finite()),
                standing: standing.clone(),
            }
        };
        let trials =
            self.standings.iter().map(trial).filter(|trial| trial.runs > 0 || trial.standing != Standing::Open);
        let trials: Vec<Trial> = trials.collect();
        Course { stage: self.stage, runs: trials.iter().map(|trial| trial.runs).sum(), trials }
    }
}
