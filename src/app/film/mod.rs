//! Pictures and videos of a run. They are drawn frame by frame with no window, so any machine makes the same ones.

mod command;
mod ffmpeg;
mod lettering;
mod reel;
mod studio;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bevy::math::UVec2;
use bevy_egui::egui::Rect;
use throng_engine::level::Problems;
use throng_engine::simulation::Simulation;
use throng_engine::text::shown;
use throng_formats::export::Unwritten;

pub(crate) use self::command::Looks;
use self::lettering::Lettering;
use self::reel::Reel;
pub(crate) use self::reel::{PICTURES, VIDEOS};
use self::studio::Studio;
use super::frame::{Frame, Framer};
use super::plan::Plan;
use super::run::Script;
use super::view::{Pane, Trimmings, View};
use super::wanted::{Overlay, Wanted};

/// Of a picture's sides, in pixels. Every device that throng runs on can draw the longest.
pub(crate) const SIDES: std::ops::RangeInclusive<u32> = 64..=8192;

pub(crate) struct Film {
    pub path: PathBuf,
    pub size: UVec2,
    pub span: Span,
    pub trimmings: Trimmings,
    pub caption: String,
    pub(super) view: View,
    /// One, or two side by side with their names.
    pub(super) runs: Vec<(Option<String>, Script)>,
}

