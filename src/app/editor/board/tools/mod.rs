//! The tools. Each is a file here and a line in [`Tool::palette`]. An element that has none gets a plain one.

mod alarm;
mod area;
mod crowd;
mod door;
mod exit;
mod gate;
mod ground;
mod lift;
mod line;
mod obstacle;
mod plain;
mod prop;
mod refuge;
mod room;
mod room_name;
mod scale;
mod select;
mod sign;
mod smoke;
mod stair;
mod stairwell;
mod stand;
mod train;
mod wall;
mod waypoint;

use std::fmt;
use std::ops::Deref;
use std::sync::LazyLock;

use bevy::math::DVec2;
use bevy_egui::egui::Key;

pub use self::sign::Sign;
use super::Board;
use crate::app::editor::model::{Figure, FlightKind, Form, Kind};

/// One of the tools.
#[derive(Clone, Copy)]
pub struct Tool(&'static dyn DrawingTool);

impl Tool {
    pub const SELECT: Self = Self(&select::Select);
    pub const ROOM: Self = Self(&room::Room);
    pub const WALL: Self = Self(&wall::Wall);
    pub const DOOR: Self = Self(&door::Door);
    pub const EXIT: Self = Self(&exit::Exit);
    pub const CROWD: Self = Self(&crowd::Crowd);
    pub const GROUND: Self = Self(&ground::Ground);
    pub const OBSTACLE: Self = Self(&obstacle::Obstacle);
    pub const STAIR: Self = Self(&stair::Flight(FlightKind::Stair));
    pub const RAMP: Self = Self(&stair::Flight(FlightKind::Ramp));
    pub const ESCALATOR: Self = Self(&stair::Flight(FlightKind::Escalator));
    pub const WALKWAY: Self = Self(&stair::Flight(FlightKind::Walkway));
    pub const LIFT: Self = Self(&lift::Lift);
    pub const REFUGE: Self = Self(&refuge::Refuge);
    pub const GATE: Self = Self(&gate::Gate);
    pub const TRAIN: Self = Self(&train::Train);
    pub const ALARM: Self = Self(&alarm::Alarm);
    pub const SMOKE: Self = Self(&smoke::Smoke);
    pub const STAIRWELL: Self = Self(&stairwell::Stairwell);
    pub const ROOM_NAME: Self = Self(&room_name::RoomName);
    pub const STAND: Self = Self(&stand::Stand);
    pub const PROP: Self = Self(&prop::Prop);
    pub const WAYPOINT: Self = Self(&waypoint::Waypoint);
    pub const LINE: Self = Self(&line::Line);
    pub const AREA: Self = Self(&area::Area);
    /// It is taken from a picture's properties.
    pub const SCALE: Self = Self(&scale::Scale);

    pub fn for_flight(kind: FlightKind) -> Self {
        [Self::STAIR, Self::RAMP, Self::ESCALATOR, Self::WALKWAY][kind as usize]
    }

    pub fn palette() -> &'static [Self] {
        static ALL: LazyLock<Vec<Tool>> = LazyLock::new(|| {
            let mut all = vec![
                Tool::SELECT,
                Tool::ROOM,
                Tool::WALL,
                Tool::DOOR,
                Tool::EXIT,
                Tool::CROWD,
                Tool::GROUND,
                Tool::OBSTACLE,
                Tool::STAIRWELL,
                Tool::STAIR,
                Tool::RAMP,
                Tool::ESCALATOR,
                Tool::WALKWAY,
                Tool::LIFT,
                Tool::REFUGE,
                Tool::GATE,
                Tool::TRAIN,
                Tool::ALARM,
                Tool::SMOKE,
                Tool::STAND,
                Tool::PROP,
                Tool::WAYPOINT,
                Tool::ROOM_NAME,
                Tool::LINE,
                Tool::AREA,
            ];
            let lacks_one = |kind: &Kind| *kind != Kind::Floor && all.iter().all(|tool| tool.kind() != Some(*kind));
            let plain: Vec<_> = Kind::listed().filter(lacks_one).filter_map(plain::Plain::new).collect();
            all.extend(plain.leak().iter().map(|tool| Tool(tool)));
            all
        });
        &ALL
    }
}

/// What the pointer does with a tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Pick,
    /// A rectangle, a polygon or a circle, as the [`Outline`] says.
    Area,
    TwoPoints,
    /// Points until it is told to stop.
    ManyPoints,
    /// Two points that snap to nothing, and then a typed length.
    Measure,
}

/// How a tool that draws an area does so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Outline {
    #[default]
    Rectangle,
    Polygon,
    Circle,
}

/// All that the board and the panels know of a tool. Most need only its first four methods.
pub trait DrawingTool: Sync {
    /// What it draws.
    fn kind(&self) -> Option<Kind>;

    /// The key that takes it.
    fn key(&self) -> Option<Key>;

    fn gesture(&self) -> Gesture;

    fn sign(&self, sign: &Sign);

    fn name(&self) -> &'static str {
        self.kind().map_or("", Kind::noun)
    }

    fn purpose(&self) -> &'static str {
        self.kind().and_then(Kind::element).map_or("", |element| element.purpose)
    }

    /// Of new ones, in metres, if the user can set that.
    fn usual_width(&self) -> Option<f64> {
        None
    }

    /// What to do next, where that is not what its gesture says.
    fn hint(&self, _: &Board) -> Option<String> {
        None
    }

    /// What a click would draw by itself, with any ground that comes with it first.
    fn found(&self, _: &Board) -> Vec<Figure> {
        Vec::new()
    }

    /// The first press of a drawing. True if that was all that it needed.
    fn press(&self, _: &mut Board) -> bool {
        false
    }

    /// A first press that ended where it began.
    fn click(&self, _: &mut Board) {}

    /// Enter, while something is being drawn. True if the tool has seen to it.
    fn enter(&self, _: &mut Board) -> bool {
        false
    }

    /// What a gesture of two points makes.
    fn between(&self, _: &Board, ends: [DVec2; 2]) -> Figure {
        Figure::new(Form::Edge, ends)
    }

    /// Adds what has been drawn to the level.
    fn draw(&self, board: &mut Board, figure: &Figure) {
        let Some(kind) = self.kind() else { return };
        board.add(&step_name(kind.noun()), |draft, floor| Vec::from_iter(draft.add(kind, floor, figure)));
    }
}

/// In the history.
fn step_name(noun: &str) -> String {
    format!("Draw the {}", noun.to_lowercase())
}

impl Deref for Tool {
    type Target = dyn DrawingTool;

    fn deref(&self) -> &Self::Target {
        self.0
    }
}

impl PartialEq for Tool {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), self.kind()) == (other.name(), other.kind())
    }
}

impl fmt::Debug for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
