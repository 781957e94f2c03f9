//! The steps of escalators and the plates of moving walkways, where they are at one time.

use throng_engine::geometry::Segment;
use throng_engine::level::content::StairKind;
use throng_engine::venue::Venue;

use crate::app::shapes::{Kind, Mesh, band};
use crate::app::theme;

/// Along the slope, in metres.
const STEP: f32 = 0.4;
const MOST_STEPS: f32 = 1000.0;

pub(super) fn draw(mesh: &mut Mesh, venue: &Venue, time: f64, is_plan: bool) {
    for (surface, flight) in (0..).zip(&venue.surfaces).filter_map(|(index, each)| Some((index, each.flight.as_ref()?)))
    {
        let Some(belt) = flight.belt else { continue };
        let ([a, b, c, d], [low, high]) = (flight.corners(), flight.ends.map(|end| end.elevation));
        let length = a.midpoint(b).distance(c.midpoint(d)).hypot(high - low);
        let steps = (length / STEP).min(MOST_STEPS);
        let shift = (belt.travelled(time) * f64::from(steps / length)).rem_euclid(1.0) as f32;
        let across = |share: f32| Segment::new(a.lerp(d, share), b.lerp(c, share));
        let height = |share: f32| low + (high - low) * share;
        mesh.surface = surface;
        for step in -1..=steps as i32 {
            let [start, middle, end] =
                [0.0, 0.5, 1.0].map(|part| ((step as f32 + shift + part) / steps).clamp(0.0, 1.0));
            let (near, far) = (across(start), across(end));
            if start == end {
                continue;
            } else if is_plan {
                mesh.level(band(near, 0.06), height(start) + 0.05, theme::BELT[1], Kind::Plain);
                continue;
            }
            let [front, back] = if flight.kind == StairKind::Stair { [middle; 2] } else { [start, end] }.map(height);
            let tread = [near.from.extend(front), near.to.extend(front), far.to.extend(back), far.from.extend(back)];
            mesh.face(tread, theme::BELT[0], Kind::Plain);
            mesh.upright(near, [front - (high - low) / steps; 2], [front; 2], theme::BELT[1]);
            mesh.level(band(near, 0.05), front + 0.012, theme::SAFETY_YELLOW, Kind::Plain);
        }
    }
}
