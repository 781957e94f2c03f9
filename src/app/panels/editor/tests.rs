//! The editor's widgets, clicked and typed at.

use std::path::Path;
use std::time::Duration;

use bevy::math::DVec2;
use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use throng_engine::random::{Purpose, Random};

use crate::app::editor::FileAction;
use crate::app::editor::board::{Board, Tool};
use crate::app::levels::Source;
use crate::app::run::tests::hall;
use crate::app::session::Session;

struct Window(Harness<'static, Session>);

impl Window {
    fn new() -> Self {
        let mut session = Session::new(Source::new(Path::new("hall"), || Ok(hall())));
        session.editor.is_shown = true;
        let show = |ui: &mut _, session: &mut Session| {
            session.update();
            session.show_round(ui, |_, _| None);
        };
        let mut window = Self(Harness::builder().with_size(vec2(1280.0, 900.0)).build_ui_state(show, session));
        crate::app::panels::style::apply(&window.0.ctx);
        window.settle();
        window
    }

    fn settle(&mut self) {
        self.0.run_steps(3);
        while self.0.state().is_busy() {
            std::thread::sleep(Duration::from_millis(2));
            self.0.state_mut().update();
        }
        self.0.run_steps(3);
    }

    fn board(&self) -> &Board {
        &self.0.state().editor.work.as_ref().unwrap().board
    }

    fn click(&mut self, label: &str) {
        self.0.get_by_label(label).click();
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        for (pos, pressed) in [(from, true), (to, false)] {
            self.0.hover_at(pos);
            self.0.event(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.0.step();
    }

    fn click_plan(&mut self, x: f64, y: f64) {
        let place = self.board().camera.on_screen(DVec2::new(x, y));
        self.drag(place, place);
        self.settle();
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.click(label);
        self.0.event(Event::Text(text.to_owned()));
        self.settle();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }
}

#[test]
fn what_is_typed_goes_to_the_thing_that_was_selected_and_escape_gives_it_up() {
    let mut window = Window::new();
    window.click_plan(5.0, 5.0);
    window.type_into("People box", "17");
    window.click_plan(8.0, 2.0);
    window.type_into("People box", "999");
    window.press(Modifiers::NONE, Key::Escape);
    assert_eq!(window.board().selection.len(), 1);
    window.type_into("People box", "4");
    window.press(Modifiers::NONE, Key::Enter);
    let counts: Vec<f64> = window.board().scene().objects.iter().filter_map(|object| object.count).collect();
    assert_eq!(counts, [17.0, 4.0]);
    let frame = &window.0.state().stage.as_ref().unwrap().playback.status.frame;
    assert_eq!(frame.people.len() as u32 + frame.still_to_enter, 21);
}

#[test]
fn unsaved_work_is_asked_about_before_it_is_given_up() {
    let mut window = Window::new();
    window.click("Add");
    window.press(Modifiers::COMMAND, Key::N);
    window.click("Cancel");
    assert_eq!(window.board().scene().floors.len(), 2);
    window.press(Modifiers::COMMAND, Key::Q);
    assert!(!window.0.state().editor.may_quit);
    window.click("Don't save");
    assert!(window.0.state().editor.may_quit);
}

#[test]
fn blind_clicks_and_keys_are_no_panic_and_can_be_undone() {
    let (mut window, mut random) = (Window::new(), Random::new(1, Purpose::Placement, 0, 0));
    let keys: Vec<Key> = Tool::palette()
        .iter()
        .filter_map(|tool| tool.key())
        .chain([Key::Enter, Key::Escape, Key::Delete, Key::Q])
        .collect();
    for _ in 0..150 {
        // Below the top bar, whose menu leads to the user's own files.
        let [from, to] = [(); 2].map(|()| pos2(random.between(0.0, 1280.0) as f32, random.between(50.0, 850.0) as f32));
        match random.index(3) {
            0 => window.0.key_press(keys[random.index(keys.len())]),
            1 => window.drag(from, from),
            _ => window.drag(from, to),
        }
    }
    window.settle();
    let board = &mut window.0.state_mut().editor.work.as_mut().unwrap().board;
    assert_ne!(&**board.document.text(), hall().text());
    (0..500).for_each(|_| board.undo());
    assert_eq!(&**board.document.text(), hall().text());
}

#[test]
fn what_stands_in_a_box_is_asked_about_when_the_window_is_closed() {
    let mut window = Window::new();
    window.click_plan(5.0, 5.0);
    window.type_into("People box", "17");
    window.0.state_mut().editor_after_typing().ask(FileAction::Quit);
    window.settle();
    assert!(!window.0.state().editor.may_quit);
    window.click("Cancel");
    assert!(window.board().document.text().contains("count = 17"));
}

#[test]
fn a_report_of_an_earlier_drawing_is_marked_as_such() {
    let mut window = Window::new();
    let (revision, warning) =
        (window.board().document.revision(), "Its report is not of the level as it is drawn now.");
    let studying = &mut window.0.state_mut().editor.studying;
    (studying.outcome, studying.subject) = (Some(Ok(("report.html".into(), 0))), ("hall".to_owned(), revision));
    window.settle();
    let mut is_marked_after = |labels: &[&str]| {
        labels.iter().for_each(|label| window.click(label));
        window.0.query_by_label(warning).is_some()
    };
    assert!(!is_marked_after(&["Study"]));
    assert!(is_marked_after(&["Close", "Add", "Study"]));
}

#[test]
fn a_scenario_is_recorded_and_kept_with_clicks() {
    let mut window = Window::new();
    window.0.get_by_label("Record a scenario").scroll_to_me();
    window.0.run_steps(20);
    window.click("Record a scenario");
    window.click_plan(5.0, 5.0);
    window.type_into("People box", "17");
    window.press(Modifiers::NONE, Key::Enter);
    window.click("Keep it");
    assert!(window.0.query_by_label("crowd.guests.count=17").is_some());
    assert!(!window.board().document.text().contains("count = 17"));
}

#[test]
fn a_wall_is_picked_for_a_new_exit_and_let_go_again() {
    let mut window = Window::new();
    window.0.state_mut().editor.studying.is_shown = true;
    window.settle();
    window.click("Where an exit?");
    let north = window.0.get_by_label("Plan of the walls").rect().center_top() + vec2(0.0, 12.0);
    let top = window.board().scene().objects.iter().filter_map(|it| Some(it.bounds?[1].y)).fold(0.0, f64::max);
    let mut picked_after_a_click = || {
        window.drag(north, north);
        window.settle();
        window.0.state().editor.studying.walls.along.iter().map(|line| line.map(|end| end.y)).collect::<Vec<_>>()
    };
    assert_eq!(picked_after_a_click(), [[top, top]]);
    assert!(picked_after_a_click().is_empty());
}
