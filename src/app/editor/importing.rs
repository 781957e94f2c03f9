//! A plan or a model on its way in: what the user makes of it, and the level that comes of that.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::math::DVec2;
use throng_engine::level::{Problem, Problems};
use throng_formats::import::{Choices, Correction, Drawing, Finding, Imported, OpeningKind, Sheet, Source, USUAL_RISE};

use super::board::Camera;
use super::import_words::for_the_window;
use super::marks::sentence;
use super::model::{Document, Figure, nearest_on};
use super::{Editor, FileAction, file};
use crate::app::job::Job;

/// The preview leaves out what a layer has beyond this many points.
const MOST_POINTS_A_LAYER: usize = 40_000;

pub struct Importing {
    /// One for each storey, or one for all.
    pub paths: Vec<PathBuf>,
    /// `None` while it is read.
    pub plan: Option<Plan>,
    /// What the choices give, or gave before the last change to them.
    pub outcome: Option<Result<Outcome, String>>,
    /// Whether the preview shows the lines as they were drawn, and not the level.
    pub shows_drawing: bool,
    /// Which storey it shows, from the lowest up. Landings do not count.
    pub storey: usize,
    /// What the pointer is to say of that storey's sheet.
    pub marking: Option<Marking>,
    /// The preview's, and what it was made to frame.
    pub camera: Option<(Option<[DVec2; 2]>, Camera)>,
    reading: Option<Job<Result<Plan, Problems>>>,
    making: Option<Job<Result<Outcome, Problems>>>,
    /// The choices that the outcome is of, or will be.
    tried: Option<Choices>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Marking {
    /// With the corner that a drag began at.
    Crop(Option<DVec2>),
    CommonPoint,
}

pub struct Plan {
    pub source: Arc<Source>,
    pub choices: Choices,
    /// Each layer's lines with their files, in the drawing's own unit.
    pub lines: Vec<Vec<(usize, Vec<DVec2>)>>,
}

pub struct Outcome {
    pub document: Document,
    pub made: Imported,
    pub warnings: Vec<String>,
}

fn in_words(problems: &Problems) -> Vec<String> {
    problems.iter().map(told).collect()
}

fn told(problem: &Problem) -> String {
    format!("{} {}", sentence(&for_the_window(&problem.cause)), sentence(&for_the_window(&problem.remedy)))
}

/// Without the lists of what the preview marks.
fn in_brief(made: &Imported) -> Vec<String> {
    let brief = |problem: &Problem| match made.findings.iter().find(|each| problem.cause.starts_with(each.doubt.cause))
    {
        Some(Finding { doubt, .. }) => {
            format!("“{}” on the plan: {}. {}", doubt.label, doubt.cause, sentence(&for_the_window(doubt.remedy)))
        }
        None => told(problem),
    };
    made.warnings.iter().map(brief).collect()
}

fn flattened<T>(outcome: Result<Result<T, Problems>, String>) -> Result<T, String> {
    outcome?.map_err(|problems| in_words(&problems).join("\n"))
}

fn lines(drawing: &Drawing) -> Vec<Vec<(usize, Vec<DVec2>)>> {
    /// The preview is about this many points across.
    const ACROSS: f64 = 2000.0;
    let lines = |tolerance| -> Vec<Vec<(usize, Vec<DVec2>)>> {
        let of_layer = |layer| {
            let strokes = drawing.lines(layer, tolerance);
            let paths = strokes.flat_map(|stroke| stroke.paths.into_iter().map(move |path| (stroke.file, path)));
            let mut points = 0;
            let has_room = |(_, path): &(usize, Vec<DVec2>)| {
                points += path.len();
                points - path.len() < MOST_POINTS_A_LAYER * drawing.files.len()
            };
            paths.take_while(has_room).collect()
        };
        drawing.layers.iter().map(of_layer).collect()
    };
    let corners = lines(f64::MAX).into_iter().flatten().flat_map(|(_, path)| path);
    let size = Figure::bounds_of(corners).map(|[low, high]| low.distance(high));
    lines(size.unwrap_or(1.0).max(1e-6) / ACROSS)
}

/// `earlier` are the choices for all but the last of `paths`.
fn read(paths: &[PathBuf], earlier: Option<Choices>) -> Result<Plan, Problems> {
    let mut source = Source::open(&paths[0])?;
    paths[1..].iter().try_for_each(|path| source.add_storey(path))?;
    let suggested = source.drawing().map(Drawing::suggested_choices).unwrap_or_default();
    let mut choices = earlier.unwrap_or(Choices { takes_outer_doors: true, ..Choices::default() });
    choices.roles.extend(suggested.roles.into_iter().skip(choices.roles.len()));
    if source.drawing().is_some() {
        add_sheet(&mut choices, paths.len() - 1);
    }
    Ok(Plan { choices, lines: source.drawing().map(lines).unwrap_or_default(), source: Arc::new(source) })
}

fn add_sheet(choices: &mut Choices, file: usize) {
    let elevation = choices.sheets.last().map_or(0.0, |below| below.elevation.unwrap_or_default() + USUAL_RISE);
    choices.sheets.push(Sheet { file, elevation: Some(elevation), ..Sheet::default() });
}

impl Outcome {
    /// Their places among the level's floors, from the lowest up.
    pub fn storeys(&self) -> impl Iterator<Item = usize> {
        self.made.building.storeys.iter().enumerate().filter(|(_, storey)| !storey.is_landing).map(|(index, _)| index)
    }
}

impl Importing {
    pub fn start(path: PathBuf) -> Self {
        let (paths, plan, outcome, marking, camera, reading, making, tried) = Default::default();
        let mut own =
            Self { paths, plan, outcome, shows_drawing: false, storey: 0, marking, camera, reading, making, tried };
        own.add_file(path);
        own
    }

