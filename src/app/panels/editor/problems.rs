//! What `throng check` would say of the drawing. A click on a problem goes to its place.

use bevy_egui::egui::{Color32, CursorIcon, Frame, RichText, ScrollArea, Sense, Ui};

use crate::app::editor::Work;
use crate::app::editor::marks::Mark;
use crate::app::panels::style;
use crate::app::panels::widgets::{caption, faint, line};

pub(super) fn show(ui: &mut Ui, work: &mut Work) {
    let (Work { board, live, .. }, mut clicked) = (work, None);
    let (document, marks) = (&board.document, &live.marks);
    let is_all_to_do = !marks.is_empty() && marks.iter().all(|mark| mark.is_to_do);
    ui.add_space(4.0);
    line(ui, 22.0, caption(if is_all_to_do { "Still to draw" } else { "Problems" }), |ui| {
        ui.label(faint(if live.is_checked(document) { "" } else { "Checking…" }))
    });
    if marks.is_empty() && live.is_sound(document) {
        ui.label(RichText::new("None. The level is ready to run.").color(style::GOOD));
    }
    ScrollArea::vertical().id_salt("problems").auto_shrink(false).show(ui, |ui| {
        for (index, mark) in marks.iter().enumerate() {
            let card = Frame::new().fill(style::WELL).corner_radius(6).inner_margin(8).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.spacing_mut().item_spacing.y = 2.0;
                let number = if mark.place.is_some() { format!("{}. ", index + 1) } else { String::new() };
                let line = mark.line.filter(|_| mark.key.is_none() && !mark.is_to_do);
                let line = line.map(|line| format!("Line {line}: ")).unwrap_or_default();
                ui.label(RichText::new(format!("{number}{line}{}", mark.cause)).size(12.5).color(colour(mark)));
                ui.label(faint(&mark.remedy));
            });
            let response = ui.interact(card.response.rect, ui.id().with(index), Sense::click());
            // The marks of an older revision may point at the wrong thing.
            if mark.key.is_some()
                && live.is_checked(document)
                && response.on_hover_cursor(CursorIcon::PointingHand).clicked()
            {
                clicked = Some(mark);
            }
        }
    });
    if let Some(mark) = clicked {
        mark.floors
            .first()
            .filter(|_| !mark.floors.contains(&board.floor))
            .into_iter()
            .for_each(|floor| board.show_floor(*floor));
        mark.key.into_iter().for_each(|key| board.go_to(key, false));
        mark.place.into_iter().for_each(|place| board.camera.bring_into_sight(place));
    }
}

fn colour(mark: &Mark) -> Color32 {
    match (mark.is_to_do, mark.is_warning) {
        (true, _) => style::TEXT,
        (_, true) => style::WARNING,
        _ => style::ERROR,
    }
}
