//! How surfaces lie above each other: which make up a storey, and which a plan shows together.

use throng_engine::venue::{Surface, Venue};

/// A floor less than this many metres above another is of the same layer.
const LOWEST_STOREY: f32 = 2.3;
/// A floor between flights that is smaller than this share of its layer's main floor is a landing.
const LANDING_SHARE: f64 = 0.1;

pub struct Stack {
    /// The floor that covers the most ground.
    pub widest: u32,
    /// How many layers there are. Each is cut away or lifted as one.
    pub layers: u32,
    places: Vec<Place>,
    /// Floors and stands, from the lowest up.
    ranked: Vec<u32>,
}

#[derive(Clone, Default)]
struct Place {
    layer: u32,
    /// The storey that it is listed under.
    storey: u32,
    is_stand: bool,
    /// Of a flight, the floors at its ends. Of a floor, its flights.
    joined: Vec<u32>,
}

/// A stand ranks by its last row, so that it comes after the concourse under it.
fn rank(surface: &Surface) -> f32 {
    surface.rake.as_ref().map_or(surface.elevation, |rake| rake.section.row_height(rake.section.rows - 1))
}

impl Stack {
    pub fn new(venue: &Venue) -> Self {
        let (height, area) = (|at: &u32| rank(venue.surface(*at)), |at: &u32| venue.surface(*at).region.area());
        let largest = |among: &[u32]| among.iter().copied().max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(0);
        let flights = || (0..).zip(&venue.surfaces).filter_map(|(index, each)| Some((index, each.flight.as_ref()?)));
        let mut places = vec![Place::default(); venue.surfaces.len()];
        for (index, end) in flights().flat_map(|(index, flight)| flight.ends.map(|end| (index, end.floor))) {
            places[index as usize].joined.push(end);
            places[end as usize].joined.push(index);
        }
        let mut ranked: Vec<u32> = (0..places.len() as u32).filter(|at| venue.surface(*at).flight.is_none()).collect();
        ranked.sort_by(|a, b| height(a).total_cmp(&height(b)));

        let (mut rest, mut layers) = (ranked.as_slice(), 0);
        while let Some(lowest) = rest.first() {
            let (layer, above) = rest.split_at(rest.partition_point(|at| height(at) - height(lowest) < LOWEST_STOREY));
            let main = largest(layer);
            for floor in layer {
                let place = &mut places[*floor as usize];
                place.is_stand = venue.surface(*floor).rake.is_some();
                let is_small = area(floor) < LANDING_SHARE * area(&main);
                let is_landing = is_small && !place.is_stand && place.joined.len() > 1;
                (place.layer, place.storey) = (layers, if is_landing { main } else { *floor });
            }
            (rest, layers) = (above, layers + 1);
        }
        for (index, flight) in flights() {
            let [one, other] = flight.ends.map(|end| (places[end.floor as usize].layer, end.floor));
            let (layer, lower) = one.min(other);
            let upper = one.max(other).1;
            let storey = [lower, upper].into_iter().find(|end| places[*end as usize].storey == *end);
            let storey = storey.unwrap_or(places[lower as usize].storey);
            (places[index as usize].layer, places[index as usize].storey) = (layer, storey);
        }
        let floors: Vec<u32> = ranked.iter().copied().filter(|at| venue.surface(*at).is_floor()).collect();
        Self { widest: largest(&floors), layers, places, ranked }
    }

    fn place(&self, surface: u32) -> &Place {
        &self.places[surface as usize]
    }

    pub fn layer_of(&self, surface: u32) -> u32 {
        self.place(surface).layer
    }

    /// A storey whose plan shows `surface`.
    pub fn storey_of(&self, surface: u32) -> u32 {
        self.place(surface).storey
    }

    pub fn storeys(&self) -> Vec<u32> {
        self.ranked.iter().copied().filter(|floor| self.storey_of(*floor) == *floor).collect()
    }

    /// The plan to open with: that of the highest stand, which shows the whole bowl, or else the widest floor's.
    pub fn first_storey(&self) -> u32 {
        self.ranked.iter().copied().rfind(|at| self.place(*at).is_stand).unwrap_or(self.widest)
    }

    /// Whether the plan of `storey` shows `surface`. A floor's has its flights and their landings.
    /// A stand's is a view from the air, with all that is no higher.
    pub fn plan_shows(&self, storey: u32, surface: u32) -> bool {
        let (own, place) = (self.place(storey), self.place(surface));
        let is_landing_of_own_flight =
            || place.storey != surface && own.joined.iter().any(|flight| self.place(*flight).joined.contains(&surface));
        if own.is_stand {
            place.layer <= own.layer
        } else {
            place.storey == storey || own.joined.contains(&surface) || is_landing_of_own_flight()
        }
    }
}

#[cfg(test)]
mod tests {
    use throng_engine::{Level, Simulation, Site};

    use super::*;

    fn with_stack(level: &str, check: impl Fn(&Venue, &Stack)) {
        let simulation = Simulation::new(&Level::load(level).unwrap()).unwrap();
        let venue = &simulation.world().resource::<Site>().0;
        check(venue, &Stack::new(venue));
    }

    #[test]
    fn a_plan_shows_its_floor_with_its_flights_and_their_landings() {
        with_stack("school", |venue, stack| {
            let shown = |storey: u32| {
                let surfaces = (0..).zip(&venue.surfaces).filter(|(index, _)| stack.plan_shows(storey, *index));
                surfaces.map(|(_, surface)| surface.id.as_str()).collect::<Vec<_>>()
            };
            let plans: Vec<_> = stack.storeys().into_iter().map(shown).collect();
            let ground = ["ground", "west-landing-1", "east-landing-1", "west-flight-1", "east-flight-1"];
            assert_eq!(
                plans,
                [ground, ["first", "west-landing-1", "east-landing-1", "west-flight-2", "east-flight-2"]]
            );
        });
    }

    #[test]
    fn every_surface_is_on_the_plan_of_a_listed_storey() {
        for level in throng_engine::level::BUILT_IN {
            with_stack(level.name, |venue, stack| {
                for surface in 0..venue.surfaces.len() as u32 {
                    let storey = stack.storey_of(surface);
                    assert!(stack.storeys().contains(&storey) && stack.plan_shows(storey, surface), "{}", level.name);
                }
            });
        }
    }
}
