//! Builds one floor: its free area, its doors' jambs, its exits' doorways, and its rooms.

use bevy::math::{DVec2, Vec2};
use geo::{Area, BooleanOps, MultiPolygon, Polygon};

use super::doors::{Door, DoorRole, WayOut};
use super::floor::{self, Drawn};
use super::jambs::Jambs;
use super::porch::Porch;
use super::probe::Probe;
use super::region::{Region, merged, union};
use super::rooms::{Opening, Room, Spaces};
use super::ways_out::{self, Candidate, Occupancy, Outside};
use super::{Flight, gaps};
use crate::geometry::Segment;
use crate::level::Report;
use crate::level::content::{Building, ExitForm};

pub(super) struct Storey {
    pub free: Region,
    pub doorwork: Doorwork,
    pub rooms: Vec<Room>,
    pub openings: Vec<Opening>,
    /// Each doorway's exit, where its people go, and the way there.
    pub goals: Vec<(usize, MultiPolygon, Polygon)>,
}

/// How a floor's doors and exits change what the level draws.
pub struct Doorwork {
    /// What is taken out of its walls.
    pub cuts: MultiPolygon,
    /// What is built beside doors that are narrower than their gaps.
    pub jambs: MultiPolygon,
    /// The ground that is laid outside its exits' doorways.
    pub porches: Region,
}

pub(super) struct Site<'a> {
    pub building: &'a Building,
    pub flights: &'a [Flight],
    pub origin: DVec2,
}

