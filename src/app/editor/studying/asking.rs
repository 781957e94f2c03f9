//! From what the card holds to a study's plan.

use std::path::Path;

use throng_analysis::study::{Axis, Find, Plan, Range, Search, StudyError, Vary, Walls};
use throng_engine::level::{Level, fingerprint};

use super::{Offer, Question, Studying};
use crate::app::editor::file::{LevelFile, name_of};
use crate::app::editor::marks::sentence;

/// A question with all that it needs, to be handed to another thread.
pub(super) struct Asked {
    /// The same for the same level and question, whatever the targets, the costs and the number of runs.
    pub fingerprint: u64,
    plan: Plan,
    more: More,
}

enum More {
    Nothing,
    Values { finds: Vec<Find>, is_most: bool },
    Exits { width: f64, count: usize, walls: Walls },
    Losses,
    Sensitivity,
    Drawings(Vec<Level>),
}

impl Studying {
    /// The error is a sentence for the user.
    pub(super) fn asked(&self, level: Level) -> Result<Asked, String> {
        let (mut plan, (width, count)) = (Plan::new(level, Vec::new(), Some(self.runs)), self.new_exits);
        let of_level = format!("{} {:?}", plan.level.revision(), plan.level.settings());
        let (more, what) = match self.question {
            Question::HowLong if self.varied.is_empty() => (More::Nothing, String::new()),
            Question::HowLong => {
                let vary = format!("{}={}", self.varied.join("+"), self.values).parse::<Vary>();
                plan.vary.push(vary.map_err(|why| sentence(&why))?);
                (More::Nothing, String::new())
            }
            Question::WhatValue => {
                let targets = ["time", "margin", "density"].into_iter().zip(self.targets);
                let criteria = targets.filter_map(|(key, limit)| Some(format!("criteria.{key}={}", limit?)));
                plan.level = criteria.fold(plan.level, Level::with_setting);
                let (finds, is_most) = (self.finds(), self.sought.first().is_some_and(|offer| offer.is_most));
                let ranges: Vec<_> = finds.iter().map(|find| (&find.key, [find.range.low, find.range.high])).collect();
                let what = format!("{ranges:?}");
                (More::Values { finds, is_most }, what)
            }
            Question::WhereExit => {
                (More::Exits { width, count, walls: self.walls.clone() }, format!("{width} {count} {:?}", self.walls))
            }
            Question::WhatIfLost => (More::Losses, "WhatIfLost".to_owned()),
            Question::WhatMatters => (More::Sensitivity, "WhatMatters".to_owned()),
            Question::WhichDrawing => {
                let mut levels = vec![plan.level.with_name(&name_of(Path::new(plan.level.file())))];
                for path in &self.drawings {
                    levels.push(drawing(path, &levels)?);
                }
                let what = format!("{:?}", levels.iter().map(|it| (it.file(), it.revision())).collect::<Vec<_>>());
                (More::Drawings(levels), what)
            }
        };
        Ok(Asked { fingerprint: fingerprint(&format!("{of_level} {:?}{what}", plan.vary)), plan, more })
    }

    fn finds(&self) -> Vec<Find> {
        let find = |together: &[Offer]| Find {
            key: together.iter().map(|offer| offer.key.as_str()).collect::<Vec<_>>().join("+"),
            range: Range { low: together[0].range[0], high: together[0].range[1], step: None },
            cost: Some(together[0].cost),
        };
        self.sought.chunks(if self.is_one_value { self.sought.len().max(1) } else { 1 }).map(find).collect()
    }
}

/// It goes by its file's name, or by its whole path where one of the `others` has that name.
fn drawing(path: &Path, others: &[Level]) -> Result<Level, String> {
    let ((_, text), name) = (LevelFile::open(path)?, name_of(path));
    let name = if others.iter().any(|other| other.file() == name) { path.display().to_string() } else { name };
    let level = Level::from_text(&name, &text).with_elements(crate::known_elements::get());
    let level = level.in_folder(path.parent().unwrap_or(Path::new("")));
    Ok(others[0].settings().iter().cloned().fold(level, Level::with_setting))
}

impl Asked {
    pub fn revision(&self) -> u64 {
        self.plan.level.revision()
    }

    /// With a large level it takes seconds.
    pub fn plan(self) -> Result<Plan, StudyError> {
        let Self { mut plan, more, .. } = self;
        match more {
            More::Nothing => {}
            More::Values { finds, is_most } => plan.search = Some(Search::of_values(&plan.level, &finds, is_most)?),
            More::Exits { width, count, walls } => {
                plan.search = Some(Search::of_exits(&plan.level, width, count, &walls)?);
            }
            More::Losses => plan.axes.push(Axis::of_losses(&plan.level)?),
            More::Sensitivity => plan.axes.push(Axis::of_sensitivity(&plan.level)?),
            More::Drawings(levels) => plan.axes.push(Axis::of_drawings(&levels, false)?),
        }
        Ok(plan)
    }
}
