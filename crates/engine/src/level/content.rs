//! The parts that a level's elements add up to, as plain data in its own coordinates.

use std::sync::Arc;

use bevy::math::DVec2;

use super::design_flows::DesignFlows;
use super::document::Node;
use super::fire::{Fire, Hazards, Smoke};
use super::grouping::Grouping;
use super::mobility::{Duty, Help};
use super::people::{Mix, Urgency};
use super::problem::Place;
use super::quantity::Quantity;
use super::shape::Shape;
use super::stand::Stand;
use super::timetable::Timetable;
use super::transport::{Alarm, Belt, Lift, Refuge, Train};
use crate::elements::{ElementKind, Kept};

pub const MOST_PEOPLE: u64 = 5_000_000;
/// Running in panic, in m/s (Chennoufi et al. 2018).
pub const TOP_SPEED: f64 = 4.0;
pub const LARGEST_RADIUS: f64 = 0.5;

/// Floors come first, then stands, then stairs, each in the order of the file. The stands' own flights come last.
pub(crate) type SurfaceIndex = usize;

#[derive(Clone, Debug)]
pub struct Content {
    pub name: String,
    pub settings: Settings,
    pub hazards: Hazards,
    pub smokes: Vec<Smoke>,
    pub fires: Vec<Fire>,
    /// Tables that the router and the models read for themselves.
    pub routing: Node,
    pub models: Node,
    /// `None` if a floor or a stair could not be read, since all else stands on them.
    pub building: Option<Building>,
    /// `None` if any could not be read.
    pub waypoints: Option<Vec<Waypoint>>,
    pub props: Vec<Prop>,
    pub crowds: Vec<Crowd>,
    pub criteria: super::Criteria,
    pub title_block: super::TitleBlock,
    /// The elements that their own systems need.
    pub(crate) kept: Vec<Kept>,
    /// Of each kind that the level has, the id and the place of the first.
    pub(crate) kinds: Vec<(&'static ElementKind, String, Place)>,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub model: Option<Node>,
    pub backend: Backend,
    pub backend_place: Place,
    pub avoidance: bool,
    pub contact: Option<bool>,
    pub seed: u64,
    pub time_limit: f64,
    pub time_step: Option<f64>,
    pub urgency: Urgency,
    pub flows: Option<DesignFlows>,
}

/// What computes the steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The processor, with every model.
    #[default]
    Cpu,
    /// Compute shaders, with `social-force` only.
    Gpu,
}

/// The one model that [`Backend::Gpu`] has.
pub const GPU_MODEL: &str = "social-force";

