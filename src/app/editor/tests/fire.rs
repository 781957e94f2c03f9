//! Smoke, and the results of a fire simulation.

use super::{App, at, drag, enter, first};
use crate::app::editor::board::Tool;
use crate::app::editor::fire::FIRE;
use crate::app::editor::model::Kind;

pub(super) const KINDS: [&str; 2] = ["smoke", "fire"];

#[test]
fn smoke_that_is_drawn_in_mid_run_starts_then_and_is_gone_after_a_rewind() {
    let (_folder, mut app) = App::after_steps(20);
    drag(app.board(), Tool::SMOKE, [15.0, 1.0], [17.0, 3.0]);
    enter(app.board(), first(Kind::Plain("smoke")), "co", "0: 0; 60: 500");
    let text = app.board().document.text().to_string();
    assert!(text.contains("starts_at = 2\n") && text.contains("co = [[0, 0], [60, 500]]"), "{text}");
    app.settle();
    let tiles_after = |app: &mut App, steps| {
        app.step(steps);
        app.playback().status.frame.smoke.as_ref().map_or(0, |smoke| smoke.corners.len())
    };
    let (early, late) = (tiles_after(&mut app, 1), tiles_after(&mut app, 40));
    assert!(early > 0 && late > early, "{early} {late}");
    app.playback().restart();
    assert_eq!(tiles_after(&mut app, 5), 0);
}

#[test]
fn an_fds_case_is_named_from_the_levels_folder_and_is_placed_by_dragging() {
    let (folder, mut app) = App::after_steps(0);
    let axis = |keyword, end| format!("{keyword}\n 0\n 0 0.0\n 1 {end}\n");
    let index = format!("GRID\n 1 1 1\n{}{}{}", axis("TRNX", 20), axis("TRNY", 10), axis("TRNZ", 3));
    std::fs::write(folder.path().join("case.smv"), index).unwrap();
    app.0.editor.take_file(folder.path().join("case.smv"));
    app.board().selection.clear();
    app.board().camera.rect = super::board("").camera.rect;
    app.board().press(at([0.0, 0.0]));
    app.board().release(at([-3.0, 2.0]));
    let text = app.board().document.text().to_string();
    assert!(text.contains("fds = \"case.smv\"") && text.contains("offset = [-3, 2]"), "{text}");
    app.settle();
    let work = app.work();
    assert_eq!(work.board.selection, [first(FIRE)]);
    assert_eq!(
        work.rooms.on(work.board.scene(), 0).unwrap().survey.fires[0].meshes,
        [[[0.0, 20.0], [0.0, 10.0], [0.0, 3.0]]]
    );
}