impl Site<'_> {
    /// It adds a door for each gap that turns out to be an exit's doorway.
    pub fn build(&self, index: u32, doors: &mut Vec<Door>, report: &mut Report) -> Storey {
        let floor = &self.building.floors[index as usize];
        let own: Vec<(usize, Segment)> = (doors.iter().enumerate())
            .filter(|(_, door)| door.line.surface == index && door.role != DoorRole::StairEntry)
            .map(|(number, door)| (number, door.line.edge))
            .collect();
        let drawn = Drawn::new(floor, index, self.flights, &own, self.origin);
        if floor.stand.is_some() {
            let (free, porches) = (drawn.without_flights(&drawn.free), Region::new(MultiPolygon::empty()));
            let doorwork = Doorwork { cuts: drawn.cuts, jambs: MultiPolygon::empty(), porches };
            return Storey { free, doorwork, rooms: Vec::new(), openings: Vec::new(), goals: Vec::new() };
        }
        let jambs = jambs(&drawn, &own, doors);
        let free = if jambs.0.is_empty() { &drawn.free } else { &drawn.free.difference(&jambs) };
        let free = Probe::new(drawn.without_flights(free));

        let exits = self.building.exits.iter().enumerate().filter(|(_, exit)| exit.area.surface == index as usize);
        let shapes = exits.filter(|(_, exit)| !exit.area.shape.polygons.is_empty());
        let shapes: Vec<(usize, Region)> =
            shapes.map(|(number, exit)| (number, free.region.part_under(&exit.area.shape, self.origin))).collect();
        let candidates = self.candidates(&own, &shapes, doors, &free);
        let is_new = |gap: &Segment| {
            let mut known = own.iter().map(|(_, edge)| edge).chain(candidates.iter().map(|candidate| &candidate.edge));
            !known
                .any(|edge| gaps::are_one_opening(*edge, *gap, floor::THICKEST_WALL / 2.0) || edge.is_crossed_by(*gap))
        };
        let outlines = self.outlines(index);
        let mut bounds: Vec<Segment> =
            outlines.iter().flat_map(|(_, outline)| gaps::across_the_floor(outline, &free)).collect();
        bounds.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let is_at_a_door = |bound: &Segment| {
            let fills =
                |edge: Segment| bound.length() < edge.length() + 0.5 && gaps::are_one_opening(edge, *bound, 0.5);
            own.iter().any(|(_, edge)| fills(*edge))
        };
        bounds.retain(|bound| !is_at_a_door(bound));
        let mut gaps: Vec<Segment> = Vec::new();
        for gap in bounds.into_iter().chain(gaps::at_wall_ends(&free).into_iter().filter(is_new)) {
            // Both ends of a gap in one wall find it, and so do the rooms on both sides of a bound.
            if !gaps.iter().any(|known| gaps::are_one_opening(*known, gap, 0.3)) {
                gaps.push(gap);
            }
        }

        let is_plain = |door: &&(usize, Segment)| candidates.iter().all(|candidate| candidate.door != Some(door.0));
        let plain = own.iter().filter(is_plain).map(|(_, edge)| *edge).chain(gaps.iter().copied());
        let spaces = Spaces::new(&free.region, plain.clone().chain(candidates.iter().map(|candidate| candidate.edge)));
        let apart = shapes.iter().filter(|(exit, _)| candidates.iter().all(|candidate| candidate.exit != *exit));
        let exits_apart = apart.map(|(_, shape)| Room::unnamed(index, Region::new(shape.polygons.clone())).point);
        let occupancy = Occupancy::new(&spaces, self.occupied(index, &drawn).chain(exits_apart), plain);
        let mut is_outdoors: Vec<bool> = spaces.0.iter().map(|space| is_yard(space, &spaces, &drawn.ground)).collect();

        let (mut porches, mut added) = (Vec::new(), Vec::new());
        for candidate in &candidates {
            let exit = &self.building.exits[candidate.exit].area;
            let is_forward = match occupancy.outside_of(candidate, &free, |space| is_outdoors[space]) {
                None => continue,
                Some(Outside::Known { is_forward }) => is_forward,
                Some(Outside::Shared { is_forward }) => {
                    let cause = format!("people can get to the ground outside exit `{}` without passing it", exit.id);
                    let remedy =
                        "close the other ways there, or make them exits too: whoever comes round counts as out by it";
                    report.warning(exit.shape.place.misshapen(cause, remedy));
                    is_forward
                }
                Some(Outside::Unclear) => {
                    let cause =
                        format!("exit `{}` is in no outer wall, and it is not clear which side of it is out", exit.id);
                    let remedy =
                        "put its edge on a wall or on the floor's outline, or give `one_way` a point outside it";
                    report.error(exit.shape.place.misshapen(cause, remedy));
                    continue;
                }
            };
            let outwards = if is_forward { candidate.edge } else { candidate.edge.reversed() };
            let (porch, [behind, _]) = (Porch::new(outwards, &free), spaces.beside(outwards));
            // Lines that were only tried for doorways may have cut that space into pieces.
            let tried = candidates.iter().filter(|other| other.door.is_none()).map(|other| spaces.beside(other.edge));
            let pieces = tried.filter(|sides| sides.contains(&behind)).flatten().flatten();
            let outside: Vec<usize> =
                behind.into_iter().chain(pieces.filter(|space| !occupancy.is_reached[*space])).collect();
            let whole =
                behind.map(|_| Region::new(union(outside.iter().flat_map(|space| spaces.0[*space].polygons.clone()))));
            let Some(ground) = porch.ground(&free, [&drawn.ground, &drawn.solids], whole.as_ref()) else {
                let cause = format!("exit `{}` has no floor before it, or no room behind it to walk out", exit.id);
                report.error(exit.shape.place.misshapen(cause, "put it in an outer wall that people can get to"));
                continue;
            };
            outside
                .into_iter()
                .filter(|space| !occupancy.is_reached[*space])
                .for_each(|space| is_outdoors[space] = true);
            let way_out = Some(WayOut { exit: candidate.exit as u32, is_forward });
            match candidate.door {
                Some(door) => doors[door].way_out = way_out,
                None => doors.push(Door { way_out, ..Door::in_gap(&exit.id, index, candidate.edge) }),
            }
            added.extend(ground);
            porches.push((candidate.exit, porch));
        }

        let added = union(added);
        let porch_ground = Region::new(added.difference(&drawn.ground.polygons).difference(&drawn.solids.polygons));
        let free = if added.0.is_empty() { free.region } else { Region::new(free.region.polygons.union(&added)) };
        let goals = porches.iter().map(|(exit, porch)| (*exit, porch.goal(&free), porch.approach())).collect();
        let opening = |door, edge| Opening { surface: index, edge, door, rooms: [None; 2] };
        let of_doors =
            (0..).zip(doors.iter()).filter(|(_, door)| door.line.surface == index && door.role != DoorRole::StairEntry);
        let openings = of_doors.map(|(number, door)| opening(Some(number), door.line.edge));
        let is_left_over =
            |each: &&Candidate| each.door.is_none() && doors.iter().all(|door| door.line.edge != each.edge);
        let left_over = candidates.iter().filter(is_left_over).map(|candidate| candidate.edge);
        let openings = openings.chain(gaps.into_iter().chain(left_over).map(|gap| opening(None, gap))).collect();
        let doorwork = Doorwork { cuts: drawn.cuts, jambs, porches: porch_ground };
        Storey { free, doorwork, rooms: self.rooms(index, spaces, &is_outdoors, &outlines), openings, goals }
    }

    fn candidates<'a>(
        &self,
        own: &[(usize, Segment)],
        shapes: &'a [(usize, Region)],
        doors: &[Door],
        free: &Probe,
    ) -> Vec<Candidate<'a>> {
        let given = |&(number, edge): &(usize, Segment)| {
            let WayOut { exit, .. } = doors[number].way_out?;
            let is_one_way = doors[number].control.is_one_way;
            Some(Candidate { exit: exit as usize, edge, door: Some(number), shape: None, is_one_way })
        };
        let mut all: Vec<Candidate> = own.iter().filter_map(given).collect();
        for (exit, shape) in
            shapes.iter().filter(|(exit, _)| matches!(self.building.exits[*exit].form, ExitForm::Shape))
        {
            let found = ways_out::under_shape(*exit, shape, own, free);
            let is_free = |new: &Candidate| all.iter().all(|other| !gaps::are_one_opening(other.edge, new.edge, 1.0));
            all.extend(found.into_iter().filter(is_free).collect::<Vec<_>>());
        }
        all
    }

    /// Where people start or have to go, and where they come off stairs.
    fn occupied<'a>(&'a self, index: u32, drawn: &'a Drawn) -> impl Iterator<Item = Vec2> + 'a {
        let given = self.building.occupied.iter().filter(move |(surface, _)| *surface == index as usize);
        let ends = drawn.flights.iter().flat_map(|flight| flight.ends).filter(move |end| end.floor == index);
        given
            .map(|(_, point)| (*point - self.origin).as_vec2())
            .chain(ends.map(|end| end.edge.at(0.5) - end.edge.left() * 0.15))
    }

    /// The rooms of a floor that have a shape, by their ids.
    fn outlines(&self, index: u32) -> Vec<(&str, Region)> {
        let own = self.building.rooms.iter().filter(|room| room.surface == index as usize);
        own.filter_map(|room| Some((&*room.id, Region::new(merged(room.shape.as_ref()?, self.origin))))).collect()
    }

    /// From the south-west on. A recess or a yard is no room, unless the level names it.
    fn rooms(&self, index: u32, spaces: Spaces, is_outdoors: &[bool], outlines: &[(&str, Region)]) -> Vec<Room> {
        /// In square metres.
        const SMALLEST: f64 = 1.0;
        let names = self.building.rooms.iter().filter(|room| room.surface == index as usize && room.shape.is_none());
        let is_named = |space: &Region| names.clone().any(|room| space.contains((room.point - self.origin).as_vec2()));
        let is_room =
            |(space, is_outdoors): &(Region, &bool)| !**is_outdoors && space.area() >= SMALLEST || is_named(space);
        let mut spaces: Vec<(Region, &bool)> = spaces.0.into_iter().zip(is_outdoors).collect();
        let mut rooms = Vec::new();
        for (id, outline) in outlines {
            let parts = spaces.extract_if(.., |(space, _)| lies_mostly_in(space, outline));
            let region = Region::new(parts.flat_map(|(space, _)| space.polygons).collect());
            if !region.is_empty() {
                rooms.push(Room {
                    id: (*id).to_owned(),
                    is_named: true,
                    is_outlined: true,
                    ..Room::unnamed(index, region)
                });
            }
        }
        rooms.extend(spaces.into_iter().filter(is_room).map(|(space, _)| Room::unnamed(index, space)));
        rooms.sort_by_key(|room| (room.region.low.y.round() as i32, (room.region.low.x * 100.0) as i32));
        rooms
    }
}

