//! A fast crowd and evacuation simulator on Bevy's ECS.
//!
//! ```
//! use throng::{Level, Simulation};
//!
//! let level = Level::load("two-crowds")?.with("simulation.seed", 7);
//! let summary = Simulation::new(&level)?.run();
//! assert_eq!(summary.evacuated, 100);
//! # Ok::<(), throng::Problems>(())
//! ```

#[cfg(feature = "gui")]
mod app;
mod cli;
mod crowd;
mod edit;
mod export;
mod findings;
mod geometry;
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
mod tick;
mod venue;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::HandOver;
#[doc(hidden)]
pub use cli::main;
pub use crowd::{Behaviour, Group, Influence, Perception, Person, Position, Role, Route, Site, Velocity};
pub use edit::{Edit, Editor};
pub use level::{Level, Problem, Problems};
pub use measure::{AreaFigures, Count, LeftInside, Summary};
pub use models::{Model, Models, Neighbour, ParameterTable, Tuning, Walker};
pub use plugin::CrowdPlugin;
pub use props::PropState;
pub use simulation::{Command, ModelName, PersonState, Simulation};
pub use tick::{Stage, Tick};
