//! The command line's words.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use throng_engine::level::{Backend, Level, Problems};
use throng_formats::export::{BadName, Claims, Requests};

/// Simulates crowds: how long a building takes to empty, and where it jams.
///
/// With no command, opens LEVEL in a window.
#[derive(Parser)]
#[command(name = "throng", version, args_conflicts_with_subcommands = true, after_help = EXIT_STATUS)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A level file, the name of a built-in level, or a model or a plan to import [default: school, by the start screen]
    pub level: Option<PathBuf>,
    #[command(flatten)]
    pub changes: Changes,
    #[command(flatten)]
    pub window: WindowFlags,
}

#[derive(Args)]
pub(super) struct WindowFlags {
    /// The view that the window opens in
    #[arg(long, value_enum, ignore_case = true, default_value = "2d")]
    pub view: ViewFlag,
    /// How much detail 3D has [default: as last chosen in the window, or fine]
    #[arg(long, value_enum, ignore_case = true)]
    pub quality: Option<super::render::QualityFlag>,
    /// Time N frames with the camera at rest and N with it moving, print the result, and close
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub time_frames: Option<u16>,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub(super) enum ViewFlag {
    #[value(name = "2d")]
    Plan,
    #[value(name = "3d")]
    Solid,
}

const EXIT_STATUS: &str = "Exit status: 0 done; 1 the machine failed; 2 bad input; \
    3 people were left inside, as time ran out or they fell; 4 a case of verify failed; 130 ended by Ctrl-C or a signal.";

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run a level without a window, and print a summary
    #[command(after_help = EXIT_STATUS)]
    Run {
        /// A level file, or the name of a built-in level
        level: PathBuf,
        #[command(flatten)]
        changes: Changes,
        #[command(flatten)]
        outputs: Outputs,
    },
    /// Run many seeds and variants of a level, and write their statistics and a report
    #[command(after_help = EXIT_STATUS)]
    Study(Box<super::study::StudyArgs>),
    /// Study several levels on the same seeds
    #[command(after_help = EXIT_STATUS)]
    Compare(Box<super::study::CompareArgs>),
    /// Find the least width, the most people or the best place for an exit
    #[command(after_help = EXIT_STATUS, alias = "optimize")]
    Optimise(Box<super::optimise::OptimiseArgs>),
    /// Draw a picture or a video of a run. It needs no display
    Render(Box<super::render::RenderArgs>),
    /// Run the test cases that are built after RiMEA, IMO and ISO, and judge them
    #[command(after_help = "Exit status: 0 no case failed; 4 a case failed; 1, 2 and 130 as for the other commands.")]
    Verify(super::verify::VerifyArgs),
    /// Report every problem in a level, each with its line and remedy
    Check {
        /// A level file, or the name of a built-in level
        level: PathBuf,
        #[command(flatten)]
        changes: Changes,
        /// Print the problems, the floors and the rooms as one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Make a level from an IFC model, or from plans in DXF or WKT
    Import(super::import::Import),
    /// List the built-in levels, or print one
    Levels {
        /// The level to print
        name: Option<String>,
    },
    /// Print the completions for a shell
    #[command(
        after_help = "In bash or zsh: source <(throng completions bash). In fish: throng completions fish | source"
    )]
    Completions {
        /// The shell that will load them
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone)]
pub(super) struct Changes {
    /// The seed of every random number
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The model that moves people
    #[arg(long, value_name = "NAME")]
    model: Option<String>,
    /// One of the level's scenarios, or as-drawn [default: as-drawn, and in a study each]
    #[arg(long, value_name = "ID")]
    scenario: Option<String>,
    /// Let people walk through each other
    #[arg(long)]
    no_avoidance: bool,
    /// Give up after this many simulated seconds
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Change any value of the level, such as crowd.pupils.count=500 (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// Threads to use [default: one a core]. The results do not depend on it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// What computes the steps. The GPU runs social-force only [default: cpu]
    #[arg(long, ignore_case = true, value_parser = [Backend::Cpu.name(), Backend::Gpu.name()])]
    backend: Option<String>,
}

#[derive(Args, Clone)]
pub(super) struct Outputs {
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write a report that needs no network and prints well
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Write everybody's positions, frame by frame, to a .txt or .sqlite file (PedPy) or a .csv file
    #[arg(long, value_name = "FILE")]
    trajectories: Option<PathBuf>,
    /// Write a row for each crossing of an exit, a door or a line
    #[arg(long, value_name = "FILE.csv")]
    counts: Option<PathBuf>,
    /// Write the density and speed in each area, frame by frame
    #[arg(long, value_name = "FILE.csv")]
    areas: Option<PathBuf>,
    /// Write a row for each person: start, exit, time, distance, delay and dose
    #[arg(long, value_name = "FILE.csv")]
    people: Option<PathBuf>,
    /// Write a row for each square of floor: when smoke makes it untenable, its last use, and the margin
    #[arg(long, value_name = "FILE.csv")]
    margins: Option<PathBuf>,
    /// Frames a second in the trajectories and the areas' figures
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FPS, value_parser = frame_rate)]
    fps: f64,
}

const DEFAULT_FPS: f64 = 10.0;

impl Default for Outputs {
    fn default() -> Self {
        Self {
            json: false,
            report: None,
            trajectories: None,
            counts: None,
            areas: None,
            people: None,
            margins: None,
            fps: DEFAULT_FPS,
        }
    }
}

impl Outputs {
    /// Checks that each file is of a known format, and is not spoken for.
    pub fn claim(&self, claims: &mut Claims) -> Result<(), BadName> {
        self.report.iter().try_for_each(|path| claims.output(path, "the report", &["html", "htm"]))?;
        self.requests().claim(claims)
    }

    pub fn requests(&self) -> Requests {
        let Self { trajectories, counts, areas, people, margins, fps, .. } = self.clone();
        Requests { trajectories, counts, areas, people, margins, frames_per_second: fps }
    }
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|fps| (0.001..=1000.0).contains(fps)).ok_or("use a number from 0.001 to 1000")
}

impl Changes {
    pub fn load(&self, level: &std::path::Path) -> Result<Level, Problems> {
        let level = self
            .all_settings()
            .fold(Level::load(level)?.with_elements(crate::known_elements::get()), Level::with_setting);
        // Where `cpu` changes nothing, as a setting it would still make a study another study.
        let may_name_one = level.text().contains("backend") || self.settings.iter().any(|it| it.contains("backend"));
        Ok(if may_name_one && self.asks_for(Backend::Cpu) { level.with("simulation.backend", "cpu") } else { level })
    }

    pub fn asks_for(&self, backend: Backend) -> bool {
        self.backend.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(backend.name()))
    }

    pub fn changes_only_the_seed(&self) -> bool {
        self.backend.is_none() && self.all_settings().count() == usize::from(self.seed.is_some())
    }

    pub fn all_settings(&self) -> impl Iterator<Item = String> {
        let flags = [
            self.seed.map(|seed| format!("simulation.seed={seed}")),
            self.model.as_ref().map(|model| format!("simulation.model={model}")),
            self.asks_for(Backend::Gpu).then(|| "simulation.backend=gpu".to_owned()),
            self.scenario.as_deref().map(throng_analysis::study::scenario_setting),
            self.no_avoidance.then(|| "simulation.avoidance=false".to_owned()),
            self.time_limit.map(|seconds| format!("simulation.time_limit={seconds:?}")),
        ];
        self.settings.iter().cloned().chain(flags.into_iter().flatten())
    }
}
