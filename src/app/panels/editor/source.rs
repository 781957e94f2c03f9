//! The level's own text, for whatever has no tool, and for a file that is not TOML at all.

use std::sync::Arc;

use bevy_egui::egui::{Align2, FontId, Frame, Id, Margin, ScrollArea, TextEdit, Ui, pos2};

use super::boxes::{Target, Typing};
use crate::app::editor::Work;
use crate::app::panels::style;
use crate::app::panels::widgets::faint;

/// In bytes. A longer text would make each keystroke slow.
const LONGEST: usize = 200_000;
const GUTTER: i8 = 44;

pub(super) fn show(ui: &mut Ui, work: &mut Work, typing: &mut Option<Typing>) {
    let (id, own) = (Id::new("level's text"), Arc::clone(work.board.document.text()));
    ui.painter().rect_filled(ui.max_rect(), 0.0, style::WELL);
    Frame::new().inner_margin(8).show(ui, |ui| {
        if own.len() > LONGEST {
            ui.label("This level is too long to show here. Save it and change it in a text editor: it is reloaded.");
            return;
        }
        ui.label(faint("The file as it will be saved. What you type here takes effect on Esc, or a click elsewhere."));
        let typed = typing.as_ref().filter(|typing| typing.is_in(id));
        let mut text = typed.map_or_else(|| own.to_string(), |typing| typing.text.clone());
        ScrollArea::vertical().id_salt("text").auto_shrink(false).show(ui, |ui| {
            let frame = Frame::new().inner_margin(Margin { left: GUTTER, ..Margin::same(4) });
            let edit = TextEdit::multiline(&mut text).id(id).code_editor().frame(frame).desired_rows(30);
            let output = edit.desired_width(f32::INFINITY).show(ui);
            let (mut line, mut is_start) = (1, true);
            for row in &output.galley.rows {
                let place = pos2(output.galley_pos.x - 10.0, output.galley_pos.y + row.pos.y);
                if is_start && ui.clip_rect().expand(20.0).contains(place) {
                    let is_at_fault = work.live.marks.iter().any(|mark| mark.line == Some(line));
                    let ink = if is_at_fault { style::ERROR } else { style::OFF };
                    ui.painter().text(place, Align2::RIGHT_TOP, line, FontId::monospace(style::SMALL), ink);
                }
                is_start = row.ends_with_newline;
                line += usize::from(is_start);
            }
            if output.response.changed() {
                *typing = Some(Typing::new(&output.response, Target::WholeText, text, work));
            }
        });
    });
}
