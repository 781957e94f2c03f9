//! A study's folder. Every file in it is written whole, and a run's file is the only sign that the run is done, so
//! any number of processes may share it, and any may be killed.

use std::collections::BTreeSet;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use throng_engine::Elements;
use throng_engine::level::{Problems, Urgency};
use throng_formats::export::{Unwritten, WholeFile};

use super::manifest::Manifest;
use super::plan::{Job, Plan};
use super::provenance::FireFiles;
use super::{StudyError, refused, tables};
use crate::findings::{Findings, Setup, Variant};

const MANIFEST: &str = "study.json";
const LEVEL_COPY: &str = "level.toml";
const RECORDS: &str = "runs";
/// The version that knew no urgency. Its people were all brisk.
const ALL_BRISK: &str = "0.1.0";
const RUNS_TABLE: &str = "runs.csv";
const VARIANTS_TABLE: &str = "variants.csv";
const REPORT: &str = "report.html";
const ROUND: &str = "round.json";
pub(super) const ANOTHER_FOLDER: &str = "name another folder with --out";

pub struct Study {
    pub(super) folder: PathBuf,
    pub(super) manifest: Manifest,
    pub(super) fire_files: FireFiles,
    /// What is doubtful in the level, if the study was begun just now.
    pub warnings: Problems,
}

impl Study {
    /// Begins the study in `folder`, or takes it up again. Every variant is checked before anything is written.
    pub fn open(folder: &Path, plan: &Plan) -> Result<Self, StudyError> {
        let (asked, mut warnings) = (Manifest::new(plan)?, Problems::default());
        asked.check()?;
        // In this order, since another shard may be making the folder now, and makes the manifest first.
        let in_the_way =
            [RECORDS, RUNS_TABLE, VARIANTS_TABLE, REPORT, ROUND, super::search::BEST, super::search::TRIALS]
                .into_iter()
                .find(|own| folder.join(own).exists());
        let is_foreign = std::fs::read(folder.join(LEVEL_COPY)).is_ok_and(|text| text != asked.level_text.as_bytes());
        let in_the_way = in_the_way.or(is_foreign.then_some(LEVEL_COPY));
        if !Self::is_in(folder) {
            if folder.is_file() {
                return refused(format!("{} is a file, not a folder", folder.display()), ANOTHER_FOLDER);
            }
            if let Some(name) = in_the_way {
                return refused(format!("{} holds `{name}`, but no study", folder.display()), ANOTHER_FOLDER);
            }
            asked.check_keys()?;
            match &asked.search {
                Some(_) => warnings = super::search::check(&asked)?,
                None => (0..asked.variant_count()).try_for_each(|variant| {
                    asked.start(variant, asked.first_seed).map(|start| warnings.add_new(start.warnings()))
                })?,
            }
            std::fs::create_dir_all(folder).map_err(Unwritten::at(folder))?;
            WholeFile::save_if_absent(&folder.join(MANIFEST), &json(&asked))?;
        }
        let mut stored = Self { warnings, ..Self::stored(folder, plan.level.elements())? };
        if let Some(difference) = stored.manifest.difference_from(&asked) {
            let remedy = format!("{ANOTHER_FOLDER}, or give this folder in place of the level to go on with its study");
            return refused(format!("{} holds a study of {difference}", folder.display()), remedy);
        }
        if (&stored.manifest.settings, &stored.manifest.search) != (&asked.settings, &asked.search) {
            match asked.search {
                Some(_) => drop(super::search::check(&asked)?),
                None => drop(asked.start(0, asked.first_seed)?),
            }
            (stored.manifest.settings, stored.manifest.search) = (asked.settings, asked.search);
            WholeFile::save(&folder.join(MANIFEST), &json(&stored.manifest))?;
        }
        stored.with_seeds(Some(asked.first_seed), plan.runs)
    }

    pub fn is_in(folder: &Path) -> bool {
        folder.join(MANIFEST).exists()
    }

