//! A step with a model that is a Python function.

use std::sync::{Arc, OnceLock};

use bevy::math::Vec2;
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use throng_engine::Simulation;
use throng_engine::models::Mover;

/// The velocities that a model gave in one step.
pub type Steered = Arc<[Vec2]>;

/// If the model raises an exception, everybody stands for that step.
pub fn step(simulation: &mut Simulation, model: &Arc<Py<PyAny>>) -> (Steered, PyResult<()>) {
    let (answer, time) = (Arc::new(OnceLock::new()), simulation.time());
    let (own, model) = (Arc::clone(&answer), Arc::clone(model));
    simulation.step_steered(move |movers| {
        own.get_or_init(|| Python::attach(|py| ask(model.bind(py), movers, time))).as_ref().cloned().unwrap_or_default()
    });
    match Arc::into_inner(answer).and_then(OnceLock::into_inner).transpose() {
        Ok(velocities) => (velocities.unwrap_or_default().into(), Ok(())),
        Err(exception) => (Steered::default(), Err(exception)),
    }
}

/// The model is given one flat array, in the columns that `throng.crowd.Crowd` names.
fn ask(model: &Bound<PyAny>, movers: &[Mover], time: f64) -> PyResult<Vec<Vec2>> {
    let row = |mover: &Mover| {
        let vectors =
            [mover.velocity, mover.desired_velocity, mover.suggested_velocity, mover.nearest_wall.unwrap_or(Vec2::NAN)];
        let numbers = [mover.radius, mover.density, mover.distance_ahead.unwrap_or(f32::INFINITY)];
        let small = vectors.into_iter().flat_map(|vector| vector.to_array()).chain(numbers).map(f64::from);
        [f64::from(mover.id)].into_iter().chain(mover.position.to_array()).chain(small)
    };
    let given = model.call1((PyArray1::from_iter(model.py(), movers.iter().flat_map(row)), time))?;
    let given: PyReadonlyArray2<f32> = given.extract()?;
    Ok(given.as_array().rows().into_iter().map(|row| Vec2::new(row[0], row[1])).collect())
}
