//! The frames of doors and the signs at exits, which the fine quality draws.

use bevy::math::Vec2;
use bevy_egui::egui::Color32;
use throng_engine::geometry::Segment;
use throng_engine::venue::{Door, DoorRole, Exit, Venue};

use super::scenery::Scenery;
use crate::app::shapes::{Kind, Mesh};
use crate::app::theme;

/// In metres.
pub(in crate::app) const DOOR_HEAD: f32 = 2.05;
const POST: f32 = 0.07;
const FRAME_DEPTH: f32 = 0.16;
/// A door that is wider than this is a line across a hall, with no frame.
const WIDEST_FRAME: f32 = 4.2;
const SIGN: Vec2 = Vec2::new(0.76, 0.32);
const SIGN_DEPTH: f32 = 0.08;

pub(in crate::app) fn has_frame(venue: &Venue, door: &Door) -> bool {
    matches!(door.role, DoorRole::Door | DoorRole::Doorway)
        && door.is_in_a_wall
        && door.line.edge.length() <= WIDEST_FRAME
        && !venue.is_of_a_train(door)
}

pub(super) fn draw(scenery: &mut Scenery, venue: &Venue) {
    for door in venue.doors.iter().filter(|door| has_frame(venue, door)) {
        let (surface, edge) = (door.line.surface, door.line.edge);
        scenery.turn_to(surface);
        frame(&mut scenery.details, edge, venue.surface(surface).height(edge.at(0.5)));
    }
    for (_, exit) in venue.exits.iter().enumerate().filter(|(index, _)| !venue.is_train(*index)) {
        scenery.turn_to(exit.surface);
        signs(&mut scenery.details, venue, exit);
    }
}

fn frame(mesh: &mut Mesh, edge: Segment, floor: f32) {
    let (post, head) = (edge.along().normalize_or_zero() * POST, floor + DOOR_HEAD);
    let mut timber = |from, to, [foot, top]: [f32; 2]| {
        mesh.wall(Segment::new(from, to), FRAME_DEPTH, [foot; 2], [top; 2], [theme::DOOR_FRAME; 2]);
    };
    timber(edge.from - post, edge.from, [floor, head]);
    timber(edge.to, edge.to + post, [floor, head]);
    timber(edge.from - post, edge.to + post, [head, head + POST]);
}

/// Over each doorway that has a frame. Any other exit has one on a pole.
fn signs(mesh: &mut Mesh, venue: &Venue, exit: &Exit) {
    let foot = |at: Vec2| venue.surface(exit.surface).height(at) + DOOR_HEAD + POST;
    let is_framed = |edge: &&Segment| {
        let is_here =
            |door: &Door| door.line.surface == exit.surface && door.line.edge.at(0.5).distance(edge.at(0.5)) < POST;
        venue.doors.iter().any(|door| is_here(door) && has_frame(venue, door))
    };
    let framed: Vec<_> = exit.doorways.iter().filter(is_framed).collect();
    framed.iter().for_each(|edge| sign(mesh, edge.at(0.5), edge.along().normalize_or_zero(), foot(edge.at(0.5))));
    let longest = || exit.mark.sides().max_by(|one, other| one.length().total_cmp(&other.length()));
    if let Some(side) = exit.doorways.first().copied().or_else(longest).filter(|_| framed.is_empty()) {
        let (along, top) = (side.along().normalize_or_zero(), foot(side.from));
        let pole = Segment::new(side.from - along * POST, side.from);
        mesh.wall(pole, POST, [top - DOOR_HEAD - POST; 2], [top + SIGN.y; 2], [theme::STEEL; 2]);
        sign(mesh, side.from + along * SIGN.x / 2.0, along, top);
    }
}

/// Green, and on both faces an arrow down and a door.
fn sign(mesh: &mut Mesh, middle: Vec2, along: Vec2, foot: f32) {
    let half = along * SIGN.x / 2.0;
    mesh.wall(Segment::new(middle - half, middle + half), SIGN_DEPTH, [foot; 2], [foot + SIGN.y; 2], [theme::SIGN; 2]);
    for side in [-1.0, 1.0] {
        let face = middle + side * along.perp() * (SIGN_DEPTH / 2.0 + 0.004);
        let on = |[x, y]: [f32; 2]| (face + side * along * x).extend(foot + y);
        mesh.face([[-0.27, 0.16], [-0.16, 0.05], [-0.05, 0.16]].map(on), Color32::WHITE, Kind::Plain);
        for ([left, right], [low, high]) in [([-0.195, -0.125], [0.16, 0.27]), ([0.1, 0.25], [0.05, 0.27])] {
            mesh.face([[left, low], [right, low], [right, high], [left, high]].map(on), Color32::WHITE, Kind::Plain);
        }
    }
}
