//! A fast crowd and evacuation simulator on Bevy's ECS.
//!
//! A [`Level`] is a building and its crowds, and a [`Simulation`] is one run of it:
//!
//! ```
//! use throng::{Level, Simulation};
//!
//! let level = Level::load("two-crowds")?.with("simulation.seed", 7);
//! let summary = Simulation::new(&level)?.run();
//! assert_eq!(summary.evacuated, 100);
//! # Ok::<(), throng::Problems>(())
//! ```
//!
//! | To | See | Example |
//! |---|---|---|
//! | Step a run, read its people and change it as it goes | [`Simulation`], [`PersonState`], [`Command`] | `run_a_level` |
//! | Put a crowd into your own Bevy `App` | [`CrowdPlugin`], [`Tick`], and components such as [`Position`] | `in_a_game` |
//! | Add a model of how people move | [`Model`], [`Models`], [`steering`] | `own_model` |
//!
//! The default feature `gui` adds the window and the GPU back end. Nothing here needs it.
//!
//! Bevy's types are part of this interface, so a program that uses them needs the same version of Bevy, 0.19.
//! The fields of [`Summary`] are also the names in `throng run --json`. Messages and reasons are prose, and may change.

#[cfg(feature = "gui")]
mod app;
mod backend;
mod cli;
mod crowd;
mod edit;
mod export;
mod findings;
mod geometry;
#[cfg_attr(not(feature = "gui"), path = "gpu/absent.rs")]
mod gpu;
mod grouping;
mod import;
mod lanes;
mod level;
#[cfg(test)]
#[expect(dead_code, reason = "the integration tests use the rest")]
#[path = "../tests/all/maze.rs"]
mod maze;
mod measure;
mod models;
mod plugin;
mod progress;
mod props;
mod random;
mod report;
mod routing;
mod simulation;
pub mod steering;
mod study;
mod text;
mod tick;
mod venue;
mod verify;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::HandOver;
#[doc(hidden)]
pub use cli::main;
pub use crowd::{Behaviour, Group, Influence, Perception, Person, Position, Role, Route, Site, Velocity};
pub use edit::{Edit, Editor};
pub use level::{Backend, Level, Problem, Problems};
pub use measure::{AreaFigures, Count, LeftInside, Summary};
pub use models::{Model, Models, ParameterTable, Tuning, Walker};
pub use plugin::CrowdPlugin;
pub use props::PropState;
pub use simulation::{Command, ModelName, PersonState, Simulation};
pub use steering::neighbours::Neighbour;
pub use tick::{Stage, Tick};
