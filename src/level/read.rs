//! From the document to [`Content`]: the top of the file, and what all its elements have in common.

use std::collections::BTreeSet;

use super::content::{Backend, Content, GPU_MODEL, Settings, SurfaceIndex};
use super::document::{Node, VERSION, Value, default_id};
use super::fields::Fields;
use super::problem::{Fault, Place, Report, suggest};
use super::{read_building, read_crowd, read_journeys, read_props};

/// A week and more, in seconds.
pub(super) const LONGEST_TIME: f64 = 1e6;

pub(super) fn content(root: &Node, default_name: &str, report: &mut Report) -> Option<Content> {
    let mut top = Fields::new(root, "the level", report)?;
    if let Some(version) = top.optional("version", |node| node.whole(1..=u64::MAX)).filter(|v| *v > VERSION) {
        let cause = format!("format version {version} is newer than this program, which reads version {VERSION}");
        top.refuse("version", cause, "install a newer throng");
        return None;
    }
    let name = top.optional("name", Node::text).unwrap_or(default_name).to_owned();
    let [simulation, routing, models] =
        ["simulation", "routing", "models"].map(|key| top.node(key).cloned().unwrap_or_else(Node::empty_table));
    let settings = settings(&simulation, top.report);
    let (building, names) = read_building::building(&mut top);
    let waypoints = read_journeys::waypoints(&mut top, &names);
    let crowds = read_crowd::crowds(&mut top, &names, &waypoints.ids);
    let waypoints = waypoints.all_sound.then_some(waypoints.sound);
    let props = read_props::props(&mut top, &names);
    top.finish();
    Some(Content { name, settings, routing, models, building, waypoints, props, crowds })
}

fn settings(node: &Node, report: &mut Report) -> Settings {
    let mut settings = Settings {
        model: None,
        backend: Backend::Cpu,
        backend_place: Place::WholeFile,
        avoidance: true,
        contact: None,
        seed: 1,
        time_limit: 3600.0,
        time_step: None,
    };
    if let Some(mut fields) = Fields::new(node, "[simulation]", report) {
        let backends = [Backend::Cpu, Backend::Gpu].map(|backend| (backend.name(), backend));
        settings = Settings {
            model: fields.node("model").cloned(),
            backend: fields.optional("backend", |node| node.choice(&backends)).unwrap_or(settings.backend),
            backend_place: fields.place_of("backend"),
            avoidance: fields.optional("avoidance", Node::switch).unwrap_or(settings.avoidance),
            contact: fields.optional("contact", Node::switch),
            seed: fields.optional("seed", |node| node.whole(0..=u64::MAX)).unwrap_or(settings.seed),
            time_limit: fields.number("time_limit", 0.0..=LONGEST_TIME).unwrap_or(settings.time_limit),
            time_step: fields.number("time_step", 0.001..=0.1),
        };
        fields.finish();
    }
    if settings.backend == Backend::Gpu && settings.model.is_none() {
        let cause =
            format!("the level names no model, so it runs `{GPU_MODEL}`, the only one that the GPU back end has");
        let remedy = format!("its times differ from the default model's: use `--model {GPU_MODEL}` to confirm it");
        report.warning(settings.backend_place.fault(cause, remedy));
        settings.model = Some(Node { value: Value::Text(GPU_MODEL.to_owned()), place: settings.backend_place.clone() });
    }
    settings
}

/// Every `[[kind]]` of the file. One that could not be read still has its id, so that others may name it.
pub(super) struct Elements<T> {
    pub ids: Vec<String>,
    pub sound: Vec<T>,
    pub all_sound: bool,
}

pub(super) fn elements<T>(
    top: &mut Fields,
    kind: &'static str,
    mut read: impl FnMut(&mut Fields, String) -> Option<T>,
) -> Elements<T> {
    let mut found = Elements { ids: Vec::new(), sound: Vec::new(), all_sound: true };
    let items = match top.node(kind).map(|node| &node.value) {
        None => &[][..],
        Some(Value::List(items)) => items,
        Some(_) => {
            top.refuse(
                kind,
                "expected a list of tables",
                format!("start each one with [[{kind}]], in double brackets"),
            );
            return Elements { all_sound: false, ..found };
        }
    };
    let mut taken = BTreeSet::new();
    for (index, item) in items.iter().enumerate() {
        let mut id = default_id(kind, index);
        let element = Fields::new(item, format!("{kind} number {}", index + 1), top.report).and_then(|mut fields| {
            if let Some(given) = fields.optional("id", Node::text) {
                given.clone_into(&mut id);
            }
            fields.what = format!("{kind} `{id}`");
            if !taken.insert(id.clone()) {
                fields.refuse("id", format!("another {kind} has the same id"), "give each its own");
            }
            let element = read(&mut fields, id.clone());
            fields.finish().and(element)
        });
        found.ids.push(id);
        found.all_sound &= element.is_some();
        found.sound.extend(element);
    }
    found
}

/// The ids that one element may use to name another.
#[derive(Default)]
pub(super) struct Names {
    pub surfaces: Vec<String>,
    pub floor_count: usize,
    /// The id and the number of seats of each stand.
    pub stands: Vec<(String, usize)>,
    pub exits: Vec<String>,
}

impl Names {
    /// The floor, or the stair, that an element's `floor` key names.
    pub fn surface(&self, fields: &mut Fields) -> Option<SurfaceIndex> {
        if fields.node("floor").is_none() && self.floor_count <= 1 {
            return Some(0);
        }
        fields.required("floor", "\"ground\", since the level has several", |node| find(node, "floor", &self.surfaces))
    }
}

pub(super) fn find(node: &Node, kind: &str, ids: &[String]) -> Result<usize, Fault> {
    let id = node.text()?;
    ids.iter().position(|known| known == id).ok_or_else(|| {
        node.place.fault(format!("there is no {kind} `{id}`"), suggest(id, ids.iter().map(String::as_str)))
    })
}

/// What an id, or a list of them, names: in order, and each once.
pub(super) fn one_or_more(node: &Node, kind: &str, ids: &[String]) -> Result<Vec<usize>, Fault> {
    let named = match &node.value {
        Value::List(items) if items.is_empty() => {
            return Err(node.expected(&format!("at least one {kind}"), "[\"main\"]"));
        }
        Value::List(items) => items,
        _ => std::slice::from_ref(node),
    };
    let mut found = named.iter().map(|name| find(name, kind, ids)).collect::<Result<Vec<_>, _>>()?;
    found.sort_unstable();
    found.dedup();
    Ok(found)
}
