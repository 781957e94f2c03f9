//! Trains as they come in, stand and go. They are cut off where their track ends, as by a tunnel.

use throng_engine::geometry::Segment;
use throng_engine::venue::Venue;

use crate::app::frame::Frame;
use crate::app::plan::{BEYOND_PLATFORM, TRAIN_WIDTH, beside_platform};
use crate::app::shapes::{Kind, Mesh, band};
use crate::app::theme;

/// In metres.
const CARRIAGE: f32 = 20.0;
const COUPLING: f32 = 0.25;
const DOOR_HEIGHT: f32 = 1.95;

pub(super) fn draw(mesh: &mut Mesh, venue: &Venue, frame: &Frame, is_plan: bool) {
    for (train, approach) in venue.trains.iter().zip(&frame.trains).filter_map(|(train, at)| Some((train, (*at)?))) {
        let (exit, edge, length) = (&venue.exits[train.exit], train.edge, train.edge.length());
        let level = venue.surface(exit.surface).height(edge.at(0.5));
        // It brakes and speeds up evenly.
        let shift = approach * approach.abs() * (length + BEYOND_PLATFORM);
        let part = |metres: [f32; 2]| {
            let [from, to] = metres.map(|end| (end + shift).clamp(-BEYOND_PLATFORM, length + BEYOND_PLATFORM) / length);
            (from < to).then(|| Segment::new(edge.at(from), edge.at(to)))
        };
        let count = (length / CARRIAGE).ceil();
        let spans = (0..count as u32)
            .map(|car| [car as f32 * length / count + COUPLING, (car + 1) as f32 * length / count - COUPLING]);
        mesh.surface = exit.surface;
        for middle in spans.filter_map(part).map(|span| beside_platform(span, TRAIN_WIDTH / 2.0 + 0.06)) {
            if is_plan {
                mesh.level(band(middle, TRAIN_WIDTH), level + 0.02, theme::TRAIN, Kind::Plain);
                mesh.level(band(middle.extended(-0.12), TRAIN_WIDTH - 0.3), level + 0.03, theme::ROW, Kind::Plain);
                continue;
            }
            let bands = [
                (-0.15, 0.35, theme::TRAIN),
                (0.35, 1.0, theme::WALL_FACE),
                (1.0, 1.7, theme::WINDOW),
                (1.7, 2.15, theme::WALL_FACE),
            ];
            for (foot, top, colour) in bands {
                mesh.wall(middle, TRAIN_WIDTH, [level + foot; 2], [level + top; 2], [colour, theme::STEEL]);
            }
        }
        let colour = match approach {
            0.0 if is_plan => theme::EXIT_FILL,
            0.0 => theme::RUBBER,
            _ => theme::TRAIN,
        };
        for doorway in &exit.doorways {
            let [one, other] = [doorway.from, doorway.to].map(|end| edge.share_of(end) * length);
            let Some(door) = part([one.min(other), one.max(other)]) else { continue };
            if is_plan {
                mesh.level(band(beside_platform(door, 0.15), 0.3), level + 0.04, colour, Kind::Plain);
            } else {
                mesh.wall(beside_platform(door, 0.07), 0.08, [level; 2], [level + DOOR_HEIGHT; 2], [colour; 2]);
            }
        }
    }
}
