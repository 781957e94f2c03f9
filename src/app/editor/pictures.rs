//! Pictures of plans, to trace over.

use std::path::{Path, PathBuf};

use bevy::math::DVec2;
use bevy_egui::egui::{ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader};

use throng_engine::text::shown;

use super::board::{Board, Tool};
use super::model::{Figure, Kind};
use crate::app::job::Job;

/// In pixels. Every graphics card takes a texture of this size.
const LONGEST_SIDE: u32 = 4096;
/// The others are read again when their floors are shown.
const MOST_KEPT: usize = 4;

type Decoding = Job<Result<ColorImage, String>>;

#[derive(Default)]
pub struct Pictures {
    /// The oldest first.
    loaded: Vec<(PathBuf, Result<TextureHandle, String>)>,
    loading: Option<(PathBuf, Option<Decoding>)>,
}

fn reader(path: &Path) -> image::ImageResult<ImageReader<std::io::BufReader<std::fs::File>>> {
    // To read a pipe would never end.
    if !path.is_file() {
        return Err(std::io::Error::other("there is no such file").into());
    }
    Ok(ImageReader::open(path)?.with_guessed_format()?)
}

fn refusal(path: &Path, error: &image::ImageError) -> String {
    format!("{} cannot be shown: {error}. Use a PNG or a JPEG.", shown(path))
}

/// A camera stores its pixels as its sensor lay, and says in a tag which way is up.
fn upright(path: &Path) -> image::ImageResult<DynamicImage> {
    let orientation = reader(path)?.into_decoder()?.orientation()?;
    let mut picture = reader(path)?.decode()?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

fn upright_size(path: &Path) -> image::ImageResult<(u32, u32)> {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let mut decoder = reader(path)?.into_decoder()?;
    let (width, height) = decoder.dimensions();
    let is_sideways = matches!(decoder.orientation()?, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH);
    Ok(if is_sideways { (height, width) } else { (width, height) })
}

fn decode(path: &Path) -> Result<ColorImage, String> {
    let mut picture = upright(path).map_err(|error| refusal(path, &error))?;
    if picture.width().max(picture.height()) > LONGEST_SIDE {
        picture = picture.thumbnail(LONGEST_SIDE, LONGEST_SIDE);
    }
    let size = [picture.width() as usize, picture.height() as usize];
    Ok(ColorImage::from_rgba_unmultiplied(size, &picture.into_rgba8()))
}

impl Pictures {
    /// `None` while it loads.
    pub fn texture(&mut self, context: &Context, path: &Path) -> Option<Result<TextureId, String>> {
        if let Some(decoded) = self.loading.as_mut().and_then(|(_, job)| Job::take(job)) {
            // bevy_egui does not tell egui what the card takes, and egui assumes 2,048.
            context.input_mut(|input| input.max_texture_side = input.max_texture_side.max(LONGEST_SIDE as usize));
            let upload = |picture| context.load_texture("plan", picture, TextureOptions::LINEAR);
            let texture = decoded.and_then(|picture| picture).map(upload);
            self.loaded.extend(self.loading.take().map(|(path, _)| (path, texture)));
            self.loaded.drain(..self.loaded.len().saturating_sub(MOST_KEPT));
        }
        let known = self.loaded.iter().find(|(known, _)| known == path);
        if known.is_none() && self.loading.is_none() {
            let own = path.to_owned();
            self.loading = Some((own.clone(), Some(Job::start(move || decode(&own)))));
        }
        known.map(|(_, texture)| texture.as_ref().map(TextureHandle::id).map_err(String::clone))
    }

    /// Lays a picture over what the board shows, and takes up the tool that scales it.
    pub fn lay(&mut self, board: &mut Board, path: &Path) -> Result<(), String> {
        let (width, height) = upright_size(path).map_err(|error| refusal(path, &error))?;
        let (pixels, [low, high]) = (DVec2::new(width.into(), height.into()).max(DVec2::ONE), board.camera.seen());
        let half = 0.45 * pixels * ((high - low).max(DVec2::ONE) / pixels).min_element();
        let (figure, floor) =
            (Figure::rectangle(low.midpoint(high) - half, low.midpoint(high) + half).tidied(), board.floor);
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.loaded.retain(|(known, _)| *known != path);
        let laid = board.edit("Lay a picture", |draft| {
            let key = draft.add(Kind::Picture, floor, &figure)?;
            draft.set(key, "file", Some(path.to_string_lossy().as_ref().into()));
            Some(key)
        });
        if let Some(key) = laid.flatten() {
            board.selection = vec![key];
            board.take_tool(Tool::SCALE);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn egui_takes_the_largest_picture() {
        let (folder, context, mut pictures) = (tempfile::tempdir().unwrap(), Context::default(), Pictures::default());
        let path = folder.path().join("wide.png");
        image::GrayImage::new(LONGEST_SIDE + 1, 8).save(&path).unwrap();
        std::iter::repeat_with(|| pictures.texture(&context, &path)).flatten().next().unwrap().unwrap();
        // What egui asserts, but only in a debug build.
        let width = pictures.loaded[0].1.as_ref().unwrap().size()[0];
        assert!(width == LONGEST_SIDE as usize && width <= context.input(|input| input.max_texture_side));
    }

    #[test]
    fn a_photograph_is_turned_as_its_tag_says() {
        let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faults/photo-exif6.jpg"));
        let (width, height) = reader(path).unwrap().into_dimensions().unwrap();
        assert_ne!(width, height);
        assert_eq!(upright_size(path).unwrap(), (height, width));
        assert_eq!(decode(path).unwrap().size, [height as usize, width as usize]);
    }
}
