//! A study's whole definition, as `study.json` holds it, and the variants and runs that follow from it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use throng_engine::Elements;
use throng_engine::level::{AS_DRAWN, Level, REMOVED, Report, SCENARIO_KEY, printable};
use throng_engine::simulation::{CrowdPlugin, SOURCE_HASH, Simulation};

use super::axes::{Axis, Case, DRAWINGS, SCENARIOS, folder_of_files, overlap};
use super::plan::{Job, Plan};
use super::vary::{SEED_KEY, Vary, first_repeat};
use super::{Search, StudyError, refused};
use crate::findings::{CHANGED, LOST, stamp};

/// With fewer runs, the 95% time is simply the slowest.
const USUAL_RUNS: u32 = 20;
const MOST_RUNS: u64 = 1_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub format: u32,
    /// The version that makes the runs.
    pub throng: String,
    /// The hash of that version's engine. Release 0.1.0 stored none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub engine: Option<String>,
    pub first_seed: u64,
    pub runs: u32,
    pub settings: Vec<String>,
    pub vary: Vec<Vary>,
    pub level_file: String,
    pub level_text: String,
    /// Of a level that names other files: the folder that their paths start from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level_folder: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub axes: Vec<Axis>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search: Option<Search>,
    /// The day on which it was begun.
    #[serde(default)]
    pub date: Option<String>,
    /// Those of the program that works on it.
    #[serde(skip)]
    pub elements: Elements,
}

/// Whether a setting is for the report alone, so that runs made without it are the same.
pub(super) fn is_for_the_report(setting: &str) -> bool {
    ["report.", "criteria."].iter().any(|table| setting.trim_start().starts_with(table))
}

impl Manifest {
    /// Raised whenever an earlier throng would misread a folder. Every earlier format must still open.
    pub const FORMAT: u32 = 2;

    pub fn new(Plan { level, vary, runs, axes, search }: &Plan) -> Result<Self, StudyError> {
        let (mut first_seed, mut settings) = (1, Vec::new());
        for setting in level.settings() {
            match setting.split_once('=').filter(|(key, _)| key.trim() == SEED_KEY).map(|(_, seed)| seed.trim().parse())
            {
                Some(Ok(seed)) => first_seed = seed,
                Some(Err(_)) => return refused(format!("`{setting}` is no seed"), "give a whole number from 0"),
                None => settings.push(setting.clone()),
            }
        }
        let is_varied = |key: &str| vary.iter().flat_map(Vary::keys).any(|own| own.starts_with(key));
        // A fifth more of an input is a fifth more than in one scenario.
        let is_of_one = is_varied(SCENARIO_KEY) || axes.iter().any(|axis| axis.name == CHANGED);
        let scenarios = Axis::of_scenarios(level).filter(|_| !is_of_one);
        let axes: Vec<Axis> = scenarios.into_iter().chain(axes.iter().cloned()).collect();
        let is_as_ever = axes.is_empty() && search.is_none() && vary.iter().all(|vary| vary.keys().len() == 1);
        Ok(Self {
            format: if is_as_ever { 1 } else { Self::FORMAT },
            throng: env!("CARGO_PKG_VERSION").to_owned(),
            engine: Some(SOURCE_HASH.to_owned()),
            first_seed,
            runs: runs.unwrap_or(USUAL_RUNS),
            settings,
            vary: vary.clone(),
            level_file: level.file().to_owned(),
            level_text: level.text().to_owned(),
            level_folder: folder_of_files(level, is_varied("fire.")),
            axes,
            search: search.clone(),
            date: Some(stamp::today()),
            elements: level.elements().clone(),
        })
    }

    pub fn check(&self) -> Result<(), StudyError> {
        let product =
            |sizes: &[usize]| sizes.iter().fold(u64::from(self.runs), |runs, size| runs.saturating_mul(*size as u64));
        let (sizes, searched) = (self.sizes(), self.search.as_ref().map_or(0, |search| search.sizes().len()));
        if product(&sizes) > u64::MAX / 2 || product(&sizes) == 0 {
            return refused(
                "the study has no runs, or more than can be counted",
                "ask for fewer values, or larger steps",
            );
        }
        let runs = product(&sizes[..sizes.len() - searched]);
        if !(1..=MOST_RUNS).contains(&runs) {
            return refused(format!("the study has {runs} runs"), format!("ask for 1 to {MOST_RUNS} in all"));
        }
        match self.first_seed.checked_add(self.runs.into()) {
            Some(_) => Ok(()),
            None => refused("the last seed is too large", "start from a smaller --seed"),
        }
    }

