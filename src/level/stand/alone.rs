//! The stands of a level that may be wrong in every other way, for the editor to draw.

use super::Stand;
use crate::level::document;
use crate::level::fields::Fields;
use crate::level::problem::Report;
use crate::level::read::Elements;

/// In the order of the file, with `None` for one at fault. Their floors are all taken to be at 0 m.
pub(crate) fn each_alone(text: &str, floor_ids: Vec<String>) -> Vec<Option<Stand>> {
    let Ok(root) = document::parse(text) else { return Vec::new() };
    let floors = Elements { ids: floor_ids, sound: Vec::new(), all_sound: false };
    let read = |node| super::stand(&mut Fields::new(node, "", &mut Report::default())?, String::new(), &floors)?.stand;
    root.get("stand").and_then(|stands| stands.list("").ok()).unwrap_or_default().iter().map(read).collect()
}
