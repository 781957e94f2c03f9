//! Scenarios that are recorded on the plan, and drawings that are compared.

use throng_analysis::study::scenario_setting;

use super::*;
use crate::app::editor::studying::Question;

fn open(text: &str) -> (tempfile::TempDir, App) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hall.toml");
    std::fs::write(&path, text).unwrap();
    (folder, App::on(&path))
}

fn results(level: Level) -> serde_json::Value {
    let mut simulation = Simulation::new(&level).unwrap_or_else(|problems| panic!("{problems}\n{}", level.text()));
    (0..400).for_each(|_| simulation.step());
    serde_json::json!(simulation.summary())
}

#[test]
fn a_recorded_scenario_runs_as_the_changed_plan_did_and_the_drawing_as_before() {
    let (folder, mut app) = open(ODD_FORMS);
    app.work().record_scenario(None);
    let board = app.board();
    enter(board, Key::listed(Kind::Crowd, 1), "count", "7");
    enter(board, Key::LEVEL, "simulation.urgency", "brisk");
    board.set_shut(&[first(Kind::Exit)], true);
    drag(board, Tool::ROOM, [2.0, 1.0], [4.0, 3.0]);
    drag(board, Tool::AREA, [13.0, 1.0], [14.0, 2.0]);
    board.edit("Delete", |draft| draft.delete(&[first(Kind::Plain("line"))]));
    let changed = results(Level::from_text("hall", board.document.text()));
    let changes = app.work().recorded_changes().unwrap().to_vec();
    for change in ["crowd.crowd-2.count=7", "exit.exit-1.closes_at=0", "line.line-1=removed"] {
        assert!(changes.iter().any(|own| own == change), "{changes:?}");
    }

    app.0.editor.save(None);
    let saved = Level::load(folder.path().join("hall.toml")).unwrap();
    assert!(app.work().recording.is_none());
    assert_eq!(results(saved.clone().with_setting(scenario_setting("scenario-1"))), changed);
    assert_eq!(results(saved), results(Level::from_text("hall", ODD_FORMS)));
    assert_ne!(results(Level::from_text("hall", ODD_FORMS)), changed);
}

#[test]
fn more_changes_join_a_scenario_and_replace_those_of_the_same_key() {
    let scenario = "scenario = [{ id = 'night', set = ['crowd.crowd-2.count=2', 'simulation.seed=4'] }]\n";
    let (_folder, mut app) = open(&format!("{scenario}{ODD_FORMS}"));
    let night = app.work().scenarios()[0].0;
    app.work().record_scenario(Some(night));
    enter(app.board(), Key::listed(Kind::Crowd, 1), "count", "3");
    app.work().keep_recording().unwrap();
    assert_eq!(app.work().changes_of(night), ["simulation.seed=4", "crowd.crowd-2.count=3"]);

    let before = app.board().document.revision();
    app.work().record_scenario(Some(night));
    enter(app.board(), Key::listed(Kind::Crowd, 1), "count", "5");
    app.work().drop_recording();
    assert_eq!(app.board().document.revision(), before);
}

#[test]
fn the_unsaved_drawing_is_compared_with_its_own_file() {
    let (folder, mut app) = open(ODD_FORMS);
    enter(app.board(), Key::listed(Kind::Crowd, 1), "count", "20");
    let (studying, file) = (&mut app.0.editor.studying, folder.path().join("hall.toml"));
    (studying.question, studying.runs, studying.drawings) = (Question::WhichDrawing, 2, vec![file.clone()]);
    app.0.editor.start_study();
    app.wait_for(|session| session.editor.studying.outcome.is_some());
    let names: Vec<_> = app.0.editor.studying.results.rows.iter().skip(1).map(|row| row[0].as_str()).collect();
    assert_eq!(names, ["hall.toml", file.to_str().unwrap()], "{:?}", app.0.editor.studying.outcome);
}

#[test]
fn a_scenario_follows_a_thing_that_is_renamed() {
    let scenario = "scenario = [{ id = 'night', set = ['crowd.crowd-2.count=2', 'simulation.seed=4'] }]\n";
    let (_folder, mut app) = open(&format!("{scenario}{ODD_FORMS}"));
    app.board().edit("Rename", |draft| draft.rename(Key::listed(Kind::Crowd, 1), "guests").unwrap());
    let night = app.work().scenarios()[0].0;
    assert_eq!(app.work().changes_of(night), ["crowd.guests.count=2", "simulation.seed=4"]);
}

#[test]
fn a_new_name_reaches_the_values_of_a_scenario_that_name_the_thing_and_no_others() {
    let settings = [
        ["crowd.crowd-2.exit=exit-2", r#"crowd.crowd-2.exit="west""#],
        [r#"crowd.late={ exit = ["exit-1", "exit-2"] }"#, r#"crowd.late={ exit = ["exit-1", "west"] }"#],
        ["crowd.late.exit.1=exit-2", r#"crowd.late.exit.1="west""#],
        ["crowd.crowd-1.exit=exit-1", "crowd.crowd-1.exit=exit-1"],
        ["door.door-1.only=exit-2", "door.door-1.only=exit-2"],
    ];
    let set = settings.map(|[before, _]| format!("'{before}'")).join(", ");
    let (_folder, mut app) = open(&format!("scenario = [{{ id = 'night', set = [{set}] }}]\n{ODD_FORMS}"));
    app.board().edit("Rename", |draft| draft.rename(Key::listed(Kind::Exit, 1), "west").unwrap());
    let night = app.work().scenarios()[0].0;
    assert_eq!(app.work().changes_of(night), settings.map(|[_, after]| after));
}

#[test]
fn a_file_that_changes_during_a_recording_is_not_taken_for_a_part_of_it() {
    let (folder, mut app) = open(ODD_FORMS);
    app.work().record_scenario(None);
    std::fs::write(folder.path().join("hall.toml"), format!("# Theirs\n{ODD_FORMS}")).unwrap();
    app.0.editor.look_at_file();
    assert!(app.work().rival.is_some());
    app.work().take_rival();
    assert!(app.work().recording.is_none() && app.board().document.text().starts_with("# Theirs"));
}
