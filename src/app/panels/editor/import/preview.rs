//! What an import has understood of one storey, with the original under it and the doubts on top.

use bevy::math::DVec2;
use bevy_egui::egui::{
    Align2, Color32, CursorIcon, PointerButton, Response, RichText, ScrollArea, Sense, Stroke, Ui, vec2,
};
use throng_engine::level::printable;
use throng_formats::import::{Finding, OpeningKind, Role, Sheet};

use super::super::canvas::steer;
use super::super::pen::{Pen, see_through};
use super::super::plan;
use crate::app::editor::board::Camera;
use crate::app::editor::import_words::for_the_window;
use crate::app::editor::importing::{Importing, Marking, Outcome, Plan};
use crate::app::editor::model::Figure;
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, segments};
use crate::app::theme;

const ORIGINAL: Color32 = Color32::from_rgb(0xB0, 0x5A, 0xC8);
const WINDOW: Color32 = Color32::from_rgb(0x3C, 0xA8, 0xE0);
/// How near the pointer has to be to a thing, in points.
const REACH: f64 = 8.0;

/// `pointed_at` is a layer.
pub(super) fn show(ui: &mut Ui, importing: &mut Importing, pointed_at: Option<usize>, height: f32) {
    const NOTES: f32 = 96.0;
    let is_a_drawing = importing.plan.as_ref().is_some_and(|plan| plan.source.drawing().is_some());
    let has_level = matches!(importing.outcome, Some(Ok(_))) && importing.marking.is_none();
    ui.horizontal(|ui| {
        let shown = usize::from(importing.shows_drawing || !has_level);
        if let Some(picked) = segments(ui, &["The level", "The original"], Some(shown), 96.0) {
            (importing.shows_drawing, importing.marking) = (picked == 1, None);
        }
        ui.label(faint(match importing.marking {
            Some(Marking::Crop(_)) => "Drag round the plan of this storey.",
            Some(Marking::CommonPoint) => "Click the point of this storey that the others share.",
            None if importing.is_busy() => "Working…",
            None if shown == 0 => "Click a door, an exit or a window to make it the next of those.",
            None if is_a_drawing => "Point at a layer to see its lines.",
            None => "The model, cut 1 m above the floor.",
        }));
    });
    let (response, painter) =
        ui.allocate_painter(vec2(ui.available_width(), height - NOTES - 40.0), Sense::click_and_drag());
    painter.rect_filled(response.rect, 4.0, theme::BACKDROP);
    let shows_sheets = is_a_drawing && (importing.shows_drawing || !has_level);
    let bounds = if shows_sheets {
        drawn_bounds(importing)
    } else {
        made(importing).and_then(|made| made.document.scene().bounds())
    };
    // A correction moves the outline a little, and should not move the view.
    let is_alike = |[a, b]: [[DVec2; 2]; 2]| (0..2).all(|at| a[at].distance(b[at]) < 0.2 * a[0].distance(a[1]));
    importing
        .camera
        .take_if(|(framed, _)| *framed != bounds && !framed.zip(bounds).is_some_and(|both| is_alike(both.into())));
    let (_, camera) = importing.camera.get_or_insert((bounds, Camera::framing(bounds)));
    camera.fit_into(response.rect);
    steer(camera, &response);
    let pen = Pen { painter: &painter, camera: *camera };
    if shows_sheets {
        mark(importing, &pen, &response);
        sheets(importing, &pen, pointed_at);
    } else {
        storey(importing, &pen, &response);
        correct(importing, &pen, &response);
    }
    ScrollArea::vertical().id_salt("notes").max_height(NOTES).auto_shrink(false).show(ui, |ui| {
        match &importing.outcome {
            None => {}
            Some(Err(why)) => _ = ui.label(RichText::new(why).color(style::ERROR)),
            Some(Ok(Outcome { made, warnings, .. })) => {
                ui.label(format!("{}.", made.size()));
                warnings.iter().for_each(|warning| _ = ui.label(faint(warning).color(style::WARNING)));
                made.notes.iter().for_each(|note| _ = ui.label(faint(printable(&for_the_window(note)))));
            }
        }
    });
}

