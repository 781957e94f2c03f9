//! The tool for alarms. One has no place on the plan, and is found in the list of a floor's things.

use bevy_egui::egui::Key;

use super::sign::TEXT;
use super::{DrawingTool, Gesture, Sign};
use crate::app::editor::board::Board;
use crate::app::editor::model::{Figure, Kind};

pub(super) struct Alarm;

impl DrawingTool for Alarm {
    fn kind(&self) -> Option<Kind> {
        Some(Kind::Plain("alarm"))
    }

    fn key(&self) -> Option<Key> {
        None
    }

    fn gesture(&self) -> Gesture {
        Gesture::TwoPoints
    }

    fn sign(&self, sign: &Sign) {
        sign.solid(&[[-6.0, 4.0], [-4.5, -4.0], [0.0, -8.0], [4.5, -4.0], [6.0, 4.0]], TEXT);
        sign.line(&[[-8.5, 4.0], [8.5, 4.0]], 1.8, TEXT);
        sign.dot([0.0, 7.0], 1.8, TEXT);
    }

    fn hint(&self, _: &Board) -> Option<String> {
        Some("Click anywhere to add an alarm for the building. Then give it a time, floors or phases.".to_owned())
    }

    fn press(&self, board: &mut Board) -> bool {
        self.draw(board, &Figure::default());
        true
    }
}
