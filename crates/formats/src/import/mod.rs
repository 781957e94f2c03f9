//! Makes a level from an IFC model, or from plans in DXF or WKT, in three steps, none of which prints anything:
//!
//! 1. [`Source::open`] reads the files: a model into elements, and a drawing into layers.
//! 2. [`Choices`] say what each layer is for, and more. [`Drawing::suggested_choices`] makes a first guess.
//! 3. [`Source::level`] gives the level's text, the [`Building`] behind it, and what the user should know.

mod areas;
mod building;
mod choices;
mod chosen;
mod curve;
mod doors;
mod doubts;
mod drawing;
mod drawn_stairs;
mod dxf;
mod envelope;
mod examples;
mod exits;
mod floor;
mod ifc;
mod journeys;
mod limits;
mod loops;
mod names;
mod noted;
mod notes;
mod occupancy;
mod openings;
mod paths;
mod people;
mod record;
mod revision;
mod roles;
mod room_names;
mod rooms;
mod shapes;
mod source;
mod spline;
mod storeys;
mod swings;
mod unit;
mod wkt;
mod write;

use throng_engine::level::{self, ProblemKind, Problems};

pub use self::building::{Building, Correction, OpeningKind, Storey};
pub use self::choices::{Choices, Sheet};
pub use self::doubts::Finding;
pub use self::drawing::{Drawing, Layer};
use self::limits::TRIM;
use self::notes::{Notes, Refusal, place};
pub use self::record::Provenance;
pub use self::revision::Revised;
pub use self::roles::Role;
pub use self::source::Source;
pub use self::storeys::USUAL_RISE;
pub use self::unit::Unit;
use self::write::Load;

/// A level made from a drawing or a model.
pub struct Imported {
    pub text: String,
    pub building: Building,
    /// The one that a drawing was read in.
    pub unit: Option<Unit>,
    /// What was left out and how much, and what was made up, a sentence each.
    pub notes: Vec<String>,
    pub warnings: Problems,
    /// What the warnings say of particular places.
    pub findings: Vec<Finding>,
}

impl Source {
    pub fn level(&self, choices: &Choices) -> Result<Imported, Problems> {
        self.try_level(choices).map_err(|refusal| refusal.about(&self.files()[0]))
    }

    fn try_level(&self, choices: &Choices) -> Result<Imported, Refusal> {
        let density = choices.occupancy.map(Load::Density);
        let (mut building, mut notes, unit, load) = match self {
            Self::Drawing(drawing) => {
                let mut notes = Notes::default();
                let (building, unit) = drawing.building(choices, &mut notes)?;
                (building, notes, Some(unit), density)
            }
            Self::Model(model) => {
                let (building, notes) = model.building(&choices.corrections)?;
                (building, notes, None, density.or(Some(Load::Office)))
            }
        };
        occupancy::settle_names(&mut building, &mut notes)?;
        if load.is_some() {
            occupancy::close_off(&mut building, &mut notes)?;
        }
        if matches!(load, Some(Load::Office)) && building.has_crowd() {
            notes.remarks.push(
                "Filled every room as an office, with a person to 9.3 m². --occupancy sets another number.".to_owned(),
            );
        }
        let origin = unit.map_or(String::new(), |unit| format!(", read in {unit}"));
        let text = revision::recorded(&write::level(self.files(), &origin, &building, load)?, choices);
        if text.len() as u64 > level::LARGEST_FILE_BYTES {
            return Err(
                Refusal::new("the level would be larger than the limit of 64 MB", TRIM).of_kind(ProblemKind::TooLarge)
            );
        }
        notes.warn_of_findings(&building);
        let Notes { warnings, skipped, mut remarks, findings, .. } = notes;
        // Each storey makes its own.
        remarks.dedup();
        let notes = skipped.iter().map(|amount| format!("Skipped {amount}.")).chain(remarks).collect();
        Ok(Imported { text, building, unit, notes, warnings: warnings.into_problems(&self.files()[0], ""), findings })
    }
}

impl Imported {
    /// "24.5 m by 12 m", and for a drawing " (read in mm)".
    pub fn size(&self) -> String {
        let ground = self.building.storeys.iter().flat_map(|storey| &storey.floor.walkable);
        let [low, high] = paths::bounds(ground.flat_map(areas::bounds)).unwrap_or_default();
        let unit = self.unit.map_or(String::new(), |unit| format!(" (read in {unit})"));
        format!("{} by {}{unit}", unit::spoken(high.x - low.x), unit::spoken(high.y - low.y))
    }

    /// The ids of the doors that could be exits, in quotes.
    pub fn outer_doors(&self) -> Vec<String> {
        examples::outer_doors(&self.building)
    }

    /// The text of a `level` that was imported from an earlier revision, brought up to date. Problems are about `file`.
    pub fn merged_into(&self, file: &str, level: &str) -> Result<Revised, Problems> {
        revision::merged(level, &self.text).map_err(|refusal| refusal.of_kind(ProblemKind::Conflict).about(file))
    }
}