impl Backend {
    /// As a level or `--backend` names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cpu => "cpu",
            Self::Gpu => "gpu",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Building {
    /// The floors, and then the stands.
    pub floors: Vec<Floor>,
    pub stairs: Vec<Stair>,
    pub doors: Vec<Door>,
    pub exits: Vec<Exit>,
    pub lines: Vec<Line>,
    pub zones: Vec<Zone>,
    pub rooms: Vec<RoomName>,
    pub lifts: Vec<Lift>,
    pub refuges: Vec<Refuge>,
    pub trains: Vec<Train>,
    /// Each row of gates, from end to end.
    pub gate_lines: Vec<Line>,
    pub alarms: Vec<Alarm>,
    pub flows: Option<DesignFlows>,
    /// Somebody cannot take stairs, so the ways on to those have to be guarded.
    pub has_step_free: bool,
    /// Points where people start, or have to go. The side of a doorway that has none is its outside.
    pub occupied: Vec<(SurfaceIndex, DVec2)>,
    /// False if a door or an exit could not be read, so that nobody can be called walled in.
    pub has_every_way_out: bool,
}

#[derive(Clone, Debug)]
pub struct Floor {
    pub id: String,
    pub elevation: f64,
    pub walkable: Shape,
    pub obstacles: Vec<Shape>,
    pub walls: Vec<Wall>,
    pub shafts: Vec<Shaft>,
    /// The index among the stands of the one whose outline it takes.
    pub under: Option<usize>,
    pub stand: Option<Stand>,
}

/// What a stairwell is to one floor. Whatever runs into it from outside ends at its wall.
#[derive(Clone, Debug)]
pub struct Shaft {
    /// To the middle of its wall.
    pub ground: Shape,
    pub wall: Wall,
    /// All that is no landing of this floor.
    pub well: Shape,
    /// There the well is the space under the stair, and not a hole.
    pub is_lowest: bool,
}

#[derive(Clone, Debug)]
pub struct Wall {
    pub points: Vec<DVec2>,
    pub thickness: f64,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StairKind {
    Stair,
    Ramp,
}

#[derive(Clone, Debug)]
pub struct Stair {
    pub id: String,
    pub kind: StairKind,
    /// With one, a stair is an escalator and a ramp a moving walkway.
    pub belt: Option<Belt>,
    pub lower: StairEnd,
    pub upper: StairEnd,
    /// What it is to the stand that it was made for. `None` for a `[[stair]]`.
    pub opening: Option<Opening>,
    /// Of the way on to it at its lower and at its upper end. Anybody may always get off.
    pub entries: [Control; 2],
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    Tunnel,
    /// The steps from an end of an aisle.
    Aisle,
}

#[derive(Clone, Debug)]
pub struct StairEnd {
    pub floor: SurfaceIndex,
    pub edge: [DVec2; 2],
    pub elevation: f64,
    pub place: Place,
}

/// When a door, an exit or a stair lets people through, whom, and how many a second.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Control {
    /// From when until when it is open, in seconds. `None` is always.
    pub open: Option<Arc<[[f64; 2]]>>,
    pub max_flow: Option<f64>,
    /// How long each stands at it before they pass, in seconds.
    pub service_time: Option<Quantity>,
    /// The places in the file of the crowds that may pass. `None` is all.
    pub only: Option<Arc<[usize]>>,
    /// It is passed only forwards: to the right of its edge.
    pub is_one_way: bool,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub id: String,
    pub surface: SurfaceIndex,
    pub edge: [DVec2; 2],
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Door {
    pub line: Line,
    /// Of its edge before `width` resized that, in metres.
    pub drawn_width: f64,
    pub control: Control,
}

#[derive(Clone, Debug)]
pub struct Area {
    pub id: String,
    pub surface: SurfaceIndex,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub struct Exit {
    /// The shape of a doorway is empty, and only says where in the file that is.
    pub area: Area,
    pub form: ExitForm,
    pub control: Control,
}

#[derive(Clone, Debug)]
pub enum ExitForm {
    /// It counts as a doorway wherever it lies in one.
    Shape,
    /// A shape that is taken just as it is drawn.
    AssemblyPoint,
    /// A doorway of its own. If that is one-way, forwards is out.
    Doorway(Door),
    /// The doors with these ids.
    Doors(Vec<String>),
}

/// A name for the room that holds a point.
#[derive(Clone, Debug)]
pub struct RoomName {
    pub id: String,
    pub surface: SurfaceIndex,
    pub point: DVec2,
    /// What it covers, if that does not follow from the walls and doors.
    pub shape: Option<Shape>,
    pub purpose: Option<Use>,
    pub is_protected: Option<bool>,
    pub place: Place,
}

/// What a room is for, which says how many it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Office,
    Assembly,
    Shop,
    Classroom,
    /// Nobody starts there.
    None,
}

/// A crowd whose ground or head count follows from the building, once that is built.
#[derive(Clone, Debug)]
pub struct Filling {
    pub ground: FilledGround,
    /// `None` goes by the use of each room.
    pub load: Option<Load>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum FilledGround {
    Shape(Shape),
    /// Those with these ids, or else every room; and of them those on one floor, if it names any.
    Rooms(Option<Vec<String>>, Option<SurfaceIndex>),
}

#[derive(Clone, Copy, Debug)]
pub enum Load {
    Count(u32),
    /// In people a square metre.
    Density(f64),
    Use(Use),
}

#[derive(Clone, Debug)]
pub enum Start {
    Spread { shape: Shape, count: u32, count_place: Place },
    Given(Vec<(DVec2, Place)>),
    Seated(Seating),
}

#[derive(Clone, Debug)]
pub struct Seating {
    pub stands: Vec<SurfaceIndex>,
    /// Only the seats inside it are taken.
    pub shape: Option<Shape>,
    pub count: u32,
    pub count_place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// Leave by one of these exits.
    Exits(Vec<usize>),
    Wander,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Profile {
    Rimea,
    Imo,
    Mixed(Mix),
}

/// Speeds along the slope, in m/s.
#[derive(Clone, Copy, Debug, Default)]
pub struct StairSpeed {
    pub up: Option<Quantity>,
    pub down: Option<Quantity>,
}

/// What sways the choice of an exit, besides its expected time. Each number is a share of the way.
#[derive(Clone, Debug)]
pub struct ExitBias {
    pub familiar: Vec<usize>,
    pub familiarity: f32,
    pub herding: f32,
    pub indecision: f32,
}

#[derive(Clone, Debug)]
pub struct Crowd {
    pub id: String,
    /// `None` once an edit has removed it.
    pub place_in_file: Option<usize>,
    pub surface: SurfaceIndex,
    pub start: Start,
    /// Takes the place of `start`, before anybody is placed.
    pub filling: Option<Filling>,
    /// 0 if no door or stair is only for it. Else one more than the place in the file of the first crowd that may pass
    /// just the same ones.
    pub access: u32,
    pub goal: Goal,
    /// `None` goes by expected time alone.
    pub exit_bias: Option<ExitBias>,
    /// The waypoints to visit first.
    pub via: Vec<Leg>,
    /// People a second who enter. `None` when all are there from the start.
    pub rate: Option<f64>,
    pub timetable: Timetable,
    /// Whether they can take stairs, and the share who may take a lift, where the level says.
    pub stairs: Option<bool>,
    pub lifts: Option<f64>,
    /// Whether the level has any.
    pub has_lifts: bool,
    /// How long they wait for a lift if they could take the stairs, in seconds.
    pub lift_patience: Quantity,
    pub needs_help: Option<Help>,
    pub duty: Duty,
    pub urgency: Urgency,
    pub profile: Option<Profile>,
    pub speed: Option<Quantity>,
    /// In place of that, one for each position. Else empty.
    pub speeds: Arc<[f64]>,
    pub age: Option<Quantity>,
    pub stair_speed: StairSpeed,
    /// Along the slope, up and down alike.
    pub ramp_speed: Option<Quantity>,
    pub premovement: Quantity,
    pub radius: Quantity,
    /// Each has the radius of their kind of occupant, and `radius` only spans those.
    pub has_usual_radius: bool,
    pub stress: Quantity,
    pub mobility: Quantity,
    pub groups: Option<Grouping>,
    pub place: Place,
}

impl Crowd {
    /// The `speeds` of its people from this number on.
    pub fn speeds_from(&self, number: u32) -> Arc<[f64]> {
        self.speeds[(number as usize).min(self.speeds.len().saturating_sub(1))..].into()
    }

