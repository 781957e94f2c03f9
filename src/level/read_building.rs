//! Reads floors, stairs, doors, exits, lines and areas.

use bevy::math::DVec2;

use super::content::{Area, Building, Control, Door, Exit, Floor, Line, Stair, StairEnd, StairKind, Wall};
use super::document::Node;
use super::fields::Fields;
use super::problem::Fault;
use super::read::{LONGEST_TIME, Names, elements};
use super::shape::{self, Shape};

const EDGE_EXAMPLE: &str = "[[10, 3], [10, 4.2]]";

pub(super) fn building(top: &mut Fields) -> (Option<Building>, Names) {
    let floors = elements(top, "floor", floor);
    if floors.ids.is_empty() && floors.all_sound {
        let remedy = format!("add a [[floor]] with walkable = {}", shape::EXAMPLE);
        top.report.error(top.place.fault("the level has no floor", remedy));
    }
    let mut names = Names { floor_count: floors.ids.len(), surfaces: floors.ids, exits: Vec::new() };
    let stairs = elements(top, "stair", |fields, id| stair(fields, id, &names));
    names.surfaces.extend(stairs.ids);
    let doors = elements(top, "door", |fields, id| door(fields, id, &names));
    let exits = elements(top, "exit", |fields, id| {
        let (area, control) = (area(fields, id, &names), control(fields));
        Some(Exit { area: area?, control })
    });
    let lines = elements(top, "line", |fields, id| line(fields, id, &names));
    let areas = elements(top, "area", |fields, id| area(fields, id, &names));
    names.exits = exits.ids;
    let stands = names.floor_count > 0 && floors.all_sound && stairs.all_sound;
    let building = stands.then_some(Building {
        floors: floors.sound,
        stairs: stairs.sound,
        has_every_way_out: doors.all_sound && exits.all_sound,
        doors: doors.sound,
        exits: exits.sound,
        lines: lines.sound,
        areas: areas.sound,
    });
    (building, names)
}

fn floor(fields: &mut Fields, id: String) -> Option<Floor> {
    let elevation = fields.number("elevation", -10_000.0..=10_000.0).unwrap_or(0.0);
    let walkable = fields.required("walkable", shape::EXAMPLE, Shape::read);
    let obstacles = fields.each("obstacles", "[{ circle = [15, 10, 0.4] }]", Shape::read);
    let walls = fields.each("walls", "[{ points = [[10, 0], [10, 8]], thickness = 0.2 }]", Ok);
    let what = format!("a wall of floor `{id}`");
    let walls = walls.into_iter().filter_map(|node| wall(Fields::new(node, &what, fields.report)?)).collect();
    Some(Floor { id, elevation, walkable: walkable?, obstacles, walls })
}

fn wall(mut fields: Fields) -> Option<Wall> {
    /// A wall drawn with no thickness still has to part the floor.
    const THINNEST: f64 = 0.01;
    let points = fields.required("points", "[[10, 0], [10, 8]]", |node| {
        let mut points = node.points()?;
        points.dedup();
        if points.len() < 2 {
            return Err(node.place.fault("a wall needs two different points", "give its two ends"));
        }
        Ok(points)
    });
    let thickness = fields.number("thickness", 0.0..=100.0).unwrap_or(0.2).max(THINNEST);
    let place = fields.place.clone();
    fields.finish()?;
    Some(Wall { points: points?, thickness, place })
}

fn edge(node: &Node) -> Result<[DVec2; 2], Fault> {
    let [from, to] = node.exactly(EDGE_EXAMPLE)?;
    let edge = [from.point()?, to.point()?];
    if edge[0].distance(edge[1]) < 0.01 {
        return Err(node.place.fault("its two ends are at the same place", "move them at least 0.01 m apart"));
    }
    Ok(edge)
}

fn stair(fields: &mut Fields, id: String, names: &Names) -> Option<Stair> {
    let kind = fields.optional("kind", |node| node.choice(&[("stair", StairKind::Stair), ("ramp", StairKind::Ramp)]));
    let [lower, upper] = ["lower", "upper"].map(|key| {
        let node = fields.required(key, "{ floor = \"ground\", edge = [[30, 2], [30, 4]] }", Ok)?;
        let mut end = Fields::new(node, format!("the {key} end of stair `{id}`"), fields.report)?;
        let (floor, edge) = (names.surface(&mut end), end.required("edge", EDGE_EXAMPLE, edge));
        end.finish()?;
        Some(StairEnd { floor: floor?, edge: edge?, place: node.place.clone() })
    });
    Some(Stair {
        id,
        kind: kind.unwrap_or(StairKind::Stair),
        lower: lower?,
        upper: upper?,
        place: fields.place.clone(),
    })
}

fn line(fields: &mut Fields, id: String, names: &Names) -> Option<Line> {
    let (surface, edge) = (names.surface(fields), fields.required("edge", EDGE_EXAMPLE, edge));
    Some(Line { id, surface: surface?, edge: edge?, place: fields.place_of("edge") })
}

fn door(fields: &mut Fields, id: String, names: &Names) -> Option<Door> {
    let (line, width, control) = (line(fields, id, names), fields.number("width", 0.01..=1000.0), control(fields));
    let mut line = line?;
    if let Some(width) = width {
        let [from, to] = line.edge;
        let (middle, half) = (from.midpoint(to), (to - from).normalize() * width / 2.0);
        line.edge = [middle - half, middle + half];
    }
    Some(Door { line, control })
}

fn area(fields: &mut Fields, id: String, names: &Names) -> Option<Area> {
    let (surface, shape) = (names.surface(fields), fields.required("shape", shape::EXAMPLE, Shape::read));
    Some(Area { id, surface: surface?, shape: shape? })
}

fn control(fields: &mut Fields) -> Control {
    let control = Control {
        opens_at: fields.number("opens_at", 0.0..=LONGEST_TIME),
        closes_at: fields.number("closes_at", 0.0..=LONGEST_TIME),
        max_flow: fields.number("max_flow", 0.001..=10_000.0),
    };
    if control.opens_at.is_some() && control.opens_at == control.closes_at {
        fields.refuse("closes_at", "it opens and closes at the same time", "change one of the two, or leave one out");
    }
    control
}
