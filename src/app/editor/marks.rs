//! Problems, tied to the things and the places that they are about.

use bevy::math::DVec2;
use throng_engine::level::{Problem, ProblemKind, Problems, printable};
use throng_engine::text::capitalised;

use super::model::{Key, Kind, Object, Scene};

/// A file that is no level at all can have thousands.
const MOST_MARKS: usize = 100;

pub struct Mark {
    pub cause: String,
    pub remedy: String,
    pub is_warning: bool,
    /// It only says that something has yet to be drawn.
    pub is_to_do: bool,
    pub line: Option<usize>,
    pub key: Option<Key>,
    pub place: Option<DVec2>,
    /// Empty for all.
    pub floors: Vec<usize>,
}

const NO_EXIT: &str = "the level has no exit";

/// The first things that every level lacks, as the reader words them, and what a user of the editor does about them.
const TO_DO: [(&[&str], &str, &str); 4] = [
    (&["the level has no floor"], "There is no floor yet.", "Add one in the list of floors."),
    (&["floor `", "has no `walkable`"], "A floor has nothing to walk on yet.", "Draw a Room or some Ground on it."),
    (&[NO_EXIT], "There is no exit yet.", "Click an outer wall or an outer door with the Exit tool."),
    (&["the level has no crowd"], "There are no people yet.", "Draw a Crowd."),
];

pub fn marks(problems: &Problems, scene: &Scene) -> Vec<Mark> {
    let mut marks: Vec<Mark> = problems.iter().take(MOST_MARKS).map(|problem| Mark::new(problem, scene)).collect();
    // The reader misses an exit only once there is a crowd to take it.
    if [Kind::Exit, Kind::Crowd].into_iter().all(|kind| scene.all(kind).next().is_none()) && !scene.floors.is_empty() {
        marks.extend(
            Problems::of_file(ProblemKind::NoWayOut, "", NO_EXIT, "").iter().map(|problem| Mark::new(problem, scene)),
        );
    }
    let place = |mark: &Mark| TO_DO.iter().position(|(_, _, remedy)| mark.is_to_do && mark.remedy == *remedy);
    marks.sort_by_key(|mark| (mark.is_warning, place(mark)));
    marks.dedup_by(|a, b| a.is_to_do && a.cause == b.cause && a.key == b.key);
    marks
}

impl Mark {
    fn new(problem: &Problem, scene: &Scene) -> Self {
        let to_do = TO_DO.iter().find(|(words, ..)| words.iter().all(|words| problem.cause.contains(words)));
        let object = culprit(problem, scene).filter(|object| to_do.is_none() || object.key.kind == Kind::Floor);
        let named_floor =
            problem.cause.split(") on `").nth(1).and_then(|rest| scene.floor_named(rest.split('`').next()?));
        let middle = || object?.bounds.map(|[low, high]| low.midpoint(high));
        let (cause, remedy) = match (to_do, object) {
            (Some((_, _, remedy)), Some(floor)) => {
                (format!("The floor “{}” has nothing to walk on yet.", floor.label()), (*remedy).to_owned())
            }
            (Some((_, cause, remedy)), None) => ((*cause).to_owned(), (*remedy).to_owned()),
            (None, _) => (sentence(&problem.cause), sentence(&problem.remedy)),
        };
        Self {
            cause,
            remedy,
            is_warning: problem.is_warning,
            is_to_do: to_do.is_some(),
            line: problem.line,
            key: object.map(|object| object.key),
            place: point_in(&problem.cause).or_else(middle),
            floors: named_floor
                .map(|floor| vec![floor])
                .or(object.map(|object| object.floors.clone()))
                .unwrap_or_default(),
        }
    }
}

/// The smallest thing that stands on the problem's line. Of several on one line, the one that it names.
fn culprit<'a>(problem: &Problem, scene: &'a Scene) -> Option<&'a Object> {
    let on_line = scene.objects.iter().filter(|object| problem.line.is_some_and(|line| object.lines.contains(&line)));
    on_line.min_by_key(|object| {
        (object.lines.end() - object.lines.start(), !problem.cause.contains(&format!("`{}`", object.name)))
    })
}

/// The first "(x, y)".
fn point_in(cause: &str) -> Option<DVec2> {
    let point = |rest: &str| {
        let (x, y) = rest.split_once(')')?.0.split_once(", ")?;
        Some(DVec2::new(x.parse().ok()?, y.parse().ok()?)).filter(|point| point.is_finite())
    };
    cause.split('(').skip(1).find_map(point)
}

/// With a capital, a full stop, and none of TOML's brackets round a kind of thing.
pub fn sentence(text: &str) -> String {
    let plain =
        Kind::listed().fold(printable(text), |text, kind| text.replace(&format!("[[{}]]", kind.key()), kind.key()));
    let stop = if plain.ends_with(['.', '?', '…']) { "" } else { "." };
    capitalised(&with_quotes(&plain)) + stop
}

/// Quotation marks in place of the backticks that a terminal has round names.
pub(super) fn with_quotes(text: &str) -> String {
    let pieces = text.split('`').enumerate();
    pieces.map(|(index, piece)| if index % 2 == 1 { format!("“{piece}”") } else { piece.to_owned() }).collect()
}
