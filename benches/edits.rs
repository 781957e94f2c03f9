//! How soon routes follow an edit in mid-run: the time to prepare it, and the time for which it stops the run.
//!
//! `cargo bench --no-default-features --bench edits`

use std::time::Duration;

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use throng::{Command, Level, Simulation};

/// A level, and for each edit its name, the key that it sets and the value.
const EDITS: [(&str, [[&str; 3]; 2]); 2] = [
    ("school", [["shut", "door.main-door.closes_at", "0"], ["widen", "door.west-door.width", "2.2"]]),
    (
        "stadium",
        [
            ["shut", "exit.north.closes_at", "0"],
            ["obstruct", "floor.ground.obstacles", "[{ rect = [-30, 85, -14, 87] }]"],
        ],
    ),
];
const SECONDS_IN: f64 = 3.0;

fn edits(criterion: &mut Criterion) {
    for (name, edits) in EDITS {
        let level = Level::load(name).expect("it is built in");
        let mut running = Simulation::new(&level).expect("it is sound");
        while running.time() < SECONDS_IN {
            running.step();
        }
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
        for [what, key, value] in edits {
            let edited = level.clone().with(key, value);
            let prepare = || running.editor().prepare(&edited).expect("the edit is sound");
            group.bench_function(format!("{what}/prepare"), |bencher| bencher.iter(prepare));
            let edit = prepare();
            let apply = |copy: &mut Simulation| copy.send(Command::Edit(edit.clone()));
            group.bench_function(format!("{what}/apply"), |bencher| {
                bencher.iter_batched_ref(|| running.clone(), apply, BatchSize::PerIteration)
            });
        }
    }
}

criterion_group!(benches, edits);
criterion_main!(benches);
