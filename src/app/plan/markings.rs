//! What is marked on the floor: zones, counting lines, waypoints, doorways and their directions.

use bevy_egui::egui::Color32;
use throng_engine::geometry::Segment;
use throng_engine::venue::{Door, DoorRole, Region, Venue};

use super::scenery::Scenery;
use crate::app::shapes::{Kind, Pen};
use crate::app::theme;

/// In metres.
const ABOVE_FLOOR: f32 = 0.008;

pub(super) fn draw(scenery: &mut Scenery, venue: &Venue) {
    for zone in &venue.zones {
        let (ink, fill) = theme::ink_and_fill(zone.kind);
        patch(scenery, venue, (zone.surface, &zone.region), fill);
        zone.region.sides().for_each(|side| dash(scenery, venue, (zone.surface, side), ink));
    }
    for place in venue.waypoints.iter().map(|waypoint| &waypoint.place) {
        patch(scenery, venue, (place.surface, &place.region), theme::WAYPOINT_FILL);
    }
    venue.lines.iter().for_each(|line| dash(scenery, venue, (line.surface, line.edge), theme::MEASURE));
    for Door { line, control, role, .. } in venue.doors.iter().filter(|door| !venue.is_of_a_train(door)) {
        let is_barred = control.only.as_ref().is_some_and(|only| only.is_empty());
        let colour = if control.only.is_some() { theme::MEASURE } else { theme::DOOR };
        if *role == DoorRole::Door || control.only.is_some() {
            dash(scenery, venue, (line.surface, line.edge), colour);
        }
        // The end of a one-way stair that nobody gets on at is where they come off.
        if control.is_one_way || is_barred {
            arrow(
                scenery,
                venue,
                (line.surface, if is_barred { line.edge.reversed() } else { line.edge }),
                theme::WALL,
            );
        }
    }
}

/// Across an edge, from its left to its right.
fn arrow(scenery: &mut Scenery, venue: &Venue, (surface, edge): (u32, Segment), colour: Color32) {
    /// In metres.
    const HALF_LENGTH: f32 = 0.45;
    let (middle, way) = (edge.at(0.5), -edge.left() * HALF_LENGTH);
    for tail in [-way, (way + way.perp()) * 0.45, (way - way.perp()) * 0.45] {
        let line = Segment::new(middle + tail, middle + way);
        let stroke = Pen::new(1.6, colour).along(surface, line, |at| venue.surface(surface).height(at));
        scenery.flat_lines.push(stroke);
        scenery.solid_lines.push(stroke);
    }
}

fn patch(scenery: &mut Scenery, venue: &Venue, (surface, region): (u32, &Region), colour: Color32) {
    scenery.turn_to(surface);
    for mesh in [&mut scenery.flat, &mut scenery.solid] {
        mesh.fill(&region.polygons, |at| venue.surface(surface).height(at) + ABOVE_FLOOR, colour, Kind::Walked);
    }
}

fn dash(scenery: &mut Scenery, venue: &Venue, (surface, line): (u32, Segment), colour: Color32) {
    let stroke = Pen::new(1.2, colour).dashed().along(surface, line, |at| venue.surface(surface).height(at));
    scenery.flat_lines.push(stroke);
    scenery.solid_lines.push(stroke);
}
