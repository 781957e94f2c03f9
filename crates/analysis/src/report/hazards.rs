//! What the level assumes of smoke, fire and alarms, key by key, with every default filled in.

use throng_engine::level::fire::Hazards;
use throng_engine::level::{Declared, Field, Node, leaves};

use super::table::{Cell, Table};
use crate::findings::Variant;

const KINDS: [&str; 3] = ["smoke", "fire", "alarm"];

pub(super) fn table(variant: &Variant) -> Table {
    let (level, mut table) = (&variant.setup.level, Table::new(["Of", "Input", "Value"]));
    let values = level.values();
    for kind in level.elements().kinds().filter(|kind| KINDS.contains(&kind.key)) {
        for (index, thing) in values.get(kind.key).map_or(&[][..], Node::items).iter().enumerate() {
            add(&mut table, &format!("{} “{}”", kind.noun, thing.id(kind.key, index)), kind.fields, Some(thing));
        }
    }
    if variant.setup.fire.is_some() {
        add(&mut table, "Hazards", Hazards::FIELDS, values.get("hazards"));
    }
    table
}

fn add(table: &mut Table, name: &str, fields: &'static [Field], given: Option<&Node>) {
    /// A shape or a long series is in the level's text.
    const LONGEST: usize = 120;
    let mut name = Some(name);
    for (path, field, _) in leaves(fields) {
        let default = Some(field.default.trim_matches('"').to_owned()).filter(|default| !default.is_empty());
        let Some(mut value) = given.and_then(|given| given.at(&path)).map(Node::in_words).or(default) else { continue };
        if value.len() > LONGEST {
            value.replace_range(value.floor_char_boundary(LONGEST).., "…");
        }
        let unit = if field.unit.is_empty() { String::new() } else { format!(" ({})", field.unit) };
        table.row([name.take().unwrap_or_default(), &(field.caption() + &unit), &value].map(Cell::text));
    }
}
