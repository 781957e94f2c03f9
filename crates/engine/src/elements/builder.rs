//! The parts that elements add to a level.

use std::collections::BTreeSet;
use std::sync::Arc;

use bevy::math::DVec2;

use super::kind::Need;
use super::{Element, ElementKind, Kept};
use crate::level::content::{
    Area, Building, Content, Crowd, Door, Exit, Floor, Line, Prop, RoomName, Settings, Shaft, Stair, Start,
    SurfaceIndex, Use, Waypoint, Zone,
};
use crate::level::fire::{Fire, Hazards, Smoke};
use crate::level::transport::{Alarm, Lift, Refuge, Train};
use crate::level::{Names, Node, OnFloor, Place, ProblemKind, Shape, TableReader};

#[derive(Default)]
pub struct Parts {
    /// The floors, and then the stands.
    pub(super) floors: Vec<Floor>,
    pub(super) stairs: Vec<Stair>,
    /// The stands' own, which come after every stair.
    pub(super) stand_flights: Vec<Stair>,
    pub(super) doors: Vec<Door>,
    pub(super) exits: Vec<Exit>,
    pub(super) waypoints: Vec<Waypoint>,
    pub(super) props: Vec<Prop>,
    pub(super) crowds: Vec<Crowd>,
    /// The ids of the crowds that do not take the level's.
    pub(super) with_own_urgency: BTreeSet<String>,
    pub(super) rooms: Vec<RoomName>,
    pub(super) shafts: Vec<(SurfaceIndex, Shaft)>,
    pub(super) lifts: Vec<Lift>,
    pub(super) refuges: Vec<Refuge>,
    pub(super) trains: Vec<Train>,
    pub(super) gate_lines: Vec<Line>,
    pub(super) alarms: Vec<Alarm>,
    pub(super) smokes: Vec<Smoke>,
    pub(super) fires: Vec<Fire>,
    lines: Vec<Line>,
    zones: Vec<Zone>,
    obstacles: Vec<(SurfaceIndex, Shape)>,
    kept: Vec<Kept>,
    pub(super) kinds: Vec<(&'static ElementKind, String, Place)>,
    /// What the elements that are at fault were needed for.
    pub(super) lacks: Vec<Need>,
}

impl Parts {
    pub(super) fn append(&mut self, more: Self) {
        self.floors.extend(more.floors);
        self.stairs.extend(more.stairs);
        self.doors.extend(more.doors);
        self.exits.extend(more.exits);
        self.waypoints.extend(more.waypoints);
        self.props.extend(more.props);
        self.crowds.extend(more.crowds);
        self.with_own_urgency.extend(more.with_own_urgency);
        self.rooms.extend(more.rooms);
        self.shafts.extend(more.shafts);
        self.lifts.extend(more.lifts);
        self.refuges.extend(more.refuges);
        self.trains.extend(more.trains);
        self.gate_lines.extend(more.gate_lines);
        self.alarms.extend(more.alarms);
        self.smokes.extend(more.smokes);
        self.fires.extend(more.fires);
        self.lines.extend(more.lines);
        self.zones.extend(more.zones);
        self.obstacles.extend(more.obstacles);
        self.kept.extend(more.kept);
    }

    pub(super) fn has_all(&self, need: Need) -> bool {
        !self.lacks.contains(&need)
    }

    fn occupied(&self) -> Vec<(SurfaceIndex, DVec2)> {
        /// Of a crowd's own positions.
        const MOST: usize = 200;
        let mut points = Vec::new();
        for crowd in &self.crowds {
            let own = match &crowd.start {
                Start::Spread { shape, .. } => shape.sample(),
                Start::Given(all) => all.iter().step_by(all.len() / MOST + 1).map(|(point, _)| *point).collect(),
                Start::Seated(_) => Vec::new(),
            };
            points.extend(own.into_iter().map(|point| (crowd.surface, point)));
        }
        for Area { surface, shape, .. } in self.waypoints.iter().map(|waypoint| &waypoint.area) {
            points.extend(shape.sample().into_iter().map(|point| (*surface, point)));
        }
        let in_use = self.rooms.iter().filter(|room| room.purpose != Some(Use::None));
        points.extend(in_use.map(|room| (room.surface, room.point)));
        points
    }

