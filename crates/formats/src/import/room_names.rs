//! Which of a drawing's texts name rooms.

use super::building::Room;
use super::drawing::Label;
use super::names::{UPWARDS, Words};

/// Rooms, the likeliest names first. Where some of the `texts` are on layers of rooms, only those count.
pub(super) fn rooms(texts: &[(bool, Label)]) -> Vec<Room> {
    const MOST: usize = 10_000;
    let has_own_layer = texts.iter().any(|(is_of_rooms, _)| *is_of_rooms);
    let own = texts.iter().filter(|(is_of_rooms, _)| *is_of_rooms == has_own_layer);
    let room = |(_, label): &(bool, Label)| {
        Some(Room { name: name_in(label)?, shape: None, point: label.at, is_empty_for: None })
    };
    let mut rooms: Vec<Room> = own.filter_map(room).take(MOST).collect();
    // A word says more than a number or a code does.
    rooms.sort_by_key(|room| {
        room.name.chars().filter(|letter| letter.is_alphabetic()).count() < 3 && room.name.is_ascii()
    });
    rooms
}

/// `None` for an area, a height, a dimension or a remark.
pub(super) fn name_in(label: &Label) -> Option<String> {
    const LONGEST: usize = 40;
    const UNITS: &str = "m mm cm qm sq sf sqm sqft ft x dn down ab";
    let is_a_name = |line: &&str| {
        let words = Words::of(line);
        let is_a_number = line.len() <= 5
            && line.starts_with(|first: char| first.is_ascii_digit())
            && line.chars().all(|c| c.is_ascii_digit() || c == '.');
        let has_a_word =
            line.chars().any(char::is_alphabetic) && !words.are_only(UNITS, "") && !words.are_only(UPWARDS, UNITS);
        line.chars().count() <= LONGEST && (has_a_word || is_a_number)
    };
    // An attribute has its tag before it.
    let lines = label.text.lines().map(|line| line.rsplit('=').next().unwrap_or(line).trim());
    lines.take(3).find(is_a_name).map(str::to_owned)
}