    /// The study that `folder` holds, with the level as it was when the study was begun.
    pub fn stored(folder: &Path, elements: &Elements) -> Result<Self, StudyError> {
        let path = folder.join(MANIFEST);
        let read = || -> io::Result<Result<Manifest, u64>> {
            let value: serde_json::Value = serde_json::from_slice(&std::fs::read(&path)?)?;
            match value["format"].as_u64().filter(|format| *format > Manifest::FORMAT.into()) {
                Some(newer) => Ok(Err(newer)),
                None => Ok(Ok(serde_json::from_value(value)?)),
            }
        };
        match read() {
            Ok(Ok(manifest)) => {
                let manifest = Manifest { elements: elements.clone(), ..manifest };
                manifest.check()?;
                Ok(Self {
                    folder: folder.to_owned(),
                    manifest,
                    fire_files: FireFiles::default(),
                    warnings: Problems::default(),
                })
            }
            Ok(Err(newer)) => {
                let cause = format!("{} has format {newer}, which is newer than this program", path.display());
                refused(cause, "install a newer throng")
            }
            Err(error) => refused(
                format!("{} cannot be read: {error}", path.display()),
                format!("restore it, or {ANOTHER_FOLDER}"),
            ),
        }
    }

    /// With other seeds. Runs that are no longer asked for stay in the folder, but not in its tables.
    pub fn with_seeds(mut self, first: Option<u64>, runs: Option<u32>) -> Result<Self, StudyError> {
        let before = (self.manifest.first_seed, self.manifest.runs);
        (self.manifest.first_seed, self.manifest.runs) = (first.unwrap_or(before.0), runs.unwrap_or(before.1));
        self.manifest.check()?;
        if (self.manifest.first_seed, self.manifest.runs) != before {
            self.check_engine(&self.missing(|_| true)?)?;
            WholeFile::save(&self.folder.join(MANIFEST), &json(&self.manifest))?;
        }
        Ok(self)
    }

    /// Makes the folder ready for runs, and fails now if it could not take their results.
    pub(super) fn prepare(&self) -> Result<(), Unwritten> {
        let records = self.folder.join(RECORDS);
        std::fs::create_dir_all(&records).map_err(Unwritten::at(&records))?;
        WholeFile::save_if_absent(&self.folder.join(LEVEL_COPY), self.manifest.level_text.as_bytes())?;
        for path in [records.join("run.json"), self.folder.join(RUNS_TABLE), self.report()] {
            WholeFile::create(&path).map_err(Unwritten::at(&path))?;
        }
        [&self.folder, &records].into_iter().for_each(|folder| sweep_drafts(folder));
        Ok(())
    }

    pub fn is_search(&self) -> bool {
        self.manifest.search.is_some()
    }

    /// Of a search, only those of the round that was last sent to a cluster.
    pub fn jobs(&self) -> Box<dyn Iterator<Item = Job> + '_> {
        if !self.is_search() {
            return Box::new(self.manifest.jobs());
        }
        let round = std::fs::read(self.folder.join(ROUND)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let round: Vec<(usize, u64)> = round.unwrap_or_default();
        Box::new(round.into_iter().enumerate().map(|(index, (variant, seed))| Job { index, variant, seed }))
    }

    pub(super) fn note_round(&self, jobs: &[Job]) -> Result<(), Unwritten> {
        let round: Vec<_> = jobs.iter().map(|job| (job.variant, job.seed)).collect();
        // Shards that are still queued know their runs by their places in it.
        let noted: BTreeSet<_> = self.jobs().map(|job| (job.variant, job.seed)).collect();
        if round.iter().all(|run| noted.contains(run)) {
            return Ok(());
        }
        WholeFile::save(&self.folder.join(ROUND), serde_json::json!(round).to_string().as_bytes())
    }

    /// The runs still to do among those `wanted`. One whose file is damaged is done again.
    pub(super) fn missing(&self, wanted: impl Fn(&Job) -> bool) -> Result<Vec<Job>, StudyError> {
        self.lacking(self.jobs().filter(wanted))
    }

