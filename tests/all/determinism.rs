//! The same level, seed and commands give the same run.

use bevy::prelude::App;
use throng::{Command, CrowdPlugin, Level, Position, Simulation, Site, Tick};

use crate::common::{hall, start, throng};

#[test]
fn one_thread_and_two_write_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = |threads: &str, seed: &str| {
        let output =
            throng(folder.path(), &["run", "school", "--threads", threads, "--seed", seed, "--trajectories=out.txt"]);
        assert_eq!(output.status.code(), Some(0));
        (std::fs::read(folder.path().join("out.txt")).unwrap(), output.stdout)
    };
    let one = bytes("1", "1");
    assert!(one == bytes("2", "1") && one.0 != bytes("2", "2").0);
}

fn busy() -> Level {
    let crowds = "[[crowd]]\nshape = { rect = [5, 0, 15, 10] }\ncount = 150\n\
        [[crowd]]\nshape = { rect = [2, 0, 5, 10] }\ncount = 20\ngoal = \"wander\"\n\
        [[crowd]]\nshape = { rect = [9, 4, 11, 6] }\ncount = 60\nrate = 3";
    hall(crowds).with("exit.west.max_flow", 2).with("exit.east.closes_at", 15).with("simulation.time_limit", 40)
}

fn advance(simulation: &mut Simulation, ticks: u32) {
    (0..ticks).for_each(|_| simulation.step());
}

#[test]
fn a_copy_runs_on_exactly_as_the_original_does() {
    for ticks in [0, 1, 140] {
        let mut original = start(&busy());
        advance(&mut original, ticks);
        let mut copy = original.clone();
        let summary = std::thread::scope(|scope| scope.spawn(|| copy.run()).join().unwrap());
        assert_eq!(original.run(), summary);
        assert_eq!(original.people(), copy.people());
    }
}

#[test]
fn replaying_the_commands_repeats_the_run() {
    let mut live = start(&busy());
    for command in [Command::SetAvoidance(false), Command::SetContact(Some(true)), Command::SetAvoidance(true)] {
        advance(&mut live, 50);
        live.send(command);
    }
    let (mut replay, mut untouched) = (live.restarted(), live.restarted());
    live.commands().iter().cloned().for_each(|(tick, command)| replay.send_at(tick, command));
    assert_eq!(replay.run(), live.run());
    assert_ne!(untouched.run(), live.summary());
}

#[test]
fn the_plugin_in_another_app_moves_people_as_a_simulation_does() {
    let (mut app, mut simulation) = (App::new(), start(&busy()));
    app.add_plugins(CrowdPlugin::new(&busy()).unwrap());
    (0..100).for_each(|_| app.world_mut().run_schedule(Tick));
    advance(&mut simulation, 100);
    let site = app.world().resource::<Site>().clone();
    let mut hosted: Vec<_> = app
        .world_mut()
        .query::<(&throng::Person, &Position)>()
        .iter(app.world())
        .map(|(who, at)| (who.id(), site.locate(at)))
        .collect();
    hosted.sort_by_key(|(id, _)| *id);
    assert_eq!(hosted, simulation.people().iter().map(|person| (person.id, person.position)).collect::<Vec<_>>());
}
