//! `throng study`.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use clap::Args;
use indicatif::HumanDuration;
use throng_analysis::report::words::counted;
use throng_analysis::study::{Axis, BackgroundStudy, Outcome, Plan, Shard, Study, StudyError, Submission, Vary, Work};
use throng_engine::level::{Problem, printable};
use throng_engine::text::shown;
use throng_engine::tick::start_threads;
use throng_formats::export::{Unwritten, WholeFile};

use super::args::{Changes, Outputs};
use super::run::inputs;
use super::{Bar, DONE, Failure, INTERRUPTED, PEOPLE_LEFT_INSIDE, interrupt, note, print_results, study_summary};

#[derive(Args)]
pub(super) struct StudyArgs {
    /// A level file, the name of a built-in level, or a study's folder to go on with
    level: PathBuf,
    /// Make each input a fifth smaller and a fifth larger in turn, and rank them by how far the time moves
    #[arg(long, conflicts_with_all = ["vary", "lose_each"])]
    sensitivity: bool,
    #[command(flatten)]
    flags: StudyFlags,
}

#[derive(Args)]
pub(super) struct CompareArgs {
    /// Two or more level files, or names of built-in levels
    #[arg(required = true, num_args = 2..)]
    levels: Vec<PathBuf>,
    #[command(flatten)]
    flags: StudyFlags,
}

/// Those that `study`, `compare` and `optimise` share.
#[derive(Args)]
pub(super) struct StudyFlags {
    /// The study's folder. The same command again does only the runs that are missing from it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs of each variant, with seeds from 1 or from --seed [default: as the folder has it, or 20]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,
    /// Try each of these values of a key, such as door.main.width=0.9,1.2 or =0.8..2:0.2. Keys with + between move
    /// together (repeatable: every combination)
    #[arg(long, value_name = "KEY=A,B,C")]
    vary: Vec<Vary>,
    /// Shut each exit and each stair in turn
    #[arg(long)]
    lose_each: bool,
    /// Do only part I of N of the runs, with I from 0. The last part to end writes the tables and the report
    #[arg(long, value_name = "I/N", group = "how")]
    shard: Option<Shard>,
    /// Do no runs, and write the tables and the report of those that are done
    #[arg(long, group = "how")]
    gather: bool,
    /// Send the missing runs to Slurm as a job array, followed by a job that gathers them
    #[arg(long, group = "how")]
    slurm: bool,
    /// The size of that array [default: a shard a run, up to 100]
    #[arg(long, value_name = "N", requires = "slurm", value_parser = clap::value_parser!(u32).range(1..))]
    shards: Option<u32>,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    outputs: Outputs,
    /// Passed on to sbatch, such as: -- --partition=short --time=30
    #[arg(last = true, value_name = "SBATCH_OPTIONS", requires = "slurm")]
    sbatch_options: Vec<String>,
}

pub(super) fn study(args: &StudyArgs) -> Result<u8, Failure> {
    let study = args.flags.open(&args.level, args.sensitivity, |plan| {
        plan.axes.extend(args.sensitivity.then(|| Axis::of_sensitivity(&plan.level)).transpose()?);
        Ok(())
    })?;
    match (study.is_search(), args.flags.shard) {
        (true, None) => Err(Failure::Usage(
            format!("{} holds a search", shown(&args.level)),
            "go on with it by `throng optimise`".to_owned(),
        )),
        (true, shard) => {
            let (outcome, is_interrupted) =
                watch(&BackgroundStudy::start_round(study, Work { shard, ..args.flags.work() }))?;
            conclude(&args.flags, &outcome, &[], is_interrupted)
        }
        (false, _) => carry_out(&args.flags, &args.level, study),
    }
}

pub(super) fn compare(args: &CompareArgs) -> Result<u8, Failure> {
    args.levels.iter().try_for_each(|level| args.flags.outputs.claim(&mut inputs(level)))?;
    let study = args.flags.open(&args.levels[0], true, |plan| {
        let levels = args.levels.iter().map(|level| args.flags.changes.load(level)).collect::<Result<Vec<_>, _>>()?;
        plan.axes.insert(0, Axis::of_drawings(&levels, args.flags.lose_each)?);
        Ok(())
    })?;
    carry_out(&args.flags, &args.levels[0], study)
}

impl StudyFlags {
    fn work(&self) -> Work {
        Work { threads: self.changes.threads.map(usize::from), shard: self.shard, files: self.outputs.requests() }
    }

    /// `complete` adds what the subcommand's own flags ask for, and `has_own_flags` tells whether there are any.
    pub fn open(
        &self,
        level: &Path,
        has_own_flags: bool,
        complete: impl FnOnce(&mut Plan) -> Result<(), Failure>,
    ) -> Result<Study, Failure> {
        self.outputs.claim(&mut inputs(level))?;
        Submission::check(&self.sbatch_options)?;
        start_threads(self.work().threads);
        let usage = |cause: &str, remedy: &str| Err(Failure::Usage(cause.to_owned(), remedy.to_owned()));
        let asks_no_more =
            self.vary.is_empty() && !self.lose_each && !has_own_flags && self.changes.changes_only_the_seed();
        match (Study::is_in(level), &self.out) {
            (true, None) if asks_no_more => {
                Ok(Study::stored(level, crate::known_elements::get())?.with_seeds(self.changes.seed, self.runs)?)
            }
            (true, _) => usage(
                "a study's folder keeps its own place, level, settings and variants",
                "leave out --out, --vary and the settings, or name a level to begin another study",
            ),
            (false, None) => usage("a study needs a folder for its results", "name one with --out"),
            (false, Some(folder)) => {
                let mut plan = Plan::new(self.changes.load(level)?, self.vary.clone(), self.runs);
                plan.axes.extend(self.lose_each.then(|| Axis::of_losses(&plan.level)).transpose()?);
                complete(&mut plan)?;
                Ok(Study::open(folder, &plan)?)
            }
        }
    }
}

