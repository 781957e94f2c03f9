//! Stairs, ramps, and what stands still of escalators and moving walkways.

use bevy::math::Vec2;
use throng_engine::geometry::Segment;
use throng_engine::level::content::StairKind;
use throng_engine::venue::Flight;

use super::floors::{OUTLINE, PARAPET};
use super::scenery::{SLAB, Scenery};
use crate::app::shapes::{Kind, Pen, band};
use crate::app::theme;

/// An ordinary step's height, in metres.
const RISER: f32 = 0.175;
const MOST_STEPS: f32 = 500.0;
/// In metres.
const NOSING: f32 = 0.04;
const RAIL: f32 = 0.05;

pub(super) fn draw(scenery: &mut Scenery, surface: u32, flight: &Flight) {
    scenery.turn_to(surface);
    let [a, b, c, d] = flight.corners();
    let [low, high] = flight.ends.map(|end| end.elevation);
    let across = |share: f32| Segment::new(a.lerp(d, share), b.lerp(c, share));
    let slope = [a.extend(low), b.extend(low), c.extend(high), d.extend(high)];
    scenery.add_screen(slope);
    scenery.flat.face(slope, theme::STAIR, Kind::Walked);

    if flight.belt.is_some() {
        return draw_frame_of_belt(scenery, surface, flight);
    }
    let steps = match flight.kind {
        StairKind::Stair => ((high - low) / RISER).round().clamp(1.0, MOST_STEPS),
        StairKind::Ramp => 0.0,
    };
    if steps == 0.0 {
        scenery.solid.face(slope, theme::STAIR, Kind::Walked);
    }
    // Each tread's middle is on the slope that people walk along, so the first and the last are half treads.
    for step in (0..=steps as u32).filter(|_| steps > 0.0).map(|step| step as f32) {
        let [near, far] = [step - 0.5, step + 0.5].map(|edge| across((edge / steps).clamp(0.0, 1.0)));
        let (height, riser) = (low + (high - low) * step / steps, (high - low) / steps);
        scenery.solid.level([near.from, near.to, far.to, far.from], height, theme::STAIR, Kind::Walked);
        if step > 0.0 {
            scenery.solid.upright(near, [height - riser; 2], [height; 2], theme::RISER);
            scenery.flat.level(band(near, NOSING), height + NOSING, theme::TREAD, Kind::Plain);
        }
    }
    let pen = Pen::new(OUTLINE, theme::WALL);
    for side in [Segment::new(a, d), Segment::new(b, c)] {
        let raised = |metres: f32| [low + metres, high + metres];
        scenery.flat_lines.push(pen.along(surface, side, |at| flight.height(at)));
        scenery.solid.wall(side, RAIL, raised(-SLAB), raised(RISER), [theme::CONCRETE; 2]);
        scenery.solid.wall(side, RAIL, raised(PARAPET - RAIL), raised(PARAPET), [theme::WALL; 2]);
        scenery.clear.upright(side, raised(RISER), raised(PARAPET - RAIL), theme::GLASS);
        draw_posts(scenery, flight, side);
    }
    if flight.grade > 0.0 && flight.opening.is_none() {
        let middle = Segment::new(across(0.0).at(0.5), across(1.0).at(0.5));
        let arrow = arrow_along(middle, 0.2 * a.distance(b).min(middle.length()));
        scenery.flat_lines.extend(arrow.map(|line| pen.along(surface, line, |at| flight.height(at) + RISER)));
    }
}

/// Those that carry a rail.
fn draw_posts(scenery: &mut Scenery, flight: &Flight, side: Segment) {
    /// In metres.
    const SPACING: f32 = 1.2;
    let (bays, half) =
        ((side.length() / SPACING).ceil().min(MOST_STEPS), side.along().normalize_or_zero() * RAIL / 2.0);
    for place in (0..=bays as u32).map(|post| side.at(post as f32 / bays)) {
        let [foot, top] = [0.0, PARAPET - RAIL].map(|metres| [flight.height(place) + metres; 2]);
        scenery.details.wall(Segment::new(place - half, place + half), 0.8 * RAIL, foot, top, [theme::WALL; 2]);
    }
}

fn draw_frame_of_belt(scenery: &mut Scenery, surface: u32, flight: &Flight) {
    /// In metres: the truss under the steps, the skirt beside them, and the handrail.
    const TRUSS: f32 = 0.5;
    const SKIRT: f32 = 0.25;
    const HANDRAIL: f32 = 0.08;
    let ([a, b, c, d], [low, high]) = (flight.corners(), flight.ends.map(|end| end.elevation));
    let raised = |metres: f32| [low + metres, high + metres];
    let [foot, head] = raised(-0.5 * SLAB - 0.2 * flight.grade);
    scenery.solid.face([a.extend(foot), b.extend(foot), c.extend(head), d.extend(head)], theme::RUBBER, Kind::Plain);
    for side in [Segment::new(a, d), Segment::new(b, c)] {
        scenery.flat_lines.push(Pen::new(2.0 * OUTLINE, theme::RUBBER).along(surface, side, |at| flight.height(at)));
        scenery.solid.wall(side, HANDRAIL, raised(-TRUSS), raised(SKIRT), [theme::STEEL; 2]);
        scenery.solid.wall(side, HANDRAIL, raised(PARAPET - HANDRAIL), raised(PARAPET), [theme::RUBBER; 2]);
        scenery.clear.upright(side, raised(SKIRT), raised(PARAPET - HANDRAIL), theme::GLASS);
    }
}

/// As on an architect's plan, the arrow points up.
fn arrow_along(line: Segment, barb: f32) -> [Segment; 3] {
    let (tip, back) = (line.at(0.85), -line.along().normalize_or_zero() * barb);
    let barb = |radians: f32| Segment::new(tip, tip + Vec2::from_angle(radians).rotate(back));
    [Segment::new(line.at(0.15), tip), barb(0.5), barb(-0.5)]
}
