//! Turns a level's building into a [`Venue`], and reports the geometry that cannot work.

use std::collections::BTreeSet;

use bevy::math::DVec2;
use geo::{Area, BooleanOps, CoordsIter, MultiPolygon};

use super::edges::Edge;
use super::flight::FlightEnd;
use super::region::Region;
use super::storey::Site;
use super::{
    Door, EdgeKind, Exit, Flight, Line, Surface, Venue, Zone, design_flows, doors, exit, floor, jambs, joints, stand,
};
use crate::geometry::Segment;
use crate::level::content::{self, Building};
use crate::level::{Fault, Place, ProblemKind, Report, Shape};

/// Beyond this, `f32` coordinates about the middle are coarser than a millimetre.
const WIDEST_SITE: f64 = 20_000.0;

impl Venue {
    /// `core` is the radius of the largest hard core in the crowd.
    /// `None` if a floor or a stair is unusable. An unusable exit is reported and left out.
    pub fn new(building: &Building, kept_origin: Option<DVec2>, core: f32, report: &mut Report) -> Option<Self> {
        let origin = origin(building, kept_origin, report)?;
        let segment = |edge: [DVec2; 2]| Segment::new((edge[0] - origin).as_vec2(), (edge[1] - origin).as_vec2());
        let errors_before = report.error_count();
        let flight = |stair| Flight::new(stair, [&stair.lower, &stair.upper].map(|end| segment(end.edge)));
        let flights: Vec<Flight> = building.stairs.iter().filter_map(|stair| report.keep(flight(stair))).collect();
        if report.error_count() > errors_before {
            return None;
        }
        let mut doors = doors::all(building, &flights, origin, report);
        let lines: Vec<Line> = building.lines.iter().map(|line| Line::new(line, origin)).collect();

        let (mut regions, mut doorwork, mut rooms, mut openings, mut goals) =
            <(Vec<_>, Vec<_>, Vec<_>, Vec<_>, Vec<_>)>::default();
        for (index, floor) in (0..).zip(&building.floors) {
            let storey = Site { building, flights: &flights, origin }.build(index, &mut doors, report);
            if storey.free.is_empty() {
                let cause = format!("nothing of floor `{}` is left to walk on", floor.id);
                report.error(floor.walkable.place.misshapen(cause, "make it larger, or remove what covers it"));
            }
            regions.push(storey.free);
            doorwork.push(storey.doorwork);
            rooms.extend(storey.rooms);
            openings.extend(storey.openings);
            goals.extend(storey.goals);
        }
        regions.extend(flights.iter().map(|flight| Region::new(MultiPolygon(vec![flight.footprint()]))));
        if building.flows.is_some() {
            design_flows::fit_gaps(&mut openings, &mut doors);
        }
        check_clashes(building, &flights, report);
        let edges = edges(building, &regions, &flights, &doors, &lines, report);
        if report.error_count() > errors_before {
            return None;
        }

        let floors = building.floors.iter().map(|floor| (floor.id.clone(), floor.elevation as f32, None));
        let stairs =
            flight_ids(building, report).into_iter().zip(&flights).map(|(id, f)| (id, f.ends[0].elevation, Some(f)));
        let parts = floors.chain(stairs).zip(regions).zip(edges);
        let mut surfaces: Vec<Surface> = parts
            .map(|(((id, elevation, flight), region), edges)| {
                Surface::new(id, elevation, flight.cloned(), region, edges)
            })
            .collect();
        let stands = stand::build(building, &mut surfaces, &flights, origin);
        let exit = |(number, exit): (usize, &content::Exit)| {
            let surface = &surfaces[exit.area.surface];
            let drawn = surface.region.part_under(&exit.area.shape, origin);
            let is_own = |door: &&Door| door.way_out.is_some_and(|way| way.exit as usize == number);
            let doorways: Vec<Segment> = doors.iter().filter(is_own).map(Door::outwards).collect();
            let near = goals.iter().filter(|(other, ..)| building.exits[*other].area.surface == exit.area.surface);
            let region = exit::with_goals(number, &drawn, near);
            let made = Exit::new("exit", &exit.area, region, surface, core)?;
            Ok(Exit { control: exit.control.clone(), mark: exit::mark(drawn, &doorways), doorways, ..made })
        };
        let exits = building.exits.iter().enumerate().filter_map(|each| report.keep(exit(each))).collect();
        let mut venue = Self {
            origin,
            surfaces,
            stands,
            doors,
            rooms,
            openings,
            doorwork,
            exits,
            waypoints: Vec::new(),
            lifts: Vec::new(),
            refuges: Vec::new(),
            trains: Vec::new(),
            alarms: Default::default(),
            fastest_belt: flights
                .iter()
                .filter_map(|flight| flight.belt)
                .map(|belt| belt.speed.abs())
                .fold(0.0, f32::max),
            props: Vec::new(),
            props_at_home: Default::default(),
            lines,
            zones: Vec::new(),
            flows: building.flows,
        };
        venue.add_zones(building, report);
        venue.check_lines(building, report);
        venue.name_rooms(&building.rooms, report);
        venue.protect_rooms(&building.rooms, report);
        venue.add_transport(building, core, report);
        if venue.exits.len() < building.exits.len() {
            // The others have changed their numbers.
            venue.doors.iter_mut().for_each(|door| door.way_out = None);
        } else if report.error_count() == errors_before {
            venue.doubt(building, report);
            building.flows.into_iter().for_each(|code| venue.hold_to(code, building));
        }
        Some(venue)
    }