    pub(crate) fn into_content(
        self,
        name: String,
        (settings, hazards): (Settings, Hazards),
        routing: Node,
        models: Node,
    ) -> Content {
        let [has_surfaces, has_every_way_out, has_waypoints] =
            [Need::Surfaces, Need::WaysOut, Need::Waypoints].map(|need| self.has_all(need));
        let occupied = self.occupied();
        let Self {
            mut floors,
            stairs,
            stand_flights,
            doors,
            exits,
            lines,
            zones,
            rooms,
            lifts,
            refuges,
            trains,
            gate_lines,
            alarms,
            props,
            mut crowds,
            kept,
            with_own_urgency,
            kinds,
            ..
        } = self;
        crowds
            .iter_mut()
            .filter(|crowd| !with_own_urgency.contains(&crowd.id))
            .for_each(|crowd| crowd.urgency = settings.urgency);
        let building = has_surfaces.then(|| {
            self.obstacles.into_iter().for_each(|(floor, shape)| floors[floor].obstacles.push(shape));
            self.shafts.into_iter().for_each(|(floor, shaft)| floors[floor].shafts.push(shaft));
            let stairs = [stairs, stand_flights].concat();
            Building {
                floors,
                stairs,
                doors,
                exits,
                lines,
                zones,
                rooms,
                lifts,
                refuges,
                trains,
                gate_lines,
                alarms,
                flows: settings.flows,
                has_step_free: crowds.iter().any(Crowd::has_step_free),
                occupied,
                has_every_way_out,
            }
        });
        let waypoints = has_waypoints.then_some(self.waypoints);
        let (smokes, fires) = (self.smokes, self.fires);
        Content {
            criteria: Default::default(),
            title_block: Default::default(),
            name,
            settings,
            hazards,
            smokes,
            fires,
            routing,
            models,
            building,
            waypoints,
            props,
            crowds,
            kept,
            kinds,
        }
    }
}

/// What one element adds itself to a level with. If it turns out to be at fault, none of its parts are kept.
pub struct Builder<'b, 'a, 'r> {
    pub(super) kind: &'static ElementKind,
    pub(super) id: String,
    pub(super) table: &'b mut TableReader<'a, 'r>,
    pub(super) names: &'b Names,
    /// Those of the elements before this one.
    pub(super) earlier: &'b Parts,
    pub(super) own: Parts,
}

impl Builder<'_, '_, '_> {
    /// The element's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether its table gives this key.
    pub fn has(&mut self, key: &'static str) -> bool {
        self.table.node(key).is_some()
    }

    /// Makes the level an error, at this key.
    pub fn refuse(&mut self, key: &'static str, cause: impl Into<String>, remedy: impl Into<String>) {
        self.table.refuse(key, cause, remedy);
    }

    /// Says that this key is doubtful. The level still runs.
    pub fn warn(&mut self, key: &'static str, cause: impl Into<String>, remedy: impl Into<String>) {
        let fault = self.table.place_of(key).fault(cause, remedy).about(&format!("`{key}` of {}", self.table.what));
        self.table.report.warning(fault);
    }

    /// Adds the walkable part of `shape` as the element's own ground, which every view draws and
    /// [`Instance::contains`](super::Instance::contains) asks about.
    ///
    /// In a route, a metre of it counts for `route_cost` metres: from 1, which changes nothing, to 100.
    pub fn zone(&mut self, floor: OnFloor, shape: &Shape, route_cost: f64) {
        let route_cost = if route_cost > 1.0 { route_cost.min(100.0) as f32 } else { 1.0 };
        self.own.zones.push(Zone { kind: self.kind, area: self.area(floor, shape.clone()), route_cost });
    }

    /// Adds something solid to a floor or a stand.
    pub fn obstacle(&mut self, floor: OnFloor, shape: &Shape) {
        if floor.0 < self.names.of("floor").len() + self.names.of("stand").len() {
            self.own.obstacles.push((floor.0, shape.clone()));
        } else {
            let fault = shape.place.fault("nothing solid can stand on a stair", "put it on a floor");
            self.table.fail("floor", fault.of_kind(ProblemKind::Geometry));
        }
    }

    /// Adds a line that counts people, under the element's id.
    pub fn counting_line(&mut self, floor: OnFloor, edge: [DVec2; 2]) {
        let line = self.line(floor, edge);
        self.own.lines.push(line);
    }

    /// Keeps the element for its systems, which find it in [`Placed`](super::Placed).
    pub fn keep<E: Element>(&mut self, element: E) {
        self.own.kept.push(Kept { id: self.id.clone(), element: Arc::new(element) });
    }

    pub(super) fn area(&self, floor: OnFloor, shape: Shape) -> Area {
        Area { id: self.id.clone(), surface: floor.0, shape }
    }

    pub(super) fn line(&mut self, floor: OnFloor, edge: [DVec2; 2]) -> Line {
        let place = self.table.given_place("edge");
        Line { id: self.id.clone(), surface: floor.0, edge, place }
    }
}
