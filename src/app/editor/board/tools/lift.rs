//! The tool for lifts. It draws one landing door, which the lift has on every floor with ground there.

use bevy_egui::egui::Key;

use super::sign::TEXT;
use super::{DrawingTool, Gesture, Sign};
use crate::app::editor::board::Board;
use crate::app::editor::model::{Figure, Kind};

pub(super) struct Lift;

impl DrawingTool for Lift {
    fn kind(&self) -> Option<Kind> {
        Some(Kind::Lift)
    }

    fn key(&self) -> Option<Key> {
        None
    }

    fn gesture(&self) -> Gesture {
        Gesture::TwoPoints
    }

    fn sign(&self, sign: &Sign) {
        sign.frame(1.6, TEXT);
        sign.solid(&[[-7.0, 2.5], [-4.0, -3.0], [-1.0, 2.5]], TEXT);
        sign.solid(&[[1.0, -2.5], [7.0, -2.5], [4.0, 3.0]], TEXT);
    }

    fn usual_width(&self) -> Option<f64> {
        Some(1.1)
    }

    fn hint(&self, board: &Board) -> Option<String> {
        let words =
            "Click a wall or the floor’s outline, where its door is. It stops on every floor that has ground there.";
        board.sketch.is_empty().then(|| words.to_owned())
    }

    fn found(&self, board: &Board) -> Vec<Figure> {
        Vec::from_iter(board.width().and_then(|width| board.opening_at(board.pointer.at, width, Kind::Lift)))
    }

    fn press(&self, board: &mut Board) -> bool {
        self.found(board).pop().map(|door| self.draw(board, &door)).is_some()
    }
}
