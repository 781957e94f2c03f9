//! From the velocity that each person wants to where they get: right of way, other bodies, walls, doors and exits.

mod batches;
mod free_space;
pub(crate) mod leavers;
pub(crate) mod movement;
pub(crate) mod right_of_way;
pub(crate) mod thresholds;

use bevy::prelude::*;

use crate::tick::{Stage, Tick};

/// The end of [`Stage::Leave`], in order: what takes people in, or carries them, once all have moved.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Carrying {
    Trains,
    Refuges,
    Lifts,
    Help,
}

pub(super) fn plugin(app: &mut App) {
    let steps = (Carrying::Trains, Carrying::Refuges, Carrying::Lifts, Carrying::Help);
    app.configure_sets(Tick, steps.chain().in_set(Stage::Leave).after(super::messages::Announcing));
    app.add_plugins((movement::plugin, thresholds::plugin, leavers::plugin));
}
