//! From a level's text to the document that is read: its own changes, its scenario's, its settings, and then all that
//! is repeated or made of parts.

use super::document::{self, Node, Value};
use super::problem::{Place, ProblemKind, Report, suggest};
use super::{Level, overrides, repeat};

/// What stands for no scenario.
pub const AS_DRAWN: &str = "as-drawn";
pub const SCENARIO_KEY: &str = "simulation.scenario";

impl Level {
    pub(super) fn compose(&self, report: &mut Report) -> Option<Node> {
        self.compose_showing(report, |_| {})
    }

    /// `show` gets the document as it is written, and then with its settings but with nothing repeated yet.
    fn compose_showing(&self, report: &mut Report, mut show: impl FnMut(&Node)) -> Option<Node> {
        let mut root = document::parse(&self.text)
            .map_err(|all| all.into_iter().for_each(|fault| report.error(fault.of_kind(ProblemKind::Syntax))))
            .ok()?;
        show(&root);
        let scenario = self.scenario_in(&root, report);
        let written = [Some(&root), scenario].into_iter().flatten().filter_map(|table| table.get("set"));
        let written =
            written.flat_map(Node::items).filter_map(|item| Some((item.text().ok()?.to_owned(), item.place.clone())));
        let given = self.settings.iter().map(|setting| (setting.clone(), Place::Setting(setting.as_str().into())));
        // A setting may name one copy of what is repeated, or one part of a stairwell. It waits until that is there.
        let mut waiting: Vec<(String, Place)> = written.chain(given).collect();
        let apply = |root: &mut Node, (setting, place): &(String, Place)| {
            overrides::apply_to_level(root, setting, place, &self.elements)
        };
        waiting.retain(|setting| apply(&mut root, setting).is_err());
        show(&root);
        repeat::expand(&mut root, &self.elements, report);
        waiting.retain(|setting| apply(&mut root, setting).is_err());
        self.elements.expand(&mut root);
        waiting.iter().for_each(|setting| _ = report.keep(apply(&mut root, setting)));
        Some(root)
    }

    /// The name that a setting or the text gives to `simulation.scenario`.
    fn scenario_named(&self, root: &Node) -> Option<Node> {
        let read = |setting: &String| {
            let (_, name) = setting.split_once('=').filter(|(key, _)| key.trim() == SCENARIO_KEY)?;
            Some(Node::of_text(name.trim(), &Place::Setting(setting.as_str().into())))
        };
        self.settings.iter().rev().find_map(read).or_else(|| root.at(SCENARIO_KEY).cloned())
    }

    fn scenario_in<'a>(&self, root: &'a Node, report: &mut Report) -> Option<&'a Node> {
        let (named, ids) = (self.scenario_named(root)?, root.ids_of("scenario"));
        let name = named.text().ok().filter(|name| *name != AS_DRAWN)?;
        let found = ids.iter().position(|id| id == name);
        if found.is_none() {
            let remedy = suggest(name, ids.iter().map(String::as_str).chain([AS_DRAWN]));
            report.error(
                named.place.fault(format!("there is no scenario `{name}`"), remedy).of_kind(ProblemKind::UnknownName),
            );
        }
        root.get("scenario")?.items().get(found?)
    }

    /// The ids of the things of a kind, as the text has them: before anything is repeated or written out.
    #[doc(hidden)]
    pub fn ids_of(&self, kind: &str) -> Vec<String> {
        document::parse(&self.text).map(|root| root.ids_of(kind)).unwrap_or_default()
    }

    /// The one that the text or a setting has chosen, which may be [`AS_DRAWN`].
    #[doc(hidden)]
    pub fn scenario(&self) -> Option<String> {
        Some(self.scenario_named(&document::parse(&self.text).ok()?)?.text().ok()?.to_owned())
    }

    /// The keys that a scenario sets, each by its true name and with its value.
    #[doc(hidden)]
    pub fn changes_of(&self, scenario: &str) -> Vec<(String, String)> {
        let Ok(root) = document::parse(&self.text) else { return Vec::new() };
        let settings = overrides::find(&root, &format!("scenario.{scenario}.set")).1.map_or(&[][..], Node::items);
        let pairs = settings.iter().filter_map(|setting| setting.text().ok()?.split_once('='));
        pairs.map(|(key, value)| (overrides::find(&root, key).0, value.trim().to_owned())).collect()
    }

    /// For asking what a key is set to.
    #[doc(hidden)]
    pub fn values(&self) -> Values {
        let mut stages = Vec::new();
        let read = self.compose_showing(&mut Report::default(), |root| stages.push(root.clone()));
        Values { set: stages.pop(), written: stages.pop(), read }
    }
}

/// A level as it is written, with its settings, and with all that is repeated too. Each is `None` if it is not TOML.
pub struct Values {
    written: Option<Node>,
    set: Option<Node>,
    read: Option<Node>,
}

impl Values {
    /// `None` if it is left out.
    pub fn get(&self, key: &str) -> Option<&Node> {
        [&self.read, &self.set].into_iter().flatten().find_map(|root| overrides::find(root, key).1)
    }

    /// Of the things of a kind. What is repeated has its one id.
    pub fn ids(&self, kind: &str) -> Vec<String> {
        self.set.iter().flat_map(|root| root.ids_of(kind)).collect()
    }

    /// The same with an id for each copy and each part, as a run knows them.
    pub fn ids_in_a_run(&self, kind: &str) -> Vec<String> {
        self.read.iter().flat_map(|root| root.ids_of(kind)).collect()
    }

    /// With an id in place of each position, so that two names of one key are the same.
    pub fn true_name(&self, key: &str) -> String {
        self.written.as_ref().map_or_else(|| key.to_owned(), |root| overrides::find(root, key).0)
    }
}

impl Node {
    /// Much as a level writes it, but with no quotes.
    #[doc(hidden)]
    pub fn in_words(&self) -> String {
        let joined = |parts: &mut dyn Iterator<Item = String>| parts.collect::<Vec<_>>().join(", ");
        match &self.value {
            Value::Text(text) => text.clone(),
            Value::Whole(number) => number.to_string(),
            Value::Decimal(number) => number.to_string(),
            Value::Switch(is_on) => is_on.to_string(),
            Value::Date => "a date".to_owned(),
            Value::List(items) => format!("[{}]", joined(&mut items.iter().map(Self::in_words))),
            Value::Table(entries) => {
                format!(
                    "{{ {} }}",
                    joined(&mut entries.iter().map(|entry| format!("{} = {}", entry.key, entry.node.in_words())))
                )
            }
        }
    }

    fn ids_of(&self, kind: &str) -> Vec<String> {
        let things = self.get(kind).map_or(&[][..], Self::items);
        things.iter().enumerate().map(|(index, thing)| thing.id(kind, index)).collect()
    }
}
