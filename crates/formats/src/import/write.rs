//! The level's text.

use geo::{MultiPolygon, Polygon};
use throng_engine::level::{ProblemKind, printable};

use super::building::{Building, FlightKind, Ids, Storey};
use super::floor::LINE_THICKNESS;
use super::paths::Side;
use super::people::Crowd;
use super::shapes::{points, rounded, shape, tidy_line};
use super::{Refusal, areas, examples};

/// How many people a room gets.
#[derive(Clone, Copy)]
pub(super) enum Load {
    /// A square metre.
    Density(f64),
    Office,
}

/// `origin` says how the `files` were read: ", read in mm".
pub(super) fn level(
    files: &[String],
    origin: &str,
    building: &Building,
    load: Option<Load>,
) -> Result<String, Refusal> {
    let part = |part: Option<&std::ffi::OsStr>| printable(&part.unwrap_or_default().to_string_lossy());
    let names: Vec<String> = files.iter().map(|file| part(std::path::Path::new(file).file_name())).collect();
    let name = toml_edit::Value::from(part(std::path::Path::new(&files[0]).file_stem()));
    let heading = format!("{FIRST_WORDS}{}{origin}. All lengths here are in metres.", names.join(", "));
    Ok(format!(
        "{heading}\nversion = 1\nname = {name}\n{}{}",
        tables(building, load)?,
        examples::of_what_is_missing(building)
    ))
}

pub(super) const KEPT_EMPTY: &str = "nobody is put here";
pub(super) const FIRST_WORDS: &str = "# Imported from ";

pub(super) fn edge(ends: &Side) -> String {
    points(&ends.map(|end| rounded(end, 3)), "")
}

/// Those of all the building's named rooms, storey by storey.
pub(super) fn room_ids(building: &Building) -> Vec<String> {
    let mut ids = Ids::default();
    building.storeys.iter().flat_map(|storey| &storey.rooms).map(|room| ids.of(&room.name, "room")).collect()
}

pub(super) fn tables(building: &Building, load: Option<Load>) -> Result<String, Refusal> {
    let (mut lines, storeys) = (Vec::new(), &building.storeys);
    for storey in storeys {
        floor(storey, &mut lines)?;
    }
    let end =
        |(storey, ends): &(usize, Side)| format!("{{ floor = \"{}\", edge = {} }}", storeys[*storey].id, edge(ends));
    for (index, flight) in building.flights.iter().enumerate() {
        lines.push(format!("\n[[stair]]\nid = {}", id("stair", index)));
        lines.extend(match flight.kind {
            FlightKind::Stair => None,
            FlightKind::Ramp => Some("kind = \"ramp\"".to_owned()),
            FlightKind::Escalator => Some(format!("kind = \"escalator\"\n{STANDS_STILL}")),
            FlightKind::Walkway => Some(format!("kind = \"walkway\"\n{STANDS_STILL}")),
        });
        lines.push(format!("lower = {}\nupper = {}", end(&flight.ends[0]), end(&flight.ends[1])));
    }
    for (index, lift) in building.lifts.iter().enumerate() {
        let stops: String = lift.stops.iter().map(|stop| format!("  {},\n", end(stop))).collect();
        lines.push(format!(
            "\n[[lift]]\nid = {}\nmode = \"recall\" # nobody uses it\nstops = [\n{stops}]",
            id("lift", index)
        ));
    }

    let area = |area: &MultiPolygon| required(&area.0).map(|shape| format!("shape = {shape}"));
    let doors = storeys.iter().flat_map(|storey| storey.floor.doors.iter().map(move |door| (storey, door)));
    for (index, (storey, door)) in doors.enumerate() {
        lines.extend([heading("door", &id("door", index), storey), format!("edge = {}", edge(door))]);
    }
    let exits = storeys.iter().flat_map(|storey| storey.floor.exits.iter().map(move |exit| (storey, exit)));
    for (index, (storey, exit)) in exits.enumerate() {
        let place =
            exit.doorway.as_ref().map_or_else(|| area(&exit.shape), |ends| Ok(format!("edge = {}", edge(ends))));
        lines.extend([heading("exit", &id("exit", index), storey), place?]);
    }
    let rooms = storeys.iter().flat_map(|storey| storey.rooms.iter().map(move |room| (storey, room)));
    for ((storey, room), id) in rooms.zip(room_ids(building)) {
        let (point, shape) = (rounded(room.point, 2), room.shape.as_ref().and_then(|shape| area(shape).ok()));
        let place = shape.unwrap_or_else(|| format!("point = [{}, {}]", point.x, point.y));
        lines.extend([heading("room", &format!("\"{id}\""), storey), place]);
        lines.extend(room.is_empty_for.map(|reason| format!("use = \"none\" # {KEPT_EMPTY}: {reason}")));
    }
    let mut before = Counts::default();
    for storey in storeys {
        for (index, waypoint) in storey.people.waypoints.iter().enumerate() {
            lines.extend([heading("waypoint", &id("waypoint", before.waypoints + index), storey), area(waypoint)?]);
        }
        for (index, each) in storey.people.crowds.iter().enumerate() {
            lines.push(heading("crowd", &id("crowd", before.crowds + index), storey));
            crowd(each, &before, &mut lines)?;
        }
        before.waypoints += storey.people.waypoints.len();
        before.crowds += storey.people.crowds.len();
        before.exits += storey.floor.exits.len();
        if let Some(load) = load.filter(|_| storey.is_filled) {
            lines.extend([heading("crowd", &format!("\"{}\"", storey.id), storey), "every_room = true".to_owned()]);
            lines.push(match load {
                Load::Density(density) => format!("density = {density}"),
                Load::Office => "use = \"office\" # a guess".to_owned(),
            });
        }
    }
    Ok(lines.join("\n") + "\n")
}

