//! A run on a thread of its own: stepping it in time, going back in it, and what the window is told of it.

mod differences;
mod history;
mod inspection;
mod loaded;
mod pace;
mod record;
mod revisions;
mod script;
mod setup;
mod stepper;
#[cfg(test)]
pub(super) mod tests;
mod twin;
mod worker;

pub(super) use self::differences::{differences, with_change};
pub(super) use self::inspection::Inspection;
pub(super) use self::loaded::{Kept, Loaded};
pub(super) use self::pace::Speed;
pub(super) use self::record::{DENSITY_BIN, LEVEL_EDITED, Record, Sample};
pub(super) use self::revisions::{Revision, Revisions};
pub(super) use self::script::{Cameras, Script, cameras_of};
pub(super) use self::setup::Setup;
pub(super) use self::stepper::{Order, Status, Stepper};
pub(super) use self::twin::{Beside, Rival};
