//! What an import has to tell the user.

use bevy::math::{DVec2, DVec3};
use geo::MultiPolygon;
use throng_engine::level::{Place, ProblemKind, Problems, Report};
use throng_engine::text::counted;

use super::areas::Outlines;
use super::building::Building;
use super::doubts::{Doubt, Finding};
use super::drawing::Stroke;
use super::roles::Role;

/// Why a drawing cannot be imported.
#[derive(Debug)]
pub(super) struct Refusal {
    pub kind: ProblemKind,
    /// Which of several it is about.
    pub file: Option<String>,
    pub line: Option<usize>,
    pub cause: String,
    pub remedy: String,
}

impl Refusal {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { kind: ProblemKind::Unreadable, file: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    pub fn of_kind(self, kind: ProblemKind) -> Self {
        Self { kind, ..self }
    }

    pub fn about(self, file: &str) -> Problems {
        Problems::of_file(self.kind, self.file.as_deref().unwrap_or(file), self.cause, self.remedy).at_line(self.line)
    }
}

#[derive(Default)]
pub(super) struct Notes {
    pub warnings: Report,
    /// Each is an amount of something: "3 entities on ...".
    pub skipped: Vec<String>,
    /// Whole sentences.
    pub remarks: Vec<String>,
    pub findings: Vec<Finding>,
    /// That of the storey that is being read.
    pub elevation: f64,
}

impl Notes {
    pub fn warn(&mut self, cause: impl Into<String>, remedy: impl Into<String>) {
        self.warnings.warning(Place::WholeFile.misshapen(cause, remedy));
    }

    pub fn find(&mut self, doubt: &'static Doubt, place: DVec3, what: String) {
        self.findings.push(Finding { doubt, place, what });
    }

    /// On the storey that is being read.
    pub fn find_here(&mut self, doubt: &'static Doubt, at: DVec2, what: String) {
        self.find(doubt, at.extend(self.elevation), what);
    }

    /// One warning for each kind of finding, which names them all.
    pub fn warn_of_findings(&mut self, building: &Building) {
        let mut left: Vec<&Finding> = self.findings.iter().collect();
        while let Some(doubt) = left.first().map(|finding| finding.doubt) {
            let named = |Finding { place: at, what, .. }: &Finding| {
                let floor = match building.storey_at(at.z) {
                    _ if building.storeys.len() == 1 && at.z == 0.0 => String::new(),
                    Some(storey) => format!(" on `{}`", storey.id),
                    None => format!(" at a height of {:.2} m", at.z),
                };
                format!("{what} at {}{floor}", place(at.truncate()))
            };
            let each = left.extract_if(.., |finding| finding.doubt == doubt).map(named).collect();
            self.warnings
                .warning(Place::WholeFile.misshapen(format!("{}: {}", doubt.cause, listed(each)), doubt.remedy));
        }
    }

    /// Warns once for all of `places`. `cause` gets their number, as "2 exits".
    pub fn warn_of(&mut self, places: &[DVec2], noun: &str, cause: impl FnOnce(String) -> String, remedy: &str) {
        if let Some(first) = places.first() {
            let lead = if places.len() == 1 { "at" } else { "the first at" };
            self.warn(format!("{}, {lead} {}", cause(counted(places.len(), noun)), place(*first)), remedy);
        }
    }

    pub fn off_the_floor(&mut self, noun: &str, places: Vec<DVec2>) {
        self.warn_of(
            &places,
            noun,
            |some| format!("left out {some} with no floor beneath"),
            "move what you need onto the floor",
        );
    }

    pub fn outlines(&mut self, strokes: impl IntoIterator<Item = Stroke>, role: Role) -> Outlines {
        let (found, layers) = (Outlines::new(strokes), role.name());
        let cause = |some| format!("untangled {some} of the {layers} layers that crossed itself");
        self.warn_of(&found.crossings, "outline", cause, "check the level there");
        if found.specks > 0 {
            self.skipped.push(format!("{} of no size on the {layers} layers", counted(found.specks, "shape")));
        }
        found
    }

    /// For the layers on which only areas mean anything.
    pub fn areas(&mut self, strokes: Vec<Stroke>, role: Role) -> Vec<MultiPolygon> {
        let (mut found, layers) = (self.outlines(strokes, role), role.name());
        let cause = |some| format!("closed {some} of the {layers} layers with a straight line");
        self.warn_of(&found.close_the_open(), "open outline", cause, "check the level there");
        if !found.open.is_empty() {
            self.skipped.push(format!("{} round no area on the {layers} layers", counted(found.open.len(), "line")));
        }
        found.areas
    }
}

pub(super) fn place(point: DVec2) -> String {
    format!("({:.2}, {:.2})", point.x, point.y)
}

pub(super) fn listed(mut items: Vec<String>) -> String {
    const MOST: usize = 40;
    if items.len() > MOST {
        let more = items.len() - MOST;
        items.splice(MOST.., [format!("and {more} more")]);
    }
    items.join(", ")
}
