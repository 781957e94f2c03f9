//! What is wrong with a level, where, and how to mend it.

use std::fmt;
use std::sync::Arc;

/// Where a value came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Place {
    #[default]
    WholeFile,
    Byte(usize),
    /// A `KEY=VALUE` given beside the file.
    Setting(Arc<str>),
}

/// A problem that is not yet tied to its file.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: ProblemKind,
    pub place: Place,
    pub cause: String,
    pub remedy: String,
}

impl Place {
    pub fn fault(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault { kind: ProblemKind::BadValue, place: self.clone(), cause: cause.into(), remedy: remedy.into() }
    }

    /// A fault of geometry.
    pub fn misshapen(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.fault(cause, remedy).of_kind(ProblemKind::Geometry)
    }
}

impl Fault {
    pub fn of_kind(self, kind: ProblemKind) -> Self {
        Self { kind, ..self }
    }

    /// Offers a second remedy.
    pub fn or_else(self, remedy: &str) -> Self {
        Self { remedy: format!("{}; {remedy}", self.remedy), ..self }
    }

    /// Says what the faulty value was meant to be.
    pub fn about(self, what: &str) -> Self {
        Self { cause: format!("{what}: {}", self.cause), ..self }
    }
}

/// Gathers faults, so that a user sees all of them at once.
#[derive(Clone, Debug, Default)]
pub struct Report {
    errors: Vec<Fault>,
    warnings: Vec<Fault>,
    /// Errors past the most that are listed.
    unlisted: usize,
}

/// Of each kind. Nobody reads more, and a file can hold millions.
const MOST_LISTED: usize = 1000;

impl Report {
    pub fn error(&mut self, fault: Fault) {
        if self.errors.len() < MOST_LISTED { self.errors.push(fault) } else { self.unlisted += 1 }
    }

    pub fn warning(&mut self, fault: Fault) {
        self.warnings.extend((self.warnings.len() < MOST_LISTED).then_some(fault));
    }

    pub fn error_count(&self) -> usize {
        self.errors.len() + self.unlisted
    }

    /// Notes the error of `result`, if it has one.
    pub fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.error(fault)).ok()
    }

    pub fn into_problems(mut self, file: &str, text: &str) -> Problems {
        if self.unlisted > 0 {
            let cause = format!("there are {} more errors than are listed", self.unlisted);
            self.errors.push(Place::WholeFile.fault(cause, "mend these, and check again"));
        }
        let starts: Vec<usize> = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let errors = once_each(self.errors).map(|fault| (fault, false));
        let warnings = once_each(self.warnings).map(|fault| (fault, true));
        let locate = |(fault, is_warning): (Fault, bool)| {
            let (line, excerpt) = match &fault.place {
                Place::WholeFile => (None, String::new()),
                Place::Setting(setting) => (None, format!("--set {setting}")),
                Place::Byte(at) => {
                    let line = starts.partition_point(|start| start <= at);
                    (Some(line), excerpt(&text[starts[line - 1]..]))
                }
            };
            let Fault { kind, cause, remedy, .. } = fault;
            Problem { kind, file: file.to_owned(), line, cause, remedy, is_warning, excerpt }
        };
        let mut problems: Vec<Problem> = errors.chain(warnings).map(locate).collect();
        problems.sort_by_key(|problem| problem.line);
        Problems(problems)
    }
}

/// One mistake shows in every copy of a repeated floor, and in every tunnel of a stand, with only its numbers changed.
fn once_each(faults: Vec<Fault>) -> impl Iterator<Item = Fault> {
    let mut seen = std::collections::BTreeSet::new();
    faults.into_iter().filter(move |fault| {
        let words = crate::text::wording(&fault.cause);
        match &fault.place {
            Place::Byte(at) => seen.insert((Ok(*at), words)),
            Place::Setting(setting) => seen.insert((Err(Arc::clone(setting)), words)),
            Place::WholeFile => true,
        }
    })
}

fn excerpt(from_line_start: &str) -> String {
    const LONGEST: usize = 100;
    let mut line: Vec<char> = from_line_start.chars().take_while(|c| *c != '\n').take(LONGEST + 1).collect();
    if line.len() > LONGEST {
        line[LONGEST] = '…';
    }
    line.into_iter().collect::<String>().trim().to_owned()
}

/// What sort of thing is wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProblemKind {
    /// There is no such file or built-in level.
    NotFound,
    /// The file cannot be read, or is not of the format that was expected.
    Unreadable,
    /// The text is not valid TOML.
    Syntax,
    /// A table has a key that means nothing there.
    UnknownKey,
    /// A key or an element that is required is left out.
    MissingKey,
    /// A value is of the wrong type, or out of range.
    BadValue,
    /// An id names nothing.
    UnknownName,
    /// Values that are each sound do not go together.
    Conflict,
    /// A shape is degenerate, or does not lie where it has to.
    Geometry,
    /// People cannot reach an exit or a waypoint.
    NoWayOut,
    /// People do not fit.
    NoRoom,
    /// The input is past one of the limits that the manual lists.
    TooLarge,
    /// This version, build or back end cannot do what is asked.
    Unsupported,
    /// A file could not be written.
    Unwritable,
    /// The input may be sound, but this machine or its GPU failed.
    Machine,
}

