//! The kinds of thing that a level holds, and where each stands in its file.

use throng_engine::elements::floor;
use throng_engine::level::LevelTable;
use throng_engine::{Declared, ElementKind, Field};

use super::properties::Input;
use crate::known_elements;

/// In the order in which they are painted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// The file as a whole.
    Level,
    Floor,
    /// One polygon of a floor's `walkable`.
    Ground,
    Picture,
    Stand,
    /// An element, by its key, that needs nothing of the editor but what it declares.
    Plain(&'static str),
    Crowd,
    Stair,
    Obstacle,
    Wall,
    Stairwell,
    Lift,
    Door,
    Exit,
    Prop,
    /// A name for the room that holds a point.
    RoomName,
}

impl Kind {
    /// Those that are a list of their own at the top of the file, and have ids.
    pub fn listed() -> impl Iterator<Item = Self> + Clone {
        const WITH_WAYS_OF_THEIR_OWN: [Kind; 10] = [
            Kind::Floor,
            Kind::Stand,
            Kind::Crowd,
            Kind::Exit,
            Kind::Stair,
            Kind::Stairwell,
            Kind::Lift,
            Kind::Door,
            Kind::Prop,
            Kind::RoomName,
        ];
        let own = |key| WITH_WAYS_OF_THEIR_OWN.into_iter().find(|kind| kind.key() == key);
        known_elements::get().kinds().map(move |element| own(element.key).unwrap_or(Self::Plain(element.key)))
    }

    /// The listed one that has this key.
    pub fn named(key: &str) -> Option<Self> {
        Self::listed().find(|kind| kind.key() == key)
    }

    /// Its key: at the top of the file, or else in its floor.
    pub fn key(self) -> &'static str {
        match self {
            Self::Level => "",
            Self::Floor => "floor",
            Self::Ground => "walkable",
            Self::Picture => "picture",
            Self::Stand => "stand",
            Self::Plain(key) => key,
            Self::Crowd => "crowd",
            Self::Exit => "exit",
            Self::Stair => "stair",
            Self::Stairwell => "stairwell",
            Self::Lift => "lift",
            Self::RoomName => "room",
            Self::Obstacle => "obstacles",
            Self::Wall => "walls",
            Self::Door => "door",
            Self::Prop => "prop",
        }
    }

    /// `None` for the level, and for the parts of a floor.
    pub fn element(self) -> Option<&'static ElementKind> {
        known_elements::get().kinds().find(|element| self.is_listed() && element.key == self.key())
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Ground => "Ground",
            Self::Picture => "Picture",
            Self::Obstacle => "Obstacle",
            Self::Wall => "Wall",
            _ => self.element().map_or("Level", |element| element.noun),
        }
    }

    /// The keys of its table. None for one that is a bare shape.
    pub fn declared(self) -> &'static [Field] {
        match self {
            Self::Level => LevelTable::FIELDS,
            Self::Picture => floor::Picture::FIELDS,
            Self::Wall => floor::Wall::FIELDS,
            _ => self.element().map_or(&[], |element| element.fields),
        }
    }

    pub fn is_listed(self) -> bool {
        !matches!(self, Self::Level | Self::Ground | Self::Picture | Self::Obstacle | Self::Wall)
    }

    /// Whether it says where it is with a `floor` key.
    pub fn names_a_floor(self) -> bool {
        self.floor_paths().any(|path| path == "floor")
    }

    /// The keys under which it names the floor that it is on, or the two that it joins.
    pub fn floor_paths(self) -> impl Iterator<Item = &'static str> {
        self.properties().iter().filter(|property| property.input == Input::Surface).map(|property| property.path)
    }
}

/// What a `[[stair]]` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlightKind {
    Stair,
    Ramp,
    Escalator,
    Walkway,
}

impl FlightKind {
    /// From its `kind`.
    pub fn named(word: &str) -> Self {
        let mut all = [Self::Ramp, Self::Escalator, Self::Walkway].into_iter();
        all.find(|kind| kind.noun().eq_ignore_ascii_case(word.trim())).unwrap_or(Self::Stair)
    }

    pub fn noun(self) -> &'static str {
        ["Stair", "Ramp", "Escalator", "Walkway"][self as usize]
    }

    pub fn has_belt(self) -> bool {
        matches!(self, Self::Escalator | Self::Walkway)
    }

    pub fn has_steps(self) -> bool {
        matches!(self, Self::Stair | Self::Escalator)
    }
}

/// One thing, by its place in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub kind: Kind,
    /// The floor whose table holds it. 0 for a listed kind.
    pub owner: usize,
    pub index: usize,
}

impl Key {
    pub const LEVEL: Self = Self::listed(Kind::Level, 0);

    pub const fn listed(kind: Kind, index: usize) -> Self {
        Self { kind, owner: 0, index }
    }

    pub const fn floor(index: usize) -> Self {
        Self::listed(Kind::Floor, index)
    }
}
