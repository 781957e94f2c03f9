//! The results of one fire simulation, of whichever program, and what the level lacks of them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::air::{Air, Hazard};
use super::fds::{Case, Frames};
use super::scenario::{Height, Scenario, Spot};
use super::table::Table;
use super::tenability::{Limits, Tenability};
use crate::level::fire::Fire;
use crate::level::{Fault, ProblemKind, Report, decode, read_at_most};
use crate::venue::Venue;

pub(super) struct Source {
    pub given: Fire,
    data: Data,
}

enum Data {
    Fds(Case),
    Rooms(Table),
}

pub(super) enum SourceMoment<'a> {
    Fds(Frames<'a>),
    Rooms(&'a Table, f64),
}

/// What is wrong or doubtful in a fire's files: the cause, and the remedy.
#[derive(Debug)]
pub(super) struct Flaw(pub String, pub String);

impl Flaw {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(cause.into(), remedy.into())
    }

    pub fn of(self, fire: &Fire) -> Fault {
        fire.place.fault(self.0, self.1).about(&format!("fire `{}`", fire.id)).of_kind(ProblemKind::Unreadable)
    }
}

/// The whole of an index or a table.
pub(super) fn read_text(fire: &Fire) -> Result<String, Flaw> {
    const MOST_BYTES: u64 = 256 << 20;
    let path = fire.path.display();
    // To read a pipe might never end.
    if !fire.path.is_file() {
        return Err(Flaw::new(
            format!("there is no file {path}"),
            "give its path from the folder that the level is in",
        ));
    }
    match read_at_most(&fire.path, MOST_BYTES) {
        Ok(Some(bytes)) => Ok(decode(&bytes).0),
        Ok(None) => {
            Err(Flaw::new(format!("{path} is larger than the limit of 256 MB"), "check that it is the file meant"))
        }
        Err(error) => Err(Flaw::new(format!("{path} cannot be read: {error}"), "name a readable file")),
    }
}

impl Source {
    pub fn open(given: &Fire, venue: &Venue, scenario: &Scenario, report: &mut Report) -> Option<Self> {
        let mut doubts = Vec::new();
        let data = read_text(given).and_then(|text| match given.is_fds {
            true => Case::open(given, &text, venue, scenario, &mut doubts).map(Data::Fds),
            false => Table::read(given, &text, venue, &scenario.hazards, &mut doubts).map(Data::Rooms),
        });
        let source = Self { given: given.clone(), data: report.keep(data.map_err(|flaw| flaw.of(given)))? };
        doubts.into_iter().chain(source.lack()).for_each(|doubt| report.warning(doubt.of(given)));
        Some(source)
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let slices = if let Data::Fds(case) = &self.data { case.files() } else { BTreeSet::new() };
        std::iter::once(self.given.path.as_path()).chain(slices)
    }

    pub fn has(&self, hazard: Hazard) -> bool {
        match &self.data {
            Data::Fds(case) => case.has(hazard),
            Data::Rooms(table) => table.has[hazard as usize],
        }
    }

    pub fn missing(&self) -> Vec<&'static str> {
        Hazard::ALL.into_iter().filter(|hazard| !self.has(*hazard)).map(Hazard::name).collect()
    }

    /// Most fuels give no HCN, so to lack only that is no cause for doubt.
    fn lack(&self) -> Option<Flaw> {
        let effect = match Hazard::ALL.into_iter().find(|hazard| !self.has(*hazard))? {
            Hazard::Hcn => return None,
            Hazard::Smoke => "so nobody is slowed, and no place counts as safe",
            _ => "so doses and the margin leave that out",
        };
        let remedy = match self.given.is_fds {
            true => "give the FDS case a level slice of each at head height, and run it again",
            false => "add those columns",
        };
        Some(Flaw::new(format!("{} has no {}, {effect}", self.given.file, self.missing().join(", ")), remedy))
    }

    pub fn at(&self, time: f64) -> SourceMoment<'_> {
        let time = time - self.given.starts_at;
        match &self.data {
            Data::Fds(case) => SourceMoment::Fds(case.at(time)),
            Data::Rooms(table) => SourceMoment::Rooms(table, time),
        }
    }

    /// In the run's time.
    pub fn ends_at(&self) -> f64 {
        self.given.starts_at
            + match &self.data {
                Data::Fds(case) => case.ends_at(),
                Data::Rooms(table) => table.ends_at(),
            }
    }

    /// What was taken from it, in words.
    pub fn contents(&self, venue: &Venue) -> String {
        match &self.data {
            Data::Fds(case) => case.contents(venue),
            Data::Rooms(table) => table.contents(venue),
        }
    }

    /// Why a file that was sound at the start could not be read later.
    pub fn failure(&self) -> Option<&str> {
        if let Data::Fds(case) = &self.data { case.failure() } else { None }
    }

    /// Whether it has the smoke at a spot. `None` outside it.
    fn knows(&self, spot: Spot) -> Option<bool> {
        match &self.data {
            Data::Fds(case) => case.knows(spot),
            Data::Rooms(table) => table.history_at(spot).map(|_| self.has(Hazard::Smoke)),
        }
    }
}

