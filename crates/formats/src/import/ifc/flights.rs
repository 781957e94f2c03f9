//! Joins stairs, ramps and belts to the levels at their ends.

use std::ops::{Range, RangeInclusive};

use bevy::math::{DVec2, Vec3Swizzles};
use geo::{Area, ConvexHull, Polygon};

use super::class::Class;
use super::levels::{self, LEVEL_GRADE, Level, STEP};
use super::mesh::Face;
use super::parts::{Contents, Part};
use super::treads::{Run, Stairs};
use crate::import::areas::{self, Bar, polygon};
use crate::import::building::{Flight, FlightKind};
use crate::import::paths::{self, Side, direction, middle};

/// A flight that may yet lack a floor at either end.
pub(super) struct Slope<'a> {
    pub part: &'a Part,
    pub kind: FlightKind,
    pub ends: [End; 2],
}

#[derive(Clone, Copy)]
pub(super) struct End {
    pub edge: Side,
    /// Away from the flight.
    pub out: DVec2,
    pub height: f64,
    pub level: Option<usize>,
    /// How far out that level's ground begins, in metres.
    pub gap: f64,
}

impl End {
    pub fn before(&self, metres: f64) -> DVec2 {
        middle(self.edge) + self.out * metres
    }

    /// The ground up to `metres` before it.
    pub fn apron(&self, metres: f64) -> Polygon {
        let [from, to] = self.edge;
        polygon(&[from, to, to + self.out * metres, from + self.out * metres])
    }

    /// Finds the nearest ground before it, that lies `above` its own height by so much.
    fn join(&mut self, levels: &[Level], above: RangeInclusive<f64>) {
        const WIDEST_GAP: f64 = 0.6;
        let within = || levels.iter().enumerate().filter(|(_, level)| above.contains(&(level.elevation - self.height)));
        let found = (1..=(WIDEST_GAP / 0.05) as u32).map(|step| f64::from(step) * 0.05).find_map(|gap| {
            let has_ground = |(_, level): &(usize, &Level)| {
                [0.5, 0.25, 0.75]
                    .iter()
                    .any(|at| areas::holds(&level.ground, self.edge[0].lerp(self.edge[1], *at) + self.out * gap))
            };
            let off = |level: &Level| (level.elevation - self.height).abs();
            within().filter(has_ground).min_by(|a, b| off(a.1).total_cmp(&off(b.1))).map(|(index, _)| (index, gap))
        });
        (self.level, self.gap) = found.map_or((None, 0.0), |(level, gap)| (Some(level), gap));
    }
}

impl<'a> Slope<'a> {
    fn new(part: &'a Part, kind: FlightKind, edges: [Side; 2], heights: [f64; 2]) -> Self {
        let end = |own: usize| {
            let across = direction(edges[own]).perp();
            let out = across * across.dot(middle(edges[own]) - middle(edges[1 - own])).signum();
            End { edge: edges[own], out, height: heights[own], level: None, gap: 0.0 }
        };
        Self { part, kind, ends: [end(0), end(1)] }
    }

    fn joined(mut self, levels: &[Level], above: RangeInclusive<f64>) -> Self {
        self.ends.iter_mut().for_each(|end| end.join(levels, above.clone()));
        self
    }

    fn joints(&self) -> usize {
        self.ends.iter().filter(|end| end.level.is_some()).count()
    }

    pub fn flight(&self) -> Option<Flight> {
        let [lower, upper] = self.ends.map(|end| Some((end.level?, end.edge)));
        Some(Flight::new(self.kind, lower?, upper?))
    }

    pub fn footprint(&self) -> Polygon {
        Flight::new(self.kind, (0, self.ends[0].edge), (0, self.ends[1].edge)).footprint()
    }
}

