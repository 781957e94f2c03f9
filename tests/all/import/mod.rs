//! `throng import`, on the drawings of `tests/drawings` and on WKT.

mod command;
mod forms;
mod jupedsim;

use std::path::PathBuf;

use throng::{Level, Simulation};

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
    let output = throng(folder.path(), &[&["import", "the plan"], flags].concat());
    let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), printed, said }
}

impl Outcome {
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
