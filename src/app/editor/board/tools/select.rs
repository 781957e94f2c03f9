//! The tool that picks things, and drags them about.

use bevy::math::DVec2;
use bevy_egui::egui;

use super::sign::TEXT;
use super::{DrawingTool, Gesture, Sign, Tool};
use crate::app::editor::board::snap::at_round_angle;
use crate::app::editor::board::{Board, Grip, Hold, REACH};
use crate::app::editor::model::{Figure, Form, Handle, Key, Kind, Object};

/// In points: the shortest side that gets a handle, and the smallest thing that gets any.
const SHORTEST_SIDE: f64 = 44.0;
const SMALLEST_THING: f64 = 14.0;
/// From the top of the selection to the knob that turns it, in points.
const KNOB_STALK: f64 = 40.0;
const ROUND_ANGLE: f64 = 15.0;

pub(super) struct Select;

impl DrawingTool for Select {
    fn kind(&self) -> Option<Kind> {
        None
    }

    fn key(&self) -> Option<egui::Key> {
        Some(egui::Key::V)
    }

    fn gesture(&self) -> Gesture {
        Gesture::Pick
    }

    fn sign(&self, sign: &Sign) {
        sign.solid(&[[-5.0, -9.0], [7.0, 2.0], [-5.0, 6.0]], TEXT);
        sign.line(&[[0.0, 2.0], [3.5, 9.0]], 2.4, TEXT);
    }

    fn name(&self) -> &'static str {
        "Select"
    }

    fn purpose(&self) -> &'static str {
        "Picks, moves and reshapes things."
    }

    fn hint(&self, board: &Board) -> Option<String> {
        let words = match board.subject().map(|object| object.key.kind) {
            _ if board.selection.iter().all(|key| key.kind == Kind::Floor) => {
                "Click something, or drag a box round several. The wheel zooms. The right button drags the plan, or opens a menu."
            }
            Some(_) if board.selected().all(Object::is_opening) => {
                "Drag it along its wall, or drag an end to widen it."
            }
            Some(Kind::Picture) => "Drag the picture to where it belongs.",
            Some(_) => "Drag it to move it, a handle to reshape it, or the knob to turn it.",
            None => "Drag to move them all, or drag the knob to turn them. Shift adds to the selection.",
        };
        Some(words.to_owned())
    }
}

