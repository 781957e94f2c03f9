//! The tools for stairs, ramps, escalators and moving walkways.

use bevy::math::DVec2;
use bevy_egui::egui::Key;
use throng_engine::level::printable;

use super::sign::TEXT;
use super::{DrawingTool, Gesture, Sign, step_name};
use crate::app::editor::board::Board;
use crate::app::editor::model::{Figure, FlightKind, Form, Kind};

pub(super) struct Flight(pub FlightKind);

impl DrawingTool for Flight {
    fn kind(&self) -> Option<Kind> {
        Some(Kind::Stair)
    }

    fn key(&self) -> Option<Key> {
        [Some(Key::S), Some(Key::M), None, None][self.0 as usize]
    }

    fn gesture(&self) -> Gesture {
        Gesture::TwoPoints
    }

    fn sign(&self, sign: &Sign) {
        let steps = [-10.0, -5.0, 0.0, 5.0].map(|x| [[x, -3.0 - x], [x + 5.0, -3.0 - x]]);
        match self.0 {
            FlightKind::Stair => sign.line(steps.as_flattened(), 1.8, TEXT),
            FlightKind::Ramp => sign.solid(&[[-10.0, 6.0], [10.0, -5.0], [10.0, 6.0]], TEXT),
            FlightKind::Escalator => {
                sign.line(&[[-11.0, 6.0], [-5.0, 6.0], [5.0, -4.0], [11.0, -4.0]], 3.4, TEXT);
                sign.line(&[[-3.0, 1.0], [-3.0, -4.0]], 2.4, TEXT);
                sign.dot([-3.0, -7.0], 1.8, TEXT);
            }
            FlightKind::Walkway => {
                sign.line(&[[-11.0, 6.0], [11.0, 6.0]], 3.0, TEXT);
                [-5.0, 1.0].into_iter().for_each(|x| sign.line(&[[x, -6.0], [x + 4.0, -2.0], [x, 2.0]], 1.6, TEXT));
            }
        }
    }

    fn name(&self) -> &'static str {
        self.0.noun()
    }

    fn purpose(&self) -> &'static str {
        match self.0 {
            FlightKind::Stair => Kind::Stair.element().map_or("", |stair| stair.purpose),
            FlightKind::Ramp => "A slope between two floors.",
            FlightKind::Escalator => "A moving stair. It runs up until its One way is changed.",
            FlightKind::Walkway => "A moving walkway along a floor.",
        }
    }

    fn usual_width(&self) -> Option<f64> {
        Some(if self.0.has_belt() { 1.0 } else { 1.5 })
    }

    fn hint(&self, board: &Board) -> Option<String> {
        Some(self.next_step(board))
    }

    fn between(&self, board: &Board, [foot, head]: [DVec2; 2]) -> Figure {
        let half = (head - foot).perp().normalize_or_zero() * board.width().unwrap_or_default() / 2.0;
        Figure::new(Form::Flight, [foot + half, foot - half, head - half, head + half])
    }

    fn draw(&self, board: &mut Board, figure: &Figure) {
        let noun = self.name().to_lowercase();
        let Some([lower, upper]) = self.floors(board) else {
            board.complaint = Some(format!("The {noun} needs two floors to join. Add another floor first."));
            return;
        };
        board.add(&step_name(&noun), |draft, _| {
            let Some(key) = draft.add_named(Kind::Stair, &noun, lower, figure) else { return Vec::new() };
            draft.set(key, "upper.floor", draft.ids(Kind::Floor).get(upper).map(Into::into));
            draft.set(key, "kind", (self.0 != FlightKind::Stair).then(|| noun.as_str().into()));
            draft.set(key, "one_way", self.0.has_belt().then(|| "up".into()));
            vec![key]
        });
    }
}

impl Flight {
    /// The floors at the foot and the head of a new one: this and the next up, or on the top one the next down.
    fn floors(&self, board: &Board) -> Option<[usize; 2]> {
        let (floor, scene) = (board.floor, board.scene());
        if self.0 == FlightKind::Walkway {
            return Some([floor; 2]);
        }
        let own_copies = scene.floors.get(floor).filter(|floor| floor.copies > 1).map(|_| floor);
        let up = own_copies.or(scene.beside(floor, 1)).map(|above| [floor, above]);
        up.or_else(|| Some([scene.beside(floor, -1)?, floor]))
    }

    fn next_step(&self, board: &Board) -> String {
        if self.0 == FlightKind::Walkway {
            return "Drag from where people get on to where they get off. Leave free floor beyond each end.".to_owned();
        }
        let Some(ends) = self.floors(board) else {
            return "It needs a second floor to lead to. Press Add or Copy in the list of floors.".to_owned();
        };
        let [lower, upper] = ends.map(|floor| printable(&board.scene().floors[floor].id));
        match board.sketch.len() {
            0 => format!("Drag from its foot on “{lower}” to its head on “{upper}”. Leave free floor beyond each end."),
            _ => format!("Click its head on “{upper}”, or type its length and press Enter. Esc cancels."),
        }
    }
}
