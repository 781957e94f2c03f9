//! A run on a thread of its own: stepping it in time, going back in it, and what the window is told of it.

mod history;
mod inspection;
mod loaded;
mod pace;
mod record;
mod revisions;
mod setup;
mod stepper;
#[cfg(test)]
pub(super) mod tests;
mod worker;

pub(super) use self::inspection::Inspection;
pub(super) use self::loaded::{Kept, Loaded};
pub(super) use self::pace::Speed;
pub(super) use self::record::{DENSITY_BIN, Record, Sample};
pub(super) use self::revisions::Revisions;
pub(super) use self::setup::Setup;
pub(super) use self::stepper::{Order, Status, Stepper};
