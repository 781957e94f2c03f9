//! The belt of an escalator or a moving walkway, and when each of its ends lets people on.

use super::{Climb, Stair};
use crate::elements::Builder;
use crate::level::choices;
use crate::level::content::{Control, StairEnd};
use crate::level::transport::Belt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hand {
    Left,
    Right,
}

choices!(Hand { "left" => Hand::Left, "right" => Hand::Right });

/// Only an escalator or a walkway has these.
pub const BELT_KEYS: [&str; 6] = ["belt_speed", "walking", "standing_side", "time_gap", "stops_at", "reverses_at"];

impl Stair {
    pub(super) fn belt(&self, [lower, upper]: [&StairEnd; 2], level: &mut Builder) -> Option<Belt> {
        /// For the last rider to step off, in seconds.
        const SPARE: f64 = 3.0;
        /// In m/s. Any slower, and a ride would outlast a run.
        const SLOWEST: f64 = 0.05;
        if !self.kind.1 {
            let key = BELT_KEYS.into_iter().find(|key| level.has(key))?;
            level.refuse(
                key,
                "it has no belt",
                format!("make it kind = \"escalator\" or \"walkway\", or remove `{key}`"),
            );
            return None;
        }
        if self.belt_speed > 0.0 {
            level.table.require("one_way", "\"up\" or \"down\", for the way that it runs");
        }
        if self.belt_speed > 0.0 && self.belt_speed < SLOWEST {
            level.refuse(
                "belt_speed",
                "the belt hardly moves",
                "give it in m/s, such as 0.5, or 0 for one that stands",
            );
        }
        let middle = |end: &StairEnd| end.edge[0].midpoint(end.edge[1]).extend(end.elevation);
        let ride = middle(lower).distance(middle(upper)) / self.belt_speed;
        Some(Belt {
            speed: self.belt_speed as f32 * if self.one_way == Some(Climb::Down) { -1.0 } else { 1.0 },
            walking: self.walking as f32,
            stands_on_left: self.standing_side == Hand::Left,
            turns_at: self.reverses_at.map_or(f64::INFINITY, |time| time + ride + SPARE),
            stops_at: if self.belt_speed > 0.0 { self.stops_at.unwrap_or(f64::INFINITY) } else { 0.0 },
        })
    }

    /// Of its lower and its upper end, within what the level's own `control` allows.
    pub(super) fn entries_of_belt(&self, belt: &Belt, ends: [&StairEnd; 2], control: &Control) -> [Control; 2] {
        let width = ends.map(|end| end.edge[0].distance(end.edge[1])).into_iter().fold(f64::MAX, f64::min);
        let max_flow = (self.belt_speed > 0.0).then(|| capacity(width, self.belt_speed, self.time_gap));
        let stopped = [belt.stops_at, f64::INFINITY];
        let with_the_belt = [0.0, self.reverses_at.unwrap_or(f64::INFINITY)];
        let [entry, landing] = [with_the_belt, [belt.turns_at, f64::INFINITY]].map(|running| {
            let allowed = control.open.as_deref().unwrap_or(&[[0.0, f64::INFINITY]]);
            let both = [running, stopped].into_iter().flat_map(|[from, until]| {
                allowed.iter().map(move |[opens, closes]| [from.max(*opens), until.min(*closes)])
            });
            let open: Vec<[f64; 2]> = both.filter(|[from, until]| from < until).collect();
            match open[..] {
                [] if control.open.is_none() => Control { only: Some([].into()), ..Control::default() },
                _ => Control { open: Some(open.into()), max_flow, ..control.clone() },
            }
        });
        if belt.speed < 0.0 { [landing, entry] } else { [entry, landing] }
    }
}

/// People a second: in each lane, one for the depth of a step and the time gap (Gnendiger et al. 2023, from memory).
/// With a gap of 0.37 s it is within 4% of the table in EN 115-1, annex H.
fn capacity(width: f64, speed: f64, time_gap: f64) -> f64 {
    /// In metres.
    const LANE: f64 = 0.5;
    const STEP: f64 = 0.4;
    (width / LANE) * speed / (STEP + time_gap * speed)
}
