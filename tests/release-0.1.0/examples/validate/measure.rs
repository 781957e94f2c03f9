//! Flow, density and speed from trajectories, taken as they were from the real people's.

use throng::{Level, Problems, Simulation};

use super::rigs::{Rect, Rig, speed_at_density};

const FRAMES_PER_SECOND: f64 = 10.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    /// People a second between the 10th and the 90th percentile of crossings.
    pub flow: f64,
    /// Means in the window while the middle half of the crowd passes it.
    pub density: f64,
    pub speed: f64,
    pub left_inside: u32,
}

/// One person's place in each frame from the first.
type Track = Vec<[f64; 2]>;

/// The mean figures of a rig over `seeds`, with some of the level's values changed.
pub fn replay(rig: &Rig, settings: &[(String, String)], seeds: std::ops::Range<u64>) -> Result<Figures, Problems> {
    let level = Level::from_text(&rig.name, &rig.level);
    let level = settings.iter().fold(level, |level, (key, value)| level.with(key, value));
    let (mut mean, runs) = (Figures::default(), (seeds.end - seeds.start) as f64);
    for seed in seeds {
        let mut simulation = Simulation::new(&level.clone().with("simulation.seed", seed))?;
        simulation.set_parallel(false);
        let tracks = record(&mut simulation);
        let (density, speed) = rig.window.map_or((0.0, 0.0), |window| density_and_speed(&tracks, window));
        mean.flow += flow(&tracks) / runs;
        mean.density += density / runs;
        mean.speed += speed / runs;
        mean.left_inside += simulation.head_count() - simulation.evacuated();
    }
    Ok(mean)
}

/// That of the real run or, for a corridor with none, the measured speed at the density that was simulated.
pub fn real_speed(rig: &Rig, figures: Figures) -> Option<f64> {
    rig.window.map(|_| rig.real_speed.unwrap_or_else(|| speed_at_density(figures.density, rig.is_two_way)))
}

/// The relative error of each figure that was measured in the real run.
pub fn errors(rig: &Rig, figures: Figures) -> impl Iterator<Item = f64> + use<> {
    [(figures.flow, rig.real_flow), (figures.speed, real_speed(rig, figures))]
        .into_iter()
        .filter_map(|(ours, real)| Some(ours / real? - 1.0))
}

fn record(simulation: &mut Simulation) -> Vec<Track> {
    let steps_a_frame = (1.0 / FRAMES_PER_SECOND / simulation.time_step()).round() as u64;
    let mut tracks = vec![Track::new(); simulation.head_count() as usize];
    while !simulation.is_over() {
        if simulation.tick().is_multiple_of(steps_a_frame) {
            for person in simulation.people() {
                tracks[person.id as usize - 1].push([person.position.x, person.position.y]);
            }
        }
        simulation.step();
    }
    tracks
}

/// The frames in which people first cross the line at `y`, in order.
fn crossings(tracks: &[Track], y: f64) -> Vec<usize> {
    let first = |track: &Track| track.windows(2).position(|step| (step[0][1] > y) != (step[1][1] > y));
    let mut frames: Vec<usize> = tracks.iter().filter_map(first).map(|frame| frame + 1).collect();
    frames.sort_unstable();
    frames
}

fn rank(count: usize, share: f64) -> usize {
    (share * (count - 1) as f64).round() as usize
}

fn flow(tracks: &[Track]) -> f64 {
    let frames = crossings(tracks, 0.0);
    if frames.len() < 10 {
        return 0.0;
    }
    let [first, last] = [0.1, 0.9].map(|share| rank(frames.len(), share));
    (last - first) as f64 * FRAMES_PER_SECOND / (frames[last] - frames[first]) as f64
}

fn density_and_speed(tracks: &[Track], [x0, y0, x1, y1]: Rect) -> (f64, f64) {
    /// Speed is taken over this many frames before and after.
    const REACH: usize = 3;
    let frames = crossings(tracks, y0.midpoint(y1));
    if frames.len() < 10 {
        return (0.0, 0.0);
    }
    let [start, end] = [0.25, 0.75].map(|share| frames[rank(frames.len(), share)].max(REACH));
    let (mut seen, mut metres) = (0.0, 0.0);
    for stretch in
        tracks.iter().flat_map(|track| track.windows(2 * REACH + 1).take(end + 1 - REACH).skip(start - REACH))
    {
        let ([x, y], before, after) = (stretch[REACH], stretch[0], stretch[2 * REACH]);
        if (x0..=x1).contains(&x) && (y0..=y1).contains(&y) {
            seen += 1.0;
            metres += (after[0] - before[0]).hypot(after[1] - before[1]);
        }
    }
    let density = seen / (end - start + 1) as f64 / ((x1 - x0) * (y1 - y0));
    (density, metres / f64::max(seen, 1.0) * FRAMES_PER_SECOND / (2 * REACH) as f64)
}
