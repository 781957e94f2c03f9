//! The tools, and what each draws.

use crate::app::editor::model::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Select,
    Room,
    Ground,
    Wall,
    Door,
    Obstacle,
    Exit,
    Crowd,
    Waypoint,
    Stair,
    Ramp,
    Stand,
    Prop,
    Line,
    Area,
    /// Sets the size of a floor's picture from two points on it.
    Scale,
}

/// How a tool that draws an area does so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    Rectangle,
    Polygon,
    Circle,
}

/// Widths are in metres.
#[derive(Clone, Copy, Debug)]
pub struct ToolOptions {
    pub outline: Outline,
    pub door_width: f64,
    pub flight_width: f64,
}

impl Default for ToolOptions {
    fn default() -> Self {
        Self { outline: Outline::Rectangle, door_width: 1.0, flight_width: 1.5 }
    }
}

impl Tool {
    pub fn name(self) -> &'static str {
        match (self, self.kind()) {
            (Self::Room, _) => "Room",
            (Self::Ramp, _) => "Ramp",
            (Self::Line, _) => "Count",
            (Self::Area, _) => "Measure",
            (Self::Scale, _) => "Scale the picture",
            (_, Some(kind)) => kind.noun(),
            (_, None) => "Select",
        }
    }

    pub fn purpose(self) -> &'static str {
        match self {
            Self::Select => "Picks, moves and reshapes things.",
            Self::Room => "Ground with a wall round it. Rooms may touch, overlap, or lie inside another.",
            Self::Ground => "Somewhere to walk, with no wall drawn: a yard, a porch, a landing. Nobody steps off it.",
            Self::Wall => "A wall that nobody gets through, until you put a door in it.",
            Self::Door => "A gap in a wall. It counts people, and can be shut.",
            Self::Obstacle => "Something fixed and solid: a column, a counter, a stage.",
            Self::Exit => "Where people are safe. They leave the run as they step on it.",
            Self::Crowd => "People, and where they start.",
            Self::Waypoint => "A place that a crowd visits on its way out: a desk, a cloakroom.",
            Self::Stair => "A straight flight between two floors. Build a turn from two, and a floor for the landing.",
            Self::Ramp => "A slope between two floors.",
            Self::Stand => "Rows of seats on a rake, with aisles. Draw a crowd over it to fill them.",
            Self::Prop => "Something loose, which a crowd can push: a barrier, a table, a bin.",
            Self::Line => "A counting line: it counts those who cross it.",
            Self::Area => "A measured area: it gives the density and the speed inside it.",
            Self::Scale => "Makes the picture true to scale, from one distance that you know.",
        }
    }

    pub fn kind(self) -> Option<Kind> {
        Some(match self {
            Self::Select | Self::Scale => return None,
            Self::Room | Self::Wall => Kind::Wall,
            Self::Ground => Kind::Ground,
            Self::Door => Kind::Door,
            Self::Obstacle => Kind::Obstacle,
            Self::Exit => Kind::Exit,
            Self::Crowd => Kind::Crowd,
            Self::Waypoint => Kind::Waypoint,
            Self::Stair | Self::Ramp => Kind::Stair,
            Self::Stand => Kind::Stand,
            Self::Prop => Kind::Prop,
            Self::Line => Kind::Line,
            Self::Area => Kind::Area,
        })
    }

    pub fn draws_an_area(self) -> bool {
        let lines =
            [Self::Select, Self::Wall, Self::Door, Self::Stair, Self::Ramp, Self::Stand, Self::Line, Self::Scale];
        !lines.contains(&self)
    }
}
