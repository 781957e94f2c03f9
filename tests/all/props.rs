//! Loose props: walked round, pushed, dragged and immovable.

use bevy::math::DVec2;
use throng::{Command, Level, Models, Simulation};

use crate::common::{assert_near, evacuation_time, hall, level, run, start, throng, watch};

/// A corridor 2 m wide with a barrier across it at x = 10.
const CORRIDOR: &str = r#"
simulation = { time_limit = 120 }
floor = [{ id = "ground", walkable = { rect = [0, 0, 20, 2] } }]
exit = [{ shape = { rect = [19.5, 0, 20, 2] } }]
crowd = [{ shape = { rect = [0, 0, 10.5, 2] }, count = 30 }]
prop = [{ id = "barrier", shape = { rect = [10.4, -1, 10.5, 3] }, mass = 15 }]
"#;

fn corridor(mass: f64) -> Level {
    level(CORRIDOR).with("prop.barrier.mass", mass)
}

fn step_for(seconds: f64, simulation: &mut Simulation) {
    (0..(seconds / simulation.time_step()) as u32).for_each(|_| simulation.step());
}

#[test]
fn a_light_barrier_gives_way_and_a_heavy_one_holds_under_every_model() {
    for model in Models::default().names() {
        let mut light = start(&corridor(15.0).with("simulation.model", model));
        assert_eq!(light.run().evacuated, 30, "{model}");
        assert!(
            light.props()[0].position.x > 10.6 || light.props()[0].turn.abs() > 30.0,
            "{model}: {:?}",
            light.props()
        );

        let mut heavy = start(&corridor(5000.0).with("simulation.model", model).with("simulation.time_limit", 30));
        let left = heavy.run().left_inside;
        assert_eq!(left.len(), 30, "{model}");
        for person in left {
            assert!(
                person.position[0] < 10.28 && person.reason == "trapped: prop `barrier` will not move",
                "{model}: {person:?}"
            );
        }
        assert_near(heavy.props()[0].position.x, 10.45, 1e-4);
    }
}

#[test]
fn what_one_cannot_move_a_crowd_can() {
    let alone = run(&corridor(120.0).with("crowd.0.count", 1).with("simulation.time_limit", 30));
    assert_eq!(alone.left_inside[0].reason, "trapped: prop `barrier` will not move");
    assert_eq!(watch(&corridor(120.0)).0.evacuated, 30);
}

#[test]
fn those_behind_a_heavy_prop_end_the_run_with_status_3() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("held.toml"), CORRIDOR).unwrap();
    let output = throng(folder.path(), &["run", "held.toml", "--set=prop.barrier.mass=1e5", "--time-limit=10"]);
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stdout).contains("prop `barrier`"));
}

#[test]
fn people_walk_round_a_prop_where_they_can_under_every_model() {
    let walker = "[[crowd]]\npositions = [[2, 5], [3, 4.5]]\nspeed = 1.3\nexit = 'east'\n";
    let pocket = "[[8, 3], [11, 3], [11, 7], [8, 7], [8, 6.9], [10.9, 6.9], [10.9, 3.1], [8, 3.1]]";
    for model in Models::default().names() {
        for shape in ["{ rect = [10, 0, 10.1, 9] }", "{ circle = [10, 5, 0.3] }", pocket] {
            let mut simulation =
                start(&hall(&format!("{walker}[[prop]]\nshape = {shape}")).with("simulation.model", model));
            let home = simulation.props()[0].position;
            let time = simulation.run().evacuation_time.unwrap();
            assert!(time < 25.0 && simulation.props()[0].position.distance(home) < 0.02, "{model} {shape}: {time} s");
        }
    }
}

#[test]
fn a_light_prop_that_is_wedged_in_a_doorway_is_knocked_flat() {
    let walls = "[{ points = [[13, 0], [13, 0.6]] }, { points = [[13, 1.4], [13, 2]] }]";
    let mut simulation = start(
        &corridor(15.0).with("floor.ground.walls", walls).with("prop.barrier.shape", "{ rect = [12.5, 0, 12.8, 2] }"),
    );
    assert_eq!(simulation.run().evacuated, 30);
    assert!(simulation.props()[0].is_toppled && simulation.props()[0].position.x < 12.76);
}

