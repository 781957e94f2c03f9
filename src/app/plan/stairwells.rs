//! Flights that lie above each other, found as the wells that they make up, however the level wrote them.

use bevy::math::{Vec2, Vec3};
use throng_engine::level::printable;
use throng_engine::venue::{Flight, Surface, Venue};

/// Flights whose outlines come this near in plan are of one well, in metres.
const WELL_GAP: f32 = 0.6;
/// The landings, and those who wait at them, in metres beyond the flights' ends and sides.
const SURROUNDINGS: Vec2 = Vec2::new(3.2, 1.2);
const HEADROOM: f32 = 2.0;

pub(in crate::app) struct Stairwell {
    pub name: String,
    /// Along its lowest flight.
    pub axis: Vec2,
    /// Its box: along the axis, to the left of it, and up.
    low: Vec3,
    high: Vec3,
}

impl Stairwell {
    pub(super) fn all(venue: &Venue) -> Vec<Self> {
        let is_near = |one: &Surface, other: &Surface| {
            let (one, other) = (&one.region, &other.region);
            (one.low - other.high).max(other.low - one.high).max_element() < WELL_GAP
        };
        let mut wells: Vec<Vec<&Surface>> = Vec::new();
        for flight in venue.surfaces.iter().filter(|each| each.flight.as_ref().is_some_and(is_in_a_building)) {
            let joined = wells.extract_if(.., |well| well.iter().any(|other| is_near(flight, other)));
            let well = joined.flatten().chain([flight]).collect();
            wells.push(well);
        }
        let mut wells: Vec<Self> = wells.iter().filter_map(|flights| Self::of(flights)).collect();
        wells.sort_by(|one, other| one.name.cmp(&other.name));
        wells
    }

    /// `None` unless one of the flights begins where another has ended, or higher.
    fn of(surfaces: &[&Surface]) -> Option<Self> {
        let flights = || surfaces.iter().filter_map(|surface| surface.flight.as_ref());
        let lowest = flights().min_by(|one, other| one.ends[0].elevation.total_cmp(&other.ends[0].elevation))?;
        flights().find(|flight| flight.ends[0].elevation >= lowest.ends[1].elevation)?;
        let axis = lowest.uphill;
        let ends = flights().flat_map(|flight| flight.ends).flat_map(|end| {
            [end.edge.from, end.edge.to].map(|point| Vec3::new(axis.dot(point), axis.perp_dot(point), end.elevation))
        });
        let (low, high) = ends.fold((Vec3::MAX, Vec3::MIN), |(low, high), point| (low.min(point), high.max(point)));
        let (low, high) = (low - SURROUNDINGS.extend(0.0), high + SURROUNDINGS.extend(HEADROOM));
        Some(Self { name: name_of(surfaces), axis, low, high })
    }

    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|corner| {
            let own = Vec3::select([1, 2, 4].map(|bit| corner & bit == 0).into(), self.low, self.high);
            self.axis.rotate(own.truncate()).extend(own.z)
        })
    }

    /// Its four sides. A place is inside if (x, y, 1) points with each.
    pub fn cuts(&self) -> [Vec3; 4] {
        let (along, left) = (self.axis, self.axis.perp());
        [along.extend(-self.low.x), (-along).extend(self.high.x), left.extend(-self.low.y), (-left).extend(self.high.y)]
    }
}

fn is_in_a_building(flight: &Flight) -> bool {
    flight.opening.is_none() && flight.grade > 0.0
}

/// The words that the flights' ids begin with, or else the first id.
fn name_of(flights: &[&Surface]) -> String {
    let first = flights[0].id.as_str();
    let starts = first.rmatch_indices(['-', '_', ' ']).map(|(end, _)| &first[..=end]);
    let shared = starts.into_iter().find(|start| start.len() > 1 && flights.iter().all(|it| it.id.starts_with(start)));
    let name = shared.map_or(first, |start| &start[..start.len() - 1]);
    printable(name.strip_suffix("-flight").unwrap_or(name))
}

#[cfg(test)]
mod tests {
    use throng_engine::{Level, Simulation, Site};

    use super::*;

    #[test]
    fn each_of_the_school_s_wells_holds_its_own_flights_and_no_others() {
        let simulation = Simulation::new(&Level::load("school").unwrap()).unwrap();
        let venue = &simulation.world().resource::<Site>().0;
        let wells = Stairwell::all(venue);
        assert_eq!(wells.iter().map(|well| well.name.as_str()).collect::<Vec<_>>(), ["east", "west"]);
        for (well, surface) in wells.iter().flat_map(|well| venue.surfaces.iter().map(move |each| (well, each))) {
            for corner in surface.flight.iter().flat_map(Flight::corners) {
                let is_inside = well.cuts().iter().all(|cut| cut.dot(corner.extend(1.0)) > 0.0);
                assert_eq!(is_inside, surface.id.starts_with(&well.name), "{}", surface.id);
            }
        }
    }
}
