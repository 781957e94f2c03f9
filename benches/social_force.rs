//! The timing experiments of Ilies, Sabou and Gorgan, on one thread. Prints a Markdown table.
//!
//! `cargo bench --no-default-features --bench social_force`

use std::time::Instant;

use throng::{Level, Problems, Simulation};

/// The quickest of this many runs counts, since other work on the machine only ever adds time.
const REPEATS: u32 = 3;

fn main() -> Result<(), Problems> {
    let scene = Level::load(concat!(env!("CARGO_MANIFEST_DIR"), "/levels/papers/social-force-crossing.toml"))?;
    let crowd_of = |count: u32| scene.clone().with("crowd.walkers.count", count);
    println!("| People | Interaction range (m) | Obstacles | Simulated (s) | Computed in (s) | µs a person-step |");
    println!("|---:|---:|---:|---:|---:|---:|");
    let by_crowd = [10, 100, 250, 500, 750, 1000].map(|people| (people, 2.0, 0));
    let by_range = [1.5, 3.0, 4.0, 5.0].map(|range| (1000, range, 0));
    let by_obstacles = [2, 16, 64].map(|obstacles| (1000, 2.0, obstacles));
    for (people, range, obstacles) in by_crowd.into_iter().chain(by_range).chain(by_obstacles) {
        let level = crowd_of(people)
            .with("models.social-force.interaction_range", range)
            .with("floor.scene.obstacles", columns(obstacles));
        let mut start = Simulation::new(&level)?;
        start.set_parallel(false);
        let (mut seconds, mut summary) = (f64::INFINITY, start.summary());
        for _ in 0..REPEATS {
            let mut simulation = start.restarted();
            let began = Instant::now();
            summary = simulation.run();
            seconds = seconds.min(began.elapsed().as_secs_f64());
        }
        let each = 1e6 * seconds * start.time_step() / summary.person_seconds;
        println!("| {people} | {range} | {obstacles} | {:.0} | {seconds:.3} | {each:.2} |", summary.simulated_time);
    }
    Ok(())
}

/// A list of columns 0.8 m across, spread evenly over the 30 m square that the crowd has to cross.
fn columns(count: u32) -> String {
    let side = f64::from(count).sqrt().ceil() as u32;
    let middle = |index: u32| 30.0 * (f64::from(index) + 0.5) / f64::from(side);
    let circle = |index: u32| format!("{{ circle = [{}, {}, 0.4] }}", 5.0 + middle(index / side), middle(index % side));
    format!("[{}]", (0..count).map(circle).collect::<Vec<_>>().join(", "))
}
