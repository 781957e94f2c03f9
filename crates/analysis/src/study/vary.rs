//! What `--vary KEY=A,B,C` asks for.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use throng_engine::level::printable;

use super::axes::Case;
use super::range::Range;

pub(super) const SEED_KEY: &str = "simulation.seed";
/// The value of `--vary` that leaves a key as the level has it, even unset.
pub(super) const UNCHANGED: &str = "unchanged";

/// A key of the level, and the values that it takes in turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vary {
    pub key: String,
    pub values: Vec<String>,
}

impl Vary {
    pub(super) fn text(&self) -> String {
        format!("{}={}", self.key, self.values.join(","))
    }

    /// One, or several that move together. An id may hold a plus too, so each must begin as a level's keys do.
    pub(super) fn keys(&self) -> Vec<&str> {
        keys_in(&self.key)
    }

    /// Each key with its part of `value`. A value of one part is that of them all.
    pub(super) fn pairs<'a>(&'a self, value: &'a str) -> Vec<(&'a str, String)> {
        let keys = self.keys();
        let parts = split(value, '+').ok().filter(|parts| parts.len() == keys.len() && keys.len() > 1);
        let parts = parts.unwrap_or_else(|| vec![value.to_owned(); keys.len()]);
        keys.into_iter().zip(parts).collect()
    }

    pub(super) fn case(&self, index: usize) -> Case {
        let changed = self.pairs(&self.values[index]).into_iter().filter(|(_, value)| value != UNCHANGED);
        Case::new(&self.values[index], changed.map(|(key, value)| format!("{key}={value}")))
    }
}

pub(super) fn keys_in(joined: &str) -> Vec<&str> {
    let elements = throng_engine::Elements::default();
    let tops = || elements.kinds().map(|kind| kind.key).chain(super::rewriting::TABLES);
    let begins_a_key = |rest: &str| rest.split_once('.').is_some_and(|(top, _)| tops().any(|own| own == top.trim()));
    let ends = joined.match_indices('+').map(|(at, _)| at).filter(|at| begins_a_key(&joined[at + 1..]));
    let mut start = 0;
    ends.chain([joined.len()]).map(|end| joined[std::mem::replace(&mut start, end + 1)..end].trim()).collect()
}

/// A range as its values, and any other value as it is.
fn written_out(value: String) -> Result<Vec<String>, String> {
    const USUAL_STEPS: f64 = 10.0;
    let Some(range) = Range::read(&value) else { return Ok(vec![value]) };
    range.values(USUAL_STEPS, !value.replacen("..", "", 1).contains('.'))
}

impl FromStr for Vary {
    type Err = String;

    /// Reads `KEY=A,B,C`.
    fn from_str(text: &str) -> Result<Self, String> {
        let (key, list) = text.split_once('=').ok_or("write it like door.main.width=0.9,1.2,1.8")?;
        let (key, values) = (key.trim().to_owned(), split(list, ',')?);
        let values = values.into_iter().map(written_out).collect::<Result<Vec<_>, _>>()?.concat();
        let together = keys_in(&key).len();
        let is_uneven = |value: &&String| {
            together > 1 && split(value, '+').is_ok_and(|parts| ![1, together].contains(&parts.len()))
        };
        if let Some(value) = values.iter().find(is_uneven) {
            return Err(format!(
                "`{}` does not fit {together} keys: give one value for all, or one for each with + between",
                printable(value)
            ));
        }
        if keys_in(&key).contains(&SEED_KEY) {
            return Err("seeds are not varied like this: use --runs, and --seed for the first".to_owned());
        }
        if values.iter().any(String::is_empty) {
            return Err(format!(
                "a value is empty: remove the spare comma, or write `{UNCHANGED}` for the level's own"
            ));
        }
        match first_repeat(&values) {
            Some(value) => Err(format!(
                "`{}` is given twice: give each value once, and write decimals with a point",
                printable(value)
            )),
            None => Ok(Self { key, values }),
        }
    }
}

pub(super) fn first_repeat<T: Ord>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut seen = std::collections::BTreeSet::new();
    items.into_iter().find_map(|item| seen.replace(item))
}

/// At each `mark` that is outside brackets and quotes.
fn split(list: &str, mark: char) -> Result<Vec<String>, String> {
    let (mut values, mut start, mut depth) = (Vec::new(), 0, 0);
    let (mut quote, mut previous) = (None, ',');
    for (at, letter) in list.char_indices() {
        let is_escaped = quote == Some('"') && previous == '\\';
        match letter {
            _ if quote.is_some() => quote = quote.filter(|quote| letter != *quote || is_escaped),
            // An apostrophe within a word opens nothing.
            '"' | '\'' if !previous.is_alphanumeric() => quote = Some(letter),
            '[' | '{' | '(' => depth += 1,
            ']' | '}' | ')' => depth -= 1,
            _ if letter == mark && depth == 0 => values.push(&list[std::mem::replace(&mut start, at + 1)..at]),
            _ => {}
        }
        previous = if is_escaped { ' ' } else { letter };
    }
    if depth != 0 || quote.is_some() {
        return Err("a bracket or a quote is not closed".to_owned());
    }
    Ok(values.into_iter().chain([&list[start..]]).map(|value| value.trim().to_owned()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_in_brackets_and_quotes_do_not_split() {
        let values = ["{ normal = [1, 0.2] }", "POLYGON ((0 0, 1 0, 1 1))", r#""a,\"]\\""#, "'b,c'", "Anne's", "-2"];
        assert_eq!(format!("key = {}", values.join(" , ")).parse::<Vary>().unwrap().values, values);
        for wrong in ["key", "key=", "key=1,,2", "key=[1,2", "key=1,2,1,5", "simulation.seed=1,2"] {
            assert!(wrong.parse::<Vary>().is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_range_has_both_its_ends_and_no_crumbs() {
        let values = |text: &str| format!("key={text}").parse::<Vary>().map(|vary| vary.values.join(" "));
        assert_eq!(values("0.8..1.5:0.2,3").unwrap(), "0.8 1 1.2 1.4 1.5 3");
        assert_eq!(values("1..4").unwrap(), "1 2 3 4");
        assert_eq!(values("../fire.smv").unwrap(), "../fire.smv");
        assert!(["2..1", "1..2:0", "1..2:-1", "0..1e9:1"].into_iter().all(|wrong| values(wrong).is_err()));
    }

    #[test]
    fn keys_that_move_together_share_a_value_or_have_one_each() {
        let vary: Vary = "door.a+b.width+crowd.c.count=2,1.2+300".parse().unwrap();
        assert_eq!(vary.case(0).settings, ["door.a+b.width=2", "crowd.c.count=2"]);
        assert_eq!(vary.case(1).settings, ["door.a+b.width=1.2", "crowd.c.count=300"]);
        assert!("door.a.width+door.b.width=1+2+3".parse::<Vary>().is_err());
    }
}
