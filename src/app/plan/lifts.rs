//! The shafts of lifts. Their cars move, and so are among the view's fittings.

use bevy::math::Vec2;
use geo::Polygon;
use throng_engine::geometry::Segment;
use throng_engine::venue::{Cabin, Lift, Stop, Venue, quad};

use super::floors::OUTLINE;
use super::scenery::{SLAB, Scenery};
use crate::app::shapes::{Kind, Pen};
use crate::app::theme;

/// In metres: the gap round a car, the side of a post, and the height of the shaft over its last landing.
const PLAY: f32 = 0.125;
const POST: f32 = 0.09;
const HEADROOM: f32 = 2.4;

fn shaft(cabin: &Cabin) -> [Vec2; 4] {
    let (front, out) = (cabin.front.extended(PLAY), cabin.front.left());
    let [near, far] = [out * PLAY, -out * (cabin.depth + PLAY)];
    [front.from + near, front.to + near, front.to + far, front.from + far]
}

/// From a landing door back to its shaft.
fn sill(stop: &Stop, car: usize) -> [Vec2; 4] {
    let door = stop.door_of(car);
    let [near, far] = [door.left() * 0.01, -door.left() * 2.0 * PLAY];
    [door.from + near, door.to + near, door.to + far, door.from + far]
}

/// Where a floor has neither slab nor wall, since lifts run there.
pub(super) fn voids(venue: &Venue, surface: u32) -> impl Iterator<Item = Polygon> {
    let stops = venue.lifts.iter().flat_map(|lift| lift.stops.iter().map(move |stop| (lift, stop)));
    stops.filter(move |(_, stop)| stop.place.surface == surface).flat_map(|(lift, stop)| {
        lift.cabins.iter().enumerate().flat_map(|(car, cabin)| [quad(shaft(cabin)), quad(sill(stop, car))])
    })
}

pub(super) fn draw(scenery: &mut Scenery, lift: &Lift) {
    for (index, stop) in lift.stops.iter().enumerate() {
        let (surface, level) = (stop.place.surface, stop.elevation as f32);
        let top = lift.stops.get(index + 1).map_or(level + HEADROOM, |above| above.elevation as f32 - SLAB);
        scenery.turn_to(surface);
        for (car, cabin) in lift.cabins.iter().enumerate() {
            let pen = Pen::new(OUTLINE, theme::LIFT);
            scenery.flat_lines.extend(cabin.symbol().map(|line| pen.along(surface, line, |_| level)));
            scenery.solid.level(sill(stop, car), level + 0.002, theme::STEEL, Kind::Plain);
            let corners = shaft(cabin);
            for (side, corner) in corners.into_iter().enumerate() {
                let post = Segment::new(corner, corner + cabin.front.left() * POST);
                scenery.solid.wall(post, POST, [level - SLAB; 2], [top; 2], [theme::STEEL; 2]);
                if side > 0 {
                    let pane = Segment::new(corner, corners[(side + 1) % 4]);
                    scenery.clear.upright(pane, [level - SLAB; 2], [level + 1.0; 2], theme::GLASS);
                }
            }
            scenery.extremes[surface as usize].extend(corners.map(|corner| corner.extend(level)));
        }
    }
}
