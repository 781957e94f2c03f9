//! The experiments of Boulmakoul and Mandar 2011. Run with `--nocapture` to see the figures.

use std::collections::BTreeMap;

use throng::{Level, PersonState};

use crate::common::{assert_near, mean, mean_time, start};

const SEEDS: u64 = 3;

fn load(name: &str) -> Level {
    Level::load(format!("{}/levels/papers/fuzzy-ant-{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Shows everybody to `look` twice a second, up to `until` seconds.
fn sample(level: &Level, seed: u64, until: u32, mut look: impl FnMut(f64, &[PersonState])) {
    let mut simulation = start(&level.clone().with("simulation.seed", seed).with("simulation.time_limit", until));
    while !simulation.is_over() {
        (0..10).for_each(|_| simulation.step());
        look(simulation.time(), &simulation.people());
    }
}

/// Figures 7 to 9.
#[test]
fn flow_rises_with_density_and_then_falls() {
    const AREA: f64 = 2.4 * 3.2;
    let mut flows: [Vec<f64>; 6] = Default::default();
    for (seed, rate) in (1..=SEEDS).flat_map(|seed| [0.4, 1.0, 2.5].map(|rate| (seed, rate))) {
        let level = load("room").with("crowd.south.rate", rate).with("crowd.north.rate", rate);
        sample(&level, seed, 60, |_, people| {
            let is_before_exit = |person: &&PersonState| {
                (13.6..16.0).contains(&person.position.x) && (3.2..6.4).contains(&person.position.y)
            };
            let towards_exit = |person: &PersonState| {
                person.velocity.dot((bevy::math::DVec2::new(16.4, 4.8) - person.position.truncate()).normalize())
            };
            let speeds: Vec<f64> = people.iter().filter(is_before_exit).map(towards_exit).collect();
            if !speeds.is_empty() {
                let density = speeds.len() as f64 / AREA;
                let band = [0.5, 1.0, 2.0, 3.0, 4.0].partition_point(|top| *top <= density);
                flows[band].push(speeds.iter().sum::<f64>() / AREA);
            }
        });
    }
    let flows = flows.map(mean);
    println!("flow in 1/(m s), at densities up to 0.5, 1, 2, 3, 4 and beyond: {flows:.2?}");
    let peak = flows.into_iter().fold(0.0, f64::max);
    assert!(flows[0] < 0.6 * peak && flows[5] < 0.8 * peak);
}

/// Figure 10.
#[test]
fn fuzzier_preferences_slow_the_evacuation() {
    let times = [0.0, 0.5, 1.0].map(|width| mean_time(&load("room").with("models.fuzzy-ant.fuzziness", width), SEEDS));
    println!("evacuation time at fuzziness 0, 0.5 and 1: {times:.1?} s");
    assert!(times[0] < times[1] && times[1] < times[2] && times[2] > 1.05 * times[0]);
}

/// Figure 12, against first-order traffic theory: the wave runs back at q / (jam density − free density).
#[test]
fn a_shock_wave_runs_up_a_blocked_corridor() {
    const WIDTH: f64 = 2.4;
    let inflow = 3.0 / WIDTH;
    for seed in 1..=SEEDS {
        let (mut tails, mut jam_density) = (Vec::new(), 0.0);
        sample(&load("blocked-corridor"), seed, 75, |time, people| {
            let standing = people.iter().filter(|person| person.velocity.length() == 0.0 && person.position.x > 8.0);
            let mut places: Vec<f64> = standing.map(|person| person.position.x).collect();
            places.sort_by(f64::total_cmp);
            // The third, since one or two may only have paused.
            if let (Some(tail), Some(head), true) = (places.get(2), places.last(), time >= 30.0) {
                tails.push((time, *tail));
                let jammed = people.iter().filter(|person| person.position.x >= *tail).count();
                jam_density = jammed as f64 / (WIDTH * (head - tail + 0.4));
            }
        });
        let (time, tail) = (mean(tails.iter().map(|at| at.0)), mean(tails.iter().map(|at| at.1)));
        let speed = -mean(tails.iter().map(|at| (at.0 - time) * (at.1 - tail)))
            / mean(tails.iter().map(|at| (at.0 - time).powi(2)));
        // Rankine and Hugoniot's condition, with the density that the jam really has: not every cell fills.
        let theory = inflow / (jam_density - inflow / 1.34);
        println!(
            "seed {seed}: the wave runs back at {speed:.3} m/s, and in theory at {theory:.3} ({jam_density:.2}/m²)"
        );
        assert_near(speed, theory, 0.15 * theory);
    }
}

/// Of neighbours along a row of cells, the share who walk the same way: 0.5 when mixed, and 1 in perfect lanes.
fn lane_order(level: &Level) -> f64 {
    let mut agree = Vec::new();
    for seed in 1..=SEEDS {
        sample(level, seed, 60, |time, people| {
            let mut rows: BTreeMap<i32, Vec<&PersonState>> = BTreeMap::new();
            for person in people.iter().filter(|person| time > 30.0 && (4.0..28.0).contains(&person.position.x)) {
                rows.entry((person.position.y / 0.4) as i32).or_default().push(person);
            }
            for row in rows.values_mut() {
                row.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
                agree.extend(row.windows(2).map(|pair| f64::from(pair[0].crowd == pair[1].crowd)));
            }
        });
    }
    mean(agree)
}

/// Figure 13.
#[test]
fn lanes_form_in_counterflow_but_not_through_the_pheromone() {
    let with = |key: &str, value: &str| lane_order(&load("counterflow").with(key, value));
    let (lanes, blind) = (lane_order(&load("counterflow")), with("simulation.avoidance", "false"));
    let (no_trail, no_side) =
        (with("models.fuzzy-ant.pheromone_weight", "0"), with("models.fuzzy-ant.keep_right", "0"));
    let speeds = "{ normal = [1.34, 0.26] }";
    let mixed =
        lane_order(&load("counterflow").with("crowd.eastward.speed", speeds).with("crowd.westward.speed", speeds));
    println!("lane order {lanes:.2}; no avoidance {blind:.2}; no pheromone {no_trail:.2}");
    println!("no preferred side {no_side:.2}; mixed speeds {mixed:.2}");
    assert!(blind < 0.55 && lanes > 0.65 && no_side > 0.6 && no_trail > lanes - 0.05 && mixed < lanes);
}
