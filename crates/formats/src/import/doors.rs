//! Finds doorways by their symbols, and takes leaves and swings out of the walls.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use bevy::math::DVec2;
use rstar::RTree;
use rstar::primitives::Line;
use throng_engine::geometry::nearest_on;

use super::areas::Bar;
use super::curve::Path;
use super::paths::{self, Side, SideIndex, direction};
use super::shapes::rounded;
use super::swings::{Swing, start_at_sharpest_corner, swings};

/// From a cubicle's door to a hospital's, in metres.
pub(super) const LEAF_WIDTHS: RangeInclusive<f64> = 0.45..=1.6;
/// How far a frame or a leaf's thickness moves the parts of a symbol apart, in metres.
const PLAY: f64 = 0.12;
const THROUGH_A_WALL: f64 = 0.42;

pub(super) struct Doors {
    /// What is left of the walls.
    pub walls: Vec<Path>,
    /// What is left of the symbols, once their swings and leaves are gone.
    pub frames: Vec<Path>,
    pub doorways: Vec<Doorway>,
    pub swings_among_walls: usize,
    /// Symbols that lie in no wall.
    pub strays: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Doorway {
    pub edge: Side,
    /// It has a leaf that opens, and is not only lines along its wall.
    pub has_leaf: bool,
    /// How many of those lines there are.
    pub lines: usize,
}

/// `outlines` are those of a floor that was drawn as areas, in which a door may lie as it does in a wall.
pub(super) fn separate(walls: Vec<Path>, symbols: Vec<Path>, outlines: Vec<Path>) -> Doors {
    let (wall_count, symbols_end) = (walls.len(), walls.len() + symbols.len());
    let mut paths = [walls, symbols, outlines].concat();
    paths[..symbols_end].iter_mut().for_each(start_at_sharpest_corner);
    let mut plan = Plan { index: SideIndex::new(&paths), symbols: wall_count..symbols_end, taken: BTreeSet::new() };

    let mut found = Vec::new();
    for swing in (0..symbols_end).flat_map(|number| swings(&paths[number], number, LEAF_WIDTHS)) {
        let leaves = plan.leaves(&swing);
        if swing.sides[0].0 >= wall_count || plan.is_a_door(&swing, &leaves) {
            plan.take(&swing, &leaves);
            found.push((swing, leaves));
        }
    }
    let swings_among_walls = found.iter().filter(|(swing, _)| swing.sides[0].0 < wall_count).count();
    let tips = RTree::bulk_load(found.iter().flat_map(|(swing, _)| swing.points).map(|at| at.to_array()).collect());
    let leaves = found.iter().filter_map(|(swing, leaves)| plan.shut_position(swing, leaves, &tips));
    let mut doorways = paired(leaves.collect());

    let left = |numbers: std::ops::Range<usize>| {
        let sides = numbers
            .flat_map(|number| paths::sides(&paths[number]).zip(0..).map(move |(side, at)| (side, (number, at))));
        sides.filter(|(_, id)| !plan.taken.contains(id)).map(|(side, _)| side).collect::<Vec<Side>>()
    };
    let frames = paths::chained(left(wall_count..symbols_end));
    // What is left of a leaf, or of its frame, may lie along the wall that the door opens against.
    let open = found.iter().flat_map(|(swing, leaves)| {
        let shut = plan.shut_position(swing, leaves, &tips);
        let is_open = move |tip: &&DVec2| shut.is_none_or(|[_, own]| own != **tip);
        swing.points[..2].iter().filter(is_open).map(|tip| vec![swing.hinge, *tip])
    });
    let open = SideIndex::new(&open.collect::<Vec<_>>());
    let is_an_open_leaf = |span: &Side| {
        open.near(paths::middle(*span), PLAY).any(|(leaf, _)| direction(leaf).dot(direction(*span)).abs() > 0.95)
    };
    let (mut spans, mut strays) = (Vec::new(), found.len().saturating_sub(2 * doorways.len()));
    let mut panels = Vec::new();
    for span in frames.iter().filter_map(|path| long_axis(path)).filter(|span| !is_an_open_leaf(span)) {
        match plan.shut_without_swing(span) {
            Some(shut) => doorways.push(shut),
            None if span.iter().all(|end| plan.has_wall(*end, 2.0 * PLAY)) => spans.push(span),
            None => panels.push(span),
        }
    }
    let sliding: Vec<Side> = in_line(&panels).filter(|span| span.iter().all(|end| plan.has_wall(*end, PLAY))).collect();
    strays += panels.len().saturating_sub(2 * sliding.len());
    spans.extend(sliding);
    let shut = SideIndex::new(&doorways.iter().map(|doorway| doorway.to_vec()).collect::<Vec<_>>());
    let doorway = |edge: Side| Doorway {
        edge: plan.onto_its_wall(edge),
        has_leaf: shut
            .near(paths::middle(edge), THROUGH_A_WALL)
            .any(|(leaf, _)| direction(leaf).dot(direction(edge)).abs() > 0.9),
        lines: plan.lines_along(edge),
    };
    let doorways = distinct([doorways, spans].concat()).into_iter().map(doorway).collect();
    Doors { walls: paths::chained(left(0..wall_count)), frames, doorways, swings_among_walls, strays }
}

struct Plan {
    index: SideIndex,
    /// Which of the paths are known to be door symbols.
    symbols: std::ops::Range<usize>,
    /// The sides that turned out to be swings and leaves.
    taken: BTreeSet<(usize, usize)>,
}

type Leaves = Vec<(Side, (usize, usize))>;

impl Plan {
    fn walls_near(&self, point: DVec2, reach: f64) -> impl Iterator<Item = Side> {
        let is_wall = |id: &(usize, usize)| !self.symbols.contains(&id.0) && !self.taken.contains(id);
        self.index.near(point, reach).filter(move |(_, id)| is_wall(id)).map(|(side, _)| side)
    }

