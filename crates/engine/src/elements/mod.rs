//! What a level can hold. Each kind of element is a folder here, and a line in [`Elements::default`].
//!
//! An element is what a user writes. It adds *parts* to the level, such as surfaces, doors and zones, and those are all
//! that the venue, the routes and the views know of. So a new kind that is made of known parts touches nothing else.

pub mod alarm;
pub mod area;
pub mod assistance;
mod builder;
pub mod camera;
mod control;
pub mod crowd;
pub mod door;
pub mod exit;
pub mod fire;
pub mod floor;
pub mod gate;
mod kind;
pub mod lift;
pub mod line;
mod placed;
pub mod prop;
pub mod refuge;
mod registry;
pub mod room;
pub mod scenario;
pub mod smoke;
pub mod stair;
pub mod stairwell;
pub mod stand;
pub mod train;
pub mod waypoint;

use bevy::prelude::App;

pub use self::builder::{Builder, Parts};
pub use self::kind::ElementKind;
pub(crate) use self::placed::Kept;
pub use self::placed::{Instance, Placed};
pub use self::registry::Elements;
use crate::level::{Declared, Names, Node, TableReader};
use crate::measure::Summary;

impl Default for Elements {
    /// The built-in kinds, in the order in which they are read: what is walked on comes first.
    fn default() -> Self {
        Self::none()
            .with::<floor::Floor>()
            .with::<stand::Stand>()
            .with::<stair::Stair>()
            .with::<stairwell::Stairwell>()
            .with::<door::Door>()
            .with::<exit::Exit>()
            .with::<train::Train>()
            .with::<gate::Gate>()
            .with::<lift::Lift>()
            .with::<refuge::Refuge>()
            .with::<room::Room>()
            .with::<alarm::Alarm>()
            .with::<smoke::Smoke>()
            .with::<fire::Fire>()
            .with::<line::Line>()
            .with::<area::Area>()
            .with::<waypoint::Waypoint>()
            .with::<crowd::Crowd>()
            .with::<prop::Prop>()
            .with::<camera::Camera>()
            .with::<scenario::Scenario>()
    }
}

/// A kind of thing that a level can hold, as a list of `[[key]]` tables. The example `slow_zone` adds one.
///
/// Declare its keys with [`fields!`](crate::fields), and register it with [`Elements::with`]. Each also takes an `id`.
/// It is then read and checked, set by `--set`, repeated with its floor, edited in mid-run, and shown in the editor.
pub trait Element: Declared + Send + Sync + 'static {
    /// What it is called, and how it is shown.
    const KIND: ElementKind;

    /// What each one remembers as the run goes. A rewind restores it, and an edit of the level keeps it, by id.
    type State: Clone + Default + Send + Sync + 'static;

    /// Checks that its values go together, and adds its parts to the level.
    fn add(self, level: &mut Builder);

    /// Adds its systems to the [`Tick`](crate::Tick), even if the level has none of it yet: an edit may add one.
    fn plugin(_: &mut App) {}

    /// Adds the figures of one that it has [kept](Builder::keep) to the results.
    fn summarise(_: &Instance<Self>, _: &mut Summary) {}

    /// Before anything is read: writes out the tables of other kinds that those of this kind stand for.
    #[doc(hidden)]
    fn expand(_root: &mut Node) {}

    /// After all of this kind have been read.
    #[doc(hidden)]
    fn conclude(_: &mut Parts, _: &mut Names, _: &mut TableReader) {}
}
