//! What a user is likely to vary in a level, or to search for.

use crate::app::editor::model::{Document, Kind, Object};

/// A value to search for.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub key: String,
    pub name: String,
    pub range: [f64; 2],
    /// Whether it is the greatest that is wanted.
    pub is_most: bool,
    pub cost: f64,
}

impl Offer {
    pub fn of(object: &Object) -> Option<Self> {
        let (key, what, range) = match (object.key.kind, object.count) {
            (Kind::Stairwell, _) => ("width", "Least width of", [0.8, 3.0]),
            (Kind::Lift, _) => ("cars", "Fewest cars in", [1.0, 6.0]),
            (Kind::Plain("gate"), _) => ("lanes", "Fewest gates in", [1.0, 20.0]),
            (Kind::Crowd, Some(count)) => ("count", "Most people in", [1.0, (3.0 * count).ceil().max(10.0)]),
            _ if object.is_opening() && object.through.is_empty() => ("width", "Least width of", [0.7, 3.6]),
            _ => return None,
        };
        let (key, name) =
            (format!("{}.{}.{key}", object.key.kind.key(), object.name), format!("{what} {}", named(object)));
        Some(Self { key, name, range, is_most: object.key.kind == Kind::Crowd, cost: 1.0 })
    }
}

/// With its kind, unless the name tells that: a door and an exit may both be called `hall`.
fn named(object: &Object) -> String {
    let (kind, name) = (object.key.kind.key(), object.label());
    if name.starts_with(kind) { name } else { format!("{kind} {name}") }
}

/// A building has a hundred doors, which would bury its few exits and stairs.
fn doors_last(document: &Document) -> Vec<&Object> {
    let mut objects: Vec<_> = document.scene().objects.iter().collect();
    objects.sort_by_key(|object| object.key.kind == Kind::Door);
    objects
}

pub fn likely_searches(document: &Document) -> Vec<Offer> {
    doors_last(document).into_iter().filter_map(Offer::of).collect()
}

/// What is most often varied in a level: its key, its name for a user, and values to start from.
pub fn likely_variants(document: &Document) -> Vec<[String; 3]> {
    let mut found = vec![["simulation.model", "The model", "fuzzy, social-force"].map(str::to_owned)];
    for object in doors_last(document) {
        let mut offer = |key: &str, values: String, what: &str| {
            found.push([
                format!("{}.{}.{key}", object.key.kind.key(), object.name),
                format!("{what} {}", named(object)),
                values,
            ]);
        };
        let is_a_door = object.is_opening() && object.key.kind != Kind::Lift && object.through.is_empty();
        if is_a_door || object.key.kind == Kind::Stairwell {
            offer("width", "unchanged, 1.5, 2".to_owned(), "Width of");
        }
        let (key, values, what) = match (object.key.kind, object.count) {
            (Kind::Exit, _) => ("closes_at", "unchanged, 0".to_owned(), "Shutting time of"),
            (Kind::Crowd, Some(count)) => ("count", format!("{count}, {}", (1.5 * count).ceil()), "People in"),
            _ => continue,
        };
        offer(key, values, what);
    }
    found
}
