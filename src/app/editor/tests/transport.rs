//! Lifts, belts, refuges, gates, trains and alarms.

use bevy::math::DVec2;

use super::{board, click, drag, enter, first, simulate};
use crate::app::editor::board::{Board, Tool};
use crate::app::editor::model::{Key, Kind};

/// The keys of the kinds that are drawn here.
pub(super) const KINDS: [&str; 5] = ["lift", "refuge", "gate", "train", "alarm"];

const THREE_FLOORS: &str = "floor = [
    { id = 'ground', walkable = { rect = [0, 0, 30, 10] } },
    { id = 'first', elevation = 3.5, walkable = { rect = [10, 0, 30, 10] } },
    { id = 'second', elevation = 7, walkable = { rect = [10, 0, 30, 10] } },
]
exit = [{ floor = 'ground', edge = [[0, 4], [0, 6]] }]
crowd = [{ floor = 'first', shape = { rect = [22, 1, 28, 6] }, count = 4, profile = 'wheelchair' }]
";

fn text_of(board: &Board, key: Key, path: &str) -> String {
    board.document.get(key, path).map(crate::app::editor::model::shown).unwrap_or_default()
}

#[test]
fn a_station_is_drawn_with_the_pointer_and_runs() {
    let mut board = board(THREE_FLOORS);
    board.show_floor(0);
    click(&mut board, Tool::LIFT, [30.0, 5.0]);
    drag(&mut board, Tool::GATE, [4.0, 0.0], [4.0, 10.0]);
    enter(&mut board, first(Kind::Plain("gate")), "wide_lanes", "1; 2");
    drag(&mut board, Tool::ESCALATOR, [12.0, 9.0], [18.0, 9.0]);
    drag(&mut board, Tool::WALKWAY, [20.0, 9.0], [27.0, 9.0]);
    drag(&mut board, Tool::TRAIN, [8.0, 0.0], [28.0, 0.0]);
    click(&mut board, Tool::ALARM, [8.0, 5.0]);
    enter(&mut board, first(Kind::Plain("alarm")), "at", "20");
    drag(&mut board, Tool::CROWD, [8.0, 3.0], [12.0, 6.0]);
    enter(&mut board, Key::listed(Kind::Crowd, 1), "alights_from", "train-1");
    board.show_floor(1);
    drag(&mut board, Tool::REFUGE, [11.0, 1.0], [14.0, 4.0]);
    assert_eq!(board.complaint, None);
    assert!(KINDS.into_iter().all(|key| board.scene().all(Kind::named(key).unwrap()).count() == 1));
    let summary = simulate(&board).run();
    assert!(summary.evacuation_time.is_some() && summary.warnings.is_empty(), "{summary:?}");
    assert_eq!((summary.people, summary.figures["lifts"]["lift-1"]["count"]), (10, 4.0));
}

#[test]
fn a_lift_with_stops_moves_as_one_and_follows_its_floors() {
    let stop = |floor| format!("{{ floor = '{floor}', edge = [[30, 4], [30, 5]], lobby = [28, 4] }}");
    let stops = ["ground", "first", "second"].map(stop).join(", ");
    let mut board = board(&format!("{THREE_FLOORS}lift = [{{ stops = [{stops}], order = ['second', 'first'] }}]"));
    let lift = first(Kind::Lift);
    assert_eq!(board.scene().get(lift).unwrap().floors, [0, 1, 2]);
    let moved = board.scene().get(lift).unwrap().figure.mapped(|point| point + 2.0 * DVec2::Y);
    board.edit("Move", |draft| draft.reshape(lift, &moved));
    assert_eq!(board.document.text().matches("edge = [[30, 6], [30, 7]], lobby = [29, 6.5]").count(), 3);

    enter(&mut board, Key::floor(1), "id", "ward");
    board.edit("Delete", |draft| draft.delete(&[Key::floor(2)]));
    assert_eq!((&board.scene().get(lift).unwrap().floors[..], &*text_of(&board, lift, "order")), (&[0, 1][..], "ward"));
    assert_eq!(simulate(&board).run().evacuated, 4);
}

#[test]
fn typed_times_and_kinds_bring_what_goes_with_them() {
    let mut board = board(THREE_FLOORS);
    board.show_floor(0);
    drag(&mut board, Tool::STAIR, [12.0, 9.0], [18.0, 9.0]);
    let (stair, crowd) = (first(Kind::Stair), first(Kind::Crowd));
    [("kind", "escalator"), ("belt_speed", "0.65")]
        .into_iter()
        .for_each(|(path, text)| enter(&mut board, stair, path, text));
    assert_eq!(text_of(&board, stair, "one_way"), "up");
    enter(&mut board, stair, "kind", "");
    assert_eq!(text_of(&board, stair, "belt_speed"), "");

    [("rate", "1"), ("rates", "0: 0.5; 60: 2"), ("every", "90"), ("premovement", "exponential 30 max 90")]
        .into_iter()
        .for_each(|(path, text)| enter(&mut board, crowd, path, text));
    assert!(board.document.text().contains("rates = [[0, 0.5], [60, 2]]"));
    assert_eq!(
        ["rate", "times", "premovement"].map(|path| text_of(&board, crowd, path)),
        ["", "2", "exponential 30 max 90"]
    );
}
