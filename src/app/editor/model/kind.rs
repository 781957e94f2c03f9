//! The kinds of thing that a level holds, and where each stands in its file.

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
    Area,
    Crowd,
    Waypoint,
    Exit,
    Stair,
    Obstacle,
    Wall,
    Door,
    Line,
    Prop,
}

impl Kind {
    /// Those that are a list of their own at the top of the file, and have ids.
    pub const LISTED: [Self; 10] = [
        Self::Floor,
        Self::Stand,
        Self::Area,
        Self::Crowd,
        Self::Waypoint,
        Self::Exit,
        Self::Stair,
        Self::Door,
        Self::Line,
        Self::Prop,
    ];

    /// Its key: at the top of the file, or else in its floor.
    pub fn key(self) -> &'static str {
        self.words().0
    }

    pub fn noun(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Level => ("", "Level"),
            Self::Floor => ("floor", "Floor"),
            Self::Ground => ("walkable", "Ground"),
            Self::Picture => ("picture", "Picture"),
            Self::Stand => ("stand", "Stand"),
            Self::Area => ("area", "Measured area"),
            Self::Crowd => ("crowd", "Crowd"),
            Self::Waypoint => ("waypoint", "Waypoint"),
            Self::Exit => ("exit", "Exit"),
            Self::Stair => ("stair", "Stair"),
            Self::Obstacle => ("obstacles", "Obstacle"),
            Self::Wall => ("walls", "Wall"),
            Self::Door => ("door", "Door"),
            Self::Line => ("line", "Counting line"),
            Self::Prop => ("prop", "Prop"),
        }
    }

    pub fn is_listed(self) -> bool {
        Self::LISTED.contains(&self)
    }

    /// Whether it says where it is with a `floor` key.
    pub fn names_a_floor(self) -> bool {
        self.is_listed() && !matches!(self, Self::Floor | Self::Stand | Self::Stair)
    }

    /// The keys under which it names the floor that it is on, or the two that it joins.
    pub fn floor_paths(self) -> &'static [&'static str] {
        match self {
            Self::Stair => &["lower.floor", "upper.floor"],
            _ if self.names_a_floor() => &["floor"],
            _ => &[],
        }
    }

    /// The id of one that was given none.
    pub fn default_id(self, index: usize) -> String {
        format!("{}-{}", self.key(), index + 1)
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
