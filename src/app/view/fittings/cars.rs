//! The cars of lifts, and their landing doors. A car is open above and glazed, so that its riders show.

use throng_engine::geometry::Segment;
use throng_engine::venue::Venue;

use crate::app::frame::Frame;
use crate::app::shapes::{Kind, Mesh, band};
use crate::app::theme;

/// In metres.
const PANEL: f32 = 0.05;
const RAIL_HEIGHT: f32 = 0.95;
const DOOR_HEIGHT: f32 = 1.3;
const CAR_HEIGHT: f32 = 2.15;

pub(super) fn draw(mesh: &mut Mesh, venue: &Venue, frame: &Frame, share: f32, is_plan: bool) {
    for pose in &frame.cars {
        let lift = &venue.lifts[pose.lift];
        let (corners, [before, now]) = (lift.cabins[pose.cabin].corners(), pose.heights);
        let floor = before + share * (now - before);
        mesh.surface = lift.stops[pose.stop].place.surface;
        mesh.level(corners, floor + 0.004, theme::CAR, Kind::Plain);
        for side in (0..4).filter(|_| !is_plan) {
            let line = Segment::new(corners[side], corners[(side + 1) % 4]);
            let mut panel = |line, [foot, top]: [f32; 2]| {
                mesh.wall(line, PANEL, [floor + foot; 2], [floor + top; 2], [theme::LIFT; 2])
            };
            panel(line, [-0.15, if side == 0 { 0.0 } else { 0.35 }]);
            panel(line, [CAR_HEIGHT - 2.0 * PANEL, CAR_HEIGHT]);
            panel(Segment::new(line.from, line.from + line.along().normalize() * PANEL), [0.0, CAR_HEIGHT]);
            if side > 0 {
                panel(line, [RAIL_HEIGHT - PANEL, RAIL_HEIGHT]);
            }
        }
    }
    for (index, lift) in venue.lifts.iter().enumerate() {
        for (stop, landing) in lift.stops.iter().enumerate() {
            let poses = || frame.cars.iter().filter(|pose| pose.lift == index);
            let mut doors: Vec<Segment> = poses().map(|pose| landing.door_of(pose.cabin)).collect();
            doors.dedup();
            mesh.surface = landing.place.surface;
            for door in doors {
                let there = poses().filter(|pose| pose.stop == stop && landing.door_of(pose.cabin) == door);
                leaves(
                    mesh,
                    door,
                    landing.elevation as f32,
                    there.map(|pose| pose.opening).fold(0.0, f32::max),
                    is_plan,
                );
            }
        }
    }
}

/// The two that part in the middle of a `door`.
fn leaves(mesh: &mut Mesh, door: Segment, level: f32, opening: f32, is_plan: bool) {
    let (shut, back) = (0.49 - 0.45 * opening, -door.left() * PANEL);
    for [from, to] in [[0.0, shut], [1.0 - shut, 1.0]] {
        let leaf = Segment::new(door.at(from) + back, door.at(to) + back);
        if is_plan {
            mesh.level(band(leaf, 2.0 * PANEL), level + PANEL, theme::LIFT, Kind::Plain);
        } else {
            mesh.wall(leaf, PANEL, [level; 2], [level + DOOR_HEIGHT; 2], [theme::STEEL, theme::LIFT]);
        }
    }
}
