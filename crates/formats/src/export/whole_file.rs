//! A file that appears under its name only when it is complete.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::{PathPersistError, TempPath};
use throng_engine::text::shown;

pub struct WholeFile {
    path: PathBuf,
    draft: BufWriter<File>,
    /// Removes the draft when dropped.
    draft_path: TempPath,
}

/// A file that could not be written, and why.
#[derive(Debug, thiserror::Error)]
#[error("{} cannot be written: {cause}", shown(path))]
pub struct Unwritten {
    path: PathBuf,
    cause: io::Error,
}

/// A finished file that could not take its name, as on Windows while a spreadsheet has the old one open.
#[derive(Debug, thiserror::Error)]
#[error("{cause}. The new file is kept as {}", shown(place))]
struct KeptAside {
    place: PathBuf,
    cause: io::Error,
}

impl Unwritten {
    /// For `map_err`.
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |cause| Self { path: path.to_owned(), cause }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn remedy(&self) -> &'static str {
        if self.cause.get_ref().is_some_and(|cause| cause.is::<KeptAside>()) {
            return "close the file in any other program, and rename the new one";
        }
        use io::ErrorKind::{FileTooLarge, NotFound, PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
        match self.cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => "make room on the disk, or write to another one",
            NotFound => "make the folder first, or name one that exists",
            PermissionDenied | ReadOnlyFilesystem => "name a file and a folder that you may write to",
            _ => "name a file in a folder that exists, can be written to and has room",
        }
    }
}

impl WholeFile {
    const DRAFT_PREFIX: &str = ".throng-";
    const DRAFT_SUFFIX: &str = ".part";

    pub fn is_draft(name: &std::ffi::OsStr) -> bool {
        name.to_str().is_some_and(|name| name.starts_with(Self::DRAFT_PREFIX) && name.ends_with(Self::DRAFT_SUFFIX))
    }

    /// Fails at once if the folder cannot be written or the disk is full, so that no run is wasted.
    pub fn create(path: &Path) -> io::Result<Self> {
        // Writing through a link must change the file that it leads to, not replace the link.
        let path = super::paths::resolved(path);
        let earlier = path.metadata().ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        if earlier.as_ref().is_some_and(|earlier| earlier.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened the ordinary way, it gets the ordinary permissions, and not a temporary file's private ones.
        let (mut file, draft_path) = tempfile::Builder::new()
            .prefix(Self::DRAFT_PREFIX)
            .suffix(Self::DRAFT_SUFFIX)
            .make_in(folder, |name| File::create_new(name))?
            .into_parts();
        if let Some(earlier) = earlier {
            // Not every file system keeps permissions.
            file.set_permissions(earlier.permissions()).ok();
        }
        // An empty file fits on a full disk, and a byte does not.
        file.write_all(b"\n")?;
        file.set_len(0)?;
        file.rewind()?;
        Ok(Self { path, draft: BufWriter::with_capacity(1 << 18, file), draft_path })
    }

    /// Writes a whole file in one go.
    pub fn save(path: &Path, bytes: &[u8]) -> Result<(), Unwritten> {
        Self::create(path).and_then(|file| file.finish_with(bytes)).map_err(Unwritten::at(path))
    }

    /// As [`Self::save`], but leaves alone a file that is there, even one that another process has only just made.
    pub fn save_if_absent(path: &Path, bytes: &[u8]) -> Result<(), Unwritten> {
        let save = || {
            let mut file = Self::create(path)?;
            file.write(bytes)?;
            let (path, draft) = file.close()?;
            persist_if_absent(draft, &path).map_err(|failure| failure.error)
        };
        match path.exists() {
            true => Ok(()),
            false => save().or_else(|error| if path.exists() { Ok(()) } else { Err(Unwritten::at(path)(error)) }),
        }
    }

    /// For a library that opens the draft for itself. It must close it before [`Self::finish`].
    pub fn draft_path(&self) -> &Path {
        &self.draft_path
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.draft.write_all(bytes)
    }

    pub fn finish_with(mut self, bytes: &[u8]) -> io::Result<()> {
        self.write(bytes)?;
        self.finish()
    }

    pub fn finish(self) -> io::Result<()> {
        let (path, draft) = self.close()?;
        draft.persist(&path).map_err(|PathPersistError { error: cause, path: draft }| {
            io::Error::new(cause.kind(), KeptAside { place: keep_beside(&path, draft), cause })
        })
    }

    fn close(self) -> io::Result<(PathBuf, TempPath)> {
        // A network disk may say only now that it is full.
        match self.draft.into_inner().map_err(io::IntoInnerError::into_error)?.sync_data() {
            Err(error) if !is_unsupported(&error) => Err(error),
            _ => Ok((self.path, self.draft_path)),
        }
    }
}

/// Whether the file system has no such operation, rather than failed at it.
fn is_unsupported(error: &io::Error) -> bool {
    // Those that Rust gives no kind: ENOTTY and ENOTSUP, and ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    let codes: &[i32] = if cfg!(target_os = "macos") {
        &[25, 45]
    } else if cfg!(windows) {
        &[1, 50]
    } else {
        &[]
    };
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// In one step where the file system has hard links or can refuse to replace, and else by looking first.
fn persist_if_absent(draft: TempPath, path: &Path) -> Result<(), PathPersistError> {
    draft
        .persist_noclobber(path)
        .or_else(|failure| if path.exists() { Err(failure) } else { failure.path.persist(path) })
}

/// Gives a finished draft a name like that of `path` if it can, and tells where it is.
fn keep_beside(path: &Path, mut draft: TempPath) -> PathBuf {
    let free = (1..).map(|number| super::with_suffix(path, &format!("new{number}"))).find(|name| !name.exists());
    draft.disable_cleanup(true);
    let name = free.unwrap_or_else(|| draft.to_path_buf());
    persist_if_absent(draft, &name).map_or_else(|failure| failure.path.to_path_buf(), |()| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finished_file_that_cannot_take_its_name_is_kept_and_said_to_be() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("runs.csv");
        let drafts = [WholeFile::create(&path).unwrap(), WholeFile::create(&path).unwrap()];
        std::fs::create_dir(&path).unwrap();
        for (draft, name) in drafts.into_iter().zip(["runs-new1.csv", "runs-new2.csv"]) {
            let failure = draft.finish_with(name.as_bytes()).map_err(Unwritten::at(&path)).unwrap_err();
            assert!(failure.to_string().ends_with(name) && failure.remedy().contains("rename"), "{failure}");
            assert_eq!(std::fs::read_to_string(folder.path().join(name)).unwrap(), name);
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }
}