/// It adds their landings to `levels`.
pub(super) fn find<'a>(contents: &'a Contents, stairs: &Stairs<'a>, levels: &mut Vec<Level>) -> Vec<Slope<'a>> {
    const STEEPEST_RAMP: f64 = 0.5;
    const STEEPEST_STAIR: f64 = 1.3;
    const STEEPEST_SLAB: f64 = 0.2;
    for landing in &stairs.landings {
        levels::add_landing(levels, landing.height, landing.area.clone());
    }
    let faces = |class, grade| {
        let each = contents
            .all(class)
            .flat_map(move |part| part.mesh.upper_faces(grade).into_iter().map(move |face| (part, face)));
        each.filter(|(_, face)| face.area.iter().any(|piece| areas::thickness(piece) > 0.45))
    };
    let is_level = |face: &Face| face.heights[1] - face.heights[0] <= STEP;
    let (flat, mut sloping): (Vec<_>, Vec<_>) = faces(Class::Ramp, STEEPEST_RAMP).partition(|(_, face)| is_level(face));
    for (_, face) in flat {
        face.area.into_iter().for_each(|piece| levels::add_landing(levels, face.heights[1], piece.into()));
    }
    let is_a_slope = |face: &Face| !is_level(face) && face.normal.xy().length() > LEVEL_GRADE * face.normal.z;
    sloping.extend(faces(Class::Slab, STEEPEST_SLAB).filter(|(_, face)| is_a_slope(face)));

    // Early in a design a stair is only a slope.
    let has_steps = |part: &Part| stairs.runs.iter().any(|run| run.part.number == part.number && run.heights.len() > 1);
    sloping.extend(faces(Class::Stair, STEEPEST_STAIR).filter(|(part, face)| is_a_slope(face) && !has_steps(part)));

    let mut slopes: Vec<Slope> = sloping.iter().flat_map(|(part, face)| ramps(part, face, levels)).collect();
    // A sloping slab that leads nowhere is a roof.
    slopes.retain(|slope| slope.part.class != Class::Slab || slope.joints() == 2);
    let belts = contents.all(Class::Escalator).chain(contents.all(Class::Walkway));
    slopes.extend(belts.filter_map(|part| belt(part, levels)));
    for run in &stairs.runs {
        slopes.extend(of_run(run, levels));
    }
    slopes
}

fn ramps<'a>(part: &'a Part, face: &Face, levels: &[Level]) -> Vec<Slope<'a>> {
    let uphill = -face.normal.xy().normalize_or(DVec2::X);
    let grade = face.normal.xy().length() / face.normal.z;
    let foot = paths::extent(face.area.iter().flat_map(|piece| areas::path(piece.exterior())), uphill)[0];
    let kind = if part.class == Class::Stair { FlightKind::Stair } else { FlightKind::Ramp };
    let ramp = |piece: &Polygon| {
        let [along, across] = [uphill, uphill.perp()].map(|way| paths::extent(areas::path(piece.exterior()), way));
        let edges = along.map(|far| across.map(|aside| uphill * far + uphill.perp() * aside));
        let heights = along.map(|far| face.heights[0] + (far - foot) * grade);
        Slope::new(part, kind, edges, heights).joined(levels, -STEP..=STEP)
    };
    face.area.iter().filter(|piece| piece.unsigned_area() > 0.5).map(ramp).collect()
}

/// By its outline, since few have steps in their shape.
fn belt<'a>(part: &'a Part, levels: &[Level]) -> Option<Slope<'a>> {
    /// In metres: the balustrades' share of its width, their height, and the depth of its pit.
    const SIDES: f64 = 0.5;
    const RAIL: f64 = 1.2;
    const PIT: f64 = 1.5;
    let Bar { axis, width } = Bar::round(part.mesh.corners())?;
    let half = direction(axis).perp() * (width - SIDES).clamp(0.6, 1.4) / 2.0;
    let span = |end: DVec2| {
        let near = part.mesh.triangles.iter().flatten().filter(|at| (at.xy() - end).dot(direction(axis)).abs() < 1.0);
        near.fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at.z), high.max(at.z)])
    };
    let mut ends = axis.map(|end| ([end - half, end + half], span(end)));
    ends.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));
    let kind = if part.class == Class::Walkway { FlightKind::Walkway } else { FlightKind::Escalator };
    let heights = ends.map(|(_, [low, high])| (high - 1.0).max(low));
    Some(Slope::new(part, kind, ends.map(|(edge, _)| edge), heights).joined(levels, -PIT..=RAIL))
}