    fn add_zones(&mut self, building: &Building, report: &mut Report) {
        for content::Zone { kind, area, route_cost } in &building.zones {
            let surface = &self.surfaces[area.surface];
            let region = self.part_under(area.surface as u32, &area.shape);
            if region.is_empty() {
                report.error(off_the_floor(kind.key, &area.id, surface, &area.shape.place));
            }
            let (id, surface) = (area.id.clone(), area.surface as u32);
            self.zones.push(Zone { kind, route_cost: *route_cost, id, surface, region });
        }
    }

    fn check_lines(&self, building: &Building, report: &mut Report) {
        let doors = self.doors.iter().zip(&building.doors).map(|(door, given)| ("door", &door.line, &given.line.place));
        let lines = self.lines.iter().zip(&building.lines).map(|(line, given)| ("line", line, &given.place));
        for (kind, line, place) in doors.chain(lines) {
            let surface = &self.surfaces[line.surface as usize];
            let touches = surface.region.contains(line.edge.at(0.5))
                || surface.region.sides().any(|side| side.distance_to_segment(line.edge) < floor::DRAWING_ERROR);
            if !touches {
                report.error(off_the_floor(kind, &line.id, surface, place));
            }
        }
    }
}

/// Results know a surface by its id alone, so no flight may share one with a floor, a stand or another flight.
fn flight_ids(building: &Building, report: &mut Report) -> Vec<String> {
    let mut taken: BTreeSet<String> = building.floors.iter().map(|floor| floor.id.clone()).collect();
    let own_id = |stair: &content::Stair| {
        let mut id = stair.id.clone();
        while !taken.insert(id.clone()) {
            id += "-stair";
        }
        if id != stair.id {
            let cause = format!("stair `{}` has the id of another surface, so results call it `{id}`", stair.id);
            report.warning(stair.place.misshapen(cause, "give each floor, stand and stair its own"));
        }
        id
    };
    building.stairs.iter().map(own_id).collect()
}

fn off_the_floor(kind: &str, id: &str, surface: &Surface, place: &Place) -> Fault {
    let cause = format!("{kind} `{id}` does not lie on the walkable part of `{}`", surface.id);
    place.misshapen(cause, "move it onto the floor, or name another `floor`")
}

/// The middle of the floors, unless an edit has `kept` another.
/// Everything that has edges must lie within the site's limit of it.
fn origin(building: &Building, kept: Option<DVec2>, report: &mut Report) -> Option<DVec2> {
    let corners = |shape: &Shape| -> Vec<DVec2> {
        shape.polygons.iter().flat_map(CoordsIter::coords_iter).map(|at| DVec2::new(at.x, at.y)).collect()
    };
    let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    for floor in &building.floors {
        let grounds = floor.shafts.iter().map(|shaft| &shaft.ground).chain([&floor.walkable]);
        (low, high) = grounds.flat_map(corners).fold((low, high), |(l, h), at| (l.min(at), h.max(at)));
        let width = (high - low).max_element();
        if width > WIDEST_SITE {
            let cause = format!("with floor `{}` the site is {:.0} km across", floor.id, width / 1000.0);
            let fault = floor.walkable.place.fault(cause, "keep within 20 km, and check that the unit is metres");
            report.error(fault.of_kind(ProblemKind::TooLarge));
            return None;
        }
    }
    let origin = kept.unwrap_or(low.midpoint(high));
    if (low - origin).abs().max((high - origin).abs()).max_element() > WIDEST_SITE {
        report.error(Place::WholeFile.misshapen("the floors have moved more than 20 km in mid-run", "start again"));
        return None;
    }
    let doorways = building.exits.iter().filter_map(|exit| match &exit.form {
        content::ExitForm::Doorway(door) => Some(door),
        _ => None,
    });
    let landings = building.lifts.iter().flat_map(|lift| &lift.stops).map(|(door, _)| door);
    let lines =
        building.lines.iter().chain(landings).chain(building.doors.iter().chain(doorways).map(|door| &door.line));
    let ends = building.stairs.iter().flat_map(|stair| [&stair.lower, &stair.upper]);
    let floors = building.floors.iter();
    let drawn = (lines.map(|line| (line.edge.to_vec(), &line.place)))
        .chain(ends.map(|end| (end.edge.to_vec(), &end.place)))
        .chain(floors.clone().flat_map(|floor| &floor.obstacles).map(|shape| (corners(shape), &shape.place)))
        .chain(floors.flat_map(|floor| &floor.walls).map(|wall| (wall.points.clone(), &wall.place)));
    let errors_before = report.error_count();
    for (points, place) in drawn {
        if let Some(far) = points.iter().find(|point| (**point - origin).abs().max_element() > WIDEST_SITE) {
            let cause = format!("({}, {}) is more than 20 km from the floors", far.x, far.y);
            report.error(place.misshapen(cause, "draw everything in the same coordinates, in metres"));
        }
    }
    (report.error_count() == errors_before).then_some(origin)
}

