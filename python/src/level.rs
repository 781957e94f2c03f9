//! A level's text and settings, and the keys that its elements declare.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::{Value as Json, json};
use throng::{Import, LayerUse};
use throng_analysis::report::notebook;
use throng_analysis::study::with_settings;
use throng_engine::level::{BUILT_IN, Node, Report, Value, suggest};
use throng_engine::{Elements, Field, Form, ProblemKind, Simulation};
use throng_formats::export::WholeFile;

use crate::errors::{Listed, listed, raise, refuse, unwritten};

const USES: [(&str, LayerUse); 8] = [
    ("walls", LayerUse::Walls),
    ("doors", LayerUse::Doors),
    ("exits", LayerUse::Exits),
    ("walkable", LayerUse::Walkable),
    ("obstacles", LayerUse::Obstacles),
    ("crowds", LayerUse::Crowds),
    ("windows", LayerUse::Windows),
    ("stairs", LayerUse::Stairs),
];

#[pyclass(frozen, from_py_object, module = "throng._native")]
#[derive(Clone)]
pub struct Level(pub throng_engine::Level);

#[pymethods]
impl Level {
    #[new]
    fn new(name: &str, text: &str, folder: PathBuf, settings: Vec<String>) -> Self {
        let level = throng_engine::Level::from_text(name, text).in_folder(folder);
        Self(settings.into_iter().fold(level, throng_engine::Level::with_setting))
    }

    /// What [`Self::new`] takes.
    fn parts(&self) -> (&str, &str, PathBuf, Vec<String>) {
        (self.0.file(), self.0.text(), self.0.folder().to_owned(), self.0.settings().to_vec())
    }

    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Self> {
        throng_engine::Level::load(path).map(Self).map_err(raise)
    }

    /// Each of `layers` is a use and a layer's name. Gives the level's text, notes and warnings.
    #[staticmethod]
    fn import_plan(
        py: Python,
        path: PathBuf,
        storeys: Vec<(PathBuf, f64)>,
        layers: Vec<(String, String)>,
        unit: Option<String>,
        scale: Option<f64>,
        occupancy: Option<f64>,
    ) -> PyResult<(String, Vec<String>, Listed)> {
        let use_of = |(named, layer): (String, String)| {
            let unknown = || {
                let (cause, remedy) = (format!("a layer cannot hold `{named}`"), suggest(&named, USES.map(|it| it.0)));
                refuse(ProblemKind::UnknownKey, &path.display().to_string(), cause, remedy)
            };
            Ok((layer, USES.iter().find(|(own, _)| *own == named).ok_or_else(unknown)?.1))
        };
        let layers = layers.into_iter().map(use_of).collect::<PyResult<Vec<_>>>()?;
        let made = py.detach(|| {
            let plan = storeys.iter().try_fold(Import::open(&path)?, |plan, (file, up)| plan.with_storey(file, *up))?;
            let plan = layers.iter().try_fold(plan, |plan, (layer, holds)| plan.with_layer(layer, *holds))?;
            let plan = unit.iter().try_fold(plan, |plan, unit| plan.with_unit(unit))?;
            let plan = scale.into_iter().try_fold(plan, Import::with_scale)?;
            occupancy.into_iter().try_fold(plan, Import::with_occupancy)?.make_level()
        });
        made.map(|made| (made.text, made.notes, listed(&made.warnings))).map_err(raise)
    }

    /// Its text with these settings written in.
    fn text_with(&self, settings: Vec<String>) -> PyResult<String> {
        with_settings(self.0.text(), &settings).ok_or_else(|| self.why_unreadable())
    }

    /// Its text with one more table, in a list that is written in brackets.
    fn with_element(&self, kind: &str, table: &str) -> PyResult<String> {
        let added = || {
            let mut level: toml_edit::DocumentMut = self.0.text().parse().ok()?;
            level.get_mut(kind)?.as_array_mut()?.push(table.parse::<toml_edit::Value>().ok()?);
            Some(level.to_string())
        };
        added().ok_or_else(|| self.why_unreadable())
    }

    fn ids_of(&self, kind: &str) -> Vec<String> {
        self.0.values().ids(kind)
    }

    fn ids_in_a_run(&self, kind: &str) -> Vec<String> {
        self.0.values().ids_in_a_run(kind)
    }

    /// As JSON.
    fn value(&self, key: &str) -> Option<String> {
        self.0.values().get(key).map(|node| as_json(node).to_string())
    }

    fn check(&self, py: Python) -> Listed {
        py.detach(|| listed(&Simulation::new(&self.0).map_or_else(|errors| errors, |run| run.warnings().clone())))
    }

    fn plans(&self, py: Python) -> Option<String> {
        py.detach(|| notebook::plans(&self.0))
    }

    #[staticmethod]
    fn write(path: PathBuf, text: &str) -> PyResult<()> {
        WholeFile::save(&path, text.as_bytes()).map_err(|failure| unwritten(&failure))
    }
}

impl Level {
    fn why_unreadable(&self) -> PyErr {
        let mut report = Report::default();
        self.0.read(&mut report);
        match self.0.problems(report) {
            problems if problems.has_errors() => raise(problems),
            _ => refuse(
                ProblemKind::Conflict,
                self.0.file(),
                "the change cannot be written into its text",
                "make it by hand",
            ),
        }
    }
}

fn as_json(node: &Node) -> Json {
    match &node.value {
        Value::Text(text) => json!(text),
        Value::Whole(number) => json!(number),
        Value::Decimal(number) => json!(number),
        Value::Switch(is_on) => json!(is_on),
        Value::Date => Json::Null,
        Value::List(items) => items.iter().map(as_json).collect(),
        Value::Table(entries) => entries.iter().map(|entry| (entry.key.clone(), as_json(&entry.node))).collect(),
    }
}

/// Each with what it shows.
#[pyfunction]
pub fn built_in_levels() -> Vec<(&'static str, String)> {
    BUILT_IN.iter().map(|level| (level.name, level.description().to_string())).collect()
}

/// As JSON.
#[pyfunction]
pub fn element_kinds() -> String {
    let elements = Elements::default();
    let kinds =
        elements.kinds().map(|kind| json!({ "key": kind.key, "purpose": kind.purpose, "fields": fields(kind.fields) }));
    kinds.collect::<Json>().to_string()
}

fn fields(all: &[Field]) -> Json {
    let of = |field: &Field| {
        let Field { key, meaning, unit, is_required, .. } = *field;
        let left_out = field.when_left_out();
        json!({ "key": key, "form": form(field.form), "meaning": meaning, "unit": unit, "left_out": left_out, "is_required": is_required })
    };
    all.iter().map(of).collect()
}

fn form(form_of_field: Form) -> Json {
    match form_of_field {
        Form::Choice(names) => json!({ "name": "Choice", "choices": names }),
        Form::Table(keys) => json!({ "name": "Table", "fields": fields(keys) }),
        Form::List(item) => json!({ "name": "List", "item": form(*item) }),
        other => json!({ "name": format!("{other:?}") }),
    }
}
