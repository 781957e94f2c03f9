//! The command line. Results go to stdout, and everything else to stderr.

mod args;
mod bar;
mod check;
mod import;
mod interrupt;
mod optimise;
mod render;
mod run;
mod study;
mod study_summary;
mod summary;
mod verify;
mod verify_summary;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use throng_analysis::study::StudyError;
use throng_engine::Elements;
use throng_engine::level::{BUILT_IN, BuiltIn, Level, ProblemKind, Problems, printable, suggest};
use throng_engine::simulation::Simulation;
use throng_engine::tick::start_threads;
use throng_formats::export::{BadName, Unwritten};

use self::args::{Changes, Command, CommandLine, Outputs};
use self::bar::Bar;

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Level(#[from] Problems),
    #[error(transparent)]
    Study(#[from] StudyError),
    #[error("error: {0}\n    help: {1}")]
    Usage(String, String),
    #[error("error: {0}\n    help: {1}")]
    Machine(String, &'static str),
}

impl From<BadName> for Failure {
    fn from(BadName { cause, remedy }: BadName) -> Self {
        Self::Usage(cause, remedy)
    }
}

impl From<Unwritten> for Failure {
    fn from(failure: Unwritten) -> Self {
        Self::Machine(failure.to_string(), failure.remedy())
    }
}

const DONE: u8 = 0;
const MACHINE_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const PEOPLE_LEFT_INSIDE: u8 = 3;
const CASE_FAILED: u8 = 4;
/// As a shell reports a program that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// Runs the `throng` program, window and all, on this process's arguments. Its levels may hold these kinds of element.
pub fn main_with(elements: &Elements) -> ExitCode {
    crate::known_elements::set(elements);
    main()
}

/// Runs the `throng` program on this process's arguments.
pub fn main() -> ExitCode {
    let line = CommandLine::parse();
    let outcome = match line.command {
        None => open(line.level.as_deref(), &line.changes, &line.window),
        Some(Command::Render(args)) => render::render(&args),
        Some(Command::Run { level, changes, outputs }) => run::run(&level, &changes, &outputs),
        Some(Command::Study(args)) => study::study(&args),
        Some(Command::Compare(args)) => study::compare(&args),
        Some(Command::Optimise(args)) => optimise::optimise(&args),
        Some(Command::Verify(args)) => verify::verify(&args),
        Some(Command::Check { level, changes, json }) => check::check(&level, &changes, json),
        Some(Command::Import(import)) => import::import(&import),
        Some(Command::Levels { name }) => levels(name.as_deref()),
        Some(Command::Completions { shell }) => completions(shell),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| {
        note(&failure);
        match failure {
            Failure::Machine(..) | Failure::Study(StudyError::Machine(..)) => MACHINE_FAILED,
            Failure::Level(why) | Failure::Study(StudyError::Level(why, _))
                if why.kind() == Some(ProblemKind::Machine) =>
            {
                MACHINE_FAILED
            }
            _ => BAD_INPUT,
        }
    }))
}

/// Unlike `eprintln!`, does not panic if nobody is listening.
fn note(message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// Prints what costs nothing to print again. A reader that has gone has all that it wanted, as with `| head`.
fn print(text: &str) -> Result<(), Failure> {
    write_out(text).or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(lost(&error)) })
}

/// Prints what a run has worked out, and so must not be lost unnoticed.
fn print_results(text: &str) -> Result<(), Failure> {
    write_out(text).map_err(|error| lost(&error))
}

fn write_out(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

fn lost(error: &io::Error) -> Failure {
    let cause = match error.kind() {
        io::ErrorKind::BrokenPipe => "the pipe that they go to is closed".to_owned(),
        _ => error.to_string(),
    };
    Failure::Machine(format!("the results cannot be written: {cause}"), "send them somewhere else")
}

fn start(level: &Level, changes: &Changes) -> Result<Simulation, Failure> {
    start_threads(changes.threads.map(usize::from));
    let simulation = Simulation::new(level)?;
    simulation.warnings().iter().for_each(note);
    if let Some(adapter) = simulation.adapter() {
        note(format!("The GPU back end runs on {adapter}."));
    }
    Ok(simulation)
}

#[cfg(feature = "gui")]
fn open(named: Option<&Path>, changes: &Changes, window: &args::WindowFlags) -> Result<u8, Failure> {
    use crate::app::{Closed, Opening, Source, Viewer};

    let level = named.unwrap_or(Path::new(BUILT_IN[0].name));
    start_threads(changes.threads.map(usize::from));
    let shown = match Viewer::new() {
        Ok(viewer) => {
            let plan = (level.is_file() && throng_engine::level::is_plan(level)).then(|| level.to_owned());
            let level = if plan.is_some() { Path::new(throng_engine::level::BUILT_IN[0].name) } else { level };
            let (path, flags) = (level.to_owned(), changes.clone());
            let opening = Opening {
                plan,
                view: window.view.into(),
                quality: window.quality.map(Into::into),
                has_start_screen: named.is_none() && window.time_frames.is_none(),
                frames_to_time: window.time_frames,
            };
            viewer.show(Source::new(level, move || flags.load(&path)), opening)
        }
        Err(reason) => Err(reason),
    };
    match shown {
        Ok(Closed::ByUser) => Ok(DONE),
        Ok(Closed::OnBadLevel) => Ok(BAD_INPUT),
        Ok(Closed::ByFault) => {
            Err(Failure::Machine("the window failed".to_owned(), "update the graphics driver, or use `throng run`"))
        }
        Err(reason) => {
            note(reason);
            run::run(level, changes, &Outputs::default())
        }
    }
}

#[cfg(not(feature = "gui"))]
fn open(level: Option<&Path>, changes: &Changes, _: &args::WindowFlags) -> Result<u8, Failure> {
    note("This build has no window, so the level runs without one.");
    run::run(level.unwrap_or(Path::new(BUILT_IN[0].name)), changes, &Outputs::default())
}

fn levels(name: Option<&str>) -> Result<u8, Failure> {
    let text = match name {
        None => BUILT_IN.iter().map(|level| format!("{:<12} {}\n", level.name, level.description())).collect(),
        Some(name) => BuiltIn::find(name).map(|level| level.text.to_owned()).ok_or_else(|| {
            let remedy = suggest(name, BuiltIn::all().map(|level| level.name));
            Failure::Usage(format!("there is no built-in level `{}`", printable(name)), remedy)
        })?,
    };
    print(&text)?;
    if name.is_none() {
        note("Each case of `throng verify` is a level too, such as rimea-9, imo-8 or iso-14.");
    }
    Ok(DONE)
}

fn completions(shell: clap_complete::Shell) -> Result<u8, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "throng", &mut script);
    print(&String::from_utf8_lossy(&script))?;
    Ok(DONE)
}
