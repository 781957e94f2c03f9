//! Doors and doorways, and the walls that hold them.

use bevy::math::DVec2;
use toml_edit::Value;

use super::draft::Draft;
use super::figure::{Figure, Form};
use super::kind::{Key, Kind};
use super::nearest_on;
use super::scene::{Object, Scene};
use super::{notation, tree};

/// An opening may miss its wall by this many metres, as the engine allows.
const PLAY: f64 = 0.06;

/// Something that openings may lie in, as it was and as it is to be.
pub struct Host<'a> {
    pub before: &'a Object,
    pub after: &'a Figure,
}

impl Object {
    pub fn is_opening(&self) -> bool {
        matches!(self.key.kind, Kind::Door | Kind::Exit | Kind::Lift) && self.figure.form == Form::Edge
    }

    pub fn can_hold_openings(&self) -> bool {
        matches!(self.key.kind, Kind::Wall | Kind::Obstacle | Kind::Ground)
    }

    /// The number of its side that an opening lies along.
    fn side_holding(&self, [from, to]: [DVec2; 2]) -> Option<usize> {
        let middle = from.midpoint(to);
        // A door may lie anywhere in the depth of an obstacle that stands for a wall.
        let is_within = self.key.kind == Kind::Obstacle && self.figure.contains(middle);
        let reach = if is_within { 0.75 } else { self.thickness / 2.0 + PLAY };
        let along = (to - from).normalize_or_zero();
        let parallel =
            self.figure.sides().enumerate().filter(|(_, [a, b])| (*b - *a).normalize_or_zero().dot(along).abs() > 0.99);
        let gaps = parallel.map(|(number, side)| (number, nearest_on(side, middle).distance(middle)));
        gaps.filter(|(_, gap)| *gap <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(number, _)| number)
    }
}

impl Host<'_> {
    /// Where an opening along one of its sides goes. It keeps its width, and its distance from the end that stays.
    fn carry(&self, ends: [DVec2; 2]) -> Option<[DVec2; 2]> {
        let (middle, number) = (ends[0].midpoint(ends[1]), self.before.side_holding(ends)?);
        let old = self.before.figure.sides().nth(number)?;
        let new = match self.before.figure.sides().count() == self.after.sides().count() {
            true => self.after.sides().nth(number)?,
            // A corner has come or gone.
            false => self.after.sides().min_by(|a, b| {
                nearest_on(*a, middle).distance(middle).total_cmp(&nearest_on(*b, middle).distance(middle))
            })?,
        };
        if new == old {
            return Some(ends);
        }
        let (was, along) = ((old[1] - old[0]).try_normalize()?, (new[1] - new[0]).try_normalize()?);
        let slid = [0, 1].map(|end| (new[end] - old[end]).dot(was).abs());
        let anchor = usize::from(slid[1] < slid[0]);
        let onwards = (new[anchor] - new[0]).dot(along) + (middle - old[anchor]).dot(was);
        let (half, length) = (ends[0].distance(ends[1]) / 2.0, new[0].distance(new[1]));
        let onwards = if length < 2.0 * half { length / 2.0 } else { onwards.clamp(half, length - half) };
        let centre = new[0] + along * onwards + along.perp() * was.perp_dot(middle - old[0]);
        let half = along * half.copysign((ends[1] - ends[0]).dot(was));
        Some([centre - half, centre + half])
    }

    /// Where a point on its outline goes.
    fn carry_point(&self, point: DVec2) -> Option<DVec2> {
        let pairs = self.before.figure.sides().zip(self.after.sides());
        let gap = |(old, _): &([DVec2; 2], _)| nearest_on(*old, point).distance(point);
        let (old, new) = pairs
            .filter(|pair| gap(pair) <= self.before.thickness / 2.0 + PLAY)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let on_it = nearest_on(old, point);
        let share = old[0].distance(on_it) / old[0].distance(old[1]).max(f64::MIN_POSITIVE);
        let turn = DVec2::from_angle((old[1] - old[0]).angle_to(new[1] - new[0]));
        let is_alike = self.before.figure.sides().count() == self.after.sides().count();
        (is_alike && turn.is_finite()).then(|| new[0].lerp(new[1], share) + turn.rotate(point - on_it))
    }

    /// For an opening in a side of one of `hosts`, or in a gap that has one of them at each end.
    pub fn carried(hosts: &[Self], opening: &Object) -> Option<Figure> {
        let ends: [DVec2; 2] = opening.figure.exactly()?;
        let near = hosts.iter().filter(|host| {
            opening.is_on(host.before.key.owner) && ends.iter().any(|end| host.before.is_near(*end, 1.0))
        });
        let across_gap = || {
            let [from, to] = ends.map(|end| near.clone().find_map(|host| host.carry_point(end)));
            let (middle, along) = (from?.midpoint(to?), (to? - from?).try_normalize()?);
            Some([-0.5, 0.5].map(|way| middle + along * way * ends[0].distance(ends[1])))
        };
        let moved = near.clone().find_map(|host| host.carry(ends)).or_else(across_gap)?;
        Some(if moved == ends { opening.figure.clone() } else { Figure::new(Form::Edge, moved).tidied() })
    }
}

impl Scene {
    /// The exit that a door is the doorway of, or whose shape lies over it.
    pub fn exit_through(&self, door: &Object) -> Option<&Object> {
        let [from, to] = door.figure.exactly()?;
        let middle = from.midpoint(to);
        let is_over = |exit: &Object| {
            let is_its_size = exit.bounds.is_some_and(|[low, high]| low.distance(high) < from.distance(to) + 4.0);
            is_its_size
                && exit.floors == door.floors
                && (exit.figure.contains(middle) || exit.figure.distance(middle) < 0.35)
        };
        self.all(Kind::Exit).find(|exit| exit.through.contains(&door.name) || exit.through.is_empty() && is_over(exit))
    }
}

impl Draft {
    /// Makes a door an exit, with all its keys.
    pub fn make_exit(&mut self, door: Key) -> Option<Key> {
        let mut table = self.element(door)?.clone();
        let id = tree::text(&table, "id").filter(|id| !id.starts_with("door-") && self.is_unused(Kind::Exit, id));
        let id = id.map_or_else(|| self.unused_id(Kind::Exit, Kind::Exit.key()), str::to_owned);
        tree::set(&mut table, "id", Some(id.into()));
        let mut value = table.into_value().ok()?;
        value.decor_mut().clear();
        let index = tree::push(self.root(), Kind::Exit.key(), value, true)?;
        self.delete(&[door]);
        Some(Key::listed(Kind::Exit, index))
    }

    /// Adds an exit through a door that has no table of its own, as a stairwell's has not.
    pub fn add_exit_through(&mut self, door: &str) -> Option<Key> {
        let keys = [("id", self.unused_id(Kind::Exit, Kind::Exit.key())), ("door", door.to_owned())];
        let table = Value::InlineTable(keys.into_iter().collect());
        Some(Key::listed(Kind::Exit, tree::push(self.root(), Kind::Exit.key(), table, true)?))
    }

    /// Makes an opening one-way, towards that side of its edge which `direction` points to. `None` frees it.
    pub fn set_one_way(&mut self, key: Key, path: &str, direction: Option<DVec2>) {
        let ends = self.scene.get(key).and_then(|opening| opening.figure.exactly());
        self.set(key, path, ends.zip(direction).map(|(ends, direction)| notation::beside(ends, direction)));
    }
}
