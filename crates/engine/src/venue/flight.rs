//! The sloping surface of a stair or a ramp.

use bevy::math::Vec2;
use geo::Polygon;

use super::region::quad;
use crate::geometry::Segment;
use crate::level::Fault;
use crate::level::content::{Opening, Stair, StairKind};
use crate::level::transport::Belt;

/// The shortest flight, in plan: about one tread, in metres.
const SHORTEST_RUN: f32 = 0.2;

#[derive(Clone, Debug)]
pub struct Flight {
    pub kind: StairKind,
    pub belt: Option<Belt>,
    /// What it is to a stand, if it is part of one.
    pub opening: Option<Opening>,
    /// The lower and the upper end.
    pub ends: [FlightEnd; 2],
    /// The unit direction of climb, in plan.
    pub uphill: Vec2,
    /// Rise over run.
    pub grade: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct FlightEnd {
    /// The flight lies on its left.
    pub edge: Segment,
    pub floor: u32,
    pub elevation: f32,
}

impl Flight {
    pub(super) fn new(stair: &Stair, edges: [Segment; 2]) -> Result<Self, Fault> {
        let fault = |cause: String, remedy| stair.place.misshapen(format!("stair `{}` {cause}", stair.id), remedy);
        let [low, high] = [&stair.lower, &stair.upper].map(|end| end.elevation as f32);
        if high < low {
            let cause = format!("has its upper end ({high} m) below its lower end ({low} m)");
            return Err(fault(cause, "swap `lower` and `upper`, or mend the floors' `elevation`"));
        }
        if high == low && stair.kind == StairKind::Stair {
            let remedy = "give its upper floor a higher `elevation`, or make it kind = \"ramp\"";
            return Err(fault(format!("does not rise: both its floors are at {low} m"), remedy));
        }
        let facing =
            |edge: Segment, other: Segment| if edge.has_on_left(other.at(0.5)) { edge } else { edge.reversed() };
        let (lower, upper) = (facing(edges[0], edges[1]), facing(edges[1], edges[0]));
        let clear_of =
            |edge: Segment, other: Segment| edge.offset(other.from).min(edge.offset(other.to)) >= SHORTEST_RUN;
        if !(clear_of(lower, upper) && clear_of(upper, lower)) {
            let remedy =
                "make each edge face the other, at least 0.2 m away; build a turn from two flights and a landing";
            return Err(fault("has no flight between its two edges".to_owned(), remedy));
        }
        let uphill = (lower.left() - upper.left()).normalize();
        let ends = [(lower, stair.lower.floor, low), (upper, stair.upper.floor, high)]
            .map(|(edge, floor, elevation)| FlightEnd { edge, floor: floor as u32, elevation });
        Ok(Self {
            kind: stair.kind,
            belt: stair.belt,
            opening: stair.opening,
            ends,
            uphill,
            grade: (high - low) / (upper.at(0.5) - lower.at(0.5)).dot(uphill),
        })
    }

    /// That of its belt at this time, in plan, in m/s.
    pub fn belt_velocity(&self, time: f64) -> Vec2 {
        self.belt.map_or(Vec2::ZERO, |belt| self.uphill * belt.speed_at(time) / (1.0 + self.grade * self.grade).sqrt())
    }

    /// Anticlockwise, from the start of the lower edge.
    pub fn corners(&self) -> [Vec2; 4] {
        let [lower, upper] = self.ends.map(|end| end.edge);
        [lower.from, lower.to, upper.from, upper.to]
    }

    /// Whether it is such an opening of the stand with this surface.
    pub(super) fn opens_from(&self, stand: u32, opening: Opening) -> bool {
        self.opening == Some(opening) && self.ends.iter().any(|end| end.floor == stand)
    }

    pub(super) fn footprint(&self) -> Polygon {
        quad(self.corners())
    }

    pub fn height(&self, point: Vec2) -> f32 {
        let [lower, upper] = self.ends;
        let [climbed, left] = self.ends.map(|end| end.edge.offset(point).max(0.0));
        lower.elevation + (upper.elevation - lower.elevation) * climbed / (climbed + left).max(f32::MIN_POSITIVE)
    }
}
