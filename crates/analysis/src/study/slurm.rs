//! Sends a study's missing runs to Slurm as a job array, followed by a job that gathers them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use throng_engine::level::printable;
use throng_formats::export::{Unwritten, WholeFile, shell_words};

use super::{Study, StudyError, Work, refused};

/// Few enough for any cluster's limit on the size of an array.
const USUAL_SHARDS: usize = 100;
/// Holds the id of the latest array.
const LATEST_JOB: &str = "array-job";

pub struct Submission<'a> {
    pub shards: Option<usize>,
    /// The user's own, for both jobs. They win over throng's.
    pub options: &'a [String],
    pub work: &'a Work,
    /// Where the gathering job puts a copy of the report.
    pub report: Option<&'a Path>,
}

pub enum Submitted {
    NothingMissing,
    /// The array of this id has not ended yet, so nothing was sent.
    StillQueued(String),
    Jobs {
        runs: usize,
        shards: usize,
        array: String,
        gather: String,
        logs: PathBuf,
    },
}

impl Submission<'_> {
    pub fn check(options: &[String]) -> Result<(), StudyError> {
        let is_own = |option: &&String| ["--array", "--wrap", "-a"].iter().any(|own| option.starts_with(own));
        match options.iter().find(is_own) {
            Some(option) => {
                refused(format!("throng sets `{option}` itself"), "leave it out; --shards sets the array's size")
            }
            None => Ok(()),
        }
    }

    pub fn send(&self, study: &Study) -> Result<Submitted, StudyError> {
        let missing = study.missing(|_| true);
        if missing.is_empty() {
            return Ok(Submitted::NothingMissing);
        }
        study.check_version(&missing)?;
        study.prepare()?;
        let (folder, program) = (absolute(&study.folder)?, absolute(&std::env::current_exe().unwrap_or_default())?);
        let logs = Path::new(&folder).join("slurm");
        std::fs::create_dir_all(&logs).map_err(Unwritten::at(&logs))?;
        if let Some(array) = std::fs::read_to_string(logs.join(LATEST_JOB)).ok().filter(|id| is_queued(id)) {
            return Ok(Submitted::StillQueued(array));
        }

        let count = self.shards.unwrap_or(USUAL_SHARDS).min(study.jobs().count());
        let mut shard = vec![program, "study".to_owned(), folder];
        let mut gather = [&shard[..], &["--gather".to_owned()]].concat();
        if study.is_search() {
            // It sends the next round in turn, with the same options.
            gather.splice(1.., ["optimise", &shard[2], "--slurm", "--after-round"].map(str::to_owned));
            gather.extend(self.shards.map(|shards| format!("--shards={shards}")));
            gather.extend(self.work.threads.map(|threads| format!("--threads={threads}")));
        }
        shard.push(format!("--fps={}", self.work.files.frames_per_second));
        for (flag, path) in self.work.files.paths() {
            shard.extend([flag.to_owned(), absolute(path)?]);
        }
        if let Some(report) = self.report {
            gather.extend(["--report".to_owned(), absolute(report)?]);
        }
        if study.is_search() {
            gather.push("--".to_owned());
            gather.extend_from_slice(self.options);
        }
        // Under `--exclusive`, only the second is set.
        let cpus = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";
        let threads = self.work.threads.map_or(cpus.to_owned(), |threads| threads.to_string());
        let shard = format!("{} --shard \"$SLURM_ARRAY_TASK_ID/{count}\" --threads \"{threads}\"", shell_words(&shard));
        WholeFile::save(&logs.join("shard.sh"), script(&shard).as_bytes())?;
        WholeFile::save(&logs.join("gather.sh"), script(&shell_words(&gather)).as_bytes())?;

        let shards: BTreeSet<usize> = missing.iter().map(|job| job.shard_among(count)).collect();
        let array = self.sbatch(&logs, "shard", "%A-%a", format!("--array={}", ranges(&shards)))?;
        WholeFile::save(&logs.join(LATEST_JOB), array.as_bytes())?;
        // After a failure too, so that the user gets what there is, and is told what is missing.
        let gather = self.sbatch(&logs, "gather", "%j", format!("--dependency=afterany:{array}"))?;
        Ok(Submitted::Jobs { runs: missing.len(), shards: shards.len(), array, gather, logs })
    }

    /// Submits the script `name`, and gives its job's id.
    fn sbatch(&self, logs: &Path, name: &str, numbering: &str, order: String) -> Result<String, StudyError> {
        // Slurm reads `%` in the name of a log as a pattern.
        let log = format!("--output={}/{name}-{numbering}.log", logs.display().to_string().replace('%', "%%"));
        let mut sbatch = Command::new("sbatch");
        sbatch.args([format!("--job-name=throng-{name}"), log]);
        sbatch.args(self.work.threads.map(|threads| format!("--cpus-per-task={threads}"))).args(self.options);
        sbatch.args(["--parsable", &order]).arg(logs.join(format!("{name}.sh")));
        let output = sbatch.stdin(Stdio::null()).output().map_err(|error| {
            StudyError::Machine(format!("sbatch cannot be started: {error}"), "use --slurm on a machine that has Slurm")
        })?;
        // With --wait it fails when a job does, which was submitted all the same.
        let said = String::from_utf8_lossy(&output.stdout);
        let mut ids = said.lines().filter_map(|line| line.split(';').next()).map(str::trim);
        ids.rfind(|id| id.parse::<u64>().is_ok()).map(str::to_owned).ok_or_else(|| {
            let reason = printable(String::from_utf8_lossy(&output.stderr).trim());
            StudyError::Machine(format!("Slurm did not take the {name} job: {reason}"), "check the options after `--`")
        })
    }
}

fn script(command: &str) -> String {
    let status = "# Status 3 is a result, not a failure: a run left people inside.\n[ $status = 3 ] || exit $status";
    format!("#!/bin/sh\n{command}\nstatus=$?\n{status}\n")
}

/// As a job on another node will find it.
fn absolute(path: &Path) -> Result<String, StudyError> {
    match std::path::absolute(path).ok().and_then(|path| path.into_os_string().into_string().ok()) {
        Some(path) => Ok(path),
        None => refused(format!("`{}` cannot be put in a job's script", path.display()), "use a path that is UTF-8"),
    }
}

/// Slurm forgets a job soon after it ends, and then fails to list it.
fn is_queued(id: &str) -> bool {
    let listed = || Command::new("squeue").args(["--noheader", "--format=%i", &format!("--jobs={id}")]).output();
    id.parse::<u64>().is_ok() && listed().is_ok_and(|output| !output.stdout.trim_ascii().is_empty())
}

/// Such as `0-3,7`.
fn ranges(numbers: &BTreeSet<usize>) -> String {
    let numbers: Vec<usize> = numbers.iter().copied().collect();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
