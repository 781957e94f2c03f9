//! The plan in the middle of the editor: it hands the pointer to the board, and paints what comes of that.

use std::sync::Arc;

use bevy_egui::egui::{CursorIcon, Event, Modifiers, PointerButton, Popup, Pos2, Response, Sense, TextureId, Ui};

use super::pen::Pen;
use super::plan::Plan;
use super::{Desk, fire, hints, menu, overlay, people, rooms};
use crate::app::editor::board::{Board, Camera, Gesture, Pointer, Tool};
use crate::app::editor::model::{Key, Kind};
use crate::app::editor::props::{HeldProp, prop_at};
use crate::app::editor::{Pictures, Work};
use crate::app::playback::Playback;
use crate::app::theme;

pub(super) fn show(
    ui: &mut Ui,
    work: &mut Work,
    mut playback: Option<&mut Playback>,
    pictures: &mut Pictures,
    desk: &mut Desk,
) {
    let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
    if !response.rect.is_positive() {
        return;
    }
    work.board.camera.fit_into(response.rect);
    steer(&mut work.board.camera, &response);
    handle_pointer(ui, &response, &mut work.board, playback.as_deref_mut(), &mut desk.held_prop);
    menu::show(&response, work, desk);
    // An action may have asked for another view.
    work.board.camera.fit_into(response.rect);

    let (picture, status) =
        (picture(ui, work, pictures), playback.as_ref().map(|playback| Arc::clone(&playback.status)));
    let board = &work.board;
    let (pen, mut taken) = (Pen { painter: &painter, camera: board.camera }, Vec::new());
    painter.rect_filled(response.rect, 0.0, theme::BACKDROP);
    let has_loose_props = status.as_ref().is_some_and(|status| status.tick > 0);
    let texture = picture.clone().and_then(Result::ok);
    let surveyed = work.rooms.on(board.scene(), board.floor);
    let past = work.live.past.as_ref().map(|past| past.scene()).filter(|_| board.dragged.is_empty());
    let past = past.and_then(|scene| {
        Some((&**scene, scene.floor_named(&board.scene().floors.get(board.floor)?.each_copy().next()?.0)?))
    });
    let plan = Plan {
        pen: &pen,
        scene: past.map_or(board.scene(), |(scene, _)| scene),
        floor: past.map_or(board.floor, |(_, floor)| floor),
        board: past.is_none().then_some(board),
        picture: texture,
        has_loose_props,
        // That of an older drawing would show doors where there are none.
        surveyed: surveyed
            .as_ref()
            .filter(|_| work.rooms.is_of(&board.document) && board.dragged.is_empty() && past.is_none()),
    };
    plan.paint();
    // People who stand where an earlier drawing put them would only mislead.
    if let Some(status) =
        status.as_ref().filter(|status| status.tick > 0 || status.revisions.at(0) == board.document.revision())
    {
        let is_shown = people::surfaces_shown(board, status);
        fire::paint_smoke(&pen, status, &is_shown);
        people::paint(&pen, status, &is_shown);
    }
    surveyed.iter().for_each(|floor| fire::paint_cases(&pen, board, floor));
    let is_hovered = response.contains_pointer();
    overlay::selection(&pen, board, is_hovered, &mut taken);
    overlay::sketch(&pen, board, is_hovered, &mut taken);
    plan.label(&mut taken);
    surveyed.iter().filter(|_| board.dragged.is_empty()).for_each(|floor| rooms::label(&pen, floor, &mut taken));
    overlay::problems(&pen, board, &work.live.marks, work.live.is_checked(&board.document));
    if let Some(ends) =
        desk.held_prop.as_ref().zip(status).and_then(|(prop, status)| prop.tether(&status, board.pointer.at))
    {
        people::paint_tether(ui, ends.map(|end| pen.at(end)));
    }
    hints::paint(&pen, board, picture.and_then(Result::err));
    if is_hovered {
        ui.ctx().set_cursor_icon(cursor(board));
    }
    hints::standing(ui, response.rect, work, playback, true);
}

