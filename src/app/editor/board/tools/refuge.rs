//! The tool for refuges.

use bevy_egui::egui::Key;

use super::sign::GOOD;
use super::{DrawingTool, Gesture, Sign};
use crate::app::editor::model::Kind;

pub(super) struct Refuge;

impl DrawingTool for Refuge {
    fn kind(&self) -> Option<Kind> {
        Some(Kind::Plain("refuge"))
    }

    fn key(&self) -> Option<Key> {
        None
    }

    fn gesture(&self) -> Gesture {
        Gesture::Area
    }

    fn sign(&self, sign: &Sign) {
        sign.patch(GOOD);
        sign.dot([-1.5, -3.8], 1.4, GOOD);
        sign.line(&[[-1.5, -2.0], [-1.5, 1.5], [2.5, 1.5], [4.0, 5.0]], 1.4, GOOD);
        sign.line(&[[-3.5, 0.0], [-4.3, 2.8], [-2.0, 5.0], [1.0, 4.2]], 1.1, GOOD);
    }
}
