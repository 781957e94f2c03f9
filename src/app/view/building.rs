//! A floor's plan: everything that lies under the people.

use bevy::math::Vec2;

use super::canvas::Canvas;
use crate::app::plan::Plan;
use crate::app::theme;
use crate::geometry::Segment;
use crate::level::content::StairKind;
use crate::venue::{Flight, Gates};

/// In points, so that a wall shows however far away it is.
const WALL_WIDTH: f32 = 1.5;

pub(super) fn paint(canvas: &Canvas, plan: &Plan, floor: u32, gates: &Gates) {
    let (venue, drawn) = (&plan.venue, &plan.floors[floor as usize]);
    let is_shown = |surface| plan.shows(floor, surface);
    // A landing by itself would float in nothing.
    if floor != plan.widest {
        canvas.fill(&plan.floors[plan.widest as usize].slab, theme::OTHER_FLOOR);
    }
    canvas.fill(&drawn.slab, theme::WALL);
    canvas.fill(&drawn.free, theme::FLOOR);
    canvas.stroke(venue.surface(floor).region.sides(), WALL_WIDTH, theme::WALL);

    for (surface, _) in venue.surfaces.iter().zip(0..).filter(|(_, index)| is_shown(*index)) {
        if let Some(flight) = &surface.flight {
            paint_flight(canvas, flight);
        }
    }
    for (area, triangles) in venue.areas.iter().zip(&plan.areas).filter(|(area, _)| is_shown(area.surface)) {
        canvas.fill(triangles, theme::MEASURE_FILL);
        canvas.dash(area.region.sides(), 1.0, theme::MEASURE);
    }
    canvas.dash(venue.lines.iter().filter(|line| is_shown(line.surface)).map(|line| line.edge), 1.5, theme::MEASURE);

    for ((exit, triangles), gate) in venue.exits.iter().zip(&plan.exits).zip(&gates.exits) {
        if is_shown(exit.surface) {
            let (fill, rim) =
                if gate.is_open() { (theme::EXIT_FILL, theme::EXIT) } else { (theme::SHUT_FILL, theme::SHUT) };
            canvas.fill(triangles, fill);
            canvas.stroke(exit.region.sides(), WALL_WIDTH, rim);
        }
    }
    for (door, gate) in venue.doors.iter().zip(&gates.doors).filter(|(door, _)| is_shown(door.line.surface)) {
        if gate.is_open() {
            canvas.dash([door.line.edge], 1.0, theme::DOOR);
        } else {
            canvas.stroke([door.line.edge], canvas.points(0.14).max(4.0), theme::SHUT);
        }
    }
}

fn paint_flight(canvas: &Canvas, flight: &Flight) {
    /// An ordinary step's height, in metres.
    const RISER: f32 = 0.175;
    /// Nearer together than this many points, treads would be a grey smear.
    const CLOSEST_TREADS: f32 = 3.0;
    let [a, b, c, d] = flight.corners();
    canvas.fill(&[[a, b, c], [a, c, d]], theme::STAIR);

    let across = |share: f32| Segment::new(a.lerp(d, share), b.lerp(c, share));
    let middle = Segment::new(across(0.0).at(0.5), across(1.0).at(0.5));
    let steps = match flight.kind {
        StairKind::Stair => ((flight.ends[1].elevation - flight.ends[0].elevation) / RISER).round(),
        StairKind::Ramp => 1.0,
    };
    let treads = steps.min(canvas.points(middle.length()) / CLOSEST_TREADS).clamp(1.0, 500.0) as u32;
    canvas.stroke((0..=treads).map(|tread| across(tread as f32 / treads as f32)), 1.0, theme::TREAD);
    canvas.stroke([Segment::new(a, d), Segment::new(b, c)], WALL_WIDTH, theme::WALL);

    // As on an architect's plan, the arrow points up.
    if flight.grade > 0.0 {
        let (tip, barb) = (middle.at(0.85), 0.2 * a.distance(b).min(middle.length()));
        let back = -middle.along().normalize_or_zero() * barb;
        let barbs = [0.5, -0.5].map(|radians| Segment::new(tip, tip + Vec2::from_angle(radians).rotate(back)));
        canvas.stroke(barbs.into_iter().chain([Segment::new(middle.at(0.15), tip)]), 1.2, theme::WALL);
    }
}
