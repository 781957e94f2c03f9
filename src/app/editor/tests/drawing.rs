//! What each tool draws, judged by the level that comes of it.

use bevy::math::DVec2;
use throng_engine::{Level, Simulation};

use super::{ODD_FORMS, at, board, click, drag, enter, first, simulate};
use crate::app::editor::board::{Board, Tool};
use crate::app::editor::marks::marks;
use crate::app::editor::model::{Document, Key, Kind, Measure};

/// 16 m by 10 m, with a door in its east wall that has been made an exit.
pub(super) fn hall() -> Board {
    let mut board = board(Document::BLANK);
    drag(&mut board, Tool::ROOM, [0.1, -0.1], [16.1, 9.9]);
    click(&mut board, Tool::DOOR, [16.2, 5.1]);
    click(&mut board, Tool::EXIT, [16.0, 5.0]);
    board
}

pub(super) fn corners(board: &Board, key: Key) -> Vec<[f64; 2]> {
    board.scene().get(key).unwrap().figure.points().map(|point| point.to_array()).collect()
}

pub(super) fn empties(board: &Board, people: u32) {
    let summary = simulate(board).run();
    assert_eq!((summary.people, summary.evacuated), (people, people), "{}", board.document.text());
}

#[test]
fn a_room_with_a_door_is_written_as_a_person_would_write_it() {
    let expected = r#"version = 1

[[floor]]
id = "ground"
walkable = { rect = [0, 0, 16, 10] }
walls = [
    { points = [[0, 0], [16, 0], [16, 10], [0, 10], [0, 0]] },
]

[[exit]]
id = "exit-1"
floor = "ground"
edge = [[16, 4.5], [16, 5.5]]
"#;
    assert_eq!(&**hall().document.text(), expected);
}

#[test]
fn every_tool_draws_something_that_runs() {
    let mut board = hall();
    drag(&mut board, Tool::WALL, [12.0, 0.0], [12.0, 3.0]);
    drag(&mut board, Tool::OBSTACLE, [13.0, 8.0], [14.0, 9.0]);
    drag(&mut board, Tool::PROP, [14.0, 1.0], [15.0, 2.0]);
    drag(&mut board, Tool::LINE, [15.0, 3.0], [15.0, 7.0]);
    drag(&mut board, Tool::AREA, [13.0, 4.0], [14.5, 6.0]);
    drag(&mut board, Tool::WAYPOINT, [9.0, 4.0], [11.0, 6.0]);
    drag(&mut board, Tool::STAND, [2.0, 10.0], [10.0, 10.0]);
    drag(&mut board, Tool::CROWD, [3.0, 11.0], [9.0, 13.0]);
    click(&mut board, Tool::DOOR, [12.0, 1.5]);
    click(&mut board, Tool::ROOM_NAME, [8.0, 8.0]);
    board.add_floor();
    drag(&mut board, Tool::STAIRWELL, [0.0, 5.5], [-4.0, 5.5]);
    drag(&mut board, Tool::GROUND, [0.0, 0.0], [11.0, 7.0]);
    drag(&mut board, Tool::STAIR, [9.0, 1.5], [3.0, 1.5]);
    drag(&mut board, Tool::RAMP, [9.0, 3.5], [2.0, 3.5]);
    drag(&mut board, Tool::CROWD, [1.0, 5.0], [5.0, 7.0]);
    board.edit("Visit", |draft| draft.list_name(Key::listed(Kind::Crowd, 1), "via", "waypoint-1", true));
    // The stand's steps come down through the hall's north wall.
    board.show_floor(0);
    board.go_to(first(Kind::Wall), false);
    board.edit("Thin", |draft| draft.delete(&[first(Kind::Wall)]));
    assert_eq!(board.complaint, None);
    let drawn_elsewhere = [&super::transport::KINDS[..], &super::fire::KINDS, &["camera", "scenario"]].concat();
    let mut wanted = Kind::listed().filter(|kind| !drawn_elsewhere.contains(&kind.key()));
    assert!(wanted.all(|kind| board.scene().all(kind).next().is_some()));
    empties(&board, 10);
}

#[test]
fn an_exit_drawn_in_the_open_is_joined_to_its_door() {
    let mut board = hall();
    board.undo();
    drag(&mut board, Tool::EXIT, [19.0, 6.0], [21.0, 9.0]);
    drag(&mut board, Tool::CROWD, [2.0, 2.0], [6.0, 6.0]);
    empties(&board, 8);
}

#[test]
fn typed_lengths_are_exact_and_escape_draws_nothing() {
    let mut board = board(Document::BLANK);
    let type_towards = |board: &mut Board, place, text| {
        board.move_to(at(place));
        board.type_text(text);
        board.enter();
    };
    click(&mut board, Tool::ROOM, [1.0, 1.0]);
    type_towards(&mut board, [0.0, 5.0], "12.35x8,2");
    assert_eq!(corners(&board, first(Kind::Ground)), [[-11.35, 1.0], [1.0, 1.0], [1.0, 9.2], [-11.35, 9.2]]);
    click(&mut board, Tool::WALL, [5.0, 5.0]);
    type_towards(&mut board, [9.0, 5.2], "3.33");
    type_towards(&mut board, [8.3, 0.0], "2");
    board.enter();
    assert_eq!(corners(&board, Key::listed(Kind::Wall, 1)), [[5.0, 5.0], [8.33, 5.0], [8.33, 3.0]]);

    let before = board.document.revision();
    click(&mut board, Tool::OBSTACLE, [3.0, 3.0]);
    board.escape();
    board.take_tool(Tool::SELECT);
    board.press(at([6.0, 5.0]));
    board.move_to(at([6.0, 9.0]));
    board.escape();
    board.release(at([6.0, 9.0]));
    assert_eq!(board.document.revision(), before);
}

