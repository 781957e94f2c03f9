//! What a search has found, and the files that tell of it.

use std::ops::Range;
use std::path::PathBuf;

use throng_engine::text::capitalised;
use throng_formats::export::{WholeFile, csv_text, figure, guarded};

use super::bench::{Bench, Candidate};
use super::{Course, Search, Sought, Standing};
use crate::findings::{Criterion, Estimate, Findings, Measure, Variant};
use crate::study::rewriting::for_another_folder;
use crate::study::tables::number_or_text;
use crate::study::{Study, StudyError, refused};

pub(in crate::study) const BEST: &str = "best.toml";
pub(in crate::study) const TRIALS: &str = "search.csv";

pub struct CostPoint {
    pub cost: f64,
    /// The mean, in seconds.
    pub time: f64,
    pub candidate: Vec<usize>,
}

/// The outcome of the search itself.
pub struct Found {
    /// If none meets the criteria, the one that comes nearest.
    pub candidate: Candidate,
    /// `None` if there are no criteria.
    pub meets: Option<bool>,
    /// The set of seeds that its figures are from. All but the first are fresh.
    pub(super) set: u64,
    /// The cheapest first.
    pub curve: Vec<CostPoint>,
    /// For each new exit in turn, each place that was tried, with the seconds that it gained.
    pub gains: Vec<Vec<(usize, f64)>>,
    /// Of new exits, on fresh seeds: the seconds that they gain, and the mean time without them.
    pub gain: Option<Estimate>,
    pub time_before: Option<f64>,
}

impl Found {
    pub(super) fn new(candidate: Candidate) -> Self {
        Self { candidate, meets: None, set: 0, curve: Vec::new(), gains: Vec::new(), gain: None, time_before: None }
    }
}

pub struct Answer {
    pub search: Search,
    pub found: Found,
    pub criteria: Vec<Criterion>,
    /// Each key with its value, in words.
    pub values: Vec<(String, String)>,
    /// What makes the level into the answer.
    pub settings: Vec<String>,
    pub seeds: Range<u64>,
    pub course: Course,
    /// The runs that it would take to try every candidate with every seed.
    pub runs_of_a_sweep: f64,
    pub best: PathBuf,
    /// Whether enough people got out for it to have a time.
    has_time: bool,
}

pub(super) fn conclude(study: &Study, search: &Search, bench: &Bench, found: Found) -> Result<Findings, StudyError> {
    let (seeds, cases) = (bench.seeds(found.set), search.cases(&found.candidate));
    let Some(mut findings) = study.findings(bench.variants(&found.candidate), seeds.clone())? else {
        return refused("the search's runs have gone from its folder", "give the command again");
    };
    let sweep = search.sizes().into_iter().map(|size| size as f64).product::<f64>();
    let answer = Answer {
        values: search.keys().into_iter().zip(cases.iter().map(|case| case.name.clone())).collect(),
        settings: cases.into_iter().flat_map(|case| case.settings).collect(),
        runs_of_a_sweep: sweep * findings.runs().count() as f64,
        criteria: bench.criteria.clone(),
        course: bench.course(),
        best: study.folder.join(BEST),
        has_time: findings.slowest().statistics.time_95.is_some(),
        search: search.clone(),
        seeds,
        found,
    };
    let Some(text) = for_another_folder(&study.manifest.level(), &answer.settings) else {
        return refused(
            "the answer cannot be written into the level's text",
            format!("set {} yourself", answer.settings.join(" and ")),
        );
    };
    let doubt = if answer.found.meets == Some(false) {
        "# This does NOT meet the criteria. Of all that was tried, it comes nearest.\n"
    } else {
        ""
    };
    WholeFile::save(&answer.best, format!("{doubt}{text}").as_bytes())?;
    WholeFile::save(&study.folder.join(TRIALS), &answer.table())?;
    findings.answer = Some(answer);
    study.write(&findings)?;
    Ok(findings)
}

impl Answer {
    fn table(&self) -> Vec<u8> {
        let head =
            self.values.iter().map(|(key, _)| guarded(key)).chain(["runs", "mean_time", "standing"].map(str::to_owned));
        let rows = self.course.trials.iter().map(|trial| {
            let rest = [trial.runs.to_string(), figure(trial.mean_time), guarded(trial.standing.in_words())];
            trial.values.iter().map(|value| number_or_text(value)).chain(rest).collect()
        });
        csv_text::<Vec<String>>([head.collect()].into_iter().chain(rows))
    }

