//! Writes an imported level, and loses nobody's work by it.

use std::path::Path;

use throng_engine::level::{self, printable};
use throng_engine::text::counted;
use throng_engine::text::shown;
use throng_formats::export::WholeFile;
use throng_formats::import::{Imported, Provenance};

use super::{Failure, Import, summary};

/// `None` if there is nothing to lose.
pub(super) fn contents(path: &Path) -> Option<Vec<u8>> {
    let bytes = path.is_file().then(|| level::read_at_most(path, level::LARGEST_FILE_BYTES))?;
    // What cannot be read is nobody's import.
    Some(bytes.ok().flatten().unwrap_or_else(|| vec![0])).filter(|bytes| !bytes.is_empty())
}

/// Never over a user's work, unless they say so. Returns what was done.
pub(super) fn save(given: &Import, path: &Path, old: Option<Vec<u8>>, imported: &Imported) -> Result<String, Failure> {
    let file = shown(path);
    let mut done = format!("Wrote {file}: {}", summary(imported));
    match old.as_ref().filter(|_| !given.force).map(|bytes| (level::decode(bytes).0, bytes)) {
        Some((text, _)) if given.update => {
            let revised = imported.merged_into(&file, &text)?;
            let is_untouched = Provenance::of(&text) == Provenance::Untouched;
            WholeFile::save(path, if is_untouched { &imported.text } else { &revised.text }.as_bytes())?;
            let changes: String = revised.changes.iter().map(|change| format!("{}\n", printable(change))).collect();
            let conflicts: String =
                revised.conflicts.iter().map(|each| format!("warning: {file}: {}\n", printable(each))).collect();
            return Ok(format!("{changes}{conflicts}Updated {file}: {}.", counted(revised.changes.len(), "change")));
        }
        Some((text, bytes)) => match Provenance::of(&text) {
            Provenance::Untouched => {}
            Provenance::Unrecorded => {
                let names = (1..).map(|number| path.with_extension(format!("old-{number}.toml")));
                let copy = names.take(1000).find(|copy| !copy.exists()).unwrap_or_else(|| path.to_owned());
                WholeFile::save_if_absent(&copy, bytes)?;
                done += &format!(
                    "\nWhat was there may have been changed since it was imported, and is kept as {}.",
                    shown(&copy)
                );
            }
            Provenance::Changed => {
                let remedy = "keep your crowds, exits and settings with --update, or lose them with --force";
                return Err(Failure::Usage(
                    format!("{file}: it has been changed since it was imported"),
                    remedy.to_owned(),
                ));
            }
            Provenance::Foreign => {
                let remedy = "name another file, or replace it with --force";
                return Err(Failure::Usage(format!("{file}: it exists, and no import wrote it"), remedy.to_owned()));
            }
        },
        None => {}
    }
    WholeFile::save(path, imported.text.as_bytes())?;
    Ok(done)
}
