//! The editor, used as a hand would use it, but with no window.

mod building;
mod drawing;
mod files;
mod fire;
mod running;
mod scenarios;
mod sequences;
mod transport;

use std::path::Path;
use std::time::{Duration, Instant};

use bevy::math::DVec2;
use bevy_egui::egui::{Pos2, Rect, Vec2};
use throng_engine::{Level, Simulation};

use super::board::{Board, Pointer, Snapping, Tool};
use super::model::{Document, Key, Kind};
use super::store::Store;
use super::{Editor, Work};
use crate::app::levels::Source;
use crate::app::playback::Playback;
use crate::app::session::Session;

/// Each form that the format allows for a list, a table or a shape, with comments in awkward places.
const ODD_FORMS: &str = r#"# The heading.
exit = [ # Ways out.
  { shape = { rect = [19, 0, 20, 2] } }, # East.
  # West.
  { shape = [[0, 0], [1, 0], [1, 2], [0, 2]] }
]
line = [{ edge = [[5, 0], [5, 10]] }, { id = 'second', edge = [[6.0, 0], [6, 1_0]] }]

[[floor]]
id = 'hall'   # Its only floor.
walkable = 'GEOMETRYCOLLECTION (polygon ((0 0, 20 0, 20 10, 0 10, 0 0), (8 4, 9 4, 9 5, 8 4)), POLYGON ((20 0, 24 0, 24 4, 20 0)))'

[[crowd]]
positions = [[2, 5], [3, 5], [4, 7]]
exit = "exit-2"
speed.normal = [1.3, 0.1]

[[floor.walls]] # Far from its floor.
points = [[12, 0], [12, 10]]

[[floor.obstacles]]
circle = [15, 5, 0.5]

[[door]]
edge = [[12, 4], [12, 5]]
width = 1.6 # Widened.

[[crowd]]
count = 12
[crowd.shape]
rect = [13, 6, 19, 9]
[crowd.groups]
size = 3
# The end.
"#;

fn board(text: &str) -> Board {
    let mut board = Board::new(Document::new(text), Snapping::default());
    // Only handles that are in sight can be pulled.
    board.camera.rect = Rect::from_center_size(Pos2::ZERO, Vec2::splat(1e4));
    board
}

fn at([x, y]: [f64; 2]) -> Pointer {
    Pointer { at: DVec2::new(x, y), ..Pointer::default() }
}

fn drag(board: &mut Board, tool: Tool, from: [f64; 2], to: [f64; 2]) {
    board.take_tool(tool);
    board.press(at(from));
    board.release(at(to));
}

fn click(board: &mut Board, tool: Tool, place: [f64; 2]) {
    drag(board, tool, place, place);
}

fn enter(board: &mut Board, key: Key, path: &str, text: &str) {
    board.set_field(&[key], key.kind.properties().iter().find(|field| field.path == path).unwrap(), text);
}

fn first(kind: Kind) -> Key {
    Key::listed(kind, 0)
}

fn simulate(board: &Board) -> Simulation {
    let text = board.document.text();
    Simulation::new(&Level::from_text("drawn", text)).unwrap_or_else(|problems| panic!("{problems}\n{text}"))
}

struct App(Session);

impl App {
    /// With this file open in the editor, and its store in the same folder.
    fn on(path: &Path) -> Self {
        let (own, store) = (path.to_owned(), Store::in_folder(path.with_file_name("store")));
        let mut app =
            Self(Session { editor: Editor::new(store), ..Session::new(Source::new(path, move || Level::load(&own))) });
        app.0.editor.is_shown = true;
        app.wait_for(|session| session.editor.work.is_some() && !session.is_busy());
        app
    }

    fn wait_for(&mut self, is_done: impl Fn(&Session) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        self.0.update();
        while !is_done(&self.0) {
            assert!(Instant::now() < deadline, "waited in vain");
            std::thread::sleep(Duration::from_millis(2));
            self.0.update();
        }
    }

    fn settle(&mut self) {
        self.wait_for(|session| !session.is_busy());
    }

    fn work(&mut self) -> &mut Work {
        self.0.editor.work.as_mut().unwrap()
    }

    fn board(&mut self) -> &mut Board {
        &mut self.work().board
    }

    fn playback(&mut self) -> &mut Playback {
        &mut self.0.stage.as_mut().unwrap().playback
    }
}
