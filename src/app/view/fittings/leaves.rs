//! The leaves of doors, which swing open for whoever comes near.

use std::f32::consts::FRAC_PI_2;

use bevy::math::Vec2;
use throng_engine::geometry::Segment;
use throng_engine::venue::{Door, Venue};

use crate::app::frame::Frame;
use crate::app::plan::{DOOR_HEAD, has_frame};
use crate::app::shapes::Mesh;
use crate::app::theme;

/// In metres. A wider door has two leaves, and one that is too wide for two has none.
const WIDEST_LEAF: f32 = 1.25;
const THICKNESS: f32 = 0.045;
/// Above this height a leaf is a frame round a pane, so that it hides no more than the walls do.
const PANEL: f32 = 1.0;
const STILE: f32 = 0.1;

pub(super) fn draw(mesh: &mut Mesh, venue: &Venue, frame: &Frame, is_shown: impl Fn(u32) -> bool) {
    let doors = venue.doors.iter().zip(&frame.gates.doors).zip(&frame.door_swings);
    for ((door, _), swing) in doors.filter(|((door, gate), _)| gate.is_open() && has_frame(venue, door)) {
        let Door { line, way_out, .. } = door;
        let (edge, floor) = (line.edge, venue.surface(line.surface).height(line.edge.at(0.5)));
        // Forwards is to the edge's right, and an exit's door opens outwards.
        let turn = swing * if way_out.is_some_and(|way| !way.is_forward) { FRAC_PI_2 } else { -FRAC_PI_2 };
        let hinges = [(edge.from, edge.along(), turn), (edge.to, -edge.along(), -turn)];
        let count = (edge.length() / WIDEST_LEAF).ceil();
        mesh.surface = line.surface;
        for (hinge, across, turn) in hinges.get(..count as usize).filter(|_| is_shown(line.surface)).unwrap_or_default()
        {
            leaf(mesh, Segment::new(*hinge, *hinge + Vec2::from_angle(*turn).rotate(*across / count)), floor);
        }
    }
}

fn leaf(mesh: &mut Mesh, line: Segment, floor: f32) {
    let stile = STILE / line.length();
    let pieces = [
        ([0.0, 1.0], [0.0, PANEL]),
        ([0.0, stile], [PANEL, DOOR_HEAD - STILE]),
        ([1.0 - stile, 1.0], [PANEL, DOOR_HEAD - STILE]),
        ([0.0, 1.0], [DOOR_HEAD - STILE, DOOR_HEAD]),
    ];
    for ([from, to], [foot, top]) in pieces {
        let piece = Segment::new(line.at(from), line.at(to));
        mesh.wall(piece, THICKNESS, [floor + foot; 2], [floor + top; 2], [theme::LEAF; 2]);
    }
}
