//! The tool for smoke.

use bevy_egui::egui::Key;

use super::sign::{FAINT, TEXT};
use super::{DrawingTool, Gesture, Sign, step_name};
use crate::app::editor::board::Board;
use crate::app::editor::model::{Figure, Kind, number};

pub(super) struct Smoke;

const KIND: Kind = Kind::Plain("smoke");

impl DrawingTool for Smoke {
    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn key(&self) -> Option<Key> {
        None
    }

    fn gesture(&self) -> Gesture {
        Gesture::Area
    }

    fn sign(&self, sign: &Sign) {
        sign.dot([-5.0, 2.5], 4.2, FAINT);
        sign.dot([5.0, 2.0], 4.6, FAINT);
        sign.dot([0.0, -2.5], 5.4, TEXT);
        sign.dot([0.0, 3.5], 3.6, TEXT);
    }

    fn hint(&self, board: &Board) -> Option<String> {
        board
            .sketch
            .is_empty()
            .then(|| "Drag where it starts. How it spreads is a scenario that you set, and no prediction.".to_owned())
    }

    /// Thick enough to turn people round, and from the time that the run has got to.
    fn draw(&self, board: &mut Board, figure: &Figure) {
        let starts_at = Some((10.0 * board.run_time).round() / 10.0).filter(|time| *time > 0.0);
        board.add(&step_name(KIND.noun()), |draft, floor| {
            let Some(key) = draft.add(KIND, floor, figure) else { return Vec::new() };
            for (path, value) in [("extinction", Some(2.0)), ("starts_at", starts_at), ("spread", Some(0.3))] {
                draft.set(key, path, value.map(number));
            }
            vec![key]
        });
    }
}
