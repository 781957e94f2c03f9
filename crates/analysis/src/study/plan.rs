//! Which runs a study is made of.

use std::str::FromStr;

use throng_engine::level::Level;

use super::{Axis, Search, Vary};

/// A study, as it is asked for.
#[derive(Clone, Debug)]
pub struct Plan {
    /// With any settings. One of the seed gives the first seed, which is otherwise 1.
    pub level: Level,
    pub vary: Vec<Vary>,
    /// For each variant. `None` keeps the number that the folder has, or else takes the usual one.
    pub runs: Option<u32>,
    /// The level's scenarios need not be among them.
    pub axes: Vec<Axis>,
    /// With one, only the runs that it needs are done, and its answer has to hold in every variant.
    pub search: Option<Search>,
}

impl Plan {
    pub fn new(level: Level, vary: Vec<Vary>, runs: Option<u32>) -> Self {
        Self { level, vary, runs, axes: Vec::new(), search: None }
    }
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
