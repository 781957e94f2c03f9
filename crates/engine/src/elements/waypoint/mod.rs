//! `[[waypoint]]`: a place that people visit on their way out.

pub(crate) mod journey;
pub(super) mod via;

use bevy::prelude::App;

use super::kind::Need;
use super::{Builder, Element, ElementKind, Instance};
use crate::level::{LONGEST_TIME, OnFloor, Quantity, Shape, content};
use crate::measure::Summary;

crate::fields! {
    /// A `[[waypoint]]` table.
    pub struct Waypoint {
        /// The floor, the stand or the stair that it is on.
        #[field(otherwise = "the only floor")]
        floor: OnFloor,
        /// Somebody is there once their centre is inside.
        shape: Shape,
        /// How long each stays, at a random spot in the shape. A crowd comes here if its `via` says so.
        #[field(label = "Stay for", unit = "s", range = 0.0..=LONGEST_TIME)]
        wait: Quantity = 0,
        /// How many may be there at once. The rest queue, the nearest first. Left out, it is 1.5 people/m² if there
        /// is a `wait` or a release, and else there is no limit.
        #[field(label = "Room for", unit = "people", range = 1.0..=1e6, otherwise = "by its area")]
        capacity: Option<u32>,
        /// Makes it a waiting area: nobody goes on before this time.
        #[field(label = "Releases at", unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "any time")]
        release_at: Option<f64>,
        /// It then holds those who come later too, and lets them go at this interval.
        #[field(label = "Releases every", unit = "s", range = 0.1..=LONGEST_TIME, otherwise = "only once", rare)]
        release_every: Option<f64>,
    }
}

/// What has gone on at a waypoint. A group counts as one.
#[derive(Clone, Copy, Default)]
pub struct Desk {
    count: u32,
    /// How many of those had to wait for room, and for how long in all.
    queued: u32,
    seconds_queued: f64,
    /// The tick at which somebody last left it.
    vacated: u64,
}

impl Element for Waypoint {
    const KIND: ElementKind = ElementKind::new::<Self>(
        "waypoint",
        "Waypoint",
        "A place that a crowd visits on its way out: a desk, a cloakroom.",
    )
    .coloured([0x3F, 0x6E, 0x8C])
    .needed_for(Need::Waypoints)
    // It is a crowd's `via` that the GPU refuses.
    .runs_on_gpu();
    type State = Desk;

    fn add(self, level: &mut Builder) {
        let Self { floor, shape, wait, capacity, release_at, release_every } = self.clone();
        let release = release_at.or(release_every).map(|first| [first, release_every.unwrap_or_default()]);
        level.own.waypoints.push(content::Waypoint { area: level.area(floor, shape), wait, release, capacity });
        level.keep(self);
    }

    fn plugin(app: &mut App) {
        journey::plugin(app);
    }

    fn summarise(waypoint: &Instance<Self>, summary: &mut Summary) {
        let Desk { count, queued, seconds_queued, .. } = waypoint.state;
        summary.add_figure("waypoints", waypoint.id(), "count", count.into());
        for (name, sum) in [("mean_wait", seconds_queued), ("share_queued", queued.into())] {
            summary.add_figure("waypoints", waypoint.id(), name, (1e3 * sum / f64::from(count)).round() / 1e3);
        }
    }
}
