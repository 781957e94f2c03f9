//! Sends a study's missing runs to Slurm as a job array, followed by a job that gathers them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use throng_engine::level::printable;
use throng_formats::export::{Unwritten, WholeFile, posix_words};

use super::{Study, StudyError, Work, refused};

/// Few enough for any cluster's limit on the size of an array.
const USUAL_SHARDS: usize = 100;
/// Holds the latest array, as `sbatch --parsable` told it.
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
        let missing = study.missing(|_| true)?;
        if missing.is_empty() {
            return Ok(Submitted::NothingMissing);
        }
        study.check_engine(&missing)?;
        study.prepare()?;
        let (folder, program) = (absolute(&study.folder)?, absolute(&std::env::current_exe().unwrap_or_default())?);
        let logs = Path::new(&folder).join("slurm");
        std::fs::create_dir_all(&logs).map_err(Unwritten::at(&logs))?;
        let latest = std::fs::read_to_string(logs.join(LATEST_JOB)).ok().and_then(|line| SlurmJob::told_by(&line));
        if let Some(array) = latest.filter(SlurmJob::is_queued) {
            return Ok(Submitted::StillQueued(array.id));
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
        let mut files = vec![format!("--fps={}", self.work.files.frames_per_second)];
        for (flag, path) in self.work.files.paths() {
            files.extend([flag.to_owned(), absolute(path)?]);
        }
        shard.extend_from_slice(&files);
        if let Some(report) = self.report {
            gather.extend(["--report".to_owned(), absolute(report)?]);
        }
        if study.is_search() {
            gather.extend(files);
            gather.push("--".to_owned());
            gather.extend_from_slice(self.options);
        }
        // Under `--exclusive`, only the second is set.
        let cpus = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";
        let threads = self.work.threads.map_or(cpus.to_owned(), |threads| threads.to_string());
        let shard = format!("{} --shard \"$SLURM_ARRAY_TASK_ID/{count}\" --threads \"{threads}\"", posix_words(&shard));
        WholeFile::save(&logs.join("shard.sh"), script(&shard).as_bytes())?;
        WholeFile::save(&logs.join("gather.sh"), script(&posix_words(&gather)).as_bytes())?;

        let shards: BTreeSet<usize> = missing.iter().map(|job| job.shard_among(count)).collect();
        let array = self.sbatch(&logs, "shard", "%A-%a", [format!("--array={}", ranges(&shards))])?;
        WholeFile::save(&logs.join(LATEST_JOB), array.line.as_bytes())?;
        // After a failure too, so that the user gets what there is, and is told what is missing.
        let after = [format!("--dependency=afterany:{}", array.id)].into_iter().chain(array.on_its_cluster());
        let gather = self.sbatch(&logs, "gather", "%j", after)?;
        Ok(Submitted::Jobs { runs: missing.len(), shards: shards.len(), array: array.id, gather: gather.id, logs })
    }

    /// Submits the script `name`. `orders` win over the user's options.
    fn sbatch(
        &self,
        logs: &Path,
        name: &str,
        numbering: &str,
        orders: impl IntoIterator<Item = String>,
    ) -> Result<SlurmJob, StudyError> {
        // Slurm reads `%` in the name of a log as a pattern.
        let log = format!("--output={}/{name}-{numbering}.log", logs.display().to_string().replace('%', "%%"));
        let mut sbatch = Command::new("sbatch");
        sbatch.args([format!("--job-name=throng-{name}"), log]);
        sbatch.args(self.work.threads.map(|threads| format!("--cpus-per-task={threads}"))).args(self.options);
        sbatch.arg("--parsable").args(orders).arg(logs.join(format!("{name}.sh")));
        let output = sbatch.stdin(Stdio::null()).output().map_err(|error| {
            StudyError::Machine(format!("sbatch cannot be started: {error}"), "use --slurm on a machine that has Slurm")
        })?;
        // With --wait it fails when a job does, which was submitted all the same.
        let said = String::from_utf8_lossy(&output.stdout);
        said.lines().rev().find_map(SlurmJob::told_by).ok_or_else(|| {
            let reason = printable(String::from_utf8_lossy(&output.stderr).trim());
            StudyError::Machine(format!("Slurm did not take the {name} job: {reason}"), "check the options after `--`")
        })
    }
}

/// An id means something only on its own cluster.
struct SlurmJob {
    id: String,
    /// The id, and under `--clusters` a semicolon and the cluster that took it.
    line: String,
}

impl SlurmJob {
    fn told_by(line: &str) -> Option<Self> {
        let id = line.trim().split(';').next().filter(|id| id.parse::<u64>().is_ok())?;
        Some(Self { id: id.to_owned(), line: line.trim().to_owned() })
    }

    fn on_its_cluster(&self) -> Option<String> {
        self.line.split_once(';').map(|(_, cluster)| format!("--clusters={cluster}"))
    }

    /// Slurm forgets a job soon after it ends, and then fails to list it. It names a cluster even with no header.
    fn is_queued(&self) -> bool {
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--format=%i", &format!("--jobs={}", self.id)]).args(self.on_its_cluster());
        let listed = squeue.output().map(|output| output.stdout).unwrap_or_default();
        String::from_utf8_lossy(&listed).lines().any(|line| line.trim().starts_with(&self.id))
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

/// Such as `0-3,7`.
fn ranges(numbers: &BTreeSet<usize>) -> String {
    let numbers: Vec<usize> = numbers.iter().copied().collect();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