fn made(importing: &Importing) -> Option<&Outcome> {
    importing.outcome.as_ref()?.as_ref().ok()
}

/// The lines of the file that the storey shown is in, each with its layer.
fn drawn(importing: &Importing) -> impl Iterator<Item = (usize, &Vec<DVec2>)> {
    importing.plan.iter().flat_map(|Plan { lines, choices, .. }| {
        let shown = choices.sheets.get(importing.storey).map_or(0, |sheet| sheet.file);
        let all = lines.iter().enumerate().flat_map(|(layer, lines)| lines.iter().map(move |line| (layer, line)));
        all.filter(move |(_, (file, _))| *file == shown).map(|(layer, (_, path))| (layer, path))
    })
}

/// The drawing is shown at the size of a building, whatever its unit, since the camera's zoom has limits.
fn shrinking(importing: &Importing) -> f64 {
    const USUAL_SIZE: f64 = 50.0;
    let bounds = Figure::bounds_of(drawn(importing).flat_map(|(_, path)| path).copied());
    bounds.map(|[low, high]| USUAL_SIZE / low.distance(high)).filter(|times| times.is_normal()).unwrap_or(1.0)
}

fn drawn_bounds(importing: &Importing) -> Option<[DVec2; 2]> {
    let times = shrinking(importing);
    Figure::bounds_of(drawn(importing).flat_map(|(_, path)| path).map(|point| *point * times))
}

fn sheets(importing: &Importing, pen: &Pen, pointed_at: Option<usize>) {
    let (Some(Plan { choices, .. }), times) = (&importing.plan, shrinking(importing)) else { return };
    for (layer, path) in drawn(importing) {
        let stroke =
            if pointed_at == Some(layer) { (2.0, theme::CONTACT) } else { (1.0, ink_of(choices.roles[layer])) };
        pen.path(path.iter().map(|point| *point * times), false, Stroke::from(stroke));
    }
    let (shown, mut taken) = (choices.sheets.get(importing.storey).map(|sheet| sheet.file), Vec::new());
    for (place, Sheet { crop, common_point, .. }) in
        choices.sheets.iter().enumerate().filter(|(_, sheet)| Some(sheet.file) == shown)
    {
        if let Some([one, other]) = crop.map(|corners| corners.map(|corner| corner * times)) {
            pen.outline(
                &Figure::rectangle(one, other),
                if place == importing.storey { 2.5 } else { 1.2 },
                style::ACCENT,
            );
            let corner = pen.at(DVec2::new(one.x.min(other.x), one.y.max(other.y)));
            pen.card(
                corner,
                Align2::LEFT_BOTTOM,
                format!("Storey {}", place + 1),
                [Color32::WHITE, style::ACCENT],
                &mut taken,
            );
        }
        common_point
            .iter()
            .for_each(|point| _ = pen.painter.circle_stroke(pen.at(*point * times), 5.0, (2.0, style::ACCENT)));
    }
}

/// Takes a crop or a common point from the pointer.
fn mark(importing: &mut Importing, pen: &Pen, response: &Response) {
    let (Some(marking), Some(pointer)) = (importing.marking, response.interact_pointer_pos()) else { return };
    let times = shrinking(importing);
    let (point, reach) = (pen.camera.on_map(pointer) / times, REACH / f64::from(pen.points(1.0)) / times);
    let corners = drawn(importing).flat_map(|(_, path)| path).filter(|corner| corner.distance(point) < reach);
    let snapped =
        corners.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).map_or(point, |corner| *corner);
    let Some(sheet) = importing.plan.as_mut().and_then(|plan| plan.choices.sheets.get_mut(importing.storey)) else {
        return;
    };
    match marking {
        Marking::CommonPoint if response.clicked() => (sheet.common_point, importing.marking) = (Some(snapped), None),
        Marking::Crop(None) if response.dragged_by(PointerButton::Primary) => {
            let start = response.ctx.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
            importing.marking = Some(Marking::Crop(Some(pen.camera.on_map(start) / times)));
        }
        Marking::Crop(Some(start)) => {
            sheet.crop = Some([start, point]);
            importing.marking = Some(marking).filter(|_| !response.drag_stopped());
        }
        _ => return,
    }
    importing.shows_drawing = true;
}

