//! The words at the edges of the plan: what to do next, where the pointer is, and how the run stands.

use bevy_egui::egui::{Align2, Color32, FontId, Rect, RichText, Ui, vec2};
use throng_engine::level::printable;

use super::boxes::metres;
use super::pen::Pen;
use crate::app::editor::Work;
use crate::app::editor::board::{Board, Outline};
use crate::app::editor::live::Standing;
use crate::app::editor::marks::sentence;
use crate::app::panels::notice::banner;
use crate::app::panels::style;
use crate::app::playback::Playback;
use crate::app::theme;

const INSET: f32 = 10.0;

pub(super) fn paint(pen: &Pen, board: &Board, trouble: Option<String>) {
    let (painter, rect) = (pen.painter, pen.camera.rect.shrink(INSET));
    let (at, step) = (board.pointer.at, metres(board.grid_step()));
    let floor = board.scene().floors.get(board.floor).map(|floor| printable(&floor.id)).unwrap_or_default();
    let place = format!("{floor}  ·  x {:.2}  y {:.2}  ·  grid {step} m", at.x, at.y);
    pen.card(rect.left_top(), Align2::LEFT_TOP, place, [theme::FAINT_INK, Color32::WHITE], &mut Vec::new());

    let (padding, words) = (vec2(12.0, 6.0), trouble.unwrap_or_else(|| next_step(board)));
    let galley = painter.layout(words, FontId::proportional(13.0), Color32::WHITE, rect.width() - 2.0 * padding.x);
    let card = Align2::CENTER_BOTTOM.anchor_size(rect.center_bottom(), galley.size() + 2.0 * padding);
    painter.rect_filled(card, 6.0, style::PANEL);
    painter.galley(card.min + padding, galley, Color32::WHITE);
}

fn next_step(board: &Board) -> String {
    let words = match (board.outline(), board.sketch.len()) {
        (Some(Outline::Rectangle), 0) => "Drag from one corner to the other. Or click a corner, and type a size.",
        (Some(Outline::Rectangle), _) => {
            "Click the other corner, or type a size such as 12x8 and press Enter. Esc cancels."
        }
        (Some(Outline::Circle), 0) => "Drag from the centre to the rim.",
        (Some(Outline::Circle), _) => "Click the rim, or type a radius and press Enter. Esc cancels.",
        (_, 0) if board.takes_many_points() => "Click each corner in turn.",
        _ if board.takes_many_points() => {
            "Click the next corner, or type a length. Enter or a double click ends it, and Esc cancels."
        }
        (_, 0) => "Drag from one end to the other.",
        _ => "Click the other end, or type a length and press Enter. Esc cancels.",
    };
    board.tool.hint(board).unwrap_or_else(|| words.to_owned())
}

/// Nothing while the run is of the level as it is drawn.
pub(super) fn standing(ui: &Ui, view: Rect, work: &Work, playback: Option<&mut Playback>, is_editing: bool) {
    let Some(playback) = playback else { return };
    let standing = work.live.standing(&work.board.document, playback);
    let refusal =
        playback.status.revisions.refused.as_ref().and_then(|(_, why)| Some(sentence(&why.iter().next()?.cause)));
    let (words, colour) = match standing {
        Standing::InStep => return,
        Standing::Rewound if !is_editing => return,
        Standing::Rewound => {
            let status = &playback.status;
            let last = status.record.time_of(status.revisions.from(u64::MAX)[0].tick);
            (format!("The level is drawn as it is at this time. Its last change comes at {last:.1} s."), style::FAINT)
        }
        Standing::CatchingUp if is_editing => return,
        Standing::CatchingUp => ("Bringing the run up to date…".to_owned(), style::FAINT),
        Standing::Faulty => ("The level has errors, so nothing runs until they are mended.".to_owned(), style::WARNING),
        Standing::NeedsRestart => {
            (format!("This run cannot take the change. {}", refusal.unwrap_or_default()), style::WARNING)
        }
    };
    let can_restart = matches!(standing, Standing::NeedsRestart | Standing::Rewound);
    banner(ui, view, "standing", |ui| {
        ui.label(RichText::new(words).size(style::SMALL).color(colour));
        if can_restart && ui.button("Restart with it").clicked() {
            playback.restart();
        }
    });
}