impl SourceMoment<'_> {
    /// Past the end of the data, it is as it was last.
    pub fn air(&self, spot: Spot) -> Option<Air> {
        match self {
            Self::Fds(frames) => Some(frames.air(spot)),
            Self::Rooms(table, time) => table.history_at(spot).map(|history| history.at(*time)),
        }
    }
}

fn is_clear_outside(sources: &[Source]) -> bool {
    sources.iter().all(|source| source.given.is_clear_outside)
}

/// By cell, from all the sources that reach it.
pub(super) fn tenability(scenario: &Scenario, limits: Limits) -> Vec<Tenability> {
    let spots = scenario.spots(Height::Map);
    let mut all: Vec<Option<Tenability>> = vec![None; scenario.grid.cells.len()];
    for source in &scenario.sources {
        let own = match &source.data {
            Data::Fds(case) => case.tenability(spots.clone(), limits),
            Data::Rooms(table) => table.tenability(spots.clone(), limits),
        };
        for ((cell, spot), own) in all.iter_mut().zip(spots.clone()).zip(own) {
            let Some(has_smoke) = source.knows(spot) else { continue };
            let own = own.later_by(source.given.starts_at);
            let own = if has_smoke { own } else { own.or_worse(Tenability::UNKNOWN) };
            *cell = Some(cell.map_or(own, |other| other.or_worse(own)));
        }
    }
    let outside = if is_clear_outside(&scenario.sources) { Tenability::ALWAYS } else { Tenability::UNKNOWN };
    all.into_iter().map(|cell| cell.unwrap_or(outside)).collect()
}

/// Says where the level has floor and the sources have no smoke. One that has none anywhere has said so itself.
pub(super) fn warn_of_gaps(scenario: &Scenario, venue: &Venue, report: &mut Report) {
    let sources = &scenario.sources;
    let Some(first) = sources.iter().find(|source| source.has(Hazard::Smoke)) else { return };
    // By whether they lie within a source: how many cells, and one of them.
    let mut gaps: BTreeMap<bool, (usize, Spot)> = BTreeMap::new();
    for spot in scenario.spots(Height::Map) {
        match sources.iter().filter_map(|source| source.knows(spot)).min() {
            Some(true) => {}
            None if is_clear_outside(sources) => {}
            known => gaps.entry(known.is_some()).or_insert((0, spot)).0 += 1,
        }
    }
    for (is_within, (cells, spot)) in gaps {
        let (area, at) = (cells as f64 * scenario.grid.side.powi(2), venue.describe(spot.surface, spot.point));
        let (lies, remedy) = match (is_within, first.given.is_fds) {
            (true, _) => ("has no slice of smoke near head height", "add one to the FDS case, or check `elevation`"),
            (_, true) => {
                ("lies outside the meshes", "check `offset`, or set outside = \"clear\" if no smoke gets there")
            }
            (_, false) => {
                ("is in no room of the table", "add those rooms, or set outside = \"clear\" if no smoke gets there")
            }
        };
        let cause = format!("{area:.0} m² of floor, such as {at}, {lies}, and does not count as safe");
        report.warning(Flaw::new(cause, remedy).of(&first.given).of_kind(ProblemKind::Geometry));
    }
}