/// In simulated seconds.
#[derive(Clone, Copy)]
pub(crate) enum Span {
    Still(f64),
    Video {
        from: f64,
        /// `None` for the end of the run.
        to: Option<f64>,
        /// Simulated seconds to one of the video.
        speed: f64,
        frames_per_second: u16,
    },
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum FilmError {
    #[error(transparent)]
    Level(#[from] Problems),
    #[error(transparent)]
    Unwritten(#[from] Unwritten),
    /// With the cause and the remedy, as is the next.
    #[error("{0}: {1}")]
    Request(String, String),
    #[error("{0}: {1}")]
    Machine(String, &'static str),
    #[error("it was cancelled, and nothing is written")]
    Cancelled,
}

pub(crate) struct Made {
    pub path: PathBuf,
    pub frames: u32,
    /// Whatever did not go as asked.
    pub remarks: Vec<String>,
}

/// Is told the share that is done, and of what. False cancels.
pub(crate) type Watcher<'a> = &'a dyn Fn(f64, &'static str) -> bool;

/// A run, as far as it has been filmed.
struct Take {
    simulation: Simulation,
    framer: Framer,
    plan: Plan,
    frame: Arc<Frame>,
}

impl Take {
    fn new(script: &Script) -> Result<Self, Problems> {
        let (mut simulation, mut framer) = (script.begin()?, Framer::default());
        framer.is_always_exact = true;
        let frame = Arc::new(framer.frame_of_run(&mut simulation, true));
        Ok(Self { plan: Plan::new(&simulation), simulation, framer, frame })
    }

    /// To the first tick at or after `time`.
    fn go_to(&mut self, time: f64, wanted: Wanted, goes_on: impl Fn(f64) -> bool) -> Result<(), FilmError> {
        /// Trails are made of the frames of so many seconds before.
        const TRAIL: f64 = 10.0;
        let tick = (time / self.simulation.time_step() - 1e-6).ceil() as u64;
        self.framer.wanted = wanted;
        while self.simulation.tick() < tick && !self.simulation.is_over() {
            if wanted.overlays.has(Overlay::Trails) && self.simulation.time() > time - TRAIL {
                self.take_frame();
            }
            self.simulation.advance();
            goes_on(self.simulation.time() / time).then_some(()).ok_or(FilmError::Cancelled)?;
        }
        self.take_frame();
        self.simulation.failure().map_or(Ok(()), |why| Err(why.clone().into()))
    }

    fn take_frame(&mut self) {
        if self.frame.time != self.simulation.time()
            || self.frame.wanted != self.framer.wanted
            || self.frame.map.is_some()
        {
            self.frame = Arc::new(self.framer.frame_of_run(&mut self.simulation, true));
        }
        if !self.plan.is_of(&self.simulation) {
            self.plan = Plan::new(&self.simulation);
        }
    }

    fn pane<'a>(&'a self, name: Option<&'a str>, time: f64) -> Pane<'a> {
        let share_of_move = (1.0 - (self.frame.time - time) / self.frame.time_step).clamp(0.0, 1.0) as f32;
        Pane { plan: &self.plan, frame: &self.frame, share_of_move, name }
    }
}

impl Film {
    /// The file is written whole or not at all.
    pub fn make(mut self, watch: Watcher) -> Result<Made, FilmError> {
        let mut studio = Studio::new(self.size, self.runs.len())?;
        let mut reel = Reel::open(&self.path, self.size)?;
        let mut takes = self.runs.iter().map(|(_, script)| Take::new(script)).collect::<Result<Vec<_>, _>>()?;
        let times = self.times(watch)?;
        reel.begin(times.count, times.frames_per_second)?;
        let followed = self.view.settings.selected.filter(|_| self.view.settings.is_following());
        let mut lettering = Lettering::new(self.size);
        for number in 0..times.count {
            let (time, share) =
                (times.first + f64::from(number) * times.gap, f64::from(number) / f64::from(times.count));
            let goes_on =
                |of_step| if number == 0 { watch(of_step, "Running to the start") } else { watch(share, "Drawing") };
            // The camera and the legend first come to rest, and a camera may pick somebody to follow.
            const SETTLING: usize = 5;
            let gap = Duration::from_secs(1) / u32::from(times.frames_per_second);
            let mut drawn = None;
            for _ in 0..if number == 0 { SETTLING } else { 1 } {
                takes.iter_mut().try_for_each(|take| take.go_to(time, self.view.settings.wanted(), goes_on))?;
                // One that has ended shows its map on the scale of the one that goes on.
                let clock = takes.iter().map(|take| take.simulation.time()).fold(0.0, f64::max);
                for take in takes.iter_mut().filter(|take| take.simulation.is_over()) {
                    take.framer.clock = clock;
                    take.take_frame();
                }
                let panes: Vec<_> =
                    takes.iter().zip(&self.runs).map(|(take, (name, _))| take.pane(name.as_deref(), time)).collect();
                drawn = Some(lettering.lay_out(&self.caption, |painter, rect: Rect| {
                    let pictures = match number {
                        0 => self.view.pictures_at_rest(&panes, rect),
                        _ => self.view.pictures(&panes, rect, gap.as_secs_f32(), None),
                    };
                    self.view.annotate(painter, &panes, &pictures, self.trimmings);
                    pictures
                }));
            }
            let mut pixels = studio.draw(&drawn.unwrap_or_default(), lettering.pixels_per_point)?;
            lettering.paint_on(&mut pixels);
            watch(share, "Drawing").then_some(()).ok_or(FilmError::Cancelled)?;
            reel.add(&pixels).map_err(|error| if watch(share, "Drawing") { error } else { FilmError::Cancelled })?;
        }
        let end = takes.iter().try_fold(0.0, |end, take| take.simulation.is_over().then(|| take.frame.time.max(end)));
        let last_asked = if let Span::Video { to: Some(to), .. } = self.span { to } else { times.first };
        let late = end
            .filter(|end| *end + 1e-6 < last_asked)
            .map(|end| format!("The run ends at {end:.1} s, and is shown standing still from then."));
        let lost = followed.filter(|id| self.view.settings.selected != Some(*id) || !self.view.settings.is_following());
        let lost =
            lost.map(|id| format!("Person {id} is not inside for all of it, and is followed only while they are."));
        let (path, remark) = reel.finish()?;
        Ok(Made { path, frames: times.count, remarks: remark.into_iter().chain(late).chain(lost).collect() })
    }

    fn times(&self, watch: Watcher) -> Result<Times, FilmError> {
        /// Ten hours' worth.
        const MOST_FRAMES: f64 = 1_080_000.0;
        let (from, to, speed, frames_per_second) = match self.span {
            Span::Still(first) => return Ok(Times { first, gap: 0.0, count: 1, frames_per_second: 1 }),
            Span::Video { from, to, speed, frames_per_second } => (from, to, speed, frames_per_second),
        };
        let gap = speed / f64::from(frames_per_second);
        // With no end given, the last state stays for a second, to be read.
        let (end, held) = to.map_or_else(|| self.end(watch).map(|end| (end, speed)), |to| Ok((to, 0.0)))?;
        let count = ((end + held - from) / gap).round().max(1.0);
        if end <= from {
            let cause = format!("the video would begin at {from} s, and end at {end:.1} s");
            Err(FilmError::Request(cause, "begin it earlier".to_owned()))
        } else if count > MOST_FRAMES {
            Err(FilmError::Request(
                format!("the video would have {count} frames"),
                "make it shorter, or faster".to_owned(),
            ))
        } else {
            Ok(Times { first: from, gap, count: count as u32, frames_per_second })
        }
    }

    /// When the last of the runs is over.
    fn end(&self, watch: Watcher) -> Result<f64, FilmError> {
        self.runs.iter().try_fold(0.0, |end, (_, script)| {
            let mut simulation = script.begin()?;
            while !simulation.is_over() {
                simulation.advance();
                watch(simulation.share_done(), "Finding the end").then_some(()).ok_or(FilmError::Cancelled)?;
            }
            Ok(simulation.time().max(end))
        })
    }
}

/// Of the frames, in simulated seconds.
struct Times {
    first: f64,
    gap: f64,
    count: u32,
    frames_per_second: u16,
}

impl Made {
    pub fn words(&self) -> String {
        let frames = if self.frames > 1 { format!(", of {} frames", self.frames) } else { String::new() };
        let saved = format!("Saved {}{frames}.", shown(&self.path));
        self.remarks.iter().chain([&saved]).map(String::as_str).collect::<Vec<_>>().join("\n")
    }
}
