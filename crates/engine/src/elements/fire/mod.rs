//! `[[fire]]`: the results of a fire simulation, from FDS or in a table by room.

use bevy::math::DVec2;

use super::{Builder, Element, ElementKind};
use crate::level::{LONGEST_TIME, choices, fire};

crate::fields! {
    /// A `[[fire]]` table.
    pub struct Fire {
        /// The `.smv` file of an FDS case, from the level's folder.
        #[field(label = "FDS case", otherwise = "`table`")]
        fds: Option<String>,
        /// In place of that, a `.csv` file with the air in each room over time.
        #[field(otherwise = "`fds`")]
        table: Option<String>,
        /// Where the origin of the FDS case is on the plan.
        #[field(otherwise = "[0, 0]")]
        offset: Option<DVec2>,
        /// The level's height at which the FDS case has z = 0.
        #[field(unit = "m", range = -10_000.0..=10_000.0)]
        elevation: f64 = 0,
        /// The time of the run at which the fire's own is 0. At -60, the run begins a minute into the fire.
        #[field(unit = "s", range = -LONGEST_TIME..=LONGEST_TIME)]
        starts_at: f64 = 0,
        /// What holds outside its meshes or its rooms. Where nothing is known, nobody counts as safe.
        outside: Outside = "unknown",
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outside {
    Unknown,
    Clear,
}

choices!(Outside { "unknown" => Outside::Unknown, "clear" => Outside::Clear });

impl Element for Fire {
    const KIND: ElementKind = ElementKind::new::<Self>(
        "fire",
        "Fire simulation",
        "Smoke, heat and gases as FDS or CFAST has worked them out.",
    )
    .coloured([0xC2, 0x41, 0x0C]);
    type State = ();

    fn add(self, level: &mut Builder) {
        let (key, file) = match (self.fds, self.table) {
            (Some(file), None) => ("fds", file),
            (None, Some(file)) => ("table", file),
            (Some(_), Some(_)) => return level.refuse("table", "the fire also has `fds`", "make a [[fire]] of each"),
            (None, None) => {
                return level.refuse("fds", "it is left out, and so is `table`", "add fds = \"fire/model.smv\"");
            }
        };
        if key == "table" && (self.elevation != 0.0 || self.offset.is_some_and(|offset| offset != DVec2::ZERO)) {
            level.refuse(
                key,
                "a table goes by the names of rooms, and has no place",
                "remove `offset` and `elevation`",
            );
        }
        let fire = fire::Fire {
            id: level.id.clone(),
            path: file.replace('\\', "/").into(),
            file,
            is_fds: key == "fds",
            offset: self.offset.unwrap_or_default(),
            elevation: self.elevation,
            starts_at: self.starts_at,
            is_clear_outside: self.outside == Outside::Clear,
            place: level.table.place_of(key),
        };
        level.own.fires.push(fire);
    }
}
