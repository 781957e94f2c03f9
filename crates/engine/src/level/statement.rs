//! What a level says for its report alone: who hands it in, and what it has to meet. None of it changes a run.

use super::read::LONGEST_TIME;

crate::fields! {
    /// `[report]`.
    #[derive(Debug, Default)]
    pub struct TitleBlock {
        /// The report's heading.
        #[field(label = "Report's title", otherwise = "the level's `name`", rare)]
        title: Option<String>,
        /// What the work is for.
        #[field(otherwise = "not stated", rare)]
        project: Option<String>,
        /// Who answers for it.
        #[field(otherwise = "not stated", rare)]
        author: Option<String>,
        /// In any form, within quotes.
        #[field(otherwise = "the day of the first run", rare)]
        date: Option<String>,
    }
}

crate::fields! {
    /// `[criteria]`. Each has to hold in at least 95% of the runs.
    #[derive(Copy, Debug, Default, PartialEq)]
    pub struct Criteria {
        /// The longest evacuation time.
        #[field(label = "Longest time", unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "no limit", rare)]
        time: Option<f64>,
        /// The least margin of safety from smoke.
        #[field(label = "Least margin", unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "no limit", rare)]
        margin: Option<f64>,
        /// The highest density anywhere indoors.
        #[field(label = "Highest density", unit = "/m²", range = 0.1..=20.0, otherwise = "no limit", rare)]
        density: Option<f64>,
        /// The longest that anybody loses in queues.
        #[field(label = "Longest queueing", unit = "s", range = 0.0..=LONGEST_TIME, otherwise = "no limit", rare)]
        queueing: Option<f64>,
    }
}
