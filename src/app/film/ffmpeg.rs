//! An MP4, written by ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use bevy::math::UVec2;
use throng_engine::level::printable;

use super::FilmError;

/// With their settings for quality, the best first. Not every build of ffmpeg has H.264.
const ENCODERS: [(&str, [&str; 2]); 3] =
    [("libx264", ["-crf", "21"]), ("libopenh264", ["-b:v", "8M"]), ("mpeg4", ["-q:v", "2"])];
/// Ordinary players want even sides, and this format of pixels.
const FILTER: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709,format=yuv420p";

#[derive(Clone, Copy)]
pub(super) struct Encoder(&'static (&'static str, [&'static str; 2]));

/// It is killed if it is dropped.
pub(super) struct Ffmpeg {
    child: Child,
    complaints: File,
}

impl Encoder {
    /// `None` if there is no ffmpeg on the path, or none that will do.
    pub fn find() -> Option<Self> {
        let listed = Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).output().ok()?.stdout;
        let listed = String::from_utf8_lossy(&listed);
        ENCODERS.iter().find(|(name, _)| listed.split_whitespace().any(|word| word == *name)).map(Self)
    }

    pub fn start(self, draft: &Path, size: UVec2, frames_per_second: u16) -> Result<Ffmpeg, FilmError> {
        let (Self((name, quality)), complaints) = (self, tempfile::tempfile().map_err(failed)?);
        // Or a colon in a folder's name would be taken for a protocol.
        let mut output = OsString::from("file:");
        output.push(draft);
        let child = Command::new("ffmpeg")
            .args(["-loglevel", "error", "-y", "-f", "rawvideo", "-pix_fmt", "rgba"])
            .args(["-s", &format!("{}x{}", size.x, size.y), "-r", &frames_per_second.to_string(), "-i", "-"])
            .args(["-vf", FILTER, "-c:v", name])
            .args(quality)
            .args(["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709"])
            .args(["-movflags", "+faststart", "-f", "mp4"])
            .arg(output)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(complaints.try_clone().map_err(failed)?)
            .spawn();
        Ok(Ffmpeg { child: child.map_err(failed)?, complaints })
    }
}

impl Ffmpeg {
    pub fn add(&mut self, pixels: &[u8]) -> Result<(), FilmError> {
        let written = self.child.stdin.iter_mut().try_for_each(|input| input.write_all(pixels));
        written.or_else(|error| self.finish().and(Err(failed(error))))
    }

    pub fn finish(&mut self) -> Result<(), FilmError> {
        drop(self.child.stdin.take());
        if self.child.wait().map_err(failed)?.success() {
            return Ok(());
        }
        let mut text = String::new();
        self.complaints.rewind().and_then(|()| self.complaints.read_to_string(&mut text)).ok();
        Err(failed(text.lines().next().unwrap_or("it stopped, and gave no reason")))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

fn failed(why: impl std::fmt::Display) -> FilmError {
    let remedy = "see that the disk has room; or end the name in .apng, which needs no ffmpeg";
    FilmError::Machine(format!("ffmpeg failed: {}", printable(&why.to_string())), remedy)
}
