//! What must hold in any building. `THRONG_MAZES=1000` tries more than the usual few.

use crate::common::{level, watch};
use crate::maze::Maze;

const CORE: f64 = 0.13;

/// [`watch`] sees that nobody is lost, jumps or overlaps another, and that every value is finite.
fn watch_walls(maze: &Maze, level: &throng::Level) -> throng::Summary {
    let (summary, tracks) = watch(level);
    for (id, track) in &tracks {
        // A step is shorter than a core is wide, so whoever keeps this clear has crossed nothing.
        for place in track.places.iter().skip(20).filter(|place| place.z < 2.4) {
            assert!(
                maze.clearance(*place) > CORE - 0.003,
                "seed {}: person {id} is in a wall at {place}",
                summary.seed
            );
        }
    }
    summary
}

#[test]
fn opposed_crowds_empty_random_mazes_with_no_physical_fault() {
    let count = std::env::var("THRONG_MAZES").map_or(30, |count| count.parse().unwrap());
    let fails = |seed: &u64| {
        let maze = Maze::new(*seed);
        let outcome = std::panic::catch_unwind(|| watch_walls(&maze, &level(&maze.level)).evacuation_time);
        let has_failed = !matches!(outcome, Ok(Some(_)));
        if has_failed {
            let copy = format!("{}/maze-{seed}.toml", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&copy, &maze.level).unwrap();
            eprintln!("failed: {copy}");
        }
        has_failed
    };
    let failed = std::thread::scope(|scope| {
        let halves =
            [0, 1].map(|first| scope.spawn(move || (first..count).step_by(2).filter(fails).collect::<Vec<u64>>()));
        halves.map(|half| half.join().unwrap()).concat()
    });
    assert!(failed.is_empty(), "seeds {failed:?}");
}

#[test]
fn walls_hold_without_avoidance_for_runners_at_the_longest_step() {
    for seed in 0..15 {
        let maze = Maze::new(seed);
        let hurried = level(&maze.level)
            .with("simulation.avoidance", false)
            .with("crowd.0.speed", 2.5)
            .with("simulation.time_step", 0.1);
        assert!(watch_walls(&maze, &hurried).evacuation_time.is_some(), "seed {seed}");
    }
}

#[test]
fn wanderers_keep_moving_through_random_mazes() {
    for seed in 0..10 {
        let maze = Maze::new(seed);
        let text: String = maze
            .level
            .lines()
            .map(|line| if line.starts_with("exit =") { "goal = \"wander\"" } else { line })
            .map(|line| format!("{line}\n"))
            .collect();
        let few = level(&text).with("simulation.time_limit", 150).with("crowd.0.count", 5).with("crowd.1.count", 5);
        assert_eq!(watch_walls(&maze, &few).left_inside.len(), 10);
        for (id, track) in watch(&few).1 {
            let last_minute: f64 = track.places.windows(2).rev().take(1200).map(|step| step[0].distance(step[1])).sum();
            assert!(
                last_minute > 10.0,
                "seed {seed}: person {id} walked only {last_minute} m, to {:?}",
                track.places.last()
            );
        }
    }
}
