//! Everybody gets out: on wheels, with help, by lift, belt or train, and when they are told to.

mod alarms;
mod assistance;
mod belts;
mod lifts;
mod queues;
mod random_buildings;
mod timetables;
mod wheelchairs;

use throng::{Level, Summary};

use crate::common::level;

/// Two floors of 10 by 8 m, 3.5 m apart, with a way out in the west of the lower.
fn two_floors(more: &str) -> Level {
    level(&format!(
        "floor = [{{ id = 'ground', walkable = {{ rect = [0, 0, 10, 8] }} }},
                  {{ id = 'top', elevation = 3.5, walkable = {{ rect = [0, 0, 10, 8] }} }}]
         exit = [{{ id = 'out', floor = 'ground', edge = [[0, 3], [0, 5]] }}]
         simulation = {{ time_limit = 900 }}
         {more}"
    ))
}

/// For [`two_floors`]. The stair runs along their north side, and the lift is in their east side.
const STAIR: &str = "[[stair]]\nid = 'stair'
    lower = { floor = 'ground', edge = [[2, 6.6], [2, 8]] }\nupper = { floor = 'top', edge = [[8, 6.6], [8, 8]] }\n";
const LIFT: &str = "[[lift]]\nid = 'bank'\nedge = [[10, 2], [10, 3.2]]\n";

/// Upstairs, with more keys after it.
fn crowd(id: &str, count: u32, more: &str) -> String {
    format!("[[crowd]]\nid = '{id}'\nfloor = 'top'\nshape = {{ rect = [1, 0.5, 9, 6] }}\ncount = {count}\n{more}\n")
}

#[track_caller]
fn figure(summary: &Summary, heading: &str, id: &str, name: &str) -> f64 {
    summary.figures[heading][id][name]
}