    /// For a study that is begun now. One that an earlier version began must still open.
    pub fn check_keys(&self) -> Result<(), StudyError> {
        let (values, searched) = (self.level().values(), self.search.iter().flat_map(Search::keys).collect::<Vec<_>>());
        let keys =
            self.vary.iter().flat_map(Vary::keys).chain(searched.iter().flat_map(|key| super::vary::keys_in(key)));
        let keys: Vec<String> = keys.map(|key| values.true_name(key)).collect();
        if let Some(key) = first_repeat(&keys) {
            return refused(format!("`{key}` is varied twice"), "give all its values to one --vary or --find");
        }
        let level = self.level();
        for scenario in self.axes.iter().filter(|axis| axis.name == SCENARIOS).flat_map(|axis| &axis.cases) {
            let mut changes = level.changes_of(&scenario.name).into_iter();
            if let Some((key, _)) = changes.find(|(own, _)| keys.iter().any(|key| overlap(own, key))) {
                let remedy = format!("pick the one that is meant with --scenario, such as {AS_DRAWN}");
                return refused(
                    format!("scenario `{}` sets `{key}` itself, and would be overruled", scenario.name),
                    remedy,
                );
            }
        }
        Ok(())
    }

    /// What makes `other` another study, in words. More seeds or fewer do not, nor other criteria or costs.
    pub fn difference_from(&self, other: &Self) -> Option<String> {
        let words = |words: Vec<String>| if words.is_empty() { "none".to_owned() } else { words.join(" ") };
        let of_runs =
            |it: &Self| -> Vec<String> { it.settings.iter().filter(|it| !is_for_the_report(it)).cloned().collect() };
        let candidates = |it: &Self| it.search.as_ref().map(Search::without_costs);
        let folders = self.level_folder.as_ref().zip(other.level_folder.as_ref());
        let real = |folder: &PathBuf| folder.canonicalize().unwrap_or_else(|_| folder.clone());
        if !self.level_text.lines().eq(other.level_text.lines()) {
            Some(format!("another level, or of `{}` as it was then", self.level_file))
        } else if let Some((own, _)) = folders.filter(|(own, other)| real(own) != real(other)) {
            Some(format!("this level with the fires' files in {}", own.display()))
        } else if of_runs(self) != of_runs(other) {
            Some(format!("this level with other settings: {}", words(self.settings.clone())))
        } else if self.axes != other.axes || candidates(self) != candidates(other) {
            Some(format!("another question: throng {}", self.command().join(" ")))
        } else {
            let own = self.vary.iter().map(Vary::text).collect();
            (self.vary != other.vary).then(|| format!("this level with other variants: {}", words(own)))
        }
    }

    pub fn variant_count(&self) -> usize {
        self.sizes().into_iter().product()
    }

