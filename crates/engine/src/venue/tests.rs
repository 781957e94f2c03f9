//! What only the inside of the crate can see of a venue.

use std::collections::BTreeMap;

use crate::Level;
use crate::level::content::Opening;
use crate::simulation::Survey;

#[test]
fn the_stadium_has_the_widths_that_the_green_guide_asks_for() {
    /// People a metre in eight minutes, on the level and on steps.
    const RATES: [f32; 2] = [82.0 * 8.0, 66.0 * 8.0];
    let venue = Survey::of_level(&Level::load("stadium").unwrap()).unwrap().venue;
    let flights = || venue.surfaces.iter().filter_map(|surface| surface.flight.as_ref());
    for stand in &venue.stands {
        let mouths = flights().filter(|flight| flight.opens_from(stand.surface, Opening::Tunnel));
        let width: f32 = mouths.map(|flight| flight.ends[0].edge.length()).sum();
        let section = venue.surface(stand.surface).rake.as_ref().unwrap().section;
        let mut arms: BTreeMap<(usize, bool), f32> = BTreeMap::new();
        for seat in &stand.seats {
            let aisle =
                (seat.block as usize + usize::from(seat.aisle)) % (stand.seats.last().unwrap().block as usize + 1);
            *arms.entry((aisle, seat.row < section.gangway.unwrap().row)).or_default() += 1.0;
        }
        let busiest = arms.into_values().fold(0.0, f32::max);
        println!("{} seats, {} tunnels, {busiest} to the busiest aisle", stand.seats.len(), stand.tunnels.len());
        assert!(width * RATES[1] >= stand.seats.len() as f32 && section.aisle_width * RATES[1] >= busiest);
    }
    let stairs: f32 =
        flights().filter(|flight| flight.opening.is_none()).map(|flight| flight.ends[0].edge.length()).sum();
    let gates: f32 = venue.doors.iter().map(|door| door.line.edge.length()).sum();
    let seats: usize = venue.stands.iter().map(|stand| stand.seats.len()).sum();
    assert!(stairs * RATES[1] >= venue.stands[1].seats.len() as f32 && gates * RATES[0] >= seats as f32);
}
