//! Who people are, where they start, and what they do.

use std::collections::BTreeSet;

use throng::{Behaviour, Command, Level};

use crate::common::{assert_near, hall, level, mean, run, start};

fn speeds(more: &str) -> Vec<f64> {
    let text = format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 60, 60] }} }}]\n[[crowd]]\nshape = {{ rect = [0, 0, 60, 60] }}\ncount = 4000\ngoal = \"wander\"\n{more}"
    );
    start(&level(&text)).people().iter().map(|person| person.free_speed).collect()
}

#[test]
fn every_form_of_quantity_has_its_mean_and_its_cut() {
    let default = speeds("");
    assert!(default.iter().all(|speed| (0.5..=2.2).contains(speed)));
    assert_near(mean(default.iter().map(|speed| (speed - 1.34).powi(2))).sqrt(), 0.26, 0.01);
    assert_near(mean(default), 1.34, 0.015);
    assert_near(mean(speeds("speed = 1")), 1.0, 1e-9);
    assert_near(mean(speeds("speed = { uniform = [1, 2] }")), 1.5, 0.015);
    assert_near(mean(speeds("speed = { normal = [0.4, 0.05] }")), 0.4, 0.005);
    assert_near(mean(speeds("speed = { lognormal = [0, 0.2] }")), 0.02f64.exp(), 0.01);
}

#[test]
fn age_stress_mobility_and_profile_set_the_free_speed() {
    assert_near(mean(speeds("age = 20")), 1.62, 0.02);
    assert_near(mean(speeds("age = 70")), 1.07, 0.02);
    assert_near(mean(speeds("speed = 1\nstress = 0.5")), 1.5, 1e-6);
    assert_near(mean(speeds("speed = 3\nstress = 1")), 4.0, 1e-6);
    assert_near(mean(speeds("speed = 1\nmobility = 0.5")), 0.5, 1e-6);
    assert_near(mean(speeds("profile = \"imo\"")), 0.894, 0.02);
    assert_near(mean(speeds("profile = \"RiMEA\"")), 1.32, 0.03);
}

#[test]
fn somebody_who_cannot_move_is_reported() {
    let summary = run(&hall("[[crowd]]\npositions = [[5, 5]]\nmobility = 0").with("simulation.time_limit", 5));
    assert_eq!(
        (summary.left_inside[0].reason.as_str(), summary.left_inside[0].position),
        ("unable to move", [5.0, 5.0])
    );
}

#[test]
fn crowds_can_be_placed_at_six_a_square_metre() {
    let shapes = [
        ("{ rect = [0, 0, 10, 10] }", 600),
        ("{ rect = [0, 0, 30, 2] }", 360),
        ("{ rect = [0, 0, 20, 1] }", 120),
        ("{ rect = [0, 0, 2, 2] }", 24),
        ("{ circle = [0, 0, 4] }", 300),
        ("[[0, 0], [8, 6], [5, 10], [-3, 4]]", 300),
    ];
    for (shape, count) in shapes {
        let simulation = start(&level(&format!(
            "floor = [{{ walkable = {shape} }}]\ncrowd = [{{ shape = {shape}, count = {count}, goal = \"wander\" }}]"
        )));
        let people = simulation.people();
        assert_eq!(people.len(), count);
        for (index, one) in people.iter().enumerate() {
            assert!(people[..index].iter().all(|other| other.position.distance(one.position) > 0.29), "{shape}");
        }
    }
}

#[test]
fn crowds_that_share_a_shape_share_its_room() {
    let crowd = "[[crowd]]\nshape = { rect = [5, 0, 15, 10] }\ncount = 290\n";
    assert_eq!(start(&hall(&crowd.repeat(2))).people().len(), 580);
}

#[test]
fn avoidance_leaves_at_most_a_tenth_of_the_contacts_on_wander() {
    let wander = Level::load("wander").unwrap();
    let [with, without] = [true, false].map(|on| run(&wander.clone().with("simulation.avoidance", on)).collisions);
    assert!(with * 10 <= without, "{with} with, {without} without");
}

#[test]
fn behaviour_follows_the_avoidance_switch_in_mid_run() {
    let mut simulation = start(&Level::load("wander").unwrap());
    let mut seen_after = |command| {
        simulation.send(command);
        (0..40).for_each(|_| simulation.step());
        simulation.people().iter().map(|person| person.behaviour.name()).collect::<BTreeSet<_>>()
    };
    assert_eq!(seen_after(Command::SetAvoidance(false)), [Behaviour::RandomMove.name()].into());
    assert_eq!(seen_after(Command::SetAvoidance(true)), [Behaviour::Avoid.name(), Behaviour::RandomMove.name()].into());
}

#[test]
fn nobody_reacts_to_somebody_behind_their_cone() {
    let alone = "[[crowd]]\npositions = [[5, 5]]\nspeed = 1\nexit = \"east\"\n";
    let followed = format!("{alone}[[crowd]]\npositions = [[4.2, 5.2]]\nspeed = 1\nexit = \"east\"");
    assert_eq!(run(&hall(&followed)).exits["east"].first, run(&hall(alone)).evacuation_time);
}
