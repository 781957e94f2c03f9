//! The margin of safety of a run: for how long each place stayed tenable after the last person had left it.

use std::collections::BTreeMap;

use bevy::prelude::*;
use serde::Serialize;

use super::air::visibility_in;
use super::scenario::Scenario;
use super::tenability::{Margin, Tenability};
use super::{Burning, Cell, Exposures};
use crate::crowd::Site;
use crate::level::{Fault, Place, ProblemKind};
use crate::measure::Summary;
use crate::text::counted;
use crate::venue::Venue;

/// What smoke, heat and gases have done in a run. Times are in seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FireSafety {
    /// The highest toxic dose that anybody took. `None` if nothing says what gases there are.
    pub highest_fed: Option<f64>,
    /// The highest heat dose.
    pub highest_heat_dose: f64,
    /// The least that anybody could see, in metres, up to 30.
    pub least_visibility: f64,
    /// How many have fallen.
    pub incapacitated: u32,
    /// The least time for which any place stayed tenable after its last use. Where the data ends before a limit is met,
    /// it counts to that end. `None` if it is not known, or if no place that was used is ever untenable.
    pub margin: Option<f64>,
    /// Whether everybody was clear in time, and took less than the limit of each dose. `None` if that is not known.
    pub is_safe: Option<bool>,
    /// All that in words, with where and when the margin is least.
    pub verdict: String,
    /// Where the margin is least, or is not known.
    pub least_at: Option<PlaceOfLeastMargin>,
    /// The floor that was in use when it was no longer tenable, in square metres.
    pub unsafe_area: f64,
    /// The margins below 0, summed over that floor, in square metres times seconds.
    pub consequence: f64,
    /// By the id of each room or stair that was used, or becomes untenable.
    pub rooms: BTreeMap<String, RoomSafety>,
    /// The sources, the laws and the limits, in sentences.
    pub method: Vec<String>,
}

/// One square of the floor.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlaceOfLeastMargin {
    /// The id of the floor or the stair.
    pub floor: String,
    /// That of the room, or again that of the stair.
    pub room: String,
    /// In the level's own coordinates.
    pub position: [f64; 2],
    /// When it became untenable. `None` if it was not seen to.
    pub aset: Option<f64>,
    /// When it was last in use.
    pub rset: f64,
}

/// The times of one room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoomSafety {
    /// When the first part of it became untenable. `None` if none was seen to.
    pub aset: Option<f64>,
    /// When the last person left it. `None` if nobody was there.
    pub rset: Option<f64>,
    /// The least of any one place in it, as [`FireSafety::margin`]. It is more than `aset` less `rset` where people
    /// keep ahead of the smoke.
    pub margin: Option<f64>,
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then(|| rounded(value))
}

impl Cell {
    /// The id of its room, or else of its stair, stand or floor.
    pub fn name<'a>(&self, venue: &'a Venue) -> &'a str {
        let surface = venue.surface(self.surface);
        self.room.filter(|_| surface.flight.is_none()).map_or(&surface.id, |room| &venue.rooms[room as usize].id)
    }
}

/// A cell that was used.
#[derive(Clone, Copy)]
struct Judged<'a> {
    cell: &'a Cell,
    tenability: Tenability,
    required: f64,
    margin: Margin,
}

fn worse<'a>(one: Judged<'a>, other: Judged<'a>) -> Judged<'a> {
    if (other.margin.rank(), -other.required) < (one.margin.rank(), -one.required) { other } else { one }
}

/// `summary` has all else already.
pub(crate) fn summarise(world: &World, summary: &Summary, incapacitated: u32) -> Option<FireSafety> {
    let (scenario, venue) = (&*world.get_resource::<Burning>()?.0, &*world.resource::<Site>().0);
    let exposures = world.resource::<Exposures>();
    let cells = scenario.grid.cells.iter().zip(scenario.tenability()).zip(exposures.last_used());
    let used = cells.clone().filter_map(|((cell, &tenability), required)| {
        Some(Judged { cell, tenability, required: required?, margin: tenability.margin(required?) })
    });

    let mut rooms: BTreeMap<&str, (RoomSafety, Option<Margin>)> = BTreeMap::new();
    for ((cell, tenability), required) in
        cells.filter(|((_, it), required)| it.fails_at.is_finite() || required.is_some())
    {
        let (room, least) = rooms.entry(cell.name(venue)).or_default();
        room.aset = room.aset.into_iter().chain(finite(tenability.fails_at)).reduce(f64::min);
        room.rset = room.rset.into_iter().chain(required).reduce(f64::max);
        let margins = least.iter().copied().chain(required.map(|required| tenability.margin(required)));
        *least = margins.min_by(|a, b| a.rank().total_cmp(&b.rank()));
        room.margin = least.and_then(Margin::seconds).and_then(finite);
    }
    let late = used.clone().filter_map(|used| used.margin.seconds()).filter(|margin| *margin < 0.0);
    let (square, least) = (scenario.grid.side.powi(2), used.reduce(worse));
    let highest =
        |dose: fn(&super::Exposure) -> f64| (exposures.all().map(dose).fold(0.0, f64::max) * 1e5).round() / 1e5;
    let mut safety = FireSafety {
        highest_fed: scenario.has_gases().then(|| highest(|own| own.toxic_dose)),
        highest_heat_dose: highest(|own| own.heat_dose),
        least_visibility: rounded(visibility_in(exposures.all().map(|own| own.thickest).fold(0.0, f32::max)).into()),
        incapacitated,
        margin: least.and_then(|least| least.margin.seconds()).and_then(finite),
        is_safe: None,
        verdict: String::new(),
        least_at: least.filter(|least| least.margin.rank().is_finite()).map(|least| PlaceOfLeastMargin {
            floor: venue.surface(least.cell.surface).id.clone(),
            room: least.cell.name(venue).to_owned(),
            position: venue.on_map(least.cell.anchor).to_array().map(rounded),
            aset: finite(least.tenability.fails_at),
            rset: least.required,
        }),
        unsafe_area: rounded(late.clone().count() as f64 * square),
        consequence: rounded(late.sum::<f64>() * square),
        rooms: rooms.into_iter().map(|(id, (room, _))| (id.to_owned(), room)).collect(),
        method: scenario.method(venue),
    };
    let still_inside = summary.people.saturating_sub(summary.evacuated + summary.in_refuge + incapacitated);
    safety.judge(least, still_inside, scenario, venue);
    Some(safety)
}