/// Whether a finding is shown on a floor: the highest that is not above it, or else the lowest.
pub(super) fn is_on(finding: &Finding, outcome: &Outcome, floor: usize) -> bool {
    let is_below = |index: &usize| outcome.made.building.storeys[*index].elevation <= finding.place.z + 0.3;
    outcome.storeys().filter(is_below).last().or(outcome.storeys().next()) == Some(floor)
}

fn storey(importing: &Importing, pen: &Pen, response: &Response) {
    let Some(outcome) = made(importing) else { return };
    let Some(floor) = outcome.storeys().nth(importing.storey).or(outcome.storeys().last()) else { return };
    let (storey, scene) = (&outcome.made.building.storeys[floor], outcome.document.scene());
    let original =
        |ink| storey.original.iter().for_each(|path| pen.path(path.iter().copied(), false, Stroke::new(1.0, ink)));
    if importing.shows_drawing {
        return original(theme::INK);
    }
    if floor < scene.floors.len() {
        plan::Plan { pen, scene, floor, board: None, picture: None, has_loose_props: false, surveyed: None }.paint();
    }
    original(see_through(ORIGINAL, 0.55));
    storey.floor.windows.iter().for_each(|edge| pen.line(*edge, 3.0, WINDOW));
    // They are what most needs checking, and the original's lines would hide them.
    let exits = storey.openings().filter(|(_, kind)| *kind == OpeningKind::Exit);
    exits.for_each(|(edge, _)| pen.line(edge, 7.0, theme::EXIT));
    let (own, mut taken) = (outcome.made.findings.iter().filter(|finding| is_on(finding, outcome, floor)), Vec::new());
    own.clone()
        .for_each(|each| _ = pen.painter.circle(pen.at(each.place.truncate()), 5.0, style::WARNING, (1.5, theme::INK)));
    for finding in own {
        let place = pen.at(finding.place.truncate());
        let is_pointed_at = response.hover_pos().is_some_and(|pointer| f64::from(pointer.distance(place)) < REACH);
        let text = if is_pointed_at {
            format!("{}: {}", finding.doubt.label, printable(&finding.what))
        } else {
            finding.doubt.label.to_owned()
        };
        pen.card(place - vec2(0.0, 8.0), Align2::CENTER_BOTTOM, text, [theme::INK, style::WARNING], &mut taken);
    }
}

fn correct(importing: &mut Importing, pen: &Pen, response: &Response) {
    let pointer = response.hover_pos().filter(|_| !importing.shows_drawing);
    let found = pointer.and_then(|at| importing.opening_at(pen.camera.on_map(at), REACH / f64::from(pen.points(1.0))));
    let Some((edge, opening)) = found else { return };
    let offer = match opening.kind {
        OpeningKind::Door => "A door. Click to make it an exit",
        OpeningKind::Exit => "An exit. Click to shut it, as a window",
        OpeningKind::Window => "A window. Click to make it a door",
    };
    pen.line(edge, 5.0, style::ACCENT);
    pen.card(
        pen.at(opening.at) + vec2(0.0, 12.0),
        Align2::CENTER_TOP,
        offer.to_owned(),
        [Color32::WHITE, theme::INK],
        &mut Vec::new(),
    );
    response.ctx.set_cursor_icon(CursorIcon::PointingHand);
    if response.clicked() {
        importing.correct(opening);
    }
}

fn ink_of(role: Option<Role>) -> Color32 {
    match role {
        None => theme::NEUTRAL,
        Some(Role::Doors) => theme::PROP,
        Some(Role::Windows) => WINDOW,
        Some(Role::Stairs) => theme::TREAD,
        Some(Role::Exits) => theme::EXIT,
        Some(Role::Walls | Role::Walkable | Role::Obstacles) => theme::INK,
        Some(_) => theme::crowd_colour(0),
    }
}
