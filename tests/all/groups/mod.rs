//! Groups start together, stay together and leave together.

mod leaving;
mod set_up;
mod thesis;
mod walking;

use bevy::math::DVec3;
use throng::{Level, PersonState};

use crate::common::{mean, start};

fn by_group<'a>(people: &[PersonState<'a>]) -> Vec<Vec<PersonState<'a>>> {
    people.chunk_by(|a, b| a.group == b.group).map(<[_]>::to_vec).collect()
}

/// The mean distance of members from their centre.
fn spread(group: &[PersonState]) -> f64 {
    let centre = group.iter().map(|person| person.position).sum::<DVec3>() / group.len() as f64;
    mean(group.iter().map(|person| person.position.distance(centre)))
}

/// Runs to the end, and takes `measure` every second from `from` on.
fn sampled(level: &Level, from: f64, mut measure: impl FnMut(&[PersonState]) -> f64) -> Vec<f64> {
    let (mut simulation, mut samples) = (start(level), Vec::new());
    while !simulation.is_over() {
        if simulation.time() >= from + samples.len() as f64 {
            samples.push(measure(&simulation.people()));
        }
        simulation.step();
    }
    samples
}

fn mean_spread(people: &[PersonState]) -> f64 {
    mean(by_group(people).iter().map(|group| spread(group)))
}

fn seeded(level: &Level, seeds: u64) -> impl Iterator<Item = Level> {
    (1..=seeds).map(|seed| level.clone().with("simulation.seed", seed))
}
