//! Between a property's value and the words that stand for it in its box.

use bevy::math::DVec2;
use throng_engine::elements::crowd::GIVEN_BY_A_TRAIN;
use throng_engine::elements::stair::BELT_KEYS;
use throng_engine::level::{self, Node, printable};
use throng_engine::text::compass_point;
use toml_edit::{Array, Value};

use super::draft::Draft;
use super::floors::STOREY_HEIGHT;
use super::kind::{FlightKind, Key, Kind};
use super::notation::{number, table_of};
use super::properties::{Input, Property};

const NUMBER_HELP: &str = "Type a number, such as 1.5.";
const WHOLE_HELP: &str = "Type a whole number with no mark in it, such as 2000.";
const NUMBERS_HELP: &str = "Type numbers with semicolons between them, such as 1.25; 0.5.";
const PERIODS_HELP: &str = "Type the times at which it is open, such as 0 to 60; 120 to 180.";
const RATES_HELP: &str = "Type each time and the people a second from then on, such as 0: 0.5; 60: 2; 180: 0.";
const SERIES_HELP: &str = "Type a number, or each time and the value then, such as 0: 0; 120: 3.";
const QUANTITY_HELP: &str = "Type a number, a range such as 10 to 60, or a mean and a deviation such as 1.3 +- 0.2. A limit may follow, such as max 2.";

/// A decimal comma will do, but not where it may as well be one between thousands.
pub fn read_number(text: &str) -> Option<f64> {
    let text = text.trim();
    let is_unclear = text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && whole != "0");
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && !is_unclear)
}

/// The forms that are typed as their name and their numbers.
const NAMED_FORMS: [&str; 3] = ["lognormal", "lognormal_mean", "triangular"];
/// Each may follow a distribution, with its number.
const ADJUSTMENTS: [&str; 3] = ["offset", "min", "max"];

fn read_quantity(text: &str) -> Option<Value> {
    if let Some((rest, last)) = text.rsplit_once(' ')
        && let Some((rest, key)) = rest.trim_end().rsplit_once(' ').filter(|(_, key)| ADJUSTMENTS.contains(key))
    {
        let mut quantity = read_quantity(rest.trim_end())?;
        quantity.as_inline_table_mut()?.insert(key, number(read_number(last)?));
        return Some(quantity);
    }
    let with = |form: &str, numbers: &mut dyn Iterator<Item = &str>| {
        Some(table_of(form, numbers.map(|each| read_number(each).map(number)).collect::<Option<Array>>()?))
    };
    if let Some(mean) = text.strip_prefix("exponential ") {
        return Some(table_of("exponential", number(read_number(mean)?)));
    }
    let split = |form, signs: &[&str]| {
        signs.iter().find_map(|sign| with(form, &mut <[_; 2]>::from(text.split_once(sign)?).into_iter()))
    };
    if let Some((form, numbers)) = text.split_once(' ').filter(|(form, _)| NAMED_FORMS.contains(form)) {
        return with(form, &mut numbers.split_whitespace());
    }
    (read_number(text).map(number))
        .or_else(|| split("normal", &["±", "+-", "+/-"]))
        .or_else(|| split("uniform", &["to", "..", "–", "-"]))
}

fn shown_distribution(node: &Node) -> Option<String> {
    let pair = |form: &str| Some(node.get(form)?.point().ok()?.to_array());
    let named = |form: &str| {
        let numbers = node.get(form)?.items().iter().filter_map(Node::as_number);
        Some(numbers.fold(form.to_owned(), |text, number| format!("{text} {number}")))
    };
    let form = (pair("normal").map(|[mean, deviation]| format!("{mean} ± {deviation}")))
        .or_else(|| pair("uniform").map(|[low, high]| format!("{low} to {high}")))
        .or_else(|| Some(format!("exponential {}", node.get("exponential")?.as_number()?)))
        .or_else(|| NAMED_FORMS.into_iter().find_map(named))?;
    let adjustments = ADJUSTMENTS.into_iter().filter_map(|key| Some((key, node.get(key)?.as_number()?)));
    Some(adjustments.fold(form, |text, (key, number)| format!("{text} {key} {number}")))
}

/// With semicolons between the pairs, and one of `signs` within each.
fn read_pairs(text: &str, signs: &[&str]) -> Option<Value> {
    let period = |text: &str| {
        let (from, until) = signs.iter().find_map(|sign| text.split_once(sign))?;
        Some(Array::from_iter([read_number(from)?, read_number(until)?].map(number)))
    };
    text.split(';').map(period).collect::<Option<Array>>().map(Value::Array)
}

/// A value as its box shows it.
pub fn shown(node: &Node) -> String {
    match &node.value {
        level::Value::Text(text) => printable(text),
        level::Value::Switch(on) => on.to_string(),
        level::Value::List(items) => {
            let are_names = items.iter().all(|item| item.text().is_ok());
            let each = items.iter().map(|item| match (item.point(), item.list("")) {
                (Ok(period), _) => format!("{} to {}", period.x, period.y),
                (_, Ok(_)) => format!("({})", shown(item)),
                _ => shown(item),
            });
            each.collect::<Vec<_>>().join(if are_names { ", " } else { "; " })
        }
        _ => (node.as_number().map(|number| number.to_string()))
            .or_else(|| shown_distribution(node))
            .or_else(|| node.get("random").map(|names| format!("some of ({})", shown(names))))
            .unwrap_or_else(|| "see the text".to_owned()),
    }
}