const STANDS_STILL: &str =
    "one_way = \"down\"\nstops_at = 0 # it stands still, since the model does not say which way it runs";

/// How many of each the storeys below have.
#[derive(Default)]
struct Counts {
    waypoints: usize,
    crowds: usize,
    exits: usize,
}

fn floor(Storey { id, elevation, floor, .. }: &Storey, lines: &mut Vec<String>) -> Result<(), Refusal> {
    let millimetres = |metres: f64| (metres * 1000.0).round() / 1000.0;
    lines.push(format!("\n[[floor]]\nid = \"{id}\""));
    lines.extend(
        Some(millimetres(*elevation)).filter(|height| *height != 0.0).map(|height| format!("elevation = {height}")),
    );
    lines.push(format!("walkable = {}", required(&floor.walkable)?));
    let obstacle = |polygon: &Polygon| Some(format!("  {},", shape(std::slice::from_ref(polygon), "  ")?));
    let mut obstacles: Vec<String> = floor.obstacles.iter().filter_map(obstacle).collect();
    if !floor.shut.is_empty() {
        obstacles.push("  # Closed spaces with no way in. To use one, delete it here and add a [[door]].".to_owned());
        obstacles.extend(floor.shut.iter().filter_map(obstacle));
    }
    let thin = floor.walls.iter().map(|wall| (LINE_THICKNESS, tidy_line(wall))).filter(|(_, wall)| wall.len() > 1);
    let thick =
        floor.thick_walls.iter().map(|wall| (millimetres(wall.width), wall.axis.map(|end| rounded(end, 3)).to_vec()));
    let walls = thin
        .chain(thick)
        .map(|(thickness, wall)| format!("  {{ thickness = {thickness}, points = {} }},", points(&wall, "  ")));
    for (key, items) in [("obstacles", obstacles), ("walls", walls.collect())] {
        if !items.is_empty() {
            lines.push(format!("{key} = [\n{}\n]", items.join("\n")));
        }
    }
    Ok(())
}

fn required(polygons: &[Polygon]) -> Result<String, Refusal> {
    shape(polygons, "").ok_or_else(|| {
        let at = super::place(areas::bounds(&MultiPolygon(polygons.to_vec()))[0]);
        Refusal::new(format!("the outline at {at} is too thin or too tangled to be an area"), "redraw it, or delete it")
            .of_kind(ProblemKind::Geometry)
    })
}

pub(super) fn id(kind: &str, index: usize) -> String {
    format!("\"{kind}-{}\"", index + 1)
}

fn heading(kind: &str, id: &str, storey: &Storey) -> String {
    format!("\n[[{kind}]]\nid = {id}\nfloor = \"{}\"", storey.id)
}

fn crowd(crowd: &Crowd, before: &Counts, lines: &mut Vec<String>) -> Result<(), Refusal> {
    let ids = |kind, first: usize, indices: &[usize]| {
        indices.iter().map(|index| id(kind, first + index)).collect::<Vec<_>>().join(", ")
    };
    let remark = if crowd.noted.count.is_none() { " # a guess: one person a square metre" } else { "" };
    lines.extend([format!("shape = {}", required(&crowd.shape.0)?), format!("count = {}{remark}", crowd.count)]);
    lines.extend(crowd.noted.radius.map(|radius| format!("radius = {radius}")));
    lines.extend(crowd.noted.speed.map(|speed| format!("speed = {speed}")));
    lines.extend((!crowd.via.is_empty()).then(|| format!("via = [{}]", ids("waypoint", before.waypoints, &crowd.via))));
    match crowd.exits[..] {
        [] => {}
        [only] => lines.push(format!("exit = {}", id("exit", before.exits + only))),
        _ => lines.push(format!("exit = [{}]", ids("exit", before.exits, &crowd.exits))),
    }
    Ok(())
}
