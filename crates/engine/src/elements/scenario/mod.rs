//! `[[scenario]]`: a named set of changes to the level. `level/composing.rs` makes those of the one that runs.

use super::{Builder, Element, ElementKind};
use crate::level::AS_DRAWN;

crate::fields! {
    /// A `[[scenario]]` table.
    pub struct Scenario {
        /// Its changes, each as `--set` takes it, such as `"stairwell.west.closes_at=0"`.
        set: Vec<String>,
    }
}

impl Element for Scenario {
    const KIND: ElementKind = ElementKind::new::<Self>(
        "scenario",
        "Scenario",
        "A named set of changes, which a study runs beside the level.",
    )
    .runs_on_gpu();
    type State = ();

    fn add(self, level: &mut Builder) {
        if level.id == AS_DRAWN {
            level.refuse("id", "that is the name for the level with no scenario", "give it another");
        }
    }
}
