//! Names a building's rooms and fills them, by how the engine itself will see the level.

use bevy::math::{DVec2, Vec2};
use geo::{Area, BooleanOps, MultiPolygon, Polygon, Translate};
use throng_engine::Level;
use throng_engine::simulation::Survey;
use throng_engine::venue::{self, Venue};

use super::areas::{self, AreaIndex, grown, share_in};
use super::building::{Building, Room};
use super::doubts::{CUT_OFF, NO_WAY_OUT};
use super::{Notes, Refusal, write};

/// Half the width of the narrowest gap that is a route, in metres.
const BODY: f64 = 0.2;
const NO_WAY: &str = "it has no way out";

/// The engine's view of `building`. `None` if a floor or a stair is at fault, which the level's own check will tell.
fn survey(building: &Building) -> Result<Option<Survey>, Refusal> {
    Ok(Survey::of_level(&Level::from_text("", &write::tables(building, None)?)))
}

fn on_map(venue: &Venue, region: &venue::Region) -> MultiPolygon {
    region.polygons.translate(venue.origin.x, venue.origin.y)
}

/// Keeps a room's shape only where its walls do not give it, and drops the names that would be of no room or the same.
pub(super) fn settle_names(building: &mut Building, notes: &mut Notes) -> Result<(), Refusal> {
    let drafts: Vec<Vec<Room>> = building.storeys.iter_mut().map(|storey| std::mem::take(&mut storey.rooms)).collect();
    if drafts.iter().all(Vec::is_empty) {
        return Ok(());
    }
    let Some(Survey { venue, .. }) = survey(building)? else { return Ok(()) };
    let mut lost = 0;
    for ((surface, storey), mut drafts) in (0..).zip(&mut building.storeys).zip(drafts) {
        let own = venue.rooms.iter().filter(|room| room.surface == surface);
        let (regions, free): (Vec<_>, _) =
            (own.map(|room| on_map(&venue, &room.region)).collect(), on_map(&venue, &venue.surface(surface).region));
        let (index, mut is_taken) = (AreaIndex::new(&regions), vec![false; regions.len()]);
        // A large space may lie over smaller ones, which then come first.
        let size = |room: &Room| room.shape.as_ref().map_or(f64::MAX, Area::unsigned_area);
        drafts.sort_by(|a, b| size(a).total_cmp(&size(b)));
        let mut claimed = MultiPolygon::empty();
        for mut room in drafts {
            let Some(shape) = room.shape.take() else {
                let found =
                    index.at(room.point).find(|found| !is_taken[*found] && share_in(&regions[*found], &claimed) < 0.1);
                found.iter().for_each(|found| is_taken[*found] = true);
                storey.rooms.extend(found.map(|_| room));
                continue;
            };
            let floor = areas::opened(&shape.intersection(&free).difference(&claimed), 0.06);
            if floor.unsigned_area() < (0.3 * shape.intersection(&free).unsigned_area()).max(0.3) {
                lost += 1;
                continue;
            }
            let is_the_same = |found: &usize| {
                share_in(&floor, &regions[*found]) > 0.98 && share_in(&regions[*found], &grown(&floor, 0.3)) > 0.99
            };
            let same = index.near(areas::bounds(&floor)).filter(|found| !is_taken[*found]).find(is_the_same);
            same.iter().for_each(|found| is_taken[*found] = true);
            (room.point, room.shape) = (well_inside(&floor), same.is_none().then(|| shape.clone()));
            claimed = claimed.union(&shape);
            storey.rooms.push(room);
        }
        storey.rooms.sort_by(|a, b| a.name.cmp(&b.name));
    }
    if lost > 0 {
        let some = throng_engine::text::counted(lost, "space");
        notes.skipped.push(format!("{some} with no floor to stand on, as in a stair's well or over other spaces"));
    }
    drop_names_of_no_room(building)
}

/// The engine reports each as an error.
fn drop_names_of_no_room(building: &mut Building) -> Result<(), Refusal> {
    let Some(Survey { venue, .. }) = survey(building)? else { return Ok(()) };
    let mut ids = write::room_ids(building).into_iter();
    for storey in &mut building.storeys {
        storey
            .rooms
            .retain(|_| ids.next().is_some_and(|id| venue.rooms.iter().any(|room| room.is_named && room.id == id)));
    }
    Ok(())
}

fn well_inside(area: &MultiPolygon) -> DVec2 {
    let inner = [0.5, 0.2].into_iter().map(|metres| grown(area, -metres)).find(|inner| !inner.0.is_empty());
    let largest = inner.as_ref().unwrap_or(area).iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
    largest.map_or(DVec2::ZERO, areas::middle)
}

