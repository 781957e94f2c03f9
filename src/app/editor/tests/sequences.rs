//! Seeded sequences of everything that a user can do to a drawing.

use bevy::math::DVec2;
use throng_engine::level::{BUILT_IN, Level, Report};
use throng_engine::random::{Purpose, Random};

use super::{ODD_FORMS, at, board, click, drag};
use crate::app::editor::board::{Board, Outline, Tool};
use crate::app::editor::file::LevelFile;
use crate::app::editor::model::{Document, Figure, Input, Key, Kind};

const TOOLS: [Tool; 21] = [
    Tool::ROOM,
    Tool::GROUND,
    Tool::WALL,
    Tool::DOOR,
    Tool::OBSTACLE,
    Tool::EXIT,
    Tool::CROWD,
    Tool::WAYPOINT,
    Tool::STAIR,
    Tool::RAMP,
    Tool::ESCALATOR,
    Tool::WALKWAY,
    Tool::LIFT,
    Tool::REFUGE,
    Tool::GATE,
    Tool::TRAIN,
    Tool::ALARM,
    Tool::STAND,
    Tool::PROP,
    Tool::LINE,
    Tool::AREA,
];

fn pick<T: Copy>(random: &mut Random, among: &[T]) -> Option<T> {
    among.get(random.index(among.len())).copied()
}

pub(super) fn do_anything(board: &mut Board, random: &mut Random) {
    let [low, high] = board.scene().bounds().unwrap_or([DVec2::ZERO, DVec2::splat(20.0)]);
    let [one, other, third] = [(); 3].map(|()| [random.between(low.x, high.x), random.between(low.y, high.y)]);
    let keys: Vec<Key> = board.scene().objects.iter().map(|object| object.key).collect();
    let key = pick(random, &keys).unwrap_or(Key::LEVEL);
    board.go_to(key, random.unit() < 0.2);
    let corner = board.scene().get(key).and_then(|object| object.figure.points().next()).unwrap_or_default();
    match random.index(16) {
        0..=3 => {
            board.options.outline = pick(random, &[Outline::Rectangle, Outline::Polygon, Outline::Circle]).unwrap();
            drag(board, pick(random, &TOOLS).unwrap(), one, other);
            board.press(at(third));
            board.release(at(third));
            board.enter();
            board.escape();
        }
        4 => click(board, pick(random, &[Tool::DOOR, Tool::EXIT]).unwrap(), corner.to_array()),
        5 | 6 => drag(board, Tool::SELECT, corner.to_array(), one),
        7 => drag(board, Tool::SELECT, one, other),
        8 => board.nudge(DVec2::ONE),
        9 => board.turn(random.between(-180.0, 180.0)),
        10 => board.duplicate(),
        11 if key.kind != Kind::Floor || random.unit() < 0.3 => board.delete(),
        12 if random.unit() < 0.5 => board.add_floor(),
        12 => board.copy_floor(),
        13 => {
            let measures = board.scene().get(key).map(|object| object.figure.measures()).unwrap_or_default();
            pick(random, &measures).into_iter().for_each(|(measure, _)| board.set_measure(&[key], measure, "2.5"));
        }
        _ => set_a_field(board, if random.unit() < 0.15 { Key::LEVEL } else { key }, random),
    }
}

fn set_a_field(board: &mut Board, key: Key, random: &mut Random) {
    let Some(field) = pick(random, &key.kind.properties().iter().collect::<Vec<_>>()) else { return };
    let names = |kind| board.scene().all(kind).map(|object| object.name.clone()).collect();
    let choices: Vec<String> = match field.input {
        Input::Id | Input::Text => ["a \"b\" # c", "Süd\\ost", "x]"].map(String::from).into(),
        Input::Number | Input::Numbers => ["", "1", "2"].map(String::from).into(),
        Input::Quantity => ["", "1", "0,4 to 1", "1 +- 0.1"].map(String::from).into(),
        Input::Choice(choices) => choices.iter().chain(&[""]).map(|choice| (*choice).to_owned()).collect(),
        Input::Switch => ["", "true", "false"].map(String::from).into(),
        Input::Periods => ["", "0 to 5; 9 to 900"].map(String::from).into(),
        Input::Series => ["", "1", "0: 0; 20: 2"].map(String::from).into(),
        Input::Side => ["", "east", "north"].map(String::from).into(),
        Input::Surface => names(Kind::Floor),
        Input::Rates => ["0: 2; 30: 0", "5: 1", "1"].map(str::to_owned).into(),
        Input::One(kind) | Input::Several(kind) => names(kind),
    };
    let Some(text) = choices.get(random.index(choices.len())) else { return };
    if let Input::Several(_) = field.input {
        let is_listed = board.document.names(key, field.path, text);
        board.edit("List", |draft| draft.list_name(key, field.path, text, !is_listed));
    } else {
        board.set_field(&[key], field, text);
    }
}

