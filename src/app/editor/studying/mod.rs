//! A study or a search of the open level, at work while the window goes on.

mod asking;
mod offers;
mod results;

use std::path::{Path, PathBuf};
use std::time::Duration;

use throng_analysis::study::{BackgroundStudy, Study, StudyError, Walls, Work};
use throng_engine::level::Level;
use throng_engine::text::shown;
use throng_formats::export::WholeFile;

pub use self::offers::{Offer, likely_searches, likely_variants};
pub use self::results::Results;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Question {
    #[default]
    HowLong,
    WhatValue,
    WhereExit,
    WhatIfLost,
    WhatMatters,
    WhichDrawing,
}

pub struct Studying {
    pub is_shown: bool,
    pub question: Question,
    /// Of each variant.
    pub runs: u32,
    /// Keys of the level, which move together.
    pub varied: Vec<String>,
    /// As `--vary` takes them.
    pub values: String,
    pub sought: Vec<Offer>,
    /// Whether those sought all get one value.
    pub is_one_value: bool,
    /// The longest time, the least margin and the highest density. Those of the level hold too, but for these.
    pub targets: [Option<f64>; 3],
    /// The width of each, and how many.
    pub new_exits: (f64, usize),
    /// Where they may go.
    pub walls: Walls,
    /// The files that the open level is compared with.
    pub drawings: Vec<PathBuf>,
    pub running: Option<BackgroundStudy>,
    /// The report and how many runs it lacks, or why there is none.
    pub outcome: Option<Result<(PathBuf, usize), String>>,
    pub results: Results,
    /// The name and the revision of the level that was last studied.
    pub subject: (String, u64),
}

impl Default for Studying {
    fn default() -> Self {
        Self {
            is_shown: false,
            question: Question::default(),
            runs: 20,
            varied: Vec::new(),
            values: String::new(),
            sought: Vec::new(),
            is_one_value: false,
            targets: [None; 3],
            new_exits: (1.2, 1),
            walls: Walls::default(),
            drawings: Vec::new(),
            running: None,
            outcome: None,
            results: Results::default(),
            subject: Default::default(),
        }
    }
}

impl Studying {
    /// Opens the card, ready to search for this value.
    pub fn ask_for(&mut self, offer: Offer) {
        self.is_shown = true;
        if self.running.is_none() {
            (self.question, self.sought, self.outcome) = (Question::WhatValue, vec![offer], None);
        }
    }

    /// Its folder is made in `parent`. The same level and question get the same one, and so go on where they stopped.
    pub fn start(&mut self, level: Level, name: &str, parent: &Path) {
        let asked = match self.asked(level) {
            Ok(asked) => asked,
            Err(why) => return self.outcome = Some(Err(why)),
        };
        self.subject = (name.to_owned(), asked.revision());
        let name: String =
            name.chars().map(|letter| if letter.is_alphanumeric() { letter } else { '-' }).take(40).collect();
        let folder = parent.join(format!("{name}-study-{:08x}", asked.fingerprint as u32));
        let open = move || Study::open(&folder, &asked.plan()?);
        // One core is left to the window and its own run.
        let work =
            Work { threads: Some(bevy::tasks::available_parallelism().saturating_sub(1).max(1)), ..Work::default() };
        (self.running, self.outcome, self.results) =
            (Some(BackgroundStudy::start(open, work)), None, Results::default());
    }

    /// The error is a sentence for the user.
    pub fn save_report(report: &Path, to: &Path) -> Result<String, String> {
        let page = std::fs::read(report).map_err(|error| format!("{} cannot be read: {error}.", shown(report)))?;
        WholeFile::save(to, &page).map_err(|failure| format!("{failure}. To save it, {}.", failure.remedy()))?;
        Ok(format!("Saved {}", shown(to)))
    }

    /// Gives news for the user when the study ends unwatched.
    pub fn update(&mut self) -> Option<String> {
        let outcome = self.running.as_ref()?.outcome(Duration::ZERO)?;
        let in_words = |error| match error {
            StudyError::Refused(cause, _) => super::marks::sentence(&cause),
            other => other.to_string(),
        };
        let report = outcome.map_err(in_words).and_then(|outcome| {
            let (findings, report) = outcome
                .gathered
                .ok_or("It was stopped before it had anything to tell. Started again, it goes on from there.")?;
            self.results = Results::of(&findings);
            Ok((report, outcome.missing))
        });
        (self.running, self.outcome) = (None, Some(report));
        (!self.is_shown).then(|| "The study has ended. Press Study, at the top, for its results.".to_owned())
    }
}