    pub fn jobs(&self) -> impl Iterator<Item = Job> + '_ {
        (0..self.variant_count()).flat_map(|variant| self.jobs_of(variant))
    }

    pub fn jobs_of(&self, variant: usize) -> impl Iterator<Item = Job> + '_ {
        let runs = self.runs as usize;
        (0..runs).map(move |run| Job { index: variant * runs + run, variant, seed: self.first_seed + run as u64 })
    }

    /// The names of the tables' columns that tell variants apart.
    pub fn keys(&self) -> Vec<String> {
        let (axes, varied) = (self.axes.iter().map(|axis| &axis.name), self.vary.iter().map(|vary| &vary.key));
        axes.chain(varied).cloned().chain(self.search.iter().flat_map(Search::keys)).collect()
    }

    /// How many cases each key has.
    fn sizes(&self) -> Vec<usize> {
        let (axes, varied) =
            (self.axes.iter().map(|axis| axis.cases.len()), self.vary.iter().map(|vary| vary.values.len()));
        axes.chain(varied).chain(self.search.iter().flat_map(Search::sizes)).collect()
    }

    /// A variant's case for each key. The last key changes fastest.
    pub fn cases(&self, variant: usize) -> Vec<Case> {
        let mut places = digits(variant, &self.sizes()).into_iter();
        let mut cases: Vec<Case> =
            self.axes.iter().zip(&mut places).map(|(axis, place)| axis.cases[place].clone()).collect();
        cases.extend(self.vary.iter().zip(&mut places).map(|(vary, place)| vary.case(place)));
        cases.extend(self.search.iter().flat_map(|search| search.cases(&places.clone().collect::<Vec<_>>())));
        cases
    }

    /// With the settings that all variants share.
    pub fn level(&self) -> Level {
        self.level_of(&self.level_file, &self.level_text, self.level_folder.as_ref())
    }

    fn level_of(&self, file: &str, text: &str, folder: Option<&PathBuf>) -> Level {
        let level =
            folder.into_iter().fold(Level::from_text(file, text).with_elements(&self.elements), Level::in_folder);
        self.settings.iter().cloned().fold(level, Level::with_setting)
    }

    /// A run at time 0, on the CPU whatever its level asks for.
    pub fn start(&self, variant: usize, seed: u64) -> Result<Simulation, StudyError> {
        self.start_after(variant, seed, None)
    }

    /// The same, with what can be kept of an `earlier` run's level.
    pub fn start_after(
        &self,
        variant: usize,
        seed: u64,
        earlier: Option<&CrowdPlugin>,
    ) -> Result<Simulation, StudyError> {
        let (level, settings) = self.level_of_run(variant, seed);
        Simulation::on_cpu(&level, earlier)
            .map_err(|problems| StudyError::Level(problems, printable(&settings.join(" and "))))
    }

    /// The files that a run's fires read.
    pub fn files_of(&self, Job { variant, seed, .. }: Job) -> Result<Vec<PathBuf>, StudyError> {
        let content = self.level_of_run(variant, seed).0.read(&mut Report::default());
        if content.is_some_and(|content| content.fires.is_empty()) {
            return Ok(Vec::new());
        }
        // Which slices are read depends on the building.
        let start = self.start(variant, seed)?;
        let files = start.fire().into_iter().flat_map(|fire| fire.files()).map(PathBuf::from).collect();
        Ok(files)
    }

    /// With those of its settings that not all runs share.
    fn level_of_run(&self, variant: usize, seed: u64) -> (Level, Vec<String>) {
        let cases = self.cases(variant);
        let drawn = cases.iter().find_map(|case| Some((&case.name, case.drawing.as_ref()?)));
        let level = drawn.map_or_else(|| self.level(), |(file, it)| self.level_of(file, &it.text, it.folder.as_ref()));
        let case_of =
            |name: &str| self.axes.iter().zip(&cases).find(|(axis, _)| axis.name == name).map(|(_, case)| case);
        // What a scenario has removed cannot be lost again.
        let is_gone = |loss: &&Case| {
            let scenario = case_of(SCENARIOS).map(|case| case.name.clone()).or_else(|| level.scenario());
            let mut changes = scenario.into_iter().flat_map(|id| level.changes_of(&id));
            changes.any(|(key, value)| value == REMOVED && key == loss.name.replacen(' ', ".", 1))
        };
        let idle = case_of(LOST).filter(is_gone);
        let own = cases.iter().filter(|case| Some(*case) != idle).flat_map(|case| case.settings.iter().cloned());
        let settings: Vec<String> = own.chain([format!("{SEED_KEY}={seed}")]).collect();
        let level = settings.iter().cloned().fold(level, Level::with_setting);
        (level, settings)
    }

    pub fn digest(&self) -> String {
        let cases = self.axes.iter().flat_map(|axis| &axis.cases);
        let drawn = cases.clone().filter_map(|case| Some(case.drawing.as_ref()?.text.as_str()));
        let asked: Vec<String> =
            self.vary.iter().map(Vary::text).chain(self.search.iter().flat_map(Search::flags)).collect();
        let settings = self.settings.iter().chain(cases.flat_map(|case| &case.settings)).chain(&asked);
        stamp::digest([self.level_text.as_str()].into_iter().chain(drawn).chain(settings.map(String::as_str)))
    }

    /// The words after `throng` that ask for this study.
    pub fn command(&self) -> Vec<String> {
        let drawings = self.axes.iter().find(|axis| axis.name == DRAWINGS);
        let subcommand = if self.search.is_some() { "optimise" } else { drawings.map_or("study", |_| "compare") };
        let mut words = crate::findings::command(subcommand, &self.level());
        words.splice(2..2, drawings.into_iter().flat_map(|axis| &axis.cases[1..]).map(|case| case.name.clone()));
        words.extend(
            self.axes
                .iter()
                .filter_map(Axis::flag)
                .map(str::to_owned)
                .chain(self.search.iter().flat_map(Search::flags)),
        );
        words.extend(self.vary.iter().flat_map(|vary| ["--vary".to_owned(), vary.text()]));
        if self.first_seed != 1 {
            words.extend(["--seed".to_owned(), self.first_seed.to_string()]);
        }
        words.extend(["--runs", &self.runs.to_string(), "--out", "study"].map(str::to_owned));
        words
    }
}

/// The digits of `number`, where each has a base of its own. The last is the lowest.
fn digits(mut number: usize, bases: &[usize]) -> Vec<usize> {
    let mut digits: Vec<usize> = bases
        .iter()
        .rev()
        .map(|base| {
            let digit = number % base;
            number /= base;
            digit
        })
        .collect();
    digits.reverse();
    digits
}
