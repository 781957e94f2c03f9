//! Between a figure and the ways in which a file may write it.

use bevy::math::DVec2;
use throng_engine::Form as KeyForm;
use throng_engine::level::Node;
use throng_engine::level::notation::{Footprint, Notation, paths_of};
use toml_edit::{Array, InlineTable, Item, Value};

use super::figure::{Figure, Form, Ring, Run};
use super::kind::Kind;
use super::{lifts, tree};

/// Of a `Ground`, that is the whole of `walkable`. What the engine cannot read has no rings.
pub(super) fn figure_of(kind: Kind, element: &Node) -> Figure {
    let footprint = match kind {
        Kind::Level | Kind::Floor => None,
        Kind::Ground | Kind::Obstacle => Notation::read(element).ok().map(Footprint::Shape),
        Kind::Lift if element.get("stops").is_some() => None,
        Kind::Plain("fire") if element.get("fds").is_some() && element.get("offset").is_none() => {
            Some(Footprint::Points(vec![DVec2::ZERO]))
        }
        _ => Footprint::of(element, kind.declared()),
    };
    let is_on_a_map = |point: DVec2| point.to_array().into_iter().all(throng_engine::level::is_coordinate);
    let is_whole =
        |figure: &Figure| figure.points().all(is_on_a_map) && figure.rings.iter().all(|ring| !ring.points.is_empty());
    let of_stops = || (kind == Kind::Lift).then(|| lifts::figure_of_stops(element));
    footprint.map(figure).or_else(of_stops).filter(is_whole).unwrap_or_default()
}

fn figure(footprint: Footprint) -> Figure {
    match footprint {
        Footprint::Shape(Notation::Wkt(polygons)) => Figure::of_polygons(&polygons),
        Footprint::Shape(Notation::Points(points)) => Figure::new(Form::Area, points),
        Footprint::Shape(Notation::Rectangle([one, other])) => Figure::rectangle(one, other),
        Footprint::Shape(Notation::Circle(centre, radius)) => {
            Figure::new(Form::Circle, [centre, centre + DVec2::X * radius])
        }
        Footprint::Edge(ends) => Figure::new(Form::Edge, ends),
        Footprint::Span([[a, b], [c, d]]) => {
            Figure::new(Form::Flight, if (b - a).dot(d - c) > 0.0 { [a, b, d, c] } else { [a, b, c, d] })
        }
        Footprint::Path(points, loose) => {
            let mut figure = Figure::new(Form::Path, points);
            figure.rings.extend(loose.map(|point| Ring { run: Run::Apart, points: vec![point] }));
            figure
        }
        Footprint::Points(points) => Figure::new(Form::Dots, points),
    }
}

/// Changes only what says where the element is, and keeps the form that it has where that can hold the figure.
pub(super) fn write(kind: Kind, element: &mut Item, figure: &Figure) {
    let (Some(first), old) = (figure.rings.first(), element.clone()) else { return };
    if matches!(kind, Kind::Ground | Kind::Obstacle) {
        return tree::replace(element, shape_value(figure, Some(&old)));
    }
    if kind == Kind::Lift && old.get("stops").is_some() {
        return lifts::write_stops(element, figure);
    }
    // The keys that have this form take these values, in order.
    let mut set = |form, values: Vec<Value>| {
        paths_of(kind.declared(), form)
            .iter()
            .zip(values)
            .for_each(|(path, value)| tree::set(element, path, Some(value)));
    };
    match (figure.form, figure.exactly()) {
        (Form::Path, _) => {
            set(KeyForm::Path, vec![list(first.line())]);
            set(KeyForm::Point, figure.rings[1..].iter().map(|loose| pair(loose.points[0])).collect());
        }
        (Form::Flight, Some([a, b, c, d])) => set(KeyForm::Edge, vec![list([a, b]), list([d, c])]),
        (Form::Flight, None) => {}
        (Form::Dots, _) if paths_of(kind.declared(), KeyForm::List(&KeyForm::Point)).is_empty() => {
            set(KeyForm::Point, figure.points().map(pair).collect())
        }
        (Form::Dots, _) => set(KeyForm::List(&KeyForm::Point), vec![list(figure.points())]),
        (Form::Edge, _) => {
            let [edge, point] =
                [KeyForm::Edge, KeyForm::Point].map(|form| paths_of(kind.declared(), form).into_iter().next());
            if let Some((edge, ends)) = edge.zip(figure.exactly()) {
                move_edge(element, [&edge, &point.unwrap_or_default()], ends);
            }
            let length = kind.declared().iter().map(|field| field.resized_by).find(|key| old.get(key).is_some());
            if let Some((key, [from, to])) = length.zip(figure.exactly()) {
                tree::set(element, key, Some(number(to_a_tenth_of_a_millimetre(from.distance(to)))));
            }
        }
        (Form::Area | Form::Circle, _) => {
            set(KeyForm::Rectangle, Vec::from_iter(figure.bounds().map(corners)));
            let written = paths_of(kind.declared(), KeyForm::Shape).first().and_then(|path| tree::get(&old, path));
            set(KeyForm::Shape, vec![shape_value(figure, written)]);
        }
    }
}

pub(super) fn ends_of(edge: Option<&Item>) -> Option<[DVec2; 2]> {
    let ends = edge?.as_array().filter(|ends| ends.len() == 2)?;
    Some([point_of(ends.get(0)?)?, point_of(ends.get(1)?)?])
}

/// Any point that the table has beside its edge keeps to its side, as that does which a one-way door leads to.
pub(super) fn move_edge(table: &mut Item, [edge, point]: [&str; 2], ends: [DVec2; 2]) {
    let marked = tree::get(table, point).and_then(Item::as_value).and_then(point_of);
    if let Some(([from, to], marked)) = ends_of(tree::get(table, edge)).zip(marked) {
        let side = (to - from).perp_dot(marked - from).signum();
        tree::set(table, point, Some(beside(ends, side * (ends[1] - ends[0]).perp())));
    }
    tree::set(table, edge, Some(list(ends)));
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

fn point_of(pair: &Value) -> Option<DVec2> {
    let number = |at| {
        pair.as_array()?.get(at).and_then(|value| value.as_float().or(value.as_integer().map(|whole| whole as f64)))
    };
    Some(DVec2::new(number(0)?, number(1)?))
}

/// A point a metre from the middle of an edge, on the side that `direction` points to.
pub(super) fn beside([from, to]: [DVec2; 2], direction: DVec2) -> Value {
    let across = (to - from).perp().normalize_or_zero();
    pair(super::figure::rounded(from.midpoint(to) + across * across.dot(direction).signum()))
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