/// One flight, or for a run that turns several, with a landing made of a tread or two between each pair.
fn of_run<'a>(run: &Run<'a>, levels: &mut Vec<Level>) -> Vec<Slope<'a>> {
    let Run { part, heights, risers } = run;
    let count = heights.len();
    let rise = if count > 1 { (heights[count - 1] - heights[0]) / (count - 1) as f64 } else { 0.17 };
    let ends = [heights[0] - rise, heights[count - 1] + rise];
    let joined = |edges, levels: &[Level]| Slope::new(part, FlightKind::Stair, edges, ends).joined(levels, -0.3..=0.3);
    let landings = winders(run);
    if landings.is_empty() {
        // Two risers over one tread would be far steeper than they are to climb.
        let more = (middle(risers[count]) - middle(risers[0])) * if count == 1 { 0.25 } else { 0.0 };
        let [foot, head] = [risers[0].map(|end| end - more), risers[count].map(|end| end + more)];
        let ways = [[head, foot], [foot, head]];
        // A single tread does not show which way is up.
        let tried = ways.into_iter().skip(usize::from(count > 1)).map(|edges| joined(facing(edges), levels));
        return Vec::from_iter(tried.max_by_key(Slope::joints).filter(|slope| count > 1 || slope.joints() == 2));
    }
    let (mut slopes, mut first, mut below) = (Vec::new(), 0, None);
    for treads in landings.iter().map(Some).chain([None]) {
        let mut slope = joined(facing([risers[first], risers[treads.map_or(count, |treads| treads.start)]]), levels);
        let above = treads.map(|treads| {
            let ground = areas::line_string(risers[treads.start..=treads.end].as_flattened()).convex_hull();
            let elevation = heights[treads.start].midpoint(heights[treads.end - 1]);
            levels.push(Level::landing(elevation, ground.into()));
            first = treads.end;
            levels.len() - 1
        });
        for (end, landing) in slope.ends.iter_mut().zip([below, above]) {
            *end = landing.map_or(*end, |at| End { level: Some(at), gap: 0.0, height: levels[at].elevation, ..*end });
        }
        slopes.push(slope);
        below = above;
    }
    slopes
}

/// The treads of a turning run that are to be its landings, so that no flight between them turns much.
fn winders(run: &Run) -> Vec<Range<usize>> {
    /// In radians, and in metres along the middle.
    const MOST_TURN: f64 = 1.1;
    const LEAST_DEPTH: f64 = 0.25;
    let (turns, count) = (run.turns(), run.heights.len());
    let flights = (turns[count] / MOST_TURN).ceil() as usize;
    let mut landings: Vec<Range<usize>> = Vec::new();
    for share in (1..flights).map(|flight| flight as f64 / flights as f64) {
        let tread = turns.partition_point(|turn| *turn <= share * turns[count] + 1e-3).clamp(1, count) - 1;
        let mut treads = tread..tread + 1;
        let depth = |treads: &Range<usize>| middle(run.risers[treads.start]).distance(middle(run.risers[treads.end]));
        while depth(&treads) < LEAST_DEPTH && treads.start > 0 && treads.end < count {
            treads = if treads.len() % 2 == 1 { treads.start - 1..treads.end } else { treads.start..treads.end + 1 };
        }
        if treads.start > landings.last().map_or(0, |last| last.end) && treads.end < count {
            landings.push(treads);
        }
    }
    landings
}

/// Two edges with a flight's worth between them all along: without the parts near a newel, where they meet.
fn facing(edges: [Side; 2]) -> [Side; 2] {
    /// A level refuses less than 0.2 m.
    const SHORTEST: f64 = 0.21;
    let apart = |edges: [Side; 2], end: usize| {
        [0, 1]
            .map(|own| direction(edges[own]).perp_dot(edges[1 - own][end] - edges[own][0]).abs())
            .into_iter()
            .fold(f64::MAX, f64::min)
    };
    let (inner, outer) = if apart(edges, 0) < apart(edges, 1) { (0, 1) } else { (1, 0) };
    let trimmed = |share: f64| {
        edges.map(|mut edge| {
            edge[inner] = edge[inner].lerp(edge[outer], share);
            edge
        })
    };
    (0..12).map(|step| trimmed(f64::from(step) * 0.04)).find(|edges| apart(*edges, inner) >= SHORTEST).unwrap_or_else(
        || {
            let more = (middle(edges[1]) - middle(edges[0])).normalize_or_zero()
                * (1.2 * SHORTEST - apart(edges, inner))
                / 2.0;
            [edges[0].map(|end| end - more), edges[1].map(|end| end + more)]
        },
    )
}
