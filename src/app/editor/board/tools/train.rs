//! The tool for trains.

use bevy_egui::egui::Key;

use super::sign::TEXT;
use super::{DrawingTool, Gesture, Sign};
use crate::app::editor::board::Board;
use crate::app::editor::model::Kind;

pub(super) struct Train;

impl DrawingTool for Train {
    fn kind(&self) -> Option<Kind> {
        Some(Kind::Plain("train"))
    }

    fn key(&self) -> Option<Key> {
        None
    }

    fn gesture(&self) -> Gesture {
        Gesture::TwoPoints
    }

    fn sign(&self, sign: &Sign) {
        sign.line(&[[-11.0, -6.0], [6.0, -6.0], [11.0, 0.0], [11.0, 4.0], [-11.0, 4.0]], 1.6, TEXT);
        [-8.0, -1.0].into_iter().for_each(|x| sign.line(&[[x, -2.0], [x + 5.0, -2.0]], 3.0, TEXT));
        [-6.0, 6.0].into_iter().for_each(|x| sign.dot([x, 6.0], 1.8, TEXT));
    }

    fn hint(&self, board: &Board) -> Option<String> {
        board.sketch.is_empty().then(|| "Drag along the edge of the platform, as far as the train is long.".to_owned())
    }
}
