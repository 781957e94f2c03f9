//! Edits that reach a run.

use bevy::math::DVec2;
use tempfile::TempDir;
use throng_engine::random::{Purpose, Random};

use super::sequences::do_anything;
use super::{App, drag, enter, first, simulate};
use crate::app::editor::board::Tool;
use crate::app::editor::live::Standing;
use crate::app::editor::model::{Document, Key, Kind, Measure};
use crate::app::editor::props::{HeldProp, prop_at};
use crate::app::editor::studying::likely_searches;
use crate::app::run::Speed;

const TWO_ROOMS: &str = "
[[floor]]
id = 'ground'
walkable = { rect = [0, 0, 20, 10] }
walls = [{ points = [[12, 0], [12, 10]] }]
[[door]]
edge = [[12, 4.6], [12, 5.4]]
[[exit]]
shape = { rect = [19, 0, 20, 10] }
[[prop]]
shape = { rect = [15, 8, 16, 9] }
[[crowd]]
shape = { rect = [1, 1, 9, 9] }
count = 50
";

impl App {
    pub(super) fn after_steps(steps: u32) -> (TempDir, Self) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("rooms.toml");
        std::fs::write(&path, TWO_ROOMS).unwrap();
        let mut app = Self::on(&path);
        app.step(steps);
        (folder, app)
    }

    pub(super) fn step(&mut self, steps: u32) {
        (0..steps).for_each(|_| self.playback().step());
        self.settle();
    }

    fn finish(&mut self) -> f64 {
        self.playback().set_speed(Speed::Unlimited);
        self.playback().set_playing(true);
        self.settle();
        self.playback().status.record.safe_time().unwrap()
    }

    fn standing(&mut self) -> Standing {
        self.settle();
        let (work, stage) = (self.0.editor.work.as_ref().unwrap(), self.0.stage.as_ref().unwrap());
        work.live.standing(&work.board.document, &stage.playback)
    }
}

#[test]
fn a_branch_keeps_each_later_edit_at_its_time() {
    let (_folder, mut app) = App::after_steps(60);
    let door = first(Kind::Door);
    app.board().set_shut(&[door], true);
    app.settle();
    let is_open_at = |app: &mut App, tick: u64| {
        app.playback().seek(tick);
        app.settle();
        let missing = tick - app.playback().tick();
        app.step(missing as u32);
        app.playback().status.frame.gates.doors[0].is_open()
    };
    assert!(!is_open_at(&mut app, 70) && is_open_at(&mut app, 30));
    let drawn = |app: &mut App| app.0.editor.work.as_ref().unwrap().live.past.as_ref().map(|past| past.text().clone());
    assert_eq!(drawn(&mut app).as_deref(), Some(TWO_ROOMS));

    app.board().set_measure(&[door], Measure::Width, "3");
    assert_eq!(app.standing(), Standing::Rewound);
    let width = |app: &mut App| app.playback().status.plan.venue.doors[0].line.edge.length().round();
    assert_eq!((width(&mut app), drawn(&mut app).unwrap().contains("closes_at")), (3.0, false));
    assert_eq!([30, 59, 61].map(|tick| is_open_at(&mut app, tick)), [true, true, false]);
    assert_eq!((width(&mut app), app.standing(), drawn(&mut app)), (3.0, Standing::InStep, None));
    let status = &app.playback().status;
    let at = status.record.time_of(30);
    assert_eq!(
        status.record.unlike(&status.earlier[0]),
        [format!("Only run 2: door door-1: 3.00 m wide, not 0.80 at {at:.1} s")]
    );

    // Nor does a switch bring them forward, at time 0 or later.
    for tick in [10, 0] {
        is_open_at(&mut app, tick);
        app.playback().switch_avoidance();
        assert_eq!((app.standing(), width(&mut app)), (Standing::Rewound, 1.0));
        assert_eq!([59, 61].map(|tick| is_open_at(&mut app, tick)), [true, false]);
    }
}

#[test]
fn what_can_be_searched_for_is_named_with_its_kind_and_doors_come_last() {
    let text = TWO_ROOMS.replace("shape = { rect = [19, 0, 20, 10] }", "id = 'hall'\nedge = [[20, 4], [20, 6]]");
    let document = Document::new(&text);
    let names: Vec<_> = likely_searches(&document).into_iter().map(|offer| offer.name).collect();
    assert_eq!(names, ["Most people in crowd-1", "Least width of exit hall", "Least width of door-1"]);
}

#[test]
fn the_least_width_of_a_door_is_found_and_applied_as_one_step() {
    let (_folder, mut app) = App::after_steps(20);
    let offer =
        likely_searches(&app.board().document).into_iter().find(|offer| offer.key == "door.door-1.width").unwrap();
    let studying = &mut app.0.editor.studying;
    studying.ask_for(offer);
    (studying.runs, studying.targets[0]) = (2, Some(40.0));
    app.0.editor.start_study();
    app.wait_for(|session| session.editor.studying.outcome.is_some());
    assert!(app.0.editor.studying.results.headline.as_ref().is_some_and(|(_, is_good)| *is_good));
    app.0.editor.apply_answer();
    assert_eq!((app.standing(), app.playback().tick()), (Standing::InStep, 0));
    assert!((32.0..=40.0).contains(&app.finish()));
    app.board().undo();
    assert_eq!(&**app.board().document.text(), TWO_ROOMS);
}

