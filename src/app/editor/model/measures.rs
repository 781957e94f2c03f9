//! The place and the sizes of a figure, as numbers that can be typed.

use bevy::math::DVec2;

use super::figure::{Figure, Form};
use super::kind::Kind;
use super::nearest_on;
use super::scene::{Object, Scene};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    X,
    Y,
    Width,
    Depth,
    Length,
    Radius,
}

impl Measure {
    pub fn label(self) -> &'static str {
        match self {
            Self::X => "West edge at x",
            Self::Y => "South edge at y",
            Self::Width => "Width",
            Self::Depth => "Depth",
            Self::Length => "Length",
            Self::Radius => "Radius",
        }
    }

    pub fn is_size(self) -> bool {
        !matches!(self, Self::X | Self::Y)
    }
}

impl Scene {
    /// Those of its figure. But an exit's width is along its wall, and a stairwell has its own.
    pub fn measures_of(&self, object: &Object) -> Vec<(Measure, f64)> {
        let mut measures = object.figure.measures();
        measures.retain(|(measure, _)| {
            object.through.is_empty() && !(object.key.kind == Kind::Stairwell && measure.is_size())
        });
        if let [(_, width), (_, depth), ..] = &mut measures[..]
            && self.lies_north_to_south(object)
        {
            std::mem::swap(width, depth);
        }
        measures
    }

    pub fn with_measure(&self, object: &Object, measure: Measure, metres: f64) -> Figure {
        let own = match measure {
            Measure::Width if self.lies_north_to_south(object) => Measure::Depth,
            Measure::Depth if self.lies_north_to_south(object) => Measure::Width,
            _ => measure,
        };
        let resized = object.figure.with_measure(own, metres);
        let middle = |figure: &Figure| figure.bounds().map_or(DVec2::ZERO, |[low, high]| low.midpoint(high));
        let shift = middle(&object.figure) - middle(&resized);
        if (object.key.kind, measure) == (Kind::Exit, Measure::Width) && !object.is_opening() {
            resized.mapped(|point| point + shift)
        } else {
            resized
        }
    }

    /// Whether it is an exit's rectangle, and the wall that is nearest runs that way.
    fn lies_north_to_south(&self, object: &Object) -> bool {
        let Some([low, high]) = object.figure.as_rectangle().filter(|_| object.key.kind == Kind::Exit) else {
            return false;
        };
        let hosts = self.objects.iter().filter(|host| host.can_hold_openings() && object.is_on(host.key.owner));
        let gap = |side: &[DVec2; 2]| nearest_on(*side, low.midpoint(high)).distance(low.midpoint(high));
        let nearest = hosts.flat_map(|host| host.figure.sides()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        nearest.is_some_and(|[from, to]| (to - from).y.abs() > (to - from).x.abs())
    }
}

impl Figure {
    /// In metres.
    pub fn measures(&self) -> Vec<(Measure, f64)> {
        let Some([low, high]) = self.bounds() else { return Vec::new() };
        let size = high - low;
        let mut measures = match (self.form, self.exactly(), self.exactly()) {
            (Form::Circle, ..) => vec![(Measure::Radius, size.x / 2.0)],
            (Form::Edge, Some([from, to]), _) => vec![(Measure::Width, from.distance(to))],
            (Form::Path, Some([from, to]), _) => vec![(Measure::Length, from.distance(to))],
            (Form::Flight, _, Some([a, b, c, d])) => {
                vec![(Measure::Width, a.distance(b)), (Measure::Length, a.midpoint(b).distance(c.midpoint(d)))]
            }
            _ if self.as_rectangle().is_some() => vec![(Measure::Width, size.x), (Measure::Depth, size.y)],
            _ => Vec::new(),
        };
        measures.extend([(Measure::X, low.x), (Measure::Y, low.y)]);
        measures
    }

    /// A door or a flight widens about its middle. Anything else keeps its start.
    pub fn with_measure(&self, measure: Measure, metres: f64) -> Self {
        let now = self.measures().into_iter().find(|(each, now)| *each == measure && (*now > 0.0 || !each.is_size()));
        let (Some((_, now)), Some([low, _])) = (now, self.bounds()) else { return self.clone() };
        let stretched = |from: DVec2, along: DVec2| {
            let along = along.normalize_or_zero();
            self.mapped(|point| point + along * along.dot(point - from) * (metres / now - 1.0))
        };
        match (measure, self.exactly(), self.exactly().filter(|_| self.form == Form::Flight)) {
            (Measure::X, ..) => self.mapped(|point| point + DVec2::X * (metres - now)),
            (Measure::Y, ..) => self.mapped(|point| point + DVec2::Y * (metres - now)),
            (Measure::Width, Some([from, to]), _) | (Measure::Width, _, Some([from, to, _, _])) => {
                stretched(from.midpoint(to), to - from)
            }
            (_, Some([from, to]), _) => stretched(from, to - from),
            (_, _, Some([a, b, c, d])) => stretched(a.midpoint(b), c.midpoint(d) - a.midpoint(b)),
            (Measure::Width, ..) => stretched(low, DVec2::X),
            _ => stretched(low, DVec2::Y),
        }
    }
}