#[test]
fn a_room_moves_and_stretches_as_one_and_takes_its_door_along() {
    let mut board = hall();
    drag(&mut board, Tool::SELECT, [4.0, 0.0], [5.0, 2.0]);
    assert_eq!(corners(&board, first(Kind::Exit)), [[17.0, 6.5], [17.0, 7.5]]);
    drag(&mut board, Tool::SELECT, [1.0, 12.0], [-2.0, 14.0]);
    for kind in [Kind::Wall, Kind::Ground] {
        assert_eq!(corners(&board, first(kind)), [[-2.0, 2.0], [17.0, 2.0], [17.0, 14.0], [-2.0, 14.0]]);
    }
    board.set_measure(&[first(Kind::Exit)], Measure::Width, "2,4 m");
    assert_eq!(corners(&board, first(Kind::Exit)), [[17.0, 5.8], [17.0, 8.2]]);
    drag(&mut board, Tool::SELECT, [-5.0, -5.0], [30.0, 30.0]);
    assert_eq!(board.selection.len(), 3);
    board.turn(90.0);
    let [low, high] = board.scene().get(first(Kind::Wall)).unwrap().figure.as_rectangle().unwrap();
    assert_eq!(high - low, DVec2::new(12.0, 19.0));
}

#[test]
fn names_follow_a_rename_a_deletion_and_a_second_floor() {
    let mut board = board(ODD_FORMS);
    board.go_to(first(Kind::Exit), false);
    board.delete();
    board.copy_floor();
    enter(&mut board, first(Kind::Exit), "id", "west");
    enter(&mut board, first(Kind::Floor), "id", "lobby");
    drag(&mut board, Tool::STAIR, [10.0, 1.0], [4.0, 1.0]);
    assert!(board.document.names(first(Kind::Crowd), "exit", "west"));
    assert!(board.document.text().contains("# West.") && board.document.text().contains("# Ways out."));
    empties(&board, 30);
    enter(&mut board, first(Kind::Stair), "id", "lobby");
    assert!(board.complaint.unwrap().contains("already"));
}

#[test]
fn quantities_are_typed_as_they_are_shown_and_nonsense_is_refused() {
    let (mut board, crowd) = (board(ODD_FORMS), Key::listed(Kind::Crowd, 1));
    for (typed, written) in [("10 to 60 s", "{ uniform = [10, 60] }"), ("9+-2", "{ normal = [9, 2] }"), ("2,5", "2.5")]
    {
        enter(&mut board, crowd, "premovement", typed);
        assert!(board.document.text().contains(&format!("premovement = {written}\n")), "{}", board.document.text());
        let (before, shown) = (
            board.document.revision(),
            crate::app::editor::model::shown(board.document.get(crowd, "premovement").unwrap()),
        );
        enter(&mut board, crowd, "premovement", &shown);
        assert_eq!(board.document.revision(), before);
    }
    for nonsense in ["many", "1,000", "nan", "1e999"] {
        enter(&mut board, crowd, "count", nonsense);
        assert!(board.complaint.take().is_some() && board.document.text().contains("count = 12\n"));
    }
}

#[test]
fn a_problem_is_marked_on_the_thing_at_fault() {
    let mut board = hall();
    let found = |board: &Board| {
        marks(&Simulation::new(&Level::from_text("", board.document.text())).err().unwrap(), board.scene())
    };
    assert!(matches!(&found(&board)[..], [mark] if mark.is_to_do && mark.remedy == "Draw a Crowd."));
    drag(&mut board, Tool::ROOM, [2.0, 2.0], [8.0, 8.0]);
    drag(&mut board, Tool::CROWD, [3.0, 3.0], [7.0, 7.0]);
    let marks = found(&board);
    assert_eq!((marks.len(), marks[0].key), (1, Some(first(Kind::Crowd))));
    assert!(board.scene().get(first(Kind::Crowd)).unwrap().figure.contains(marks[0].place.unwrap()));
}

#[test]
fn a_level_of_the_wrong_shapes_is_no_panic() {
    let wrong = [
        "floor = 3\ndoor = 'x'\ncrowd = [1, [], {}]",
        "[floor]\nwalls = 2",
        "[[floor]]\nwalkable = []\nwalls = [{ points = [] }, { points = [[1, 1]] }, 7]\nobstacles = [[[nan, 1]], { circle = [0, 0, -1] }, 'POLYGON ((1 1))']",
        "[[stand]]\nfront = [[0, 0]]\n[[stair]]\nlower = 1\n[[door]]\nedge = [[1, 1], [1, 1]]\nwidth = 1e300",
        "not TOML [",
    ];
    for (seed, text) in (0..).zip(wrong) {
        let (mut board, mut random) =
            (board(text), throng_engine::random::Random::new(seed, throng_engine::random::Purpose::Placement, 0, 0));
        for _ in 0..60 {
            super::sequences::do_anything(&mut board, &mut random);
            board.scene().objects.iter().for_each(|object| _ = object.triangles());
        }
        (0..200).for_each(|_| board.undo());
        assert_eq!(&**board.document.text(), text);
    }
}

#[test]
fn the_floor_below_is_seen_past_a_landing() {
    let floors = [7.0, 0.0, 3.5, 5.25].map(|elevation| format!("[[floor]]\nelevation = {elevation}\n"));
    let board = board(&floors.concat());
    assert_eq!([0, 1, 2].map(|floor| board.scene().below(floor)), [vec![3, 2], vec![], vec![1]]);
}