/// Each level with a few sequences of its own. `check` gets the text that it began as.
fn after_any_edits(check: impl Fn(&str, &mut Board)) {
    let texts = BUILT_IN.iter().map(|level| (level.text, 1)).chain([(ODD_FORMS, 12), (Document::BLANK, 6)]);
    for (level, (text, sequences)) in (0..).zip(texts) {
        for seed in 0..sequences {
            let (mut board, mut random) = (board(text), Random::new(seed, Purpose::Placement, level, 0));
            for _ in 0..40 {
                do_anything(&mut board, &mut random);
                let complaint = board.complaint.take().unwrap_or_default();
                assert!(!complaint.contains("TOML"), "level {level}, seed {seed}:\n{}", board.document.text());
            }
            assert_ne!(**board.document.text(), *text);
            check(text, &mut board);
        }
    }
}

#[test]
fn any_edits_undone_give_the_original_and_redone_the_last() {
    after_any_edits(|original, board| {
        let last = board.document.text().clone();
        while board.document.steps()[0].is_some() {
            board.undo();
        }
        assert_eq!(**board.document.text(), *original);
        while board.document.steps()[1].is_some() {
            board.redo();
        }
        assert_eq!(*board.document.text(), last);
    });
}

#[test]
fn any_edits_saved_and_reopened_give_the_same_level() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a level.toml");
    let things = |document: &Document| -> Vec<(Key, String, Figure)> {
        document.scene().objects.iter().map(|object| (object.key, object.name.clone(), object.figure.clone())).collect()
    };
    after_any_edits(|original, board| {
        LevelFile::save(&path, board.document.text(), None).unwrap();
        assert_eq!(things(&Document::new(&LevelFile::open(&path).unwrap().1)), things(&board.document));
        let (level, mut report) = (Level::load(&path).unwrap(), Report::default());
        assert_eq!(level.text(), &**board.document.text());
        assert!(level.text().contains(original.lines().next().unwrap()));
        // The drawing may be wrong, but never the way in which it is written.
        level.read(&mut report);
        let problems = level.problems(report).to_string();
        let faults = ["unknown key", "not valid TOML", "WKT cannot be read", "has the same id", "expected a list"];
        assert!(!faults.iter().any(|fault| problems.contains(fault)), "{problems}\n{}", level.text());
    });
}

#[test]
fn opening_and_saving_a_built_in_level_changes_no_byte() {
    let folder = tempfile::tempdir().unwrap();
    for level in BUILT_IN {
        let [path, copy] = ["", "-copy"].map(|end| folder.path().join(format!("{}{end}.toml", level.name)));
        std::fs::write(&path, level.text).unwrap();
        let (file, text) = LevelFile::open(&path).unwrap();
        let mut board = board(&text);
        for path in [&path, &copy] {
            LevelFile::save(path, board.document.text(), Some(&file)).unwrap();
            assert_eq!(std::fs::read(path).unwrap(), level.text.as_bytes(), "{}", level.name);
        }
        // One edit then changes one line.
        super::enter(&mut board, Key::LEVEL, "name", "Another");
        let lines = board.document.text().lines().zip(level.text.lines());
        assert_eq!(lines.filter(|(now, then)| now != then).collect::<Vec<_>>().len(), 1, "{}", level.name);
    }
}

#[test]
fn everything_in_every_form_is_read_and_can_be_moved() {
    for text in BUILT_IN.iter().map(|level| level.text).chain([ODD_FORMS]) {
        let mut document = Document::new(text);
        let before = document.scene().clone();
        let things = || before.objects.iter().filter(|object| object.key.kind != Kind::Floor);
        let moved = |figure: &Figure| figure.mapped(|point| point + DVec2::new(500_000.0, -0.25));
        document.edit("Move", |draft| things().for_each(|object| draft.reshape(object.key, &moved(&object.figure))));
        for object in things() {
            let is_placed_by = |key| document.get(object.key, key).is_some();
            let needs_none = object.key.kind == Kind::Plain("alarm")
                || ["stand", "room", "alights_from"].into_iter().any(is_placed_by);
            assert!(object.bounds.is_some() || needs_none, "{} has no figure", object.name);
            assert_eq!(document.scene().get(object.key).unwrap().figure, moved(&object.figure), "{}", object.name);
        }
        let comments =
            |text: &str| text.lines().filter_map(|line| Some(line.split_once('#')?.1.to_owned())).collect::<Vec<_>>();
        assert_eq!(comments(document.text()), comments(text));
    }
}
