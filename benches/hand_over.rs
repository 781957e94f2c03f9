//! The CPU time that it takes to hand 100,000 people to the renderer, a frame. It needs a graphics driver.
//!
//! `cargo bench --bench hand_over`

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use throng::{HandOver, Level};

/// Times `work` alone, each time after `prepare`.
fn timed<T>(rig: &mut HandOver, count: u64, prepare: fn(&mut HandOver), work: impl Fn(&mut HandOver) -> T) -> Duration {
    let once = |_| {
        prepare(rig);
        let began = Instant::now();
        let outcome = std::hint::black_box(work(rig));
        let took = began.elapsed();
        drop(outcome);
        rig.flush();
        took
    };
    (0..count).map(once).sum()
}

fn hand_over(criterion: &mut Criterion) {
    let level = Level::load(concat!(env!("CARGO_MANIFEST_DIR"), "/levels/speed/hall-100000.toml")).unwrap();
    let mut group = criterion.benchmark_group("100,000 people");
    // Each frame needs a tick before it, which takes far longer than what is timed.
    let brief = Duration::from_millis(100);
    group.sampling_mode(SamplingMode::Flat).sample_size(10).warm_up_time(brief).measurement_time(10 * brief);
    for (view, is_3d) in [("2D", false), ("3D", true)] {
        let rig = &mut HandOver::new(&level, is_3d).unwrap();
        assert_eq!(rig.copy_out(), 100_000);
        let copy_out = |rig: &mut HandOver| _ = rig.copy_out();
        group.bench_function(format!("send, {view}"), |bencher| {
            bencher.iter_custom(|count| timed(rig, count, copy_out, HandOver::send));
        });
        if is_3d {
            group.bench_function("find contacts", |bencher| bencher.iter(|| rig.find_contacts()));
            group.bench_function("copy out", |bencher| {
                bencher.iter_custom(|count| timed(rig, count, HandOver::step, HandOver::copy_out));
            });
        }
    }
}

criterion_group!(benches, hand_over);
criterion_main!(benches);