#[test]
fn a_dragged_prop_shoves_another_stops_at_a_wall_and_leaves_other_floors_alone() {
    let mut simulation = start(&level(
        "floor = [{ id = 'a', walkable = { rect = [0, 0, 20, 10] }, walls = [{ points = [[15, 0], [15, 10]], thickness = 0.01 }] },
                  { id = 'b', elevation = 3, walkable = { rect = [0, 0, 20, 10] } }]
         crowd = [{ floor = 'a', positions = [[1, 1]], goal = 'wander', speed = 0 }]
         prop = [{ id = 'cart', floor = 'a', shape = { rect = [2, 3, 3, 7] }, mass = 900 },
                 { floor = 'a', shape = { rect = [6, 4.5, 7, 5.5] } }, { floor = 'b', shape = { rect = [6, 4.5, 7, 5.5] } }]",
    ));
    let xs = |simulation: &Simulation| simulation.props().iter().map(|prop| prop.position.x).collect::<Vec<_>>();
    simulation.send(Command::DragProp("cart".into(), DVec2::new(9.0, 5.0)));
    step_for(5.0, &mut simulation);
    assert_near(xs(&simulation)[0], 9.0, 0.02);
    assert!(xs(&simulation)[1] > 9.95 && xs(&simulation)[2] == 6.5, "{:?}", xs(&simulation));
    simulation.send(Command::DragProp("cart".into(), DVec2::new(19.0, 5.0)));
    step_for(15.0, &mut simulation);
    assert_near(xs(&simulation)[1], 14.5, 0.05);
    assert_near(xs(&simulation)[0], 13.5, 0.1);
}

#[test]
fn a_barrier_that_is_dropped_on_a_crowd_holds_until_it_is_dragged_away() {
    let crowd = "[[crowd]]\nshape = { rect = [1, 1, 12, 9] }\ncount = 120\nexit = 'east'\n";
    let mut simulation = start(&hall(crowd));
    step_for(1.0, &mut simulation);
    let halves = "prop = [{ id = 'south', shape = { rect = [10, 0, 11, 5] }, mass = 1e5 }, { shape = { rect = [10, 5, 11, 10] }, mass = 1e5 }]";
    let barred = level(&format!("{halves}\n{}{crowd}", crate::common::HALL));
    simulation.edit(&barred).unwrap();
    assert!(simulation.people().iter().all(|person| (person.position.x - 10.5).abs() > 0.62));
    let behind = simulation.people().iter().filter(|person| person.position.x < 10.0).count();
    step_for(25.0, &mut simulation);
    assert_eq!(simulation.people().len(), behind);
    simulation.send(Command::DragProp("south".into(), DVec2::new(14.0, 2.5)));
    step_for(4.0, &mut simulation);
    simulation.edit(&barred.with("exit.west.closes_at", 0)).unwrap();
    assert_near(simulation.props()[0].position.x, 14.0, 0.05);
    assert_eq!(simulation.run().evacuated, 120);
}

#[test]
fn the_built_in_level_empties_with_no_fault_and_copies_and_replays_exactly() {
    let level = Level::load("barriers").unwrap();
    assert!(watch(&level).0.evacuation_time.is_some_and(|time| time == evacuation_time(&level)));
    let mut simulation = start(&level);
    let mut replay = simulation.clone();
    for second in 0..30 {
        if second == 12 {
            simulation.send(Command::DragProp("table-2".into(), DVec2::new(23.0, 8.0)));
        }
        step_for(1.0, &mut simulation);
        simulation = simulation.clone();
    }
    simulation.commands().iter().for_each(|(tick, command)| replay.send_at(*tick, command.clone()));
    replay.set_parallel(false);
    (0..simulation.tick()).for_each(|_| replay.step());
    assert!(replay.people() == simulation.people() && replay.props() == simulation.props());
}

#[test]
fn a_prop_off_the_floor_or_on_a_given_position_is_bad_input() {
    for (shape, said) in [("[30, 0, 31, 1]", "prop `prop-1` covers no"), ("[4, 4, 6, 6]", "inside a prop")] {
        let level = hall(&format!("[[crowd]]\npositions = [[5, 5]]\n[[prop]]\nshape = {{ rect = {shape} }}"));
        assert!(Simulation::new(&level).err().unwrap().to_string().contains(said));
    }
}
