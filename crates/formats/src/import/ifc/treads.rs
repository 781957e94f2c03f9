//! Flights and landings, from the treads of a model's stairs. The numbers that a stair has of itself are often wrong.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, MultiPolygon, Simplify};

use super::class::Class;
use super::parts::{Contents, Part};
use super::solids::HEADROOM;
use crate::import::areas::{self, AreaIndex, Bar, share_in};
use crate::import::paths::{self, Side, aligned, direction};
use crate::import::unit::meet;

/// From the lowest step to the highest that there is, in metres.
const RISERS: std::ops::RangeInclusive<f64> = 0.08..=0.3;
/// How far apart in plan two treads of an open stair may be, halved, in metres.
const PLAY: f64 = 0.03;

pub(super) struct Tread<'a> {
    pub part: &'a Part,
    pub height: f64,
    pub area: MultiPolygon,
}

/// Treads that follow each other with no landing between.
pub(super) struct Run<'a> {
    pub part: &'a Part,
    /// Those of its treads, from the lowest up.
    pub heights: Vec<f64>,
    /// One before each tread, and one after the last. All point the same way.
    pub risers: Vec<Side>,
}

pub(super) struct Stairs<'a> {
    pub runs: Vec<Run<'a>>,
    pub landings: Vec<Tread<'a>>,
    /// Those of the runs.
    pub treads: Vec<Tread<'a>>,
}

pub(super) fn find(contents: &Contents) -> Stairs<'_> {
    let (treads, landings): (Vec<Tread>, Vec<Tread>) =
        topmost(contents).into_iter().partition(|tread| !tread.is_a_landing());
    let around: Vec<MultiPolygon> = treads.iter().map(|tread| areas::grown(&tread.area, PLAY)).collect();
    let (index, mut follows_another) = (AreaIndex::new(&around), vec![false; treads.len()]);
    let mut next: Vec<Option<(usize, Side)>> = Vec::new();
    for (own, tread) in treads.iter().enumerate() {
        let near = index.near(areas::bounds(&around[own]));
        let above =
            near.filter(|other| !follows_another[*other] && RISERS.contains(&(treads[*other].height - tread.height)));
        let risers = above.filter_map(|other| Some((other, riser(&around[own], &around[other])?)));
        next.push(risers.max_by(|a, b| paths::length(&a.1).total_cmp(&paths::length(&b.1)).then(a.0.cmp(&b.0))));
        next[own].iter().for_each(|(other, _)| follows_another[*other] = true);
    }
    let run = |first: usize| {
        let steps: Vec<(usize, Side)> = std::iter::successors(next[first], |(tread, _)| next[*tread]).collect();
        let own: Vec<&Tread> =
            [first].into_iter().chain(steps.iter().map(|step| step.0)).map(|at| &treads[at]).collect();
        Run::new(&own, steps.into_iter().map(|(_, riser)| riser).collect())
    };
    let runs = (0..treads.len()).filter(|tread| !follows_another[*tread]).filter_map(run).collect();
    Stairs { runs, landings, treads }
}

/// The faces that a foot can rest on: large enough, and not under a finish.
fn topmost<'a>(contents: &'a Contents) -> Vec<Tread<'a>> {
    let of_part = |part: &'a Part| {
        let faces = part.mesh.upper_faces(0.02).into_iter();
        faces.flat_map(move |face| face.area.into_iter().map(move |area| (face.heights[1], area))).filter_map(
            move |(height, area)| {
                let is_roomy = area.unsigned_area() > 0.04 && areas::thickness(&area) > 0.06;
                is_roomy.then(|| Tread { part, height, area: area.into() })
            },
        )
    };
    let faces: Vec<Tread> = contents.all(Class::Stair).flat_map(of_part).collect();
    let shapes: Vec<MultiPolygon> = faces.iter().map(|face| face.area.clone()).collect();
    let index = AreaIndex::new(&shapes);
    let is_covered = |own: usize| {
        index.near(areas::bounds(&shapes[own])).any(|other| {
            let above = faces[other].height - faces[own].height;
            (above > 0.0 || above == 0.0 && other > own) && above < 0.1 && share_in(&shapes[own], &shapes[other]) > 0.6
        })
    };
    let are_covered: Vec<bool> = (0..faces.len()).map(is_covered).collect();
    faces
        .into_iter()
        .zip(are_covered)
        .filter(|(_, is_covered)| !is_covered)
        .filter_map(|(face, _)| clear(face, contents))
        .collect()
}

