//! What a run has come to. Whatever needs its history comes from running it again, so a step pays for none of it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use bevy::math::Vec2;
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::{Value, json};
use throng::Export;
use throng_analysis::findings::Replay;
use throng_analysis::report::notebook;
use throng_engine::fire::{Exposures, visibility_in};
use throng_engine::measure::{self, Journey};
use throng_engine::{PersonState, Problems, Simulation, Site};
use throng_formats::export::{Frame, Frames, walkable_wkt};

use crate::errors::raise;
use crate::simulation::Run;
use crate::watch::keep_at;

/// Runs it again up to where it is now. `begin` is given it at time 0, and `watch` after each step.
fn run_again<W: Send>(
    py: Python,
    run: &mut Run,
    progress: Option<&Bound<PyAny>>,
    begin: impl FnOnce(&mut Simulation) -> Result<W, Problems>,
    watch: impl Fn(&mut W, &mut Simulation) -> Result<(), Problems> + Sync,
) -> PyResult<(Simulation, W)> {
    let (mut again, end, steered) = (run.simulation.restarted(), run.simulation.tick(), &run.steered);
    let mut commands = run.simulation.commands().to_vec().into_iter().peekable();
    let mut send_due = move |again: &mut Simulation| {
        while let Some((_, command)) = commands.next_if(|(tick, _)| *tick <= again.tick()) {
            again.send(command);
        }
    };
    send_due(&mut again);
    let mut watcher = begin(&mut again).map_err(raise)?;
    keep_at(py, progress, || {
        if again.tick() >= end {
            return Ok(None);
        }
        match steered.get(again.tick() as usize).cloned().flatten() {
            Some(velocities) => again.step_steered(move |_| velocities.to_vec()),
            None => again.step(),
        }
        send_due(&mut again);
        watch(&mut watcher, &mut again).map_err(raise)?;
        Ok(Some((again.tick() as f64 / end as f64, again.time())))
    })?;
    Ok((again, watcher))
}

/// A column of few different texts: a code for each row, and the text of each code.
#[derive(Default)]
struct Categories {
    codes: Vec<i32>,
    names: BTreeMap<String, i32>,
}

impl Categories {
    fn push(&mut self, name: &str) {
        let next = self.names.len() as i32;
        let code = self.names.get(name).copied().unwrap_or_else(|| *self.names.entry(name.to_owned()).or_insert(next));
        self.codes.push(code);
    }

    fn put_in(self, table: &Bound<PyDict>, key: &str) -> PyResult<()> {
        let mut names: Vec<_> = self.names.into_iter().collect();
        names.sort_by_key(|(_, code)| *code);
        let names: Vec<String> = names.into_iter().map(|(name, _)| name).collect();
        table.set_item(key, (PyArray1::from_vec(table.py(), self.codes), names))
    }
}

/// The columns that say who each is.
#[derive(Default)]
struct Labels {
    texts: [Categories; 5],
    groups: Vec<i64>,
}

impl Labels {
    fn push(&mut self, person: &PersonState) {
        let texts = [person.floor, person.crowd, person.occupant, person.role.name(), person.behaviour.name()];
        self.texts.iter_mut().zip(texts).for_each(|(column, text)| column.push(text));
        self.groups.push(person.group.id().into());
    }

    fn put_in(self, table: &Bound<PyDict>) -> PyResult<()> {
        let keys = ["floor", "crowd", "occupant", "role", "behaviour"];
        self.texts.into_iter().zip(keys).try_for_each(|(column, key)| column.put_in(table, key))?;
        table.set_item("group", PyArray1::from_vec(table.py(), self.groups))
    }
}

pub fn labels<'py>(py: Python<'py>, simulation: &Simulation) -> PyResult<Bound<'py, PyDict>> {
    let (mut labels, table) = (Labels::default(), PyDict::new(py));
    simulation.people().iter().for_each(|person| labels.push(person));
    labels.put_in(&table).map(|()| table)
}

#[derive(Default)]
struct Tracks {
    frames: Vec<i64>,
    ids: Vec<i64>,
    /// Time, x, y, z and speed.
    numbers: [Vec<f64>; 5],
    labels: Labels,
    /// The floor that each row goes with in PedPy, or nothing; the last of each person; and where people came onto each.
    storeys: Categories,
    last_storeys: BTreeMap<u32, u32>,
    visits: BTreeMap<u32, Vec<Vec2>>,
}

impl Tracks {
    fn add(&mut self, frame: &Frame) {
        for (person, &storey) in frame.people.iter().zip(&frame.floors) {
            self.frames.push(frame.number as i64);
            self.ids.push(person.id.into());
            // Rounded as in the files. PedPy would miss a step that ends 0.01 mm past a line.
            let at = (person.position * 1e4).round() / 1e4;
            let numbers = [frame.time, at.x, at.y, at.z, person.velocity.length()];
            self.numbers.iter_mut().zip(numbers).for_each(|(column, number)| column.push(number));
            self.labels.push(person);
            let floor = frame.venue.surfaces.get(storey as usize);
            self.storeys.push(floor.map_or("", |floor| &floor.id));
            if self.last_storeys.insert(person.id, storey) != Some(storey) && floor.is_some() {
                self.visits.entry(storey).or_default().push(frame.point(person));
            }
        }
    }
}

