//! Reads floors, stairs, doors, exits, lines and areas.

use bevy::math::DVec2;

use super::content::{Area, Building, Control, Door, Exit, Floor, Line, Stair, StairEnd, StairKind, Wall};
use super::document::Node;
use super::fields::Fields;
use super::problem::Fault;
use super::read::{LONGEST_TIME, Names, elements};
use super::shape::{self, Shape};
use super::stand::{self, Stand};

const EDGE_EXAMPLE: &str = "[[10, 3], [10, 4.2]]";

pub(super) fn building(top: &mut Fields) -> (Option<Building>, Names) {
    let floors = elements(top, "floor", floor);
    if floors.ids.is_empty() && floors.all_sound {
        let remedy = format!("add a [[floor]] with walkable = {}", shape::EXAMPLE);
        top.report.error(top.place.fault("the level has no floor", remedy));
    }
    let stands = elements(top, "stand", |fields, id| stand::stand(fields, id, &floors));
    let seats_of = |id: &String| {
        let stand = stands.sound.iter().find(|sound| sound.id == *id).and_then(|sound| sound.stand.as_ref());
        (id.clone(), stand.map_or(0, Stand::seat_count))
    };
    let mut names = Names { floor_count: floors.ids.len(), surfaces: floors.ids, ..Names::default() };
    names.stands = stands.ids.iter().map(seats_of).collect();
    names.surfaces.extend(stands.ids);
    let mut surfaces = [floors.sound, stands.sound].concat();
    let errors_before = top.report.error_count();
    let has_every_floor = names.floor_count > 0 && floors.all_sound && stands.all_sound;
    let own_flights = if has_every_floor { stand::join_to_floors(&mut surfaces, top.report) } else { Vec::new() };
    let has_every_floor = has_every_floor && top.report.error_count() == errors_before;
    let stairs = elements(top, "stair", |fields, id| stair(fields, id, &names, &surfaces));
    names.surfaces.extend(stairs.ids.into_iter().chain(own_flights.iter().map(|flight| flight.id.clone())));
    let doors = elements(top, "door", |fields, id| door(fields, id, &names));
    let exits = elements(top, "exit", |fields, id| {
        let (area, control) = (area(fields, id, &names), control(fields));
        Some(Exit { area: area?, control })
    });
    let lines = elements(top, "line", |fields, id| line(fields, id, &names));
    let areas = elements(top, "area", |fields, id| area(fields, id, &names));
    names.exits = exits.ids;
    let building = (has_every_floor && stairs.all_sound).then_some(Building {
        floors: surfaces,
        stairs: [stairs.sound, own_flights].concat(),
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
    let under = fields.node("under").cloned();
    let walkable = match &under {
        Some(_) if fields.node("walkable").is_some() => {
            fields.refuse("under", "the floor also has `walkable`", "give one of the two");
            None
        }
        Some(under) => Some(Shape { polygons: Vec::new(), place: under.place.clone() }),
        None => fields.required("walkable", shape::EXAMPLE, Shape::read),
    };
    let obstacles = fields.each("obstacles", "[{ circle = [15, 10, 0.4] }]", Shape::read);
    let walls = fields.each("walls", "[{ points = [[10, 0], [10, 8]], thickness = 0.2 }]", Ok);
    if let Some(node) = fields.node("picture") {
        Fields::new(node, format!("`picture` of floor `{id}`"), fields.report).and_then(picture);
    }
    let what = format!("a wall of floor `{id}`");
    let walls = walls.into_iter().filter_map(|node| wall(Fields::new(node, &what, fields.report)?)).collect();
    fields.report.keep(Floor { id, elevation, walkable: walkable?, obstacles, walls, under, stand: None }.untangled())
}

/// Only the editor shows it.
fn picture(mut fields: Fields) -> Option<()> {
    fields.required("file", "\"plan.png\"", Node::text);
    fields.required("rect", "[0, 0, 40, 30]", |node| {
        node.exactly::<4>("[x0, y0, x1, y1]")?.iter().try_for_each(|number| number.coordinate().map(drop))
    });
    fields.finish()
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

fn stair(fields: &mut Fields, id: String, names: &Names, floors: &[Floor]) -> Option<Stair> {
    let kind = fields.optional("kind", |node| node.choice(&[("stair", StairKind::Stair), ("ramp", StairKind::Ramp)]));
    let [lower, upper] = ["lower", "upper"].map(|key| {
        let node = fields.required(key, "{ floor = \"ground\", edge = [[30, 2], [30, 4]] }", Ok)?;
        let mut end = Fields::new(node, format!("the {key} end of stair `{id}`"), fields.report)?;
        let (floor, edge) = (names.surface(&mut end), end.required("edge", EDGE_EXAMPLE, edge));
        end.finish()?;
        let (floor, edge) = (floor?, edge?);
        let on_stand = |floor: &Floor| floor.stand.as_ref().map(|stand| stand.height_at(edge[0].midpoint(edge[1])));
        let elevation = floors.get(floor).map_or(0.0, |floor| on_stand(floor).unwrap_or(floor.elevation));
        Some(StairEnd { floor, edge, elevation, place: node.place.clone() })
    });
    Some(Stair {
        id,
        kind: kind.unwrap_or(StairKind::Stair),
        lower: lower?,
        upper: upper?,
        opening: None,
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

/// The `floor` and the `shape` of an element.
pub(super) fn area(fields: &mut Fields, id: String, names: &Names) -> Option<Area> {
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
