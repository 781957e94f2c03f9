//! The level file format: reading it, and saying what is wrong with it.

mod builtin;
pub(crate) mod content;
mod crossings;
mod dial;
mod document;
mod encoding;
mod fields;
mod overrides;
mod parameters;
mod problem;
mod quantity;
mod read;
mod read_building;
mod read_crowd;
mod read_groups;
mod read_journeys;
mod read_props;
mod repeat;
#[cfg(feature = "gui")]
mod revision;
mod shape;
pub(crate) mod stand;
mod values;
mod wkt;

use std::path::Path;
use std::sync::Arc;

#[cfg(test)]
pub(crate) use builtin::VERIFICATION;
pub(crate) use builtin::{BUILT_IN, BuiltIn};
pub use content::Backend;
pub(crate) use crossings::{self_crossing, tangle};
pub(crate) use dial::{Dial, Setting};
pub(crate) use document::Node;
pub(crate) use encoding::{decode, read_at_most};
pub(crate) use fields::Fields;
pub(crate) use parameters::{Parameters, parameters};
pub(crate) use problem::{Fault, Place, Report, is_same_name, printable, suggest};
pub use problem::{Problem, Problems};
pub(crate) use quantity::{Quantity, Spread};
pub(crate) use read_crowd::{LARGEST_RADIUS, MOST_PEOPLE, TOP_SPEED};
pub(crate) use read_groups::{Grouping, Inter, Structure};
pub(crate) use read_journeys::{Leg, Waypoint};
pub(crate) use read_props::Prop;
#[cfg(feature = "gui")]
pub(crate) use revision::fingerprint;
pub(crate) use shape::Shape;
pub(crate) use values::is_coordinate;
pub(crate) use wkt::read_wkt;

pub(crate) const LARGEST_FILE_BYTES: u64 = 64 << 20;

/// A level's text, with any settings that change it.
///
/// It is checked when a [`Simulation`](crate::Simulation) is made from it, so that all its problems are
/// reported together.
#[derive(Clone, Debug)]
pub struct Level {
    file: String,
    text: Arc<str>,
    guessed_encoding: Option<&'static str>,
    settings: Vec<String>,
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
                    &file,
                    "there is no such file or built-in level",
                    format!("check the path, or {remedy}"),
                ))
            }
            Err(error) => Err(Problems::of_file(&file, format!("it cannot be read: {error}"), "name a readable file")),
            Ok(None) => Err(Problems::of_file(
                &file,
                "it is larger than the limit of 64 MB",
                "simplify its shapes, or split the level",
            )),
            Ok(Some(_)) if is_plan(path) => {
                Err(Problems::of_file(&file, "it is a plan, not a level", "make a level of it with `throng import`"))
            }
            Ok(Some(bytes)) => {
                let (text, guessed_encoding) = encoding::decode(&bytes);
                Ok(Self { guessed_encoding, ..Self::from_text(&file, &text) })
            }
        }
    }

    /// A level from TOML text. Problems are reported against `name`.
    pub fn from_text(name: &str, text: &str) -> Self {
        Self { file: name.to_owned(), text: text.into(), guessed_encoding: None, settings: Vec::new() }
    }

    /// Changes one value, as `--set KEY=VALUE` does: `level.with("crowd.pupils.count", 500)`.
    #[must_use]
    pub fn with(self, key: &str, value: impl std::fmt::Display) -> Self {
        self.with_setting(format!("{key}={value}"))
    }

    pub(crate) fn with_setting(mut self, setting: String) -> Self {
        self.settings.push(setting);
        self
    }

    /// Its path as it was given, or the name of a built-in level.
    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    /// Before any setting.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Each `KEY=VALUE`, in the order in which they apply.
    pub(crate) fn settings(&self) -> &[String] {
        &self.settings
    }

    /// As much of the level as can be read. What cannot is in `report`.
    pub(crate) fn read(&self, report: &mut Report) -> Option<content::Content> {
        if let Some(encoding) = self.guessed_encoding {
            let cause = format!("the file is not UTF-8, so it was read as {encoding}");
            report.warning(Place::WholeFile.fault(cause, "if names look wrong, save it as UTF-8"));
        }
        let mut root = document::parse(&self.text).map_err(|all| all.into_iter().for_each(|f| report.error(f))).ok()?;
        for setting in &self.settings {
            report.keep(overrides::apply(&mut root, setting));
        }
        repeat::expand(&mut root, report);
        let stem = Path::new(&self.file).file_stem().unwrap_or_default().to_string_lossy();
        read::content(&root, &stem, report)
    }

    pub(crate) fn problems(&self, report: Report) -> Problems {
        report.into_problems(&self.file, &self.text)
    }
}

fn is_plan(path: &Path) -> bool {
    path.extension().is_some_and(|end| ["dxf", "wkt"].iter().any(|plan| end.eq_ignore_ascii_case(plan)))
}
