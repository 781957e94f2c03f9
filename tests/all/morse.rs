//! The `morse` model, and the experiments of Mabrouk 2011.

use bevy::math::DVec2;
use throng::{Level, PersonState};

use crate::common::{assert_near, level, mean, run};
use crate::forces::{self, paper, refusal, sample, seeded};

const SEEDS: u64 = 5;

/// ½v² + V in `morse-lone-walker`, for a goal of depth `goal_strength`, written out from the manual.
fn energy(walker: &PersonState, goal_strength: f64) -> f64 {
    let place = walker.position.truncate();
    let (curved, straight) = ((30.0 - place.x).min(10.0), (20.0 - place.x).max(0.0));
    let goal = -goal_strength * (-curved / 50.0).exp() * (1.0 - straight / 50.0);
    let to_walls = [place.x, place.y, 10.0 - place.y, place.distance(DVec2::new(15.0, 2.0)) - 0.5];
    let walls: f64 = to_walls.iter().map(|distance| 0.25 * (-distance / 0.3).exp()).sum();
    0.5 * walker.velocity.length_squared() + goal + walls
}

#[test]
fn the_energy_of_a_lone_walker_never_rises_and_friction_takes_what_it_loses() {
    for (preset, goal_strength, dissipation) in [("normal", 165.0, 2.0), ("emergency", 220.0, 1.5)] {
        for step in [0.01, 0.05, 0.1] {
            let level =
                paper("morse-lone-walker").with("models.morse.preset", preset).with("simulation.time_step", step);
            let shares = seeded(&level, SEEDS).map(|level| {
                let (mut energies, mut dissipated) = (Vec::new(), 0.0);
                sample(&level, step, |_, people| {
                    energies.push(energy(&people[0], goal_strength));
                    dissipated += dissipation * people[0].velocity.length_squared() * step;
                });
                assert!(energies.is_sorted_by(|a, b| b <= a), "{preset}, step {step}: {energies:?}");
                dissipated / (energies[0] - energies[energies.len() - 1])
            });
            let share = mean(shares);
            println!("{preset}, step {step} s: the energy never rises, and ∫βv² is {share:.3} of its fall");
            assert_near(share, 1.0, 0.02);
        }
    }
}

/// The evacuation time, and the roughness of the path of the crowd's centre as the root mean square of its
/// acceleration in m/s², and as its sideways travel for each metre forward.
fn leave_room(level: &Level) -> [f64; 3] {
    const INTERVAL: f64 = 0.5;
    let (mut places, mut path) = (Vec::new(), Vec::new());
    let summary = sample(level, INTERVAL, |_, people| {
        // Those who are out stay where they were last seen, as the paper's rest at the goal.
        places.resize(places.len().max(people.len()), DVec2::ZERO);
        people.iter().for_each(|person| places[person.id as usize - 1] = person.position.truncate());
        path.push(places.iter().sum::<DVec2>() / places.len() as f64);
    });
    let time = summary.evacuation_time.expect("everybody should get out");
    // The first quarter is left out: setting off and stopping at the door are not roughness.
    let queueing = &path[path.len() / 4..];
    let bends = queueing.windows(3).map(|at| (at[0] - 2.0 * at[1] + at[2]).length_squared());
    let travel: DVec2 = queueing.windows(2).map(|at| (at[1] - at[0]).abs()).sum();
    [time, mean(bends).sqrt() / (INTERVAL * INTERVAL), travel.y / travel.x]
}

#[test]
fn an_emergency_is_faster_and_shakes_the_centre_of_the_crowd_more() {
    for count in [50, 100, 200] {
        let [normal, emergency] = ["normal", "emergency"].map(|preset| {
            let level = paper("morse-room").with("models.morse.preset", preset).with("crowd.walkers.count", count);
            let runs: Vec<_> = seeded(&level, SEEDS).map(|level| leave_room(&level)).collect();
            let [time, shaking, swaying] = [0, 1, 2].map(|figure| mean(runs.iter().map(|run| run[figure])));
            println!(
                "{count} people, {preset}: {time:.1} s, centre {shaking:.4} m/s², {swaying:.3} m sideways a metre"
            );
            (time, shaking)
        });
        assert!(emergency.0 < 0.9 * normal.0 && emergency.1 > 1.1 * normal.1);
    }
}

#[test]
fn the_straight_line_traps_people_whom_the_walking_distance_leads_out() {
    for level in seeded(&paper("morse-trap"), SEEDS) {
        assert_eq!(run(&level).evacuated, 5);
        let straight = level.with("models.morse.goal_distance", "straight");
        assert_eq!(run(&straight).evacuated, 0);
        assert_eq!(run(&straight.with("floor.hall.walls", "[]")).evacuated, 5);
    }
}

/// The speed of somebody of free speed 1 m/s after ten seconds, 600 m from the exit.
fn speed_far_away(parameters: &str) -> f64 {
    let text = "simulation = { model = \"morse\", time_limit = 11 }\n\
        floor = [{ id = \"road\", walkable = { rect = [0, 0, 610, 6] } }]\n\
        exit = [{ id = \"end\", shape = { rect = [605, 0, 610, 6] } }]\n\
        crowd = [{ positions = [[5, 3]], speed = 1 }]\n[models.morse]\n";
    let mut speed = 0.0;
    sample(&level(&format!("{text}{parameters}")), 10.0, |_, people| speed = people[0].velocity.length());
    speed
}

#[test]
fn the_pull_does_not_fade_in_a_large_venue() {
    assert_near(speed_far_away(""), 1.0, 0.02);
    assert_near(speed_far_away("goal_distance = \"straight\""), 1.0, 0.02);
}

#[test]
fn single_parameters_override_the_preset() {
    let (normal, emergency) = (speed_far_away("preset = \"normal\""), speed_far_away("preset = \"emergency\""));
    assert_near(emergency / normal, (220.0 / 1.5) / (165.0 / 2.0), 0.01);
    assert_near(speed_far_away("dissipation = 3\npreset = \"emergency\""), emergency / 2.0, 0.01);
}

#[test]
fn bad_parameters_are_refused_with_what_is_allowed() {
    for (key, value, remedy) in [
        ("preset", "emergancy", "emergency"),
        ("goal_distance", "strait", "straight"),
        ("dissipation", "0", "0.1 to 20"),
    ] {
        let message = refusal(&paper("morse-room").with(&format!("models.morse.{key}"), value));
        assert!(message.contains(key) && message.contains(remedy), "{message}");
    }
}

#[test]
fn takes_over_a_jam() {
    forces::takes_over_a_jam("morse");
}

#[test]
fn is_the_same_on_one_thread() {
    forces::is_the_same_on_one_thread("morse");
}

#[test]
fn parts_a_head_on_pair() {
    forces::parts_a_head_on_pair("morse");
}

#[test]
fn parts_ten_on_one_spot() {
    forces::parts_ten_on_one_spot("morse");
}

#[test]
fn lets_a_slow_walker_through_a_tight_door() {
    forces::lets_a_slow_walker_through_a_tight_door("morse");
}

#[test]
fn empties_the_school() {
    forces::empties_the_school("morse");
}
