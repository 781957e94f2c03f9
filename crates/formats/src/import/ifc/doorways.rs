//! Where each door and window lies in its wall.

use bevy::math::DVec2;
use geo::{BooleanOps, Intersects, MultiPolygon};
use throng_engine::geometry::coord;

use super::class::Class;
use super::levels::Level;
use super::parts::{Contents, Part};
use crate::import::areas::{self, Bar};
use crate::import::paths::{self, Side, direction, extent, middle};
use crate::import::unit::meet;

/// What a frame and an open leaf take of an opening's width, in metres.
pub(super) const FRAME: f64 = 0.1;

pub(super) struct Doorway<'a> {
    pub part: &'a Part,
    /// The piece of wall that it stands in place of. Its axis runs along the wall.
    pub threshold: Bar,
    /// The part of that axis that it takes itself. Fixed glass may take the rest.
    span: Side,
    /// The wall, or the curtain wall.
    pub host: Option<u32>,
    /// The one that people pass it on. Nobody passes a window or a hatch.
    pub level: Option<usize>,
}

impl Doorway<'_> {
    /// Its clear opening.
    pub fn edge(&self) -> Side {
        /// No real door is narrower, in metres.
        const NARROWEST: f64 = 0.5;
        let (width, frame) = (paths::length(&self.span), if self.is_a_gap() { 0.0 } else { FRAME });
        let half = direction(self.span) * (width - frame).max(NARROWEST.min(width)) / 2.0;
        [middle(self.span) - half, middle(self.span) + half]
    }

    /// It is only an opening, with no door in it.
    pub fn is_a_gap(&self) -> bool {
        self.part.class == Class::Opening
    }

    pub fn is_for_vehicles(&self) -> bool {
        self.part.rolls_up && paths::length(&self.span) > 2.2
    }

    /// A line through it, that reaches `metres` beyond each face of its wall.
    pub fn passage(&self, metres: f64) -> geo::Line {
        let across = direction(self.span).perp() * (self.threshold.width / 2.0 + metres);
        geo::Line::new(coord(middle(self.span) - across), coord(middle(self.span) + across))
    }

    /// A point just before it on each side.
    pub fn sides(&self) -> [DVec2; 2] {
        let across = direction(self.threshold.axis).perp() * (self.threshold.width / 2.0 + 0.15);
        [-across, across].map(|shift| middle(self.span) + shift)
    }

    /// Whether its leaves stand as far out on both sides as a revolving door's.
    pub fn revolves(&self) -> bool {
        let (across, width) = (direction(self.threshold.axis).perp(), self.threshold.length());
        let ([low, high], own) = (extent(self.part.mesh.corners(), across), middle(self.threshold.axis).dot(across));
        width > 1.4 && (own - low).min(high - own) > 0.25 * width
    }
}

pub(super) fn find<'a>(contents: &'a Contents, levels: &[Level]) -> Vec<Doorway<'a>> {
    /// In metres.
    const LOWEST_HEAD: f64 = 1.5;
    const HIGHEST_SILL: f64 = 0.35;
    let doorway = |part: &'a Part| {
        let hole = part.is_a_hole_in.map(|host| [part.number, host]);
        let in_wall = part.fills.or(hole).and_then(|[opening, host]| Some((contents.part(opening)?, host)));
        let in_wall = in_wall.filter(|(_, host)| contents.part(*host).is_none_or(|host| host.class == Class::Wall));
        let threshold = match in_wall {
            Some((opening, host)) => in_opening(part, opening, contents.part(host)),
            None if hole.is_some() => None,
            None => free_standing(part, contents),
        }?;
        let sill = |level: &Level| (part.mesh.low.z - level.elevation).abs();
        let is_its_floor = |(_, level): &(usize, &Level)| {
            let is_passable = part.class != Class::Window && part.mesh.high.z - level.elevation > LOWEST_HEAD;
            is_passable
                && sill(level) <= HIGHEST_SILL
                && level.is_near(middle(threshold.axis), threshold.width / 2.0 + 0.4)
        };
        let level = levels.iter().enumerate().filter(is_its_floor).min_by(|a, b| sill(a.1).total_cmp(&sill(b.1)));
        let host = in_wall.map(|(_, host)| host).or(part.whole);
        let span = if hole.is_some() { threshold.axis } else { span(part, threshold) };
        Some(Doorway { part, threshold, span, host, level: level.map(|(index, _)| index) })
    };
    let fillings =
        contents.parts.iter().filter(|part| matches!(part.class, Class::Door | Class::LiftDoor | Class::Window));
    let mut all: Vec<Doorway> = Vec::new();
    for new in fillings.filter_map(doorway) {
        // Each leaf of a double door may be an element of its own.
        let is_its_mate = |other: &&mut Doorway| {
            new.level.is_some()
                && other.level == new.level
                && middle(other.threshold.axis).distance(middle(new.threshold.axis)) < 0.02
        };
        let Some(mate) = all.iter_mut().find(is_its_mate) else {
            all.push(new);
            continue;
        };
        let (start, along) = (mate.span[0], direction(mate.span));
        let both = extent([mate.span, new.span].concat().into_iter().map(|end| end - start), along);
        if both[1] - both[0] < paths::length(&mate.span) + paths::length(&new.span) + FRAME {
            mate.span = both.map(|far| start + along * far);
        }
    }
    let holes = contents
        .all(Class::Opening)
        .filter(|opening| opening.is_a_hole_in.and_then(|host| contents.part(host)).is_some());
    let gaps: Vec<Doorway> = holes.filter_map(doorway).filter(|gap| is_a_way_through(gap, contents, &all)).collect();
    all.extend(gaps);
    all
}

