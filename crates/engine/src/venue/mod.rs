//! A checked level as geometry: surfaces joined along edges, with their walls, doors and exits.
//!
//! Coordinates here are `f32` metres about [`Venue::origin`], so that a site on a map keeps its millimetres.

mod build;
mod design_flows;
mod doors;
mod doubts;
mod edges;
mod exit;
mod flight;
mod floor;
mod gaps;
mod gates;
mod jambs;
mod joints;
mod lift;
mod outlines;
mod outlook;
mod porch;
mod probe;
mod prop;
mod protection;
mod rake;
mod region;
mod renumbering;
mod rooms;
mod stand;
mod storey;
#[cfg(test)]
mod tests;
mod transport;
mod waypoint;
mod ways_out;

use bevy::math::{DVec2, Vec2};

pub use doors::{Door, DoorRole, WayOut};
pub(crate) use edges::{Edge, EdgeIndex, REACH};
pub use exit::Exit;
pub use flight::Flight;
pub use gates::Gates;
pub(crate) use gates::{Gate, GateState};
pub use lift::{Cabin, Lift, Stop};
pub(crate) use outlines::{Outline, Outlines};
pub(crate) use prop::Prop;
pub(crate) use rake::RowEnd;
pub use rake::{Footing, Rake};
pub use region::Region;
pub use region::{grown, merged, quad, union};
pub(crate) use renumbering::Renumbering;
pub use rooms::{Opening, Room};
pub use stand::{Seat, Stand};
pub use stand::{Tread, TreadKind, Tunnel};
pub use storey::Doorwork;
pub use transport::{Halt, Refuge, Train};
pub(crate) use waypoint::Waypoint;

use crate::elements::ElementKind;
use crate::geometry::Segment;
use crate::level::{DesignFlows, content};

pub struct Venue {
    pub origin: DVec2,
    /// Floors, then stands, then flights.
    pub surfaces: Vec<Surface>,
    pub stands: Vec<Stand>,
    /// The level's own come first.
    pub doors: Vec<Door>,
    /// In the order of their floors.
    pub rooms: Vec<Room>,
    pub openings: Vec<Opening>,
    /// One for each floor and stand.
    pub doorwork: Vec<Doorwork>,
    pub exits: Vec<Exit>,
    pub waypoints: Vec<Waypoint>,
    pub lifts: Vec<Lift>,
    pub refuges: Vec<Refuge>,
    pub trains: Vec<Train>,
    alarms: transport::Alarms,
    /// In m/s. It is 0 if no escalator or walkway ever runs.
    pub fastest_belt: f32,
    pub props: Vec<Prop>,
    pub props_at_home: Outlines,
    pub lines: Vec<Line>,
    pub zones: Vec<Zone>,
    /// The code that its doors, stairs and exits are held to.
    pub flows: Option<DesignFlows>,
}

/// Something to walk on: a floor, a stand, or the flight of a stair or a ramp.
pub struct Surface {
    pub id: String,
    /// Of a flight or a stand, the height of its lower end.
    pub elevation: f32,
    pub flight: Option<Flight>,
    /// Of a stand, its rows and aisles.
    pub rake: Option<Box<Rake>>,
    pub region: Region,
    pub edges: EdgeIndex<EdgeKind>,
    /// Finds those within `JOINT_REACH`.
    pub joints: EdgeIndex<EdgeKind>,
}

/// How far from a joint people are seen from its other side, in metres.
pub(crate) const JOINT_REACH: f32 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeKind {
    /// The surface lies on its left.
    Wall,
    Door(u32),
    Line(u32),
    /// Both surfaces of a joint hold the same segment, with the flight on its left.
    JointToFlight(u32),
    JointToFloor(u32),
}

pub struct Line {
    pub id: String,
    pub surface: u32,
    pub edge: Segment,
}

impl Line {
    /// The points of the compass that forwards and backwards are nearest to.
    pub fn ways(&self) -> [&'static str; 2] {
        let forwards = -self.edge.left();
        [forwards, -forwards].map(|way| crate::text::compass_point(way.as_dvec2()))
    }

    fn new(given: &content::Line, origin: DVec2) -> Self {
        let [from, to] = given.edge.map(|end| (end - origin).as_vec2());
        Self { id: given.id.clone(), surface: given.surface as u32, edge: Segment::new(from, to) }
    }
}

/// A patch of floor that an element has a use for.
pub struct Zone {
    pub kind: &'static ElementKind,
    /// How many metres of free walking a metre of it counts for in a route.
    pub route_cost: f32,
    pub id: String,
    pub surface: u32,
    pub region: Region,
}

impl Edge<EdgeKind> {
    /// Whether a body stops at it now.
    #[inline]
    pub fn is_solid(&self, gates: &Gates) -> bool {
        match self.kind {
            EdgeKind::Wall => true,
            EdgeKind::Door(door) => gates.doors[door as usize].is_solid(),
            _ => false,
        }
    }

