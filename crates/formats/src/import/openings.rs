//! Tells a drawing's doors from its windows and its exits.

use geo::Intersects;

use super::areas;
use super::building::{Correction, OpeningKind};
use super::curve::Path;
use super::doors::Doorway;
use super::doubts::{NO_LEAF, OPEN_FACADE, TAKEN_FOR_WINDOW};
use super::envelope::Envelope;
use super::exits::Exit;
use super::floor::Floor;
use super::paths::{self, Side, SideIndex};
use super::{Notes, unit};

/// What the user has said of a storey's openings.
pub(super) struct Wishes<'a> {
    pub corrections: &'a [Correction],
    pub takes_outer_doors: bool,
    /// Whether there is ground outside it.
    pub is_on_the_ground: bool,
}

pub(super) struct Openings<'a> {
    pub doorways: Vec<Doorway>,
    pub windows: Vec<Side>,
    /// The lines of the blocks that are called doors.
    pub named_doors: SideIndex,
    pub envelope: Option<&'a Envelope>,
}

impl Openings<'_> {
    /// A plan that draws its doors with leaves draws a window as lines along the wall, and glass as a third line.
    fn is_a_window(&self, doorway: &Doorway, exits: &[Exit], some_have_leaves: bool) -> bool {
        let is_named = self.named_doors.near(paths::middle(doorway.edge), 0.3).next().is_some();
        let is_an_exit = || exits.iter().any(|exit| exit.shape.intersects(&areas::band(&doorway.edge, 0.6)));
        let is_outer = self.envelope.is_some_and(|envelope| envelope.is_in_the_outer_wall(doorway.edge));
        let is_glazed = doorway.lines >= 3 && (is_outer || !doorway.has_leaf);
        (is_glazed || is_outer && some_have_leaves && !doorway.has_leaf) && !is_named && !is_an_exit()
    }

    /// Gives them to `floor`, and returns the lines that close its windows.
    pub fn sort(self, floor: &mut Floor, wishes: &Wishes, notes: &mut Notes) -> Vec<Path> {
        /// A symbol may stop this many metres short of its wall.
        const PLAY: f64 = 0.12;
        let some_have_leaves = self.doorways.iter().any(|doorway| doorway.has_leaf);
        let takes_outer_doors = wishes.takes_outer_doors && wishes.is_on_the_ground && floor.exits.is_empty();
        let is_outer = |edge| self.envelope.is_some_and(|envelope| envelope.is_in_the_outer_wall(edge));
        let corrected = |edge| Correction::of(wishes.corrections, notes.elevation, edge);
        let mut doubtful = Vec::new();
        let mut kind_of = |doorway: &Doorway| match corrected(doorway.edge) {
            Some(kind) => kind,
            None if self.is_a_window(doorway, &floor.exits, some_have_leaves) => {
                doubtful.push((&TAKEN_FOR_WINDOW, doorway.edge));
                OpeningKind::Window
            }
            None if takes_outer_doors && is_outer(doorway.edge) => {
                doubtful.extend((!doorway.has_leaf).then_some((&NO_LEAF, doorway.edge)));
                OpeningKind::Exit
            }
            None => OpeningKind::Door,
        };
        let mut all: Vec<(Side, OpeningKind)> = self.doorways.iter().map(|each| (each.edge, kind_of(each))).collect();
        all.extend(self.windows.iter().map(|edge| (*edge, corrected(*edge).unwrap_or(OpeningKind::Window))));
        let own_exits = floor.exits.extract_if(.., |exit| exit.doorway.and_then(corrected).is_some());
        all.extend(own_exits.filter_map(|exit| exit.doorway).filter_map(|edge| Some((edge, corrected(edge)?))));
        for (edge, kind) in all {
            match kind {
                OpeningKind::Door => floor.doors.push(edge),
                OpeningKind::Exit => floor.exits.push(Exit::in_doorway(edge)),
                OpeningKind::Window => floor.windows.push(edge),
            }
        }
        floor.outer_doors =
            floor.doors.iter().copied().filter(|door| wishes.is_on_the_ground && is_outer(*door)).collect();
        for (doubt, edge) in doubtful {
            notes.find_here(doubt, paths::middle(edge), format!("one of {}", unit::spoken(paths::length(&edge))));
        }
        for (at, width) in self.envelope.iter().flat_map(|envelope| &envelope.leaks) {
            let mouth = areas::grown(&geo::Point::new(at.x, at.y), width / 2.0 + 1.0);
            if !floor.exits.iter().any(|exit| exit.shape.intersects(&mouth)) {
                notes.find_here(&OPEN_FACADE, *at, format!("a gap of about {}", unit::spoken(*width)));
            }
        }
        let closing = |[from, to]: &Side| {
            vec![*from - paths::direction([*from, *to]) * PLAY, *to + paths::direction([*from, *to]) * PLAY]
        };
        floor.windows.iter().map(closing).collect()
    }
}
