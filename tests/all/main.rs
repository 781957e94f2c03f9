//! Every test that uses throng from outside. They share one binary, since each binary links Bevy again.

mod arrivals;
mod bad_input;
mod building;
mod command_line;
mod common;
mod crowds;
mod deadlock;
mod determinism;
mod edits;
mod exit_choice;
mod experiments;
mod fire;
mod forces;
mod fuzzy_ant;
mod gates;
mod gpu;
mod groups;
mod import;
mod journeys;
mod key_tables;
mod large_crowds;
mod level_format;
mod library;
mod limits;
mod manual;
#[path = "../../crates/engine/src/routing/maze.rs"]
mod maze;
mod models;
mod morse;
mod mutations;
mod outputs;
mod pedpy;
mod people;
mod pinned;
mod properties;
mod props;
mod release;
#[cfg(feature = "gui")]
mod render;
mod repeats;
mod replay;
mod reports;
mod routes;
mod scenarios;
mod search;
#[cfg(target_os = "linux")]
mod slurm;
mod social_force;
mod stairs;
mod stands;
mod steering;
mod studies;
mod transport;
mod tuning;
mod typed_levels;
mod venues;
mod verification;
#[cfg(feature = "gui")]
mod window;
