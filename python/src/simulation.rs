//! A run, to be stepped, read and changed.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use bevy::math::DVec2;
use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use throng_engine::level::suggest;
use throng_engine::{Command, Entered, Goal, Models, ProblemKind};

use crate::errors::{Listed, listed, raise, refuse};
use crate::level::Level;
use crate::results;
use crate::steering::{self, Steered};
use crate::watch::keep_at;

#[derive(Clone)]
pub struct Run {
    pub simulation: throng_engine::Simulation,
    /// As it was at time 0.
    pub level: throng_engine::Level,
    /// What a Python model gave, by step.
    pub steered: Vec<Option<Steered>>,
}

#[pyclass(frozen, module = "throng._native")]
pub struct Simulation(Mutex<Run>);

impl Simulation {
    /// It never waits: whoever has the run may be waiting for the interpreter.
    fn lock(&self) -> PyResult<MutexGuard<'_, Run>> {
        self.0.try_lock().map_err(|why| match why {
            TryLockError::WouldBlock => PyRuntimeError::new_err(
                "the simulation is in the middle of a step or a run: use it from one thread, and not from its own model \
                or its `progress`. To act while it runs, call `step` in a loop",
            ),
            TryLockError::Poisoned(_) => PyRuntimeError::new_err("the simulation has failed: start another"),
        })
    }

    fn send(&self, command: Command) -> PyResult<()> {
        self.lock()?.simulation.try_send(command).map_err(raise)
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, level: Level, is_parallel: bool) -> PyResult<Self> {
        let mut simulation = py.detach(|| throng_engine::Simulation::new(&level.0)).map_err(raise)?;
        simulation.set_parallel(is_parallel);
        Ok(Self(Mutex::new(Run { simulation, level: level.0, steered: Vec::new() })))
    }

    fn copy(&self) -> PyResult<Self> {
        Ok(Self(Mutex::new(self.lock()?.clone())))
    }

    /// Makes so many steps, or fewer if it `stops_when_over`.
    fn advance(
        &self,
        py: Python,
        mut steps: u64,
        stops_when_over: bool,
        model: Option<Py<PyAny>>,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<()> {
        let (mut run, model) = (self.lock()?, model.map(Arc::new));
        let Run { simulation, steered, .. } = &mut *run;
        keep_at(py, progress.as_ref(), || {
            if steps == 0 || stops_when_over && simulation.is_over() {
                return Ok(None);
            }
            steps -= 1;
            if let Some(model) = &model {
                steered.resize(simulation.tick() as usize, None);
                let (velocities, outcome) = steering::step(simulation, model);
                steered.push(Some(velocities));
                outcome?;
            } else {
                simulation.step();
            }
            Ok((steps > 0).then(|| (simulation.share_done(), simulation.time())))
        })
    }

    /// The steps made, the time and the length of a step.
    fn clock(&self) -> PyResult<(u64, f64, f64)> {
        let simulation = &self.lock()?.simulation;
        Ok((simulation.tick(), simulation.time(), simulation.time_step()))
    }

    /// Everybody, those who are out, and whether it is over.
    fn standing(&self) -> PyResult<(u32, u32, bool)> {
        let simulation = &self.lock()?.simulation;
        Ok((simulation.head_count(), simulation.evacuated(), simulation.is_over()))
    }

    /// Those of the level, and the doubts about a run that is over.
    fn warnings(&self) -> PyResult<(Listed, Listed)> {
        let simulation = &self.lock()?.simulation;
        Ok((listed(simulation.warnings()), listed(&simulation.doubts())))
    }

    /// Ids, and then x, y and z for each in turn.
    fn positions<'py>(&self, py: Python<'py>) -> PyResult<Positions<'py>> {
        let (ids, places) = crate::positions::by_id(self.lock()?.simulation.world());
        Ok((PyArray1::from_vec(py, ids), PyArray1::from_vec(py, places.into_flattened())))
    }

    /// Velocity, heading, radius and free speed for each in turn.
    fn bodies<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let run = self.lock()?;
        let rows = run.simulation.people().into_iter();
        let rows = rows.map(|it| [it.velocity.x, it.velocity.y, it.heading.x, it.heading.y, it.radius, it.free_speed]);
        Ok(PyArray1::from_vec(py, rows.collect::<Vec<_>>().into_flattened()))
    }

    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        results::labels(py, &self.lock()?.simulation)
    }

    /// As JSON.
    fn summary(&self, py: Python) -> PyResult<String> {
        let simulation = &mut self.lock()?.simulation;
        Ok(py.detach(|| serde_json::json!(simulation.summary()).to_string()))
    }

    fn crossings(&self) -> PyResult<Vec<results::Crossing>> {
        Ok(results::crossings(&self.lock()?.simulation))
    }

    fn trajectories<'py>(
        &self,
        py: Python<'py>,
        rate: f64,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        results::trajectories(py, &mut *self.lock()?, rate, progress.as_ref())
    }

    /// As JSON.
    fn journeys(&self, py: Python, progress: Option<Bound<PyAny>>) -> PyResult<String> {
        results::journeys(py, &mut *self.lock()?, progress.as_ref())
    }

    fn replay_page(&self, py: Python) -> PyResult<String> {
        results::replay_page(py, &mut *self.lock()?)
    }

    /// The paths are of trajectories, counts, areas, people, margins and the report.
    fn write(
        &self,
        py: Python,
        paths: [Option<PathBuf>; 6],
        rate: f64,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<()> {
        results::write(py, &mut *self.lock()?, (paths, rate), progress.as_ref())
    }

    fn edit(&self, py: Python, level: Level) -> PyResult<Listed> {
        let simulation = &mut self.lock()?.simulation;
        let edited = py.detach(|| {
            let edit = simulation.editor().prepare(&level.0)?;
            let warnings = listed(edit.warnings());
            simulation.try_send(Command::Edit(edit)).map(|()| warnings)
        });
        edited.map_err(raise)
    }

    fn add_person(&self, crowd: String, floor: String, point: [f64; 2]) -> PyResult<Option<u32>> {
        self.send(Command::AddPerson { crowd, floor, position: point.into() })?;
        Ok(self.lock()?.simulation.messages::<Entered>().last().map(|entered| entered.person))
    }

    fn remove_person(&self, id: u32) -> PyResult<()> {
        self.send(Command::RemovePerson(id))
    }

    /// `name` is that of an exit, or with a `point` that of a floor.
    fn set_goal(&self, id: u32, kind: &str, name: String, point: [f64; 2]) -> PyResult<()> {
        let goal = match kind {
            "exit" => Goal::Exit(name),
            "place" => Goal::Place(name, DVec2::from(point)),
            "any" => Goal::AnyExit,
            "wander" => Goal::Wander,
            _ => Goal::Own,
        };
        self.send(Command::SetGoal(id, goal))
    }

    fn scale_speed(&self, id: u32, factor: f64) -> PyResult<()> {
        self.send(Command::ScaleSpeed(id, factor))
    }

    fn set_avoidance(&self, is_on: bool) -> PyResult<()> {
        self.send(Command::SetAvoidance(is_on))
    }

    fn set_model(&self, name: &str) -> PyResult<()> {
        let Run { simulation, level, .. } = &mut *self.lock()?;
        let remedy = || suggest(name, Models::default().names().collect::<Vec<_>>());
        let unknown =
            || refuse(ProblemKind::UnknownName, level.file(), format!("there is no model `{name}`"), remedy());
        simulation.try_send(Command::SetModel(simulation.model_named(name).ok_or_else(unknown)?)).map_err(raise)
    }
}

type Positions<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<f64>>);
