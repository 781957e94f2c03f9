//! The file that a film's frames go into.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use bevy::math::UVec2;
use image::buffer::ConvertBuffer;
use image::codecs::jpeg::JpegEncoder;
use image::{RgbImage, RgbaImage};
use throng_engine::text::shown;
use throng_formats::export::{Unwritten, WholeFile};

use super::FilmError;
use super::ffmpeg::{Encoder, Ffmpeg};

/// The endings of files' names.
pub(crate) const PICTURES: [&str; 3] = ["png", "jpg", "jpeg"];
pub(crate) const VIDEOS: [&str; 2] = ["mp4", "apng"];
const JPEG_QUALITY: u8 = 88;

pub(super) struct Reel {
    // It must stop writing before the draft is removed, so it is dropped first.
    writer: Writer,
    file: WholeFile,
    path: PathBuf,
    size: UVec2,
    remark: Option<String>,
}

enum Writer {
    Jpeg,
    /// Still or animated. These two are `None` until they have begun.
    Png(Option<png::Writer<BufWriter<File>>>),
    Mp4(Encoder, Option<Ffmpeg>),
}

impl Reel {
    /// Fails at once if the file cannot be written, so that no run is wasted.
    pub fn open(path: &Path, size: UVec2) -> Result<Self, FilmError> {
        let (mut path, mut remark) = (path.to_owned(), None);
        let writer = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "jpg" | "jpeg" => Writer::Jpeg,
            "mp4" => Encoder::find().map(|encoder| Writer::Mp4(encoder, None)).unwrap_or_else(|| {
                let asked = shown(&path);
                remark = Some(format!(
                    "{asked} needs ffmpeg, and there is none on the path. This is an animated PNG instead, which a web browser plays."
                ));
                path.set_extension("apng");
                Writer::Png(None)
            }),
            _ => Writer::Png(None),
        };
        if remark.is_some() && path.exists() {
            let cause = format!("there is no ffmpeg for an MP4, and {} is there already", shown(&path));
            return Err(FilmError::Request(cause, "install ffmpeg, or give that name to replace it".to_owned()));
        }
        let file = WholeFile::create(&path).map_err(Unwritten::at(&path))?;
        Ok(Self { writer, file, path, size, remark })
    }

    pub fn begin(&mut self, frames: u32, frames_per_second: u16) -> Result<(), FilmError> {
        let (draft, size) = (self.file.draft_path(), self.size);
        let begin_png = || -> io::Result<_> {
            let mut encoder = png::Encoder::new(BufWriter::new(File::create(draft)?), size.x, size.y);
            encoder.set_color(png::ColorType::Rgb);
            if frames > 1 {
                encoder.set_animated(frames, 0)?;
                encoder.set_frame_delay(1, frames_per_second)?;
            }
            Ok(encoder.write_header()?)
        };
        match &mut self.writer {
            Writer::Jpeg => {}
            Writer::Png(writer) => *writer = Some(begin_png().map_err(Unwritten::at(&self.path))?),
            Writer::Mp4(encoder, running) => *running = Some(encoder.start(draft, size, frames_per_second)?),
        }
        Ok(())
    }

    pub fn add(&mut self, picture: &RgbaImage) -> Result<(), FilmError> {
        let opaque = || -> RgbImage { picture.convert() };
        let written = match &mut self.writer {
            Writer::Mp4(_, running) => return running.iter_mut().try_for_each(|ffmpeg| ffmpeg.add(picture)),
            Writer::Png(writer) => writer.iter_mut().try_for_each(|writer| Ok(writer.write_image_data(&opaque())?)),
            Writer::Jpeg => {
                let mut bytes = Vec::new();
                let encoded = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY).encode_image(&opaque());
                encoded.map_err(io::Error::other).and_then(|()| self.file.write(&bytes))
            }
        };
        Ok(written.map_err(Unwritten::at(&self.path))?)
    }

    /// Gives the file, and why it is not the one that was asked for, if it is not.
    pub fn finish(self) -> Result<(PathBuf, Option<String>), FilmError> {
        let Self { file, writer, path, remark, .. } = self;
        match writer {
            Writer::Png(Some(writer)) => writer.finish().map_err(io::Error::from).map_err(Unwritten::at(&path))?,
            Writer::Mp4(_, Some(mut ffmpeg)) => ffmpeg.finish()?,
            _ => {}
        }
        file.finish().map_err(Unwritten::at(&path))?;
        Ok((path, remark))
    }
}
