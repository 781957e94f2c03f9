//! Counts, keys and paths as messages and reports write them.

use std::path::Path;

use crate::level::printable;

/// Such as `30,000`.
pub fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Such as `1 run`, `20 runs` or `560 people`.
pub fn counted(count: usize, thing: &str) -> String {
    match (count, thing) {
        (1, _) => format!("1 {thing}"),
        (_, "entity") => format!("{} entities", grouped(count)),
        (_, "person") => format!("{} people", grouped(count)),
        _ => format!("{} {thing}s", grouped(count)),
    }
}

/// `slow_zones` as `Slow zones`.
pub fn in_words(key: &str) -> String {
    capitalised(&key.replace('_', " "))
}

/// A path that cannot act on the terminal that shows it.
pub fn shown(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// The nearest of `east`, `north`, `west` and `south`.
pub fn compass_point(direction: bevy::math::DVec2) -> &'static str {
    match (direction.x.abs() >= direction.y.abs(), direction.x > 0.0, direction.y > 0.0) {
        (true, true, _) => "east",
        (true, false, _) => "west",
        (false, _, true) => "north",
        (false, _, false) => "south",
    }
}

/// What a message says, without its figures: two that differ only in those tell of one mistake.
pub fn wording(message: &str) -> String {
    message.replace(|letter: char| letter.is_ascii_digit() || letter == '-', "")
}

/// With a capital first letter, and the rest as it is.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