/// The largest part of it that no wall stands on.
fn clear<'a>(tread: Tread<'a>, contents: &Contents) -> Option<Tread<'a>> {
    let heights = [tread.height + 0.5, tread.height + HEADROOM];
    let is_over_it = |wall: &&Part| {
        wall.mesh.low.z < heights[1]
            && wall.mesh.high.z > heights[0]
            && meet(wall.mesh.bounds(), areas::bounds(&tread.area))
    };
    let walls: Vec<_> =
        contents.all(Class::Wall).filter(is_over_it).flat_map(|wall| wall.mesh.between(heights)).collect();
    let walls = areas::union(&walls);
    // A landing keeps its walls, and may have doors in them.
    if share_in(&tread.area, &walls) < 0.02 || tread.is_a_landing() {
        return Some(tread);
    }
    let parts = tread.area.difference(&walls).into_iter().filter(|part| areas::thickness(part) > 0.06);
    Some(Tread { area: parts.max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?.into(), ..tread })
}

impl Tread<'_> {
    fn is_a_landing(&self) -> bool {
        /// It has room for a circle of this radius, in metres.
        const STANDING_ROOM: f64 = 0.3;
        !areas::grown(&self.area, -STANDING_ROOM).0.is_empty()
    }
}

/// Where two treads meet, each grown by `PLAY`.
fn riser(lower: &MultiPolygon, upper: &MultiPolygon) -> Option<Side> {
    let bar = Bar::of(&lower.intersection(upper)).filter(|bar| bar.length() > 0.45)?;
    let along = direction(bar.axis) * PLAY;
    Some([bar.axis[0] + along, bar.axis[1] - along])
}

impl<'a> Run<'a> {
    /// `risers` are those between the treads.
    fn new(treads: &[&Tread<'a>], mut risers: Vec<Side>) -> Option<Self> {
        for at in 1..risers.len() {
            risers[at] = aligned(risers[at], risers[at - 1]);
        }
        let (first, last) = (treads[0], treads[treads.len() - 1]);
        let ends = match (risers.first(), risers.last()) {
            (Some(lowest), Some(highest)) => [far_side(first, *lowest), far_side(last, *highest)],
            _ => {
                let Bar { axis, width } = Bar::of(&first.area).filter(|bar| bar.length() > 0.45)?;
                [-0.5, 0.5].map(|side| axis.map(|end| end + direction(axis).perp() * width * side))
            }
        };
        risers.insert(0, ends[0]);
        risers.push(ends[1]);
        Some(Self { part: first.part, heights: treads.iter().map(|tread| tread.height).collect(), risers })
    }

    /// How far it has turned at each riser, in radians.
    pub fn turns(&self) -> Vec<f64> {
        /// Less than this is the unevenness of a straight flight.
        const LEAST: f64 = 0.02;
        let turn = |pair: &[Side]| libm::acos(direction(pair[0]).dot(direction(pair[1])).clamp(-1.0, 1.0));
        let each = self.risers.windows(2).map(turn).map(|turn| if turn < LEAST { 0.0 } else { turn });
        let sums = each.scan(0.0, |sum, turn| Some(*sum + turn).inspect(|now| *sum = *now));
        [0.0].into_iter().chain(sums).collect()
    }
}

/// The side of a run's first or last tread that is away from its `riser`.
fn far_side(tread: &Tread, riser: Side) -> Side {
    let (along, width) = (direction(riser), paths::length(&riser));
    let outline: Vec<DVec2> =
        tread.area.iter().flat_map(|part| areas::path(&part.exterior().simplify(0.005))).collect();
    let depth = |point: DVec2| along.perp_dot(point - riser[0]);
    let deepest =
        outline.iter().map(|corner| depth(*corner)).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or_default();
    // That of a winder is at an angle.
    let sides = paths::sides(&outline)
        .filter(|side| paths::length(side) > 0.6 * width && direction(*side).dot(along).abs() > 0.6);
    let furthest = sides.max_by(|a, b| depth(paths::middle(*a)).abs().total_cmp(&depth(paths::middle(*b)).abs()));
    match furthest.filter(|side| direction(*side).dot(along).abs() < 0.999) {
        Some(side) => aligned(side, riser),
        None => riser.map(|end| end + along.perp() * deepest),
    }
}
