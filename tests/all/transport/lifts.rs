//! Lifts.

use std::collections::BTreeMap;

use throng::{Level, Models};

use super::{LIFT, STAIR, crowd, figure, two_floors};
use crate::common::{assert_near, assert_says, at, level, run, run_until, start, watch};

/// Floors of 8 by 8 m that only a lift joins, with the way out just beside its door.
fn tower(floors: u32, rise: f64, people: u32) -> Level {
    level(&format!(
        "floor = [{{ id = 'ground', walkable = {{ rect = [0, 0, 8, 8] }} }},
                  {{ id = 'up', elevation = {rise}, repeat = {{ count = {floors}, rise = {rise} }}, walkable = {{ rect = [0, 0, 8, 8] }} }}]
         exit = [{{ id = 'out', floor = 'ground', shape = {{ rect = [0, 0, 7, 8] }} }}]
         crowd = [{{ id = 'staff', floor = 'up', shape = {{ rect = [2.5, 0.5, 7.5, 7.5] }}, count = {people}, lifts = 1 }}]
         [[lift]]
         id = 'bank'
         edge = [[8, 3.4], [8, 4.6]]
         speed = 2.5
         acceleration = 1.2"
    ))
}

/// The floors of [`tower`] in the order in which they were clear.
fn order_of_clearing(level: &Level) -> Vec<String> {
    let mut floors: Vec<_> = run(level).floors.into_iter().filter(|(id, _)| id != "ground").collect();
    floors.sort_by(|a, b| a.1.cleared.unwrap().total_cmp(&b.1.cleared.unwrap()));
    floors.into_iter().map(|(id, _)| id).collect()
}

#[test]
fn one_car_takes_as_long_as_its_round_trips_by_hand() {
    for (rise, travel) in [(30.0, 30.0 / 2.5 + 2.5 / 1.2), (3.5, 2.0 * (3.5_f64 / 1.2).sqrt())] {
        // Four trips of ten. The doors need not close after the last.
        let by_hand = 4.0 * 2.0 * (travel + 5.3 + 10.0) - 5.3 / 2.0;
        let summary = run(&tower(1, rise, 40));
        println!("{rise} m: {:?} s against {by_hand:.1} s", summary.evacuation_time);
        assert_near(summary.evacuation_time.unwrap(), by_hand, 0.03 * by_hand);
        assert_eq!(["count", "trips"].map(|name| figure(&summary, "lifts", "bank", name)), [40.0, 4.0]);
    }
}

/// Klote's method (1993), with its constants as recalled, gives 535.1 s for this tower.
#[test]
fn four_cars_empty_ten_floors_about_as_klote_reckons() {
    let bank = tower(10, 3.5, 48).with("lift.bank.cars", 4).with("lift.bank.capacity", 16);
    let summary = run(&bank.with("lift.bank.edge", "[[8, 0.4], [8, 7.6]]"));
    println!("{:?} s", summary.evacuation_time);
    assert_near(summary.evacuation_time.unwrap(), 535.1, 0.15 * 535.1);
    assert_eq!(figure(&summary, "lifts", "bank", "trips"), 30.0);
}

#[test]
fn it_serves_the_top_floor_first_or_those_of_its_list() {
    assert_eq!(order_of_clearing(&tower(3, 3.5, 15)), ["up-3", "up-2", "up-1"]);
    assert_eq!(
        order_of_clearing(&tower(3, 3.5, 15).with("lift.bank.order", "['up-2', 'up-1']")),
        ["up-2", "up-1", "up-3"]
    );
}

#[test]
fn a_shuttle_fetches_people_only_from_its_floor_and_the_others_walk_down_to_it() {
    let shuttle = level(
        "floor = [{ id = 'ground', walkable = { rect = [0, 0, 10, 8] } },
                  { id = 'sky', elevation = 40, walkable = { rect = [0, 0, 10, 8] } },
                  { id = 'top', elevation = 43.5, walkable = { rect = [0, 0, 10, 8] } }]
         exit = [{ floor = 'ground', edge = [[0, 3], [0, 5]] }]
         stair = [{ id = 'stair', lower = { floor = 'sky', edge = [[2, 6.6], [2, 8]] }, upper = { floor = 'top', edge = [[8, 6.6], [8, 8]] } }]
         lift = [{ id = 'bank', edge = [[10, 2], [10, 3.2]], mode = 'shuttle', order = ['sky'], speed = 4 }]
         crowd = [{ floor = 'top', shape = { rect = [1, 1, 9, 6] }, count = 20, lifts = 1 }]",
    );
    let summary = run(&shuttle);
    assert_eq!((summary.evacuated, summary.stairs["stair"].count), (20, 20));
}

