//! How a value of each type is read from the key that declares it.

use std::collections::{BTreeMap, BTreeSet};

use bevy::math::DVec2;

use super::content::SurfaceIndex;
use super::document::{Node, Value};
use super::problem::{Fault, Place, ProblemKind, suggest};
use super::reader::TableReader;
use super::schema::{Field, Form};
use super::{Quantity, Shape, shape};

/// A type that a declared key can have.
pub trait FieldValue: Sized {
    const FORM: Form;
    const IS_REQUIRED: bool = true;
    /// For the remedy when it is missing or misshapen.
    const EXAMPLE: &'static str = "{ key = value }";

    /// `None` if it is at fault, which has then been reported.
    fn read(given: Given) -> Option<Self>;

    /// What it is when its key is left out. `None` makes that an error.
    fn absent(_: &Names) -> Option<Self> {
        None
    }
}

/// The value of one key, about to be read.
pub struct Given<'g, 'a, 'r> {
    pub(crate) node: &'g Node,
    pub(crate) field: &'g Field,
    pub(crate) names: &'g Names,
    pub(crate) within: &'g mut TableReader<'a, 'r>,
}

impl Given<'_, '_, '_> {
    /// Reports the fault of `read`, if it has one.
    pub(crate) fn with<T>(self, read: impl FnOnce(&Node) -> Result<T, Fault>) -> Option<T> {
        read(self.node).map_err(|fault| self.within.fail(self.field.key, fault)).ok()
    }

    /// Reads it as a table of its own.
    pub fn table<T>(self, read: impl FnOnce(&mut TableReader, &Names) -> Option<T>) -> Option<T> {
        let what = format!("`{}` of {}", self.field.key, self.within.what);
        let mut table = TableReader::new(self.node, what, self.within.report)?;
        let value = read(&mut table, self.names);
        table.finish().and(value)
    }
}

impl TableReader<'_, '_> {
    /// The value of a declared key. One that is at fault counts as left out, so that the rest can still be checked.
    pub fn value<T: FieldValue>(&mut self, field: &Field, names: &Names) -> Option<T> {
        let given = self.node(field.key).and_then(|node| T::read(Given { node, field, names, within: self }));
        let value = given.or_else(|| match field.default {
            "" => T::absent(names),
            default => T::read(Given { node: &Node::of_text(default, &self.place), field, names, within: self }),
        });
        if value.is_none() {
            self.require(field.key, field.example);
        }
        value
    }
}

/// The ids that one element may use to name another.
#[derive(Default)]
pub struct Names {
    /// By kind, in the order of the file. An element that is at fault still has its id.
    pub(crate) ids: BTreeMap<&'static str, Vec<String>>,
    /// Those of the floors, stands and flights that have been read so far.
    pub(crate) surfaces: Vec<String>,
}

impl Names {
    pub(crate) fn of(&self, kind: &str) -> &[String] {
        self.ids.get(kind).map_or(&[], Vec::as_slice)
    }

    /// What an id, or a list of them, names: in order, and each once.
    pub(crate) fn one_or_more(&self, node: &Node, kind: &str) -> Result<Vec<usize>, Fault> {
        let mut found = self.in_order(node, kind)?;
        found.sort_unstable();
        Ok(found)
    }

    /// The indices of the floors that are not a stairwell's half landings.
    pub(crate) fn storeys(&self) -> impl Iterator<Item = usize> {
        let is_landing = |id: &str| {
            self.of("stairwell")
                .iter()
                .any(|own| id.strip_prefix(own).is_some_and(|rest| rest.starts_with("-landing-")))
        };
        (0..self.of("floor").len()).filter(move |floor| !is_landing(&self.of("floor")[*floor]))
    }

    fn in_order(&self, node: &Node, kind: &str) -> Result<Vec<usize>, Fault> {
        let named = match &node.value {
            Value::List(items) if items.is_empty() => {
                return Err(node.expected(&format!("at least one {kind}"), "[\"main\"]"));
            }
            Value::List(items) => items,
            _ => std::slice::from_ref(node),
        };
        let mut found = named.iter().map(|name| find(name, kind, self.of(kind))).collect::<Result<Vec<_>, _>>()?;
        let mut seen = BTreeSet::new();
        found.retain(|index| seen.insert(*index));
        Ok(found)
    }
}

fn find(node: &Node, kind: &str, ids: &[String]) -> Result<usize, Fault> {
    let id = node.text()?;
    ids.iter().position(|known| known == id).ok_or_else(|| {
        let remedy = suggest(id, ids.iter().map(String::as_str));
        node.place.fault(format!("there is no {kind} `{id}`"), remedy).of_kind(ProblemKind::UnknownName)
    })
}

/// The floor, stand or stair that an element is on. A level with one floor may leave it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OnFloor(pub(crate) SurfaceIndex);

/// The index of the element that an id names.
#[derive(Clone, Copy)]
pub struct One(pub usize);

/// The indices of the elements that an id, or a list of them, names.
#[derive(Clone)]
pub struct Several(pub Vec<usize>);

/// The same, in the order in which they are named.
#[derive(Clone)]
pub struct InOrder(pub Vec<usize>);

/// A value, and where it stands.
#[derive(Clone)]
pub struct At<T>(pub T, pub Place);

/// The points of a line, with no repeats.
#[derive(Clone)]
pub struct Polyline(pub Vec<DVec2>);

