//! A `.sf` file: Fortran records of a slice's names and bounds, and then of a time and its values for each frame.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::fire::source::Flaw;

/// In bytes. Each record has its length before it and after it.
const MARK: u64 = 4;
const TEXT: usize = 30;
const HEAD: usize = 146;
/// The record of a frame's time, and the mark before its values.
const FRAME_HEAD: usize = 16;

pub(super) struct Slice {
    pub path: PathBuf,
    pub quantity: String,
    /// The first and the last index along each axis.
    pub bounds: [[usize; 2]; 3],
    /// Each one's time in seconds, rising, and where it begins. Empty until they have been listed.
    pub frames: Vec<(f64, u64)>,
    /// It ends in the middle of a frame.
    pub is_cut_off: bool,
}

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([0, 1, 2, 3].map(|byte| bytes[at + byte]))
}

fn read_at<const N: usize>(file: &mut File, offset: u64) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn damage(path: &Path, what: impl std::fmt::Display) -> Flaw {
    Flaw::new(
        format!("{} {what}", path.display()),
        "copy it again from where FDS wrote it, with the .smv of the same run",
    )
}

fn unreadable(path: &Path, error: &io::Error) -> Flaw {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => damage(path, "is cut off before its first frame"),
        _ => damage(path, format!("cannot be read: {error}")),
    }
}

impl Slice {
    /// Reads only its head.
    pub fn open(path: PathBuf) -> Result<Self, Flaw> {
        let head = File::open(&path).and_then(|mut file| read_at::<HEAD>(&mut file, 0));
        let head = head.map_err(|error| unreadable(&path, &error))?;
        let marks = [0, 34, 38, 72, 76, 110, 114, 142].map(|at| word(&head, at));
        if marks != [30, 30, 30, 30, 30, 30, 24, 24] {
            return Err(damage(&path, "is not a slice file of FDS"));
        }
        let bounds = [0, 1, 2].map(|axis| [0, 1].map(|end| word(&head, 118 + 8 * axis + 4 * end) as usize));
        let quantity = String::from_utf8_lossy(&head[MARK as usize..][..TEXT]).trim().to_owned();
        Ok(Self { path, quantity, bounds, frames: Vec::new(), is_cut_off: false })
    }

    /// How many values it has along an axis. Its bounds must have been found sound.
    pub fn count(&self, axis: usize) -> usize {
        self.bounds[axis][1] - self.bounds[axis][0] + 1
    }

    fn bytes_of_values(&self) -> u64 {
        (0..3).fold(4, |bytes: u64, axis| bytes.saturating_mul(self.count(axis) as u64))
    }

    /// The time of the frame that begins there, if one does.
    fn time_at(&self, file: &mut File, offset: u64) -> io::Result<Option<f64>> {
        let head = read_at::<FRAME_HEAD>(file, offset)?;
        let is_a_frame = [0, 8, 12].map(|at| u64::from(word(&head, at))) == [4, 4, self.bytes_of_values()];
        Ok(Some(f64::from(f32::from_bits(word(&head, 4)))).filter(|time| is_a_frame && time.abs() < 1e9))
    }

    pub fn list_frames(&mut self) -> Result<(), Flaw> {
        let lost = |error| unreadable(&self.path, &error);
        let mut file = File::open(&self.path).map_err(lost)?;
        let body = file.metadata().map_err(lost)?.len().saturating_sub(HEAD as u64);
        let stride = self.bytes_of_values().saturating_add(FRAME_HEAD as u64 + MARK);
        let mut frames: Vec<(f64, u64)> = Vec::new();
        for number in 0..body / stride {
            let offset = HEAD as u64 + number * stride;
            let time = self.time_at(&mut file, offset).map_err(lost)?;
            let time = time.ok_or_else(|| damage(&self.path, format!("is damaged at frame {}", number + 1)))?;
            // A job that was restarted writes some times again, and the later frames hold.
            frames.truncate(frames.partition_point(|(earlier, _)| *earlier < time));
            frames.push((time, offset));
        }
        if frames.is_empty() {
            return Err(lost(io::ErrorKind::UnexpectedEof.into()));
        }
        (self.frames, self.is_cut_off) = (frames, !body.is_multiple_of(stride));
        Ok(())
    }

    pub fn ends_at(&self) -> f64 {
        self.frames.last().map_or(f64::NEG_INFINITY, |(time, _)| *time)
    }

    /// Some values of one frame. The file is not kept open, since a case may have thousands.
    pub fn read(&self, frame: usize, values: Range<usize>) -> io::Result<Vec<f32>> {
        let (mut file, (time, offset)) = (File::open(&self.path)?, self.frames[frame]);
        if self.time_at(&mut file, offset)? != Some(time) {
            return Err(io::Error::other("it has changed since the run began"));
        }
        let mut bytes = vec![0; 4 * values.len()];
        file.seek(SeekFrom::Current(4 * values.start as i64))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes.as_chunks().0.iter().map(|value| f32::from_le_bytes(*value)).collect())
    }
}