/// Two flights cannot leave one edge of a floor over the same ground.
fn check_clashes(building: &Building, flights: &[Flight], report: &mut Report) {
    for (later, flight) in flights.iter().enumerate() {
        let clashes = |other: &Flight| {
            let meets = |mine: &FlightEnd, theirs: &FlightEnd| {
                mine.floor == theirs.floor && mine.edge.distance_to_segment(theirs.edge) < floor::DRAWING_ERROR
            };
            flight.ends.iter().any(|mine| other.ends.iter().any(|theirs| meets(mine, theirs)))
                && flight.footprint().intersection(&other.footprint()).unsigned_area() > 0.01
        };
        if let Some(earlier) = flights[..later].iter().position(clashes) {
            let (stair, other) = (&building.stairs[later], &building.stairs[earlier]);
            let cause = format!("stair `{}` runs into stair `{}`", stair.id, other.id);
            report.error(stair.place.misshapen(cause, "move them side by side, or remove one"));
        }
    }
}

fn unmet(stair: &content::Stair, end: &content::StairEnd, floor: &str) -> Fault {
    if stair.opening.is_none() {
        let remedy =
            "put the edge on the walkable floor, with free floor behind it; if a wall is there, add a [[door]]";
        return end.place.misshapen(format!("stair `{}` does not meet floor `{floor}` here", stair.id), remedy);
    }
    let DVec2 { x, y } = end.edge[0].midpoint(end.edge[1]);
    let cause = format!("`{}` comes out at ({x:.1}, {y:.1}), where `{floor}` has nothing to walk on", stair.id);
    end.place.misshapen(cause, "make the floor reach past that place, or bring its `elevation` nearer the stand's")
}

fn edges(
    building: &Building,
    regions: &[Region],
    flights: &[Flight],
    doors: &[Door],
    lines: &[Line],
    report: &mut Report,
) -> Vec<Vec<Edge<EdgeKind>>> {
    let floor_count = building.floors.len();
    let walls = |region: &Region| region.sides().map(|segment| Edge { segment, kind: EdgeKind::Wall }).collect();
    let mut own: Vec<Vec<_>> = regions[..floor_count].iter().map(walls).collect();
    own.extend(flights.iter().map(joints::side_walls));
    for (index, (flight, stair)) in flights.iter().zip(&building.stairs).enumerate() {
        for (end, given) in flight.ends.into_iter().zip([&stair.lower, &stair.upper]) {
            let (floors, flights) = own.split_at_mut(floor_count);
            if !joints::open(end, &mut floors[end.floor as usize], &mut flights[index]) {
                report.error(unmet(stair, given, &building.floors[given.floor].id));
            }
        }
    }
    for door in doors.iter().map(|door| &door.line) {
        let flight = (door.surface as usize).checked_sub(floor_count).map(|flight| &flights[flight]);
        let jambs = flight.into_iter().flat_map(|flight| jambs::on_flight(door.edge, flight));
        let faces = jambs.flat_map(|jamb| [jamb, jamb.reversed()]);
        own[door.surface as usize].extend(faces.map(|segment| Edge { segment, kind: EdgeKind::Wall }));
    }
    let doors = (0..).zip(doors).map(|(index, door)| (&door.line, EdgeKind::Door(index)));
    for (line, kind) in doors.chain((0..).zip(lines).map(|(index, line)| (line, EdgeKind::Line(index)))) {
        own[line.surface as usize].push(Edge { segment: line.edge, kind });
    }

    let mut all = own.clone();
    for (surface, flight) in (floor_count..).zip(flights) {
        for end in flight.ends {
            let floor = end.floor as usize;
            all[floor].extend(joints::beyond(end.edge, &own[surface]));
            all[surface].extend(joints::beyond(end.edge.reversed(), &own[floor]));
            all[floor].push(Edge { segment: end.edge, kind: EdgeKind::JointToFlight(surface as u32) });
            all[surface].push(Edge { segment: end.edge, kind: EdgeKind::JointToFloor(end.floor) });
        }
    }
    all
}
