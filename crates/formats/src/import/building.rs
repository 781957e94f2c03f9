//! A building as an import has understood it, whatever it came from.

use std::collections::BTreeSet;

use bevy::math::DVec2;
use geo::{MultiPolygon, Polygon};

use super::curve::Path;
use super::floor::Floor;
use super::paths::{self, Side};
use super::people::People;

#[derive(Default)]
pub struct Building {
    pub storeys: Vec<Storey>,
    pub flights: Vec<Flight>,
    pub lifts: Vec<Lift>,
}

/// A floor of the level. It may be only a landing.
#[derive(Default)]
pub struct Storey {
    pub id: String,
    pub elevation: f64,
    pub is_landing: bool,
    pub floor: Floor,
    pub people: People,
    pub rooms: Vec<Room>,
    /// Whether it has rooms that a crowd is to fill.
    pub is_filled: bool,
    /// What the file has there, in metres, to show under the level.
    pub original: Vec<Path>,
}

pub struct Room {
    pub name: String,
    /// `None` for one that is known only by a point in it.
    pub shape: Option<MultiPolygon>,
    pub point: DVec2,
    /// Why nobody is put there.
    pub is_empty_for: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlightKind {
    Stair,
    Ramp,
    Escalator,
    Walkway,
}

#[derive(Clone, Copy)]
pub struct Flight {
    pub kind: FlightKind,
    /// The lower and the upper end, each with its storey. The two edges point the same way.
    pub ends: [(usize, Side); 2],
}

pub struct Lift {
    /// Each landing door, with its storey.
    pub stops: Vec<(usize, Side)>,
}

/// What a gap in a wall is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpeningKind {
    Door,
    Exit,
    /// Nobody passes.
    Window,
}

/// The user's word on the opening at a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Correction {
    /// In metres, as is `at`.
    pub elevation: f64,
    pub at: DVec2,
    pub kind: OpeningKind,
}

impl Correction {
    /// The last word on the opening along `edge`.
    pub(super) fn of(all: &[Self], elevation: f64, edge: Side) -> Option<OpeningKind> {
        let is_about_it = |each: &&Self| {
            (each.elevation - elevation).abs() < 0.01 && each.at.distance(edge[0].midpoint(edge[1])) < 0.15
        };
        all.iter().rev().find(is_about_it).map(|correction| correction.kind)
    }
}

impl Building {
    pub fn has_exit(&self) -> bool {
        self.storeys.iter().any(|storey| !storey.floor.exits.is_empty())
    }

    pub fn has_crowd(&self) -> bool {
        self.storeys.iter().any(|storey| storey.is_filled || !storey.people.crowds.is_empty())
    }

    /// The floor at a height, if there is one. Landings do not count.
    pub fn storey_at(&self, height: f64) -> Option<&Storey> {
        self.storeys.iter().find(|storey| !storey.is_landing && (storey.elevation - height).abs() < 0.3)
    }
}

impl Storey {
    pub fn openings(&self) -> impl Iterator<Item = (Side, OpeningKind)> {
        let doors = self.floor.doors.iter().map(|edge| (*edge, OpeningKind::Door));
        let exits = self.floor.exits.iter().filter_map(|exit| Some((exit.doorway?, OpeningKind::Exit)));
        doors.chain(exits).chain(self.floor.windows.iter().map(|edge| (*edge, OpeningKind::Window)))
    }
}

impl Flight {
    /// Turns the upper edge to point as the lower does.
    pub(super) fn new(kind: FlightKind, lower: (usize, Side), (storey, upper): (usize, Side)) -> Self {
        Self { kind, ends: [lower, (storey, paths::aligned(upper, lower.1))] }
    }

    pub(super) fn footprint(&self) -> Polygon {
        let [(_, [a, b]), (_, [d, c])] = self.ends;
        super::areas::polygon(&[a, b, c, d])
    }
}

/// Gives out ids that are easy to type, and each once.
#[derive(Default)]
pub(super) struct Ids(BTreeSet<String>);

impl Ids {
    /// `landing-1`, `landing-2` and so on.
    pub fn numbered(&mut self, stem: &str) -> String {
        (1..).map(|number| format!("{stem}-{number}")).find(|id| self.0.insert(id.clone())).unwrap_or_default()
    }

    /// "Büro 1.2" becomes `büro-1-2`, "Level -1" `level-minus-1`, and a name with no letter or digit `fallback`.
    pub fn of(&mut self, name: &str, fallback: &str) -> String {
        const LONGEST: usize = 48;
        let is_signed = |(at, _): &(usize, &str)| {
            (*at == 0 || name[..*at].ends_with(' ')) && name[at + 1..].starts_with(|next: char| next.is_ascii_digit())
        };
        let name = match name.match_indices('-').find(is_signed) {
            Some((at, _)) => format!("{} minus {}", &name[..at], &name[at..]).to_lowercase(),
            None => name.to_lowercase(),
        };
        let words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let stem = match words.join("-").chars().take(LONGEST).collect::<String>() {
            stem if stem.is_empty() => fallback.to_owned(),
            // An id that is a number would be taken for a place in a list.
            stem if stem.chars().all(|c| c.is_ascii_digit()) => format!("{fallback}-{stem}"),
            stem => stem,
        };
        let mut choices = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}-{number}")));
        choices.find(|id| self.0.insert(id.clone())).unwrap_or(stem)
    }
}