    /// As the next storey up.
    pub fn add_file(&mut self, path: PathBuf) {
        self.paths.push(path);
        let (paths, earlier) = (self.paths.clone(), self.plan.as_ref().map(|plan| plan.choices.clone()));
        self.reading = Some(Job::start(move || read(&paths, earlier)));
    }

    pub fn takes_storeys(&self) -> bool {
        self.reading.is_none() && self.plan.as_ref().is_some_and(|plan| plan.source.drawing().is_some())
    }

    /// Begins to mark another storey in the last file, or the first if that has none marked yet.
    pub fn add_crop(&mut self) {
        let Some(Plan { choices, .. }) = &mut self.plan else { return };
        if let Some(Sheet { file, crop: Some(_), .. }) = choices.sheets.last().copied() {
            add_sheet(choices, file);
        }
        (self.storey, self.marking) = (choices.sheets.len().saturating_sub(1), Some(Marking::Crop(None)));
    }

    pub fn is_busy(&self) -> bool {
        self.reading.is_some() || self.making.is_some()
    }

    /// The outcome, if it is of the choices as they are.
    pub fn ready(&self) -> Option<&Outcome> {
        let is_current = !self.is_busy() && self.tried.as_ref() == self.plan.as_ref().map(|plan| &plan.choices);
        self.outcome.as_ref().filter(|_| is_current)?.as_ref().ok()
    }

    /// The opening of the storey shown that is nearest to `point`, within `reach`.
    pub fn opening_at(&self, point: DVec2, reach: f64) -> Option<([DVec2; 2], Correction)> {
        let outcome = self.outcome.as_ref()?.as_ref().ok()?;
        let storey = &outcome.made.building.storeys[outcome.storeys().nth(self.storey)?];
        let off = |edge: &[DVec2; 2]| nearest_on(*edge, point).distance(point);
        let near = storey.openings().filter(|(edge, _)| off(edge) <= reach);
        let (edge, kind) = near.min_by(|a, b| off(&a.0).total_cmp(&off(&b.0)))?;
        Some((edge, Correction { elevation: storey.elevation, at: edge[0].midpoint(edge[1]), kind }))
    }

    /// A door becomes an exit, an exit a window, and a window a door.
    pub fn correct(&mut self, mut opening: Correction) {
        let Some(Plan { choices, .. }) = &mut self.plan else { return };
        // The outcome may not have the last click in it yet.
        let earlier =
            choices.corrections.extract_if(.., |other| *other == Correction { kind: other.kind, ..opening }).last();
        opening.kind = match earlier.unwrap_or(opening).kind {
            OpeningKind::Door => OpeningKind::Exit,
            OpeningKind::Exit => OpeningKind::Window,
            OpeningKind::Window => OpeningKind::Door,
        };
        choices.corrections.push(opening);
    }