/// An opening may be a niche, or hold something that the model does not link to it.
fn is_a_way_through(gap: &Doorway, contents: &Contents, others: &[Doorway]) -> bool {
    /// In metres. A wider one joins two rooms into one.
    const WIDTHS: std::ops::RangeInclusive<f64> = 0.6..=4.0;
    let (passage, waist) = (gap.passage(0.2), gap.part.mesh.low.z + 1.0);
    let is_here = |part: &&Part| {
        (part.mesh.low.z..part.mesh.high.z).contains(&waist) && meet(part.mesh.bounds(), gap.part.mesh.bounds())
    };
    let mut walls =
        contents.parts.iter().filter(|part| matches!(part.class, Class::Wall | Class::Barrier)).filter(is_here);
    let fills_it =
        |other: &Doorway| is_here(&other.part) && other.threshold.polygon().intersects(&gap.threshold.polygon());
    gap.level.is_some()
        && WIDTHS.contains(&gap.threshold.length())
        && !others.iter().any(fills_it)
        && !walls.any(|wall| wall.mesh.between([waist - 0.5, waist]).intersects(&passage))
}

/// An opening may hold glass beside its door, and a sliding door's shape its track.
fn span(part: &Part, threshold: Bar) -> Side {
    let (start, along) = (threshold.axis[0], direction(threshold.axis));
    let [from, to] =
        extent(part.mesh.corners().map(|corner| corner - start), along).map(|far| far.clamp(0.0, threshold.length()));
    // The shape of an open leaf says nothing of its width.
    let drawn = Some(to - from).filter(|width| *width > 0.5);
    let Some(width) =
        drawn.into_iter().chain(part.width).reduce(f64::min).filter(|width| *width < threshold.length() - 1.5 * FRAME)
    else {
        return threshold.axis;
    };
    let centre = from.midpoint(to).clamp(width / 2.0, threshold.length() - width / 2.0);
    [centre - width / 2.0, centre + width / 2.0].map(|far| start + along * far)
}

/// The rectangle round some corners whose axis runs `along`.
fn bar(corners: &[DVec2], along: DVec2) -> Option<Bar> {
    let origin = *corners.first()?;
    let [lengthwise, [right, left]] =
        [along, along.perp()].map(|way| extent(corners.iter().map(|at| *at - origin), way));
    let axis = lengthwise.map(|far| origin + along * far + along.perp() * right.midpoint(left));
    Some(Bar { axis, width: left - right }).filter(|bar| bar.length() > 0.05)
}

/// Its x axis should lie along its wall, but not every program knows that.
fn lengthwise(part: &Part) -> DVec2 {
    let corners: Vec<DVec2> = part.mesh.corners().collect();
    let Some(own) = bar(&corners, part.along) else { return part.along.perp() };
    let is_across = match part.width {
        Some(width) => own.length() < 0.6 * width && own.width > 0.9 * width,
        None => own.width > 1.5 * own.length(),
    };
    match Bar::round(corners) {
        // One whose shape was drawn in place has no turn in its placement.
        Some(thin) if thin.width < 0.6 * own.width.min(own.length()) && thin.width < 0.5 => direction(thin.axis),
        _ if is_across => part.along.perp(),
        _ => part.along,
    }
}

/// An opening is often far deeper than its wall.
fn in_opening(part: &Part, opening: &Part, wall: Option<&Part>) -> Option<Bar> {
    let (along, corners) = (lengthwise(part), opening.mesh.corners().collect::<Vec<_>>());
    let hole = bar(&corners, along)?;
    // The wall may have no lintel there, so its thickness is taken from a little wider.
    let wider = Bar { axis: [hole.axis[0] - along * 0.03, hole.axis[1] + along * 0.03], ..hole };
    let shared = wall.map_or(MultiPolygon::empty(), |wall| wall.mesh.shadow().intersection(&wider.polygon()));
    let corners: Vec<DVec2> = shared.iter().flat_map(|piece| areas::path(piece.exterior())).collect();
    let Some(in_wall) = bar(&corners, along) else { return Some(Bar { width: hole.width.min(0.3), ..hole }) };
    let shift = along.perp() * (in_wall.axis[0] - hole.axis[0]).dot(along.perp());
    Some(Bar { axis: hole.axis.map(|end| end + shift), width: in_wall.width })
}

/// In the wall that it touches, if there is one: an open leaf would put its middle far from that.
fn free_standing(part: &Part, contents: &Contents) -> Option<Bar> {
    /// In metres. More than this is handles and open leaves.
    const THICKEST: f64 = 0.15;
    let (corners, waist) = (part.mesh.corners().collect::<Vec<_>>(), part.mesh.low.z + 1.0);
    let (along, [low, high]) = (lengthwise(part), part.mesh.bounds());
    let own = bar(&corners, along)?;
    let walls = contents.all(Class::Wall).filter(|wall| {
        own.width > 2.0 * THICKEST
            && (wall.mesh.low.z..wall.mesh.high.z).contains(&waist)
            && meet(wall.mesh.bounds(), [low - FRAME, high + FRAME])
    });
    let beside = walls
        .filter_map(|wall| Bar::round(wall.mesh.corners()))
        .filter(|wall| direction(wall.axis).dot(along).abs() > 0.99);
    let offsets = beside.map(|wall| (along.perp().dot(wall.axis[0] - own.axis[0]), wall.width));
    let touching = offsets.filter(|(offset, thickness)| offset.abs() < (own.width + thickness) / 2.0 + 0.02);
    let (offset, width) =
        touching.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap_or((0.0, own.width.clamp(0.05, THICKEST)));
    Some(Bar { axis: own.axis.map(|end| end + along.perp() * offset), width })
}
