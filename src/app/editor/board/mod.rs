//! The drawing board: a document, and what the pointer and the keys do to it. It knows no widget.

mod actions;
mod arrange;
mod camera;
mod openings;
mod sketch;
mod snap;
mod tools;

use std::collections::BTreeMap;

use bevy::math::DVec2;

pub use self::arrange::{Alignment, Array};
pub use self::camera::Camera;
pub use self::snap::Snapping;
pub use self::tools::{Gesture, Outline, Sign, Tool};
use super::model::{Clip, Document, Draft, Figure, Handle, Key, Kind, Object, Scene};

/// How near the pointer must come to a line or a handle, in points.
const REACH: f64 = 7.0;
/// A press that moves less than this many points is a click.
const CLICK: f64 = 4.0;

pub struct Board {
    pub document: Document,
    /// The one that is shown and drawn on.
    pub floor: usize,
    pub selection: Vec<Key>,
    pub tool: Tool,
    pub options: ToolOptions,
    pub snapping: Snapping,
    pub camera: Camera,
    pub pointer: Pointer,
    /// The points placed so far of what is being drawn.
    pub sketch: Vec<DVec2>,
    /// The length being typed for its next side.
    pub typed: String,
    /// Why the last thing tried was not done, until the user has been told.
    pub complaint: Option<String>,
    /// How far a run that is under way has got, in seconds. Else 0.
    pub run_time: f64,
    hold: Option<Hold>,
    /// What a drag has reshaped so far. The document is changed only when it ends.
    pub dragged: Vec<(Key, Figure)>,
    clipboard: Vec<Clip>,
}

#[derive(Default)]
pub struct ToolOptions {
    pub outline: Outline,
    /// Those that the user has set for new things of a kind, in metres.
    pub widths: BTreeMap<Kind, f64>,
    pub array: Array,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pointer {
    pub at: DVec2,
    /// Shift: adds to a selection, and keeps to round angles.
    pub has_shift: bool,
    /// Ctrl: no snapping, and a rectangle need not stay one.
    pub is_free: bool,
}

/// The primary button is down.
#[derive(Clone, Copy)]
struct Hold {
    from: DVec2,
    has_moved: bool,
    grip: Grip,
}

#[derive(Clone, Copy, PartialEq)]
enum Grip {
    Sketch,
    Box,
    /// By this thing, and this corner of it.
    Move(Key, DVec2),
    Pull(Handle),
    /// About this point.
    Turn(DVec2),
}

impl Board {
    pub fn new(document: Document, snapping: Snapping) -> Self {
        let scene = document.scene();
        let size = |floor: &usize| -> f64 {
            scene.all(Kind::Ground).filter(|ground| ground.is_on(*floor)).map(|ground| ground.figure.area()).sum()
        };
        let floor = scene.stacked().into_iter().rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        Self {
            floor,
            selection: Vec::new(),
            tool: if scene.bounds().is_none() { Tool::ROOM } else { Tool::SELECT },
            options: ToolOptions::default(),
            snapping,
            camera: Camera::framing(scene.bounds()),
            pointer: Pointer::default(),
            sketch: Vec::new(),
            typed: String::new(),
            complaint: None,
            run_time: 0.0,
            hold: None,
            dragged: Vec::new(),
            clipboard: Vec::new(),
            document,
        }
    }

    pub fn scene(&self) -> &Scene {
        self.document.scene()
    }

    pub fn selected(&self) -> impl Iterator<Item = &Object> {
        self.selection.iter().filter_map(|key| self.scene().get(*key))
    }

    /// As the drag has it now.
    pub fn figure_of<'a>(&'a self, object: &'a Object) -> &'a Figure {
        let dragged = self.dragged.binary_search_by_key(&object.key, |(key, _)| *key);
        dragged.map_or(&object.figure, |at| &self.dragged[at].1)
    }

    /// So many points of the screen, in metres.
    fn metres(&self, points: f64) -> f64 {
        points / self.camera.scale
    }

    pub fn is_held(&self) -> bool {
        self.hold.is_some()
    }

    pub fn press(&mut self, pointer: Pointer) {
        self.pointer = pointer;
        let grip = if self.tool == Tool::SELECT { Some(self.take_hold()) } else { self.press_tool() };
        self.hold = grip.map(|grip| Hold { from: pointer.at, has_moved: false, grip });
    }

    pub fn move_to(&mut self, pointer: Pointer) {
        self.pointer = pointer;
        let click = self.metres(CLICK);
        let Some(hold) = &mut self.hold else { return };
        hold.has_moved |= hold.from.distance(pointer.at) > click;
        if let Some(hold) = self.hold.filter(|hold| hold.has_moved) {
            self.dragged = self.reshaped_by(hold);
        }
    }

    pub fn release(&mut self, pointer: Pointer) {
        self.move_to(pointer);
        match self.hold.take() {
            Some(hold) if hold.grip == Grip::Sketch => self.release_tool(hold.has_moved),
            Some(hold) => self.let_go(hold),
            None => {}
        }
    }

    /// Ends what is being drawn, or takes out the corner under the pointer, or else picks what is there. True if it
    /// is that, which asks for a menu.
    pub fn click_secondary(&mut self) -> bool {
        match self.handle_at() {
            Some(Handle::Corner(corner))
                if self.selected().any(|object| object.figure.without(corner) != object.figure) =>
            {
                self.reshape_selection("Remove a corner", |figure| figure.without(corner));
            }
            _ if !self.sketch.is_empty() => self.finish(),
            _ => {
                self.take_tool(Tool::SELECT);
                match self.under_pointer().map(|object| object.key) {
                    Some(key) if self.selection.contains(&key) => {}
                    Some(key) => self.select(key, false),
                    None => self.selection.clear(),
                }
                return true;
            }
        }
        false
    }

    /// Gives up the first of these that there is: a drag or a drawing, the tool, the selection.
    pub fn escape(&mut self) {
        if self.hold.is_some() || !self.sketch.is_empty() {
            self.cancel();
        } else if self.tool != Tool::SELECT {
            self.tool = Tool::SELECT;
        } else {
            self.selection.clear();
        }
    }

    fn cancel(&mut self) {
        (self.hold, self.sketch, self.typed, self.dragged) = Default::default();
    }

    pub fn take_tool(&mut self, tool: Tool) {
        self.cancel();
        self.tool = tool;
        if tool.kind().is_some() {
            self.selection.clear();
        }
    }

    pub fn show_floor(&mut self, floor: usize) {
        self.cancel();
        self.floor = floor;
        self.selection.clear();
    }

    /// Makes one step of the document's history.
    pub fn edit<R>(&mut self, name: &str, change: impl FnOnce(&mut Draft) -> R) -> Option<R> {
        let result = self.changing(|document| document.edit(name, change));
        if result.is_none() {
            self.complaint = Some("The file is not valid TOML. Mend it under Text first.".to_owned());
        }
        result
    }

    /// Keys go by places in the file, so they must not outlast a change that adds or removes things.
    pub fn changing<R>(&mut self, change: impl FnOnce(&mut Document) -> R) -> R {
        self.cancel();
        let keys = |scene: &Scene| scene.objects.iter().map(|object| object.key).collect::<Vec<_>>();
        let (before, result) = (keys(self.scene()), change(&mut self.document));
        if keys(self.scene()) != before {
            self.selection.clear();
        }
        self.floor = self.floor.min(self.scene().floors.len().saturating_sub(1));
        result
    }
}
