//! Saving, reloading, asking and recovering, on real files.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use super::{App, ODD_FORMS, click, drag, enter, first, simulate};
use crate::app::editor::board::Tool;
use crate::app::editor::model::{Key, Kind};
use crate::app::editor::store::Store;
use crate::app::editor::studying::Studying;
use crate::app::editor::{FileAction, Question};

fn opened(bytes: &[u8]) -> (TempDir, PathBuf, App) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("größe 1.toml");
    fs::write(&path, bytes).unwrap();
    let app = App::on(&path);
    (folder, path, app)
}

fn retitle(app: &mut App, title: &str) {
    enter(app.board(), Key::LEVEL, "name", title);
}

#[test]
fn a_file_keeps_its_mark_and_its_line_ends() {
    let windows = format!("\u{feff}{}", ODD_FORMS.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (_folder, path, mut app) = opened(&utf16);
    app.0.editor.save(None);
    assert_eq!(fs::read(&path).unwrap(), utf16);

    let (_folder, path, mut app) = opened(windows.as_bytes());
    enter(app.board(), Key::listed(Kind::Crowd, 1), "count", "13");
    app.0.editor.save(None);
    assert_eq!(fs::read_to_string(&path).unwrap(), windows.replace("count = 12", "count = 13"));
}

#[test]
fn a_failed_save_says_why_and_keeps_the_file_the_work_and_the_window() {
    let (folder, path, mut app) = opened(ODD_FORMS.as_bytes());
    retitle(&mut app, "Mine");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    app.0.editor.save(Some(FileAction::Quit));
    app.settle();
    assert!(matches!(&app.0.editor.question, Some(Question::NotSaved(why, _)) if why.contains("read-only")));
    assert!(!app.0.editor.may_quit && app.work().is_unsaved());
    assert_eq!(fs::read_to_string(&path).unwrap(), ODD_FORMS);

    app.0.editor.save_as(&folder.path().join("other"), Some(FileAction::Quit));
    app.settle();
    assert!(app.0.editor.may_quit && fs::read_to_string(folder.path().join("other.toml")).unwrap().contains("Mine"));
}

#[test]
fn a_level_that_cannot_run_opens_and_is_saved() {
    let (_folder, path, mut app) = opened(b"[[floor]]\n");
    drag(app.board(), Tool::WALL, [0.0, 0.0], [5.0, 0.0]);
    app.0.editor.ask(FileAction::Quit);
    app.settle();
    assert!(app.0.stage.is_none() && matches!(app.0.editor.question, Some(Question::SaveFirst(FileAction::Quit))));
    app.0.editor.save(None);
    assert!(fs::read_to_string(path).unwrap().contains("[[0, 0], [5, 0]]"));
}

#[test]
fn a_file_changed_on_disk_is_reloaded_unless_that_would_lose_edits() {
    let (_folder, path, mut app) = opened(ODD_FORMS.as_bytes());
    fs::write(&path, ODD_FORMS.replace("count = 12", "count = 6")).unwrap();
    app.wait_for(|session| session.stage.as_ref().unwrap().playback.status.frame.people.len() == 9);
    assert!(!app.work().is_unsaved());

    retitle(&mut app, "Mine");
    fs::write(&path, ODD_FORMS).unwrap();
    app.0.editor.save(None);
    assert!(matches!(app.0.editor.question, Some(Question::Overwrite(None))));
    assert_eq!(fs::read_to_string(&path).unwrap(), ODD_FORMS);
    app.work().take_rival();
    assert_eq!(&**app.board().document.text(), ODD_FORMS);
    app.board().undo();
    assert!(app.board().document.text().contains("Mine") && app.work().is_unsaved());
}

#[test]
fn unsaved_work_is_offered_back_after_a_crash_and_only_then() {
    let (folder, path, mut app) = opened(ODD_FORMS.as_bytes());
    retitle(&mut app, "Mine");
    let copies =
        || fs::read_dir(folder.path().join("store/unsaved")).into_iter().flatten().map(|entry| entry.unwrap().path());
    app.wait_for(|_| copies().any(|copy| copy.extension().unwrap() == "json"));
    assert!(App::on(&path).0.editor.question.is_none(), "its window is still open");
    drop(app);

    // A test on another thread that starts a process holds the lock for a moment too.
    let offer = |_| Some(App::on(&path)).and_then(|mut app| Some((app.0.editor.question.take()?, app)));
    let Some((Question::Recover(unsaved), mut app)) = (0..50).find_map(offer) else { panic!("nothing is offered") };
    app.0.editor.proceed(FileAction::Recover(unsaved));
    app.settle();
    assert!(app.work().is_unsaved() && app.work().rival.is_none());
    app.0.editor.save(None);
    assert!(fs::read_to_string(&path).unwrap().contains("Mine"));
    assert_eq!(copies().count(), 0);
}

#[test]
fn settings_of_another_version_or_of_none_are_read_as_far_as_they_go() {
    let folder = tempfile::tempdir().unwrap();
    let (file, store) = (folder.path().join("editor.json"), || Store::in_folder(folder.path().to_owned()));
    fs::write(&file, "{ not JSON").unwrap();
    assert!(store().recent.is_empty() && store().snapping.to_grid);
    fs::write(&file, r#"{ "version": 7, "recent": [3, "a.toml"], "snap_to_grid": false, "later": [1] }"#).unwrap();
    store().note_recent("b.toml".as_ref());
    assert_eq!((store().recent, store().snapping.to_grid), (vec!["b.toml".into(), "a.toml".into()], false));
    assert!(fs::read_to_string(&file).unwrap().contains("later"));
}

#[test]
fn a_dropped_picture_is_scaled_from_two_points() {
    let (folder, _, mut app) = opened(ODD_FORMS.as_bytes());
    let picture = folder.path().join("plan.PNG");
    image::RgbImage::new(40, 20).save_with_format(&picture, image::ImageFormat::Png).unwrap();
    app.0.editor.take_file(picture);
    let size =
        |app: &mut App| app.board().scene().get(first(Kind::Picture)).unwrap().bounds.map(|[a, b]| b - a).unwrap();
    let before = size(&mut app);
    drag(app.board(), Tool::SCALE, [0.0, 0.0], [3.0, 4.0]);
    app.board().type_text("20");
    app.board().enter();
    assert!((size(&mut app) - 4.0 * before).length() < 1e-3 && before.x == 2.0 * before.y);
    assert_eq!(simulate(app.board()).head_count(), 15);
}

#[test]
fn an_imported_plan_opens_ready_for_its_exit_and_its_crowd() {
    let (folder, _, mut app) = opened(ODD_FORMS.as_bytes());
    let plan = folder.path().join("yard.wkt");
    fs::write(&plan, "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))").unwrap();
    app.0.editor.take_file(plan);
    app.settle();
    let Some(Ok(made)) = app.0.editor.importing.take().unwrap().outcome else { panic!("it is not imported") };
    app.0.editor.ask(FileAction::Imported("yard".to_owned(), Box::new(made.document)));
    app.settle();
    assert!(app.0.stage.is_none() && app.work().is_unsaved() && app.work().live.marks.iter().all(|mark| mark.is_to_do));
    drag(app.board(), Tool::EXIT, [19.0, 0.0], [20.0, 3.0]);
    drag(app.board(), Tool::CROWD, [2.0, 2.0], [6.0, 6.0]);
    click(app.board(), Tool::SELECT, [10.0, 5.0]);
    app.settle();
    assert_eq!(app.playback().status.frame.people.len(), 8);
}

/// Two rooms, with a door between them at this `y`, and a door and a window in the south wall.
fn drawn_house(y: f64) -> String {
    let line =
        |layer, [x0, y0, x1, y1]: [f64; 4]| format!("0\nLINE\n8\n{layer}\n10\n{x0}\n20\n{y0}\n11\n{x1}\n21\n{y1}\n");
    let walls = [
        [0.0, 0.0, 12.0, 0.0],
        [12.0, 0.0, 12.0, 8.0],
        [12.0, 8.0, 0.0, 8.0],
        [0.0, 8.0, 0.0, 0.0],
        [4.0, 0.0, 4.0, 8.0],
    ];
    let doors = [[4.0, y, 4.0, y + 1.0], [5.0, 0.0, 6.0, 0.0]].map(|door| line("Doors", door));
    let lines =
        [walls.map(|wall| line("Walls", wall)).concat(), doors.concat(), line("Windows", [9.0, 0.0, 10.0, 0.0])];
    format!("0\nSECTION\n2\nENTITIES\n{}0\nENDSEC\n", lines.concat())
}

#[test]
fn an_import_is_corrected_by_clicks_and_a_revision_keeps_the_work_on_it() {
    let (folder, _, mut app) = opened(ODD_FORMS.as_bytes());
    let plan = folder.path().join("house.dxf");
    let kinds_after_clicking = |app: &mut App, points: &[[f64; 2]]| {
        for point in points {
            let importing = app.0.editor.importing.as_mut().unwrap();
            importing.correct(importing.opening_at((*point).into(), 0.3).unwrap().1);
            app.settle();
        }
        let storey = &app.0.editor.importing.as_ref().unwrap().ready().unwrap().made.building.storeys[0];
        [storey.floor.doors.len(), storey.floor.exits.len(), storey.floor.windows.len()]
    };
    fs::write(&plan, drawn_house(1.0)).unwrap();
    app.0.editor.take_file(plan.clone());
    app.settle();
    assert_eq!(kinds_after_clicking(&mut app, &[]), [1, 1, 1]);
    assert_eq!(kinds_after_clicking(&mut app, &[[5.5, 0.1]]), [1, 0, 2]);
    assert_eq!(kinds_after_clicking(&mut app, &[[9.5, 0.1], [9.5, 0.1]]), [1, 1, 1]);
    app.0.editor.open_the_import();
    app.settle();
    drag(app.board(), Tool::CROWD, [1.0, 2.0], [3.0, 6.0]);
    let before = app.board().document.text().clone();

    fs::write(&plan, drawn_house(2.0)).unwrap();
    app.0.editor.take_file(plan);
    app.settle();
    kinds_after_clicking(&mut app, &[[5.5, 0.1], [9.5, 0.1], [9.5, 0.1]]);
    app.0.editor.merge_the_import();
    assert_eq!(app.0.editor.news, Some(Ok("Changed door `door-1`, now at (4.00, 2.50).".to_owned())));
    let summary = simulate(app.board()).run();
    assert!(summary.evacuated > 0 && summary.doors["door-1"].count == summary.evacuated);
    app.board().document.undo();
    assert_eq!(*app.board().document.text(), before);
}

#[test]
fn a_study_of_the_unsaved_drawing_ends_in_a_report() {
    let (folder, _, mut app) = opened(ODD_FORMS.as_bytes());
    retitle(&mut app, "Not yet saved");
    let studying = &mut app.0.editor.studying;
    (studying.runs, studying.varied, studying.values) = (2, vec!["door.door-1.width".to_owned()], "1, 2".to_owned());
    app.0.editor.start_study();
    app.wait_for(|session| session.editor.studying.outcome.is_some());
    let (report, missing) = app.0.editor.studying.outcome.take().unwrap().unwrap();
    assert!(
        missing == 0
            && report.starts_with(folder.path())
            && fs::read_to_string(&report).unwrap().contains("Not yet saved")
    );
    assert_eq!(fs::read_to_string(report.with_file_name("runs.csv")).unwrap().lines().count(), 5);

    let copy = folder.path().join("copy.html");
    Studying::save_report(&report, &copy).unwrap();
    assert_eq!(fs::read(copy).unwrap(), fs::read(&report).unwrap());
    assert!(Studying::save_report(&report, &folder.path().join("no/such/folder.html")).is_err());
}

#[test]
fn what_is_drawn_while_another_level_loads_is_asked_about() {
    let (_folder, _, mut app) = opened(ODD_FORMS.as_bytes());
    app.0.editor.ask(FileAction::Pick(1));
    app.0.update();
    retitle(&mut app, "Drawn meanwhile");
    app.settle();
    assert!(matches!(app.0.editor.question, Some(Question::SaveFirst(FileAction::Pick(1)))));
    assert!(app.board().document.text().contains("Drawn meanwhile"));

    app.0.editor.proceed(FileAction::Pick(1));
    app.settle();
    assert!(app.0.editor.question.is_none() && !app.work().is_unsaved());
}
