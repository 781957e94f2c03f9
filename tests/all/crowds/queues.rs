//! Urgency, age groups, and those who stand or wait.

use throng::{Behaviour, Level};

use super::{door_flow, peak_until};
use crate::common::{MODELS, assert_near, assert_says, brisk, evacuation_time, fault, hall, level, mean, run, start};

#[test]
fn calm_people_pass_a_door_at_about_its_design_flow() {
    for width in [0.9, 1.4, 2.0, 2.4] {
        let flow = door_flow(width, |level| level) / width;
        assert!((1.1..=1.5).contains(&flow), "{flow} a metre at {width} m");
    }
}

#[test]
fn a_crowd_may_have_an_urgency_of_its_own() {
    let calm = door_flow(1.0, |level| level);
    assert!(door_flow(1.0, brisk) > 1.3 * calm);
    assert_eq!(door_flow(1.0, |level| level.with("crowd.c.urgency", "brisk")), door_flow(1.0, brisk));
    assert_eq!(door_flow(1.0, |level| brisk(level).with("crowd.c.urgency", "calm")), calm);
}

#[test]
fn the_papers_preset_knows_no_urgency() {
    let paper = |level: Level| level.with("models.fuzzy.preset", "paper").with("crowd.c.count", 30);
    assert_eq!(door_flow(1.0, paper), door_flow(1.0, |level| brisk(paper(level))));
}

#[test]
fn a_long_calm_queue_stays_under_five_people_a_square_metre() {
    let peak = peak_until(&mut start(&fault("long-queue")), 200.0);
    assert!((3.0..5.0).contains(&peak), "{peak}");
}

#[test]
fn the_more_urgent_a_queue_the_denser() {
    let peak = |urgency| peak_until(&mut start(&fault("door-flow").with("simulation.urgency", urgency)), 40.0);
    let peaks = ["calm", "brisk", "eager"].map(peak);
    assert!(peaks[0] < peaks[1] && peaks[1] < peaks[2], "{peaks:?}");
}

#[test]
fn elderly_people_keep_a_longer_time_gap_even_at_the_same_speed() {
    let flow = |profile| door_flow(1.0, |level| level.with("crowd.c.speed", 1.3).with("crowd.c.profile", profile));
    assert!(flow("elderly") < 0.9 * flow("adult"));
}

#[test]
fn a_mix_has_each_age_groups_share_body_and_speed() {
    let crowd = "[[crowd]]\nshape = { rect = [1, 0, 19, 10] }\ncount = 400\nmix = { adult = 0.75, child = 0.25 }";
    let simulation = start(&hall(crowd));
    let (children, adults): (Vec<_>, Vec<_>) = simulation.people().into_iter().partition(|person| person.radius < 0.19);
    assert_near(children.len() as f64, 100.0, 20.0);
    assert_near(mean(children.iter().map(|child| child.free_speed)), 1.15, 0.06);
    assert_near(mean(adults.iter().map(|adult| adult.free_speed)), 1.34, 0.05);

    for (key, value, words) in
        [("crowd.0.mix.child", "0.5", "sum to 1.25"), ("crowd.0.profile", "imo", "one of the two")]
    {
        let problems = throng::Simulation::new(&hall(crowd).with(key, value)).err().unwrap().to_string();
        assert!(problems.contains(words), "{problems}");
    }
}

#[test]
fn those_who_stand_make_room_and_stay_inside() {
    for model in MODELS {
        for (name, standing) in [("late-starter", 1), ("standing-crowd", 60)] {
            let mut simulation = start(&fault(name).with("simulation.model", model));
            while simulation.time() < 120.0 && simulation.head_count() - simulation.evacuated() > standing {
                simulation.step();
            }
            let people = simulation.people();
            assert_eq!(people.len(), standing as usize, "{name}, {model}");
            assert!(people.iter().all(|person| person.behaviour == Behaviour::Wait), "{name}, {model}");
        }
    }
}

#[test]
fn nobody_is_carried_out_before_they_set_off() {
    let late = "[[crowd]]\npositions = [[11.8, 6]]\npremovement = 400";
    let text = format!("{}\n{late}", include_str!("../../faults/door-flow.toml"));
    let level = crate::common::level(&text).with("simulation.urgency", "eager");
    for model in MODELS {
        assert!(evacuation_time(&level.clone().with("simulation.model", model)) > 400.0, "{model}");
    }
}

#[test]
fn those_who_wait_at_a_shut_exit_spread_out() {
    let mut simulation = start(&fault("waiting-at-shut-exit"));
    let peak = peak_until(&mut simulation, 199.0);
    assert!(peak < 3.0, "{peak}");
    for third in [5.0..35.0, 35.0..65.0, 65.0..95.0] {
        assert_near(
            simulation.people().iter().filter(|person| third.contains(&person.position.x)).count() as f64,
            50.0,
            15.0,
        );
    }
    assert!(simulation.run().evacuation_time.is_some_and(|time| time < 210.0));
}

#[test]
fn pairs_walk_abreast_where_there_is_room() {
    let pairs =
        "[[crowd]]\nshape = { rect = [1, 2, 3, 8] }\ncount = 20\nrate = 0.2\nexit = 'east'\ngroups = { size = 2 }";
    let (mut simulation, mut offsets) = (start(&hall(pairs)), Vec::new());
    while !simulation.is_over() {
        simulation.step();
        let people = simulation.people();
        let well_on = people.windows(2).filter(|two| two[0].group == two[1].group && two[0].position.x > 12.0);
        offsets.extend(well_on.map(|two| (two[0].position - two[1].position).abs()));
    }
    // On ETH's forecourt they are abreast for 95% of the time, and 0.81 m apart.
    assert!(mean(offsets.iter().map(|offset| f64::from(offset.y > offset.x))) > 0.85);
    assert_near(mean(offsets.iter().map(|offset| offset.length())), 0.81, 0.15);
}

#[test]
fn one_density_of_the_rules_may_be_set_past_the_defaults_of_the_others() {
    for (key, density) in [("sparse", 1.5), ("busy", 0.7), ("busy", 2.5), ("dense", 4.0), ("jam", 1.0)] {
        assert!(door_flow(1.0, |level| level.with(&format!("models.fuzzy.{key}_density"), density)) > 0.0);
    }
    let crossed = fault("door-flow").with("models.fuzzy.busy_density", 3).with("models.fuzzy.dense_density", 2.5);
    assert_says(&crossed, &["error", "rising"]);
}

#[test]
fn a_wider_stair_passes_more_calm_people() {
    let flow = |width: f64| {
        let [left, right] = [-width / 2.0, width / 2.0];
        let stair = level(&format!(
            r#"
            floor = [{{ id = "low", walkable = {{ rect = [-6, -5, 6, 0] }} }}, {{ id = "high", elevation = 3, walkable = {{ rect = [-6, 5, 6, 15] }} }}]
            stair = [{{ id = "s", lower = {{ floor = "low", edge = [[{left}, 0], [{right}, 0]] }}, upper = {{ floor = "high", edge = [[{left}, 5], [{right}, 5]] }} }}]
            exit = [{{ floor = "low", shape = {{ rect = [-6, -5, 6, -4] }} }}]
            crowd = [{{ floor = "high", shape = {{ rect = [-6, 6, 6, 15] }}, count = 100 }}]"#
        ));
        run(&stair).stairs["s"].flow.unwrap()
    };
    let flows = [1.2, 2.0, 3.0].map(flow);
    assert!(flows[1] > 1.3 * flows[0] && flows[2] > 1.2 * flows[1], "{flows:?}");
}