impl Draft {
    /// Sets a property to what was typed or chosen. No text at all leaves it out. The error says what to type.
    pub fn enter(&mut self, key: Key, field: &Property, text: &str) -> Result<(), String> {
        let text = text.trim();
        let figures = text.strip_suffix(field.unit).unwrap_or(text).trim();
        let value = match field.input {
            Input::Id => return self.rename(key, text),
            _ if text.is_empty() => None,
            Input::Number if field.is_whole && figures.contains('.') => return Err(WHOLE_HELP.to_owned()),
            Input::Number => Some(number(read_number(figures).ok_or(NUMBER_HELP)?)),
            Input::Numbers => {
                let numbers: Option<Array> = figures.split(';').map(|each| read_number(each).map(number)).collect();
                Some(Value::Array(numbers.ok_or(NUMBERS_HELP)?))
            }
            Input::Quantity => Some(read_quantity(figures).ok_or(QUANTITY_HELP)?),
            Input::Periods => Some(read_pairs(figures, &["to", "..", "–", "-"]).ok_or(PERIODS_HELP)?),
            Input::Rates => Some(read_pairs(figures, &[":"]).ok_or(RATES_HELP)?),
            Input::Series => {
                Some(read_number(figures).map(number).or_else(|| read_pairs(figures, &[":"])).ok_or(SERIES_HELP)?)
            }
            Input::Side => {
                let ways = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];
                self.set_one_way(key, field.path, ways.into_iter().find(|way| compass_point(*way) == text));
                return Ok(());
            }
            Input::Switch => Some((text == "true").into()),
            _ => Some(text.into()),
        };
        let table = field.table.filter(|_| value.is_none() && field.heads_its_table);
        self.set(key, table.unwrap_or(field.path), value);
        self.mend(key, field.path);
        Ok(())
    }

    /// Adds or takes out what must come or go with the value that has just changed.
    pub(super) fn mend(&mut self, key: Key, changed: &str) {
        let has = |path| self.element(key).and_then(|element| super::tree::get(element, path)).is_some();
        match (key.kind, changed) {
            (Kind::Floor, "repeat.count") if has("repeat.count") && !has("repeat.rise") => {
                self.set(key, "repeat.rise", Some(number(STOREY_HEIGHT)));
            }
            (Kind::Crowd, "count" | "density" | "use") if has(changed) => {
                let others = ["count", "density", "use"].into_iter().filter(|other| *other != changed);
                others.for_each(|path| self.set(key, path, None));
            }
            (Kind::Crowd, "room" | "every_room") if has(changed) => {
                let others = ["shape", "positions", "stand", "room", "every_room"].into_iter();
                others.filter(|other| *other != changed).for_each(|path| self.set(key, path, None));
            }
            (Kind::Exit, "door") if has("door") => {
                ["edge", "width", "shape", "one_way", "floor"].into_iter().for_each(|path| self.set(key, path, None));
            }
            (_, "open") if has("open") => {
                ["opens_at", "closes_at"].into_iter().for_each(|path| self.set(key, path, None))
            }
            (_, "opens_at" | "closes_at") if has(changed) => self.set(key, "open", None),
            (Kind::Stair, "kind") => {
                let kind = self.element(key).and_then(|stair| super::tree::text(stair, "kind")).unwrap_or_default();
                if !FlightKind::named(kind).has_belt() {
                    BELT_KEYS.into_iter().for_each(|path| self.set(key, path, None));
                } else if !has("one_way") {
                    self.set(key, "one_way", Some("up".into()));
                }
            }
            (Kind::Crowd, "rate") if has("rate") => self.set(key, "rates", None),
            (Kind::Crowd, "rates") if has("rates") => self.set(key, "rate", None),
            (Kind::Crowd, "every" | "times") if !has(changed) => {
                ["every", "times"].into_iter().for_each(|path| self.set(key, path, None))
            }
            (Kind::Crowd, "every") if !has("times") => self.set(key, "times", Some(2.into())),
            (Kind::Crowd, "times") if !has("every") => self.set(key, "every", Some(180.into())),
            (Kind::Crowd, "alights_from") if has("alights_from") => {
                GIVEN_BY_A_TRAIN.into_iter().for_each(|path| self.set(key, path, None))
            }
            (Kind::Plain("fire"), "fds") if has("fds") => self.set(key, "table", None),
            (Kind::Plain("fire"), "table") if has("table") => {
                ["fds", "offset", "elevation"].into_iter().for_each(|path| self.set(key, path, None))
            }
            (Kind::Level, "hazards.visibility_limit") if has(changed) => {
                self.set(key, "hazards.extinction_limit", None)
            }
            (Kind::Level, "hazards.extinction_limit") if has(changed) => {
                self.set(key, "hazards.visibility_limit", None)
            }
            (Kind::Floor, "under") if has("under") => self.set(key, "walkable", None),
            (Kind::Crowd, "goal") if has("goal") => {
                ["exit", "via"].into_iter().for_each(|path| self.set(key, path, None))
            }
            (Kind::Crowd, "speeds") if has("speeds") => self.set(key, "speed", None),
            (Kind::Crowd, "speed") if has("speed") => self.set(key, "speeds", None),
            (Kind::Crowd, "stand") if has("stand") => {
                ["floor", "rate"].into_iter().for_each(|path| self.set(key, path, None));
            }
            (Kind::Crowd, "stand") => self.set(key, "floor", self.ids(Kind::Floor).first().map(Value::from)),
            _ => {}
        }
    }
}
