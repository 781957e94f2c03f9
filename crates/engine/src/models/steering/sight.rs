//! Whom a person reacts to: those in an ellipse round them, cut to their angle of view (Benchabane 2011, figure 5.9).

use bevy::math::Vec2;
use smallvec::SmallVec;

use super::SteeringParameters;
use crate::crowd::{Ellipse, Snapshot};
use crate::geometry::Segment;
use crate::steering::Vehicle;
use crate::steering::neighbours::Neighbour;
use crate::venue::{Gates, Surface};

pub(super) type Seen = SmallVec<[Neighbour; 48]>;

/// The longest half-axes, in metres. They keep the ellipse within what the snapshot can search.
const LARGEST: Vec2 = Vec2::new(5.5, 2.0);
/// With the widest angle of view, nothing seen abreast or behind is further off than this many short half-axes.
const REAR_REACH: f32 = 1.16;

#[derive(Clone, Copy)]
pub(super) struct Sight {
    /// Ahead and to the side, in radii.
    half_axes: Vec2,
    edge_cosine: f32,
}

impl Sight {
    pub fn new(parameters: &SteeringParameters) -> Self {
        let cosine = libm::cosf(parameters.view_angle.to_radians() / 2.0);
        let half_axes = Vec2::new(parameters.view_ahead, parameters.view_aside);
        Self { half_axes, edge_cosine: cosine }
    }

    /// Everybody in the ellipse whom no near wall hides. `surface` comes with its index.
    pub fn look(&self, vehicle: &Vehicle, (index, surface): (u32, &Surface), gates: &Gates, all: &Snapshot) -> Seen {
        let Vehicle { position, forward, .. } = *vehicle;
        let half_axes = (self.half_axes * vehicle.radius).min(LARGEST);
        let (low, high) = bounds(half_axes, forward);
        let (ellipse, mut seen) = (Ellipse { half_axes, edge_cosine: self.edge_cosine }, Seen::new());
        for run in all.runs(index, position + low, position + high) {
            for ((x, y), slot) in all.x[run.clone()].iter().zip(&all.y[run.clone()]).zip(run) {
                let offset = Vec2::new(*x, *y) - position;
                if ellipse.contains(offset, forward) && all.surface[slot] == index {
                    seen.push(Neighbour { offset, velocity: all.velocity(slot), radius: all.radius(slot) });
                }
            }
        }
        for wall in surface.edges.near(position).iter().filter(|edge| edge.is_solid(gates)) {
            seen.retain(|other| !wall.segment.is_crossed_by(Segment::new(position, position + other.offset)));
        }
        seen
    }
}

/// A box round the cut ellipse, as offsets from its centre.
fn bounds(half_axes: Vec2, forward: Vec2) -> (Vec2, Vec2) {
    let whole = Vec2::new((half_axes * forward).length(), (half_axes * forward.perp()).length());
    let rear = whole.min(Vec2::splat(REAR_REACH * half_axes.y));
    let is_ahead = forward.cmpge(Vec2::ZERO);
    (-Vec2::select(is_ahead, rear, whole), Vec2::select(is_ahead, whole, rear))
}