/// Two opposite corners.
#[derive(Clone, Copy)]
pub struct Rectangle(pub [DVec2; 2]);

/// Implements [`FieldValue`] for types that one function reads.
macro_rules! plain_values {
    ($($type:ty: $form:ident, $example:expr, |$node:ident, $field:tt, $names:tt| $read:expr;)*) => {$(
        impl FieldValue for $type {
            const FORM: Form = Form::$form;
            const EXAMPLE: &'static str = $example;

            fn read(given: Given) -> Option<Self> {
                let ($field, $names) = (given.field, given.names);
                given.with(|$node| $read)
            }
        }
    )*};
}

plain_values! {
    String: Text, "\"main\"", |node, _, _| node.text().map(str::to_owned);
    bool: Switch, "true", |node, _, _| node.switch();
    f64: Number, "1.5", |node, field, _| node.number(field.allowed());
    u64: Whole, "10", |node, field, _| whole(node, field, u64::MAX);
    u32: Whole, "10", |node, field, _| whole(node, field, u32::MAX.into()).map(|whole| whole as u32);
    Quantity: Quantity, "1.2", |node, field, _| Quantity::read(node, field.allowed());
    Shape: Shape, shape::EXAMPLE, |node, _, _| Shape::read(node);
    DVec2: Point, "[2, 5]", |node, _, _| node.point();
    [DVec2; 2]: Edge, EDGE_EXAMPLE, |node, _, _| edge(node);
    Polyline: Path, "[[10, 0], [10, 8]]", |node, _, _| path(node);
    Rectangle: Rectangle, "[0, 0, 40, 30]", |node, _, _| node.corners().map(Rectangle);
    One: One, "\"main\"", |node, field, names| find(node, field.of, names.of(field.of)).map(One);
    Several: Several, "[\"main\"]", |node, field, names| names.one_or_more(node, field.of).map(Several);
    InOrder: Several, "[\"main\"]", |node, field, names| names.in_order(node, field.of).map(InOrder);
    Node: Other, "1", |node, _, _| Ok(node.clone());
}

const EDGE_EXAMPLE: &str = "[[10, 3], [10, 4.2]]";

fn whole(node: &Node, field: &Field, most: u64) -> Result<u64, Fault> {
    node.whole(*field.allowed().start() as u64..=most.min(*field.allowed().end() as u64))
}

fn edge(node: &Node) -> Result<[DVec2; 2], Fault> {
    let [from, to] = node.exactly(EDGE_EXAMPLE)?;
    let edge = [from.point()?, to.point()?];
    if edge[0].distance(edge[1]) < 0.01 {
        return Err(node.place.misshapen("its two ends are at the same place", "move them at least 0.01 m apart"));
    }
    Ok(edge)
}

fn path(node: &Node) -> Result<Polyline, Fault> {
    let mut points = node.points()?;
    points.dedup();
    if points.len() < 2 {
        return Err(node.place.misshapen("it needs two different points", "give its two ends"));
    }
    Ok(Polyline(points))
}

impl FieldValue for OnFloor {
    const FORM: Form = Form::Floor;
    const IS_REQUIRED: bool = false;
    const EXAMPLE: &'static str = "\"ground\", since the level has several";

    fn read(given: Given) -> Option<Self> {
        let surfaces = &given.names.surfaces;
        given.with(|node| find(node, "floor", surfaces).map(Self))
    }

    fn absent(names: &Names) -> Option<Self> {
        (names.of("floor").len() <= 1).then_some(Self(0))
    }
}

impl<T: FieldValue> FieldValue for Option<T> {
    const FORM: Form = T::FORM;
    const IS_REQUIRED: bool = false;
    const EXAMPLE: &'static str = T::EXAMPLE;

    fn read(given: Given) -> Option<Self> {
        T::read(given).map(Some)
    }

    fn absent(names: &Names) -> Option<Self> {
        Some(T::absent(names).filter(|_| T::FORM == Form::Floor))
    }
}

impl<T: FieldValue> FieldValue for At<T> {
    const FORM: Form = T::FORM;
    const EXAMPLE: &'static str = T::EXAMPLE;

    fn read(given: Given) -> Option<Self> {
        let place = given.node.place.clone();
        T::read(given).map(|value| Self(value, place))
    }
}

impl<T: FieldValue> FieldValue for Vec<T> {
    const FORM: Form = Form::List(&T::FORM);
    const IS_REQUIRED: bool = false;
    const EXAMPLE: &'static str = "[1, 2]";

    /// Each item is read and reported by itself.
    fn read(Given { node, field, names, within }: Given) -> Option<Self> {
        let items = node.list(field.example).map_err(|fault| within.fail(field.key, fault)).ok()?;
        Some(items.iter().filter_map(|node| T::read(Given { node, field, names, within })).collect())
    }

    fn absent(_: &Names) -> Option<Self> {
        Some(Vec::new())
    }
}

/// Lets a key take one of some words, each of which stands for a value of `$type`.
macro_rules! choices {
    ($type:ty { $($word:literal => $value:expr),+ }) => {
        impl $crate::level::FieldValue for $type {
            const FORM: $crate::Form = $crate::Form::Choice(&[$($word),+]);

            fn read(given: $crate::level::Given) -> Option<Self> {
                given.with(|node| node.choice(&[$(($word, $value)),+]))
            }
        }
    };
}
pub(crate) use choices;
