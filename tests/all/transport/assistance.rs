//! Helpers.

use throng::{Level, Models};

use super::{LIFT, STAIR, crowd, figure, two_floors};
use crate::common::{assert_near, assert_says, at, level, run, start, watch};

/// A hall with its way out at x = 0, and one helper there.
fn hall_with(clients: &str) -> Level {
    level(&format!(
        "floor = [{{ walkable = {{ rect = [-0.5, 0, 32, 6] }} }}]
         exit = [{{ id = 'out', shape = {{ rect = [-0.5, 0, 0, 6] }} }}]
         [[crowd]]\nid = 'nurse'\npositions = [[0.3, 3]]\nspeed = 1.2\nassists = 'patients'
         [[crowd]]\nid = 'patients'\nprofile = 'wheelchair'\npositions = {clients}
         needs_help = {{ helpers = 1, preparation = 33, speed = 1.5 }}"
    ))
}

fn nurses(count: u32) -> String {
    crowd("nurses", count, "assists = 'patients'")
}

/// The helper walks 30 m at 1.2 m/s, prepares for 33 s and pushes 30 m at 1.5 m/s, three times.
#[test]
fn one_helper_fetches_three_in_the_time_by_hand() {
    let (summary, _) = watch(&hall_with("[[30, 1.5], [30, 3], [30, 4.5]]"));
    println!("{:?} s", summary.evacuation_time);
    assert_near(summary.evacuation_time.unwrap(), 3.0 * (25.0 + 33.0 + 20.0), 0.03 * 234.0);
}

#[test]
fn the_nearest_is_fetched_first_unless_they_are_listed() {
    let first_to_go = |order: &str| {
        let ward = hall_with("[[30, 1], [10, 5], [20, 1]]").with("crowd.nurse.help_order", order);
        let mut simulation = start(&ward);
        while simulation.evacuated() == 0 {
            simulation.step();
        }
        let waiting: Vec<f64> = simulation.people().iter().map(|person| person.position.x.round()).collect();
        [10.0, 20.0, 30.0].into_iter().find(|x| !waiting.contains(x))
    };
    assert_eq!(["nearest", "listed"].map(first_to_go), [Some(10.0), Some(30.0)]);
}

#[test]
fn an_evacuation_chair_goes_down_a_stair_at_its_own_speed() {
    let patients = crowd("patients", 1, "profile = 'wheelchair'\nneeds_help = { device = 'evacuation-chair' }");
    let (summary, tracks) = watch(&two_floors(&format!("{STAIR}{patients}{}", nurses(1))));
    let on_stair: Vec<_> = tracks[&1].places.iter().filter(|place| (0.5..3.0).contains(&place.z)).collect();
    let metres = on_stair[0].distance(*on_stair[on_stair.len() - 1]);
    assert_near(metres / (0.1 * (on_stair.len() - 1) as f64), 0.83, 0.04);
    assert_eq!(summary.evacuated, 2);
}

#[test]
fn a_bed_takes_two_helpers_and_a_lift_that_is_large_enough() {
    let ward = |staff: u32, capacity: u32| {
        let patients = crowd("patients", 3, "profile = 'bed'\nneeds_help = { preparation = 10 }");
        two_floors(&format!("{STAIR}{LIFT}capacity = {capacity}\n{patients}{}", nurses(staff)))
    };
    assert_says(&ward(1, 13), &["it takes 2 to move each of crowd `patients`, and 1 assist it"]);
    assert_says(&ward(2, 8), &["crowd `patients`", "no step-free way out"]);
    for model in Models::default().names() {
        let summary = run(&ward(3, 13).with("simulation.model", model));
        assert_eq!(
            (summary.evacuated, figure(&summary, "lifts", "bank", "trips")),
            (6, 3.0),
            "{model}: {:?}",
            summary.left_inside
        );
    }
}

#[test]
fn those_in_a_refuge_can_be_fetched_from_there() {
    let patients = crowd(
        "patients",
        3,
        "profile = 'wheelchair'\nneeds_help = { device = 'evacuation-chair', from_refuge = true }",
    );
    let refuge = "[[refuge]]\nfloor = 'top'\nshape = { rect = [0, 0, 3, 2.8] }\n";
    let building = two_floors(&format!("{STAIR}{refuge}{patients}{}premovement = 40", nurses(1)));
    assert_eq!(at(39.0, &building).in_refuge(), 3);
    let (summary, _) = watch(&building);
    assert_eq!((summary.evacuated, summary.in_refuge), (4, 0));
}

#[test]
fn an_edit_at_any_stage_of_a_rescue_loses_nobody() {
    let ward = hall_with("[[30, 1.5], [30, 4.5]]");
    for time in [10.0, 40.0, 65.0] {
        let mut simulation = at(time, &ward);
        simulation.edit(&ward.clone().with("floor.floor-1.obstacles", "[{ rect = [14, 2, 16, 4] }]")).unwrap();
        assert_near(simulation.run().evacuation_time.unwrap(), 156.0, 8.0);
    }
}
