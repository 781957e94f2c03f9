//! Runs levels and watches the people in them.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Output};

use bevy::math::{DVec2, DVec3};
use throng::{Carried, Level, Person, Simulation, Summary};

/// A hall of 20 by 10 m with an exit across each end. It needs a crowd.
pub const HALL: &str = r#"
[[floor]]
id = "ground"
walkable = { rect = [0, 0, 20, 10] }

[[exit]]
id = "west"
shape = { rect = [0, 0, 0.5, 10] }

[[exit]]
id = "east"
shape = { rect = [19.5, 0, 20, 10] }
"#;

/// The default model's time step, in seconds.
pub const STEP: f64 = 0.1;

pub fn level(text: &str) -> Level {
    Level::from_text("test.toml", text)
}

/// One of the levels in `tests/faults`, each of which once gave a wrong result.
pub fn fault(name: &str) -> Level {
    Level::load(format!("{}/tests/faults/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// With people as quick through doors as those in the experiments.
pub fn brisk(level: Level) -> Level {
    level.with("simulation.urgency", "brisk")
}

/// [`HALL`] with more tables after it.
pub fn hall(more: &str) -> Level {
    level(&format!("{HALL}\n{more}"))
}

/// [`hall`], parted by a wall at x = 10 with a door called `door` in its middle.
pub fn parted_hall(door_width: f64, more: &str) -> Level {
    hall(&format!("[[door]]\nid = \"door\"\nedge = [[10, 4], [10, 6]]\nwidth = {door_width}\n{more}"))
        .with("floor.ground.walls", "[{ points = [[10, 0], [10, 10]] }]")
}

pub const MODELS: [&str; 5] = ["fuzzy", "steering", "social-force", "morse", "fuzzy-ant"];

pub fn start(level: &Level) -> Simulation {
    Simulation::new(level).unwrap_or_else(|problems| panic!("{problems}"))
}

pub fn run_until(seconds: f64, simulation: &mut Simulation) {
    while simulation.time() < seconds {
        simulation.step();
    }
}

pub fn at(seconds: f64, level: &Level) -> Simulation {
    let mut simulation = start(level);
    run_until(seconds, &mut simulation);
    simulation
}

/// Each error and warning, with its remedy.
pub fn problems(level: &Level) -> Vec<String> {
    let all = Simulation::new(level).map_or_else(|errors| errors, |simulation| simulation.warnings().clone());
    all.iter().map(ToString::to_string).collect()
}

/// The level has one problem, and that has all these words.
#[track_caller]
pub fn assert_says(level: &Level, words: &[&str]) {
    let all = problems(level);
    assert!(all.len() == 1 && words.iter().all(|word| all[0].contains(word)), "{words:?} in {all:#?}");
}

/// `THRONG_BUILDINGS=200`, or `=150..200`, tries other random buildings than the `usual` few.
pub fn seeds_of_buildings(usual: u64) -> std::ops::Range<u64> {
    let Ok(seeds) = std::env::var("THRONG_BUILDINGS") else { return 0..usual };
    let (first, end) = seeds.split_once("..").unwrap_or(("0", &seeds));
    first.parse().unwrap()..end.parse().unwrap()
}

pub fn run(level: &Level) -> Summary {
    start(level).run()
}

pub fn evacuation_time(level: &Level) -> f64 {
    let summary = run(level);
    summary.evacuation_time.unwrap_or_else(|| panic!("seed {}: left inside: {:?}", summary.seed, summary.left_inside))
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn mean_time(level: &Level, seeds: u64) -> f64 {
    mean((1..=seeds).map(|seed| evacuation_time(&level.clone().with("simulation.seed", seed))))
}

#[track_caller]
pub fn assert_near(value: f64, wanted: f64, tolerance: f64) {
    assert!((value - wanted).abs() <= tolerance, "{value} is not within {tolerance} of {wanted}");
}

pub struct Track {
    pub first_tick: u64,
    pub places: Vec<DVec3>,
    pub headings: Vec<DVec2>,
}

/// Runs to the end, and fails at the first thing that no real crowd does. Returns each id's place at every tick.
pub fn watch(level: &Level) -> (Summary, BTreeMap<u32, Track>) {
    /// People who start or are set down on top of each other have this many seconds to part.
    const SETTLE: f64 = 2.0;
    let mut simulation = start(level);
    let mut tracks: BTreeMap<u32, Track> = BTreeMap::new();
    let mut carried_at: BTreeMap<u32, f64> = BTreeMap::new();
    loop {
        let (mut people, time) = (simulation.people(), simulation.time());
        for person in &people {
            assert!(
                person.position.is_finite() && person.velocity.is_finite() && person.heading.is_finite(),
                "{person:?}"
            );
            let first_tick = simulation.tick();
            let track =
                tracks.entry(person.id).or_insert(Track { first_tick, places: Vec::new(), headings: Vec::new() });
            assert_eq!(track.first_tick + track.places.len() as u64, simulation.tick(), "{} came back", person.id);
            let speed = track.places.last().map_or(0.0, |last| last.distance(person.position) / simulation.time_step());
            assert!(speed < 4.5, "a jump at {speed} m/s at {time} s: {person:?}");
            track.places.push(person.position);
            track.headings.push(person.heading);
        }
        assert_eq!(people.len() + simulation.evacuated() as usize, tracks.len(), "somebody was lost at {time} s");
        let mut carried = simulation.world().try_query::<(&Person, &Carried)>().unwrap();
        carried_at.extend(carried.iter(simulation.world()).map(|(person, _)| (person.id, time)));
        people.retain(|person| carried_at.get(&person.id).is_none_or(|last| time > last + SETTLE));
        people.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
        for (index, one) in people.iter().enumerate().filter(|_| simulation.has_avoidance() && time >= SETTLE) {
            for other in people[index + 1..].iter().take_while(|other| other.position.x < one.position.x + 0.7) {
                let overlap = 0.65 * (one.radius + other.radius) - one.position.distance(other.position);
                assert!(overlap < 0.006, "cores overlap by {overlap} m at {time} s: {one:?} {other:?}");
            }
        }
        if simulation.is_over() {
            return (simulation.summary(), tracks);
        }
        simulation.step();
    }
}

/// Runs the program in `folder`, with no display.
pub fn throng(folder: &Path, arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
    command.current_dir(folder).args(arguments).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").output().unwrap()
}
