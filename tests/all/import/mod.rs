//! `throng import`, on drawings, on WKT and on IFC models.

mod command;
mod faults;
mod forms;
mod ifc;
mod jupedsim;
pub mod model;
mod revisions;
mod sketch;
mod storeys;

use std::path::PathBuf;

use throng::{Level, Simulation, Summary};

use crate::common::{assert_near, level, run, throng};

pub fn drawing(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("tests/drawings/{name}.dxf"))
}

pub struct Outcome {
    pub status: i32,
    /// The level, or the list of layers.
    pub printed: String,
    pub said: String,
}

pub fn import(name: &str, flags: &[&str]) -> Outcome {
    import_bytes(&std::fs::read(drawing(name)).unwrap(), flags)
}

pub fn import_bytes(plan: &[u8], flags: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("the plan"), plan).unwrap();
    Outcome::of(throng(folder.path(), &[&["import", "the plan"], flags].concat()))
}

impl Outcome {
    fn of(output: std::process::Output) -> Self {
        let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap(), printed, said }
    }

    #[track_caller]
    pub fn says(self, status: i32, phrases: &[&str]) -> Self {
        assert!(self.status == status && phrases.iter().all(|phrase| self.said.contains(phrase)), "{}", self.said);
        self
    }

    #[track_caller]
    fn with(&self, more: &str) -> Level {
        assert_eq!(self.status, 0, "{}", self.said);
        level(&format!("{}\n{more}", self.printed))
    }

    fn table(&self) -> toml::Table {
        self.printed.parse().unwrap()
    }

    /// Its tables of one kind.
    fn all(&self, kind: &str) -> Vec<toml::Value> {
        self.table().get(kind).and_then(toml::Value::as_array).cloned().unwrap_or_default()
    }

    fn ids(&self, kind: &str) -> Vec<String> {
        self.all(kind).iter().map(|table| table["id"].as_str().unwrap().to_owned()).collect()
    }

    /// What `check --json` says of it.
    fn survey(&self) -> serde_json::Value {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("level.toml"), &self.printed).unwrap();
        serde_json::from_slice(&throng(folder.path(), &["check", "level.toml", "--json"]).stdout).unwrap()
    }

    /// It runs as it is, with no warning, and everybody gets out.
    #[track_caller]
    fn empties(&self) -> Summary {
        let mut simulation =
            Simulation::new(&self.with("")).unwrap_or_else(|problems| panic!("{problems}{}", self.printed));
        assert_eq!(simulation.warnings().to_string(), "", "{}", self.printed);
        let summary = simulation.run();
        assert!(summary.people > 0 && summary.evacuated == summary.people, "{}", self.printed);
        summary
    }

    /// The engine's own measure of the floor, from the density of one person who stands at `free`.
    #[track_caller]
    fn has_area(self, free: [f64; 2], area: f64, tolerance: f64) -> Self {
        let all = "[[area]]\nid = 'all'\nshape = { rect = [-99, -99, 99, 99] }";
        let level = self.with(&format!("[[crowd]]\npositions = [{free:?}]\nspeed = 0\ngoal = 'wander'\n{all}"));
        let summary = run(&level.with("simulation.time_limit", 0.5));
        assert_near(1.0 / summary.areas["all"].peak_density, area, tolerance);
        self
    }

    #[track_caller]
    fn has_solid_at(self, places: &[[f64; 2]]) -> Self {
        let level = self.with(&format!("[[crowd]]\npositions = {places:?}\ngoal = 'wander'"));
        let problems = Simulation::new(&level).err().expect("every place is walkable");
        assert_eq!(
            problems.iter().filter(|problem| problem.remedy.contains("move it")).count(),
            places.len(),
            "{problems}"
        );
        self
    }
}
