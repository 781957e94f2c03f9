//! Adds a model from outside the crate, and compares it with the default one on a built-in level.

use bevy::math::Vec2;
use throng::{Level, Model, Models, ParameterTable, Problems, Simulation, Walker};

/// Keeps a time gap to whoever is ahead, and leans away from those who are near.
#[derive(Clone)]
struct TimeGap {
    seconds: f32,
    shyness: f32,
}

impl Model for TimeGap {
    const NAME: &'static str = "time-gap";

    fn new(parameters: &mut ParameterTable) -> Self {
        Self {
            seconds: parameters.number("seconds", 1.0, 0.1..=5.0),
            shyness: parameters.number("shyness", 0.5, 0.0..=5.0),
        }
    }

    fn steer(&self, walker: &Walker) -> Vec2 {
        let (route, free_speed) = walker.desired_velocity.normalize_and_length();
        let mut lean = Vec2::ZERO;
        let mut speed = free_speed;
        for other in walker.neighbours(2.0) {
            let (towards, distance) = other.offset.normalize_and_length();
            lean -= towards * (1.0 - distance / 0.6).max(0.0);
            if towards.dot(route) > 0.0 && route.perp_dot(other.offset).abs() < walker.radius {
                speed = speed.min(((distance - walker.radius - other.radius) / self.seconds).max(0.1));
            }
        }
        (route + self.shyness * lean).normalize_or_zero() * speed
    }
}

fn main() -> Result<(), Problems> {
    let models = Models::default().with::<TimeGap>();
    let level = Level::load("two-crowds")?.with("models.time-gap.seconds", 0.8);
    for name in ["fuzzy", TimeGap::NAME] {
        let summary = Simulation::with_models(&level.clone().with("simulation.model", name), &models)?.run();
        println!("{name}: {} of {} out after {:.1} s", summary.evacuated, summary.people, summary.simulated_time);
    }
    Ok(())
}
