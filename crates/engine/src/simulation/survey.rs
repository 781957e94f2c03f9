//! The floors and the rooms of a level, whether or not it can run.

use std::sync::Arc;

use geo::{Area, BooleanOps};

use super::{Simulation, filling};
use crate::crowd::Site;
use crate::fire::fds::Outline;
use crate::level::content::{Crowd, Start};
use crate::level::{Level, Report};
use crate::venue::Venue;

/// A building, and how many start in each of its rooms.
#[derive(Clone)]
pub struct Survey {
    pub venue: Arc<Venue>,
    /// By room. A crowd is shared among the rooms that it covers by area, so no seed sways this.
    pub head_counts: Vec<f64>,
    /// The FDS cases of a level. That of a run has none.
    pub fires: Vec<Outline>,
}

impl Survey {
    /// `None` if a floor or a stair is at fault.
    pub fn of_level(level: &Level) -> Option<Self> {
        let mut report = Report::default();
        let content = filling::read(level, &mut report)?;
        let venue = Venue::new(content.building.as_ref()?, None, 0.0, &mut Report::default())?;
        let fires = content.fires.iter().filter_map(Outline::of).collect();
        Some(Self { fires, ..Self::new(Arc::new(venue), &content.crowds) })
    }

    pub fn of_run(simulation: &Simulation) -> Self {
        Self::new(Arc::clone(&simulation.world().resource::<Site>().0), &simulation.content().crowds)
    }

    fn new(venue: Arc<Venue>, crowds: &[Crowd]) -> Self {
        let mut head_counts = vec![0.0; venue.rooms.len()];
        for crowd in crowds.iter().filter(|crowd| crowd.rate.is_none()) {
            let surface = crowd.surface as u32;
            match &crowd.start {
                Start::Given(positions) => {
                    let points = positions.iter().map(|(point, _)| (*point - venue.origin).as_vec2());
                    points.filter_map(|point| venue.room_at(surface, point)).for_each(|room| head_counts[room] += 1.0);
                }
                Start::Spread { shape, count, .. } => {
                    let ground = venue.part_under(surface, shape);
                    for (room, people) in venue.rooms.iter().zip(&mut head_counts) {
                        let meet = room.region.low.cmplt(ground.high).all() && room.region.high.cmpgt(ground.low).all();
                        if room.surface == surface && meet && !ground.is_empty() {
                            let shared = room.region.polygons.intersection(&ground.polygons).unsigned_area();
                            *people += f64::from(*count) * shared / ground.area();
                        }
                    }
                }
                Start::Seated(_) => {}
            }
        }
        Self { venue, head_counts, fires: Vec::new() }
    }
}
