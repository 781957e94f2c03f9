//! The timing experiments of Ilies, Sabou and Gorgan, on every core and on the GPU. Prints a Markdown table.
//!
//! `cargo bench --bench social_force`

use std::error::Error;
use std::time::Instant;

use throng::{Backend, Level, Simulation};

/// Each run is of this many simulated seconds, in which nobody has crossed yet.
const SECONDS: u32 = 15;
/// The quickest of so many runs counts, since other work on the machine only ever adds time.
const REPEATS: u32 = 2;

fn main() -> Result<(), Box<dyn Error>> {
    let scene = Level::load(concat!(env!("CARGO_MANIFEST_DIR"), "/levels/papers/social-force-crossing.toml"))?;
    let scene = scene.with("simulation.time_limit", SECONDS);
    let backends = if cfg!(feature = "gui") { &[Backend::Cpu, Backend::Gpu][..] } else { &[Backend::Cpu] };
    let each = |text: fn(&Backend) -> String| backends.iter().map(text).collect::<String>();
    let headings = each(|backend| format!(" {} (ms a step) |", backend.name().to_uppercase()));
    println!("| People | Interaction range (m) | Obstacles |{headings}");
    println!("|---:|---:|---:|{}", each(|_| "---:|".to_owned()));
    let by_crowd = [10, 100, 250, 500, 750, 1000].map(|people| (people, 2.0, 0));
    // On both back ends the cells grow with the range.
    let by_range = [1.5, 3.0, 5.0].map(|range| (1000, range, 0));
    let by_obstacles = [4, 64].map(|obstacles| (1000, 2.0, obstacles));
    for (people, range, obstacles) in by_crowd.into_iter().chain(by_range).chain(by_obstacles) {
        let level = (scene.clone().with("crowd.walkers.count", people))
            .with("models.social-force.interaction_range", range)
            .with("floor.scene.obstacles", columns(obstacles));
        print!("| {people} | {range} | {obstacles} |");
        for backend in backends {
            print!(" {:.3} |", milliseconds_a_step(&level.clone().with("simulation.backend", backend.name()))?);
        }
        println!();
    }
    Ok(())
}

fn milliseconds_a_step(level: &Level) -> Result<f64, Box<dyn Error>> {
    let (start, mut least) = (Simulation::new(level)?, f64::INFINITY);
    for _ in 0..REPEATS {
        let mut simulation = start.restarted();
        // The first step compiles the kernels, and sends the level to the device.
        simulation.step();
        let began = Instant::now();
        simulation.run();
        least = least.min(1e3 * began.elapsed().as_secs_f64() / (simulation.tick() - 1) as f64);
        if let Some(failure) = simulation.failure() {
            return Err(failure.clone().into());
        }
    }
    Ok(least)
}

/// A list of columns 0.8 m across, spread evenly over the 30 m square that the crowd has to cross.
fn columns(count: u32) -> String {
    let side = f64::from(count).sqrt().ceil() as u32;
    let middle = |index: u32| 30.0 * (f64::from(index) + 0.5) / f64::from(side);
    let circle = |index: u32| format!("{{ circle = [{}, {}, 0.4] }}", 5.0 + middle(index / side), middle(index % side));
    format!("[{}]", (0..count).map(circle).collect::<Vec<_>>().join(", "))
}