    fn has_wall(&self, point: DVec2, reach: f64) -> bool {
        self.walls_near(point, reach).next().is_some()
    }

    /// The sides that run from the hinge out to the arc, each turned that way.
    fn leaves(&self, swing: &Swing) -> Leaves {
        let [start, end, middle] = swing.points.map(|point| direction([swing.hinge, point]));
        let outwards = |([a, b], id): (Side, _)| {
            (if a.distance(swing.hinge) < b.distance(swing.hinge) { [a, b] } else { [b, a] }, id)
        };
        let is_leaf = |([from, to], _): &(Side, _)| {
            from.distance(swing.hinge) <= PLAY
                && (to.distance(swing.hinge) - swing.radius).abs() <= PLAY / 2.0
                && direction([*from, *to]).dot(middle) >= start.dot(middle).min(end.dot(middle)) - 0.1
        };
        self.index.near(swing.hinge, PLAY).map(outwards).filter(is_leaf).collect()
    }

    /// Among walls, it has to hang on one. And a curved wall goes on at both ends, and has no leaf.
    fn is_a_door(&self, swing: &Swing, leaves: &Leaves) -> bool {
        let is_its_own = |id| swing.sides.contains(&id) || leaves.iter().any(|(_, leaf)| *leaf == id);
        let hangs = self.index.near(swing.hinge, 2.5 * PLAY).any(|(_, id)| !is_its_own(id));
        let is_loose = |end: &DVec2| self.index.near(*end, 0.4).all(|(_, id)| swing.sides.contains(&id));
        hangs && (!leaves.is_empty() || swing.points[..2].iter().filter(|end| is_loose(end)).count() == 1)
    }

    fn take(&mut self, swing: &Swing, leaves: &Leaves) {
        self.taken.extend(&swing.sides);
        self.taken.extend(leaves.iter().map(|(_, id)| id));
        // The short ends of a leaf that is drawn as a rectangle.
        let corners: Vec<DVec2> = leaves.iter().flat_map(|(side, _)| *side).collect();
        let near = corners.iter().flat_map(|corner| self.index.near(*corner, 0.001));
        let ends = near.filter(|(side, _)| paths::length(side) < PLAY && side.iter().all(|end| corners.contains(end)));
        self.taken.extend(ends.map(|(_, id)| id));
    }

