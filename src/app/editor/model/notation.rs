//! Between a figure and the ways in which a file may write it.

use bevy::math::DVec2;
use geo::{Geometry, Polygon};
use toml_edit::{Array, InlineTable, Item, Value};

use super::figure::{Figure, Form, Ring, Run};
use super::kind::Kind;
use super::tree::{self, as_number, get, items, number_at};
use crate::level::{is_coordinate, read_wkt};

/// The figure of an element. Of a `Ground`, that is the whole of `walkable`.
pub(super) fn read(kind: Kind, element: &Item) -> Option<Figure> {
    let points_at = |path| points(get(element, path)?);
    let figure = match kind {
        Kind::Level | Kind::Floor => return None,
        Kind::Ground | Kind::Obstacle => shape(element)?,
        Kind::Picture => rectangle(element)?,
        Kind::Wall => Figure::new(Form::Path, points_at("points")?),
        Kind::Stand => {
            let mut front = Figure::new(Form::Path, points_at("front")?);
            let facing = element.get("facing").and_then(point);
            front.rings.extend(facing.map(|facing| Ring { run: Run::Apart, points: vec![facing] }));
            front
        }
        Kind::Door | Kind::Line => {
            let [from, to]: [DVec2; 2] = points_at("edge")?.try_into().ok()?;
            let half = number_at(element, "width").map(|width| (to - from).normalize_or_zero() * width / 2.0);
            let middle = from.midpoint(to);
            Figure::new(Form::Edge, half.map_or([from, to], |half| [middle - half, middle + half]))
        }
        Kind::Stair => {
            let [a, b]: [DVec2; 2] = points_at("lower.edge")?.try_into().ok()?;
            let [c, d]: [DVec2; 2] = points_at("upper.edge")?.try_into().ok()?;
            Figure::new(Form::Flight, if (b - a).dot(d - c) > 0.0 { [a, b, d, c] } else { [a, b, c, d] })
        }
        Kind::Crowd if element.get("positions").is_some() => Figure::new(Form::Dots, points_at("positions")?),
        Kind::Area | Kind::Crowd | Kind::Waypoint | Kind::Exit | Kind::Prop => shape(element.get("shape")?)?,
    };
    let is_on_a_map = figure.points().all(|point| is_coordinate(point.x) && is_coordinate(point.y));
    (is_on_a_map && figure.rings.iter().all(|ring| !ring.points.is_empty())).then_some(figure)
}

fn numbers<const N: usize>(list: &Item) -> Option<[f64; N]> {
    items(Some(list)).map(as_number).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn point(list: &Item) -> Option<DVec2> {
    numbers(list).map(DVec2::from_array)
}

fn points(list: &Item) -> Option<Vec<DVec2>> {
    items(Some(list)).map(point).collect()
}

fn rectangle(table: &Item) -> Option<Figure> {
    numbers(table.get("rect")?).map(|[x0, y0, x1, y1]| Figure::rectangle(DVec2::new(x0, y0), DVec2::new(x1, y1)))
}

fn shape(item: &Item) -> Option<Figure> {
    if let Some(text) = item.as_str() {
        let mut polygons = Vec::new();
        read_wkt(text).ok()?.into_iter().try_for_each(|geometry| gather(geometry, &mut polygons))?;
        return Some(Figure::of_polygons(&polygons));
    }
    if let Some(circle) = item.get("circle") {
        let [x, y, radius] = numbers(circle)?;
        return Some(Figure::new(Form::Circle, [DVec2::new(x, y), DVec2::new(x + radius, y)]));
    }
    if item.is_array() { Some(Figure::new(Form::Area, points(item)?)) } else { rectangle(item) }
}

fn gather(geometry: Geometry, polygons: &mut Vec<Polygon>) -> Option<()> {
    match geometry {
        Geometry::Polygon(polygon) => polygons.push(polygon),
        Geometry::MultiPolygon(several) => polygons.extend(several),
        Geometry::GeometryCollection(parts) => parts.into_iter().try_for_each(|part| gather(part, polygons))?,
        _ => return None,
    }
    Some(())
}

/// Changes only what says where the element is, and keeps the form that it has where that can hold the figure.
pub(super) fn write(kind: Kind, element: &mut Item, figure: &Figure) {
    let Some(first) = figure.rings.first() else { return };
    let old = element.clone();
    let mut set = |path, value| tree::set(element, path, Some(value));
    match (kind, figure.exactly()) {
        (Kind::Level | Kind::Floor, _) => {}
        (Kind::Ground | Kind::Obstacle, _) => tree::replace(element, shape_value(figure, Some(&old))),
        (Kind::Picture, _) => figure.bounds().into_iter().for_each(|bounds| set("rect", corners(bounds))),
        (Kind::Wall, _) => set("points", list(first.line())),
        (Kind::Stand, _) => {
            set("front", list(first.line()));
            figure.rings[1..].iter().for_each(|facing| set("facing", pair(facing.points[0])));
        }
        (Kind::Door | Kind::Line, _) => {
            set("edge", list(figure.points()));
            if let Some([from, to]) = figure.exactly().filter(|_| old.get("width").is_some()) {
                set("width", number(to_a_tenth_of_a_millimetre(from.distance(to))));
            }
        }
        (Kind::Stair, Some([a, b, c, d])) => {
            set("lower.edge", list([a, b]));
            set("upper.edge", list([d, c]));
        }
        (Kind::Stair, None) => {}
        _ if figure.form == Form::Dots => set("positions", list(figure.points())),
        _ => set("shape", shape_value(figure, old.get("shape"))),
    }
}

fn to_a_tenth_of_a_millimetre(metres: f64) -> f64 {
    (metres * 1e4).round() / 1e4
}

/// A whole number is written without a point.
pub fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

fn pair(point: DVec2) -> Value {
    Value::Array([point.x, point.y].map(number).into_iter().collect())
}

fn list(points: impl IntoIterator<Item = DVec2>) -> Value {
    Value::Array(points.into_iter().map(pair).collect())
}

fn corners([low, high]: [DVec2; 2]) -> Value {
    Value::Array([low.x, low.y, high.x, high.y].map(number).into_iter().collect())
}

pub(super) fn table_of(key: &str, value: impl Into<Value>) -> Value {
    Value::InlineTable(InlineTable::from_iter([(key, value.into())]))
}

pub(super) fn shape_value(figure: &Figure, old: Option<&Item>) -> Value {
    if let Some((centre, radius)) = figure.circle() {
        return table_of(
            "circle",
            Array::from_iter([centre.x, centre.y, to_a_tenth_of_a_millimetre(radius)].map(number)),
        );
    }
    if figure.rings.len() > 1 || old.is_some_and(Item::is_str) {
        return wkt(figure);
    }
    match figure.as_rectangle().filter(|_| !old.is_some_and(Item::is_array)) {
        Some(bounds) => table_of("rect", corners(bounds)),
        None => list(figure.points()),
    }
}

/// With a line for each polygon.
fn wkt(figure: &Figure) -> Value {
    let ring = |ring: &Ring| {
        // Adding zero turns -0 into 0.
        let points: Vec<String> = ring.line().map(|point| format!("{} {}", point.x + 0.0, point.y + 0.0)).collect();
        format!("({})", points.join(", "))
    };
    let polygon = |part: &Figure| format!("({})", part.rings.iter().map(ring).collect::<Vec<_>>().join(", "));
    match figure.parts().iter().map(polygon).collect::<Vec<_>>().as_slice() {
        [only] => format!("POLYGON {only}").into(),
        several => format!("MULTIPOLYGON (\n    {})", several.join(",\n    ")).into(),
    }
}