    /// Returns why a further file was not taken.
    pub fn update(&mut self) -> Option<String> {
        match Job::take(&mut self.reading).map(flattened) {
            Some(Ok(plan)) => (self.storey, self.plan) = (plan.choices.sheets.len().saturating_sub(1), Some(plan)),
            Some(Err(why)) if self.plan.is_some() => return self.paths.pop().map(|_| why),
            Some(Err(why)) => self.outcome = Some(Err(why)),
            None => {}
        }
        if let Some(made) = Job::take(&mut self.making) {
            let (outcome, is_first) = (flattened(made), self.outcome.is_none());
            if let Some(model) = outcome.as_ref().ok().filter(|outcome| is_first && outcome.made.unit.is_none()) {
                let has_exit = |index: usize| !model.made.building.storeys[index].floor.exits.is_empty();
                self.storey = model.storeys().position(has_exit).unwrap_or_default();
            }
            self.outcome = Some(outcome);
        }
        let Plan { source, choices, .. } = self.plan.as_ref()?;
        if self.tried.as_ref() == Some(choices) || self.making.is_some() || self.marking.is_some() {
            return None;
        }
        self.tried = Some(choices.clone());
        if !source.has_floor(choices) {
            self.outcome = Some(Err("Say which layers are the walls, or the walkable area.".to_owned()));
            return None;
        }
        let (source, choices) = (Arc::clone(source), choices.clone());
        self.making = Some(Job::start(move || {
            let made = source.level(&choices)?;
            Ok(Outcome { document: Document::new(&made.text), warnings: in_brief(&made), made })
        }));
        None
    }
}

/// Whether a CSV holds shapes, and not the air of a fire.
pub(super) fn is_of_shapes(table: &Path) -> bool {
    use std::io::Read;
    let mut start = Vec::new();
    let is_read =
        table.is_file() && std::fs::File::open(table).and_then(|file| file.take(8192).read_to_end(&mut start)).is_ok();
    let start = String::from_utf8_lossy(&start).to_uppercase();
    is_read && (start.contains("POLYGON") || start.contains("LINESTRING"))
}

impl Editor {
    /// A drawing that comes while another is being imported is its next storey.
    pub fn import(&mut self, path: PathBuf) {
        let is_a_model = path.extension().is_some_and(|end| end.to_string_lossy().to_lowercase().starts_with("ifc"));
        match &mut self.importing {
            Some(importing) if importing.takes_storeys() && !is_a_model => importing.add_file(path),
            _ => self.importing = Some(Importing::start(path)),
        }
    }

    pub fn open_the_import(&mut self) {
        if let Some(Importing { paths, outcome: Some(Ok(outcome)), .. }) = self.importing.take() {
            self.ask(FileAction::Imported(file::name_of(&paths[0].with_extension("")), Box::new(outcome.document)));
        }
    }

    /// As a revision of the level that is open, in one step that can be undone.
    pub fn merge_the_import(&mut self) {
        const MOST_TOLD: usize = 8;
        let Some((outcome, work)) = self.importing.as_ref().and_then(Importing::ready).zip(self.work.as_mut()) else {
            return;
        };
        self.news = Some(match outcome.made.merged_into(&work.name, work.board.document.text()) {
            Ok(revised) => {
                work.board.changing(|document| document.rewrite("Take in a revision", &revised.text));
                (self.importing, self.is_shown) = (None, true);
                let (all, told) = (revised.changes.len(), revised.changes.len().min(MOST_TOLD));
                let rest = if all > told { format!(" And {} more.", all - told) } else { String::new() };
                Ok(if !revised.conflicts.is_empty() {
                    format!("{}. {}", throng_engine::text::counted(all, "change"), revised.conflicts.join(" "))
                } else if all == 0 {
                    "The plan has not changed.".to_owned()
                } else {
                    revised.changes[..told].join(" ") + &rest
                })
            }
            Err(problems) => Err(in_words(&problems).join("\n")),
        });
    }
}