pub(super) fn carry_out(args: &StudyFlags, level: &Path, study: Study) -> Result<u8, Failure> {
    let (work, outputs) = (args.work(), &args.outputs);
    study.warnings.iter().for_each(note);
    let told: Vec<String> = study.warnings.iter().map(Problem::in_words).collect();
    let has_files = work.files.paths().next().is_some();
    for job in study.jobs().filter(|_| has_files) {
        work.files_of(job).claim(&mut inputs(level))?;
    }
    if let Some(report) = &outputs.report {
        WholeFile::create(report).map_err(Unwritten::at(report))?;
    }

    if args.slurm {
        if study.is_search() {
            // It notes the next round, if there is one.
            Outcome::gather(&study)?;
        }
        let (shards, report) = (args.shards.map(|shards| shards as usize), outputs.report.as_deref());
        let submitted = Submission { shards, options: &args.sbatch_options, work: &work, report }.send(&study)?;
        if let Some(text) = study_summary::submitted(&submitted, outputs.json) {
            return print_results(&text).map(|()| DONE);
        }
    }
    let (outcome, is_interrupted) = match args.gather || args.slurm {
        true => (Outcome::gather(&study)?, false),
        false => watch(&BackgroundStudy::start(move || Ok(study), work))?,
    };
    if outcome.found_done > 0 {
        let files = if has_files { ", and got no files of their own now" } else { "" };
        note(format!("Runs that were done already{files}: {}.", outcome.found_done));
    }
    conclude(args, &outcome, &told, is_interrupted)
}

/// Shows progress until the study ends. Also says whether Ctrl-C was pressed.
fn watch(study: &BackgroundStudy) -> Result<(Outcome, bool), StudyError> {
    let (stop, bar) = (interrupt::catch(), Bar::new());
    loop {
        if let Some(outcome) = study.outcome(Duration::from_millis(100)) {
            return Ok((outcome?, stop.load(Ordering::Relaxed)));
        }
        if stop.load(Ordering::Relaxed) {
            study.cancel();
        }
        let (progress, course) = (study.progress(), study.course());
        if !course.stage.is_empty() {
            bar.tick(|| {
                format!(
                    "{}: {}, {} tried",
                    course.stage,
                    counted(course.runs, "run"),
                    counted(course.trials.len(), "candidate")
                )
            });
            continue;
        }
        bar.show(progress.share, || match progress.remaining {
            _ if progress.total > 0 && progress.done == progress.total => "writing the results".to_owned(),
            Some(time) => format!("{} of {} runs, about {} left", progress.done, progress.total, HumanDuration(time)),
            None => format!("{} of {} runs", progress.done, progress.total),
        });
    }
}

/// `told` are the warnings that were given as the study began.
fn conclude(args: &StudyFlags, outcome: &Outcome, told: &[String], is_interrupted: bool) -> Result<u8, Failure> {
    let findings = outcome.gathered.as_ref().map(|(findings, _)| findings);
    if let (Some((_, report)), Some(copy)) = (&outcome.gathered, &args.outputs.report) {
        WholeFile::save(copy, &std::fs::read(report).map_err(Unwritten::at(copy))?)?;
    }
    print_results(&match args.outputs.json {
        true => throng_analysis::findings::as_json(findings, outcome.missing).to_string() + "\n",
        false => findings.map(study_summary::as_text).unwrap_or_default(),
    })?;
    let doubts = findings.iter().flat_map(|findings| [findings.warnings(), findings.doubts()].concat());
    for doubt in doubts.filter(|doubt| !told.contains(doubt)) {
        note(format!("warning: {}", printable(&doubt)));
    }
    if let Some((_, report)) = &outcome.gathered {
        note(format!("The report is {}", shown(report)));
    }
    if let Some(answer) = findings.and_then(|findings| findings.answer.as_ref()) {
        note(format!("The level with these values is {}", shown(&answer.best)));
    }
    let missing = counted(outcome.missing, "run");
    match outcome.missing {
        0 if findings.is_some_and(|findings| findings.runs().any(|run| run.stranded > 0)) => Ok(PEOPLE_LEFT_INSIDE),
        0 => Ok(DONE),
        _ if is_interrupted => {
            note(format!("Interrupted with {missing} still to do. The same command goes on from here."));
            Ok(INTERRUPTED)
        }
        _ if args.shard.is_some() => {
            note(format!("This shard is done. The study still lacks {missing}."));
            Ok(DONE)
        }
        _ => Err(Failure::Machine(
            format!("the study still lacks {missing}"),
            "give the command that began it again, which does or sends only those",
        )),
    }
}
