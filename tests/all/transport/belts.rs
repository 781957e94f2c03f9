//! Escalators and moving walkways.

use throng::{Level, Models};

use crate::common::{assert_near, assert_says, level, run, start, watch};

/// It is 1 m wide and 12 m long, rises 6 m at 30°, and runs at 0.5 m/s.
fn escalator(people: u32) -> Level {
    level(&format!(
        "floor = [{{ id = 'low', walkable = {{ rect = [-12, -5, 0, 6] }} }},
                  {{ id = 'high', elevation = 6, walkable = {{ rect = [10.392, -5, 20, 6] }} }}]
         exit = [{{ id = 'out', floor = 'high', shape = {{ rect = [19, -5, 20, 6] }} }}]
         crowd = [{{ id = 'c', floor = 'low', shape = {{ rect = [-12, -5, -1, 6] }}, count = {people} }}]
         simulation = {{ time_limit = 600 }}
         [[stair]]
         id = 'e'
         kind = 'escalator'
         one_way = 'up'
         lower = {{ floor = 'low', edge = [[0, 0], [0, 1]] }}
         upper = {{ floor = 'high', edge = [[10.392, 0], [10.392, 1]] }}"
    ))
}

/// How long the first person is between the floors, and how far north they are when half-way.
fn ride(level: &Level) -> (f64, f64) {
    let (mut simulation, mut places) = (start(level), Vec::new());
    while !simulation.is_over() {
        simulation.step();
        places.extend(simulation.people().first().filter(|person| person.floor == "e").map(|person| person.position));
    }
    (places.len() as f64 * simulation.time_step(), places[places.len() / 2].y)
}

#[test]
fn a_stander_takes_24_s_on_the_right_and_a_walker_10_s_on_the_left_under_every_model() {
    for model in Models::default().names() {
        let alone = escalator(1).with("crowd.c.stair_speed.up", 0.7).with("simulation.model", model);
        let [(standing, right), (walking, left)] =
            [0, 1].map(|share| ride(&alone.clone().with("stair.e.walking", share)));
        assert!((standing - 24.0).abs() < 0.5 && (walking - 10.0).abs() < 0.5, "{model}: {standing} s, {walking} s");
        assert!(right < 0.35 && left > 0.65, "{model}: {right}, {left}");
    }
    assert!(ride(&escalator(1).with("stair.e.walking", 0).with("stair.e.standing_side", "left")).1 > 0.65);
}

/// From the 72 that the TCQSM plans with, to the 110 seen in London.
#[test]
fn one_metre_carries_70_to_115_people_a_minute() {
    for (urgency, speed, walking) in
        [("calm", 0.5, 0.25), ("calm", 0.75, 0.25), ("calm", 0.5, 0.0), ("brisk", 0.5, 0.25), ("eager", 0.5, 0.5)]
    {
        let busy = escalator(200).with("simulation.urgency", urgency).with("stair.e.belt_speed", speed);
        let a_minute = 60.0 * watch(&busy.with("stair.e.walking", walking)).0.stairs["e"].flow.unwrap();
        println!("{urgency}, {speed} m/s, {walking} walk: {a_minute:.0} a minute");
        assert!((70.0..=115.0).contains(&a_minute), "{urgency}, {speed} m/s, {walking} walk: {a_minute}");
    }
}

#[test]
fn nobody_goes_against_it_until_it_stops_or_reverses() {
    let against = escalator(10).with("stair.e.one_way", "down");
    assert_says(&against, &["error", "crowd `c`"]);
    let first_on = |key: &str| run(&against.clone().with(key, 60)).stairs["e"].first.unwrap();
    assert_near(first_on("stair.e.stops_at"), 61.0, 1.0);
    // It runs empty first, which takes 24 s.
    assert_near(first_on("stair.e.reverses_at"), 87.0, 3.0);
}

#[test]
fn those_on_it_when_it_stops_walk_on() {
    let (summary, _) = watch(&escalator(60).with("stair.e.stops_at", 25));
    assert_eq!(summary.evacuated, 60);
}

#[test]
fn a_walkway_on_one_floor_is_taken_where_it_is_quicker_and_wheelchairs_may_ride_it() {
    let corridor = level(
        "floor = [{ walkable = { rect = [0, 0, 70, 5] } }]
         exit = [{ shape = { rect = [69, 0, 70, 5] } }]
         crowd = [{ id = 'c', positions = [[2, 2.5]], speed = 1 }]
         stair = [{ id = 'e', kind = 'walkway', one_way = 'up', belt_speed = 0.7, walking = 1, lower = { edge = [[5, 0], [5, 1.2]] }, upper = { edge = [[65, 0], [65, 1.2]] } }]",
    );
    let time = |level: Level| watch(&level).0.evacuation_time.unwrap();
    assert_near(time(corridor.clone()), 60.0 / 1.7 + 8.0, 2.0);
    assert_near(time(corridor.clone().with("crowd.c.profile", "wheelchair")), 60.0 / 1.7 + 8.0, 3.0);
    assert_near(time(corridor.with("stair.e.one_way", "down")), 67.0, 1.5);
}

#[test]
fn slips_in_a_belt_are_named() {
    assert_says(&escalator(1).with("stair.e.kind", "stair").with("stair.e.belt_speed", 0.5), &["it has no belt"]);
    assert_says(&level(&escalator(1).text().replace("one_way = 'up'", "")), &["`one_way`"]);
    assert_says(&escalator(1).with("crowd.c.profile", "wheelchair"), &["no step-free way out"]);
}
