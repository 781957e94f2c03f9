//! What ties a stored run to the level, the settings, the fires' files and the engine that made it.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use throng_engine::simulation::SOURCE_HASH;
use throng_formats::export::{Unwritten, WholeFile};

use super::folder::ANOTHER_FOLDER;
use super::manifest::{Manifest, is_for_the_report};
use super::plan::Job;
use super::{Study, StudyError, refused};
use crate::findings::{RunRecord, stamp};

/// A run's file.
#[derive(Serialize, Deserialize)]
struct Stored<Record> {
    /// Of all that decides the run. Those of a folder that names no engine have none.
    #[serde(default)]
    inputs: Option<String>,
    #[serde(flatten)]
    record: Record,
}

/// A file's path, its length, and when it was last written.
type Edition = (PathBuf, u64, Option<SystemTime>);

/// What is known of the files that a study's fires read. They may be large, so each is hashed once until it changes.
#[derive(Default)]
pub(super) struct FireFiles {
    by_variant: Mutex<BTreeMap<usize, Vec<PathBuf>>>,
    hashes: Mutex<BTreeMap<Edition, String>>,
}

impl FireFiles {
    fn hashes_of(&self, manifest: &Manifest, job: Job) -> Result<Vec<String>, StudyError> {
        let known = self.by_variant.lock().unwrap_or_else(PoisonError::into_inner).get(&job.variant).cloned();
        let files = match known {
            Some(files) => files,
            None => manifest.files_of(job)?,
        };
        self.by_variant.lock().unwrap_or_else(PoisonError::into_inner).insert(job.variant, files.clone());
        let mut hashes = Vec::new();
        for file in &files {
            match self.hash_of(file) {
                Ok(hash) => hashes.push(hash),
                Err(error) => return refused(format!("{} cannot be read: {error}", file.display()), "restore it"),
            }
        }
        Ok(hashes)
    }

    fn hash_of(&self, file: &Path) -> io::Result<String> {
        let metadata = file.metadata()?;
        let edition = (file.to_owned(), metadata.len(), metadata.modified().ok());
        let mut hashes = self.hashes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = hashes.get(&edition) {
            return Ok(known.clone());
        }
        let hash = stamp::digest_of_file(file)?;
        hashes.insert(edition, hash.clone());
        Ok(hash)
    }
}

impl Study {
    pub(super) fn hash_of_inputs(&self, job: Job) -> Result<Option<String>, StudyError> {
        let (manifest, seed) = (&self.manifest, job.seed.to_string());
        let Some(engine) = &manifest.engine else { return Ok(None) };
        let files = self.fire_files.hashes_of(manifest, job)?;
        let cases = manifest.cases(job.variant);
        let drawn = cases.iter().find_map(|case| Some(&case.drawing.as_ref()?.text));
        let shared = manifest.settings.iter().filter(|setting| !is_for_the_report(setting));
        let settings = shared.chain(cases.iter().flat_map(|case| &case.settings));
        let parts = [engine, drawn.unwrap_or(&manifest.level_text), &seed];
        Ok(Some(stamp::digest(parts.into_iter().chain(settings).chain(&files).map(String::as_str))))
    }

    /// `None` if its file is absent or damaged. One of another study is refused, so that it is neither used nor lost.
    pub(super) fn load(&self, job: Job) -> Result<Option<RunRecord>, StudyError> {
        let path = self.record_path(job);
        let read = || serde_json::from_slice::<Stored<RunRecord>>(&std::fs::read(&path).ok()?).ok();
        let Some(Stored { inputs, record }) = read() else { return Ok(None) };
        if inputs != self.hash_of_inputs(job)? || record.seed != job.seed {
            return refused(
                format!("{} is a run of another level, variant, seed or engine, or of other fire data", path.display()),
                "move it out of the folder, and give the command again without --gather, which does that run anew",
            );
        }
        Ok(Some(record))
    }

    pub(super) fn save(&self, job: Job, inputs: Option<String>, record: &RunRecord) -> Result<(), Unwritten> {
        let stored = Stored { inputs, record };
        WholeFile::save(&self.record_path(job), serde_json::json!(stored).to_string().as_bytes())
    }

    /// Another engine may move people differently, and its runs must not be mixed with the stored ones.
    pub(super) fn check_engine(&self, missing: &[Job]) -> Result<(), StudyError> {
        let (version, engine) = (&self.manifest.throng, self.manifest.engine.as_deref());
        let own = env!("CARGO_PKG_VERSION");
        if version == own && engine == Some(SOURCE_HASH) || missing.is_empty() {
            return Ok(());
        }
        let engine = engine.map(|engine| format!(" with engine {engine}")).unwrap_or_default();
        let folder = self.folder.display();
        refused(
            format!("{folder} was begun by throng {version}{engine}, and this is {own} with engine {SOURCE_HASH}"),
            format!("add the runs with the program that began it, or {ANOTHER_FOLDER}"),
        )
    }
}
