//! Problems as the exceptions of `throng.errors`.

use pyo3::prelude::*;
use throng_analysis::study::StudyError;
use throng_engine::{ProblemKind, Problems};
use throng_formats::export::Unwritten;

/// Kind, file, line, cause, remedy, excerpt, and whether it is a warning.
pub type Listed = Vec<(String, String, Option<usize>, String, String, String, bool)>;

pub fn listed(problems: &Problems) -> Listed {
    let each = problems.iter().map(|it| {
        let (kind, excerpt) = (format!("{:?}", it.kind), it.excerpt().to_owned());
        (kind, it.file.clone(), it.line, it.cause.clone(), it.remedy.clone(), excerpt, it.is_warning)
    });
    each.collect()
}

pub fn raise(problems: Problems) -> PyErr {
    Python::attach(|py| {
        let made =
            py.import("throng.errors").and_then(|errors| errors.call_method1("_from_rows", (listed(&problems),)));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub fn refuse(kind: ProblemKind, file: &str, cause: impl Into<String>, remedy: impl Into<String>) -> PyErr {
    raise(Problems::of_file(kind, file, cause, remedy))
}

pub fn unwritten(failure: &Unwritten) -> PyErr {
    refuse(ProblemKind::Unwritable, &failure.path().display().to_string(), failure.to_string(), failure.remedy())
}

pub fn of_study(error: StudyError, file: &str) -> PyErr {
    match error {
        StudyError::Level(problems, _) => raise(problems),
        StudyError::Refused(cause, remedy) => refuse(ProblemKind::Conflict, file, cause, remedy),
        StudyError::Machine(cause, remedy) => refuse(ProblemKind::Machine, file, cause, remedy),
    }
}
