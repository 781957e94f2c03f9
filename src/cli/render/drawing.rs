//! What `throng render` does, in a build that can draw.

use std::path::Path;
use std::sync::atomic::Ordering;

use throng_engine::level::printable;
use throng_engine::simulation::Simulation;

use super::{QualityFlag, RenderArgs};
use crate::app::film::{Film, FilmError, Looks, PICTURES, SIDES, Span, VIDEOS};
use crate::app::{Dimensions, Quality, Trimmings};
use crate::cli::args::ViewFlag;
use crate::cli::{Bar, DONE, Failure, INTERRUPTED, interrupt, note, run, start};

pub(in crate::cli) fn render(args: &RenderArgs) -> Result<u8, Failure> {
    run::inputs(&args.level).output(&args.output, "a picture or a video", &[&PICTURES[..], &VIDEOS].concat())?;
    if !args.size.iter().all(|side| SIDES.contains(side)) {
        let remedy = format!("give each side from {} to {} pixels", SIDES.start(), SIDES.end());
        return Err(Failure::Usage(format!("a size of {}x{} cannot be drawn", args.size[0], args.size[1]), remedy));
    }
    let (span, runs) = (args.span()?, args.runs()?);
    let (stop, bar) = (interrupt::catch(), Bar::new());
    let made = Film::of(&runs, &args.looks(), args.output.clone(), args.size.into(), span).and_then(|mut film| {
        drop(runs);
        film.trimmings =
            Trimmings { has_names: !args.no_names, has_legend: !args.no_legend, has_clock: !args.no_clock };
        film.caption.clone_from(&args.caption);
        film.make(&|share, what| {
            bar.show(share, || what.to_owned());
            !stop.load(Ordering::Relaxed)
        })
    });
    drop(bar);
    match made {
        Ok(made) => note(made.words()),
        Err(FilmError::Cancelled) => {
            note("Stopped, and nothing is written.");
            return Ok(INTERRUPTED);
        }
        Err(FilmError::Level(problems)) => return Err(problems.into()),
        Err(FilmError::Unwritten(why)) => return Err(why.into()),
        Err(FilmError::Request(cause, remedy)) => return Err(Failure::Usage(cause, remedy)),
        Err(FilmError::Machine(cause, remedy)) => return Err(Failure::Machine(cause, remedy)),
    }
    Ok(DONE)
}

impl RenderArgs {
    fn span(&self) -> Result<Span, Failure> {
        let Self { at, from, to, speed, fps, tour, .. } = *self;
        let is_video =
            VIDEOS.iter().any(|end| self.output.extension().is_some_and(|own| own.eq_ignore_ascii_case(end)));
        if tour && self.view == Some(ViewFlag::Plan) {
            return Err(Failure::Usage(
                "each camera of a tour has its own view".to_owned(),
                "leave out --view".to_owned(),
            ));
        }
        let given = [
            ("--from", from.is_some()),
            ("--to", to.is_some()),
            ("--speed", speed.is_some()),
            ("--fps", fps.is_some()),
        ];
        let of_video = given.into_iter().chain([("--tour", tour)]).find(|(_, is_given)| *is_given);
        let refuse = |cause: String, remedy: &str| Err(Failure::Usage(cause, remedy.to_owned()));
        match (is_video, at, of_video) {
            (true, Some(_), _) => {
                refuse("--at is for a picture".to_owned(), "use --from and --to, or end the name in .png")
            }
            (false, _, Some((flag, _))) => {
                refuse(format!("{flag} is for a video"), "use --at, or end the name in .mp4")
            }
            (false, at, None) => Ok(Span::Still(at.unwrap_or(0.0))),
            (true, None, _) => Ok(Span::Video {
                from: from.unwrap_or(0.0),
                to,
                speed: speed.unwrap_or(1.0),
                frames_per_second: fps.unwrap_or(30),
            }),
        }
    }

    /// Each with the name that it has beside the other.
    fn runs(&self) -> Result<Vec<(String, Simulation)>, Failure> {
        let first = start(&self.changes.load(&self.level)?, &self.changes)?;
        if self.beside.is_none() && self.beside_set.is_empty() {
            return Ok(vec![(String::new(), first)]);
        }
        let level = self.changes.load(self.beside.as_ref().unwrap_or(&self.level))?;
        let second =
            start(&self.beside_set.iter().cloned().fold(level, throng_engine::Level::with_setting), &self.changes)?;
        let file = |path: &Path| printable(&path.file_name().unwrap_or_default().to_string_lossy());
        let changes = || printable(&self.beside_set.join(", "));
        let names = match (&self.beside, self.beside_set.len()) {
            (None, 1) if first.has_avoidance() != second.has_avoidance() => {
                [&first, &second].map(|run| format!("Avoidance {}", if run.has_avoidance() { "on" } else { "off" }))
            }
            (None, 1) if first.model() != second.model() => {
                [&first, &second].map(|run| format!("Model {}", run.model()))
            }
            (None, _) => [printable(first.name()), format!("With {}", changes())],
            (Some(other), 0) => [file(&self.level), file(other)],
            (Some(other), _) => [file(&self.level), format!("{} with {}", file(other), changes())],
        };
        Ok(names.into_iter().zip([first, second]).collect())
    }

    fn looks(&self) -> Looks<'_> {
        Looks {
            camera: self.camera.as_deref(),
            is_tour: self.tour,
            dimensions: self.view.map(Into::into),
            quality: self.quality.into(),
            floor: self.floor.as_deref(),
            follow: self.follow,
            is_see_through: self.see_through,
            section: self.section.map(Into::into),
            colouring: self.colour.as_deref(),
            overlays: &self.overlay,
        }
    }
}

impl From<ViewFlag> for Dimensions {
    fn from(flag: ViewFlag) -> Self {
        if flag == ViewFlag::Solid { Self::Three } else { Self::Two }
    }
}

impl From<QualityFlag> for Quality {
    fn from(flag: QualityFlag) -> Self {
        if flag == QualityFlag::Fine { Self::Fine } else { Self::Plain }
    }
}
