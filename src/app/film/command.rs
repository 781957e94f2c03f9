//! A film as the command line asks for it, where everything goes by name.

use std::path::PathBuf;

use bevy::math::UVec2;
use throng_engine::level::{printable, suggest};
use throng_engine::simulation::Simulation;

use super::{Film, FilmError, Span};
use crate::app::plan::Plan;
use crate::app::run::{Script, cameras_of};
use crate::app::view::{COLOURINGS, Dimensions, OVERLAYS, Quality, Section, Station, Trimmings, View};

/// Each of the rest overrules `camera`.
pub(crate) struct Looks<'a> {
    pub camera: Option<&'a str>,
    pub is_tour: bool,
    pub dimensions: Option<Dimensions>,
    pub quality: Quality,
    pub floor: Option<&'a str>,
    pub follow: Option<u32>,
    pub is_see_through: Option<bool>,
    /// The bearing of the half that is cut away.
    pub section: Option<f32>,
    pub colouring: Option<&'a str>,
    pub overlays: &'a [String],
}

impl Film {
    /// `runs` are one or two, at time 0.
    pub fn of(
        runs: &[(String, Simulation)],
        looks: &Looks,
        path: PathBuf,
        size: UVec2,
        span: Span,
    ) -> Result<Self, FilmError> {
        let view = looks.view(&runs[0].1)?;
        let runs =
            runs.iter().map(|(name, start)| ((runs.len() > 1).then(|| name.clone()), Script::of(start))).collect();
        let trimmings = Trimmings { has_names: true, has_legend: true, has_clock: true };
        Ok(Self { path, size, span, trimmings, caption: String::new(), view, runs })
    }
}

impl Looks<'_> {
    fn view(&self, start: &Simulation) -> Result<View, FilmError> {
        let (plan, cameras) = (Plan::new(start), cameras_of(start));
        let mut view = View::new(&plan);
        let needs_3d = self.is_see_through == Some(true) || self.section.is_some();
        view.settings.dimensions =
            self.dimensions.unwrap_or(if needs_3d { Dimensions::Three } else { Dimensions::Two });
        if let Some(name) = self.camera {
            let stations = Station::all(&plan, &cameras);
            view.go_to_station(pick("camera", name, stations.iter().map(|it| (it.name.as_str(), it)))?, &plan);
        }
        if self.is_tour {
            view.start_tour(&plan, &cameras);
        }
        let settings = &mut view.settings;
        (settings.dimensions, settings.quality) = (self.dimensions.unwrap_or(settings.dimensions), self.quality);
        settings.is_see_through = self.is_see_through.unwrap_or(settings.is_see_through);
        let (low, high) = plan.venue.bounds();
        settings.section =
            self.section.map(|bearing| Section::through(low.midpoint(high), bearing)).or(settings.section);
        if let Some(name) = self.colouring {
            settings.colouring =
                pick("colouring", name, COLOURINGS.iter().map(|(colouring, name)| (*name, *colouring)))?;
        }
        let mut shown = Vec::new();
        for name in self.overlays {
            let (name, is_on) = name.strip_prefix("no-").map_or((name.as_str(), true), |name| (name, false));
            let overlay = pick("overlay", name, OVERLAYS.iter().map(|(overlay, name, _)| (*name, *overlay)))?;
            settings.overlays.set(overlay, is_on);
            shown.extend(is_on.then_some((name, overlay)));
        }
        if let Some((name, _)) = shown.into_iter().find(|(_, overlay)| !settings.overlays.has(*overlay)) {
            let cause = format!("`{}` colours the floor, and so does a later overlay", printable(name));
            return Err(FilmError::Request(cause, "give one of them".to_owned()));
        }
        if let Some(id) = self.follow {
            if id > start.head_count() {
                return Err(FilmError::Request(
                    format!("there is no person {id}"),
                    format!("use 1 to {}", start.head_count()),
                ));
            }
            view.follow(id);
        }
        if self.floor.is_some() && (view.settings.is_following() || self.is_tour) {
            let cause = "a camera that follows somebody, or tours, chooses its own floor";
            return Err(FilmError::Request(cause.to_owned(), "leave out --floor".to_owned()));
        }
        if let Some(name) = self.floor {
            let storeys = plan.storeys.iter().map(|storey| (plan.venue.surface(*storey).id.as_str(), *storey));
            view.go_to_floor(pick("floor", name, storeys)?, &plan);
        }
        Ok(view)
    }
}

/// In lower case, with hyphens between its words.
fn as_flag(name: &str) -> String {
    let name = name.to_lowercase().replace('\'', "");
    name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
}

fn pick<'a, T>(kind: &str, name: &str, known: impl Iterator<Item = (&'a str, T)> + Clone) -> Result<T, FilmError> {
    let exact = known.clone().find(|(own, _)| *own == name);
    exact.or_else(|| known.clone().find(|(own, _)| as_flag(own) == as_flag(name))).map(|(_, found)| found).ok_or_else(
        || {
            let names: Vec<String> = known.map(|(name, _)| as_flag(name)).collect();
            FilmError::Request(
                format!("there is no {kind} `{}`", printable(name)),
                suggest(name, names.iter().map(String::as_str)),
            )
        },
    )
}