    /// The leaf when shut, from hinge to tip: the one that lies in line with the wall.
    fn shut_position(&self, swing: &Swing, leaves: &Leaves, tips: &RTree<[f64; 2]>) -> Option<Side> {
        let [start, end, middle] = swing.points;
        let swings_both_ways = (start - swing.hinge).dot(end - swing.hinge) < -0.8 * swing.radius * swing.radius;
        let likelihood = |tip: DVec2| {
            let (along, hinge) = (direction([swing.hinge, tip]), swing.hinge);
            let meets_another_leaf = tips.locate_within_distance(tip.into(), 0.05 * 0.05).nth(1).is_some();
            let signs = [
                (8, self.has_wall(tip + along * PLAY, 1.5 * PLAY) || meets_another_leaf),
                (4, !self.has_wall(hinge.midpoint(tip), PLAY)),
                (3, self.walls_near(hinge - along * 0.3, PLAY).any(|wall| direction(wall).dot(along).abs() > 0.95)),
                (2, leaves.iter().all(|(leaf, _)| direction(*leaf).dot(along) < 0.95)),
            ];
            signs.iter().filter(|(_, is_seen)| *is_seen).map(|(weight, _)| weight).sum::<u32>()
        };
        let tips = [start, end].into_iter().chain(swings_both_ways.then_some(middle));
        let tip = tips.max_by_key(|tip| likelihood(*tip))?;
        self.has_wall(swing.hinge, 2.5 * PLAY).then_some([swing.hinge, tip])
    }

    /// Whether there is a wall at each end of it, and none between.
    fn is_a_gap(&self, [from, to]: Side) -> bool {
        let is_open = [0.35, 0.5, 0.65].into_iter().all(|share| !self.has_wall(from.lerp(to, share), PLAY));
        is_open && self.has_wall(from, 2.0 * PLAY) && self.has_wall(to, PLAY)
    }

    /// For a leaf that is drawn open with no swing: the gap that it closes.
    fn shut_without_swing(&self, leaf: Side) -> Option<Side> {
        let width = paths::length(&leaf);
        let at_hinge = |hinge: DVec2| {
            let ways = self.walls_near(hinge, PLAY).flat_map(|wall| [direction(wall), -direction(wall)]);
            let goes_on = |point: DVec2, along: DVec2| {
                self.walls_near(point, 2.0 * PLAY).any(|wall| direction(wall).dot(along).abs() > 0.95)
            };
            let ways = ways.filter(|along| {
                along.dot(direction(leaf)).abs() < 0.95 && goes_on(hinge + *along * (width + PLAY), *along)
            });
            ways.map(|along| [hinge, hinge + along * width]).find(|shut| self.is_a_gap(*shut))
        };
        (LEAF_WIDTHS.contains(&width) && !self.is_a_gap(leaf)).then(|| leaf.into_iter().find_map(at_hinge))?
    }

    /// How many lines of symbols lie along a doorway, side by side.
    fn lines_along(&self, doorway: Side) -> usize {
        let (middle, along) = (paths::middle(doorway), direction(doorway));
        let near = self.index.near(middle, THROUGH_A_WALL).filter(|(_, id)| self.symbols.contains(&id.0));
        let parallel = near.filter(|(side, _)| {
            direction(*side).dot(along).abs() > 0.999 && paths::length(side) > 0.75 * paths::length(&doorway)
        });
        parallel
            .map(|(side, _)| (along.perp_dot(side[0] - middle) * 200.0).round() as i64)
            .collect::<BTreeSet<_>>()
            .len()
    }

