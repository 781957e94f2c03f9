//! Each stage of the tick on a hall of 10,000 people, and whole runs.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use criterion::{Criterion, criterion_group, criterion_main};
use throng::{CrowdPlugin, Level, Simulation, Stage, Tick};

const STAGES: [Stage; 9] = [
    Stage::Spawn,
    Stage::Index,
    Stage::Perceive,
    Stage::Decide,
    Stage::Route,
    Stage::Steer,
    Stage::Move,
    Stage::Leave,
    Stage::Measure,
];
/// The crowd is under way after the first, and nobody has reached the exit after the second.
const TICKS: (u32, u32) = (50, 300);

#[derive(Resource)]
struct Stopwatch {
    started: Instant,
    total: Duration,
}

fn hall() -> Level {
    Level::from_text("hall", include_str!("../levels/speed/hall-10000.toml"))
}

/// The crowd, under way, with a stopwatch round one stage.
fn watching(plugin: &CrowdPlugin, stage: usize) -> App {
    let start = |mut watch: ResMut<Stopwatch>| watch.started = Instant::now();
    let stop = |mut watch: ResMut<Stopwatch>| watch.total = watch.total + watch.started.elapsed();
    let start = STAGES[..stage].iter().fold(start.before(STAGES[stage]), |start, earlier| start.after(*earlier));
    let stop = STAGES[stage + 1..].iter().fold(stop.after(STAGES[stage]), |stop, later| stop.before(*later));
    let mut app = App::new();
    app.add_plugins(plugin.clone())
        .insert_resource(Stopwatch { started: Instant::now(), total: Duration::ZERO })
        .add_systems(Tick, (start, stop).chain());
    (0..TICKS.0).for_each(|_| app.world_mut().run_schedule(Tick));
    app
}

fn stages(criterion: &mut Criterion) {
    let plugin = CrowdPlugin::new(&hall()).unwrap();
    for (index, stage) in STAGES.iter().enumerate() {
        let (mut app, mut tick) = (watching(&plugin, index), TICKS.0);
        let mut next = || {
            if tick == TICKS.1 {
                (app, tick) = (watching(&plugin, index), TICKS.0);
            }
            tick += 1;
            app.world_mut().resource_mut::<Stopwatch>().total = Duration::ZERO;
            app.world_mut().run_schedule(Tick);
            app.world().resource::<Stopwatch>().total
        };
        // Ten ticks hold one search of the routes. Criterion would ask for hours of ticks to fill its time with a stage
        // that takes a microsecond, so each of its samples is the mean of these.
        criterion.bench_function(&format!("stage/{stage:?}"), |bencher| {
            bencher.iter_custom(|count| (0..10).map(|_| next()).sum::<Duration>().mul_f64(count as f64 / 10.0));
        });
    }
}

fn runs(criterion: &mut Criterion) {
    let built_in = ["two-crowds", "school"].map(|name| (name, Level::load(name).unwrap()));
    for (name, level) in built_in.into_iter().chain([("hall-10000", hall())]) {
        criterion.bench_function(&format!("load/{name}"), |bencher| bencher.iter(|| Simulation::new(&level).unwrap()));
        let start = Simulation::new(&level).unwrap();
        criterion.bench_function(&format!("run/{name}"), |bencher| bencher.iter(|| start.restarted().run()));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(1)).measurement_time(Duration::from_secs(1));
    targets = stages, runs
}
criterion_main!(benches);
