//! What the user has to say about an import.

use bevy::math::DVec2;

use super::building::Correction;
use super::paths::Side;
use super::{Role, Unit};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    /// For each of a drawing's layers.
    pub roles: Vec<Option<Role>>,
    /// In place of the one that a drawing declares.
    pub unit: Option<Unit>,
    /// How many times larger the building is than its drawing.
    pub scale: Option<f64>,
    /// Where a drawing has each storey, from the lowest up. With none, each file is one.
    pub sheets: Vec<Sheet>,
    /// People a square metre, to put in every room.
    pub occupancy: Option<f64>,
    /// Whether the outer doors on the ground are the exits of a drawing that has none.
    pub takes_outer_doors: bool,
    pub corrections: Vec<Correction>,
}

/// The plan of one storey. Places are in the drawing's own unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sheet {
    /// Among the drawing's files.
    pub file: usize,
    /// Two opposite corners of what belongs to it.
    pub crop: Option<Side>,
    /// A point that is straight above or below that of every other storey.
    pub common_point: Option<DVec2>,
    /// In metres.
    pub elevation: Option<f64>,
}

impl Choices {
    /// Whether a drawing has anything to make a floor from.
    pub fn has_floor(&self) -> bool {
        self.roles.iter().any(|role| matches!(role, Some(Role::Walkable | Role::Walls)))
    }

    /// The value if it can be an `occupancy`, or else the remedy.
    pub fn checked_occupancy(density: f64) -> Result<f64, &'static str> {
        if density > 0.0 && density <= 6.0 {
            Ok(density)
        } else {
            Err("give people a square metre, above 0 and up to 6")
        }
    }

    /// The same for a `scale`.
    pub fn checked_scale(times: f64) -> Result<f64, &'static str> {
        if (1e-6..=1e6).contains(&times) { Ok(times) } else { Err("give a factor above 0, such as 100 for 1:100") }
    }
}