/// Those of a floor's `own` doors. It notes which of them are in no wall.
fn jambs(drawn: &Drawn, own: &[(usize, Segment)], doors: &mut [Door]) -> MultiPolygon {
    if own.is_empty() {
        return MultiPolygon::empty();
    }
    let footprints = union(drawn.flights.iter().map(|flight| flight.footprint()));
    let floor = Probe::new(Region::new(drawn.free.union(&footprints)));
    let others: Vec<&Door> = own.iter().map(|(door, _)| &doors[*door]).collect();
    let jambs = Jambs { floor: &floor, doors: &others, flights: &drawn.flights };
    let each: Vec<Option<Vec<Polygon>>> = others.iter().map(|door| jambs.of(door)).collect();
    own.iter().zip(&each).for_each(|((door, _), jambs)| doors[*door].is_in_a_wall = jambs.is_some());
    union(each.into_iter().flatten().flatten())
}

fn lies_mostly_in(space: &Region, outline: &Region) -> bool {
    let meet = space.low.cmplt(outline.high).all() && outline.low.cmplt(space.high).all();
    meet && space.polygons.intersection(&outline.polygons).unsigned_area() > space.area() / 2.0
}

/// Whether a space reaches the floor's bare outline, and goes right round another.
fn is_yard(space: &Region, all: &Spaces, ground: &Region) -> bool {
    let is_round = |other: &Region| other.low.cmpgt(space.low).all() && other.high.cmplt(space.high).all();
    let is_bare = |side: &Segment| !ground.contains(side.at(0.5) - side.left() * 0.005);
    let has_holes = space.polygons.iter().any(|polygon| !polygon.interiors().is_empty());
    let is_smaller = |other: &Region| other.area() < 0.1 * space.area();
    has_holes
        && all.0.iter().any(|other| is_round(other) && !is_smaller(other))
        && space.sides().any(|side| is_bare(&side))
}