#[test]
fn a_door_widened_in_mid_run_speeds_that_run_and_a_restart_runs_the_drawing() {
    let (_folder, mut app) = App::after_steps(0);
    let narrow = app.finish();
    app.playback().seek(40);
    app.settle();
    app.board().set_measure(&[first(Kind::Door)], Measure::Width, "3");
    assert_eq!((app.standing(), app.playback().tick()), (Standing::InStep, 40));
    assert!(app.finish() < 0.75 * narrow);
    assert_eq!(app.playback().status.earlier[0].safe_time(), Some(narrow));

    app.playback().seek(10);
    assert_eq!(app.standing(), Standing::Rewound);
    app.playback().restart();
    assert_eq!(Some(app.finish()), simulate(app.board()).run().evacuation_time);
}

#[test]
fn an_edit_after_the_end_starts_a_new_run_to_compare() {
    let (_folder, mut app) = App::after_steps(0);
    let before = app.finish();
    enter(app.board(), first(Kind::Crowd), "count", "20");
    assert_eq!((app.standing(), app.playback().tick()), (Standing::InStep, 0));
    assert_eq!(app.playback().status.earlier[0].safe_time(), Some(before));
    assert_eq!(Some(app.finish()), simulate(app.board()).run().evacuation_time);
}

#[test]
fn a_faulty_drawing_leaves_the_run_alone_until_it_is_mended() {
    let (_folder, mut app) = App::after_steps(20);
    app.board().go_to(first(Kind::Exit), false);
    app.board().delete();
    assert_eq!((app.standing(), app.playback().status.plan.venue.exits.len()), (Standing::Faulty, 1));
    drag(app.board(), Tool::EXIT, [0.0, 0.0], [1.0, 3.0]);
    assert_eq!((app.standing(), app.playback().tick()), (Standing::InStep, 20));
    app.finish();
    let record = &app.playback().status.record;
    assert_eq!(record.summary.as_ref().unwrap().evacuated, 50);
}

#[test]
fn a_renamed_crowd_is_not_taken_for_a_second_one() {
    let (_folder, mut app) = App::after_steps(20);
    enter(app.board(), first(Kind::Crowd), "id", "guests");
    assert_eq!((app.standing(), app.playback().status.frame.people.len()), (Standing::InStep, 50));
}

#[test]
fn a_seed_typed_in_the_editor_overrules_one_set_for_the_window() {
    let (_folder, mut app) = App::after_steps(0);
    let stage = app.0.stage.as_ref().unwrap();
    app.0.levels.rerun(7, &stage.playback);
    app.settle();
    app.board().set_measure(&[first(Kind::Door)], Measure::Width, "2");
    assert_eq!((app.standing(), app.playback().status.record.seed), (Standing::InStep, 7));
    app.work().set_field(
        &[Key::LEVEL],
        Kind::Level.properties().iter().find(|field| field.label == "Seed").unwrap(),
        "3",
    );
    assert_eq!((app.standing(), app.playback().status.record.seed), (Standing::InStep, 3));
}

#[test]
fn any_edits_in_mid_run_keep_everybody_who_was_there() {
    let mut made = 0;
    for seed in 0..2 {
        let ((_folder, mut app), mut random) = (App::after_steps(5), Random::new(seed, Purpose::Placement, 0, 0));
        for _ in 0..12 {
            let before = app.playback().status.clone();
            do_anything(app.board(), &mut random);
            if app.standing() != Standing::InStep {
                app.board().undo();
                app.settle();
            }
            let after = app.playback().status.clone();
            if after.tick == before.tick {
                made += u32::from(after.revisions.last() != before.revisions.last());
                assert!(before.frame.ids.iter().all(|id| after.frame.ids.contains(id)), "seed {seed}");
            }
            app.step(2);
        }
    }
    assert!(made > 5, "only {made} edits reached a run");
}

#[test]
fn a_prop_is_dragged_in_mid_run_and_the_document_stays() {
    let (_folder, mut app) = App::after_steps(5);
    let (status, grip) = (app.playback().status.clone(), DVec2::new(15.2, 8.5));
    assert_eq!(prop_at(&status, DVec2::new(14.0, 8.5), 0.1, |_| true), None);
    let mut held = HeldProp::new(&status, prop_at(&status, grip, 0.1, |_| true).unwrap(), grip);
    held.drag(app.playback(), grip - 7.0 * DVec2::Y, true);
    app.step(120);
    let [centre, _] = held.tether(&app.playback().status, grip).unwrap();
    assert!(centre.distance(DVec2::new(15.5, 1.5)) < 1.0 && !app.work().is_unsaved(), "{centre}");
}

#[test]
fn a_restart_for_an_edit_runs_a_model_that_was_switched_to_at_its_own_step() {
    let (_folder, mut app) = App::after_steps(3);
    let model = simulate(app.board()).model_named("social-force").unwrap();
    app.playback().send(throng_engine::Command::SetModel(model));
    app.settle();
    app.board().edit("Rename", |draft| draft.rename(first(Kind::Floor), "hall").unwrap());
    app.settle();
    assert_eq!(app.playback().status.frame.time_step, 0.05);
}
