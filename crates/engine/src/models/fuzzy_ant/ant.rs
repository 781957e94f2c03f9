//! What the automaton keeps of each person. Neighbours must read it, which they could not from a `Memory`.

use std::ops::{Index, IndexMut};

use bevy::math::{IVec2, Vec2};

use super::lattice::Lattice;
use crate::geometry::Segment;

/// What somebody holds against everybody else: the cells at both ends of a move, and the floor between.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    /// What is left of the move. A point, for somebody who stands.
    pub path: Segment,
    pub origin: IVec2,
    pub target: IVec2,
    /// The radius of their hard core.
    pub core: f32,
}

impl Claim {
    pub fn new(lattice: Lattice, from: Vec2, to: Vec2, core: f32) -> Self {
        Self { path: Segment::new(from, to), origin: lattice.cell(from), target: lattice.cell(to), core }
    }

    pub fn is_moving(&self) -> bool {
        self.path.from != self.path.to
    }

    pub fn enters_cell_of(&self, other: &Self) -> bool {
        self.target != self.origin && (self.target == other.origin || self.target == other.target)
    }

    /// Whether this move could bring two cores together, as crossing diagonals do. Those who overlap may part.
    pub fn brushes(&self, other: &Self) -> bool {
        /// In metres.
        const SPARE: f32 = 0.01;
        const ROUNDING: f32 = 1e-4;
        let (mine, theirs, apart) = (self.path, other.path, self.core + other.core + SPARE);
        let beyond = |one: Segment, other: Segment| (one.from.min(one.to) - other.from.max(other.to)).max_element();
        // In a file one may stand on the floor that another has claimed, and must still keep off that person.
        beyond(mine, theirs).max(beyond(theirs, mine)) < apart
            && (mine.distance_to_segment(theirs) < apart.min(theirs.distance(mine.from)) - ROUNDING
                || mine.distance(theirs.from) < apart.min(theirs.from.distance(mine.from)) - ROUNDING)
    }
}

/// A part in a file of people who each move into the next one's place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shoved {
    /// Who needs the room.
    pub by: u32,
    /// Counted from the person who steps into the free cell.
    pub place: u32,
    pub lapses_at: u64,
    /// They must wait in this tick for the one ahead.
    pub is_held: bool,
}

impl Shoved {
    /// How fast somebody moves up who wants to walk at `speed`, in m/s.
    pub fn speed(speed: f32) -> f32 {
        const STEPPING_ASIDE: f32 = 0.5;
        if speed > 0.0 { speed } else { STEPPING_ASIDE }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ant {
    /// `None` until the automaton has seen them.
    pub claim: Option<Claim>,
    /// A spot that they reach within this tick, on the way to the end of their claim.
    pub via: Option<Vec2>,
    /// The direction that they want to go in, or zero for somebody who stands.
    pub course: Vec2,
    /// Metres to their goal. Less goes first.
    pub remaining: f32,
    pub shoved: Option<Shoved>,
    /// Their place among those who choose in this tick.
    pub turn: Option<u32>,
}

impl Ant {
    const UNSEEN: Self =
        Self { claim: None, via: None, course: Vec2::ZERO, remaining: f32::INFINITY, shoved: None, turn: None };
}

/// Everybody, by id.
#[derive(Clone, Default)]
pub(super) struct Colony(Vec<Ant>);

impl Index<u32> for Colony {
    type Output = Ant;

    fn index(&self, id: u32) -> &Ant {
        self.0.get(id as usize).unwrap_or(&Ant::UNSEEN)
    }
}

impl IndexMut<u32> for Colony {
    fn index_mut(&mut self, id: u32) -> &mut Ant {
        if id as usize >= self.0.len() {
            self.0.resize(id as usize + 1, Ant::UNSEEN);
        }
        &mut self.0[id as usize]
    }
}
