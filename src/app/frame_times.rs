//! `--time-frames`: how long the whole window takes over a frame, with the camera at rest and then moving.

use std::io::Write;
use std::time::Instant;

use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;

use super::session::Session;

/// Frames that are not counted before each series, while the driver compiles its shaders.
const WARM_UP: usize = 10;

#[derive(Resource)]
pub(super) struct FrameTimes {
    /// In each series.
    frames: usize,
    began: Vec<Instant>,
}

impl FrameTimes {
    pub fn new(frames: usize) -> Self {
        Self { frames, began: Vec::new() }
    }
}

pub(super) fn take(
    mut times: ResMut<FrameTimes>,
    mut session: ResMut<Session>,
    (adapter, window): (Res<RenderAdapterInfo>, Single<&Window>),
    mut exit: MessageWriter<AppExit>,
) {
    let Some(stage) = &mut session.stage else { return };
    let series = WARM_UP + times.frames + 1;
    times.began.push(Instant::now());
    if times.began.len() > series {
        stage.view.sway(times.began.len().is_multiple_of(2));
    }
    if times.began.len() == 2 * series {
        let (people, size) = (stage.playback.status.frame.people.len(), window.physical_size());
        let mut report = format!("{people} people, {} × {}, {}\n", size.x, size.y, adapter.name);
        for (camera, began) in ["at rest", "moving"].into_iter().zip(times.began.chunks(series)) {
            let mut took: Vec<_> = began[WARM_UP..].windows(2).map(|pair| pair[1] - pair[0]).collect();
            took.sort();
            let [median, slow] = [50, 95].map(|percent| 1e3 * took[took.len() * percent / 100].as_secs_f64());
            report += &format!("camera {camera}: median {median:.1} ms, 95th percentile {slow:.1} ms\n");
        }
        std::io::stdout().write_all(report.as_bytes()).ok();
        exit.write(AppExit::Success);
    }
}
