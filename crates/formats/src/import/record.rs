//! The comment that ends an imported level. It tells what the import wrote from what the user has done since.

use std::collections::BTreeSet;

use throng_engine::level::hash_of;
use toml_edit::{Item, Value};

use super::Choices;
use super::write::FIRST_WORDS;

const HEADING: &str =
    "# What the import wrote, so that `throng import --update` can tell your changes from the architect's.";
const PIECES: &str = "#: ";
pub(super) const OCCUPANCY: &str = "occupancy=";
const OUTER_DOORS: &str = "exits=outer-doors";
const WHOLE: &str = "#= ";

/// What became of a file that may have been imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// It is as an import wrote it.
    Untouched,
    Changed,
    /// An import of version 0.1.0 wrote it, which kept no record.
    Unrecorded,
    Foreign,
}

fn hash_of_text(text: &str) -> String {
    // Version control may change the ends of lines.
    format!(
        "{:016x}",
        hash_of(text.lines().filter(|line| !line.starts_with(WHOLE)).flat_map(|line| line.bytes().chain([b'\n'])))
    )
}

impl Provenance {
    /// Whether a new revision of its plan can be brought into this level.
    pub fn is_recorded(text: &str) -> bool {
        text.rfind(HEADING).is_some()
    }

    pub fn of(text: &str) -> Self {
        match text.lines().find_map(|line| line.strip_prefix(WHOLE)) {
            Some(hash) if hash == hash_of_text(text) => Self::Untouched,
            Some(_) => Self::Changed,
            None if text.starts_with(FIRST_WORDS) => Self::Unrecorded,
            None => Self::Foreign,
        }
    }
}

/// Where something is, however that is written.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Whereabouts {
    /// Its kind, and the floors that it names.
    pub words: Vec<String>,
    pub numbers: Vec<f64>,
}

impl Whereabouts {
    pub fn new<'a>(words: &[&str], values: impl IntoIterator<Item = &'a Item>) -> Self {
        let mut own = Self { words: words.iter().map(|word| (*word).to_owned()).collect(), numbers: Vec::new() };
        values.into_iter().filter_map(|item| item.clone().into_value().ok()).for_each(|value| own.add(&value));
        own
    }

    fn add(&mut self, value: &Value) {
        match value {
            Value::Array(items) => items.iter().for_each(|item| self.add(item)),
            Value::InlineTable(table) => table.iter().for_each(|(_, item)| self.add(item)),
            Value::Integer(number) => self.numbers.push(*number.value() as f64),
            Value::Float(number) => self.numbers.push(*number.value()),
            Value::String(wkt) if wkt.value().contains('(') => {
                self.numbers.extend(
                    wkt.value().split(['(', ')', ',', ' ', '\n', '\r']).filter_map(|word| word.parse::<f64>().ok()),
                );
            }
            Value::String(name) => self.words.push(name.value().clone()),
            _ => {}
        }
    }

    /// Six letters and digits.
    pub fn mark(&self) -> String {
        let millimetres = self.numbers.iter().flat_map(|number| ((number * 1000.0).round() as i64).to_le_bytes());
        let hash = hash_of(self.words.iter().flat_map(|word| word.bytes().chain([0])).chain(millimetres));
        (0..6).filter_map(|place| char::from_digit(((hash ^ hash >> 32) / 36_u64.pow(place) % 36) as u32, 36)).collect()
    }
}

/// A level's text without its record, and the marks in that.
pub(super) fn split(text: &str) -> (String, BTreeSet<&str>) {
    let is_of_it = |line: &&str| *line == HEADING || line.starts_with(PIECES) || line.starts_with(WHOLE);
    let rest: String = text.lines().filter(|line| !is_of_it(line)).flat_map(|line| [line, "\n"]).collect();
    (rest, text.lines().filter_map(|line| line.strip_prefix(PIECES)).flat_map(str::split_whitespace).collect())
}

/// `text` with a record of these marks. `is_untouched` unless it has a user's work in it.
pub(super) fn appended(text: &str, marks: &[String], is_untouched: bool) -> String {
    const MARKS_A_LINE: usize = 16;
    let lines: String = marks.chunks(MARKS_A_LINE).map(|marks| format!("{PIECES}{}\n", marks.join(" "))).collect();
    let text = format!("{}\n\n{HEADING}\n{lines}", text.trim_end());
    format!("{text}{WHOLE}{}\n", if is_untouched { hash_of_text(&text) } else { "merged".to_owned() })
}

/// Those of `choices` that the next revision should be imported with too, as marks.
pub(super) fn settings(choices: &Choices) -> Vec<String> {
    let outer_doors = choices.takes_outer_doors.then(|| OUTER_DOORS.to_owned());
    choices.occupancy.map(|density| format!("{OCCUPANCY}{density}")).into_iter().chain(outer_doors).collect()
}

impl Choices {
    /// Takes what it leaves open from the last import of this level.
    pub fn follow(&mut self, level: &str) {
        let (_, marks) = split(level);
        let last =
            marks.iter().find_map(|mark| Self::checked_occupancy(mark.strip_prefix(OCCUPANCY)?.parse().ok()?).ok());
        self.occupancy = self.occupancy.or(last);
        self.takes_outer_doors |= marks.contains(OUTER_DOORS);
    }
}
