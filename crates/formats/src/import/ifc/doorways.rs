//! Where each door and window lies in its wall.

use bevy::math::DVec2;
use geo::{BooleanOps, MultiPolygon};

use super::class::Class;
use super::levels::Level;
use super::parts::{Contents, Part};
use crate::import::areas::{self, Bar};
use crate::import::paths::{self, Side, direction, extent, middle};

/// What a frame and an open leaf take of an opening's width, in metres.
pub(super) const FRAME: f64 = 0.1;

pub(super) struct Doorway<'a> {
    pub part: &'a Part,
    /// The piece of wall that it stands in place of. Its axis runs along the wall.
    pub threshold: Bar,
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
        let (axis, width) = (self.threshold.axis, self.threshold.length());
        let half = direction(axis) * (width - FRAME).max(NARROWEST.min(width)) / 2.0;
        [middle(axis) - half, middle(axis) + half]
    }

    /// A point just before it on each side.
    pub fn sides(&self) -> [DVec2; 2] {
        let across = direction(self.threshold.axis).perp() * (self.threshold.width / 2.0 + 0.15);
        [-across, across].map(|shift| middle(self.threshold.axis) + shift)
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
        let in_wall = part.fills.and_then(|[opening, host]| Some((contents.part(opening)?, host)));
        let in_wall = in_wall.filter(|(_, host)| contents.part(*host).is_none_or(|host| host.class == Class::Wall));
        let threshold = match in_wall {
            Some((opening, host)) => in_opening(part, opening, contents.part(host)),
            None => free_standing(part),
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
        Some(Doorway { part, threshold, host, level: level.map(|(index, _)| index) })
    };
    let fillings =
        contents.parts.iter().filter(|part| matches!(part.class, Class::Door | Class::LiftDoor | Class::Window));
    let mut all: Vec<Doorway> = fillings.filter_map(doorway).collect();
    // Each leaf of a double door may be an element of its own.
    let mut seen = std::collections::BTreeSet::new();
    all.retain(|each| {
        each.level.is_none() || seen.insert((each.level, paths::key((middle(each.threshold.axis) * 50.0).round())))
    });
    all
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
    let is_across = match part.width.filter(|width| *width > 0.0) {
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

fn free_standing(part: &Part) -> Option<Bar> {
    /// In metres. More than this is handles and open leaves.
    const THICKEST: f64 = 0.15;
    let own = bar(&part.mesh.corners().collect::<Vec<_>>(), lengthwise(part))?;
    Some(Bar { width: own.width.clamp(0.05, THICKEST), ..own })
}
