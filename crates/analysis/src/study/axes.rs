//! The ways in which a study's variants can differ, besides the value of a key: scenarios, drawings, losses and inputs.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use throng_engine::level::{AS_DRAWN, Level, REMOVED, Report, SCENARIO_KEY};

use super::{StudyError, refused};
use crate::findings::{CHANGED, LOST};

/// The first case of losses and of changed inputs.
pub const NOTHING: &str = "nothing";
pub(super) const DRAWINGS: &str = "level";
pub(super) const SCENARIOS: &str = "scenario";

/// Whether to set one of two keys changes the other: they are the same, or one lies within the other.
pub(super) fn overlap(one: &str, other: &str) -> bool {
    let holds = |outer: &str, inner: &str| {
        inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    holds(one, other) || holds(other, one)
}

/// Every variant is one case of each axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// Its column in the tables.
    pub name: String,
    pub cases: Vec<Case>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    pub name: String,
    pub settings: Vec<String>,
    /// In place of the study's level. The case's name is its file's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drawing: Option<Drawing>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    pub text: String,
    pub folder: Option<PathBuf>,
}

impl Case {
    pub(super) fn new(name: impl Into<String>, settings: impl IntoIterator<Item = String>) -> Self {
        Self { name: name.into(), settings: settings.into_iter().collect(), drawing: None }
    }
}

/// So that a study can be taken up again from any other working folder. `None` if the level names no other file.
pub(super) fn folder_of_files(level: &Level, may_name_more: bool) -> Option<PathBuf> {
    let has_fires = |level: Level| level.read(&mut Report::default()).is_some_and(|content| !content.fires.is_empty());
    let in_scenario = |id: String| has_fires(level.clone().with_setting(scenario_setting(&id)));
    let names_files =
        may_name_more || has_fires(level.clone()) || level.ids_of("scenario").into_iter().any(in_scenario);
    std::path::absolute(level.folder().join(".")).ok().filter(|folder| names_files && folder.to_str().is_some())
}

pub fn scenario_setting(id: &str) -> String {
    format!("{SCENARIO_KEY}={}", toml_edit::Value::from(id))
}

impl Axis {
    /// The level as drawn, and in each scenario. `None` if it has none, or one is chosen.
    pub(super) fn of_scenarios(level: &Level) -> Option<Self> {
        let ids = Some(level.ids_of("scenario")).filter(|ids| !ids.is_empty() && level.scenario().is_none())?;
        let cases = ids.iter().map(|id| Case::new(id, [scenario_setting(id)]));
        Some(Self { name: SCENARIOS.to_owned(), cases: [Case::new(AS_DRAWN, [])].into_iter().chain(cases).collect() })
    }

    /// `has_losses` tells whether each level's exits and stairs are to be lost in turn.
    pub fn of_drawings(levels: &[Level], has_losses: bool) -> Result<Self, StudyError> {
        let unlike = |axis: fn(&Level) -> Option<Self>| {
            let names = |level| {
                axis(level).into_iter().flat_map(|axis| axis.cases).map(|case| case.name).collect::<BTreeSet<_>>()
            };
            levels.iter().find(|level| names(level) != names(&levels[0])).map(Level::file)
        };
        if let Some(file) = unlike(Self::of_scenarios) {
            let remedy = format!("give them the same ones, or pick one with --scenario, such as {AS_DRAWN}");
            return refused(format!("{} and {file} have different scenarios", levels[0].file()), remedy);
        }
        if let Some(file) = unlike(|level| Self::of_losses(level).ok()).filter(|_| has_losses) {
            let cause = format!("{} and {file} have different exits or stairs to lose", levels[0].file());
            return refused(cause, "give --lose-each to a study of each");
        }
        if let Some(file) = super::vary::first_repeat(levels.iter().map(Level::file)) {
            return refused(format!("{file} is named twice"), "name each level once");
        }
        let case = |level: &Level| {
            let drawing = Drawing { text: level.text().to_owned(), folder: folder_of_files(level, false) };
            Case { drawing: Some(drawing), ..Case::new(level.file(), []) }
        };
        Ok(Self { name: DRAWINGS.to_owned(), cases: levels.iter().map(case).collect() })
    }

    /// Each exit, stairwell and stair in turn is shut for the whole run.
    pub fn of_losses(level: &Level) -> Result<Self, StudyError> {
        let lose = |kind: &str, id: &str| {
            // Its own hours would open it again. Each is first set, so that there is one to remove in any scenario.
            let changes =
                [("opens_at", "0"), ("opens_at", REMOVED), ("open", "[]"), ("open", REMOVED), ("closes_at", "0")];
            Case::new(format!("{kind} {id}"), changes.map(|(key, value)| format!("{kind}.{id}.{key}={value}")))
        };
        let losses = ["exit", "stairwell", "stair"]
            .into_iter()
            .flat_map(|kind| level.ids_of(kind).into_iter().map(move |id| (kind, id)));
        let cases: Vec<Case> =
            [Case::new(NOTHING, [])].into_iter().chain(losses.map(|(kind, id)| lose(kind, &id))).collect();
        match cases.len() {
            1 => refused(format!("{} has no exit and no stair to lose", level.file()), "leave out --lose-each"),
            _ => Ok(Self { name: LOST.to_owned(), cases }),
        }
    }

    /// The words of the command line that ask for it, but for the levels' names.
    pub(super) fn flag(&self) -> Option<&'static str> {
        [(LOST, "--lose-each"), (CHANGED, "--sensitivity")]
            .into_iter()
            .find(|(name, _)| *name == self.name)
            .map(|(_, flag)| flag)
    }
}
