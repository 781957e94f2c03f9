//! A place that people visit on their way out.

use super::{Exit, Venue};
use crate::level::{self, Quantity, Report};

pub struct Waypoint {
    /// It is found and entered as an exit is.
    pub place: Exit,
    /// In seconds.
    pub wait: Quantity,
    pub mean_wait: f32,
    /// When it first lets people go, and how often after that.
    pub release: Option<[f64; 2]>,
    /// How many may be there at once. `None` if people only pass through.
    pub capacity: Option<u32>,
}

/// People a square metre who stay in a waypoint of no given capacity: few enough to get in and out between.
const STAYING_DENSITY: f64 = 1.5;

impl Venue {
    /// `core` is the radius of the largest hard core. False if any is unusable, and then none is added.
    pub fn add_waypoints(&mut self, given: &[level::Waypoint], core: f32, report: &mut Report) -> bool {
        let waypoint = |given: &level::Waypoint| {
            let region = self.part_under(given.area.surface as u32, &given.area.shape);
            let surface = &self.surfaces[given.area.surface];
            let place = report.keep(Exit::new("waypoint", &given.area, region, surface, core))?;
            let mean_wait = given.wait.mean() as f32;
            let room = ((STAYING_DENSITY * place.region.area()) as u32).max(1);
            let capacity = given.capacity.or((mean_wait > 0.0 || given.release.is_some()).then_some(room));
            Some(Waypoint { place, wait: given.wait, release: given.release, mean_wait, capacity })
        };
        let each: Vec<Option<Waypoint>> = given.iter().map(waypoint).collect();
        self.waypoints = each.into_iter().collect::<Option<_>>().unwrap_or_default();
        self.waypoints.len() == given.len()
    }

    /// All that a route may lead to: the exits, then the waypoints, then the halts.
    pub fn targets(&self) -> impl Iterator<Item = &Exit> {
        self.exits
            .iter()
            .chain(self.waypoints.iter().map(|waypoint| &waypoint.place))
            .chain(self.halts().map(|(_, place)| place))
    }
}
