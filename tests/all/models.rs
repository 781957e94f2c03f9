//! What holds for every model, and the `fuzzy` model's own paper.

use bevy::math::Vec2;
use throng::{Command, Level, Model, Models, ParameterTable, Simulation, Walker};

use crate::common::{assert_near, hall, mean_time, run, start};

#[test]
fn switching_through_every_model_in_mid_run_loses_nobody_and_replays_exactly() {
    let mut simulation = start(&Level::load("school").unwrap());
    for name in Models::default().names().chain(["fuzzy"]) {
        simulation.send(Command::SetModel(simulation.model_named(name).unwrap()));
        (0..150).for_each(|_| simulation.step());
        assert_eq!(simulation.model(), name);
        assert_eq!(simulation.people().len() as u32 + simulation.evacuated(), simulation.head_count());
    }
    let mut replay = simulation.restarted();
    simulation.commands().iter().cloned().for_each(|(tick, command)| replay.send_at(tick, command));
    let summary = simulation.run();
    assert!(summary.evacuation_time.is_some());
    assert_eq!(replay.run(), summary);
}

#[derive(Clone)]
struct Dawdle(f32);

impl Model for Dawdle {
    const NAME: &'static str = "dawdle";

    fn new(parameters: &mut ParameterTable) -> Self {
        Self(parameters.number("share", 0.5, 0.1..=1.0))
    }

    fn steer(&self, walker: &Walker) -> Vec2 {
        walker.desired_velocity * self.0
    }
}

#[test]
fn a_model_from_outside_runs_and_has_its_parameters_checked() {
    let level = hall("[[crowd]]\npositions = [[5.5, 5]]\nspeed = 1").with("simulation.model", "dawdle");
    let with_share = |share| {
        Simulation::with_models(&level.clone().with("models.dawdle.share", share), &Models::default().with::<Dawdle>())
    };
    assert_near(with_share(0.25).unwrap().run().evacuation_time.unwrap(), 20.0, 0.2);
    assert!(with_share(2.0).err().unwrap().to_string().contains("from 0.1 to 1"));
}

#[test]
fn the_papers_rules_cut_contacts_among_wanderers() {
    for preset in ["paper", "default"] {
        let wander =
            Level::load("wander").unwrap().with("models.fuzzy.preset", preset).with("simulation.time_limit", 60);
        let contacts = |on| {
            (1..=3)
                .map(|seed| {
                    run(&wander.clone().with("simulation.avoidance", on).with("simulation.seed", seed)).collisions
                })
                .sum::<u64>()
        };
        let (with, without) = (contacts(true), contacts(false));
        println!("{preset}: {with} contacts with avoidance, {without} without");
        assert!(with * 2 < without);
    }
}

#[test]
fn evacuation_takes_longer_with_more_people_however_they_avoid_each_other() {
    let variants =
        [("default", true, true), ("paper", true, true), ("default", false, true), ("default", false, false)];
    for (preset, avoidance, contact) in variants {
        let level = Level::load("two-crowds").unwrap().with("models.fuzzy.preset", preset);
        let level = level.with("simulation.avoidance", avoidance).with("simulation.contact", contact);
        let times = [10, 50, 100]
            .map(|each| mean_time(&level.clone().with("crowd.young.count", each).with("crowd.old.count", each), 5));
        println!("{preset}, avoidance {avoidance}, contact {contact}: {times:.1?} s for 20, 100 and 200 people");
        assert!(times.is_sorted());
    }
}

#[test]
fn groups_get_out_of_the_school_under_every_model() {
    let level =
        Level::load("school").unwrap().with("crowd.pupils.groups", "{ size = 3 }").with("crowd.pupils.count", 90);
    for name in Models::default().names() {
        let summary = run(&level.clone().with("crowd.juniors.count", 0).with("simulation.model", name));
        assert!(summary.evacuation_time.is_some(), "{name}: {:?}", summary.left_inside.first());
    }
}
