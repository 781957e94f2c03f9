//! The tool for a line of gates.

use bevy_egui::egui::Key;

use super::sign::TEXT;
use super::{DrawingTool, Gesture, Sign};
use crate::app::editor::board::Board;
use crate::app::editor::model::Kind;

pub(super) struct Gate;

impl DrawingTool for Gate {
    fn kind(&self) -> Option<Kind> {
        Some(Kind::Plain("gate"))
    }

    fn key(&self) -> Option<Key> {
        None
    }

    fn gesture(&self) -> Gesture {
        Gesture::TwoPoints
    }

    fn sign(&self, sign: &Sign) {
        [-9.0, 0.0, 9.0].into_iter().for_each(|x| sign.line(&[[x, -7.0], [x, 7.0]], 3.2, TEXT));
        sign.line(&[[-9.0, 0.0], [9.0, 0.0]], 1.0, TEXT);
    }

    fn hint(&self, board: &Board) -> Option<String> {
        board.sketch.is_empty().then(|| "Drag from wall to wall. It gets as many lanes as fit.".to_owned())
    }
}