#[test]
fn an_everyday_lift_takes_people_up_as_well_as_down() {
    let both_ways = two_floors(&format!(
        "{LIFT}mode = 'everyday'\n{}
         [[waypoint]]\nid = 'desk'\nfloor = 'top'\nshape = {{ rect = [1, 1, 3, 3] }}
         [[crowd]]\nfloor = 'ground'\nshape = {{ rect = [1, 1, 9, 6] }}\ncount = 12\nlifts = 1\nvia = ['desk']",
        crowd("leavers", 12, "lifts = 1")
    ));
    let (summary, _) = watch(&both_ways);
    assert_eq!((summary.evacuated, figure(&summary, "lifts", "bank", "count")), (24, 36.0));
}

#[test]
fn a_recalled_lift_carries_nobody_and_those_who_can_walk_take_one_only_if_told_that_they_may() {
    let riders = |lift: &str, people: &str| {
        let summary = run(&two_floors(&format!("{STAIR}{LIFT}{lift}\n{}", crowd("c", 120, people))));
        assert_eq!(summary.evacuated, 120);
        figure(&summary, "lifts", "bank", "count")
    };
    assert_eq!(
        [riders("mode = 'recall'", "lifts = 1"), riders("", ""), riders("starts_at = 600", "lifts = 1")],
        [0.0; 3]
    );
}

#[test]
fn those_at_the_back_of_a_long_queue_for_the_lift_take_a_free_stair() {
    let with = |people: &str| two_floors(&format!("{STAIR}{LIFT}{}", crowd("c", 120, people)));
    let on_foot = run(&with("")).evacuation_time.unwrap();
    for seed in 1..=6 {
        let summary = run(&with("lifts = 1").with("simulation.seed", seed));
        let (riders, time) = (figure(&summary, "lifts", "bank", "count"), summary.evacuation_time.unwrap());
        assert!((10.0..60.0).contains(&riders), "{riders}");
        assert!(time < on_foot, "{time} s, and {on_foot} s on foot");
    }
}

#[test]
fn those_who_have_waited_too_long_take_the_stairs() {
    let slow_walkers = crowd("c", 25, "lifts = 1\nlift_patience = 10\nstair_speed = { down = 0.05 }");
    let summary = run(&two_floors(&format!("{STAIR}{LIFT}{slow_walkers}")));
    let [rode, gave_up] = ["count", "gave_up"].map(|name| figure(&summary, "lifts", "bank", name));
    assert!(summary.evacuated == 25 && rode >= 10.0 && gave_up >= 5.0, "{summary:?}");
    assert_eq!(rode + f64::from(summary.stairs["stair"].count), 25.0);
}

#[test]
fn a_wheelchair_takes_four_places() {
    let trips = |capacity: u32| {
        let chairs = two_floors(&format!(
            "{LIFT}capacity = {capacity}\n{}",
            crowd("c", 6, "profile = 'wheelchair'\npremovement = 0")
        ));
        figure(&watch(&chairs.with("lift.bank.starts_at", 30)).0, "lifts", "bank", "trips")
    };
    assert_eq!([4, 7, 8, 12].map(trips), [6.0, 6.0, 3.0, 2.0]);
}

#[test]
fn whenever_it_fails_everybody_gets_out_of_it_and_walks() {
    let building = two_floors(&format!(
        "{STAIR}{LIFT}speed = 0.5\n{}",
        crowd("c", 15, "lifts = 1\nstair_speed = { down = 0.15 }")
    ));
    let mut riders = Vec::new();
    for time in (2..50).step_by(3) {
        let (summary, _) = watch(&building.clone().with("lift.bank.fails_at", time));
        assert_eq!(summary.evacuated, 15, "at {time} s: {:?}", summary.left_inside);
        riders.push(figure(&summary, "lifts", "bank", "count"));
    }
    assert!(riders[0] == 0.0 && riders[riders.len() - 1] > 0.0, "{riders:?}");
}