/// The columns by name, and under `walkable` the WKT of each storey that anybody was on.
pub fn trajectories<'py>(
    py: Python<'py>,
    run: &mut Run,
    rate: f64,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let catch_up = |(frames, tracks): &mut (Frames, Tracks), again: &mut Simulation| {
        while let Some(frame) = frames.next_due(again) {
            tracks.add(&frame);
        }
        Ok(())
    };
    let begin = |again: &mut Simulation| {
        let mut both = (Frames::new(rate, Some(&again.world().resource::<Site>().0)), Tracks::default());
        catch_up(&mut both, again).map(|()| both)
    };
    let (again, (_, tracks)) = run_again(py, run, progress, begin, catch_up)?;
    let (venue, table) = (&again.world().resource::<Site>().0, PyDict::new(py));
    table.set_item("frame", PyArray1::from_vec(py, tracks.frames))?;
    table.set_item("id", PyArray1::from_vec(py, tracks.ids))?;
    for (key, column) in ["time", "x", "y", "z", "speed"].into_iter().zip(tracks.numbers) {
        table.set_item(key, PyArray1::from_vec(py, column))?;
    }
    tracks.labels.put_in(&table)?;
    tracks.storeys.put_in(&table, "storey")?;
    let visited = tracks.visits.iter().filter(|(storey, _)| (**storey as usize) < venue.surfaces.len());
    let areas = visited.map(|(storey, visits)| (&venue.surface(*storey).id, walkable_wkt(venue, *storey, visits)));
    table.set_item("walkable", areas.collect::<BTreeMap<_, _>>()).map(|()| table)
}

/// Kind, name, time, person and direction.
pub type Crossing = (&'static str, String, f64, u32, &'static str);

pub fn crossings(simulation: &Simulation) -> Vec<Crossing> {
    let mut all = Vec::new();
    for place in measure::crossings(simulation.world()) {
        all.extend(
            place.people.iter().map(|&(time, person, way)| (place.kind, place.id.to_owned(), time, person, way)),
        );
    }
    all
}

pub fn journeys(py: Python, run: &mut Run, progress: Option<&Bound<PyAny>>) -> PyResult<String> {
    let begin = |again: &mut Simulation| {
        again.keep_journeys();
        Ok(())
    };
    let (again, ()) = run_again(py, run, progress, begin, |(), _| Ok(()))?;
    let has_gases = again.fire().is_some_and(|fire| fire.has_gases());
    let row = |Journey { id, crowd, walk, exit }| {
        let (walk, exposure) = (walk.as_ref(), again.world().resource::<Exposures>().of(id));
        json!({
            "id": id, "crowd": crowd, "start_floor": walk.map(|it| it.floor),
            "start_x": walk.map(|it| it.start[0]), "start_y": walk.map(|it| it.start[1]),
            "entered": walk.map(|it| it.entered), "premovement": walk.map(|it| it.premovement),
            "free_speed": walk.map(|it| it.free_speed), "exit": exit.map(|it| it.0), "time": exit.map(|it| it.1),
            "distance": walk.map(|it| it.distance), "delay": walk.map(|it| it.delay),
            "fed": exposure.map(|it| it.toxic_dose).filter(|_| has_gases), "heat_dose": exposure.map(|it| it.heat_dose),
            "least_visibility": exposure.map(|it| visibility_in(it.thickest)),
            "incapacitated": exposure.and_then(|it| it.fell_at),
        })
    };
    Ok(measure::journeys(again.world()).into_iter().map(row).collect::<Value>().to_string())
}

pub fn replay_page(py: Python, run: &mut Run) -> PyResult<String> {
    let catch_up = |replay: &mut Replay, again: &mut Simulation| {
        replay.catch_up(again);
        Ok(())
    };
    let (mut again, replay) = run_again(py, run, None, |again| Ok(Replay::start(again)), catch_up)?;
    Ok(notebook::replay(&replay.finish(&mut again), &again.world().resource::<Site>().0))
}

pub fn write(
    py: Python,
    run: &mut Run,
    (paths, rate): ([Option<PathBuf>; 6], f64),
    progress: Option<&Bound<PyAny>>,
) -> PyResult<()> {
    let asks: [fn(Export, PathBuf) -> Export; 6] =
        [Export::trajectories, Export::counts, Export::areas, Export::people, Export::margins, Export::report];
    let asked = asks.into_iter().zip(paths).filter_map(|(ask, path)| Some((ask, path?)));
    let (export, level) =
        (asked.fold(Export::new().frames_per_second(rate), |all, (ask, path)| ask(all, path)), run.level.clone());
    let (mut again, recording) =
        run_again(py, run, progress, |again| export.start(&level, again), |files, again| files.catch_up(again))?;
    recording.finish(&mut again).map_err(raise)
}