fn picture(ui: &Ui, work: &Work, pictures: &mut Pictures) -> Option<Result<TextureId, String>> {
    let file =
        work.board.document.get(Key { kind: Kind::Picture, owner: work.board.floor, index: 0 }, "file")?.text().ok()?;
    pictures.texture(ui.ctx(), &work.folder().map_or_else(|| file.into(), |folder| folder.join(file)))
}

/// The wheel zooms, and any button but the first drags the plan about.
pub(super) fn steer(camera: &mut Camera, response: &Response) {
    const SCROLL_POINTS_PER_DOUBLING: f32 = 200.0;
    if response.dragged_by(PointerButton::Secondary) || response.dragged_by(PointerButton::Middle) {
        camera.pan(response.drag_delta());
    }
    let times = response
        .ctx
        .input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_POINTS_PER_DOUBLING).exp2());
    if let Some(pivot) = response.hover_pos().filter(|_| times != 1.0) {
        camera.zoom(times.into(), pivot);
    }
}

/// Event by event, so that a quick hand loses nothing to a slow frame.
fn handle_pointer(
    ui: &Ui,
    response: &Response,
    board: &mut Board,
    mut playback: Option<&mut Playback>,
    held: &mut Option<HeldProp>,
) {
    let (context, camera) = (ui.ctx(), board.camera);
    let pointer = |place: Pos2, keys: Modifiers| Pointer {
        at: camera.on_map(place),
        has_shift: keys.shift,
        is_free: keys.command,
    };
    // A press that closes a menu does no more than that.
    let is_menu_open = Popup::is_any_open(context);
    let is_on_plan = |place: Pos2| {
        response.rect.contains(place)
            && !is_menu_open
            && context.layer_id_at(place).is_none_or(|layer| layer == ui.layer_id())
    };
    let (events, keys, latest) = ui.input(|input| (input.events.clone(), input.modifiers, input.pointer.latest_pos()));
    for event in events {
        let Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers } = event else { continue };
        if !pressed {
            board.release(pointer(pos, modifiers));
            if let Some((mut prop, playback)) = held.take().zip(playback.as_deref_mut()) {
                prop.drag(playback, board.pointer.at, true);
            }
        } else if is_on_plan(pos) {
            context.memory_mut(|memory| memory.stop_text_input());
            *held = playback.as_deref().and_then(|playback| grab_prop(board, playback, camera.on_map(pos)));
            if held.is_none() {
                board.press(pointer(pos, modifiers));
            }
        }
    }
    if let Some(place) = latest.filter(|place| board.is_held() || held.is_some() || is_on_plan(*place)) {
        board.move_to(pointer(place, keys));
    }
    if let Some((prop, playback)) = held.as_mut().zip(playback) {
        prop.drag(playback, board.pointer.at, false);
    }
}

/// While the run goes on, a prop is dragged as a body. In a pause it is redrawn like anything else.
fn grab_prop(board: &Board, playback: &Playback, point: bevy::math::DVec2) -> Option<HeldProp> {
    let status = Some(&playback.status).filter(|_| playback.is_running() && board.tool == Tool::SELECT)?;
    let is_shown = people::surfaces_shown(board, status);
    let prop = prop_at(status, point, people::PROP_REACH / board.camera.scale, |surface| is_shown[surface as usize])?;
    Some(HeldProp::new(status, prop, point))
}

fn cursor(board: &Board) -> CursorIcon {
    match board.tool.gesture() {
        Gesture::Pick if !board.dragged.is_empty() => CursorIcon::Grabbing,
        Gesture::Pick if board.handle_at().is_some() => CursorIcon::Grab,
        Gesture::Pick => CursorIcon::Default,
        _ => CursorIcon::Crosshair,
    }
}