impl FireSafety {
    fn judge(&mut self, least: Option<Judged>, still_inside: u32, scenario: &Scenario, venue: &Venue) {
        let (dose, limit) =
            (self.highest_fed.unwrap_or_default().max(self.highest_heat_dose), scenario.hazards.dose_limit);
        let harm = match self.incapacitated {
            0 => (dose >= limit).then(|| format!("somebody took a dose of {dose:.2}, and the limit is {limit}")),
            1 => Some("1 person was incapacitated".to_owned()),
            many => Some(format!("{} were incapacitated", counted(many as usize, "person"))),
        };
        let doubt = match scenario.sources.iter().find_map(|source| source.failure()) {
            Some(_) => Some("some of the fire's data could not be read".to_owned()),
            None => (still_inside > 0)
                .then(|| format!("the run has left {} inside", counted(still_inside as usize, "person"))),
        };
        let rank = least.map_or(f64::INFINITY, |least| least.margin.rank());
        let is_unknown = least.is_some_and(|least| least.margin == Margin::Unknown);
        let is_late = rank < 0.0 && !is_unknown;
        // Whoever is still inside may yet make it less.
        if doubt.is_some() && !is_late {
            self.margin = None;
        }
        let margin = least.map(|least| least.in_words(venue));
        let (is_safe, headline, reasons) = match (harm, doubt) {
            (harm, _) if harm.is_some() || is_late => (Some(false), "Not safe", [harm, margin.filter(|_| is_late)]),
            (_, doubt) if doubt.is_some() || is_unknown => {
                (None, "Not known to be safe", [doubt, margin.filter(|_| is_unknown)])
            }
            _ => (Some(true), "Everybody is clear in time", [margin.or(Some("nobody was inside".to_owned())), None]),
        };
        let reasons: Vec<String> = reasons.into_iter().flatten().collect();
        (self.is_safe, self.verdict) = (is_safe, format!("{headline}: {}.", reasons.join("; ")));
    }
}

impl Judged<'_> {
    fn in_words(&self, venue: &Venue) -> String {
        let (Self { cell, required, .. }, Tenability { fails_at, known_until }) = (*self, self.tenability);
        let (name, at) = (cell.name(venue), venue.describe(cell.surface, cell.anchor));
        let place =
            if name == venue.surface(cell.surface).id { format!("at {at}") } else { format!("in `{name}` at {at}") };
        let used = format!("{place}, which is in use until {required:.1} s");
        match self.margin {
            Margin::Exactly(margin) => {
                format!("the least margin is {margin:.1} s, {used} and untenable from {fails_at:.1} s")
            }
            Margin::AtLeast(f64::INFINITY) => "no place that is used ever becomes untenable".to_owned(),
            Margin::AtLeast(margin) => {
                format!(
                    "the margin is at least {margin:.1} s, {used} and still tenable when the data ends at {known_until:.1} s"
                )
            }
            Margin::Unknown if known_until.is_finite() => format!("the data ends at {known_until:.1} s {used}"),
            Margin::Unknown => format!("there is no data {used}"),
        }
    }
}

/// What is doubtful in the results of a run that is over at this `time`.
pub(crate) fn doubts(world: &World, time: f64) -> Vec<Fault> {
    let Some(Burning(scenario)) = world.get_resource::<Burning>() else { return Vec::new() };
    let (venue, mut doubts) = (&*world.resource::<Site>().0, Vec::new());
    let guests: Vec<&str> = crate::elements::refuge::guests(world).map(|(_, refuge, _)| refuge).collect();
    for refuge in venue.refuges.iter().map(|refuge| &refuge.place).filter(|place| guests.contains(&place.id.as_str())) {
        let cells = scenario.grid.cells.iter().zip(scenario.tenability());
        let own = cells.filter(|(cell, _)| cell.surface == refuge.surface && refuge.region.contains(cell.anchor));
        if let Some(fails_at) = own.filter_map(|(_, own)| finite(own.fails_at)).reduce(f64::min) {
            let cause = format!("refuge `{}` is untenable from {fails_at:.0} s, and people stay in it", refuge.id);
            doubts.push(Place::WholeFile.fault(cause, "keep the smoke out of it, or have them fetched before then"));
        }
    }
    for source in &scenario.sources {
        let (fire, end) = (&source.given, source.ends_at());
        if end < time {
            let cause = format!(
                "the data of fire `{}` ends at {end:.0} s, and the run at {time:.0} s, so the air was held as it was then",
                fire.id
            );
            doubts.push(fire.place.fault(cause, "doses and times may be too low: simulate the fire for longer"));
        }
        if let Some(failure) = source.failure() {
            let cause = format!("some of fire `{}` could not be read, and was taken as clear air: {failure}", fire.id);
            doubts.push(
                fire.place.fault(cause, "leave its files as they are, and run again").of_kind(ProblemKind::Unreadable),
            );
        }
    }
    doubts
}
