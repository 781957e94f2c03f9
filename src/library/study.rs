//! Many seeds and variants of one level.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use throng_analysis::findings::Variant;
use throng_analysis::study::{self, BackgroundStudy, Plan, StudyError, Work};
use throng_engine::{Level, ProblemKind, Problems};

/// Many seeds and variants of a level, in a folder. It does what `throng study` does, and either can go on with the
/// other's folder.
///
/// ```no_run
/// use throng::{Level, Study};
///
/// let study = Study::new(&Level::load("school")?).runs(20).vary("door.main-door.width", [1.2, 2.4]);
/// for variant in study.run("widths")?.variants {
///     println!("{:?}: {:?} s", variant.values, variant.time_95);
/// }
/// # Ok::<(), throng::Problems>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Study {
    level: Level,
    /// Each as `--vary` takes it.
    vary: Vec<String>,
    runs: Option<u32>,
    threads: Option<usize>,
}

/// What a study has found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StudyResults {
    /// Every combination of the varied values. The last key changes fastest.
    pub variants: Vec<VariantResults>,
    /// The page that tells it all.
    pub report: PathBuf,
    /// How many runs the folder had already, and were not done again.
    pub found_done: usize,
}

/// The runs of one design. Times are in seconds, and `None` where a run that left people inside would decide them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VariantResults {
    /// One for each varied key, after the scenario's id if the level has scenarios.
    pub values: Vec<String>,
    /// Each run's seed, and when the last who wanted to leave was out.
    pub times: Vec<(u64, Option<f64>)>,
    /// Of those times.
    pub mean: Option<f64>,
    /// Of those times.
    pub standard_deviation: Option<f64>,
    /// The time that 95% of these runs do not exceed.
    pub time_95: Option<f64>,
}

impl Study {
    /// With seeds from 1, or from the one that [`Level::with`] has set.
    pub fn new(level: &Level) -> Self {
        Self { level: level.clone(), vary: Vec::new(), runs: None, threads: None }
    }

    /// For each variant. Left out, it is as the folder has it, or 20.
    pub fn runs(self, runs: u32) -> Self {
        Self { runs: Some(runs), ..self }
    }

    /// Tries each of these values of a key, in every combination with those of other keys.
    pub fn vary(mut self, key: &str, values: impl IntoIterator<Item = impl Display>) -> Self {
        let values: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
        self.vary.push(format!("{key}={}", values.join(",")));
        self
    }

    /// How many runs go side by side. Left out, it is one a core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads.max(1)), ..self }
    }

    /// Does the runs that `folder` lacks, and writes its tables and its report.
    ///
    /// # Errors
    /// If a variant is at fault, the folder holds another study, or a file cannot be written.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<StudyResults, Problems> {
        let (folder, name) = (folder.as_ref().to_owned(), folder.as_ref().display().to_string());
        let read = |text: &String| {
            text.parse().map_err(|remedy: String| {
                Problems::of_file(
                    ProblemKind::BadValue,
                    self.level.file(),
                    format!("`{text}` cannot be varied"),
                    remedy,
                )
            })
        };
        let plan = Plan::new(self.level.clone(), self.vary.iter().map(read).collect::<Result<_, _>>()?, self.runs);
        let work = Work { threads: self.threads, ..Work::default() };
        let running = BackgroundStudy::start(move || study::Study::open(&folder, &plan), work);
        let ending = loop {
            if let Some(ending) = running.outcome(Duration::from_secs(3600)) {
                break ending;
            }
        };
        let outcome = ending.map_err(|error| match error {
            StudyError::Level(problems, _) => problems,
            StudyError::Refused(cause, remedy) => Problems::of_file(ProblemKind::Conflict, &name, cause, remedy),
            StudyError::Machine(cause, remedy) => Problems::of_file(ProblemKind::Machine, &name, cause, remedy),
        })?;
        let (findings, report) = outcome.gathered.filter(|_| outcome.missing == 0).ok_or_else(|| {
            Problems::of_file(ProblemKind::Machine, &name, "some runs were not kept", "run the study again")
        })?;
        Ok(StudyResults {
            variants: findings.variants.iter().map(results_of).collect(),
            report,
            found_done: outcome.found_done,
        })
    }
}

fn results_of(variant: &Variant) -> VariantResults {
    VariantResults {
        values: variant.values.clone(),
        times: variant.runs.iter().map(|run| (run.seed, run.time())).collect(),
        mean: variant.statistics.mean,
        standard_deviation: variant.statistics.standard_deviation,
        time_95: variant.statistics.time_95,
    }
}
