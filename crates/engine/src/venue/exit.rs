//! An exit: the part of its shape that is walkable, and where in it to aim.

use bevy::math::Vec2;
use geo::{BooleanOps, Buffer, MultiPolygon, Polygon, Rect};

use super::Surface;
use super::region::{Region, strip, union};
use crate::geometry::{Segment, to_coord};
use crate::level::Fault;
use crate::level::content::{self, Control};

pub struct Exit {
    pub id: String,
    pub surface: u32,
    /// Where people go. For a doorway, that is a little way outside it.
    pub region: Region,
    /// What a plan shows of it.
    pub mark: Region,
    /// The outside is on the right of each.
    pub doorways: Vec<Segment>,
    pub control: Control,
    /// The part that a body's centre can stand in, drawn in a little so that aiming at its rim leads inside.
    pub target: Region,
    pub rim: Vec<Segment>,
}

impl Exit {
    /// Whether it was `given` as a shape, and stands for no doorway.
    pub(crate) fn is_plain_shape(&self, given: &crate::level::content::Exit) -> bool {
        matches!(given.form, crate::level::content::ExitForm::Shape) && self.doorways.is_empty()
    }

    /// `kind` is what a message calls it, and `core` the radius of the largest hard core that has to get in.
    pub(super) fn new(
        kind: &str,
        area: &content::Area,
        region: Region,
        surface: &Surface,
        core: f32,
    ) -> Result<Self, Fault> {
        const INSET: f64 = 0.08;
        let content::Area { id, shape, .. } = area;
        if region.is_empty() {
            let cause = format!("{kind} `{id}` does not lie on the walkable part of `{}`", surface.id);
            return Err(shape.place.misshapen(cause, "move it so that it overlaps the floor, or name another `floor`"));
        }
        let around = Rect::new(to_coord(region.low - 2.0), to_coord(region.high + 2.0));
        let standing_room =
            surface.region.round(around).intersection(&around.to_polygon()).buffer(-f64::from(core) - 0.005);
        let reachable = region.polygons.intersection(&standing_room);
        let inset = region.polygons.buffer(-INSET).intersection(&standing_room);
        let target = Region::new(if inset.0.is_empty() { reachable } else { inset });
        if target.is_empty() {
            let cause = format!("{kind} `{id}` lies so close along a wall that nobody's centre can get into it");
            let remedy = format!("make it reach at least {:.2} m into the floor", core + 0.1);
            return Err(shape.place.misshapen(cause, remedy));
        }
        let rim = target.sides().collect();
        let (id, surface, mark) = (id.clone(), area.surface as u32, Region::new(region.polygons.clone()));
        Ok(Self { id, surface, region, mark, doorways: Vec::new(), control: Control::default(), target, rim })
    }

    /// As [`Self::aim`], but through a doorway for somebody who has yet to pass it.
    pub fn aim_through_doorway(&self, from: Vec2) -> Vec2 {
        let before = self.doorways.iter().filter(|edge| edge.has_on_left(from));
        let points = before.map(|edge| edge.at(edge.share_of(from).clamp(0.3, 0.7)) - edge.left() * 0.2);
        points
            .min_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))
            .unwrap_or_else(|| self.aim(from))
    }

    /// The nearest point to aim at from outside.
    pub fn aim(&self, from: Vec2) -> Vec2 {
        let points = self.rim.iter().map(|side| side.closest(from));
        points.min_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from))).unwrap_or(from)
    }

    /// Whether a step ends inside, or passes right through a part that is thinner than the step is long.
    pub fn is_entered_by(&self, step: Segment) -> bool {
        self.region.is_near(step.to, step.length())
            && (self.region.contains(step.to) || self.rim.iter().any(|side| side.is_crossed_by(step)))
    }
}

/// The ground of the exit with this `number`: what is `drawn`, with the goal of each of its doorways in place of the way
/// there. `doorways` are all those of its floor, each with its exit, its goal and that way.
pub(super) fn with_goals<'a>(
    number: usize,
    drawn: &Region,
    doorways: impl Iterator<Item = &'a (usize, MultiPolygon, Polygon)> + Clone,
) -> Region {
    let own = doorways.clone().filter(|(exit, ..)| *exit == number);
    if own.clone().next().is_none() {
        return Region::new(drawn.polygons.clone());
    }
    let goals = union(own.clone().flat_map(|(_, goal, _)| goal.clone()));
    let rest = drawn.polygons.difference(&union(own.map(|(.., way)| way.clone())));
    // In an inner corner, one doorway's goal may lie right before another doorway.
    let clear = goals.difference(&union(doorways.map(|(.., way)| way.clone())));
    let is_enough = geo::Area::unsigned_area(&clear) > 0.25 * geo::Area::unsigned_area(&goals);
    Region::new(rest.union(if is_enough { &clear } else { &goals }))
}

pub(super) fn mark(drawn: Region, doorways: &[Segment]) -> Region {
    /// Outside and inside the doorway's line, in metres.
    const DEPTHS: [f32; 2] = [0.45, 0.1];
    let sills = || Region::new(union(doorways.iter().map(|edge| strip(*edge, DEPTHS[0], DEPTHS[1]))));
    if drawn.is_empty() { sills() } else { drawn }
}