/// Says which rooms have no way out and keeps them empty, and makes solid the corners that nobody can get into.
pub(super) fn close_off(building: &mut Building, notes: &mut Notes) -> Result<(), Refusal> {
    /// A closed space of fewer square metres, that has no name, is a shaft or the inside of a column.
    const SMALLEST_ROOM: f64 = 4.0;
    let Some(Survey { venue, .. }) = survey(building)? else {
        building.storeys.iter_mut().for_each(|storey| storey.is_filled = !storey.is_landing);
        let cause =
            "a floor or a stair of the level is at fault, so its rooms were neither named nor checked for a way out";
        notes.warn(cause, "`throng check` and the editor show the place");
        return Ok(());
    };
    let (ids, mut first) = (write::room_ids(building), 0);
    let pockets = pockets(&venue, building.storeys.len());
    for ((surface, storey), pockets) in (0..).zip(&mut building.storeys).zip(pockets) {
        let own_ids = &ids[first..first + storey.rooms.len()];
        first += own_ids.len();
        let mut is_filled = false;
        for room in venue.rooms.iter().filter(|room| room.surface == surface && !storey.is_landing) {
            let (region, named) = (on_map(&venue, &room.region), own_ids.iter().position(|id| *id == room.id));
            let standing_room = grown(&region, -BODY);
            let (shut, area) = (standing_room.intersection(&pockets), region.unsigned_area());
            let is_shut = shut.unsigned_area() >= 0.98 * standing_room.unsigned_area();
            match named.map(|named| &mut storey.rooms[named]) {
                Some(Room { is_empty_for: Some(_), .. }) => {}
                Some(named) if is_shut => {
                    named.is_empty_for = Some(NO_WAY);
                    notes.find(
                        &NO_WAY_OUT,
                        named.point.extend(storey.elevation),
                        format!("`{}` ({area:.0} m²)", room.id),
                    );
                }
                None if is_shut && area < SMALLEST_ROOM && !has_door(&venue, &room.id) => {
                    storey.floor.obstacles.extend(region)
                }
                None if is_shut => {
                    let point = well_inside(&region);
                    notes.find(&NO_WAY_OUT, point.extend(storey.elevation), format!("a room of {area:.0} m²"));
                    storey.rooms.push(Room {
                        name: format!("{} shut", storey.id),
                        shape: None,
                        point,
                        is_empty_for: Some(NO_WAY),
                    });
                }
                _ => {
                    is_filled = true;
                    for part in grown(&shut, BODY).intersection(&region) {
                        if part.unsigned_area() >= 2.0 * SMALLEST_ROOM {
                            let what = format!("{:.0} m² of `{}`", part.unsigned_area(), room.id);
                            notes.find(&CUT_OFF, areas::middle(&part).extend(storey.elevation), what);
                        }
                        storey.floor.obstacles.push(part);
                    }
                }
            }
        }
        storey.is_filled = is_filled;
    }
    Ok(())
}

fn has_door(venue: &Venue, room: &str) -> bool {
    let doors = venue.openings.iter().filter(|opening| opening.door.is_some());
    doors.flat_map(|door| door.rooms).flatten().any(|beside| venue.rooms[beside as usize].id == room)
}

/// For each of the first `floors` surfaces, where a body's centre can be and has no way out, on the map.
fn pockets(venue: &Venue, floors: usize) -> Vec<MultiPolygon> {
    let flights = || venue.surfaces.iter().filter_map(|surface| surface.flight.as_ref());
    let mut pieces: Vec<(u32, Polygon)> = Vec::new();
    for (index, surface) in (0..).zip(&venue.surfaces[..floors]) {
        // A small landing has room only with the ends of its flights.
        let ends = flights().flat_map(|flight| flight.ends).filter(|end| end.floor == index);
        let treads = ends.map(|end| {
            let (back, on) = (end.edge.left() * -0.01, end.edge.left() * (BODY as f32 + 0.05));
            venue::quad([end.edge.from + back, end.edge.to + back, end.edge.to + on, end.edge.from + on])
        });
        let whole = venue::union(surface.region.polygons.iter().cloned().chain(treads));
        pieces.extend(geo::Buffer::buffer(&whole, -BODY).into_iter().map(|piece| (index, piece)));
    }
    let at = |surface: u32, [from, to]: [Vec2; 2]| {
        let line = geo::Line::new(from.as_dvec2().to_array(), to.as_dvec2().to_array());
        let own = pieces.iter().enumerate().filter(move |(_, (floor, _))| *floor == surface);
        own.filter(move |(_, (_, piece))| geo::Intersects::intersects(piece, &line)).map(|(index, _)| index)
    };
    let ends = |flight: &venue::Flight| {
        flight.ends.iter().flat_map(|end| at(end.floor, [end.edge.from, end.edge.to])).collect()
    };
    let links: Vec<Vec<usize>> = flights().map(ends).collect();
    let doorways = venue.doors.iter().filter(|door| door.way_out.is_some());
    let mut pending: Vec<usize> =
        doorways.flat_map(|door| at(door.line.surface, [door.line.edge.from, door.line.edge.to])).collect();
    for exit in &venue.exits {
        let meets = |piece: &(u32, Polygon)| {
            piece.0 == exit.surface && geo::Intersects::intersects(&piece.1, &exit.region.polygons)
        };
        pending.extend((0..pieces.len()).filter(|piece| meets(&pieces[*piece])));
    }
    // With no exit yet, there is no telling.
    let mut is_reached = vec![venue.exits.is_empty(); pieces.len()];
    while let Some(piece) = pending.pop() {
        if !std::mem::replace(&mut is_reached[piece], true) {
            pending.extend(links.iter().filter(|link| link.contains(&piece)).flatten());
        }
    }
    let of_floor = |floor: usize| {
        let own =
            pieces.iter().zip(&is_reached).filter(|((own, _), is_reached)| *own as usize == floor && !**is_reached);
        own.map(|((_, piece), _)| piece.translate(venue.origin.x, venue.origin.y)).collect()
    };
    (0..floors).map(of_floor).collect()
}
