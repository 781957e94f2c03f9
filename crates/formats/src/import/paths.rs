//! Loose lines to tidy paths: duplicates dropped, near misses mended, ends joined.

use bevy::math::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::curve::Path;

pub(super) type Side = [DVec2; 2];

/// Points are the same if they round to the same tenth of a millimetre.
const STEPS_PER_METRE: f64 = 10_000.0;
/// An end this many metres from another line was meant to meet it.
pub(super) const NEAR_MISS: f64 = 0.03;

pub(super) fn key(point: DVec2) -> [i64; 2] {
    (point * STEPS_PER_METRE).round().as_i64vec2().to_array()
}

fn point([x, y]: [i64; 2]) -> DVec2 {
    DVec2::new(x as f64, y as f64) / STEPS_PER_METRE
}

pub(super) fn is_ring(path: &[DVec2]) -> bool {
    path.len() > 3 && path.first() == path.last()
}

pub(super) fn sides(path: &[DVec2]) -> impl Iterator<Item = Side> + '_ {
    path.windows(2).map(|pair| [pair[0], pair[1]])
}

pub(super) fn length(path: &[DVec2]) -> f64 {
    sides(path).map(|[from, to]| from.distance(to)).sum()
}

pub(super) fn direction([from, to]: Side) -> DVec2 {
    (to - from).normalize_or_zero()
}

/// The lowest and highest corner of the box round some points.
pub(super) fn bounds(points: impl IntoIterator<Item = DVec2>) -> Option<Side> {
    points.into_iter().map(|at| [at, at]).reduce(|[low, high], [at, _]| [low.min(at), high.max(at)])
}

/// A side, with its path and its place in that path.
type Listed = GeomWithData<Line<[f64; 2]>, (usize, usize)>;

/// Finds the sides near a point.
pub(super) struct SideIndex(RTree<Listed>);

impl SideIndex {
    pub fn new(paths: &[Path]) -> Self {
        let of_path = |(number, path)| {
            let entry = move |(at, [from, to]): (usize, Side)| {
                GeomWithData::new(Line::new(from.into(), to.into()), (number, at))
            };
            sides(Path::as_slice(path)).enumerate().filter(|(_, [from, to])| from != to).map(entry)
        };
        Self(RTree::bulk_load(paths.iter().enumerate().flat_map(of_path).collect()))
    }

    /// No more than a few dozen, so that a knot of lines costs no more than a corner does.
    pub fn near(&self, point: DVec2, reach: f64) -> impl Iterator<Item = (Side, (usize, usize))> + '_ {
        const MOST: usize = 64;
        let found = self.0.locate_within_distance(point.into(), reach * reach).take(MOST);
        found.map(|entry| ([entry.geom().from.into(), entry.geom().to.into()], entry.data))
    }
}

/// Joins sides end to end, each once: where only two meet, and straight on where more do.
pub(super) fn chained(sides: impl IntoIterator<Item = Side>) -> Vec<Path> {
    const BUSIEST_JUNCTION: usize = 8;
    let ordered = |side: Side| Some(side.map(key)).filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]);
    let mut sides: Vec<[[i64; 2]; 2]> = sides.into_iter().filter_map(ordered).collect();
    sides.sort_unstable();
    sides.dedup();

    // Side n has the ends 2n and 2n + 1.
    let place = |end: usize| sides[end / 2][end % 2];
    let leaving = |end: usize| direction([point(place(end)), point(place(end ^ 1))]);
    let mut ends: Vec<usize> = (0..2 * sides.len()).collect();
    ends.sort_by_key(|end| place(*end));
    let mut joined = vec![None; ends.len()];
    for junction in ends.chunk_by(|a, b| place(*a) == place(*b)).filter(|ends| ends.len() <= BUSIEST_JUNCTION) {
        for (&one, &other) in junction.iter().flat_map(|one| junction.iter().map(move |other| (one, other))) {
            let is_free = one < other && joined[one].is_none() && joined[other].is_none();
            if is_free && (junction.len() == 2 || leaving(one).dot(leaving(other)) < -0.999_99) {
                (joined[one], joined[other]) = (Some(other), Some(one));
            }
        }
    }

    let (mut paths, mut is_used) = (Vec::new(), vec![false; sides.len()]);
    let open_starts = ends.iter().filter(|end| joined[**end].is_none());
    for &start in open_starts.chain(&ends) {
        if is_used[start / 2] {
            continue;
        }
        let (mut path, mut next) = (vec![point(place(start))], Some(start));
        while let Some(end) = next.filter(|end| !is_used[end / 2]) {
            is_used[end / 2] = true;
            path.push(point(place(end ^ 1)));
            next = joined[end ^ 1];
        }
        paths.push(path);
    }
    paths
}

