//! The level's own value of a key, for a variant that leaves it unchanged.

use throng_engine::level::{Declared, Field, LevelTable, Node, leaves};

use super::vary::{UNCHANGED, Vary};
use crate::findings::Setup;

impl Vary {
    pub(super) fn label(&self, value: &str, setup: &Setup) -> String {
        let pairs = self.pairs(value);
        if pairs.iter().all(|(_, value)| value != UNCHANGED) {
            return value.to_owned();
        }
        let part = |(key, value): (&str, String)| if value == UNCHANGED { own_value(key, setup) } else { value };
        pairs.into_iter().map(part).collect::<Vec<_>>().join("+")
    }
}

fn own_value(key: &str, setup: &Setup) -> String {
    let values = setup.level.values();
    let key = values.true_name(key);
    let (kind, rest) = key.split_once('.').unwrap_or_default();
    let width = || {
        let door =
            setup.venue.doors.iter().find(|door| door.role.noun() == kind && rest == format!("{}.width", door.line.id));
        door.map(|door| ((100.0 * door.line.edge.length()).round() / 100.0).to_string())
    };
    let of_the_model = || {
        let dial =
            setup.parameters.iter().find(|dial| kind == "models" && rest == format!("{}.{}", setup.model, dial.key))?;
        Some(crate::report::setting(&dial.setting))
    };
    let left_out = || {
        let element = setup.level.elements().kinds().find(|element| element.key == kind);
        let fields: &'static [Field] = element.map_or(LevelTable::FIELDS, |element| element.fields);
        let own = leaves(fields).into_iter().find(|(path, ..)| key == *path || key.ends_with(&format!(".{path}")));
        own.map(|(_, field, _)| field.when_left_out().to_owned()).filter(|words| !words.is_empty())
    };
    values
        .get(&key)
        .map(Node::in_words)
        .or_else(width)
        .or_else(of_the_model)
        .or_else(left_out)
        .unwrap_or_else(|| "its default".to_owned())
}
