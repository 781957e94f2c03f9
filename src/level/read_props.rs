//! Reads props.

use super::content::Area;
use super::fields::Fields;
use super::read::{Names, elements};
use super::read_building::area;

/// A loose object that people walk round and can push.
#[derive(Clone, Debug)]
pub(crate) struct Prop {
    pub area: Area,
    /// In kilograms.
    pub mass: f64,
    /// Coulomb's coefficient on the floor.
    pub friction: f64,
    /// In metres. It is only drawn.
    pub height: f64,
}

pub(super) fn props(top: &mut Fields, names: &Names) -> Vec<Prop> {
    let prop = |fields: &mut Fields, id| {
        let area = area(fields, id, names);
        // The defaults are those of a steel crowd barrier.
        let mass = fields.number("mass", 0.1..=1e12).unwrap_or(15.0);
        let friction = fields.number("friction", 0.01..=10.0).unwrap_or(0.5);
        let height = fields.number("height", 0.01..=100.0).unwrap_or(1.1);
        Some(Prop { area: area?, mass, friction, height })
    };
    elements(top, "prop", prop).sound
}