    /// A door cuts only the wall that it lies on, and a symbol may stand a little proud of its wall.
    fn onto_its_wall(&self, doorway: Side) -> Side {
        let middle = doorway[0].midpoint(doorway[1]);
        let alongside =
            self.walls_near(middle, PLAY).filter(|wall| direction(*wall).dot(direction(doorway)).abs() > 0.99);
        let shift =
            alongside.map(|wall| nearest_on(wall, middle) - middle).min_by(|a, b| a.length().total_cmp(&b.length()));
        doorway.map(|end| end + shift.unwrap_or_default())
    }
}

/// Two leaves that meet tip to tip are one double door.
fn paired(leaves: Vec<Side>) -> Vec<Side> {
    let all = RTree::bulk_load(leaves.iter().map(|[hinge, tip]| Line::new(hinge.to_array(), tip.to_array())).collect());
    let doorway = |&[hinge, tip]: &Side| {
        let near = all.locate_within_distance(tip.into(), PLAY * PLAY).take(16);
        let mut others = near.map(|other| [other.from, other.to].map(DVec2::from));
        let mate = others
            .find(|other| other[1].distance(tip) < PLAY && direction(*other).dot(direction([hinge, tip])) < -0.98);
        [hinge, mate.map_or(tip, |other| other[0])]
    };
    leaves.iter().map(doorway).collect()
}

/// What each two panels span that meet or overlap, as those of a sliding door do.
fn in_line(panels: &[Side]) -> impl Iterator<Item = Side> {
    const MOST: usize = 1000;
    let panels = &panels[..panels.len().min(MOST)];
    let pairs =
        panels.iter().enumerate().flat_map(move |(at, one)| panels[at + 1..].iter().map(move |other| (*one, *other)));
    pairs.filter_map(|(one, other)| {
        let (along, length) = (direction(one), paths::length(&one));
        let ([from, to], aside) =
            (paths::extent(other.map(|end| end - one[0]), along), along.perp_dot(other[0] - one[0]));
        let meets =
            along.dot(direction(other)).abs() > 0.999 && aside.abs() <= PLAY && from < length + PLAY && to > -PLAY;
        meets.then(|| [from.min(0.0), to.max(length)].map(|far| one[0] + along * far + along.perp() * aside / 2.0))
    })
}

/// The middle line of a symbol that is long and narrow: a line, a threshold, a sliding leaf.
pub(super) fn long_axis(path: &[DVec2]) -> Option<Side> {
    const THICKEST_WALL: f64 = 0.8;
    let ends = [path[0], path[path.len() - 1]];
    let axis = if paths::length(path) < 1.001 * paths::length(&ends) {
        ends
    } else {
        Bar::round(path.iter().copied()).filter(|bar| bar.width <= THICKEST_WALL)?.axis
    };
    Some(axis).filter(|axis| paths::length(axis) >= *LEAF_WIDTHS.start())
}

/// One for each doorway: the longest of those that lie side by side.
fn distinct(mut doorways: Vec<Side>) -> Vec<Side> {
    doorways.sort_by_key(|doorway| -((paths::length(doorway) * 100.0).round() as i64));
    let mut kept: RTree<Line<[f64; 2]>> = RTree::new();
    doorways.retain(|&[from, to]| {
        let middle = from.midpoint(to);
        let is_beside = |other: &Line<[f64; 2]>| {
            let other = [other.from, other.to].map(DVec2::from);
            let along = direction(other);
            along.dot(direction([from, to])).abs() > 0.9 && (nearest_on(other, middle) - middle).dot(along).abs() < 0.01
        };
        let is_new = !kept.locate_within_distance(middle.into(), THROUGH_A_WALL.powi(2)).any(is_beside);
        if is_new {
            kept.insert(Line::new(from.into(), to.into()));
        }
        is_new
    });
    for doorway in &mut doorways {
        *doorway = doorway.map(|end| rounded(end, 3));
        doorway.sort_by_key(|end| paths::key(*end));
    }
    doorways.sort_by_key(|doorway| paths::key(doorway[0]));
    doorways
}