    /// The answer in a few words.
    pub fn headline(&self) -> String {
        // There may be fewer places than exits.
        let is_chosen = |index: usize| index > 0 || matches!(self.search, Search::Values(_));
        let listed = |words: &dyn Fn(&(String, String)) -> String| {
            let chosen = self.values.iter().zip(&self.found.candidate).filter(|(_, index)| is_chosen(**index));
            chosen.map(|(value, _)| words(value)).collect::<Vec<_>>().join("; ")
        };
        match (&self.search, self.found.meets) {
            (Search::Values(_), Some(false)) => "No value in the range meets the criteria".to_owned(),
            (Search::Values(_), _) => listed(&|(key, value)| format!("{key} = {value}")),
            (Search::Exits { .. }, Some(false)) => {
                listed(&|(_, place)| format!("The criteria are NOT met, even with an exit at {place}"))
            }
            (Search::Exits { .. }, None) if self.has_no_clear_gain() => {
                "No place for an exit gains anything clear".to_owned()
            }
            (Search::Exits { width, .. }, _) => listed(&|(_, place)| format!("An exit of {width} m at {place}")),
        }
    }

    fn has_no_clear_gain(&self) -> bool {
        self.found.gain.is_some_and(|gain| gain.mean <= gain.margin)
    }

    /// With no criteria, to have a time is enough.
    pub fn meets_target(&self) -> bool {
        self.found.meets.unwrap_or(self.has_time)
    }

    /// Whether it is an answer to act on.
    pub fn is_good_news(&self) -> bool {
        self.meets_target() && (self.found.meets.is_some() || !self.has_no_clear_gain())
    }

    /// The sentences that follow the headline.
    pub fn reasons(&self, findings: &Findings) -> Vec<String> {
        let asked: Vec<String> =
            self.criteria.iter().map(|it| format!("{} {}", it.words()[0], it.limit_in_words())).collect();
        let (asked, slowest) = (asked.join(", and "), findings.slowest());
        let values: Vec<String> = self.values.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        let first = match (&self.search, self.found.meets) {
            (Search::Values(_), Some(false)) => format!("Asked for: {asked}. The nearest is {}.", values.join("; ")),
            (Search::Values(all), Some(true)) if all.len() > 1 => format!("It is the cheapest that was found with {asked}."),
            (Search::Values(all), Some(true)) => {
                let (word, end) = if all[0].is_most() { ("greatest", "more") } else { ("least", "less") };
                let at_end = format!(" It is the end of the range, so {end} may do too.");
                format!("It is the {word} value with {asked}.{}", if self.found.candidate[0] == 0 { &at_end } else { "" })
            }
            (Search::Values(_), None) => "Nothing is asked of it, so this is the cheapest that is about as quick as any.".to_owned(),
            (Search::Exits { .. }, _) => match (self.found.gain, self.found.time_before) {
                (Some(gain), Some(before)) => {
                    format!("The best that was found saves {:.1} ± {:.1} s of a mean of {before:.1} s, with 95% confidence.", gain.mean, gain.margin)
                }
                _ => "What it saves is not known: that takes two runs or more in which everybody leaves, with it and without.".to_owned(),
            },
        };
        let why_none = match slowest.statistics.unfinished {
            0 => "not known, as nobody heads for an exit".to_owned(),
            _ => format!("not known, as people were left inside at the time limit of {} s", slowest.setup.time_limit),
        };
        let time = slowest.statistics.time_95.map_or(why_none, |time| format!("{time:.1} s"));
        let seeds = format!("seeds {} to {}", self.seeds.start, self.seeds.end - 1);
        let seeds = if self.found.set > 0 { format!("{seeds}, which had no part in choosing it,") } else { seeds };
        let under = if findings.variants.len() > 1 {
            format!(" under the slowest of {} conditions", findings.variants.len())
        } else {
            String::new()
        };
        let measured = format!(
            "On {seeds} its {}{under} is {time}.",
            if slowest.has_95_percent_time() { "95% time" } else { "longest time" }
        );
        let governor = slowest.last_out().map(|last| format!("With it, the time is governed by {}.", last.governor()));
        let effort =
            format!("The search took {} runs. A full sweep would take {}.", self.course.runs, self.runs_of_a_sweep);
        let verdicts = self.criteria.iter().filter_map(|criterion| {
            let all = findings
                .variants
                .iter()
                .flat_map(Variant::verdicts)
                .filter(|it| it.criterion.measure == criterion.measure);
            all.min_by_key(|verdict| (verdict.is_met, verdict.runs_that_meet_it))
        });
        // The time has been told, unless it is missed.
        let verdicts = verdicts.filter(|verdict| !verdict.is_met || verdict.criterion.measure != Measure::Time);
        let verdicts = verdicts.map(|verdict| capitalised(&verdict.in_words()) + ".");
        let is_worse_beyond = |all: &[Sought]| {
            self.course.trials.last().is_some_and(|last| last.standing == Standing::Fails) && all.len() == 1
        };
        let turn = match &self.search {
            Search::Values(all) if self.found.meets == Some(true) && is_worse_beyond(all) => {
                let (word, hint) = if all[0].is_most() {
                    ("smaller", "Leave out --most for the least")
                } else {
                    ("greater", "--most finds the greatest")
                };
                Some(format!("A {word} value fails again. {hint} that will do."))
            }
            _ => None,
        };
        [first, measured].into_iter().chain(verdicts).chain(turn).chain(governor).chain([effort]).collect()
    }
}