    /// The surface on the other side, if this is a joint.
    pub fn joins(&self) -> Option<u32> {
        match self.kind {
            EdgeKind::JointToFlight(surface) | EdgeKind::JointToFloor(surface) => Some(surface),
            _ => None,
        }
    }

    /// Whether `point` is on this surface's side of a joint.
    pub fn has_on_own_side(&self, point: Vec2) -> bool {
        self.segment.has_on_left(point) == matches!(self.kind, EdgeKind::JointToFloor(_))
    }
}

impl Surface {
    fn new(id: String, elevation: f32, flight: Option<Flight>, region: Region, edges: Vec<Edge<EdgeKind>>) -> Self {
        let joints = edges.iter().filter(|edge| edge.joins().is_some()).copied().collect();
        let (joints, edges) = (EdgeIndex::reaching(joints, JOINT_REACH, JOINT_REACH), EdgeIndex::new(edges));
        Self { id, elevation, flight, rake: None, region, edges, joints }
    }

    pub fn height(&self, point: Vec2) -> f32 {
        match (&self.flight, &self.rake) {
            (Some(flight), _) => flight.height(point),
            (_, Some(rake)) => rake.height(point),
            _ => self.elevation,
        }
    }

    /// The distance to the nearest wall, or [`REACH`] if that is less.
    pub fn clearance(&self, point: Vec2) -> f32 {
        let walls = self.edges.near(point).iter().filter(|edge| edge.kind == EdgeKind::Wall);
        walls.fold(REACH, |least, wall| least.min(wall.segment.distance(point)))
    }

    /// Whether a wall within [`REACH`] of the start of `path` lies across it.
    pub fn has_near_wall_across(&self, path: Segment) -> bool {
        has_wall_across(self.edges.near(path.from), path)
    }
}

#[inline]
pub(crate) fn has_wall_across(edges: &[Edge<EdgeKind>], path: Segment) -> bool {
    edges.iter().any(|edge| edge.kind == EdgeKind::Wall && edge.segment.is_crossed_by(path))
}

impl Venue {
    pub fn surface_named(&self, id: &str) -> Option<u32> {
        self.surfaces.iter().position(|surface| surface.id == id).map(|index| index as u32)
    }

    /// Whether it was drawn with no door.
    pub fn is_gap(&self, opening: &Opening) -> bool {
        opening.door.is_none_or(|door| self.doors[door as usize].role == DoorRole::Gap)
    }

    pub fn surface(&self, index: u32) -> &Surface {
        &self.surfaces[index as usize]
    }

    /// Those that the level has as a `[[door]]`.
    pub fn own_doors(&self) -> &[Door] {
        &self.doors[..self.doors.partition_point(|door| door.role == DoorRole::Door)]
    }

    /// Whether a point is on the ground that was added outside a doorway.
    pub fn is_on_porch(&self, surface: u32, point: Vec2) -> bool {
        self.doorwork.get(surface as usize).is_some_and(|own| own.porches.contains(point))
    }

    /// Of a surface, in square metres, without what is laid outside its doorways.
    pub fn walkable_area(&self, surface: u32) -> f64 {
        self.surface(surface).region.area() - self.doorwork.get(surface as usize).map_or(0.0, |own| own.porches.area())
    }

    /// The walkable part of a shape, on the ground that the level draws.
    pub fn part_under(&self, surface: u32, shape: &crate::Shape) -> Region {
        let part = self.surface(surface).region.part_under(shape, self.origin);
        match self.doorwork.get(surface as usize).map(|own| &own.porches).filter(|porch| !porch.is_empty()) {
            Some(porch) => Region::new(geo::BooleanOps::difference(&part.polygons, &porch.polygons)),
            None => part,
        }
    }

    /// The zones that routes keep out of, if they can.
    pub fn costly_zones(&self) -> impl Iterator<Item = &Zone> + Clone {
        self.zones.iter().filter(|zone| zone.route_cost > 1.0)
    }

    /// The corners of a box round every surface.
    pub fn bounds(&self) -> (Vec2, Vec2) {
        let regions = self.surfaces.iter().map(|surface| &surface.region);
        regions.fold((Vec2::MAX, Vec2::MIN), |(low, high), region| (low.min(region.low), high.max(region.high)))
    }

    /// A point in the level's own coordinates.
    pub fn on_map(&self, point: Vec2) -> DVec2 {
        self.origin + point.as_dvec2()
    }

    /// A place as a message names it.
    pub fn describe(&self, surface: u32, point: Vec2) -> String {
        let point = self.on_map(point);
        format!("({:.2}, {:.2}) on `{}`", point.x, point.y, self.surface(surface).id)
    }
}
