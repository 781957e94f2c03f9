//! Smoke that spreads, and edits while it does.

use throng::Level;

use super::{aset_at, corridor, exposure, three_rooms};
use crate::common::{assert_near, at, level, run_until, start};

/// At 0.5 m/s from the west end of room `a`, from 10 s on.
fn from_the_west() -> Level {
    three_rooms(
        "[[smoke]]\nshape = { rect = [0, 0, 1, 6] }\nextinction = 2\nspread = 0.5\nstarts_at = 10
         [[crowd]]\npositions = [[15, 3]]\npremovement = 900",
    )
}

#[test]
fn it_goes_through_doors_while_they_are_open_and_never_through_a_wall() {
    let times = |level: &Level| [[9.3, 3.3], [15.3, 3.3], [10.5, 0.3]].map(|point| aset_at(&start(level), point));
    let [before, behind, round_the_corner] = times(&from_the_west());
    assert_near(before, 10.0 + 8.3 / 0.5, 1.5);
    assert_near(behind, 10.0 + 14.3 / 0.5, 2.5);
    assert_near(round_the_corner, 10.0 + (9.0 + 2.3) / 0.5, 2.0);
    assert_eq!(times(&from_the_west().with("door.ab.closes_at", 20)), [before, f64::INFINITY, f64::INFINITY]);
    assert_eq!(times(&from_the_west().with("door.ab.closes_at", 40))[1], behind);
    assert_near(times(&from_the_west().with("door.ab.opens_at", 100))[1], 100.0 + 5.3 / 0.5, 1.5);
    let mut simulation = at(behind - 1.5, &from_the_west());
    assert_eq!(exposure(&simulation, 1).thickest, 0.0);
    run_until(behind + 1.5, &mut simulation);
    assert_eq!(exposure(&simulation, 1).thickest, 2.0);
}

#[test]
fn it_goes_up_a_stairwell_and_not_down() {
    let tower = "floor = [{ id = 'floor', repeat = { count = 3, rise = 3.5 }, walkable = { rect = [0, 0, 16, 14] } }]
        stairwell = [{ axis = [[8, 6], [8, 9]] }]\nexit = [{ floor = 'floor-1', edge = [[7, 0], [9, 0]] }]
        room = [{ id = 'office', floor = 'floor', point = [1, 1] }]
        smoke = [{ floor = 'floor-2', shape = { rect = [0, 0, 2, 2] }, extinction = 1, spread = 1 }]
        crowd = [{ floor = 'floor-1', positions = [[3, 3]] }]";
    let rooms = start(&level(tower)).run().fire.unwrap().rooms;
    let [below, own, above] = [1, 2, 3].map(|floor| rooms[&format!("office-{floor}")].aset);
    assert!(below.is_none() && own == Some(0.0) && (15.0..35.0).contains(&above.unwrap()), "{rooms:?}");
}

#[test]
fn a_door_that_is_shut_in_mid_run_holds_back_only_the_smoke_that_has_yet_to_pass() {
    let shut = from_the_west().with("door.ab.closes_at", 0).with("door.bc.closes_at", 0).with("crowd.0.goal", "wander");
    let mut simulation = at(35.0, &from_the_west());
    let before = [12.0, 18.0].map(|x| aset_at(&simulation, [x, 3.3]));
    simulation.edit(&shut).unwrap();
    assert_eq!([12.0, 21.0].map(|x| aset_at(&simulation, [x, 3.3])), [before[0], f64::INFINITY]);
    assert_near(aset_at(&simulation, [18.0, 3.3]), before[1], 1.0);
    run_until(80.0, &mut simulation);
    simulation.edit(&from_the_west()).unwrap();
    assert_near(aset_at(&simulation, [25.0, 3.3]), 80.0 + 5.0 / 0.5, 1.5);
}

#[test]
fn smoke_that_is_dropped_into_a_run_turns_people_round_and_is_not_forgotten_in_the_next_edit() {
    let clear = corridor("[[crowd]]\nshape = { rect = [18, 0, 26, 3] }\ncount = 20");
    let smoky = clear.clone().with("smoke", "[{ shape = { rect = [2, 0, 6, 3] }, extinction = 3 }]");
    let mut simulation = at(3.0, &clear);
    simulation.edit(&smoky).unwrap();
    assert_eq!(aset_at(&simulation, [4.0, 1.0]), 3.0);
    run_until(22.0, &mut simulation);
    simulation.edit(&smoky.with("line", "[{ edge = [[40, 0], [40, 3]] }]")).unwrap();
    let summary = simulation.run();
    assert_eq!(summary.exits["east"].count, 20);
    let mut replay = start(&clear);
    simulation.commands().iter().cloned().for_each(|(tick, command)| replay.send_at(tick, command));
    assert_eq!(replay.run().fire, summary.fire);
}
