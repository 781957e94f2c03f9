//! Reads a building from an IFC model. The `ifc-lite` crates give its elements' triangles, and all else is measured on
//! those: what a model says of its storeys, its stairs and its outer doors is too often wrong.

mod archive;
mod assembly;
mod class;
mod doorways;
mod entities;
mod flights;
mod guard;
mod levels;
mod lifts;
mod mesh;
mod parts;
mod plan;
mod solids;
mod storeys;
mod treads;
mod ways_out;

use std::sync::Arc;

use throng_engine::level::ProblemKind;
use throng_engine::text::counted;

use self::parts::Contents;
use super::building::{Building, Correction};
use super::notes::listed;
use super::unit::{bounds_without_strays, meet, spoken};
use super::{Notes, Refusal};

pub struct Model {
    pub(super) file: String,
    contents: Arc<Contents>,
}

pub(super) fn is_ifc(bytes: &[u8]) -> bool {
    let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    text.starts_with(entities::START) || is_zip(bytes)
}

fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

impl Model {
    pub(super) fn read(file: &str, bytes: Vec<u8>) -> Result<Self, Refusal> {
        let bytes = if is_zip(&bytes) { archive::unpacked(&bytes)? } else { bytes };
        let mut contents = guard::watched(move |progress| parts::read(&bytes, progress))?;
        drop_strays(&mut contents)?;
        Ok(Self { file: file.to_owned(), contents: Arc::new(contents) })
    }

    pub(super) fn building(&self, corrections: &[Correction]) -> Result<(Building, Notes), Refusal> {
        let (contents, corrections) = (Arc::clone(&self.contents), corrections.to_vec());
        guard::watched(move |progress| {
            let mut notes = account_for_the_rest(&contents);
            let building = assembly::building(&contents, &corrections, &mut notes, progress)?;
            Ok((building, notes))
        })
    }
}

/// An element far from all the rest would cost the others their precision.
fn drop_strays(contents: &mut Contents) -> Result<(), Refusal> {
    const WIDEST_SITE: f64 = 20_000.0;
    let is_built = |part: &&parts::Part| part.class != class::Class::Terrain;
    let boxes: Vec<_> = contents.parts.iter().filter(is_built).map(|part| part.mesh.bounds()).collect();
    let Some([low, high]) = bounds_without_strays(&boxes) else { return Ok(()) };
    let size = (high - low).max_element();
    if !(1.5..=WIDEST_SITE).contains(&size) {
        let cause = format!("the model is {} across, and not between 1.5 m and 20 km", spoken(size));
        let remedy = "check its unit of length, and delete what lies far outside the site";
        return Err(Refusal::new(cause, remedy).of_kind(ProblemKind::BadValue));
    }
    let is_astray = |part: &mut parts::Part| !meet(part.mesh.bounds(), [low, high]) || part.mesh.low.z.abs() > 9_000.0;
    contents.failed.extend(contents.parts.extract_if(.., is_astray).map(|part| part.title()));
    Ok(())
}

fn account_for_the_rest(contents: &Contents) -> Notes {
    let mut notes = Notes::default();
    if !contents.failed.is_empty() {
        let (some, each) = (counted(contents.failed.len(), "element"), listed(contents.failed.clone()));
        let cause = format!("left out {some} whose shape cannot be worked out, or lies far from the rest: {each}");
        notes.warn(cause, "people walk through a wall that is missing, so draw those in the level, or mend the model");
    }
    if contents.declares_no_unit {
        notes.warn("the model declares no unit of length, and was read in metres", "check the level's size");
    }
    if !contents.left_out.is_empty() {
        let each = contents.left_out.iter().map(|(noun, count)| format!("{count} × {noun}")).collect();
        notes.skipped.push(format!("{}. They are in nobody's way", listed(each)));
    }
    if contents.all(class::Class::Door).next().is_some() {
        notes.remarks.push(format!("Each door's clear width is that of its opening less {} m.", doorways::FRAME));
    }
    notes
}
