//! The engine of the throng crowd simulator: levels, routes, people and models on Bevy's ECS.
//!
//! It needs no window, GPU or database. The `throng` crate offers the same names, and adds import, export and studies.
//!
//! ```
//! use throng_engine::{Level, Simulation};
//!
//! let summary = Simulation::new(&Level::load("two-crowds")?)?.run();
//! assert_eq!(summary.evacuated, 100);
//! # Ok::<(), throng_engine::Problems>(())
//! ```
//!
//! The feature `gpu` adds the compute-shader back end.
//!
//! What this documentation hides is shared with throng's other crates only, and may change in any release.

mod counting_sort;
#[doc(hidden)]
pub mod crowd;
#[doc(hidden)]
pub mod elements;
#[doc(hidden)]
pub mod fire;
#[doc(hidden)]
pub mod geometry;
#[doc(hidden)]
pub mod level;
#[doc(hidden)]
pub mod measure;
#[doc(hidden)]
pub mod models;
pub mod prelude;
#[doc(hidden)]
pub mod progress;
#[doc(hidden)]
pub mod random;
#[doc(hidden)]
pub mod routing;
mod simd;
#[doc(hidden)]
pub mod simulation;
pub mod steering;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod tick;
#[doc(hidden)]
pub mod venue;

pub use self::prelude::*;
