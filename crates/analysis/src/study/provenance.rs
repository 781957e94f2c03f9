//! What ties a stored run to the level, the settings and the engine that made it.

use serde::{Deserialize, Serialize};
use throng_engine::simulation::SOURCE_HASH;
use throng_formats::export::{Unwritten, WholeFile};

use super::folder::ANOTHER_FOLDER;
use super::manifest::is_for_the_report;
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

impl Study {
    fn hash_of_inputs(&self, job: Job) -> Option<String> {
        let (manifest, seed) = (&self.manifest, job.seed.to_string());
        let cases = manifest.cases(job.variant);
        let drawn = cases.iter().find_map(|case| Some(&case.drawing.as_ref()?.text));
        let shared = manifest.settings.iter().filter(|setting| !is_for_the_report(setting));
        let settings = shared.chain(cases.iter().flat_map(|case| &case.settings));
        let parts = [manifest.engine.as_ref()?, drawn.unwrap_or(&manifest.level_text), &seed];
        Some(stamp::digest(parts.into_iter().chain(settings).map(String::as_str)))
    }

    /// `None` if its file is absent or damaged. One of another study is refused, so that it is neither used nor lost.
    pub(super) fn load(&self, job: Job) -> Result<Option<RunRecord>, StudyError> {
        let path = self.record_path(job);
        let read = || serde_json::from_slice::<Stored<RunRecord>>(&std::fs::read(&path).ok()?).ok();
        match read() {
            Some(Stored { inputs, record }) if inputs != self.hash_of_inputs(job) || record.seed != job.seed => {
                refused(
                    format!("{} is a run of another level, variant, seed or engine", path.display()),
                    "move it out of the folder, and give the command again without --gather, which does that run anew",
                )
            }
            stored => Ok(stored.map(|stored| stored.record)),
        }
    }

    pub(super) fn save(&self, job: Job, record: &RunRecord) -> Result<(), Unwritten> {
        let stored = Stored { inputs: self.hash_of_inputs(job), record };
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
