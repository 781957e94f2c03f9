//! The names of outputs: each has the right extension, and none overwrites an input or another output.

use std::path::{Path, PathBuf};

use throng_engine::text::shown;

/// A name that an output cannot have.
#[derive(Debug)]
pub struct BadName {
    pub cause: String,
    pub remedy: String,
}

/// The files that are spoken for, each with what it holds.
#[derive(Clone, Default)]
pub struct Claims(Vec<(PathBuf, &'static str)>);

impl Claims {
    /// Keeps outputs off a file that is read, if it exists.
    pub fn input(&mut self, path: &Path, what: &'static str) {
        if path.is_file() {
            self.0.push((identity(path), what));
        }
    }

    pub fn output(&mut self, path: &Path, what: &'static str, extensions: &[&str]) -> Result<(), BadName> {
        let refuse =
            |cause: String, remedy: String| Err(BadName { cause: format!("{}: {cause}", shown(path)), remedy });
        let identity = identity(path);
        if let Some((_, other)) = self.0.iter().find(|(claimed, _)| *claimed == identity) {
            return refuse(format!("{what} would overwrite {other}"), "give each file a name of its own".to_owned());
        }
        if !extensions.iter().any(|extension| has_extension(path, extension)) {
            let remedy = format!("end the name in .{}", extensions.join(" or ."));
            return refuse(format!("this is not a known format for {what}"), remedy);
        }
        self.0.push((identity, what));
        Ok(())
    }
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `out.csv` with the suffix `a` is `out-a.csv`.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{suffix}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

/// The file that a path leads to through any links, whether or not it exists yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    const LONGEST_CHAIN: usize = 32;
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let start = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    path.canonicalize().unwrap_or_else(|_| {
        let end = std::iter::successors(Some(start), follow).take(LONGEST_CHAIN).last().unwrap_or_default();
        let in_real_folder = || Some(end.parent()?.canonicalize().ok()?.join(end.file_name()?));
        in_real_folder().unwrap_or(end)
    })
}

/// The same for two paths that lead to one file.
fn identity(path: &Path) -> PathBuf {
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    if ignores_case { resolved(path).to_string_lossy().to_lowercase().into() } else { resolved(path) }
}