pub(super) fn rechained(paths: &[Path]) -> Vec<Path> {
    chained(paths.iter().flat_map(|path| sides(path)))
}

/// An end of an open path.
pub(super) struct End {
    pub path: usize,
    pub corner: usize,
    /// Its last side, pointing outwards.
    pub side: Side,
}

pub(super) fn open_ends(paths: &[Path]) -> Vec<End> {
    let open = paths.iter().enumerate().filter(|(_, path)| !is_ring(path));
    let ends = open.flat_map(|(number, path)| {
        let last = path.len() - 1;
        [(0, 1), (last, last - 1)].map(|(corner, before)| End {
            path: number,
            corner,
            side: [path[before], path[corner]],
        })
    });
    ends.collect()
}

/// Chains the sides, and brings each end that just misses a line onto it.
pub(super) fn mended(sides: impl IntoIterator<Item = Side>) -> Vec<Path> {
    let mut paths = chained(sides);
    let index = SideIndex::new(&paths);
    let moves: Vec<_> =
        open_ends(&paths).into_iter().filter_map(|end| Some((meeting(&end, &paths, &index)?, end))).collect();
    for (to, end) in moves {
        paths[end.path][end.corner] = to;
    }
    rechained(&paths)
}

fn meeting(end: &End, paths: &[Path], index: &SideIndex) -> Option<DVec2> {
    /// Lines at less than this sine of an angle run on from each other, and do not form a corner.
    const SHALLOW: f64 = 0.2;
    let (at, along, own) = (end.side[1], direction(end.side), &paths[end.path]);
    let far_side = if end.corner == 0 { own.len() - 2 } else { 0 };
    let is_other = |(path, side): (usize, usize)| path != end.path || (side == far_side && own.len() > 3);
    let others: Vec<Side> = index.near(at, NEAR_MISS).filter(|(_, id)| is_other(*id)).map(|(side, _)| side).collect();
    let corner = |other: &Side| {
        let sine = along.perp_dot(direction(*other));
        let further = (other[0] - at).perp_dot(direction(*other)) / sine;
        let keeps_direction = -further < end.side[0].distance(at);
        (sine.abs() > SHALLOW && further.abs() <= 1.5 * NEAR_MISS && keeps_direction).then(|| at + along * further)
    };
    let nearer = |a: &DVec2, b: &DVec2| a.distance(at).total_cmp(&b.distance(at));
    // Of two ends in line, both go to the same one.
    let run_on = || {
        others
            .iter()
            .flatten()
            .copied()
            .filter(|to| to.distance(at) <= NEAR_MISS && key(*to) < key(at))
            .min_by_key(|to| key(*to))
    };
    others.iter().filter_map(corner).min_by(nearer).or_else(run_on)
}

/// The lines that close double walls whose ends were left open, where no body could get between the two.
pub(super) fn end_caps(paths: &[Path]) -> Vec<Path> {
    const NARROWEST_BODY: f64 = 0.39;
    let index = SideIndex::new(paths);
    let is_loose = |end: &End| index.near(end.side[1], 0.001).count() == 1;
    let loose: Vec<Side> = open_ends(paths).into_iter().filter(is_loose).map(|end| end.side).collect();
    let tips = RTree::bulk_load(loose.iter().map(|side| GeomWithData::new(side[1].to_array(), *side)).collect());
    let cap = |side: &Side| {
        let (at, along) = (side[1], direction(*side));
        let near = tips.locate_within_distance(at.into(), NARROWEST_BODY.powi(2)).take(16).map(|tip| tip.data);
        let abreast =
            near.filter(|other| direction(*other).dot(along) > 0.98 && (other[1] - at).dot(along).abs() <= NEAR_MISS);
        let other = abreast
            .map(|other| other[1])
            .filter(|other| *other != at)
            .min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)))?;
        Some(vec![at, other])
    };
    loose.iter().filter_map(cap).collect()
}

/// `side`, turned to point as `model` does.
pub(super) fn aligned(side: Side, model: Side) -> Side {
    if direction(side).dot(direction(model)) < 0.0 { [side[1], side[0]] } else { side }
}

pub(super) fn middle([from, to]: Side) -> DVec2 {
    from.midpoint(to)
}

/// The least and the most that some points reach in a direction.
pub(super) fn extent(points: impl IntoIterator<Item = DVec2>, direction: DVec2) -> [f64; 2] {
    points
        .into_iter()
        .map(|at| at.dot(direction))
        .fold([f64::MAX, f64::MIN], |[low, high], far| [low.min(far), high.max(far)])
}
