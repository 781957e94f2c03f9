//! Studies and searches.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Deserialize;
use serde_json::json;
use throng_analysis::findings::as_json;
use throng_analysis::study::{Axis, BackgroundStudy, Find, Plan, Range, Search, Study, StudyError, Walls, Work};
use throng_engine::ProblemKind;

use crate::errors::{of_study, refuse};
use crate::level::Level;
use crate::watch::{SPELL, keep_at};

/// A key, its lowest and its highest value, its step and its cost.
type Sought = (String, f64, f64, Option<f64>, Option<f64>);

/// As `throng.studies` writes it.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Question {
    /// Each as `--vary` takes it.
    vary: Vec<String>,
    runs: Option<u32>,
    threads: Option<usize>,
    lose_each: bool,
    sensitivity: bool,
    find: Vec<Sought>,
    most: bool,
    /// The width of each, and how many.
    place_exit: Option<(f64, usize)>,
    along: Vec<[[f64; 2]; 2]>,
    floors: Vec<String>,
    step: Option<f64>,
}

impl Question {
    fn plan(self, levels: &[throng_engine::Level]) -> Result<Plan, StudyError> {
        let read =
            |text: &String| text.parse().map_err(|why| StudyError::Refused(format!("`{text}` cannot be varied"), why));
        let mut plan = Plan::new(levels[0].clone(), self.vary.iter().map(read).collect::<Result<_, _>>()?, self.runs);
        plan.axes.extend((levels.len() > 1).then(|| Axis::of_drawings(levels, self.lose_each)).transpose()?);
        plan.axes.extend(self.lose_each.then(|| Axis::of_losses(&plan.level)).transpose()?);
        plan.axes.extend(self.sensitivity.then(|| Axis::of_sensitivity(&plan.level)).transpose()?);
        let find = |(key, low, high, step, cost)| Find { key, range: Range { low, high, step }, cost };
        let finds: Vec<Find> = self.find.into_iter().map(find).collect();
        let along = self.along.iter().map(|line| line.map(Into::into)).collect();
        let walls = Walls { floors: self.floors, along, step: self.step };
        plan.search = match self.place_exit {
            Some((width, count)) => Some(Search::of_exits(&plan.level, width, count, &walls)?),
            None => (!finds.is_empty()).then(|| Search::of_values(&plan.level, &finds, self.most)).transpose()?,
        };
        Ok(plan)
    }
}

/// `question` and the result are JSON. An exception stops it, and the runs that are done stay in `folder`.
#[pyfunction]
pub fn study(
    py: Python,
    levels: Vec<Level>,
    folder: PathBuf,
    question: &str,
    progress: Option<Bound<PyAny>>,
) -> PyResult<String> {
    let question: Question = serde_json::from_str(question).map_err(|why| PyValueError::new_err(why.to_string()))?;
    let levels: Vec<_> = levels.into_iter().map(|level| level.0).collect();
    let file = levels.first().ok_or_else(|| PyValueError::new_err("there is no level to study"))?.file().to_owned();
    let (work, mut ending) = (Work { threads: question.threads, ..Work::default() }, None);
    let running = BackgroundStudy::start(move || Study::open(&folder, &question.plan(&levels)?), work);
    let waited = keep_at(py, progress.as_ref(), || {
        ending = running.outcome(SPELL);
        let runs = || running.progress().done.max(running.course().runs) as f64;
        Ok(ending.is_none().then(|| (running.progress().share, runs())))
    });
    if let Err(exception) = waited {
        // Or its threads would still be writing to the folder.
        running.cancel();
        py.detach(|| while running.outcome(SPELL).is_none() {});
        return Err(exception);
    }
    let outcome = ending.transpose().map_err(|error| of_study(error, &file))?.filter(|outcome| outcome.missing == 0);
    let (findings, report) = outcome
        .and_then(|outcome| outcome.gathered)
        .ok_or_else(|| refuse(ProblemKind::Machine, &file, "some runs were not kept", "run the study again"))?;
    let runs = findings.variants.iter().flat_map(|variant| {
        variant.runs.iter().map(|run| {
            json!({ "variant": variant.number, "seed": run.seed, "people": run.people, "evacuated": run.evacuated, "evacuation_time": run.time() })
        })
    });
    let answer = findings.answer.as_ref().map(|it| json!({ "headline": it.headline(), "settings": it.settings }));
    let (summary, report) = (as_json(Some(&findings), 0), report.to_string_lossy());
    Ok(json!({ "summary": summary, "runs": runs.collect::<Vec<_>>(), "report": report, "answer": answer }).to_string())
}
