//! Finds the openings that have no door.

use bevy::math::Vec2;

use super::probe::Probe;
use super::region::Region;
use crate::geometry::{Segment, from_coord, rings};

/// Each side of the free floor, with those before and after it.
fn sides_in_threes(free: &Region) -> impl Iterator<Item = [Segment; 3]> + '_ {
    free.polygons.iter().flat_map(rings).flat_map(|ring| {
        let sides = ring.lines().map(|line| Segment::new(from_coord(line.start), from_coord(line.end)));
        let sides: Vec<Segment> = sides.filter(|side| side.from != side.to).collect();
        let count = sides.len();
        (0..count).map(move |at| [sides[(at + count - 1) % count], sides[at], sides[(at + 1) % count]])
    })
}

/// Whether something solid has a sharp corner between two sides. The floor is on their left.
fn is_corner(before: Segment, after: Segment) -> bool {
    before.along().normalize().perp_dot(after.along().normalize()) < -0.7
}

/// A line from each end of a wall straight on to whatever is near enough for the two to make a doorway.
pub(super) fn at_wall_ends(floor: &Probe) -> Vec<Segment> {
    /// In metres.
    const THICKEST: f32 = 0.8;
    const WIDEST: f32 = 2.55;
    let gap = |[before, end, after]: [Segment; 3]| {
        let is_end_of_wall = end.length() <= THICKEST
            && is_corner(before, end)
            && is_corner(end, after)
            && before.length().min(after.length()) > 1.5 * end.length();
        let start = end.at(0.5) + end.left() * 0.001;
        let width = is_end_of_wall.then(|| floor.reach(start, end.left(), WIDEST))??;
        Some(Segment::new(end.at(0.5), start + end.left() * width))
    };
    sides_in_threes(&floor.region).filter_map(gap).collect()
}

/// A line on from each corner near `region`, along the face of its wall, to the other side of an opening.
pub(super) fn at_corners(floor: &Probe, region: &Region, near: f32) -> Vec<Segment> {
    /// In metres.
    const WIDTHS: std::ops::RangeInclusive<f32> = 0.35..=8.0;
    const INSIDE: f32 = 0.004;
    let onwards = |corner: Vec2, direction: Vec2, into_the_gap: Vec2| {
        let start = corner + into_the_gap * INSIDE;
        let width = floor.reach(start + direction * INSIDE, direction, *WIDTHS.end())? + INSIDE;
        WIDTHS.contains(&width).then(|| Segment::new(start, start + direction * width))
    };
    let corners = sides_in_threes(&floor.region).filter(|[a, b, _]| region.is_near(a.to, near) && is_corner(*a, *b));
    let both = |[before, after, _]: [Segment; 3]| {
        let [coming, going] = [before, after].map(|side| side.along().normalize());
        [onwards(after.from, coming, going), onwards(after.from, -going, -coming)]
    };
    let mut gaps: Vec<Segment> = corners.flat_map(both).flatten().collect();
    gaps.sort_by(|a, b| a.length().total_cmp(&b.length()));
    gaps
}

/// The parts of a room's `outline` that run across the floor, and not along a wall.
pub(super) fn across_the_floor(outline: &Region, floor: &Probe) -> Vec<Segment> {
    /// In metres. A line with less floor than `BESIDE` on either side was meant to lie on the wall.
    const STEP: f32 = 0.05;
    const BESIDE: f32 = 0.2;
    let parts = |side: Segment| {
        let (steps, across) = ((side.length() / STEP).ceil().min(4000.0), side.left() * BESIDE);
        let is_open = |step: u32| {
            let point = side.at((step as f32 + 0.5) / steps);
            floor.is_clear(Segment::new(point - across, point + across))
        };
        let samples: Vec<(u32, bool)> = (0..steps as u32).map(|step| (step, is_open(step))).collect();
        let runs = samples.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 && run.len() > 1);
        let part = |run: &[(u32, bool)]| {
            let [from, to] = [run[0].0, run[run.len() - 1].0 + 1].map(|step| side.at(step as f32 / steps));
            let onwards = |end: Vec2, way: Vec2| {
                let start = end - way * STEP / 2.0;
                floor.reach(start, way, BESIDE + STEP).map_or(end, |metres| start + way * metres)
            };
            let along = side.along().normalize();
            Segment::new(onwards(from, -along), onwards(to, along))
        };
        runs.map(part).collect::<Vec<_>>()
    };
    outline.sides().flat_map(parts).collect()
}

/// Whether two lines are drawn across one and the same opening, at most `depth` metres behind each other.
pub(super) fn are_one_opening(one: Segment, other: Segment, depth: f32) -> bool {
    let covers =
        |a: Segment, b: Segment| (0.0..=1.0).contains(&a.share_of(b.at(0.5))) && a.offset(b.at(0.5)).abs() < depth;
    one.left().dot(other.left()).abs() > 0.9 && (covers(one, other) || covers(other, one))
}
