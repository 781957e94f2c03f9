//! Where the parts of a stairwell lie. Its own coordinates are metres to the left of its axis, and along that.

use bevy::math::DVec2;

use super::{Form, Side, Stairwell, Turn};
use crate::level::{Declared, Names, Node, Report, TableReader};

const WALL: f64 = Layout::WALL;
/// The gap between its two flights, in metres.
const EYE: f64 = 0.1;
/// A door in a side wall leaves this many metres to each end of its landing.
const JAMB: f64 = 0.1;
/// In metres.
const LOWEST_STOREY: f64 = 0.5;

pub struct Layout {
    /// Each floor's place in the file and its elevation, from the lowest up.
    pub(super) storeys: Vec<(usize, f64)>,
    keys: Stairwell,
    along: DVec2,
    /// How far it is from the axis to the inside of each side wall.
    half: f64,
    /// How far along the flights begin and end, and the back wall stands.
    foot: f64,
    head: f64,
    back: f64,
}

/// The key that is at fault, the cause and the remedy.
type Refusal = (&'static str, String, &'static str);

impl Layout {
    /// The thickness of its wall, in metres.
    pub const WALL: f64 = 0.2;

    pub(super) fn new(keys: &Stairwell, mut storeys: Vec<(usize, f64)>) -> Result<Self, Refusal> {
        storeys.sort_by(|a, b| a.1.total_cmp(&b.1));
        let rises = storeys.windows(2).map(|pair| pair[1].1 - pair[0].1);
        let Some(tallest) = rises.clone().reduce(f64::max) else {
            return Err(("floors", "it has fewer than two floors to join".to_owned(), "add a floor above or below"));
        };
        if let Some(rise) = rises.clone().find(|rise| *rise < LOWEST_STOREY) {
            let remedy = "list one floor at each height in `floors`, or mend their `elevation`";
            return Err(("floors", format!("two of its floors are {rise:.2} m apart in height"), remedy));
        }
        if tallest > 12.0 {
            let remedy = "give each floor's `elevation` in metres, and list those between in `floors`";
            return Err(("floors", format!("two of its floors are {tallest:.1} m apart, with none between"), remedy));
        }
        let (half, door_width) = (keys.width + EYE / 2.0, keys.door_width.unwrap_or(keys.width));
        let sides = [keys.door, keys.lowest_door.unwrap_or(keys.door)];
        if sides.contains(&Side::Front) && door_width > 2.0 * half {
            let cause = format!("its front wall is only {:.2} m long", 2.0 * half);
            return Err(("door_width", cause, "narrow the door, or widen the flights"));
        }
        let has_side_door = sides.iter().any(|side| matches!(side, Side::Left | Side::Right));
        let landing = if has_side_door { keys.width.max(door_width + 2.0 * JAMB) } else { keys.width };
        // Every storey has the run of the tallest, so that the landings lie over each other.
        let flights = if keys.form == Form::DogLeg { 2.0 } else { 1.0 };
        let foot = WALL / 2.0 + landing;
        let head = foot + (tallest / flights / keys.riser - 1e-6).ceil() * keys.tread;
        let along = (keys.axis[1] - keys.axis[0]).normalize();
        Ok(Self { storeys, keys: keys.clone(), along, half, foot, head, back: head + keys.width })
    }

    /// Of one table, in a level that may be wrong in every other way. `floors` has each one's id and elevation.
    pub fn alone(table: &Node, floors: &[(String, f64)]) -> Option<Self> {
        let (mut report, mut names) = (Report::default(), Names::default());
        names.ids.insert("floor", floors.iter().map(|(id, _)| id.clone()).collect());
        // Whom it is for does not shape it.
        let table = table.without("only");
        let keys = Stairwell::read_keys(&mut TableReader::new(&table, "", &mut report)?, &names)?;
        let joined = keys.floors.clone().map_or_else(|| (0..floors.len()).collect(), |floors| floors.0);
        let storeys = joined.into_iter().map(|floor| (floor, floors[floor].1)).collect();
        Self::new(&keys, storeys).ok().filter(|_| report.error_count() == 0)
    }

    fn at(&self, left: f64, along: f64) -> DVec2 {
        self.keys.axis[0] + self.along * along + self.along.perp() * left
    }

    /// As [`Self::at`], with `inwards` towards the side that a climber turns to.
    fn turned(&self, inwards: f64, along: f64) -> DVec2 {
        self.at(if self.keys.turn == Turn::Left { inwards } else { -inwards }, along)
    }

    fn rectangle(&self, [outer, inner]: [f64; 2], [near, far]: [f64; 2]) -> [DVec2; 4] {
        [(outer, near), (inner, near), (inner, far), (outer, far)].map(|(inwards, along)| self.turned(inwards, along))
    }

    /// The middle line of its wall.
    pub fn outline(&self) -> [DVec2; 4] {
        self.rectangle([-self.half - WALL / 2.0, self.half + WALL / 2.0], [0.0, self.back + WALL / 2.0])
    }

    pub(super) fn wall(&self) -> [DVec2; 5] {
        let [a, b, c, d] = self.outline();
        [a, b, c, d, a]
    }

    /// The part of each floor that is no landing.
    pub(super) fn well(&self) -> [DVec2; 4] {
        match self.keys.form {
            Form::DogLeg => self.rectangle([-self.half, self.half], [self.foot, self.back]),
            Form::Straight => self.rectangle([-self.half, EYE / 2.0], [self.foot, self.head]),
        }
    }

    /// Those of one storey, in the order in which they are climbed. Each has its lower edge and then its upper, in
    /// order round it.
    pub fn flights(&self) -> Vec<[DVec2; 4]> {
        let first = self.rectangle([-self.half, -EYE / 2.0], [self.foot, self.head]);
        let second = self.rectangle([EYE / 2.0, self.half], [self.head, self.foot]);
        if self.keys.form == Form::DogLeg { vec![first, second] } else { vec![first] }
    }

    pub(super) fn half_landing(&self) -> [DVec2; 4] {
        self.rectangle([-self.half, self.half], [self.head, self.back])
    }

    /// The middle of the landing that each floor's door opens on.
    pub(super) fn on_landing(&self) -> DVec2 {
        self.at(0.0, self.foot.midpoint(WALL / 2.0))
    }

    pub fn door(&self, is_lowest: bool) -> Option<[DVec2; 2]> {
        let half_door = self.keys.door_width.unwrap_or(self.keys.width) / 2.0;
        let (middle, wall) = (self.foot.midpoint(WALL / 2.0), self.half + WALL / 2.0);
        let in_side = |left| [self.at(left, middle - half_door), self.at(left, middle + half_door)];
        match self.keys.lowest_door.filter(|_| is_lowest).unwrap_or(self.keys.door) {
            Side::Front => Some([self.at(half_door, 0.0), self.at(-half_door, 0.0)]),
            Side::Left => Some(in_side(wall)),
            Side::Right => Some(in_side(-wall)),
            Side::None => None,
        }
    }

    /// The places in the file of the floors that it joins, from the lowest up.
    pub fn floors(&self) -> impl Iterator<Item = usize> + '_ {
        self.storeys.iter().map(|(floor, _)| *floor)
    }
}