/// One thing wrong with a level.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// What sort of problem it is. Unlike the words, this stays the same from release to release.
    pub kind: ProblemKind,
    /// The level's file, or the name it was given.
    pub file: String,
    /// Counted from 1. `None` when the problem is with the whole file or with a setting.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
    /// A warning does not stop the level from running.
    pub is_warning: bool,
    excerpt: String,
}

impl Problem {
    /// The cause and the remedy, in one line.
    #[doc(hidden)]
    pub fn in_words(&self) -> String {
        format!("{}; {}", self.cause, self.remedy)
    }

    /// The line that is at fault, or nothing.
    #[doc(hidden)]
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", if self.is_warning { "warning" } else { "error" }, printable(&self.file))?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        writeln!(f, ": {}", printable(&self.cause))?;
        if !self.excerpt.is_empty() {
            writeln!(f, "    | {}", printable(&self.excerpt))?;
        }
        write!(f, "    help: {}", printable(&self.remedy))
    }
}

/// Keeps a user's text from acting on the terminal that shows it.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Everything wrong with a level, in the order of its lines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problems(Vec<Problem>);

impl Problems {
    /// The problems, one by one.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Problem> {
        self.0.iter()
    }

    /// The kind of the first error. `None` if there are only warnings.
    pub fn kind(&self) -> Option<ProblemKind> {
        self.0.iter().find(|problem| !problem.is_warning).map(|problem| problem.kind)
    }

    /// Whether any of them stops the level from running.
    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|problem| !problem.is_warning)
    }

    #[doc(hidden)]
    pub fn of_file(kind: ProblemKind, file: &str, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::of_fault(file, Place::WholeFile.fault(cause, remedy).of_kind(kind))
    }

    /// It is of the whole file, wherever the fault stood.
    pub(crate) fn of_fault(file: &str, fault: Fault) -> Self {
        let mut report = Report::default();
        report.error(Fault { place: Place::WholeFile, ..fault });
        report.into_problems(file, "")
    }

    /// The level may be sound, but this machine cannot run it.
    pub(crate) fn of_machine(file: &str, fault: Fault) -> Self {
        Self::of_fault(file, fault.of_kind(ProblemKind::Machine))
    }

    /// Adds those that it does not have yet.
    #[doc(hidden)]
    pub fn add_new(&mut self, more: &Self) {
        let new: Vec<Problem> = more.iter().filter(|problem| !self.0.contains(problem)).cloned().collect();
        self.0.extend(new);
    }

    #[doc(hidden)]
    pub fn at_line(mut self, line: Option<usize>) -> Self {
        self.0.iter_mut().for_each(|problem| problem.line = line);
        self
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One line may be at fault in each of a hundred rooms, and its remedy mends them all.
        const SHOWN_ALIKE: usize = 3;
        let are_alike = |one: &Problem, other: &Problem| {
            let of = |it: &Problem| it.line.filter(|_| !it.is_warning).map(|line| (line, it.kind));
            of(one).is_some() && of(one) == of(other) && one.remedy == other.remedy
        };
        let mut each = Vec::new();
        for alike in self.0.chunk_by(are_alike) {
            let more = alike.len().saturating_sub(SHOWN_ALIKE);
            each.extend(alike.iter().take(SHOWN_ALIKE).map(Problem::to_string));
            each.extend((more > 0).then(|| format!("    and {more} more on that line, with the same remedy")));
        }
        f.write_str(&each.join("\n"))
    }
}

impl std::error::Error for Problems {}

/// Whether two names differ only in letter case, spaces, hyphens and underscores.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    let letters =
        |name| str::chars(name).filter(|c| !(c.is_whitespace() || matches!(c, '-' | '_'))).flat_map(char::to_lowercase);
    letters(one).eq(letters(other))
}

/// The name that `wrong` was most likely meant to be.
pub(crate) fn nearest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Each wrong name is held against each right one, so that has to be bounded.
    const MOST_TRIED: usize = 500;
    let wrong: String = wrong.trim().to_lowercase().chars().take(64).collect();
    names
        .into_iter()
        .take(MOST_TRIED)
        .filter(|name| name.len() <= 2 * wrong.len() + 8)
        .map(|name| (strsim::damerau_levenshtein(&wrong, &name.to_lowercase()), name))
        .filter(|(edits, name)| *edits <= name.len().div_ceil(3))
        .min_by_key(|(edits, _)| *edits)
        .map(|(_, name)| name)
}

/// A remedy for a name that is not among `names`.
pub fn suggest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str> + Clone) -> String {
    const LISTED: usize = 24;
    if let Some(name) = nearest(wrong, names.clone()) {
        return format!("did you mean `{name}`?");
    }
    let names: Vec<&str> = names.into_iter().take(LISTED + 1).collect();
    match names.len() {
        0 => "there is none to choose from: add it, or remove this".to_owned(),
        count if count > LISTED => format!("use one of: {}, …", names[..LISTED].join(", ")),
        _ => format!("use one of: {}", names.join(", ")),
    }
}
