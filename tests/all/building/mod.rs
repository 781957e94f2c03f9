//! A level is a building: its doors, exits, rooms and stairwells mean what they say.

mod access;
mod doorways;
mod faults;
mod random_buildings;
mod rooms;
mod stairwells;
mod warnings;

use throng::Level;

use crate::common::{assert_says, level, problems};

/// A room of 10 by 10 m with 120 people, and more tables before it.
fn room(floor: &str, more: &str) -> Level {
    level(&format!(
        "{more}\n[[floor]]\nid = 'f'\n{floor}\n[[crowd]]\nid = 'c'\nshape = {{ rect = [0.5, 0.5, 8, 9.5] }}\ncount = 120"
    ))
}

const BARE: &str = "walkable = { rect = [0, 0, 10, 10] }";
/// With open ground east of its wall.
const WITH_YARD: &str = "walkable = { rect = [0, 0, 16, 10] }\nwalls = [{ points = [[10, -1], [10, 10]] }]";

#[track_caller]
fn assert_sound(level: &Level) {
    assert_eq!(problems(level), Vec::<String>::new(), "{}", level.text());
}
