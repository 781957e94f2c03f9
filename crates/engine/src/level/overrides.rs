//! `KEY=VALUE` changes to a document, as `--set` gives them.

use super::document::{Entry, Node, Value};
use super::problem::{Fault, Place, ProblemKind, is_same_name, suggest};
use crate::elements::Elements;

/// With no quotes, the value that takes a key or a whole element out.
pub const REMOVED: &str = "removed";

impl Node {
    /// Sets one key of this table, as `--set` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Fault> {
        let setting = format!("{key}={value}");
        apply(self, &setting, &Place::Setting(setting.as_str().into()))
    }
}

/// As [`apply`], where a kind of element that the level has none of is an empty list.
pub(super) fn apply_to_level(root: &mut Node, setting: &str, place: &Place, elements: &Elements) -> Result<(), Fault> {
    let is_within = |kind: &&str| setting.trim_start().strip_prefix(kind).is_some_and(|rest| rest.starts_with('.'));
    match elements.kinds().map(|kind| kind.key).find(is_within).filter(|kind| root.get(kind).is_none()) {
        Some(kind) => {
            let mut with_list = root.with(kind, Value::List(Vec::new()));
            apply(&mut with_list, setting, place).map(|()| *root = with_list)
        }
        None => apply(root, setting, place),
    }
}

/// Applies one `KEY=VALUE`. A list is entered by an element's id, or by its position from 0.
/// A whole table for an id that is not there adds that element.
fn apply(root: &mut Node, setting: &str, place: &Place) -> Result<(), Fault> {
    const DEEPEST: usize = 32;
    let malformed = || place.fault("a setting needs a key and a value", "write it like crowd.pupils.count=500");
    let (key, text) = setting.split_once('=').ok_or_else(malformed)?;
    let (key, text) = (key.trim(), text.trim());
    if text.is_empty() || key.split('.').any(str::is_empty) || key.split('.').count() > DEEPEST {
        return Err(malformed());
    }
    set(root, ("", 0), key, (text != REMOVED).then(|| Node::of_text(text, place)), place)
}

/// Which of `ids` a path begins with, by its id or its position, and the rest of the path.
pub fn split_at_id<'a>(ids: &[String], path: &'a str) -> Option<(usize, &'a str)> {
    // An id may itself hold dots, so the longest that fits wins.
    let fits = |id: &str| path.strip_prefix(id).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    let by_id = (0..ids.len()).filter(|index| fits(&ids[*index])).max_by_key(|index| ids[*index].len());
    let (head, rest) = path.split_once('.').unwrap_or((path, ""));
    let by_position = || Some((head.parse().ok().filter(|index| *index < ids.len())?, rest));
    by_id.map(|index| (index, path[ids[index].len()..].trim_start_matches('.'))).or_else(by_position)
}

/// The key with an id in place of each position, and its value if it has one.
pub(super) fn find<'a>(root: &'a Node, key: &str) -> (String, Option<&'a Node>) {
    let (mut names, mut node, mut rest) = (Vec::<String>::new(), Some(root), key.trim());
    while let Some(parent) = node.filter(|_| !rest.is_empty()) {
        let kind = names.last().map_or("", String::as_str);
        let ids: Vec<String> = parent.items().iter().enumerate().map(|(index, item)| item.id(kind, index)).collect();
        let (head, after) = rest.split_once('.').unwrap_or((rest, ""));
        let item = split_at_id(&ids, rest).map(|(index, after)| (ids[index].clone(), parent.items().get(index), after));
        let name;
        (name, node, rest) = item.unwrap_or_else(|| (head.to_owned(), parent.get(head), after));
        names.push(name);
    }
    names.extend((!rest.is_empty()).then(|| rest.to_owned()));
    (names.join("."), node)
}

/// `depth` counts the keys down to `parent`, and a `value` of `None` removes.
fn set(
    parent: &mut Node,
    (parent_key, depth): (&str, usize),
    path: &str,
    value: Option<Node>,
    place: &Place,
) -> Result<(), Fault> {
    let (head, mut rest) = path.split_once('.').unwrap_or((path, ""));
    let child = match &mut parent.value {
        Value::Table(entries) => {
            let is_meant =
                |entry: &Entry| entry.key == head || (parent_key == "models" && is_same_name(&entry.key, head));
            if value.is_none() && rest.is_empty() && !entries.iter().any(is_meant) {
                let remedy = suggest(head, entries.iter().map(|entry| entry.key.as_str()));
                return Err(place
                    .fault(format!("there is no `{head}` to remove"), remedy)
                    .of_kind(ProblemKind::UnknownKey));
            }
            let index = entries.iter().position(is_meant).unwrap_or_else(|| {
                let node = Node { value: Value::Table(Vec::new()), place: place.clone() };
                entries.push(Entry { key: head.to_owned(), place: place.clone(), node });
                entries.len() - 1
            });
            if value.is_none() && rest.is_empty() {
                entries.remove(index);
                return Ok(());
            }
            &mut entries[index].node
        }
        Value::List(items) => {
            let ids: Vec<String> = items.iter().enumerate().map(|(index, item)| item.id(parent_key, index)).collect();
            let named = |node: &Node, id: &str| node.with("id", Value::Text(id.to_owned()));
            let is_whole =
                |new: &&Node| rest.is_empty() && matches!(new.value, Value::Table(_)) && head.parse::<usize>().is_err();
            let is_nameless = |new: &Node| matches!(new.value, Value::Table(_)) && new.get("id").is_none();
            let index;
            (index, rest) = match (split_at_id(&ids, path), value.as_ref().filter(is_whole)) {
                (Some(found), _) => found,
                (None, Some(new)) => {
                    items.push(named(new, head));
                    return Ok(());
                }
                (None, None) => {
                    let remedy = suggest(head, ids.iter().map(String::as_str));
                    return Err(place
                        .fault(format!("there is no {parent_key} `{head}`"), remedy)
                        .of_kind(ProblemKind::UnknownName));
                }
            };
            if value.is_none() && rest.is_empty() {
                // Those after it that go by their positions must keep their names.
                let later = items.iter_mut().zip(&ids).skip(index).filter(|_| depth == 1);
                later.for_each(|(item, id)| *item = named(item, id));
                items.remove(index);
                return Ok(());
            }
            if let Some(new) = value.as_ref().filter(|new| depth == 1 && rest.is_empty() && is_nameless(new)) {
                items[index] = named(new, &ids[index]);
                return Ok(());
            }
            &mut items[index]
        }
        _ => {
            let cause = format!("`{parent_key}` is a single value, with no `{head}` inside it");
            return Err(place.fault(cause, format!("set `{parent_key}` as a whole")));
        }
    };
    match value {
        Some(value) if rest.is_empty() => *child = value,
        value => set(child, (head, depth + 1), rest, value, place)?,
    }
    Ok(())
}