#[test]
fn those_who_depended_on_a_failed_lift_are_left_inside_with_the_reason() {
    let summary = run(&tower(1, 3.5, 30).with("lift.bank.fails_at", 45).with("simulation.time_limit", 120));
    assert_eq!((summary.evacuated, summary.left_inside.len(), summary.safe_time), (10, 20, None));
    assert!(
        summary.left_inside.iter().all(|person| person.reason.contains("lift `bank`")),
        "{:?}",
        summary.left_inside
    );
}

#[test]
fn every_model_rides() {
    for model in Models::default().names() {
        let summary = run(&tower(2, 3.5, 14).with("simulation.model", model).with("simulation.time_limit", 400));
        assert_eq!((summary.evacuated, figure(&summary, "lifts", "bank", "count")), (28, 28.0), "{model}");
    }
}

#[test]
fn riders_are_in_the_lift_at_its_height_and_never_more_than_it_takes() {
    let (mut simulation, mut heights) = (start(&tower(1, 30.0, 25)), Vec::new());
    while !simulation.is_over() {
        simulation.step();
        let mut by_floor = BTreeMap::<&str, Vec<f64>>::new();
        simulation.people().iter().for_each(|person| by_floor.entry(person.floor).or_default().push(person.position.z));
        let riders = by_floor.remove("bank").unwrap_or_default();
        assert!(riders.len() <= 10 && riders.iter().all(|height| *height == riders[0]), "{riders:?}");
        heights.extend(riders.first());
    }
    let fastest =
        heights.windows(2).map(|pair: &[f64]| (pair[0] - pair[1]) / simulation.time_step()).fold(0.0, f64::max);
    assert_near(fastest, 2.5, 0.001);
}

#[test]
fn a_lift_can_be_changed_moved_or_removed_with_people_in_it() {
    let riders = crowd("c", 15, "lifts = 1\nstair_speed = { down = 0.15 }");
    let before = two_floors(&format!("{STAIR}{LIFT}speed = 0.3\n{riders}"));
    let edits = [
        before.clone().with("lift.bank.speed", 2),
        before.clone().with("lift.bank.cars", 2),
        before.clone().with("lift.bank.mode", "recall"),
        before.clone().with("lift.bank.edge", "[[4, 0], [5.2, 0]]"),
        two_floors(&format!("{STAIR}{riders}")),
    ];
    let mut riding = at(1.0, &before);
    while !riding.people().iter().any(|person| person.floor == "bank" && person.position.z < 3.0) {
        run_until(riding.time() + 1.0, &mut riding);
        assert!(!riding.is_over());
    }
    for edited in edits {
        let mut simulation = riding.clone();
        simulation.edit(&edited).unwrap();
        assert_eq!(simulation.people().len() as u32 + simulation.evacuated(), 15);
        assert_eq!(simulation.run().evacuated, 15, "{}", edited.text());
    }
}

#[test]
fn slips_in_a_lift_are_named() {
    let sound = two_floors(&format!("{STAIR}{LIFT}{}", crowd("c", 5, "")));
    assert_says(
        &sound.clone().with("lift.bank.edge", "[[5, 2], [5, 3.2]]").with("lift.bank.floors", "['top']"),
        &["lift `bank`", "is in no wall"],
    );
    assert_says(&sound.clone().with("lift.bank.floors", "['top']"), &["lift `bank`", "fewer than two stops"]);
    assert_says(&sound.with("lift.bank.mode", "shuttle"), &["`order`"]);
}

#[test]
fn a_floor_to_unload_on_where_it_has_no_stop_is_an_error() {
    let lobby = "{ elevation = 20, walkable = { rect = [0, 0, 30, 8] } }";
    let level = tower(2, 3.5, 1).with("floor.lobby", lobby).with("lift.bank.discharge", "lobby");
    let said = throng::Simulation::new(&level).err().unwrap().to_string();
    assert!(said.contains("lift `bank` names `lobby`, but has no stop there"), "{said}");
}
