//! A file that appears under its name only when it is complete.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub(super) struct WholeFile {
    path: PathBuf,
    draft: BufWriter<NamedTempFile>,
}

impl WholeFile {
    /// Fails at once if the folder cannot be written, so that no run is wasted.
    pub fn create(path: &Path) -> io::Result<Self> {
        // Writing through a link must change the file that it leads to, not replace the link.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if path.exists() && !path.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened the ordinary way, it gets the ordinary permissions, and not a temporary file's private ones.
        let draft = tempfile::Builder::new()
            .prefix(".throng-")
            .suffix(".part")
            .make_in(folder, |name| std::fs::File::create_new(name))?;
        Ok(Self { path, draft: BufWriter::with_capacity(1 << 20, draft) })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.draft.write_all(bytes)
    }

    pub fn finish(self) -> io::Result<()> {
        let draft = self.draft.into_inner().map_err(io::IntoInnerError::into_error)?;
        draft.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }
}