impl Board {
    /// What a click would pick: a line before an area, and the smallest of the areas.
    pub fn under_pointer(&self) -> Option<&Object> {
        let (point, reach) = (self.pointer.at, self.metres(REACH));
        let rank = |object: &Object| {
            let (kind, gap) = (object.key.kind, object.figure.distance(point) - object.thickness / 2.0);
            let is_filled = kind != Kind::Ground && (kind != Kind::Picture || self.selection.contains(&object.key));
            let is_inside = is_filled && object.covered().contains(point);
            let size = || object.covered().area();
            match (kind, object.figure.form) {
                (Kind::Picture, _) => is_inside.then_some((6, 0.0)),
                // Such an exit is picked from the list, and its door on the plan.
                _ if !object.through.is_empty() => None,
                (Kind::Stairwell, _) => is_inside.then_some((3, reach)),
                // A lone point, such as the origin of a fire, would else be lost under whatever has a corner there.
                (Kind::Plain(_), Form::Dots) if gap <= reach => Some((0, -1.0)),
                (_, Form::Edge) if gap <= reach => Some((0, gap)),
                (Kind::Wall, _) if gap <= 0.0 => Some((1, gap)),
                (Kind::Prop | Kind::Exit | Kind::Obstacle | Kind::Stair, _) if is_inside => Some((2, size())),
                (Kind::Ground, _) => (gap <= reach).then_some((4, gap)),
                _ if gap <= reach => Some((3, gap)),
                _ => is_inside.then(|| (5, size())),
            }
        };
        let near = self.scene().on(self.floor).filter(|object| object.is_near(point, reach));
        let ranked = near.filter_map(|object| Some((rank(object)?, object)));
        ranked.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, object)| object)
    }

    /// The one thing that is selected. Of a room, that is its wall.
    pub fn subject(&self) -> Option<&Object> {
        match *self.selection.as_slice() {
            [only] => self.scene().get(only),
            [_, _] => self.selected().find(|object| {
                let twin = self.scene().twin(object);
                object.key.kind == Kind::Wall && twin.is_some_and(|twin| self.selection.contains(&twin.key))
            }),
            _ => None,
        }
    }

    pub fn select(&mut self, key: Key, is_added: bool) {
        let twin = self.scene().get(key).and_then(|object| self.scene().twin(object)).map(|twin| twin.key);
        let whole: Vec<Key> = [key].into_iter().chain(twin).collect();
        if !is_added {
            self.selection = whole;
        } else if self.selection.contains(&key) {
            self.selection.retain(|each| !whole.contains(each));
        } else {
            self.selection.retain(|each| !whole.contains(each) && each.kind != Kind::Floor);
            self.selection.extend(whole);
        }
    }

    pub fn handles(&self) -> Vec<Handle> {
        let is_large = |[low, high]: [DVec2; 2]| low.distance(high) >= self.metres(SMALLEST_THING);
        let has_handles = |object: &&Object| {
            object.key.kind != Kind::Picture && object.through.is_empty() && object.bounds.is_some_and(is_large)
        };
        let has_room = |handle: &Handle| match handle {
            Handle::Corner(_) => true,
            Handle::Side([from, to]) => from.distance(*to) >= self.metres(SHORTEST_SIDE),
        };
        let subject = self.subject().filter(has_handles).filter(|_| self.tool == Tool::SELECT);
        let handles = subject.into_iter().flat_map(|object| self.figure_of(object).handles());
        handles.filter(has_room).filter(|handle| self.camera.sees([handle.place(); 2])).collect()
    }

    pub fn handle_at(&self) -> Option<Handle> {
        let gap = |handle: &Handle| handle.place().distance(self.pointer.at);
        let near = self.handles().into_iter().filter(|handle| gap(handle) <= self.metres(REACH));
        near.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    pub(in crate::app::editor::board) fn selection_bounds(&self) -> Option<[DVec2; 2]> {
        Figure::bounds_of(self.selected().filter_map(|object| object.bounds).flatten())
    }

    /// The foot of the stalk, and the knob on it that turns the selection.
    pub fn knob(&self) -> Option<[DVec2; 2]> {
        let can_turn = self.tool == Tool::SELECT && self.selected().all(|object| object.key.kind != Kind::Picture);
        let [low, high] = self.selection_bounds().filter(|_| can_turn && self.dragged.is_empty())?;
        let foot = low.midpoint(high).with_y(high.y);
        Some([foot, foot + DVec2::Y * self.metres(KNOB_STALK)])
    }

    /// The corners of the box that is being dragged out.
    pub fn selecting_box(&self) -> Option<[DVec2; 2]> {
        self.hold.filter(|hold| hold.grip == Grip::Box && hold.has_moved).map(|hold| [hold.from, self.pointer.at])
    }

    /// How far the drag has moved or turned the selection, in words.
    pub fn drag_in_words(&self) -> Option<String> {
        let hold = self.hold.filter(|hold| hold.has_moved)?;
        match hold.grip {
            Grip::Move(_, corner) => {
                Some(self.shift_of(corner, hold.from)).map(|by| format!("{:+.2} m, {:+.2} m", by.x, by.y))
            }
            Grip::Turn(centre) => Some(format!("{:.0}°", self.turn_about(centre, hold.from).to_angle().to_degrees())),
            _ => None,
        }
    }

    pub(in crate::app::editor::board) fn take_hold(&mut self) -> Grip {
        let at = self.pointer.at;
        let is_on_knob = self.knob().is_some_and(|[_, knob]| knob.distance(at) <= self.metres(REACH));
        if let Some([low, high]) = self.selection_bounds().filter(|_| is_on_knob) {
            return Grip::Turn(low.midpoint(high));
        }
        if let Some(handle) = self.handle_at() {
            return Grip::Pull(handle);
        }
        let corner = |object: &Object| object.figure.points().min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)));
        let picked = self.under_pointer().and_then(|object| Some((object.key, corner(object)?)));
        let Some((key, corner)) = picked.filter(|_| !self.pointer.has_shift) else { return Grip::Box };
        if !self.selection.contains(&key) {
            self.select(key, false);
        }
        Grip::Move(key, corner)
    }

    fn shift_of(&self, corner: DVec2, from: DVec2) -> DVec2 {
        let drag = self.pointer.at - from;
        // Whole steps of the grid keep a thing that is off it in line with its neighbours.
        let shift = self.corner_near(corner + drag).map_or_else(|| self.on_grid(drag), |other| other - corner);
        if self.pointer.has_shift { at_round_angle(shift, 90.0) } else { shift }
    }

    fn turn_about(&self, centre: DVec2, from: DVec2) -> DVec2 {
        let turn = DVec2::from_angle((self.pointer.at - centre).to_angle() - (from - centre).to_angle());
        at_round_angle(turn, if self.pointer.is_free { 1.0 } else { ROUND_ANGLE })
    }

    pub(in crate::app::editor::board) fn reshaped_by(&self, Hold { from, grip, .. }: Hold) -> Vec<(Key, Figure)> {
        match grip {
            Grip::Sketch | Grip::Box => Vec::new(),
            Grip::Move(_, corner) => self.slid_opening(from).unwrap_or_else(|| {
                let shift = self.shift_of(corner, from);
                self.carried(|point| point + shift)
            }),
            Grip::Turn(centre) => {
                let turn = self.turn_about(centre, from);
                self.carried(|point| centre + turn.rotate(point - centre))
            }
            Grip::Pull(handle) => {
                let (to, is_free) = (self.snapped(self.pointer.at), self.pointer.is_free);
                let pulled = |object: &Object| match (object.figure.exactly(), handle) {
                    // An opening widens along its wall.
                    (Some([a, b]), Handle::Corner(_)) if a != b && object.is_opening() && !is_free => {
                        object.figure.pulled(handle, a + (to - a).project_onto(b - a), is_free)
                    }
                    _ => object.figure.pulled(handle, to, is_free),
                };
                self.with_fittings(self.selected().map(|object| (object.key, pulled(object))).collect())
            }
        }
    }

    /// The selection and its fittings, put somewhere else.
    pub(in crate::app::editor::board) fn carried(&self, put: impl Fn(DVec2) -> DVec2) -> Vec<(Key, Figure)> {
        let mut all =
            self.with_fittings(self.selected().map(|object| (object.key, object.figure.mapped(&put))).collect());
        for (key, figure) in &mut all {
            // What has come along goes just the same way, whether or not it overhangs its wall.
            self.scene().get(*key).into_iter().for_each(|object| *figure = object.figure.mapped(&put));
        }
        all
    }

    pub(in crate::app::editor::board) fn let_go(&mut self, hold: Hold) {
        let (dragged, has_shift) = (std::mem::take(&mut self.dragged), self.pointer.has_shift);
        match (hold.grip, hold.has_moved) {
            (Grip::Box, true) => self.select_within(hold.from, self.pointer.at),
            (Grip::Box, false) => match self.under_pointer().map(|object| object.key) {
                Some(key) => self.select(key, has_shift),
                None if has_shift => {}
                None => self.selection.clear(),
            },
            (Grip::Move(key, _), false) => self.select(key, false),
            (Grip::Move(..), true) => self.reshape("Move", &dragged),
            (Grip::Turn(_), true) => self.reshape("Turn", &dragged),
            (Grip::Pull(_), true) => self.reshape("Reshape", &dragged),
            _ => {}
        }
    }

    pub(in crate::app::editor::board) fn select_within(&mut self, one: DVec2, other: DVec2) {
        let is_within = |[low, high]: [DVec2; 2]| low.cmpge(one.min(other)).all() && high.cmple(one.max(other)).all();
        let shown = self.scene().on(self.floor).filter(|object| object.key.kind != Kind::Picture);
        let mut keys: Vec<Key> =
            shown.filter(|object| object.bounds.is_some_and(is_within)).map(|object| object.key).collect();
        keys.extend(self.selection.iter().filter(|key| self.pointer.has_shift && key.kind != Kind::Floor));
        keys.sort_unstable();
        keys.dedup();
        self.selection = keys;
    }
}