    /// How many times as dear a stair is to them as to most people: a power of two, so that few searches serve all.
    pub(crate) fn stair_dread(&self) -> u8 {
        /// Most people are about this many times as quick on the level.
        const USUAL: f64 = 1.8;
        let level = self.speed.unwrap_or(super::Occupant::Adult.speed()).median();
        let slowest = [self.stair_speed.up, self.stair_speed.down].into_iter().flatten().map(|speed| speed.median());
        let times = slowest.reduce(f64::min).map_or(1.0, |on_stairs| level / on_stairs / USUAL);
        1 << (times.clamp(1.0, 64.0) as u8).ilog2()
    }

    pub fn count(&self) -> u32 {
        match &self.start {
            Start::Spread { count, .. } | Start::Seated(Seating { count, .. }) => *count,
            Start::Given(positions) => positions.len() as u32,
        }
    }
}

/// A patch of floor that an element has a use for.
#[derive(Clone, Debug)]
pub struct Zone {
    pub kind: &'static ElementKind,
    pub area: Area,
    /// How many metres of free walking a metre of it counts for in a route.
    pub route_cost: f32,
}

/// A place that people visit on their way out.
#[derive(Clone, Debug)]
pub struct Waypoint {
    pub area: Area,
    /// In seconds.
    pub wait: Quantity,
    /// When it first lets people go, and how often after that, in seconds. With an interval of 0 it stays open.
    pub release: Option<[f64; 2]>,
    /// How many may be there at once.
    pub capacity: Option<u32>,
}

/// One item of `via`.
#[derive(Clone, Debug)]
pub struct Leg {
    pub waypoints: Vec<usize>,
    /// How many of them to draw at random. `None` takes the one that promises the least time.
    pub visits: Option<Quantity>,
    pub place: Place,
}

/// A loose object that people walk round and can push.
#[derive(Clone, Debug)]
pub struct Prop {
    pub area: Area,
    /// In kilograms.
    pub mass: f64,
    /// Coulomb's coefficient on the floor.
    pub friction: f64,
    /// In metres. It is only drawn.
    pub height: f64,
}
