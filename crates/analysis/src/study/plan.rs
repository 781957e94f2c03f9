//! Which runs a study is made of.

use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use throng_engine::Elements;
use throng_engine::level::{Level, Report, printable};
use throng_engine::simulation::Simulation;

use super::vary::{SEED_KEY, UNCHANGED, Vary, first_repeat};
use super::{StudyError, refused};

/// With fewer runs, the 95% time is simply the slowest.
const USUAL_RUNS: u32 = 20;
const MOST_RUNS: u64 = 1_000_000;

/// A study, as it is asked for.
#[derive(Clone, Debug)]
pub struct Plan {
    /// With any settings. One of the seed gives the first seed, which is otherwise 1.
    pub level: Level,
    pub vary: Vec<Vary>,
    /// For each variant. `None` keeps the number that the folder has, or else takes the usual one.
    pub runs: Option<u32>,
}

/// One of several equal parts of a study's runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = |(index, count): (&str, &str)| {
            Some(Self { index: index.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        let shard = text.split_once('/').and_then(read);
        shard.filter(|shard| shard.index < shard.count).ok_or("write I/N, with I from 0 to N − 1, such as 0/4")
    }
}

/// One run of a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    /// Its place among all runs, by variant and then by seed.
    pub index: usize,
    /// Counted from 0.
    pub variant: usize,
    pub seed: u64,
}

impl Job {
    /// What tells its files from those of other runs.
    pub fn name(self) -> String {
        format!("v{}-s{}", self.variant + 1, self.seed)
    }

    /// Runs are dealt round like cards, so each shard has as many of a slow variant as the next.
    pub fn shard_among(self, shards: usize) -> usize {
        self.index % shards
    }
}

/// A study's whole definition, as `study.json` holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub format: u32,
    /// The version that makes the runs.
    pub throng: String,
    pub first_seed: u64,
    pub runs: u32,
    pub settings: Vec<String>,
    pub vary: Vec<Vary>,
    pub level_file: String,
    pub level_text: String,
    /// Of a level that names other files: the folder that their paths start from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level_folder: Option<PathBuf>,
    /// Those of the program that works on it.
    #[serde(skip)]
    pub elements: Elements,
}

/// So that the study can be taken up again from any other working folder.
fn folder_of_files(level: &Level, vary: &[Vary]) -> Option<PathBuf> {
    let has_fires = level.read(&mut Report::default()).is_some_and(|content| !content.fires.is_empty());
    let names_files = has_fires || vary.iter().any(|vary| vary.key.split('.').next() == Some("fire"));
    std::path::absolute(level.folder().join(".")).ok().filter(|folder| names_files && folder.to_str().is_some())
}

impl Manifest {
    /// Raised whenever an earlier throng would misread a folder. Every earlier format must still open.
    pub const FORMAT: u32 = 1;

    pub fn new(Plan { level, vary, runs }: &Plan) -> Result<Self, StudyError> {
        let (mut first_seed, mut settings) = (1, Vec::new());
        for setting in level.settings() {
            match setting.split_once('=').filter(|(key, _)| key.trim() == SEED_KEY).map(|(_, seed)| seed.trim().parse())
            {
                Some(Ok(seed)) => first_seed = seed,
                Some(Err(_)) => return refused(format!("`{setting}` is no seed"), "give a whole number from 0"),
                None => settings.push(setting.clone()),
            }
        }
        Ok(Self {
            format: Self::FORMAT,
            throng: env!("CARGO_PKG_VERSION").to_owned(),
            first_seed,
            runs: runs.unwrap_or(USUAL_RUNS),
            settings,
            vary: vary.clone(),
            level_file: level.file().to_owned(),
            level_text: level.text().to_owned(),
            level_folder: folder_of_files(level, vary),
            elements: level.elements().clone(),
        })
    }

    pub fn check(&self) -> Result<(), StudyError> {
        if let Some(key) = first_repeat(self.vary.iter().map(|vary| &vary.key)) {
            return refused(format!("`{key}` is varied twice"), "give all its values to one --vary");
        }
        let runs =
            self.vary.iter().fold(self.runs.into(), |runs: u64, vary| runs.saturating_mul(vary.values.len() as u64));
        if !(1..=MOST_RUNS).contains(&runs) {
            return refused(format!("the study has {runs} runs"), format!("ask for 1 to {MOST_RUNS} in all"));
        }
        match self.first_seed.checked_add(self.runs.into()) {
            Some(_) => Ok(()),
            None => refused("the last seed is too large", "start from a smaller --seed"),
        }
    }

    /// What makes `other` another study, in words. More seeds or fewer do not.
    pub fn difference_from(&self, other: &Self) -> Option<String> {
        let words = |words: Vec<String>| if words.is_empty() { "none".to_owned() } else { words.join(" ") };
        if !self.level_text.lines().eq(other.level_text.lines()) {
            Some(format!("another level, or of `{}` as it was then", self.level_file))
        } else if self.settings != other.settings {
            Some(format!("this level with other settings: {}", words(self.settings.clone())))
        } else {
            let own = self.vary.iter().map(Vary::text).collect();
            (self.vary != other.vary).then(|| format!("this level with other variants: {}", words(own)))
        }
    }

    pub fn variant_count(&self) -> usize {
        self.vary.iter().map(|vary| vary.values.len()).product()
    }

    pub fn jobs(&self) -> impl Iterator<Item = Job> + '_ {
        (0..self.variant_count()).flat_map(|variant| self.jobs_of(variant))
    }

    pub fn jobs_of(&self, variant: usize) -> impl Iterator<Item = Job> + '_ {
        let runs = self.runs as usize;
        (0..runs).map(move |run| Job { index: variant * runs + run, variant, seed: self.first_seed + run as u64 })
    }

    /// A variant's value for each key. The last key changes fastest.
    pub fn values(&self, variant: usize) -> Vec<String> {
        let mut period = self.variant_count();
        let value = |vary: &Vary| {
            period /= vary.values.len();
            vary.values[variant / period % vary.values.len()].clone()
        };
        self.vary.iter().map(value).collect()
    }

    /// With the settings that all variants share.
    pub fn level(&self) -> Level {
        let level = Level::from_text(&self.level_file, &self.level_text).with_elements(&self.elements);
        let level = self.level_folder.iter().fold(level, Level::in_folder);
        self.settings.iter().cloned().fold(level, Level::with_setting)
    }

    /// A run at time 0.
    pub fn start(&self, variant: usize, seed: u64) -> Result<Simulation, StudyError> {
        let own = self.vary.iter().zip(self.values(variant)).filter(|(_, value)| value != UNCHANGED);
        let own = own.map(|(vary, value)| format!("{}={value}", vary.key));
        let settings: Vec<String> = own.chain([format!("{SEED_KEY}={seed}")]).collect();
        let level = settings.iter().cloned().fold(self.level(), Level::with_setting);
        Simulation::new(&level).map_err(|problems| StudyError::Level(problems, printable(&settings.join(" and "))))
    }

    /// The words after `throng` that ask for this study.
    pub fn command(&self) -> Vec<String> {
        let mut words = crate::findings::command("study", &self.level());
        words.extend(self.vary.iter().flat_map(|vary| ["--vary".to_owned(), vary.text()]));
        if self.first_seed != 1 {
            words.extend(["--seed".to_owned(), self.first_seed.to_string()]);
        }
        words.extend(["--runs", &self.runs.to_string(), "--out", "study"].map(str::to_owned));
        words
    }
}
