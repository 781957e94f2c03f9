//! A building from a drawing: a storey from each of its sheets, one above another.

use bevy::math::DVec2;
use throng_engine::level::ProblemKind;

use super::building::{Building, Ids, Storey};
use super::choices::{Choices, Sheet};
use super::chosen::{self, Chosen, Framing};
use super::drawing::Drawing;
use super::drawn_stairs::{self, Treads};
use super::floor::Floor;
use super::limits::MOST_STOREYS;
use super::names::{UPWARDS, Words};
use super::openings::Wishes;
use super::people::People;
use super::{Notes, Refusal, Role, Unit, paths, room_names};

/// From one storey to the next where the user does not say, in metres.
pub const USUAL_RISE: f64 = 3.0;

impl Drawing {
    /// Those that are chosen, or else one for each file.
    pub fn sheets(&self, choices: &Choices) -> Vec<Sheet> {
        let each_file = || (0..self.files.len()).map(|file| Sheet { file, ..Sheet::default() }).collect();
        if choices.sheets.is_empty() { each_file() } else { choices.sheets.clone() }
    }

    pub(super) fn building(&self, choices: &Choices, notes: &mut Notes) -> Result<(Building, Unit), Refusal> {
        let sheets = self.sheets(choices);
        let elevations = elevations(&sheets, notes)?;
        let in_file =
            |sheet: &Sheet, refusal: Refusal| Refusal { file: self.files.get(sheet.file).cloned(), ..refusal };
        let sites = sheets.iter().map(|sheet| sheet.site(self, choices).map_err(|refusal| in_file(sheet, refusal)));
        let sites: Vec<_> = sites.collect::<Result<_, _>>()?;
        let unit = chosen::unit(self, choices, sites[0], notes)?;

        let is_side_by_side =
            sheets.len() > 1 && sheets.iter().any(|sheet| sheet.crop.is_some() || sheet.common_point.is_some());
        if is_side_by_side && sheets.iter().any(|sheet| sheet.common_point.is_none()) {
            let cause =
                "storeys with no common point were laid over each other by the south-west corners of their walls";
            notes.warn(cause, "if they differ in outline, give a --common-point for each");
        }
        let anchor =
            |at: usize| sheets[at].common_point.unwrap_or(if is_side_by_side { sites[at][0] } else { DVec2::ZERO });
        let ground =
            (0..sheets.len()).min_by(|a, b| elevations[*a].abs().total_cmp(&elevations[*b].abs())).unwrap_or_default();
        let (mut building, mut treads, mut ids) = (Building::default(), Vec::new(), Ids::default());
        for (at, sheet) in sheets.iter().enumerate() {
            notes.elevation = elevations[at];
            let framing =
                Framing { sheet: *sheet, site: sites[at], unit, shift: (anchor(0) - anchor(at)) * unit.metres };
            let wishes = Wishes {
                corrections: &choices.corrections,
                takes_outer_doors: choices.takes_outer_doors,
                is_on_the_ground: at == ground,
            };
            let made = Chosen::new(self, choices, &framing, notes).and_then(|chosen| storey(chosen, &wishes, notes));
            let (storey, own_treads) = made.map_err(|refusal| in_file(sheet, refusal))?;
            let name = match at.cmp(&ground) {
                std::cmp::Ordering::Less => format!("basement-{}", ground - at),
                std::cmp::Ordering::Equal => "ground".to_owned(),
                std::cmp::Ordering::Greater => format!("floor-{}", at - ground),
            };
            building.storeys.push(Storey { id: ids.of(&name, "floor"), elevation: elevations[at], ..storey });
            treads.push(own_treads);
        }
        let reads_text = building.storeys.iter().any(|storey| !storey.rooms.is_empty());
        chosen::account_for_the_rest(self, choices, reads_text, notes);
        drawn_stairs::join(&mut building, &treads, notes);
        if sheets.len() > 1 && building.flights.is_empty() {
            notes.warn(
                "no stair joins the storeys",
                "name the layer of their treads with --stairs, or draw each with the editor's Stair tool",
            );
        }
        Ok((building, unit))
    }
}

fn elevations(sheets: &[Sheet], notes: &mut Notes) -> Result<Vec<f64>, Refusal> {
    let refusal = |cause: String, remedy| Err(Refusal::new(cause, remedy).of_kind(ProblemKind::BadValue));
    if sheets.len() > MOST_STOREYS {
        return refusal(format!("it has more than the limit of {MOST_STOREYS} storeys"), "import one, and `repeat` it");
    }
    let mut all: Vec<f64> = Vec::new();
    for sheet in sheets {
        let elevation = sheet.elevation.unwrap_or(all.last().map_or(0.0, |below| below + USUAL_RISE));
        if !(all.last().map_or(-1000.0, |below| below + 0.5)..=5000.0).contains(&elevation) {
            let cause = format!("storey {} cannot be at {elevation} m", all.len() + 1);
            return refusal(cause, "give the storeys from the lowest up, each at least 0.5 m above the last");
        }
        all.push(elevation);
    }
    if sheets[1..].iter().any(|sheet| sheet.elevation.is_none()) {
        notes.warn(
            format!("the storeys were taken to be {USUAL_RISE} m apart"),
            "give their real heights with --elevations",
        );
    }
    Ok(all)
}

fn storey(mut chosen: Chosen, wishes: &Wishes, notes: &mut Notes) -> Result<(Storey, Treads), Refusal> {
    let original = chosen.lines();
    let crowds = notes.areas(chosen.take(Role::Crowds), Role::Crowds);
    let mut floor = Floor::new(&mut chosen, &crowds, wishes, notes)?;
    floor.tidy(notes);
    let people = People::new(&mut chosen, crowds, &floor, notes)?;
    let lines =
        chosen.take(Role::Stairs).iter().flat_map(|stroke| &stroke.paths).flat_map(|path| paths::sides(path)).collect();
    let feet = chosen
        .texts
        .iter()
        .filter(|(_, label)| Words::of(&label.text).have(UPWARDS))
        .map(|(_, label)| label.at)
        .collect();
    // A floor with no door is one space, whatever is written on it.
    let rooms = if floor.doors.is_empty() { Vec::new() } else { room_names::rooms(&chosen.texts) };
    Ok((Storey { floor, people, rooms, original, ..Storey::default() }, Treads { lines, feet }))
}
