//! The models. Each decides only how a person moves on from here: it turns what they see, and their route, into an intent.

mod fuzzy;

use std::sync::Arc;

use bevy::prelude::*;

use crate::crowd::Senses;
use crate::level::{Fields, Node, Report};

/// A model, with its parameters read and checked.
pub(crate) trait Model: Send + Sync {
    /// Adds the systems that write each person's `Intent` in `Stage::Steer`.
    fn build(&self, app: &mut App);

    fn senses(&self) -> Senses;

    /// In seconds, where the level does not say.
    fn time_step(&self) -> f64 {
        0.05
    }
}

type Reader = fn(&mut Fields) -> Option<Arc<dyn Model>>;

/// The first is the default.
const MODELS: &[(&str, Reader)] = &[("fuzzy", fuzzy::Fuzzy::read)];

/// Checks the parameters given for every model, and returns the one that is `chosen`, with its name.
pub(crate) fn read(
    chosen: Option<&Node>,
    tables: &Node,
    report: &mut Report,
) -> Option<(&'static str, Arc<dyn Model>)> {
    let names: Vec<(&str, &'static str)> = MODELS.iter().map(|(name, _)| (*name, *name)).collect();
    let chosen = chosen.map_or(Ok(MODELS[0].0), |node| node.choice(&names));
    let chosen = report.keep(chosen.map_err(|fault| fault.about("the model")));
    let mut all = Fields::new(tables, "[models]", report)?;
    let (empty, mut found) = (Node::empty_table(), None);
    for (name, read) in MODELS {
        let Some(table) = all.node(name).or((chosen == Some(name)).then_some(&empty)) else { continue };
        let Some(mut fields) = Fields::new(table, format!("[models.{name}]"), all.report) else { continue };
        let model = read(&mut fields);
        fields.finish();
        found = model.filter(|_| chosen == Some(name)).map(|model| (*name, model)).or(found);
    }
    all.finish();
    found
}
