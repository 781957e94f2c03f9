//! From the document to [`Content`]: the top of the file, its settings, and then each kind of element.

use super::content::{Backend, Content, GPU_MODEL, Settings};
use super::document::{Node, VERSION, Value};
use super::field_values::{Names, choices};
use super::fire::Hazards;
use super::problem::{ProblemKind, Report};
use super::reader::TableReader;
use super::schema::{Declared, Form};
use super::{Criteria, DesignFlows, TitleBlock, Urgency};
use crate::elements::Elements;

/// A week and more, in seconds.
pub(crate) const LONGEST_TIME: f64 = 1e6;

crate::fields! {
    /// The keys at the top of a level, but for its elements and the tables that the router and the models read.
    pub struct LevelTable {
        /// Shown over the plan and in reports.
        #[field(label = "Title", otherwise = "the file's name")]
        name: Option<String>,
        /// How it is run.
        simulation: SimulationTable,
        /// What smoke does to people, and the limits that places are judged by.
        hazards: Hazards,
        /// What a report judges the results by.
        criteria: Criteria,
        /// What heads a report.
        report: TitleBlock,
    }
}

crate::fields! {
    /// `[simulation]`.
    pub struct SimulationTable {
        /// When to give up.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME)]
        time_limit: f64 = 3600,
        /// What moves people.
        #[field(form = Form::Model, otherwise = "fuzzy")]
        model: Option<Node>,
        /// How hard people press on, under `fuzzy`: as in a drill, as in a laboratory, or as those who push to the front.
        urgency: Urgency = "calm",
        /// Holds every door, exit and stair to that code's rate for its width.
        #[field(label = "Design flows", otherwise = "none")]
        flows: Option<DesignFlows>,
        /// The `[[scenario]]` that it is run in.
        #[field(otherwise = "none, and in a study each", rare)]
        scenario: Option<String>,
        /// The same level and seed give the same run.
        #[field(rare)]
        seed: u64 = 1,
        /// It is 0.1 s for `fuzzy`, and else 0.05 s. A model is calibrated at its own.
        #[field(unit = "s", range = 0.001..=0.1, otherwise = "the model's", rare)]
        time_step: Option<f64>,
        /// Whether people steer round each other.
        #[field(rare)]
        avoidance: bool = true,
        /// Whether bodies block each other.
        #[field(otherwise = "as avoidance", rare)]
        contact: Option<bool>,
        /// `"gpu"` runs `social-force` in compute shaders.
        #[field(label = "Back end", rare)]
        backend: Backend = "cpu",
    }
}

choices!(Backend { "cpu" => Backend::Cpu, "gpu" => Backend::Gpu });

pub(super) fn content(root: &Node, default_name: &str, elements: &Elements, report: &mut Report) -> Option<Content> {
    let mut top = TableReader::new(root, "the level", report)?;
    if let Some(version) = top.optional("version", |node| node.whole(1..=u64::MAX)).filter(|v| *v > VERSION) {
        let cause = format!("format version {version} is newer than this program, which reads version {VERSION}");
        let fault = top.place_of("version").fault(cause, "install a newer throng");
        top.fail("version", fault.of_kind(ProblemKind::Unsupported));
        return None;
    }
    let name = top.optional("name", Node::text).unwrap_or(default_name).to_owned();
    let [simulation, hazards, routing, models] = ["simulation", "hazards", "routing", "models"]
        .map(|key| top.node(key).cloned().unwrap_or_else(Node::empty_table));
    // One that is no table is reported, and the rest is checked under the defaults.
    let settings = settings(&simulation, top.report).or_else(|| settings(&Node::empty_table(), top.report))?;
    let hazards = self::hazards(&hazards, top.report).or_else(|| self::hazards(&Node::empty_table(), top.report))?;
    let mut content = elements.read(&mut top).into_content(name, (settings, hazards), routing, models);
    content.criteria = table(&mut top, "criteria").unwrap_or_default();
    content.title_block = table(&mut top, "report").unwrap_or_default();
    top.each("set", "[\"door.main.width=1.2\"]", Node::text);
    top.finish();
    Some(content)
}

fn table<T: Declared>(top: &mut TableReader, key: &'static str) -> Option<T> {
    let mut table = TableReader::new(top.node(key)?, format!("[{key}]"), top.report)?;
    let read = T::read_keys(&mut table, &Names::default());
    table.finish();
    read
}

fn hazards(node: &Node, report: &mut Report) -> Option<Hazards> {
    let mut table = TableReader::new(node, "[hazards]", report)?;
    let hazards = Hazards::read_keys(&mut table, &Names::default());
    if table.node("visibility_limit").and(table.node("extinction_limit")).is_some() {
        table.refuse("extinction_limit", "there is also a `visibility_limit`", "keep one of the two");
    }
    table.finish();
    hazards
}

fn settings(node: &Node, report: &mut Report) -> Option<Settings> {
    let mut table = TableReader::new(node, "[simulation]", report)?;
    let SimulationTable {
        time_limit,
        mut model,
        urgency,
        flows,
        seed,
        time_step,
        avoidance,
        contact,
        backend,
        scenario: _,
    } = SimulationTable::read_keys(&mut table, &Names::default())?;
    let backend_place = table.place_of("backend");
    table.finish();
    if backend == Backend::Gpu && model.is_none() {
        let cause =
            format!("the level names no model, so it runs `{GPU_MODEL}`, the only one that the GPU back end has");
        let remedy = format!("its times differ from the default model's: use `--model {GPU_MODEL}` to confirm it");
        report.warning(backend_place.fault(cause, remedy).of_kind(ProblemKind::MissingKey));
        model = Some(Node { value: Value::Text(GPU_MODEL.to_owned()), place: backend_place.clone() });
    }
    Some(Settings { model, backend, backend_place, avoidance, contact, seed, time_limit, time_step, urgency, flows })
}
