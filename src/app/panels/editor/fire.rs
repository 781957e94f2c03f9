//! Over the plan: the run's smoke, and the meshes and walls of each FDS case.

use bevy::math::{DVec2, Vec3};
use bevy_egui::egui::{Color32, Mesh};

use super::pen::{Pen, see_through};
use crate::app::editor::board::Board;
use crate::app::editor::fire::FIRE;
use crate::app::editor::model::Figure;
use crate::app::editor::rooms::SurveyedFloor;
use crate::app::run::Status;
use crate::app::theme;

/// `is_shown` is by surface.
pub(super) fn paint_smoke(pen: &Pen, status: &Status, is_shown: &[bool]) {
    let (Some(smoke), mut mesh) = (&status.frame.smoke, Mesh::default()) else { return };
    for corner in &smoke.corners {
        let (place, [red, green, blue, opacity]) = (Vec3::from(corner.point).truncate(), corner.colour);
        // The view blends as colours are written, and the window in linear light, where as much would hide less.
        let opacity = 1.0 - (1.0 - f32::from(opacity) / 255.0).powi(2);
        mesh.colored_vertex(
            pen.at(status.plan.venue.on_map(place)),
            see_through(Color32::from_rgb(red, green, blue), opacity),
        );
    }
    let is_here = |corner: &&u32| is_shown.get(smoke.corners[**corner as usize].surface as usize) == Some(&true);
    mesh.indices.extend(smoke.indices.iter().filter(is_here));
    pen.painter.add(mesh);
}

/// As they are at head height, and where a drag has taken them.
pub(super) fn paint_cases(pen: &Pen, board: &Board, floor: &SurveyedFloor) {
    const MOST_WALLS: usize = 20_000;
    let (Some(kind), venue) = (FIRE.element(), &floor.survey.venue) else { return };
    let ink = theme::ink_and_fill(kind).0;
    for object in board.scene().all(FIRE) {
        let Some(case) = floor.survey.fires.iter().find(|case| case.id == object.name) else { continue };
        let origin = board.figure_of(object).points().next().unwrap_or_default();
        let head = f64::from(venue.surface(floor.surface).elevation) + 1.6 - case.elevation;
        let at_head = |[x, y, z]: &[[f64; 2]; 3]| {
            let [low, high] = [0, 1].map(|end| origin + DVec2::new(x[end], y[end]));
            ((z[0]..=z[1]).contains(&head) && pen.camera.sees([low, high])).then(|| Figure::rectangle(low, high))
        };
        case.meshes.iter().filter_map(at_head).for_each(|mesh| pen.outline(&mesh, 1.0, see_through(ink, 0.6)));
        for wall in case.obstructions.iter().filter_map(at_head).take(MOST_WALLS) {
            wall.sides().for_each(|side| pen.line(side, 1.5, ink));
        }
        pen.painter.circle(pen.at(origin), 7.0, Color32::WHITE, (2.5, ink));
    }
}
