//! Crowds that come at set times, trains, and waiting areas.

use throng::{Level, Models};

use super::figure;
use crate::common::{STEP, assert_near, assert_says, at, hall, level, run, watch};

/// When each person came in, in order.
fn entries(keys: &str) -> Vec<f64> {
    let (_, tracks) = watch(&hall(&format!("[[crowd]]\nshape = {{ rect = [1, 1, 9, 9] }}\nexit = 'east'\n{keys}")));
    tracks.values().map(|track| track.first_tick as f64 * STEP).collect()
}

#[test]
fn a_crowd_starts_repeats_or_follows_its_rates() {
    let within =
        |times: &[f64], from: f64, until: f64| times.iter().filter(|time| (from..until).contains(*time)).count();
    let repeated = entries("count = 20\nstart = 60\nevery = 180\ntimes = 3");
    assert_eq!([60.0, 240.0, 420.0].map(|time| within(&repeated, time, time + 1.0)), [20; 3]);
    let tabled = entries("start = 10\nrates = [[0, 0.5], [20, 0], [40, 2], [50, 0]]");
    assert_eq!(
        [(10.0, 30.0), (30.0, 50.0), (50.0, 60.0)].map(|(from, until)| within(&tabled, from, until)),
        [10, 0, 20]
    );
    assert_eq!(tabled.len(), 30);
}

#[test]
fn a_waiting_area_holds_people_until_it_releases_them() {
    let held = hall(
        "[[waypoint]]\nid = 'pen'\nshape = { rect = [8, 1, 14, 9] }\nrelease_at = 60
         [[crowd]]\nshape = { rect = [1, 1, 6, 9] }\ncount = 40\nvia = ['pen']\nexit = 'east'",
    );
    let out = watch(&held).0.exits["east"];
    assert!(out.count == 40 && out.first.unwrap() > 63.0 && out.last.unwrap() < 90.0, "{out:?}");
}

/// 60 m long, with a train of six doors at 30, 130 and 230 s. Those who wait come from its west end.
fn platform() -> Level {
    level(
        "floor = [{ walkable = { rect = [0, 0, 60, 5] } }]
         exit = [{ id = 'street', edge = [[0, 0.5], [0, 3.5]] }]
         train = [{ id = 't', edge = [[6, 5], [60, 5]], doors = 6, arrives_at = 60, every = 100, times = 3, dwell = 30, capacity = 40 }]
         crowd = [{ id = 'off', alights_from = 't', count = 60 }, { id = 'on', shape = { rect = [0.5, 0.5, 12, 4] }, count = 100, boards = 't' }]
         simulation = { time_limit = 500 }",
    )
}

#[test]
fn a_train_unloads_and_then_loads_up_to_its_capacity() {
    let (summary, tracks) = watch(&platform());
    assert_eq!((summary.exits["street"].count, summary.exits["t"].count), (180, 100));
    assert_eq!(["calls", "left_full"].map(|name| figure(&summary, "trains", "t", name)), [3.0, 2.0]);
    let last_off = tracks[&60].first_tick as f64 * STEP;
    // Six doors pass 1.4 a second each.
    assert!((67.0..75.0).contains(&last_off) && summary.exits["t"].first.unwrap() >= last_off, "{last_off}");
    let waiting = |time| at(time, &platform()).people().iter().filter(|person| person.crowd == "on").count();
    assert_eq!([59.0, 155.0, 255.0].map(waiting), [100, 60, 20]);
}

#[test]
fn those_who_wait_spread_along_the_platform() {
    let simulation = at(59.0, &platform());
    let thirds = [0.0, 20.0, 40.0].map(|from| {
        simulation.people().iter().filter(|person| (from..from + 20.0).contains(&person.position.x)).count()
    });
    assert!(thirds.iter().all(|people| (15..60).contains(people)), "{thirds:?}");
}

#[test]
fn every_model_boards() {
    for model in Models::default().names() {
        let summary =
            run(&platform().with("simulation.model", model).with("crowd.on.count", 50).with("crowd.off.count", 20));
        assert!(summary.evacuation_time.is_some(), "{model}: {:?}", summary.left_inside);
    }
}

#[test]
fn whoever_the_last_train_leaves_behind_is_left_inside() {
    let summary = run(&platform().with("train.t.times", 2));
    assert_eq!((summary.left_inside.len(), summary.evacuation_time), (20, None));
}

#[test]
fn a_timetable_can_be_edited_between_two_trains() {
    let mut simulation = at(120.0, &platform());
    simulation.edit(&platform().with("train.t.capacity", 100)).unwrap();
    let summary = simulation.run();
    assert_eq!((summary.people, summary.evacuated), (280, 280));
    assert_near(summary.exits["t"].last.unwrap(), 180.0, 10.0);
}

#[test]
fn slips_in_a_timetable_are_named() {
    assert_says(&platform().with("train.t.dwell", 100), &["still there when the next is due"]);
    assert_says(&platform().with("crowd.off.rate", 1), &["the train says where and when they come"]);
    assert_says(&platform().with("crowd.on.every", 60), &["`times`"]);
    assert_says(&platform().with("crowd.on.rates", "[[0, 1], [10, 0]]"), &["bring only 10 people"]);
}