    pub(super) fn lacking(&self, jobs: impl IntoIterator<Item = Job>) -> Result<Vec<Job>, StudyError> {
        jobs.into_iter().filter_map(|job| self.load(job).map(|run| run.is_none().then_some(job)).transpose()).collect()
    }

    /// How many runs have no file. Quick, since it reads none.
    pub fn absent(&self) -> usize {
        self.jobs().filter(|job| !self.record_path(*job).exists()).count()
    }

    pub(super) fn record_path(&self, job: Job) -> PathBuf {
        self.folder.join(RECORDS).join(job.name() + ".json")
    }

    pub fn report(&self) -> PathBuf {
        self.folder.join(REPORT)
    }

    /// Writes the tables and the report from the runs that are there. `None` if there are none.
    pub fn gather(&self) -> Result<Option<Findings>, StudyError> {
        let (first, runs) = (self.manifest.first_seed, u64::from(self.manifest.runs));
        let findings = self.findings(0..self.manifest.variant_count(), first..first + runs)?;
        findings.iter().try_for_each(|findings| self.write(findings))?;
        Ok(findings)
    }

    pub(super) fn findings(
        &self,
        wanted: impl Iterator<Item = usize>,
        seeds: Range<u64>,
    ) -> Result<Option<Findings>, StudyError> {
        let (manifest, mut variants, mut asked) = (&self.manifest, Vec::new(), 0);
        for (number, variant) in (1..).zip(wanted) {
            asked += seeds.clone().count();
            // One at a time, since each has a density map.
            let mut foreign = None;
            let loaded = seeds.clone().map(|seed| self.load(Job { index: 0, variant, seed }));
            let mut runs = loaded.map_while(|run| run.map_err(|why| foreign = Some(why)).ok()).flatten().peekable();
            if let Some(first) = runs.peek() {
                let start = manifest.start(variant, first.seed)?;
                let mut setup = Setup { backend: start.content().settings.backend, ..Setup::new(&start) };
                if manifest.throng == ALL_BRISK {
                    setup.crowds.iter_mut().for_each(|crowd| crowd.urgency = Urgency::Brisk);
                }
                let mut found = Variant::new(
                    number,
                    manifest.cases(variant).into_iter().map(|case| case.name).collect(),
                    setup,
                    runs,
                );
                for (label, vary) in found.labels[manifest.axes.len()..].iter_mut().zip(&manifest.vary) {
                    *label = vary.label(label, &found.setup);
                }
                variants.push(found);
            }
            foreign.map_or(Ok(()), Err)?;
        }
        if variants.is_empty() {
            return Ok(None);
        }
        Ok(Some(Findings {
            answer: None,
            date: manifest.date.clone(),
            digest: manifest.digest(),
            replay: None,
            level: manifest.level(),
            keys: manifest.keys(),
            missing_runs: asked - variants.iter().map(|variant| variant.runs.len()).sum::<usize>(),
            variants,
            made_by: manifest.throng.clone(),
            command: manifest.command(),
        }))
    }

    pub(super) fn write(&self, findings: &Findings) -> Result<(), Unwritten> {
        WholeFile::save(&self.folder.join(RUNS_TABLE), &tables::runs(findings))?;
        WholeFile::save(&self.folder.join(VARIANTS_TABLE), &tables::variants(findings))?;
        WholeFile::save(&self.report(), crate::report::evacuation(findings).as_bytes())
    }
}

fn json(manifest: &Manifest) -> Vec<u8> {
    format!("{:#}\n", serde_json::json!(manifest)).into_bytes()
}

/// Removes the drafts that a killed process left. A young one may be another shard's, still being written.
fn sweep_drafts(folder: &Path) {
    const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 3600);
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if WholeFile::is_draft(&entry.file_name()) && age().is_some_and(|age| age > ABANDONED_AFTER) {
            std::fs::remove_file(entry.path()).ok();
        }
    }
}
