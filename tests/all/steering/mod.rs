//! The `steering` model: its default mix, and what it says to a bad list.

mod library;
mod lists;

use throng::{Command, Level, Simulation};

use crate::common::{evacuation_time, hall, parted_hall, run, start, watch};

const WEST_HALF: &str = "[[crowd]]\nid = \"all\"\nshape = { rect = [2, 1, 9, 9] }\ncount = 80\nexit = \"east\"\n";

fn steered(level: Level) -> Level {
    level.with("simulation.model", "steering")
}

#[test]
fn the_default_mix_empties_the_school() {
    for seed in 1..=3 {
        let time = evacuation_time(&steered(Level::load("school").unwrap()).with("simulation.seed", seed));
        println!("school, seed {seed}: {time} s");
    }
}

#[test]
fn the_flow_through_a_door_is_human_at_any_time_step() {
    for (seed, step) in [(1, 0.02), (2, 0.05), (3, 0.1)] {
        let level =
            steered(parted_hall(1.0, WEST_HALF)).with("simulation.time_step", step).with("simulation.seed", seed);
        let time = watch(&level).0.evacuation_time.unwrap();
        println!("80 people, a door of 1 m, steps of {step} s: {time} s");
        assert!((40.0..85.0).contains(&time));
    }
}

#[test]
fn two_streams_do_not_wedge_in_a_door_for_one() {
    let stream = |x: u32, exit| {
        format!("[[crowd]]\nshape = {{ rect = [{x}, 0, {}, 10] }}\ncount = 40\nexit = \"{exit}\"\n", x + 5)
    };
    let level = steered(hall(&(stream(1, "east") + &stream(14, "west"))))
        .with("floor.ground.obstacles", "[{ rect = [9.9, 0, 10.1, 4.775] }, { rect = [9.9, 5.225, 10.1, 10] }]")
        .with("simulation.time_limit", 400);
    for seed in 1..=3 {
        println!(
            "40 against 40, a door of 0.45 m: {} s",
            evacuation_time(&level.clone().with("simulation.seed", seed))
        );
    }
}

#[test]
fn avoidance_removes_most_contacts() {
    for seed in 1..=3 {
        let level =
            steered(Level::load("wander").unwrap()).with("simulation.time_limit", 30).with("simulation.seed", seed);
        let [on, off] = [true, false].map(|on| run(&level.clone().with("simulation.avoidance", on)).collisions);
        println!("wander, seed {seed}: {on} contacts with avoidance, {off} without");
        assert!(4 * on < off);
    }
}

#[test]
fn it_takes_over_a_jam_in_mid_run() {
    let mut simulation = start(&parted_hall(0.8, WEST_HALF).with("simulation.time_limit", 200));
    simulation.send_at(200, Command::SetModel(simulation.model_named("steering").unwrap()));
    assert_eq!((simulation.run().evacuated, simulation.model()), (80, "steering"));
}

#[test]
fn a_copy_on_one_thread_runs_the_same() {
    let level = Level::load("levels/papers/steering-behaviours.toml").unwrap();
    let mut first =
        start(&level.with("crowd.flock.count", 600).with("crowd.flock.shape", "{ rect = [22, 1, 49, 23] }"));
    (0..21).for_each(|_| first.step());
    let mut copy = first.clone();
    copy.set_parallel(false);
    for _ in 0..40 {
        first.step();
        copy.step();
    }
    assert_eq!(first.people(), copy.people());
}

#[test]
fn followers_take_their_own_route_once_the_leader_is_out() {
    let guide = "[[crowd]]\nid = \"guide\"\npositions = [[11, 5]]\nspeed = 2\nexit = \"east\"\n";
    let list = "[{ behaviour = \"leader-following\", target = \"guide\" }, { behaviour = \"separation\" }]";
    let level = hall(&format!("{WEST_HALF}{guide}[[models.steering.crowd]]\nid = \"all\"\nbehaviours = {list}"));
    assert!(evacuation_time(&steered(level).with("crowd.all.count", 10).with("simulation.time_limit", 60)) > 5.0);
}

#[test]
fn a_bad_list_gets_one_error_with_its_line_and_remedy() {
    let cases = [
        ("all", r#"{ behaviour = "persue", target = [1, 1] }"#, "did you mean `pursue`?"),
        ("all", r#"{ behavior = "cohesion" }"#, "did you mean `behaviour`?"),
        ("al", r#"{ behaviour = "cohesion" }"#, "did you mean `all`?"),
        ("all", r#"{ behaviour = "seek", target = "alll" }"#, "did you mean `all`?"),
        ("all", r#"{ behaviour = "seek", target = "all" }"#, "a crowd of their own"),
        ("all", r#"{ behaviour = "seek", target = 3 }"#, "the id of another crowd"),
        ("all", r#"{ behaviour = "flee", range = 2 }"#, "add target = "),
        ("all", r#"{ behaviour = "wander", wieght = 2 }"#, "did you mean `weight`?"),
        ("all", r#"{ behaviour = "wander", weight = -1 }"#, "from 0 to 100"),
        ("all", r#"{ behaviour = "path-following", path = [[1, 1], [1, 1]] }"#, "add a point"),
        ("all", r#"{ behaviour = "containment", shape = [[0, 0], [1, 1], [2, 2]] }"#, "three corners"),
        ("all", r#"{ behaviour = "flow-field-following", field = [] }"#, "leave it out"),
        ("all", r#"{ behaviour = "flow-field-following", field = [{ at = [1, 1] }] }"#, "add velocity = "),
        ("all", "", "add a behaviour"),
    ];
    for (id, list, remedy) in cases {
        let level = hall(&format!("{WEST_HALF}[[models.steering.crowd]]\nid = \"{id}\"\nbehaviours = [{list}]"));
        let Err(problems) = Simulation::new(&level) else { panic!("{list} was accepted") };
        let found: Vec<_> = problems.iter().collect();
        assert!(matches!(found[..], [one] if one.line.is_some() && one.remedy.contains(remedy)), "{list}: {problems}");
    }
}
