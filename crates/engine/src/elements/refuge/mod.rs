//! `[[refuge]]`: where those who cannot take stairs, and have no other way out, wait in safety.

mod sheltering;

use std::collections::BTreeMap;

use bevy::prelude::App;

pub use self::sheltering::Guest;
pub(crate) use self::sheltering::guests;
use super::kind::Need;
use super::{Builder, Element, ElementKind, Instance};
use crate::level::{OnFloor, Shape, transport};
use crate::measure::Summary;

crate::fields! {
    /// A `[[refuge]]` table.
    pub struct Refuge {
        /// The floor that it is on.
        #[field(otherwise = "the only floor")]
        floor: OnFloor,
        /// Somebody is safe once their centre is inside.
        shape: Shape,
        /// How many it takes. Left out, it is one for each 0.9 by 1.4 m.
        #[field(label = "Room for", unit = "people", range = 1.0..=1e6, otherwise = "by its area")]
        capacity: Option<u32>,
    }
}

impl Element for Refuge {
    const KIND: ElementKind = ElementKind::new::<Self>(
        "refuge",
        "Refuge",
        "Where those who cannot take stairs wait in safety, if they have no other way out.",
    )
    .coloured([0x0E, 0x7C, 0x86])
    .needed_for(Need::WaysOut);
    /// Those who are in it, by id.
    type State = BTreeMap<u32, Guest>;

    fn add(self, level: &mut Builder) {
        let area = level.area(self.floor, self.shape.clone());
        level.own.refuges.push(transport::Refuge { area, capacity: self.capacity });
        level.zone(self.floor, &self.shape, 1.0);
        level.keep(self);
    }

    fn plugin(app: &mut App) {
        sheltering::plugin(app);
    }

    fn summarise(refuge: &Instance<Self>, summary: &mut Summary) {
        summary.add_figure("refuges", refuge.id(), "count", refuge.state.len() as f64);
        if let Some(last) = refuge.state.values().map(|guest| guest.since).reduce(f64::max) {
            summary.add_figure("refuges", refuge.id(), "last", last);
        }
    }
}
