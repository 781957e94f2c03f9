//! The file that a document came from and goes back to.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use throng_engine::level::{LARGEST_FILE_BYTES, decode, fingerprint, printable, read_at_most};
use throng_engine::text::shown;
use throng_formats::export::WholeFile;

const BYTE_ORDER_MARK: &str = "\u{feff}";

pub struct LevelFile {
    pub path: PathBuf,
    /// As they were last read or written.
    bytes: Vec<u8>,
    /// Of the text in them.
    pub revision: u64,
    /// The size and the time that the file had when it was last looked at.
    stamp: Option<(u64, SystemTime)>,
}

pub fn name_of(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

fn stamp_of(path: &Path) -> Option<(u64, SystemTime)> {
    let data = path.metadata().ok()?;
    Some((data.len(), data.modified().ok()?))
}

impl LevelFile {
    /// The file and its text. The error is a sentence for the user.
    pub fn open(path: &Path) -> Result<(Self, String), String> {
        let refusal = |why: String| format!("{} cannot be opened: {why}.", shown(path));
        // To read a pipe would hang the window.
        if path.exists() && !path.is_file() {
            return Err(refusal("it is not an ordinary file".to_owned()));
        }
        let stamp = stamp_of(path);
        let bytes = read_at_most(path, LARGEST_FILE_BYTES).map_err(|error| refusal(error.to_string()))?;
        let bytes =
            bytes.ok_or_else(|| refusal(format!("it is larger than the limit of {} MB", LARGEST_FILE_BYTES >> 20)))?;
        let (text, _) = decode(&bytes);
        Ok((Self { path: absolute(path), bytes, revision: fingerprint(&text), stamp }, text))
    }

    /// Writes the whole file or nothing. `before` is what the text was read from, if anything.
    pub fn save(path: &Path, text: &str, before: Option<&Self>) -> Result<Self, String> {
        let bytes = before.map_or_else(|| text.into(), |before| before.encode(text));
        WholeFile::save(path, &bytes).map_err(|failure| format!("{failure}.\nTo save it, {}.", failure.remedy()))?;
        Ok(Self { path: absolute(path), bytes, revision: fingerprint(text), stamp: stamp_of(path) })
    }

    /// The very same bytes for the same text. Any other is UTF-8, with the line ends and the mark that the file had.
    fn encode(&self, text: &str) -> Vec<u8> {
        if decode(&self.bytes).0 == text {
            return self.bytes.clone();
        }
        let mark = if self.bytes.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK } else { "" };
        let line_end = if self.bytes.contains(&b'\r') { "\r\n" } else { "\n" };
        (mark.to_owned() + &text.replace('\n', line_end)).into_bytes()
    }

    /// What another program has put in the file since the last look.
    pub fn changed(&mut self) -> Option<(Self, String)> {
        let stamp = stamp_of(&self.path);
        if std::mem::replace(&mut self.stamp, stamp) == stamp {
            return None;
        }
        Self::open(&self.path).ok().filter(|(now, _)| now.revision != self.revision)
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}
