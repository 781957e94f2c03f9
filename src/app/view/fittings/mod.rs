//! The parts of a building that change in a run: exits, doors and props here, and in the other files all that carries people.

mod belts;
mod cars;
mod devices;
mod leaves;
mod trains;

use geo::MapCoords;
use throng_engine::geometry::{from_coord, outline, to_coord};
use throng_engine::venue::{Door, DoorRole, Venue};

use super::layout::Layout;
use crate::app::frame::Frame;
use crate::app::shapes::{Kind, Mesh, Pen, Stroke, band};
use crate::app::theme;

/// In metres.
const ABOVE_FLOOR: f32 = 0.016;
const TOPPLED_HEIGHT: f32 = 0.06;
const DOOR_THICKNESS: f32 = 0.14;
const DOOR_HEIGHT: f32 = 1.35;

/// With `share` of the last move made.
pub(super) fn of(venue: &Venue, frame: &Frame, share: f32, layout: &Layout, is_plan: bool) -> (Mesh, Vec<Stroke>) {
    let (mut mesh, mut lines) = (Mesh::default(), Vec::new());
    for (index, exit) in venue.exits.iter().enumerate().filter(|(index, _)| !venue.is_train(*index)) {
        let (fill, rim) = if frame.is_exit_open(venue, index) {
            (theme::EXIT_FILL, theme::EXIT)
        } else {
            (theme::SHUT_FILL, theme::SHUT)
        };
        let height = |at| venue.surface(exit.surface).height(at) + ABOVE_FLOOR;
        mesh.surface = exit.surface;
        mesh.fill(&exit.mark.polygons, height, fill, Kind::Plain);
        lines.extend(exit.mark.sides().map(|side| Pen::new(1.6, rim).along(exit.surface, side, height)));
    }
    let shut = venue.doors.iter().zip(&frame.gates.doors).filter(|(_, gate)| !gate.is_open());
    for (door, _) in shut.filter(|(door, _)| !venue.is_of_a_train(door) && !is_landing_of_belt(door, venue, frame.time))
    {
        let (surface, edge) = (door.line.surface, door.line.edge);
        let foot = venue.surface(surface).height(edge.at(0.5));
        mesh.surface = surface;
        if is_plan {
            mesh.level(band(edge, DOOR_THICKNESS), foot + DOOR_THICKNESS, theme::SHUT, Kind::Plain);
            lines.push(Pen::new(4.0, theme::SHUT).along(surface, edge, |_| foot));
        } else {
            mesh.wall(edge, DOOR_THICKNESS, [foot; 2], [foot + DOOR_HEIGHT; 2], [theme::SHUT; 2]);
        }
    }
    for (prop, &(pose, is_toppled)) in venue.props.iter().zip(&frame.props) {
        let shape = prop.shape.polygons.map_coords(|at| to_coord(pose * from_coord(at)));
        let foot = venue.surface(prop.surface).height(pose.translation);
        let colour = if is_toppled { theme::FURNITURE_3D } else { theme::PROP };
        let height = if is_toppled || is_plan { TOPPLED_HEIGHT } else { prop.height };
        mesh.surface = prop.surface;
        mesh.block(&shape, [foot, foot + height], [colour; 2]);
        if is_plan {
            lines.extend(outline(&shape).map(|side| Pen::new(1.2, theme::PROP).along(prop.surface, side, |_| foot)));
        }
    }
    if !is_plan {
        leaves::draw(&mut mesh, venue, frame, |surface| layout.lift(surface).is_some() && !layout.is_glass(surface));
    }
    belts::draw(&mut mesh, venue, frame.time - f64::from(1.0 - share) * frame.time_step, is_plan);
    cars::draw(&mut mesh, venue, frame, share, is_plan);
    trains::draw(&mut mesh, venue, frame, is_plan);
    devices::draw(&mut mesh, frame, share, is_plan);
    (mesh, lines)
}

/// Nobody gets on there, but nothing stands in the way.
fn is_landing_of_belt(door: &Door, venue: &Venue, time: f64) -> bool {
    let own = venue.surfaces.iter().find(|surface| door.role == DoorRole::StairEntry && surface.id == door.line.id);
    own.and_then(|surface| surface.flight.as_ref()).is_some_and(|flight| {
        let middle = flight.ends[0].edge.at(0.5).midpoint(flight.ends[1].edge.at(0.5));
        flight.belt_velocity(time).dot(door.line.edge.at(0.5) - middle) > 0.0
    })
}
