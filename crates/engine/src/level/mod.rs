//! The level file format: reading it, and saying what is wrong with it.

mod composing;
pub mod content;
mod crossings;
mod design_flows;
mod document;
mod encoding;
mod field_values;
pub mod fire;
mod grouping;
mod mobility;
pub mod notation;
mod overrides;
mod parameter_info;
mod parameters;
mod people;
mod problem;
mod quantity;
mod quantity_forms;
mod read;
mod reader;
mod repeat;
mod revision;
mod schema;
mod shape;
mod slips;
pub mod stand;
mod statement;
mod timetable;
pub mod transport;
mod values;
mod wkt;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use composing::{AS_DRAWN, SCENARIO_KEY, Values};
pub use content::{Backend, LARGEST_RADIUS, MOST_PEOPLE, TOP_SPEED};
pub(crate) use content::{Leg, Prop, Waypoint};
pub use crossings::{self_crossing, tangle};
pub use design_flows::DesignFlows;
pub use document::{Node, Value, default_id, parse};
pub use encoding::{decode, read_at_most};
pub(crate) use field_values::{At, InOrder, One, Polyline, Rectangle, Several, choices};
pub use field_values::{FieldValue, Given, Names, OnFloor};
pub(crate) use grouping::{Grouping, Matrix};
pub use grouping::{Inter, Structure};
pub(crate) use mobility::Build;
pub use mobility::{Duty, Help, Means};
pub use overrides::{REMOVED, split_at_id};
pub use parameter_info::{ParameterInfo, Setting};
pub use parameters::Parameters;
pub(crate) use parameters::parameters;
pub use people::{Mix, Occupant, Urgency};
pub(crate) use problem::{Fault, is_same_name};
pub use problem::{Place, Problem, ProblemKind, Problems, Report, printable, suggest};
pub use quantity::{Quantity, Spread};
pub(crate) use read::LONGEST_TIME;
pub use read::{LevelTable, SimulationTable};
pub use reader::TableReader;
pub(crate) use repeat::Repeat;
pub use repeat::is_copy_of;
pub use revision::{fingerprint, hash_of};
pub use schema::{Declared, Field, Form, leaves};
pub(crate) use shape::EXAMPLE as SHAPE_EXAMPLE;
pub use shape::Shape;
pub use statement::{Criteria, TitleBlock};
pub use throng_levels::{BUILT_IN, BuiltIn, VERIFICATION};
pub(crate) use timetable::AT_ONCE;
pub use timetable::{Repeats, Timetable};
pub use values::is_coordinate;
pub use wkt::read_wkt;

use crate::elements::Elements;

pub const LARGEST_FILE_BYTES: u64 = 64 << 20;

/// A level's text, with any settings that change it.
///
/// It is checked when a [`Simulation`](crate::Simulation) is made from it, so that all its problems are
/// reported together.
#[derive(Clone, Debug)]
pub struct Level {
    file: String,
    /// Where the files that it names are, if not beside `file`.
    folder: Option<PathBuf>,
    text: Arc<str>,
    guessed_encoding: Option<&'static str>,
    settings: Vec<String>,
    elements: Elements,
}

impl Level {
    /// Loads the file at this path or, if there is none, the built-in level of this name.
    ///
    /// # Errors
    /// If there is neither, or the file cannot be read.
    pub fn load(path_or_name: impl AsRef<Path>) -> Result<Self, Problems> {
        let path = path_or_name.as_ref();
        let file = path.display().to_string();
        if let Some(level) = BuiltIn::find(&file).filter(|_| !path.is_file()) {
            return Ok(Self::from_text(level.name, level.text));
        }
        match read_at_most(path, LARGEST_FILE_BYTES) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                let remedy = suggest(&file, BuiltIn::all().map(|level| level.name));
                Err(Problems::of_file(
                    ProblemKind::NotFound,
                    &file,
                    "there is no such file or built-in level",
                    format!("check the path, or {remedy}"),
                ))
            }
            Err(error) => Err(Problems::of_file(
                ProblemKind::Unreadable,
                &file,
                format!("it cannot be read: {error}"),
                "name a readable file",
            )),
            Ok(None) => Err(Problems::of_file(
                ProblemKind::TooLarge,
                &file,
                "it is larger than the limit of 64 MB",
                "simplify its shapes, or split the level",
            )),
            Ok(Some(_)) if is_plan(path) => Err(Problems::of_file(
                ProblemKind::Unreadable,
                &file,
                "it is a plan, not a level",
                "make a level of it with `throng import`",
            )),
            Ok(Some(bytes)) => {
                let (text, guessed_encoding) = encoding::decode(&bytes);
                Ok(Self { guessed_encoding, ..Self::from_text(&file, &text) })
            }
        }
    }

    /// A level from TOML text. Problems are reported against `name`.
    pub fn from_text(name: &str, text: &str) -> Self {
        Self {
            file: name.to_owned(),
            folder: None,
            text: text.into(),
            guessed_encoding: None,
            settings: Vec::new(),
            elements: Elements::default(),
        }
    }

    /// Lets it hold these kinds of element, in place of the built-in ones alone.
    #[must_use]
    pub fn with_elements(self, elements: &Elements) -> Self {
        Self { elements: elements.clone(), ..self }
    }

    /// Makes the paths in it, such as that of a fire, start from this folder. Otherwise they start from that of its file
    /// or its name.
    #[must_use]
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    #[doc(hidden)]
    pub fn folder(&self) -> &Path {
        self.folder.as_deref().or(Path::new(&self.file).parent()).unwrap_or(Path::new(""))
    }

    /// The kinds of element that it may hold.
    pub fn elements(&self) -> &Elements {
        &self.elements
    }

    /// Changes one value, as `--set KEY=VALUE` does: `level.with("crowd.pupils.count", 500)`.
    #[must_use]
    pub fn with(self, key: &str, value: impl std::fmt::Display) -> Self {
        self.with_setting(format!("{key}={value}"))
    }

    #[doc(hidden)]
    pub fn with_setting(mut self, setting: String) -> Self {
        self.settings.push(setting);
        self
    }

    /// Its path as it was given, or the name of a built-in level.
    #[doc(hidden)]
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Before any setting.
    #[doc(hidden)]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each `KEY=VALUE`, in the order in which they apply.
    #[doc(hidden)]
    pub fn settings(&self) -> &[String] {
        &self.settings
    }

    /// As much of the level as can be read. What cannot is in `report`.
    #[doc(hidden)]
    pub fn read(&self, report: &mut Report) -> Option<content::Content> {
        if let Some(encoding) = self.guessed_encoding {
            let cause = format!("the file is not UTF-8, so it was read as {encoding}");
            report.warning(
                Place::WholeFile.fault(cause, "if names look wrong, save it as UTF-8").of_kind(ProblemKind::Unreadable),
            );
        }
        let root = self.compose(report)?;
        slips::check_thousands(&root, &self.text, &self.elements, report);
        let stem = Path::new(&self.file).file_stem().unwrap_or_default().to_string_lossy();
        let mut content = read::content(&root, &stem, &self.elements, report)?;
        content.fires.iter_mut().for_each(|fire| fire.path = self.folder().join(&fire.path));
        Some(content)
    }

    #[doc(hidden)]
    pub fn problems(&self, report: Report) -> Problems {
        report.into_problems(&self.file, &self.text)
    }
}

#[doc(hidden)]
pub fn is_plan(path: &Path) -> bool {
    path.extension()
        .is_some_and(|end| ["ifc", "ifczip", "dxf", "wkt"].iter().any(|plan| end.eq_ignore_ascii_case(plan)))
}
