//! The track beside a platform. The trains on it are among the view's fittings.

use bevy::math::Vec2;
use geo::Polygon;
use throng_engine::geometry::Segment;
use throng_engine::venue::{Train, Venue, quad};

use super::scenery::{SLAB, Scenery};
use crate::app::shapes::{Kind, band};
use crate::app::theme;

/// In metres.
pub(in crate::app) const TRAIN_WIDTH: f32 = 2.7;
pub(in crate::app) const BEYOND_PLATFORM: f32 = 4.0;

/// A line along a platform's edge, so many metres out over the track.
pub(in crate::app) fn beside_platform(edge: Segment, metres: f32) -> Segment {
    Segment::new(edge.from - edge.left() * metres, edge.to - edge.left() * metres)
}

fn bed(edge: Segment) -> [Vec2; 4] {
    const WIDTH: f32 = TRAIN_WIDTH + 0.3;
    band(beside_platform(edge, WIDTH / 2.0), WIDTH)
}

/// Those who board walk on ground that is laid beyond each door. It stands for the train's floor, and is not drawn.
pub(super) fn voids(venue: &Venue, surface: u32) -> impl Iterator<Item = Polygon> {
    venue
        .trains
        .iter()
        .filter(move |train| venue.exits[train.exit].surface == surface)
        .map(|train| quad(bed(train.edge)))
}

pub(super) fn draw(scenery: &mut Scenery, venue: &Venue, train: &Train) {
    /// In metres.
    const GAUGE: f32 = 1.435;
    const SLEEPERS: f32 = 0.7;
    let (surface, track) = (venue.exits[train.exit].surface, train.edge.extended(BEYOND_PLATFORM));
    let level = venue.surface(surface).height(train.edge.at(0.5));
    let (middle, low) = (beside_platform(track, TRAIN_WIDTH / 2.0 + 0.05), level - SLAB + 0.02);
    scenery.turn_to(surface);
    scenery.extremes[surface as usize].extend(bed(track).map(|corner| corner.extend(level)));
    for mesh in [&mut scenery.flat, &mut scenery.solid] {
        mesh.level(bed(track), low, theme::BALLAST, Kind::Plain);
        let count = (track.length() / SLEEPERS).min(2000.0) as u32;
        for at in (0..count).map(|sleeper| middle.at((sleeper as f32 + 0.5) / count as f32)) {
            let sleeper = Segment::new(at - middle.left(), at + middle.left());
            mesh.level(band(sleeper, 0.22), low + 0.02, theme::CONCRETE, Kind::Plain);
        }
        for rail in [-0.5, 0.5].map(|side| beside_platform(middle, side * GAUGE)) {
            mesh.level(band(rail, 0.09), low + 0.06, theme::WALL, Kind::Plain);
        }
        mesh.level(band(beside_platform(train.edge, -0.45), 0.14), level + 0.006, theme::SAFETY_YELLOW, Kind::Plain);
    }
}
